"""Keeping the smallest failing case, within a budget."""

from collections.abc import Callable, Iterator
from itertools import chain, combinations

from aloc_trace.fuzz.generation import in_doubles
from aloc_trace.fuzz.judge import Case, Finding, Judge
from aloc_trace.model.problem import Problem

# What each stage of shrinking may spend, in runs of the program. It is counted, not timed, so that
# a seed gives one result; a run that hangs counts for many.
_SHRINK_RUNS = 500
_RUNS_PER_HANG = 125


class Shrinker:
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

    def drop_spare_points(self) -> None:
        """Hypothesis cannot drop a point that others were derived from, so try subsets as well."""
        self._budget = _SHRINK_RUNS
        while self.best and not self.spent:
            case = self.best.case
            if not any(map(self.fails, chain(_smaller(case.problem), _plainer(case)))):
                break
        if not self.spent:
            self._budget = _SHRINK_RUNS


def _smaller(problem: Problem) -> Iterator[Case]:
    points, weights = problem.points, problem.weights
    for size in range(problem.n - 1, 0, -1):
        for kept in combinations(range(problem.n), size):
            rows = [points[at] for at in kept], [weights[at] for at in kept]
            part = Problem.from_points(*rows, orientations=problem.orientations)
            yield from (Case(part, start + 1) for start in range(size))


def _plainer(case: Case) -> Iterator[Case]:
    """The same shape at the origin, or with equal weights."""
    problem, start = case
    left, bottom = map(min, zip(*problem.points, strict=True))
    moved = [[(x - left + off, y - bottom) for x, y in problem.points] for off in (0, 1)]
    for rows in [*((points, problem.weights) for points in moved), (problem.points, None)]:
        other = Case(Problem.from_points(*rows, orientations=problem.orientations), start)
        if _size(other) < _size(case) and all(in_doubles(p) == p for p in rows[0]):
            yield other


def _size(case: Case) -> tuple[int, int, int]:
    problem = case.problem
    texts = (text for column in (problem.x, problem.y, problem.w) for text in column.texts())
    return problem.n, problem.orientations.m, sum(map(len, texts))
