"""Excel workbooks, as rows of cells."""

import io
import posixpath
import re
import warnings
import zipfile
from bisect import bisect_right
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple
from xml.etree import ElementTree

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.cells import cell, without
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.options import Loaded, Options
from aloc_trace.readers.tables.grid import Grid, Table, chosen, listed
from aloc_trace.readers.tables.header import offering_to_skip, table_in
from aloc_trace.readers.tables.points import read_table
from aloc_trace.readers.tables.positions import mostly_places
from aloc_trace.readers.text import check_bytes, unless_damaged

_SHEET_ROWS = 1_048_576
# Each row's number and cells.
_Rows = Iterator[tuple[int, Any]]
_BOOK = re.compile(r"xl/workbook\w*\.xml")
_ROW_TAG = re.compile(rb"<(?:\w+:)?row\b[^<>]*>")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)| ht=["']0["']""")
# A file has the functions' English names, whatever the language of its author.
_SUMS_UP = re.compile(r"\b(?:SUM|SUMPRODUCT|SUBTOTAL|AVERAGEA?|MEDIAN|AGGREGATE|MIN|MAX)\(")
_RANGE = re.compile(r"(?<![!\w$])\$?[A-Z]{1,3}\$?([0-9]+):\$?[A-Z]{1,3}\$?([0-9]+)")


class _Sheet(NamedTuple):
    """`formulas` are as in a `Table`."""

    grid: Grid
    formulas: list[tuple[int, int]]


def read_workbook(data: bytes, options: Options) -> Loaded:
    with unless_damaged(".xlsx workbook"):
        sheets = _sheets(data, options.sheet)
        numeric = [name for name in sheets if options.sheet or _has_numbers(sheets[name].grid.rows)]
        name = chosen("sheet", numeric, options.sheet)
        sheet, hidden = sheets[name], _hidden_rows(data, name)
    first = bisect_right(sheet.grid.lines, options.skip_rows or 0)
    grid = Grid(sheet.grid.rows[first:], sheet.grid.lines[first:])
    with offering_to_skip(grid, options):
        table = attrs.evolve(table_in(grid, options), formulas=sheet.formulas)
        loaded = read_table(_shown(table, hidden, options.hidden), options)
    return attrs.evolve(loaded, used=f"sheet {quoted(name)}: {loaded.used}")


def _shown(table: Table, hidden: set[int], choice: str | None) -> Table:
    """Rows that a filter or the author hid count, as they do in the sheet's own SUM."""
    rows = [row for row, line in enumerate(table.lines) if line in hidden]
    if rows and choice is None:
        lines = listed(table.lines[row] for row in rows)
        which = f"rows {lines} are" if len(rows) > 1 else f"row {lines} is"
        notify(f"{which} hidden in the sheet, but read; --hidden drop leaves out such rows")
    if choice != "drop":
        return table
    if len(rows) == len(table.lines):
        raise InputError("there are no points: every row is hidden")
    columns = [without(cells, rows) for cells in table.columns]
    return attrs.evolve(table, columns=columns, lines=without(table.lines, rows))


def _has_numbers(rows: list[list[str]]) -> bool:
    return mostly_places(rows) or any(sum(map(looks_numeric, row)) >= 2 for row in rows)


def _sheets(data: bytes, wanted: str | None) -> dict[str, _Sheet]:
    import openpyxl

    @cache
    def opened(data_only: bool) -> Any:
        return openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=data_only)

    def rows(title: str, data_only: bool) -> _Rows:
        sheet = opened(data_only)[title]
        sheet.reset_dimensions()  # some programs write a wrong size, which would hide rows
        yield from enumerate(sheet.iter_rows(), 1)

    with warnings.catch_warnings():
        # These are about styles and extensions, which hold no points.
        warnings.filterwarnings("ignore", module="openpyxl")
        titles = [sheet.title for sheet in opened(False).worksheets]
        titles = titles if wanted is None else [chosen("sheet", titles, wanted)]
        return {title: _sheet(title, rows(title, False), rows(title, True)) for title in titles}


def _hidden_rows(data: bytes, title: str) -> set[int]:
    """From the sheet's own XML: openpyxl tells this only if it holds the whole workbook at once."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        book = next(filter(_BOOK.fullmatch, archive.namelist()))
        sheets = ElementTree.fromstring(archive.read(book)).findall(".//{*}sheet")
        keys = next(sheet.attrib for sheet in sheets if sheet.get("name") == title)
        wanted = next(keys[name] for name in keys if name.endswith("}id"))
        links = ElementTree.fromstring(archive.read(book.replace("/", "/_rels/") + ".rels"))
        part = next(link.attrib["Target"] for link in links if link.get("Id") == wanted)
        xml = archive.read(posixpath.normpath(posixpath.join("/xl", part)).lstrip("/"))
    if not _HIDDEN.search(xml):
        return set()
    hidden, line = set(), 0
    for tag in _ROW_TAG.finditer(xml):
        number = re.search(rb"""\sr=["']([0-9]+)""", tag[0])
        line = int(number[1]) if number else line + 1
        if _HIDDEN.search(tag[0]):
            hidden.add(line)
    return hidden


def _sheet(title: str, typed: _Rows, computed: _Rows) -> _Sheet:
    """`computed` is read only as far as formulas go."""
    rows, lines, size, uncomputed = [], [], 0, None
    summing = []
    for line, cells in typed:
        size += len(cells)
        check_bytes(8 * size)
        if line > _SHEET_ROWS:
            raise InputError(f"a sheet is past the limit of {_SHEET_ROWS:,} rows")
        row = [cell(each.value) for each in cells]
        if formulas := [at for at, each in enumerate(cells) if each.data_type == "f"]:
            values = next(values for number, values in computed if number == line)
            for at in formulas:
                if _sums_up_rows(row[at], line):
                    summing.append((line, at))
                if values[at].value is None and values[at].data_type == "n":
                    uncomputed = uncomputed or cells[at].coordinate
                else:
                    row[at] = cell(values[at].value)
        if "".join(row).strip():
            rows.append(row)
            lines.append(line)
    if uncomputed:
        notify(
            f"sheet {quoted(title)}, cell {uncomputed}: the formula has no stored value; "
            "if it is needed, open the workbook in a spreadsheet program and save it"
        )
    return _Sheet(Grid(rows, lines), summing)


def _sums_up_rows(formula: str, line: int) -> bool:
    """Whether it is such as =AVERAGE(B2:B9), over rows of this sheet above its own."""
    above = any(int(first) < int(last) < line for first, last in _RANGE.findall(formula))
    return above and bool(_SUMS_UP.search(formula))
