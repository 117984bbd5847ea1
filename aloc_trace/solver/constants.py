"""What depends on the orientations alone, made on first use.

The solver rests on one identity. With the gaps δ_j = α_j+1 − α_j and
c_j = (tan(δ_j−1 / 2) + tan(δ_j / 2)) / 2,

    d_A(x, y) = Σ_j c_j · |a_j × (x − y)|.

The *offset* of a point in family j is ±a_j × point, with the sign that orders lines as the
paper's b_ij does. So F is a sum of m functions of one offset each. Indices here count from 0.
"""

from functools import cache, lru_cache, partial
from operator import mul

from aloc_trace.exact.signs import Form
from aloc_trace.exact.trig import Real, Trig
from aloc_trace.model.orientations import OrientationSet


class Constants:
    def __init__(self, orientations: OrientationSet, bits: int) -> None:
        self.m, self.ticks = orientations.m, orientations.ticks
        self.half_turn = orientations.half_turn
        self._form = partial(Form, self.half_turn, bits)
        # The angle of the direction in which family j's offset grows.
        right_angle = self.half_turn // 2
        self.normals = [
            a + right_angle if a < right_angle else a - right_angle for a in self.ticks[: self.m]
        ]
        self.shares = self._form(lambda trig: [self.share(trig, j) for j in range(self.m)])
        self.offset = [self._form(partial(_unit, ticks=normal)) for normal in self.normals]
        self.heading = [self._form(partial(_unit, ticks=a)) for a in self.ticks[:-1]]
        self.value = self._form(self._value)
        self.signs = cache(self._signs)
        self.slope = cache(self._slope)
        self.rates = cache(self._rates)
        self.reach = cache(self._reach)

    def share(self, trig: Trig, j: int) -> Real:
        """c_j."""
        gaps = (self.ticks[i % self.m + 1] - self.ticks[i % self.m] for i in (j - 1, j))
        return sum(trig.sin(gap // 2) * trig.sec(gap // 2) for gap in gaps) / 2

    def _value(self, trig: Trig) -> list[Real]:
        """Σ c_j·(offset of v_j), on the coordinates of one vector v_j for each family."""
        return [self.share(trig, j) * u for j, a in enumerate(self.normals) for u in _unit(trig, a)]

    def _signs(self, k: int) -> tuple[int, ...]:
        """sign(t_kj) for each j, and 0 for j′."""
        turn = 2 * self.half_turn
        angles = (abs((self.ticks[k] - a + turn // 2) % turn - turn // 2) for a in self.normals)
        return tuple((4 * angle < turn) - (4 * angle > turn) for angle in angles)

    def _slope(self, along: int) -> Form:
        """The slope along family `along`, on each family's weight behind less its weight ahead."""
        return self._form(
            lambda trig: [
                self.share(trig, j) * trig.sin(abs(self.ticks[along] - self.ticks[j]))
                for j in range(self.m)
            ]
        )

    def _rates(self, k: int) -> tuple[int, ...]:
        """The constants of `slope` in fixed point, each with the sign of t_kj."""
        return tuple(map(mul, self.signs(k), self.slope(k % self.m).fixed))

    def _reach(self, k: int, j: int) -> Form:
        """How far a_k leads from p to the line of family j through q, on the vector q − p."""
        normal = self.normals[j]
        return self._form(
            lambda trig: [u * trig.sec(self.ticks[k] - normal) for u in _unit(trig, normal)]
        )


def _unit(trig: Trig, ticks: int) -> list[Real]:
    return [trig.cos(ticks), trig.sin(ticks)]


constants_for = lru_cache(maxsize=32)(Constants)
