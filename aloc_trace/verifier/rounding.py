"""How far arithmetic in floating point may stray. This only tells "undecided" from "rejected".

Nothing passes for being within these bounds, so they are generous estimates and not proofs.
"""

import math
import struct
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from aloc_trace.verifier.allowances import scale_at
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.quantities import Measure

# The relative error of a result that takes some eight operations in float32, and far more in
# doubles.
SINGLE = 8 * 2.0**-24
DOUBLE = 2.0**-46
# Numbers that cannot be float32s may still have passed through some; that excuses this share.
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


class Stray(NamedTuple):
    """What a program has computed with on its way to iteration `r`.

    `size` is the largest coordinate among the points visited and the demand points of their lines.
    `span` is the length that the walk is to be seen against.
    """

    r: int = -1
    size: float = 0.0
    span: float = 0.0

    def after(self, here: Iteration) -> "Stray":
        lines = [(j, int(rank)) for j, rank in enumerate(here.ranks) if not rank % 1]
        own = max(map(abs, here.position))
        size = max(self.size, own, _size_of(here, lines) if self.r >= 0 else 0.0)
        return Stray(self.r + 1, size, self.span)

    def of(
        self, measure: Measure, true: float, here: Iteration, single: bool, away: bool = False
    ) -> float:
        """For one value. `single` says whether the numbers of its name can all be float32s, and
        `away` that it is about another point than `here`."""
        # Where lines meet at a narrow angle, their crossing is placed that much worse.
        narrow = 1 / math.sin(here.landscape.problem.orientations.narrowest_gap)
        in_doubles = DOUBLE * self._error(measure, true, here, away, narrow)
        if measure == "point" and not self.r:  # a walk of one point may have computed it
            in_doubles = max(in_doubles, DOUBLE * self.size * narrow)
        # Orientations that float32 can hardly tell apart are no excuse for it.
        narrow = narrow if SINGLE * narrow < 0.01 else 1.0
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
            return 2 * moved * stretch(landscape) * place + true * narrow * terms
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


def strays_along(walk: Sequence[Iteration]) -> list[Stray]:
    xs, ys = zip(*(here.position for here in walk), strict=True)
    strays = [Stray(span=max(max(xs) - min(xs), max(ys) - min(ys)))]
    for here in walk:
        strays.append(strays[-1].after(here))
    return strays[1:]


def stretch(landscape: Landscape) -> float:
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
