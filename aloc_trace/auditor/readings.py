"""The ways to take a list of points, from the strictest to the most lenient."""

from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.auditor.digits import roundings
from aloc_trace.readers.visits import Visit


class Reading(NamedTuple):
    """A box for each point, and the error of doubles in a coordinate that F may inherit."""

    boxes: list[Box]
    drift: float
    basis: str


class Readings(NamedTuple):
    """A path that fits one of `fair` can pass. One that fits only `doubtful` is undecided. One
    that fits neither is rejected, and `sharp` may then show best where it goes wrong."""

    fair: list[Reading]
    doubtful: list[Reading]
    sharp: list[Reading]


def readings_of(matcher: Matcher, visits: Sequence[Visit], tolerance: Fraction | None) -> Readings:
    if tolerance is not None:
        boxes = [matcher.box(visit, [tolerance] * 2, noisy=False) for visit in visits]
        return Readings([Reading(boxes, matcher.drift, "as given")], [], [])
    boxes = [matcher.box(visit, [Fraction(0)] * 2) for visit in visits]
    written = Reading(boxes, matcher.drift, "the points as they are written")
    rounded = Reading(_rounded(matcher, visits), matcher.drift, "from the digits given")
    drift, worst = matcher.length(matcher.drift), matcher.length(matcher.worst_drift)
    bare = written._replace(boxes=[box._replace(noise=drift) for box in boxes])
    # The start is not computed, so no angle bears on it.
    start, *moves = rounded.boxes
    widened = [start] * bool(moves) + [
        box._replace(noise=max(box.noise, worst)) for box in moves or [start]
    ]
    return Readings(
        [rounded] if _shows_rounding(matcher, visits) else [written, rounded],
        [Reading(widened, matcher.worst_drift, "for doubles at such narrow angles")]
        if worst > drift
        else [],
        [bare, written],
    )


def _rounded(matcher: Matcher, visits: Sequence[Visit]) -> list[Box]:
    # A closing line that shows decimals was printed in its own way.
    apart = [visit.closing and visit.x.decimals + visit.y.decimals > 0 for visit in visits]
    radii = roundings([(visit.x, visit.y) for visit in visits], apart)
    boxes = list(map(matcher.box, visits, radii))
    if len(visits) > 1 and not any(matcher.demand_points(boxes[0])):
        # The start may have been printed more coarsely than the rest.
        own = roundings([(visits[0].x, visits[0].y)])[0]
        boxes[0] = matcher.box(visits[0], list(map(max, own, radii[0])))
    return boxes


def _shows_rounding(matcher: Matcher, visits: Sequence[Visit]) -> bool:
    """Whether the list keeps trailing zeros, or has too few decimals for the demand points."""
    numerals = [numeral for visit in visits for numeral in (visit.x, visit.y)]
    if visits[0].handed or any(numeral.last_place is None for numeral in numerals):
        return False
    problem, unit = matcher.landscape.problem, 10 ** max(n.decimals for n in numerals)
    return any(n.padded for n in numerals) or max(problem.x.scale, problem.y.scale) > unit
