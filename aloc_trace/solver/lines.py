"""The sorted lines ℓ^j of one family, with the sums of the demand on either side of each."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.model.headings import Step
from aloc_trace.model.problem import Lattice
from aloc_trace.model.rationals import Integers, indexable, read_only, widened
from aloc_trace.solver.sorting import sort_points


@attrs.frozen(eq=False)
class Lines:
    """Line ℓ_rank passes through `(x[rank - 1], y[rank - 1])`. Its demand points are
    `order[ends[rank - 1] : ends[rank]]`.

    `weight[rank]` is the total weight on that line and below it. `moment_x[rank]` is Σ ±w·x, with +
    for those points and − for the others. A point counts at its line's `x`, which has the same
    offset; but in a window at its own. There rank 1 is the window's first line, and the sums still
    count every demand point.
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

    def between(self, first: int, last: int) -> "Lines":
        """Just the lines with ranks from `first` to `last`."""
        lines, cuts = slice(first - 1, last), slice(first - 1, last + 1)
        ends = self.ends[cuts]
        sums = self.weight[cuts], self.moment_x[cuts], self.moment_y[cuts]
        order = self.order[ends[0] : ends[-1]]
        return Lines(order, ends - ends[0], self.x[lines], self.y[lines], *sums)


class Part(NamedTuple):
    """Some demand points; and Σ w·(1, x, y) over those that lie below them, and over all."""

    members: NDArray[np.int64]
    below: Sequence[int]
    total: Sequence[int]


def sort_lines(
    lattice: Lattice, offset: Form, normal: Step | None, part: Part | None = None
) -> Lines:
    """The lines through every demand point, or just through those of `part`."""
    chosen = slice(None) if part is None else part.members
    x, y, weights = lattice.x[chosen], lattice.y[chosen], lattice.weights[chosen]
    order, ends = sort_points(x, y, lattice.extent, offset, normal)
    weight = _running(weights.take(order)).take(ends)
    room = 2 * lattice.total_weight * (lattice.extent + 1)
    through = order.take(ends[:-1])
    on_x, on_y = x.take(through), y.take(through)
    if part is None:
        each = widened(weight[1:] - weight[:-1], room)
        sums = [_running(each * on_x), _running(each * on_y)]
        totals = [moments[-1] for moments in sums]
    else:
        each = widened(weights, room)
        sums = [_running((each * v).take(order)).take(ends) for v in (x, y)]
        for values, below in zip((weight, *sums), part.below, strict=True):
            values += below
        order, totals = part.members.take(order), list(part.total[1:])
    for moments, total in zip(sums, totals, strict=True):
        moments *= 2
        moments -= total
    return Lines(
        order.astype(np.int32),
        ends.astype(np.int32),
        _compact(on_x, lattice.extent),
        _compact(on_y, lattice.extent),
        _compact(weight, lattice.total_weight),
        *map(indexable, sums),
    )


def _running(values: Integers) -> Integers:
    sums = np.empty(len(values) + 1, values.dtype)
    sums[0] = 0
    np.cumsum(values, out=sums[1:])
    return sums


def _compact(values: Integers, bound: int) -> Sequence[int]:
    return indexable(values.astype(np.int32) if bound < 2**31 else values)
