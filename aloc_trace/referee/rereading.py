"""A second reading of the input's numbers and orientations, to hold the model's against.

It knows the ways to write them that the manual gives. Where it meets another, it says that it has
not read them, and does not guess.
"""

import math
import re
from bisect import bisect_left
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

from aloc_trace.referee.check import same
from aloc_trace.referee.sectors import Numbers
from aloc_trace.referee.written import Written

# An angle as a multiple of π, or a vector.
_Item: TypeAlias = Fraction | tuple[Fraction, Fraction]

_EVEN = {"rectilinear": 2, "hexagonal": 3, "octilinear": 4}
_OF_SLOPE = {0: Fraction(0), 1: Fraction(1, 4), -1: Fraction(3, 4)}
_PI = Fraction(math.pi) + Fraction(math.sin(math.pi))  # good to 32 digits
_NUMBER = r"[0-9.]+(?:/[0-9]+)?"


def reread_points(written: Written, numbers: Numbers) -> bool:
    """Whether the rows that were kept could be read. Raises Fault if the model differs."""
    left_out, n = numbers.left_out, len(numbers.w.units)
    same("problem", "the number of points", n + len(left_out), written.size)
    try:
        rows = {at: [Fraction(str(cell)) for cell in row] for at, row in written.rows.items()}
    except ValueError:
        return False
    for at, row in rows.items():
        skipped = bisect_left(left_out, at + 1)
        is_left_out = left_out[skipped : skipped + 1] == (at + 1,)
        same("problem", f"whether point {at + 1} is left out", is_left_out, row[2] == 0)
        if not is_left_out:
            read = [str(column.at(at - skipped)) for column in numbers[:3]]
            same("problem", f"point {at + 1} with its weight", read, list(map(str, row)))
    return True


def reread_norm(orientations: object, costs: object, norm: dict[str, Any]) -> bool:
    """Whether these could be read. Raises Fault if `norm`, from the model, is another norm."""
    try:
        written = _written_norm(orientations, costs)
    except (ValueError, TypeError, ArithmeticError):
        return False
    same("problem", "the set of orientations, with squared costs,", canonical(norm), written)
    return True


def canonical(norm: dict[str, Any]) -> list[str]:
    """A log's norm in a form that is the same however it was stated."""
    items: list[_Item] = [Fraction(angle) for angle in norm.get("angles", [])]
    items += [(Fraction(x), Fraction(y)) for x, y in norm.get("directions", norm.get("ball", []))]
    return _canonical(items, None if "ball" in norm else list(map(Fraction, norm["costs"])))


def _canonical(items: list[_Item], costs: list[Fraction] | None) -> list[str]:
    """With no costs, the items are the vertices of the unit ball."""
    if costs is None:
        squares = [1 / (x * x + y * y) for x, y in map(_vector, items)]
    else:
        squares = [cost * cost for cost in costs]
    pairs = zip(map(_orientation, items), squares, strict=True)
    return sorted({f"{orientation}: {square}" for orientation, square in pairs})


def _orientation(item: _Item) -> str:
    if isinstance(item, Fraction):
        return f"{item % 1} pi"
    x, y = item
    if x == 0:
        return "1/2 pi"
    return f"{_OF_SLOPE[int(y / x)]} pi" if y / x in _OF_SLOPE else f"atan({y / x})"


def _vector(item: _Item) -> tuple[Fraction, Fraction]:
    if isinstance(item, Fraction):
        raise ValueError("a vertex is a pair")
    return item


def _written_norm(orientations: object, costs: object) -> list[str]:
    if isinstance(orientations, str):
        orientations, _, own_costs = orientations.strip().lower().partition(" at costs ")
        costs = (own_costs or None) if costs is None else costs
        if orientations == "chebyshev":
            orientations = "ball:(1,1),(-1,1)"
        if orientations.startswith("ball:"):
            return _canonical([_item(part) for part in _parts(orientations[5:])], None)
        if orientations in _EVEN or orientations.startswith("uniform:"):
            m = _EVEN.get(orientations) or int(orientations[8:])
            orientations = [f"{j}pi/{m}" for j in range(m)]
    items = [_item(part) for part in _parts(orientations)]
    if costs is None:
        return _canonical(items, [Fraction(1)] * len(items))
    return _canonical(items, [Fraction(str(cost)) for cost in _parts(costs)])


def _parts(spec: object) -> list[Any]:
    if isinstance(spec, list | tuple):
        return list(spec)
    if not isinstance(spec, str):
        raise TypeError("neither text nor a list")
    if wrapped := re.fullmatch(r"\s*[\[({]([^()]*(?:\([^()]*\)[^()]*)*)[\])}]\s*", spec):
        spec = wrapped[1]
    outside_pairs = r"(?![^(]*\))"
    if re.search(";" + outside_pairs, spec):  # then commas are decimal marks
        spec = spec.replace(",", ".").replace(";", ",")
    parts = re.split("," + outside_pairs, spec)
    return parts if len(parts) > 1 else re.split(r"\s+" + outside_pairs, spec.strip())


def _item(part: object) -> _Item:
    if isinstance(part, list | tuple):
        x, y = part
        return Fraction(str(x)), Fraction(str(y))
    if isinstance(part, float | Fraction):
        raise TypeError("its unit depends on the other angles")
    text = "".join(str(part).lower().replace("π", "pi").replace("−", "-").split())
    if pair := re.fullmatch(r"\((.*)[,;](.*)\)", text):
        return Fraction(pair[1]), Fraction(pair[2])
    if turned := re.fullmatch(r"(?:(.*)([+-]))?a(?:rc)?tan\((.*)\)", text):
        tangent = Fraction(turned[3]) * (-1 if turned[2] == "-" else 1)
        p, q = [(1, 0), (1, 1), (0, 1), (-1, 1)][int(4 * _angle(turned[1] or "0") % 4)]
        return p - q * tangent, q + p * tangent
    if radians := re.fullmatch(r"([^p]*)rad(?:ians?)?", text):
        return _of_radians(Decimal(radians[1]))
    return _angle(text)


def _angle(text: str) -> Fraction:
    if of_pi := re.fullmatch(rf"([+-]?)(?:({_NUMBER})\*?)?pi(?:/({_NUMBER}))?", text):
        return Fraction(of_pi[1] + (of_pi[2] or "1")) / Fraction(of_pi[3] or 1)
    return Fraction(re.sub(r"(°|deg|degrees?)$", "", text)) / 180


def _of_radians(radians: Decimal) -> Fraction:
    """The simple multiple of π that the digits round, or else degrees to 12 places.

    A denominator is simple up to 3,600, and up to where chance would bring one so near.
    """
    rounding = Fraction(10) ** int(radians.as_tuple().exponent) / 2
    rounding, angle = max(rounding, abs(Fraction(radians)) / 2**50), Fraction(radians) / _PI
    for q in range(1, 3601):
        p = round(angle * q)
        if 40 * q * q * rounding > 1:
            break
        if p and abs(angle - Fraction(p, q)) * _PI <= rounding:
            return Fraction(p, q)
    return round(angle * 180, 12) / 180
