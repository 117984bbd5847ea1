"""Rational numbers as their text gives them, singly and in columns."""

import math
import numbers
import re
from collections.abc import Sequence
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted

# int64 where sums of four entries cannot overflow, otherwise Python integers as objects.
Integers: TypeAlias = NDArray[Any]
Number: TypeAlias = int | float | str | Fraction | Decimal

_INT64_ROOM = 2**61
_BOUND: int = 10**limits.DIGITS
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)/([0-9]+)")
_LONG_EXPONENT = re.compile(rb"[eE][+-]?[0-9]{3}")
# So few that Python reads them sooner than NumPy.
_FEW_INTEGERS = re.compile(rb"-?[0-9]{1,15}(?: -?[0-9]{1,15}){0,63}")
# Distinct decimals of at most this many digits round to distinct doubles.
_SAFE_DIGITS = 15
# Any number of so many digits fits an int64.
_INT64_DIGITS = 18
_POWERS = 10 ** np.arange(_INT64_DIGITS + 1)
# So many entries at a time stay in the processor's cache.
_BLOCK = 1 << 15


class EntryError(InputError):
    """One entry of a column is unusable; `index` counts from 0."""

    def __init__(self, reason: str, index: int) -> None:
        super().__init__(reason)
        self.args, self.index = (reason, index), index


def _ratio(value: object) -> tuple[int, int]:
    if isinstance(value, str):
        top, bottom = _ratio_of_text(value.strip())
    elif isinstance(value, float | np.floating | Decimal):
        top, bottom = _ratio_of_text(str(value))
    elif isinstance(value, numbers.Rational) and not isinstance(value, bool):
        top, bottom = int(value.numerator), int(value.denominator)
    else:
        raise InputError("is missing" if value is None else f"{quoted(value)} is not a number")
    too_fine = bottom > _BOUND and bottom // math.gcd(top, bottom) > _BOUND
    if too_fine or abs(top) >= _BOUND * bottom:
        raise _out_of_range(value)
    return top, bottom


def _ratio_of_text(text: str) -> tuple[int, int]:
    if not text:
        raise InputError("is missing")
    if len(text) > limits.NUMBER_CHARACTERS:
        raise InputError(
            f"{quoted(text)} is longer than the limit of {limits.NUMBER_CHARACTERS} characters"
        )
    if match := _DECIMAL.fullmatch(text):
        sign, whole, places, exponent = match.groups("")
        power = int(exponent or 0) - len(places)
        if abs(power) > limits.DIGITS + limits.NUMBER_CHARACTERS:
            raise _out_of_range(text)
        top = int(sign + whole + places)
        return (top * 10**power, 1) if power >= 0 else (top, 10**-power)
    if (match := _RATIO.fullmatch(text)) and int(match[2]):
        return int(match[1]), int(match[2])
    finite = "finite " if text.lower().lstrip("+-") in {"nan", "inf", "infinity"} else ""
    raise InputError(f"{quoted(text)} is not a {finite}number")


def _out_of_range(value: object) -> InputError:
    return InputError(
        f"{quoted(value)} is past the limit: numbers are below 1e{limits.DIGITS} "
        f"and have at most {limits.DIGITS} decimal places"
    )


def rational(value: object) -> Fraction:
    """The number that `value` spells. A float means its shortest decimal, so 0.1 is 1/10."""
    return Fraction(*_ratio(value))


def pair(point: Any) -> tuple[Any, Any]:
    """The two coordinates of a caller's point, not yet read as numbers."""
    with suppress(TypeError, ValueError):
        if not isinstance(point, str | bytes | dict | set | frozenset):
            x, y = point
            return x, y
    raise InputError(f"{quoted(point)} is not a pair (x, y)")


def rational_text(value: Fraction) -> str:
    """A plain decimal where one is exact, otherwise p/q."""
    if _BOUND % value.denominator:
        return str(value)
    return _decimal_text(value.numerator * (_BOUND // value.denominator), limits.DIGITS)


def _decimal_text(units: int, places: int) -> str:
    digits = str(abs(units)).rjust(places + 1, "0")
    text = f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")
    return "-" + text if units < 0 else text


def largest(values: Integers) -> int:
    """The greatest absolute value."""
    return max(int(values.max()), -int(values.min())) if len(values) else 0


def widened(values: Integers, bound: int) -> Integers:
    """`values` in a type that holds, without overflow, results as large as `bound`."""
    return values.astype(np.int64 if bound < 4 * _INT64_ROOM else object, copy=False)


def indexable(values: Integers) -> Sequence[int]:
    """A read-only sequence of Python integers, several times quicker to index than an array."""
    return tuple(values.tolist()) if values.dtype == object else values.data.toreadonly()


def read_only(values: NDArray[Any]) -> NDArray[Any]:
    values.flags.writeable = False
    return values


@attrs.frozen(eq=False)
class Column:
    """The rationals `units[i] / scale`, with the least such scale."""

    units: Integers = attrs.field(converter=read_only)
    scale: int

    @classmethod
    def reduced(cls, units: Integers, scale: int) -> "Column":
        # A few entries nearly always show that there is no common factor.
        common = math.gcd(scale, *units[:64].tolist())
        if common > 1:
            common = math.gcd(common, int(np.gcd.reduce(units)))
            units, scale = widened(units, max(largest(units), common)) // common, scale // common
        return cls(widened(units, 4 * largest(units)), scale)

    def __len__(self) -> int:
        return len(self.units)

    def __getitem__(self, index: int) -> Fraction:
        return Fraction(self.units.item(index), self.scale)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Column):
            return NotImplemented
        return self.scale == other.scale and np.array_equal(self.units, other.units)

    def __hash__(self) -> int:
        return hash((self.scale, len(self), *self.units[:8].tolist()))

    def in_scale(self, scale: int) -> Integers:
        """The entries in units of 1/`scale`, a multiple of this column's scale."""
        factor = scale // self.scale
        if factor == 1:
            return self.units
        return widened(self.units, 4 * factor * (largest(self.units) + 1)) * factor

    def floats(self) -> NDArray[np.float64]:
        """The entries for drawing; never for deciding."""
        return self.units.astype(np.float64) / float(self.scale)

    def texts(self) -> list[str]:
        """Each entry as `rational_text` writes it."""
        if self.scale == 1:
            return list(map(str, self.units.tolist()))
        if _BOUND % self.scale:
            return [rational_text(Fraction(units, self.scale)) for units in self.units.tolist()]
        places = next(p for p in range(limits.DIGITS + 1) if 10**p % self.scale == 0)
        return [_decimal_text(units, places) for units in self.in_scale(10**places).tolist()]


def read_column(values: Sequence[object] | NDArray[Any]) -> Column:
    """Read numbers as `rational` does, in bulk where that is provably the same."""
    if len(values) and (column := _read_in_bulk(values)) is not None:
        return column
    if isinstance(values, np.ndarray) and values.dtype == np.float64:
        values = values.tolist()
    ratios = []
    scale = 1
    for index, value in enumerate(values):
        try:
            top, bottom = _ratio(value)
            if scale % bottom:
                common = math.gcd(top, bottom)
                top, bottom = top // common, bottom // common
                scale = math.lcm(scale, bottom)
                if scale > _BOUND:
                    raise InputError(
                        f"{quoted(value)} takes the column's common denominator "
                        f"past the limit of 1e{limits.DIGITS}"
                    )
        except InputError as error:
            raise EntryError(error.reason, index) from None
        ratios.append((top, bottom))
    units = np.array([top * (scale // bottom) for top, bottom in ratios], dtype=object)
    return Column.reduced(units, scale)


def _read_in_bulk(values: Sequence[Any] | NDArray[Any]) -> Column | None:
    if isinstance(values, np.ndarray):
        if values.dtype.kind in "iu":
            copy = np.array(values)  # which is also quicker to scan than a column of a table
            return Column(widened(copy, 4 * largest(copy)), 1)
        if values.dtype != object:
            return _short_decimals(values) if values.dtype == np.float64 else None
        values = values.tolist()
    if isinstance(values[0], str):
        return _short_texts(values)
    kinds = set(map(type, values))
    if kinds == {int} and (size := max(max(values), -min(values))) < _BOUND:
        return Column(np.array(values, np.int64 if size < _INT64_ROOM else object), 1)
    if kinds <= {int, float}:
        try:
            return _short_decimals(np.array(values, dtype=np.float64))
        except OverflowError:
            return None
    return None


def _short_texts(values: Sequence[str]) -> Column | None:
    try:
        joined = " ".join(values).encode("ascii")
    except (TypeError, ValueError):
        return None
    return read_spaced(joined) if joined.count(b" ") == len(values) - 1 else None


def read_spaced(joined: bytes) -> Column | None:
    """Short decimals with one space between each two, or None for anything else."""
    if _FEW_INTEGERS.fullmatch(joined):
        return Column(np.array(list(map(int, joined.split())), np.int64), 1)
    codes = np.frombuffer(b" " + joined + b" ", np.uint8)
    gaps = np.flatnonzero(codes == ord(" "))
    others = joined.translate(None, b"0123456789+-. ")
    if not others:
        return read_decimals(codes, gaps[:-1] + 1, gaps[1:])
    short = np.diff(gaps).max() <= _SAFE_DIGITS + 1 and not _LONG_EXPONENT.search(joined)
    if short and not others.translate(None, b"eE"):
        with suppress(ValueError):
            return _short_decimals(np.fromiter(map(float, joined.split(b" ")), np.float64))
    return None


def read_decimals(codes: NDArray[np.uint8], starts: Integers, ends: Integers) -> Column | None:
    """The numbers that the characters `codes[starts[i]:ends[i]]` spell, if each is a sign, digits
    and a point at most, and has few enough digits. No double takes part."""
    units, places = np.empty(len(starts), np.int64), np.empty(len(starts), np.int8)
    for first in range(0, len(starts), _BLOCK):
        block = slice(first, first + _BLOCK)
        if (read := _digits(codes, starts[block], ends[block])) is None:
            return None
        units[block], places[block] = read
    most = int(places.max())
    if places.min() < most:
        factors = _POWERS[most - places]
        fits = (np.abs(units) < _INT64_ROOM // factors).all()
        units = (units if fits else units.astype(object)) * factors
    return Column.reduced(units, 10**most)


def _digits(
    codes: NDArray[np.uint8], starts: Integers, ends: Integers
) -> tuple[Integers, Integers] | None:
    """Each number without its point, and its decimal places. This is Horner's rule on all of them
    at once, as if they were aligned on the right and padded with zeros."""
    signs = codes[starts]
    negative = signs == ord("-")
    lengths = ends - starts - (negative | (signs == ord("+")))
    longest = int(lengths.max())
    if longest > _INT64_DIGITS + 1:
        return None
    units = np.zeros(len(starts), np.int64)
    places, points = np.zeros((2, len(starts)), np.int8)
    for from_end in range(longest, 0, -1):
        characters, inside = codes.take(ends - from_end, mode="clip"), lengths >= from_end
        is_point = inside & (characters == ord("."))
        digits = (characters - ord("0")) * (inside & ~is_point)  # below "0", a byte wraps round
        if digits.max() > 9:
            return None
        places += points
        points += is_point
        np.multiply(units, 10, out=units, where=~is_point)
        units += digits
    counts = lengths - points
    if points.max() > 1 or counts.min() < 1 or counts.max() > _INT64_DIGITS:
        return None
    return np.where(negative, -units, units), places


def _short_decimals(values: NDArray[np.float64]) -> Column | None:
    """The decimals of at most 15 digits that round to these doubles, if there are such.

    Both operands of the division below are exact, so it rounds the decimal correctly; and no
    other decimal so short rounds to the same double, so that decimal is the double's `repr`.
    """
    size = float(np.abs(values).max())
    for places in range(_SAFE_DIGITS + 1):
        scale = float(10**places)
        if not size * scale < 10**_SAFE_DIGITS:
            return None
        # The first few rule out most scales, at little cost.
        if all(np.array_equal(np.rint(v * scale) / scale, v) for v in (values[:64], values)):
            return Column.reduced(np.rint(values * scale).astype(np.int64), 10**places)
    return None
