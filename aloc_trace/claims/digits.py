"""From the digits of printed numbers to the intervals that they stand for."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cache, lru_cache
from typing import NamedTuple

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.model.rationals import rational

_DECIMAL = re.compile(r"[-+]?(?=\.?[0-9])([0-9]*+)\.?([0-9]*+)(?:[eE]([-+]?[0-9]{1,3}))?")
_NO_NUMBER = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
# Twice the range of a double, so that the tiniest residue of rounding is judged, not refused.
_EXPONENT = 700
# Fewer digits before a run of zeros are likelier a round number than a rounded one.
_FEWEST_ROUNDED = 5
_LARGEST = 3 * limits.DIGITS


class Numeral(NamedTuple):
    """A number with the power of ten of its last digit, and how many digits are significant.

    `place` is None where it is exact, as p/q is, or is no number at all.
    """

    text: str
    value: float
    place: int | None = None
    digits: int = 0

    @classmethod
    @lru_cache(maxsize=1024)  # ranks, directions and slopes come again and again
    def of(cls, text: str) -> "Numeral":
        if len(text) <= limits.NUMBER_CHARACTERS and (match := _DECIMAL.fullmatch(text)):
            whole, decimals, exponent = match.groups()
            digits = len((whole + decimals).lstrip("0"))
            place = (int(exponent) if exponent else 0) - len(decimals)
            if -_EXPONENT <= place <= _LARGEST - digits:
                return cls(text, float(text), place, digits)
        if _NO_NUMBER.fullmatch(text):
            return cls(text, float(text))
        return cls(text, float(rational(text)))

    def ratio(self) -> tuple[int, int]:
        """Its exact value, as a numerator and a denominator."""
        return (Fraction if self.place is None else Decimal)(self.text).as_integer_ratio()

    @property
    def decimals(self) -> int:
        return max(0, -(self.place or 0))

    @property
    def padded(self) -> bool:
        """Whether it ends in a zero that only a fixed number of decimals explains, as 63.00."""
        return (self.place or 0) < -1 and self.text.lower().partition("e")[0].endswith("0")


class Listed(NamedTuple):
    """A point as it was printed."""

    line: int
    x: Numeral
    y: Numeral

    @classmethod
    def of(cls, line: int, x: str | None, y: str | None) -> "Listed":
        return cls(line, numeral_of("x", x or "", line), numeral_of("y", y or "", line))

    @property
    def point(self) -> tuple[float, float]:
        return self.x.value, self.y.value

    @property
    def is_finite(self) -> bool:
        return math.isfinite(self.x.value) and math.isfinite(self.y.value)

    def restates(self, other: "Listed") -> bool:
        """Whether the two can be one point, perhaps to different numbers of digits."""
        if self.point == other.point:
            return True
        decimals = min(max(point.x.decimals, point.y.decimals) for point in (self, other))
        for a, b in ((self.x, other.x), (self.y, other.y)):
            place = max([-decimals, *(n.place for n in (a, b) if n.place and n.place > 0)])
            if not abs(a.value - b.value) <= radius(a, place):
                return False
        return True


def numeral_of(label: str, text: str, line: int) -> Numeral:
    try:
        return Numeral.of(text)
    except InputError as error:
        raise InputError(f"{label} {error.reason}", line=line) from None


def rounded_to(columns: Sequence[Sequence[Numeral]], skipped: int = 1) -> list[list[int | None]]:
    """For numbers that were all printed in one way: the power of ten that each was rounded to.

    A program prints either so many decimals or so many digits, and may drop trailing zeros. So `63`
    beside `58.9585` means 63.0000, and the coarser of the two readings covers either habit. The
    first row is `skipped` as evidence, as it may just echo the input. But where zeros are seen to
    be kept, or a column has the same decimals throughout, each number has just those that it shows.
    """
    sample = [n for column in columns for n in column[skipped:] or column if n.place is not None]
    finest = min([n.place or 0 for n in sample], default=0)
    significant = max([n.digits for n in sample], default=0)
    if not finest and all(n.place == 0 for column in columns for n in column):
        return [[0] * len(column) for column in columns]
    padded = any(n.padded for column in columns for n in column if n.text[-1] != ".")

    def place(numeral: Numeral, fixed: bool) -> int | None:
        own = numeral.place
        if own is None or (fixed and own < 0):
            return own
        pooled = max(finest, own + numeral.digits - significant) if numeral.digits else finest
        return min(own, pooled)

    places = []
    for column in columns:
        shown = {numeral.place or 0 for numeral in column}
        fixed = padded or (len(column) > 1 and len(shown) == 1 and min(shown) < -1)
        places.append([place(numeral, fixed) for numeral in column])
    return places


def radii_in_series(numerals: Sequence[Numeral]) -> list[float]:
    """For the numbers of one name. Large ones may have been rounded to so many digits and then
    filled up with zeros, as 1170530000.0 is."""
    (places,) = rounded_to([numerals], int(any(numeral.decimals for numeral in numerals[1:])))
    if all(numeral.value % 10 == 0 and (numeral.place or 0) <= 0 for numeral in numerals):
        wholes = [f"{abs(numeral.value):.0f}" for numeral in numerals]
        significant = max((len(whole.rstrip("0")) for whole in wholes), default=0)
        if significant >= _FEWEST_ROUNDED and None not in places:
            places = [
                max(len(w) - significant, p or 0) if len(w) > significant else p
                for w, p in zip(wholes, places, strict=True)
            ]
    return list(map(radius, numerals, places))


def radius(numeral: Numeral, place: int | None) -> float:
    """Half a unit of that place; infinite for nan and inf."""
    if place is None:
        return 0.0 if math.isfinite(numeral.value) else math.inf
    return _half_unit(place)


@cache
def _half_unit(place: int) -> float:
    return float(f"5e{place - 1}")
