"""A run of the algorithm, as events or as its optimal set."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import attrs

from aloc_trace import display
from aloc_trace.errors import notify
from aloc_trace.exact.closed_form import ClosedForm, closed_form
from aloc_trace.log.events import Event, Kind, OptimumFound
from aloc_trace.model.problem import Point, Problem, checked_problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.closed_value import exact_value
from aloc_trace.solver.shortcut import Ending, ending
from aloc_trace.solver.start import Start, check_start, start_index
from aloc_trace.solver.steps import walk


@attrs.frozen
class Run:
    """A problem with its sorted lines and its start, ready to be walked any number of times."""

    arrangement: Arrangement
    index: int

    @classmethod
    def of(cls, problem: Problem, start: Start) -> "Run":
        check_start(checked_problem(problem), start)
        arrangement = Arrangement.of(problem)
        return cls(arrangement, start_index(arrangement, start))

    def __iter__(self) -> Iterator[Event]:
        return walk(self.arrangement, self.index)

    def point_on(self, j: int, rank: int) -> int:
        """The index of a demand point on line `rank` of family j."""
        lines = self.arrangement.families[j]
        return int(lines.order[lines.ends[rank - 1]])

    def solution(self, end: Event) -> "Solution":
        """`end` is this run's last event."""
        assert isinstance(end, OptimumFound)
        return Solution.of(Ending(self.arrangement, self.index, end))


@attrs.frozen
class Solution:
    """The whole optimal set S*, with its `vertices` counter-clockwise, and F* as `value`."""

    kind: Kind
    vertices: tuple[Point, ...]
    value: float
    steps: int
    _ending: Ending = attrs.field(repr=False, eq=False)

    @classmethod
    def of(cls, ending: Ending) -> "Solution":
        end = ending.event
        return cls(end.kind, tuple(vertex.x for vertex in end.vertices), end.value, end.r, ending)

    @property
    def start(self) -> int:
        """The number i of the demand point that was x⁽⁰⁾."""
        return self._ending.arrangement.problem.number_of(self._ending.start)

    @cached_property
    def _form(self) -> ClosedForm:
        arrangement = self._ending.arrangement
        value = exact_value(arrangement, self._ending.event.vertices[0].s)
        return closed_form(arrangement.problem.orientations.field, value)

    @cached_property
    def exact(self) -> str:
        """F* in closed form: a Python expression, given `from math import *`."""
        if not self._form.safe:
            notify(self._form.caution(self.value))
        return self._form.text

    def as_json(self) -> dict[str, Any]:
        names = ("kind", "vertices", "value", "exact", "steps")
        return {name: getattr(self, name) for name in names} | {"exact_is_safe": self._form.safe}

    def _repr_svg_(self) -> str:
        return display.painter().picture(Run.of(self._ending.arrangement.problem, self.start))


def trace(problem: Problem, start: Start = "heaviest") -> Iterator[Event]:
    """The events of a run, made as they are asked for.

    `start` is "heaviest" (the paper's choice), "best" (the demand point of least F) or the number
    of a demand point, from 1.

    >>> problem = Problem.from_points([(0, 0), (4, 0), (9, 0)])
    >>> [event.x for event in trace(problem) if event.event == "point_reached"]
    [(0.0, 0.0), (4.0, 0.0)]
    """
    return iter(Run.of(problem, start))


def solve(problem: Problem, start: Start = "best") -> Solution:
    """Run the Iterative Algorithm to its end.

    >>> solution = solve(Problem.from_points([(0, 0), (5, 2)]))
    >>> solution.kind, solution.exact
    ('region', '3 + 2*sqrt(2)')
    """
    check_start(checked_problem(problem), start)
    return Solution.of(ending(problem, start))
