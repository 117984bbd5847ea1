"""Hands a run to the referee as bare data, and words the referee's opinion."""

import textwrap
from collections.abc import Sequence
from typing import Any

from aloc_trace.log.state import IterationState
from aloc_trace.readers.loading import Loaded
from aloc_trace.referee.certificate import Column, Numbers
from aloc_trace.referee.opinion import Excerpt, Hints, Opinion, Printed, opinion
from aloc_trace.referee.rereading import Written
from aloc_trace.solver.solution import Run
from aloc_trace.verifier.report import Report

_ROW = ("r", "x", "s", "F", "u", "k")


def opinion_of(
    loaded: Loaded,
    run: Run,
    log: Excerpt,
    answer: dict[str, Any],
    states: Sequence[IterationState],
    report: Report,
) -> Opinion:
    problem, end, count = loaded.problem, states[-1].optimum, report.intersections
    if not (report.ok and end and count):
        return Opinion([], [], None)
    x, y, w = (Column(column.units, column.scale) for column in (problem.x, problem.y, problem.w))
    numbers = Numbers(x, y, w, problem.left_out, problem.orientations.as_json())
    rows = [{name: getattr(state, name) for name in _ROW} for state in states]
    method = answer.get("method", "paper")
    printed = Printed(answer, rows, str(problem.orientations), method, count.count, count.exact)
    read = loaded.written
    written = Written(read.size, read.rows, read.orientations, read.costs)
    vertices = [
        {j: run.point_on(j, int(rank)) for j, rank in enumerate(vertex.s) if rank % 1 == 0}
        for vertex in end.vertices
    ]
    first_lines = [run.point_on(j, 1) for j in range(problem.orientations.m)]
    return opinion(printed, written, numbers, log, Hints(vertices, first_lines))


def opinion_json(opinion: Opinion) -> dict[str, list[str]]:
    return {"checked": opinion.checked, "unchecked": opinion.unchecked}


def opinion_lines(opinion: Opinion) -> list[str]:
    lines = []
    for label, items in (("confirms", opinion.checked), ("has not checked", opinion.unchecked)):
        if items and opinion.fault is None:
            text = f"the referee {label}: {', '.join(items)}"
            lines += textwrap.wrap(text, 100, initial_indent="  ", subsequent_indent="    ")
    return lines
