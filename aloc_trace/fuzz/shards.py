"""A shard: a fixed run of examples that depends only on the seed and its own number."""

import os
import time
from collections import Counter, deque
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import combinations
from typing import Any

import attrs
import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from aloc_trace.fuzz.generation import Inputs, problems, spread_problems
from aloc_trace.fuzz.judge import Case, Finding, Judge, Subject
from aloc_trace.log.events import OptimumFound
from aloc_trace.model.orientations import DEFAULT, OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.steps import walk

# What each stage of shrinking may spend, in runs of the program. It is counted, not timed, so that
# a seed gives one result; a run that hangs counts for many.
_SHRINK_RUNS = 500
_RUNS_PER_HANG = 125


@attrs.frozen(kw_only=True)
class Shard:
    """`hunt` is the n of a hunt for long walks. `deadline` is in seconds since the epoch."""

    subject: Subject
    seed: int
    number: int = 0
    examples: int = 0
    inputs: Inputs = "harsh"
    orientations: OrientationSet | None = None
    hunt: int | None = None
    deadline: float | None = None

    @property
    def overdue(self) -> bool:
        return self.deadline is not None and time.time() > self.deadline


@attrs.define
class Tally:
    """`examples` counts up to and including the first that fails. `record` is a hunt's best."""

    examples: int = 0
    reached: Counter[str] = attrs.field(factory=Counter)
    finding: Finding | None = None
    record: tuple[int, Case] | None = None

    def add(self, other: "Tally") -> None:
        self.examples += other.examples
        self.reached += other.reached
        self.finding = self.finding or other.finding
        if other.record and (not self.record or other.record[0] > self.record[0]):
            self.record = other.record


class _FoundError(Exception):
    pass


class _Stop(BaseException):
    """Hypothesis lets this through, where it would shrink an Exception."""


def run_shard(shard: Shard, called_off: Callable[[], bool] = bool) -> Tally:
    if shard.hunt:
        return _hunt(shard, shard.hunt, called_off)
    tally = Tally()
    with Judge(shard.subject) as judge:
        shrinker = _Shrinker(judge, called_off)

        def test(case: Case) -> None:
            if not shrinker.best:
                if tally.examples and shard.overdue:
                    raise _Stop
                finding, reached = judge.trial(case)
                tally.add(Tally(1, Counter(reached)))
                shrinker.note(case, finding)
            if shrinker.fails(case):
                raise _FoundError
            if shrinker.spent:
                raise _Stop

        chosen = problems(inputs=shard.inputs, orientations=shard.orientations)
        _explore(shard, st.builds(_case, chosen, st.integers(0, 7)), test, Phase.shrink)
        tally.finding = shrinker.without_spare_points()
    return tally


def _case(problem: Problem, place: int) -> Case:
    return Case(problem, 1 + place % problem.n)


def _explore(
    shard: Shard, strategy: st.SearchStrategy[Any], test: Callable[[Any], None], phase: Phase
) -> None:
    settings = hypothesis.settings(
        max_examples=shard.examples,
        database=None,
        derandomize=False,
        deadline=None,
        phases=[Phase.generate, phase],
        verbosity=Verbosity.quiet,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
    )
    seeded = hypothesis.seed(f"{shard.seed}/{shard.number}")
    # Hypothesis would otherwise leave its caches in the user's folder.
    set_hypothesis_home_dir(os.devnull)
    try:
        with suppress(_FoundError, _Stop):
            seeded(settings(hypothesis.given(strategy)(test)))()
    finally:
        set_hypothesis_home_dir(None)


class _Shrinker:
    """Remembers each verdict, so that even an erratic program looks steady to Hypothesis."""

    def __init__(self, judge: Judge, called_off: Callable[[], bool]) -> None:
        self._judge, self._called_off, self._budget = judge, called_off, _SHRINK_RUNS
        self._verdicts: dict[Case, Finding | None] = {}
        self.best: Finding | None = None

    @property
    def spent(self) -> bool:
        return self._budget <= 0 or self._called_off()

    def note(self, case: Case, finding: Finding | None) -> None:
        self._verdicts[case] = finding
        if finding and (not self.best or _size(finding.case) <= _size(self.best.case)):
            self.best = finding

    def fails(self, case: Case) -> bool:
        if case not in self._verdicts and not self.spent:
            finding = self._judge.trial(case).finding
            self._budget -= _RUNS_PER_HANG if finding and finding.rule == "timeout" else 1
            self.note(case, finding)
        return self._verdicts.get(case) is not None

    def without_spare_points(self) -> Finding | None:
        """Hypothesis cannot drop a point that others were derived from, so try subsets as well."""
        self._budget = _SHRINK_RUNS
        while self.best and not self.spent:
            problem = self.best.case.problem
            if not any(map(self.fails, _smaller(problem))):
                break
        return self.best


def _smaller(problem: Problem) -> Iterator[Case]:
    points, weights = problem.points, problem.weights
    for size in range(problem.n - 1, 0, -1):
        for kept in combinations(range(problem.n), size):
            rows = [points[at] for at in kept], [weights[at] for at in kept]
            part = Problem.from_points(*rows, orientations=problem.orientations)
            yield from (Case(part, start + 1) for start in range(size))


def _size(case: Case) -> tuple[int, int, int]:
    problem = case.problem
    texts = (text for column in (problem.x, problem.y, problem.w) for text in column.texts())
    return problem.n, problem.orientations.m, sum(map(len, texts))


def _hunt(shard: Shard, n: int, called_off: Callable[[], bool]) -> Tally:
    tally = Tally()

    def test(problem: Problem) -> None:
        if called_off() or (tally.examples and shard.overdue):
            raise _Stop
        arrangement = Arrangement.of(problem)
        # A walk's length is fixed by its start, and the longest tend to start far out.
        ends = {
            index: deque(walk(arrangement, index), maxlen=1)[0] for index in _outermost(arrangement)
        }
        steps, index = max(
            (end.r, -index) for index, end in ends.items() if isinstance(end, OptimumFound)
        )
        tally.add(Tally(1, record=(steps, Case(problem, 1 - index))))
        hypothesis.target(steps)

    allowed = shard.orientations or OrientationSet.parse(DEFAULT)
    _explore(shard, spread_problems(n, allowed), test, Phase.target)
    return tally


def _outermost(arrangement: Arrangement) -> set[int]:
    """The demand points on the sides of P."""
    return {lines.through.item(end) for lines in arrangement.families for end in (0, -1)}
