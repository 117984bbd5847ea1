"""F and its slopes at any intersection point, from Lemma 1 alone.

Lemma 1 makes d_A(x, y) = ⟨g_c, x − y⟩ where x − y lies in the cone between a_c and a_c+1. So F
needs only the weight, and the weighted sum of coordinates, of the demand points in each cone.
Opposite cones have opposite g_c, so only their difference counts, and

    (sign(a_c × v) − sign(a_c+1 × v)) / 2

is 1 for v in cone c, −1 in the opposite cone and 0 elsewhere. Crossing a line thus moves its points
between cones by changing one `balance`. A point on a border may go to either side: both agree.

Indices count from 0; ranks count from 1.
"""

from collections.abc import Iterable, Sequence
from operator import getitem, sub
from typing import NamedTuple, TypeAlias

from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.exact.signs import Combination, dot, sign
from aloc_trace.log.events import Ranks
from aloc_trace.model.problem import Point, Problem
from aloc_trace.verifier.geometry.constants import constants_of
from aloc_trace.verifier.geometry.families import family

# Lines, each as its family j and its rank.
Lines: TypeAlias = Iterable[tuple[int, int]]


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
    def __init__(self, problem: Problem) -> None:
        self.problem, self.lattice, self.precision = problem, problem.lattice, problem.precision
        self.m, self.bits = problem.orientations.m, problem.precision.bits
        self.constants = constants_of(problem.orientations, self.bits)
        self.families = [
            family(self.lattice, self.constants.height(j), flip, problem.orientations.steps[j])
            for j, flip in enumerate(self.constants.flips)
        ]
        self._sums = list(
            zip(*((f.balance, f.moment_x, f.moment_y) for f in self.families), strict=True)
        )
        self.length_unit = self.lattice.scale << self.bits

    def demand_point(self, index: int) -> Ranks:
        places = ((f.ends, (f.order == index).argmax()) for f in self.families)
        return tuple(int(ends.searchsorted(place, "right")) for ends, place in places)

    def demand_at(self, s: Ranks) -> list[int]:
        """The demand points on the lines that `s` gives for the first two families."""
        first, second = (self.families[j].members(s[j]) for j in (0, 1))
        return sorted(first & second)

    def crossings(self, k: int, own_rank: float, lines: Lines) -> list[Crossing]:
        """Where line `own_rank`, followed along a_k, meets each of `lines` that exists."""
        families, travel, found = self.families, self.constants.travel, []
        own, at = families[k % self.m], int(own_rank)
        x, y = own.x[at], own.y[at]
        for j, rank in lines:
            if 1 <= rank <= (other := families[j]).lines:
                dx, dy, (along_x, along_y) = (
                    other.x[rank] - x,
                    other.y[rank] - y,
                    travel(k, j).fixed,
                )
                found.append(Crossing(along_x * dx + along_y * dy, j, rank, (dx, dy)))
        return found

    def exactly(self, k: int, crossing: Crossing) -> Combination:
        return self.constants.travel(k, crossing.j), crossing.vector

    def lines_through(self, s: Ranks) -> list[int]:
        return [j for j, rank in enumerate(s) if rank % 1 == 0]

    def here(self, s: Ranks, k: int) -> Crossing:
        """The point `s` itself, as a crossing on its line along a_k."""
        j = 0
        while s[j] % 1 or j == k % self.m:
            j += 1
        return self.crossings(k, s[k % self.m], [(j, int(s[j]))])[0]

    def ahead(self, s: Ranks, k: int) -> list[Crossing]:
        """The next line of each other family, where it has one."""
        turns = enumerate(self.constants.turns[k])
        lines = [(j, int(s[j] + 1 if turn > 0 else s[j] - 0.5)) for j, turn in turns if turn]
        return self.crossings(k, s[k % self.m], lines)

    def arrive(self, s: Ranks, k: int, ahead: Sequence[Crossing]) -> tuple[Ranks, list[Crossing]]:
        """The adjacent intersection point, and the lines of `ahead` that pass through it."""
        first = self.precision.least([c.t for c in ahead], lambda at: self.exactly(k, ahead[at]))
        turns = self.constants.turns[k]
        ranks = [rank if rank % 1 else rank + turn / 2 for rank, turn in zip(s, turns, strict=True)]
        ranks[k % self.m] = int(s[k % self.m])
        winners = [ahead[at] for at in first]
        for winner in winners:
            ranks[winner.j] = winner.rank
        return tuple(ranks), winners

    def neighbour(self, s: Ranks, k: int) -> Ranks:
        return self.arrive(s, k, self.ahead(s, k))[0]

    def exists(self, s: Ranks) -> bool:
        """Whether `s` is the vector of some intersection point."""
        if len(s) != self.m or not all(
            0.5 <= rank <= f.lines + 0.5 and 2 * rank % 1 == 0
            for rank, f in zip(s, self.families, strict=True)
        ):
            return False
        if len(whole := self.lines_through(s)) < 2:
            return False
        # Step back from the claimed lines. The next point must then be on just those, and no line
        # that it claims to have passed may lie ahead of it.
        for k in (whole[0], whole[0] + self.m):
            back = tuple(
                rank if rank % 1 else rank - turn / 2
                for rank, turn in zip(s, self.constants.turns[k], strict=True)
            )
            if self.neighbour(back, k) != tuple(s):
                return False
        return True

    def in_polygon(self, s: Ranks) -> bool:
        return all(1 <= rank <= f.lines for rank, f in zip(s, self.families, strict=True))

    def feasible(self, s: Ranks) -> list[int]:
        """J, by condition (Q): along a line through the point, with a line ahead in each family."""
        whole = self.lines_through(s)
        along = whole + [j + self.m for j in whole]
        for j, f in enumerate(self.families):
            if not 1 < s[j] < f.lines:
                along = [k for k in along if 1 <= s[j] + self.constants.turns[k][j] / 2 <= f.lines]
        return along

    def exact_slopes(self, s: Ranks, directions: Sequence[int]) -> list[Combination]:
        """∂₊F along each direction: Σ_c ⟨g_c, v_k⟩ times cone c's weight, just after leaving."""
        sides = [
            (balance[int(r)], balance[int(r - 0.5)])
            for balance, r in zip(self._sums[0], s, strict=True)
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
        return Survey(
            dict(
                zip(
                    directions,
                    [e / unit if abs(e) > slack else 0.0 for e in estimates],
                    strict=True,
                )
            ),
            [directions[at] for at in least],
            self.precision.sign(estimates[least[0]], lambda: exact[least[0]]),
        )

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
            k = level[0] if level[-1] - level[0] < self.m else level[-1]
            if (following := self.neighbour(vertices[-1], k)) == s:
                return vertices
            vertices.append(following)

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
        (left, bottom), bits, unit = self.lattice.origin, self.bits, self.length_unit
        x, y, noise = fixed[0] + (left << bits), fixed[1] + (bottom << bits), 1 << (bits - 64)
        return x / unit if abs(x) > noise else 0.0, y / unit if abs(y) > noise else 0.0

    def position(self, s: Ranks) -> Point:
        return self.in_plane(self.fixed_position(s))

    def _cone_sums(self, s: Ranks) -> tuple[list[int], list[int], list[int]]:
        gaps, (weights, xs, ys) = list(map(int, s)), self._sums
        return _cones(weights, gaps), _cones(xs, gaps), _cones(ys, gaps)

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


def _cones(sums: Iterable[Sequence[int]], gaps: Iterable[int]) -> list[int]:
    """Twice each cone's sum less the opposite cone's, from each family's balance in one gap."""
    here = list(map(getitem, sums, gaps))
    here.append(-here[0])  # a_m+1 = −a_1
    return list(map(sub, here, here[1:]))
