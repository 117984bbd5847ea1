"""The checker's own arithmetic, against mpmath and against identities."""

from fractions import Fraction
from itertools import product
from random import Random

import mpmath
import pytest

from aloc_trace.referee import check
from aloc_trace.referee.check import DIGITS, ZERO, Real, Refusal, cancels, rational


def cos(top, bottom):
    return Real("cos", Fraction(top, bottom))


def sqrt(whole):
    return Real("sqrt", whole)


def formula(random, depth):
    """A Real, and the same in mpmath."""
    if depth == 0:
        p, q = random.randint(-4000, 4000), random.randint(1, 2000)
        leaves = [
            (rational(Fraction(p, q)), mpmath.mpf(p) / q),
            (cos(p, q), mpmath.cospi(mpmath.mpf(p) / q)),
            (sqrt(q), mpmath.sqrt(q)),
        ]
        return random.choice(leaves)
    (a, x), (b, y) = formula(random, depth - 1), formula(random, random.randrange(depth))
    return random.choice([(a + b, x + y), (a - b, x - y), (a * b, x * y), (a / b, x / y)])


@pytest.mark.parametrize("digits", DIGITS[:3])
def test_bounds_hold_the_number_and_are_narrow(digits):
    random = Random(digits)
    with mpmath.workdps(digits + 30):
        for depth in [0, 0, 0, 1, 2, 3] * 8:
            number, true = formula(random, depth)
            number.narrow(digits)
            low, high = mpmath.mpf(str(number.low)), mpmath.mpf(str(number.high))
            slack = mpmath.mpf(10) ** -(digits + 15)
            assert low - slack <= true <= high + slack
            assert high - low < mpmath.mpf(10) ** (25 - digits)


@pytest.mark.parametrize("order", [2, 4, 6, 8, 9, 10, 12])
def test_a_sum_of_roots_cancels_just_when_it_is_zero(order):
    roots = [complex(mpmath.expjpi(mpmath.mpf(2 * e) / order)) for e in range(order)]
    for coefficients in product([0, 1] if order > 6 else [-1, 0, 1, 2], repeat=order):
        total = sum(c * root for c, root in zip(coefficients, roots, strict=True))
        assert cancels(dict(enumerate(coefficients)), order) == (abs(total) < 1e-9)


HUGE = 10**24 + 7
ZEROS = [
    lambda: cos(1, 7) - cos(2, 7) + cos(3, 7) - rational(Fraction(1, 2)),
    lambda: cos(1, 9) * cos(2, 9) * cos(4, 9) * rational(8) - rational(1),
    lambda: cos(289, 1800) - cos(311, 1800) - cos(889, 1800),
    lambda: cos(2, HUGE) / cos(1, HUGE) + rational(1) / cos(1, HUGE) - cos(1, HUGE) * rational(2),
    lambda: sqrt(50) - sqrt(2) - sqrt(32),
    lambda: sqrt(6) * sqrt(10) / sqrt(15) - sqrt(4),
    lambda: sqrt(3 * HUGE**2) / rational(HUGE) - sqrt(3),
]


@pytest.mark.parametrize("zero", ZEROS)
def test_zero_is_exact_and_what_is_nearly_zero_has_its_sign(zero):
    assert zero().value() == 0
    for sign in (-1, 1):
        tiny = Fraction(sign, 10**250)
        assert float(zero() + rational(tiny)) == float(tiny)
    with pytest.raises(ZeroDivisionError):
        rational(1) / zero()


def test_different_roots_do_not_cancel():
    with mpmath.workdps(150):
        close = Fraction(str(mpmath.nstr(mpmath.sqrt(mpmath.mpf(2) / 3), 100)))
    assert (sqrt(2) - rational(close) * sqrt(3)).value() != 0
    assert not check.is_zero({(0, 2): 1, (0, 3): -1}, 1)


def test_what_is_too_fine_or_too_long_is_refused():
    with pytest.raises(Refusal, match="limit of 3,200 digits"):
        (sqrt(2) + rational(Fraction(1, 10**4000)) - sqrt(2)).value()
    terms = {(e, 1): 1 for e in range(1001)}
    with pytest.raises(Refusal, match="limit of 1,000,000 terms"):
        check.sum_of_products(10**6, (terms, terms))
    assert str(float(ZERO - ZERO)) == "0.0"
