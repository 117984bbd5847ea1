"""Failure rates by feature, and the widest range of inputs in which no example failed."""

import math
from collections.abc import Mapping, Sequence
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from typing import Any, NamedTuple

import numpy as np

from aloc_trace.fuzz.inputs.features import SCALES, Features, Scale, power
from aloc_trace.fuzz.survey.records import Cell, joined

# Fewer examples than this say nothing for a range.
_LEAST = 30
# Wrong output hides among what cannot be judged, so a range may have only this share of that.
_MOST_UNJUDGED = 0.1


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
        sorted({key[at] for key in cells}, reverse=scale.sign < 0)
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
    counts = np.zeros((3, *map(len, levels)), np.int64)
    for key, cell in cells.items():
        for kind, count in enumerate((cell.passed, cell.failed, cell.unjudged)):
            counts[(kind, *places[key])] = count
    for axis in range(1, counts.ndim):
        counts = counts.cumsum(axis)
    passed = np.where((counts[1] == 0) & (counts[2] <= _MOST_UNJUDGED * counts[0]), counts[0], 0)
    if not passed.any() or (passed.max() < _LEAST and counts[1:].any()):
        return None
    corner = np.unravel_index(passed.argmax(), passed.shape)
    inside = [key for key in cells if np.less_equal(places[key], corner).all()]
    # An example that could not be judged vouches for nothing, so it does not widen the range.
    reached = joined(cells[key] for key in inside if cells[key].passed).hardest
    limits: list[Any] = list(map(_rounded_out, SCALES.values(), reached, _at(levels, corner)))
    return joined(cells[key] for key in inside)._replace(hardest=Features(*limits))


def _at(levels: list[list[float]], corner: Sequence[Any]) -> list[float]:
    return [options[place] for options, place in zip(levels, corner, strict=True)]


def _rounded_out(scale: Scale, reached: float, level: float) -> float:
    """To two digits, so that a limit is what was tried and not what might have been."""
    if isinstance(reached, int) or math.isinf(reached):
        return reached
    context = Context(prec=2, rounding=ROUND_CEILING if scale.sign > 0 else ROUND_FLOOR)
    rounded = float(context.create_decimal(repr(reached)))
    return rounded if scale.within(rounded, level) else level
