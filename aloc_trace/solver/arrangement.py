"""The lines L_ij of a problem, and what can be read off them at a point named by its ranks.

The solver rests on one identity. With the gaps δ_j = α_j+1 − α_j and
c_j = (tan(δ_j−1 / 2) + tan(δ_j / 2)) / 2,

    d_A(x, y) = Σ_j c_j · |a_j × (x − y)|.

It holds for every block norm, with other c_j. The *offset* of a point in family j is ±a_j × point,
with the sign that orders lines as the paper's b_ij does. So F is a sum of m functions of one offset
each, and with running sums over the sorted lines every query costs O(m), whatever n is.

Here j and k count from 0, and ranks from 1.
"""

from collections.abc import Sequence
from functools import cache, cached_property, lru_cache, partial
from operator import mul

import attrs

from aloc_trace.errors import InputError
from aloc_trace.exact.formulas import Expression, Real, Trig
from aloc_trace.exact.signs import Combination, Form, Precision, dot
from aloc_trace.log.events import Ranks
from aloc_trace.model.norm import Norm
from aloc_trace.model.problem import Lattice, Point, Problem, checked_problem
from aloc_trace.solver.sorting import Lines, sort_lines


class Constants:
    """What depends on the norm alone, each made on first use."""

    def __init__(self, norm: Norm, bits: int) -> None:
        self.norm, self.m, self.bits = norm, norm.m, bits
        self._form = partial(Form, norm.field, bits)
        self._shares = lru_cache(maxsize=2)(self._all_shares)
        self.rough_shares = [share / (1 << bits) for share in self._form(self._shares).fixed]
        self.offset = [self._form(partial(self._normal, j=j)) for j in range(self.m)]
        # The same normals in integers, where two different rational points can share a line.
        self.whole_normals = [
            step and (-flip * step[1], flip * step[0])
            for step, flip in zip(norm.steps, norm.flips, strict=True)
        ]
        self.value = self._form(self._value)
        # c_j times the unit normal: what a unit of weight behind the point adds to the gradient.
        self.pushes = list(zip(self.value.fixed[::2], self.value.fixed[1::2], strict=True))
        self.heading = cache(self._heading)
        self.signs = cache(self._signs)
        self.slope = cache(self._slope)
        self.rates = cache(self._rates)
        self.reach = cache(self._reach)
        self.slope_terms = cache(self._slope_terms)

    @cached_property
    def vertices(self) -> list[tuple[int, ...]]:
        """v_1, …, v_m in fixed point."""
        fixed = self._form(
            lambda t: [u for j in range(self.m) for u in self.norm.vertex(t, j)]
        ).fixed
        return list(zip(fixed[::2], fixed[1::2], strict=True))

    def _all_shares(self, trig: Trig) -> list[Real]:
        """Each c_j. A gap gives κ_j·tan(δ / 2) + (κ_i − κ_j) / sin δ to 2·c_j, where i is the
        orientation on its other side."""
        norm, shares = self.norm, [0] * self.m
        for j in range(self.m):
            tangent, i = norm.headings.half_tangent(trig, j), (j + 1) % self.m
            shares[j] += tangent * norm.cost(trig, j)
            shares[i] += tangent * norm.cost(trig, i)
            if norm.kappas[i] != norm.kappas[j]:
                rise = norm.cost(trig, i) - norm.cost(trig, j)
                shift = norm.headings.cosecant(trig, j, j + 1) * rise
                shares[j] += shift
                shares[i] -= shift
        return [share / 2 for share in shares]

    def _normal(self, trig: Trig, j: int) -> list[Real]:
        """The unit vector along which family j's offset grows."""
        (cos, sin), flip = self.norm.unit(trig, j), self.norm.flips[j]
        return [sin * -flip, cos * flip]

    def _value(self, trig: Trig) -> list[Real]:
        """Σ c_j·(offset of u_j), on the coordinates of one vector u_j for each family."""
        return [c * u for j, c in enumerate(self._shares(trig)) for u in self._normal(trig, j)]

    def _heading(self, k: int) -> Form:
        return self._form(lambda trig: list(self.norm.unit(trig, k)))

    def _signs(self, k: int) -> tuple[int, ...]:
        """sign(t_kj) for each j, and 0 for j′."""
        along, way = k % self.m, 1 if k < self.m else -1
        flips = enumerate(self.norm.flips)
        return tuple(way * flip * ((j < along) - (j > along)) for j, flip in flips)

    def _slope(self, along: int) -> Form:
        """The slope along v_`along`, on each family's weight behind less its weight ahead."""

        def constants(trig: Trig) -> list[Real]:
            sine, length = self.norm.headings.sine, self.norm.per_cost(trig, along)
            return [
                share * sine(trig, min(j, along), max(j, along)) * length
                for j, share in enumerate(self._shares(trig))
            ]

        return self._form(constants)

    def _rates(self, k: int) -> tuple[int, ...]:
        """How fast F changes for each unit of length along a_k, on each family's weight on lower
        lines less that on higher lines."""
        sine, flips = self.norm.headings.sine, self.norm.flips

        def constants(trig: Trig) -> list[Real]:
            return [c * sine(trig, j, k) * flips[j] for j, c in enumerate(self._shares(trig))]

        if self.norm.is_a_distance:  # where a unit of length is a unit of cost
            return self.slope_terms(k)[1]
        return self._form(constants).fixed

    def _slope_terms(self, k: int) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The constants of `slope` in fixed point; and the same, each with the sign of t_kj."""
        fixed = self.slope(k % self.m).fixed
        return fixed, tuple(map(mul, self.signs(k), fixed))

    def _reach(self, k: int, j: int) -> Form:
        """How far a_k leads from p to the line of family j through q, on the vector q − p."""
        travel = self.norm.travel
        return self._form(lambda trig: [travel(trig, k, j, 1, 0), travel(trig, k, j, 0, 1)])


constants_for = lru_cache(maxsize=256)(Constants)


class Ray:
    """One of the lines, travelled along a_k.

    A point on it is `base` + reach·a_k, where the base is a demand point on the line, and the reach
    is estimated in fixed point. A walk mostly stays on its line, and a step then passes a line of
    just one other family. So `crossing` and the terms of F are kept until they are passed.
    """

    def __init__(self, arrangement: "Arrangement", k: int, rank: int) -> None:
        lattice, constants = arrangement.lattice, arrangement.constants
        self._lattice, self._constants, self._families = lattice, constants, arrangement.families
        self.k, self.family, self.rank = k, k % constants.m, rank
        self.signs, self._rates = constants.signs(k), constants.rates(k)
        own, bits = self._families[self.family], constants.bits
        x, y = self.base = own.x[rank - 1], own.y[rank - 1]
        # The reach of one unit of length, and one unit of a coordinate and of F.
        self.unit = lattice.scale << bits
        self._place_unit, self._value_unit = self.unit << bits, self.unit * lattice.weight_scale
        self._heading = constants.heading(k).fixed
        self._start = (x + lattice.origin[0]) << (2 * bits), (y + lattice.origin[1]) << (2 * bits)
        # What is left of a true zero in a coordinate is far below this, and is written as 0.0.
        self._noise = 1 << (2 * bits - 64)
        # For each family, its last `crossing` and its last `_term`. No line has the rank −1.
        self._crossings = [(-1, 0, (0.0, 0.0))] * constants.m
        self._terms = [(-1, 0, 0)] * constants.m

    def reach(self, j: int, rank: int) -> int:
        """How far it is to line `rank` of family j."""
        lines, (x, y) = self._families[j], self.base
        along_x, along_y = self._constants.reach(self.k, j).fixed
        return along_x * (lines.x[rank - 1] - x) + along_y * (lines.y[rank - 1] - y)

    def exact_reach(self, j: int, rank: int) -> Combination:
        lines, (x, y) = self._families[j], self.base
        return self._constants.reach(self.k, j), (lines.x[rank - 1] - x, lines.y[rank - 1] - y)

    def crossing(self, j: int, rank: int) -> tuple[int, int, Point]:
        """That line's rank, its reach, and the coordinates there, as the doubles of a log."""
        known = self._crossings[j]
        if known[0] != rank:
            reach, (left, bottom), (cos, sin) = self.reach(j, rank), self._start, self._heading
            x, y, unit = left + reach * cos, bottom + reach * sin, self._place_unit
            noise = self._noise
            place = x / unit if abs(x) > noise else 0.0, y / unit if abs(y) > noise else 0.0
            known = self._crossings[j] = rank, reach, place
        return known

    def locate(self, s: Ranks) -> tuple[int, int, Point]:
        """The `crossing` at the intersection point `s`."""
        for j, rank in enumerate(s):
            if j != self.family and rank % 1 == 0:
                return self.crossing(j, int(rank))
        raise InputError(f"the ranks {s} name no intersection point, which lies on two lines")

    def linear_piece(self, s: Ranks) -> tuple[int, int]:
        """The linear piece of F at `s`, in fixed point: its value at the base, and its rate."""
        level = rate = 0
        for j, term in enumerate(self._terms):
            if not 0 <= s[j] - term[0] < 1:
                term = self._terms[j] = self._term(j, int(s[j]))
            level += term[1]
            rate += term[2]
        return level, rate

    def _term(self, j: int, rank: int) -> tuple[int, int, int]:
        """The rank, and what family j adds to those two from that line to the next."""
        lines, (x, y), (push_x, push_y) = self._families[j], self.base, self._constants.pushes[j]
        balance = 2 * lines.weight[rank] - self._lattice.total_weight
        level = push_x * (balance * x - lines.moment_x[rank])
        level += push_y * (balance * y - lines.moment_y[rank])
        return rank, level, self._rates[j] * balance

    def value(self, s: Ranks, reach: int) -> float:
        """F at the point `s`, as the double of a log."""
        level, rate = self.linear_piece(s)
        return (level + ((rate * reach) >> self._constants.bits)) / self._value_unit


@attrs.frozen(eq=False, repr=False)
class Arrangement:
    """A problem with its lines in order: all that `begin` and `step` need to know of it.

    Only `of` and `problem` are public.
    """

    problem: Problem
    lattice: Lattice
    precision: Precision
    constants: Constants
    families: tuple[Lines, ...]
    counts: tuple[int, ...]
    # The ray that was last asked for in each direction.
    _rays: dict[int, Ray] = attrs.field(factory=dict, init=False)

    @classmethod
    def of(cls, problem: Problem) -> "Arrangement":
        """Sort each family of lines. This is the one piece of work that grows with n."""
        checked_problem(problem)
        constants = constants_for(problem.orientations, problem.precision.bits)
        pairs = zip(constants.offset, constants.whole_normals, strict=True)
        return cls.with_lines(problem, [sort_lines(problem.lattice, *pair) for pair in pairs])

    @classmethod
    def with_lines(cls, problem: Problem, families: list[Lines]) -> "Arrangement":
        lattice, precision = problem.lattice, problem.precision
        constants = constants_for(problem.orientations, precision.bits)
        counts = tuple(len(lines.x) for lines in families)
        return cls(problem, lattice, precision, constants, tuple(families), counts)

    def __repr__(self) -> str:
        return f"<Arrangement: {sum(self.counts):,} lines in {len(self.counts)} families>"

    def ranks_of(self, index: int) -> Ranks:
        """s for a demand point."""
        return tuple(lines.rank_of(index) for lines in self.families)

    def point_on(self, j: int, rank: int) -> int:
        """The index of a demand point on line `rank` of family j."""
        lines = self.families[j]
        return int(lines.order[lines.ends[rank - 1]])

    def ray(self, s: Ranks, k: int) -> Ray:
        """The line through `s` along a_k."""
        ray = self._rays.get(k)
        if ray is None or ray.rank != s[ray.family]:
            ray = self._rays[k] = Ray(self, k, int(s[k % len(s)]))
        return ray

    def weights_around(self, s: Ranks) -> tuple[list[int], dict[int, int]]:
        """For each family, the weight on lower lines less that on higher lines; and for those with
        a line through the point, the weight on it."""
        total, families = self.lattice.total_weight, self.families
        balance, on = [], {}
        for j, rank in enumerate(s):
            weight = families[j].weight
            if rank % 1:
                balance.append(2 * weight[int(rank)] - total)
            else:
                below, up_to = weight[int(rank) - 1], weight[int(rank)]
                balance.append(below + up_to - total)
                on[j] = up_to - below
        return balance, on

    def signed_sums(self, s: Ranks) -> list[tuple[int, int, int]]:
        """For each family, Σ ±w_i·(1, y_i), with + for the lines up to the point."""
        total = self.lattice.total_weight
        return [
            (2 * lines.weight[rank] - total, lines.moment_x[rank], lines.moment_y[rank])
            for lines, rank in zip(self.families, map(int, s), strict=True)
        ]

    def exact_value(self, s: Ranks, sums: Sequence[Sequence[int]]) -> Expression:
        """F at `s`, given its `signed_sums`.

        It is a sum over cones, by (2.1), since the sum over families has two divisors in each term.
        """
        lattice, norm, m = self.lattice, self.constants.norm, len(s)
        # With + where the point lies on the left of the line along a_j through y_i.
        sides = [[norm.flips[j] * total for total in sums[j]] for j in range(m)]
        sides.append([-total for total in sides[0]])
        k, j = lines_through(s)[:2]
        ray = self.ray(s, k)
        base, (form, towards) = ray.base, ray.exact_reach(j, int(s[j]))

        def value(trig: Trig) -> Real:
            reach = dot(form.formula(trig), towards)
            cos, sin = norm.unit(trig, k)
            x, y = reach * cos + base[0], reach * sin + base[1]
            total = 0
            for cone in range(m):
                weight, xs, ys = (a - b for a, b in zip(sides[cone], sides[cone + 1], strict=True))
                gx, gy = norm.gradient(trig, cone)
                total += gx * (x * weight - xs) + gy * (y * weight - ys)
            return total / (2 * lattice.scale * lattice.weight_scale)

        return value


def lines_through(s: Ranks) -> list[int]:
    """The families that have a line through the point."""
    return [j for j, rank in enumerate(s) if rank % 1 == 0]
