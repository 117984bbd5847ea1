"""The orientations α_1 < … < α_m in [0, π), as an interface and as multiples of π.

Only its two implementations, `Angles` and `Vectors`, know which kind of number a norm leads to.
Indices count from 0, and a_k for k from m on is the opposite of a_k−m.
"""

import math
from abc import ABC, abstractmethod
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import attrs

from aloc_trace.exact.symbolic import RootsOfUnity
from aloc_trace.exact.trig import Field, Real, Trig
from aloc_trace.model.angles import pi_text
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
