"""The paper's steps inside P whose direction is not in doubt: nearly all of a long walk.

A step changes the rank, the weights and the candidate of just the families that it crosses, and
only a turn changes the other candidates. So all these are kept from step to step, and slopes come
from the gradient of F, at a cost that does not grow with m. Any other step is left to the caller.
"""

from bisect import insort
from collections.abc import Iterator

from aloc_trace.log.events import Ranks
from aloc_trace.solver.arrangement import Arrangement, Ray, lines_through
from aloc_trace.solver.position import next_rank


class _Gradient:
    """The weights around a moving point, and the slopes that they give.

    `balance` and `on` are those of `Arrangement.weights_around`, and the walk keeps them true.
    """

    def __init__(self, arrangement: Arrangement, s: Ranks) -> None:
        constants = arrangement.constants
        self.balance, on = arrangement.weights_around(s)
        self.on = [on.get(j, 0) for j in range(len(s))]
        self._pushes, self._vertices = constants.pushes, constants.vertices
        self._counted, self._gradient = [0] * len(s), (0, 0)
        self._changed = list(range(len(s)))
        # A slope is Σ ±w·⟨push, vertex⟩ over each family's weights. Both vectors are off by at most
        # 1/2 in each coordinate, so a product is off by under the largest entry of each, plus 1.
        largest = sum(
            max(abs(entry) for vector in vectors for entry in vector)
            for vectors in (self._pushes, self._vertices)
        )
        self.margin = 2 * len(s) * arrangement.lattice.total_weight * (largest + 1)

    def slopes(self, through: list[int]) -> list[int]:
        """Estimates of the slopes along these families' lines, and then against them. Two that
        are further apart than `margin` are in the true order."""
        (gx, gy), pushes, on = self._gradient, self._pushes, self.on
        for j in self._changed + through:
            if change := self.balance[j] - self._counted[j]:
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


def strides(arrangement: Arrangement, start: Ranks) -> Iterator[tuple[int, Ranks]]:
    """The direction and the end of each step, for as long as one direction is plainly the steepest
    and the point is on no family's first or last line."""
    s, m, counts = list(start), len(start), arrangement.counts
    through = lines_through(start)
    if not all(1 < s[j] < counts[j] for j in through):
        return
    gradient = _Gradient(arrangement, start)
    balance, on, margin = gradient.balance, gradient.on, gradient.margin
    weights, slack = [lines.weight for lines in arrangement.families], arrangement.precision.slack
    k = None
    while True:
        estimates = gradient.slopes(through)
        u, second = sorted(estimates)[:2]
        if u >= -margin or second - u <= margin:
            return
        at = estimates.index(u)
        along = through[at % len(through)]
        steepest = along if at < len(through) else along + m
        if steepest != k:
            k = steepest
            signs, ray = arrangement.constants.signs(k), arrangement.ray(tuple(s), k)
            ahead = [(j, next_rank(s[j], sign)) for j, sign in enumerate(signs) if sign]
            # The candidates as (reach, j, rank), nearest first.
            queue = sorted([(ray.reach(j, rank), j, rank) for j, rank in ahead])
        for j in through:  # the other lines through the point fall behind it
            if j != along:
                balance[j] += signs[j] * on[j]
                s[j], on[j] = s[j] + signs[j] / 2, 0
        if m == 2 or queue[1][0] - queue[0][0] > slack:
            nearest = [queue.pop(0)]
        else:
            nearest = _take_nearest(arrangement, ray, queue)
        through = [along]
        for _, j, rank in nearest:
            s[j], on[j] = rank, weights[j][rank] - weights[j][rank - 1]
            balance[j] += signs[j] * on[j]
            through.append(j)
        yield k, tuple(s)
        for _, j, rank in nearest:
            if not 1 < rank < counts[j]:
                return
            following = rank + signs[j]
            insort(queue, (ray.reach(j, following), j, following))


def _take_nearest(
    arrangement: Arrangement, ray: Ray, queue: list[tuple[int, int, int]]
) -> list[tuple[int, int, int]]:
    """Take the candidates of J⁽ʳ⁾ out of the queue, where more than one may belong to it."""
    ceiling = queue[0][0] + arrangement.precision.slack
    close = [candidate for candidate in queue if candidate[0] <= ceiling]
    least = arrangement.precision.least(
        [reach for reach, _, _ in close],
        lambda at: ray.exact_reach(close[at][1], close[at][2]),
    )
    queue[: len(close)] = [candidate for at, candidate in enumerate(close) if at not in least]
    return [close[at] for at in least]
