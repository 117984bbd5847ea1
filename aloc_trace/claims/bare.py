"""Rows of numbers that have no names. Two are x and y; three or four add r before them, F after
them, or both. Any other layout is for the user to state."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import TypeAlias

from aloc_trace.claims.fields import Field, Line, UnclearLayoutError
from aloc_trace.claims.names import Glossary, Name, Role, given_name, name_of

_SAMPLE = 50
# A row is a field, by the place of its line among those that were read and its own place there.
_Row: TypeAlias = tuple[int, int]


def layouts_of(
    lines: list[Line], glossary: Glossary
) -> Iterator[tuple[list[Line], dict[int, str]]]:
    """The lines with their bare rows named, and what that assumes, by the rows' first line. Three
    columns may be read in two ways; the likelier comes first."""
    tables = [
        (rows, ways)
        for rows in _tables(lines)
        if (ways := _guesses([lines[place].fields[at] for place, at in rows[:_SAMPLE]]))
    ]
    for choice in range(max([len(ways) for _, ways in tables], default=1)):
        names: dict[_Row, list[Name | None]] = {}
        assumed = {}
        for rows, ways in tables:
            titles = ways[min(choice, len(ways) - 1)].split()
            names |= dict.fromkeys(rows, _names(titles, glossary))
            if len(titles) > 2:
                taken = ", ".join(f"{title} from column {at}" for at, title in enumerate(titles, 1))
                assumed[lines[rows[0][0]].number] = f"{taken}; if not, give --columns"
        named = list(lines)
        for place, at in sorted(names, reverse=True):
            fields = list(named[place].fields)
            fields[at : at + 1] = _parts(fields[at], names[place, at])
            named[place] = named[place]._replace(fields=fields)
        yield named, assumed


def refuse_wide_rows(lines: list[Line]) -> None:
    """For an output with no points, of which such rows may be the cause."""
    for (place, at), *_ in sorted(_tables(lines), key=len, reverse=True):
        line = lines[place]
        if (width := len(line.fields[at].values)) > 2:
            columns = ",".join(["_", "x", "y", *"_" * min(width - 3, 20)])
            reason = f"it is not clear which of the {width} columns of numbers are x and y"
            raise UnclearLayoutError(
                f"{reason}; name them, as in --columns {columns}", line=line.number
            )


def _tables(lines: list[Line]) -> list[list[_Row]]:
    """The rows of one width under one heading."""
    tables = defaultdict(list)
    for place, line in enumerate(lines):
        if any(field.is_pair and (field.grouped or field.name.means("x")) for field in line.fields):
            continue  # the line has its point
        for at, field in enumerate(line.fields):
            if _may_hold_a_point(field):
                label = field.name.label if field.grouped else ""
                tables[line.block, label, len(field.values)].append((place, at))
    return [rows for rows in tables.values() if len(rows) > 1 or _may_stand_alone(lines, *rows[0])]


def _may_stand_alone(lines: list[Line], place: int, at: int) -> bool:
    """One list such as `A = [0, 45, 90]` or `weights: 2 1 1` is no row."""
    name, _, _, grouped = lines[place].fields[at]
    if name.role == Role.INPUT:
        return False
    return not (grouped and name.label) or bool(name.quantities or name.role)


def _may_hold_a_point(field: Field) -> bool:
    name = field.name
    if len(field.values) < 2 or None in field.values or name.is_aside or "slopes" in name.shared:
        return False
    return not name.quantities or name.means("x", "start") or name.label.lower() == "optimum"


def _guesses(rows: list[Field]) -> list[str]:
    """By whether the first column counts. An i only may count the iterations, as in tens."""
    width = len(rows[0].values)
    firsts = [_size(row.values[0]) for row in rows]
    steps = [after - before for before, after in pairwise(firsts)]
    counts = 2 * steps.count(1) >= len(steps) and (bool(steps) or firsts[0] in (0, 1))
    rises = all(step > 0 for step in steps)
    if width == 2:
        return ["x y"]
    if width == 4 and (counts or rises):
        return ["r x y F" if counts else "i x y F"]
    if width != 3:
        return []
    if not all(first % 1 == 0 for first in firsts):
        return ["x y F"]
    if counts:
        return ["r x y", "x y F"]
    return ["x y F", "i x y"] if rises else ["x y F"]


def _size(value: str | None) -> float:
    top, _, bottom = (value or "").partition("/")
    try:
        return float(top) / float(bottom or 1)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _names(titles: Sequence[str], glossary: Glossary) -> list[Name | None]:
    """None for the point's two columns. The user may speak of the others as `column 3`."""
    names: list[Name | None] = []
    for at, title in enumerate(titles, 1):
        name = name_of(f"column {at}", glossary)[0]
        if not (name.given or name.set_aside):
            name = Name(shared=("r",)) if title == "i" else given_name(title, "")[0]
        names.append(None if title in "xy" else name._replace(label=f"column {at}"))
    return names


def _parts(row: Field, names: list[Name | None]) -> Iterator[Field]:
    first = names.index(None)
    # Where only the layout makes a point of two numbers, their name shares in x, but is not x's.
    is_shown = row.name.quantities or row.name.role or (row.grouped and row.name.label)
    point = row.name._replace(axis="") if is_shown else row.name._replace(shared=("x",))
    for at, name in enumerate(names):
        if name is not None:
            yield Field(name, (row.values[at],))
        elif at == first:
            yield Field(point, row.values[at : at + 2], row.indices, grouped=True)


def checked_rows(lines: list[Line], texts: Sequence[str]) -> list[Line]:
    """Among bare rows, one of another shape is a mistake. But pandas heads them with 0, 1, 2."""
    rows = [line for line in lines if len(line.fields) == 1 and not line.words]
    rows = [row for row in rows if not row.fields[0].name.label]
    if len(rows) > 1 and _numbers_the_columns(*rows[:2]):
        return checked_rows([line for line in lines if line is not rows[0]], texts)
    widths = Counter(map(_width, rows))
    for before, row, after in zip(rows, rows[1:], [*rows[2:], None], strict=False):
        if row.number != before.number + 1:
            continue
        width, usual = _width(row), _width(before)
        is_between = after and after.number == row.number + 1 and _width(after) == usual
        if width != usual and is_between and widths[width] < widths[usual]:
            reason = f"the row has {width} numbers, but the one above it has {usual}"
            raise UnclearLayoutError(reason, line=row.number)
        if width == usual > 1 and _marks(row, texts) != _marks(before, texts):
            reason = f"the numbers here are not separated like those on line {row.number}"
            raise UnclearLayoutError(reason, line=before.number)
    return lines


def _width(row: Line) -> int:
    return len(row.fields[0].values)


def _numbers_the_columns(header: Line, row: Line) -> bool:
    numbers = tuple(map(str, range(_width(row) - 1)))
    return (
        len(numbers) > 1 and header.fields[0].values == numbers and row.fields[0].values[0] == "0"
    )


def _marks(row: Line, texts: Sequence[str]) -> tuple[bool, bool]:
    """Whether a row has brackets, and whether commas part its numbers."""
    (field,) = row.fields
    within = sum((value or "").count(",") for value in field.values)
    return field.grouped, texts[row.number - 1].strip(" ,[]").count(",") > within
