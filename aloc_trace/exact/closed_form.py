"""Exact numbers written out for people: `179 + 114*sqrt(2)`, or with sines and cosines."""

import math
from fractions import Fraction
from typing import TypeAlias

import attrs
from flint import fmpq, fmpq_mat

from aloc_trace.exact.surds import SquareRoots
from aloc_trace.exact.symbolic import Powers, Symbolic, Symbols, first_quadrant, relations
from aloc_trace.exact.trig import Expression, Field

# A secant is multiplied out only when that takes at most this many terms.
_SHORT_SECANT = 60


@attrs.frozen
class ClosedForm:
    """`text` is Python, given `from math import *`; `latex` is for math mode."""

    text: str
    latex: str


_ONE = ClosedForm("", "")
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


def closed_form(field: Field | int, expression: Expression) -> ClosedForm:
    if isinstance(field, SquareRoots):
        terms = sorted(field.evaluate(expression).terms.items())
        return _sum([(Fraction(int(q.p), int(q.q)), _root(d)) for d, q in terms])
    half_turn = field if isinstance(field, int) else field.half_turn
    forms = [
        _written(symbols.evaluate(expression).cancelled())
        for symbols in (_Expanding(half_turn), Symbols(half_turn))
    ]
    # Roots are worth a few more characters than cosines of 45°.
    return min(forms, key=lambda form: ("cos" in form.text or "sin" in form.text, len(form.text)))


def _written(number: Symbolic) -> ClosedForm:
    parts: list[_Term] = []
    for divisors, powers in sorted(number.parts.items()):
        terms = _independent_terms(powers, number.half_turn)
        if not divisors:
            parts += terms
        elif terms:
            top = _sum(terms)
            bottom = [_cosine(ticks, number.half_turn) for ticks in divisors]
            text = f"({top.text})" + "".join(f"/{factor.text}" for factor in bottom)
            latex = rf"\frac{{{top.latex}}}{{{' '.join(factor.latex for factor in bottom)}}}"
            parts.append((Fraction(1), ClosedForm(text, latex)))
    return _sum(parts)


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
    return _ONE if radicand == 1 else ClosedForm(f"sqrt({radicand})", rf"\sqrt{{{radicand}}}")


def _cosine(ticks: int, half_turn: int) -> ClosedForm:
    name, angle = "cos", Fraction(ticks, half_turn)
    if Fraction(1, 2) - angle and (Fraction(1, 2) - angle).denominator < angle.denominator + (
        angle > Fraction(1, 4)
    ):
        name, angle = "sin", Fraction(1, 2) - angle
    written = _sum([(angle, ClosedForm("pi", r"\pi"))])
    return ClosedForm(f"{name}({written.text})", rf"\{name}{written.latex}")


def _sum(terms: list[_Term]) -> ClosedForm:
    text = latex = ""
    for coefficient, factor in terms:
        top, bottom = abs(coefficient.numerator), coefficient.denominator
        digits = "" if top == 1 and factor.text else str(top)
        joint = (" - " if text else "-") if coefficient < 0 else " + " if text else ""
        text += joint + "*".join(filter(None, [digits, factor.text]))
        if bottom == 1:
            latex += joint + digits + factor.latex
        elif factor.latex.startswith((r"\cos", r"\sin")):
            latex += rf"{joint}\frac{{{top}}}{{{bottom}}}{factor.latex}"
        else:
            latex += rf"{joint}\frac{{{digits}{factor.latex}}}{{{bottom}}}"
        text += f"/{bottom}" * (bottom > 1)
    return ClosedForm(text or "0", latex or "0")
