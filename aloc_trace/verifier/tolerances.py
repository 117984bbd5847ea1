"""How far a decimal may be from its true value. No decision about the walk depends on this.

A decimal within its `Tolerances` passes. One beyond them never does; but if few digits or float32
would explain it (`RoundingBound`), the verdict is "undecided" and not "rejected".
"""

import math
import struct
from collections.abc import Iterable, Iterator, Sequence
from decimal import Decimal
from typing import NamedTuple

from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import largest
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.quantities import Iteration, Measure, Values

RELATIVE = 1e-9
LOCAL = 1e-6
# Far from the origin no double can come within RELATIVE of the extent; allow 16 units of rounding.
ROUNDING = 2.0**-48


def magnitude(problem: Problem) -> float:
    """The largest absolute coordinate of a demand point."""
    return max(largest(column.units) / column.scale for column in (problem.x, problem.y))


class Tolerances:
    """A decimal must meet two, so that no far or heavy point loosens the check on the others.

        decimal                 on the whole problem,           at its point, 10⁻⁶ times
                                the largest of                  the larger of
        a point's coordinate    10⁻⁹·E; 2⁻⁴⁸·M                  itself; `scale_at` the point
        a candidate's numbers   those; 10⁻⁹ of its distance     itself; `scale_at` the point
        a slope, or u           10⁻⁹·W                          itself; the least weight
        F                       10⁻⁹·F; 2⁻⁴⁸·M·W                itself, unless it is 0

    E is the longer side of the demand points' bounding box, or the way to a point far outside it. M
    is their largest absolute coordinate, and W their total weight. So a slope has its true sign
    unless it is below a millionth of the least weight.

    `rounding` is the error that doubles may make in a coordinate, if not ROUNDING·M.
    """

    def __init__(self, problem: Problem, rounding: float | None = None) -> None:
        lattice = problem.lattice
        self.rounding = ROUNDING * magnitude(problem) if rounding is None else rounding
        self.length = max(RELATIVE * lattice.extent / lattice.scale, self.rounding)
        self.corner = lattice.origin[0] / lattice.scale, lattice.origin[1] / lattice.scale
        self.weight = lattice.total_weight / lattice.weight_scale
        self.least_weight = int(lattice.weights.min()) / lattice.weight_scale
        # The share of F by which a plain sum in doubles may err, at two points together.
        self.summation = (problem.n + 16) * 2.0**-52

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
            first = at - at % 2  # the values are points, end to end
            x, y = true[first], true[first + 1]
            whole = self.most_at(x, y)
            if measure == "candidate":
                whole = max(whole, RELATIVE * math.dist((x, y), here.position))
        if whole <= LOCAL * size:  # the usual case, which spares working out the scale
            return whole
        return min(whole, LOCAL * max(size, scale_at(here)))

    def invisible_fall(self, value: float, here: Iteration) -> float:
        """How far F may fall from `value` on the way to `here`, and yet stay level in doubles.
        Both the sum and the point are rounded."""
        return self.summation * value + 2.0**-50 * self.weight * max(map(abs, here.position))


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


# What follows only tells "undecided" from "rejected". Nothing passes for being within these bounds,
# so they are generous estimates and not proofs.

# The relative error of a result that takes some eight operations in float32, and far more in
# doubles.
SINGLE = 8 * 2.0**-24
DOUBLE = 2.0**-46
# Numbers that cannot be float32s may still have passed through some; that explains this share.
_MIXED = 1e-4


def can_be_single(values: Iterable[float], radii: Iterable[float]) -> bool:
    """Whether each number, to its digits, is a float32."""
    for value, radius in zip(values, radii, strict=True):
        if value is not None and math.isfinite(value):
            if abs(value) > 3e38:
                return False
            (nearest,) = struct.unpack("f", struct.pack("f", value))
            shortest = (float(f"{nearest:.{digits}g}") for digits in (6, 7, 8, 9))
            if abs(nearest - value) > radius * 1.001 and value not in shortest:
                return False
    return True


def is_full_double(value: float) -> bool:
    """Whether it has more digits than a float32 or a usual print format gives."""
    if value % 0.125 == 0 and abs(value) < 1e10:  # the usual case, told quickly
        return False
    return float(f"{value:.13g}") != float(value) and not can_be_single([value], [0.0])


def rounding_explains(said: float, true: float, measure: Measure, here: Iteration, r: int) -> bool:
    """Whether a log's number could be the true one in few digits, or as float32 computes it."""
    _, digits, place = Decimal(str(said)).normalize().as_tuple()
    # After a few digits, zeros may only fill the number up.
    half_unit = 10.0 ** (int(place) if len(digits) > 3 else min(0, int(place))) / 2
    if abs(said - true) <= half_unit:
        return True
    if not can_be_single([said], [half_unit]):
        return False
    bound = RoundingBound(r).after(here).of(measure, true, here, single=True)
    return abs(said - true) <= half_unit + bound


class RoundingBound(NamedTuple):
    """How far a program's arithmetic may have erred on its way to iteration `r`.

    `size` is the largest coordinate among the points visited and the demand points of their lines.
    `span` is the length that the walk is to be seen against.
    """

    r: int = -1
    size: float = 0.0
    span: float = 0.0

    def after(self, here: Iteration) -> "RoundingBound":
        size = max(self.size, *map(abs, here.position))
        if self.r >= 0:  # the start is given, and any later point is computed from its lines
            lines = [(j, int(here.ranks[j])) for j in here.landscape.lines_through(here.ranks)]
            size = max(size, _size_of(here, lines))
        return RoundingBound(self.r + 1, size, self.span)

    def of(
        self, measure: Measure, true: float, here: Iteration, single: bool, away: bool = False
    ) -> float:
        """For one value. `single` says whether the numbers of its name can all be float32s, and
        `away` that it is about another point than `here`."""
        # Where lines meet at a narrow angle, their crossing is placed that much worse.
        narrow = 1 / math.sin(here.landscape.problem.orientations.narrowest_gap)
        in_doubles = DOUBLE * self._error(measure, true, here, away, narrow)
        if measure == "point" and self.r == 0:  # a walk of one point may have computed it
            in_doubles = max(in_doubles, DOUBLE * self.size * narrow)
        # Orientations that float32 can hardly tell apart do not widen its bound.
        if SINGLE * narrow >= 0.01:
            narrow = 1.0
        in_singles = SINGLE * self._error(measure, true, here, away, narrow)
        if not single:
            in_singles = min(in_singles, _MIXED * self._seen_against(measure, true, here))
        return max(in_doubles, in_singles)

    def _error(
        self, measure: Measure, true: float, here: Iteration, away: bool, narrow: float
    ) -> float:
        """For a relative error of 1."""
        landscape, lattice = here.landscape, here.landscape.lattice
        weight = lattice.total_weight / lattice.weight_scale
        # A point errs with each step that is added to it, and a sum with each term.
        place = self.size * (narrow + self.r / 16) if self.r else self.size / 4
        terms = 1 + math.sqrt(landscape.problem.n) / 4
        if measure == "slope":
            return weight * narrow * terms
        if measure == "value":
            moved = weight if self.r else weight - _weight_at(here)
            return 2 * moved * largest_gradient(landscape) * place + true * narrow * terms
        if measure == "point" and not away:
            return place
        around = _size_of(here, _lines_around(here))
        return 2 * (place + max(abs(true), self.size, around) * narrow)

    def _seen_against(self, measure: Measure, true: float, here: Iteration) -> float:
        lattice = here.landscape.lattice
        if measure == "slope":
            return max(abs(true), int(lattice.weights.min()) / lattice.weight_scale)
        if measure == "value":
            return true
        return max(self.span, scale_at(here), true if measure == "length" else 0.0)


def bounds_along(walk: Sequence[Iteration]) -> list[RoundingBound]:
    xs, ys = zip(*(here.position for here in walk), strict=True)
    bounds = [RoundingBound(span=max(max(xs) - min(xs), max(ys) - min(ys)))]
    for here in walk:
        bounds.append(bounds[-1].after(here))
    return bounds[1:]


def largest_gradient(landscape: Landscape) -> float:
    """The most that a distance can change for each unit of length that a point moves."""
    halves = zip(landscape.constants.gx.fixed, landscape.constants.gy.fixed, strict=True)
    one = 1 << landscape.bits
    return max(2 * math.hypot(x / one, y / one) for x, y in halves)


def _size_of(here: Iteration, lines: Iterable[tuple[int, int]]) -> float:
    """The largest coordinate of the demand points that stand for these lines."""
    landscape, (left, bottom) = here.landscape, here.landscape.lattice.origin
    size = 0
    for j, rank in lines:
        family = landscape.families[j]
        if 1 <= rank <= family.lines:
            size = max(size, abs(family.x[rank] + left), abs(family.y[rank] + bottom))
    return size / landscape.lattice.scale


def _lines_around(here: Iteration) -> list[tuple[int, int]]:
    return [
        (j, line)
        for j, rank in enumerate(here.ranks)
        for line in range(math.ceil(rank - 1), math.floor(rank + 1) + 1)
    ]


def _weight_at(here: Iteration) -> float:
    """Of the demand points in this place."""
    lattice = here.landscape.lattice
    return int(lattice.weights[here.landscape.demand_at(here.ranks)].sum()) / lattice.weight_scale
