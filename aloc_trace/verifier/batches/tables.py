"""A landscape's integers and constants, for many points at once, and how doubles err on them.

Each decimal of the landscape is a sum of products of integers and fixed-point constants, divided by
a unit and rounded once. The arrays here form the same sums. Integers are subtracted as integers.
After that, each conversion and operation multiplies a term by some 1 + δ with |δ| ≤ 2⁻⁵³. So if no
term passes through more than c of them, in whatever order the terms are added, the sum is off by
at most c·2⁻⁵³·(1 + 2⁻⁴⁰) times its *size*, the sum of its terms' absolute values. Every bound
counts at least four roundings too many, which covers that last factor and the roundings in
computing and using the bound.

Fixed point itself is off by less than the *grain*, `Precision.slack` in the lattice's units.

Work is done in the lattice's units, and `MOST_BITS` keeps it in the range of doubles: no constant
is subnormal, and what an underflow loses, even times the largest integer, is far below the grain.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.model.rationals import Integers, widened
from aloc_trace.verifier.geometry.landscape import Landscape

Doubles: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.int64]
Flags: TypeAlias = NDArray[np.bool_]

ROUNDING = 2.0**-53
MOST_BITS = 900
# Dividing by a unit may underflow.
UNDERFLOW = 2.0**-1000


class Estimate(NamedTuple):
    """The double that the landscape gives is within `error` of `value`."""

    value: Doubles
    error: Doubles

    def at(self, places: tuple[Indices, ...]) -> "Estimate":
        return Estimate(self.value[places], self.error[places])

    def over(self, unit: int) -> "Estimate":
        """`error` must already allow for this: two roundings here, and one in the landscape."""
        return Estimate(self.value / float(unit), self.error / float(unit) + UNDERFLOW)


def in_range(landscape: Landscape) -> bool:
    """Whether `Tables` can be made of it."""
    return landscape.bits <= MOST_BITS


class Tables:
    """Rows of `turns`, `units` and `slopes` are directions; the other axis is families or cones."""

    def __init__(self, landscape: Landscape) -> None:
        assert in_range(landscape)
        constants, m = landscape.constants, landscape.m
        self.landscape, self.m = landscape, m
        self.grain = landscape.precision.slack / (1 << landscape.bits)
        self.lines = np.array([family.lines for family in landscape.families])
        self.turns = np.array(constants.turns)
        self.units = _doubles(map(constants.unit, range(2 * m)))
        self.slopes = _doubles(map(constants.slope, range(2 * m)))
        self.gradients = _doubles([constants.gx, constants.gy])
        self._columns = {
            name: [_viewed(getattr(family, name)) for family in landscape.families]
            for name in ("x", "y", "balance", "moment_x", "moment_y")
        }
        self._travel = np.full((2 * m * m, 2), np.nan)

    def travel(self, k: Indices, j: Indices) -> Doubles:
        """`Constants.travel` for each k and j. They are dear, and a walk uses few of them."""
        pairs, table = k * self.m + j, self._travel
        for pair in set(pairs[np.isnan(table[:, 0][pairs])].tolist()):
            table[pair] = _doubles([self.landscape.constants.travel(*divmod(pair, self.m))])[0]
        return table.take(pairs, axis=0)

    def column(self, name: str, ranks: Indices, room: int) -> Integers:
        """Entry (i, j) is `name[ranks[i, j]]` of family j, in a type that holds `room`."""
        found = widened(np.zeros(ranks.shape, np.int64), room)
        for j, values in enumerate(self._columns[name]):
            at = ranks[:, j]
            if isinstance(values, np.ndarray):
                found[:, j] = values[at]
            else:
                found[:, j] = [values[rank] for rank in at.tolist()]
        return found


def cones(balances: Integers) -> Integers:
    """The landscape's `_cones`, for each row."""
    return np.diff(-balances, append=balances[:, :1], axis=1)


def _doubles(forms: Iterable[Form]) -> Doubles:
    """Each constant is rounded once."""
    rows = []
    for form in forms:
        one = 1 << form.bits
        rows.append([constant / one for constant in form.fixed])
    return np.array(rows)


def _viewed(values: Sequence[int]) -> Integers | Sequence[int]:
    """As an array, where that takes no copy."""
    return np.asarray(values) if isinstance(values, memoryview) else values
