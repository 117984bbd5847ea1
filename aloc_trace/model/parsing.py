"""A SET as people write it: a name, a list of angles and directions, or a unit ball; and costs.

Angles are read as exact multiples of π.
"""

import difflib
import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.headings import Vector, pi_text
from aloc_trace.model.rationals import pair, rational, rational_text

CHEBYSHEV = ((1, 1), (-1, 1))

# An angle as a multiple of π, or a direction.
Heading: TypeAlias = Fraction | Vector
Costs: TypeAlias = str | Iterable[object] | None

_BRACKETS = "[](){}"
_GROUP = re.compile(r"\([^()\[\]]*\)|\[[^()\[\]]*\]")
# It stands for a group in brackets while a list is split. Lower-cased text cannot hold it.
_MASK = "G"
# A space separates angles unless a unit or an operator shows that the angle goes on.
_GAP = re.compile(r"(?<![*·×/+\s-])\s+(?![*·×/°º˚\s]|deg|rad|[+−-]\s+a(?:rc)?tan)")
_PAIR = re.compile(r"[(\[]([^;]*);([^;]*)[)\]]|[(\[]([^,]*),([^,]*)[)\]]")
_ARCTANGENT = re.compile(r"(?:(.*)([+-]))?\s*a(?:rc)?tan\s*\((.*)\)")


class Written(NamedTuple):
    """The members of a SET in the order given: orientations, or else the vertices of a ball."""

    headings: list[Heading]
    vertices: list[Vector] | None = None


def read_set(spec: str | Iterable[object]) -> Written:
    if isinstance(spec, str):
        text = spec.strip().lower()
        name = unicodedata.normalize("NFKC", text)
        if name in NAMED or name.startswith("uniform"):
            return Written([*uniform(name)])
        if name == "chebyshev":
            return Written([], read_vertices(CHEBYSHEV))
        if ball := re.match(r"ball\s*:", text):
            return Written([], read_vertices(_split(text[ball.end() :].strip(), pairs=True)))
        items: list[object] = [*_split(text)]
    elif isinstance(spec, Iterable):
        items = list(spec)
    else:
        raise InputError(f"orientations {quoted(spec)} are not a set; give {FORMS}")
    if len(items) > 4 * limits.ORIENTATIONS:
        raise too_many(len(items))
    if len(items) == 1 and re.fullmatch(r"[2-9]|[1-9][0-9]", count := quoted(items[0])[1:-1]):
        raise InputError(
            f"at least two distinct orientations are needed, but {count} is one angle; "
            f"uniform:{count} gives that many"
        )
    directions = list(map(_direction, items))
    others = [item for item, direction in zip(items, directions, strict=True) if not direction]
    angles = iter(read_angles(others))
    return Written([direction or next(angles) for direction in directions])


def read_vertices(items: Iterable[object]) -> list[Vector]:
    items = list(items)
    if len(items) > 4 * limits.ORIENTATIONS:
        raise too_many(len(items))
    return [_vector(item, "vertex") for item in items]


def read_costs(costs: str | Iterable[object]) -> list[Fraction]:
    if isinstance(costs, str):
        items: list[object] = [*_split(costs.strip().lower())]
    elif isinstance(costs, Iterable) and not isinstance(costs, Mapping | set | frozenset | bytes):
        items = list(costs)
    else:
        raise InputError(f"costs {quoted(costs)} are not a list; give one for each orientation")
    try:
        numbers = list(map(rational, items))
    except InputError as error:
        raise InputError(f"a cost {error.reason}") from None
    for item, number in zip(items, numbers, strict=True):
        if number <= 0:
            raise InputError(f"a cost must be positive, not {quoted(item)}")
    return numbers


def _split(text: str, pairs: bool = False) -> list[str]:
    """The members of a list. One pair of brackets around plain numbers is a list, not a pair."""
    if not pairs and not any(mark in text.strip(_BRACKETS) for mark in "()[]"):
        text = text.strip(_BRACKETS)
    groups = iter(_GROUP.findall(text))
    text = _GROUP.sub(_MASK, text).strip(_BRACKETS)
    if ";" in text:  # where semicolons separate, a comma is a decimal mark
        text = text.replace(",", ".").replace(";", ",")
    parts = text.split(",") if "," in text else _GAP.split(text)
    return [re.sub(_MASK, lambda _: next(groups), part.strip()) for part in parts if part.strip()]


def _direction(item: object) -> Vector | None:
    """The direction that a pair or an arctangent gives, or None for anything else."""
    if not isinstance(item, str):
        return _vector(item, "direction") if isinstance(item, Iterable) else None
    text = item.strip().lower().replace("−", "-")
    if len(text) <= limits.NUMBER_CHARACTERS and (match := _ARCTANGENT.fullmatch(text)):
        return _arctangent(text, *match.groups(""))
    return _vector(text, "direction") if text.startswith(("(", "[")) else None


def _arctangent(text: str, turn: str, sign: str, tangent: str) -> Vector:
    """`turn` ± atan(`tangent`)."""
    try:
        x, y = Fraction(1), rational(tangent)
    except InputError as error:
        raise InputError(f"orientation {quoted(text)}: the tangent {error.reason}") from None
    if sign == "-":
        y = -y
    eighths = 4 * angle_of(turn)[0] if turn.strip() else Fraction(0)
    if eighths.denominator > 1:
        raise InputError(
            f"orientation {quoted(text)}: only a multiple of 45° can be added to an arctangent"
        )
    for _ in range(eighths.numerator % 4):
        x, y = x - y, x + y
    return x, y


def _vector(item: object, what: str) -> Vector:
    coordinates = item
    if isinstance(item, str) and (match := _PAIR.fullmatch(item.strip().replace("−", "-"))):
        coordinates = [part.replace(",", ".") for part in match.groups() if part is not None]
    try:
        x, y = pair(coordinates)
    except InputError as error:
        raise InputError(f"{what} {error.reason}") from None
    try:
        vector = rational(x), rational(y)
    except InputError as error:
        raise InputError(f"{what} {quoted(item)}: a coordinate {error.reason}") from None
    if not any(vector):
        raise InputError(f"{what} (0, 0) has no orientation")
    return vector


NAMED = {"rectilinear": 2, "hexagonal": 3, "octilinear": 4}

_PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_OF_PI = re.compile(
    rf"([+-]?)(?:({_NUMBER}(?:/[0-9]+)?)[*·×]?)?(?:pi|π)(?:[*·×]({_NUMBER}))?(?:/({_NUMBER}))?"
    r"(?:rad|radians?)?"
)
_WITH_UNIT = re.compile(rf"([+-]?{_NUMBER}(?:/[0-9]+)?)(°|º|˚|deg|degrees?|rad|radians?)?")
_DEGREE_PLACES = 12
FORMS = (
    "rectilinear, hexagonal, octilinear, chebyshev, uniform:M, angles such as 0,45,90 or 0,pi/3, "
    "directions such as (1,0),(2,1), or ball: and its vertices"
)


def read_angles(items: list[object]) -> list[Fraction]:
    """The angles as multiples of π, in the order given. A list's unit is told from all of it."""
    fractions = [item for item in items if type(item) is Fraction and 0 <= item < 1]
    if len(fractions) == len(items):  # such as another set's `angles`
        return fractions
    if (snapped := _float_radians(items)) is not None:
        return snapped
    read = [angle_of(item) for item in items]
    if not any(unit == "degrees" for _, unit in read):
        _refuse_bare_radians([angle * 180 for angle, unit in read if not unit])
    return [angle for angle, _ in read]


def too_many(count: int) -> InputError:
    return InputError(f"{count} orientations are past the limit of {limits.ORIENTATIONS}")


def uniform(text: str) -> list[Fraction]:
    match = re.fullmatch(r"uniform\s*:\s*([0-9]{1,18})", text)
    if text not in NAMED and not match:
        raise InputError(f"orientations {quoted(text)}: write uniform:M with a whole number M")
    count = int(match[1]) if match else NAMED[text]
    if count > limits.ORIENTATIONS:
        raise too_many(count)
    return [Fraction(j, count) for j in range(count)]


def angle_of(item: object) -> tuple[Fraction, str]:
    """An angle as a multiple of π, and its unit: degrees, radians, or none."""
    try:
        if not isinstance(item, str):
            return rational(item) / 180, ""
        if len(item) > limits.NUMBER_CHARACTERS:
            raise InputError(f"{quoted(item)} is past the limit on a number's length")
        text = item.lower().replace("−", "-").strip()
        if not re.search(r"[0-9.]\s+[0-9.]", text):
            text = "".join(text.split())
        if match := _OF_PI.fullmatch(text):
            before, after, divisor = (rational(part or 1) for part in match.groups()[1:])
            if divisor:
                return (-1 if match[1] == "-" else 1) * before * after / divisor, "radians"
        elif match := _WITH_UNIT.fullmatch(text):
            if match[2] and match[2].startswith("rad"):
                return _radians(match[1]), "radians"
            return rational(match[1]) / 180, "degrees" if match[2] else ""
    except InputError as error:
        raise InputError(f"an orientation {error.reason}") from None
    close = difflib.get_close_matches(text, [*NAMED, "chebyshev"], 1)
    hint = f"did you mean {close[0]}?" if close else f"give {FORMS}"
    raise InputError(f"orientation {quoted(item.strip())} is not an angle; {hint}")


def _snap(radians: Fraction, rounding: Fraction) -> Fraction | None:
    """The simple multiple of π within `rounding`, if chance is unlikely to have put one there."""
    rounding = max(rounding, abs(radians) / 2**50)
    simplest = min(3600, math.isqrt(int(1 / (40 * rounding))))
    if simplest:
        multiple = (radians / _PI).limit_denominator(simplest)
        if multiple and abs(multiple * _PI - radians) <= rounding:
            return multiple
    return None


def _radians(text: str) -> Fraction:
    radians = rational(text)
    if not radians:
        return radians
    last_place = -limits.DIGITS if "/" in text else int(Decimal(text).as_tuple().exponent)
    if (multiple := _snap(radians, Fraction(10) ** last_place / 2)) is not None:
        notify(f"{text} rad is taken as {pi_text(multiple)}, which it rounds")
        return multiple
    if abs(radians) > 10**6:
        raise InputError(f"{quoted(text)} is past the limit of 1e6 radians")
    degrees = round(radians * 180 / _PI, _DEGREE_PLACES)
    notify(f"{text} rad is no simple multiple of π; it is taken as {rational_text(degrees)}°")
    return degrees / 180


def _float_radians(items: list[object]) -> list[Fraction] | None:
    """A list such as `[0, math.pi / 4]`: floats that are multiples of π in every digit."""
    multiples = []
    for item in items:
        if isinstance(item, float) and 1e-9 < abs(item) < 1e3:
            multiple = _snap(Fraction(item), Fraction(0))
        else:
            multiple = Fraction(0) if type(item) is not bool and str(item) in {"0", "0.0"} else None
        if multiple is None:
            return None
        multiples.append(multiple)
    return multiples


def _refuse_bare_radians(numbers: list[Fraction]) -> None:
    broken = [number for number in numbers if number.denominator > 1]
    if broken and Fraction(1, 10) < max(map(abs, numbers)) <= Fraction(63, 10):
        text = rational_text(broken[0])
        multiple = pi_text(broken[0] if broken[0].denominator <= 24 else Fraction(1, 4))
        raise InputError(
            f"orientation {text} has no unit and looks like radians, but bare numbers are degrees; "
            f"write {text}rad, {text}deg, or a multiple of π such as {multiple}"
        )
