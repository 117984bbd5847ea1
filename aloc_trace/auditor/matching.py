"""How closely a listed point must match an exact one: by its digits, and by what floats may add."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import chain
from typing import NamedTuple

import attrs

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.claims.digits import radius, rounded_to
from aloc_trace.claims.output import Listed
from aloc_trace.model.problem import Problem
from aloc_trace.verifier.allowances import LOCAL, RELATIVE, Allowances, magnitude
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.rounding import DOUBLE, SINGLE, Stray, can_be_single

# How many times worse narrow angles may make the error of doubles, in a path that passes.
_FORGIVEN = 16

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
        (x, y), (left, bottom) = point.point, allowances.corner
        noise = max(allowances.length, RELATIVE * abs(x - left), RELATIVE * abs(y - bottom))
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


class Matchings(NamedTuple):
    """A walk that fits one of `passing` can pass, and one that fits only `doubtful` is undecided.
    One that fits neither is rejected, and `strict` may then show best where it goes wrong."""

    passing: list[Matching]
    doubtful: Matching | None
    strict: list[Matching]


def is_finite(point: Listed) -> bool:
    return math.isfinite(point.x.value) and math.isfinite(point.y.value)


def matchings(
    matcher: Matcher,
    allowances: Allowances,
    points: Sequence[Listed | None],
    tolerance: Fraction | None,
    handed: bool = False,
    closes: bool = False,
) -> Matchings:
    """`closes` says that the last point stands on a closing line, which has its own format."""
    if tolerance is not None:
        given = Matching(matcher, points, [(tolerance, tolerance)] * len(points), "as given")
        return Matchings([given], None, [])
    listed = [point for point in points if point and is_finite(point)]
    radii = radii_of(points)
    own = radii[:-1] + radii_of(points[-1:]) if closes else radii
    if closes and points[-1] and points[-1].x.decimals + points[-1].y.decimals:
        radii = own
    rounded = Matching(matcher, points, radii, "from the digits given", allowances)
    if len(points) > 1 and points[0] and not any(matcher.demand_points(rounded.box(0))):
        # The start may have been printed more coarsely than the rest.
        (wide, high), alone = radii[0], radii_of(points[:1])[0]
        radii[0] = own[0] = max(wide, alone[0]), max(high, alone[1])
    exact = [(0.0, 0.0)] * len(points)
    written = Matching(matcher, points, exact, "the points as they are written", allowances)
    passing = [rounded] if not handed and _shows_rounding(matcher, listed) else [written, rounded]
    xs, ys = [point.x.value for point in listed], [point.y.value for point in listed]
    widths = [
        float(r)
        for point, pair in zip(points, own, strict=True)
        if point and is_finite(point)
        for r in pair
    ]
    doubtful = attrs.evolve(
        rounded,
        radii=own,
        basis="for rounding in float32 or doubles",
        stray=Stray(span=max(max(xs) - min(xs), max(ys) - min(ys)) if listed else 0.0),
        single=can_be_single((value for point in listed for value in point.point), widths),
    )
    bare = attrs.evolve(written, allowances=None, radii=[(allowances.rounding,) * 2] * len(points))
    return Matchings(passing, doubtful, [bare, written])


def radii_of(points: Sequence[Listed | None]) -> list[Radii]:
    """Half a unit of the place that each coordinate was rounded to."""
    columns = [point.x for point in points if point], [point.y for point in points if point]
    wide, high = (map(radius, *pair) for pair in zip(columns, rounded_to(columns), strict=True))
    # A double's radius may fall a unit short of the decimal one.
    return [(next(wide) * _ROOM, next(high) * _ROOM) if point else (0.0, 0.0) for point in points]


_ROOM = 1 + 2.0**-50


def _shows_rounding(matcher: Matcher, points: Sequence[Listed]) -> bool:
    """Whether the list keeps trailing zeros, or has too few decimals for the demand points."""
    numerals = [point.x for point in points] + [point.y for point in points]
    if not numerals or any(numeral.place is None for numeral in numerals):
        return False
    problem, unit = matcher.landscape.problem, 10 ** max(n.decimals for n in numerals)
    return any(n.padded for n in numerals) or max(problem.x.scale, problem.y.scale) > unit
