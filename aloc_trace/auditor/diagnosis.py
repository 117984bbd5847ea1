"""Given that no legal move reaches a listed point: which rule did the program break?"""

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.log.events import Ranks
from aloc_trace.model.problem import Point
from aloc_trace.verifier.geometry.landscape import Survey
from aloc_trace.verifier.moves import Fault, judge_direction
from aloc_trace.verifier.report import contrast, shown


def diagnose(matcher: Matcher, walked: list[Ranks], survey: Survey, box: Box, went: Point) -> Fault:
    """`walked` is the legal walk so far, and `survey` covers J at its end."""
    landscape, s = matcher.landscape, walked[-1]
    for r in reversed(range(len(walked))):
        if box.holds(landscape.fixed_position(walked[r])):
            reason = f"{shown(went, 17)} was visited before, at r={r}"
            if matcher.holds_another(box.grown(box.noise), [walked[r]]):
                reason += ", or is a point close by that no legal move reaches"
            return Fault("no-repeat", reason, went)
    headings = _headings(matcher, s, box)
    # Rounding may leave several; the most charitable reading is the one to report.
    k = min(
        headings, key=lambda k: (k not in survey.steepest, k not in survey.slopes), default=None
    )
    if k is not None and (fault := judge_direction(landscape, s, survey, k)):
        return fault
    if survey.sign >= 0:
        return Fault("stop", f"moved on to {shown(went, 17)}, but no direction descends", went)
    due_k = survey.steepest[0] if k is None else k
    following = landscape.neighbour(s, due_k)
    due = landscape.position(following)
    listed, right = contrast(went, due)
    if k is None:
        reason = f"moved to {listed}, along no orientation; a_{due_k + 1} leads to {right}"
    else:
        ahead = _progress(matcher, k, box.centre, landscape.fixed_position(following)) > 0
        how = "past" if ahead else "short of"
        reason = f"moved along a_{k + 1} to {listed}, {how} the adjacent point {right}"
    return Fault("adjacent", reason, went, due)


def _progress(matcher: Matcher, k: int, point: tuple[int, int], origin: tuple[int, int]) -> int:
    return matcher.landscape.compass.unit(k).estimate((point[0] - origin[0], point[1] - origin[1]))


def _headings(matcher: Matcher, s: Ranks, box: Box) -> list[int]:
    """The directions whose rays from `s` pass through the box."""
    m, here = matcher.landscape.m, matcher.landscape.fixed_position(s)
    radii = box.radii[0] + box.noise, box.radii[1] + box.noise
    return [
        j if _progress(matcher, j, box.centre, here) > 0 else j + m
        for j in range(m)
        if abs(matcher.height(j, box.centre) - matcher.height(j, here)) <= matcher.spread(j, radii)
    ]
