"""A shard: a fixed run of examples that depends only on the seed and its own number."""

import os
import time
from collections import Counter, deque
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import attrs
import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir

from aloc_trace.fuzz.generation import Inputs, problems, spread_problems
from aloc_trace.fuzz.judge import Case, Finding, Judge, Subject
from aloc_trace.fuzz.shrinking import Shrinker
from aloc_trace.log.events import OptimumFound
from aloc_trace.model.orientations import DEFAULT, OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.steps import walk

_MOST_POINTS = 8
# A finding on more than _FEW points prompts a search of so many examples among smaller problems.
_FEW, _SECOND_LOOK = 3, 250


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
        shrinker = Shrinker(judge, called_off)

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

        def search(part: Shard, most: int) -> None:
            chosen = problems(inputs=part.inputs, orientations=part.orientations, max_points=most)
            _explore(part, st.builds(_case, chosen, st.integers(0, 7)), test, Phase.shrink)
            shrinker.drop_spare_points()

        search(shard, most := _MOST_POINTS)
        # Shrinking can stick where every point matters, so look afresh among smaller problems.
        while shrinker.best and not shrinker.spent and _FEW < shrinker.best.case.problem.n <= most:
            most = shrinker.best.case.problem.n - 1
            search(attrs.evolve(shard, examples=_SECOND_LOOK), most)
        tally.finding = shrinker.best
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

    def guarded(example: Any) -> None:
        try:
            test(example)
        except _FoundError:
            raise
        except Exception as error:  # the campaign's own trouble, which no shrinking would mend
            raise _Stop(error) from None

    # Hypothesis would otherwise leave its caches in the user's folder.
    set_hypothesis_home_dir(os.devnull)
    try:
        with suppress(_FoundError):
            seeded(settings(hypothesis.given(strategy)(guarded)))()
    except _Stop as stop:
        if stop.args:
            raise stop.args[0] from None
    finally:
        set_hypothesis_home_dir(None)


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
