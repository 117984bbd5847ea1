"""How far a decimal may be from its true value. No decision about the walk depends on this."""

from typing import NamedTuple

from aloc_trace.model.problem import Point, Problem
from aloc_trace.model.rationals import largest

RELATIVE = 1e-9
# Far from the origin no double can come within RELATIVE of the extent; allow 16 units of rounding.
ROUNDING = 2.0**-48


class Tolerance(NamedTuple):
    """The least allowances. A distance or an F may also be off by RELATIVE of itself."""

    length: float
    slope: float
    value: float
    corner: Point

    @classmethod
    def of(cls, problem: Problem) -> "Tolerance":
        lattice = problem.lattice
        weight = lattice.total_weight / lattice.weight_scale
        rounding = ROUNDING * magnitude(problem)
        length = max(RELATIVE * lattice.extent / lattice.scale, rounding)
        left, bottom = (value / lattice.scale for value in lattice.origin)
        return cls(length, RELATIVE * weight, rounding * weight, (left, bottom))

    def at(self, point: Point) -> float:
        """For a coordinate. Where orientations are close, lines cross far from all demand."""
        (x, y), (left, bottom) = point, self.corner
        return max(self.length, RELATIVE * abs(x - left), RELATIVE * abs(y - bottom))


def magnitude(problem: Problem) -> float:
    """The largest absolute coordinate of a demand point."""
    return max(largest(column.units) / column.scale for column in (problem.x, problem.y))
