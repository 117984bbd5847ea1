"""A whole run of the algorithm: as events, or as its optimal set."""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import cached_property
from typing import Any

import attrs

from aloc_trace import display
from aloc_trace.errors import notify
from aloc_trace.exact.closed_form import ClosedForm, closed_form
from aloc_trace.log.events import Event, Kind, MethodName, OptimumFound, Ranks, Trace
from aloc_trace.model.problem import Point, Problem, checked_problem
from aloc_trace.model.rationals import widened
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.fast.shortcut import Ending, ending
from aloc_trace.solver.methods import BUILT_IN, Method, MethodLike, method_of
from aloc_trace.solver.position import Position
from aloc_trace.solver.start import Start, check_start, start_index
from aloc_trace.solver.steps import iterate


def trace(problem: Problem, start: Start = "heaviest", method: MethodLike = "paper") -> Trace:
    """The events of a run, made as they are asked for.

    `start` is "heaviest" (the paper's choice), "best" (the demand point of least F) or the number
    of a demand point, from 1. `method` is "paper", "long-step", "first-descent" or a function.

    >>> problem = Problem.from_points([(0, 0), (4, 0), (9, 0)])
    >>> [event.x for event in trace(problem) if event.event == "point_reached"]
    [(0.0, 0.0), (4.0, 0.0)]
    """
    check_start(checked_problem(problem), start)
    name = method_of(method).name
    return Trace(iterate(Arrangement.of(problem), start, method), problem, name)


def retrace(
    problem: Problem, start: int, path: Iterable[Ranks], method: MethodName = "paper"
) -> Iterator[Event]:
    """The events of a legal walk that another program took, through the points `path` after its
    start. Where those run out, the method goes on by its own rule, or else by the paper's."""
    arrangement, points = Arrangement.of(problem), iter(path)
    onward = BUILT_IN.get(method, BUILT_IN["paper"]).choose

    def follow(here: Position) -> Position:
        if (s := next(points, None)) is None:
            return onward(here)
        return Position(arrangement, tuple(rank if rank % 1 else int(rank) for rank in s))

    return iterate(arrangement, start, Method(method, follow))


def solve(problem: Problem, start: Start = "best", method: MethodLike = "paper") -> "Solution":
    """Run the Iterative Algorithm to its end.

    >>> solution = solve(Problem.from_points([(0, 0), (5, 2)]))
    >>> solution.kind, solution.exact
    ('region', '3 + 2*sqrt(2)')
    """
    check_start(checked_problem(problem), start)
    method = method_of(method)
    if method is BUILT_IN["paper"]:
        return Solution.of(ending(problem, start), method)
    arrangement = Arrangement.of(problem)
    index = start_index(arrangement, start)
    (end,) = deque(iterate(arrangement, problem.number_of(index), method), maxlen=1)
    assert isinstance(end, OptimumFound)
    return Solution.of(Ending(arrangement, index, end), method)


@attrs.frozen
class Solution:
    """The whole optimal set S*, with its `vertices` counter-clockwise, and F* as `value`."""

    kind: Kind
    vertices: tuple[Point, ...]
    value: float
    steps: int
    _ending: Ending = attrs.field(repr=False, eq=False)
    _method: Method = attrs.field(repr=False, eq=False)

    @classmethod
    def of(cls, ending: Ending, method: Method) -> "Solution":
        end = ending.event
        vertices = tuple(vertex.x for vertex in end.vertices)
        return cls(end.kind, vertices, end.value, end.r, ending, method)

    @property
    def start(self) -> int:
        """The number i of the demand point that was x⁽⁰⁾."""
        return self._ending.arrangement.problem.number_of(self._ending.start)

    @property
    def lonlat(self) -> tuple[Point, ...] | None:
        """The vertices as longitude and latitude, if the problem knows its place on the globe."""
        globe = self._ending.arrangement.problem.globe
        return None if globe is None else tuple(globe.lonlat(self.vertices))

    @cached_property
    def exact(self) -> str:
        """F* in closed form: a Python expression, given `from math import *`."""
        if not self._form.safe:
            notify(self._form.caution(self.value))
        return self._form.text

    @cached_property
    def _form(self) -> ClosedForm:
        arrangement, s = self._ending.arrangement, self._ending.event.vertices[0].s
        value = arrangement.exact_value(s, _sums_at_own_places(arrangement, s))
        return closed_form(arrangement.problem.orientations.field, value)

    def as_json(self) -> dict[str, Any]:
        names = ("kind", "vertices", "value", "exact", "steps")
        return {name: getattr(self, name) for name in names} | {"exact_is_safe": self._form.safe}

    def _repr_svg_(self) -> str:
        problem = self._ending.arrangement.problem
        return display.painter().picture(trace(problem, self.start, self._method))


def _sums_at_own_places(arrangement: Arrangement, s: Ranks) -> list[tuple[int, int, int]]:
    """`signed_sums` with each point at its own place. Otherwise the terms of a closed form would
    depend on which point stands for a line."""
    lattice, sums = arrangement.lattice, arrangement.signed_sums(s)
    for j, lines in enumerate(arrangement.families):
        if len(lines.order) == len(lattice.x):  # a window's sums are so already
            signed = -widened(lattice.weights, 2 * lattice.total_weight * (lattice.extent + 1))
            signed[lines.order[: lines.ends[int(s[j])]]] *= -1
            sums[j] = sums[j][0], int(signed.dot(lattice.x)), int(signed.dot(lattice.y))
    return sums
