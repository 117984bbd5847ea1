"""An audit from end to end: read the output, follow its points, and put its claims to the judge."""

import os
from collections.abc import Iterable, Mapping
from typing import Any

import attrs

from aloc_trace.auditor.answer import audit_answer
from aloc_trace.auditor.beside import check_other_points, check_statement
from aloc_trace.auditor.matching import Criteria, Matchings
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.auditor.report import AuditReport, Findings
from aloc_trace.auditor.walk import audit_walk
from aloc_trace.claims.output import Output
from aloc_trace.claims.reading import Printout, Reader
from aloc_trace.errors import InputError, notify, quoted, reading
from aloc_trace.log.events import METHODS, MethodName, refuse_spent
from aloc_trace.model.problem import Problem, checked_problem
from aloc_trace.model.rationals import Number
from aloc_trace.readers.text import decoded, read_bytes
from aloc_trace.streams import FilePath, name_of
from aloc_trace.verifier.geometry import Landscape


def audit(
    problem: Problem,
    path: FilePath | Iterable[Any],
    *,
    tolerance: Number | None = None,
    start: int | None = None,
    answer_only: bool = False,
    columns: str | None = None,
    gap: Number | None = None,
    strict: bool = False,
    method: MethodName = "paper",
    names: str | Mapping[str, str] | None = None,
    lines: str | Iterable[str] = (),
) -> AuditReport:
    """Is `path` a legal run of `method` on `problem`, with every number right?

    It is a file of a program's output, or its pairs (x, y), records or events. `names` says what
    its names mean, as {"koszt": "F", "id": "_"} does, and `columns` or `lines` state its layout.
    `tolerance` replaces the one that the digits give. `start` is the number of the demand point
    where the walk must begin. With `answer_only` just the last point is judged, and its F may
    exceed F* by the share `gap`. With `strict`, nothing may be left unread.

    >>> problem = Problem.from_points([(0, 0), (4, 0), (9, 0)])
    >>> print(audit(problem, [(0, 0), (9, 0)]).violations[0])
    r=1, line 2: moved along a_1 to (9, 0), past the adjacent point (4, 0); Step 5, (3.5)
    """
    options = AuditOptions(
        method=method,
        answer_only=answer_only,
        gap=gap,
        tolerance=tolerance,
        strict=strict,
        names=names,
        columns=columns,
        lines=lines,
    )
    auditor = Auditor.of(problem, options, start=start)
    if isinstance(path, str | os.PathLike):
        report = auditor.judge_file(path)
    elif isinstance(path, Iterable):
        report = auditor.judge(auditor.read_values(path))
    else:
        raise InputError(f"expected a file or a list of points, not {quoted(path)}")
    for notice in report.notices():
        notify(notice)
    return report


@attrs.frozen
class Auditor:
    """Judges any number of outputs on one problem.

    A `brief` one spares what only a reader of the report wants: the count of intersection points,
    the final slopes, and the trial of another tolerance or method.
    """

    criteria: Criteria
    reader: Reader
    brief: bool

    @classmethod
    def of(
        cls,
        problem: Problem,
        options: AuditOptions | None = None,
        *,
        start: int | None = None,
        brief: bool = False,
        decimal: str | None = None,
    ) -> "Auditor":
        options = options or AuditOptions()
        criteria = Criteria.of(checked_problem(problem), options, start)
        m = problem.orientations.m
        reader = Reader.of(options.names, options.columns, options.lines, decimal, m)
        return cls(criteria, reader, brief)

    @property
    def landscape(self) -> Landscape:
        return self.criteria.landscape

    def read(self, data: bytes, handed: bool = False) -> Printout:
        """It is `handed` if it was written from Python's numbers, and so has lost no digits."""
        return self.reader.read(decoded(data), handed)

    def read_file(self, path: FilePath) -> Printout:
        with reading(name_of(path)):
            return self.read(read_bytes(path))

    def read_values(self, items: Iterable[Any]) -> Printout:
        refuse_spent(items)
        return self.reader.read_values(items)

    def judge_file(self, path: FilePath) -> AuditReport:
        with reading(name_of(path)):
            return self.judge(self.read_file(path))

    def judge(self, printout: Printout) -> AuditReport:
        """By the likeliest way to take the output, unless another one stands better."""
        output = printout.likeliest
        findings = _findings(output, self.criteria)
        if findings.violations:
            for other in printout.others():
                if (rival := _findings(other, self.criteria)).standing > findings.standing:
                    output, findings = other, rival
                if not findings.violations:
                    break
        if findings.misstep and findings.walk:
            printout.check_whole(*findings.output.lines[findings.misstep.r :][:2])
        if findings.needed and not self.brief:
            wider = self._with(tolerance=findings.suggested_tolerance)
            findings.settled_by_tolerance = not _findings(output, wider).violations
        report = findings.report(printout.line, self.brief)
        if findings.misstep and findings.walk and not self.brief:
            report = attrs.evolve(report, other_method=self._other_method(output))
        if (options := self.criteria.options).names and printout.text:
            report = attrs.evolve(report, absent_names=options.names_absent_from(printout.text))
        return report

    def _other_method(self, output: Output) -> MethodName | None:
        """The narrowest method under which a rejected walk passes. `descent` allows all of them."""

        def passes(method: MethodName) -> bool:
            is_new = method != self.criteria.options.method
            return is_new and not _findings(output, self._with(method=method)).violations

        if not passes("descent"):
            return None
        return next((method for method in METHODS[:-1] if passes(method)), "descent")

    def _with(self, **changes: Any) -> Criteria:
        return attrs.evolve(self.criteria, options=attrs.evolve(self.criteria.options, **changes))


def _findings(output: Output, criteria: Criteria) -> Findings:
    findings = _with_closing_points(output, criteria)
    check_statement(findings)
    check_other_points(findings)
    return findings


def _with_closing_points(output: Output, criteria: Criteria, spare: int = 20) -> Findings:
    """A closing line's point is the last one again, or else one more, of at most `spare`."""
    answer_only, last = criteria.options.answer_only, output.points[-1]
    judged = audit_answer if answer_only else audit_walk
    further = [a for a in output.answers if not last or a.point != last.point]
    further = further or list(output.answers)  # in few digits, a step may not show
    if not (further and spare):
        return judged(Matchings(output, criteria))
    longer = attrs.evolve(
        output,
        points=[*output.points, further[0]],
        lines=[*output.lines, further[0].line],
        answers=further[1:],
        closes=True,
    )
    alike = last is not None and last.restates(further[0])
    if answer_only and not alike:
        return _with_closing_points(longer, criteria, spare - 1)
    findings = judged(Matchings(output, criteria))
    if not findings.rejects("stop", "answer"):
        return findings
    other = _with_closing_points(longer, criteria, spare - 1)
    return findings if alike and other.rejects() else other
