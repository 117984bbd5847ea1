"""State is a fold over events. A live run and a replay use the same fold."""

from collections.abc import Iterable, Iterator

import attrs

from aloc_trace.display import Displayed
from aloc_trace.errors import InputError
from aloc_trace.log.codec import Entry, Malformed, Torn, numbered
from aloc_trace.log.events import (
    Candidate,
    CandidatesComputed,
    DirectionChosen,
    Event,
    OptimumFound,
    PointReached,
    ProblemStated,
    Ranks,
    Slope,
    misplaced,
)
from aloc_trace.model.problem import Point, Problem


@attrs.frozen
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


def apply(state: IterationState | None, event: Event) -> IterationState | None:
    """The state after `event`; None until the first point is reached."""
    if isinstance(event, PointReached):
        return IterationState(event.seq, event.r, event.s, event.x, event.F, event.winners)
    if state is None:
        return None
    point = (event.seq, state.r, state.s, state.x, state.F, state.winners)
    if isinstance(event, DirectionChosen):
        return IterationState(*point, event.slopes, event.u, event.k)
    if isinstance(event, CandidatesComputed):
        return IterationState(*point, state.slopes, state.u, state.k, event.candidates)
    if isinstance(event, OptimumFound):
        return IterationState(*point, event.slopes, event.u, optimum=event)
    return state


def replay(events: Iterable[Entry]) -> Iterator[IterationState]:
    """Fold a log into one state for each r, lazily, without running the algorithm.

    Only the order of the events is checked; `verify` checks what they say. An unfinished log
    replays as far as its complete lines go.
    """
    return iter(Replay(events))


class Replay:
    """A replay that, as it goes, also learns the problem and whether the log is finished."""

    def __init__(self, events: Iterable[Entry]) -> None:
        self._lines = numbered(events)
        self._problem: Problem | None = None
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
                self._problem = event.problem
            elif state and isinstance(event, PointReached):
                yield state
            state, previous = apply(state, event), event
        self.finished = isinstance(previous, OptimumFound)
        if state:
            yield state
