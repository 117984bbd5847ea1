"""The last event of the paper's walk without those before it.

The walk is tried within windows, and then within wider ones. If it nears a window's edge, or the
best start cannot be told, all lines are sorted.
"""

from typing import NamedTuple

from aloc_trace.log.events import OptimumFound
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.fast import windows
from aloc_trace.solver.fast.strides import strides
from aloc_trace.solver.position import Position, adjacent, survey
from aloc_trace.solver.start import Start, start_index
from aloc_trace.solver.steps import step

# From this iteration on, it pays to look for strides.
_LONG = 3


class Ending(NamedTuple):
    """The run from demand point `start` (from 0) ends in `event`, in the ranks of `arrangement`."""

    arrangement: Arrangement
    start: int
    event: OptimumFound


def ending(problem: Problem, start: Start) -> Ending:
    if start == "best":  # only this walk stays near the optimum
        for part in windows.widening(problem):
            index = windows.best_index(part)
            if index is not None and (event := last_event(part, index, windowed=True)):
                return Ending(part, index, event)
    arrangement = Arrangement.of(problem)
    index = start_index(arrangement, start)
    event = last_event(arrangement, index, windowed=False)
    assert event
    return Ending(arrangement, index, event)


def last_event(arrangement: Arrangement, index: int, *, windowed: bool) -> OptimumFound | None:
    """None if the walk comes near the edge of a window."""
    s, r, k = arrangement.ranks_of(index), 0, None
    while not windowed or windows.surrounds(arrangement, s):
        seen = survey(arrangement, s)
        if seen.sign >= 0:
            here = Position(arrangement, s, k)
            (event,) = step(arrangement, IterationState(3 * r + 1, r, s, here.x, here.F, ()))
            assert isinstance(event, OptimumFound)
            return event
        k = seen.steepest[0] - 1
        s, r = adjacent(arrangement, s, k).s, r + 1
        if r >= _LONG:
            for stride in strides(arrangement, s):
                (k, s), r = stride, r + 1
    return None
