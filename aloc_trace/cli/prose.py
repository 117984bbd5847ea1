"""Problems, walks, optimal sets and verdicts as lines for the terminal."""

import textwrap
from collections.abc import Sequence

from aloc_trace.cli.console import aligned
from aloc_trace.log.events import Slope
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import Ends, Notation, counted, ranks
from aloc_trace.verifier.report import Report, contrast, shown

# A longer walk is shown by its two ends.
ROWS_AT_EACH_END = 12
_MOST_UNREAD = 8


def heading(problem: Problem) -> str:
    size = f"{counted(problem.n, 'demand point')}, orientations {problem.orientations}"
    return f"{problem.name}: {size}" if problem.name else size


def walk_table(states: Ends[IterationState], notation: Notation) -> list[str]:
    notation = notation.telling_apart(state.F for state in (*states.head, *states.tail))

    def row(state: IterationState) -> list[str]:
        return [
            str(state.r),
            notation.point(state.x),
            ranks(state.s, 8),
            notation.value(state.F),
            "" if state.u is None else notation.slope(state.u),
            "stop" if state.optimum else str(state.k or ""),
        ]

    header = ["r", "x", "s", "F", "u", "k"]
    lines = aligned([header, *map(row, states.head), *map(row, states.tail)])
    if states.elided:
        lines.insert(1 + len(states.head), f"… {counted(states.elided, 'more iteration')} …")
    return lines


def optimal_set(kind: str, vertices: Sequence[Point], notation: Notation) -> str:
    texts = [notation.point(vertex) for vertex in vertices]
    if len(set(texts)) < len(texts):  # a set so small needs every digit
        texts = [f"({x!r}, {y!r})" for x, y in vertices]
    if kind == "region":
        return f"Optimal set: the region with vertices {', '.join(texts)}"
    return f"Optimal set: the {'segment from' if kind == 'segment' else kind} {' to '.join(texts)}"


def optimal_value(value: float, exact: str) -> str:
    decimal = f"{value:.15g}"
    if len(exact) > 400:
        return f"F* = {decimal} (--json gives the closed form, which is long)"
    return f"F* = {decimal}" + ("" if exact == decimal else f" = {exact}")


def _wrapped(label: str, items: Sequence[str]) -> list[str]:
    text = ", ".join(item.replace(" ", "\0") for item in items)
    lines = textwrap.wrap(f"{label} {text}", 98, subsequent_indent="  ", break_on_hyphens=False)
    return ["  " + line.replace("\0", " ") for line in lines]


def _slopes(slopes: Sequence[Slope]) -> list[str]:
    return [f"a_{slope.k} {shown(slope.slope)}" for slope in slopes]


def verdict(name: str, report: Report, *details: str) -> list[str]:
    word = report.verdict if report.ok else report.verdict.upper()
    if report.ok and report.unread:
        word += ", but not all of it was read"
    lines = [f"{name}: {word}", *(f"  [{v.rule}] {v}" for v in report.violations)]
    misstep = report.misstep
    if misstep and misstep.went and misstep.due and misstep.went != misstep.due and misstep.r >= 0:
        went, due = contrast(misstep.went, misstep.due)
        lines.append(f"  after r={misstep.r} the walk went to {went}, where {due} was due")
    lines += [f"  {detail}" for detail in details]
    if report.confirmed:
        counts = [f"{name} {count:,}" for name, count in report.confirmed.items()]
        lines += _wrapped("values confirmed:", counts)
    lines += [f"  as read: {convention}" for convention in report.conventions]
    lines += [f"  not read: {found}" for found in report.unread[:_MOST_UNREAD]]
    if len(report.unread) > _MOST_UNREAD:
        lines.append(f"  not read: {len(report.unread) - _MOST_UNREAD:,} more, which --json lists")
    if report.ok:
        if report.intersections:
            lines.append(f"  {counted(report.steps, 'step')}, {report.intersections}")
        lines += _wrapped("rules checked:", report.rules)
        if report.final_slopes:
            lines += _wrapped("optimal, as no slope is negative:", _slopes(report.final_slopes))
    elif report.answer:
        judged = {
            True: "is optimal in spite of this",
            False: "is not optimal",
            None: "cannot be judged",
        }[report.answer_optimal]
        lines.append(f"  the last point, {shown(report.answer, 17)}, {judged}")
    return lines
