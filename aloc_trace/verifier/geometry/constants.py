"""What the verifier needs of a norm, in fixed point and exactly, each made on first use."""

from functools import cache, lru_cache, partial

from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.exact.signs import Form
from aloc_trace.model.norm import Norm


class Constants:
    def __init__(self, norm: Norm, bits: int) -> None:
        m, flips = norm.m, norm.flips
        form = partial(Form, norm.field, bits)
        self.flips = flips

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

        # Half of g_c for each cone, by coordinate; and half of ⟨g_c, v_k⟩.
        self.gx, self.gy = form(partial(halves, 0)), form(partial(halves, 1))
        self.slope = cache(lambda k: form(partial(slope, k)))
        self.unit = cache(lambda k: form(lambda trig: list(norm.unit(trig, k))))
        self.height = cache(lambda j: form(partial(height, j)))
        # p + t·a_k is on the line of family j through q when t = a_j × (q − p) / (a_j × a_k).
        self.travel = cache(lambda k, j: form(partial(travel, k, j)))
        # sign(t_kj): a_k is on the left of a_j when k follows j by less than half a turn.
        self.turns = [
            [
                0 if k % m == j else flips[j] if (k - j) % (2 * m) < m else -flips[j]
                for j in range(m)
            ]
            for k in range(2 * m)
        ]
        self.falls = [[turn < 0 for turn in turns] for turns in self.turns]


constants_of = lru_cache(maxsize=256)(Constants)
