"""Feeds a log to the checker, by lines or by batches, in constant memory, and makes the report."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from aloc_trace.log.codec import Decoded, Entry, Malformed, Torn
from aloc_trace.log.events import (
    SUCCESSORS,
    Event,
    OptimumFound,
    PointReached,
    ProblemStated,
    Slope,
    misplaced,
)
from aloc_trace.log.files import Batch, batches
from aloc_trace.model.problem import Point, Problem, checked_problem
from aloc_trace.verifier.checker import Checker
from aloc_trace.verifier.expected import other_problem, other_start
from aloc_trace.verifier.geometry.intersections import count_intersections
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.moves import all_slopes, judge_length
from aloc_trace.verifier.report import Fault, Misstep, Report, Violation
from aloc_trace.verifier.rules import LOG_RULES

if TYPE_CHECKING:
    from aloc_trace.verifier.batches.runs import Filter, Run
    from aloc_trace.verifier.exhaustive import SecondOpinion

# Fewer lines than this are quicker to judge singly.
FEWEST_FILTERED = 36


def verify(
    events: Iterable[Entry],
    *,
    problem: Problem | None = None,
    start: int | None = None,
    exhaustive: bool = False,
) -> Report:
    """Check every number of a log. `events` come from `trace` or `read_log`, or are JSON objects.

    With `problem`, the log must be about that problem, and with `start` begin at that demand point.
    With `exhaustive`, which is for small problems, it is also held against the graph of all
    intersection points.
    """
    verification = Verification(problem, exhaustive, start)
    for batch in batches(events):
        verification.feed_batch(batch)
    return verification.report()


class Verification:
    def __init__(
        self, problem: Problem | None = None, exhaustive: bool = False, start: int | None = None
    ) -> None:
        self._problem = None if problem is None else checked_problem(problem)
        self._exhaustive, self._start = exhaustive, start
        self.checker: Checker | None = None
        self._second: SecondOpinion | None = None
        self._filter: Filter | None = None
        self._violations: dict[str, Violation] = {}
        self._refuted = False  # by a fault that is not the checker's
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
                self._reach(event)

    def feed_batch(self, batch: Batch) -> None:
        """The same as to feed each line, but runs of steps that surely hold are passed at once."""
        done = 0
        if batch.numbers and self.checker is None:
            self._feed_lines(batch, 0, 1)
            done = 1
        batch, runs = self._runs(batch, done)
        for run in runs:
            first, last = run.lines()
            self._feed_lines(batch, done, first + 1)
            done = first + 1
            # The filter takes a run's first point on trust.
            if not self._derailed and self.checker and self.checker.here:
                self.checker.pass_over(run)
                end = batch.event(last)
                assert isinstance(end, PointReached)
                self._line, self._previous, done = batch.numbers[last], end, last + 1
                self._reach(end)
        self._feed_lines(batch, done, len(batch.numbers))

    def _feed_lines(self, batch: Batch, start: int, stop: int) -> None:
        for at in range(start, stop):
            self.feed(batch.numbers[at], batch.event(at))

    def _runs(self, batch: Batch, done: int) -> tuple[Batch, Iterable["Run"]]:
        few = len(batch.numbers) < FEWEST_FILTERED
        if few or self._exhaustive or self._derailed or not (self.checker and self._previous):
            return batch, ()
        if self._filter is None:
            from aloc_trace.verifier.batches.runs import Filter

            self._filter = Filter(self.checker.landscape, self.checker.allowances)
        # Each iteration has three lines, and its point follows a seq that 3 divides.
        return self._filter.runs(batch, done + -int(self._previous.seq) % 3)

    def _reach(self, event: PointReached) -> None:
        self._last = event
        if self.sound:
            self._good = event
        elif self._went is None:
            self._went = event.x

    def _derail(self, fault: Fault) -> None:
        if not self._derailed:
            self._refute([fault], self._last.r if self._last else None)
        self._derailed = True

    def _note(self, faults: list[Fault], r: int | None) -> None:
        for fault in faults:
            if fault.rule not in self._violations:
                self._violations[fault.rule] = fault.at(self._line, r)
        faults.clear()

    def _refute(self, faults: list[Fault], r: int | None) -> None:
        """These faults have no excuse in rounding."""
        self._refuted |= bool(faults)
        self._note(faults, r)

    def _check(self, event: Event) -> None:
        if fault := misplaced(self._previous, event):
            self._derail(Fault("order", "{} is {}, but should be {}".format(*fault), *fault[1:]))
            return
        self._previous = event
        if isinstance(event, ProblemStated):
            self._open(event)
        elif checker := self.checker:
            getattr(checker, event.event)(event)
            if checker.faults:
                self._note(checker.faults, event.r)
            if self._second and isinstance(event, PointReached | OptimumFound):
                self._refute(list(self._second.faults(event)), event.r)

    def _open(self, header: ProblemStated) -> None:
        if self._problem and (fault := other_problem(header.problem, self._problem)):
            self._refute([fault], None)
        self.checker = Checker(header)
        self._note(self.checker.faults, None)
        if self._start is not None and "problem" not in self._violations:
            self._refute(other_start(header, self._start, self.checker), None)
        if self._exhaustive:
            from aloc_trace.verifier.exhaustive import SecondOpinion

            self._second = SecondOpinion(self.checker.landscape)

    def report(self) -> Report:
        """To be called once, after the last line."""
        checker, last = self.checker, self._last
        steps = last.r if last else 0
        points = None
        if checker and not self._derailed:
            points = count_intersections(checker.landscape, steps)
            if fault := judge_length(steps, points):
                self._refute([fault], steps)
        if due := SUCCESSORS[self._previous.event if self._previous else None]:
            self._line += 1
            reason = f"the log is unfinished: it ends where {' or '.join(due)} is due"
            self._derail(Fault("finished", reason))
        rules = list(LOG_RULES)
        if self._problem is not None:
            rules.append("problem")
        if self._exhaustive:
            rules += "graph-path", "graph-optimum"
        rounded = checker is not None and not self._refuted and checker.excuses.explain_all()
        optimal = None
        slopes: tuple[Slope, ...] = ()
        ours = "problem" not in self._violations
        if (
            checker
            and last
            and ours
            and (self.sound or rounded or checker.stands_for(last.x, last.s))
        ):
            optimal = checker.landscape.is_optimal(last.s)
            slopes = all_slopes(checker.landscape, last.s)
        return Report(
            violations=tuple(self._violations.values()),
            rules=tuple(rules),
            steps=steps,
            answer=last.x if last else None,
            answer_optimal=optimal,
            final_slopes=slopes,
            intersections=points,
            misstep=None if rounded else self._misstep(),
            confirmed=checker.tally.by_heading() if checker else {},
            rounded=rounded,
            problem=checker.landscape.problem if checker else None,
            last_sound=self._good,
        )

    def _misstep(self) -> Misstep | None:
        if not (self._violations and self.checker):
            return None
        if self._good is None:
            return Misstep(-1, self._went, None)
        landscape, s = self.checker.landscape, self._good.s
        survey = landscape.survey(s, landscape.feasible(s))
        if survey.sign >= 0:
            return Misstep(self._good.r, self._went, None)
        moves = [landscape.neighbour(s, k) for k in survey.steepest]
        # Where only a number is wrong, the move itself may be a legal one.
        if self._went and any(self.checker.stands_for(self._went, move) for move in moves):
            return Misstep(self._good.r, self._went, self._went)
        return Misstep(self._good.r, self._went, landscape.position(moves[0]))
