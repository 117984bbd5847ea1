"""How far a decimal may be from its true value. No decision about the walk depends on this."""

from typing import NamedTuple

from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import largest

RELATIVE = 1e-9
# Far from the origin no double can come within RELATIVE of the extent; allow 16 units of rounding.
ROUNDING = 2.0**-48


class Tolerance(NamedTuple):
    """The least allowances. A distance or an F may also be off by RELATIVE of itself."""

    length: float
    slope: float
    value: float

    @classmethod
    def of(cls, problem: Problem) -> "Tolerance":
        lattice = problem.lattice
        weight = lattice.total_weight / lattice.weight_scale
        rounding = ROUNDING * magnitude(problem)
        length = max(RELATIVE * lattice.extent / lattice.scale, rounding)
        return cls(length, RELATIVE * weight, rounding * weight)


def magnitude(problem: Problem) -> float:
    """The largest absolute coordinate of a demand point."""
    return max(largest(column.units) / column.scale for column in (problem.x, problem.y))
