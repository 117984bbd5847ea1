"""The demand points in the order of one family's lines.

Each function gives that order, and the places in it where a line ends, after a leading 0. `normal`
is an integer vector that orders points as `height` does. It is given where different points may
share a line, since it shows such ties in bulk.
"""

from functools import cmp_to_key
from typing import Any

import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.model.headings import Step
from aloc_trace.model.problem import Lattice
from aloc_trace.model.rationals import Integers, widened


def sorted_singly(
    x: list[int], y: list[int], height: Form, normal: Step | None
) -> tuple[list[int], list[int]]:
    n, (along_x, along_y) = len(x), normal or height.fixed
    estimates = [along_x * a + along_y * b for a, b in zip(x, y, strict=True)]
    order = sorted(range(n), key=estimates.__getitem__)

    def rise(i: int, j: int) -> int:
        difference, dx, dy = estimates[i] - estimates[j], x[i] - x[j], y[i] - y[j]
        return (
            difference if normal or abs(difference) >= abs(dx) + abs(dy) else height.sign((dx, dy))
        )

    if not normal:  # the estimates only propose an order
        order.sort(key=cmp_to_key(rise))
    return order, [0, *[at for at in range(1, n) if rise(order[at], order[at - 1])], n]


def sorted_in_bulk(
    lattice: Lattice, height: Form, normal: Step | None
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    x, y = lattice.x, lattice.y
    # Doubles only propose an order. The exact signs of its steps are what confirm it.
    if normal:
        room = 2 * (abs(normal[0]) + abs(normal[1])) * (lattice.extent + 1)
        heights = normal[0] * widened(x, room) + normal[1] * widened(y, room)
        order = _argsort(heights.astype(np.float64))
        rises = np.diff(heights[order])
    else:
        order = _argsort(_in_doubles(height, x, y))
        rises = _signs(height, np.diff(x[order]), np.diff(y[order]))
    if (rises < 0).any():
        exact, ends = sorted_singly(x.tolist(), y.tolist(), height, normal)
        return np.array(exact), np.array(ends)
    return order, np.flatnonzero(np.concatenate(([True], rises > 0, [True])))


def _argsort(values: NDArray[np.float64]) -> NDArray[np.int64]:
    """Sorting rough keys that carry their index is several times quicker than `np.argsort`, which
    then has next to nothing left to do."""
    index_bits = len(values).bit_length()
    order = (values * (2.0 ** (61 - index_bits) / (np.abs(values).max() or 1))).astype(np.int64)
    order <<= index_bits
    order |= np.arange(len(values))
    order.sort()
    order &= (1 << index_bits) - 1
    values = values[order]
    if (values[1:] < values[:-1]).any():
        return order[np.argsort(values, kind="stable")]
    return order


def _in_doubles(height: Form, x: Integers, y: Integers) -> NDArray[np.float64]:
    along_x, along_y = (k / (1 << height.bits) for k in height.fixed)
    return along_x * x.astype(np.float64) + along_y * y.astype(np.float64)


def _signs(height: Form, dx: Integers, dy: Integers) -> NDArray[Any]:
    """The exact sign of `height` on each vector."""
    estimates = _in_doubles(height, dx, dy)
    # Each term has three roundings of 2^-53 and the sum has one; the constants are at most 1.
    unsure = np.abs(estimates) < (np.abs(dx) + np.abs(dy)).astype(np.float64) * 2.0**-50
    signs = np.sign(estimates)
    for index in np.flatnonzero(unsure).tolist():
        signs[index] = height.sign((dx.item(index), dy.item(index)))
    return signs
