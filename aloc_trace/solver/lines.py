"""The sorted lines ℓ^j of one family, found with one integer sort and made exact where in doubt."""

from collections.abc import Sequence
from functools import cmp_to_key
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.model.headings import Step
from aloc_trace.model.problem import Lattice
from aloc_trace.model.rationals import Integers, indexable, read_only, widened

# A key is the offset in units of at least 2^-48 of its range, rounded down. The doubles that give
# it err by a few 2^-53 of that range, so it is off by less than 2, and a gap of 4 is a true gap.
_KEY_BITS = 48
_DOUBT = 4


@attrs.frozen(eq=False)
class Lines:
    """Line ℓ_rank passes through demand point `through[rank - 1]`, which lies at
    `(x[rank - 1], y[rank - 1])`. `rank_of[i]` is the rank, less 1, of point i's line.

    `weight[rank]` is the total weight on lines 1 to `rank`. `moment_x[rank]` is Σ ±w·x, with + for
    those lines and − for the others. A point counts at its line's `x`: that has the same offset.
    """

    through: NDArray[np.int64] = attrs.field(converter=read_only)
    rank_of: NDArray[np.int32] = attrs.field(converter=read_only)
    x: Sequence[int] = attrs.field(converter=indexable)
    y: Sequence[int] = attrs.field(converter=indexable)
    weight: Sequence[int] = attrs.field(converter=indexable)
    moment_x: Sequence[int] = attrs.field(converter=indexable)
    moment_y: Sequence[int] = attrs.field(converter=indexable)


def _running(values: Integers) -> Integers:
    sums = np.zeros(len(values) + 1, values.dtype)
    np.cumsum(values, out=sums[1:])
    return sums


def _signed(values: Integers) -> Integers:
    """For each cut, the sum before it less the sum after it."""
    sums = _running(values)
    total = sums[-1]
    sums *= 2
    sums -= total
    return sums


def sort_lines(lattice: Lattice, offset: Form, normal: Step | None) -> Lines:
    n = len(lattice.x)
    index_bits = n.bit_length()
    keys, exact = _keys(lattice, offset, normal, min(_KEY_BITS, 62 - index_bits))
    # Sorting keys that carry their index is several times quicker than argsort, and is stable.
    keys <<= index_bits
    keys |= np.arange(n)
    keys.sort()
    order = keys & ((1 << index_bits) - 1)
    keys >>= index_bits
    apart = np.diff(keys) >= (1 if exact else _DOUBT)
    if not exact:
        _settle(lattice, offset, normal, order, apart)
    opens = np.concatenate(([True], apart))
    firsts = np.flatnonzero(opens)
    rank_of = np.empty(n, np.int32)
    rank_of[order] = np.cumsum(opens, dtype=np.int32) - 1
    weight = _running(lattice.weights[order])[np.append(firsts, n)]
    each = widened(np.diff(weight), 2 * lattice.total_weight * (lattice.extent + 1))
    through = order[firsts]
    x, y = lattice.x[through], lattice.y[through]
    return Lines(through, rank_of, x, y, weight, _signed(each * x), _signed(each * y))


def _keys(
    lattice: Lattice, offset: Form, normal: Step | None, bits: int
) -> tuple[NDArray[np.int64], bool]:
    """Integers of at most `bits` bits in the order of the offsets, and whether exactly so."""
    if normal and sum(map(abs, normal)) * (lattice.extent + 1) < 1 << bits:
        return normal[0] * lattice.x + normal[1] * lattice.y, True
    return (offsets(lattice, offset) * 2.0 ** (bits - 1)).astype(np.int64), False


def offsets(lattice: Lattice, offset: Form) -> NDArray[np.float64]:
    """Each point's offset over the extent, to within 2^-50."""
    nx, ny = (k / (max(lattice.extent, 1) << offset.bits) for k in offset.fixed)
    x, y = lattice.floats
    return x * nx + y * ny


def _settle(lattice: Lattice, offset: Form, normal: Step | None, order: Any, apart: Any) -> None:
    """Decide the neighbours whose keys are too close to call, mending `order` and `apart`."""
    x, y = lattice.x, lattice.y
    doubtful = np.flatnonzero(~apart)
    dx, dy = (v[order[doubtful + 1]] - v[order[doubtful]] for v in (x, y))
    if normal:
        dx, dy = (widened(d, sum(map(abs, normal)) * (lattice.extent + 1)) for d in (dx, dy))
    differ = normal[0] * dx + normal[1] * dy != 0 if normal else (dx != 0) | (dy != 0)
    if not differ.any():
        return
    edges = np.concatenate(([0], np.flatnonzero(apart) + 1, [len(order)]))

    def compare(a: tuple[int, int, int], b: tuple[int, int, int]) -> int:
        return offset.sign((a[0] - b[0], a[1] - b[1]))

    for run in np.unique(np.searchsorted(edges, doubtful[differ], side="right")).tolist():
        low, high = edges[run - 1], edges[run]
        members = order[low:high]
        points = list(zip(x[members].tolist(), y[members].tolist(), members.tolist(), strict=True))
        points.sort(key=offset.estimate)  # nearly right, which leaves the exact sort little to do
        points.sort(key=cmp_to_key(compare))
        order[low:high] = [index for _, _, index in points]
        apart[low : high - 1] = list(map(compare, points[1:], points))
