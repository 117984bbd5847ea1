"""Is a rounded point in the optimal set, whatever method found it?"""

from fractions import Fraction
from typing import NamedTuple

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.log.events import Ranks
from aloc_trace.verifier.report import shown


class Answer(NamedTuple):
    """`optimal` is None where the digits are too few to tell; `excess` is F − F*."""

    optimal: bool | None
    excess: float
    best: float


def judge_answer(matcher: Matcher, vertices: list[Ranks], readings: list[Box]) -> Answer:
    """`readings` are boxes about one point, from the finest; the first that fits is taken."""
    landscape, centre = matcher.landscape, readings[0].centre
    best = landscape.value(vertices[0])
    for box in readings:
        shortfall = _shortfall(matcher, vertices, box)
        if shortfall <= box.noise:
            grown = Box(centre, (box.radii[0] + 2 * shortfall, box.radii[1] + 2 * shortfall), 0)
            return Answer(None if matcher.holds_another(grown, vertices) else True, 0.0, best)
    return Answer(False, max(0.0, landscape.value(matcher.cell(centre), centre) - best), best)


def _shortfall(matcher: Matcher, vertices: list[Ranks], box: Box) -> int:
    """How much the box must grow to meet the optimal set.

    Two convex polygons are apart iff a side of one separates them, and the optimal set's sides are
    A-oriented.
    """
    landscape = matcher.landscape
    corners = [landscape.fixed_position(s) for s in vertices]
    one = 1 << landscape.bits
    normals = [(one, 0), (0, one), *(landscape.compass.height(j).fixed for j in range(landscape.m))]
    growth = Fraction(0)
    for nx, ny in normals:
        heights = [nx * (x - box.centre[0]) + ny * (y - box.centre[1]) for x, y in corners]
        gap = max(min(heights), -max(heights)) - abs(nx) * box.radii[0] - abs(ny) * box.radii[1]
        growth = max(growth, Fraction(gap, abs(nx) + abs(ny)))
    return round(growth)


def worse_by(answer: Answer) -> str:
    share = f" ({100 * answer.excess / answer.best:.3g}%)" if answer.best else ""
    return f"F is worse than F* = {shown(answer.best)} by {shown(answer.excess)}{share}"
