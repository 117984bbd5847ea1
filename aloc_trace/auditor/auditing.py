"""An audit from end to end: read the list, choose the tolerance, follow, judge the answer."""

import math
import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import attrs

from aloc_trace.auditor.answer import Answer, answer_outcome, judge_answer
from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.auditor.digits import roundings
from aloc_trace.auditor.following import face_value, judge_value, judge_walk, placed
from aloc_trace.auditor.readings import Readings, readings_of
from aloc_trace.auditor.report import AuditReport
from aloc_trace.errors import InputError, quoted, reading
from aloc_trace.log.events import OptimumFound, Ranks
from aloc_trace.model.problem import Problem, checked_problem
from aloc_trace.model.rationals import Number, rational
from aloc_trace.readers.paths import read_path
from aloc_trace.readers.text import decoded, read_bytes
from aloc_trace.readers.visits import Visit, visits_of
from aloc_trace.solution import Run
from aloc_trace.streams import FilePath, name_of
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.moves import all_slopes
from aloc_trace.verifier.report import Misstep, Violation, shown

_PATH_RULES = ("start", "directions", "steepest", "adjacent", "no-repeat", "stop", "digits")


def audit(
    problem: Problem,
    path: FilePath | Iterable[Any],
    *,
    tolerance: Number | None = None,
    start: int | None = None,
    answer_only: bool = False,
    columns: str | None = None,
) -> AuditReport:
    """Is `path`, a file or pairs (x, y), a legal run of the Iterative Algorithm on `problem`?

    `tolerance` replaces the one that the digits give. `start` is the number of the demand point
    where the walk must begin. With `answer_only`, just the last point is judged.

    >>> problem = Problem.from_points([(0, 0), (4, 0), (9, 0)])
    >>> print(audit(problem, [(0, 0), (9, 0)]).violations[0])
    r=1, line 2: moved along a_1 to (9, 0), past the adjacent point (4, 0); Step 5, (3.5)
    """
    auditor = Auditor(problem, tolerance, start, answer_only)
    if isinstance(path, str | os.PathLike):
        return auditor.judge(auditor.read_file(path, columns))
    if not isinstance(path, Iterable):
        raise InputError(f"expected a file or a list of points, not {quoted(path)}")
    return auditor.judge(visits_of(path))


class Auditor:
    def __init__(
        self, problem: Problem, tolerance: Number | None, start: int | None, answer_only: bool
    ) -> None:
        self.problem, self.answer_only = checked_problem(problem), answer_only
        self.tolerance = checked_tolerance(tolerance)
        self.start = None if start is None else problem.index_of(start)
        self.matcher = Matcher(Landscape(problem))

    def read_file(
        self, path: FilePath, columns: str | None = None, decimal: str | None = None
    ) -> list[Visit]:
        with reading(name_of(path)):
            return self.read(read_bytes(path), columns, decimal)

    def read(
        self, data: bytes, columns: str | None = None, decimal: str | None = None
    ) -> list[Visit]:
        return read_path(decoded(data), self._plausible, columns, decimal)

    def _plausible(self, visit: Visit) -> bool:
        box = self._readings([visit]).fair[-1].boxes[0]
        if not self.answer_only:
            return any(self.matcher.demand_points(box))
        if visit.F is None:
            return visit.r is not None and visit.r.value in (0, 1)
        return math.isclose(visit.F.value, self.matcher.value(box.centre), rel_tol=0.01)

    def _readings(self, visits: Sequence[Visit]) -> Readings:
        return readings_of(self.matcher, visits, self.tolerance)

    def judge(self, visits: Sequence[Visit]) -> AuditReport:
        *walk, last = visits
        report = self._judge(visits)
        if report.verdict == "rejected" and last.echoes:
            # What seemed to be the last point in other digits may be a short step further.
            own, closer, *echoes = last.unfolded()
            if face_value(closer) != face_value(last):
                longer = self._judge([*walk, own, attrs.evolve(closer, echoes=tuple(echoes))])
                return report if longer.verdict == "rejected" else longer
        return report

    def _judge(self, visits: Sequence[Visit]) -> AuditReport:
        landscape, readings = self.matcher.landscape, self._readings(visits)
        last, steps = visits[-1], len(visits) - 1
        if self.answer_only:
            optimum = self._optimum
            answer, taken = judge_answer(self.matcher, optimum, readings)
            outcome = answer_outcome(self.matcher, optimum, answer, last, steps)
        else:
            outcome, taken = judge_walk(self.matcher, visits, readings, self.start)
            if outcome.trail and not outcome.violation:
                optimum = outcome.trail.s
                answer = Answer(True, 0.0, landscape.value(optimum))
            else:
                optimum = self._optimum
                answer = judge_answer(self.matcher, optimum, readings)[0]
                if answer.optimal and outcome.misstep and _stops_early(outcome.misstep):
                    answer = answer._replace(optimal=None)  # its digits fit both points
        violations = [outcome.violation, *self._echoes(last, steps, optimum, answer)]
        violations += [] if self.answer_only else [_miscounted(visits)]
        firsts = {found.rule: found for found in reversed(violations) if found}
        extra = ["value"] * any(v.F for v in (*visits, *last.echoes))
        extra += ["order"] * any(v.r for v in visits) + ["answer"] * bool(last.echoes)
        return AuditReport(
            violations=tuple(sorted(firsts.values(), key=lambda found: found.line)),
            rules=("answer", "digits") if self.answer_only else (*_PATH_RULES, *extra),
            steps=steps,
            answer=face_value(last),
            answer_optimal=answer.optimal,
            final_slopes=all_slopes(landscape, optimum) if answer.optimal else (),
            misstep=outcome.misstep,
            tolerance=self._widest(taken.boxes[-1:] if self.answer_only else taken.boxes),
            tolerance_from=taken.basis,
            excess=answer.excess,
            optimal_value=answer.best,
            problem=self.problem,
            trail=outcome.trail,
        )

    def _echoes(
        self, last: Visit, r: int, optimum: Ranks, answer: Answer
    ) -> Iterator[Violation | None]:
        """A closing line may be less exact than the walk's last point, but it may not be wrong."""
        for echo in last.echoes if answer.optimal else ():
            restated, taken = judge_answer(self.matcher, optimum, self._readings([echo]))
            if restated.optimal is False:
                yield answer_outcome(self.matcher, optimum, restated, echo, r).violation
            elif echo.F and not self.answer_only:
                box, [[rounding]] = taken.boxes[0], roundings([[echo.F]])
                fault = judge_value(self.matcher, optimum, echo, box, rounding, taken.drift)
                yield fault and placed(fault, echo, r)

    def _widest(self, boxes: list[Box]) -> float:
        if self.tolerance is not None:
            return float(self.tolerance)
        widest = max(max(box.radii) + box.noise for box in boxes)
        return float(f"{widest / self.matcher.landscape.length_unit:.3g}")

    @cached_property
    def _optimum(self) -> Ranks:
        """The solver only proposes a point; the landscape's slopes prove it optimal."""
        end = deque(Run.of(self.problem, "best"), maxlen=1)[0]
        assert isinstance(end, OptimumFound)
        s, landscape = end.vertices[0].s, self.matcher.landscape
        if not (landscape.exists(s) and landscape.is_optimal(s)):
            raise RuntimeError("the verifier rejects the solver's optimum")
        return s


def _stops_early(misstep: Misstep) -> bool:
    return misstep.went is None and misstep.due is not None


def checked_tolerance(tolerance: Number | None) -> Fraction | None:
    try:
        value = None if tolerance is None else rational(tolerance)
    except InputError as error:
        raise InputError(f"the tolerance {error.reason}") from None
    if value and value < 0:
        raise InputError(f"the tolerance {quoted(tolerance)} is negative")
    return value


def _miscounted(visits: Sequence[Visit]) -> Violation | None:
    """An iteration column counts up by one, from 0 or from 1."""
    counted = [(r, visit, visit.r.value) for r, visit in enumerate(visits) if visit.r]
    first = int(bool(counted) and counted[0][2] == counted[0][0] + 1)
    for r, visit, claimed in counted:
        if claimed != r + first:
            reason = f"the iteration is given as {shown(float(claimed))}, but should be {r + first}"
            return Violation("order", visit.line, r, reason, float(claimed), r + first)
    return None
