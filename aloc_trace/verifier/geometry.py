"""The lines of a problem, and F and its slopes at any intersection point, from Lemma 1 alone.

Lemma 1 makes d_A(x, y) = ⟨g_c, x − y⟩ where x − y lies in the cone between a_c and a_c+1. So F
needs only the weight, and the weighted sum of coordinates, of the demand points in each cone.
Opposite cones have opposite g_c, so only their difference counts, and

    (sign(a_c × v) − sign(a_c+1 × v)) / 2

is 1 for v in cone c, −1 in the opposite cone and 0 elsewhere. Crossing a line thus moves its points
between cones by changing one `balance`. A point on a border may go to either side: both agree.

A point is named by its ranks s: for each family j, the rank of the line through it, or a half rank
between two lines. Ranks count from 1; the indices j and k count from 0. Lengths are in fixed point
on the problem's lattice, and two that are close are compared exactly.
"""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cmp_to_key, lru_cache, partial
from operator import getitem, sub
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.exact.signs import Combination, Form, compare, dot, sign
from aloc_trace.log.events import Ranks
from aloc_trace.model.headings import Step
from aloc_trace.model.norm import Norm
from aloc_trace.model.problem import Lattice, Point, Problem
from aloc_trace.model.rationals import Integers, indexable, widened

# Lines, each as its family j and its rank.
Lines: TypeAlias = Iterable[tuple[int, int]]
Indices: TypeAlias = NDArray[np.int64]


class Constants:
    """What is needed of a norm, in fixed point and exactly. Most are made on first use."""

    def __init__(self, norm: Norm, bits: int) -> None:
        m, flips = norm.m, norm.flips
        form = partial(Form, norm.field, bits)

        @lru_cache(maxsize=2)
        def gradients(trig: Trig) -> list[tuple[Real, Real]]:
            return [norm.gradient(trig, c) for c in range(m)]

        def halves(axis: int, trig: Trig) -> list[Real]:
            return [gradient[axis] / 2 for gradient in gradients(trig)]

        def slope(k: int, trig: Trig) -> list[Real]:
            x, y = norm.vertex(trig, k)
            return [(gx * x + gy * y) / 2 for gx, gy in gradients(trig)]

        def height(j: int, trig: Trig) -> list[Real]:
            return [norm.cross(trig, j, flips[j], 0), norm.cross(trig, j, 0, flips[j])]

        def travel(k: int, j: int, trig: Trig) -> list[Real]:
            return [norm.travel(trig, k, j, 1, 0), norm.travel(trig, k, j, 0, 1)]

        def turn(k: int, j: int) -> int:
            if k % m == j:
                return 0
            # a_k is on the left of a_j when k follows j by less than half a turn.
            return flips[j] if (k - j) % (2 * m) < m else -flips[j]

        # Half of g_c for each cone, by coordinate; and half of ⟨g_c, v_k⟩.
        self.gx, self.gy = form(partial(halves, 0)), form(partial(halves, 1))
        self.slope = cache(lambda k: form(partial(slope, k)))
        self.unit = cache(lambda k: form(lambda trig: list(norm.unit(trig, k))))
        # It orders the lines of family j as the paper's b_ij does, and is flips[j]·(a_j × point).
        self.height = cache(lambda j: form(partial(height, j)))
        # p + t·a_k is on the line of family j through q when t = a_j × (q − p) / (a_j × a_k).
        self.travel = cache(lambda k, j: form(partial(travel, k, j)))
        # sign(t_kj): whether the ranks of family j rise or fall along a_k.
        self.turns = [[turn(k, j) for j in range(m)] for k in range(2 * m)]
        self.falls = [[turn < 0 for turn in turns] for turns in self.turns]


_constants_of = lru_cache(maxsize=256)(Constants)


class Family(NamedTuple):
    """The lines of one orientation, in order. Line `rank` passes through (x[rank], y[rank]).

    Gap g lies just above line g. For a point p in it, `balance[g]` is Σ w_i·sign(a_j × (p − y_i)),
    and `moment_x`, `moment_y` are the same sum of w_i·y_i. `order` lists the demand points by line,
    and line `rank` ends at `ends[rank]` in it.
    """

    lines: int
    x: Sequence[int]
    y: Sequence[int]
    balance: Sequence[int]
    moment_x: Sequence[int]
    moment_y: Sequence[int]
    order: NDArray[np.int32]
    ends: NDArray[np.int32]

    @classmethod
    def of(cls, lattice: Lattice, height: Form, flip: int, step: Step | None) -> "Family":
        """`step` is an integer vector along the lines, if there is one."""
        normal = None
        if step and max(map(abs, step)) <= lattice.extent:  # a longer one joins no two points
            normal = -flip * step[1], flip * step[0]
        order, ends = _sorted_by_line(lattice, height, normal)
        last_on_line = ends - 1

        def balance(doubled: Integers) -> Sequence[int]:
            """For each gap, the sum below less the sum above: twice the first, less the total."""
            sums = np.add.accumulate(doubled)[last_on_line]
            sums[0] = 0  # no line is below the first gap
            sums -= sums[-1] // 2
            return indexable(sums)

        weights = lattice.weights[order] * (2 * flip)
        wide = widened(weights, 2 * lattice.total_weight * (lattice.extent + 1))
        x, y = lattice.x[order], lattice.y[order]
        return cls(
            lines=len(ends) - 1,
            x=indexable(x[last_on_line]),
            y=indexable(y[last_on_line]),
            balance=balance(weights),
            moment_x=balance(wide * x),
            moment_y=balance(wide * y),
            order=order.astype(np.int32),
            ends=ends.astype(np.int32),
        )

    def members(self, rank: float) -> set[int]:
        """The demand points on this line, if it is one."""
        if not (1 <= rank <= self.lines and rank % 1 == 0):
            return set()
        return set(self.order[self.ends[int(rank) - 1] : self.ends[int(rank)]].tolist())

    def rank_of(self, index: int) -> int:
        """The rank of one demand point's line."""
        place = (self.order == index).argmax()
        return int(self.ends.searchsorted(place, "right"))

    def ranks(self) -> NDArray[np.int64]:
        """The rank of each demand point's line."""
        ranks = np.empty(len(self.order), np.int64)
        ranks[self.order] = np.repeat(np.arange(1, self.lines + 1), np.diff(self.ends))
        return ranks


class Crossing(NamedTuple):
    """Line `rank` of family j, met at base + t·a_k. It passes through base + `vector`."""

    t: int
    j: int
    rank: int
    vector: tuple[int, int]


class Survey(NamedTuple):
    """The slopes in some directions, those that attain the least, and its exact sign."""

    slopes: dict[int, float]
    steepest: list[int]
    sign: int


class Landscape:
    """F over the plane of one problem."""

    def __init__(self, problem: Problem) -> None:
        norm = problem.orientations
        self.problem, self.lattice, self.precision = problem, problem.lattice, problem.precision
        self.m, self.bits = norm.m, problem.precision.bits
        self.length_unit = self.lattice.scale << self.bits
        self.constants = _constants_of(norm, self.bits)
        self.families = [
            Family.of(self.lattice, self.constants.height(j), norm.flips[j], norm.steps[j])
            for j in range(self.m)
        ]
        self._balances = [family.balance for family in self.families]

    # Points, by their ranks.

    def demand_point(self, index: int) -> Ranks:
        return tuple(family.rank_of(index) for family in self.families)

    def demand_at(self, s: Ranks) -> list[int]:
        """The demand points on the lines that `s` gives for the first two families."""
        first, second = (self.families[j].members(s[j]) for j in (0, 1))
        return sorted(first & second)

    def lines_through(self, s: Ranks) -> list[int]:
        return [j for j, rank in enumerate(s) if rank % 1 == 0]

    def exists(self, s: Ranks) -> bool:
        """Whether `s` is the vector of some intersection point."""
        if len(s) != self.m:
            return False
        for rank, family in zip(s, self.families, strict=True):
            if not (0.5 <= rank <= family.lines + 0.5 and rank % 0.5 == 0):
                return False
        whole = self.lines_through(s)
        if len(whole) < 2:
            return False
        # Step back from the claimed lines. The next point must then be on just those, and no line
        # that it claims to have passed may lie ahead of it.
        forward, backward = whole[0], whole[0] + self.m
        return all(
            self.neighbour(tuple(self._just_past(s, away)), k) == tuple(s)
            for k, away in ((forward, backward), (backward, forward))
        )

    def in_polygon(self, s: Ranks) -> bool:
        return all(1 <= rank <= f.lines for rank, f in zip(s, self.families, strict=True))

    def feasible(self, s: Ranks) -> list[int]:
        """J, by condition (Q): along a line through the point, with a line ahead in each family."""
        whole = self.lines_through(s)
        along = whole + [j + self.m for j in whole]
        turns = self.constants.turns
        for j, family in enumerate(self.families):
            if not 1 < s[j] < family.lines:  # only from the edge of P can a direction leave it
                along = [k for k in along if 1 <= s[j] + turns[k][j] / 2 <= family.lines]
        return along

    # Going along a line.

    def crossings(self, k: int, own_rank: float, lines: Lines) -> list[Crossing]:
        """Where line `own_rank`, followed along a_k, meets each of `lines` that exists."""
        families, travel = self.families, self.constants.travel
        own = families[k % self.m]
        x, y = own.x[int(own_rank)], own.y[int(own_rank)]
        found = []
        for j, rank in lines:
            other = families[j]
            if 1 <= rank <= other.lines:
                dx, dy = other.x[rank] - x, other.y[rank] - y
                along_x, along_y = travel(k, j).fixed
                found.append(Crossing(along_x * dx + along_y * dy, j, rank, (dx, dy)))
        return found

    def exactly(self, k: int, crossing: Crossing) -> Combination:
        return self.constants.travel(k, crossing.j), crossing.vector

    def compare(self, k: int, one: Crossing, other: Crossing) -> int:
        """−1 if `one` is met before `other` along a_k, 0 if at the same point, and otherwise 1."""
        if abs(one.t - other.t) > self.precision.slack:
            return -1 if one.t < other.t else 1
        return compare(self.exactly(k, one), self.exactly(k, other))

    def here(self, s: Ranks, k: int) -> Crossing:
        """The point `s` itself, as a crossing on its line along a_k."""
        j = 0  # the first other family with a line through the point
        while s[j] % 1 or j == k % self.m:
            j += 1
        return self.crossings(k, s[k % self.m], [(j, int(s[j]))])[0]

    def ahead(self, s: Ranks, k: int) -> list[Crossing]:
        """The next line of each other family, where it has one."""
        turns = enumerate(self.constants.turns[k])
        # Either way, `int` takes a whole rank or a half rank to the next whole one.
        lines = [(j, int(s[j] + 1 if turn > 0 else s[j] - 0.5)) for j, turn in turns if turn]
        return self.crossings(k, s[k % self.m], lines)

    def arrive(self, s: Ranks, k: int, ahead: Sequence[Crossing]) -> tuple[Ranks, list[Crossing]]:
        """The adjacent intersection point, and the lines of `ahead` that pass through it."""
        first = self.precision.least([c.t for c in ahead], lambda at: self.exactly(k, ahead[at]))
        ranks = self._just_past(s, k)
        winners = [ahead[at] for at in first]
        for winner in winners:
            ranks[winner.j] = winner.rank
        return tuple(ranks), winners

    def neighbour(self, s: Ranks, k: int) -> Ranks:
        return self.arrive(s, k, self.ahead(s, k))[0]

    def first_along(self, s: Ranks, k: int, test: Callable[[Ranks], bool]) -> Ranks:
        """The first intersection point past `s` along a_k that passes `test`, or else the last one
        in P. The direction must be in J, and a test that holds must hold at all later points.

        This is a bisection, of the family that has the most lines between the two bounds.
        """
        near, far = s, self._last_in_polygon(s, k)
        if not test(far):
            return far
        while True:
            between = _lines_between(near, far)
            j = max(range(self.m), key=lambda j: len(between[j]))
            if not between[j]:
                return far
            (crossing,) = self.crossings(k, s[k % self.m], [(j, between[j][len(between[j]) // 2])])
            middle = self._ranks_at(crossing, k, near, between)
            if test(middle):
                far = middle
            else:
                near = middle

    def _last_in_polygon(self, s: Ranks, k: int) -> Ranks:
        """P ends where the last line of some family is met."""
        turns = self.constants.turns[k]
        last = {
            j: self.families[j].lines if turn > 0 else 1 for j, turn in enumerate(turns) if turn
        }
        crossings = self.crossings(k, s[k % self.m], last.items())
        first = min(crossings, key=cmp_to_key(partial(self.compare, k)))
        outside = tuple(last.get(j, s[j]) + turn / 2 for j, turn in enumerate(turns))
        return self._ranks_at(first, k, s, _lines_between(s, outside))

    def _ranks_at(self, crossing: Crossing, k: int, s: Ranks, lines: Sequence[range]) -> Ranks:
        """The point `crossing`, past `s` along a_k. The way there meets none but these `lines`."""
        own_rank = s[k % self.m]

        def place(j: int, rank: int) -> int:
            return self.compare(k, self.crossings(k, own_rank, [(j, rank)])[0], crossing)

        ranks = self._just_past(s, k)
        for j, turn in enumerate(self.constants.turns[k]):
            passed = bisect_left(lines[j], 0, key=partial(place, j))
            if passed < len(lines[j]) and place(j, lines[j][passed]) == 0:
                ranks[j] = lines[j][passed]
            else:
                ranks[j] += turn * passed
        return tuple(ranks)

    def _just_past(self, s: Ranks, k: int) -> list[float]:
        """The ranks on leaving `s` along a_k: it is off every line but the one that it follows."""
        turns = self.constants.turns[k]
        ranks = [rank if rank % 1 else rank + turn / 2 for rank, turn in zip(s, turns, strict=True)]
        ranks[k % self.m] = int(s[k % self.m])
        return ranks

    # Slopes, and the optimal set.

    def exact_slopes(self, s: Ranks, directions: Sequence[int]) -> list[Combination]:
        """∂₊F along each direction: Σ_c ⟨g_c, v_k⟩ times cone c's weight, just after leaving."""
        # Each family's balance above the point and below it. They differ only on a line.
        sides = [
            (balance[int(rank)], balance[int(rank - 0.5)])
            for balance, rank in zip(self._balances, s, strict=True)
        ]
        slope, falls = self.constants.slope, self.constants.falls
        return [(slope(k), _cones(sides, falls[k])) for k in directions]

    def survey(self, s: Ranks, directions: Sequence[int]) -> Survey:
        if not directions:
            return Survey({}, [], 1)
        exact = self.exact_slopes(s, directions)
        estimates = [form.estimate(weights) for form, weights in exact]
        least = self.precision.least(estimates, exact.__getitem__)
        unit, slack = self.lattice.weight_scale << self.bits, self.precision.slack
        slopes = [estimate / unit if abs(estimate) > slack else 0.0 for estimate in estimates]
        return Survey(
            slopes=dict(zip(directions, slopes, strict=True)),
            steepest=[directions[at] for at in least],
            sign=self.precision.sign(estimates[least[0]], lambda: exact[least[0]]),
        )

    def slope_sign(self, s: Ranks, k: int) -> int:
        ((form, weights),) = self.exact_slopes(s, [k])
        return form.sign(weights)

    def is_optimal(self, s: Ranks) -> bool:
        """F is convex, and linear between neighbouring directions, so 2m slopes settle this."""
        return self.survey(s, range(2 * self.m)).sign >= 0

    def optimal_set(self, s: Ranks) -> list[Ranks]:
        """The vertices of the optimal set, counter-clockwise from the optimal point `s`.

        Every line is a crease of F, so the set lies within one cell and has at most two level
        directions at a vertex. All directions along lines are tried, those that leave P too.
        """
        vertices = [s]
        while True:
            whole = self.lines_through(vertices[-1])
            _, level, slope = self.survey(vertices[-1], whole + [j + self.m for j in whole])
            if slope != 0:
                return vertices
            # Of two level directions, the clockwise one keeps the set on its left.
            k = level[0] if level[-1] - level[0] < self.m else level[-1]
            if (following := self.neighbour(vertices[-1], k)) == s:
                return vertices
            vertices.append(following)

    # Places, and F.

    def fixed_point(self, k: int, own_rank: float, t: int) -> tuple[int, int]:
        """base + t·a_k on the lattice, in fixed point."""
        own, bits = self.families[k % self.m], self.bits
        cos, sin = self.constants.unit(k).fixed
        at = int(own_rank)
        return (own.x[at] << bits) + (t * cos >> bits), (own.y[at] << bits) + (t * sin >> bits)

    def fixed_position(self, s: Ranks) -> tuple[int, int]:
        k = self.lines_through(s)[0]
        return self.fixed_point(k, s[k], self.here(s, k).t)

    def in_plane(self, fixed: tuple[int, int]) -> Point:
        """As doubles. A coordinate below 2⁻⁶⁴ of the lattice's unit is given as zero."""
        (left, bottom), bits, unit = self.lattice.origin, self.bits, self.length_unit
        x, y = fixed[0] + (left << bits), fixed[1] + (bottom << bits)
        noise = 1 << (bits - 64)
        return x / unit if abs(x) > noise else 0.0, y / unit if abs(y) > noise else 0.0

    def position(self, s: Ranks) -> Point:
        return self.in_plane(self.fixed_position(s))

    def value(self, s: Ranks, fixed: tuple[int, int] | None = None) -> float:
        """F at the point `fixed`, which lies in the cell `s`; by default, `s` is that point."""
        x, y = fixed or self.fixed_position(s)
        weights, xs, ys = self._cone_sums(s)
        gx, gy = self.constants.gx.estimate, self.constants.gy.estimate
        total = (gx(weights) * x + gy(weights) * y >> self.bits) - gx(xs) - gy(ys)
        if total <= self.precision.slack:
            return 0.0
        return total / (self.length_unit * self.lattice.weight_scale)

    def exact_position(self, s: Ranks, trig: Trig) -> list[Real]:
        """The point on the lattice."""
        k = self.lines_through(s)[0]
        form, vector = self.exactly(k, self.here(s, k))
        t, (cos, sin) = dot(form.formula(trig), vector), self.constants.unit(k).formula(trig)
        return [t * cos + self.families[k].x[int(s[k])], t * sin + self.families[k].y[int(s[k])]]

    def exact_value(self, s: Ranks, trig: Trig) -> Real:
        (x, y), (weights, xs, ys) = self.exact_position(s, trig), self._cone_sums(s)
        gx, gy = self.constants.gx.formula(trig), self.constants.gy.formula(trig)
        total = dot(gx, weights) * x + dot(gy, weights) * y - dot(gx, xs) - dot(gy, ys)
        return total / (self.lattice.scale * self.lattice.weight_scale)

    def is_lower(self, s: Ranks, than: Ranks) -> bool:
        field = self.problem.orientations.field
        return sign(field, lambda t: self.exact_value(s, t) - self.exact_value(than, t)) < 0

    def _cone_sums(self, s: Ranks) -> tuple[list[int], list[int], list[int]]:
        gaps = list(map(int, s))
        xs, ys = [f.moment_x for f in self.families], [f.moment_y for f in self.families]
        return _cones(self._balances, gaps), _cones(xs, gaps), _cones(ys, gaps)


def _cones(sums: Iterable[Sequence[int]], gaps: Iterable[int]) -> list[int]:
    """Twice each cone's sum less the opposite cone's, from each family's balance in one gap."""
    here = list(map(getitem, sums, gaps))
    here.append(-here[0])  # a_m+1 = −a_1
    return list(map(sub, here, here[1:]))


def _lines_between(near: Ranks, far: Ranks) -> list[range]:
    """For each family, the lines that part two points, in the order in which they are met."""
    return [
        range(math.floor(start) + 1, math.ceil(end))
        if start <= end
        else range(math.ceil(start) - 1, math.floor(end), -1)
        for start, end in zip(near, far, strict=True)
    ]


# Sorting the demand points by line. Doubles only propose an order; exact signs confirm it.


def _sorted_by_line(lattice: Lattice, height: Form, normal: Step | None) -> tuple[Indices, Indices]:
    """The order, and the places in it where a line ends, after a leading 0.

    `normal` is an integer vector that orders points as `height` does. It is given where different
    points may share a line, since it shows such ties in bulk.
    """
    x, y = lattice.x, lattice.y
    if normal:
        room = 2 * (abs(normal[0]) + abs(normal[1])) * (lattice.extent + 1)
        heights = normal[0] * widened(x, room) + normal[1] * widened(y, room)
        order = _argsort(heights.astype(np.float64))
    else:
        order = _argsort(_in_doubles(height, x, y))

    def rises(order: Indices) -> Integers:
        """From each point to the next: a number with the exact sign of the change in height."""
        if normal:
            return _steps(heights[order])
        return _signs(height, _steps(x[order]), _steps(y[order]))

    found = rises(order)
    if np.count_nonzero(found < 0):  # doubles were too coarse
        order = np.argsort(heights, kind="stable") if normal else _mended(order, lattice, height)
        found = rises(order)
    is_end = np.empty(len(order) + 1, bool)
    is_end[0], is_end[1:-1], is_end[-1] = True, found, True
    return order, is_end.nonzero()[0]


def _argsort(values: NDArray[np.float64]) -> Indices:
    """Sorting rough keys that carry their index is several times quicker than `np.argsort`, which
    then has next to nothing left to do."""
    if len(values) < 1000:
        return values.argsort(kind="stable")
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


def _mended(order: Indices, lattice: Lattice, height: Form) -> Indices:
    """The exact order. Fixed point proposes one, which leaves few exact signs to be taken."""
    x, y = lattice.x.tolist(), lattice.y.tolist()
    proposed = sorted(order.tolist(), key=lambda i: height.estimate((x[i], y[i])))
    exact = cmp_to_key(lambda i, other: height.sign((x[i] - x[other], y[i] - y[other])))
    return np.array(sorted(proposed, key=exact))


def _steps(values: Integers) -> Integers:
    return values[1:] - values[:-1]


def _in_doubles(height: Form, x: Integers, y: Integers) -> NDArray[np.float64]:
    along_x, along_y = (k / (1 << height.bits) for k in height.fixed)
    return along_x * x.astype(np.float64) + along_y * y.astype(np.float64)


def _signs(height: Form, dx: Integers, dy: Integers) -> Integers:
    """The exact sign of `height` on each vector."""
    estimates = _in_doubles(height, dx, dy)
    # Each term has three roundings of 2^-53 and the sum has one; the constants are at most 1.
    unsure = np.abs(estimates) < (np.abs(dx) + np.abs(dy)).astype(np.float64) * 2.0**-50
    signs = np.sign(estimates).astype(np.int8)
    for index in unsure.nonzero()[0].tolist():
        signs[index] = height.sign((dx.item(index), dy.item(index)))
    return signs
