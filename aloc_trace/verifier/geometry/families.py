"""One family of lines L_ij in order, with the demand on either side of each gap."""

from collections.abc import Sequence
from functools import cmp_to_key, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.model.problem import Lattice
from aloc_trace.model.rationals import Integers, indexable, largest, widened


class Family(NamedTuple):
    """Line `rank` passes through (x[rank], y[rank]); gap g lies just above line g.

    For a point p in gap g, `lean[g]` is Σ w_i·sign(a_j × (p − y_i)), and `lean_x`, `lean_y` are the
    same sum of w_i·y_i. `order` lists the demand points by line, and line `rank` ends at
    `ends[rank]` in it.
    """

    lines: int
    x: Sequence[int]
    y: Sequence[int]
    lean: Sequence[int]
    lean_x: Sequence[int]
    lean_y: Sequence[int]
    order: NDArray[np.int64]
    ends: NDArray[np.int64]

    def ranks(self) -> NDArray[np.int64]:
        """The rank of each demand point's line."""
        ranks = np.empty_like(self.order)
        ranks[self.order] = np.repeat(np.arange(1, self.lines + 1), np.diff(self.ends))
        return ranks


def family(lattice: Lattice, height: Form, flip: int) -> Family:
    """`height` orders the lines as b_ij does, and is `flip` times a_j × point."""
    x, y = lattice.x, lattice.y
    # Doubles only propose an order. The exact signs of its steps are what confirm it.
    order: NDArray[np.int64] = np.argsort(_in_doubles(height, x, y))
    rises = _signs(height, np.diff(x[order]), np.diff(y[order]))
    if (rises < 0).any():
        points = list(zip(x[order].tolist(), y[order].tolist(), order.tolist(), strict=True))
        points.sort(key=height.estimate)
        points.sort(key=cmp_to_key(partial(_rise, height)))
        order = np.array([index for _, _, index in points])
        rises = _signs(height, np.diff(x[order]), np.diff(y[order]))
    ends = np.concatenate(([0], np.flatnonzero(rises) + 1, [len(order)]))
    x, y = x[order], y[order]
    weights = widened(lattice.weights[order], 2 * lattice.total_weight * (lattice.extent + 1))

    def lean(values: Integers) -> Sequence[int]:
        below = np.concatenate((values[:1] * 0, np.cumsum(values)))[ends]
        return indexable(flip * (2 * below - below[-1]))

    on_x, on_y = indexable(x[ends - 1]), indexable(y[ends - 1])
    leans = lean(weights), lean(weights * x), lean(weights * y)
    return Family(len(ends) - 1, on_x, on_y, *leans, order, ends)


def _rise(height: Form, a: Sequence[int], b: Sequence[int]) -> int:
    return height.sign((a[0] - b[0], a[1] - b[1]))


def _in_doubles(height: Form, x: Integers, y: Integers) -> NDArray[np.float64]:
    along_x, along_y = (k / (1 << height.bits) for k in height.fixed)
    return along_x * x.astype(np.float64) + along_y * y.astype(np.float64)


def _signs(height: Form, dx: Integers, dy: Integers) -> NDArray[Any]:
    """The exact sign of `height` on each vector."""
    estimates = _in_doubles(height, dx, dy)
    # Each term has three roundings of 2^-53 and the sum has one; the constants are at most 1.
    sure = np.abs(estimates) > (np.abs(dx) + np.abs(dy)).astype(np.float64) * 2.0**-50
    signs = np.where(sure, np.sign(estimates), 0)
    unsure = np.flatnonzero(~sure)
    zero = np.ones(len(unsure), bool)
    for a, b in height.relations or ():
        room = (abs(a) + abs(b)) * max(largest(dx[unsure]), largest(dy[unsure]), 1)
        zero &= a * widened(dx[unsure], room) + b * widened(dy[unsure], room) == 0
    for index in unsure[~zero].tolist():
        signs[index] = height.sign((dx.item(index), dy.item(index)))
    return signs
