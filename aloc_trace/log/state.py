"""State is a fold over events. A live run and a replay use the same fold."""

from collections.abc import Iterable, Iterator
from typing import Any

import attrs

from aloc_trace.display import Displayed
from aloc_trace.errors import InputError
from aloc_trace.log.codec import Entry, Malformed, Torn, numbered
from aloc_trace.log.events import (
    Candidate,
    CandidatesComputed,
    DirectionChosen,
    Event,
    MethodName,
    OptimumFound,
    PointReached,
    ProblemStated,
    Ranks,
    Slope,
    misplaced,
)
from aloc_trace.model.problem import Point, Problem


# A frozen record without slots is quicker to make, and a fold makes three for each step.
@attrs.frozen(slots=False)
class IterationState(Displayed):
    """All that the events up to `seq` say about iteration r.

    `k` and `candidates` are set where the walk goes on, and `optimum` where it stops.
    """

    seq: int
    r: int
    s: Ranks
    x: Point
    F: float
    winners: tuple[int, ...]
    slopes: tuple[Slope, ...] = ()
    u: float | None = None
    k: int | None = None
    candidates: tuple[Candidate, ...] = ()
    optimum: OptimumFound | None = None

    def as_dict(self) -> dict[str, Any]:
        """One row of a table: r, x, y, F, u, k, the ranks s_1 to s_m, the slopes slope_1 to
        slope_2m, and the kind of the `optimum`. What does not apply is None."""
        slopes = {slope.k: slope.slope for slope in self.slopes}
        return {
            "r": self.r,
            "x": self.x[0],
            "y": self.x[1],
            "F": self.F,
            "u": self.u,
            "k": self.k,
            **{f"s_{j}": rank for j, rank in enumerate(self.s, 1)},
            **{f"slope_{k}": slopes.get(k) for k in range(1, 2 * len(self.s) + 1)},
            "optimum": self.optimum.kind if self.optimum else None,
        }


def apply(state: IterationState | None, event: Event) -> IterationState | None:
    """The state after `event`; None until the first point is reached."""
    if isinstance(event, PointReached):
        return IterationState(event.seq, event.r, event.s, event.x, event.F, event.winners)
    if state is None:
        return None
    seq, r, s, x, value, winners = event.seq, state.r, state.s, state.x, state.F, state.winners
    if isinstance(event, DirectionChosen):
        return IterationState(seq, r, s, x, value, winners, event.slopes, event.u, event.k)
    if isinstance(event, CandidatesComputed):
        slopes, u, k = state.slopes, state.u, state.k
        return IterationState(seq, r, s, x, value, winners, slopes, u, k, event.candidates)
    if isinstance(event, OptimumFound):
        return IterationState(seq, r, s, x, value, winners, event.slopes, event.u, optimum=event)
    return state


def replay(events: Iterable[Entry]) -> Iterator[IterationState]:
    """Fold a log into one state for each r, lazily, without running the algorithm.

    Only the order of the events is checked; `verify` checks what they say. An unfinished log
    replays as far as its complete lines go.
    """
    return iter(Replay(events))


class Replay:
    """A replay that also learns the problem, the method and whether the log is finished."""

    def __init__(self, events: Iterable[Entry]) -> None:
        self._lines = numbered(events)
        self._problem: Problem | None = None
        self.method: MethodName = "paper"
        self.finished = False

    @property
    def problem(self) -> Problem:
        if self._problem is None:
            raise InputError("the log is unfinished: it breaks off before the problem is stated")
        return self._problem

    def __iter__(self) -> Iterator[IterationState]:
        state = previous = None
        for line, event in self._lines:
            if isinstance(event, Torn):
                break
            if isinstance(event, Malformed):
                raise InputError(event.reason, line=line)
            if reason := misplaced(previous, event):
                raise InputError("{} is {}, but should be {}".format(*reason), line=line)
            if isinstance(event, ProblemStated):
                self._problem, self.method = event.problem, event.method
            elif state and isinstance(event, PointReached):
                yield state
            state, previous = apply(state, event), event
        self.finished = isinstance(previous, OptimumFound)
        if state:
            yield state
