"""Excel workbooks, as rows of cells."""

import io
import warnings
import zipfile
from typing import Any

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.grid import Grid
from aloc_trace.readers.numerals import Typed, looks_numeric
from aloc_trace.readers.text import check_bytes

_SHEET_ROWS = 1_048_576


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
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which hold no points
        sheets = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets
        grids = {sheet.title: _grid(sheet) for sheet in sheets if wanted in (None, sheet.title)}
    if wanted is not None and not grids:
        names = ", ".join(quoted(sheet.title) for sheet in sheets)
        raise InputError(f"there is no sheet {quoted(wanted)}; the sheets are {names}")
    return grids


def _grid(sheet: Any) -> Grid:
    sheet.reset_dimensions()  # some programs write a wrong size, which would hide rows
    rows, lines, size = [], [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        size += len(values)
        check_bytes(8 * size)
        if line > _SHEET_ROWS:
            raise InputError(f"a sheet is past the limit of {_SHEET_ROWS:,} rows")
        row = [_cell(value) for value in values]
        if "".join(row).strip():
            rows.append(row)
            lines.append(line)
    return Grid(rows, lines)


def _cell(value: object) -> str:
    if type(value) in (int, float):
        return Typed(value)
    return "" if value is None else str(value)
