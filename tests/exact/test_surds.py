"""Sums of square roots against mpmath."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from aloc_trace.exact.signs import Form, sign
from aloc_trace.exact.surds import SquareRoots
from tests.brute import mp

# The large primes are never split off by trial division, so only their common factors show them.
factors = st.lists(st.sampled_from([2, 3, 5, 2**61 - 1, 2**89 - 1]), max_size=3)


@st.composite
def sums(draw):
    """Terms (coefficient, radicand), some of which cancel as n·√(d·k²) − n·k·√d."""
    terms = []
    for _ in range(draw(st.integers(1, 3))):
        size, radicand, outside = draw(st.integers(-9, 9)), 1, 1
        for factor in draw(factors):
            radicand *= factor
        for factor in draw(factors):
            outside *= factor
        terms += [
            (size, radicand * outside**2),
            (draw(st.integers(0, 1)) - size * outside, radicand),
        ]
    return terms


@given(sums())
def test_signs_of_sums_of_roots(terms):
    field = SquareRoots(frozenset(radicand for _, radicand in terms))
    with mp.workdps(400):
        true = mp.sign(mp.chop(sum(size * mp.sqrt(radicand) for size, radicand in terms), 1e-200))
    assert sign(field, lambda trig: sum(size * trig.root(d) for size, d in terms)) == true
    form = Form(field, 60, lambda trig: [trig.root(radicand) for _, radicand in terms])
    assert form.sign([size for size, _ in terms]) == true


def test_products_of_roots_with_a_large_common_factor():
    p, q, r = 2**61 - 1, 2**89 - 1, 2**107 - 1
    field = SquareRoots(frozenset([p * q, q * r, p * r]))
    assert field.is_zero(lambda t: t.root(p * q) * t.root(q * r) - t.root(p * r) * q)
    assert not field.is_zero(lambda t: t.root(p * q) * t.root(q * r) - t.root(p * q) * q)


@given(st.integers(1, 50))
def test_a_rational_ever_closer_to_a_root_is_never_taken_for_it(digits):
    ratio = Fraction(int(mp.sqrt(5) * 10**115), 10**115).limit_denominator(10**digits)
    form = Form(SquareRoots(frozenset([5])), 60, lambda trig: [trig.root(5), trig.one])
    assert form.sign([ratio.denominator, -ratio.numerator]) == (1 if ratio**2 < 5 else -1)
