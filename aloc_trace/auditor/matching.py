"""Which exact points a listed one can be: those in the box that its digits allow, and as far beyond
it as floating point may have strayed."""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import attrs
import numpy as np

from aloc_trace.auditor.options import AuditOptions
from aloc_trace.claims.digits import Listed, Numeral, radius, rounded_to
from aloc_trace.claims.output import Output
from aloc_trace.log.events import OptimumFound, Ranks
from aloc_trace.model.problem import Problem
from aloc_trace.solver.solution import trace
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.quantities import Iteration
from aloc_trace.verifier.report import Fault, shown
from aloc_trace.verifier.tolerances import (
    DOUBLE,
    LOCAL,
    SINGLE,
    RoundingBound,
    Tolerances,
    can_be_single,
    magnitude,
)

# How many times worse narrow angles may make the error of doubles, in a path that passes.
_FORGIVEN = 16
# As a double, a radius may fall a unit short of the decimal one.
_ROOM = 1 + 2.0**-50

Radii = tuple[Fraction | float, Fraction | float]
# A point of the landscape's lattice, in fixed point.
Fixed = tuple[int, int]


class Box(NamedTuple):
    """The points that round to a listed one."""

    centre: Fixed
    radii: Fixed

    def beyond(self, point: Fixed) -> Fixed:
        """How far the point lies outside the box, in each coordinate."""
        (x, y), (u, v), (wide, high) = point, self.centre, self.radii
        return max(0, abs(x - u) - wide), max(0, abs(y - v) - high)

    def holds(self, point: Fixed) -> bool:
        return self.beyond(point) == (0, 0)

    def grown(self, by: int) -> "Box":
        return Box(self.centre, (self.radii[0] + by, self.radii[1] + by))


class Matcher:
    """Boxes on a problem's lattice, and the lines and intersection points that they meet."""

    def __init__(self, landscape: Landscape) -> None:
        self.landscape = landscape
        self._normals = [landscape.constants.height(j).fixed for j in range(landscape.m)]
        # This covers the error of fixed point, so that a box holds its border.
        self._margin = 1 << (landscape.bits - 60)

    def length(self, length: Fraction | float) -> int:
        top, bottom = length.as_integer_ratio()
        return top * self.landscape.length_unit // bottom

    def box(self, point: Listed, radii: tuple[Fraction | float, Fraction | float]) -> Box:
        (left, bottom), bits = self.landscape.lattice.origin, self.landscape.bits
        centre = self._fixed(point.x) - (left << bits), self._fixed(point.y) - (bottom << bits)
        wide, high = (self.length(radius) + self._margin for radius in radii)
        return Box(centre, (wide, high))

    def _fixed(self, numeral: Numeral) -> int:
        top, bottom = numeral.ratio()
        return top * self.landscape.length_unit // bottom

    @cached_property
    def ranks(self) -> list[np.ndarray]:
        """For each family, the rank of each demand point's line."""
        return [family.ranks() for family in self.landscape.families]

    def demand_points(self, box: Box | None) -> Iterator[tuple[Ranks, int]]:
        """The different demand points in the box, with the first index of each."""
        lattice, bits = self.landscape.lattice, self.landscape.bits
        near = np.ones(len(lattice.x), bool)
        if box:
            for values, centre, reach in zip((lattice.x, lattice.y), *box, strict=True):
                low, high = -((reach - centre) >> bits), centre + reach >> bits
                near &= (values >= max(low, 0)) & (values <= min(high, lattice.extent))
        seen = set()
        for index in np.flatnonzero(near).tolist():
            if (s := tuple(ranks.item(index) for ranks in self.ranks)) not in seen:
                seen.add(s)
                yield s, index

    def height(self, j: int, point: Fixed) -> int:
        return self.landscape.constants.height(j).estimate(point) >> self.landscape.bits

    def spread(self, j: int, radii: Fixed) -> int:
        """How far the height in family j varies from a box's centre."""
        fixed = self.landscape.constants.height(j).fixed
        return abs(fixed[0]) * radii[0] + abs(fixed[1]) * radii[1] >> self.landscape.bits

    def lines_between(self, j: int, low: int, high: int) -> range:
        """The ranks of the lines of family j whose heights lie in this interval."""
        family, form = self.landscape.families[j], self.landscape.constants.height(j)

        def height(rank: int) -> int:
            return form.estimate((family.x[rank], family.y[rank]))

        ranks = range(family.lines + 1)
        return range(
            bisect_left(ranks, low, 1, key=height), bisect_right(ranks, high, 1, key=height)
        )

    def lines_meeting(self, j: int, box: Box) -> range:
        height, spread = self.height(j, box.centre), self.spread(j, box.radii)
        return self.lines_between(j, height - spread, height + spread)

    def progress(self, k: int, point: Fixed) -> int:
        """How far along a_k a point lies."""
        return self.landscape.constants.unit(k).estimate(point) >> self.landscape.bits

    def headings(self, origin: Fixed, box: Box) -> list[int]:
        """The directions whose rays from `origin` pass through the box."""
        m, found = self.landscape.m, []
        for j in range(m):
            if abs(self.height(j, box.centre) - self.height(j, origin)) <= self.spread(
                j, box.radii
            ):
                is_ahead = self.progress(j, box.centre) > self.progress(j, origin)
                found.append(j if is_ahead else j + m)
        return found

    def ahead_within(self, here: Iteration, k: int, box: Box) -> Iterator[Iteration]:
        """The intersection points in P, ahead along a_k in J, that are level with the box."""
        landscape, (cos, sin) = self.landscape, self.landscape.constants.unit(k).fixed
        reach = abs(cos) * box.radii[0] + abs(sin) * box.radii[1] >> landscape.bits
        centre = self.progress(k, box.centre)

        def has_come(s: Ranks) -> bool:
            return self.progress(k, landscape.fixed_position(s)) >= centre - reach

        there = here.moved_to(landscape.first_along(here.ranks, k, has_come))
        while abs(self.progress(k, there.fixed) - centre) <= reach:
            yield there
            if k not in landscape.feasible(there.ranks):
                return
            there = there.following(k)

    def cell(self, point: Fixed) -> Ranks:
        """Half ranks for a cell whose closure holds the point."""
        heights = ((j, self.height(j, point)) for j in range(self.landscape.m))
        return tuple(self.lines_between(j, h, h).start - 0.5 for j, h in heights)

    def value(self, point: Fixed) -> float:
        return self.landscape.value(self.cell(point), point)

    def holds_another(self, box: Box, known: list[Ranks]) -> bool:
        """Whether the box holds an intersection point that is not among `known`."""
        landscape = self.landscape
        if known and self._meets_only(box, known[0]):
            return False
        crossing = {j: ranks for j in range(landscape.m) if (ranks := self.lines_meeting(j, box))}
        for j, ranks in list(crossing.items())[:-1]:
            for rank in ranks:
                ends = self._chord(box, j, rank)
                for other in (other for other in crossing if other > j):
                    low, high = sorted(self.height(other, end) for end in ends)
                    for met in self.lines_between(other, low, high):
                        if not any(s[j] == rank and s[other] == met for s in known):
                            return True
        return False

    def _meets_only(self, box: Box, s: Ranks) -> bool:
        """Whether every line that meets the box passes through `s`, as is usual."""
        bits, (x, y), (wide, high) = self.landscape.bits, box.centre, box.radii
        for family, (across, up), rank in zip(
            self.landscape.families, self._normals, s, strict=True
        ):
            height = across * x + up * y >> bits
            spread = abs(across) * wide + abs(up) * high >> bits
            below, above = int(rank - 0.5), int(rank + 1)
            if below >= 1 and across * family.x[below] + up * family.y[below] >= height - spread:
                return False
            if (
                above <= family.lines
                and across * family.x[above] + up * family.y[above] <= height + spread
            ):
                return False
        return True

    def _chord(self, box: Box, j: int, rank: int) -> list[Fixed]:
        """The two ends of a line's part in the box."""
        landscape = self.landscape
        base, heading = landscape.fixed_point(j, rank, 0), landscape.constants.unit(j).fixed
        spans = [
            sorted(((centre + side * radius - start) << landscape.bits) // step for side in (-1, 1))
            for centre, radius, start, step in zip(*box, base, heading, strict=True)
            if step
        ]
        limits = max(low for low, _ in spans), min(high for _, high in spans)
        return [landscape.fixed_point(j, rank, t) for t in limits]


def tolerances_for(problem: Problem) -> Tolerances:
    """As for a log, but a program's doubles may place a crossing at a narrow angle worse."""
    narrow = min(_FORGIVEN, 1 / math.sin(problem.orientations.narrowest_gap))
    return Tolerances(problem, DOUBLE * magnitude(problem) * narrow)


@attrs.frozen
class Matching:
    """One way to take the listed points: each within its `radii`, and `tolerances` beyond that.

    With a `rounding` bound, floating point may add more, and a walk that needs it is undecided.
    """

    matcher: Matcher
    points: Sequence[Listed | None]
    radii: Sequence[Radii]
    basis: str
    tolerances: Tolerances | None = None
    rounding: RoundingBound | None = None
    single: bool = False

    def box(self, r: int) -> Box | None:
        """The points that round to the listed one. It is None for nan, and where none is listed."""
        point = self.points[r]
        return self.matcher.box(point, self.radii[r]) if point and point.is_finite else None

    def noise(self, r: int) -> float:
        """At least what `fits` allows beyond the box, and for the first point enough to search."""
        point, tolerances = self.points[r], self.tolerances
        if not (point and tolerances):
            return 0.0
        x, y = point.point
        noise = tolerances.most_at(x, y)
        if self.rounding:
            narrow = 1 / math.sin(self.matcher.landscape.problem.orientations.narrowest_gap)
            noise += max(abs(x), abs(y)) * max(SINGLE, DOUBLE * narrow)
        return noise

    def widest(self, first: int) -> float:
        """The matching tolerance, as a report states it, of the points from `first` on."""
        widest = float(max(map(max, self.radii[first:])))
        if not self.tolerances:
            return widest
        points = [point.point for point in self.points[first:] if point and point.is_finite]
        size = max(map(abs, chain.from_iterable(points)), default=0.0)
        return float(f"{widest + min(self.tolerances.length, LOCAL * size):.3g}")

    def fits(self, box: Box, here: Iteration, rounding: RoundingBound | None) -> bool:
        for axis, beyond in enumerate(box.beyond(here.fixed)):
            if beyond:
                allowed = 0.0
                if self.tolerances:
                    allowed = self.tolerances.of("point", here.position, axis, here)
                if rounding:
                    allowed += rounding.of("point", here.position[axis], here, self.single)
                if beyond > self.matcher.length(allowed):
                    return False
        return True


class Matchings(NamedTuple):
    """The ways to take a list of points. A walk that fits one of `passing` can pass; the strictest
    comes first. One that fits only `with_rounding` is undecided, and one that fits neither is
    rejected. The points as they are `written` may then show best where it goes wrong."""

    passing: list[Matching]
    written: Matching | None = None
    closes: bool = False

    def in_turn(self) -> Iterator[Matching]:
        yield from self.passing
        if lenient := self.with_rounding():
            yield lenient

    def with_rounding(self) -> Matching | None:
        """None where the user gives the tolerance."""
        if self.written is None:
            return None
        points, radii = self.written.points, list(self.passing[-1].radii)
        if self.closes:
            radii[-1] = radii_of(points[-1:])[0]
        places = [point.point for point in points if point and point.is_finite]
        span = max((max(axis) - min(axis) for axis in zip(*places, strict=True)), default=0.0)
        pairs = [(point, pair) for point, pair in zip(points, radii, strict=True) if point]
        return attrs.evolve(
            self.written,
            radii=radii,
            basis="for rounding in float32 or doubles",
            rounding=RoundingBound(span=span),
            single=all(can_be_single(point.point, map(float, pair)) for point, pair in pairs),
        )

    def strict(self) -> list[Matching]:
        if self.written is None or self.written.tolerances is None:
            return []
        radii = [(self.written.tolerances.rounding,) * 2] * len(self.written.points)
        return [attrs.evolve(self.written, tolerances=None, radii=radii), self.written]


@attrs.frozen(slots=False)
class Criteria:
    """What an output is judged by. `start` is the index of the demand point where the walk must
    begin, if one is required."""

    matcher: Matcher
    tolerances: Tolerances
    options: AuditOptions
    start: int | None

    @property
    def landscape(self) -> Landscape:
        return self.matcher.landscape

    @cached_property
    def optimum(self) -> Iteration:
        """The solver only proposes a point; the landscape's slopes prove it optimal."""
        end = deque(trace(self.landscape.problem, "best"), maxlen=1)[0]
        assert isinstance(end, OptimumFound)
        s = end.vertices[0].s
        if not (self.landscape.exists(s) and self.landscape.is_optimal(s)):
            raise RuntimeError("the verifier rejects the solver's optimum")
        return Iteration(self.landscape, s)

    def matchings(self, output: Output) -> Matchings:
        """By the tolerance that the user gives, or else by the digits."""
        points, given = output.points, self.options.tolerance
        if given is None:
            return self.by_digits(output)
        return Matchings(
            [Matching(self.matcher, points, [(given, given)] * len(points), "as given")]
        )

    def by_digits(self, output: Output) -> Matchings:
        exact = [(0.0, 0.0)] * len(output.points)
        basis = "the points as they are written"
        written = Matching(self.matcher, output.points, exact, basis, self.tolerances)
        radii = _rounded_radii(written, output.closes)
        rounded = attrs.evolve(written, radii=radii, basis="from the digits given")
        if not output.handed and _shows_rounding(self.landscape.problem, output.points):
            return Matchings([rounded], written, output.closes)
        return Matchings([written, rounded], written, output.closes)


def _rounded_radii(written: Matching, closes: bool) -> list[Radii]:
    """The start may have been printed more coarsely than the rest, and so may a closing line."""
    points, matcher = written.points, written.matcher
    radii, first, last = radii_of(points), points[0], points[-1]
    if closes and last and last.x.decimals + last.y.decimals:
        radii[-1] = radii_of([last])[0]
    if len(points) > 1 and first and first.is_finite:
        (wide, high), alone = radii[0], radii_of([first])[0]
        near = matcher.box(first, radii[0]).grown(matcher.length(written.noise(0)))
        if (alone[0] > wide or alone[1] > high) and not any(matcher.demand_points(near)):
            radii[0] = max(wide, alone[0]), max(high, alone[1])
    return radii


def too_few_digits(point: Listed | None) -> Fault:
    if point is None:
        return Fault("digits", "more than one legal walk fits this iteration; print its x or its s")
    reason = (
        f"the digits are too few to tell: {shown(point.point, 17)} may stand for more than "
        "one intersection point, so print more of them or give --tolerance"
    )
    return Fault("digits", reason, point.point, None, "x")


def radii_of(points: Sequence[Listed | None]) -> list[Radii]:
    """Half a unit of the place that each coordinate was rounded to."""
    columns = [point.x for point in points if point], [point.y for point in points if point]
    wide, high = (map(radius, *pair) for pair in zip(columns, rounded_to(columns), strict=True))
    return [(next(wide) * _ROOM, next(high) * _ROOM) if point else (0.0, 0.0) for point in points]


def _shows_rounding(problem: Problem, points: Sequence[Listed | None]) -> bool:
    """Whether the list keeps trailing zeros, or has too few decimals for the demand points."""
    numerals = [n for point in points if point and point.is_finite for n in (point.x, point.y)]
    if not numerals or any(numeral.place is None for numeral in numerals):
        return False
    unit = 10 ** max(n.decimals for n in numerals)
    return any(n.padded for n in numerals) or max(problem.x.scale, problem.y.scale) > unit
