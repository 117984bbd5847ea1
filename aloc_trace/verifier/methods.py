"""Which directions, moves and stops each method allows, for logs and audits alike.

    method          direction           the move ends
    paper           any steepest        at the adjacent point
    long-step       any steepest        where F first stops falling along it, or P ends
    first-descent   any that descends   at the adjacent point
    descent         any that descends   at any point ahead, in P, with a lower F

Every direction is in J, and every method stops just where none of those descends. All of this is
decided exactly, from the ranks. A judge gives the fault, or None if there is none.
"""

from collections.abc import Iterator

from aloc_trace.log.events import MethodName, Ranks, Slope
from aloc_trace.model.problem import Point
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.intersections import IntersectionCount
from aloc_trace.verifier.judge import likely_cause
from aloc_trace.verifier.quantities import Claim, Iteration
from aloc_trace.verifier.report import RULES_BY_METHOD, Fault, contrast, shown

# The direction.


def allowed_directions(here: Iteration, method: MethodName) -> list[int]:
    """There are none where the walk must stop."""
    slopes, steepest, sign = here.survey
    if sign >= 0:
        return []
    if RULES_BY_METHOD[method].direction == "steepest":
        return steepest
    # A slope that is given as zero may be just below it. Any other has its true sign.
    return [
        k
        for k, slope in slopes.items()
        if slope < 0 or (slope == 0 and here.landscape.slope_sign(here.ranks, k) < 0)
    ]


def judge_direction(here: Iteration, k: int, method: MethodName) -> Fault | None:
    """Steps 3 to 5: may the walk leave along a_k?"""
    allowed = allowed_directions(here, method)
    if k in allowed:
        return None
    slopes, m = here.survey.slopes, here.landscape.m
    moved = f"moved along a_{k + 1}"
    if not allowed:
        why = f"u = {shown(min(slopes.values()))}" if slopes else "J is empty"
        return Fault("stop", f"{moved}, but no direction descends ({why})", k + 1, None)
    if k not in slopes:
        on_line = 0 <= k < 2 * m and here.ranks[k % m] % 1 == 0
        why = "leaves P" if on_line else "follows no line through the point"
        feasible = [other + 1 for other in slopes]
        return Fault("directions", f"{moved}, which {why}: J is {shown(feasible)}", k + 1, feasible)
    rule, due = RULES_BY_METHOD[method].direction, allowed[0]
    taken, better = contrast(slopes[k], slopes[due])
    if rule == "steepest":
        reason = f"{moved} (slope {taken}), but a_{due + 1} is steeper ({better})"
    else:
        reason = f"{moved} (slope {taken}), where F does not fall; a_{due + 1} descends ({better})"
    return Fault(rule, reason, k + 1, due + 1)


# The move.


def arrival(here: Iteration, k: int, s: Ranks, method: MethodName) -> Iteration | None:
    """The point `s`, if the method's rule for a move along a_k leads there. `s` may be anything.

    Nothing between the two points is looked at. The rule of `descent` asks only for a point ahead,
    and leaves the rest to `judge_polygon` and `judge_descent`.
    """
    landscape, rule = here.landscape, RULES_BY_METHOD[method].move
    adjacent = here.following(k)
    if s == adjacent.ranks:
        there = adjacent
    elif rule != "adjacent" and landscape.exists(s) and here.direction_to(s) == k:
        there = here.moved_to(s)
    else:
        return None
    if rule == "long-step":
        # F and P are convex. So if F rises on turning back, in P, it has fallen all the way.
        back = (k + landscape.m) % (2 * landscape.m)
        fell = landscape.in_polygon(s) and landscape.slope_sign(s, back) > 0
        if not ((there is adjacent or fell) and _ends_long_step(landscape, s, k)):
            return None
    return there


def _ends_long_step(landscape: Landscape, s: Ranks, k: int) -> bool:
    return k not in landscape.feasible(s) or landscape.slope_sign(s, k) >= 0


def judge_move(here: Iteration, k: int, there: Iteration, method: MethodName) -> Fault | None:
    """May a walk that rightly leaves along a_k go to `there`?"""
    if not arrival(here, k, there.ranks, method):
        return wrong_move(here, k, there.ranks, there.position, method)
    if RULES_BY_METHOD[method].move == "ahead":
        return judge_polygon(there) or judge_descent(there, here)
    return None


def wrong_move(here: Iteration, k: int, s: Ranks, x: Point, method: MethodName) -> Fault:
    """The witness against a move that has no `arrival`, to the point given as `s` and `x`."""
    rule, due = RULES_BY_METHOD[method].move, destination(here, k, method)
    what = {
        "adjacent": "the adjacent point",
        "long-step": f"the end of the long step along a_{k + 1}",
        "ahead": f"that is no intersection point ahead along a_{k + 1}; the first",
    }[rule]
    cause = likely_cause(Claim("s", 0, 0, s), due, here.leaving(k))
    return wrong_point(rule, s, x, what, due)._replace(cause=cause)


def wrong_point(rule: str, s: Ranks, x: Point, what: str, due: Iteration) -> Fault:
    reason = (
        f"reached {shown(x)} with s = {shown(list(s))}, "
        f"but {what} is {shown(due.position)} with s = {shown(list(due.ranks))}"
    )
    return Fault(rule, reason, list(s), list(due.ranks), "s")


def destination(here: Iteration, k: int, method: MethodName) -> Iteration:
    """The nearest point at which a move along a_k may end."""
    landscape, adjacent = here.landscape, here.following(k)
    if RULES_BY_METHOD[method].move != "long-step" or _ends_long_step(landscape, adjacent.ranks, k):
        return adjacent
    end = landscape.first_along(adjacent.ranks, k, lambda s: landscape.slope_sign(s, k) >= 0)
    return here.moved_to(end)


def destinations(here: Iteration, k: int, method: MethodName) -> Iterator[Iteration]:
    """Every point at which a move along an allowed a_k may end, the nearest first."""
    there = destination(here, k, method)
    yield there
    if RULES_BY_METHOD[method].move != "ahead":
        return
    while k in here.landscape.feasible(there.ranks):
        there = there.following(k)
        if not _is_lower(there, here):
            return  # F is convex, so it is no lower farther on
        yield there


# What all methods share.


def judge_stop(here: Iteration) -> Fault | None:
    """Steps 3 and 4. Where J shows no descent, the other directions are tried too."""
    survey = here.survey if here.survey.sign < 0 else here.full_survey
    if survey.sign >= 0:
        return None
    k = survey.steepest[0]
    reason = f"stopped, but a_{k + 1} still descends (slope {shown(survey.slopes[k])})"
    return Fault("stop", reason, None, k + 1)


def judge_polygon(here: Iteration) -> Fault | None:
    if here.landscape.in_polygon(here.ranks):
        return None
    return Fault("polygon", f"{shown(here.position)} lies outside P", here.position)


def judge_descent(here: Iteration, before: Iteration) -> Fault | None:
    if _is_lower(here, before):
        return None
    reason = f"F is {shown(here.value)}, not below {shown(before.value)}"
    return Fault("descent", reason, here.value, before.value)


def _is_lower(here: Iteration, before: Iteration) -> bool:
    """Exactly. A double is the true F to within a unit of rounding, so a wide gap settles it."""
    if here.value < before.value * (1 - 2.0**-40):
        return True
    return here.landscape.is_lower(here.ranks, than=before.ranks)


def judge_length(steps: int, points: IntersectionCount) -> Fault | None:
    if steps < points.count:
        return None
    reason = f"the walk takes {steps} steps, but there are only {points}"
    return Fault("step-bound", reason, steps, points.count - 1)


def final_slopes(end: Iteration) -> tuple[Slope, ...]:
    """The witness for a pass: none of these is negative."""
    return tuple(Slope(k + 1, slope) for k, slope in end.full_survey.slopes.items())
