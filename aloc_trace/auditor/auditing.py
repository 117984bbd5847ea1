"""An audit from end to end: read the list, choose the tolerance, follow, judge the answer."""

import os
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import islice
from typing import Any

import attrs

from aloc_trace.auditor.answer import Answer, judge_answer, worse_by
from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.auditor.digits import Digits, roundings
from aloc_trace.auditor.following import Outcome, Trail, face_value, follow, too_few_digits
from aloc_trace.errors import InputError, quoted, reading
from aloc_trace.log.events import Event, OptimumFound, Ranks
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import Number, rational
from aloc_trace.readers.paths import Visit, read_path, visits_of
from aloc_trace.readers.text import decoded, read_bytes
from aloc_trace.solution import Run
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.steps import walk
from aloc_trace.streams import FilePath, name_of
from aloc_trace.verifier.landscape import Landscape
from aloc_trace.verifier.moves import all_slopes
from aloc_trace.verifier.report import Misstep, Report, Violation, shown

_PATH_RULES = ("start", "directions", "steepest", "adjacent", "no-repeat", "stop", "digits")


@attrs.frozen(kw_only=True)
class AuditReport(Report):
    """A report with the largest matching `tolerance` used and where it came from.

    `excess` is how much F at the last point exceeds `optimal_value`.
    """

    tolerance: float
    tolerance_from: str
    excess: float
    optimal_value: float
    _problem: Problem = attrs.field(repr=False, eq=False)
    _trail: Trail | None = attrs.field(repr=False, eq=False)

    def events(self) -> Iterator[Event]:
        """The full log of an accepted path, or the log of a rejected one as far as it is legal."""
        first, *moves = self._trail.from_start() if self._trail else [Trail((), 0)]
        events = walk(Arrangement.of(self._problem), first.via, [move.via + 1 for move in moves])
        if self._trail is None:
            return islice(events, 1)
        return events if self.ok else islice(events, 3 * len(moves) + 2)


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
        self.problem, self.answer_only = problem, answer_only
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
        def could_start(visit: Visit) -> bool:
            return self.answer_only or any(
                self.matcher.demand_points(self._readings([visit])[-1][0])
            )

        return read_path(decoded(data), could_start, columns, decimal)

    def _readings(self, visits: Sequence[Visit]) -> list[list[Box]]:
        """The boxes to try: the points as they are written, then as rounded ones."""
        box, given = self.matcher.box, self.tolerance
        written = [box(visit, [given or Fraction(0)] * 2, noisy=given is None) for visit in visits]
        if given is not None:
            return [written]
        radii = roundings([(visit.x, visit.y) for visit in visits])
        rounded = [box(*pair, noisy=True) for pair in zip(visits, radii, strict=True)]
        if len(visits) > 1 and not any(self.matcher.demand_points(rounded[0])):
            # The start may have been printed more coarsely than the rest.
            own = roundings([(visits[0].x, visits[0].y)])[0]
            rounded[0] = box(visits[0], list(map(max, own, radii[0])), noisy=True)
        return [written, rounded]

    def judge(self, visits: Sequence[Visit]) -> AuditReport:
        landscape, readings = self.matcher.landscape, self._readings(visits)
        last, steps = visits[-1], len(visits) - 1
        outcome, boxes = Outcome(None), readings[-1]
        if not self.answer_only:
            values = Digits.of([visit.F for visit in visits if visit.F])
            allowed = [values.rounding(visit.F) if visit.F else Fraction(0) for visit in visits]
            for boxes in readings:
                outcome = follow(self.matcher, visits, boxes, allowed, self.start)
                if not outcome.violation:
                    break
        if outcome.trail and not outcome.violation:
            optimum = outcome.trail.s
            answer = Answer(True, 0.0, landscape.value(optimum))
        else:
            vertices = landscape.optimal_set(optimum := self._optimum())
            answer = judge_answer(self.matcher, vertices, [boxes[-1] for boxes in readings])
        if self.answer_only:
            outcome = self._answer_outcome(answer, last, steps, optimum)
            if judge_answer(self.matcher, vertices, readings[0][-1:]).optimal:
                boxes = readings[0]
            boxes = boxes[-1:]
        violations = [outcome.violation, None if self.answer_only else _miscounted(visits)]
        extra = ["value"] * any(v.F for v in visits) + ["order"] * any(v.r for v in visits)
        return AuditReport(
            violations=tuple(sorted(filter(None, violations), key=lambda found: found.line)),
            rules=("answer", "digits") if self.answer_only else (*_PATH_RULES, *extra),
            steps=steps,
            answer=face_value(last),
            answer_optimal=answer.optimal,
            final_slopes=all_slopes(landscape, optimum) if answer.optimal else (),
            misstep=outcome.misstep,
            tolerance=self._widest(boxes),
            tolerance_from=self._basis(as_written=boxes[-1] is readings[0][-1]),
            excess=answer.excess,
            optimal_value=answer.best,
            problem=self.problem,
            trail=outcome.trail,
        )

    def _widest(self, boxes: list[Box]) -> float:
        if self.tolerance is not None:
            return float(self.tolerance)
        widest = max(max(box.radii) + box.noise for box in boxes)
        return float(f"{widest / self.matcher.landscape.length_unit:.3g}")

    def _basis(self, as_written: bool) -> str:
        if self.tolerance is not None:
            return "as given"
        return "the points match as written" if as_written else "from the digits given"

    def _optimum(self) -> Ranks:
        """The solver only proposes a point; the landscape's slopes prove it optimal."""
        end = deque(Run.of(self.problem, "best"), maxlen=1)[0]
        assert isinstance(end, OptimumFound)
        s, landscape = end.vertices[0].s, self.matcher.landscape
        if not (landscape.exists(s) and landscape.is_optimal(s)):
            raise RuntimeError("the verifier rejects the solver's optimum")
        return s

    def _answer_outcome(self, answer: Answer, last: Visit, r: int, optimum: Ranks) -> Outcome:
        if answer.optimal is not False:
            return Outcome(None, None if answer.optimal else too_few_digits(last, r))
        went, due = face_value(last), self.matcher.landscape.position(optimum)
        reason = f"{shown(went, 17)} is not in the optimal set: {worse_by(answer)}"
        return Outcome(
            None, Violation("answer", last.line, r, reason, went, due), Misstep(-1, went, due)
        )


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
