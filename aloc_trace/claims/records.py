"""JSON, and Python's values, as lines of fields: our events with any fields missing or added, or a
program's own records, pairs and rows, in a list or under the keys of one document."""

import numbers
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from aloc_trace.claims import text
from aloc_trace.claims.digits import Numeral
from aloc_trace.claims.fields import Field, Line, named
from aloc_trace.claims.names import KINDS, UNNAMED, Glossary, Name, Role, name_of, words_of
from aloc_trace.claims.text import Style, has_number, is_number
from aloc_trace.errors import InputError, quoted
from aloc_trace.log.codec import plain
from aloc_trace.log.events import Event
from aloc_trace.readers.documents import item_lines, parse_json
from aloc_trace.verifier.report import Unread

# A JSON value whose numbers are still text, and its line.
Item: TypeAlias = tuple[int, Any]

_OBJECT = re.compile(r'\s*+\{\s*+".*\}\s*+')
_LOCATES = re.compile(r'"(?:x|s|event|point|pos|position)"')
# Where in an iteration each event comes, and which quantities show that where it is not named.
_STAGES = {"point_reached": 0, "direction_chosen": 1, "optimum_found": 1, "candidates_computed": 2}
_SHOWN_BY = [("x", "s", "F", "winners"), ("slopes", "u", "k", "kind", "vertices"), ("z",)]
_STRUCTURE = {"event", "seq", "format", "problem"}
_OUR_KEYS = {"r", "start", "x", "s", "F", "J", "winners", "slopes", "slope", "u", "k", "candidates"}
_OUR_KEYS |= {"z", "distance", "sign", "rank", "kind", "vertices", "value"}
_MOST_KEYS = 50


class Document(NamedTuple):
    """`problem` is what it says of the problem, with its line."""

    lines: list[Line]
    unread: list[Unread]
    problem: tuple[int, dict[str, Any]] | None = None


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
    if getattr(value, "ndim", None) == 0 and hasattr(value, "__len__"):  # NumPy's, of no dimension
        return as_json(value[()])
    if isinstance(value, Iterable):
        return list(map(as_json, value))
    return str(value)


def read_json(content: str, style: Style) -> Document | None:
    """None if the content is no JSON."""
    if not re.search(r"^[ \t]*+[\[{]", content, re.MULTILINE):
        return None
    content, notes = _without_notes(content)
    if not re.match(r"\s*+[\[{]", content):
        return None
    try:
        items = parse_json(content)
    except InputError:
        # Lines of text may follow an object of settings.
        has_text = _OBJECT.fullmatch(content.strip().split("\n")[0]) and not _LOCATES.search(
            content
        )
        if re.match(r'\s*+\[?\s*+\{\s*+"', content) and not has_text:
            raise
        return None  # such as NumPy's [63. 97.]
    if len(items) > 1 and any(not isinstance(item, list | dict) for _, item in items):
        return None  # a table such as "[0] 63 97"
    found = _document(items[0][1], content, style) if len(items) == 1 else read_items(items, style)
    remarks = {n: note for n, note in notes if text.is_remark(note) or note[:2] in ("``", "//")}
    unread = [Unread(n, note, named=False) for n, note in remarks.items() if has_number(note)]
    told = [text.parse(n, text.unwrapped(note), style) for n, note in notes if n not in remarks]
    lines = sorted(found.lines + told, key=lambda line: line.number) if told else found.lines
    return Document(lines, unread + found.unread, found.problem)


def _without_notes(content: str) -> tuple[str, list[tuple[int, str]]]:
    """Takes out remarks, fences, and other lines among objects that stand one a line."""
    lines = content.split("\n")
    opened = any(line.strip() in ("[", "{") or line.rstrip().endswith("[") for line in lines)
    # A lone object among lines of text is likelier a program's settings than its walk.
    has_walk = any(_OBJECT.fullmatch(line) and _LOCATES.search(line) for line in lines)
    one_a_line = has_walk and not opened and not content.lstrip().startswith("[{")
    notes = []
    for at, line in enumerate(lines):
        note = line.strip()
        if note.startswith(("#", "```", "//")) or (one_a_line and note and note[0] != "{"):
            lines[at] = ""
            notes.append((at + 1, note))
    return "\n".join(lines), notes


def _document(value: Any, content: str, style: Style, block: Name = UNNAMED) -> Document:
    """One list of items, or an object whose keys hold lists of items and what is said beside."""
    if isinstance(value, list) and not (value and isinstance(value[0], str)):
        return read_items(zip(item_lines(content, None, len(value)), value, strict=True), style)
    if not isinstance(value, dict) or "event" in value:
        return read_items([(1, value)], style)
    lines: list[Line] = []
    unread: list[Unread] = []
    problem, beside = None, []
    for key, held in _by_rows(value, style).items():
        name = name_of(key, style.glossary)[0]
        mention = re.search(rf'"{re.escape(key)}"\s*+:', content)
        number = content.count("\n", 0, mention.start() if mention else 0) + 1
        is_list = isinstance(held, list) and held and isinstance(held[0], list | dict)
        if is_list and not name.means("slopes", "z", "vertices", "s"):
            items = zip(item_lines(content, key, len(held)), held, strict=True)
            part = read_items(items, style, name)
        elif key == "problem" and isinstance(held, dict):
            part = Document([], [], (number, held))
        elif isinstance(held, dict) and set(held) != {"x", "y"} and not name.means("slopes"):
            part = _document(held, content, style, name)
        else:
            beside.append(Line(number, list(_fields(key, held, False, style)), ("result",), block))
            continue
        lines, unread, problem = lines + part.lines, unread + part.unread, problem or part.problem
    if not lines:  # it is one record
        beside = [line._replace(words=()) for line in beside]
    return Document(lines + beside, unread, problem)


def _by_rows(document: dict[str, Any], style: Style) -> dict[str, Any]:
    """With a list for each quantity turned into a record for each iteration, as pandas needs."""
    if isinstance(titles := document.get("columns"), list) and "data" in document:
        return {"data": [titles, *document["data"]]}
    lists = {
        key: list(held.values()) if isinstance(held, dict) else held
        for key, held in document.items()
        if held and isinstance(held, list | dict) and key != "vertices"
        if isinstance(held, list) or list(held) == list(map(str, range(len(held))))
    }
    names = {key: name_of(key, style.glossary)[0] for key in lists}
    xs = [key for key, name in names.items() if name.axis]
    if not (len(xs) == 2 or (xs and isinstance(lists[xs[0]][0], list))):
        return document
    each = {key: held for key, held in lists.items() if len(held) == len(lists[xs[0]])}
    each = {key: held for key, held in each.items() if names[key].role != Role.INPUT}
    rows = [dict(zip(each, row, strict=True)) for row in zip(*each.values(), strict=True)]
    return {xs[0]: rows} | {key: held for key, held in document.items() if key not in each}


def read_items(items: Iterable[Item], style: Style, block: Name = UNNAMED) -> Document:
    """Records, or else rows of numbers, perhaps under a header."""
    items = list(items)
    if items and isinstance(items[0][1], list) and not any(map(_numbers, items[0][1])):
        (_, titles), *rows = items
        if rows and all(isinstance(row, list) and len(row) == len(titles) for _, row in rows):
            items = [(line, dict(zip(map(str, titles), row, strict=True))) for line, row in rows]
    for number, item in items:
        if not item or not isinstance(item, type(items[0][1])) or not isinstance(item, list | dict):
            raise InputError(f"expected a point, but found {quoted(item)}", line=number)
    if items and isinstance(items[0][1], dict):
        return _records(items, style, block)
    return Document([Line(number, _row(row), (), block) for number, row in items], [])


def _row(cells: Any) -> list[Field]:
    if all(isinstance(cell, str | None) for cell in cells):
        values = tuple(cell for cell in cells if cell is None or is_number(cell))
        return [Field(UNNAMED, values if len(values) > 1 else tuple(cells), grouped=True)]
    found = [(_numbers(cell), isinstance(cell, list)) for cell in cells]
    return [Field(UNNAMED, values, grouped=listed) for values, listed in found if values]


def _records(records: list[Item], style: Style, block: Name) -> Document:
    """An iteration opens at a point, or where the events begin their order again."""
    lines, unread, problem = [], [], None
    stage, count, is_a_log = None, None, False
    found = [(number, record, _record(record, style)) for number, record in records]
    has_points = any(
        f.name.means("x") or (f.grouped and not f.name.quantities)
        for *_, fields in found
        for f in fields
    )
    for number, record, fields in found:
        event = record.get("event")
        is_ours = isinstance(event, str) and event in _STAGES
        if isinstance(record.get("problem"), dict):
            problem = number, record["problem"]
        following = _STAGES[record["event"]] if is_ours else _stage(bool(event), fields)
        if event == "problem_stated" or ("problem" in record and stage is None):
            is_a_log = True
        elif following is not None:
            r = next((field.values for field in fields if field.name.label == "r"), None)
            is_next = r != count if r and count else following <= (stage or 0)
            opens = stage is None or following == 0 or is_next
            stage, count = following, r if opens else r or count
            if opens and (is_ours or not has_points) and not any(f.name.means("x") for f in fields):
                fields.append(named("x"))  # it stands for the point that is not given
        elif event:
            if any(field.name.label != "r" for field in fields):
                unread.append(Unread(number, str(event)))
            continue
        words = () if is_ours or not isinstance(event, str) else words_of(event)
        if event == "optimum_found" or "vertices" in record:
            words = ("result",)
        lines.append(Line(number, fields, words, block))
    if is_a_log and stage is None:
        raise InputError("this is a log with no walk")
    return Document(lines, unread, problem)


def _stage(is_event: bool, fields: list[Field]) -> int | None:
    """An event that we do not know counts only if it has a point or F."""
    for stage, quantities in enumerate([("x", "F")] if is_event else _SHOWN_BY):
        for name, *_ in fields:
            if name.means(*quantities) and name.label not in ("j", "value"):
                return stage
    return None


def _record(record: dict[str, Any], style: Style) -> list[Field]:
    """A null is a field that is missing, but for the last u, where it says that J is empty."""
    event = record.get("event")
    fields: list[Field] = []
    for key, value in record.items():
        if key not in _STRUCTURE and (value is not None or (key, event) == ("u", "optimum_found")):
            fields += _fields(key, value, bool(event) and key in _OUR_KEYS, style)
    return fields


@lru_cache(maxsize=1024)
def _name_of_key(key: str, is_ours: bool, glossary: Glossary) -> tuple[Name, tuple[int, ...]]:
    name, indices = name_of(key, glossary)
    return name.as_given() if is_ours else name, indices


@lru_cache(maxsize=256)
def _as_a_whole(name: Name) -> Name:
    return name._replace(axis="")


def _fields(key: str, value: Any, is_ours: bool, style: Style) -> Iterator[Field]:
    name, indices = _name_of_key(key, is_ours, style.glossary)
    if name.set_aside:
        return
    if isinstance(value, str) and is_number(value):
        yield Field(name, (value,), indices)
        return
    if isinstance(value, dict) and set(value) == {"x", "y"}:
        value = [value["x"], value["y"]]
    elif name.means("slopes") and (entries := _by_direction(value)):
        indices, value = tuple(entries), list(entries.values())
    listed = isinstance(value, list)
    if name.means("kind") and isinstance(value, str):
        if is_ours or value.lower() in KINDS:
            yield Field(name, (KINDS.get(value.lower(), value),), indices)
    elif listed and value and all(isinstance(item, dict) for item in value):
        yield from _items(name, value, style)
    elif (values := _numbers(value)) is not None:
        if name.axis and listed:
            name = _as_a_whole(name)
            if len(values) != 2:
                values = quoted(value)[1:-1], ""  # its error will show it
        yield Field(name, values, indices, listed)
    elif name.means("k") and isinstance(value, str):  # such as a_7, or stop
        found = text.parse(0, f"k={value}", Style()).fields
        yield from (Field(name, each.values, indices) for each in found)
    elif name.axis or is_ours:
        yield Field(name, (quoted(value)[1:-1],), indices)  # its error will show it
    elif re.search(r"\d" if name.quantities else r"'[-+]?\.?\d", repr(value)):
        yield Field(name.as_other(), (quoted(value),))  # which is no number, and so is not read


def _numbers(value: Any) -> tuple[str | None, ...] | None:
    """Of a number, a list of them or a list of points; None if the value is anything else."""
    items = value if isinstance(value, list) else [value]
    if list in map(type, items):
        items = [v for item in items for v in (item if isinstance(item, list) else [item, item])]
    for item in items:
        if not (item is None or (isinstance(item, str) and is_number(item))):
            return None
    return tuple(items)


def _whole(value: object) -> int | None:
    match = re.fullmatch(r"(-?\d{1,9})(?:\.0*|/1)?", value) if isinstance(value, str) else None
    return int(match[1]) if match else None


def _by_direction(value: Any) -> dict[int, Any]:
    """Of slopes given as {"1": 0.17} or as [[1, 0.17]]."""
    pairs = list(value.items()) if isinstance(value, dict) else value
    if not isinstance(pairs, list) or not all(isinstance(p, list | tuple) for p in pairs):
        return {}
    found = {k: p[1] for p in pairs if len(p) == 2 and (k := _whole(p[0])) is not None}
    return found if len(found) == len(pairs) else {}


def _items(name: Name, items: list[dict[str, Any]], style: Style) -> Iterator[Field]:
    """A list of objects, such as the candidates, has a field for each of their keys."""
    keys = list({key: None for item in items for key in item})
    if len(keys) > _MOST_KEYS:
        yield Field(name.as_other(), ("many keys",))
        return
    columns = {key: [item.get(key) for item in items] for key in keys}
    if name.means("vertices"):
        yield from _vertices(name, columns, style)
    elif name.means("slopes", "z"):
        yield from _numbered(name, columns, style)
    for key, column in columns.items():
        for found in _fields(key, column, False, style):
            yield Field(found.name.as_other(), (quoted(column),))


def _numbered(name: Name, columns: dict[str, list[Any]], style: Style) -> Iterator[Field]:
    """Slopes with their k, or candidates with their j. Takes what it knows out of `columns`."""
    counter, listing = ("k", "J") if name.means("slopes") else ("j", "families")
    indices = [_whole(index) for index in columns.get(counter, [None])]
    if None not in indices:
        del columns[counter]
        if name.given:
            every = Name(f"the {counter} of {name.label}", (listing,)).as_given()
            yield Field(every, tuple(map(str, indices)))
    for key in [key for key in columns if key in ("slope", "z", "distance", "sign", "rank")]:
        column = columns.pop(key)
        kept = [at for at, value in enumerate(column) if value is not None]
        known = () if None in indices else tuple(indices[at] or 0 for at in kept)
        title = name.label if key == "slope" else key
        values = [column[at] for at in kept] if known else column
        for found in _fields(title, values, name.given, style):
            yield found._replace(indices=known)


def _vertices(name: Name, columns: dict[str, list[Any]], style: Style) -> Iterator[Field]:
    """Takes the columns that it knows out of `columns`."""
    if "x" in columns:
        places = columns.pop("x")
        if "y" in columns:
            places = list(map(list, zip(places, columns.pop("y"), strict=True)))
        if None not in places:
            yield from _fields(name.label, places, name.given, style)
    if None not in columns.get("s", [None]):
        ranks = [_numbers(s) or () for s in columns.pop("s")]
        exact: Any = tuple(tuple(Numeral.of(rank or "").value for rank in s) for s in ranks)
        yield Field(Name("the s of vertices", ("vertex_ranks",)).as_given(), exact)
