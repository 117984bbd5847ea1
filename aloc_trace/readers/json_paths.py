"""A path in JSON: a list of pairs or of records, bare or under a key."""

import re
from typing import Any

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.documents import cell, item_lines, parse_json, records_grid
from aloc_trace.readers.grid import Grid, key, with_header
from aloc_trace.readers.numerals import Typed
from aloc_trace.readers.visits import Visit, names_a_point, notify_unchecked, visits_in

_ANSWER = re.compile(r"x?(?:opt|sol|answer|result|best|final|location|star)|x$")


def read_json(text: str) -> tuple[Grid, list[Visit]] | None:
    """The path, and any answer that is stated beside it; None if the text is no JSON."""
    try:
        documents = parse_json(text)
    except InputError:
        if re.match(r'\s*+\[?\s*+\{\s*+"', text):
            raise
        return None  # such as NumPy's [63. 97.]
    if len(documents) > 1 and isinstance(documents[1][1], Typed):
        return None  # a table such as "[0] 63 97"
    name, first, answers = None, documents[0][1], []
    if len(documents) == 1 and isinstance(first, dict):
        lists = [name for name, value in first.items() if isinstance(value, list) and value]
        nested = [name for name in lists if isinstance(first[name][0], list | dict)]
        named = [name for name in nested if key(name) in ("path", "walk", "visited", "trace")]
        if names_a_point(lists) and len({len(first[name]) for name in lists}) == 1:
            rows = zip(*(first[name] for name in lists), strict=True)
            answers = _beside(first, lists, text)
            first = [dict(zip(lists, row, strict=True)) for row in rows]
        elif len(named or nested) == 1:
            name = (named or nested)[0]
            answers, first = _beside(first, [name], text), first[name]
        elif nested:
            raise InputError("several lists could be the path; call the right one 'path'")
    if (
        len(documents) == 1
        and isinstance(first, list)
        and not (first and isinstance(first[0], str))
    ):
        documents = list(zip(item_lines(text, name, len(first)), first, strict=True))
    if not documents:
        raise InputError("there are no points in the path")
    lines, items = [line for line, _ in documents], [item for _, item in documents]
    for line, item in documents:
        if not isinstance(item, dict if isinstance(items[0], dict) else list) or not item:
            raise InputError(f"expected a point, but found {quoted(item)}", line=line)
    if isinstance(items[0], dict):
        return records_grid([_flat(item) for item in items], lines), answers
    return with_header(
        Grid([list(map(cell, item)) for item in items], lines), names_a_point
    ), answers


def _beside(document: dict[str, Any], read: list[str], text: str) -> list[Visit]:
    """The answers among the other keys. A notice names the rest."""
    answers, unread = [], []
    for name, value in _paired(document).items():
        is_pair = isinstance(value, list) and [type(item) for item in value] == [Typed] * 2
        if name not in read and is_pair and _ANSWER.match(key(name)):
            grid = Grid([value], item_lines(text, name, 1))
            answers += visits_in(grid, {"x": 0, "y": 1}, None)
        elif name not in read:
            unread.append(quoted(name))
    notify_unchecked(unread)
    return answers


def _paired(document: dict[str, Any]) -> dict[str, Any]:
    if all(type(document.get(axis)) is Typed for axis in "xy"):
        rest = {name: value for name, value in document.items() if name != "y"}
        return rest | {"x": [document["x"], document["y"]]}
    return document


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    for name in ("x", "point", "p", "pos", "position", "xy"):
        if isinstance(both := record.get(name), list) and len(both) == 2:
            return {k: v for k, v in record.items() if k != name} | {"x": both[0], "y": both[1]}
    return record
