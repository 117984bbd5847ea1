"""The Iterative Algorithm, as pure functions from a state to events.

    Step 1. Take a demand point as x⁽⁰⁾.
    Step 2. Work out u, the least slope of F over J.
    Step 3. If u > 0, stop: the point is the only optimum.
    Step 4. If u = 0, stop: the level directions span the optimal set.
    Step 5. Otherwise move to the next point, and go back to Step 2.

The next state is the fold of a step's events, by the `apply` that replays a log. Here j and k count
from 0, and in the events from 1.
"""

import math
from collections.abc import Generator
from operator import gt

from aloc_trace.errors import InputError, quoted
from aloc_trace.log.events import (
    CandidatesComputed,
    DirectionChosen,
    Event,
    OptimumFound,
    PointReached,
    ProblemStated,
    Vertex,
    format_of,
    kind_of,
)
from aloc_trace.log.state import IterationState, apply
from aloc_trace.model.problem import Point
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.methods import MethodLike, method_of
from aloc_trace.solver.position import Position, adjacent, move_to, survey
from aloc_trace.solver.start import Start, start_index


def begin(
    arrangement: Arrangement, start: Start = "heaviest", method: MethodLike = "paper"
) -> tuple[ProblemStated, PointReached]:
    """Step 1: the events that state the problem and reach x⁽⁰⁾.

    `method` is only named in the first event, so give `step` the same one.
    """
    if not isinstance(arrangement, Arrangement):
        raise InputError(f"expected Arrangement.of(problem), not {quoted(arrangement)}")
    problem, name = arrangement.problem, method_of(method).name
    index = start_index(arrangement, start)
    here = Position(arrangement, arrangement.ranks_of(index))
    return (
        ProblemStated(0, format_of(problem, name), problem.number_of(index), problem, name),
        PointReached(1, 0, here.s, here.x, here.F, ()),
    )


def step(
    arrangement: Arrangement, state: IterationState, method: MethodLike = "paper"
) -> tuple[Event, ...]:
    """Steps 2 to 5: the events of iteration `state.r`, which end at the next point or the optimum.

    Only the state's point is read, so a state that is replayed from a log will do.
    """
    _check_ranks(arrangement, state)
    r, s, seq = state.r, state.s, 3 * state.r + 2

    # Step 2.
    seen = survey(arrangement, s)

    # Steps 3 and 4.
    if seen.u is None or seen.sign >= 0:
        here = Position(arrangement, s, known_survey=seen)
        _check_place(arrangement, state, here.x)
        corners = [here] if seen.sign > 0 else optimal_set(here)
        vertices = tuple(Vertex(v.s, Position(arrangement, v.s).x) for v in corners)
        kind = kind_of(len(vertices))
        return (OptimumFound(seq, r, seen.slopes, seen.u, kind, vertices, state.F),)

    # Step 5, as the paper has it or by another method.
    if method == "paper":
        move = adjacent(arrangement, s, seen.steepest[0] - 1)
    else:
        there = method_of(method).choose(Position(arrangement, s, known_survey=seen))
        move = there.known_move or move_to(arrangement, s, there.s)
    if move.origin != state.x:
        _check_place(arrangement, state, move.origin)
    value = move.ray.value(move.s, move.reach)
    return (
        DirectionChosen(seq, r, seen.slopes, seen.u, move.ray.k + 1),
        CandidatesComputed(seq + 1, r, move.candidates),
        PointReached(seq + 2, r + 1, move.s, move.x, value, move.winners),
    )


def iterate(
    arrangement: Arrangement, start: Start, method: MethodLike
) -> Generator[Event, None, None]:
    """Step 1, and then Steps 2 to 5 until they stop."""
    events: tuple[Event, ...] = begin(arrangement, start, method)
    state = None
    while True:
        for event in events:
            yield event
            state = apply(state, event)
        assert state
        if state.optimum:
            return
        events = step(arrangement, state, method)


def optimal_set(here: Position) -> list[Position]:
    """Step 4: the vertices, counter-clockwise from `here`, where u = 0."""
    if len(here.steepest) == 1:
        return [here, next(here.ahead(here.steepest[0]))]
    corners = [here]
    while True:
        # The region lies between the two level directions; keep it on the left.
        first, second = corners[-1].steepest
        corner = next(corners[-1].ahead(first if second - first < len(here.s) else second))
        if corner.s == here.s:
            return corners
        corners.append(corner)


def _check_ranks(arrangement: object, state: object) -> None:
    if not isinstance(arrangement, Arrangement):
        raise InputError(f"expected Arrangement.of(problem), not {quoted(arrangement)}")
    if not isinstance(state, IterationState):
        raise InputError(f"expected a state, not {quoted(state)}; fold `begin` with `apply`")
    s, counts = state.s, arrangement.counts
    if len(s) != len(counts) or any(map(gt, s, counts)):
        raise _foreign(state)


def _check_place(arrangement: Arrangement, state: IterationState, x: Point) -> None:
    """Ranks mean something only in their own arrangement. Another's would give a walk that looks
    right, so the state's x must be near their point."""
    size = arrangement.lattice.extent / arrangement.lattice.scale + math.hypot(*x)
    if min(state.s) < 1 or math.dist(x, state.x) > 1e-6 * size:
        raise _foreign(state)


def _foreign(state: IterationState) -> InputError:
    return InputError(f"the state at r = {state.r} is at no point of this arrangement's problem")
