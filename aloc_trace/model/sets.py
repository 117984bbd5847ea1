"""A SET as people write it: a name, a list of angles and directions, or a unit ball; and costs."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted
from aloc_trace.model.angles import FORMS, NAMED, angle_of, read_angles, too_many, uniform
from aloc_trace.model.headings import Vector
from aloc_trace.model.rationals import pair, rational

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
