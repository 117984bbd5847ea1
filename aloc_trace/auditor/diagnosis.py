"""Given that no legal walk fits the listed points: which rule did the program break, and why?"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aloc_trace.auditor.following import Fit
from aloc_trace.auditor.matching import Box, Criteria, Matcher
from aloc_trace.log.events import MethodName, Ranks
from aloc_trace.model.problem import Point
from aloc_trace.verifier.judge import (
    HALF_RANK,
    MISSED_TIE,
    OWN_WEIGHT,
    updated_as_at_first,
    with_tie_missed,
    without_own_weight,
)
from aloc_trace.verifier.methods import (
    allowed_directions,
    destination,
    judge_descent,
    judge_direction,
    judge_stop,
)
from aloc_trace.verifier.quantities import Claim, Iteration, items_of
from aloc_trace.verifier.report import RULES_BY_METHOD, Fault, Misstep, contrast, shown
from aloc_trace.verifier.tolerances import LOCAL, scale_at


def diagnose(fit: Fit, stated: Sequence[Claim]) -> tuple[Fault, int, Misstep]:
    """The fault, the iteration that it belongs to, and where the walk should have gone. `stated`
    is what the program says of the last legal point."""
    matching, criteria, r = fit.matching, fit.matching.criteria, fit.length
    matcher, method = criteria.matcher, criteria.options.method
    point = matching.points[r] if r < len(matching.points) else None
    went = point.point if point and point.is_finite else None
    if not fit.walks:
        fault = _wrong_start(criteria, point and point.point)
        return fault, 0, Misstep(-1, went, fault.true)
    walked = fit.walks[0].iterations()
    here, box = walked[-1], matching.box(r) if point else None
    allowed, move_rule = allowed_directions(here, method), RULES_BY_METHOD[method].move
    due = destination(here, allowed[0], method).position if allowed else None
    if box and went:
        local = LOCAL * max(*map(abs, went), scale_at(here))
        box = box.grown(matcher.length(min(matching.noise(r), local)))
        fault = _wrong_move(matcher, walked, box, went, method)
        due = fault.true if fault.rule == move_rule else due
    elif point:
        reason = f"x is {shown(point.point)}, which is no point"
        fault = Fault("position", reason, point.point, due, "x")
    else:
        fault = judge_stop(here) or Fault("stop", "moved on, but no direction descends")
    if method == "paper" and (box or r == len(matching.points)):
        slips = _slips(matcher, walked, box)
        causes = [slip.cause for slip in slips if all(slip.gives(c, here) for c in stated)]
        fault = fault._replace(cause="; or ".join(dict.fromkeys(causes)) or None)
    # As in a log, a wrong direction belongs to the point left, a wrong point to its own line.
    is_of_point = fault.rule in (move_rule, "no-repeat", "position", "polygon", "descent")
    return fault, r if is_of_point else r - 1, Misstep(r - 1, went, due)


def _wrong_start(criteria: Criteria, went: Point | None) -> Fault:
    landscape, start = criteria.landscape, criteria.start
    due, why = None, "which is no demand point"
    if start is not None:
        due = landscape.position(landscape.demand_point(start))
        why = f"not at demand point {landscape.problem.number_of(start)}, {shown(due)}"
    return Fault("start", f"starts at {shown(went, 17)}, {why}", went, due, "x")


def _wrong_move(
    matcher: Matcher, walked: list[Iteration], box: Box, went: Point, method: MethodName
) -> Fault:
    here = walked[-1]
    for r in reversed(range(len(walked))):
        if box.holds(walked[r].fixed):
            reason = f"{shown(went, 17)} was visited before, at r={r}"
            if matcher.holds_another(box, [walked[r].ranks]):
                reason += ", or is a point close by that no legal move reaches"
            return Fault("no-repeat", reason, went)
    # Rounding may leave several directions; the most charitable one is the one to report.
    allowed, headings = allowed_directions(here, method), matcher.headings(here.fixed, box)
    k = min(headings, key=lambda k: (k not in allowed, k not in here.survey.slopes), default=None)
    if k is not None and (fault := judge_direction(here, k, method)):
        return fault
    if not allowed:
        return Fault("stop", f"moved on to {shown(went, 17)}, but no direction descends", went)
    rule = RULES_BY_METHOD[method].move
    due = destination(here, allowed[0] if k is None else k, method)
    listed, right = contrast(went, due.position)
    if k is None:
        reason = f"moved to {listed}, along no orientation; a_{allowed[0] + 1} leads to {right}"
    elif rule == "ahead":
        there = next(matcher.ahead_within(here, k, box), None)
        if there and (fault := judge_descent(there, here)):
            return fault
        reason = f"moved along a_{k + 1} to {listed}, which is no intersection point in P"
    else:
        is_past = matcher.progress(k, box.centre) > matcher.progress(k, due.fixed)
        how = "past" if is_past else "short of"
        what = "the adjacent point" if rule == "adjacent" else "the long step's end"
        reason = f"moved along a_{k + 1} to {listed}, {how} {what} {right}"
    return Fault(rule, reason, went, due.position, "x")


class _Slip(NamedTuple):
    """A common mistake, with the ranks and the slopes that it gives at the last legal point."""

    cause: str
    ranks: Ranks
    slopes: dict[int, float]

    def gives(self, claim: Claim, here: Iteration) -> bool:
        """False if the program's own number is not what this slip would have made it."""
        if claim.quantity == "s":
            return claim.values == self.ranks
        if claim.quantity == "u":
            slipped = [min(self.slopes.values(), default=None)]
        elif claim.quantity == "slopes":
            slipped = [self.slopes.get(k - 1) for k in items_of(claim, here)]
        else:
            return True
        size = max(map(abs, self.slopes.values()), default=0.0)
        return all(
            abs(said - slope) <= radius + 1e-6 * size
            for said, slope, radius in zip(claim.values, slipped, claim.radii, strict=False)
            if said is not None and slope is not None and math.isfinite(said)
        )


def _slips(matcher: Matcher, walked: list[Iteration], box: Box | None) -> Iterator[_Slip]:
    """The slips that would keep a program on the walk so far, and then take it into `box`, or
    make it stop if there is none."""
    landscape, here = matcher.landscape, walked[-1]
    turns = [landscape.constants.turns[step.direction or 0] for step in walked[:-1]]
    s = walked[0].ranks
    for turn, step in zip(turns, walked[1:], strict=True):
        s = updated_as_at_first(s, turn, step.crossed)
    wrong_ranks = [(MISSED_TIE, each) for each in with_tie_missed(here, turns[-1])] if turns else []
    stays = box is not None and box.holds(here.fixed)  # as a missed line makes it, being next
    if s != here.ranks and not (stays and here.survey.sign >= 0):
        wrong_ranks.append((HALF_RANK, s))
    for cause, ranks in wrong_ranks:
        if all(0.5 <= ranks[j] <= f.lines + 0.5 for j, f in enumerate(landscape.families)):
            survey = landscape.survey(ranks, landscape.feasible(ranks))
            ways = survey.steepest if survey.sign < 0 else []
            if _explains(matcher, here, ranks, ways, box):
                yield _Slip(cause, ranks, survey.slopes)
    slopes = [without_own_weight(landscape, step.ranks) for step in walked]
    taken = zip(walked[:-1], slopes, strict=False)
    if all(step.direction in _steepest(own) for step, own in taken):
        ways = _steepest(slopes[-1])
        if any(box.holds(here.following(k).fixed) for k in ways) if box else not ways:
            yield _Slip(OWN_WEIGHT, here.ranks, slopes[-1])


def _steepest(slopes: dict[int, float]) -> list[int]:
    least = min(slopes.values(), default=0.0)
    return [k for k, slope in slopes.items() if slope < 0 and slope <= least * (1 - 1e-12)]


def _explains(
    matcher: Matcher, here: Iteration, s: Ranks, ways: list[int], box: Box | None
) -> bool:
    """Whether one of the `ways` leads into the box, on a line that is next by the ranks `s`."""
    if box is None:
        return not ways
    return any(
        line.rank in matcher.lines_meeting(line.j, box)
        for k in ways
        if matcher.can_reach(here, k, box)
        for line in matcher.landscape.ahead(s, k)
    )
