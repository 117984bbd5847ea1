"""Making a finding small, within a budget and a deadline."""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations, islice

import attrs

from aloc_trace.fuzz.inputs import variants
from aloc_trace.fuzz.inputs.bounds import Bounds, Case
from aloc_trace.fuzz.inputs.seeded import seeded_cases, whole_case
from aloc_trace.fuzz.judge import Judge
from aloc_trace.fuzz.subject import Finding
from aloc_trace.fuzz.survey.causes import Cause, Experiments, symptom

# What each stage may spend, in runs of the program. It is counted, not timed, so that a seed gives
# one result unless a deadline cuts it short.
_RUNS = 300
# A finding on more than _FEW points prompts a search of so many examples among smaller problems.
_FEW, _SECOND_LOOK = 3, 250


@attrs.frozen
class Shrinking:
    """What to shrink. The result stays within the `bounds`, and keeps any `cause` given."""

    finding: Finding
    bounds: Bounds
    deadline: float | None = None
    cause: Cause | None = None


class _SpentError(Exception):
    pass


def shrunk(task: Shrinking, judge: Judge) -> Finding:
    best = task.finding
    shrinker = _Shrinker(task, judge)
    with judge.until(task.deadline):
        if not shrinker.fails_alone(best):
            return attrs.evolve(best, repeats=False)
        shrinker.run()
        if shrinker.best is not best and not shrinker.fails_alone(shrinker.best):
            return best
    return shrinker.best


class _Shrinker:
    """Remembers each verdict, so that even an erratic program looks steady to Hypothesis."""

    def __init__(self, task: Shrinking, judge: Judge) -> None:
        self._task, self._judge, self.best = task, judge, task.finding
        self._verdicts = {task.finding.case: True}
        self._experiments = Experiments(judge, task.bounds)
        self._limit = 0

    def fails_alone(self, finding: Finding) -> bool:
        """In a new process, where nothing is left over from other problems."""
        self._judge.restart()
        return self._judge.trial(finding.case).finding is not None

    def run(self) -> None:
        self._stage(self._simplify_case)  # it gains most for its cost, should time run out
        self._stage(self._simplify_choices)
        self._stage(self._simplify_case)
        # Shrinking can stick where every point matters, so look afresh among smaller problems.
        most = self._task.bounds.max_points
        while _FEW < self.best.case.problem.n <= most and self.best.rule != "timeout":
            most = self.best.case.problem.n - 1
            self._stage(partial(self._search, most))
            self._stage(self._simplify_case)

    def _stage(self, work: Callable[[], None]) -> None:
        self._limit = self._judge.cost + _RUNS
        try:
            work()
        except _SpentError:
            return

    def _simplify_choices(self) -> None:
        from aloc_trace.fuzz.inputs.engine import shrink

        generate = partial(whole_case, bounds=self._task.bounds)
        shrink(generate, self._task.finding.choices, self._fails)

    def _simplify_case(self) -> None:
        """Hypothesis cannot drop a point that others were derived from, so try subsets as well."""
        while any(map(self._fails, _simpler(self.best.case))):
            pass

    def _search(self, most: int) -> None:
        bounds = attrs.evolve(self._task.bounds, max_points=most)
        for case, _ in islice(seeded_cases(self._task.finding.choices.hex(), bounds), _SECOND_LOOK):
            if self._fails(case):
                return

    def _fails(self, case: Case) -> bool:
        if case not in self._verdicts:
            if self._judge.cost >= self._limit:
                raise _SpentError
            finding = self._like_the_first(case)
            self._verdicts[case] = finding is not None
            if finding and variants.size(case) <= variants.size(self.best.case):
                self.best = finding
        return self._verdicts[case]

    def _like_the_first(self, case: Case) -> Finding | None:
        if not self._task.bounds.admits(*case):
            return None
        finding, cause = self._judge.trial(case).finding, self._task.cause
        if not finding or finding.undecided != self._task.finding.undecided:
            return None
        if not cause:
            return finding
        if cause.kind == "logic" and symptom(finding) != symptom(self._task.finding):
            return None
        as_sure = cause, cause._replace(certain=True)
        return finding if self._experiments.cause_of(finding) in as_sure else None


def _simpler(case: Case) -> Iterator[Case]:
    """Each is smaller than `case`."""
    problem, size = case.problem, variants.size(case)
    for count in range(problem.n - 1, 0, -1):
        for kept in combinations(range(problem.n), count):
            part = variants.subset(problem, kept)
            yield from (Case(part, start + 1) for start in range(count))
    for change in (
        variants.at_origin,
        partial(variants.at_origin, off=1),
        variants.in_whole_numbers,
        variants.on_a_coarse_grid,
        variants.with_equal_weights,
        variants.with_ranked_weights,
        variants.with_whole_weights,
    ):
        if variants.size(other := change(case)) < size and variants.fits_doubles(other):
            yield other
