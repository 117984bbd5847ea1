"""Hunting for a long walk, by Hypothesis's targeting."""

import os
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from aloc_trace.fuzz.features import Bounds, Case
from aloc_trace.fuzz.generation import Choices, as_strategy
from aloc_trace.log.events import MethodName, OptimumFound
from aloc_trace.model.orientations import DEFAULT, OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.steps import iterate


class Walk(NamedTuple):
    steps: int
    case: Case


def hunt(n: int, bounds: Bounds, seed: str, examples: int, note: Callable[[Walk], None]) -> None:
    """Give `note` the longest walk on each of so many problems of n points. It may raise."""
    # Hypothesis would otherwise leave its caches in the user's folder.
    os.environ.setdefault("HYPOTHESIS_STORAGE_DIRECTORY", os.devnull)
    import hypothesis
    from hypothesis import HealthCheck, Phase, Verbosity

    allowed = bounds.orientations or OrientationSet.parse(DEFAULT)

    @hypothesis.settings(
        max_examples=examples,
        phases=[Phase.generate, Phase.target],
        database=None,
        deadline=None,
        derandomize=False,
        verbosity=Verbosity.quiet,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    @hypothesis.seed(seed)
    @hypothesis.given(as_strategy(partial(_draw_spread_out, n=n, allowed=allowed)))
    def climb(problem: Problem) -> None:
        longest = _longest_walk(problem, bounds.method)
        note(longest)
        hypothesis.target(longest.steps)

    climb()


def _draw_spread_out(choices: Choices, n: int, allowed: OrientationSet) -> Problem:
    """On a fine grid, where few lines coincide."""
    rows = [(choices.below(1000), choices.below(1000), choices.between(1, 99)) for _ in range(n)]
    x, y, weights = zip(*rows, strict=True)
    return Problem.from_columns(x, y, weights, orientations=allowed)


def _longest_walk(problem: Problem, method: MethodName) -> Walk:
    """A walk's length is fixed by its start, and the longest tend to start on the sides of P."""
    arrangement = Arrangement.of(problem)
    outermost = {int(lines.through[end]) for lines in arrangement.families for end in (0, -1)}
    walks = []
    for index in sorted(outermost):
        end = deque(iterate(arrangement, index + 1, method), maxlen=1)[0]
        assert isinstance(end, OptimumFound)
        walks.append(Walk(end.r, Case(problem, index + 1)))
    return max(walks, key=lambda walk: walk.steps)
