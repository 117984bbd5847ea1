"""Follows every legal walk that fits a list of points.

The list is rejected only when none fits, and accepted only when each point stands for just one
intersection point. Between the two, its digits are too few to tell.
"""

from collections.abc import Callable, Iterator
from itertools import chain, islice, repeat
from typing import NamedTuple, TypeAlias

from aloc_trace.auditor.batches import plain_moves
from aloc_trace.auditor.boxes import Box
from aloc_trace.auditor.matching import Matching
from aloc_trace.log.events import Ranks
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.moves import judge_stop
from aloc_trace.verifier.rounding import Stray

# With more legal walks than this fitting at once, the digits plainly tell nothing.
_MOST_WALKS = 64


class Trail(NamedTuple):
    """A legal walk, from its end: the point, and the direction (from 0) that led there. At the
    start `before` is None and `via` is the demand point's index. A move `in_bulk` has passed the
    verifier's filter, which also sees to P and to descent."""

    here: Iteration
    via: int
    before: "Trail | None" = None
    stray: Stray | None = None
    in_bulk: bool = False

    def from_start(self) -> list["Trail"]:
        trails = [self]
        while before := trails[-1].before:
            trails.append(before)
        return trails[::-1]

    def iterations(self) -> list[Iteration]:
        """Each with the direction that this walk takes from it."""
        trails = self.from_start()
        ways = [trail.via for trail in trails[1:]] + [None]
        return [trail.here.leaving(k) for trail, k in zip(trails, ways, strict=True)]


class Hints(NamedTuple):
    """What the program's other claims say of its walk. They only choose among legal walks.

    `ranks` has s for each iteration that gives it, and `agreement` counts the other claims of an
    iteration that a trail bears out.
    """

    ranks: dict[int, Ranks]
    agreement: Callable[[int, Trail], int]


class Walks(NamedTuple):
    """The legal walks that fit the first `length` points; there are none if too many do.

    `doubt` is the first r whose point may stand for more than one. They are `whole` if they fit
    every point and stop rightly. `named` counts the hints that they bear out.
    """

    trails: list[Trail]
    length: int
    whole: bool = False
    doubt: int | None = None
    named: int = 0


Choices: TypeAlias = Iterator[Trail]


def follow(matching: Matching, start: int | None, hints: list[Hints]) -> Walks:
    """`start` is the index of the demand point where the walk must begin, if one is required."""
    tried = [_follow(matching, start, each) for each in hints]
    best = max(tried, key=lambda walks: (walks.named, walks.whole, walks.length))
    rivals = [walks for walks in tried if walks.whole and walks.named == best.named]
    if best.whole and len({t.here.ranks for walks in rivals for t in walks.trails[:1]}) > 1:
        # The ranks name one walk if they count from 0, and another if they count from 1.
        return best._replace(trails=[t for walks in rivals for t in walks.trails], doubt=0)
    if best.whole or not (best.named and all(matching.points)):
        return best
    # If s is wrong, it may have chosen the wrong one of the walks that fit the points.
    unhinted = _follow(matching, start, hints[0]._replace(ranks={}))
    return unhinted if unhinted.whole else best


def _follow(matching: Matching, start: int | None, hints: Hints) -> Walks:
    landscape, count = matching.matcher.landscape, len(matching.points)
    trails: list[Trail] = []
    doubt, confirmed = None, 0
    shortcuts = chain([None], repeat(None) if matching.stray else plain_moves(matching))
    for r, (point, plain) in enumerate(zip(matching.points, shortcuts, strict=False)):
        s = hints.ranks.get(r)
        if plain and len(trails) == 1 and trails[0].here.ranks == plain.origin:
            trails = [Trail(plain.reached, plain.k, trails[0], None, True)]
            confirmed += plain.reached.ranks == s
            continue
        box = matching.box(r)
        if point and not box:
            return Walks(trails, r, False, doubt, confirmed)
        choices = _moves(trails) if r else _starts(matching, box, start, s)
        fitting = [t for t in choices if not box or matching.fits(box, t.here, t.stray)]
        if not fitting:
            return Walks(trails, r, False, doubt, confirmed)
        named = [trail for trail in fitting if trail.here.ranks == s]
        trails, confirmed = named or fitting, confirmed + bool(named)
        if len(trails) > 1 and not box:
            scores = [hints.agreement(r, trail) for trail in trails]
            best = max(scores)
            trails = [trail for trail, score in zip(trails, scores, strict=True) if score == best]
            confirmed += best
        if (
            doubt is None
            and box
            and not named
            and (len(fitting) > 1 or _has_rival(matching, box, trails[0]))
        ):
            doubt = r
        if len(trails) > _MOST_WALKS:
            return Walks([], count, True, r if doubt is None else doubt)
    ended = [t for t in trails if not judge_stop(landscape, t.here.ranks, t.here.survey)]
    if len(ended) > 1 and doubt is None:
        doubt = _parting(ended[0], ended[1])
    return Walks(ended or trails, count, bool(ended), doubt, confirmed)


def _parting(one: Trail, other: Trail) -> int:
    pairs = zip(one.from_start(), other.from_start(), strict=True)
    return next((r for r, (a, b) in enumerate(pairs) if a.here.ranks != b.here.ranks), 0)


def _has_rival(matching: Matching, box: Box, trail: Trail) -> bool:
    """An error that reaches the true point could as well be twice as large."""
    reach = box.grown(2 * max(box.beyond(trail.here.fixed)))
    return matching.matcher.holds_another(reach, [trail.here.ranks])


def _starts(matching: Matching, box: Box | None, start: int | None, s: Ranks | None) -> Choices:
    matcher, landscape = matching.matcher, matching.matcher.landscape
    if start is not None:
        found = [(landscape.demand_point(start), start)]
    else:
        near = box and box.grown(matcher.length(matching.noise(0)))
        found = list(islice(matcher.demand_points(near), 16 * _MOST_WALKS))
        if s and len(s) == landscape.m and s not in dict(found):
            found += [(landscape.demand_point(at), at) for at in landscape.demand_at(s)[:1]]
    for ranks, index in found:
        here = Iteration(landscape, ranks)
        yield Trail(here, index, None, matching.stray and matching.stray.after(here))


def _moves(trails: list[Trail]) -> Choices:
    for trail in trails:
        here = trail.here
        for k in here.survey.steepest if here.survey.sign < 0 else ():
            following = here.following(k)
            yield Trail(following, k, trail, trail.stray and trail.stray.after(following))
