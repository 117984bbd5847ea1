"""Puts a program's claims to the judge, on the walks that its points can be."""

import math
from fractions import Fraction
from functools import cached_property

from aloc_trace.auditor.following import Walks
from aloc_trace.auditor.habits import Meaning, settle
from aloc_trace.auditor.matching import Matching
from aloc_trace.claims.output import Series
from aloc_trace.errors import quoted
from aloc_trace.verifier.allowances import Allowances
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.judge import Miss, Tally, misses, refutation
from aloc_trace.verifier.quantities import QUANTITIES, Claim
from aloc_trace.verifier.report import Unread, Violation, contrast
from aloc_trace.verifier.rounding import Stray, can_be_single, strays_along, stretch

_ABOUT_THE_END = ("kind", "vertices", "vertex_ranks", "optimal_value")
_ABOUT_THE_MOVE = ("k", "families", "z", "distance", "sign", "rank")


class Hearing:
    """A claim is confirmed if it holds on one of the walks, and refuted if rounding can explain
    it on none. Of the claims between, `doubt` is the first, and `needed` the tolerance for all."""

    def __init__(
        self, walks: Walks, matching: Matching, allowances: Allowances, tolerance: Fraction | None
    ) -> None:
        self._trails = walks.trails
        self._whole, self._length = walks.whole, walks.length
        self._matching, self._allowances = matching, allowances
        self._tolerance = float(tolerance or 0)
        self._landscape = matching.matcher.landscape
        self._single: bool | None = None  # whether the present name's numbers can be float32s
        self._confirmed: set[object] = set()  # a number that is said twice counts once
        self.tally = Tally()
        self.violations: list[Violation] = []
        self.doubt: Violation | None = None
        self.needed = 0.0
        self.unread: list[Unread] = []
        self.conventions: list[str] = []

    @cached_property
    def _walks(self) -> list[list[Iteration]]:
        return [trail.iterations() for trail in self._trails]

    def hear(self, all_series: list[Series]) -> None:
        self._single = True
        meanings = settle(all_series, self._can_hold, self._landscape.m)
        for series, meaning in zip(all_series, meanings, strict=True):
            claims = series.claims
            if meaning:
                self.conventions += meaning.conventions(series)
                self._hear(series, meaning)
            elif self._whole and self._walks:
                text = " ".join(
                    f"{v:g}" if isinstance(v, float) else str(v) for v in claims[0].values
                )
                self.unread.append(
                    Unread(
                        claims[0].line,
                        text,
                        len(claims),
                        False,
                        f"{quoted(series.label)} fits no known meaning",
                    )
                )

    def _hear(self, series: Series, meaning: Meaning) -> None:
        claims = [meaning.applied(claim) for claim in series.claims]
        decimal = QUANTITIES[meaning.quantity].measure != "exact"
        self._single = bool(self._matching.stray or self._tolerance) or (
            decimal and all(can_be_single(c.values, c.radii) for c in claims)
        )
        before = None
        for claim in claims:
            if claim.r < 0 or self._is_placeholder(claim):
                if any(
                    value is not None and math.isfinite(value) and value for value in claim.values
                ):
                    self.unread.append(Unread(claim.line, series.label))
            elif self._judge(claim) and claim.quantity == "F":
                self._falls(before, claim)
                before = claim

    def _is_placeholder(self, claim: Claim) -> bool:
        """Programs fill the last row's u and k with nan, and its k with 0 or −1."""
        if not self._whole or claim.r < self._length - 1 or len(claim.values) != 1:
            return False
        (value,) = claim.values
        if claim.quantity == "k":
            return value is None or not value >= 1
        return (claim.quantity == "distance" and not value) or (
            claim.quantity == "u" and value != value
        )

    def _places(self, claim: Claim) -> list[tuple[list[Iteration], int]]:
        """Each walk, and the claim's iteration in it; none if the walk is not known so far."""
        last = self._length - 1
        if not self._whole:
            unknown = claim.quantity in _ABOUT_THE_MOVE and claim.r == last
            if claim.r > last or unknown or claim.quantity in _ABOUT_THE_END:
                return []
        r = last if claim.quantity in _ABOUT_THE_END else min(claim.r, last)
        return [(walk, r) for walk in self._walks]

    def _misses(self, claim: Claim, walk: list[Iteration], r: int) -> list[Miss]:
        here = walk[r]
        if claim.quantity == "winners" and claim.r > r:
            here = Iteration(self._landscape, here.ranks)  # no move leaves the last point
        if claim.quantity == "vertex_ranks" and sorted(claim.values) == sorted(here.corners):
            return []
        if self._merely_attains_u(claim, here):
            return []
        missed = misses(claim, here, self._allowances)
        box = (
            self._matching.box(r)
            if missed and QUANTITIES[claim.quantity].measure == "value"
            else None
        )
        if box and len(claim.values) == 1 and missed[0].by < math.inf:
            # F may be that of the point as it was printed.
            printed = (self._matching.matcher.value(box.centre),)
            allowed = claim.radii[0] + self._allowances.of("value", printed, 0, here)
            if abs(claim.values[0] - printed[0]) <= allowed:
                return []
        return missed

    def _merely_attains_u(self, claim: Claim, here: Iteration) -> bool:
        if claim.quantity != "k" or here.direction is not None or len(claim.values) != 1:
            return False
        return claim.values[0] in [k + 1 for k in here.survey.steepest]

    def _needs(self, claim: Claim, walk: list[Iteration], r: int) -> float:
        """The tolerance that a claim needs: none if it holds, and infinite if it is refuted."""
        measure, needed = QUANTITIES[claim.quantity].measure, 0.0
        for true, at, by in self._misses(claim, walk, r):
            if at is None or by == math.inf:
                return math.inf
            if measure in ("point", "candidate") and by <= self._tolerance:
                continue
            stray = self._strays[self._walks.index(walk)][r]
            if by > stray.of(measure, true[at], walk[r], bool(self._single), claim.quantity != "x"):
                return math.inf
            if (own := by / self._sensitivity(measure)) > self._tolerance:
                needed = max(needed, own)
        return needed

    @cached_property
    def _strays(self) -> list[list[Stray]]:
        return list(map(strays_along, self._walks))

    def _sensitivity(self, measure: str) -> float:
        """How much a number may be off for each unit of the tolerance, which is a length."""
        lattice, weight = self._landscape.lattice, self._allowances.weight
        if measure == "value":
            return weight * stretch(self._landscape)
        return (
            weight * lattice.scale / (lattice.extent or lattice.scale)
            if measure == "slope"
            else 1.0
        )

    def _can_hold(self, claim: Claim) -> bool | None:
        if not (places := self._places(claim)) or self._is_placeholder(claim):
            return None
        return any(self._needs(claim, *place) < math.inf for place in places)

    def _judge(self, claim: Claim) -> bool:
        if not (places := self._places(claim)):
            return False
        needed, at = min((self._needs(claim, *place), at) for at, place in enumerate(places))
        walk, r = places[at]
        if not needed:
            if (about := (claim.quantity, r, claim.indices)) not in self._confirmed:
                self._confirmed.add(about)
                self.tally.confirm(claim)
            if self._merely_attains_u(claim, walk[r]):
                self.conventions.append("the last k attains u, though no move follows")
            return True
        missed = self._misses(claim, walk, r)
        worst = max(missed, key=lambda miss: miss.by)
        fault = refutation(claim, worst, walk[r], walk[r - 1] if r else None)
        if needed == math.inf:
            self.violations.append(fault.at(claim.line, r))
        else:
            self.needed = max(self.needed, needed)
            if not self.doubt or claim.line < self.doubt.line:
                self.doubt = fault._replace(rule="digits", cause=None).at(claim.line, r)
        return False

    def _falls(self, before: Claim | None, claim: Claim) -> None:
        """Each F is near the true one; but as they are given they must not rise either."""
        if before is None or claim.r <= before.r:
            return
        (value,), (earlier,) = claim.values, before.values
        rise = value - earlier - claim.radii[0] - before.radii[0] - 2.0**-46 * abs(earlier)
        if rise > self._tolerance * self._sensitivity("value") and not self.doubt:
            self.needed = max(self.needed, rise / self._sensitivity("value"))
            reason = "F rises to {} from {}".format(*contrast(value, earlier))
            self.doubt = Violation("digits", claim.line, claim.r, reason, value, earlier, "F")
