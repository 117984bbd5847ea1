"""A problem's norm in doubles, which are enough for drawing. Indices k count from 0."""

import math
from functools import lru_cache

import attrs

from aloc_trace.model.metric import a_circle
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Point, Problem


@attrs.frozen
class Ball:
    """The unit ball, by its 2m vertices v_k. Under an A-distance they are the a_k."""

    vertices: tuple[Point, ...]

    @property
    def letter(self) -> str:
        """What a direction is called: slopes are along v_k, which only sometimes is a_k."""
        unit = all(math.isclose(math.hypot(*vertex), 1) for vertex in self.vertices)
        return "a" if unit else "v"

    def reach(self, k: int) -> float:
        """The length that one unit of cost buys in direction k."""
        return math.hypot(*self.vertices[k])

    def direction(self, k: int) -> Point:
        x, y = self.vertices[k]
        return x / self.reach(k), y / self.reach(k)

    def normals(self) -> list[Point]:
        """The vectors n_j with d(x, y) = Σ |⟨n_j, x − y⟩|: half the jumps in Lemma 1's gradient."""
        gradients = []
        for k in range(len(self.vertices) // 2):
            (x, y), (u, v) = self.vertices[k : k + 2]
            cross = x * v - y * u
            # Doubles cannot resolve a narrower cone, and nothing that shows lies in one.
            if cross > 1e-9 * self.reach(k) * self.reach(k + 1):
                gradients.append(((v - y) / cross, (x - u) / cross))
        before = [(-x, -y) for x, y in gradients[-1:]] + gradients[:-1]
        pairs = zip(gradients, before, strict=True)
        return [((x - u) / 2, (y - v) / 2) for (x, y), (u, v) in pairs]


def unit_ball(problem: Problem) -> Ball:
    return _ball(problem.orientations)


@lru_cache(maxsize=32)
def _ball(orientations: OrientationSet) -> Ball:
    return Ball(a_circle((0, 0), 1, orientations=orientations))
