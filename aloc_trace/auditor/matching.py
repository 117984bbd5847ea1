"""How closely a listed point must match an exact one: by its digits, and by what floats may add."""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import chain

import attrs

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.claims.digits import radius, rounded_to
from aloc_trace.claims.output import Listed
from aloc_trace.model.problem import Problem
from aloc_trace.verifier.allowances import LOCAL, Allowances, magnitude
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.report import Fault, shown
from aloc_trace.verifier.rounding import DOUBLE, SINGLE, Stray, can_be_single

# How many times worse narrow angles may make the error of doubles, in a path that passes.
_FORGIVEN = 16
# As a double, a radius may fall a unit short of the decimal one.
_ROOM = 1 + 2.0**-50

Radii = tuple[Fraction | float, Fraction | float]


def allowances_for(problem: Problem) -> Allowances:
    """As for a log, but a program's doubles may place a crossing at a narrow angle worse."""
    narrow = min(_FORGIVEN, 1 / math.sin(problem.orientations.narrowest_gap))
    return Allowances(problem, DOUBLE * magnitude(problem) * narrow)


@attrs.frozen
class Matching:
    """One way to take the listed points: each within its `radii`, and `allowances` beyond that.

    With a `stray`, rounding may add more, and a walk that needs it is undecided.
    """

    matcher: Matcher
    points: Sequence[Listed | None]
    radii: Sequence[Radii]
    basis: str
    allowances: Allowances | None = None
    stray: Stray | None = None
    single: bool = False

    def box(self, r: int) -> Box | None:
        """The points that round to the listed one. It is None for nan, and where none is listed."""
        point = self.points[r]
        return self.matcher.box(point, self.radii[r]) if point and is_finite(point) else None

    def noise(self, r: int) -> float:
        """At least what `fits` allows beyond the box, and for the first point enough to search."""
        point, allowances = self.points[r], self.allowances
        if not (point and allowances):
            return 0.0
        x, y = point.point
        noise = allowances.most_at(x, y)
        if self.stray:
            narrow = 1 / math.sin(self.matcher.landscape.problem.orientations.narrowest_gap)
            noise += max(abs(x), abs(y)) * max(SINGLE, DOUBLE * narrow)
        return noise

    def widest(self, first: int) -> float:
        """The matching tolerance, as a report states it, of the points from `first` on."""
        widest = float(max(map(max, self.radii[first:])))
        if not self.allowances:
            return widest
        points = [point.point for point in self.points[first:] if point and is_finite(point)]
        size = max(map(abs, chain.from_iterable(points)), default=0.0)
        return float(f"{widest + min(self.allowances.length, LOCAL * size):.3g}")

    def fits(self, box: Box, here: Iteration, stray: Stray | None) -> bool:
        for axis, beyond in enumerate(box.beyond(here.fixed)):
            if beyond:
                allowed = 0.0
                if self.allowances:
                    allowed = self.allowances.of("point", here.position, axis, here)
                if stray:
                    allowed += stray.of("point", here.position[axis], here, self.single)
                if beyond > self.matcher.length(allowed):
                    return False
        return True


class Matchings:
    """A walk that fits one of `passing` can pass; one that fits only `with_rounding` is undecided.
    One that fits neither is rejected, and `strict` may then show best where it goes wrong.

    `closes` says that the last point stands on a closing line, which has its own format.
    """

    def __init__(
        self,
        matcher: Matcher,
        allowances: Allowances,
        points: Sequence[Listed | None],
        tolerance: Fraction | None,
        handed: bool = False,
        closes: bool = False,
    ) -> None:
        self._points, self._closes, self._given = points, closes, tolerance is not None
        self._listed = [point for point in points if point and is_finite(point)]
        if tolerance is not None:
            self.passing = [Matching(matcher, points, [(tolerance,) * 2] * len(points), "as given")]
            return
        exact = [(0.0, 0.0)] * len(points)
        self._written = Matching(
            matcher, points, exact, "the points as they are written", allowances
        )
        rounded = attrs.evolve(self._written, radii=self._radii(), basis="from the digits given")
        self.passing = [rounded]
        if handed or not _shows_rounding(matcher, self._listed):
            self.passing.insert(0, self._written)

    def __iter__(self) -> Iterator[Matching]:
        """From the strictest that can pass to the most lenient."""
        yield from self.passing
        if self.with_rounding:
            yield self.with_rounding

    def _radii(self) -> list[Radii]:
        points, matcher = self._points, self._written.matcher
        radii, first, last = radii_of(points), points[0], points[-1]
        if self._closes and last and last.x.decimals + last.y.decimals:
            radii[-1] = radii_of([last])[0]
        if len(points) > 1 and first and is_finite(first):
            # The start may have been printed more coarsely than the rest.
            (wide, high), alone = radii[0], radii_of([first])[0]
            near = matcher.box(first, radii[0]).grown(matcher.length(self._written.noise(0)))
            if (alone[0] > wide or alone[1] > high) and not any(matcher.demand_points(near)):
                radii[0] = max(wide, alone[0]), max(high, alone[1])
        return radii

    @cached_property
    def with_rounding(self) -> Matching | None:
        if self._given:
            return None
        radii = list(self.passing[-1].radii)
        if self._closes:
            radii[-1] = radii_of(self._points[-1:])[0]
        xs, ys = [p.x.value for p in self._listed], [p.y.value for p in self._listed]
        pairs = [(p, pair) for p, pair in zip(self._points, radii, strict=True) if p]
        return attrs.evolve(
            self._written,
            radii=radii,
            basis="for rounding in float32 or doubles",
            stray=Stray(span=max(max(xs) - min(xs), max(ys) - min(ys)) if xs else 0.0),
            single=all(can_be_single(point.point, map(float, pair)) for point, pair in pairs),
        )

    @property
    def strict(self) -> list[Matching]:
        if self._given or not self._written.allowances:
            return []
        radii = [(self._written.allowances.rounding,) * 2] * len(self._points)
        return [attrs.evolve(self._written, allowances=None, radii=radii), self._written]


def too_few_digits(point: Listed | None) -> Fault:
    if point is None:
        return Fault("digits", "more than one legal walk fits this iteration; print its x or its s")
    reason = (
        f"the digits are too few to tell: {shown(point.point, 17)} may stand for more than "
        "one intersection point, so print more of them or give --tolerance"
    )
    return Fault("digits", reason, point.point, None, "x")


def is_finite(point: Listed) -> bool:
    return math.isfinite(point.x.value) and math.isfinite(point.y.value)


def radii_of(points: Sequence[Listed | None]) -> list[Radii]:
    """Half a unit of the place that each coordinate was rounded to."""
    columns = [point.x for point in points if point], [point.y for point in points if point]
    wide, high = (map(radius, *pair) for pair in zip(columns, rounded_to(columns), strict=True))
    return [(next(wide) * _ROOM, next(high) * _ROOM) if point else (0.0, 0.0) for point in points]


def _shows_rounding(matcher: Matcher, points: Sequence[Listed]) -> bool:
    """Whether the list keeps trailing zeros, or has too few decimals for the demand points."""
    numerals = [point.x for point in points] + [point.y for point in points]
    if not numerals or any(numeral.place is None for numeral in numerals):
        return False
    problem, unit = matcher.landscape.problem, 10 ** max(n.decimals for n in numerals)
    return any(n.padded for n in numerals) or max(problem.x.scale, problem.y.scale) > unit
