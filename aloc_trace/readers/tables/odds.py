"""How strongly a row's numbers show it to be the sum or the mean of other rows.

The measure is the odds against a point's having such numbers by chance. A coordinate that could
have had any of 30 values, and has just the right one, gives 30. So the centre of a square counts
for little, and a mean that is right to two decimals for much. Doubles serve, since the outcome is
a notice or a question, and never a number of the problem.
"""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aloc_trace.readers.numerals import rough

# What it adds that a quantity, such as the weight, is the sum of the others' too.
_SUMMED_QUANTITY = 50
_NEARBY = 50


class Block(NamedTuple):
    """The points from row `start` to before `end`. `sums` has Σu, Σux and Σuy for each way u of
    weighting them; the first is u = 1, and the quantities follow."""

    start: int
    end: int
    sums: list[list[float]]

    @property
    def size(self) -> int:
        return round(self.sums[0][0])


class Numbers:
    """x, y and the quantities of each row; NaN for what is no number."""

    def __init__(self, x: Sequence[str], y: Sequence[str], quantities: Sequence[Sequence[str]]):
        self._cells = x, y
        self.size = len(x)
        self._values = np.empty((2 + len(quantities), self.size))
        for values, cells in zip(self._values, (x, y, *quantities), strict=True):
            values[:] = _floats(cells)

    def row(self, at: int) -> list[float]:
        values: list[float] = self._values[:, at].tolist()
        return values

    def sums(self, start: int, end: int) -> NDArray[np.float64]:
        """As in a `Block`. A centre of gravity is often weighted by a volume times a rate."""
        total = np.zeros((len(self._values) - 1 + (len(self._values) > 3), 3))
        for first in range(start, end, 1 << 16):
            values = self._values[:, first : min(end, first + (1 << 16))]
            x, y, *quantities = np.where(np.isnan(values), 0, values)
            ones = np.ones(len(x))
            product = [quantities[0] * quantities[1]] if len(quantities) > 1 else []
            total += np.array([ones, *quantities, *product]) @ np.array([ones, x, y]).T
        return total

    def summed(self, at: int, block: Block) -> list[bool]:
        """For x, y and each quantity, whether the row has the block's sum."""
        values = self.row(at)
        sums = [*block.sums[0][1:], *(sums[0] for sums in block.sums[1:])]
        return [math.isclose(a, b, rel_tol=1e-6) for a, b in zip(values, sums, strict=False)]

    def place_odds(self, at: int, block: Block) -> float:
        """For x and y as a sum or a mean, weighted or not; 0 if they are neither."""
        x, y, *quantities = self.row(at)
        best = 0.0
        for weight, *moments in block.sums:
            for divisor in (1, weight) if weight else ():
                true_x, true_y = (moment / divisor for moment in moments)
                if abs(x - true_x) < 1 + 1e-9 * abs(x) and abs(y - true_y) < 1 + 1e-9 * abs(y):
                    odds = self._odds(0, at, block, true_x) * self._odds(1, at, block, true_y)
                    best = max(best, odds)
        if best and any(
            q and yes for q, yes in zip(quantities, self.summed(at, block)[2:], strict=True)
        ):
            return best * _SUMMED_QUANTITY
        return best

    def weight_odds(self, at: int, block: Block) -> float:
        """For the first quantity alone as a sum."""
        if not any(self.summed(at, block)[2:3]):
            return 0
        return self._exact_odds(2, at, block)

    def looks_derived(self, at: int, block: Block) -> bool:
        """Whether the row lies among the points, and has digits that they lack, or only their own
        coordinates, as a median has."""
        axes = [self._nearby(axis, at, block) for axis in (0, 1)]
        if not all(
            len(axis) > 1 and axis[:-1].min() <= axis[-1] <= axis[:-1].max() for axis in axes
        ):
            return False
        finer = any(_has_finer_digits(axis) for axis in axes)
        return finer or all(axis[-1] in axis[:-1] for axis in axes)

    def _odds(self, axis: int, at: int, block: Block, true: float) -> float:
        value = self._values[axis, at]
        if math.isclose(value, true, rel_tol=1e-12, abs_tol=1e-12):
            return self._exact_odds(axis, at, block)
        places = _places(self._cells[axis][at])
        unit = 10.0 ** -min(places, 12)
        # Decimals may have been cut off, and not rounded.
        if abs(value - true) > (unit if places else unit / 2) + 1e-12 * abs(true):
            return 0
        nearby = self._nearby(axis, at, block)
        odds = float(np.ptp(nearby)) / unit + 1
        # Digits that the other rows lack are a sign of their own; without them, near is common.
        return odds if _has_finer_digits(nearby) else odds / 3

    def _exact_odds(self, column: int, at: int, block: Block) -> float:
        nearby = self._nearby(column, at, block)
        if not (step := _step(nearby, nearby[0])):
            return 1
        return (float(np.ptp(nearby)) / step + 1) * min(block.size, 4)

    def _nearby(self, column: int, at: int, block: Block) -> NDArray[np.float64]:
        """The block's last values, and then the row's own."""
        values = self._values[column, max(block.start, block.end - _NEARBY) : block.end]
        return np.append(values[~np.isnan(values)], self._values[column, at])


def _places(cell: str) -> int:
    """The decimal places that a number is written to."""
    found = re.search(r"(?:[.,]([0-9]*))?(?:[eE]([+-]?[0-9]{1,3}))?$", cell)
    return max(0, len(found[1] or "") - int(found[2] or 0)) if found else 0


def _step(values: NDArray[np.float64], origin: float) -> float:
    """The coarsest grid through `origin` that has all the values, to six decimals."""
    return math.gcd(*(round((value - origin) * 1e6) for value in values.tolist())) / 1e6


def _has_finer_digits(values: NDArray[np.float64]) -> bool:
    """Whether the last has more decimals than all the others."""
    for places in range(7):
        whole = np.round(values, places) == values
        if whole[:-1].all():
            return not whole[-1]
    return False


def _floats(cells: Sequence[str]) -> NDArray[np.float64]:
    try:
        values = np.fromiter(map(float, cells), np.float64, len(cells))
    except ValueError:
        values = np.fromiter(map(rough, cells), np.float64, len(cells))
    return np.where(np.abs(values) < 1e90, values, np.nan)
