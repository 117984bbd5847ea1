"""Is a rounded point in the optimal set, whatever method found it?"""

from fractions import Fraction
from typing import NamedTuple

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.auditor.following import Outcome, face_value, too_few_digits, too_narrow
from aloc_trace.auditor.readings import Reading, Readings
from aloc_trace.log.events import Ranks
from aloc_trace.readers.visits import Visit
from aloc_trace.verifier.report import Misstep, Violation, shown


class Answer(NamedTuple):
    """`optimal` is None where the digits are too few to tell, or the angles too `narrow`.

    `excess` is F − F*.
    """

    optimal: bool | None
    excess: float
    best: float
    narrow: bool = False


def judge_answer(matcher: Matcher, optimum: Ranks, readings: Readings) -> tuple[Answer, Reading]:
    """Of the last point, by the first reading that fits the optimal set around `optimum`."""
    vertices, best = matcher.landscape.optimal_set(optimum), matcher.landscape.value(optimum)
    for at, reading in enumerate(readings.fair + readings.doubtful):
        box, narrow = reading.boxes[-1], at >= len(readings.fair)
        if (shortfall := _shortfall(matcher, vertices, box)) <= box.noise:
            unsure = narrow or matcher.holds_another(box.grown(2 * shortfall), vertices)
            return Answer(None if unsure else True, 0.0, best, narrow), reading
    return Answer(False, max(0.0, matcher.value(box.centre) - best), best), reading


def answer_outcome(
    matcher: Matcher, optimum: Ranks, answer: Answer, visit: Visit, r: int
) -> Outcome:
    if answer.optimal is not False:
        doubt = too_narrow if answer.narrow else too_few_digits
        return Outcome(None, None if answer.optimal else doubt(visit, r))
    went, due = face_value(visit), matcher.landscape.position(optimum)
    reason = f"{shown(went, 17)} is not in the optimal set: {_worse_by(answer)}"
    violation = Violation("answer", visit.line, r, reason, went, due)
    return Outcome(None, violation, Misstep(-1, went, due))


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


def _worse_by(answer: Answer) -> str:
    share = f" ({100 * answer.excess / answer.best:.3g}%)" if answer.best else ""
    return f"F is worse than F* = {shown(answer.best)} by {shown(answer.excess)}{share}"
