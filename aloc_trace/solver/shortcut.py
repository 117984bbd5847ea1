"""The last event of a run without those before it, which spares their decimals and most sorting."""

from typing import NamedTuple

from aloc_trace.log.events import OptimumFound
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.best import best_point
from aloc_trace.solver.start import Start, start_index
from aloc_trace.solver.steps import LONG, adjacent, steepest, step
from aloc_trace.solver.strides import UnloggedStrides
from aloc_trace.solver.windows import widening


class Ending(NamedTuple):
    """The run from demand point `start` (from 0) ends in `event`, in the ranks of `arrangement`."""

    arrangement: Arrangement
    start: int
    event: OptimumFound


def ending(problem: Problem, start: Start) -> Ending:
    """Only a walk from the best start stays near the optimum, so only that can use windows."""
    for arrangement in widening(problem) if start == "best" else [Arrangement.of(problem)]:
        index = best_point(arrangement) if start == "best" else start_index(arrangement, start)
        if index is not None and (event := last_event(arrangement, index)):
            return Ending(arrangement, index, event)
    raise AssertionError("with all its lines, an arrangement holds every walk")


def last_event(arrangement: Arrangement, index: int) -> OptimumFound | None:
    """None if the walk comes near the edge of a window."""
    s, r, k = arrangement.ranks_of(index), 0, None
    while arrangement.surrounds(s):
        _, directions, _, sign = steepest(arrangement, s)
        if sign >= 0:
            at = arrangement.locate(s, k)
            point = arrangement.coordinates(*at), arrangement.value(s, *at)
            (event,) = step(arrangement, IterationState(3 * r + 1, r, s, *point, ()))
            assert isinstance(event, OptimumFound)
            return event
        k = directions[0]
        s, r = adjacent(arrangement, s, k).s, r + 1
        if r >= LONG:
            strides = UnloggedStrides(arrangement, s)
            for stride in strides:
                s, r, k = stride[-1], r + 1, strides.k
    return None
