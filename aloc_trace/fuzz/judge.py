"""Putting problems to a program: is there anything to report?"""

import os
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import chain, islice
from typing import NamedTuple

import attrs

from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.report import AuditReport
from aloc_trace.errors import InputError, Notice
from aloc_trace.fuzz.inputs.bounds import Case
from aloc_trace.fuzz.ourselves import check_ourselves, is_thorough
from aloc_trace.fuzz.programs.commands import Command, Program
from aloc_trace.fuzz.programs.persistent import Function, Persistent
from aloc_trace.fuzz.programs.processes import CalledOffError
from aloc_trace.fuzz.programs.protocol import Reply, request
from aloc_trace.fuzz.subject import Finding, Subject
from aloc_trace.verifier.geometry.landscape import Landscape

# In `Judge.cost`, a run that hangs counts for so many, and so many bytes of output count as a run.
_HANG, _BYTES = 125, 4_000
# Batches grow while the wait for one is shorter than this.
_QUICK_SECONDS = 0.1


class Trial(NamedTuple):
    """`unread` names what the program printed and the audit could not check."""

    case: Case
    finding: Finding | None
    landscape: Landscape | None
    unread: tuple[str, ...] = ()


class Judge:
    """Work that is `called_off` ends in a CalledOffError. `cost` counts the runs so far."""

    def __init__(self, subject: Subject, called_off: Callable[[], bool] = bool) -> None:
        self.subject, self.cost = subject, 0
        self._called_off = called_off
        self._batch = 1
        self._deadline: float | None = None
        self._program = _program_of(subject, self.called_off)

    def __enter__(self) -> "Judge":
        return self

    def __exit__(self, *_: object) -> None:
        self.restart()

    def restart(self) -> None:
        """The next problem goes to a new process."""
        if self._program:
            self._program.close()

    def called_off(self) -> bool:
        return is_past(self._deadline) or self._called_off()

    @contextmanager
    def until(self, deadline: float | None) -> Iterator[None]:
        """Work that is called off or passes the deadline just ends."""
        self._deadline = deadline
        try:
            yield
        except CalledOffError:
            self.restart()
        finally:
            self._deadline = None

    def trial(self, case: Case, thorough: bool = True) -> Trial:
        """`thorough` is for the test of ourselves."""
        if self.called_off():
            raise CalledOffError
        if self._program:
            self._program.send([request(*case)])
            return self._of_reply(case, self._program.receive()[0])
        self.cost += 1
        return Trial(case, *check_ourselves(case, thorough))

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
            judged = [self._of_reply(*pair) for pair in answered]
            began = time.monotonic()
            answered = list(zip(batch, self._program.receive(), strict=False))
            is_quick = time.monotonic() - began < _QUICK_SECONDS
            self._batch = min(2 * self._batch, self._program.most_at_once) if is_quick else 1
            cases = chain(batch[len(answered) :], cases)
            yield from judged
            if answered[-1][1].failure:  # the next might hang as well, and hold this back
                yield from (self._of_reply(*pair) for pair in answered)
                answered = []
            batch = [] if is_past(deadline) else list(islice(cases, self._batch))
        yield from (self._of_reply(*pair) for pair in answered)

    def _of_reply(self, case: Case, reply: Reply) -> Trial:
        self.cost += _HANG if reply.failure == "timeout" else 1 + len(reply.output) // _BYTES
        auditor = _auditor(self.subject, case, brief=True)
        finding = Finding(case, reply.failure, reply.reason, None, reply.output, reply.errors)
        if reply.failure:
            return Trial(case, finding, auditor.landscape)
        try:
            report = _audit(auditor, self.subject, reply.output, reply.handed)
        except InputError as error:
            message = f"the output is unreadable: {error}"
            finding = attrs.evolve(finding, rule="output", message=message, line=error.line)
            return Trial(case, finding, auditor.landscape)
        unread = tuple(
            item.text if item.named else item.reason or "numbers with no name"
            for item in report.unread
        )
        if report.ok:
            return Trial(case, None, auditor.landscape, unread)
        faults = [found for found in report.violations if found.rule not in ("digits", "unread")]
        first = (faults or report.violations)[0]
        finding = attrs.evolve(
            finding,
            rule=first.rule,
            message=str(first),
            line=first.line,
            r=first.r,
            handed=reply.handed,
            undecided=report.verdict == "undecided",
        )
        return Trial(case, finding, auditor.landscape, unread)


def is_past(deadline: float | None) -> bool:
    """A deadline is in seconds since the epoch."""
    return deadline is not None and time.time() > deadline


def audited(subject: Subject, finding: Finding) -> AuditReport:
    return _audit(
        _auditor(subject, finding.case, brief=False), subject, finding.output, finding.handed
    )


def _auditor(subject: Subject, case: Case, brief: bool) -> Auditor:
    terms = subject.tolerance, case.start, subject.answer_only
    return Auditor(case.problem, *terms, gap=subject.gap, strict=subject.strict, brief=brief)


def _audit(auditor: Auditor, subject: Subject, output: bytes, handed: bool) -> AuditReport:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Notice)
        return auditor.judge(attrs.evolve(auditor.read(output, subject.columns), handed=handed))


def _program_of(subject: Subject, called_off: Callable[[], bool]) -> Program | None:
    # A worker on another machine may lack the folder that the campaign was started in.
    folder = subject.folder if os.path.isdir(subject.folder) else None
    if subject.target is not None:
        return Function(subject.target, subject.timeout, folder, called_off)
    if subject.command is not None:
        kind = Persistent if subject.persistent else Command
        return kind(subject.command, subject.timeout, folder, called_off)
    return None
