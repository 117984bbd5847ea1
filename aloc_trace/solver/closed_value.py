"""F at an intersection point, as an exact expression that is short when written out."""

from aloc_trace.exact.formulas import Expression, Real, Trig
from aloc_trace.exact.signs import dot
from aloc_trace.log.events import Ranks
from aloc_trace.model.rationals import widened
from aloc_trace.solver.arrangement import Arrangement


def exact_value(arrangement: Arrangement, s: Ranks) -> Expression:
    """A sum over cones, by (2.1): the sum over families has two divisors in each term."""
    lattice, constants = arrangement.lattice, arrangement.constants
    norm, m = constants.norm, constants.m
    # Σ w_i·(1, y_i), with + where the point lies on the left of the line along a_j through y_i.
    sides = [
        [norm.flips[j] * total for total in _sums(arrangement, j, int(rank))]
        for j, rank in enumerate(s)
    ]
    sides.append([-total for total in sides[0]])
    k, j = [j for j, rank in enumerate(s) if not rank % 1][:2]
    base = arrangement.base(s, k)

    def value(trig: Trig) -> Real:
        reach = dot(constants.reach(k, j).formula(trig), arrangement.towards(base, j, int(s[j])))
        cos, sin = norm.unit(trig, k)
        x, y = reach * cos + base[0], reach * sin + base[1]
        total = 0
        for cone in range(m):
            weight, xs, ys = (a - b for a, b in zip(sides[cone], sides[cone + 1], strict=True))
            gx, gy = norm.gradient(trig, cone)
            total += gx * (x * weight - xs) + gy * (y * weight - ys)
        return total / (2 * lattice.scale * lattice.weight_scale)

    return value


def _sums(arrangement: Arrangement, j: int, rank: int) -> list[int]:
    """Σ ±w_i·(1, y_i), with + up to line `rank`. Each point counts at its own place, or the terms
    would depend on which point stands for a line."""
    lattice, lines = arrangement.lattice, arrangement.families[j]
    balance = 2 * lines.weight[rank] - lattice.total_weight
    if arrangement.windowed:
        return [balance, lines.moment_x[rank], lines.moment_y[rank]]
    signed = -widened(lattice.weights, 2 * lattice.total_weight * (lattice.extent + 1))
    signed[lines.order[: lines.ends[rank]]] *= -1
    return [balance, int(signed.dot(lattice.x)), int(signed.dot(lattice.y))]
