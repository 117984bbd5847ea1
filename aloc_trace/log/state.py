"""State is a fold over events. A live run and a replay use the same fold."""

from collections.abc import Iterable, Iterator

import attrs

from aloc_trace.errors import InputError
from aloc_trace.log.codec import Entry, Malformed, Torn, numbered
from aloc_trace.log.events import (
    Candidate,
    CandidatesComputed,
    DirectionChosen,
    Event,
    OptimumFound,
    PointReached,
    Ranks,
    Slope,
    misplaced,
)
from aloc_trace.model.problem import Point


@attrs.frozen
class IterationState:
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
    state = previous = None
    for line, event in numbered(events):
        if isinstance(event, Torn):
            break
        if isinstance(event, Malformed):
            raise InputError(event.reason, line=line)
        if fault := misplaced(previous, event):
            raise InputError("{} is {}, but {} is due".format(*fault), line=line)
        if state and isinstance(event, PointReached):
            yield state
        state, previous = apply(state, event), event
    if state:
        yield state
