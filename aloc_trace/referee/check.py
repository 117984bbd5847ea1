"""Checks logs of the Iterative Algorithm, with nothing but Python 3.11's standard library.

    python3 -I -S check.py LOG [LOG ...]

Equations and steps are those of Kon and Kushimoto, "A Single Facility Location Problem with
respect to Minisum Criterion II". Each part below rests on the later ones, so read as far down as
your doubt goes:

    1. The walk       what a log must say, beside Steps 1 to 5
    2. The geometry   the lines, F and its slopes, from Lemma 1
    3. Decimals       how near a logged decimal must be to its true value
    4. Exact numbers  formulas in rationals, cosines and square roots, and their signs
    5. The file       from bytes to events
    6. The command

A `Real` is an exact number with the usual operators, so every decision about the walk is exact.
Doubles serve only to compare the log's decimals.
In this file i, j and k count from 0, and ranks from 1. In a log they all count from 1.
"""

from __future__ import annotations

import json
import math
import re
import signal
import sys
import time
import zlib
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

MOST_BYTES = 2**26  # of a log, decompressed
MOST_LINES = 100_000  # n·m
MOST_ORIENTATIONS = 360
MOST_TERMS = 10**6  # in one product of an exact test for zero
LARGEST = 10**100  # a number of the problem, or its denominator
DIGITS = (76, 200, 800, 3200)  # the precisions at which a sign is sought

Event = dict[str, Any]  # one line of a log


class Fault(Exception):
    """The log breaks a rule."""

    def __init__(self, rule: str, reason: str) -> None:
        super().__init__(reason)
        self.rule = rule


class Refusal(Exception):
    """The log cannot be judged: it is no log, or states no problem."""


class PastLimit(Refusal):
    """The log may be right, but is too much for this checker."""


def require(holds: bool, rule: str, reason: str) -> None:
    if not holds:
        raise Fault(rule, reason)


def same(rule: str, what: str, claimed: object, true: object) -> None:
    if claimed != true:
        raise Fault(rule, f"{what} is {claimed!s:.200}, but should be {true!s:.200}")


# 1. The walk
#
# Every move that passes goes from an intersection point to another one in P, where F is lower. So
# no point repeats, and the steps are fewer than the intersection points.

# What each method may do in Step 5: the rules for its direction and for its move, which
# check_direction and check_move spell out. Everything else is the same for all of them.
METHODS = {
    "paper": ("steepest", "adjacent"),
    "long-step": ("steepest", "long-step"),
    "first-descent": ("downhill", "adjacent"),
    "descent": ("downhill", "ahead"),
}


def follow(log: Log) -> str:
    """Hold each event to the truth. Returns the answer in words, or raises at the first fault."""
    header = log.take("problem_stated")
    plane, here = check_start(header)
    method = header.get("method", "paper")
    direction_rule, move_rule = METHODS[method]
    decimals = Decimals(plane)

    reached = log.take("point_reached")
    same("start", "s", reached["s"], here.s)
    same("start", "winners", reached["winners"], [])
    while True:
        decimals.reached(reached, here)
        event = log.take("direction_chosen", "optimum_found")
        slopes = check_slopes(event, plane, here, decimals)
        if event["event"] == "optimum_found":
            break
        k = check_direction(event, slopes, direction_rule)
        candidates = plane.candidates(here, k)
        check_candidates(log.take("candidates_computed"), candidates, decimals)
        reached = log.take("point_reached")
        here = check_move(reached, plane, here, k, candidates, move_rule)

    vertices = check_optimum(event, plane, here, decimals)
    log.take_end()
    places = ", ".join(f"({float(v.x[0]):.15g}, {float(v.x[1]):.15g})" for v in vertices)
    sizes = f"n = {len(plane.demand)}, m = {plane.m}, r = {int(event['r'])}"
    return f"{sizes}; F* = {float(here.F):.13g} at the {event['kind']} {places}; method: {method}"


def check_start(header: Event) -> tuple[Plane, Point]:
    """Step 1: the walk starts at a demand point, the one that the log names."""
    norm, demand = stated_problem(header)
    numbers = [point.number for point in demand]
    require(header["start"] in numbers, "start", "there is no such demand point")
    plane = Plane(norm, demand)
    return plane, plane.point(plane.ranks[numbers.index(header["start"])])


def check_slopes(event: Event, plane: Plane, here: Point, decimals: Decimals) -> dict[int, Real]:
    """Step 2: J, the slope along each of its directions, and their least, u (3.2)."""
    J = [k for k in range(2 * plane.m) if plane.holds_Q(here.s, k)]
    same("directions", "J", [claim["k"] for claim in event["slopes"]], [k + 1 for k in J])
    slopes = {k: here.slope(k) for k in J}
    for claim, k in zip(event["slopes"], J, strict=True):
        decimals.slope(claim["slope"], slopes[k])
    if J:
        require(event["u"] is not None, "slopes", "u is null, but J is not empty")
        decimals.slope(event["u"], min(slopes.values()))
    else:
        require(event["u"] is None, "slopes", "u should be null, as J is empty")
    return slopes


def check_direction(event: Event, slopes: dict[int, Real], rule: str) -> int:
    """Step 5: the direction a_k. Of several that the method allows, the log may take any."""
    k = int(event["k"]) - 1
    descending = [other for other, slope in slopes.items() if slope < ZERO]
    require(bool(descending), "stop", "the walk moves on, but no direction descends")
    require(k in slopes, "directions", f"a_{k + 1} is not in J")
    if rule == "steepest":
        steeper = [other for other in descending if slopes[other] < slopes[k]]
        require(not steeper, rule, f"a_{k + 1} is not a steepest direction")
    else:
        require(k in descending, rule, f"F does not fall along a_{k + 1}")
    return k


def check_candidates(event: Event, candidates: list[Candidate], decimals: Decimals) -> None:
    """(3.4): where the way along a_k first meets a line of each other family."""
    claimed = [(claim["j"], claim["sign"], claim["rank"]) for claim in event["candidates"]]
    same("candidates", "j, sign, rank", claimed, [(c.j + 1, c.sign, c.rank) for c in candidates])
    for claim, candidate in zip(event["candidates"], candidates, strict=True):
        decimals.candidate(claim, candidate)


def check_move(
    event: Event, plane: Plane, here: Point, k: int, candidates: list[Candidate], rule: str
) -> Point:
    """Step 5: the next point, and the other families whose lines pass through it (3.5)."""
    s = event["s"]
    if rule == "adjacent":
        there = plane.adjacent(here, candidates)
        same(rule, "s", s, there.s)
    else:
        require(plane.names_a_point(s), rule, f"s = {s!s:.200} names no intersection point")
        there = plane.point(s)
        require(plane.is_ahead(here, k, there), rule, f"the point is not ahead along a_{k + 1}")

    if rule == "long-step":
        # F is convex. So if it was falling on arrival, it fell all the way: no earlier end was due.
        was_falling = there.slope(plane.opposite(k)) > ZERO
        require(was_falling and plane.in_P(s), rule, "the long step goes past its end")
        still_falls = plane.holds_Q(s, k) and there.slope(k) < ZERO
        require(not still_falls, rule, f"the long step ends, but F still falls along a_{k + 1}")
    elif rule == "ahead":
        require(plane.in_P(s), "polygon", "the point lies outside P")
        require(there.F < here.F, "descent", "F is not lower than at the point before")

    same(rule, "winners", event["winners"], [c.j + 1 for c in candidates if on_line(s[c.j])])
    return there


def check_optimum(event: Event, plane: Plane, here: Point, decimals: Decimals) -> list[Point]:
    """Steps 3 and 4: the last point is optimal, and the vertices are those of the optimal set."""
    decimals.value("F*", event["value"], here)
    # F is convex, and its slope is linear between neighbouring v_k, so these 2m slopes settle it.
    for k in range(2 * plane.m):
        require(not here.slope(k) < ZERO, "stop", f"the walk stops, but a_{k + 1} descends")
    vertices = plane.optimal_set(here)
    same("optimal-set", "the kind", event["kind"], kind_of(len(vertices)))
    claimed = [claim["s"] for claim in event["vertices"]]
    same("optimal-set", "the vertices' s", claimed, [vertex.s for vertex in vertices])
    for claim, vertex in zip(event["vertices"], vertices, strict=True):
        decimals.vertex(claim["x"], vertex)
    return vertices


def kind_of(vertices: int) -> str:
    return {1: "point", 2: "segment"}.get(vertices, "region")


# 2. The geometry
#
# The lines L_ij of one orientation j are a family. A point is named by its ranks s, as in (3.6):
# s[j] is the rank of the line of family j that it lies on, or a half rank between two of them.

Vector = tuple["Real", "Real"]
Ranks = list[float]


def dot(a: Vector, b: Vector) -> Real:
    return a[0] * b[0] + a[1] * b[1]


def cross(a: Vector, b: Vector) -> Real:
    return a[0] * b[1] - a[1] * b[0]


def minus(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1]


def on_line(rank: float) -> bool:
    return rank % 1 == 0


class Norm:
    """The distance, from the 2m vertices v_k of its unit ball, counter-clockwise.

    For the A-distance these are the paper's a_k. Cone c lies between v_c and v_c+1.
    """

    def __init__(self, first_half: list[Vector]) -> None:
        m = self.m = len(first_half)
        v = self.v = first_half + [(-x, -y) for x, y in first_half]
        self.lengths = [math.hypot(x, y) for x, y in v]

        # Lemma 1, (2.1): if x − y lies in cone c, then d(x, y) = ⟨g_c, x − y⟩.
        self.g: list[Vector] = []
        for c in range(m):
            sine = cross(v[c], v[c + 1])
            turn = cross(minus(v[c], v[c - 1]), minus(v[c + 1], v[c]))
            if not (sine > ZERO and turn > ZERO):
                raise Refusal("the orientations must ascend, and the unit ball be strictly convex")
            self.g.append(((v[c + 1][1] - v[c][1]) / sine, (v[c][0] - v[c + 1][0]) / sine))
        self.g += [(-x, -y) for x, y in self.g]

        # The paper ranks lines by their intercept b_ij. Of the two directions of family j, this is
        # the one for which the height v × y_i grows with b_ij.
        self.along = [j if v[j][0] > ZERO else j + m for j in range(m)]

    def height(self, j: int, x: Vector) -> Real:
        """A line of family j is the points of one height."""
        return cross(self.v[self.along[j]], x)

    def crossing(self, j: int, height: Real, other_j: int, other_height: Real) -> Vector:
        """The point that has these heights in two families."""
        a, b = self.v[self.along[j]], self.v[self.along[other_j]]
        sine = cross(a, b)
        x = (height * b[0] - other_height * a[0]) / sine
        y = (height * b[1] - other_height * a[1]) / sine
        return x, y

    def sign(self, k: int, j: int) -> int:
        """sign(t_kj): whether travel along v_k raises the height in family j, or lowers it."""
        turn = (k - self.along[j]) % (2 * self.m)
        if turn % self.m == 0:
            return 0
        return 1 if turn < self.m else -1


class Demand(NamedTuple):
    """A demand point y_i, its weight, and its number in the log."""

    x: Fraction
    y: Fraction
    weight: Fraction
    number: int


class Sums(NamedTuple):
    """Σ w_i and Σ w_i·y_i over some demand points."""

    weight: Fraction = Fraction(0)
    x: Fraction = Fraction(0)
    y: Fraction = Fraction(0)

    def plus(self, weight: Fraction, point: Demand) -> Sums:
        return Sums(self.weight + weight, self.x + weight * point.x, self.y + weight * point.y)


class Surroundings:
    """The demand as seen from a point x, which is all that F and its slopes there depend on.

    Each demand point is in one of 4m + 1 sectors, by where x − y_i lies: in sector 2c if along the
    ray of v_c, in sector 2c + 1 if inside cone c, and in sector 4m if y_i is x itself.
    """

    def __init__(self, norm: Norm, sectors: list[Sums]) -> None:
        self.norm = norm
        self.rays = {c: sums for c, sums in enumerate(sectors[0:-1:2]) if sums.weight}
        self.cones = {c: sums for c, sums in enumerate(sectors[1::2]) if sums.weight}
        self.weight_at_x = rational(sectors[-1].weight)
        # Opposite cones have opposite g_c, so only the difference of their weights counts.
        weights = [sums.weight for sums in sectors[1::2]]
        self.net_weights = [weights[c] - weights[c + norm.m] for c in range(norm.m)]
        self.gradients: dict[tuple[int, ...], Vector] = {}  # many directions share one

    def F(self, x: Vector) -> Real:
        """(3.1). Lemma 1 is linear, so it takes a sector's sums as it would a single point."""
        terms = []
        for c, sums in [*self.rays.items(), *self.cones.items()]:
            weight = rational(sums.weight)
            weighted = weight * x[0] - rational(sums.x), weight * x[1] - rational(sums.y)
            term = dot(self.norm.g[c], weighted)
            term.value()  # if its digits cancel, more are far cheaper to get here than for the sum
            terms.append(term)
        return total(terms)

    def slope(self, k: int) -> Real:
        """∂₊F(x; v_k). On leaving x, the demand on a ray enters the cone on the side of v_k."""
        m = self.norm.m
        entered = tuple(c if (k - c) % (2 * m) < m else (c - 1) % (2 * m) for c in self.rays)
        if entered not in self.gradients:
            self.gradients[entered] = self.gradient(entered)
        # The demand at x itself is left behind at the rate d(v_k, 0) = 1.
        return dot(self.gradients[entered], self.norm.v[k]) + self.weight_at_x

    def gradient(self, entered: tuple[int, ...]) -> Vector:
        """Σ w_i·g_c, where c is the cone of y_i, once each ray's demand has entered its cone."""
        m, g, net = self.norm.m, self.norm.g, list(self.net_weights)
        for c, sums in zip(entered, self.rays.values(), strict=True):
            net[c % m] += sums.weight if c < m else -sums.weight
        weights = [(c, rational(weight)) for c, weight in enumerate(net) if weight]
        return total([w * g[c][0] for c, w in weights]), total([w * g[c][1] for c, w in weights])


class Point(NamedTuple):
    """An intersection point."""

    s: Ranks
    x: Vector
    heights: list[Real]  # in each family
    F: Real
    slope: Callable[[int], Real]  # along v_k


class Candidate(NamedTuple):
    """The way from x along v_k meets the line of this rank in family j at z = x + t·v_k."""

    j: int
    sign: int
    rank: int
    t: Real
    z: Vector
    distance: float  # Euclidean, from x


class Plane:
    """The lines L_ij, sorted, and the intersection points that they make.

    It remembers the sectors at the last point that was asked for. That saves time, and changes no
    result.
    """

    def __init__(self, norm: Norm, demand: list[Demand]) -> None:
        self.norm, self.m, self.demand = norm, norm.m, demand
        self.lines: list[list[Real]] = []  # the heights of each family's lines, ascending
        self.members: list[list[list[int]]] = []  # the demand points on each of those lines
        self.ranks: list[Ranks] = [[] for _ in demand]  # s of each demand point
        places = [(rational(point.x), rational(point.y)) for point in demand]
        for j in range(self.m):
            heights = [norm.height(j, place) for place in places]
            lines: list[Real] = []
            members: list[list[int]] = []
            for i in sorted(range(len(demand)), key=heights.__getitem__):
                if not lines or lines[-1] < heights[i]:
                    lines.append(heights[i])
                    members.append([])
                members[-1].append(i)
                self.ranks[i].append(len(lines))
            self.lines.append(lines)
            self.members.append(members)

        # The sector of each demand point, and each sector's sums, as seen from the last point.
        self.seen_from = self.ranks[0]
        self.sector = [self.sector_of(i, self.seen_from) for i in range(len(demand))]
        self.sums = [Sums()] * (4 * self.m + 1)
        for sector, point in zip(self.sector, demand, strict=True):
            self.sums[sector] = self.sums[sector].plus(point.weight, point)

    def sector_of(self, i: int, s: Ranks) -> int:
        """Where x − y_i lies. The ranks alone tell on which side of each v_k that is."""
        left = [0.0] * (2 * self.m)  # has the sign of v_k × (x − y_i)
        for j, k in enumerate(self.norm.along):
            left[k] = s[j] - self.ranks[i][j]
            left[self.opposite(k)] = -left[k]
        for c in range(2 * self.m):
            if left[c] >= 0 > left[(c + 1) % (2 * self.m)]:
                return 2 * c if left[c] == 0 else 2 * c + 1
        return 4 * self.m

    def surroundings(self, s: Ranks) -> Surroundings:
        """This is what makes a step cheap: few demand points have a new sector.

        It is new only for those with a line that was left, crossed or reached since the last call.
        """
        passed = set()
        for members, old, new in zip(self.members, self.seen_from, s, strict=True):
            if old != new:
                for rank in range(math.ceil(min(old, new)), math.floor(max(old, new)) + 1):
                    passed.update(members[rank - 1])
        for i in passed:
            point, before, now = self.demand[i], self.sector[i], self.sector_of(i, s)
            self.sums[before] = self.sums[before].plus(-point.weight, point)
            self.sums[now] = self.sums[now].plus(point.weight, point)
            self.sector[i] = now
        self.seen_from = s
        return Surroundings(self.norm, self.sums)

    def point(self, s: Ranks) -> Point:
        x, around = self.place(s), self.surroundings(s)
        heights = [self.norm.height(j, x) for j in range(self.m)]
        return Point(s, x, heights, around.F(x), around.slope)

    def place(self, s: Ranks) -> Vector:
        """Where the first two lines that s names cross."""
        j, other = [j for j in range(self.m) if on_line(s[j])][:2]
        height, other_height = self.lines[j][int(s[j]) - 1], self.lines[other][int(s[other]) - 1]
        return self.norm.crossing(j, height, other, other_height)

    def rank_of(self, j: int, height: Real) -> float:
        lines = self.lines[j]
        below = bisect_left(lines, height)
        if below == len(lines) or height < lines[below]:
            return below + 0.5
        return below + 1

    def names_a_point(self, s: Ranks) -> bool:
        """Whether two lines that s names cross, at a place that has all of these ranks."""
        if len(s) != self.m or sum(map(on_line, s)) < 2:
            return False
        if not all(0 < rank < len(lines) + 1 for rank, lines in zip(s, self.lines, strict=True)):
            return False
        x = self.place(s)
        return s == [self.rank_of(j, self.norm.height(j, x)) for j in range(self.m)]

    def is_ahead(self, here: Point, k: int, there: Point) -> bool:
        """On their common line, the height in any other family tells which point comes first."""
        own, other = k % self.m, (k + 1) % self.m
        rise = there.heights[other] - here.heights[other]
        return there.s[own] == here.s[own] and rise.sign() == self.norm.sign(k, other)

    def opposite(self, k: int) -> int:
        return (k + self.m) % (2 * self.m)

    def in_P(self, s: Ranks) -> bool:
        """P is what lies between the first and the last line of every family."""
        return all(1 <= rank <= len(lines) for rank, lines in zip(s, self.lines, strict=True))

    def holds_Q(self, s: Ranks, k: int) -> bool:
        """Condition (Q): a_k follows a line through x, and x + ε·a_k is in P."""
        if not on_line(s[k % self.m]):
            return False
        return self.in_P([rank + self.norm.sign(k, j) / 4 for j, rank in enumerate(s)])

    def candidates(self, here: Point, k: int) -> list[Candidate]:
        """(3.4): the first line ahead along v_k, in each family that has one."""
        (x, y), v, found = here.x, self.norm.v[k], []
        for j, lines in enumerate(self.lines):
            sign = self.norm.sign(k, j)
            rank = next_rank(here.s[j], sign)
            if sign != 0 and 1 <= rank <= len(lines):
                t = (lines[rank - 1] - here.heights[j]) / self.norm.height(j, v)
                z = x + t * v[0], y + t * v[1]
                found.append(Candidate(j, sign, rank, t, z, float(t) * self.norm.lengths[k]))
        return found

    def adjacent(self, here: Point, candidates: list[Candidate]) -> Point:
        """(3.5) and (3.6): the nearest candidate. It is short of the other candidates' lines."""
        nearest = min(candidate.t for candidate in candidates)
        s = list(here.s)
        for c in candidates:
            s[c.j] = c.rank - c.sign / 2 if nearest < c.t else c.rank
        return self.point(s)

    def optimal_set(self, first: Point) -> list[Point]:
        """Step 4: from an optimal point, follow level lines with the set on the left."""
        vertices, turn = [first], 2 * self.m
        while True:
            here = vertices[-1]
            on_lines = [k for k in range(turn) if on_line(here.s[k % self.m])]
            level = [k for k in on_lines if here.slope(k).sign() == 0]
            if not level:
                return vertices
            # The one that has all the others within half a turn to its left.
            k = next(k for k in level if all((other - k) % turn < self.m for other in level))
            there = self.adjacent(here, self.candidates(here, k))
            if there.s == first.s:
                return vertices
            vertices.append(there)


def next_rank(rank: float, sign: int) -> int:
    """The first whole rank above this one, or below it if the sign is negative."""
    return math.floor(rank) + 1 if sign > 0 else math.ceil(rank) - 1


# 3. Decimals
#
# A log names its points by their ranks, which are exact. Its decimals only annotate them, and may
# come from a program that works in doubles.


class Decimals:
    """Each decimal has two tolerances, and must be within both.

    One is what doubles need on the problem as a whole. The other is a millionth of the true value,
    or of a scale that belongs to its point, so that no far or heavy point loosens the check.
    """

    def __init__(self, plane: Plane) -> None:
        self.plane = plane
        xs, ys = [point.x for point in plane.demand], [point.y for point in plane.demand]
        weights = [point.weight for point in plane.demand]
        self.weight, self.least_weight = float(sum(weights)), float(min(weights))
        self.corner = float(min(xs)), float(min(ys))
        extent = max(max(xs) - min(xs), max(ys) - min(ys))
        self.rounding_error = 2**-48 * float(max(map(abs, xs + ys)))  # of a coordinate
        self.length_tolerance = max(1e-9 * float(extent), self.rounding_error)
        denominator = math.lcm(*(coordinate.denominator for coordinate in xs + ys))
        self.least_scale = float(Fraction(1, 2**40 * denominator))
        self.scale = math.inf  # at the current point
        # The logged F at the current point and at the one before. With each goes the true F at the
        # first point for which the log gave that value.
        self.current: tuple[float, float] | None = None
        self.previous: tuple[float, float] | None = None

    def reached(self, event: Event, point: Point) -> None:
        """The place and F of the walk's next point, which becomes the current one."""
        self.scale, self.previous = self.scale_at(point), self.current
        self.place("position", event["x"], point.x, self.length_tolerance, self.scale)
        self.value("F", event["F"], point)
        if self.current is None or event["F"] < self.current[0]:
            self.current = event["F"], float(point.F)

    def slope(self, claimed: float, true: Real) -> None:
        near("slopes", "a slope", claimed, float(true), 1e-9 * self.weight, self.least_weight)

    def candidate(self, claim: Event, true: Candidate) -> None:
        whole = max(self.length_tolerance, 1e-9 * true.distance)
        self.place("candidates", claim["z"], true.z, whole, self.scale)
        near("candidates", "a distance", claim["distance"], true.distance, whole, self.scale)

    def vertex(self, claimed: list[float], true: Point) -> None:
        self.place("optimal-set", claimed, true.x, self.length_tolerance, self.scale_at(true))

    def place(self, rule: str, xy: list[float], true: Vector, whole: float, scale: float) -> None:
        x, y = float(true[0]), float(true[1])
        # Lines of nearly one orientation cross far outside the demand's bounding box.
        whole = max(whole, 1e-9 * abs(x - self.corner[0]), 1e-9 * abs(y - self.corner[1]))
        near(rule, "the first coordinate", xy[0], x, whole, scale)
        near(rule, "the second coordinate", xy[1], y, whole, scale)

    def scale_at(self, point: Point) -> float:
        """The distance to the nearest line that misses the point: no step from it is shorter.

        Where doubles could not resolve a millionth of that, it rises to 2⁻²⁴ of the point's size,
        but not past the farthest of the neighbouring lines.
        """
        distances = []
        for j, lines in enumerate(self.plane.lines):
            for rank in (next_rank(point.s[j], -1), next_rank(point.s[j], 1)):
                if 1 <= rank <= len(lines):
                    rise = float(lines[rank - 1] - point.heights[j])
                    distances.append(abs(rise) / self.plane.norm.lengths[j])
        if not distances:
            return math.inf
        resolved = min(max(distances), 2**-24 * size_of(point))
        return max(min(distances), resolved, self.least_scale)

    def value(self, what: str, claimed: float, point: Point) -> None:
        """F, or F*, at the current point. It must also show the descent, if doubles can."""
        true = float(point.F)
        if true < sys.float_info.min and point.F > ZERO:
            raise PastLimit(f"{what} is past the limit of what a double can hold")
        require(claimed >= 0, "value", f"{what} is {claimed}, which is negative")
        whole = max(1e-9 * true, self.rounding_error * self.weight)
        near("value", what, claimed, true, whole, scale=0 if true else math.inf)
        if self.previous is None:
            return
        claimed_before, true_before = self.previous
        require(claimed <= claimed_before, "descent", f"the logged {what} rises")
        if claimed == claimed_before:
            # The worst error of summing n terms in doubles, and of rounding the point's place.
            summing = (len(self.plane.demand) + 16) * 2**-52 * true_before
            placing = 4 * 2**-52 * self.weight * size_of(point)
            fall = true_before - true
            reason = f"the logged {what} stays at {claimed}, but F has fallen by {fall:.6g}"
            require(fall <= summing + placing, "descent", reason)


def size_of(point: Point) -> float:
    return max(abs(float(point.x[0])), abs(float(point.x[1])))


def near(rule: str, what: str, claimed: float, true: float, whole: float, scale: float) -> None:
    """`whole` is the tolerance on the whole problem, and `scale` the scale at the point."""
    if not math.isfinite(true):
        raise PastLimit(f"{what} is past the limit of what a double can hold")
    if not abs(claimed - true) <= min(whole, 1e-6 * max(abs(true), scale)):
        raise Fault(rule, f"{what} is {claimed}, but should be {true}")


# 4. Exact numbers
#
# A number is kept as its formula, with an interval that surely holds it. Most signs show in that
# interval. If it holds 0, algebra decides whether the number is 0; if the number is not, the
# interval is worked out again with more digits, until the sign shows.

Operation = Callable[[Decimal, Decimal], Decimal]
DOWN = {digits: Context(digits, ROUND_FLOOR) for digits in DIGITS}
UP = {digits: Context(digits, ROUND_CEILING) for digits in DIGITS}


class Real:
    """A number as a formula, of one of these kinds:

    "rational", "cos", "sqrt"   a itself, cos(π·a) or √a, for a rational a (whole under a root)
    "+", "-", "*", "/"          that operation on the formulas a and b
    """

    __slots__ = ("N", "a", "b", "digits", "high", "kind", "low", "ratios")

    def __init__(self, kind: str, a: Any, b: Any = None) -> None:
        self.kind, self.a, self.b = kind, a, b
        # Every angle in the formula is a multiple of π/N.
        if b is not None:
            self.N: int = math.lcm(a.N, b.N)
        else:
            self.N = a.denominator if kind == "cos" else 1
        self.ratios: dict[int, tuple[Terms, Terms]] = {}
        self.digits = DIGITS[0]
        self.low, self.high = self.interval(self.digits)

    def __add__(self, other: Real) -> Real:
        return Real("+", self, other)

    def __sub__(self, other: Real) -> Real:
        return Real("-", self, other)

    def __neg__(self) -> Real:
        return Real("-", ZERO, self)

    def __mul__(self, other: Real) -> Real:
        return Real("*", self, other)

    def __truediv__(self, other: Real) -> Real:
        if other.sign() == 0:  # this also narrows the divisor's interval until 0 is outside it
            raise ZeroDivisionError
        return Real("/", self, other)

    def __lt__(self, other: Real) -> bool:
        if self.high < other.low:
            return True
        if self.low >= other.high or self is other:
            return False
        return (self - other).sign() < 0

    def __float__(self) -> float:
        value = self.value()
        return float(value) if value else 0.0  # and not -0.0

    def sign(self) -> int:
        return int(self.value().compare(0))

    def value(self) -> Decimal:
        """The number to 18 digits. So its sign is exact, and it is 0 only if the number is."""
        for digits in DIGITS:
            self.narrow(digits)
            if self.high - self.low <= abs(self.low).scaleb(-18):
                return self.low
            if self.low <= 0 <= self.high and is_zero(self.ratio(self.N)[0], self.N):
                self.low = self.high = Decimal(0)
                return self.low
        raise PastLimit(f"deciding a sign is past the limit of {DIGITS[-1]:,} digits")

    def narrow(self, digits: int) -> None:
        """Work the interval out with so many digits, unless that has been done."""
        if self.digits < digits:
            if self.b is not None:
                self.a.narrow(digits)
                self.b.narrow(digits)
            low, high = self.interval(digits)
            self.digits, self.low, self.high = digits, max(self.low, low), min(self.high, high)

    def interval(self, digits: int) -> tuple[Decimal, Decimal]:
        """Bounds from those of the operands. Every rounding is outwards."""
        a, b, down, up = self.a, self.b, DOWN[digits], UP[digits]
        match self.kind:
            case "*":
                return at_corners(a, b, down.multiply, up.multiply)
            case "+":
                return down.add(a.low, b.low), up.add(a.high, b.high)
            case "-":
                return down.subtract(a.low, b.high), up.subtract(a.high, b.low)
            case "/":
                return at_corners(a, b, down.divide, up.divide)
            case "rational":
                top, bottom = a.as_integer_ratio()
                return down.divide(top, bottom), up.divide(top, bottom)
            case "sqrt":
                one = 10**digits
                root = math.isqrt(a * one * one)
                return down.divide(root, one), up.divide(root + 1, one)
            case _:
                one = 10 ** (digits + 10)
                near = cosine(a, one)
                return down.divide(near - 10**10, one), up.divide(near + 10**10, one)

    def ratio(self, N: int) -> tuple[Terms, Terms]:
        """The number exactly, as a numerator and a denominator. N is a multiple of its own."""
        if self.kind == "rational":
            return {(0, 1): self.a.numerator}, {(0, 1): self.a.denominator}
        if self.kind == "sqrt":
            return {(0, self.a): 1}, ONE
        if self.kind == "cos":  # (ζ^e + ζ^−e) / 2
            e = self.a.numerator * N // self.N
            return sum_of_products(N, ({(e, 1): 1}, ONE), ({(-e, 1): 1}, ONE)), {(0, 1): 2}
        if N not in self.ratios:
            self.ratios[N] = combined(self.kind, self.a.ratio(N), self.b.ratio(N), N)
        return self.ratios[N]


def at_corners(a: Real, b: Real, down: Operation, up: Operation) -> tuple[Decimal, Decimal]:
    """A product or a quotient is least, and greatest, where each operand is at one of its ends."""
    low = min(down(a.low, b.low), down(a.low, b.high), down(a.high, b.low), down(a.high, b.high))
    high = max(up(a.low, b.low), up(a.low, b.high), up(a.high, b.low), up(a.high, b.high))
    return low, high


def rational(q: Fraction | int) -> Real:
    return Real("rational", q)


ZERO = rational(0)


def total(terms: list[Real]) -> Real:
    """Summed by halves, since a formula that nests deeply would exhaust the stack."""
    if len(terms) < 2:
        return terms[0] if terms else ZERO
    half = len(terms) // 2
    return total(terms[:half]) + total(terms[half:])


@lru_cache(4096)
def cosine(angle: Fraction, one: int) -> int:
    """one·cos(π·angle), to within 10¹⁰.

    The two series take under 10⁵ steps. Each drops less than 1, which grows less than 10⁴ times.
    """
    pi, term, k = 0, 2 * one, 0
    while term:  # π = 2·(1 + 1/3 + 1·2/(3·5) + …)
        pi += term
        k += 1
        term = term * k // (2 * k + 1)
    x = int(angle % 2 * pi)
    result, term, k = 0, one, 0
    while term:  # cos x = 1 − x²/2! + x⁴/4! − …
        result += term if k % 4 == 0 else -term
        k += 2
        term = term * x * x // (one * one * k * (k - 1))
    return result


# The test for zero. With ζ = exp(iπ/N), Terms {(e, d): c} stand for the sum of all c·ζ^e·√d.

Terms = dict[tuple[int, int], int]
ONE = {(0, 1): 1}


def combined(
    operation: str, first: tuple[Terms, Terms], second: tuple[Terms, Terms], N: int
) -> tuple[Terms, Terms]:
    """The rules for the fractions a/b and c/d."""
    (a, b), (c, d) = first, second
    if operation == "*":
        return sum_of_products(N, (a, c)), sum_of_products(N, (b, d))
    if operation == "/":
        return sum_of_products(N, (a, d)), sum_of_products(N, (b, c))
    if operation == "-":
        c = {key: -coefficient for key, coefficient in c.items()}
    if b == d:
        return sum_of_products(N, (a, ONE), (c, ONE)), b
    return sum_of_products(N, (a, d), (c, b)), sum_of_products(N, (b, d))


def sum_of_products(N: int, *pairs: tuple[Terms, Terms]) -> Terms:
    result: Terms = defaultdict(int)
    for left, right in pairs:
        if len(left) * len(right) > MOST_TERMS:
            raise PastLimit(f"deciding a tie is past the limit of {MOST_TERMS:,} terms")
        for ((e1, d1), c1), ((e2, d2), c2) in product(left.items(), right.items()):
            half_turns, e = divmod(e1 + e2, N)
            sign = -1 if half_turns % 2 else 1  # ζ^N = −1
            common = math.gcd(d1, d2)  # √d1·√d2 = common·√(d1·d2 / common²)
            result[e, d1 * d2 // common**2] += sign * c1 * c2 * common
    return {key: c for key, c in result.items() if c}


def is_zero(terms: Terms, N: int) -> bool:
    """Square roots are independent over the rationals, but for √d and √r where d·r is a square.

    A norm has cosines or square roots, never both, so no other relation can arise.
    """
    by_root: dict[int, dict[int, int]] = defaultdict(lambda: defaultdict(int))
    for (e, d), c in terms.items():
        r = next((r for r in by_root if math.isqrt(d * r) ** 2 == d * r), d)
        by_root[r][e] += c * math.isqrt(d * r)  # √d = √(d·r) / √r
    return all(cancels(powers, 2 * N) for powers in by_root.values())


def cancels(powers: dict[int, int], order: int) -> bool:
    """Whether the sum of c·ζ^e over {e: c} is zero, for a root of unity ζ of that order.

    Take a prime p of the order, and group the terms by e mod p. Each group is then a power of a
    root of unity, times a sum of the same kind whose order is p times smaller.
    """
    powers = {e: c for e, c in powers.items() if c}
    p = next((p for p in range(2, len(powers) + 1) if order % p == 0), None)
    if p is None:
        # Terms can cancel only if they are at least as many as some prime of the order.
        return not powers
    rest = order // p
    groups: list[dict[int, int]] = [{} for _ in range(p)]
    if rest % p == 0:
        # 1, ζ, …, ζ^(p−1) are independent over the smaller field, so each sum must be zero.
        for e, c in powers.items():
            groups[e % p][e // p] = c
        return all(cancels(group, rest) for group in groups)
    # ζ = ω·η, of the orders p and rest. The powers of ω have just one relation over the field of η,
    # 1 + ω + … + ω^(p−1) = 0, so the sums must all be equal.
    for e, c in powers.items():
        groups[e % p][e % rest] = c
    shortest = min(groups, key=len)
    return all(
        cancels({e: group.get(e, 0) - shortest.get(e, 0) for e in group | shortest}, rest)
        for group in groups
    )


# 5. The file
#
# A shape says what JSON may stand in a place. A tuple gives alternatives, and a list of one shape
# has any length.

XY = [float, float]
SLOPES = [{"k": int, "slope": float}]
NORM = (
    {"angles": [str], "costs": [str]},
    {"directions": [[str, str]], "costs": [str]},
    {"ball": [[str, str]]},
)
POINTS = {"x": [str], "y": [str], "weights": [str], "labels": ([str], None), "left_out": [int]}
PROBLEM = ({"name": str, "orientations": [str], **POINTS}, {"name": str, "norm": NORM, **POINTS})
HEADER = {"event": "problem_stated", "seq": int, "format": int, "start": int, "problem": PROBLEM}
STEP = {"seq": int, "r": int}
EVENT = (
    HEADER,
    {**HEADER, "method": tuple(METHODS)},
    {"event": "point_reached", **STEP, "s": [float], "x": XY, "F": float, "winners": [int]},
    {"event": "direction_chosen", **STEP, "slopes": SLOPES, "u": float, "k": int},
    {
        "event": "candidates_computed",
        **STEP,
        "candidates": [{"j": int, "sign": int, "rank": int, "z": XY, "distance": float}],
    },
    {
        "event": "optimum_found",
        **STEP,
        "slopes": SLOPES,
        "u": (float, None),
        "kind": ("point", "segment", "region"),
        "vertices": [{"s": [float], "x": XY}],
        "value": float,
    },
)
NEWEST_FORMAT = 3


def fits(value: Any, shape: Any) -> bool:
    if shape is float:  # NaN and the infinities fail the comparison
        return type(value) in (int, float) and abs(value) <= sys.float_info.max
    if shape is int:  # some programs write 7 as 7.0
        return type(value) is int or (type(value) is float and value % 1 == 0 and abs(value) < 1e18)
    if shape is str:
        return isinstance(value, str)
    if isinstance(shape, tuple):
        return any(fits(value, choice) for choice in shape)
    if isinstance(shape, dict) and isinstance(value, dict):
        return value.keys() == shape.keys() and all(fits(value[key], shape[key]) for key in shape)
    if isinstance(shape, list) and isinstance(value, list):
        shapes = shape * len(value) if len(shape) == 1 else shape
        return len(value) == len(shapes) and all(map(fits, value, shapes))
    return bool(value == shape)


def stated_problem(header: Event) -> tuple[Norm, list[Demand]]:
    """Format 1 has plain angles, format 2 any norm, and format 3 a method as well."""
    version, problem = header["format"], header["problem"]
    require(("norm" in problem) == (version in (2, 3)), "shape", "norm goes with formats 2 and 3")
    require(("method" in header) == (version == 3), "shape", "method goes with format 3")
    require(version in (1, 2, 3), "order", "the format should be 1, 2 or 3")
    norm, n = stated_norm(norm_of(problem)), len(problem["x"])
    if n * norm.m > MOST_LINES:
        raise PastLimit(f"n*m is past the limit of {MOST_LINES:,} lines")
    x, y, w = ([number(text) for text in problem[key]] for key in ("x", "y", "weights"))
    labels_fit = problem["labels"] is None or len(problem["labels"]) == n
    if not (0 < n == len(y) == len(w) and labels_fit and min(w) > 0):
        raise Refusal("each demand point needs an x, a y, a positive weight and any label")
    # Points of weight 0 are left out of the lists, but the others keep their numbers.
    left_out = problem["left_out"]
    numbers = sorted(set(range(1, n + len(left_out) + 1)) - set(left_out))
    if len(numbers) != n or left_out != sorted(left_out):
        raise Refusal("left_out must list numbers of points, in ascending order")
    return norm, list(map(Demand, x, y, w, numbers))


def norm_of(problem: dict[str, Any]) -> Any:
    if "norm" in problem:
        return problem["norm"]
    return {"angles": problem["orientations"], "costs": ["1"] * len(problem["orientations"])}


def stated_norm(norm: dict[str, Any]) -> Norm:
    """The ball's vertices as they are given, or each orientation's unit vector over its cost."""
    m = len(norm.get("angles") or norm.get("directions") or norm.get("ball") or [])
    if not 2 <= m <= MOST_ORIENTATIONS:
        raise Refusal(f"there must be 2 to {MOST_ORIENTATIONS} orientations")
    if "ball" in norm:
        return Norm([(rational(x), rational(y)) for x, y in map(upward_pair, norm["ball"])])
    if "angles" in norm:
        units = [at_angle(number(angle)) for angle in norm["angles"]]
    else:
        units = [in_direction(*upward_pair(pair)) for pair in norm["directions"]]
    costs = [number(cost) for cost in norm["costs"]]
    if len(costs) != m or min(costs) <= 0:
        raise Refusal("each orientation needs a positive cost")
    vertices = []
    for (x, y), cost in zip(units, costs, strict=True):
        vertices.append((x, y) if cost == 1 else (x / rational(cost), y / rational(cost)))
    return Norm(vertices)


def at_angle(angle: Fraction) -> Vector:
    """The angle is given as a multiple of π."""
    if not 0 <= angle < 1:
        raise Refusal("the orientations must be in [0, pi)")
    return Real("cos", angle), Real("cos", angle - Fraction(1, 2))


def in_direction(x: Fraction, y: Fraction) -> Vector:
    if x.denominator != 1 or y.denominator != 1 or math.gcd(int(x), int(y)) != 1:
        raise Refusal("a direction must be two whole numbers with no common factor")
    length = Real("sqrt", int(x * x + y * y))
    return rational(x) / length, rational(y) / length


def upward_pair(pair: list[str]) -> tuple[Fraction, Fraction]:
    x, y = number(pair[0]), number(pair[1])
    if y < 0 or (y == 0 and x <= 0):
        raise Refusal("each vector must have an angle in [0, pi)")
    return x, y


def number(text: str) -> Fraction:
    """A decimal, or p/q."""
    form = r"[+-]?(\d+/0*[1-9]\d*|(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,3})?)"
    if len(text) <= 400 and re.fullmatch(form, text.strip(), re.ASCII):
        q = Fraction(text)
        if abs(q) < LARGEST and q.denominator <= LARGEST:
            return q
    raise Refusal(f"{text[:40]!a} is not a number within the limits")


def text_of(data: bytes) -> str:
    """A gzipped file may have several members, and be cut off."""
    if data.startswith(b"\x1f\x8b") and len(data) <= MOST_BYTES:
        packed, data = data, b""
        while packed and len(data) <= MOST_BYTES:
            member = zlib.decompressobj(wbits=31)
            try:
                data += member.decompress(packed, MOST_BYTES + 1)
            except zlib.error as error:
                raise Refusal(f"the gzipped data is damaged ({error})") from None
            packed = member.unused_data
    if len(data) > MOST_BYTES:
        raise PastLimit(f"the log is past the limit of {MOST_BYTES:,} bytes")
    return data.decode(json.detect_encoding(data), "replace")


def json_object(pairs: list[tuple[str, Any]]) -> object:
    """A repeated key could be read in two ways, so such an object is made to fit no shape."""
    fields = dict(pairs)
    return fields if len(fields) == len(pairs) else {}


class Log:
    """Hands out the events in their order. `line` is the number of the line being judged."""

    def __init__(self, progress: Callable[[int, int], None] | None) -> None:
        self.progress = progress
        self.events: list[tuple[int, Any]] = []  # each with its line
        self.torn_line = 0  # a last line that breaks off
        self.line = 0
        self.taken = 0

    def read(self, data: bytes) -> None:
        # Other programs' words for what is no number become Python's, which then fits no shape.
        text = re.sub(r"(?i)(?<=[:,[ ])[+-]?(nan|infinity|inf)", "NaN", text_of(data))
        lines = re.split("\r\n|\r|\n", text)
        decoder = json.JSONDecoder(object_pairs_hook=json_object)
        for at, line in enumerate(lines, 1):
            self.line = at
            if not line.strip() or line == "\x1a":  # DOS ends a file with Ctrl-Z
                continue
            try:
                self.events.append((at, decoder.decode(line)))
            except (ValueError, RecursionError):
                begins_like_a_log = bool(self.events) or '{"seq":'.startswith(line[:7])
                if at < len(lines) or not begins_like_a_log:
                    raise Refusal("this is not a line of JSON") from None
                self.torn_line = at
        self.refuse_other_files()

    def refuse_other_files(self) -> None:
        """A file of another kind is not a wrong log."""
        self.line, first = self.events[0] if self.events else (0, {})
        empty = not self.events and not self.torn_line
        opening = [event for _, event in self.events[:100]]
        no_events = len(opening) == 100 and not any(fits(event, EVENT) for event in opening)
        if empty or no_events or not isinstance(first, dict):
            raise Refusal("this is not a log, which has one event a line")
        if type(first.get("format")) is int and first["format"] > NEWEST_FORMAT:
            raise Refusal("the log's format is newer than this checker")

    def take(self, *due: str) -> Any:
        """The next event, which must have one of these names."""
        if self.taken == len(self.events):
            self.line = self.torn_line or self.line + 1
            raise Fault("finished", "the log breaks off")
        if self.progress:
            self.progress(self.taken, len(self.events))
        self.line, event = self.events[self.taken]
        require(fits(event, EVENT), "shape", "this is no event with just the right fields")
        require(event["event"] in due, "order", f"{' or '.join(due) or 'the end'} is due here")
        same("order", "seq", event["seq"], self.taken)
        if self.taken > 0:  # after the header, each iteration but the last has three events
            same("order", "r", event["r"], (self.taken - 1) // 3)
        self.taken += 1
        return event

    def take_end(self) -> None:
        if self.taken < len(self.events) or self.torn_line:
            self.take()  # no event is due, so whatever follows is a fault


# 6. The command

USAGE = """usage: python3 -I -S check.py LOG [LOG ...]

Checks logs of the Iterative Algorithm. A log may be gzipped, and - is standard input. The status is
0 if every log holds, 1 if one breaks a rule, and 2 if one is unreadable or past a limit."""


class Verdict(NamedTuple):
    """`rule` is the broken rule if the status is 1, and "limit" for a refusal at a limit."""

    status: int
    line: int
    rule: str
    reason: str

    def __str__(self) -> str:
        word = {0: "verified", 1: f"REJECTED [{self.rule}]", 2: "REFUSED"}[self.status]
        return f"{word} line {self.line}: {self.reason}" if self.line else f"{word}: {self.reason}"


def check(data: bytes, progress: Callable[[int, int], None] | None = None) -> Verdict:
    """`progress` is told how many events have been judged, and how many there are."""
    log = Log(progress)
    try:
        log.read(data)
        return Verdict(0, 0, "", follow(log))
    except Fault as fault:
        return Verdict(1, log.line, fault.rule, str(fault))
    except PastLimit as limit:
        return Verdict(2, log.line, "limit", str(limit))
    except Refusal as refusal:
        return Verdict(2, log.line, "", str(refusal))


class ProgressLine:
    """One line on standard error that is written over, and only if that is a terminal."""

    def __init__(self, path: str) -> None:
        self.name = printable(path)[-40:]  # a line that wraps could not be written over
        self.on_terminal = sys.stderr is not None and sys.stderr.isatty()
        self.width = 0
        self.shown_at = -math.inf

    def show(self, done: int, events: int) -> None:
        if self.on_terminal and time.monotonic() - self.shown_at > 0.2:
            self.write(f"{self.name}: {done:,} of {events:,} events checked")
            self.shown_at = time.monotonic()

    def write(self, text: str) -> None:
        if text or self.width:
            print(f"\r{text:{self.width}}\r", end="", file=sys.stderr, flush=True)
            self.width = len(text)


def printable(text: str) -> str:
    """A file's name or a log's text must not steer the terminal, nor fail to be encoded."""
    return re.sub(r"[^ -~]", lambda match: ascii(match[0])[1:-1], text)


def check_file(path: str) -> Verdict:
    progress = ProgressLine(path)
    try:
        with open(0 if path == "-" else path, "rb", closefd=path != "-") as file:
            return check(file.read(MOST_BYTES + 1), progress.show)
    except OSError as error:
        return Verdict(2, 0, "", f"cannot read it: {error.strerror}")
    except MemoryError:
        return Verdict(2, 0, "limit", "there is not enough memory")
    finally:
        progress.write("")


def main(paths: list[str]) -> int:
    if not paths or "-h" in paths or "--help" in paths:
        print(USAGE)
        return 2  # 0 always means that a log was verified
    status = 0
    for path in paths:
        verdict = check_file(path)
        print(printable(f"{path}: {verdict}" if len(paths) > 1 else str(verdict)), flush=True)
        status = max(status, verdict.status)
    return status


if __name__ == "__main__":
    for name in ("SIGINT", "SIGPIPE"):  # Ctrl-C, or a closed pipe, ends it with no traceback
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), signal.SIG_DFL)
    sys.exit(main(sys.argv[1:]))
