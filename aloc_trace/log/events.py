"""The events of a log. docs/log-format.md describes every field.

Ranks, j, k and i count from 1. `s` names a point exactly; the decimals only annotate it.
"""

from collections.abc import Generator
from inspect import GEN_CREATED, getgeneratorstate
from itertools import chain
from typing import Literal, Self, TypeAlias, get_args

import attrs

from aloc_trace.errors import InputError
from aloc_trace.model.problem import Point, Problem

# The newest format. A log is written in the oldest that can state its run.
FORMAT = 3

# s_r(j) for each j: a whole rank on a line of family j, a half rank between two.
Ranks: TypeAlias = tuple[int | float, ...]
Kind: TypeAlias = Literal["point", "segment", "region"]

# The rules for choosing the next point that a log can name. `descent` allows what any other does.
MethodName: TypeAlias = Literal["paper", "long-step", "first-descent", "descent"]
METHODS: tuple[MethodName, ...] = get_args(MethodName)


@attrs.frozen
class Slope:
    """∂₊F(x; a_k)."""

    k: int
    slope: float


@attrs.frozen
class Candidate:
    """z_kj, where the direction of travel meets the next line of family j, whose rank is `rank`."""

    j: int
    sign: int
    rank: int
    z: Point
    distance: float


@attrs.frozen
class Vertex:
    s: Ranks
    x: Point


@attrs.frozen
class ProblemStated:
    """Step 1: the problem, the number i of the demand point that is x⁽⁰⁾, and the method."""

    seq: int
    event: Literal["problem_stated"] = attrs.field(default="problem_stated", init=False)
    format: int
    start: int
    problem: Problem
    method: MethodName = "paper"


@attrs.frozen
class PointReached:
    """x⁽ʳ⁾. `winners` is the set (3.5) of the step that led here, and is empty for r = 0."""

    seq: int
    event: Literal["point_reached"] = attrs.field(default="point_reached", init=False)
    r: int
    s: Ranks
    x: Point
    F: float
    winners: tuple[int, ...]


@attrs.frozen
class DirectionChosen:
    """Steps 2 and 5: the slope of each direction in J, their minimum u < 0, and the k taken."""

    seq: int
    event: Literal["direction_chosen"] = attrs.field(default="direction_chosen", init=False)
    r: int
    slopes: tuple[Slope, ...]
    u: float
    k: int


@attrs.frozen
class CandidatesComputed:
    """(3.4): one candidate for each j ≠ j′."""

    seq: int
    event: Literal["candidates_computed"] = attrs.field(default="candidates_computed", init=False)
    r: int
    candidates: tuple[Candidate, ...]


@attrs.frozen
class OptimumFound:
    """Steps 3 and 4: the final slopes and the whole optimal set. `u` is None where J is empty."""

    seq: int
    event: Literal["optimum_found"] = attrs.field(default="optimum_found", init=False)
    r: int
    slopes: tuple[Slope, ...]
    u: float | None
    kind: Kind
    vertices: tuple[Vertex, ...]
    value: float


Event: TypeAlias = (
    ProblemStated | PointReached | DirectionChosen | CandidatesComputed | OptimumFound
)

# Which event may follow which. A log opens after None and is finished when nothing may follow.
SUCCESSORS: dict[str | None, tuple[str, ...]] = {
    None: ("problem_stated",),
    "problem_stated": ("point_reached",),
    "point_reached": ("direction_chosen", "optimum_found"),
    "direction_chosen": ("candidates_computed",),
    "candidates_computed": ("point_reached",),
    "optimum_found": (),
}


def misplaced(previous: Event | None, event: Event) -> tuple[str, object, object] | None:
    """If `event` cannot follow `previous`: the field at fault, its value and the value due."""
    allowed = SUCCESSORS[previous.event if previous else None]
    if event.event not in allowed:
        return "event", event.event, " or ".join(allowed) or "the end of the log"
    seq = previous.seq + 1 if previous else 0
    if event.seq != seq:
        return "seq", event.seq, seq
    if isinstance(event, ProblemStated):
        oldest = format_of(event.problem, event.method)
        return None if oldest <= event.format <= FORMAT else ("format", event.format, oldest)
    r = (seq - 1) // 3  # each iteration before the last has three events
    return None if event.r == r else ("r", event.r, r)


def format_of(problem: Problem, method: MethodName) -> int:
    if method != "paper":
        return 3
    return 1 if problem.orientations.is_plain else 2


def kind_of(vertex_count: int) -> Kind:
    if vertex_count == 1:
        return "point"
    return "segment" if vertex_count == 2 else "region"


class Trace(chain[Event]):
    """The events of a run. They are made as they are read, and not kept.

    It is a `chain` of one generator, which passes them on with no call of Python's in between.
    """

    _events: Generator[Event, None, None]
    _subject: tuple[Problem, MethodName]

    def __new__(
        cls, events: Generator[Event, None, None], problem: Problem, method: MethodName
    ) -> Self:
        trace = super().__new__(cls, events)
        trace._events, trace._subject = events, (problem, method)
        return trace

    @property
    def begun(self) -> bool:
        return getgeneratorstate(self._events) != GEN_CREATED

    def close(self) -> None:
        self._events.close()

    def __repr__(self) -> str:
        use = "already read" if self.begun else "good for one pass; list() keeps its events"
        problem, method = self._subject
        return f"<Trace of {problem!r}, method {method}: {use}>"


def refuse_spent(events: object) -> None:
    if isinstance(events, Trace) and events.begun:
        raise InputError(
            "this trace has already been read, and a trace can be used only once; "
            "call trace again, or keep its events with list(trace(problem))"
        )
