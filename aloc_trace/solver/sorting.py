"""The sorted lines ℓ^j of one family, with the sums of the demand on either side of each.

Points are put in the order of their offsets by one integer sort, made exact where in doubt.
"""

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

# An offset over the extent is a sum of two terms that add up to at most √2 in size. Each has three
# roundings of 2^-53 (the constant, the coordinate, the product), and the sum has one.
OFFSET_ERROR = 2.0**-50
# A key is the offset in units of at least 2^-48 of its range, rounded down. So it is off by less
# than 2, and a gap of 4 is a true gap.
_KEY_BITS = 48
_DOUBT = 4


@attrs.frozen(eq=False)
class Lines:
    """Line ℓ_rank passes through `(x[rank - 1], y[rank - 1])`. Its demand points are
    `order[ends[rank - 1] : ends[rank]]`.

    `weight[rank]` is the total weight on that line and below it. `moment_x[rank]` is Σ ±w·x, with +
    for those points and − for the others. A point may count at any place on its line, since only
    its offset matters.
    """

    order: NDArray[np.int32] = attrs.field(converter=read_only)
    ends: NDArray[np.int32] = attrs.field(converter=read_only)
    x: Sequence[int]
    y: Sequence[int]
    weight: Sequence[int]
    moment_x: Sequence[int]
    moment_y: Sequence[int]

    @property
    def through(self) -> NDArray[np.int32]:
        """A demand point on each line."""
        return self.order[self.ends[:-1]]

    def rank_of(self, index: int) -> int:
        return int(self.ends.searchsorted((self.order == index).argmax(), "right"))

    def ranks_of(self, chosen: NDArray[np.bool_]) -> NDArray[np.int64]:
        """The ranks of the demand points marked in `chosen`, by ascending index."""
        places = np.flatnonzero(chosen[self.order])
        return self.ends.searchsorted(places, "right")[np.argsort(self.order[places])]


def sort_lines(lattice: Lattice, offset: Form, normal: Step | None) -> Lines:
    """The lines through every demand point."""
    order, ends = sort_points(lattice.x, lattice.y, lattice.extent, offset, normal)
    weight = running_sums(lattice.weights.take(order)).take(ends)
    through = order.take(ends[:-1])
    x, y = lattice.x.take(through), lattice.y.take(through)
    on_each = widened(weight[1:] - weight[:-1], 2 * lattice.total_weight * (lattice.extent + 1))
    moments = [running_sums(on_each * x), running_sums(on_each * y)]
    for sums in moments:
        total = sums[-1]
        sums *= 2
        sums -= total
    return Lines(
        order.astype(np.int32),
        ends.astype(np.int32),
        _compact(x, lattice.extent),
        _compact(y, lattice.extent),
        _compact(weight, lattice.total_weight),
        *map(indexable, moments),
    )


def running_sums(values: Integers) -> Integers:
    sums = np.empty(len(values) + 1, values.dtype)
    sums[0] = 0
    values.cumsum(out=sums[1:])
    return sums


def _compact(values: Integers, bound: int) -> Sequence[int]:
    return indexable(values.astype(np.int32) if bound < 2**31 else values)


def scaled_normal(offset: Form, extent: int) -> tuple[float, float]:
    """The vector whose product with a point is the point's offset over the extent."""
    unit = max(extent, 1) << offset.bits
    return offset.fixed[0] / unit, offset.fixed[1] / unit


def offsets(
    x: Integers | Sequence[int], y: Integers | Sequence[int], extent: int, offset: Form
) -> NDArray[np.float64]:
    """Each point's offset over the extent, to within OFFSET_ERROR."""
    along_x, along_y = scaled_normal(offset, extent)
    sums, rest = np.array(x, np.float64), np.array(y, np.float64)
    sums *= along_x
    rest *= along_y
    sums += rest
    return sums


def sort_points(
    x: Integers, y: Integers, extent: int, offset: Form, normal: Step | None
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """Their order, and the places in it where a line ends, after a leading 0. `normal` is the
    family's normal in integers, if it has one."""
    index_bits = len(x).bit_length()
    bits = min(_KEY_BITS, 62 - index_bits)
    room = (abs(normal[0]) + abs(normal[1])) * (extent + 1) if normal else 0
    exact = 0 < room < 1 << bits
    if normal and exact:
        keys = normal[0] * x + normal[1] * y
    else:
        keys = (offsets(x, y, extent, offset) * 2.0 ** (bits - 1)).astype(np.int64)
    order, keys = _by_digits(keys) if exact and room < 2**32 else _packed(keys, index_bits)
    cuts = np.ones(len(x) + 1, bool)
    apart = np.greater_equal(keys[1:] - keys[:-1], 1 if exact else _DOUBT, out=cuts[1:-1])
    if not exact and len(doubtful := (~apart).nonzero()[0]):
        dx, dy = (
            widened(v[order[doubtful + 1]] - v[order[doubtful]], room + extent) for v in (x, y)
        )
        # Only a family with a normal in integers has lines that hold two different points.
        differ = (normal[0] * dx + normal[1] * dy != 0) if normal else (dx != 0) | (dy != 0)
        _settle(x, y, offset, order, cuts, doubtful[differ])
    return order, cuts.nonzero()[0]


def _packed(keys: Integers, index_bits: int) -> tuple[NDArray[np.int64], Integers]:
    """A stable order, and the keys in it. Sorting keys that carry their index is several times
    quicker than argsort."""
    keys <<= index_bits
    keys |= np.arange(len(keys))
    keys.sort()
    order = keys & ((1 << index_bits) - 1)
    keys >>= index_bits
    return order, keys


def _by_digits(keys: Integers) -> tuple[NDArray[np.int64], Integers]:
    """The same for keys within a range of 2^32. NumPy sorts 16 bits at a time by counting."""
    keys -= keys.min()
    order = keys.astype(np.uint16).argsort(kind="stable")
    order = order.take((keys >> 16).astype(np.uint16).take(order).argsort(kind="stable"))
    return order, keys.take(order)


def _settle(x: Integers, y: Integers, offset: Form, order: Any, cuts: Any, doubtful: Any) -> None:
    """Sort exactly each run of close keys that has different lines, mending `order` and `cuts`."""
    edges = np.flatnonzero(cuts)

    def compare(a: tuple[int, int, int], b: tuple[int, int, int]) -> int:
        return offset.sign((a[0] - b[0], a[1] - b[1]))

    for run in set(np.searchsorted(edges, doubtful, side="right").tolist()):
        low, high = edges[run - 1], edges[run]
        members = order[low:high]
        points = list(zip(x[members].tolist(), y[members].tolist(), members.tolist(), strict=True))
        points.sort(key=offset.estimate)  # nearly right, which leaves the exact sort little to do
        points.sort(key=cmp_to_key(compare))
        order[low:high] = [index for _, _, index in points]
        cuts[low + 1 : high] = list(map(compare, points[1:], points))
