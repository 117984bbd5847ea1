"""Orientations as integer vectors, whose sines and cosines are made of square roots."""

import math
from fractions import Fraction
from functools import cached_property

import attrs
from flint import fmpq

from aloc_trace.exact.surds import SquareRoots
from aloc_trace.exact.trig import Real, Trig
from aloc_trace.model.headings import Headings, Step, Vector
from aloc_trace.model.rationals import rational_text


@attrs.frozen
class Vectors(Headings):
    """Integer vectors, each the least along its orientation."""

    vectors: tuple[Step, ...]

    @cached_property
    def _ring(self) -> tuple[Step, ...]:
        """Along a_1, …, a_2m and a_2m+1 = a_1."""
        return (*self.vectors, *((-p, -q) for p, q in self.vectors), self.vectors[0])

    @cached_property
    def _squares(self) -> tuple[int, ...]:
        return tuple(p * p + q * q for p, q in self._ring)

    def _cross(self, j: int, k: int) -> int:
        (p, q), (u, v) = self._ring[j], self._ring[k]
        return p * v - q * u

    def _dot(self, j: int, k: int) -> int:
        (p, q), (u, v) = self._ring[j], self._ring[k]
        return p * u + q * v

    def _lengths(self, trig: Trig, j: int, k: int) -> Real:
        return trig.root(self._squares[j]) * trig.root(self._squares[k])

    @cached_property
    def field(self) -> SquareRoots:
        return SquareRoots(frozenset(self._squares))

    @property
    def steps(self) -> tuple[Step, ...]:
        return self.vectors

    @property
    def texts(self) -> tuple[str, ...]:
        return tuple(map(str, self.vectors))

    @cached_property
    def radians(self) -> tuple[float, ...]:
        first = [math.atan2(q, p) for p, q in self.vectors]
        return (*first, *(angle + math.pi for angle in first))

    @cached_property
    def gaps(self) -> tuple[float, ...]:
        cones = range(len(self.vectors))
        return tuple(math.atan2(self._cross(c, c + 1), self._dot(c, c + 1)) for c in cones)

    @property
    def acute(self) -> int:
        return sum(p > 0 for p, _ in self.vectors)

    @property
    def magnification(self) -> int:
        return max(self._squares)

    def unit(self, trig: Trig, k: int) -> tuple[Real, Real]:
        (p, q), shrink = self._ring[k], trig.root(self._squares[k]) / self._squares[k]
        return shrink * p, shrink * q

    def sine(self, trig: Trig, j: int, k: int) -> Real:
        squares = self._squares[j] * self._squares[k]
        return self._lengths(trig, j, k) * fmpq(self._cross(j, k), squares)

    def cosecant(self, trig: Trig, j: int, k: int) -> Real:
        return self._lengths(trig, j, k) / self._cross(j, k)

    def half_tangent(self, trig: Trig, c: int) -> Real:
        return (self._lengths(trig, c, c + 1) - self._dot(c, c + 1)) / self._cross(c, c + 1)

    def bisector(self, trig: Trig, c: int) -> tuple[Real, Real]:
        (x, y), tangent = self.unit(trig, c), self.half_tangent(trig, c)
        return x - y * tangent, y + x * tangent


def step_along(vector: Vector) -> Step:
    """The least integer vector with the orientation of `vector`, at an angle in [0, π)."""
    x, y = vector
    p, q = x.numerator * y.denominator, y.numerator * x.denominator
    common = math.gcd(p, q) if (q, p) > (0, 0) else -math.gcd(p, q)
    return p // common, q // common


def by_angle(step: Step) -> tuple[bool, Fraction]:
    """A key that sorts steps: past the angle 0, the cotangent falls."""
    p, q = step
    return (True, Fraction(-p, q)) if q else (False, Fraction(0))


def vector_text(vector: Vector) -> str:
    return f"({rational_text(vector[0])}, {rational_text(vector[1])})"
