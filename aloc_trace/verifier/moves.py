"""Judgements on reaching a point, leaving it or stopping at it, for logs and audits alike."""

from aloc_trace.log.events import Ranks, Slope
from aloc_trace.verifier.geometry.intersections import IntersectionCount
from aloc_trace.verifier.geometry.landscape import Landscape, Survey
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.report import Fault, contrast, shown


def judge_polygon(here: Iteration) -> Fault | None:
    if here.landscape.in_polygon(here.ranks):
        return None
    return Fault("polygon", f"{shown(here.position)} lies outside P", here.position)


def judge_descent(here: Iteration, before: Iteration) -> Fault | None:
    """Exactly. A double is the true F to within a unit of rounding, so a wide gap settles it."""
    if here.value < before.value * (1 - 2.0**-40):
        return None
    if here.landscape.is_lower(here.ranks, than=before.ranks):
        return None
    reason = f"F is {shown(here.value)}, not below {shown(before.value)}"
    return Fault("descent", reason, here.value, before.value)


def judge_length(steps: int, points: IntersectionCount) -> Fault | None:
    if steps < points.count:
        return None
    reason = f"the walk takes {steps} steps, but there are only {points}"
    return Fault("step-bound", reason, steps, points.count - 1)


def judge_direction(landscape: Landscape, s: Ranks, survey: Survey, k: int) -> Fault | None:
    """Steps 3 to 5: may the walk leave `s` along a_k? `survey` covers J."""
    if survey.sign < 0 and k in survey.steepest:
        return None
    moved, legal = f"moved along a_{k + 1}", [j + 1 for j in survey.slopes]
    if survey.sign >= 0:
        u = min(survey.slopes.values(), default=None)
        why = "J is empty" if u is None else f"u = {shown(u)}"
        return Fault("stop", f"{moved}, but no direction descends ({why})", k + 1, None)
    if k not in survey.slopes:
        on_line = 0 <= k < 2 * landscape.m and s[k % landscape.m] % 1 == 0
        why = "leaves P" if on_line else "follows no line through the point"
        return Fault("directions", f"{moved}, which {why}: J is {shown(legal)}", k + 1, legal)
    best = survey.steepest[0]
    taken, least = contrast(survey.slopes[k], survey.slopes[best])
    reason = f"{moved} (slope {taken}), but a_{best + 1} is steeper ({least})"
    return Fault("steepest", reason, k + 1, best + 1)


def judge_stop(landscape: Landscape, s: Ranks, survey: Survey) -> Fault | None:
    """Steps 3 and 4. Where J shows no descent, the other directions are tried too."""
    if survey.sign >= 0:
        survey = landscape.survey(s, range(2 * landscape.m))
    if survey.sign >= 0:
        return None
    k = survey.steepest[0]
    reason = f"stopped, but a_{k + 1} still descends (slope {shown(survey.slopes[k])})"
    return Fault("stop", reason, None, k + 1)


def all_slopes(landscape: Landscape, s: Ranks) -> tuple[Slope, ...]:
    slopes = landscape.survey(s, range(2 * landscape.m)).slopes
    return tuple(Slope(k + 1, slope) for k, slope in slopes.items())
