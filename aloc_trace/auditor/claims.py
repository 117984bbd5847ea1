"""Puts a program's claims to the judge, on the walks that its points can be.

A claim is confirmed if it holds on one of the walks, and refuted if rounding can explain it on
none. Between the two it needs a tolerance, and the verdict is undecided.
"""

import math
import shlex
from collections.abc import Iterator, Sequence
from functools import cached_property

import attrs

from aloc_trace.auditor.following import Fit
from aloc_trace.auditor.matching import Criteria, Matching
from aloc_trace.auditor.meanings import Meaning, Outcome, settle
from aloc_trace.auditor.report import Findings
from aloc_trace.claims.output import Series
from aloc_trace.errors import counted, quoted
from aloc_trace.verifier.judge import Miss, misses, refutation
from aloc_trace.verifier.quantities import QUANTITIES, Claim, Iteration, Measure
from aloc_trace.verifier.report import Fault, Unread, contrast, rule_under, shown
from aloc_trace.verifier.tolerances import (
    DOUBLE,
    RoundingBound,
    bounds_along,
    can_be_single,
    largest_gradient,
)

_ABOUT_THE_END = ("kind", "vertices", "vertex_ranks", "optimal_value")
_ABOUT_THE_MOVE = ("k", "families", "z", "distance", "sign", "rank")


@attrs.frozen(slots=False)
class _PossibleWalk:
    """One walk that the points can be."""

    walk: list[Iteration]
    matching: Matching

    @property
    def criteria(self) -> Criteria:
        return self.matching.criteria

    @cached_property
    def _bounds(self) -> list[RoundingBound]:
        return bounds_along(self.walk)

    def needs(self, claim: Claim, r: int, single: bool) -> float:
        """The tolerance under which a claim holds: 0 if it does, and infinite if it is wrong.
        `single` says whether the numbers of the claim's name can all be float32s."""
        measure, needed = QUANTITIES[claim.quantity].measure, 0.0
        for true, at, by in self.misses(claim, r):
            if at is None or by == math.inf:
                return math.inf
            if measure in ("point", "candidate") and by <= (self.criteria.options.tolerance or 0):
                continue
            away = claim.quantity != "x"
            if by > self._bounds[r].of(measure, true[at], self.walk[r], single, away):
                return math.inf
            needed = max(needed, self.tolerance_for(measure, by))
        return needed

    def tolerance_for(self, measure: Measure, by: float) -> float:
        """A tolerance is a length. It allows F that times W, and a slope that over the extent."""
        landscape, weight = self.criteria.landscape, self.criteria.tolerances.weight
        if measure == "value":
            by /= weight * largest_gradient(landscape)
        elif measure == "slope":
            by *= (landscape.lattice.extent / landscape.lattice.scale or 1.0) / weight
        return by if by > (self.criteria.options.tolerance or 0) else 0.0

    def misses(self, claim: Claim, r: int) -> list[Miss]:
        """The judge's, but for what is right in a program's output though not in a log."""
        here = self.walk[r]
        if claim.quantity == "winners" and claim.r > r:
            here = Iteration(here.landscape, here.ranks)  # no move leaves the last point
        if claim.quantity == "vertex_ranks" and sorted(claim.values) == sorted(here.corners):
            return []
        if _merely_attains_u(claim, here):
            return []
        missed = misses(claim, here, self.criteria.tolerances)
        if missed and missed[0].by < math.inf and self._is_f_as_printed(claim, r):
            return []
        return missed

    def _is_f_as_printed(self, claim: Claim, r: int) -> bool:
        """Whether it is F at the point as that was printed."""
        if QUANTITIES[claim.quantity].measure != "value" or not (box := self.matching.box(r)):
            return False
        printed = self.matching.matcher.value(box.centre)
        allowed = claim.radii[0] + self.criteria.tolerances.of("value", (printed,), 0, self.walk[r])
        return bool(abs(claim.values[0] - printed) <= allowed)


def _merely_attains_u(claim: Claim, here: Iteration) -> bool:
    """Whether it is a k at the last point, where no move follows, whose slope is the least."""
    if claim.quantity != "k" or here.direction is not None or len(claim.values) != 1:
        return False
    return claim.values[0] in [k + 1 for k in here.survey.steepest]


@attrs.frozen
class _Judge:
    """The walks are `whole`, or else known only as far as iteration `last`."""

    possible: list[_PossibleWalk]
    whole: bool
    last: int

    def iteration(self, claim: Claim) -> int | None:
        """That a claim is about; None if the walk is not known so far."""
        if self.whole:
            return self.last if claim.quantity in _ABOUT_THE_END else min(claim.r, self.last)
        known = self.last - 1 if claim.quantity in _ABOUT_THE_MOVE else self.last
        return claim.r if claim.r <= known and claim.quantity not in _ABOUT_THE_END else None

    def needs(self, claim: Claim, single: bool = True) -> float | None:
        if (r := self.iteration(claim)) is None or self._fills_a_gap(claim):
            return None
        claim = self.as_judged(claim, r)
        return min([each.needs(claim, r, single) for each in self.possible])

    def as_judged(self, claim: Claim, r: int) -> Claim:
        """How far F falls on the way to a point is a claim about F there."""
        if claim.quantity != "fall":
            return claim
        before = self.possible[0].walk[max(0, r - 1)].value
        values = tuple(value and before - abs(value) for value in claim.values)
        return claim._replace(quantity="F", values=values)

    def _fills_a_gap(self, claim: Claim) -> bool:
        """In the last row, programs fill u with nan, k with that or 0 or −1, and a step with 0."""
        if len(claim.values) != 1:
            return False
        (value,) = claim.values
        if claim.quantity == "fall" and not 0 < claim.r <= self.last:
            return not value or not math.isfinite(value)
        if not self.whole or claim.r < self.last:
            return False
        if claim.quantity == "k":
            return value is None or not value >= 1
        if claim.quantity == "u":
            return value is not None and math.isnan(value)
        return claim.quantity == "distance" and not value

    def fault(self, claim: Claim, r: int) -> Fault:
        """Against a claim that does not hold, on the walk where it comes nearest."""
        claim = self.as_judged(claim, r)
        best = min(self.possible, key=lambda each: each.needs(claim, r, True))
        worst = max(best.misses(claim, r), key=lambda miss: miss.by)
        fault = refutation(claim, worst, best.walk[r], best.walk[r - 1] if r else None)
        return fault._replace(rule=rule_under(best.criteria.options.method, fault.rule))


def check_claims(findings: Findings, every: Sequence[Series], fit: Fit) -> None:
    """Adds what is made of each series to the findings. Iteration 0 is the findings' first."""
    if not (every and fit.walks):
        return
    criteria, matching = findings.criteria, fit.matching
    possible = [_PossibleWalk(walk.iterations(), matching) for walk in fit.walks]
    judge = _Judge(possible, fit.whole, fit.length - 1)
    for meaning in settle(every, judge.needs, len(matching.points), criteria.landscape.m):
        if meaning.outcome == Outcome.UNREAD:
            if fit.whole:
                findings.unread.append(_unread(meaning.series))
            continue
        findings.meanings.append(meaning)
        if meaning.outcome == Outcome.UNDECIDED:
            _doubt_name(findings, meaning, judge)
        else:
            findings.conventions += meaning.conventions()
            # Points that need float32's excuse, or a tolerance, extend it to all other numbers.
            _check(findings, meaning, judge, bool(matching.rounding or criteria.options.tolerance))


def _check(findings: Findings, meaning: Meaning, judge: _Judge, single: bool) -> None:
    if any(meaning.needs) and not single and meaning.claims[0].quantity != "kind":
        single = all(can_be_single(c.values, c.radii) for c in meaning.claims if c.radii)
    before, is_refuted = None, False
    for claim, r, needed in _judged(meaning, judge):
        if needed and not single:
            needed = judge.needs(claim, single=False) or 0.0
        if not needed:
            findings.confirm(judge.as_judged(claim, r), r)
            if r == judge.last and _merely_attains_u(claim, judge.possible[0].walk[r]):
                findings.conventions.append("the last k attains u, though no move follows")
            if before and claim.quantity == "F" and claim.r > before.r:
                _check_fall(findings, before, claim, judge)
            if not (before and before.values == claim.values):
                before = claim
        elif needed < math.inf:
            fault = judge.fault(claim, r)._replace(rule="digits", cause=None)
            findings.doubt(fault.at(claim.line, findings.first + r), needed)
        elif not is_refuted:
            findings.add(_refutation(claim, r, judge), claim.line, findings.first + r)
            is_refuted = True


def _judged(meaning: Meaning, judge: _Judge) -> Iterator[tuple[Claim, int, float]]:
    """The claims that could be judged, each with its iteration and the tolerance that it needs."""
    for claim, needed in zip(meaning.claims, meaning.needs, strict=True):
        if needed is not None:
            yield claim, max(0, judge.iteration(claim) or 0), needed


def _refutation(claim: Claim, r: int, judge: _Judge) -> Fault:
    if claim.r >= 0:
        return judge.fault(claim, r)
    quantity = QUANTITIES.get(claim.quantity, QUANTITIES["F"])
    reason = f"{quantity.heading} is about the move that led to each point, but none leads here"
    return Fault(quantity.rule, reason, list(claim.values), None, quantity.heading)


def _check_fall(findings: Findings, before: Claim, claim: Claim, judge: _Judge) -> None:
    """Each F is near the true one. But as they are given they must not rise either, nor stay level
    where both their digits and doubles would show the fall."""
    (value,), (earlier,), possible = claim.values, before.values, judge.possible[0]
    if value < earlier:
        return
    digits = claim.radii[0] + before.radii[0]
    if value == earlier and claim.r <= judge.last:
        first, here = possible.walk[before.r], possible.walk[claim.r]
        unseen = findings.criteria.tolerances.invisible_fall(first.value, here)
        is_rounded = max(first.value - value, value - here.value) <= digits + unseen
        miss = 0.0 if is_rounded else first.value - here.value - unseen
        reason = f"F stays at {shown(value)}, though it falls by {shown(first.value - here.value)}"
    else:
        miss = value - earlier - digits - DOUBLE * abs(earlier)
        reason = "F rises to {} from {}".format(*contrast(value, earlier))
    if miss > 0 and (needed := possible.tolerance_for("value", miss)):
        findings.doubt(Fault("digits", reason, value, earlier, "F").at(claim.line, claim.r), needed)


def _doubt_name(findings: Findings, meaning: Meaning, judge: _Judge) -> None:
    """The first value that is wrong if the name means what it seems to, and how to settle that."""
    claim, r, _ = next(each for each in _judged(meaning, judge) if each[2] == math.inf)
    fault, label = _refutation(claim, r, judge), meaning.series.name.label
    who, advice = "the number with no name", "say what it is with --line"
    if label:
        flags = (shlex.quote(f"{label}={what}") for what in (_word(claim), "_"))
        who, advice = quoted(label), "give --names {} if it is, or --names {} if not".format(*flags)
    places = meaning.fitting + meaning.wrong
    reason = (
        f"{fault.reason}, if {who} is the paper's {_word(claim)}, which it fits in "
        f"{meaning.fitting} of {counted(places, 'place')}; {advice}"
    )
    findings.add(fault._replace(rule="names", reason=reason), claim.line, findings.first + r)


def _word(claim: Claim) -> str:
    """By which --names knows the claim's quantity."""
    return {"optimal_value": "F", "fall": "dF"}.get(claim.quantity, claim.quantity)


def _unread(series: Series) -> Unread:
    first, name = series.claims[0], series.name
    if name.label and not name.quantities:
        return Unread(first.line, name.label, len(series.claims))
    text = " ".join(f"{v:g}" if isinstance(v, float) else str(v) for v in first.values)
    reason = f"{quoted(name.label)} fits no known meaning" if name.label else ""
    return Unread(first.line, text, len(series.claims), False, reason)
