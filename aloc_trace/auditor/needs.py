"""The tolerance that a claim needs on one walk: none if it holds, and infinite if it is wrong."""

import math
from functools import cached_property

from aloc_trace.auditor.following import Trail
from aloc_trace.auditor.matching import Matching
from aloc_trace.auditor.terms import Terms
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.judge import Miss, misses
from aloc_trace.verifier.quantities import QUANTITIES, Claim, Measure
from aloc_trace.verifier.rounding import Stray, strays_along, stretch


class Needs:
    def __init__(self, trail: Trail, matching: Matching, terms: Terms) -> None:
        self.walk = trail.iterations()
        self._matching, self._allowances = matching, terms.allowances
        self._tolerance = float(terms.tolerance or 0)

    def of(self, claim: Claim, r: int, single: bool) -> float:
        """`single` says whether the numbers of the claim's name can all be float32s."""
        measure, needed = QUANTITIES[claim.quantity].measure, 0.0
        for true, at, by in self.misses(claim, r):
            if at is None or by == math.inf:
                return math.inf
            if measure in ("point", "candidate") and by <= self._tolerance:
                continue
            if by > self._strays[r].of(
                measure, true[at], self.walk[r], single, claim.quantity != "x"
            ):
                return math.inf
            needed = max(needed, self.for_miss(measure, by))
        return needed

    def for_miss(self, measure: Measure, by: float) -> float:
        """A tolerance is a length. It allows F that times W, and a slope that over the extent."""
        landscape, weight = self.walk[0].landscape, self._allowances.weight
        if measure == "value":
            by /= weight * stretch(landscape)
        elif measure == "slope":
            by *= (landscape.lattice.extent / landscape.lattice.scale or 1.0) / weight
        return by if by > self._tolerance else 0.0

    def misses(self, claim: Claim, r: int) -> list[Miss]:
        """The judge's, less what a program's habits excuse."""
        here = self.walk[r]
        if claim.quantity == "winners" and claim.r > r:
            here = Iteration(here.landscape, here.ranks)  # no move leaves the last point
        if claim.quantity == "vertex_ranks" and sorted(claim.values) == sorted(here.corners):
            return []
        if merely_attains_u(claim, here):
            return []
        missed = misses(claim, here, self._allowances)
        if missed and missed[0].by < math.inf and self._is_f_as_printed(claim, r):
            return []
        return missed

    def _is_f_as_printed(self, claim: Claim, r: int) -> bool:
        """Whether it is F at the point as that was printed."""
        if QUANTITIES[claim.quantity].measure != "value" or not (box := self._matching.box(r)):
            return False
        printed = self._matching.matcher.value(box.centre)
        allowed = claim.radii[0] + self._allowances.of("value", (printed,), 0, self.walk[r])
        return bool(abs(claim.values[0] - printed) <= allowed)

    @cached_property
    def _strays(self) -> list[Stray]:
        return strays_along(self.walk)


def merely_attains_u(claim: Claim, here: Iteration) -> bool:
    """Whether it is a k at the last point, where no move follows, whose slope is the least."""
    if claim.quantity != "k" or here.direction is not None or len(claim.values) != 1:
        return False
    return claim.values[0] in [k + 1 for k in here.survey.steepest]
