"""Mapping a program: how often it fails on each kind of input, and where it does not."""

import io
import math
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any, NamedTuple

import attrs
import numpy as np

from aloc_trace.errors import counted, printable
from aloc_trace.fuzz.causes import Cause, Group
from aloc_trace.fuzz.features import SCALES, Bounds, Features, Scale, listed, power
from aloc_trace.fuzz.harness import Trial

# Fewer examples than this say nothing for a range.
_LEAST = 30
# Wrong output hides among what cannot be judged, so a range may have only this share of that.
_MOST_UNJUDGED = 0.1


class Cell(NamedTuple):
    """Some examples: how they fared, and the `hardest` value of each feature among them. `points`
    and `orientations` are the most in any that passed."""

    hardest: Features
    passed: int = 0
    failed: int = 0
    unjudged: int = 0
    points: int = 0
    orientations: int = 0

    @classmethod
    def of(cls, trial: Trial, features: Features) -> "Cell":
        if trial.verdict == "rejected":
            return cls(features, failed=1)
        if trial.verdict == "undecided":
            return cls(features, unjudged=1)
        problem = trial.case.problem
        return cls(features, passed=1, points=problem.n, orientations=problem.orientations.m)

    @property
    def judged(self) -> int:
        return self.passed + self.failed


def joined(cells: Iterable[Cell]) -> Cell:
    features, passed, failed, unjudged, points, orientations = zip(*cells, strict=True)
    hardest: list[Any] = [
        min(values) if scale.less_is_harder else max(values)
        for scale, values in zip(SCALES.values(), zip(*features, strict=True), strict=True)
    ]
    counts = sum(passed), sum(failed), sum(unjudged)
    return Cell(Features(*hardest), *counts, max(points), max(orientations))


@attrs.define
class Records:
    """What a survey keeps, which does not grow with the number of examples: a cell for each
    combination of levels, and a group for each cause and symptom."""

    cells: dict[Features, Cell] = attrs.field(factory=dict)
    groups: dict[tuple[Cause, str], Group] = attrs.field(factory=dict)

    def note_cell(self, levels: Features, cell: Cell) -> None:
        self.cells[levels] = joined([self.cells[levels], cell]) if levels in self.cells else cell

    def note_group(self, group: Group) -> None:
        key = group.cause, group.finding.symptom
        self.groups[key] = self.groups[key].joined(group) if key in self.groups else group

    def add(self, other: "Records") -> None:
        for levels, cell in other.cells.items():
            self.note_cell(levels, cell)
        for group in other.groups.values():
            self.note_group(group)


class Rate(NamedTuple):
    """The examples at one `level` of a feature, and not at an easier one."""

    level: float
    label: str
    cell: Cell

    @property
    def share(self) -> float | None:
        return self.cell.failed / self.cell.judged if self.cell.judged else None


def rates(cells: Mapping[Features, Cell]) -> dict[str, list[Rate]]:
    table: dict[str, list[Rate]] = {}
    for at, (name, levels) in enumerate(zip(SCALES, _levels(cells), strict=True)):
        table[name] = [
            Rate(
                level,
                _label(name, level, levels[place - 1] if place else None),
                joined(cell for key, cell in cells.items() if key[at] == level),
            )
            for place, level in enumerate(levels)
        ]
    return table


def _levels(cells: Mapping[Features, Cell]) -> list[list[float]]:
    """Those that occur, for each feature, from easy to hard."""
    return [
        sorted({key[at] for key in cells}, reverse=scale.less_is_harder)
        for at, scale in enumerate(SCALES.values())
    ]


def _label(name: str, level: float, easier: float | None) -> str:
    if isinstance(level, bool):
        return "some" if level else "none"
    if name == "gap":
        return f"{level:g}° or more" if easier is None else f"{level:g}° to {easier:g}°"
    if name.endswith("decimals"):
        least = 0 if easier is None else easier + 1
        return f"{level:g}" if least == level else f"{least:g} to {level:g}"
    if easier is None:
        return "equal" if name == "spread" and level == 1 else f"up to {power(level)}"
    return f"{power(easier)} to {power(level)}"


def clean_range(cells: Mapping[Features, Cell], known: Sequence[Features] = ()) -> Cell | None:
    """Of the ranges with no failure and little that is unjudged, the one with the most examples.

    A range is a limit on each feature. `known` are the levels of further failures.
    """
    cells = {**cells, **{levels: Cell(levels, failed=1) for levels in known}}
    if not cells:
        return None
    levels = _levels(cells)
    places = {key: tuple(map(list.index, levels, key)) for key in cells}
    counts = np.zeros((*map(len, levels), 3), np.int64)
    for key, cell in cells.items():
        counts[places[key]] = cell.passed, cell.failed, cell.unjudged
    # Summed along every feature, each entry counts the range that has it for a corner.
    for axis in range(len(levels)):
        counts = counts.cumsum(axis)
    passed, failed, unjudged = np.moveaxis(counts, -1, 0)
    clean = np.where((failed == 0) & (unjudged <= _MOST_UNJUDGED * passed), passed, 0)
    least = _LEAST if failed.any() or unjudged.any() else 1
    if clean.max() < least:
        return None
    corner = np.unravel_index(clean.argmax(), clean.shape)
    inside = [key for key in cells if np.less_equal(places[key], corner).all()]
    # An example that could not be judged vouches for nothing, so it does not widen the range.
    reached = joined(cells[key] for key in inside if cells[key].passed).hardest
    hardest = [options[place] for options, place in zip(levels, corner, strict=True)]
    limits: list[Any] = list(map(_rounded_out, SCALES.values(), reached, hardest))
    return joined(cells[key] for key in inside)._replace(hardest=Features(*limits))


def _rounded_out(scale: Scale, reached: float, level: float) -> float:
    """To two digits, so that a limit is what was tried and not what might have been."""
    if isinstance(reached, int) or math.isinf(reached):
        return reached
    context = Context(prec=2, rounding=ROUND_FLOOR if scale.less_is_harder else ROUND_CEILING)
    rounded = float(context.create_decimal(repr(reached)))
    return rounded if scale.within(rounded, level) else level


def conclusion(
    cells: Mapping[Features, Cell], groups: Sequence[Group], bounds: Bounds
) -> tuple[Cell | None, str]:
    """The range without a fault, if there is one to name, and the sentence, with no full stop."""
    judged = counted(sum(cell.judged for cell in cells.values()), "example")
    unjudged = sum(cell.unjudged for cell in cells.values())
    doubt = f"; {unjudged:,} more could not be judged" if unjudged else ""
    if logic := [group for group in groups if group.cause.kind == "logic"]:
        shown = sum(group.failures - group.presumed for group in logic)
        share = f"{shown:,} of {judged}"
        if any(group.presumed for group in logic):
            share = f"at least {share}"
        return None, f"No range of inputs can be trusted: {share} failed by logic{doubt}"
    # Shrinking finds failures among easier inputs than the search did, and they count too.
    known = [bounds.graded(bounds.features_of(group.finding.case)) for group in groups]
    clean = clean_range(cells, known)
    if not clean and groups:
        return None, f"No range of inputs was free of faults, among those with enough judged{doubt}"
    if not clean:
        return None, f"No range can be named: {judged} passed, but {unjudged:,} could not be judged"
    sentence = f"No fault in {counted(clean.passed, 'example')} with {_limits(clean, bounds)}"
    if unjudged:
        sentence += f"; {unjudged:,} could not be judged, {clean.unjudged:,} of them in that range"
    return clean, sentence


def _limits(clean: Cell, bounds: Bounds) -> str:
    phrases = {
        name: scale.phrase(limit)
        for (name, scale), limit in zip(SCALES.items(), clean.hardest, strict=True)
        if limit is not True  # ties that are allowed are no limit
    }
    orientations = f"at most {counted(clean.orientations, 'orientation')}"
    if bounds.orientations:
        del phrases["gap"]
        orientations = f"the orientations {bounds.orientations}"
    points = f"at most {counted(clean.points, 'point')}"
    if bounds.min_points > 1:
        points = f"at least {bounds.min_points} but {points}"
    return listed([*phrases.values(), orientations, points])


# The picture

_FAILED, _UNJUDGED, _TRACK = "#c0392b", "#8c8c8c", "#eeeeee"
_STYLE: Any = {"font.size": 8, "svg.hashsalt": "aloc-trace", "text.parse_math": False}
_LAYOUT = list(zip(list(SCALES)[::2], list(SCALES)[1::2], strict=True))


def picture(table: Mapping[str, Sequence[Rate]], title: str, caption: str) -> bytes:
    """As SVG: a panel of failure rates for each feature."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    rows = [max(len(table[name]) for name in pair) for pair in _LAYOUT]
    with rc_context(_STYLE):
        figure = Figure((7.2, 3.3 + 0.2 * sum(rows)), layout="constrained")
        panels = figure.subplots(len(rows), 2, height_ratios=rows, sharex=True)
        for pair, pair_of_axes, height in zip(_LAYOUT, panels, rows, strict=True):
            for name, axes in zip(pair, pair_of_axes, strict=True):
                _panel(axes, SCALES[name].title, table[name], height)
        for axes in panels[-1]:
            axes.set_xlabel("share of the judged examples that failed")
        figure.suptitle(
            textwrap.shorten(printable(title), 90, placeholder="…"), weight="bold", size=10
        )
        figure.supxlabel(textwrap.fill(caption, 105), size=9)
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _panel(axes: Any, title: str, rates: Sequence[Rate], height: int) -> None:
    places = range(len(rates))
    axes.barh(places, 1, color=_TRACK)
    axes.barh(places, [rate.share or 0 for rate in rates], color=_FAILED)
    for place, rate in enumerate(rates):
        cell = rate.cell
        axes.text(1.03, place, f"{cell.failed:,} of {cell.judged:,}", va="center")
        if cell.unjudged:
            text = f"{cell.unjudged:,} more unjudged"
            if (rate.share or 0) > 0.5:
                axes.text(0.02, place, text, va="center", ha="left", color="white", size=7)
            else:
                axes.text(0.98, place, text, va="center", ha="right", color=_UNJUDGED, size=7)
    axes.set_title(title, loc="left", weight="bold", size=9)
    axes.set_yticks(places, [rate.label for rate in rates])
    axes.set(xlim=(0, 1), ylim=(height - 0.5, -0.5))
    axes.xaxis.set_major_formatter("{x:.0%}")
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
