"""The set A of orientations along which travel is allowed."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import TypeAlias

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.model.angles import NAMED, pi_text, read_angles, too_many
from aloc_trace.model.rationals import rational_text

DEFAULT = "octilinear"


def _normalised(angles: Iterable[Fraction]) -> tuple[Fraction, ...]:
    distinct = tuple(sorted({Fraction(angle) % 1 for angle in angles}))
    if len(distinct) < 2:
        raise InputError(
            f"at least two distinct orientations are needed, but there are {len(distinct)} "
            "(angles 180° apart are one orientation)"
        )
    if len(distinct) > limits.ORIENTATIONS:
        raise too_many(len(distinct))
    if math.lcm(*(angle.denominator for angle in distinct)) > limits.ANGLE_DENOMINATOR:
        raise InputError(
            "the orientations' common denominator, as multiples of π, is past the limit of "
            f"{limits.ANGLE_DENOMINATOR:.0e}; give the angles with fewer digits"
        )
    return distinct


@attrs.frozen(cache_hash=True)
class OrientationSet:
    """The orientations α_1 < … < α_m in [0, π); `angles` holds α_j / π.

    >>> str(OrientationSet.parse("90, 0, 208.9°"))
    '0°, 28.9°, 90°'
    """

    angles: tuple[Fraction, ...] = attrs.field(converter=_normalised)

    @classmethod
    def parse(cls, spec: "Orientations") -> "OrientationSet":
        """Read a SET such as `hexagonal` or `0,pi/7,45`, or a list of angles."""
        return spec if isinstance(spec, OrientationSet) else cls(read_angles(spec))

    @property
    def m(self) -> int:
        return len(self.angles)

    @cached_property
    def half_turn(self) -> int:
        """Ticks in π. Every angle, half of any sum of two, and 15° are whole numbers of ticks."""
        return 2 * math.lcm(12, *(angle.denominator for angle in self.angles))

    @cached_property
    def ticks(self) -> tuple[int, ...]:
        """α_1, …, α_2m and α_2m+1 = α_1 + 2π, in ticks."""
        first = [int(angle * self.half_turn) for angle in self.angles]
        return (*first, *(a + self.half_turn for a in first), first[0] + 2 * self.half_turn)

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """Each angle in degrees where that is a finite decimal, otherwise as a multiple of π."""
        degrees = [rational_text(angle * 180) for angle in self.angles]
        return tuple(
            pi_text(angle) if "/" in text else text + "°"
            for angle, text in zip(self.angles, degrees, strict=True)
        )

    @property
    def narrowest_gap(self) -> float:
        """The least angle between two orientations, in radians."""
        return math.pi * min(b - a for a, b in pairwise(self.ticks)) / self.half_turn

    def __str__(self) -> str:
        if all(angle == Fraction(j, self.m) for j, angle in enumerate(self.angles)):
            return {m: name for name, m in NAMED.items()}.get(self.m, f"uniform:{self.m}")
        return ", ".join(self.texts)


Orientations: TypeAlias = OrientationSet | str | Iterable[object]
