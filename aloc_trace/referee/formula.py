"""A closed form, read back from its text as Python would read it, but without rounding."""

import math
import re
from collections import deque
from fractions import Fraction

from aloc_trace.referee.check import DIGITS, Real, rational, require, total

_WHOLE = r"(?:0|[1-9][0-9]*)"
_WAVE = re.compile(rf"(cos|sin)\((?:({_WHOLE})\*)?pi(?:/([1-9][0-9]*))?\)")
_ROOT = re.compile(rf"sqrt\(({_WHOLE})\)")
_TOKEN = re.compile(rf"(?:cos|sin|sqrt)\([^()]*\)|{_WHOLE}|\S")


def read_formula(text: str) -> Real:
    tokens = deque([*_TOKEN.findall(text), "the end"])
    return _sum(tokens, "the end")


def in_doubles(text: str) -> float:
    """What a user gets. Only a text that `read_formula` accepts, which is arithmetic, is run."""
    read_formula(text)
    return float(eval(text, vars(math).copy()))


def _sum(tokens: deque[str], closing: str) -> Real:
    """Terms with their signs, up to and with the closing token."""
    terms = []
    sign = tokens.popleft() if tokens[0] == "-" else "+"
    while sign in ("+", "-"):
        term = _product(tokens)
        terms.append(term if sign == "+" else -term)
        sign = tokens.popleft()
    require(sign == closing, "value", f"the closed form has {sign} in place of {closing}")
    return total(terms)


def _product(tokens: deque[str]) -> Real:
    result = _factor(tokens)
    while tokens[0] in ("*", "/"):
        operator, factor = tokens.popleft(), _factor(tokens)
        if operator == "*":
            result *= factor
        else:
            require(factor.sign() != 0, "value", "the closed form divides by 0")
            result /= factor
    return result


def _factor(tokens: deque[str]) -> Real:
    token = tokens.popleft()
    if token == "(":
        return _sum(tokens, ")")
    if wave := _WAVE.fullmatch(token):
        angle = Fraction(int(wave[2] or 1), int(wave[3] or 1))
        return Real("cos", angle if wave[1] == "cos" else angle - Fraction(1, 2))
    if root := _ROOT.fullmatch(token):
        return Real("sqrt", int(root[1]))
    require(token.isdecimal(), "value", f"the closed form has {token} in place of a number")
    return rational(int(token))


def agree(number: Real, true: Real, digits: int) -> bool:
    """Whether intervals prove the two equal to so many significant digits."""
    if true.sign() == 0:
        return number.sign() == 0
    allowed, difference = abs(true.value()).scaleb(-digits), number - true
    for precision in DIGITS:
        difference.narrow(precision)
        if -allowed <= difference.low and difference.high <= allowed:
            return True
    return False
