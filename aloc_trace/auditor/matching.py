"""Which exact points a listed one can be: those in the box that its digits allow, and as far beyond
it as floating point may have strayed."""

import math
from bisect import bisect_left, bisect_right
from collections import deque
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property, partial
from itertools import chain, combinations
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
        self.normals = [landscape.constants.height(j).fixed for j in range(landscape.m)]
        # This covers the error of fixed point, so that a box holds its border.
        self._margin = 1 << (landscape.bits - 60)

    def length(self, length: Fraction | float) -> int:
        top, bottom = length.as_integer_ratio()
        return top * self.landscape.length_unit // bottom

    def box(self, point: Listed, radii: Radii) -> Box:
        (left, bottom), bits = self.landscape.lattice.origin, self.landscape.bits
        centre = self._fixed(point.x) - (left << bits), self._fixed(point.y) - (bottom << bits)
        wide, high = self.length(radii[0]) + self._margin, self.length(radii[1]) + self._margin
        return Box(centre, (wide, high))

    def _fixed(self, numeral: Numeral) -> int:
        top, bottom = numeral.ratio()
        return top * self.landscape.length_unit // bottom

    @cached_property
    def _ranks(self) -> list[np.ndarray]:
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
            if (s := tuple(ranks.item(index) for ranks in self._ranks)) not in seen:
                seen.add(s)
                yield s, index

    def _height(self, j: int, point: Fixed) -> int:
        """Along the normal of family j."""
        across, up = self.normals[j]
        return across * point[0] + up * point[1] >> self.landscape.bits

    def _heights(self, j: int, box: Box) -> tuple[int, int]:
        """The least and the greatest in a box."""
        (across, up), ((x, y), (wide, high)), bits = self.normals[j], box, self.landscape.bits
        centre, spread = across * x + up * y >> bits, abs(across) * wide + abs(up) * high >> bits
        return centre - spread, centre + spread

    def _height_of_line(self, j: int, rank: int) -> int:
        family, (across, up) = self.landscape.families[j], self.normals[j]
        return across * family.x[rank] + up * family.y[rank]

    def _lines_between(self, j: int, low: int, high: int) -> range:
        """The ranks of the lines of family j whose heights lie in this interval."""
        ranks, key = range(self.landscape.families[j].lines + 1), partial(self._height_of_line, j)
        return range(bisect_left(ranks, low, 1, key=key), bisect_right(ranks, high, 1, key=key))

    def lines_meeting(self, j: int, box: Box) -> range:
        return self._lines_between(j, *self._heights(j, box))

    def progress(self, k: int, point: Fixed) -> int:
        """How far along a_k a point lies."""
        return self.landscape.constants.unit(k).estimate(point) >> self.landscape.bits

    def headings(self, origin: Fixed, box: Box) -> list[int]:
        """The directions whose rays from `origin` pass through the box."""
        m, found = self.landscape.m, []
        for j in range(m):
            low, high = self._heights(j, box)
            if low <= self._height(j, origin) <= high:
                is_ahead = self.progress(j, box.centre) > self.progress(j, origin)
                found.append(j if is_ahead else j + m)
        return found

    def can_reach(self, here: Iteration, k: int, box: Box) -> bool:
        """Whether a move along a_k, however short, can end in the box."""
        return box.holds(here.fixed) or k in self.headings(here.fixed, box)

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

    def value(self, point: Fixed) -> float:
        """F at any point, from the half ranks of a cell whose closure holds it."""
        alone = Box(point, (0, 0))
        cell = tuple(self.lines_meeting(j, alone).start - 0.5 for j in range(self.landscape.m))
        return self.landscape.value(cell, point)

    def holds_another(self, box: Box, known: list[Ranks]) -> bool:
        """Whether the box holds an intersection point that is not among `known`."""
        if known and self._meets_only(box, known[0]):
            return False
        lines = {j: ranks for j in range(self.landscape.m) if (ranks := self.lines_meeting(j, box))}
        for j, other in combinations(lines, 2):
            for rank in lines[j]:
                low, high = sorted(self._height(other, end) for end in self._chord(box, j, rank))
                for met in self._lines_between(other, low, high):
                    if not any(s[j] == rank and s[other] == met for s in known):
                        return True
        return False

    def _meets_only(self, box: Box, s: Ranks) -> bool:
        """Whether every line that meets the box passes through `s`, as is usual."""
        for j, family in enumerate(self.landscape.families):
            low, high = self._heights(j, box)
            below, above = int(s[j] - 0.5), int(s[j] + 1)
            if below >= 1 and self._height_of_line(j, below) >= low:
                return False
            if above <= family.lines and self._height_of_line(j, above) <= high:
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


@attrs.frozen(slots=False)
class Criteria:
    """What an output is judged by. `start` is the index of the demand point where the walk must
    begin, if one is required."""

    matcher: Matcher
    tolerances: Tolerances
    options: AuditOptions
    start: int | None

    @classmethod
    def of(cls, problem: Problem, options: AuditOptions, start: int | None) -> "Criteria":
        """The tolerances are a log's, but doubles may place a crossing at a narrow angle worse."""
        narrow = min(_FORGIVEN, 1 / math.sin(problem.orientations.narrowest_gap))
        tolerances = Tolerances(problem, DOUBLE * magnitude(problem) * narrow)
        index = None if start is None else problem.index_of(start)
        return cls(Matcher(Landscape(problem)), tolerances, options, index)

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


@attrs.frozen
class Matching:
    """One way to take the listed points: each within its `radii`, and `tolerances` beyond that.

    With a `rounding` bound, floating point may add more, and a walk that needs it is undecided.
    """

    criteria: Criteria
    points: Sequence[Listed | None]
    radii: Sequence[Radii]
    basis: str
    tolerances: Tolerances | None = None
    rounding: RoundingBound | None = None
    single: bool = False

    @property
    def matcher(self) -> Matcher:
        return self.criteria.matcher

    def box(self, r: int) -> Box | None:
        """The points that round to the listed one. It is None for nan, and where none is listed."""
        point = self.points[r]
        return self.matcher.box(point, self.radii[r]) if point and point.is_finite else None

    def near(self, r: int) -> Box | None:
        """Where to search for the listed point."""
        box = self.box(r)
        return box and box.grown(self.matcher.length(self.noise(r)))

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
            if not beyond:
                continue
            allowed = 0.0
            if self.tolerances:
                allowed = self.tolerances.of("point", here.position, axis, here)
            if rounding:
                allowed += rounding.of("point", here.position[axis], here, self.single)
            if beyond > self.matcher.length(allowed):
                return False
        return True


@attrs.frozen(slots=False)
class Matchings:
    """The ways to take an output's points. Most walks fit the first, so each is made when needed.

    A tolerance that the user gives replaces the digits. But a `closing` line may be less exact
    than the walk, and so has both.
    """

    output: Output
    criteria: Criteria
    closing: bool = False

    def in_turn(self) -> Iterator[Matching]:
        """From the strictest on. A walk that fits none of them is rejected."""
        output, is_given = self.output, self.criteria.options.tolerance is not None
        by_digits = self.closing or not is_given
        if by_digits:
            if output.handed or not _shows_rounding(self.criteria.landscape.problem, output.points):
                yield self._as_written()
            yield self._rounded
        if is_given:
            yield self.loosest()
        if by_digits:
            yield self._with_rounding_error()

    def loosest(self) -> Matching:
        """Of those under which a walk can pass."""
        points, given = self.output.points, self.criteria.options.tolerance
        if given is None:
            return self._rounded
        return Matching(self.criteria, points, [(given, given)] * len(points), "as given")

    def strict(self) -> list[Matching]:
        """Those that may show best where a walk goes wrong."""
        if self.criteria.options.tolerance is not None:
            return []
        written = self._as_written()
        radii = [(self.criteria.tolerances.rounding,) * 2] * len(written.points)
        return [attrs.evolve(written, tolerances=None, radii=radii), written]

    def _as_written(self) -> Matching:
        points, basis = self.output.points, "the points as they are written"
        exact = [(0.0, 0.0)] * len(points)
        return Matching(self.criteria, points, exact, basis, self.criteria.tolerances)

    @cached_property
    def _rounded(self) -> Matching:
        """The start, or a closing line, may have been printed more coarsely than the rest."""
        points, criteria = self.output.points, self.criteria
        radii, first, last = _radii(points), points[0], points[-1]
        if self.output.closes and last and last.x.decimals + last.y.decimals:
            radii[-1] = _radii([last])[0]
        rounded = Matching(criteria, points, radii, "from the digits given", criteria.tolerances)
        if len(points) > 1 and first and first.is_finite:
            (wide, high), alone = radii[0], _radii([first])[0]
            coarser = max(wide, alone[0]), max(high, alone[1])
            if coarser != radii[0] and not any(criteria.matcher.demand_points(rounded.near(0))):
                return attrs.evolve(rounded, radii=[coarser, *radii[1:]])
        return rounded

    def _with_rounding_error(self) -> Matching:
        points, radii = self.output.points, list(self.loosest().radii)
        if self.output.closes:
            radii[-1] = _radii(points[-1:])[0]
        places = [point.point for point in points if point and point.is_finite]
        span = max((max(axis) - min(axis) for axis in zip(*places, strict=True)), default=0.0)
        pairs = [(point, pair) for point, pair in zip(points, radii, strict=True) if point]
        return attrs.evolve(
            self._rounded,
            radii=radii,
            basis="for rounding in float32 or doubles",
            rounding=RoundingBound(span=span),
            single=all(can_be_single(point.point, map(float, pair)) for point, pair in pairs),
        )


def too_few_digits(point: Listed | None) -> Fault:
    if point is None:
        return Fault("digits", "more than one legal walk fits this iteration; print its x or its s")
    reason = (
        f"the digits are too few to tell: {shown(point.point, 17)} may stand for more than "
        "one intersection point, so print more of them or give --tolerance"
    )
    return Fault("digits", reason, point.point, None, "x")


def _radii(points: Sequence[Listed | None]) -> list[Radii]:
    """Half a unit of the place that each coordinate was rounded to."""
    columns = [point.x for point in points if point], [point.y for point in points if point]
    wide, high = (map(radius, *pair) for pair in zip(columns, rounded_to(columns), strict=True))
    return [(next(wide) * _ROOM, next(high) * _ROOM) if point else (0.0, 0.0) for point in points]


def _shows_rounding(problem: Problem, points: Sequence[Listed | None]) -> bool:
    """Whether the list keeps trailing zeros, or has too few decimals for the demand points."""
    numerals = [n for point in points if point and point.is_finite for n in (point.x, point.y)]
    places = [numeral.place for numeral in numerals if numeral.place is not None]
    if not places or len(places) < len(numerals):  # a fraction p/q is exact
        return False
    unit = 10 ** max(0, -min(places))
    return max(problem.x.scale, problem.y.scale) > unit or any(n.padded for n in numerals)
