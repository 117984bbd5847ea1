"""The norm: one record for the paper's A-distance and for every other block norm.

Travel along a_k costs κ_k for each unit of length, so the unit ball has the vertices
v_k = a_k / κ_k. The A-distance has κ_k = 1. The solver, the verifier and the figures ask this
record for their constants, and never which kind of number those are. Indices count from 0.
"""

import math
from fractions import Fraction
from functools import cached_property, partial
from typing import NamedTuple

import attrs
from flint import fmpq

from aloc_trace.exact.formulas import Expression, Field, Real, Trig
from aloc_trace.exact.signs import sign
from aloc_trace.model.headings import Angles, Headings, Step


@attrs.frozen
class Cost:
    """κ = `factor`·√`radicand`. Only a ball given by its vertices needs the root."""

    factor: Fraction
    radicand: int = 1

    def exactly(self, trig: Trig) -> Real:
        factor = fmpq(self.factor.numerator, self.factor.denominator)
        return factor if self.radicand == 1 else trig.root(self.radicand) * factor

    @cached_property
    def inverse(self) -> "Cost":
        return Cost(1 / (self.factor * self.radicand), self.radicand)

    def __float__(self) -> float:
        return float(self.factor) * math.sqrt(self.radicand)


UNIT_COST = Cost(Fraction(1))


@attrs.frozen(cache_hash=True)
class Norm:
    headings: Headings
    kappas: tuple[Cost, ...]

    @property
    def m(self) -> int:
        return len(self.kappas)

    @property
    def field(self) -> Field:
        return self.headings.field

    @property
    def steps(self) -> tuple[Step | None, ...]:
        """The least integer vector along each orientation, where there is one."""
        return self.headings.steps

    @property
    def radians(self) -> tuple[float, ...]:
        """α_1, …, α_2m, for drawing."""
        return self.headings.radians

    @property
    def narrowest_gap(self) -> float:
        """The least angle between two orientations, in radians."""
        return min(self.headings.gaps)

    @cached_property
    def is_a_distance(self) -> bool:
        """Whether every cost is 1, so that the norm is the paper's."""
        return all(kappa == UNIT_COST for kappa in self.kappas)

    @property
    def is_plain(self) -> bool:
        """Whether it is an A-distance along rational multiples of π, as format 1 can state."""
        return self.is_a_distance and isinstance(self.headings, Angles)

    @cached_property
    def flips(self) -> tuple[int, ...]:
        """b_ij is a_j × y_i over cos α_j, or else x: it grows with a_j × y_i only below π/2."""
        acute = self.headings.acute
        return (1,) * acute + (-1,) * (self.m - acute)

    @cached_property
    def spare_bits(self) -> int:
        """What fixed point needs for decimals beyond the size of the problem: narrow gaps magnify
        errors, and costs scale F."""
        height = max(
            max(kappa.factor.numerator, kappa.factor.denominator) * kappa.radicand
            for kappa in self.kappas
        )
        return 2 * self.headings.magnification.bit_length() + 3 * (height - 1).bit_length()

    def cost(self, trig: Trig, k: int) -> Real:
        """κ_k."""
        return self.kappas[k % self.m].exactly(trig)

    def per_cost(self, trig: Trig, k: int) -> Real:
        """1 / κ_k, the length of v_k."""
        return self.kappas[k % self.m].inverse.exactly(trig)

    def unit(self, trig: Trig, k: int) -> tuple[Real, Real]:
        """a_k."""
        return self.headings.unit(trig, k)

    def vertex(self, trig: Trig, k: int) -> tuple[Real, Real]:
        """v_k."""
        (x, y), length = self.unit(trig, k), self.per_cost(trig, k)
        return x * length, y * length

    def cross(self, trig: Trig, k: int, x: Real, y: Real) -> Real:
        """a_k × (x, y): positive on the left of a_k."""
        cos, sin = self.unit(trig, k)
        return cos * y - sin * x

    def travel(self, trig: Trig, k: int, j: int, x: Real, y: Real) -> Real:
        """How far a_k leads from the origin to the line along a_j through (x, y)."""
        return self.cross(trig, j, x, y) * self.headings.cosecant(trig, j, k)

    def gradient(self, trig: Trig, c: int) -> tuple[Real, Real]:
        """The vector g with d(y + v, y) = ⟨g, v⟩ for v between a_c and a_c+1 (Lemma 1).

        It has ⟨g, a_c⟩ = κ_c and ⟨g, a_c+1⟩ = κ_c+1.
        """
        (x, y), cost = self.headings.bisector(trig, c), self.cost(trig, c)
        x, y = x * cost, y * cost
        if self.kappas[c % self.m] == self.kappas[(c + 1) % self.m]:
            return x, y
        # What is added is perpendicular to a_c, so only the product with a_c+1 changes.
        extra = self.headings.cosecant(trig, c, c + 1) * (self.cost(trig, c + 1) - cost)
        cos, sin = self.unit(trig, c)
        return x - sin * extra, y + cos * extra


class Needless(NamedTuple):
    """No shortest route needs orientation j, since others take it along a_j at `detour` for each
    unit of length. If that is its very cost, v_j lies on an edge of the ball."""

    j: int
    detour: Expression
    on_edge: bool


def first_needless(norm: Norm) -> Needless | None:
    if norm.is_a_distance:  # the vertices lie on a circle
        return None
    # Dropping a vertex that its neighbours' chord covers leaves the hull as it is. Any two
    # orientations make a parallelogram.
    corners = list(range(norm.m))
    at = passed = 0
    while len(corners) > 2 and passed < len(corners):
        at %= len(corners)
        if _saving(norm, corners, corners[at]) > 0:
            at, passed = at + 1, passed + 1
        else:
            del corners[at]
            at, passed = at - 1, 0
    for j in range(norm.m):
        if j not in corners:
            return Needless(j, partial(_detour, norm, corners, j), _saving(norm, corners, j) == 0)
    return None


def _saving(norm: Norm, corners: list[int], j: int) -> int:
    return sign(norm.field, lambda trig: _detour(norm, corners, j, trig) - norm.cost(trig, j))


def _detour(norm: Norm, corners: list[int], j: int, trig: Trig) -> Real:
    """The cost of making up a_j from the nearest of `corners` on either side of it."""
    before = max((c for c in corners if c < j), default=corners[-1] + norm.m)
    after = min((c for c in corners if c > j), default=corners[0] + norm.m)
    x, y = norm.unit(trig, j)
    first, second = norm.travel(trig, before, after, x, y), norm.travel(trig, after, before, x, y)
    return first * norm.cost(trig, before) + second * norm.cost(trig, after)
