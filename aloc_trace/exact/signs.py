"""Every decision of the solver and the verifier is made here, and none uses a tolerance.

A sign is settled in up to three stages: an estimate with a proven error bound; if that straddles
zero, the exact test for zero; and if the number is not zero, ever smaller balls until it shows.
"""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cached_property
from operator import mul
from typing import TypeAlias

import attrs

from aloc_trace.exact.formulas import Expression, Field, Real, Trig, refinements


def dot(left: Iterable[Real], right: Iterable[Real]) -> Real:
    return sum(map(mul, left, right))


def sign(field: Field, expression: Expression) -> int:
    """−1, 0 or 1."""
    for attempt, ball in enumerate(_balls(field, expression)):
        if ball > 0 or ball < 0:
            break
        if ball.is_zero() or (attempt == 1 and field.is_zero(expression)):
            return 0
    return 1 if ball > 0 else -1


def _balls(field: Field, expression: Expression) -> Iterator[Real]:
    return refinements(field, lambda trig: trig.one * expression(trig))


def decimal(field: Field, expression: Expression) -> float:
    """The value as a double, with zero as 0.0."""
    if sign(field, expression) == 0:
        return 0.0
    ball = next(ball for ball in _balls(field, expression) if ball.rel_accuracy_bits() > 100)
    mantissa, exponent = ball.mid().man_exp()
    return float(int(mantissa) * Fraction(2) ** int(exponent))


class Form:
    """Real constants κ_i, for the signs of Σ n_i·κ_i with integers n_i.

    `fixed[i]` is the integer nearest to κ_i·2^bits, so it is the same on every platform, and the
    estimate Σ n_i·fixed[i] is within Σ|n_i| / 2 of the true sum times 2^bits. Integers neither
    round nor overflow, so that is the whole error.
    """

    def __init__(self, field: Field, bits: int, formula: Callable[[Trig], list[Real]]) -> None:
        self.field, self.bits, self.formula = field, bits, formula
        self._differences: dict[Form, Form] = {}

        def nearest(trig: Trig) -> list[Real]:
            one = trig.one
            return [(one * k * (1 << bits) + one / 2).floor().unique_fmpz() for k in formula(trig)]

        attempts = refinements(field, nearest, bits + 64)
        self.fixed = tuple(map(int, next(found for found in attempts if None not in found)))

    def estimate(self, coefficients: Iterable[int]) -> int:
        return sum(map(mul, self.fixed, coefficients))

    def sign(self, coefficients: Sequence[int]) -> int:
        estimate = self.estimate(coefficients)
        if abs(estimate) > sum(map(abs, coefficients)):
            return 1 if estimate > 0 else -1
        if (rows := self.relations) is not None:
            for row in rows:
                if sum(map(mul, row, coefficients)):
                    break
            else:
                return 0
        return sign(self.field, lambda trig: dot(self.formula(trig), coefficients))

    @cached_property
    def relations(self) -> list[tuple[int, ...]] | None:
        """Rows all orthogonal to the coefficients iff the sum is zero, if cheap to find."""
        return self.field.relations(self.formula)

    def minus(self, other: "Form") -> "Form":
        """The form of this one's sum less `other`'s, on both lists of coefficients joined."""
        if (form := self._differences.get(other)) is None:
            form = self._differences[other] = Form(
                self.field,
                self.bits,
                lambda trig: self.formula(trig) + [-k for k in other.formula(trig)],
            )
        return form


# A number, exactly.
Combination: TypeAlias = tuple[Form, Sequence[int]]


def compare(left: Combination, right: Combination) -> int:
    """The sign of `left` − `right`."""
    coefficients = (*left[1], *right[1])
    return left[0].minus(right[0]).sign(coefficients) if any(coefficients) else 0


@attrs.frozen
class Precision:
    """Fixed-point numbers fine enough for one problem.

    `slack` exceeds Σ|n_i| for every combination made from the problem, so estimates that differ by
    more than `slack` are in the true order. It only selects what has to be compared exactly.
    """

    bits: int
    slack: int

    @classmethod
    def suited_to(cls, spare_bits: int, extent: int, total_weight: int) -> "Precision":
        # A coefficient is at most 4·weight·extent, and a form has fewer than 2^12 of them.
        size = (total_weight * (extent + 1)).bit_length() + 14
        bits = size + 72 + spare_bits  # the rest only serves decimals
        # Rounding up lets problems of about one size share their constants.
        return cls(60 * math.ceil(bits / 60), 1 << size)

    def least(self, estimates: Sequence[int], exact: Callable[[int], Combination]) -> list[int]:
        """The indices of all the least numbers, given their estimates and `exact(index)`."""
        ordered = sorted(estimates)
        ceiling = ordered[0] + self.slack
        if len(ordered) == 1 or ordered[1] > ceiling:
            return [estimates.index(ordered[0])]
        close = [index for index, estimate in enumerate(estimates) if estimate <= ceiling]
        winners, best = close[:1], exact(close[0])
        for index in close[1:]:
            rival = exact(index)
            order = compare(rival, best)
            if order < 0:
                winners, best = [index], rival
            elif order == 0:
                winners.append(index)
        return winners

    def sign(self, estimate: int, exact: Callable[[], Combination]) -> int:
        if abs(estimate) > self.slack:
            return 1 if estimate > 0 else -1
        form, coefficients = exact()
        return form.sign(coefficients)
