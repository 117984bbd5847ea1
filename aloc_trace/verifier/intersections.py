"""The set I of intersection points: how many there are, and which lie along each line."""

import math
from collections.abc import Iterator
from functools import cmp_to_key, partial
from itertools import combinations

import attrs

from aloc_trace import limits
from aloc_trace.log.events import Ranks
from aloc_trace.verifier.geometry import Crossing, Landscape


@attrs.frozen
class IntersectionCount:
    """The size of I if `exact`, otherwise a proven lower bound."""

    count: int
    exact: bool

    def __str__(self) -> str:
        if self.exact:
            return f"{self.count:,} intersection point{'s' * (self.count != 1)} (counted)"
        return f"at least {self.count:,} intersection points (a proven lower bound)"


def crossing_pairs(landscape: Landscape) -> int:
    """The pairs of lines that cross, which is at least the size of I."""
    return sum(a.lines * b.lines for a, b in combinations(landscape.families, 2))


def count_intersections(landscape: Landscape, steps: int, brief: bool = False) -> IntersectionCount:
    """If `brief`, or the problem is large, the count stops at a bound that can judge `steps`."""
    bound_will_do = brief or crossing_pairs(landscape) > limits.COUNTED_CROSSINGS
    # The lines of two families cross in points that are all different.
    second, most = sorted(family.lines for family in landscape.families)[-2:]
    if bound_will_do and steps < second * most:
        return IntersectionCount(second * most, exact=False)
    count = 0
    for j, family in enumerate(landscape.families[:-1]):
        for rank in range(1, family.lines + 1):
            if bound_will_do and steps < count:
                return IntersectionCount(count, exact=False)
            count += _first_met(landscape, j, rank)
    return IntersectionCount(count, exact=True)


def _first_met(landscape: Landscape, k: int, own_rank: int) -> int:
    """How many points lie on this line and on none of an earlier family."""
    steps = landscape.problem.orientations.directions
    if not steps:
        meetings = _meetings(landscape, k, own_rank)
        return sum(min([crossing.j for crossing in meeting]) > k for meeting in meetings)
    # Along integer vectors, each crossing is a rational number of steps from the line's point.
    own, (p, q) = landscape.families[k], steps[k]
    x, y = own.x[own_rank], own.y[own_rank]
    crosses = [u * q - v * p for u, v in steps]
    common = math.lcm(*filter(None, crosses))
    earlier: set[int] = set()
    later: set[int] = set()
    for j, (other, (u, v)) in enumerate(zip(landscape.families, steps, strict=True)):
        if j != k:
            scale, here = common // crosses[j], u * y - v * x
            points = zip(other.x, other.y, strict=True)
            met = earlier if j < k else later
            met.update([(u * b - v * a - here) * scale for a, b in points])
    return len(later - earlier)


def points_along(landscape: Landscape, k: int, own_rank: int) -> Iterator[tuple[Ranks, int]]:
    """Each intersection point on one line, as s and the distance t along a_k."""
    turns = landscape.constants.turns[k]
    ranks: list[float] = [
        0.5 if turn > 0 else family.lines + 0.5
        for turn, family in zip(turns, landscape.families, strict=True)
    ]
    ranks[k % landscape.m] = own_rank
    for meeting in _meetings(landscape, k, own_rank):
        for crossing in meeting:
            ranks[crossing.j] = crossing.rank
        yield tuple(ranks), meeting[0].t
        for crossing in meeting:
            ranks[crossing.j] += turns[crossing.j] / 2


def _meetings(landscape: Landscape, k: int, own_rank: int) -> list[list[Crossing]]:
    """The crossings on one line, in order along a_k, grouped by the point where they happen."""
    others = [(j, family) for j, family in enumerate(landscape.families) if j != k]
    lines = [(j, rank) for j, family in others for rank in range(1, family.lines + 1)]
    compare = partial(landscape.compare, k)
    crossings = sorted(landscape.crossings(k, own_rank, lines))
    rises = list(map(compare, crossings[1:], crossings))
    if -1 in rises:  # the estimates only propose an order
        crossings.sort(key=cmp_to_key(compare))
        rises = list(map(compare, crossings[1:], crossings))
    meetings = [[crossings[0]]]
    for crossing, rise in zip(crossings[1:], rises, strict=True):
        if rise:
            meetings.append([crossing])
        else:
            meetings[-1].append(crossing)
    return meetings
