"""Given that no legal walk fits the listed points: which rule did the program break, and why?"""

from collections.abc import Iterator

from aloc_trace.auditor.boxes import Box, Fixed, Matcher
from aloc_trace.auditor.following import Walks
from aloc_trace.auditor.matching import Matching
from aloc_trace.log.events import Ranks
from aloc_trace.model.problem import Point
from aloc_trace.verifier import causes
from aloc_trace.verifier.allowances import LOCAL, scale_at
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.moves import judge_direction, judge_stop
from aloc_trace.verifier.report import Fault, Misstep, contrast, shown


def diagnose(
    matching: Matching, walks: Walks, start: int | None, ranks_hold: bool
) -> tuple[Fault, int, Misstep]:
    """The fault, the iteration that it belongs to, and where the walk should have gone.

    Where the program's own `ranks_hold`, no slip in them can be the cause.
    """
    matcher, landscape, r = matching.matcher, matching.matcher.landscape, walks.length
    point = matching.points[r] if r < len(matching.points) else None
    went = point.point if point else None
    if not walks.trails:
        due, why = None, "which is no demand point"
        if start is not None:
            due = landscape.position(landscape.demand_point(start))
            why = f"not at demand point {landscape.problem.number_of(start)}, {shown(due)}"
        fault = Fault("start", f"starts at {shown(went, 17)}, {why}", went, due, "x")
        return fault, 0, Misstep(-1, went if matching.box(0) else None, due)
    walked = walks.trails[0].iterations()
    here, box = walked[-1], matching.box(r) if point else None
    due = here.following(here.survey.steepest[0]).position if here.survey.sign < 0 else None
    if box and went:
        local = LOCAL * max(*map(abs, went), scale_at(here))
        box = box.grown(matcher.length(min(matching.noise(r), local)))
        fault = _wrong_move(matcher, walked, box, went)
        due = fault.true if fault.rule == "adjacent" else due
    elif point:
        fault, went = (
            Fault("position", f"x is {shown(went)}, which is no point", went, due, "x"),
            None,
        )
    else:
        stopped = judge_stop(landscape, here.ranks, here.survey)
        fault = stopped or Fault("stop", "moved on, but no direction descends")
    if box or r == len(matching.points):
        found = [
            cause
            for cause in _causes(matcher, walked, box)
            if cause == causes.OWN_WEIGHT or not ranks_hold
        ]
        fault = fault._replace(cause="; or ".join(found) or None)
    # As in a log, a wrong direction belongs to the point left, a wrong point to its own line.
    at = r if fault.rule in ("adjacent", "no-repeat", "position") else r - 1
    return fault, at, Misstep(r - 1, went, due)


def _wrong_move(matcher: Matcher, walked: list[Iteration], box: Box, went: Point) -> Fault:
    landscape, here = matcher.landscape, walked[-1]
    survey = here.survey
    for r in reversed(range(len(walked))):
        if box.holds(walked[r].fixed):
            reason = f"{shown(went, 17)} was visited before, at r={r}"
            if matcher.holds_another(box, [walked[r].ranks]):
                reason += ", or is a point close by that no legal move reaches"
            return Fault("no-repeat", reason, went)
    # Rounding may leave several directions; the most charitable one is the one to report.
    headings = _headings(matcher, here.fixed, box)
    k = min(
        headings, key=lambda k: (k not in survey.steepest, k not in survey.slopes), default=None
    )
    if k is not None and (fault := judge_direction(landscape, here.ranks, survey, k)):
        return fault
    if survey.sign >= 0:
        return Fault("stop", f"moved on to {shown(went, 17)}, but no direction descends", went)
    due_k = survey.steepest[0] if k is None else k
    following = here.following(due_k)
    listed, right = contrast(went, following.position)
    if k is None:
        reason = f"moved to {listed}, along no orientation; a_{due_k + 1} leads to {right}"
    else:
        how = "past" if _progress(matcher, k, box.centre, following.fixed) > 0 else "short of"
        reason = f"moved along a_{k + 1} to {listed}, {how} the adjacent point {right}"
    return Fault("adjacent", reason, went, following.position, "x")


def _progress(matcher: Matcher, k: int, point: Fixed, origin: Fixed) -> int:
    return matcher.landscape.constants.unit(k).estimate(
        (point[0] - origin[0], point[1] - origin[1])
    )


def _headings(matcher: Matcher, here: Fixed, box: Box) -> list[int]:
    """The directions whose rays from `here` pass through the box."""
    m = matcher.landscape.m
    return [
        j if _progress(matcher, j, box.centre, here) > 0 else j + m
        for j in range(m)
        if abs(matcher.height(j, box.centre) - matcher.height(j, here))
        <= matcher.spread(j, box.radii)
    ]


def _causes(matcher: Matcher, walked: list[Iteration], box: Box | None) -> Iterator[str]:
    """The slips that would keep a program on the walk so far, and then take it into `box`, or
    make it stop if there is none."""
    landscape, here = matcher.landscape, walked[-1]
    turns = [landscape.constants.turns[step.direction or 0] for step in walked[:-1]]
    if turns and any(
        _leads(matcher, here, s, box) for s in causes.with_tie_missed(here, turns[-1])
    ):
        yield causes.MISSED_TIE
    s = walked[0].ranks
    for turn, step in zip(turns, walked[1:], strict=True):
        s = causes.updated_as_at_first(s, turn, step.crossed)
    if s != here.ranks and _leads(matcher, here, s, box):
        yield causes.HALF_RANK
    ways = [_steepest(causes.without_own_weight(landscape, step.ranks)) for step in walked]
    so_far = all(step.direction in way for step, way in zip(walked[:-1], ways, strict=False))
    next_too = any(box.holds(here.following(k).fixed) for k in ways[-1]) if box else not ways[-1]
    if so_far and next_too:
        yield causes.OWN_WEIGHT


def _steepest(slopes: dict[int, float]) -> list[int]:
    least = min(slopes.values(), default=0.0)
    return [k for k, slope in slopes.items() if slope < 0 and slope <= least * (1 - 1e-12)]


def _leads(matcher: Matcher, here: Iteration, s: Ranks, box: Box | None) -> bool:
    """Whether a program that stands `here`, but takes its ranks to be `s`, goes on into `box`."""
    landscape = matcher.landscape
    if not all(0.5 <= rank <= f.lines + 0.5 for rank, f in zip(s, landscape.families, strict=True)):
        return False
    survey = landscape.survey(s, landscape.feasible(s))
    if survey.sign >= 0 or box is None:
        return survey.sign >= 0 and box is None
    for k in survey.steepest:
        heading, steps = landscape.constants.unit(k).fixed, []
        for crossing in landscape.ahead(s, k):
            family, height = landscape.families[crossing.j], landscape.constants.height(crossing.j)
            line = height.estimate((family.x[crossing.rank], family.y[crossing.rank]))
            gap = line - matcher.height(crossing.j, here.fixed)
            steps.append((gap << 2 * landscape.bits) // height.estimate(heading))
        x, y = (
            at + (min(steps) * way >> landscape.bits)
            for at, way in zip(here.fixed, heading, strict=True)
        )
        if box.holds((x, y)):
            return True
    return False
