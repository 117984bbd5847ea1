"""A second reading of the input's numbers and orientations, to hold the model's against.

It knows the ways to write them that the manual gives. Where it meets another, it says that it has
not read them, and does not guess.
"""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

from aloc_trace.referee.certificate import VECTOR_OF_ANGLE, Numbers
from aloc_trace.referee.check import same

# An angle as a multiple of π, or a vector.
_Item: TypeAlias = Fraction | tuple[Fraction, Fraction]

_EVENLY_SPACED = {"rectilinear": 2, "hexagonal": 3, "octilinear": 4}
_ANGLE_OF_SLOPE = {0: Fraction(0), 1: Fraction(1, 4), -1: Fraction(3, 4)}
_PI = Fraction(math.pi) + Fraction(math.sin(math.pi))  # good to 32 digits
_NUMBER = r"[0-9.]+(?:/[0-9]+)?"


class Written(NamedTuple):
    """The problem as its file and flags wrote it, before the model made numbers of it.

    `rows` holds x, y and the weight by place (from 0), for all `size` rows or for a sample.
    """

    size: int
    rows: Mapping[int, Sequence[object]]
    orientations: object
    costs: object


def reread_points(written: Written, numbers: Numbers) -> bool:
    """Whether the rows that were kept could be read. Raises Fault if the model differs."""
    left_out = numbers.left_out
    same("problem", "the number of points", numbers.n + len(left_out), written.size)
    try:
        rows = {at: [Fraction(str(cell)) for cell in row] for at, row in written.rows.items()}
    except ValueError:
        return False
    for at, (x, y, weight) in rows.items():
        number = at + 1
        left_out_before = bisect_left(left_out, number)
        is_left_out = bisect_right(left_out, number) > left_out_before
        same("problem", f"whether point {number} is left out", is_left_out, weight == 0)
        if not is_left_out:
            read = list(map(str, numbers.row(at - left_out_before)))
            same("problem", f"point {number} with its weight", read, [str(x), str(y), str(weight)])
    return True


def reread_norm(orientations: object, costs: object, norm: dict[str, Any]) -> bool:
    """Whether these could be read. Raises Fault if `norm`, from the model, is another norm."""
    try:
        written = _written_norm(orientations, costs)
    except (ValueError, TypeError, KeyError, ArithmeticError):
        return False
    same("problem", "the set of orientations, with squared costs,", canonical(norm), written)
    return True


def canonical(norm: dict[str, Any]) -> list[str]:
    """A log's norm in a form that is the same however it was stated."""
    items: list[_Item] = [Fraction(angle) for angle in norm.get("angles", [])]
    items += [(Fraction(x), Fraction(y)) for x, y in norm.get("directions", norm.get("ball", []))]
    if "ball" in norm:
        return _canonical(items, None)
    return _canonical(items, [Fraction(cost) for cost in norm["costs"]])


def _canonical(items: list[_Item], costs: list[Fraction] | None) -> list[str]:
    """Each orientation with the square of its cost, which is rational even for a ball.

    With no costs, the items are the vertices of the unit ball.
    """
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
    if y / x in _ANGLE_OF_SLOPE:
        return f"{_ANGLE_OF_SLOPE[int(y / x)]} pi"
    return f"atan({y / x})"


def _vector(item: _Item) -> tuple[Fraction, Fraction]:
    if isinstance(item, Fraction):
        raise ValueError("a vertex is a pair")
    return item


def _written_norm(orientations: object, costs: object) -> list[str]:
    if isinstance(orientations, str):
        orientations, _, own_costs = orientations.strip().lower().partition(" at costs ")
        if costs is None and own_costs:
            costs = own_costs
        if orientations == "chebyshev":
            orientations = "ball:(1,1),(-1,1)"
        if orientations.startswith("ball:"):
            vertices = _parts(orientations.removeprefix("ball:"))
            return _canonical([_item(vertex) for vertex in vertices], None)
        if orientations in _EVENLY_SPACED or orientations.startswith("uniform:"):
            m = _EVENLY_SPACED.get(orientations) or int(orientations.removeprefix("uniform:"))
            orientations = [f"{j}pi/{m}" for j in range(m)]
    items = [_item(part) for part in _parts(orientations)]
    if costs is None:
        return _canonical(items, [Fraction(1)] * len(items))
    return _canonical(items, [Fraction(str(cost)) for cost in _parts(costs)])


def _parts(spec: object) -> list[Any]:
    """The items of a list. In a text, commas, semicolons or spaces part them, but not in a pair."""
    if isinstance(spec, list | tuple):
        return list(spec)
    if not isinstance(spec, str):
        raise TypeError("neither text nor a list")
    if wrapped := re.fullmatch(r"\s*[\[({]([^()]*(?:\([^()]*\)[^()]*)*)[\])}]\s*", spec):
        spec = wrapped[1]
    outside_pairs = r"(?![^(]*\))"
    if re.search(";" + outside_pairs, spec):  # then commas are decimal marks
        spec = spec.replace(",", ".").replace(";", ",")
    if re.search("," + outside_pairs, spec):
        return re.split("," + outside_pairs, spec)
    return re.split(r"\s+" + outside_pairs, spec.strip())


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
        # An arctangent, alone or after a multiple of 45°: it turns that multiple's vector.
        base, sign, tangent = _angle(turned[1] or "0"), turned[2], Fraction(turned[3])
        if sign == "-":
            tangent = -tangent
        p, q = VECTOR_OF_ANGLE[str(base % 1)]
        return p - q * tangent, q + p * tangent
    if radians := re.fullmatch(r"([^p]*)rad(?:ians?)?", text):
        return _of_radians(Decimal(radians[1]))
    return _angle(text)


def _angle(text: str) -> Fraction:
    """A multiple of π, or else degrees."""
    if of_pi := re.fullmatch(rf"([+-]?)(?:({_NUMBER})\*?)?pi(?:/({_NUMBER}))?", text):
        return Fraction(of_pi[1] + (of_pi[2] or "1")) / Fraction(of_pi[3] or 1)
    return Fraction(re.sub(r"(°|deg|degrees?)$", "", text)) / 180


def _of_radians(radians: Decimal) -> Fraction:
    """The simple multiple of π that the digits round, or else degrees to 12 places.

    A denominator is simple up to 3,600, and up to where chance would bring one so near.
    """
    half_last_place = Fraction(10) ** int(radians.as_tuple().exponent) / 2
    rounding = max(half_last_place, abs(Fraction(radians)) / 2**50)  # it may have been a double
    angle = Fraction(radians) / _PI
    for q in range(1, 3601):
        p = round(angle * q)
        if 40 * q * q * rounding > 1:
            break
        if p and abs(angle - Fraction(p, q)) * _PI <= rounding:
            return Fraction(p, q)
    return round(angle * 180, 12) / 180
