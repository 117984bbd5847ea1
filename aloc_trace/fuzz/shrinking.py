"""Making a finding small: try simpler cases, keep each that still fails, and go on from there."""

from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from itertools import combinations, islice

import attrs

from aloc_trace.fuzz import variants
from aloc_trace.fuzz.causes import Cause, Experiments
from aloc_trace.fuzz.features import Bounds, Case
from aloc_trace.fuzz.generation import seeded_cases
from aloc_trace.fuzz.harness import Finding, Harness
from aloc_trace.model.orientations import OrientationSet

# What may be spent on simplifying one failure, and on looking for another, in runs of the program.
# They are counted, not timed, so that a seed gives one result unless a deadline cuts it short.
_RUNS, _FRESH_RUNS = 300, 100


@attrs.frozen
class Shrinking:
    """What to shrink. The result stays within the `bounds`, and keeps any `cause` given."""

    finding: Finding
    bounds: Bounds
    deadline: float | None = None
    cause: Cause | None = None


def shrunk(task: Shrinking, harness: Harness) -> Finding:
    shrinker = _Shrinker(task, harness)
    with harness.until(task.deadline):
        if not _fails_alone(task.finding, harness):
            return attrs.evolve(task.finding, repeats=False)
        shrinker.run()
        if shrinker.best is not task.finding and not _fails_alone(shrinker.best, harness):
            return task.finding
    return shrinker.best


def _fails_alone(finding: Finding, harness: Harness) -> bool:
    """In a new process, where nothing is left over from other problems."""
    harness.restart()
    return harness.trial(finding.case).finding is not None


class _Shrinker:
    """`best` is the smallest failure so far, so the work can be cut short at any time."""

    def __init__(self, task: Shrinking, harness: Harness) -> None:
        self._task, self._harness, self.best = task, harness, task.finding
        self._tried = {task.finding.case}
        self._experiments = Experiments(harness, task.bounds)

    def run(self) -> None:
        self._simplify(self.best)
        if self.best.rule == "timeout":
            return
        # That can stick where every point and digit matters, so start afresh from other problems.
        for inputs in dict.fromkeys(["mild", self._task.bounds.inputs]):
            while self._start_afresh(inputs, self.best.case.problem.n - 1):
                pass
            if not _has_single_digits(self.best.case):
                self._start_afresh(inputs, self.best.case.problem.n)

    def _start_afresh(self, inputs: str, most_points: int) -> bool:
        """Whether any problem of this kind was found to fail."""
        if most_points < max(2, self._task.bounds.min_points):
            return False
        # Ties are left to `_like_the_first`, as there may be no such problem without them.
        bounds = attrs.evolve(
            self._task.bounds, inputs=inputs, max_points=most_points, ties=True, near_ties=True
        )
        fresh = islice(seeded_cases(f"{inputs}/{most_points}", bounds), _FRESH_RUNS)
        if finding := self._first_to_fail(fresh, self._harness.cost + _FRESH_RUNS):
            self._simplify(finding)
        return finding is not None

    def _simplify(self, finding: Finding) -> None:
        """Each way is taken for as long as it gains, until none does."""
        budget, before = self._harness.cost + _RUNS, None
        ways = [_fewer_points, _plainer, _plainer_orientations, _smaller_numbers]
        if self._task.bounds.orientations:
            ways.remove(_plainer_orientations)
        while finding is not before:
            before = finding
            for way in ways:
                while simpler := self._first_to_fail(_smaller_by(way, finding.case), budget):
                    finding = simpler

    def _first_to_fail(self, cases: Iterable[Case], budget: int) -> Finding | None:
        for case in cases:
            if self._harness.cost >= budget:
                break
            if case not in self._tried:
                self._tried.add(case)
                if finding := self._like_the_first(case):
                    self.best = min(self.best, finding, key=lambda found: variants.size(found.case))
                    return finding
        return None

    def _like_the_first(self, case: Case) -> Finding | None:
        first, cause = self._task.finding, self._task.cause
        if not (variants.fits_doubles(case) and self._task.bounds.admits(*case)):
            return None
        finding = self._harness.trial(case).finding
        if not finding or finding.undecided != first.undecided:
            return None
        if not cause:
            return finding
        if cause.kind == "logic" and finding.symptom != first.symptom:
            return None
        as_sure = cause, cause._replace(certain=True)
        return finding if self._experiments.cause_of(finding) in as_sure else None


def _has_single_digits(case: Case) -> bool:
    return all(value in range(10) for column in variants.columns_of(case) for value in column)


def _smaller_by(way: Callable[[Case], Iterator[Case]], case: Case) -> Iterator[Case]:
    size = variants.size(case)
    return (other for other in way(case) if variants.size(other) < size)


def _fewer_points(case: Case) -> Iterator[Case]:
    """Without a run of the points, long runs first. Of a few points, every subset and start."""
    n, start = case.problem.n, case.start - 1
    length = n // 2
    while length:
        for first in range(0, n, length):
            kept = [at for at in range(n) if at == start or not first <= at < first + length]
            yield variants.subset(case, kept, 1 + kept.index(start))
        length //= 2
    if n <= 5:
        for count in range(1, n):
            for few in combinations(range(n), count):
                yield from (variants.subset(case, few, number + 1) for number in range(count))


def _plainer(case: Case) -> Iterator[Case]:
    """With all the points changed at once, or all the weights, which keeps most ties."""
    yield from (variants.on_a_coarse_grid(case, steps) for steps in (1, 2, 3, 5, 9, 30, 99))
    yield variants.in_whole_numbers(case)
    yield variants.at_origin(case)
    yield variants.with_equal_weights(case)
    yield variants.with_ranked_weights(case)
    yield variants.with_whole_weights(case)
    yield variants.scaled(case, 10)
    if (tenth := variants.scaled(case, Fraction(1, 10))).problem.lattice.scale == 1:
        yield tenth
    x, y, weights = variants.columns_of(case)
    yield variants.changed(case, weights=[10 * weight for weight in weights])
    for left, bottom in zip(x, y, strict=True):
        yield variants.changed(case, x=[value - left for value in x])
        yield variants.changed(case, y=[value - bottom for value in y])


def _plainer_orientations(case: Case) -> Iterator[Case]:
    """Of the same kind, since a program for one protocol may not read the other."""
    norm = case.problem.orientations
    if norm.is_plain:
        sets = [OrientationSet.parse(name) for name in ("rectilinear", "hexagonal", "octilinear")]
        if norm.m > 2:
            sets += map(OrientationSet, combinations(norm.angles, norm.m - 1))
        for parts in (4, 12, 180):
            rounded = {Fraction(round(angle * parts) % parts, parts) for angle in norm.angles}
            if len(rounded) > 1:
                sets.append(OrientationSet(rounded))
    else:
        sets = [OrientationSet.parse("rectilinear", [1, 2]), OrientationSet.parse("(1,0),(2,1)")]
    return (variants.with_orientations(case, other) for other in sets)


def _smaller_numbers(case: Case) -> Iterator[Case]:
    """With one number changed: wherever it stands in its column, and then in one place."""
    for name, column in zip(("x", "y", "weights"), variants.columns_of(case), strict=True):
        for value in dict.fromkeys(column):
            equal = [at for at, other in enumerate(column) if other == value]
            for places in [equal, *([at] for at in equal[1:])]:
                for smaller in _smaller(Fraction(value)):
                    new = [smaller if at in places else old for at, old in enumerate(column)]
                    if name != "weights" or smaller > 0:
                        yield variants.changed(case, **{name: new})


def _smaller(value: Fraction) -> list[Fraction]:
    """Small whole numbers, the number in fewer digits, and the number a little less."""
    rounded = [Fraction(f"{float(value):.{digits}g}") for digits in (1, 2, 4, 8)]
    whole = int(value)
    small = map(Fraction, (0, 1, 2, whole))
    less = map(Fraction, (int(whole / 10), int(whole / 2), whole - 1))
    return [
        other for other in dict.fromkeys([*small, abs(value), *rounded, *less]) if other != value
    ]
