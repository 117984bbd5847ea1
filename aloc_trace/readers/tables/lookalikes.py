"""Tables that can be read as points in rows, but look like something else."""

import re

from aloc_trace.errors import notify, quoted
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.grid import SAMPLE, Grid, key

_ROLES = names.AXIS_NAMES.union(*names.WEIGHTS, names.IDS)
_AMOUNT = re.compile(r"[$€£¥] ?[0-9][0-9.,]*|[0-9][0-9.,]*(?: ?[%$€£¥]| [^\W\d_]{1,3})")


def note_transposed(grid: Grid) -> None:
    """For a table whose columns neither the header nor the user has named."""
    firsts = [row[0].strip() for row in grid.rows[:SAMPLE]]
    if names.name_axes(firsts) and all(key(name) in _ROLES for name in firsts):
        notify("x and y are read as the names of points; if they are the axes, transpose the table")


def note_numbering(grid: Grid) -> None:
    """Of a table with no header: a first row or column that may only number the others."""
    if grid.header or len(grid.rows) < 2 or grid.counts_up(0):
        return
    if grid.rows[0] == list(map(str, range(grid.width))):
        notify(f"line {grid.lines[0]} is read as a point; if it numbers the columns, remove it")


def may_be_ids(grid: Grid, at: int) -> bool:
    """Whether the column counts up, though from anywhere and with some numbers missing."""
    cells = [cell.strip() for cell in grid.sample(at)]
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    ids = list(map(int, cells))
    return ids == sorted(set(ids)) and ids[-1] - ids[0] < 2 * len(ids)


def holds_amounts(grid: Grid, at: int) -> bool:
    """Of one unit, such as 10% or 3 t, which are text."""
    cells = [cell.strip() for cell in grid.sample(at)]
    units = {cell.strip("0123456789., ") for cell in cells}
    return len(units) == 1 and all(map(_AMOUNT.fullmatch, cells))


def note_swallowed_rows(grid: Grid) -> None:
    """Two stray quotation marks make one cell of all that lies between them."""
    for row, line in zip(grid.rows, grid.lines, strict=True):
        for cell in row:
            if "\n" in cell and cell.count(grid.delimiter) >= len(row) - 1:
                for text in cell.split("\n"):
                    if sum(map(looks_numeric, text.split(grid.delimiter))) >= 2:
                        notify(
                            f"a quotation mark on line {line} makes {quoted(text)} part of a "
                            "cell, so it is no point; if it is one, remove the mark"
                        )
                        return
