"""Problems, walks and optimal sets as lines for the terminal."""

from collections.abc import Sequence

from aloc_trace.cli.console import aligned
from aloc_trace.errors import counted
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import Ends, Notation, ranks

# A longer walk is shown by its two ends.
ROWS_AT_EACH_END = 12


def heading(problem: Problem) -> str:
    size = f"{counted(problem.n, 'demand point')}, orientations {problem.orientations}"
    return f"{problem.name}: {size}" if problem.name else size


def by_method(method: str) -> str:
    """The paper's own method goes without saying, here and in `method_json`."""
    return "" if method == "paper" else f", by the method {method}"


def method_json(method: str) -> dict[str, str]:
    return {} if method == "paper" else {"method": method}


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
