"""Records as claims: our events with any fields missing or added, or a program's own objects."""

import re
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

from aloc_trace.claims.digits import Numeral
from aloc_trace.claims.fields import KINDS, OWN, Field, Line, means, name_of
from aloc_trace.claims.output import Collector, Listed, Output
from aloc_trace.claims.points import is_point, joined
from aloc_trace.claims.text import is_number, parse
from aloc_trace.errors import InputError, quoted

# A JSON object whose numbers are still text, and its line.
Record: TypeAlias = tuple[int, dict[str, Any]]

# Where in an iteration each event comes, and which quantities show that where it is not named.
_STAGES = {"point_reached": 0, "direction_chosen": 1, "optimum_found": 1, "candidates_computed": 2}
_SHOWN_BY = [("x", "s", "F", "winners"), ("slopes", "u", "k", "kind", "vertices"), ("z",)]
_STRUCTURE = {"event", "seq", "format", "problem"}
_OUR_KEYS = {*OWN, *_STRUCTURE, "F", "J", "value"}
_MOST_KEYS = 50
_ANSWER = re.compile(r"x?(?:opt|sol|answer|result|best|final|location|star)|x$")


def output_of(records: Iterable[Record], beside: Record | None, collector: Collector) -> Output:
    """`beside` has the other keys of a document that holds the records; they are about the end."""
    points: list[Listed | None] = []
    lines: list[int] = []
    stage, count, stated = 0, None, False
    collector.in_our_names = True
    for number, record in records:
        line, event = _line(number, record), record.get("event")
        collector.in_our_names &= _OUR_KEYS.issuperset(record)
        if isinstance(record.get("problem"), dict):
            collector.problem = number, record["problem"]
        if event == "problem_stated" or ("problem" in record and not points):
            stated = True
            for field in line.fields:
                collector.add(0, line, field)
            continue
        if (following := _stage(event, line)) is None:
            if line.fields and any(field.key != "r" for field in line.fields):
                collector.note(number, str(event or line.fields[0].label), "other events")
            continue
        r = next((field.values for field in line.fields if field.key == "r"), None)
        if not points or following == 0 or (r != count if r and count else following <= stage):
            points.append(None)
            lines.append(number)
            count = None
        stage, count = following, r or count
        ends = event == "optimum_found" or "kind" in record or "vertices" in record
        for field in line.fields:
            locates = field.key == "x" or (means(field.key, "x") and is_point(field))
            if locates and points[-1] is None:
                points[-1] = _point(field, number)
            else:
                collector.add(len(points) - 1, line, field, ends and field.key in ("value", "f*"))
    answers = list(_answers(_line(*beside), collector, len(points))) if beside else []
    if not points and not answers:
        raise InputError(
            "this is a log with no walk" if stated else "there are no points in the output"
        )
    if not points:
        return collector.output(answers[:1], [answers[0].line], answers[1:])
    return collector.output(points, lines, answers)


def _point(field: Field, line: int) -> Listed:
    if len(field.values) != 2:
        raise InputError(f"{field.label} is not a pair (x, y)", line=line)
    return Listed.of(line, *field.values)


def _answers(line: Line, collector: Collector, end: int) -> Iterator[Listed]:
    for field in line.fields:
        if _ANSWER.match(field.key) and is_point(field):
            yield _point(field, line.number)
        else:
            collector.add(end, line, field._replace(firm=False), closing=True)


def _stage(event: object, line: Line) -> int | None:
    """An event that we do not know counts only if it has a point."""
    if isinstance(event, str) and event in _STAGES:
        return _STAGES[event]
    for stage, quantities in enumerate([("x",)] if event else _SHOWN_BY):
        if any(means(f.key, *quantities) for f in line.fields if f.key not in ("j", "value")):
            return stage
    return None


def _line(number: int, record: dict[str, Any]) -> Line:
    """A null is a field that is missing, but for the last u, where it says that J is empty."""
    ours = "event" in record
    fields = [
        field
        for key, value in record.items()
        if key not in _STRUCTURE
        if value is not None or (key == "u" and record.get("event") == "optimum_found")
        for field in _fields(key, value, ours and key in _OUR_KEYS)
    ]
    return joined([Line(number, fields)])[0]


def _fields(label: str, value: Any, firm: bool) -> Iterator[Field]:
    key, indices, axis = name_of(label)
    field = Field(key or "?", label, (), indices, axis, firm=firm)
    if isinstance(value, dict) and set(value) == {"x", "y"}:
        value = [value["x"], value["y"]]
    elif means(key, "slopes") and (entries := _by_direction(value)):
        field, value = field._replace(indices=tuple(entries)), list(entries.values())
    listed = isinstance(value, list)
    if key == "kind" and isinstance(value, str):
        if firm or value.lower() in KINDS:
            yield field._replace(values=(KINDS.get(value.lower(), value),))
    elif listed and value and all(isinstance(item, dict) for item in value):
        yield from _items(field, value)
    elif (values := _numbers(value)) is not None:
        pairs = listed and (len(value) == 2 or len(values) != len(value))
        yield field._replace(values=values, pairs=pairs and not means(key, "slopes", "distance"))
    elif key == "k" and isinstance(value, str):  # such as a_7, or stop
        yield from (field._replace(values=found.values) for found in parse(0, f"k={value}").fields)
    elif key == "x" or firm:
        yield field._replace(values=(quoted(value)[1:-1],))  # its error will show it
    elif re.search(r"'[-+]?\.?\d" if key not in OWN else r"\d", repr(value)):
        yield field._replace(key="?")


def _numbers(value: Any) -> tuple[str | None, ...] | None:
    """Of a number, a list of them or a list of points; None if the value is anything else."""
    items = value if isinstance(value, list) else [value]
    if any(isinstance(item, list) for item in items):
        items = [v for item in items for v in (item if isinstance(item, list) else [item, item])]
    if all(item is None or (isinstance(item, str) and is_number(item)) for item in items):
        return tuple(items)
    return None


def _whole(text: object) -> int | None:
    match = re.fullmatch(r"(-?\d{1,9})(?:\.0*|/1)?", text) if isinstance(text, str) else None
    return int(match[1]) if match else None


def _by_direction(value: Any) -> dict[int, Any]:
    """Of slopes given as {"1": 0.17} or as [[1, 0.17]]."""
    pairs = list(value.items()) if isinstance(value, dict) else value
    if not isinstance(pairs, list) or not all(isinstance(p, list | tuple) for p in pairs):
        return {}
    found = {k: p[1] for p in pairs if len(p) == 2 and (k := _whole(p[0])) is not None}
    return found if len(found) == len(pairs) else {}


def _items(field: Field, items: list[dict[str, Any]]) -> Iterator[Field]:
    """A list of objects, such as slopes, candidates or vertices: a field for each of their keys."""
    keys = list({key: None for item in items for key in item})
    if len(keys) > _MOST_KEYS:
        yield field._replace(key="?", firm=False)
        return
    columns = {key: [item.get(key) for item in items] for key in keys}
    if field.key == "vertices":
        yield from _vertices(field, columns)
    elif means(field.key, "slopes", "z"):
        counter, listing = ("k", "j") if means(field.key, "slopes") else ("j", "families")
        indices = [index for index in map(_whole, columns.get(counter, ())) if index is not None]
        if len(indices) == len(items):
            if field.firm:
                yield Field(
                    listing, f"the {counter} of {field.label}", tuple(map(str, indices)), firm=True
                )
            del columns[counter]
        for name in [
            name for name in columns if name in ("slope", "z", "distance", "sign", "rank")
        ]:
            column = columns.pop(name)
            for found in _fields(field.label if name == "slope" else name, column, field.firm):
                known = tuple(indices) if len(indices) == len(items) else ()
                yield found._replace(indices=known, pairs=name == "z", optional=True)
    for name, column in columns.items():
        yield from (found._replace(key="?", axis="") for found in _fields(name, column, False))


def _vertices(field: Field, columns: dict[str, list[Any]]) -> Iterator[Field]:
    """Takes the columns that it knows out of `columns`."""
    if "x" in columns:
        places = columns.pop("x")
        if "y" in columns:
            places = list(map(list, zip(places, columns.pop("y"), strict=True)))
        if None not in places:
            yield from _fields(field.label, places, field.firm)
    if None not in columns.get("s", [None]):
        ranks = [_numbers(s) or () for s in columns.pop("s")]
        exact: Any = tuple(tuple(Numeral.of(rank or "").value for rank in s) for s in ranks)
        yield Field("vertex_ranks", "the s of vertices", exact, firm=True)
