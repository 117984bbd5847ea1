"""The one judge: is a claim true of an iteration? It knows no file, and no program's habits.

Where a claim is wrong, it gives the witness, and names a common slip that would explain it.
"""

import math
from collections import Counter
from typing import Any, NamedTuple

from aloc_trace.log.events import Ranks
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.quantities import (
    HEADINGS,
    QUANTITIES,
    Claim,
    Iteration,
    Values,
    items_of,
    true_values,
)
from aloc_trace.verifier.report import Fault, contrast
from aloc_trace.verifier.tolerances import Tolerances

# Quantities that a witness shows whole, and not by the one item that is wrong.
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


def misses(
    claim: Claim, here: Iteration, tolerances: Tolerances, true: Values | None = None
) -> list[Miss]:
    """The values of a claim that do not hold. The `true` ones are looked up if not given."""
    if true is None:
        true = true_values(claim, here)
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
            continue
        by = abs(said - actual) - radius
        if by > 0 and by > tolerances.of(measure, true, at, here):
            found.append(Miss(true, at, by))
    return found


def refutation(claim: Claim, miss: Miss, here: Iteration, before: Iteration | None) -> Fault:
    """The witness against a claim, which shows just the item that is wrong."""
    quantity = QUANTITIES[claim.quantity]
    width = 2 if quantity.measure in ("point", "candidate") else 1
    said, true = _items(claim.values, width), _items(miss.true, width)
    what, is_list = quantity.wording.format("…"), claim.quantity in _LISTS
    if not is_list and miss.at is not None:
        item = miss.at // width
        said, true = said[item], true[item]
        if quantity.indexed_by:
            what = quantity.wording.format(items_of(claim, here)[item])
    elif not is_list and max(len(said), len(true)) > 1:
        what = f"the list of {quantity.heading}"
    reason = "{} is {}, but should be {}".format(what, *contrast(said, true))
    cause = likely_cause(claim, here, before)
    return Fault(quantity.rule, reason, said, true, quantity.heading, cause)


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


# Slips that programs often make, and what each would claim. One that fits is the likely cause.

MISSED_TIE = "a tie in (3.5) was missed, so that only one of the lines that meet here counts"
HALF_RANK = "a half rank was updated as at r = 0, though (3.6) changes for r ≥ 1"
OWN_WEIGHT = "the weight on a line through the point was left out of the slope"


def likely_cause(claim: Claim, here: Iteration, before: Iteration | None) -> str | None:
    """Of a claim that is wrong."""
    if claim.quantity == "s" and before and before.direction is not None:
        turns = here.landscape.constants.turns[before.direction]
        if claim.values in with_tie_missed(here, turns):
            return MISSED_TIE
        if claim.values == updated_as_at_first(before.ranks, turns, here.crossed):
            return HALF_RANK
    if claim.quantity == "winners" and set() < set(claim.values) < set(true_values(claim, here)):
        return MISSED_TIE
    if claim.quantity in ("slopes", "u") and _lacks_own_weight(claim, here):
        return OWN_WEIGHT
    return None


def with_tie_missed(here: Iteration, turns: list[int]) -> list[Ranks]:
    """The ranks of a program that reached `here` but saw only some of the winners."""
    if len(here.crossed) < 2:
        return []
    alone = [{j} for j in here.crossed]
    missed = alone + [set(here.crossed) - one for one in alone]
    return [
        tuple(rank - turns[j] / 2 if j in lost else rank for j, rank in enumerate(here.ranks))
        for lost in missed
    ]


def updated_as_at_first(s: Ranks, turns: list[int], crossed: tuple[int, ...]) -> Ranks:
    """(3.6) as it is printed, which holds only while every rank is whole."""
    return tuple(rank + turns[j] * (1 if j in crossed else 0.5) for j, rank in enumerate(s))


def without_own_weight(landscape: Landscape, s: Ranks) -> dict[int, float]:
    """The slopes over J. The weight on the point's lines adds alike to opposite ones."""
    m = landscape.m
    slopes = landscape.survey(s, range(2 * m)).slopes
    return {k: (slopes[k] - slopes[(k + m) % (2 * m)]) / 2 for k in landscape.feasible(s)}


def _lacks_own_weight(claim: Claim, here: Iteration) -> bool:
    slopes = without_own_weight(here.landscape, here.ranks)
    if claim.quantity == "slopes":
        slipped = [slopes.get(k - 1) for k in items_of(claim, here)]
    else:
        slipped = [min(slopes.values(), default=None)]
    if len(slipped) != len(claim.values):
        return False
    radii = claim.radii or [0.0] * len(claim.values)
    size = max(map(abs, here.survey.slopes.values()), default=0.0)
    fits = [
        said is not None and slope is not None and abs(said - slope) <= radius + 1e-6 * size
        for said, slope, radius in zip(claim.values, slipped, radii, strict=True)
        if radius < math.inf
    ]
    return bool(fits) and all(fits)
