"""The A-distance of section 2, its circles and its shortest routes."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import partial

from aloc_trace.errors import InputError, quoted
from aloc_trace.exact.signs import decimal, sign
from aloc_trace.exact.trig import Expression, Real, Trig
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.problem import Point
from aloc_trace.model.rationals import pair, rational


def cross(trig: Trig, ticks: int, x: Real, y: Real) -> Real:
    """a × (x, y) for the unit vector a at the angle `ticks`: positive on the left of a."""
    return trig.cos(ticks) * y - trig.sin(ticks) * x


def gradient(trig: Trig, first: int, second: int) -> tuple[Real, Real]:
    """The vector g with d_A(y + v, y) = ⟨g, v⟩ for v between two neighbouring directions.

    This is (2.1) of Lemma 1, with the factor 2·sin(δ/2) cancelled, δ being the cone's angle.
    """
    middle, stretch = (first + second) // 2, trig.sec((second - first) // 2)
    return trig.cos(middle) * stretch, trig.sin(middle) * stretch


def _point(point: Iterable[object]) -> tuple[Fraction, Fraction]:
    x, y = pair(point)
    return rational(x), rational(y)


def _cone(allowed: OrientationSet, x: int, y: int) -> tuple[int, int, bool]:
    """The directions on either side of (x, y), and whether it lies along the first."""
    ticks = allowed.ticks
    sides = [sign(allowed.half_turn, partial(cross, ticks=a, x=x, y=y)) for a in ticks]
    k = next((k for k in range(2 * allowed.m) if sides[k] >= 0 > sides[k + 1]), 0)
    return ticks[k], ticks[k + 1], sides[k] == 0


def _in_integers(*numbers: Fraction) -> list[int]:
    """The common denominator, then each numerator."""
    scale = math.lcm(*(number.denominator for number in numbers))
    return [scale, *(int(number * scale) for number in numbers)]


def a_distance(
    a: Iterable[object], b: Iterable[object], *, orientations: Orientations = DEFAULT
) -> float:
    """d_A(a, b), the length of a shortest route along the orientations (Definition 1).

    >>> a_distance((0, 0), (3, 4), orientations="rectilinear")
    7.0
    """
    allowed = OrientationSet.parse(orientations)
    scale, ax, ay, bx, by = _in_integers(*_point(a), *_point(b))
    first, second, _ = _cone(allowed, bx - ax, by - ay)

    def length(trig: Trig) -> Real:
        gx, gy = gradient(trig, first, second)
        return (gx * (bx - ax) + gy * (by - ay)) / scale

    return decimal(allowed.half_turn, length)


def a_route(
    a: Iterable[object], b: Iterable[object], *, orientations: Orientations = DEFAULT
) -> tuple[Point, ...]:
    """A shortest route from `a` to `b`: the two ends, and one bend if it needs one (Theorem 1).

    >>> a_route((0, 0), (5, 2))
    ((0.0, 0.0), (3.0, 0.0), (5.0, 2.0))
    """
    allowed = OrientationSet.parse(orientations)
    scale, ax, ay, bx, by = _in_integers(*_point(a), *_point(b))
    first, second, straight = _cone(allowed, bx - ax, by - ay)
    start, end = (ax / scale, ay / scale), (bx / scale, by / scale)
    if straight:
        return start, end

    def leg(trig: Trig) -> Real:
        return cross(trig, second, bx - ax, by - ay) * trig.csc(first - second)

    return start, _along(allowed, (ax, ay), first, leg, scale), end


def a_circle(
    centre: Iterable[object], radius: object, *, orientations: Orientations = DEFAULT
) -> tuple[Point, ...]:
    """The 2m vertices, counter-clockwise, of the A-circle (Definition 2).

    >>> a_circle((0, 0), 2, orientations="rectilinear")
    ((2.0, 0.0), (0.0, 2.0), (-2.0, 0.0), (0.0, -2.0))
    """
    allowed = OrientationSet.parse(orientations)
    scale, x, y, length = _in_integers(*_point(centre), rational(radius))
    if length <= 0:
        raise InputError(f"the radius must be positive, not {quoted(radius)}")
    return tuple(_along(allowed, (x, y), a, lambda _: length, scale) for a in allowed.ticks[:-1])


def _along(
    allowed: OrientationSet, base: tuple[int, int], ticks: int, length: Expression, scale: int
) -> Point:
    return (
        decimal(allowed.half_turn, lambda t: (t.cos(ticks) * length(t) + base[0]) / scale),
        decimal(allowed.half_turn, lambda t: (t.sin(ticks) * length(t) + base[1]) / scale),
    )
