"""Telling a fault of logic from a fault of rounding, by experiment.

Moving a problem, or scaling its points or its weights, changes nothing in exact arithmetic. So a
fault of logic shows in every such copy alike, in small whole numbers too, while a fault of rounding
comes and goes. A failing case is made plainer step by step, and the step that cures it names the
cause. What still fails at the end is copied many times.

A length that is built into a program, such as a fixed step, also makes faults come and go with the
scale. It is told from rounding by the size of the error.

What the experiments on one failure leave open is settled over the whole survey, by `settled`.
"""

import math
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from random import Random
from typing import Literal, NamedTuple

from aloc_trace.fuzz import variants
from aloc_trace.fuzz.features import Bounds, Case, gap_of
from aloc_trace.fuzz.harness import Finding, Harness
from aloc_trace.verifier.tolerances import magnitude

# The largest small whole number, and the narrowest wide gap in degrees.
_SMALL, _WIDE = 1_000, 5
# So many copies prove a fault of logic. Once one is proved, a few show that it is the same again.
_COPIES, _FEW_COPIES = 32, 2
# As a share of the coordinates' size, this is over a hundred units of rounding even in float32.
_GROSS = 1e-5


class Cause(NamedTuple):
    """`name` is the symptom of a fault of logic, or a key of EVIDENCE.

    Rounding is not `certain` if the experiment had to change the problem's shape, which may hide a
    fault of logic as well. Logic is not if the case has an exact tie, which doubles that are
    compared with no epsilon may miss in every copy. A `gross` error is far above rounding.
    """

    kind: Literal["logic", "rounding", "undecided"]
    name: str
    certain: bool = True
    gross: bool = False

    @property
    def evidence(self) -> str:
        if self.gross:
            return "the error is far above any rounding, as with a step of a fixed size"
        steady = "it fails alike in small whole numbers, however they are moved and scaled"
        return EVIDENCE.get(self.name, steady)


NOISE = Cause("rounding", "noise")
UNTRIED = Cause("undecided", "untried", certain=False)
EVIDENCE = {
    "state": "it passes when run again by itself, so it depends on earlier problems or on chance",
    "far origin": "the same problem passes when it is moved to the origin",
    "scale of coordinates": "the same problem passes in small whole numbers",
    "scale of weights": "the same problem passes with its weights in small whole numbers",
    "noise": "the outcome changes when the same problem is moved and scaled",
    "spread of weights": "it passes once the weights are close to each other",
    "narrow gap": "it passes once the orientations are evenly spaced",
    "near tie": "it passes once the points are rounded to a coarse grid",
    "stall": "it ends in time when run again, so the machine was busy, or earlier problems matter",
    "untried": "the time ran out before the experiments",
    "unexplained": "no experiment made it pass, but none showed it in small whole numbers",
}


def unrepeated(finding: Finding) -> Cause:
    """Of a finding that passed when it was run again."""
    return Cause("undecided", "stall") if finding.rule == "timeout" else Cause("logic", "state")


class Experiments:
    def __init__(self, harness: Harness, bounds: Bounds) -> None:
        self._harness, self._bounds = harness, bounds
        self._steady: set[str] = set()  # symptoms that have survived many copies
        self._noisy: set[str] = set()

    def cause_of(self, finding: Finding) -> Cause:
        if finding.rule == "timeout" and not self._run(finding.case):
            return unrepeated(finding)
        cause, plainest = self._made_plain(finding)
        if _is_astray(plainest):
            return Cause("logic", plainest.symptom, gross=True)
        cause = cause or self._of_copies(plainest)
        if cause.kind == "rounding" and self._passes_magnified(plainest):
            return Cause("logic", plainest.symptom, certain=False, gross=True)
        return cause

    def _run(self, case: Case) -> Finding | None:
        return self._harness.trial(case).finding

    def _made_plain(self, finding: Finding) -> tuple[Cause | None, Finding]:
        """The cause, if a step cures the failure; and the last case that still failed."""
        for step in _STEPS:
            if self._bounds.orientations and step.change is variants.with_even_gaps:
                continue
            if step.applies(finding.case):
                found = self._run(_with_signs_of(finding.case, step.change(finding.case)))
                if not found or found.undecided:
                    return Cause("rounding", step.name, step.keeps_shape and not found), finding
                finding = found
        return None, finding

    def _of_copies(self, finding: Finding) -> Cause:
        name, alike = finding.symptom, 0
        few = name in self._steady - self._noisy or finding.rule == "timeout"
        for copy in islice(_copies(finding.case), _FEW_COPIES if few else _COPIES):
            found = self._run(copy)
            if found and found.undecided:
                continue
            if not found or (found.symptom, found.failures[0].r) != (name, finding.failures[0].r):
                self._noisy.add(name)
                return NOISE._replace(certain=not found)
            alike += 1
        features = self._bounds.features_of(finding.case)
        if not alike or features.gap < _WIDE or features.near_ties:
            return Cause("undecided", "unexplained", certain=False)
        self._steady.add(name)
        return Cause("logic", name, certain=not features.ties)

    def _passes_magnified(self, finding: Finding) -> bool:
        """Scaling by a power of two scales every rounding error exactly. If that cures a problem
        in which no epsilon matters, then the program has some large length of its own."""
        case, lattice = finding.case, finding.case.problem.lattice
        is_tiny = lattice.extent < lattice.scale / 100
        if is_tiny or _is_far(case) or _is_narrow(case) or self._bounds.features_of(case).near_ties:
            return False
        magnified = (variants.scaled(case, factor) for factor in (2**10, 2**13))
        return all(variants.fits_doubles(copy) and not self._run(copy) for copy in magnified)


def _is_astray(finding: Finding) -> bool:
    """Rounding can take a walk to the wrong intersection point, but not far from them all. Such a
    point is close to lines of two families."""
    if finding.went is None:
        return False
    problem, (x, y) = finding.case.problem, finding.went
    dx, dy = x - problem.x.floats(), y - problem.y.floats()
    angles = problem.orientations.radians[: problem.orientations.m]
    nearest = sorted(abs(math.cos(angle) * dy - math.sin(angle) * dx).min() for angle in angles)
    rounding = _GROSS * max(1, magnitude(problem), abs(x), abs(y))
    return bool(nearest[1] > rounding + 2 * finding.tolerance)


def _extent(case: Case) -> int:
    return max(map(max, variants.grid_of(case.problem)))


def _heaviest(case: Case) -> int:
    return int(max(variants.with_whole_weights(case).problem.weights))


def _is_far(case: Case) -> bool:
    lattice = case.problem.lattice
    return magnitude(case.problem) > max(_SMALL, 100 * lattice.extent / lattice.scale)


def _has_odd_unit(case: Case) -> bool:
    whole = case.problem.lattice.scale == 1 and magnitude(case.problem) <= _SMALL
    return not whole and _extent(case) <= _SMALL


def _has_odd_weights(case: Case) -> bool:
    whole = case.problem.w.scale == 1 and max(case.problem.weights) <= _SMALL
    return not whole and _heaviest(case) <= _SMALL


def _is_spread(case: Case) -> bool:
    return _heaviest(case) > _SMALL


def _is_narrow(case: Case) -> bool:
    return gap_of(case.problem.orientations) < _WIDE


def _is_fine(case: Case) -> bool:
    return _extent(case) > _SMALL


class _Step(NamedTuple):
    """One way to make a case plainer. `name` is the cause of a failure that it cures."""

    name: str
    applies: Callable[[Case], bool]
    change: Callable[[Case], Case]
    keeps_shape: bool = False


_STEPS = [
    _Step("far origin", _is_far, variants.at_origin, keeps_shape=True),
    _Step("scale of coordinates", _has_odd_unit, variants.in_whole_numbers, keeps_shape=True),
    _Step("scale of weights", _has_odd_weights, variants.with_whole_weights, keeps_shape=True),
    _Step("spread of weights", _is_spread, variants.with_ranked_weights),
    _Step("narrow gap", _is_narrow, variants.with_even_gaps),
    _Step("near tie", _is_fine, variants.on_a_coarse_grid),
]


def _with_signs_of(model: Case, case: Case) -> Case:
    """Negative coordinates stay negative, since logic may depend on a sign."""
    x, y, _ = variants.columns_of(case)
    columns = []
    for values, least in zip((x, y), model.problem.lattice.origin, strict=True):
        low, high = min(values), max(values)
        shift = high + (high - low or 1) if least < 0 and low >= 0 else 0
        columns.append([value - shift for value in values])
    return variants.changed(case, *columns)


def _copies(case: Case) -> Iterator[Case]:
    """Moved and scaled, without end. Many touch the axes, where doubles are often exact."""
    random = Random(0)

    def below(count: int) -> int:
        return int(random.random() * count)

    grid, corner = variants.grid_of(case.problem), case.problem.lattice.origin
    while True:
        scale, factor = 1 + below(29), 1 + below(97)
        reach = [1, 1, 10, 1000][below(4)]
        columns = []
        for values, least in zip(grid, corner, strict=True):
            shift = below(reach)
            if least < 0:
                shift = -1 - shift - scale * max(values)
            columns.append([shift + scale * value for value in values])
        x, y = columns
        yield variants.changed(case, x, y, [factor * weight for weight in case.problem.weights])


# Over a whole survey

# Failures of one kind are "few" if there are under this share of those of another.
_FEW = 0.15


class Group(NamedTuple):
    """So many `failures` of one cause, and the smallest of them. For those that are `presumed`, no
    experiment showed that cause."""

    cause: Cause
    failures: int
    finding: Finding
    presumed: int = 0

    def joined(self, other: "Group") -> "Group":
        return min(self, other, key=_obscurity)._replace(
            failures=self.failures + other.failures, presumed=self.presumed + other.presumed
        )


def _obscurity(group: Group) -> tuple[bool, bool, tuple[float, ...]]:
    """Least for the finding that shows its cause most plainly."""
    disguised = group.cause.kind == "logic" and group.cause.name != group.finding.symptom
    return disguised, not group.cause.certain, variants.size(group.finding.case)


def settled(found: Iterable[Group]) -> list[Group]:
    """One group for each cause: logic first, then the commonest first."""
    groups = sorted(found, key=_rank)
    for settle in (_settle_gross, _settle_noise, _settle_uncertain):
        groups = settle(groups)
    merged: dict[tuple[str, str], Group] = {}
    for group in groups:
        key = group.cause.kind, group.cause.name
        merged[key] = merged[key].joined(group) if key in merged else group
    return sorted(merged.values(), key=_rank)


def _settle_gross(groups: list[Group]) -> list[Group]:
    """Of a program with a length of its own, a cure by scaling proves nothing. But a few cures
    by magnifying, among many failures of rounding, are likelier to be chance."""
    gross = [group for group in groups if group.cause.gross]
    rounding = [group for group in groups if group.cause.kind == "rounding"]
    if _count(gross) < _FEW * _count(rounding):
        return _presuming(groups, [each for each in gross if not each.cause.certain], rounding)
    return _presuming(groups, rounding, [each for each in groups if each.cause.kind == "logic"])


def _settle_noise(groups: list[Group]) -> list[Group]:
    """Doubles with no epsilon can fail alike in every copy of one problem, but then other problems
    fail in ways that come and go. Whichever kind is much the rarer is put down to the other."""
    noisy = [group for group in groups if group.cause.name == NOISE.name]
    passing = _count(group for group in noisy if group.cause.certain)
    steady = [group for group in groups if group.cause.kind == "logic" and not group.cause.gross]

    def is_logic(symptom: str) -> bool:
        own = [group for group in steady if group.cause.name == symptom]
        alike = _count(group for group in noisy if group.finding.symptom == symptom)
        if _count(group for group in own if group.cause.certain) > alike:
            return True
        return alike < _FEW * _count(own) and passing < _count(own)

    logic = [group for group in steady if is_logic(group.cause.name)]
    doubted = [group for group in steady if group not in logic]
    if logic and passing < _FEW * _count(logic):
        return _presuming(groups, noisy + doubted, under=logic)
    return _presuming(groups, doubted, under=noisy)


def _settle_uncertain(groups: list[Group]) -> list[Group]:
    """A fault of logic takes the uncertain failures: any that are not its own will show once it
    is mended. Otherwise those with no cause go to the others, unless they are the greater part."""
    logic = [group for group in groups if group.cause.kind == "logic"]
    uncertain = [group for group in groups if group not in logic and not group.cause.certain]
    if logic:
        return _presuming(groups, uncertain, under=logic)
    explained = [group for group in groups if group.cause.kind == "rounding"]
    if 2 * _count(explained) < _count(groups):
        return groups
    unexplained = [group for group in uncertain if group.cause.kind == "undecided"]
    return _presuming(groups, unexplained, under=explained)


def _presuming(groups: list[Group], moved: list[Group], under: list[Group]) -> list[Group]:
    """With each of `moved` counted under another's cause: by choice, one with its symptom."""

    def presumed(group: Group) -> Group:
        alike = (other for other in under if other.finding.symptom == group.finding.symptom)
        return next(alike, under[0])._replace(failures=group.failures, presumed=group.failures)

    return [presumed(group) if under and group in moved else group for group in groups]


def _count(groups: Iterable[Group]) -> int:
    return sum(group.failures for group in groups)


def _rank(group: Group) -> tuple[bool, int]:
    return group.cause.kind != "logic", -group.failures
