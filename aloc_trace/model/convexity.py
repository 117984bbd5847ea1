"""Whether every orientation counts, which is whether the unit ball is strictly convex."""

from functools import partial
from typing import NamedTuple

from aloc_trace.exact.signs import sign
from aloc_trace.exact.trig import Expression, Real, Trig
from aloc_trace.model.norm import Norm


class Needless(NamedTuple):
    """No shortest route needs orientation j, since others take it along a_j at `detour` for each
    unit of length. If that is its very cost, v_j lies on an edge of the ball."""

    j: int
    detour: Expression
    on_edge: bool


def first_needless(norm: Norm) -> Needless | None:
    if norm.is_a_distance:  # the vertices lie on a circle
        return None
    # Dropping a vertex that its neighbours' chord covers leaves the hull as it is. Any two
    # orientations make a parallelogram.
    corners = list(range(norm.m))
    at = passed = 0
    while passed < len(corners) > 2:
        at %= len(corners)
        if _saving(norm, corners, corners[at]) > 0:
            at, passed = at + 1, passed + 1
        else:
            del corners[at]
            at, passed = at - 1, 0
    for j in range(norm.m):
        if j not in corners:
            return Needless(j, partial(_detour, norm, corners, j), _saving(norm, corners, j) == 0)
    return None


def _saving(norm: Norm, corners: list[int], j: int) -> int:
    return sign(norm.field, lambda trig: _detour(norm, corners, j, trig) - norm.cost(trig, j))


def _detour(norm: Norm, corners: list[int], j: int, trig: Trig) -> Real:
    """The cost of making up a_j from the nearest of `corners` on either side of it."""
    before = max((c for c in corners if c < j), default=corners[-1] + norm.m)
    after = min((c for c in corners if c > j), default=corners[0] + norm.m)
    x, y = norm.unit(trig, j)
    first, second = norm.travel(trig, before, after, x, y), norm.travel(trig, after, before, x, y)
    return first * norm.cost(trig, before) + second * norm.cost(trig, after)
