"""Excel workbooks, as rows of cells."""

import io
import re
import warnings
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.numerals import Typed, looks_numeric
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.tables.columns import headed, read_columns
from aloc_trace.readers.tables.grid import Grid, listed
from aloc_trace.readers.tables.positions import mostly_places
from aloc_trace.readers.text import check_bytes

_SHEET_ROWS = 1_048_576
# Each row's number and cells.
_Rows = Iterator[tuple[int, Any]]
_ROW_TAG = re.compile(rb"<(?:\w+:)?row\b[^<>]*>")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)| ht=["']0["']""")
# A file has the functions' English names, whatever the language of its author.
_SUMS_UP = re.compile(r"\b(?:SUM|SUMPRODUCT|SUBTOTAL|AVERAGEA?|MEDIAN|AGGREGATE|MIN|MAX)\(")
_RANGE = re.compile(r"(?<![!\w$])\$?[A-Z]{1,3}\$?([0-9]+):\$?[A-Z]{1,3}\$?([0-9]+)")


class _Sheet(NamedTuple):
    grid: Grid
    hidden: set[int]


def read_workbook(data: bytes, options: Options) -> Contents:
    name, sheet = _chosen_sheet(data, options.sheet)
    grid = _shown(headed(sheet.grid, options), sheet.hidden, options.hidden)
    contents = read_columns(grid, options)
    return attrs.evolve(contents, used=f"sheet {quoted(name)}: {contents.used}")


def _shown(grid: Grid, hidden: set[int], choice: str | None) -> Grid:
    """Rows that a filter or the author hid count, as they do in the sheet's own SUM."""
    lines = [line for line in grid.lines if line in hidden]
    if not lines or choice == "keep":
        return grid
    rows = f"rows {listed(lines)} are" if len(lines) > 1 else f"row {lines[0]} is"
    if choice is None:
        notify(f"{rows} hidden in the sheet, but read; --hidden drop leaves out such rows")
        return grid
    if len(lines) == len(grid.lines):
        raise InputError("there are no points: every row is hidden")
    kept = [
        (row, line) for row, line in zip(grid.rows, grid.lines, strict=True) if line not in hidden
    ]
    return attrs.evolve(grid, rows=[row for row, _ in kept], lines=[line for _, line in kept])


def _chosen_sheet(data: bytes, sheet: str | None) -> tuple[str, _Sheet]:
    """The sheet asked for, or else the only one with numbers, and its name."""
    try:
        sheets = _sheets(data, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive can fail anywhere in the library
        raise InputError(f"this is not a readable .xlsx workbook ({quoted(error, 80)})") from None
    numeric = [
        name
        for name, (grid, *_) in sheets.items()
        if sheet
        or mostly_places(grid.rows)
        or any(sum(map(looks_numeric, row)) >= 2 for row in grid.rows)
    ]
    if not numeric:
        raise InputError("there are no points: no sheet has a row with two numbers")
    if len(numeric) > 1:
        names = ", ".join(map(quoted, numeric))
        raise InputError(f"several sheets hold numbers ({names}); choose one with --sheet")
    return numeric[0], sheets[numeric[0]]


def _sheets(data: bytes, wanted: str | None) -> dict[str, _Sheet]:
    import openpyxl

    @cache
    def opened(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)

    def rows(title: str, data_only: bool) -> _Rows:
        sheet = opened(data_only)[title]
        sheet.reset_dimensions()  # some programs write a wrong size, which would hide rows
        yield from enumerate(sheet.iter_rows(), 1)

    def hidden(title: str) -> set[int]:
        # A sheet that is opened only for reading has no other way to its rows' attributes.
        with opened(False)[title]._get_source() as source:
            return _hidden_rows(source.read())

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no points
        titles = [sheet.title for sheet in opened(False).worksheets]
        read = {t: _grid(rows(t, False), rows(t, True)) for t in titles if wanted in (None, t)}
    if wanted is not None and not read:
        names = ", ".join(map(quoted, titles))
        raise InputError(f"there is no sheet {quoted(wanted)}; the sheets are {names}")
    for name, (_, uncomputed) in read.items():
        if uncomputed:
            notify(
                f"sheet {quoted(name)}, cell {uncomputed}: the formula has no stored value; "
                "if it is needed, open the workbook in a spreadsheet program and save it"
            )
    return {name: _Sheet(grid, hidden(name)) for name, (grid, _) in read.items()}


def _hidden_rows(xml: bytes) -> set[int]:
    if not _HIDDEN.search(xml):
        return set()
    hidden, line = set(), 0
    for tag in _ROW_TAG.finditer(xml):
        number = re.search(rb"""\sr=["']([0-9]+)""", tag[0])
        line = int(number[1]) if number else line + 1
        if _HIDDEN.search(tag[0]):
            hidden.add(line)
    return hidden


def _grid(typed: _Rows, computed: _Rows) -> tuple[Grid, str | None]:
    """One sheet, and a cell that has no value. `computed` is read only as far as formulas go."""
    rows, lines, size, uncomputed = [], [], 0, None
    summing = []
    for line, cells in typed:
        size += len(cells)
        check_bytes(8 * size)
        if line > _SHEET_ROWS:
            raise InputError(f"a sheet is past the limit of {_SHEET_ROWS:,} rows")
        row = [_cell(cell.value) for cell in cells]
        if formulas := [at for at, cell in enumerate(cells) if cell.data_type == "f"]:
            values = next(values for number, values in computed if number == line)
            for at in formulas:
                if _sums_up_rows(row[at], line):
                    summing.append((line, at))
                if values[at].value is None and values[at].data_type == "n":
                    uncomputed = uncomputed or cells[at].coordinate
                else:
                    row[at] = _cell(values[at].value)
        if "".join(row).strip():
            rows.append(row)
            lines.append(line)
    return Grid(rows, lines, computed=summing), uncomputed


def _sums_up_rows(formula: str, line: int) -> bool:
    """Whether it is such as =AVERAGE(B2:B9), over rows of this sheet above its own."""
    above = any(int(first) < int(last) < line for first, last in _RANGE.findall(formula))
    return above and bool(_SUMS_UP.search(formula))


def _cell(value: object) -> str:
    if type(value) in (int, float):
        return Typed(value)
    return "" if value is None else str(value)
