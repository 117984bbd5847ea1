"""Angles in a cell: degrees, minutes and seconds, and the mark of a hemisphere."""

import re
from collections.abc import Collection
from fractions import Fraction
from typing import NamedTuple

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.numerals import Typed

NORTH_SOUTH = frozenset({"N", "S", "NORTH", "SOUTH"})
EAST_WEST = frozenset({"E", "W", "EAST", "WEST"})
SOUTH_WEST = frozenset({"S", "W", "SOUTH", "WEST"})

_SYMBOLS = str.maketrans("º˚度′’‘´`分″”“秒−–", "°°°''''''\"\"\"\"--")
_LETTERED = re.compile(r"(?<=\d)d\s*([\d.,]+)m(?:\s*([\d.,]+)s)?")
_DEGREE_WORD = re.compile(r"(?<=[\d\s])deg(?:rees?)?\b\.?", re.IGNORECASE)
_MARK = r"[^\W\d_]{1,9}(?:\.\s?[^\W\d_]{1,3})?\.?"
_NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,30})?"
_ANGLE = re.compile(
    rf"""(?:(?P<before>{_MARK})\s*)? (?P<sign>[+-]?) (?P<degrees>{_NUMBER})
    (?: (?:\s*°\s*|[\s:-]+) (?P<minutes>{_NUMBER})
        (?: (?:\s*'\s*|[\s:-]+) (?P<seconds>{_NUMBER}) (?:\s*(?:"|''))? | \s*' )?
      | \s*° )?
    (?:\s*(?P<after>{_MARK}))?""",
    re.VERBOSE,
)


class Angle(NamedTuple):
    """`number` is a table's cell, with no regard to `mark`. `in_degrees` says that the cell has
    the degree's symbol, and `in_minutes` that it has minutes."""

    number: str
    mark: str
    in_degrees: bool
    in_minutes: bool

    @property
    def is_evident(self) -> bool:
        """Unlike "100 km" or "12:30", this is an angle whatever its column is called."""
        return self.in_degrees or self.mark in NORTH_SOUTH | EAST_WEST


def read_angle(cell: str) -> Angle | None:
    """None for a bare number, and for what is no angle.

    >>> read_angle("33°52′30″ S")[:2]
    ('271/8', 'S')
    """
    if len(cell) > 80:
        return None
    text = _DEGREE_WORD.sub("°", cell.strip().translate(_SYMBOLS))
    text = _LETTERED.sub(lambda found: f"°{found[1]}'{found[2] or ''}", text)
    if not (found := _ANGLE.fullmatch(text)) or (found["before"] and found["after"]):
        return None
    mark = plain_mark(found["before"] or found["after"] or "")
    parts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    if not (mark or "°" in text or ":" in text or len(parts) == 3):
        return None
    number: str | None = found["sign"] + parts[0]
    if len(parts) > 1 or "°" in text:  # degrees have no thousands, so any mark is the decimal one
        number = sexagesimal(found["sign"], parts)
    return None if number is None else Angle(number, mark, "°" in text, len(parts) > 1)


def sexagesimal(sign: str, parts: list[str]) -> str | None:
    """Degrees, minutes and perhaps seconds as one exact number, if they can be those."""
    if not all(re.fullmatch(_NUMBER, part) for part in parts):
        return None
    values = [Fraction(part.replace(",", ".")) for part in parts]
    if any(value.denominator > 1 for value in values[:-1]) or max(values[1:], default=0) > 60:
        return None
    return Typed(f"{sign}{sum(value / 60**place for place, value in enumerate(values))}")


def plain_mark(text: str) -> str:
    return re.sub(r"[\W_]", "", text).upper()


def negative_marks(found: Collection[str], given: str | None, where: str) -> Collection[str]:
    """Which marks mean south or west. Only English says so itself: O is east in German and west
    in Spanish, and S is north in Czech. `given` is `--negative`."""
    if given is not None:
        negative = set() if given.lower() == "none" else set(map(plain_mark, given.split(",")))
        if negative and (unlisted := SOUTH_WEST.intersection(found) - negative):
            notify(f"{quoted(min(unlisted))} in {where} is positive, as --negative leaves it out")
        return negative
    if set(found) - NORTH_SOUTH - EAST_WEST - {""}:
        marks = ", ".join(map(quoted, sorted(filter(None, found))[:6]))
        raise InputError(
            f"the marks {marks} in {where} may be hemispheres; list all that mean south or west, "
            "as in --negative S,O, or give --negative none"
        )
    return SOUTH_WEST


def negated(number: str) -> str:
    """South or west. A minus sign beside such a mark says the same again."""
    digits = number.strip().lstrip("+-−–")
    return type(number)("-" + digits) if re.match("[0-9.,]", digits) else number
