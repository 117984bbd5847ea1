"""What a survey keeps of its examples. It does not grow with their number."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from aloc_trace.fuzz.inputs.features import SCALES, Features
from aloc_trace.fuzz.inputs.variants import size
from aloc_trace.fuzz.subject import Finding
from aloc_trace.fuzz.survey.causes import NOISE, Cause, symptom

_FAIR_SHARE = 0.15


class Cell(NamedTuple):
    """Some examples: how they fared, and the `hardest` value of each feature among them. `points`
    and `orientations` are the most in any that passed."""

    hardest: Features
    passed: int = 0
    failed: int = 0
    unjudged: int = 0
    points: int = 0
    orientations: int = 0

    @property
    def judged(self) -> int:
        return self.passed + self.failed


def joined(cells: Iterable[Cell]) -> Cell:
    features, *counts, points, orientations = zip(*cells, strict=True)
    hardest: list[Any] = [
        max(values) if scale.sign > 0 else min(values)
        for scale, values in zip(SCALES.values(), zip(*features, strict=True), strict=True)
    ]
    passed, failed, unjudged = map(sum, counts)
    return Cell(Features(*hardest), passed, failed, unjudged, max(points), max(orientations))


class Group(NamedTuple):
    """So many `failures` of one cause, and the smallest of them. For those that are `presumed`, no
    experiment showed that cause."""

    cause: Cause
    failures: int
    finding: Finding
    presumed: int = 0

    def joined(self, other: "Group") -> "Group":
        return min(self, other, key=_murkiness)._replace(
            failures=self.failures + other.failures, presumed=self.presumed + other.presumed
        )


def _murkiness(group: Group) -> tuple[bool, bool, tuple[int, ...]]:
    """Least for the finding that shows its cause most plainly."""
    disguised = group.cause.kind == "logic" and group.cause.name != symptom(group.finding)
    return disguised, not group.cause.certain, size(group.finding.case)


@attrs.define
class Records:
    """A cell for each combination of levels, and a group for each cause and symptom."""

    cells: dict[Features, Cell] = attrs.field(factory=dict)
    groups: dict[tuple[Cause, str], Group] = attrs.field(factory=dict)

    def note_cell(self, levels: Features, cell: Cell) -> None:
        self.cells[levels] = joined([self.cells[levels], cell]) if levels in self.cells else cell

    def note_group(self, group: Group) -> None:
        key = group.cause, symptom(group.finding)
        self.groups[key] = self.groups[key].joined(group) if key in self.groups else group

    def add(self, other: "Records") -> None:
        for levels, cell in other.cells.items():
            self.note_cell(levels, cell)
        for group in other.groups.values():
            self.note_group(group)

    def by_cause(self) -> list[Group]:
        """One group for each cause: logic first, then the commonest first."""
        groups = _with_noise_settled(sorted(self.groups.values(), key=_rank))
        logic = [group for group in groups if group.cause.kind == "logic"]
        explained = [group for group in groups if group.cause.kind != "undecided"]
        merged: dict[tuple[str, str], Group] = {}
        for group in groups:
            kind, _, certain = group.cause
            # A fault of logic takes the uncertain failures. Any that are not its own will show
            # once it is mended.
            if logic and kind != "logic" and not certain:
                group = _counted_with(logic, group)
            elif kind == "undecided" and not certain and 2 * _count(explained) >= _count(groups):
                group = _counted_with(explained, group)
            key = group.cause.kind, group.cause.name
            merged[key] = merged[key].joined(group) if key in merged else group
        return sorted(merged.values(), key=_rank)


def _count(groups: Iterable[Group]) -> int:
    return sum(group.failures for group in groups)


def _counted_with(groups: list[Group], other: Group) -> Group:
    """The failures of `other` under the cause of one of `groups`, by choice one of its symptom."""
    alike = (group for group in groups if symptom(group.finding) == symptom(other.finding))
    return next(alike, groups[0])._replace(failures=other.failures, presumed=other.failures)


def _with_noise_settled(groups: list[Group]) -> list[Group]:
    """Doubles with no epsilon can fail alike in every copy of one problem, but then other problems
    fail in ways that come and go. Whichever kind is much the rarer is put down to the other."""
    noisy = [g for g in groups if g.cause.name == NOISE.name]
    passing = _count(g for g in noisy if g.cause.certain)

    def is_logic(name: str) -> bool:
        steady = [g for g in groups if g.cause[:2] == ("logic", name)]
        alike = _count(g for g in noisy if symptom(g.finding) == name)
        if _count(g for g in steady if g.cause.certain) > alike:
            return True
        return alike < _FAIR_SHARE * _count(steady) and passing < _count(steady)

    logic = [g for g in groups if g.cause.kind == "logic" and is_logic(g.cause.name)]
    doubted = [g for g in groups if g.cause.kind == "logic" and g not in logic]
    if logic and passing < _FAIR_SHARE * _count(logic):
        return [_counted_with(logic, g) if g in noisy or g in doubted else g for g in groups]
    return [_counted_with(noisy, g) if g in doubted else g for g in groups]


def _rank(group: Group) -> tuple[bool, int]:
    return group.cause.kind != "logic", -group.failures
