"""Whether few digits or float32 would explain every fault of a log, which is then undecided."""

import math
from collections.abc import Iterable
from decimal import Decimal

from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.judge import Miss
from aloc_trace.verifier.quantities import QUANTITIES, Claim
from aloc_trace.verifier.rounding import Stray, can_be_single

_DECIMALS = frozenset(name for name, row in QUANTITIES.items() if row.measure != "exact")


class Excuses:
    """`short` has the quantities that the log has not yet given rightly in a full double."""

    def __init__(self) -> None:
        self.short = set(_DECIMALS)
        self._excused: set[str | None] = set()  # the headings of the faults so far
        self._refuted = False  # whether any has no excuse

    def confirm(self, name: str, values: Iterable[float | None]) -> None:
        for value in values:
            if value and _is_precise(value):
                self.short.discard(name)
                return

    def note(self, heading: str | None, coarse: bool) -> None:
        """A fault, which is `coarse` if rounding would explain it."""
        self._excused.add(heading)
        self._refuted |= not coarse

    def explain(self, claim: Claim, missed: list[Miss], here: Iteration, r: int) -> bool:
        """Whether rounding would explain these misses, and all faults before them."""
        return not self._refuted and all(self._is_coarse(claim, miss, here, r) for miss in missed)

    def explain_all(self) -> bool:
        """A quantity that is given in full elsewhere has no excuse."""
        precise = {QUANTITIES[name].heading for name in _DECIMALS - self.short}
        return bool(self._excused) and not self._refuted and not self._excused & precise

    def _is_coarse(self, claim: Claim, miss: Miss, here: Iteration, r: int) -> bool:
        if miss.at is None or miss.by == math.inf:
            return False
        said, measure = claim.values[miss.at], QUANTITIES[claim.quantity].measure
        if said % 1 == 0 and claim.quantity not in self.short:
            return False
        _, digits, place = Decimal(str(said)).normalize().as_tuple()
        # After a few digits, zeros may only fill the number up.
        half_unit = 10.0 ** (int(place) if len(digits) > 3 else min(0, int(place))) / 2
        if miss.by <= half_unit:
            return True
        if not can_be_single([said], [half_unit]):
            return False
        stray = Stray(r).after(here).of(measure, miss.true[miss.at], here, True)
        return miss.by <= half_unit + stray


def _is_precise(value: float) -> bool:
    """Whether it has more digits than a float32 or a usual print format gives."""
    if value % 0.125 == 0 and abs(value) < 1e10:  # the usual case, told quickly
        return False
    return float(f"{value:.13g}") != float(value) and not can_be_single([value], [0.0])
