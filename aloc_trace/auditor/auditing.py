"""An audit from end to end: read the output, follow its points, and put its claims to the judge."""

import os
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import attrs

from aloc_trace.auditor.answer import audit_answer
from aloc_trace.auditor.boxes import Matcher
from aloc_trace.auditor.findings import Findings
from aloc_trace.auditor.matching import allowances_for, is_finite
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.auditor.report import AuditReport
from aloc_trace.auditor.terms import Terms
from aloc_trace.auditor.walk import audit_walk
from aloc_trace.claims.documents import read_values
from aloc_trace.claims.output import Listed, Output
from aloc_trace.claims.reading import read_text
from aloc_trace.errors import InputError, notify, quoted, reading
from aloc_trace.model.problem import Problem, checked_problem
from aloc_trace.model.rationals import Number, rational
from aloc_trace.readers.text import decoded, read_bytes
from aloc_trace.streams import FilePath, name_of
from aloc_trace.verifier.geometry.landscape import Landscape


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
) -> AuditReport:
    """Is `path` a legal run of the Iterative Algorithm on `problem`, with every number right?

    It is a file of a program's output, or its pairs (x, y), records or events. `tolerance` replaces
    the one that the digits give. `start` is the number of the demand point where the walk must
    begin. With `answer_only` just the last point is judged, and its F may exceed F* by the share
    `gap`. With `strict`, nothing may be left unread.

    >>> problem = Problem.from_points([(0, 0), (4, 0), (9, 0)])
    >>> print(audit(problem, [(0, 0), (9, 0)]).violations[0])
    r=1, line 2: moved along a_1 to (9, 0), past the adjacent point (4, 0); Step 5, (3.5)
    """
    auditor = Auditor(problem, tolerance, start, answer_only, gap=gap, strict=strict)
    if isinstance(path, str | os.PathLike):
        report = auditor.judge(auditor.read_file(path, columns))
    elif isinstance(path, Iterable):
        report = auditor.judge(read_values(path))
    else:
        raise InputError(f"expected a file or a list of points, not {quoted(path)}")
    for notice in report.notices():
        notify(notice)
    return report


class Auditor:
    """A `brief` one spares what only a reader of a passing report wants: the count of intersection
    points, the final slopes, and the trial of a tolerance that it suggests."""

    def __init__(
        self,
        problem: Problem,
        tolerance: Number | None,
        start: int | None,
        answer_only: bool,
        *,
        gap: Number | None = None,
        strict: bool = False,
        brief: bool = False,
    ) -> None:
        if gap is not None and not answer_only:
            raise InputError("--gap is about the answer alone, so it needs --answer-only")
        self.landscape = Landscape(checked_problem(problem))
        self._answer_only, self._strict, self._brief = answer_only, strict, brief
        self._audit = audit_answer if answer_only else audit_walk
        self._terms = Terms(
            Matcher(self.landscape),
            allowances_for(problem),
            checked_tolerance(tolerance),
            None if start is None else problem.index_of(start),
            checked_tolerance(gap, "gap"),
        )

    @classmethod
    def of(
        cls,
        problem: Problem,
        options: AuditOptions = AuditOptions(),  # noqa: B008
        *,
        start: int | None = None,
        brief: bool = False,
    ) -> "Auditor":
        terms = options.tolerance, start, options.answer_only
        auditor = cls(problem, *terms, gap=options.gap, strict=options.strict, brief=brief)
        auditor._columns = options.columns
        return auditor

    _columns: str | None = None

    def read_values(self, items: Iterable[Any]) -> Output:
        return read_values(items)

    def read_file(
        self, path: FilePath, columns: str | None = None, decimal: str | None = None
    ) -> Output:
        with reading(name_of(path)):
            return self.read(read_bytes(path), columns, decimal)

    def read(
        self,
        data: bytes,
        columns: str | None = None,
        decimal: str | None = None,
        *,
        handed: bool = False,
    ) -> Output:
        output = read_text(decoded(data), self._plausible, columns or self._columns, decimal)
        return attrs.evolve(output, handed=handed)

    def judge(self, output: Output) -> AuditReport:
        findings = self._findings(output, self._terms)
        if findings.needed and not self._brief:
            wider = attrs.evolve(self._terms, tolerance=rational(findings.suggested_tolerance))
            findings.settled_by_tolerance = not self._findings(output, wider).violations
        return findings.report(self._strict, self._brief)

    def _findings(self, output: Output, terms: Terms) -> Findings:
        """A closing line's point is the last one again, or else one more."""
        last = output.points[-1]
        further = [a for a in output.answers if not last or a.point != last.point]
        further = further or list(output.answers)  # in few digits, a step may not show
        if not further:
            return self._audit(output, terms)
        longer = attrs.evolve(
            output,
            points=[*output.points, further[0]],
            lines=[*output.lines, further[0].line],
            answers=further[1:],
            closes=True,
        )
        alike = last is not None and last.restates(further[0])
        if self._answer_only and not alike:
            return self._findings(longer, terms)
        findings = self._audit(output, terms)
        if not findings.rejects("stop", "answer"):
            return findings
        other = self._findings(longer, terms)
        return findings if alike and other.rejects() else other

    def _plausible(self, point: Listed, r: float | None, value: float | None) -> bool:
        matcher = self._terms.matcher
        if not is_finite(point):
            return False
        matching = self._terms.matchings([point], Output([point], [point.line])).passing[-1]
        box = matcher.box(point, matching.radii[0])
        if not self._answer_only:
            return any(matcher.demand_points(box.grown(matcher.length(matching.noise(0)))))
        if value is None:
            return r in (0, 1)
        return abs(value - matcher.value(box.centre)) <= 0.01 * abs(value)


def checked_tolerance(tolerance: Number | None, name: str = "tolerance") -> Fraction | None:
    try:
        value = None if tolerance is None else rational(tolerance)
    except InputError as error:
        raise InputError(f"the {name} {error.reason}") from None
    if value and value < 0:
        raise InputError(f"the {name} {quoted(tolerance)} is negative")
    return value
