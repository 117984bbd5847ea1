"""Records as a notebook shows them: a problem as a picture, a state or a report as tables."""

from collections.abc import Iterable, Iterator, Sequence

from aloc_trace.figures.drawing.layout import layout
from aloc_trace.figures.drawing.svg import svg
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.views.tables import NO_MATHS, Cell, Table, html, paragraph
from aloc_trace.figures.walks import (
    Audited,
    CheckedWalk,
    for_print,
    rules_checked,
    verdict,
    with_remarks,
)
from aloc_trace.log.codec import Entry
from aloc_trace.log.events import Slope
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import number, ranks
from aloc_trace.verifier.report import Report

_WIDTH_MM = 130
# Merely naming a record should not set off seconds of sorting.
_MOST_LINES = 2_000_000
_MOST_ROWS = 24


def picture(events: Iterable[Entry]) -> str:
    """The plane of a run, as SVG."""
    return _plane(CheckedWalk.of(events))


def as_svg(record: object) -> str | None:
    if isinstance(record, Problem) and _is_small(record):
        return _plane(CheckedWalk.of(record))
    return None


def as_html(record: object) -> str | None:
    if isinstance(record, IterationState):
        return "\n".join(_state(record))
    if isinstance(record, Report):
        return "\n".join(_report(record))
    if isinstance(record, Problem) and not _is_small(record):
        facts = [record.name, f"{record.n:,}", str(record.orientations)]
        return _table(["problem", "demand points", "orientations"], "lrl", [facts])
    return None


def _is_small(problem: Problem) -> bool:
    return problem.n * problem.orientations.m <= _MOST_LINES


def _plane(walk: CheckedWalk, hide: str = "") -> str:
    diagram = plane([walk], Options(width=_WIDTH_MM, hide=hide))
    return svg(layout(with_remarks(diagram, [walk])))


def _table(header: Sequence[str], align: str, rows: Sequence[Sequence[str]]) -> str:
    cells = [list(map(Cell, row)) for row in rows[:_MOST_ROWS]]
    remarks = [f"And {len(rows) - _MOST_ROWS:,} more."] if len(rows) > _MOST_ROWS else []
    return html(Table(list(map(Cell, header)), align, cells, remarks)) if rows else ""


def _number(value: float) -> str:
    """To four places; to four digits if it is small."""
    return f"{value:.4g}" if 0 < abs(value) < 0.1 else number(value)


def _point(point: Point) -> str:
    return f"({_number(point[0])}, {_number(point[1])})"


def _slopes(slopes: Sequence[Slope], chosen: int | None = None) -> str:
    if len(slopes) > _MOST_ROWS:
        slopes = sorted(slopes, key=lambda slope: slope.slope)
    rows = [[str(s.k), _number(s.slope), "chosen" if s.k == chosen else ""] for s in slopes]
    return _table(["k", "slope", ""], "rrl", rows)


def _state(state: IterationState) -> Iterator[str]:
    u = "" if state.u is None else _number(state.u)
    row = [str(state.r), _point(state.x), ranks(state.s), _number(state.F), u, str(state.k or "")]
    yield _table(["r", "x", "s", "F", "u", "k"], "rllrrr", [row])
    yield _slopes(state.slopes, state.k)
    nearest_first = sorted(state.candidates, key=lambda candidate: candidate.distance)
    rows = [[str(c.j), _point(c.z), _number(c.distance)] for c in nearest_first]
    yield _table(["j", "candidate z", "distance"], "rlr", rows)
    if end := state.optimum:
        vertices = ", ".join(_point(vertex.x) for vertex in end.vertices)
        yield paragraph(f"The optimal set is the {end.kind} {vertices}; F* = {_number(end.value)}.")


def _report(report: Report) -> Iterator[str]:
    method = "" if report.method in (None, "paper") else f" Method: {report.method}."
    yield f"<p><strong>{verdict(report).capitalize()}</strong>: {rules_checked(report)}{method}</p>"
    faults = [
        [v.rule, "" if v.r is None else str(v.r), str(v.line), for_print(v.reason), v.reference]
        for v in report.violations
    ]
    yield _table(["rule", "r", "line", "what is wrong", "in the paper"], "lrrll", faults)
    step = report.misstep if report.verdict == "rejected" else None
    if step and step.r >= 0 and step.went and step.went != step.due:
        right = f"to {_point(step.due)}" if step.due else "stop"
        moves = [str(step.r), f"to {_point(step.went)}", right]
        yield _table(["after r", "wrong move", "right move"], "rll", [moves])
    problem = report._problem
    if problem and _is_small(problem) and (report.misstep or isinstance(report, Audited)):
        walk = CheckedWalk.of_report(problem, report)
        yield f'<div class="{NO_MATHS}">{_plane(walk, hide="note")}</div>'
    causes = dict.fromkeys(violation.cause for violation in report.violations if violation.cause)
    yield from (paragraph(f"Likely cause: {for_print(cause)}.") for cause in causes)
    if report.answer and report.answer_optimal is not None:
        optimal = "optimal" if report.answer_optimal else "not optimal"
        yield paragraph(f"The last point, {_point(report.answer)}, is {optimal}.")
    if report.confirmed:
        counts = [f"{count:,}" for count in report.confirmed.values()]
        yield _table(["", *report.confirmed], "l" + "r" * len(counts), [["confirmed", *counts]])
    unread = [[str(part.line), part.what, f"{part.count:,}"] for part in report.unread]
    yield _table(["line", "not read", "times"], "rlr", unread)
    yield from map(paragraph, report.conventions)
