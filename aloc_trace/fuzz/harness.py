"""Putting problems to a program and auditing what it prints: is there anything to report?"""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import NamedTuple

import attrs

from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.auditor.report import AuditReport
from aloc_trace.errors import InputError, Notice
from aloc_trace.fuzz.features import Case
from aloc_trace.fuzz.ourselves import check_ourselves, is_thorough
from aloc_trace.fuzz.programs import (
    CalledOffError,
    Command,
    Failure,
    Function,
    Persistent,
    Program,
    Reply,
    request,
)
from aloc_trace.model.problem import Point
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.report import DOUBTS

TIMEOUT = 5.0
# In `Harness.cost`, a run that hangs counts for so many, and so many bytes count as a run.
_HANG, _BYTES = 125, 4_000
# Batches grow while the wait for one is shorter than this.
_QUICK_SECONDS = 0.1
# Of output that was cut at the limit, so many lines are judged.
_LINES_JUDGED = 2_000


@attrs.frozen(kw_only=True)
class Subject:
    """A program, which runs in `folder`, and how its output is judged. With no command and no
    target it is this product."""

    command: str | None = None
    target: str | None = None
    persistent: bool = False
    timeout: float = TIMEOUT
    options: AuditOptions = attrs.field(factory=AuditOptions)
    folder: str = attrs.field(factory=os.getcwd)

    @property
    def is_foreign(self) -> bool:
        return self.command is not None or self.target is not None

    def flags(self) -> list[str]:
        """The words of a command line that names it."""
        words = []
        if self.command is not None:
            words += ["--command", self.command]
        if self.target is not None:
            words += ["--target", self.target]
        if self.persistent:
            words.append("--persistent")
        words += self.options.flags()
        if self.timeout != TIMEOUT:
            words += ["--timeout", f"{self.timeout:f}".rstrip("0").rstrip(".")]
        return words


@attrs.frozen
class Finding:
    """A case on which the program did not pass, with a failure for each rule that it broke.

    An `undecided` one is no fault, but output that could not be judged. One that `repeats` was not
    seen to pass when it was run again by itself. `went` is the point at fault, if one is, and
    `tolerance` is how much printing may have moved it.
    """

    case: Case
    failures: tuple[Failure, ...]
    reply: Reply = attrs.field(factory=Reply)
    undecided: bool = False
    repeats: bool = True
    went: Point | None = None
    tolerance: float = 0.0

    @property
    def rule(self) -> str:
        """The first that is broken."""
        return self.failures[0].rule

    @property
    def is_misnamed(self) -> bool:
        return any(failure.rule == "names" for failure in self.failures)

    def with_no_likely_cause(self) -> "Finding":
        """The audit guesses at slips of logic, which a survey's experiments may rule out."""
        failures = tuple(
            Failure.of(attrs.evolve(each.violation, cause=None)) if each.violation else each
            for each in self.failures
        )
        return attrs.evolve(self, failures=failures)

    @property
    def symptom(self) -> str:
        """That rule, and for a crash what kind of crash."""
        kind = self.failures[0].kind
        return f"{self.rule}: {kind}" if kind else self.rule


class Trial(NamedTuple):
    """There is no `landscape` where this product itself failed. `unread` names what the program
    printed and the audit could not check."""

    case: Case
    finding: Finding | None
    landscape: Landscape | None
    unread: tuple[str, ...] = ()

    @property
    def verdict(self) -> str:
        if not self.finding:
            return "verified"
        return "undecided" if self.finding.undecided else "rejected"


def is_past(deadline: float | None) -> bool:
    """A deadline is in seconds since the epoch."""
    return deadline is not None and time.time() > deadline


class Harness:
    """Runs one subject. Work that `is_unwanted` ends in a CalledOffError.

    `cost` counts the runs so far, which gives budgets that do not depend on the machine.
    """

    def __init__(self, subject: Subject, is_unwanted: Callable[[], bool] = lambda: False) -> None:
        self.subject, self.cost = subject, 0
        self._is_unwanted = is_unwanted
        self._batch = 1
        self._deadline: float | None = None
        self._program = _program_of(subject, self.called_off)

    def __enter__(self) -> "Harness":
        return self

    def __exit__(self, *_: object) -> None:
        self.restart()

    def restart(self) -> None:
        """The next problem goes to a new process."""
        if self._program:
            self._program.close()

    def called_off(self) -> bool:
        return is_past(self._deadline) or self._is_unwanted()

    @contextmanager
    def until(self, deadline: float | None) -> Iterator[None]:
        """Work that passes the deadline just ends."""
        self._deadline = deadline
        try:
            yield
        except CalledOffError:
            self.restart()
            if not is_past(deadline):
                raise
        finally:
            self._deadline = None

    def trial(self, case: Case, thorough: bool = True) -> Trial:
        """`thorough` is for the test of ourselves."""
        if self.called_off():
            raise CalledOffError
        if self._program:
            self._program.send([request(*case)])
            return self._judged(case, self._program.receive()[0])
        self.cost += 1
        failures, log, landscape = check_ourselves(case, self.subject.options.method, thorough)
        return Trial(case, Finding(case, failures, Reply(log)) if failures else None, landscape)

    def trials(self, cases: Iterator[Case], first: int, deadline: float | None) -> Iterator[Trial]:
        """Of a campaign's examples from number `first`. No other begins past the deadline.

        The program works on one batch while the one before is judged, and is idle at every yield.
        """
        if not self._program:
            for number, case in enumerate(cases, first):
                if number > first and is_past(deadline):
                    return
                yield self.trial(case, is_thorough(number))
            return
        answered: list[tuple[Case, Reply]] = []
        batch = [next(cases)]
        while batch:
            self._program.send([request(*case) for case in batch])
            judged = [self._judged(*pair) for pair in answered]
            began = time.monotonic()
            replies = self._program.receive()
            is_quick = time.monotonic() - began < _QUICK_SECONDS
            self._batch = min(2 * self._batch, self._program.most_at_once) if is_quick else 1
            answered = list(zip(batch, replies, strict=False))
            cases = chain(batch[len(replies) :], cases)
            yield from judged
            if replies[-1].failure:  # the next might hang as well, and hold this back
                yield from (self._judged(*pair) for pair in answered)
                answered = []
            batch = [] if is_past(deadline) else list(islice(cases, self._batch))
        yield from (self._judged(*pair) for pair in answered)

    def _judged(self, case: Case, reply: Reply) -> Trial:
        hung = reply.failure and reply.failure.rule == "timeout"
        self.cost += _HANG if hung else 1 + len(reply.output) // _BYTES
        auditor = Auditor.of(case.problem, self.subject.options, start=case.start, brief=True)
        if reply.failure:
            failures = (*_before_the_cut(auditor, reply), reply.failure)
            return Trial(case, Finding(case, failures, reply), auditor.landscape)
        try:
            report = _audit(auditor, reply)
        except InputError as error:
            failure = Failure("output", f"the output is unreadable: {error}", error.line)
            return Trial(case, Finding(case, (failure,), reply), auditor.landscape)
        finding = None if report.ok else _finding(case, reply, report)
        unread = tuple(
            item.text if item.named else item.reason or "numbers with no name"
            for item in report.unread
        )
        return Trial(case, finding, auditor.landscape, unread)


def audited(subject: Subject, finding: Finding) -> AuditReport | None:
    """The audit of a finding's output, if that is what it failed."""
    if not subject.is_foreign or finding.reply.failure or finding.rule == "output":
        return None
    problem, start = finding.case
    return _audit(Auditor.of(problem, subject.options, start=start), finding.reply)


def _audit(auditor: Auditor, reply: Reply) -> AuditReport:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Notice)
        return auditor.judge(auditor.read(reply.output, handed=reply.handed))


def _finding(case: Case, reply: Reply, report: AuditReport) -> Finding:
    return Finding(
        case,
        _failures(report),
        reply,
        undecided=report.verdict == "undecided",
        went=report.misstep.went if report.misstep else report.answer,
        tolerance=0.0 if reply.handed else report.tolerance,
    )


def _failures(report: AuditReport) -> tuple[Failure, ...]:
    """Beside a fault, a doubt is moot."""
    faults = [found for found in report.violations if found.rule not in (*DOUBTS, "unread")]
    return tuple(map(Failure.of, faults or report.violations))


def _before_the_cut(auditor: Auditor, reply: Reply) -> list[Failure]:
    """A generator that goes round in a circle never ends, and its first moves show why."""
    if not reply.cut:
        return []
    lines = reply.output.splitlines(keepends=True)[:_LINES_JUDGED]
    try:
        report = _audit(auditor, reply._replace(output=b"".join(lines)))
    except InputError:
        return []
    faults = _failures(report) if report.verdict == "rejected" else ()
    # What is said of the last iteration may be only that the rest is missing.
    return [fault for fault in faults if fault.r is not None and fault.r < report.steps - 1]


def _program_of(subject: Subject, called_off: Callable[[], bool]) -> Program | None:
    # A worker on another machine may lack the folder that the campaign was started in.
    folder = subject.folder if os.path.isdir(subject.folder) else None
    if subject.target is not None:
        answer_only = subject.options.answer_only
        return Function(
            subject.target, subject.timeout, folder, called_off, answer_only=answer_only
        )
    if subject.command is not None:
        kind = Persistent if subject.persistent else Command
        return kind(subject.command, subject.timeout, folder, called_off)
    return None
