"""Finding a table's header, and the rows of points between its title and its footnotes."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import NamedTuple

import attrs

from aloc_trace.errors import InputError, notify
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.tables.degrees import read_angle
from aloc_trace.readers.tables.grid import SAMPLE, Grid
from aloc_trace.readers.tables.positions import coordinates_in, mostly_places, read_position
from aloc_trace.readers.tables.units import are_units, evidently_units, with_units

_NO_NAME = re.compile(r"\s*+(?:[-+.]?\d|\?+$)")
_NOTE = re.compile(r"(?:sources?|notes?|quelle|data) ?:", re.IGNORECASE)


def with_header(
    grid: Grid, is_header: Callable[[list[str]], bool], *, of_places: bool = False
) -> Grid:
    """Take off the title, the header and comments, and make the other rows equally wide.

    A table `of_places` may have positions and angles for numbers, and a row of units.
    """
    is_number = _number_test(grid.rows[:SAMPLE]) if of_places else looks_numeric
    top = [_Row.of(*row, is_number) for row in zip(grid.rows[:SAMPLE], grid.lines, strict=False)]
    at, first = _header_and_first(top, is_header)
    units: list[str] = []
    if of_places and at is not None and first < len(top):
        if at and not is_header(top[at].cells) and _heads_units(top[at - 1], top[at], top[first]):
            at, units = at - 1, top[at].cells
        elif first + 1 < len(top) and not top[first].remark:
            units = (
                top[first].cells
                if are_units(top[first].cells, top[first + 1].cells, is_number)
                else []
            )
            first += bool(units)
    titles = [row.cells for row in top[: first if at is None else at] if not row.remark]
    if at is None and titles and first < len(top):
        notify(f"the points begin on line {top[first].line}; what is above is not read")
    elif at and any(sum(map(looks_numeric, _words(row))) >= 2 for row in titles):
        notify(f"the lines above the header, which is on line {top[at].line}, are not read")
    header = [] if at is None else top[at].cells
    if grid.delimiter.startswith(" ") and header[:1] in (["#"], ["%"]):
        header = header[1:] if first < len(top) and len(header) > len(top[first].cells) else header
    if units:
        notify(f"line {top[first - 1].line} has no numbers, and is read as the columns' units")
        header = with_units(header, units)
    rows, lines = _without_remarks(grid.rows[first:], grid.lines[first:])
    if not rows:
        raise InputError("there are no points: no row has numbers")
    if (end := _footnotes(rows, lines)) < len(rows):
        notify(f"the table ends before the note on line {lines[end]}")
        rows, lines = rows[:end], lines[:end]
    width = len(header) or Counter(map(len, rows[:SAMPLE])).most_common(1)[0][0]
    if set(map(len, rows)) != {width}:
        rows = [_fitted(*pair, width, grid.delimiter) for pair in zip(rows, lines, strict=True)]
    return attrs.evolve(grid, rows=rows, lines=lines, header=header)


def _number_test(rows: list[list[str]]) -> Callable[[str], bool]:
    if mostly_places(rows):
        return lambda cell: looks_numeric(cell) or coordinates_in(cell) > 0
    if not any(looks_numeric(cell) for row in rows for cell in row):
        return lambda cell: bool(read_position(cell) or read_angle(cell))
    return looks_numeric


class _Row(NamedTuple):
    """`numbers` and `filled` count cells."""

    cells: list[str]
    line: int
    numbers: int
    filled: int
    remark: bool

    @classmethod
    def of(cls, cells: list[str], line: int, is_number: Callable[[str], bool]) -> "_Row":
        numbers, filled = sum(map(is_number, cells)), sum(bool(cell.strip()) for cell in cells)
        return cls(cells, line, numbers, filled, cells[0].lstrip().startswith(("#", "%", "//")))

    @property
    def is_lone_position(self) -> bool:
        return self.numbers == self.filled == 1 and not any(map(looks_numeric, self.cells))


def _header_and_first(
    top: list[_Row], is_header: Callable[[list[str]], bool]
) -> tuple[int | None, int]:
    """The places of the header, if there is one, and of the first row of points."""
    # A row of nothing but numbers is data, so no header can come after it.
    data = next((at for at, row in enumerate(top) if 2 <= row.numbers == row.filled), None)
    for at, row in enumerate(top[:data]):
        if is_header(row.cells):
            return at, at + 1
    first = next((at for at, row in enumerate(top) if row.numbers and not row.remark), None)
    if first is None:
        return None, len(top)
    for row, below in pairwise(top[: (first if data is None else data) + 1]):
        if row.filled == 1 and not row.remark:
            _refuse_numbers(row.cells, row.line, below.line)
    if first and not (above := top[first - 1]).remark:
        if sum(bool(_NO_NAME.match(cell)) for cell in above.cells) >= 2:
            first -= 1  # it is a row of bad numbers, such as "100 km"
        elif above.filled >= max(2, top[first].filled - 1) or top[first].is_lone_position:
            return first - 1, first
    if not looks_numeric(top[first].cells[0]):
        # Where the first column holds names, one may begin with #.
        while first and (above := top[first - 1]).cells[0].startswith("#"):
            if above.numbers < max(2, top[first].numbers):
                break
            first -= 1
    return None, first


def _heads_units(above: _Row, row: _Row, below: _Row) -> bool:
    """Whether what was taken for a header of unknown names is a row of units under one."""
    full = not (above.numbers or above.remark) and above.filled >= max(2, below.filled)
    return full and evidently_units(row.cells)


def _words(row: list[str]) -> list[str]:
    return re.findall(r"[^\s,;|]+", " ".join(row))


def _refuse_numbers(row: list[str], line: int, below: int) -> None:
    """A line of nothing but numbers is no title."""
    if all(map(looks_numeric, words := _words(row))):
        reason = f"the numbers here are not separated like those on line {below}"
        if len(words) < 2:
            reason = "one number stands alone above the rows; if it is their count, remove the line"
        raise InputError(reason, line=line)


def _footnotes(rows: list[list[str]], lines: Sequence[int]) -> int:
    """Where notes such as "Source: the census" begin: such rows at the end, after a gap."""
    start = end = len(rows)
    while end > 1:
        row, words = rows[end - 1], _words(rows[end - 1])
        lone = sum(bool(cell.strip()) for cell in row) == 1 < len(words)
        if not (_NOTE.match(" ".join(words)) or (lone and sum(map(looks_numeric, words)) < 2)):
            break
        end -= 1
        if lines[end] - lines[end - 1] > 1 and (end < 2 or lines[end - 1] - lines[end - 2] == 1):
            start = end
    return start


def _without_remarks(
    rows: list[list[str]], lines: Sequence[int]
) -> tuple[list[list[str]], Sequence[int]]:
    marked = {at for at, row in enumerate(rows) if row[0][:1] == "#"}
    if not marked:
        return rows, lines
    plain = next((row for at, row in enumerate(rows) if at not in marked), None)
    if plain is None or not looks_numeric(plain[0]):
        # The first column holds names, and a name may begin with #.
        named = {at for at in marked if sum(map(looks_numeric, rows[at][1:])) >= 2}
        if named:
            notify(f"line {lines[min(named)]} begins with #, but is read as a point of that name")
        marked -= named
    # A spreadsheet's error, such as #N/A, is a bad value and no comment.
    marked = {at for at in marked if not re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|#+#", rows[at][0])}
    kept = [at for at in range(len(rows)) if at not in marked]
    return [rows[at] for at in kept], [lines[at] for at in kept]


def _fitted(row: list[str], line: int, width: int, delimiter: str) -> list[str]:
    # Between spaces, nothing shows which cell is the missing one.
    if "".join(row[width:]).strip() or (len(row) < width and delimiter.startswith(" ")):
        hint = ""
        if len(row) > width:
            hint = "; quote cells that hold the delimiter"
        elif len(row) == width - 1:
            hint = ": one is missing"
        cells = "1 cell" if len(row) == 1 else f"{len(row)} cells"
        raise InputError(f"the row has {cells}, but the table has {width}{hint}", line=line)
    return row[:width] + [""] * (width - len(row))
