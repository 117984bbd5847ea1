"""Puts a program's claims to the judge, on the walks that its points can be."""

import math

from aloc_trace.auditor.following import Walks
from aloc_trace.auditor.habits import Meaning, meanings_of, settle, without_count
from aloc_trace.auditor.matching import Matching
from aloc_trace.auditor.needs import Needs, merely_attains_u
from aloc_trace.auditor.terms import Terms
from aloc_trace.claims.output import Output
from aloc_trace.claims.series import Series
from aloc_trace.errors import quoted
from aloc_trace.verifier.judge import Tally, refutation
from aloc_trace.verifier.quantities import QUANTITIES, Claim
from aloc_trace.verifier.report import Unread, Violation, contrast
from aloc_trace.verifier.rounding import DOUBLE, can_be_single

_ABOUT_THE_END = ("kind", "vertices", "vertex_ranks", "optimal_value")
_ABOUT_THE_MOVE = ("k", "families", "z", "distance", "sign", "rank")


class ClaimCheck:
    """A claim is confirmed if it holds on one of the walks, and refuted if rounding can explain
    it on none. Of the claims between, `doubt` is the first, and `needed` the tolerance for all."""

    def __init__(self, walks: Walks, matching: Matching, terms: Terms, output: Output) -> None:
        self.tally = Tally()
        self.violations: list[Violation] = []
        self.doubt: Violation | None = None
        self.needed = 0.0
        self.unread: list[Unread] = []
        self.conventions: list[str] = []
        every = output.series
        if not (every and walks.trails):
            return
        self._whole, self._last = walks.whole, walks.length - 1
        self._walks = [Needs(trail, matching, terms) for trail in walks.trails]
        self._confirmed: set[object] = set()  # a number that is said twice counts once
        # Points that need float32's excuse, or a tolerance, extend it to all other numbers.
        self._single = bool(matching.stray or terms.tolerance)
        every = [without_count(series) if self._last else series for series in every]
        meanings = settle(every, self._can_hold, terms.matcher.landscape.m, output.in_our_names)
        for series, meaning in zip(every, meanings, strict=True):
            if meaning and meaning.unsure:
                self.violations.append(_unsure(series, meaning))
            elif meaning:
                self._check(series, meaning)
            elif walks.whole:
                self.unread.append(_unread(series))

    def _can_hold(self, claim: Claim) -> bool | None:
        if (r := self._iteration(claim)) is None or self._is_placeholder(claim):
            return None
        return any(walk.of(claim, r, True) < math.inf for walk in self._walks)

    def _iteration(self, claim: Claim) -> int | None:
        """That a claim is about; None if the walk is not known so far."""
        if self._whole:
            return self._last if claim.quantity in _ABOUT_THE_END else min(claim.r, self._last)
        known = self._last - 1 if claim.quantity in _ABOUT_THE_MOVE else self._last
        return claim.r if claim.r <= known and claim.quantity not in _ABOUT_THE_END else None

    def _is_placeholder(self, claim: Claim) -> bool:
        """In the last row, programs fill u with nan, k with that or 0 or −1, and a step with 0."""
        if not self._whole or claim.r < self._last or len(claim.values) != 1:
            return False
        (value,) = claim.values
        if claim.quantity == "k":
            return value is None or not value >= 1
        if claim.quantity == "u":
            return value is not None and math.isnan(value)
        return claim.quantity == "distance" and not value

    def _check(self, series: Series, meaning: Meaning) -> None:
        self.conventions += meaning.conventions(series)
        claims = list(map(meaning.applied, series.claims))
        single = self._single
        if not single and QUANTITIES[meaning.quantity].measure != "exact":
            single = all(can_be_single(claim.values, claim.radii) for claim in claims)
        before = None
        for printed, claim in zip(series.claims, claims, strict=True):
            if claim.r < 0:  # about a move to the start, which there is not
                if any(value and math.isfinite(value) and value > 0 for value in claim.values):
                    self.unread.append(Unread(claim.line, series.label))
            elif self._is_placeholder(claim) or self._is_open(series, printed):
                continue
            elif self._holds(claim, single):
                if before and claim.quantity == "F" and claim.r > before.r:
                    self._check_fall(before, claim)
                before = claim

    def _is_open(self, series: Series, claim: Claim) -> bool:
        """Where several walks fit the points, they settle no habit, so any will do."""
        readings = (meaning.applied(claim) for meaning in meanings_of(series))
        return len(self._walks) > 1 and any(c.r >= 0 and self._can_hold(c) for c in readings)

    def _holds(self, claim: Claim, single: bool) -> bool:
        if (r := self._iteration(claim)) is None:
            return False
        needs = [walk.of(claim, r, single) for walk in self._walks]
        needed = min(needs)
        best = self._walks[needs.index(needed)]
        if not needed:
            if (about := (claim.quantity, r, claim.indices)) not in self._confirmed:
                self._confirmed.add(about)
                self.tally.confirm(claim)
            if merely_attains_u(claim, best.walk[r]):
                self.conventions.append("the last k attains u, though no move follows")
            return True
        worst = max(best.misses(claim, r), key=lambda miss: miss.by)
        fault = refutation(claim, worst, best.walk[r], best.walk[r - 1] if r else None)
        if needed == math.inf:
            self.violations.append(fault.at(claim.line, r))
        else:
            self._add_doubt(fault._replace(rule="digits", cause=None).at(claim.line, r), needed)
        return False

    def _check_fall(self, before: Claim, claim: Claim) -> None:
        """Each F is near the true one; but as they are given they must not rise either."""
        (value,), (earlier,) = claim.values, before.values
        rise = value - earlier - claim.radii[0] - before.radii[0] - DOUBLE * abs(earlier)
        if rise > 0 and (needed := self._walks[0].for_miss("value", rise)):
            reason = "F rises to {} from {}".format(*contrast(value, earlier))
            doubt = Violation("digits", claim.line, claim.r, reason, value, earlier, "F")
            self._add_doubt(doubt, needed)

    def _add_doubt(self, violation: Violation, needed: float) -> None:
        self.needed = max(self.needed, needed)
        if not self.doubt or violation.line < self.doubt.line:
            self.doubt = violation


def _unsure(series: Series, meaning: Meaning) -> Violation:
    claim = next(claim for claim in series.claims if claim.values)
    base = 1 - max(meaning.shift, meaning.index_shift)
    reason = (
        f"{series.label} is right only if it counts from {base}, unlike the other numbers; "
        "one line is too little to tell"
    )
    heading = QUANTITIES[meaning.quantity].heading
    return Violation("digits", claim.line, claim.r, reason, list(claim.values), None, heading)


def _unread(series: Series) -> Unread:
    first = series.claims[0]
    text = " ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in first.values)
    reason = f"{quoted(series.label)} fits no known meaning"
    return Unread(first.line, text, len(series.claims), False, reason)
