"""Hands a run to the referee as bare data, and words the referee's opinion."""

import textwrap
from collections.abc import Sequence
from typing import Any

from aloc_trace.log.events import OptimumFound
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Problem
from aloc_trace.readers.loading import Loaded
from aloc_trace.referee.certificate import Column, Numbers
from aloc_trace.referee.opinion import Excerpt, Hints, Opinion, Printed, opinion
from aloc_trace.referee.rereading import Written
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.verifier.report import Report

_COLUMNS = ("r", "x", "s", "F", "u", "k")  # of the table that `run` prints


def opinion_of(
    loaded: Loaded,
    hints: Hints,
    log: Excerpt,
    answer: dict[str, Any],
    states: Sequence[IterationState],
    report: Report,
) -> Opinion:
    """A run that the verifier has rejected gets no second opinion."""
    problem, count = loaded.problem, report.intersections
    if not (report.ok and report.method and count):
        return Opinion(checked=[], unchecked=[], fault=None)
    printed = Printed(
        answer,
        rows=[{name: getattr(state, name) for name in _COLUMNS} for state in states],
        orientations=str(problem.orientations),
        method=report.method,
        intersections=count.count,
        counted=count.exact,
    )
    read = loaded.written
    written = Written(read.size, read.rows, read.orientations, read.costs)
    return opinion(printed, written, _numbers(problem), log, hints)


def _numbers(problem: Problem) -> Numbers:
    x, y, w = (Column(column.units, column.scale) for column in (problem.x, problem.y, problem.w))
    return Numbers(x, y, w, problem.left_out, problem.orientations.as_json())


def hints_of(arrangement: Arrangement, end: OptimumFound) -> Hints:
    vertices = [
        {j: arrangement.point_on(j, int(rank)) for j, rank in enumerate(vertex.s) if rank % 1 == 0}
        for vertex in end.vertices
    ]
    families = range(arrangement.problem.orientations.m)
    return Hints(vertices, first_lines=[arrangement.point_on(j, 1) for j in families])


def opinion_json(opinion: Opinion) -> dict[str, list[str]]:
    return {"checked": opinion.checked, "unchecked": opinion.unchecked}


def opinion_lines(opinion: Opinion) -> list[str]:
    if opinion.fault is not None:
        return []
    lines = []
    for label, items in (("confirms", opinion.checked), ("has not checked", opinion.unchecked)):
        if items:
            text = f"the referee {label}: {', '.join(items)}"
            lines += textwrap.wrap(text, 100, initial_indent="  ", subsequent_indent="    ")
    return lines
