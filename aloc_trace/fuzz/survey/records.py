"""What a survey keeps of its examples. It does not grow with their number."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import attrs

from aloc_trace.fuzz.inputs.features import SCALES, Features
from aloc_trace.fuzz.inputs.variants import size
from aloc_trace.fuzz.subject import Finding
from aloc_trace.fuzz.survey.causes import Cause, symptom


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
        """An uncertain group's finding stands in only for another uncertain one."""
        best = min(self, other, key=lambda g: (not g.cause.certain, size(g.finding.case)))
        return best._replace(failures=self.failures + other.failures)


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
        """Logic first, then the commonest first.

        A failure that the experiments left uncertain goes to a proved fault of logic, if there is
        one: by choice, one with its symptom. Any that is not of that fault shows once it is mended.
        """
        groups = sorted(self.groups.values(), key=_rank)
        logic = [group for group in groups if group.cause.kind == "logic"]
        merged: dict[tuple[str, str], Group] = {}
        for group in groups:
            cause = group.cause
            if logic and not cause.certain:
                alike = (g for g in logic if symptom(g.finding) == symptom(group.finding))
                cause = next(alike, logic[0]).cause
            key = cause.kind, cause.name
            merged[key] = merged[key].joined(group) if key in merged else group
        return sorted(merged.values(), key=_rank)


def _rank(group: Group) -> tuple[bool, int]:
    return group.cause.kind != "logic", -group.failures
