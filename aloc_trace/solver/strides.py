"""A fast path for the steps inside P whose direction is not in doubt: nearly all of a long walk.

A step changes the rank, the weights and the candidate of just the families that it crosses, and
only a turn changes the other candidates. So all these are kept from step to step. They are the very
integers that `steps.py` would work out afresh, and any other step is left to it.
"""

from bisect import insort
from collections.abc import Iterator
from operator import mul
from typing import TypeAlias

from aloc_trace.log.events import (
    Ranks,
)
from aloc_trace.solver.arrangement import Arrangement

# The families of the lines through the point, the estimates of the slopes along them and then
# against them, the set J⁽ʳ⁾ (3.5), and s_r+1 (3.6).
Stride: TypeAlias = tuple[list[int], list[int], list[int], Ranks]


class Strides:
    """The walk from `s`, for as long as one direction is plainly the steepest and J is full.

    While a stride is looked at, it goes along a_`k` through the demand point `base`, and its
    candidate in family j lies on line `ranks[j]`, at `reaches[j]` from there.
    """

    def __init__(self, arrangement: Arrangement, s: Ranks) -> None:
        self._arrangement, self._s = arrangement, s
        self._balance, self._on = arrangement.weights_around(s)
        self._margin = arrangement.precision.slack  # slopes further apart are in the true order
        self.k, self.base = -1, (0, 0)
        self.ranks: dict[int, int] = {}
        self.reaches: dict[int, int] = {}

    def _slopes(self, through: list[int]) -> list[int]:
        """Estimates of the slopes along these families' lines, and then against them."""
        constants, on = self._arrangement.constants, self._on
        forward, backward = [], []
        for j in through:
            kink, fixed = 0, constants.slope(j).fixed
            for i in through:
                kink += fixed[i] * on[i]
            rate = sum(map(mul, constants.signed_slope(j), self._balance))
            forward.append(kink + rate)
            backward.append(kink - rate)
        return forward + backward

    def __iter__(self) -> Iterator[Stride]:
        arrangement, s, m = self._arrangement, list(self._s), len(self._s)
        counts, slack, margin = arrangement.counts, arrangement.precision.slack, self._margin
        weights, balance, on = (
            [lines.weight for lines in arrangement.families],
            self._balance,
            self._on,
        )
        through = [j for j, rank in enumerate(s) if not rank % 1]
        if not all(1 < s[j] < counts[j] for j in through):
            return
        while True:
            estimates = self._slopes(through)
            u, second = sorted(estimates)[:2]
            if u >= -margin or second - u <= margin:
                return
            way, at = divmod(estimates.index(u), len(through))
            along = through[at]
            if along + way * m != self.k:
                queue = self._turn(tuple(s), along + way * m)
                k, base, ranks, reaches = self.k, self.base, self.ranks, self.reaches
                signs = arrangement.constants.signs(k)
            for j in through:  # the other lines through the point fall behind it
                if j != along:
                    balance[j] += signs[j] * on[j]
                    s[j], on[j] = s[j] + signs[j] / 2, 0
            if m == 2 or queue[1][0] - queue[0][0] > slack:
                nearest = [queue.pop(0)[1]]
            else:
                nearest = self._nearest(queue)
            for j in nearest:
                s[j] = rank = ranks[j]
                on[j] = weights[j][rank] - weights[j][rank - 1]
                balance[j] += signs[j] * on[j]
            yield through, estimates, nearest, tuple(s)
            through = sorted([along, *nearest])
            for j in nearest:
                if not 1 < ranks[j] < counts[j]:
                    return
                ranks[j] = rank = ranks[j] + signs[j]
                reaches[j] = reach = arrangement.reach(base, k, j, rank)
                insort(queue, (reach, j))

    def _turn(self, s: Ranks, k: int) -> list[tuple[int, int]]:
        """Find the candidates along a_k, and return their reaches and families, nearest first."""
        arrangement = self._arrangement
        self.k, self.base, self.ranks, self.reaches = k, arrangement.base(s, k), {}, {}
        for j, sign in enumerate(arrangement.constants.signs(k)):
            if sign:
                self.ranks[j] = rank = int(s[j] + 1 if sign > 0 else s[j] - 0.5)
                self.reaches[j] = arrangement.reach(self.base, k, j, rank)
        return sorted(zip(self.reaches.values(), self.reaches, strict=True))

    def _nearest(self, queue: list[tuple[int, int]]) -> list[int]:
        """Take the families of J⁽ʳ⁾ out of the queue, where more than one may belong to it."""
        arrangement, ceiling = self._arrangement, queue[0][0] + self._arrangement.precision.slack
        close = sorted(j for t, j in queue if t <= ceiling)
        least = arrangement.precision.least(
            [self.reaches[j] for j in close],
            lambda at: arrangement.exact_reach(self.base, self.k, close[at], self.ranks[close[at]]),
        )
        nearest = [close[at] for at in least]
        queue[: len(close)] = [entry for entry in queue[: len(close)] if entry[1] not in nearest]
        return nearest


class UnloggedStrides(Strides):
    """The same strides, with slopes from the gradient of F, at a cost that does not grow with m.

    Their last digits differ from those that a log holds.
    """

    def __init__(self, arrangement: Arrangement, s: Ranks) -> None:
        super().__init__(arrangement, s)
        constants = arrangement.constants
        # c_j times the unit normal: what a unit of weight behind the point adds to the gradient.
        self._pushes = list(
            zip(constants.value.fixed[::2], constants.value.fixed[1::2], strict=True)
        )
        self._vertices = constants.vertices
        self._counted, self._gradient = [0] * len(s), (0, 0)
        self._changed = list(range(len(s)))
        # A slope is Σ ±w·⟨push, vertex⟩ over each family's weights. Both vectors are off by at most
        # 1/2 in each coordinate, so a product is off by under the largest entry of each, plus 1.
        largest = max(map(abs, constants.value.fixed)) + max(
            max(map(abs, v)) for v in self._vertices
        )
        self._margin = 2 * len(s) * arrangement.lattice.total_weight * (largest + 1)

    def _slopes(self, through: list[int]) -> list[int]:
        (gx, gy), pushes, on = self._gradient, self._pushes, self._on
        for j in self._changed + through:
            if change := self._balance[j] - self._counted[j]:
                gx, gy = gx + change * pushes[j][0], gy + change * pushes[j][1]
                self._counted[j] += change
        self._gradient, self._changed = (gx, gy), through
        forward, backward = [], []
        for j in through:
            kink, (x, y) = 0, self._vertices[j]
            for i in through:
                if i != j:
                    kink += on[i] * abs(pushes[i][0] * x + pushes[i][1] * y)
            rate = gx * x + gy * y
            forward.append(kink + rate)
            backward.append(kink - rate)
        return forward + backward
