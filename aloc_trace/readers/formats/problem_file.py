"""Problem files: the same keys in TOML and in JSON."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.headings import pi_text
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.problem import PointError, Problem
from aloc_trace.model.rationals import rational, rational_text
from aloc_trace.readers.cells import cell
from aloc_trace.readers.documents import item_lines
from aloc_trace.readers.options import Loaded, Options, from_columns
from aloc_trace.readers.text import line_at

_NORM_KEYS = ("orientations", "orientations_over_pi", "directions", "ball", "norm")
_KEYS = ("name", *_NORM_KEYS, "costs", "points", "weights", "labels", "start")
_POINT_KEYS = ("x", "y", "weight", "label", "name", "w")


def read_problem_file(document: dict[str, Any], text: str, options: Options) -> Loaded:
    options.refuse_columns("a problem file")
    _check_keys(document, (*_KEYS, "vertices") if "norm" in document else _KEYS, text)
    document = _unfolded(document, text)
    for name in ("points", "weights", "labels"):
        if not isinstance(document.get(name, []), list):
            raise InputError(f"{name} must be a list", line=_key_line(text, name))
    if not (points := document.get("points")):
        raise InputError("there are no points; give them as points = [[x, y], ...]")

    def line_of(name: str, index: int) -> int:
        return item_lines(text, name, len(document[name]))[index]

    def place(error: PointError) -> InputError:
        name = "weights" if error.part == "weight" and "weights" in document else "points"
        return InputError(error.reason, line=line_of(name, error.index))

    rows = []
    for index, point in enumerate(points):
        if isinstance(point, dict):
            _check_keys(point, _POINT_KEYS, text)
        try:
            rows.append(_point(point))
        except InputError as error:
            reason = f"point {index + 1} {error.reason}"
            raise InputError(reason, line=line_of("points", index)) from None
    x, y, own_weights, own_labels = map(list, zip(*rows, strict=True))
    labels = _either(document, "labels", own_labels, text)
    weights = _either(document, "weights", own_weights, text)
    columns = [x, y] if weights is None else [x, y, weights]
    loaded = from_columns(columns, labels and list(map(_text, labels)), place)
    loaded = loaded.changed(name=_text(document.get("name")))
    if "start" in document:
        with _at_key(text, "start"):
            if not re.fullmatch("[0-9]{1,9}", start := cell(document["start"])):
                raise InputError(f"start is {quoted(start)}, not the number of a point")
            loaded.problem.index_of(int(start))
        loaded = attrs.evolve(loaded, start=int(start))
    if options.orientations is None:
        return _with_norm(loaded, document, text, own_costs=options.costs is None)
    if "costs" in document and options.costs is None:
        notify("the file's costs are for its own orientations, and are not used; see --costs")
    return loaded


def _with_norm(loaded: Loaded, document: dict[str, Any], text: str, *, own_costs: bool) -> Loaded:
    name = next((name for name in reversed(_NORM_KEYS) if name in document), "orientations")
    with _at_key(text, name):
        orientations = _orientations(document, name)
        norm = OrientationSet.parse(orientations)
    costs = document.get("costs") if own_costs else None
    if costs is not None:
        costs = costs if isinstance(costs, list) else cell(costs)
        with _at_key(text, "costs"):
            norm = OrientationSet.parse(orientations, costs)
    return loaded.with_norm(norm, orientations, costs)


def _point(point: object) -> tuple[Any, ...]:
    """x, y, the weight and the label."""
    if isinstance(point, list) and len(point) in (2, 3):
        return (*point, None, None)[:4]
    if not isinstance(point, dict):
        raise InputError(f"is {quoted(point)}, not [x, y] or [x, y, weight]")
    if {"weight", "w"} <= point.keys() or {"label", "name"} <= point.keys():
        raise InputError("has one key twice")
    weight, label = point.get("weight", point.get("w")), point.get("label", point.get("name"))
    return point.get("x"), point.get("y"), weight, label


def _text(value: object) -> str:
    return str(value if isinstance(value, str) else cell(value))


def _key_line(text: str, name: str) -> int | None:
    """Where the key stands, outside a comment."""
    found = re.search(rf"""(?m)^[^#\n]*?(?<![\w-]){re.escape(name[:200])}["']?\s*[=:\].]""", text)
    return line_at(text, found.start()) if found else None


@contextmanager
def _at_key(text: str, name: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(error.reason, line=_key_line(text, name)) from None


def _check_keys(entries: dict[str, Any], known: tuple[str, ...], text: str) -> None:
    for name in entries:
        if name not in known:
            close = difflib.get_close_matches(name[:50].lower(), known, 1)
            hint = f"did you mean '{close[0]}'?" if close else "the keys are " + ", ".join(known)
            if name in _KEYS and known is _POINT_KEYS:
                hint = f"put '{name}' above the first point"
            raise InputError(f"unknown key {quoted(name)}; {hint}", line=_key_line(text, name))


def _either(document: dict[str, Any], name: str, own: list[Any], text: str) -> list[Any] | None:
    """The list under `name`, or else what the points themselves give."""
    listed: list[Any] | None = document.get(name)
    if any(value is not None for value in own):
        if listed is None:
            return own
        reason = f"{name} are given both in their own list and with the points"
    elif listed is None or len(listed) == len(own):
        return listed
    else:
        reason = f"there are {len(own)} points but {len(listed)} {name}"
    raise InputError(reason, line=_key_line(text, name))


def _unfolded(document: dict[str, Any], text: str) -> dict[str, Any]:
    """`norm` is as in a log, and the fuzzer puts its `vertices` beside it, rounded."""
    if "norm" not in document:
        return document
    norm, rest = document["norm"], {name: document[name] for name in document.keys() - {"norm"}}
    forms = ({"angles"}, {"directions"}, {"angles", "costs"}, {"directions", "costs"}, {"ball"})
    if not isinstance(norm, dict) or set(norm) not in forms or rest.keys() & {*_NORM_KEYS, "costs"}:
        raise InputError(
            "norm holds angles or directions with their costs, or a ball, and stands in place of "
            "orientations and costs",
            line=_key_line(text, "norm"),
        )
    return rest | {name.replace("angles", "orientations_over_pi"): norm[name] for name in norm}


def _orientations(document: dict[str, Any], name: str) -> Orientations:
    """The SET as `-A` would give it, in the file's own order."""
    spec = document.get(name, DEFAULT)
    if name == "orientations":
        return _members(spec) if isinstance(spec, list) else cell(spec)
    if len(document.keys() & _NORM_KEYS) > 1 or not isinstance(spec, list):
        raise InputError(f"{name} must be a list, and stand in place of orientations")
    if name == "orientations_over_pi":
        return [f"{angle.numerator}pi/{angle.denominator}" for angle in map(rational, spec)]
    pairs = list(map(_pair_text, spec))
    return "ball:" + ",".join(pairs) if name == "ball" else pairs


def _pair_text(item: object) -> str:
    if isinstance(item, list) and len(item) == 2:
        return "({},{})".format(*(rational_text(rational(value)) for value in item))
    if isinstance(item, str) and item.strip().startswith("("):
        return item
    raise InputError(f"{quoted(item)} is not a pair [x, y]")


def _members(spec: list[Any]) -> list[object]:
    """In the fuzzing protocol, the pair [p, q] is the angle pπ/q. So a pair is a direction only
    beside one that can be no such angle, as [1, 0] cannot."""
    pairs = [item for item in spec if isinstance(item, list) and len(item) == 2]
    numbers = [(rational(p), rational(q)) for p, q in pairs]
    if any(q == 0 for _, q in numbers):
        return [_pair_text(item) if item in pairs else item for item in spec]
    if wide := next((f"[{p}, {q}]" for p, q in numbers if abs(p) >= q), None):
        notify(f"{wide} is read as an angle pπ/q; if it is a direction, use the key directions")
    return [f"{cell(item[0])}pi/{cell(item[1])}" if item in pairs else item for item in spec]


def problem_text(problem: Problem, start: int | None = None) -> str:
    """A TOML problem file. Left-out points are not written, so `start` counts those that are."""
    points = zip(_numbers(problem.x.texts()), _numbers(problem.y.texts()), strict=True)
    lines = [f"name = {_string(problem.name)}"] if problem.name else []
    lines += [*_norm_lines(problem.orientations), "points = ["]
    lines += [*(f"    [{x}, {y}]," for x, y in points), "]"]
    lines.append(f"weights = {_list(_numbers(problem.w.texts()))}")
    if problem.labels:
        lines.append(f"labels = {_list(map(_string, problem.labels))}")
    if start is not None:
        lines.append(f"start = {start}")
    return "\n".join(lines) + "\n"


def _norm_lines(norm: OrientationSet) -> list[str]:
    stated = norm.as_json()
    if "angles" in stated:
        lines = [f"orientations = {_list(_string(pi_text(angle)) for angle in norm.angles)}"]
    else:
        name = "ball" if "ball" in stated else "directions"
        lines = [f"{name} = {_list(_list(_numbers(pair)) for pair in stated[name])}"]
    if "costs" in stated and not norm.is_a_distance:
        lines.append(f"costs = {_list(_numbers(stated['costs']))}")
    return lines


def _string(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _numbers(texts: Iterable[str]) -> list[str]:
    """TOML promises integers only 64 bits, and has no fractions."""
    return [_string(text) if "/" in text or len(text) > 18 else text for text in texts]


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"
