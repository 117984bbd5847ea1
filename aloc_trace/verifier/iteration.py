"""What is true at one point of a walk: a method for each quantity, named as in their table.

Each takes the claim, which may say which items are meant, and gives the values that it should
have. None stands for an item that does not exist. Indices count from 0 here and from 1 in claims.
"""

import math
from functools import cached_property
from typing import Any, TypeAlias

from aloc_trace.errors import InputError
from aloc_trace.log.events import Ranks, kind_of
from aloc_trace.model.problem import Point
from aloc_trace.verifier.geometry.landscape import Crossing, Landscape, Survey
from aloc_trace.verifier.quantities import Claim

Values: TypeAlias = tuple[Any, ...]


class Iteration:
    """The point `ranks`, reached by crossing the families `crossed`, and left along `direction`."""

    def __init__(
        self,
        landscape: Landscape,
        ranks: Ranks,
        crossed: tuple[int, ...] = (),
        direction: int | None = None,
    ) -> None:
        self.landscape, self.ranks = landscape, ranks
        self.crossed, self.direction = crossed, direction
        self.fixed = landscape.fixed_position(ranks)
        self.position = landscape.in_plane(self.fixed)

    @cached_property
    def value(self) -> float:
        return self.landscape.value(self.ranks, self.fixed)

    @cached_property
    def survey(self) -> Survey:
        """The slopes over J."""
        return self.landscape.survey(self.ranks, self.landscape.feasible(self.ranks))

    @cached_property
    def ahead(self) -> dict[int, Crossing]:
        """The candidates, by their j as claims count it."""
        if self.direction is None:
            return {}
        return {c.j + 1: c for c in self.landscape.ahead(self.ranks, self.direction)}

    @cached_property
    def corners(self) -> list[Ranks]:
        """The vertices of the optimal set, if this point is optimal."""
        return self.landscape.optimal_set(self.ranks)

    def leaving(self, direction: int | None) -> "Iteration":
        """This point on a walk that takes `direction` from it."""
        other = object.__new__(type(self))
        vars(other).update(vars(self), direction=direction)
        vars(other).pop("ahead", None)
        return other

    def following(self, k: int) -> "Iteration":
        """The adjacent point along a_k."""
        landscape = self.landscape
        s, winners = landscape.arrive(self.ranks, k, landscape.ahead(self.ranks, k))
        return Iteration(landscape, s, tuple([crossing.j for crossing in winners]))

    def r(self, claim: Claim) -> Values:
        return (claim.r,)

    def start(self, claim: Claim) -> Values:
        """Of several demand points in this place, the one claimed will do."""
        landscape, number = self.landscape, claim.values[0]
        try:
            if landscape.demand_point(landscape.problem.index_of(int(number))) == self.ranks:
                return (int(number),)
        except (InputError, ValueError, OverflowError, TypeError):
            pass
        return (landscape.problem.number_of(min(landscape.demand_at(self.ranks), default=0)),)

    def x(self, claim: Claim) -> Values:
        return self.position

    def s(self, claim: Claim) -> Values:
        return self.ranks

    def F(self, claim: Claim) -> Values:
        return (self.value,)

    def J(self, claim: Claim) -> Values:
        return tuple([k + 1 for k in self.survey.slopes])

    def slopes(self, claim: Claim) -> Values:
        """Outside J a program may give the true slope, or none."""
        slopes, every = self.survey.slopes, range(2 * self.landscape.m)
        directions = [k - 1 for k in self.items(claim)]
        for k, value in zip(directions, claim.values, strict=False):
            if k not in slopes and k in every and value is not None and math.isfinite(value):
                slopes = self.landscape.survey(self.ranks, [k]).slopes | slopes
        return tuple(map(slopes.get, directions))

    def u(self, claim: Claim) -> Values:
        slopes, steepest, _ = self.survey
        return (slopes[steepest[0]] if steepest else None,)

    def k(self, claim: Claim) -> Values:
        return (None if self.direction is None else self.direction + 1,)

    def families(self, claim: Claim) -> Values:
        return tuple(self.ahead)

    def z(self, claim: Claim) -> Values:
        values: list[float | None] = []
        for crossing in self._candidates(claim):
            values += self._place(crossing) if crossing else (None, None)
        return tuple(values)

    def distance(self, claim: Claim) -> Values:
        landscape, k = self.landscape, self.direction
        here = 0 if k is None else landscape.here(self.ranks, k).t
        return tuple([c and (c.t - here) / landscape.length_unit for c in self._candidates(claim)])

    def sign(self, claim: Claim) -> Values:
        turns = self.landscape.constants.turns[self.direction or 0]
        return tuple([c and turns[c.j] for c in self._candidates(claim)])

    def rank(self, claim: Claim) -> Values:
        return tuple([c and c.rank for c in self._candidates(claim)])

    def winners(self, claim: Claim) -> Values:
        return tuple([j + 1 for j in self.crossed])

    def kind(self, claim: Claim) -> Values:
        return (kind_of(len(self.corners)),)

    def vertices(self, claim: Claim) -> Values:
        """In the order that suits the claim best: round the set from any vertex, either way, or
        with each of its points taking the nearest vertex that is left."""
        true = [self.landscape.position(corner) for corner in self.corners]
        points = list(zip(claim.values[::2], claim.values[1::2], strict=False))
        orders = [ring[at:] + ring[:at] for ring in (true, true[::-1]) for at in range(len(true))]
        if len(points) == len(true) and None not in claim.values:
            left, nearest = list(true), []
            for point in points:
                distances = [math.dist(point, vertex) for vertex in left]
                nearest.append(left.pop(distances.index(min(distances))))
            orders.append(nearest)
            orders.sort(key=lambda order: _farthest(claim, order))
        return tuple(value for vertex in orders[0] for value in vertex)

    def vertex_ranks(self, claim: Claim) -> Values:
        return tuple(self.corners)

    def optimal_value(self, claim: Claim) -> Values:
        return (self.value,)

    def items(self, claim: Claim) -> tuple[int, ...]:
        """The k or j of each item of a list. Where they are not given, its length shows them."""
        if claim.indices:
            return claim.indices
        m, count = self.landscape.m, len(claim.values)
        if claim.quantity == "slopes":
            return tuple(range(1, 2 * m + 1)) if count == 2 * m else self.J(claim)
        count //= 2 if claim.quantity == "z" else 1
        if count == 1 and self.ahead:  # the nearest
            return (min(self.ahead.values()).j + 1,)
        return tuple(range(1, m + 1) if count == m else self.ahead)

    def _candidates(self, claim: Claim) -> list[Crossing | None]:
        return list(map(self.ahead.get, self.items(claim)))

    def _place(self, crossing: Crossing) -> Point:
        landscape, k = self.landscape, self.direction or 0
        return landscape.in_plane(landscape.fixed_point(k, self.ranks[k % landscape.m], crossing.t))


def _farthest(claim: Claim, points: list[Point]) -> float:
    """The most by which a value of the claim misses, beyond its digits."""
    values = [value for point in points for value in point]
    radii = claim.radii or [0.0] * len(values)
    each = zip(claim.values, values, radii, strict=True)
    return float(max(abs(said - true) - radius for said, true, radius in each))
