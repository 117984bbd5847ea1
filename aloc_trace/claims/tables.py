"""Tables: which lines are rows, and their cells as fields, named by a header or by --columns."""

import csv
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from aloc_trace.claims import text
from aloc_trace.claims.fields import Field, Line, UnclearLayoutError
from aloc_trace.claims.names import (
    KINDS,
    UNNAMED,
    Name,
    Role,
    given_name,
    name_of,
    role_of,
    words_of,
)
from aloc_trace.claims.text import Style, has_number
from aloc_trace.errors import InputError
from aloc_trace.readers.numerals import looks_numeric

# In order of preference. The last two stand for runs of two or more spaces, and for any run.
_DELIMITERS = ("|", "\t", ";", ",", "  ", " ")
_BRACKETED = r"\([^()]*+\)|\[[^][]*+\]|\{[^{}]*+\}"
_SPACED = {
    " ": re.compile(rf'(?:"[^"]*+"|{_BRACKETED}|\S)++(?: [(\[][a-zA-Z]++[)\]])?'),
    "  ": re.compile(rf"(?=\S)(?:{_BRACKETED}|\S| (?=\S))++"),
}
_GROUPING = re.compile(r'[(\[{"]')
_BLANK = re.compile(r"(?i)[-–—.]*|none|null|nil|<?n/?a>?|undefined")
# How far below its header a table's first rows may be.
_REACH = 8

Span: TypeAlias = tuple[int, int]


class Column(NamedTuple):
    """`span` is where its title stands in the header, if spaces part the cells."""

    name: Name
    indices: tuple[int, ...] = ()
    span: Span | None = None


class _Table(NamedTuple):
    """`header` is empty where there is none, and the user has named the columns."""

    columns: list[Column]
    delimiter: str
    header: str = ""
    block: Name = UNNAMED


def columns_of(columns: str) -> list[Column]:
    """From the text of --columns, such as `r,x,y,_,F`."""
    given = [Column(*given_name(title.strip(), "--columns")) for title in columns.split(",")]
    if not any(column.name.means("x", "s") for column in given):
        raise InputError("--columns needs x and y, as in --columns r,x,y,_,F")
    return given


def parsed_lines(texts: list[str], style: Style, given: list[Column] | None) -> Iterator[Line]:
    """Each line but the remarks, as a row of the table above it or else as text. A table goes on
    past rules, messages and its own header again, up to a heading such as "Result:"."""
    table = _without_header(given, texts) if given else None
    has_rows = follows_row = False
    for number, line in enumerate(texts, 1):
        if not line.strip() or (table and table.header == line.strip()):
            follows_row = False
            continue
        is_numeric, below = has_number(line), texts[number : number + _REACH]
        may_head = not is_numeric and (has_rows or not (table and table.header))
        if may_head and (found := _under_header(number, line, below, style, given)):
            table, has_rows, follows_row = found, False, True
            continue
        if text.is_remark(line):
            continue
        if table and is_numeric and (cells := _cells_of_row(table, line, below)):
            has_rows = follows_row = True
            yield _row(table, number, cells, style)
            continue
        parsed = text.parse(number, line, style)
        if table and follows_row and not parsed.words:
            _refuse_if_damaged(table, parsed, below)
        heading = parsed.heading or UNNAMED
        is_heading = heading.quantities or (heading.role and line.rstrip().endswith(":"))
        if table and table.header and has_rows and is_heading:
            table = None
        follows_row = follows_row and not parsed.words
        yield parsed


def _refuse_if_damaged(table: _Table, line: Line, below: Sequence[str]) -> None:
    """Among the rows, numbers that are no row are a mistake. One at the end may be F*."""
    count = sum(len(field.values) for field in line.fields)
    if count > 1 or (count and _has_more_rows(below)):
        raise UnclearLayoutError(
            f"the row does not fit the table's {len(table.columns)} columns: "
            "a cell is missing or too many, or they are not separated alike",
            line=line.number,
        )


def _has_more_rows(below: Sequence[str]) -> bool:
    return any(has_number(line) and not re.search(r"[^\W\d]{2}", line) for line in below[:2])


# Cells.


def _cells(line: str, delimiter: str) -> list[str]:
    """What stands in brackets or in quotation marks is one cell."""
    is_grouped = _GROUPING.search(line)
    if delimiter == " " and not is_grouped:
        return line.split()
    if delimiter in _SPACED:
        return [cell.strip('"') for cell in _SPACED[delimiter].findall(line)]
    line = line.strip(" ")
    if delimiter == "|":
        line = line.replace("||", "|") if line.startswith("||") else line  # Jira's header
        line = line.removeprefix("|").removesuffix("|")
    if '"' in line:
        try:
            cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [line]
    elif is_grouped:
        parted = re.escape(delimiter)
        cells = re.findall(rf"((?:{_BRACKETED}|[^{parted}])*+){parted}", line + delimiter)
    else:
        cells = line.split(delimiter)
    return [cell.strip() for cell in cells]


def _cells_for(width: int, row: str, delimiter: str) -> list[str]:
    """One space parts two cells of a row, unless it is within a text such as "move south"."""
    if delimiter not in _SPACED:
        return _cells(row, delimiter)
    cells = _cells(row, " ")
    wide = _cells(row, "  ") if len(cells) > width else []
    joins_numbers = any(re.search(r"^[^(\[]*\d -?\d", cell) for cell in wide)
    return wide if len(wide) == width and not joins_numbers else cells


def _spans(line: str, delimiter: str) -> list[Span]:
    return [cell.span() for cell in _SPACED[delimiter].finditer(line)]


def _locates(columns: list[Column], cells: list[str]) -> bool:
    """Whether the cells under the titles of a point, if there are any, hold one."""
    found = [(c.name, cell) for c, cell in zip(columns, cells, strict=True) if c.name.means("x")]
    halves = [cell for name, cell in found if name.axis]
    if len(halves) > 1:
        return sum(map(_is_numeric, halves)) > 1
    pairs = (len(text.values_in(cell)) == 2 and not _is_numeric(cell) for _, cell in found)
    return not found or any(pairs)


def _is_numeric(cell: str) -> bool:
    return text.is_number(cell) or (looks_numeric(cell) and not _BLANK.fullmatch(cell))


# Headers.


def _under_header(
    number: int, line: str, below: Sequence[str], style: Style, given: list[Column] | None
) -> _Table | None:
    """The table that begins here, if this line has a title for each cell of a row just below."""
    header = re.sub(r"^(\s*+)[#%]", r"\1 ", line).removesuffix("\\")
    if "=" in header or not re.search(r"\w", header):
        return None
    rows = [row for row in below if has_number(row) and not text.is_remark(row)][:3]
    for delimiter in _DELIMITERS:
        if not (rows and delimiter in header.strip(" ")):
            continue
        titled = _titled(header, delimiter, style)
        for row in rows:
            columns = _with_index(titled, row, delimiter, style)
            if given and len(given) in (len(titled), len(columns)):
                renamed = zip([*columns[: -len(given)], *given], columns, strict=True)
                columns = [new._replace(span=old.span) for new, old in renamed]
            elif given:
                continue
            if _is_header(columns, _cells_for(len(columns), row, delimiter), delimiter):
                return _Table(columns, delimiter, line.strip(), Name(f"the table on line {number}"))
    return None


def _without_header(given: list[Column], texts: Sequence[str]) -> _Table | None:
    """The rows that --columns describes."""
    sample = [line for line in texts[:400] if has_number(line)]

    def rows_with(delimiter: str) -> int:
        rows = (_cells_for(len(given), line, delimiter) for line in sample)
        return sum(len(cells) == len(given) and _locates(given, cells) for cells in rows)

    delimiter = max(_DELIMITERS, key=rows_with)
    return _Table(given, delimiter) if rows_with(delimiter) else None


def _titled(header: str, delimiter: str, style: Style) -> list[Column]:
    titles = _cells(header, delimiter)
    spans = _spans(header, delimiter) if delimiter in _SPACED else [None] * len(titles)
    return [
        Column(*name_of(title, style.glossary), span) if title else _untitled(at, span, style)
        for at, (title, span) in enumerate(zip(titles, spans, strict=True), 1)
    ]


def _untitled(number: int, span: Span | None, style: Style) -> Column:
    name = name_of(f"column {number}", style.glossary)[0]
    return Column(name._replace(label=f"column {number}"), (), span)


def _with_index(columns: list[Column], row: str, delimiter: str, style: Style) -> list[Column]:
    """pandas and R number their rows, in a first column that has no title."""
    width, title = len(columns), columns[0].span
    if len(_cells_for(width, row, delimiter)) == width:
        return columns
    cells = _cells_for(width + 1, row, delimiter)
    span = _spans(row, " ")[0] if title else None
    stands_apart = span and title and span[1] < title[0]
    counts = delimiter != "  " and cells[0] in ("0", "1")
    if len(cells) == width + 1 and (stands_apart or counts):
        return [_untitled(1, span, style), *columns]
    return columns


def _is_header(columns: list[Column], cells: list[str], delimiter: str) -> bool:
    """Its titles locate a point, with one more name that we know. Or else they name different
    things, and are no sentence."""
    known = [column for column in columns if column.name.quantities or column.name.shared]
    if len(cells) != len(columns) or len(columns) < 2 or not known:
        return False
    if any(column.name.means("x") for column in known):
        is_clear = len(known) > 1 or delimiter != " "
        return is_clear and _locates(columns, cells)
    different = {(column.name.quantities, column.name.shared, column.indices) for column in known}
    is_clear = delimiter != " " or len(known) == len(columns)
    has_values = 2 * sum(map(has_number, cells)) > len(cells) and "=" not in "".join(cells)
    return is_clear and has_values and len(different) == len(known)


# Rows.


def _cells_of_row(table: _Table, line: str, below: Sequence[str]) -> list[str] | None:
    """A cell for each column; None if the line is no row, but text among the rows."""
    columns, is_spaced = table.columns, table.delimiter in _SPACED
    cells = _cells_for(len(columns), line, table.delimiter)
    if "=" in (line if is_spaced else cells[0]):
        return None
    if len(cells) == len(columns):
        if all(map(text.is_number, cells)):
            return cells
        # Between marks, a coordinate that is no number is an error and not a sentence.
        is_surely_a_row = not is_spaced and not re.match(r"[^\W\d]", cells[0] or "".join(cells))
        return cells if is_surely_a_row or _is_row(columns, cells) else None
    if is_spaced:
        fillings = _fillings(columns, line, cells, below)
        return next((filled for filled in fillings if _is_row(columns, filled)), None)
    # Empty cells at the end of a row may be left out, or be too many.
    filled = [*cells, *[""] * len(columns)][: len(columns)]
    fits = len(cells) > 1 and not any(cells[len(columns) :]) and _is_row(columns, filled)
    return filled if fits else None


def _is_row(columns: list[Column], cells: list[str]) -> bool:
    if any(column.name.means("x") for column in columns):
        return _locates(columns, cells)
    return 2 * sum(map(has_number, cells)) > len(cells)


def _fillings(
    columns: list[Column], line: str, cells: list[str], below: Sequence[str]
) -> Iterator[list[str]]:
    """Between spaces an empty cell does not show. But the others may stand under their titles, or
    else this is the last row, which has no k. Words at the end of a row are one cell."""
    width = len(columns)
    if len(cells) > width:
        if not any(map(has_number, cells[width - 1 :])):
            yield [*cells[: width - 1], " ".join(cells[width - 1 :])]
        return
    filled = [""] * width
    for cell, (start, end) in zip(cells, _spans(line, " "), strict=False):
        spans = enumerate(column.span or (0, 0) for column in columns)
        over = [at for at, (left, right) in spans if start < right and left < end]
        if len(over) == 1:
            filled[over[0]] = cell
    if sum(map(bool, filled)) == len(cells):
        yield filled
    ks = [at for at, column in enumerate(columns) if column.name.means("k")]
    if ks and not _has_more_rows(below) and has_number(cells[0]):
        yield [*cells[: ks[-1]], "", *cells[ks[-1] :], *[""] * width][:width]


def _row(table: _Table, number: int, cells: list[str], style: Style) -> Line:
    fields = []
    for column, cell in zip(table.columns, cells, strict=True):
        if _is_numeric(cell):
            fields.append(Field(column.name, (cell,), column.indices))
        elif not (_BLANK.fullmatch(cell) or column.name.set_aside):
            fields += _fields_in(column, cell, number, style)
    if not any(column.name.means("x", "s") for column in table.columns):
        fields = _with_bare_row(fields)
    # A first cell such as "optimal" makes this a closing line, as it would in text.
    words = () if _is_numeric(cells[0]) else words_of(cells[0])
    is_framing = words and role_of(words) in (Role.START, Role.END)
    return Line(number, fields, words if is_framing else (), table.block)


def _fields_in(column: Column, cell: str, number: int, style: Style) -> list[Field]:
    """Of a cell that is more than a number."""
    name, indices, _ = column
    if name.means("k") and cell == "stop":
        return [Field(name, (None,))]
    if name.means("kind") and cell.lower() in KINDS:
        return [Field(name, (KINDS[cell.lower()],))]
    fields = text.parse(number, cell, style).fields
    if name.axis and not (fields and fields[0].is_pair):
        return [Field(name, (cell,), indices)]  # it is no number, and its error will show it
    if not fields and name.quantities and not re.search(r"\w", cell):
        return [Field(name.as_other(), (cell,))]  # such as Fortran's ********, which is not read
    return [
        f._replace(name=name, indices=f.indices or indices) if f.name is UNNAMED else f
        for f in fields
    ]


def _with_bare_row(fields: list[Field]) -> list[Field]:
    """Where no title names the point, the columns that we do not know are taken as bare ones."""
    is_unknown = [not (f.name.quantities or f.name.shared or f.name.set_aside) for f in fields]
    if sum(is_unknown) < 2 or any(len(field.values) != 1 for field in fields):
        return fields
    both = list(zip(fields, is_unknown, strict=True))
    row = Field(UNNAMED, tuple(field.values[0] for field, unknown in both if unknown))
    return [row, *(field for field, unknown in both if not unknown)]


def with_columns(line: Line, given: list[Column]) -> Line:
    """--columns also counts the numbers of a line of text, as in `0 (63, 97) 393.76`."""
    values = [value for field in line.fields for value in field.values]
    is_named = any(field.name.given for field in line.fields)
    if is_named or len(values) != len(given) or role_of(line.words) in (Role.START, Role.END):
        return line
    pairs = zip(given, values, strict=True)
    return Line(line.number, [Field(c.name, (value,), c.indices) for c, value in pairs])
