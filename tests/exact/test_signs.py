"""Signs and closed forms against mpmath."""

import re
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aloc_trace.exact.closed_form import closed_form
from aloc_trace.exact.cyclotomic import RootsOfUnity
from aloc_trace.exact.signs import Form, Precision, decimal, sign
from tests.brute import mp

half_turns = st.sampled_from([24, 168, 120, 3600, 360 * 10**6, 2 * 12 * 7 * 11])


@st.composite
def sums(draw):
    """Terms (coefficient, ticks) of a sum of cosines, with vanishing cycles mixed in."""
    half_turn = draw(half_turns)
    ticks = st.integers(-half_turn, half_turn)
    terms = draw(st.lists(st.tuples(st.integers(-2, 2), ticks), max_size=2))
    for prime in draw(st.lists(st.sampled_from([2, 3, 5, 7, 11]), max_size=3)):
        if half_turn % prime == 0:
            first, size = draw(ticks), draw(st.integers(1, 10**30))
            terms += [(size, first + step * 2 * half_turn // prime) for step in range(prime)]
    return half_turn, terms


def reference(half_turn, terms):
    return mp.chop(sum(size * mp.cospi(mp.mpf(t) / half_turn) for size, t in terms), 1e-80)


@given(sums())
def test_signs_and_decimals_of_sums_of_cosines(case):
    half_turn, terms = case
    true = reference(half_turn, terms)

    def expression(trig):
        return sum(size * trig.cos(ticks) for size, ticks in terms)

    assert sign(RootsOfUnity(half_turn), expression) == mp.sign(true)
    assert decimal(RootsOfUnity(half_turn), expression) == float(true)
    if terms:
        form = Form(
            RootsOfUnity(half_turn), 60, lambda trig: [trig.cos(ticks) for _, ticks in terms]
        )
        assert form.sign([size for size, _ in terms]) == mp.sign(true)


@given(half_turns, st.integers(1, 11), st.integers(1, 50))
def test_a_rational_ever_closer_to_a_cosine_is_never_taken_for_it(half_turn, ticks, digits):
    true = mp.cospi(mp.mpf(ticks) / half_turn)
    ratio = Fraction(int(true * 10**115), 10**115).limit_denominator(10**digits)
    form = Form(RootsOfUnity(half_turn), 60, lambda trig: [trig.cos(ticks), trig.cos(0)])
    expected = mp.sign(mp.chop(true * ratio.denominator - ratio.numerator, 1e-60))
    assert form.sign([ratio.denominator, -ratio.numerator]) == expected


def test_a_number_too_small_for_the_first_balls_is_not_zero():
    assert sign(RootsOfUnity(24), lambda t: (t.cos(1) * t.sec(1) - 1) * 10**2000 - 1) == -1
    assert sign(RootsOfUnity(24), lambda t: (t.cos(1) * t.sec(1) - 1) * 10**2000) == 0


@given(half_turns, st.integers(1, 5), st.integers(1, 5))
def test_identities_with_divisors_are_zero(half_turn, a, b):
    def tangents(trig):
        added = trig.sin(a) * trig.sec(a) + trig.sin(b) * trig.sec(b)
        return added - trig.sin(a + b) * trig.sec(a) * trig.sec(b)

    assert sign(RootsOfUnity(half_turn), tangents) == 0
    assert sign(RootsOfUnity(half_turn), lambda trig: tangents(trig) * 10**60 + trig.sin(1)) == 1


def test_the_least_of_estimates_that_mislead():
    form = Form(RootsOfUnity(24), 4, lambda trig: [trig.cos(0), 2 * trig.cos(6)])
    numbers = [(99, 0), (0, 70), (0, 70), (100, 0)]  # 70·√2 is 98.995
    estimates = [form.estimate(number) for number in numbers]
    assert estimates[0] < estimates[1]
    assert Precision(4, 200).least(estimates, lambda at: (form, numbers[at])) == [1, 2]


@given(sums(), st.integers(0, 11))
def test_closed_forms_mean_their_numbers(case, divisor):
    half_turn, terms = case
    form = closed_form(
        RootsOfUnity(half_turn), lambda t: sum(n * t.cos(a) for n, a in terms) * t.sec(divisor)
    )
    names = {"sqrt": mp.sqrt, "sin": mp.sin, "cos": mp.cos, "pi": +mp.pi, "mpf": mp.mpf}
    value = eval(re.sub(r"\d+", r"mpf(\g<0>)", form.text), names)
    assert abs(value - reference(half_turn, terms) / mp.cospi(mp.mpf(divisor) / half_turn)) < 1e-70


@pytest.mark.parametrize(
    ("expression", "text", "latex"),
    [
        (lambda t: t.cos(12), "0", "0"),
        (lambda t: t.sin(3) * t.sec(3), "-1 + sqrt(2)", r"-1 + \sqrt{2}"),
        (lambda t: t.sec(4), "2*sqrt(3)/3", r"\frac{2\sqrt{3}}{3}"),
    ],
)
def test_closed_forms_prefer_roots(expression, text, latex):
    form = closed_form(RootsOfUnity(24), expression)
    assert (form.text, form.latex) == (text, latex)
