"""Excel workbooks, as rows of cells."""

import io
import warnings
import zipfile
from collections.abc import Iterator
from functools import cache
from typing import Any

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.numerals import Typed, looks_numeric
from aloc_trace.readers.tables.grid import Grid
from aloc_trace.readers.text import check_bytes

_SHEET_ROWS = 1_048_576
# Each row's number and cells.
_Rows = Iterator[tuple[int, Any]]


def read_workbook(data: bytes, sheet: str | None) -> tuple[str, Grid]:
    """The sheet asked for, or else the only one with numbers, and its name."""
    try:
        grids = _sheets(data, sheet)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # a damaged archive can fail anywhere in the library
        raise InputError(f"this is not a readable .xlsx workbook ({quoted(error, 80)})") from None
    numeric = [
        name
        for name, grid in grids.items()
        if sheet or any(sum(map(looks_numeric, row)) >= 2 for row in grid.rows)
    ]
    if not numeric:
        raise InputError("there are no points: no sheet has a row with two numbers")
    if len(numeric) > 1:
        names = ", ".join(map(quoted, numeric))
        raise InputError(f"several sheets hold numbers ({names}); choose one with --sheet")
    return numeric[0], grids[numeric[0]]


def _sheets(data: bytes, wanted: str | None) -> dict[str, Grid]:
    import openpyxl

    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))

    @cache
    def opened(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)

    def rows(title: str, data_only: bool) -> _Rows:
        sheet = opened(data_only)[title]
        sheet.reset_dimensions()  # some programs write a wrong size, which would hide rows
        yield from enumerate(sheet.iter_rows(), 1)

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
    return {name: grid for name, (grid, _) in read.items()}


def _grid(typed: _Rows, computed: _Rows) -> tuple[Grid, str | None]:
    """One sheet, and a cell that has no value. `computed` is read only as far as formulas go."""
    rows, lines, size, uncomputed = [], [], 0, None
    for line, cells in typed:
        size += len(cells)
        check_bytes(8 * size)
        if line > _SHEET_ROWS:
            raise InputError(f"a sheet is past the limit of {_SHEET_ROWS:,} rows")
        row = [_cell(cell.value) for cell in cells]
        if formulas := [at for at, cell in enumerate(cells) if cell.data_type == "f"]:
            values = next(values for number, values in computed if number == line)
            for at in formulas:
                if values[at].value is None and values[at].data_type == "n":
                    uncomputed = uncomputed or cells[at].coordinate
                else:
                    row[at] = _cell(values[at].value)
        if "".join(row).strip():
            rows.append(row)
            lines.append(line)
    return Grid(rows, lines), uncomputed


def _cell(value: object) -> str:
    if type(value) in (int, float):
        return Typed(value)
    return "" if value is None else str(value)
