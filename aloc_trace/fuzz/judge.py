"""One problem, put to one program: is there anything to report?"""

import os
import warnings
from types import TracebackType
from typing import NamedTuple

import attrs

from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.report import AuditReport
from aloc_trace.errors import InputError, Notice
from aloc_trace.fuzz.census import census
from aloc_trace.fuzz.programs import Command, Function, Reply, request
from aloc_trace.log.codec import decode, encode
from aloc_trace.model.problem import Problem
from aloc_trace.solution import Run
from aloc_trace.solver.start import start_index
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.verification import Verification


class Case(NamedTuple):
    """`start` is the number of a demand point."""

    problem: Problem
    start: int


@attrs.frozen(kw_only=True)
class Subject:
    """What is tested, and how strictly. With no command and no target it is this product."""

    command: str | None = None
    target: str | None = None
    answer_only: bool = False
    tolerance: str | None = None
    timeout: float = 5.0
    folder: str = attrs.field(factory=os.getcwd)


@attrs.frozen
class Finding:
    """`rule` is one of the verifier's, or crash, timeout or output."""

    case: Case
    rule: str
    message: str
    line: int | None = None
    output: bytes = b""
    errors: bytes = b""


class Trial(NamedTuple):
    finding: Finding | None
    reached: list[str]


UNDECIDED = "too few digits to tell"


class Judge:
    def __init__(self, subject: Subject) -> None:
        self._subject = subject
        # A worker on another machine may lack the folder that the campaign was started in.
        place = subject.timeout, subject.folder if os.path.isdir(subject.folder) else None
        self._program: Command | Function | None = None
        if subject.command is not None:
            self._program = Command(subject.command, *place)
        elif subject.target is not None:
            self._program = Function(subject.target, *place)

    def __enter__(self) -> "Judge":
        return self

    def __exit__(self, kind: object, error: object, traceback: TracebackType | None) -> None:
        if self._program:
            self._program.close()

    def trial(self, case: Case) -> Trial:
        if self._program:
            return self._of_reply(case, self._program.ask(request(*case)))
        try:
            return _of_ourselves(case)
        except (InputError, MemoryError):
            raise
        except Exception as error:
            return Trial(Finding(case, "crash", f"{type(error).__name__}: {error}"), [])

    def _of_reply(self, case: Case, reply: Reply) -> Trial:
        reached = census(Landscape(case.problem), list(Run.of(*case)))
        rule, message, line = reply.failure, reply.reason, None
        if not rule:
            try:
                report = audited(self._subject, case, reply.output)
            except InputError as error:
                rule, message, line = "output", f"the output is unreadable: {error}", error.line
            else:
                if report.verdict != "rejected":
                    return Trial(None, reached + [UNDECIDED] * (not report.ok))
                first = next(found for found in report.violations if found.rule != "digits")
                rule, message, line = first.rule, str(first), first.line
        return Trial(Finding(case, rule, message, line, reply.output, reply.errors), reached)


def audited(subject: Subject, case: Case, output: bytes) -> AuditReport:
    auditor = Auditor(case.problem, subject.tolerance, case.start, subject.answer_only)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Notice)
        return auditor.judge(auditor.read(output))


def _of_ourselves(case: Case) -> Trial:
    """The solver, through the log's bytes, against the verifier and the exhaustive graph."""
    run = Run.of(*case)
    events = list(run)
    log = list(map(encode, events))
    verification = Verification(case.problem, exhaustive=True)
    for number, line in enumerate(log, 1):
        verification.feed(number, decode(line))
    report = verification.report()
    if not (report.ok and verification.checker):
        first = report.violations[0]
        return Trial(Finding(case, first.rule, str(first), first.line, b"".join(log)), [])
    landscape = verification.checker.landscape
    best = landscape.demand_point(start_index(run.arrangement, "best"))
    for index in range(case.problem.n):
        if (s := landscape.demand_point(index)) != best and landscape.is_lower(s, than=best):
            reason = f"demand point {index + 1} has a lower F than the best start"
            return Trial(Finding(case, "start", reason), [])
    return Trial(None, census(landscape, events))
