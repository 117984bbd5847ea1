"""What depends on the norm alone, made on first use.

The solver rests on one identity. With the gaps δ_j = α_j+1 − α_j and
c_j = (tan(δ_j−1 / 2) + tan(δ_j / 2)) / 2,

    d_A(x, y) = Σ_j c_j · |a_j × (x − y)|.

It holds for every block norm, with other c_j. The *offset* of a point in family j is ±a_j × point,
with the sign that orders lines as the paper's b_ij does. So F is a sum of m functions of one offset
each. Indices here count from 0.
"""

from functools import cache, cached_property, lru_cache, partial
from operator import mul

from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.exact.signs import Form
from aloc_trace.model.norm import Norm


class Constants:
    def __init__(self, norm: Norm, bits: int) -> None:
        self.norm, self.m = norm, norm.m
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
        self.heading = cache(self._heading)
        self.signs = cache(self._signs)
        self.slope = cache(self._slope)
        self.signed_slope = cache(self._signed_slope)
        self.rates = cache(self._rates)
        self.reach = cache(self._reach)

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
            return self.signed_slope(k)
        return self._form(constants).fixed

    def _signed_slope(self, k: int) -> tuple[int, ...]:
        """The constants of `slope` in fixed point, each with the sign of t_kj."""
        return tuple(map(mul, self.signs(k), self.slope(k % self.m).fixed))

    def _reach(self, k: int, j: int) -> Form:
        """How far a_k leads from p to the line of family j through q, on the vector q − p."""
        travel = self.norm.travel
        return self._form(lambda trig: [travel(trig, k, j, 1, 0), travel(trig, k, j, 0, 1)])


constants_for = lru_cache(maxsize=256)(Constants)
