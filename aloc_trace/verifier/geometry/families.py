"""One family of lines L_ij in order, with the demand on either side of each gap."""

from collections.abc import Sequence
from itertools import accumulate
from operator import mul
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.model.headings import Step
from aloc_trace.model.problem import Lattice
from aloc_trace.model.rationals import Integers, indexable, widened
from aloc_trace.verifier.geometry.sorting import sorted_in_bulk, sorted_singly

# Below this many points, the calls into NumPy cost more than the work that they do.
_FEW = 32


class Family(NamedTuple):
    """Line `rank` passes through (x[rank], y[rank]); gap g lies just above line g.

    For a point p in gap g, `balance[g]` is Σ w_i·sign(a_j × (p − y_i)), and `moment_x`, `moment_y`
    are the same sum of w_i·y_i. `order` lists the demand points by line, and line `rank` ends at
    `ends[rank]` in it.
    """

    lines: int
    x: Sequence[int]
    y: Sequence[int]
    balance: Sequence[int]
    moment_x: Sequence[int]
    moment_y: Sequence[int]
    order: NDArray[np.int32]
    ends: NDArray[np.int32]

    def members(self, rank: float) -> set[int]:
        """The demand points on this line, if it is one."""
        if not (1 <= rank <= self.lines and rank % 1 == 0):
            return set()
        return set(self.order[self.ends[int(rank) - 1] : self.ends[int(rank)]].tolist())

    def ranks(self) -> NDArray[np.int64]:
        """The rank of each demand point's line."""
        ranks = np.empty(len(self.order), np.int64)
        ranks[self.order] = np.repeat(np.arange(1, self.lines + 1), np.diff(self.ends))
        return ranks


def family(lattice: Lattice, height: Form, flip: int, step: Step | None) -> Family:
    """`height` orders the lines as b_ij does, and is `flip` times a_j × point. `step` is an
    integer vector along a_j, if there is one."""
    normal = None
    if step and max(map(abs, step)) <= lattice.extent:  # a longer step joins no two demand points
        normal = -flip * step[1], flip * step[0]
    build = _of_few if len(lattice.x) < _FEW else _of_many
    return build(lattice, height, flip, normal)


def _of_few(lattice: Lattice, height: Form, flip: int, normal: Step | None) -> Family:
    xs, ys, ws = lattice.x.tolist(), lattice.y.tolist(), lattice.weights.tolist()
    order, ends = sorted_singly(xs, ys, height, normal)
    x, y, weights = [xs[i] for i in order], [ys[i] for i in order], [ws[i] for i in order]
    sums = []
    for values in (weights, map(mul, weights, x), map(mul, weights, y)):
        below = [0, *accumulate(values)]
        sums.append(tuple([flip * (2 * below[end] - below[-1]) for end in ends]))
    on_x, on_y = tuple([x[end - 1] for end in ends]), tuple([y[end - 1] for end in ends])
    balance, moment_x, moment_y = sums
    places = np.array(order, np.int32), np.array(ends, np.int32)
    return Family(len(ends) - 1, on_x, on_y, balance, moment_x, moment_y, *places)


def _of_many(lattice: Lattice, height: Form, flip: int, normal: Step | None) -> Family:
    order, ends = sorted_in_bulk(lattice, height, normal)
    weights = lattice.weights[order]

    def signed(values: Integers) -> Sequence[int]:
        below = np.cumsum(values)[ends - 1]
        below[0], total = 0, below[-1]
        below *= 2 * flip
        below -= flip * total
        return indexable(below)

    def along(coordinates: Integers) -> tuple[Sequence[int], Sequence[int]]:
        ordered = coordinates[order]
        return indexable(ordered[ends - 1]), signed(wide * ordered)

    wide = widened(weights, 2 * lattice.total_weight * (lattice.extent + 1))
    (on_x, moment_x), (on_y, moment_y) = along(lattice.x), along(lattice.y)
    places = order.astype(np.int32), ends.astype(np.int32)
    return Family(len(ends) - 1, on_x, on_y, signed(weights), moment_x, moment_y, *places)
