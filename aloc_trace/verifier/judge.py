"""The one judge: is a claim true of an iteration? It knows no file, and no program's habits."""

import math
from collections import Counter
from typing import Any, NamedTuple

from aloc_trace.verifier.allowances import Allowances
from aloc_trace.verifier.causes import likely_cause
from aloc_trace.verifier.iteration import Iteration, Values
from aloc_trace.verifier.quantities import HEADINGS, QUANTITIES, Claim
from aloc_trace.verifier.report import Fault, contrast

_PAIRED = ("point", "candidate")
_LISTS = ("s", "J", "families", "winners", "vertex_ranks")
# How many values make one item, for the quantities whose items are counted one by one.
_ITEM_WIDTHS = {name: 1 for name, quantity in QUANTITIES.items() if quantity.indexed_by}
_ITEM_WIDTHS |= {"families": 1, "vertex_ranks": 1, "z": 2, "vertices": 2}


class Miss(NamedTuple):
    """Value `at` of a claim is `by` farther from `true[at]` than its digits allow.

    `by` is infinite where no rounding could be to blame; `at` is None if the lengths differ.
    """

    true: Values
    at: int | None
    by: float = math.inf


def misses(claim: Claim, here: Iteration, allowances: Allowances) -> list[Miss]:
    """The values of a claim that do not hold."""
    true: Values = getattr(here, claim.quantity)(claim)
    if claim.values == true:
        return []
    if len(claim.values) != len(true):
        return [Miss(true, None)]
    measure, found = QUANTITIES[claim.quantity].measure, []
    for at, (said, actual) in enumerate(zip(claim.values, true, strict=True)):
        radius = claim.radii[at] if claim.radii else 0.0
        if said == actual or (actual is None and radius == math.inf):
            continue
        if measure == "exact" or said is None or actual is None or not math.isfinite(said):
            found.append(Miss(true, at))
        elif (by := abs(said - actual) - radius) > 0 and by > allowances.of(
            measure, true, at, here
        ):
            found.append(Miss(true, at, by))
    return found


def refutation(claim: Claim, miss: Miss, here: Iteration, before: Iteration | None) -> Fault:
    """The witness against a claim, which shows just the item that is wrong."""
    quantity, at = QUANTITIES[claim.quantity], miss.at
    width = 2 if quantity.measure in _PAIRED else 1
    claimed, true = _items(claim.values, width), _items(miss.true, width)
    what = quantity.wording
    if at is None and claim.quantity not in _LISTS:
        what = f"the list of {quantity.heading}" if max(len(claimed), len(true)) > 1 else what
    if at is None or claim.quantity in _LISTS:
        said, actual = claimed, true
        what = what.replace("{}", "…")
    else:
        said, actual = claimed[at // width], true[at // width]
        what = what.format(here.items(claim)[at // width]) if quantity.indexed_by else what
    reason = "{} is {}, but should be {}".format(what, *contrast(said, actual))
    cause = likely_cause(claim, here, before)
    return Fault(quantity.rule, reason, said, actual, quantity.heading, cause)


def _items(values: Values, width: int) -> list[Any]:
    if width == 1:
        return list(values)
    pairs = zip(values[::2], values[1::2], strict=False)
    return [None if pair == (None, None) else pair for pair in pairs]


class Tally:
    """How many claims of each quantity are confirmed. A slope or a candidate counts as one."""

    def __init__(self) -> None:
        self.counts: Counter[str] = Counter()

    def confirm(self, claim: Claim) -> None:
        width = _ITEM_WIDTHS.get(claim.quantity)
        self.counts[claim.quantity] += len(claim.values) // width if width else 1

    def by_heading(self) -> dict[str, int]:
        most = dict.fromkeys(HEADINGS, 0)
        for name, count in self.counts.items():
            heading = QUANTITIES[name].heading
            most[heading] = max(most[heading], count)
        return {heading: count for heading, count in most.items() if count}
