"""The orientations α_1 < … < α_m in [0, π): as rational multiples of π, or as integer vectors.

Only `Angles` and `Vectors` know which kind of number a norm leads to, cosines or square roots.
Indices count from 0, and a_k for k from m on is the opposite of a_k−m.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import attrs
from flint import fmpq

from aloc_trace.exact.cyclotomic import RootsOfUnity
from aloc_trace.exact.formulas import Field, Real, Trig
from aloc_trace.exact.surds import SquareRoots
from aloc_trace.model.rationals import rational_text

Vector: TypeAlias = tuple[Fraction, Fraction]
Step: TypeAlias = tuple[int, int]

# By Niven's theorem no other rational multiple of π has a rational tangent.
STEP_AT = {
    Fraction(0): (1, 0),
    Fraction(1, 4): (1, 1),
    Fraction(1, 2): (0, 1),
    Fraction(3, 4): (-1, 1),
}
ANGLE_OF = {step: angle for angle, step in STEP_AT.items()}


class Headings(ABC):
    @property
    @abstractmethod
    def field(self) -> Field: ...

    @property
    @abstractmethod
    def steps(self) -> tuple[Step | None, ...]:
        """The least integer vector along each orientation, where there is one."""

    @property
    @abstractmethod
    def texts(self) -> tuple[str, ...]: ...

    @property
    @abstractmethod
    def radians(self) -> tuple[float, ...]:
        """α_1, …, α_2m, for drawing."""

    @property
    @abstractmethod
    def gaps(self) -> tuple[float, ...]:
        """δ_j = α_j+1 − α_j in radians, each good to its last digits."""

    @property
    @abstractmethod
    def acute(self) -> int:
        """How many orientations are below π/2."""

    @property
    @abstractmethod
    def magnification(self) -> int:
        """A bound on 1 / sin δ_j, by which nearly parallel lines magnify an error."""

    @abstractmethod
    def unit(self, trig: Trig, k: int) -> tuple[Real, Real]:
        """a_k."""

    @abstractmethod
    def sine(self, trig: Trig, j: int, k: int) -> Real:
        """a_j × a_k."""

    @abstractmethod
    def cosecant(self, trig: Trig, j: int, k: int) -> Real:
        """1 / (a_j × a_k)."""

    @abstractmethod
    def half_tangent(self, trig: Trig, c: int) -> Real:
        """tan(δ_c / 2)."""

    @abstractmethod
    def bisector(self, trig: Trig, c: int) -> tuple[Real, Real]:
        """The vector g with ⟨g, a_c⟩ = ⟨g, a_c+1⟩ = 1, which is (2.1) of Lemma 1."""


@attrs.frozen
class Angles(Headings):
    """Rational multiples of π, as in format 1."""

    angles: tuple[Fraction, ...]

    @cached_property
    def field(self) -> RootsOfUnity:
        # Every angle, half of any sum of two, and 15° are whole numbers of ticks.
        return RootsOfUnity(2 * math.lcm(12, *(angle.denominator for angle in self.angles)))

    @cached_property
    def ticks(self) -> tuple[int, ...]:
        """α_1, …, α_2m and α_2m+1 = α_1 + 2π, in ticks."""
        half_turn = self.field.half_turn
        first = [angle.numerator * (half_turn // angle.denominator) for angle in self.angles]
        return (*first, *(a + half_turn for a in first), first[0] + 2 * half_turn)

    @cached_property
    def steps(self) -> tuple[Step | None, ...]:
        return tuple(STEP_AT.get(angle) for angle in self.angles)

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """Each angle in degrees where that is a finite decimal, otherwise as a multiple of π."""
        degrees = [rational_text(angle * 180) for angle in self.angles]
        return tuple(
            pi_text(angle) if "/" in text else text + "°"
            for angle, text in zip(self.angles, degrees, strict=True)
        )

    @cached_property
    def radians(self) -> tuple[float, ...]:
        return tuple(math.pi * a / self.field.half_turn for a in self.ticks[:-1])

    @cached_property
    def gaps(self) -> tuple[float, ...]:
        ticks = self.ticks[: len(self.angles) + 1]
        return tuple(math.pi * (b - a) / self.field.half_turn for a, b in pairwise(ticks))

    @property
    def acute(self) -> int:
        return sum(2 * a < self.field.half_turn for a in self.ticks)

    @property
    def magnification(self) -> int:
        return self.field.half_turn

    def unit(self, trig: Trig, k: int) -> tuple[Real, Real]:
        return trig.cos(self.ticks[k]), trig.sin(self.ticks[k])

    def sine(self, trig: Trig, j: int, k: int) -> Real:
        return trig.sin(self.ticks[k] - self.ticks[j])

    def cosecant(self, trig: Trig, j: int, k: int) -> Real:
        return trig.csc(self.ticks[k] - self.ticks[j])

    def half_tangent(self, trig: Trig, c: int) -> Real:
        half = (self.ticks[c + 1] - self.ticks[c]) // 2
        return trig.sin(half) * trig.sec(half)

    def bisector(self, trig: Trig, c: int) -> tuple[Real, Real]:
        first, second = self.ticks[c : c + 2]
        middle, stretch = (first + second) // 2, trig.sec((second - first) // 2)
        return trig.cos(middle) * stretch, trig.sin(middle) * stretch


def pi_text(angle: Fraction) -> str:
    """A multiple of π as `read_angles` reads it back."""
    if not angle:
        return "0"
    top = {1: "", -1: "-"}.get(angle.numerator, str(angle.numerator))
    return f"{top}pi" + (f"/{angle.denominator}" if angle.denominator > 1 else "")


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
