"""The quantities of the paper that a program can make claims about, and their true values.

One table gives the readers their quantities, the judge its rules and the report its headings.
An `Iteration` is one point of a walk, and `true_values` says what a claim about it should be.
The indices j and k count from 0 in an iteration, and from 1 in a claim.
"""

import math
from contextlib import suppress
from functools import cached_property
from typing import Any, Literal, NamedTuple, TypeAlias

import attrs

from aloc_trace.errors import InputError
from aloc_trace.log.events import Ranks, kind_of
from aloc_trace.model.problem import Point
from aloc_trace.verifier.geometry import Crossing, Landscape, Survey

# How a value is compared: exactly, or within the tolerance for its kind of decimal.
Measure: TypeAlias = Literal["exact", "point", "candidate", "length", "slope", "value"]
# What a whole number counts. Programs count from 0 as often as from 1.
Counting: TypeAlias = Literal["", "iterations", "points", "directions", "families", "ranks"]
Values: TypeAlias = tuple[Any, ...]


class Quantity(NamedTuple):
    """`heading` is where a report counts it, and `rule` is what a wrong value breaks.

    `wording` names one value. In a list, {} stands for the item's index, which is `indexed_by`.
    """

    heading: str
    wording: str
    rule: str
    measure: Measure
    counts: Counting = ""
    indexed_by: Counting = ""


def _of_each_candidate(what: str, measure: Measure, counts: Counting = "") -> Quantity:
    return Quantity("candidates", f"{what} for j = {{}}", "candidates", measure, counts, "families")


QUANTITIES = {
    "r": Quantity("r", "the iteration", "order", "exact", counts="iterations"),
    "start": Quantity("start", "the start", "start", "exact", counts="points"),
    "x": Quantity("x", "x", "position", "point"),
    "s": Quantity("s", "s", "position", "exact", counts="ranks"),
    "F": Quantity("F", "F", "value", "value"),
    "J": Quantity("J", "J", "directions", "exact", counts="directions"),
    "slopes": Quantity(
        "slopes", "the slope along a_{}", "slopes", "slope", indexed_by="directions"
    ),
    "u": Quantity("u", "u", "slopes", "slope"),
    "k": Quantity("k", "k", "steepest", "exact", counts="directions"),
    "families": Quantity(
        "candidates", "the list of the candidates' j", "candidates", "exact", counts="families"
    ),
    "z": _of_each_candidate("the candidate z", "candidate"),
    "distance": _of_each_candidate("the candidate's distance", "length"),
    "sign": _of_each_candidate("the candidate's sign", "exact"),
    "rank": _of_each_candidate("the candidate's rank", "exact", counts="ranks"),
    "winners": Quantity("winners", "the set of winners", "adjacent", "exact", counts="families"),
    "kind": Quantity("kind", "the kind of the optimal set", "optimal-set", "exact"),
    "vertices": Quantity("vertices", "a vertex", "optimal-set", "point"),
    "vertex_ranks": Quantity(
        "vertices", "the list of the vertices' s", "optimal-set", "exact", counts="ranks"
    ),
    "optimal_value": Quantity("F*", "F*", "value", "value"),
}

HEADINGS = tuple(dict.fromkeys(quantity.heading for quantity in QUANTITIES.values()))


class Claim(NamedTuple):
    """A program says, on `line`, that `quantity` has these `values` in iteration `r`.

    Points give two values each. `indices` has the k or the j of each item, where they are given.
    `radii` says how far each value's digits let it be from the truth, and is empty if not at all;
    nan and inf, which stand for no number, have an infinite one.
    """

    quantity: str
    r: int
    line: int
    values: tuple[Any, ...]
    indices: tuple[int, ...] = ()
    radii: tuple[float, ...] = ()


@attrs.frozen(slots=False, eq=False)
class Iteration:
    """The point `ranks`, reached by crossing the families `crossed`, and left along `direction`.

    What is true there is worked out when it is first asked for.
    """

    landscape: Landscape
    ranks: Ranks
    crossed: tuple[int, ...] = ()
    direction: int | None = None

    @cached_property
    def fixed(self) -> tuple[int, int]:
        """The place on the lattice, in fixed point."""
        return self.landscape.fixed_position(self.ranks)

    @cached_property
    def position(self) -> Point:
        return self.landscape.in_plane(self.fixed)

    @cached_property
    def value(self) -> float:
        return self.landscape.value(self.ranks, self.fixed)

    @cached_property
    def survey(self) -> Survey:
        """The slopes over J."""
        return self.landscape.survey(self.ranks, self.landscape.feasible(self.ranks))

    @cached_property
    def full_survey(self) -> Survey:
        """The slopes in all 2m directions. F is convex, and linear between neighbouring
        directions, so the point is optimal just if none is negative."""
        return self.landscape.survey(self.ranks, range(2 * self.landscape.m))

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
        if direction == self.direction:
            return self
        return Iteration(self.landscape, self.ranks, self.crossed, direction)

    def following(self, k: int) -> "Iteration":
        """The adjacent point along a_k."""
        landscape = self.landscape
        ahead = list(self.ahead.values()) if k == self.direction else landscape.ahead(self.ranks, k)
        s, winners = landscape.arrive(self.ranks, k, ahead)
        return Iteration(landscape, s, tuple([crossing.j for crossing in winners]))

    def direction_to(self, s: Ranks) -> int | None:
        """The k along which the intersection point `s` lies ahead, if there is one."""
        landscape, ranks = self.landscape, self.ranks
        own = next((j for j in landscape.lines_through(s) if s[j] == ranks[j]), None)
        other = next((j for j in range(landscape.m) if s[j] != ranks[j]), None)
        if own is None or other is None:
            return None
        forward = (s[other] - ranks[other]) * landscape.constants.turns[own][other] > 0
        return own if forward else own + landscape.m

    def moved_to(self, s: Ranks) -> "Iteration":
        """The point `s`, which lies on a line through this one."""
        crossed = [j for j in self.landscape.lines_through(s) if s[j] != self.ranks[j]]
        return Iteration(self.landscape, s, tuple(crossed))


def true_values(claim: Claim, here: Iteration) -> Values:
    """What a claim should say. None stands for an item that does not exist."""
    match claim.quantity:
        case "x":
            return here.position
        case "s":
            return here.ranks
        case "F" | "optimal_value":
            return (here.value,)
        case "winners":
            return tuple([j + 1 for j in here.crossed])
        case "J":
            return tuple([k + 1 for k in here.survey.slopes])
        case "slopes":
            return _slopes(claim, here)
        case "u":
            slopes, steepest, _ = here.survey
            return (slopes[steepest[0]] if steepest else None,)
        case "k":
            return (None if here.direction is None else here.direction + 1,)
        case "families":
            return tuple(here.ahead)
        case "sign" | "rank" | "z" | "distance":
            return _of_candidates(claim, here)
        case "kind":
            return (kind_of(len(here.corners)),)
        case "vertices":
            return _vertices(claim, here)
        case "vertex_ranks":
            return tuple(here.corners)
        case "r":
            return (claim.r,)
        case "start":
            return (_start(claim, here),)
    raise KeyError(claim.quantity)


def items_of(claim: Claim, here: Iteration) -> tuple[int, ...]:
    """The k or j of each item of a list. Where they are not given, its length shows them."""
    if claim.indices:
        return claim.indices
    m, count = here.landscape.m, len(claim.values)
    if claim.quantity == "slopes":
        directions = range(2 * m) if count == 2 * m else here.survey.slopes
        return tuple(k + 1 for k in directions)
    if claim.quantity == "z":
        count //= 2
    if count == 1 and here.ahead:  # the nearest
        return (min(here.ahead.values()).j + 1,)
    return tuple(range(1, m + 1) if count == m else here.ahead)


def _slopes(claim: Claim, here: Iteration) -> Values:
    """Outside J a program may give the true slope, or none."""
    slopes, every = here.survey.slopes, range(2 * here.landscape.m)
    directions = [k - 1 for k in items_of(claim, here)]
    for k, value in zip(directions, claim.values, strict=False):
        if k not in slopes and k in every and value is not None and math.isfinite(value):
            slopes = here.landscape.survey(here.ranks, [k]).slopes | slopes
    return tuple(map(slopes.get, directions))


def _of_candidates(claim: Claim, here: Iteration) -> Values:
    landscape, k = here.landscape, here.direction
    candidates = list(map(here.ahead.get, items_of(claim, here)))
    if k is None:
        return (None,) * len(candidates) * (2 if claim.quantity == "z" else 1)
    if claim.quantity == "rank":
        return tuple([c.rank if c else None for c in candidates])
    if claim.quantity == "sign":
        turns = landscape.constants.turns[k]
        return tuple([turns[c.j] if c else None for c in candidates])
    if claim.quantity == "distance":
        start, unit = landscape.here(here.ranks, k).t, landscape.length_unit
        return tuple([(c.t - start) / unit if c else None for c in candidates])
    own_rank = here.ranks[k % landscape.m]
    places: list[float | None] = []
    for c in candidates:
        places += landscape.in_plane(landscape.fixed_point(k, own_rank, c.t)) if c else (None, None)
    return tuple(places)


def _vertices(claim: Claim, here: Iteration) -> Values:
    """In the order that suits the claim best: round the set from any vertex, either way, or with
    each of its points taking the nearest vertex that is left."""
    true = [here.landscape.position(corner) for corner in here.corners]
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


def _farthest(claim: Claim, points: list[Point]) -> float:
    """The most by which a value of the claim misses, beyond its digits."""
    values = [value for point in points for value in point]
    radii = claim.radii or [0.0] * len(values)
    each = zip(claim.values, values, radii, strict=True)
    return float(max(abs(said - true) - radius for said, true, radius in each))


def _start(claim: Claim, here: Iteration) -> int:
    """Of several demand points in this place, the one claimed will do."""
    landscape, problem = here.landscape, here.landscape.problem
    with suppress(InputError, ValueError, OverflowError, TypeError):  # it may name no point
        number = int(claim.values[0])
        if landscape.demand_point(problem.index_of(number)) == here.ranks:
            return number
    return problem.number_of(min(landscape.demand_at(here.ranks), default=0))
