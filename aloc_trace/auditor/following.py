"""Follows every legal walk that fits a list of points.

The list is rejected only when none fits, and accepted only when each point stands for just one
intersection point. Between the two, its digits are too few to tell.
"""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from aloc_trace.auditor.bulk import plain_moves
from aloc_trace.auditor.matching import Box, Criteria, Matching
from aloc_trace.auditor.meanings import Reading
from aloc_trace.claims.output import Output, Place
from aloc_trace.log.events import Ranks
from aloc_trace.verifier.judge import misses
from aloc_trace.verifier.methods import (
    allowed_directions,
    destinations,
    judge_descent,
    judge_move,
)
from aloc_trace.verifier.quantities import Claim, Iteration
from aloc_trace.verifier.tolerances import RoundingBound

# With more legal walks than this fitting at once, the digits plainly tell nothing.
_MOST_WALKS = 64
_MOST_TRIED = 16 * _MOST_WALKS


class Walk(NamedTuple):
    """A legal walk, from its end: the point, and the direction (from 0) that led there. At the
    start `before` is None and `via` is the demand point's index. A move `in_bulk` has passed the
    verifier's filter, which also sees to P and to descent."""

    here: Iteration
    via: int
    before: "Walk | None" = None
    rounding: RoundingBound | None = None
    in_bulk: bool = False

    def from_start(self) -> list["Walk"]:
        walks = [self]
        while before := walks[-1].before:
            walks.append(before)
        return walks[::-1]

    def iterations(self) -> list[Iteration]:
        """Each with the direction that this walk takes from it."""
        walks = self.from_start()
        ways = [walk.via for walk in walks[1:]] + [None]
        return [walk.here.leaving(k) for walk, k in zip(walks, ways, strict=True)]


class Fit(NamedTuple):
    """The legal `walks` that fit the first `length` points of a matching; none if too many do.

    `doubt` is the first r whose point may stand for more than one. They are `whole` if they fit
    every point and stop rightly. `named` counts the hints that they bear out.
    """

    matching: Matching
    walks: list[Walk]
    length: int
    whole: bool = False
    doubt: int | None = None
    named: int = 0


class Hints(NamedTuple):
    """Where digits leave a point open, or none is listed, the program's s, F and k may show which
    it is. They only choose among legal walks. Both are by iteration."""

    ranks: dict[int, Ranks]
    claims: dict[int, list[Claim]]


def hints_in(output: Output, criteria: Criteria) -> list[Hints]:
    """One set for each way of counting that the first s allows, from 1 or from 0."""
    ours = _hints(output, 0)
    if not ours.ranks and all(output.points):
        return [ours]
    every = [ours, _hints(output, 1)]
    if not ours.ranks:
        return every
    r = min(ours.ranks)
    return [hints for hints in every if criteria.landscape.exists(hints.ranks[r])] or [ours]


def _hints(output: Output, shift: int) -> Hints:
    hints = Hints({}, {})
    wanted = ("s",) if all(output.points) else ("s", "F", "k", "u", "start")
    for name, place, claims in output.series:
        quantity = next((each for each in name.quantities if each in wanted), None)
        if quantity is None or place == Place.BEFORE:
            continue
        for claim in Reading(quantity, shift).applied_to(claims, len(output.points)):
            if quantity != "s":
                r = claim.r + 1 if quantity == "k" else claim.r  # a k shows which point comes next
                hints.claims.setdefault(r, []).append(claim)
            elif None not in claim.values:
                hints.ranks[claim.r] = claim.values
    return hints


def follow(matching: Matching, hints: list[Hints]) -> Fit:
    tried = [_follow(matching, each) for each in hints]
    best = max(tried, key=lambda fit: (fit.named, fit.whole, fit.length))
    rivals = [fit for fit in tried if fit.whole and fit.named == best.named]
    if best.whole and len({fit.walks[0].here.ranks for fit in rivals if fit.walks}) > 1:
        # The ranks name one walk if they count from 0, and another if they count from 1.
        return best._replace(walks=[walk for fit in rivals for walk in fit.walks], doubt=0)
    if best.whole or not (best.named and all(matching.points)):
        return best
    # If s is wrong, it may have chosen the wrong one of the walks that fit the points.
    unhinted = _follow(matching, hints[0]._replace(ranks={}))
    return unhinted if unhinted.whole else best


def _follow(matching: Matching, hints: Hints) -> Fit:
    criteria, count = matching.criteria, len(matching.points)
    walks: list[Walk] = []
    doubt, borne_out = None, 0
    for r, plain in enumerate(plain_moves(matching)):
        s = hints.ranks.get(r)
        if plain and len(walks) == 1 and walks[0].here.ranks == plain.origin:
            walks = [Walk(plain.reached, plain.k, walks[0], in_bulk=True)]
            borne_out += plain.reached.ranks == s
            continue
        box = matching.box(r)
        if matching.points[r] and not box:  # nan fits nothing
            choices: Iterable[Walk] = ()
        elif r:
            choices = _moves(matching, walks, r, s)
        else:
            choices = _starts(matching, s)
        fitting = [w for w in choices if not box or matching.fits(box, w.here, w.rounding)]
        if not fitting:
            return Fit(matching, walks, r, doubt=doubt, named=borne_out)
        named = [walk for walk in fitting if walk.here.ranks == s]
        walks, borne_out = named or fitting, borne_out + bool(named)
        if not box:
            claims = hints.claims.get(r, [])
            scores = [sum(_bears_out(c, walk, criteria) for c in claims) for walk in walks]
            best = max(scores)
            walks = [walk for walk, score in zip(walks, scores, strict=True) if score == best]
            borne_out += best
        is_open = doubt is None and not named
        if is_open and box and (len(fitting) > 1 or _has_rival(matching, box, walks[0])):
            doubt = r
        if len(walks) > _MOST_WALKS:
            return Fit(matching, [], count, whole=True, doubt=r if doubt is None else doubt)
    # A walk may stop just where it is optimal.
    ended = [walk for walk in walks if walk.here.full_survey.sign >= 0]
    if len(ended) > 1 and doubt is None:
        doubt = _parting(ended[0], ended[1])
    return Fit(matching, ended or walks, count, whole=bool(ended), doubt=doubt, named=borne_out)


def _bears_out(claim: Claim, walk: Walk, criteria: Criteria) -> bool:
    if claim.quantity == "k":
        return claim.values == (walk.via + 1,)
    return not misses(claim, walk.here, criteria.tolerances)


def _parting(one: Walk, other: Walk) -> int:
    pairs = zip(one.from_start(), other.from_start(), strict=True)
    return next((r for r, (a, b) in enumerate(pairs) if a.here.ranks != b.here.ranks), 0)


def _has_rival(matching: Matching, box: Box, walk: Walk) -> bool:
    """An error that reaches the true point could as well be twice as large."""
    if error := max(box.beyond(walk.here.fixed)):
        box = box.grown(2 * error)
    return matching.matcher.holds_another(box, [walk.here.ranks])


def _starts(matching: Matching, s: Ranks | None) -> Iterator[Walk]:
    start, landscape = matching.criteria.start, matching.criteria.landscape
    if start is not None:
        found = [(landscape.demand_point(start), start)]
    else:
        found = list(islice(matching.matcher.demand_points(matching.near(0)), _MOST_TRIED))
        is_new = s is not None and len(s) == landscape.m and s not in dict(found)
        if s and is_new and (there := landscape.demand_at(s)):
            found.append((landscape.demand_point(there[0]), there[0]))
    for ranks, index in found:
        here = Iteration(landscape, ranks)
        yield Walk(here, index, None, matching.rounding and matching.rounding.after(here))


def _moves(matching: Matching, walks: list[Walk], r: int, s: Ranks | None) -> Iterator[Walk]:
    method = matching.criteria.options.method
    for walk in walks:
        for k in allowed_directions(walk.here, method):
            if method == "descent":
                ends = _descents(matching, walk, k, matching.near(r), s)
            else:
                ends = destinations(walk.here, k, method)
            for there in ends:
                yield Walk(there, k, walk, walk.rounding and walk.rounding.after(there))


def _descents(
    matching: Matching, walk: Walk, k: int, near: Box | None, s: Ranks | None
) -> Iterator[Iteration]:
    """A descent may end at any point ahead, so those that are listed are searched for."""
    matcher, here = matching.matcher, walk.here
    if near is None:
        ends = destinations(here, k, "descent")
    else:
        if walk.rounding:
            strayed = walk.rounding.of("point", 0.0, here, matching.single)
            near = near.grown(matcher.length(2 * strayed))
        if not matcher.can_reach(here, k, near):
            return
        ends = (end for end in matcher.ahead_within(here, k, near) if not judge_descent(end, here))
    found = list(islice(ends, _MOST_TRIED))
    yield from found
    is_new = s is not None and all(end.ranks != s for end in found)
    if s and is_new and matcher.landscape.exists(s) and here.direction_to(s) == k:
        named = here.moved_to(s)
        if not judge_move(here, k, named, "descent"):
            yield named
