"""What a survey keeps of its examples. It does not grow with their number."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from aloc_trace.fuzz.inputs.features import SCALES, Features
from aloc_trace.fuzz.inputs.variants import size
from aloc_trace.fuzz.subject import Finding
from aloc_trace.fuzz.survey.causes import NOISE, UNTRIED, Cause, symptom

_FAIR_SHARE = 0.15


class Cell(NamedTuple):
    """Some examples: how they fared, and the `hardest` value of each feature among them."""

    hardest: Features
    passed: int = 0
    failed: int = 0
    unjudged: int = 0

    @property
    def judged(self) -> int:
        return self.passed + self.failed


def joined(cells: Iterable[Cell]) -> Cell:
    features, *counts = zip(*cells, strict=True)
    hardest: list[Any] = [
        max(values) if scale.sign > 0 else min(values)
        for scale, values in zip(SCALES.values(), zip(*features, strict=True), strict=True)
    ]
    return Cell(Features(*hardest), *map(sum, counts))


class Group(NamedTuple):
    """So many `failures` of one cause, and the smallest of them."""

    cause: Cause
    failures: int
    finding: Finding

    def joined(self, other: "Group") -> "Group":
        return min(self, other, key=_murkiness)._replace(failures=self.failures + other.failures)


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
        groups = _with_ties_settled(sorted(self.groups.values(), key=_rank))
        logic = [group for group in groups if group.cause.kind == "logic"]
        tried = [group for group in groups if group.cause != UNTRIED]
        merged: dict[tuple[str, str], Group] = {}
        for group in groups:
            # A proved fault of logic takes the uncertain failures. Any that are not its own will
            # show once it is mended.
            if logic and group.cause.kind == "rounding" and not group.cause.certain:
                group = _counted_with(logic, group)
            elif tried and group.cause == UNTRIED:
                group = _counted_with(tried, group)
            key = group.cause.kind, group.cause.name
            merged[key] = merged[key].joined(group) if key in merged else group
        return sorted(merged.values(), key=_rank)


def _counted_with(groups: list[Group], other: Group) -> Group:
    """The failures of `other` under the cause of one of `groups`, by choice one of its symptom."""
    alike = (group for group in groups if symptom(group.finding) == symptom(other.finding))
    return next(alike, groups[0])._replace(failures=other.failures)


def _with_ties_settled(groups: list[Group]) -> list[Group]:
    """Failures that were steady only at exact ties, and those that come and go, are one fault. It
    is of rounding if a fair share of them come and go, and otherwise of logic."""
    proved = {g.cause.name for g in groups if g.cause.kind == "logic" and g.cause.certain}
    steady = [g for g in groups if g.cause.kind == "logic" and g.cause.name not in proved]
    noisy = [g for g in groups if g.cause == NOISE]
    if sum(g.failures for g in noisy) >= _FAIR_SHARE * sum(g.failures for g in steady):
        return [noisy[0]._replace(failures=g.failures) if g in steady else g for g in groups]
    return [steady[0]._replace(failures=g.failures) if g in noisy else g for g in groups]


def _rank(group: Group) -> tuple[bool, int]:
    return group.cause.kind != "logic", -group.failures
