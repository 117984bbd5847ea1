"""The keys by which a problem file states its norm."""

from fractions import Fraction
from typing import Any

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.orientations import DEFAULT, Orientations
from aloc_trace.model.parsing import Costs
from aloc_trace.model.rationals import rational, rational_text
from aloc_trace.readers.documents import cell

NORM_KEYS = ("orientations", "orientations_over_pi", "directions", "ball", "norm")


def norm_key(document: dict[str, Any]) -> str:
    return next((name for name in reversed(NORM_KEYS) if name in document), "orientations")


def costs_in(document: dict[str, Any]) -> Costs:
    costs = document.get("costs")
    return costs if costs is None or isinstance(costs, list) else cell(costs)


def orientations_in(document: dict[str, Any]) -> Orientations:
    """The SET as `-A` would give it, in the file's own order."""
    name = norm_key(document)
    spec = document.get(name, DEFAULT)
    if name == "orientations":
        return _members(spec) if isinstance(spec, list) else cell(spec)
    if len(document.keys() & NORM_KEYS) > 1 or not isinstance(spec, list):
        raise InputError(f"{name} must be a list, and stand in place of orientations")
    if name == "orientations_over_pi":
        return [f"{angle.numerator}pi/{angle.denominator}" for angle in map(rational, spec)]
    pairs = list(map(_pair_text, spec))
    return "ball:" + ",".join(pairs) if name == "ball" else pairs


def _pair(item: list[Any]) -> tuple[Fraction, Fraction]:
    try:
        return rational(item[0]), rational(item[1])
    except InputError as error:
        raise InputError(f"a coordinate {error.reason}") from None


def _pair_text(item: object) -> str:
    if isinstance(item, list) and len(item) == 2:
        return "({},{})".format(*map(rational_text, _pair(item)))
    if isinstance(item, str) and item.strip().startswith("("):
        return item
    raise InputError(f"{quoted(item)} is not a pair [x, y]")


def _members(spec: list[Any]) -> list[object]:
    """In the fuzzing protocol, the pair [p, q] is the angle pπ/q. So a pair is a direction only
    beside one that can be no such angle, as [1, 0] cannot."""
    pairs = [item for item in spec if isinstance(item, list) and len(item) == 2]
    numbers = list(map(_pair, pairs))
    if any(q == 0 for _, q in numbers):
        return [_pair_text(item) if item in pairs else item for item in spec]
    if wide := next((f"[{p}, {q}]" for p, q in numbers if abs(p) >= q), None):
        notify(f"{wide} is read as an angle pπ/q; if it is a direction, use the key directions")
    return [f"{cell(item[0])}pi/{cell(item[1])}" if item in pairs else item for item in spec]
