"""Slips that programs often make, and what each would claim. One that fits is the likely cause."""

import math

from aloc_trace.log.events import Ranks
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.quantities import Claim

MISSED_TIE = "a tie in (3.5) was missed, so that only one of the lines that meet here counts"
HALF_RANK = "a half rank was updated as at r = 0, though (3.6) changes for r ≥ 1"
OWN_WEIGHT = "the weight on a line through the point was left out of the slope"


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


def likely_cause(claim: Claim, here: Iteration, before: Iteration | None) -> str | None:
    """Of a claim that is wrong."""
    if claim.quantity == "s" and before and before.direction is not None:
        turns = here.landscape.constants.turns[before.direction]
        if claim.values in with_tie_missed(here, turns):
            return MISSED_TIE
        if claim.values == updated_as_at_first(before.ranks, turns, here.crossed):
            return HALF_RANK
    if claim.quantity == "winners" and set() < set(claim.values) < set(here.winners(claim)):
        return MISSED_TIE
    if claim.quantity in ("slopes", "u"):
        slopes = without_own_weight(here.landscape, here.ranks)
        slipped = [min(slopes.values(), default=None)]
        if claim.quantity == "slopes":
            slipped = [slopes.get(k - 1) for k in here.items(claim)]
        radii = claim.radii or [0.0] * len(claim.values)
        size = max(map(abs, here.survey.slopes.values()), default=0.0)
        if len(slipped) == len(claim.values) and all(
            said is not None and slope is not None and abs(said - slope) <= radius + 1e-6 * size
            for said, slope, radius in zip(claim.values, slipped, radii, strict=True)
            if radius < math.inf
        ):
            return OWN_WEIGHT if min(radii, default=math.inf) < math.inf else None
    return None
