"""Sums of roots of unity, kept sparse, with an exact test for zero.

With L ticks in π and ζ = exp(iπ/L), cos(e) = (ζ^e + ζ^−e) / 2. The field of ζ can have a huge
degree (960 for 28.9°), so nothing is ever reduced to a basis or inverted: a number is a sum of
fractions, each a sparse sum of powers of ζ over a product of cosines.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import attrs
from flint import fmpq, fmpq_poly, fmpz

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.exact.formulas import Expression, Field, Real, Ring, Trig

# Exponents in [0, L), since ζ^L = −1, to non-zero coefficients. These are rationals, or
# polynomials that stand for vectors of rationals.
Powers: TypeAlias = dict[int, Any]
# The sorted angles, each in (0, π/2), of the cosines that divide a sum of powers.
Divisors: TypeAlias = tuple[int, ...]

# How many missing terms in a row a long division may bridge, plus one.
_LONGEST_GAP = 4
# With more different divisors than this, one test for all coefficients costs more than it saves.
_FEW_DIVISORS = 4


def _collect(terms: Iterable[tuple[int, Any]], half_turn: int) -> Powers:
    powers: Powers = {}
    for exponent, coefficient in terms:
        turns, exponent = divmod(exponent, half_turn)
        powers[exponent] = powers.get(exponent, 0) + (-coefficient if turns % 2 else coefficient)
    if len(powers) > limits.SYMBOLIC_TERMS:
        raise InputError(
            f"deciding a tie needs more than the limit of {limits.SYMBOLIC_TERMS:,} terms; "
            "use fewer orientations, or angles with fewer digits"
        )
    return {exponent: coefficient for exponent, coefficient in powers.items() if coefficient}


def _product(left: Powers, right: Powers, half_turn: int) -> Powers:
    terms = ((d + e, p * q) for d, p in left.items() for e, q in right.items())
    return _collect(terms, half_turn)


def _cosine(ticks: int, half_turn: int) -> Powers:
    return _collect([(ticks, fmpq(1, 2)), (-ticks, fmpq(1, 2))], half_turn)


@attrs.frozen
class Symbolic(Ring):
    half_turn: int
    parts: dict[Divisors, Powers]

    def _sum(self, parts: Iterable[tuple[Divisors, Powers]]) -> "Symbolic":
        merged: dict[Divisors, Powers] = {}
        for divisors, powers in parts:
            if divisors in merged:
                powers = _collect([*merged[divisors].items(), *powers.items()], self.half_turn)
            merged[divisors] = powers
        return Symbolic(self.half_turn, {key: powers for key, powers in merged.items() if powers})

    def __add__(self, other: Any) -> "Symbolic":
        if isinstance(other, Symbolic):
            return self._sum([*self.parts.items(), *other.parts.items()])
        return self._sum([*self.parts.items(), ((), {0: fmpq(other)})]) if other else self

    def __mul__(self, other: Any) -> "Symbolic":
        if not isinstance(other, Symbolic):
            if not other:
                return Symbolic(self.half_turn, {})
            parts = self.parts.items()
            return self._sum((key, {e: q * other for e, q in p.items()}) for key, p in parts)
        return self._sum(
            (tuple(sorted(mine + theirs)), _product(left, right, self.half_turn))
            for mine, left in self.parts.items()
            for theirs, right in other.parts.items()
        )

    def cancelled(self) -> "Symbolic":
        """The same number, less the divisors that visibly divide their numerators.

        Uneven orientations give as many different divisors as gaps, and a common denominator
        doubles in length with each. In a tie nearly all of them cancel.
        """
        parts = []
        for divisors, powers in self.parts.items():
            kept = []
            for ticks in divisors:
                if (quotient := _quotient(powers, ticks, self.half_turn)) is None:
                    kept.append(ticks)
                else:
                    powers = quotient
            parts.append((tuple(kept), powers))
        return self._sum(parts)

    def conditions(self) -> Iterator[Any]:
        """Non-zero combinations of the coefficients; the number is zero iff there are none."""
        half_turn = self.half_turn
        parts = self.cancelled().parts
        common: Counter[int] = Counter()
        for divisors in parts:
            common |= Counter(divisors)
        terms: list[tuple[int, Any]] = []
        for divisors, powers in parts.items():
            for ticks in (common - Counter(divisors)).elements():
                powers = _product(powers, _cosine(ticks, half_turn), half_turn)
            terms += powers.items()
        return _conditions(_collect(terms, half_turn), 2 * half_turn, _primes(2 * half_turn))

    def is_zero(self) -> bool:
        return next(self.conditions(), None) is None


def _quotient(powers: Powers, ticks: int, half_turn: int) -> Powers | None:
    """`powers` / cos(ticks) by long division, if that ends without straying far from the terms."""
    near = {(e + 2 * ticks * step) % half_turn for e in powers for step in range(_LONGEST_GAP)}
    rest = dict(powers)
    quotient = []
    for exponent in powers:
        if (exponent - 2 * ticks) % half_turn in near:
            continue  # not the lowest of its chain e, e + 2·ticks, …
        carried = 0
        while exponent % half_turn in near:
            turns, place = divmod(exponent, half_turn)
            carried = rest.pop(place, 0) * (-1 if turns % 2 else 1) - carried
            quotient.append((exponent + ticks, 2 * carried))
            exponent += 2 * ticks
        if carried:
            return None
    return None if rest else _collect(quotient, half_turn)


@lru_cache(maxsize=64)
def _primes(order: int) -> tuple[tuple[int, int], ...]:
    return tuple((int(prime), int(prime) ** int(power)) for prime, power in fmpz(order).factor())


def _conditions(powers: Powers, order: int, primes: Sequence[tuple[int, int]]) -> Iterator[Any]:
    """Take the primes out of the root's order one at a time.

    Let the order be p^k·N′ and ω a primitive p^k-th root. Up to conjugation the sum is Σ S_e ω^e,
    with each S_e in the field of order N′. Over that field the only relations among the ω^e say
    that p of them, evenly spaced, add up to zero. So the sum vanishes iff the S_e are equal within
    each such class, which for a class with a member missing means all zero.
    """
    if not powers or not primes:
        yield from powers.values()
        return
    prime, prime_power = primes[0]
    order //= prime_power
    classes: dict[int, dict[int, Powers]] = defaultdict(lambda: defaultdict(dict))
    for exponent, coefficient in powers.items():
        members = classes[exponent % (prime_power // prime)]
        members[exponent % prime_power][exponent % order] = coefficient
    for members in classes.values():
        sums = sorted(members.values(), key=len)
        base = sums.pop(0) if len(sums) == prime else {}
        for other in sums:
            difference = {e: other.get(e, 0) - base.get(e, 0) for e in other | base}
            yield from _conditions({e: q for e, q in difference.items() if q}, order, primes[1:])


def relations(constants: Sequence[Symbolic]) -> list[tuple[int, ...]]:
    """Integer rows such that Σ n_i·constants[i] = 0 iff every row is orthogonal to n."""
    # The test for zero is linear, so it can run once on unknown coefficients: n_i becomes t^i.
    general: Any = sum(constant * fmpq_poly([0] * i + [1]) for i, constant in enumerate(constants))
    rows: dict[tuple[int, ...], None] = {}
    for condition in general.conditions():
        row = (condition / condition.leading_coefficient()).numer().coeffs()
        rows[tuple(map(int, row)) + (0,) * (len(constants) - len(row))] = None
    return list(rows)


def first_quadrant(ticks: int, half_turn: int) -> tuple[int, int]:
    """The sign and the angle in [0, π/2] with cos(ticks) = sign·cos(angle)."""
    ticks = abs((ticks + half_turn) % (2 * half_turn) - half_turn)
    return (1, ticks) if 2 * ticks <= half_turn else (-1, half_turn - ticks)


class Symbols(Trig):
    def __init__(self, half_turn: int) -> None:
        self.half_turn, self.one = half_turn, Symbolic(half_turn, {(): {0: fmpq(1)}})

    def evaluate(self, expression: Expression) -> Symbolic:
        lifted: Symbolic = self.one * expression(self)  # it may be a plain integer
        return lifted

    def cos(self, ticks: int) -> Symbolic:
        powers = _cosine(ticks, self.half_turn)
        return Symbolic(self.half_turn, {(): powers} if powers else {})

    def sec(self, ticks: int) -> Symbolic:
        sign, ticks = first_quadrant(ticks, self.half_turn)
        if 2 * ticks == self.half_turn:
            raise ZeroDivisionError("sec(π/2)")
        return Symbolic(self.half_turn, {(ticks,) if ticks else (): {0: fmpq(sign)}})


@attrs.frozen
class RootsOfUnity(Field):
    """The rationals, with the cosines of whole numbers of ticks."""

    half_turn: int

    def is_zero(self, expression: Expression) -> bool:
        return Symbols(self.half_turn).evaluate(expression).is_zero()

    def relations(self, formula: Callable[[Trig], list[Real]]) -> list[tuple[int, ...]] | None:
        symbols = Symbols(self.half_turn)
        constants: list[Symbolic] = [symbols.one * k for k in formula(symbols)]
        divisors = {ticks for k in constants for key in k.parts for ticks in key}
        return relations(constants) if len(divisors) <= _FEW_DIVISORS else None
