"""Is a rounded point in the optimal set?"""

import math
from fractions import Fraction
from typing import NamedTuple

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.auditor.matching import Matching, Matchings, is_finite
from aloc_trace.claims.output import Listed
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.report import shown

# The share of F* that a point's digits alone can excuse.
MOST_EXCUSED = 1e-3


class Answer(NamedTuple):
    """`optimal` is None where rounding leaves that open. `excess` is F − F* at the point as it is
    written, and `distance` how far that lies from the optimal set, in its worse coordinate."""

    optimal: bool | None
    excess: float
    distance: float
    matching: Matching

    def worse_than(self, best: float) -> str:
        share = f" ({100 * self.excess / best:.3g}%)" if best else ""
        return f"F is worse than F* = {shown(best)} by {shown(self.excess)}{share}"


def judge_answer(point: Listed, matchings: Matchings, optimum: Iteration) -> Answer:
    """Of the last point, by the first matching under which it meets the optimal set."""
    matcher, landscape = matchings.passing[0].matcher, optimum.landscape
    if not is_finite(point):
        return Answer(False, math.inf, math.inf, matchings.passing[0])
    corners = [Iteration(landscape, s) for s in optimum.corners]
    written = matcher.box(point, (0.0, 0.0))
    apart = _shortfall(matcher, corners, written)
    excess = max(0.0, matcher.value(written.centre) - optimum.value) if apart else 0.0
    answer = Answer(False, excess, apart / landscape.length_unit, matchings.passing[-1])
    nearest = min(corners, key=lambda corner: max(written.beyond(corner.fixed)))
    for matching in matchings:
        noise = stray = 0.0
        if matching.allowances:
            noise = max(matching.allowances.of("point", point.point, at, nearest) for at in (0, 1))
        if matching.stray:
            walked = matching.stray._replace(r=max(0, matching.stray.r)).after(nearest)
            stray = walked.of("point", 0.0, nearest, matching.single)
        box = matcher.box(point, matching.radii[-1])
        if (shortfall := _shortfall(matcher, corners, box)) <= matcher.length(noise + stray):
            by_digits = matching.allowances is not None and answer.distance > noise
            sure = not (
                matching.stray
                or (by_digits and excess > MOST_EXCUSED * optimum.value)
                or matcher.holds_another(box.grown(2 * shortfall), optimum.corners)
            )
            return answer._replace(optimal=sure or None, matching=matching)
    return answer


def _shortfall(matcher: Matcher, vertices: list[Iteration], box: Box) -> int:
    """How much the box must grow to meet the optimal set.

    Two convex polygons are apart iff a side of one separates them, and the optimal set's sides are
    A-oriented.
    """
    landscape = matcher.landscape
    one, (u, v) = 1 << landscape.bits, box.centre
    normals = [
        (one, 0),
        (0, one),
        *(landscape.constants.height(j).fixed for j in range(landscape.m)),
    ]
    growth = Fraction(0)
    for nx, ny in normals:
        heights = [nx * (x - u) + ny * (y - v) for x, y in (vertex.fixed for vertex in vertices)]
        gap = max(min(heights), -max(heights)) - abs(nx) * box.radii[0] - abs(ny) * box.radii[1]
        growth = max(growth, Fraction(gap, abs(nx) + abs(ny)))
    return round(growth)
