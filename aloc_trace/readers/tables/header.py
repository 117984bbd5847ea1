"""Finding a table's header, between its title and its first point."""

import re
from collections.abc import Callable
from itertools import pairwise, zip_longest
from typing import NamedTuple

from aloc_trace.errors import InputError, notify
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.body import body, words_of
from aloc_trace.readers.tables.degrees import read_angle
from aloc_trace.readers.tables.grid import SAMPLE, Grid, key
from aloc_trace.readers.tables.positions import coordinates_in, mostly_places, read_position
from aloc_trace.readers.tables.units import are_units, evidently_units, with_units

_NO_NAME = re.compile(r"\s*+(?:[-+.]?\d|\?+$)")


def with_header(grid: Grid, is_header: Callable[[list[str]], bool]) -> Grid:
    """Take off the title, the header and its units, and leave the rows of points."""
    is_number = _number_test(grid.rows[:SAMPLE])
    top = [_Row.of(*row, is_number) for row in zip(grid.rows[:SAMPLE], grid.lines, strict=False)]
    numbered = _numbers_the_columns(top)
    at, first = (0, 1) if numbered else _header_and_first(top, is_header)
    units: list[str] = []
    if at is not None and first < len(top):
        row, below = top[first], top[first + 1 : first + 2]
        if at and not is_header(top[at].cells) and _heads_units(top[at - 1], top[at], row):
            at, units = at - 1, top[at].cells
        elif below and not row.remark and are_units(row.cells, below[0].cells, _is_number_or_place):
            first, units = first + 1, row.cells
    titles = [row.cells for row in top[: first if at is None else at] if not row.remark]
    if at is None and titles and first < len(top):
        notify(f"the points begin on line {top[first].line}; what is above is not read")
    elif at and any(sum(map(looks_numeric, words_of(row))) >= 2 for row in titles):
        notify(f"the lines above the header, which is on line {top[at].line}, are not read")
    if numbered:
        notify(f"line {top[0].line} only numbers the columns, and is no point")
        header = [""] * len(top[0].cells)
    else:
        header = [] if at is None else _names(top, at, top[first:], grid.delimiter)
    if units:
        notify(f"line {top[first - 1].line} has no numbers, and is read as the columns' units")
        header = with_units(header, units)
    return body(grid, first, header)


def _names(top: "list[_Row]", at: int, below: "list[_Row]", delimiter: str) -> list[str]:
    """The row `at`, with a name above each column of the rows `below`."""
    header, line = top[at].cells, top[at].line
    widths = [row.width for row in below if not row.remark]
    if delimiter.startswith(" ") and header[0] in ("#", "%"):
        return header[1:] if widths and len(header) > widths[0] else header
    one_short = set(widths) == {len(header) + 1} and key(header[0]) not in names.IDS
    numbers = [row.cells[0] for row in below] == [str(n + 1) for n in range(len(below))]
    if delimiter in (" ", "\t") and one_short and numbers:  # as R writes a table
        notify(f"line {line} is one name short, so the first column is read as row numbers")
        return ["", *header]
    above = top[at - 1]
    is_heading = at and above.filled >= 2 and not (above.numbers or above.remark)
    fits = above.line + 1 == line and above.width <= max(widths, default=0)
    if is_heading and fits and header[0].strip() and not delimiter.startswith(" "):
        # A cell that is merged over both rows of a header has its text in the upper one. But any
        # title stands above the first column.
        pairs = zip_longest(header, above.cells, fillvalue="")
        return [name if name.strip() else upper for name, upper in pairs]
    return header


def _numbers_the_columns(top: "list[_Row]") -> bool:
    """As pandas does for columns that have no names, to the right of its index."""
    if len(top) < 2 or top[0].numbers < 2 or not all(row.cells[0].strip() for row in top[1:]):
        return False
    return top[0].cells == ["", *map(str, range(top[0].filled))]


def _is_number_or_place(cell: str) -> bool:
    return looks_numeric(cell) or coordinates_in(cell) > 0


def _number_test(rows: list[list[str]]) -> Callable[[str], bool]:
    """Positions and angles stand where numbers do, in a table that has them."""
    if mostly_places(rows):
        return _is_number_or_place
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
    def width(self) -> int:
        """Up to the last cell that is filled."""
        return max((at for at, cell in enumerate(self.cells, 1) if cell.strip()), default=0)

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


def _refuse_numbers(row: list[str], line: int, below: int) -> None:
    """A line of nothing but numbers is no title."""
    if all(map(looks_numeric, words := words_of(row))):
        reason = f"the numbers here are not separated like those on line {below}"
        if len(words) < 2:
            reason = "one number stands alone above the rows; if it is their count, remove the line"
        raise InputError(reason, line=line)
