"""Finding the walk in JSON, or among Python's values: a list of records, of pairs or of rows."""

import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from aloc_trace.claims import events, tables
from aloc_trace.claims.fields import means, name_of
from aloc_trace.claims.output import Collector, Listed, Output, Plausible
from aloc_trace.claims.text import is_number
from aloc_trace.errors import InputError, quoted
from aloc_trace.log.codec import plain
from aloc_trace.log.events import Event
from aloc_trace.model.rationals import pair
from aloc_trace.readers.documents import cell, item_lines, parse_json
from aloc_trace.readers.numerals import Typed
from aloc_trace.readers.tables.grid import Grid

_OBJECT = re.compile(r'\s*+\{\s*+".*\}\s*+')
_LOCATES = re.compile(r'"(?:x|s|event|point|pos|position)"')
_PATH_KEYS = ("path", "walk", "visited", "trace", "events", "iterations")


def read_values(items: Iterable[Any]) -> Output:
    """From Python: pairs (x, y), records or events. A float has the digits of its `repr`."""
    items = list(items)
    if not items:
        raise InputError("there are no points in the output")
    if isinstance(items[0], Mapping | Event):
        records = _records(enumerate(map(as_json, items), 1))
        return events.output_of(records, None, Collector(handed=True))
    points = []
    for line, item in enumerate(items, 1):
        try:
            x, y = map(as_json, pair(item))
        except InputError as error:
            raise InputError(error.reason, line=line) from None
        points.append(Listed.of(line, str(x).strip(), str(y).strip()))
    handed = not isinstance(items[0], Iterator) and not isinstance(pair(items[0])[0], str)
    return Output(points, range(1, len(points) + 1), handed=handed)


def as_json(value: Any) -> Any:
    """A Python value as JSON with its numbers in text. Integers and fractions stay exact."""
    if isinstance(value, float):
        return str(value)
    if isinstance(value, str | bool | None):
        return value
    if isinstance(value, numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        if max(abs(top), bottom) >= 10**190:
            raise InputError("a number is past the limit on its length")
        return f"{top}/{bottom}"
    if isinstance(value, Event):
        return as_json(plain(value))
    if isinstance(value, Mapping):
        return {str(key): as_json(item) for key, item in value.items()}
    if isinstance(value, Iterable) and getattr(value, "ndim", None) != 0:
        return list(map(as_json, value))
    return str(value)


def read_json(content: str, plausible: Plausible, columns: str | None) -> Output | None:
    """Items one a line, in a list, or in a list under a key. None if the content is no JSON."""
    collector = Collector()
    if not re.match(r"\s*+[\[{]", content := _without_notes(content, collector)):
        return None
    try:
        items = parse_json(content)
    except InputError:
        settings = _OBJECT.fullmatch(content.strip().split("\n")[0]) and not _LOCATES.search(
            content
        )
        if re.match(r'\s*+\[?\s*+\{\s*+"', content) and not settings:
            raise
        return None  # such as NumPy's [63. 97.]
    if len(items) > 1 and isinstance(items[1][1], Typed):
        return None  # a table such as "[0] 63 97"
    beside = None
    if len(items) == 1:
        name, listed, others = _walk_in(items[0][1])
        items = list(zip(item_lines(content, name, len(listed)), listed, strict=True))
        beside = (1, others) if others else None
    if items and not isinstance(items[0][1], dict):
        items = _named_rows(items, plausible, columns, collector)
    return events.output_of(_records(items), beside, collector)


def _without_notes(content: str, collector: Collector) -> str:
    """Blanks out remarks, fences, and other lines among objects that stand one a line."""
    lines = content.split("\n")
    is_object = [bool(_OBJECT.fullmatch(line)) for line in lines]
    opened = any(line.strip() in ("[", "{") or line.rstrip().endswith("[") for line in lines)
    # A lone object among lines of text is likelier a program's settings than its walk.
    walks = sum(
        bool(_LOCATES.search(line)) for line, whole in zip(lines, is_object, strict=True) if whole
    )
    one_a_line = walks and not opened and not content.lstrip().startswith("[{")
    for at, line in enumerate(lines):
        is_note = line.lstrip().startswith(("#", "```", "//"))
        if is_note or (one_a_line and not line.lstrip().startswith("{")):
            lines[at] = ""
            if re.search(r"\d", line):
                collector.note(at + 1, line.strip(), "notes", named=False)
    return "\n".join(lines)


def _walk_in(document: Any) -> tuple[str | None, list[Any], dict[str, Any]]:
    """The key of a document's walk, its items, and the other keys."""
    if isinstance(document, list) and not (document and isinstance(document[0], str)):
        return None, document, {}
    if not isinstance(document, dict) or "event" in document:
        return None, [document], {}
    lists = {name: value for name, value in document.items() if isinstance(value, list) and value}
    lists = {name: value for name, value in lists.items() if name != "vertices"}
    nested = [name for name, value in lists.items() if isinstance(value[0], list | dict)]
    xs = [name for name in lists if name_of(name).key == "x"]
    if len(xs) == 2 or (xs and xs[0] in nested):  # a list for each quantity
        each = {name: value for name, value in lists.items() if len(value) == len(lists[xs[0]])}
        rows = [dict(zip(each, row, strict=True)) for row in zip(*each.values(), strict=True)]
        return xs[0], rows, {name: value for name, value in document.items() if name not in each}
    nested = [name for name in nested if not means(name_of(name).key, "slopes", "z")]
    paths = [name for name in nested if name_of(name).key in _PATH_KEYS] or nested
    if len(paths) > 1:
        raise InputError("several lists could be the path; call the right one 'path'")
    if paths:
        others = {name: value for name, value in document.items() if name != paths[0]}
        return paths[0], document[paths[0]], others
    if any(means(name_of(name).key, "x") for name in document):
        return None, [document], {}
    return None, [], document


def _named_rows(
    items: list[tuple[int, Any]], plausible: Plausible, columns: str | None, collector: Collector
) -> list[tuple[int, Any]]:
    """Lists of cells are a table, whose columns give each row its keys."""
    for line, item in items:
        if not isinstance(item, list) or not item:
            raise _no_point(item, line)
    grid = Grid([list(map(cell, item)) for _, item in items], [line for line, _ in items])
    if not any(map(is_number, grid.rows[0])) and len(grid.rows) > 1:
        header = grid.rows[0] if tables.names_a_point(grid.rows[0]) else ()
        grid = Grid(grid.rows[1:], grid.lines[1:], header=header)
    return [
        (
            line.number,
            {f.label: f.values[0] if len(f.values) == 1 else [*f.values] for f in line.fields},
        )
        for line in tables.read(grid, columns, plausible, ".", collector)
    ]


def _records(items: Iterable[tuple[int, Any]]) -> Iterator[events.Record]:
    for line, item in items:
        if not isinstance(item, dict) or not item:
            raise _no_point(item, line)
        yield line, item


def _no_point(item: object, line: int) -> InputError:
    return InputError(f"expected a point, but found {quoted(item)}", line=line)
