"""Feeds a log to the checker line by line, in constant memory, and makes the report."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from aloc_trace.log.codec import Decoded, Entry, Malformed, Torn, numbered
from aloc_trace.log.events import (
    SUCCESSORS,
    Event,
    OptimumFound,
    PointReached,
    ProblemStated,
    Slope,
    misplaced,
)
from aloc_trace.model.problem import Point, Problem, checked_problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.verifier.checker import Checker
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.moves import Fault, all_slopes
from aloc_trace.verifier.report import Misstep, Report, Violation
from aloc_trace.verifier.rules import LOG_RULES

if TYPE_CHECKING:
    from aloc_trace.verifier.exhaustive import SecondOpinion


def verify(
    events: Iterable[Entry], *, problem: Problem | None = None, exhaustive: bool = False
) -> Report:
    """Check every number of a log. `events` come from `trace` or `read_log`, or are JSON objects.

    With `problem`, the log must be about that problem. With `exhaustive`, which is for small
    problems, it is also held against the graph of all intersection points.
    """
    verification = Verification(problem, exhaustive)
    for line, event in numbered(events):
        verification.feed(line, event)
    return verification.report()


class Verification:
    def __init__(self, problem: Problem | None = None, exhaustive: bool = False) -> None:
        self._problem = None if problem is None else checked_problem(problem)
        self._exhaustive = exhaustive
        self.checker: Checker | None = None
        self._second: SecondOpinion | None = None
        self._violations: dict[str, Violation] = {}
        self._line = 0
        self._previous: Event | None = None
        self._derailed = False  # once the order is broken, events cannot be matched to a point
        self._last: PointReached | None = None
        self._good: PointReached | None = None  # the last point before the first violation
        self._went: Point | None = None  # the first point after that

    @property
    def sound(self) -> bool:
        """Whether every line so far holds."""
        return not self._violations

    @property
    def landscape(self) -> Landscape | None:
        return self.checker.landscape if self.checker else None

    @property
    def start(self) -> int:
        return self.checker.start if self.checker else 0

    def feed(self, line: int, event: Decoded) -> None:
        self._line = line
        if isinstance(event, Torn):
            self._derail(Fault("finished", "the log is unfinished: its last line breaks off"))
        elif isinstance(event, Malformed):
            self._derail(Fault("shape", event.reason))
        else:
            if not self._derailed:
                self._check(event)
            if isinstance(event, PointReached):
                self._last = event
                if self.sound:
                    self._good = event
                elif self._went is None:
                    self._went = event.x

    def _derail(self, fault: Fault) -> None:
        if not self._derailed:
            self._note([fault], self._last.r if self._last else None)
        self._derailed = True

    def _note(self, faults: list[Fault], r: int | None) -> None:
        for rule, reason, claimed, true in faults:
            self._violations.setdefault(rule, Violation(rule, self._line, r, reason, claimed, true))
        faults.clear()

    def _check(self, event: Event) -> None:
        if fault := misplaced(self._previous, event):
            self._derail(Fault("order", "{} is {}, but should be {}".format(*fault), *fault[1:]))
            return
        self._previous = event
        if isinstance(event, ProblemStated):
            self._open(event)
        elif checker := self.checker:
            getattr(checker, event.event)(event)
            if self._second and isinstance(event, PointReached | OptimumFound):
                checker.faults += self._second.faults(event)
            if checker.faults:
                self._note(checker.faults, event.r)

    def _open(self, header: ProblemStated) -> None:
        if self._problem and (fault := _other_problem(header.problem, self._problem)):
            self._note([fault], None)
        self.checker = Checker(header)
        self._note(self.checker.faults, None)
        if self._exhaustive:
            from aloc_trace.verifier.exhaustive import SecondOpinion

            self._second = SecondOpinion(self.checker.landscape)

    def report(self) -> Report:
        """To be called once, after the last line."""
        checker, last = self.checker, self._last
        steps = last.r if last else 0
        points = None
        if checker and not self._derailed:
            points = checker.step_bound(steps)
            self._note(checker.faults, steps)
        if due := SUCCESSORS[self._previous.event if self._previous else None]:
            self._line += 1
            reason = f"the log is unfinished: it ends where {' or '.join(due)} is due"
            self._derail(Fault("finished", reason))
        rules = (
            *LOG_RULES,
            *["problem"] * (self._problem is not None),
            *["graph-path", "graph-optimum"] * self._exhaustive,
        )
        optimal = None
        slopes: tuple[Slope, ...] = ()
        if checker and last and checker.names_a_point(last) and "problem" not in self._violations:
            optimal = checker.landscape.is_optimal(last.s)
            slopes = all_slopes(checker.landscape, last.s)
        return Report(
            violations=tuple(self._violations.values()),
            rules=rules,
            steps=steps,
            answer=last.x if last else None,
            answer_optimal=optimal,
            final_slopes=slopes,
            intersections=points,
            misstep=self._misstep(),
        )

    def _misstep(self) -> Misstep | None:
        if not (self._violations and self.checker):
            return None
        if self._good is None:
            return Misstep(-1, self._went, None)
        landscape, s = self.checker.landscape, self._good.s
        survey = landscape.survey(s, landscape.feasible(s))
        moves = [landscape.position(landscape.neighbour(s, k)) for k in survey.steepest]
        if survey.sign >= 0:
            return Misstep(self._good.r, self._went, None)
        # Where only a number is wrong, the move itself may be a legal one.
        legal = self._went and any(self.checker.within(self._went, move) for move in moves)
        return Misstep(self._good.r, self._went, self._went if legal else moves[0])


def _other_problem(stated: Problem, wanted: Problem) -> Fault | None:
    """Names and labels do not count; everything that F and the numbers i depend on does."""
    pairs: list[tuple[str, object, object]] = [
        ("the set of orientations", stated.orientations, wanted.orientations),
        ("the number of demand points", stated.n, wanted.n),
        ("the list of points left out", list(stated.left_out), list(wanted.left_out)),
    ]
    for what in ("x", "y", "w"):
        ours, theirs = getattr(stated, what), getattr(wanted, what)
        if ours != theirs and stated.n == wanted.n:
            at = next(index for index in range(stated.n) if ours[index] != theirs[index])
            name = f"{'the weight' if what == 'w' else what} of point {stated.number_of(at)}"
            pairs.append((name, rational_text(ours[at]), rational_text(theirs[at])))
    for what, claimed, true in pairs:
        if claimed != true:
            reason = f"{what} is {claimed} in the log, but {true} in the problem"
            return Fault("problem", reason, str(claimed), str(true))
    return None
