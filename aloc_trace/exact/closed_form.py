"""Exact numbers written out for people: `179 + 114*sqrt(2)`, or with sines and cosines."""

import math
from decimal import Decimal
from fractions import Fraction
from typing import TypeAlias

import attrs
from flint import fmpq, fmpq_mat

from aloc_trace.exact.cyclotomic import Powers, Symbolic, Symbols, first_quadrant, relations
from aloc_trace.exact.formulas import Expression, Field
from aloc_trace.exact.surds import SquareRoots

# A secant is multiplied out only when that takes at most this many terms.
_SHORT_SECANT = 60
# A form is safe if doubles are sure to get so many of its digits.
SAFE_DIGITS = 12
# One rounding of a double. Bounds are Decimals, which do not overflow.
_ROUNDING = Decimal(2) ** -53


@attrs.frozen
class ClosedForm:
    """`text` is Python, given `from math import *`; `latex` is for math mode.

    In doubles, `text` comes to about `estimate`, and is within `error` of the true number.
    """

    text: str
    latex: str
    estimate: Decimal = Decimal(0)
    error: Decimal = Decimal(0)

    @property
    def safe(self) -> bool:
        return self.error <= abs(self.estimate).scaleb(-SAFE_DIGITS)

    def caution(self, value: float) -> str:
        """What to tell the user of a form that is not safe. `value`, not 0, is its true value."""
        lost = (self.error / _ROUNDING / abs(Decimal(value))).adjusted() + 1
        return (
            f"the closed form is exact, but not safe in doubles: cancellation may cost it {lost} "
            f"digits; evaluate it with {lost + 16} digits or more, or use the decimal"
        )


_ONE = ClosedForm("", "", Decimal(1), Decimal(0))
_Term: TypeAlias = tuple[Fraction, ClosedForm]


class _Expanding(Symbols):
    def sec(self, ticks: int) -> Symbolic:
        # sec θ = 2·exp(iθ) / (1 − η) with η = −exp(2iθ), and 1 / (1 − η) = −Σ k·η^k / order.
        half_turn = self.half_turn
        step = 2 * ticks + half_turn
        order = 2 * half_turn // math.gcd(step, 2 * half_turn)
        if not 1 < order <= _SHORT_SECANT:
            return super().sec(ticks)
        terms = (self.cos(ticks + k * step) * fmpq(-2 * k, order) for k in range(order))
        return sum(terms, self.cos(0) * 0)


def closed_form(field: Field, expression: Expression) -> ClosedForm:
    if isinstance(field, SquareRoots):
        terms = sorted(field.evaluate(expression).terms.items())
        return _sum([(Fraction(int(q.p), int(q.q)), _root(d)) for d, q in terms])
    forms = [
        _written(symbols.evaluate(expression).cancelled())
        for symbols in (_Expanding(field.half_turn), Symbols(field.half_turn))
    ]
    # Roots are worth a few more characters than cosines of 45°.
    return min(forms, key=lambda f: (not f.safe, "cos" in f.text or "sin" in f.text, len(f.text)))


def _written(number: Symbolic) -> ClosedForm:
    parts: list[_Term] = []
    for divisors, powers in sorted(number.parts.items()):
        terms = _independent_terms(powers, number.half_turn)
        if not divisors:
            parts += terms
        elif terms:
            bottom = [_cosine(ticks, number.half_turn) for ticks in divisors]
            parts.append((Fraction(1), _quotient(_sum(terms), bottom)))
    return _sum(parts)


def _quotient(top: ClosedForm, bottom: list[ClosedForm]) -> ClosedForm:
    text = f"({top.text})" + "".join(f"/{factor.text}" for factor in bottom)
    latex = rf"\frac{{{top.latex}}}{{{' '.join(factor.latex for factor in bottom)}}}"
    estimate, error = top.estimate, top.error
    for factor in bottom:  # each is positive, and good to nearly all its digits
        estimate /= factor.estimate
        error = (error + abs(estimate) * factor.error) / factor.estimate + abs(estimate) * _ROUNDING
    return ClosedForm(text, latex, estimate, error)


def _independent_terms(powers: Powers, half_turn: int) -> list[_Term]:
    """A real sum of powers over 1, √2, √3, √6 and as few further cosines as it needs."""
    symbols = Symbols(half_turn)
    root2, root3 = 2 * symbols.cos(half_turn // 4), 2 * symbols.cos(half_turn // 6)
    basis = [(symbols.cos(0), _ONE)]
    for value, n in ((root2, 2), (root3, 3), (root2 * root3, 6)):
        basis.append((value, _root(n)))
    angles = {first_quadrant(exponent, half_turn)[1] for exponent in powers}
    for ticks in sorted(angles, key=lambda ticks: (-math.gcd(ticks, half_turn), ticks)):
        basis.append((symbols.cos(ticks), _cosine(ticks, half_turn)))
    rows = relations([value for value, _ in basis] + [Symbolic(half_turn, {(): powers})])
    reduced, rank = fmpq_mat([list(row) for row in rows]).rref()
    terms = []
    for row in reduced.tolist()[:rank]:
        pivot = next(column for column, entry in enumerate(row) if entry)
        if row[-1]:
            terms.append((Fraction(int(row[-1].p), int(row[-1].q)), basis[pivot][1]))
    return terms


def _root(radicand: int) -> ClosedForm:
    if radicand == 1:
        return _ONE
    root = Decimal(radicand).sqrt()
    return ClosedForm(f"sqrt({radicand})", rf"\sqrt{{{radicand}}}", root, 2 * root * _ROUNDING)


def _cosine(ticks: int, half_turn: int) -> ClosedForm:
    """Of an angle in [0, π/2]; as the sine of its complement where that is simpler, or tiny."""
    name, angle = "cos", Fraction(ticks, half_turn)
    complement = Fraction(1, 2) - angle
    estimate = Decimal(math.sin(math.pi * complement))
    simpler = (complement.denominator, complement) < (angle.denominator, angle)
    if complement and (simpler or complement < Fraction(1, 100)):
        name, angle = "sin", complement
    written = _sum([(angle, ClosedForm("pi", r"\pi", Decimal(math.pi), 2 * _ROUNDING))])
    # The angle's error, times the derivative; and two roundings for the platform's function.
    error = written.error * (1 - estimate**2).sqrt() if name == "cos" else written.error
    error += 2 * estimate * _ROUNDING
    return ClosedForm(f"{name}({written.text})", rf"\{name}{written.latex}", estimate, error)


def _sum(terms: list[_Term]) -> ClosedForm:
    text = latex = ""
    estimate = error = Decimal(0)
    for coefficient, factor in terms:
        top, bottom = abs(coefficient.numerator), coefficient.denominator
        plus, minus = (" + ", " - ") if text else ("", "-")
        joint = minus if coefficient < 0 else plus
        text += joint + _text(top, bottom, factor.text)
        latex += joint + _latex(top, bottom, factor.latex)
        weight = Decimal(coefficient.numerator) / bottom
        term = weight * factor.estimate
        estimate += term
        # Two integers become doubles; then come a product, a quotient and a sum.
        error += abs(weight) * factor.error + (4 * abs(term) + abs(estimate)) * _ROUNDING
    return ClosedForm(text or "0", latex or "0", estimate, error)


def _text(top: int, bottom: int, factor: str) -> str:
    over = f"/{bottom}" if bottom > 1 else ""
    if not factor:
        return f"{top}{over}"
    if max(top, bottom) > 1e300:  # too large for a double, but Python can divide them
        return f"{top}{over}*{factor}"
    return f"{factor}{over}" if top == 1 else f"{top}*{factor}{over}"


def _latex(top: int, bottom: int, factor: str) -> str:
    digits = "" if top == 1 and factor else str(top)
    if bottom == 1:
        return digits + factor
    if factor.startswith((r"\cos", r"\sin")):
        return rf"\frac{{{top}}}{{{bottom}}}{factor}"
    return rf"\frac{{{digits}{factor}}}{{{bottom}}}"
