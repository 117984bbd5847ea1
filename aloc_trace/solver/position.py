"""An intersection point, and what can be seen from it: J, the slopes, and the points ahead.

`Position` is what a method is given, and counts k from 1 as events do. The functions below it are
the paper's procedures, and count j and k from 0.
"""

import reprlib
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from functools import partial, total_ordering
from operator import mul
from types import MappingProxyType

import attrs
import msgspec

from aloc_trace.errors import InputError
from aloc_trace.exact import signs
from aloc_trace.exact.signs import Combination
from aloc_trace.log.events import Candidate, Ranks, Slope
from aloc_trace.model.problem import Point
from aloc_trace.solver.arrangement import Arrangement, Ray, lines_through


class Survey(msgspec.Struct, frozen=True):
    """Step 2: the slope of each direction in J, their minimum u (3.2) with its exact sign, and the
    k (from 1) that attain it. Where J is empty, all demand lies at the point."""

    slopes: tuple[Slope, ...]
    u: float | None
    sign: int
    steepest: tuple[int, ...]


class Move(msgspec.Struct, frozen=True):
    """A move along `ray` from the point at `origin`: the candidates z_kj (3.4), the set J⁽ʳ⁾ (3.5),
    and the new point's ranks (3.6), coordinates and reach. It counts j from 1."""

    ray: Ray
    origin: Point
    candidates: tuple[Candidate, ...]
    winners: tuple[int, ...]
    s: Ranks
    x: Point
    reach: int


@total_ordering
@attrs.frozen(eq=False, repr=False, slots=False)
class Position:
    """An intersection point in P, named by its ranks `s`.

    Positions compare by their exact F, so two different points may be equal, and none has a hash.
    It is `s` that tells points apart.
    """

    arrangement: Arrangement
    s: Ranks
    # The direction along which it was reached, if any. Its decimals are worked out on that line.
    arrival: int | None = None
    # Where they are known already, they need not be worked out again.
    known_survey: Survey | None = None
    known_move: Move | None = None

    @property
    def x(self) -> Point:
        return self._ray.locate(self.s)[2]

    @property
    def F(self) -> float:
        return self._ray.value(self.s, self._ray.locate(self.s)[1])

    @property
    def _ray(self) -> Ray:
        k = min(lines_through(self.s), default=0) if self.arrival is None else self.arrival
        return self.arrangement.ray(self.s, k)

    @property
    def survey(self) -> Survey:
        return self.known_survey or survey(self.arrangement, self.s)

    @property
    def slopes(self) -> Mapping[int, float]:
        """∂₊F(x; a_k) for each k in J."""
        return MappingProxyType({slope.k: slope.slope for slope in self.survey.slopes})

    @property
    def steepest(self) -> tuple[int, ...]:
        """The k in J whose slope is u, ascending."""
        return self.survey.steepest

    @property
    def descending(self) -> tuple[int, ...]:
        """The k in J whose slope is negative, ascending."""
        return tuple(slope.k for slope in self.survey.slopes if self._descends(slope))

    def ahead(self, k: int) -> Iterator["Position"]:
        """The intersection points along a_k within P, nearest first. There are none unless k is in
        J."""
        along = self._from_zero(k)
        in_reach = along in feasible(self.arrangement, self.s, lines_through(self.s))
        return self._onward(along) if in_reach else iter(())

    def _onward(self, k: int) -> Iterator["Position"]:
        arrangement, s = self.arrangement, self.s
        while stays_inside(arrangement, s, k):
            move = adjacent(arrangement, s, k)
            yield Position(arrangement, move.s, k, known_move=move if s is self.s else None)
            s = move.s

    def best_along(self, k: int) -> "Position":
        """The first point along a_k where F no longer falls, or P ends. That is this very point
        unless k is `descending`."""
        along = self._from_zero(k)
        if k not in self.descending:
            return self
        return Position(self.arrangement, end_of_descent(self.arrangement, self.s, along), along)

    def _descends(self, slope: Slope) -> bool:
        if slope.slope:  # a slope whose sign was in doubt is given as 0.0
            return slope.slope < 0
        return slope_sign(self.arrangement, self.s, slope.k - 1) < 0

    def _from_zero(self, k: int) -> int:
        if k not in range(1, 2 * len(self.s) + 1):
            raise InputError(
                f"k is a whole number from 1 to {2 * len(self.s)}, not {reprlib.repr(k)}"
            )
        return int(k) - 1

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Position) or other.arrangement is not self.arrangement:
            return NotImplemented
        return compare_values(self.arrangement, self.s, other.s) == 0

    def __lt__(self, other: "Position") -> bool:
        if not isinstance(other, Position) or other.arrangement is not self.arrangement:
            return NotImplemented
        return compare_values(self.arrangement, self.s, other.s) < 0

    def __repr__(self) -> str:
        return f"Position(s={self.s}, x={self.x}, F={self.F})"


def stays_inside(arrangement: Arrangement, s: Ranks, k: int) -> bool:
    """Condition (Q): P ends at the first and the last line of each family."""
    for rank, sign, count in zip(
        s, arrangement.constants.signs(k), arrangement.counts, strict=True
    ):
        if not 1 <= rank + sign / 2 <= count:
            return False
    return True


def feasible(arrangement: Arrangement, s: Ranks, through: Iterable[int]) -> list[int]:
    """J: the directions that stay in P along the lines of the families `through` the point."""
    forward, backward, on_a_side = [], [], False
    for j in through:
        forward.append(j)
        backward.append(j + len(s))
        if not 1 < s[j] < arrangement.counts[j]:
            on_a_side = True
    if on_a_side:
        return list(filter(partial(stays_inside, arrangement, s), forward + backward))
    return forward + backward


def survey(arrangement: Arrangement, s: Ranks) -> Survey:
    """(3.2). Estimates give the decimals; whatever they leave in doubt is compared exactly."""
    balance, on = arrangement.weights_around(s)
    directions = feasible(arrangement, s, on)
    if not directions:
        return Survey((), None, 1, ())
    # These are `exact_slope` in fixed point. Opposite directions share both of its sums.
    along, slope_terms = {}, arrangement.constants.slope_terms
    for j in on:
        sizes, signed = slope_terms(j)
        kink, rate = 0, sum(map(mul, signed, balance))
        for i in on:
            if i != j:
                kink += sizes[i] * on[i]
        along[j], along[j + len(s)] = kink + rate, kink - rate
    precision = arrangement.precision
    unit, slack = arrangement.lattice.weight_scale << precision.bits, precision.slack
    slopes, estimates = [], []
    for k in directions:
        estimates.append(estimate := along[k])
        slopes.append(Slope(k + 1, estimate / unit if abs(estimate) > slack else 0.0))
    least = precision.least(
        estimates, lambda at: exact_slope(arrangement, balance, on, directions[at])
    )
    first = slopes[least[0]]
    steepest = (first.k,) if len(least) == 1 else tuple(slopes[at].k for at in least)
    if first.slope:
        return Survey(tuple(slopes), first.slope, 1 if first.slope > 0 else -1, steepest)
    form, coefficients = exact_slope(arrangement, balance, on, first.k - 1)
    return Survey(tuple(slopes), 0.0, form.sign(coefficients), steepest)


def exact_slope(
    arrangement: Arrangement, balance: list[int], on: dict[int, int], k: int
) -> Combination:
    """∂₊F along a_k. Whichever way the point leaves a line, that line's weight is behind it."""
    constants = arrangement.constants
    behind = list(map(mul, constants.signs(k), balance))
    for j, weight in on.items():
        behind[j] += weight
    return constants.slope(k % constants.m), behind


def slope_sign(arrangement: Arrangement, s: Ranks, k: int) -> int:
    form, coefficients = exact_slope(arrangement, *arrangement.weights_around(s), k)
    return form.sign(coefficients)


def adjacent(arrangement: Arrangement, s: Ranks, k: int) -> Move:
    """The a_k-oriented adjacent intersection point, for k in J: (3.4) to (3.6)."""
    ray = arrangement.ray(s, k)
    _, start, origin = ray.locate(s)
    following, candidates, reaches = list(s), [], []
    for j, sign in enumerate(ray.signs):
        if sign:
            rank, reach, z = ray.crossing(j, next_rank(s[j], sign))
            candidates.append(Candidate(j + 1, sign, rank, z, abs(reach - start) / ray.unit))
            reaches.append(reach)
            following[j] = rank - sign / 2
    nearest = arrangement.precision.least(
        reaches, lambda at: ray.exact_reach(candidates[at].j - 1, candidates[at].rank)
    )
    winners = []
    for at in nearest:
        following[candidates[at].j - 1] = candidates[at].rank
        winners.append(candidates[at].j)
    x, reach = candidates[nearest[0]].z, reaches[nearest[0]]
    return Move(ray, origin, tuple(candidates), tuple(winners), tuple(following), x, reach)


def next_rank(rank: float, sign: int) -> int:
    """The first line beyond a whole or half rank, upwards or downwards."""
    return int(rank + 1 if sign > 0 else rank - 0.5)


def move_to(arrangement: Arrangement, s: Ranks, goal: Ranks) -> Move:
    """A move to any point ahead. Its candidates are still the first lines that it meets."""
    k = direction_between(arrangement, s, goal)
    assert k is not None
    first = adjacent(arrangement, s, k)
    winners = tuple(j + 1 for j in lines_through(goal) if j != k % len(s))
    _, reach, x = first.ray.locate(goal)
    return Move(first.ray, first.origin, first.candidates, winners, goal, x, reach)


def direction_between(arrangement: Arrangement, s: Ranks, other: Ranks) -> int | None:
    """The k (from 0) that leads from `s` to another point along one of the lines, if any does."""
    for k in lines_through(s):
        if other[k] == s[k]:
            ways = arrangement.constants.signs(k)
            gain = sum(way * (new - old) for way, old, new in zip(ways, s, other, strict=True))
            return k if gain > 0 else k + len(s)
    return None


def end_of_descent(arrangement: Arrangement, s: Ranks, k: int) -> Ranks:
    """The first intersection point along a_k, which descends at `s`, where it no longer does.

    Along a line the slope only rises, so this is a binary search. It keeps a point where a_k still
    descends and a later one where it does not, and tries the middle line between them of the
    family that has most. At first the later one is beyond every line.
    """
    ways = arrangement.constants.signs(k)
    falling = s
    ended = tuple(
        rank if way == 0 else count + 0.5 if way > 0 else 0.5
        for rank, way, count in zip(s, ways, arrangement.counts, strict=True)
    )
    while True:
        between = list(map(_ranks_between, falling, ended))
        j = max(range(len(s)), key=lambda j: len(between[j]))
        if not between[j]:
            return ended
        middle = _crossing(arrangement, falling, k, (j, between[j][len(between[j]) // 2]), between)
        if stays_inside(arrangement, middle, k) and slope_sign(arrangement, middle, k) < 0:
            falling = middle
        else:
            ended = middle


def _ranks_between(first: float, last: float) -> range:
    """The lines strictly between two ranks, in the order of travel."""
    if first <= last:
        return range(int(first + 1), int(last + 0.5))
    return range(int(first - 0.5), int(last), -1)


def _crossing(
    arrangement: Arrangement, s: Ranks, k: int, line: tuple[int, int], between: list[range]
) -> Ranks:
    """Where a_k from `s` meets `line`, given the lines of each family that it may pass first."""
    ray, slack = arrangement.ray(s, k), arrangement.precision.slack
    goal = ray.reach(*line)

    def rank_in(j: int, way: int) -> float:
        def beyond(rank: int) -> int:
            """The sign of how much further this line is than the goal."""
            if abs(lead := ray.reach(j, rank) - goal) > slack:
                return 1 if lead > 0 else -1
            return signs.compare(ray.exact_reach(j, rank), ray.exact_reach(*line))

        passed = bisect_left(between[j], 0, key=beyond)
        if passed < len(between[j]) and beyond(between[j][passed]) == 0:
            return between[j][passed]
        if passed:
            return between[j][passed - 1] + way / 2
        return s[j] + way / 2 if s[j] % 1 == 0 else s[j]

    ranks = list(s)
    for j, way in enumerate(arrangement.constants.signs(k)):
        if way:
            ranks[j] = line[1] if j == line[0] else rank_in(j, way)
    return tuple(ranks)


def compare_values(arrangement: Arrangement, s: Ranks, other: Ranks) -> int:
    """The sign of F at `s` less F at `other`."""
    if s == other:
        return 0
    (value, error), (rival, rival_error) = (_bounded_value(arrangement, at) for at in (s, other))
    if abs(value - rival) > error + rival_error:
        return 1 if value > rival else -1
    first, second = (arrangement.exact_value(at, arrangement.signed_sums(at)) for at in (s, other))
    return signs.sign(arrangement.constants.norm.field, lambda trig: first(trig) - second(trig))


def _bounded_value(arrangement: Arrangement, s: Ranks) -> tuple[int, int]:
    """F in fixed point, and a bound on its error."""
    ray, bits = arrangement.ray(s, lines_through(s)[0]), arrangement.precision.bits
    (_, reach, _), (level, rate) = ray.locate(s), ray.linear_piece(s)
    # The level, the rate and the reach are each off by less than the slack, and so is the product
    # of the last two errors.
    error = arrangement.precision.slack * (4 + ((abs(rate) + abs(reach)) >> bits))
    return level + (rate * reach >> bits), error
