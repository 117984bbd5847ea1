"""The A-distance of section 2, or any block norm, with its circles and its shortest routes."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

from aloc_trace.errors import InputError, quoted
from aloc_trace.exact.formulas import Expression, Real, Trig
from aloc_trace.exact.signs import decimal, sign
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import Point
from aloc_trace.model.rationals import pair, rational


def _point(point: Iterable[object]) -> tuple[Fraction, Fraction]:
    x, y = pair(point)
    return rational(x), rational(y)


def _cone(allowed: OrientationSet, x: int, y: int) -> tuple[int, bool]:
    """The c with (x, y) between a_c and a_c+1, and whether it lies along a_c."""
    sides = [sign(allowed.field, partial(allowed.cross, k=k, x=x, y=y)) for k in range(allowed.m)]
    sides = [*sides, *(-side for side in sides), sides[0]]  # for a_1 to a_2m, and a_1 again
    cone = next((c for c in range(2 * allowed.m) if sides[c] >= 0 > sides[c + 1]), 0)
    return cone, sides[cone] == 0


def _in_integers(*numbers: Fraction) -> list[int]:
    """The common denominator, then each numerator."""
    scale = math.lcm(*(number.denominator for number in numbers))
    return [scale, *(int(number * scale) for number in numbers)]


def a_distance(
    a: Iterable[object],
    b: Iterable[object],
    *,
    orientations: Orientations = DEFAULT,
    costs: Costs = None,
) -> float:
    """d_A(a, b), the least cost of a route along the orientations (Definition 1).

    >>> a_distance((0, 0), (3, 4), orientations="rectilinear")
    7.0
    """
    allowed = OrientationSet.parse(orientations, costs)
    scale, ax, ay, bx, by = _in_integers(*_point(a), *_point(b))
    cone, _ = _cone(allowed, bx - ax, by - ay)

    def length(trig: Trig) -> Real:
        gx, gy = allowed.gradient(trig, cone)
        return (gx * (bx - ax) + gy * (by - ay)) / scale

    return decimal(allowed.field, length)


def a_route(
    a: Iterable[object],
    b: Iterable[object],
    *,
    orientations: Orientations = DEFAULT,
    costs: Costs = None,
) -> tuple[Point, ...]:
    """A shortest route from `a` to `b`: the two ends, and one bend if it needs one (Theorem 1).

    >>> a_route((0, 0), (5, 2))
    ((0.0, 0.0), (3.0, 0.0), (5.0, 2.0))
    """
    allowed = OrientationSet.parse(orientations, costs)
    scale, ax, ay, bx, by = _in_integers(*_point(a), *_point(b))
    cone, straight = _cone(allowed, bx - ax, by - ay)
    start, end = (ax / scale, ay / scale), (bx / scale, by / scale)
    if straight:
        return start, end

    def leg(trig: Trig) -> Real:
        return allowed.travel(trig, cone, cone + 1, bx - ax, by - ay)

    return start, _along(allowed, (ax, ay), cone, leg, scale), end


def a_circle(
    centre: Iterable[object],
    radius: object,
    *,
    orientations: Orientations = DEFAULT,
    costs: Costs = None,
) -> tuple[Point, ...]:
    """The 2m vertices, counter-clockwise, of the A-circle (Definition 2) or the ball.

    >>> a_circle((0, 0), 2, orientations="rectilinear")
    ((2.0, 0.0), (0.0, 2.0), (-2.0, 0.0), (0.0, -2.0))
    """
    allowed = OrientationSet.parse(orientations, costs)
    scale, x, y, length = _in_integers(*_point(centre), rational(radius))
    if length <= 0:
        raise InputError(f"the radius must be positive, not {quoted(radius)}")

    def spoke(k: int, trig: Trig) -> Real:
        return allowed.per_cost(trig, k) * length

    return tuple(_along(allowed, (x, y), k, partial(spoke, k), scale) for k in range(2 * allowed.m))


def _along(
    allowed: OrientationSet, base: tuple[int, int], k: int, length: Expression, scale: int
) -> Point:
    """(`base` + `length`·a_k) / `scale`."""

    def coordinate(axis: int, trig: Trig) -> Real:
        return (allowed.unit(trig, k)[axis] * length(trig) + base[axis]) / scale

    x, y = (decimal(allowed.field, partial(coordinate, axis)) for axis in (0, 1))
    return x, y
