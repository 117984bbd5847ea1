"""How far a decimal may be from its true value. No decision about the walk depends on this.

An allowance is the smaller of two: what doubles need on the problem as a whole, and a millionth of
the number itself or of the scale at its point. So no far or heavy point loosens the others' check.
"""

import math
from collections.abc import Iterator

from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import largest
from aloc_trace.verifier.iteration import Iteration, Values
from aloc_trace.verifier.quantities import Measure

RELATIVE = 1e-9
LOCAL = 1e-6
# Far from the origin no double can come within RELATIVE of the extent; allow 16 units of rounding.
ROUNDING = 2.0**-48


def magnitude(problem: Problem) -> float:
    """The largest absolute coordinate of a demand point."""
    return max(largest(column.units) / column.scale for column in (problem.x, problem.y))


class Allowances:
    """`rounding` is the error that doubles may make in a coordinate, if not ROUNDING·M."""

    def __init__(self, problem: Problem, rounding: float | None = None) -> None:
        lattice = problem.lattice
        self.rounding = ROUNDING * magnitude(problem) if rounding is None else rounding
        self.length = max(RELATIVE * lattice.extent / lattice.scale, self.rounding)
        self.corner = lattice.origin[0] / lattice.scale, lattice.origin[1] / lattice.scale
        self.weight = lattice.total_weight / lattice.weight_scale
        self.least_weight = int(lattice.weights.min()) / lattice.weight_scale

    def most_at(self, x: float, y: float) -> float:
        """For a coordinate of this point. At narrow gaps, lines cross far from all demand."""
        left, bottom = self.corner
        return max(self.length, RELATIVE * abs(x - left), RELATIVE * abs(y - bottom))

    def of(self, measure: Measure, true: Values, at: int, here: Iteration) -> float:
        """For the value `true[at]` of a claim about `here`."""
        size = abs(true[at])
        if measure == "slope":
            return min(RELATIVE * self.weight, LOCAL * max(size, self.least_weight))
        if measure == "value":
            whole = max(RELATIVE * size, self.rounding * self.weight)
            return min(whole, LOCAL * size) if size else whole
        if measure == "length":
            whole = max(self.length, RELATIVE * size)
        else:
            x, y = true[at - at % 2 :][:2]
            whole = self.most_at(x, y)
            if measure == "candidate":
                whole = max(whole, RELATIVE * math.dist((x, y), here.position))
        return whole if whole <= LOCAL * size else min(whole, LOCAL * max(size, scale_at(here)))


def scale_at(here: Iteration) -> float:
    """The distance to the nearest line that misses the point; no step from it is shorter.

    Where doubles could not resolve a millionth of that, it rises to 2⁻²⁴ of the point's size, but
    not past the farthest of the neighbouring lines.
    """
    distances = list(_distances_to_neighbours(here))
    if not distances:
        return math.inf
    resolved = min(max(distances), 2.0**-24 * max(map(abs, here.position)))
    # Our own logs give as zero what is below 2⁻⁶⁴ of the lattice's unit.
    return max(min(distances), resolved, 2.0**-40 / here.landscape.lattice.scale)


def _distances_to_neighbours(here: Iteration) -> Iterator[float]:
    landscape = here.landscape
    for j, (family, rank) in enumerate(zip(landscape.families, here.ranks, strict=True)):
        height = landscape.constants.height(j).estimate
        own = height(here.fixed) >> landscape.bits
        for line in (math.ceil(rank - 1), math.floor(rank + 1)):
            if 1 <= line <= family.lines:
                yield abs(height((family.x[line], family.y[line])) - own) / landscape.length_unit
