"""Sums Σ q_d·√d with rational q_d, and their exact test for zero.

Every d is a product of different members of a *base*: whole numbers that are pairwise coprime and
are not squares. No such product but 1 is a square, so the √d are linearly independent over the
rationals, and a sum is zero iff every q_d is. Primes would do, but a base needs no factoring.
"""

import math
from collections.abc import Callable, Iterable
from functools import cached_property
from typing import Any

import attrs
from flint import fmpq, fmpz

from aloc_trace.exact.formulas import Expression, Field, Real, Ring, Trig


@attrs.frozen
class Surd(Ring):
    """`terms` maps each d to its q_d, which is not zero."""

    terms: dict[int, fmpq]

    def __add__(self, other: Any) -> "Surd":
        return _collect([*self.terms.items(), *_terms(other)])

    def __mul__(self, other: Any) -> "Surd":
        products = []
        for e, q in _terms(other):
            for d, p in self.terms.items():
                shared = math.gcd(d, e)
                products.append((d * e // shared**2, p * q * shared))
        return _collect(products)


def _terms(number: Any) -> Iterable[tuple[int, fmpq]]:
    return number.terms.items() if isinstance(number, Surd) else [(1, fmpq(number))]


def _collect(terms: Iterable[tuple[int, fmpq]]) -> Surd:
    sums: dict[int, fmpq] = {}
    for radicand, coefficient in terms:
        sums[radicand] = sums.get(radicand, 0) + coefficient
    return Surd({radicand: total for radicand, total in sums.items() if total})


def _coprime_base(numbers: Iterable[int]) -> list[int]:
    """Pairwise coprime numbers, of whose powers each of `numbers` is a product."""
    base: list[int] = []
    # Small primes are split off only so that closed forms show 5·√2 rather than √50.
    waiting = list({int(factor) for n in numbers for factor, _ in fmpz(n).factor_smooth(16)})
    while waiting:
        number = waiting.pop()
        other = next((member for member in base if math.gcd(member, number) > 1), None)
        if other is not None:
            base.remove(other)
            shared = math.gcd(other, number)
            waiting += [shared, other // shared, number // shared]
        elif number > 1:
            base.append(number)
    return base


def _root(radicand: int, base: list[int]) -> Surd:
    inside = 1
    for member in base:
        power = 0
        while radicand % member ** (power + 1) == 0:
            power += 1
        if power % 2 and math.isqrt(member) ** 2 != member:
            inside *= member
    return Surd({inside: fmpq(math.isqrt(radicand // inside))})


class _Symbols(Trig):
    one = Surd({1: fmpq(1)})

    def __init__(self, radicands: frozenset[int]) -> None:
        base = _coprime_base(radicands)
        self._roots = {radicand: _root(radicand, base) for radicand in radicands}

    def root(self, radicand: int) -> Surd:
        return self._roots[radicand]


@attrs.frozen
class SquareRoots(Field):
    """The rationals, with the square roots of `radicands`."""

    radicands: frozenset[int]
    half_turn = 0  # no angle is measured in ticks

    @cached_property
    def _symbols(self) -> _Symbols:
        return _Symbols(self.radicands)

    def evaluate(self, expression: Expression) -> Surd:
        return _collect(_terms(expression(self._symbols)))

    def is_zero(self, expression: Expression) -> bool:
        return not self.evaluate(expression).terms

    def relations(self, formula: Callable[[Trig], list[Real]]) -> list[tuple[int, ...]]:
        constants = [dict(_terms(constant)) for constant in formula(self._symbols)]
        rows = []
        for radicand in sorted({d for constant in constants for d in constant}):
            row = [constant.get(radicand, fmpq(0)) for constant in constants]
            scale = math.lcm(*(int(q.q) for q in row))
            whole = [int(q.p) * (scale // int(q.q)) for q in row]
            if common := math.gcd(*whole):
                rows.append(tuple(entry // common for entry in whole))
        return rows
