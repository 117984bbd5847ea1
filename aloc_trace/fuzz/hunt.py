"""Hunting for a long walk, by Hypothesis's targeting."""

from collections import deque
from contextlib import suppress
from functools import partial

from aloc_trace.fuzz.inputs.bounds import Case
from aloc_trace.fuzz.inputs.generation import draw_spread_out
from aloc_trace.fuzz.judge import Judge, is_past
from aloc_trace.fuzz.programs.processes import CalledOffError
from aloc_trace.fuzz.shards import Shard
from aloc_trace.fuzz.tally import Tally
from aloc_trace.log.events import OptimumFound
from aloc_trace.model.orientations import DEFAULT, OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.steps import walk


def hunt(shard: Shard, judge: Judge) -> Tally:
    from aloc_trace.fuzz.inputs.engine import climb

    assert shard.hunt
    tally = Tally()

    def steps(problem: Problem) -> int:
        if judge.called_off() or (tally.examples and is_past(shard.deadline)):
            raise CalledOffError
        tally.add(Tally(1, longest=(longest := _longest_walk(problem))))
        return longest[0]

    allowed = shard.bounds.orientations or OrientationSet.parse(DEFAULT)
    generate = partial(draw_spread_out, n=shard.hunt, allowed=allowed)
    with suppress(CalledOffError):
        climb(generate, steps, f"{shard.seed}/{shard.first}", shard.examples)
    return tally


def _longest_walk(problem: Problem) -> tuple[int, Case]:
    """A walk's length is fixed by its start, and the longest tend to start on the sides of P."""
    arrangement = Arrangement.of(problem)
    outermost = {int(lines.through[end]) for lines in arrangement.families for end in (0, -1)}
    ends = {index: deque(walk(arrangement, index), maxlen=1)[0] for index in outermost}
    steps, index = max((e.r, -index) for index, e in ends.items() if isinstance(e, OptimumFound))
    return steps, Case(problem, 1 - index)
