"""A point that another program lists, with the digits that it gave."""

import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError, notify
from aloc_trace.model.rationals import pair, rational
from aloc_trace.readers.grid import Grid, key
from aloc_trace.readers.numerals import plain_numbers

# "step" is not here, since it is a length as often as a count.
NAMES = {
    "x": {"x", "x1", "px", "lon", "longitude", "easting"},
    "y": {"y", "x2", "py", "lat", "latitude", "northing"},
    "F": {"f", "fx", "fval", "fvalue", "value", "objective", "obj", "objval", "cost"},
    "r": {"r", "iter", "iteration", "it"},
}
# Twice the range of a double, so that the tiniest residue of rounding is judged, not refused.
_EXPONENT = 700


@attrs.frozen
class Numeral:
    """A number with its digits: the power of ten of the last, and how many are significant."""

    value: Fraction
    last_place: int | None = None  # None where the number is exact
    digits: int = 0

    @classmethod
    def of(cls, text: str) -> "Numeral":
        text = text.strip()
        decimal = re.fullmatch(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?", text)
        if not decimal or len(text) > limits.NUMBER_CHARACTERS:
            return cls(rational(text))
        number = Decimal(text)
        _, digits, exponent = number.as_tuple()
        if number.adjusted() > limits.DIGITS + 30 or int(exponent) < -_EXPONENT:
            return cls(rational(text))
        return cls(Fraction(number), int(exponent), len(digits) if number else 0)

    @property
    def decimals(self) -> int:
        return max(0, -(self.last_place or 0))

    @property
    def padded(self) -> bool:
        """Whether it ends in a zero that only a fixed number of decimals explains, as 63.00."""
        return self.decimals > 1 and self.value * 10**self.decimals % 10 == 0


@attrs.frozen
class Visit:
    """`echoes` are `closing` lines that seem to state this point again, with digits of their own.

    A point is `handed` if it came as numbers from Python, and so was never printed.
    """

    line: int
    x: Numeral
    y: Numeral
    F: Numeral | None = None
    r: Numeral | None = None
    echoes: tuple["Visit", ...] = ()
    closing: bool = False
    handed: bool = False

    def unfolded(self) -> list["Visit"]:
        """With each echo taken for a visit of its own."""
        return [attrs.evolve(self, echoes=()), *self.echoes]


def names_a_point(names: Iterable[str]) -> bool:
    keys = set(map(key, names))
    return bool(keys & NAMES["x"] and keys & NAMES["y"])


def notify_unchecked(names: list[str]) -> None:
    if names:
        notify(f"not checked in the path: {', '.join(names[:12])}")


def visits_of(points: Iterable[Any]) -> list[Visit]:
    """From Python: pairs (x, y). A float has the digits of its `repr`."""
    visits = []
    for line, point in enumerate(points, 1):
        try:
            x, y = pair(point)
        except InputError as error:
            raise InputError(error.reason, line=line) from None
        texts = [
            f"{v.numerator}/{v.denominator}" if type(v) is Fraction else str(v) for v in (x, y)
        ]
        visit = _visit(line, dict(zip("xy", texts, strict=True)))
        visits.append(attrs.evolve(visit, handed=not isinstance(x, str)))
    if not visits:
        raise InputError("there are no points in the path")
    return visits


def visits_in(grid: Grid, roles: Mapping[str, int], decimal: str | None) -> list[Visit]:
    """`roles` gives the column of x, of y, and perhaps of F and r."""
    cells = plain_numbers(
        list(map(grid.column, roles.values())), grid.lines, grid.delimiter, decimal
    )
    rows = zip(grid.lines, *cells, strict=True)
    return [_visit(line, dict(zip(roles, row, strict=True))) for line, *row in rows]


def _visit(line: int, cells: dict[str, str]) -> Visit:
    numerals = {}
    for role, text in cells.items():
        try:
            if role in "xy" or text.strip():
                numerals[role] = Numeral.of(text)
        except InputError as error:
            raise InputError(f"{role} {error.reason}", line=line) from None
    return Visit(line, numerals["x"], numerals["y"], numerals.get("F"), numerals.get("r"))
