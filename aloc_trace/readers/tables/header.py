"""Finding the table among a file's rows: title, header, units, points and footnotes, in that order.

The header is the first row that names x and y, or else the full row of words just above the first
number. A layout that this does not fit is refused, and `--skip-rows` is offered where it helps.
"""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise, zip_longest
from statistics import mode
from typing import NamedTuple

from aloc_trace.errors import InputError, notify
from aloc_trace.readers.cells import without
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.options import Options
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.angles import read_angle
from aloc_trace.readers.tables.grid import Grid, Table, sample_size
from aloc_trace.readers.tables.positions import coordinates_in, mostly_places, read_position
from aloc_trace.readers.tables.splitting import columns_in_bulk, split

_BAD_NUMBER = re.compile(r"\s*+(?:[-+.]?\d|\?+$)")
_BRACKETED = re.compile(r"[(\[].*[)\]]")
_UNIT = re.compile(
    rf"{_BRACKETED.pattern}|[^\W\d_]{{1,2}}|.*(?:°|deg|grad).*|.*met(?:er|re)s?|miles|feet"
)
_UNIT_OF_COUNT = re.compile(r"1|10+ ?[^\W\d_]+")
_NOTE = re.compile(r"(?:sources?|notes?|quelle|data) ?:", re.IGNORECASE)
_SHEETS_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|#+#")
# From so many characters on, it pays to split in bulk.
_LONG = 10_000


class _Row(NamedTuple):
    """`numbers` and `filled` count cells."""

    cells: list[str]
    line: int
    numbers: int
    filled: int

    @property
    def is_remark(self) -> bool:
        return self.cells[0].lstrip().startswith(("#", "%", "//"))

    @property
    def width(self) -> int:
        """Up to the last cell that is filled."""
        return max((at for at, cell in enumerate(self.cells, 1) if cell.strip()), default=0)


def table_in(grid: Grid, options: Options, text: str = "") -> Table:
    """If the rows are those of a `text`, `grid` need hold only its top."""
    header, first = _header(grid, options)
    if first < len(grid.rows) and len(text) > _LONG:
        width = len(header or grid.rows[first])
        bulk = columns_in_bulk(text, grid.lines[first], grid.delimiter, width)
        if bulk and not _is_note([cells[-1] for cells in bulk[0]]):
            return Table(header, *bulk, grid.delimiter)
    return _body(split(text, grid.delimiter) if text else grid, header, first)


@contextmanager
def offering_to_skip(grid: Grid, options: Options) -> Iterator[None]:
    """Add `--skip-rows` to an error whose cause lies above the table."""
    try:
        yield
    except InputError as error:
        start = _likely_start(_counted(grid)) if options.skip_rows is None and error.line else 0
        if not error.line or error.line > start or start == grid.lines[0]:
            raise
        offer = f"if the table begins on line {start}, give --skip-rows {start - 1}"
        raise InputError(f"{error.reason}; {offer}", line=error.line) from None


def _likely_start(rows: list[_Row]) -> int:
    """The line of the header, or else of the first row of the usual shape; 0 if none is usual."""
    shapes = [(len(row.cells), row.numbers) for row in rows]
    shape = mode([shape for shape in reversed(shapes) if shape[1] >= 2] or [None])
    if shape is None:
        return 0
    first = shapes.index(shape)
    above = rows[: max(first, len(rows) // 2)]
    named = [row for row in above if names.name_axes(row.cells)]
    full = [row for row in above if len(row.cells) == shape[0] and not row.numbers]
    return (named or full[-1:] or rows[first:])[0].line


def _counted(grid: Grid) -> list[_Row]:
    """The top rows. Positions and angles count as numbers, in a table that has them."""
    top = grid.rows[: sample_size(max(map(len, grid.rows[:20]), default=0))]
    is_number: Callable[[str], bool] = looks_numeric
    if mostly_places(top):
        is_number = _is_number_or_place
    elif not any(looks_numeric(cell) for row in top for cell in row):
        is_number = _may_be_place
    return [
        _Row(row, line, sum(map(is_number, row)), _filled(row))
        for row, line in zip(top, grid.lines, strict=False)
    ]


def _is_number_or_place(cell: str) -> bool:
    return looks_numeric(cell) or coordinates_in(cell) > 0


def _may_be_place(cell: str) -> bool:
    return bool(read_position(cell) or read_angle(cell))


def _filled(row: list[str]) -> int:
    return sum(1 for cell in row if cell.strip())


def _header(grid: Grid, options: Options) -> tuple[list[str], int]:
    """The columns' names, if they have any, and the place of the first row of points."""
    top = _counted(grid)
    if _numbers_the_columns(top):
        notify(f"line {top[0].line} only numbers the columns, and is no point")
        return [""] * len(top[0].cells), 1
    at = _named_header(top, options)
    first = _first_numbers(top) if at is None else at + 1
    at = _header_above(top, first) if at is None else at
    titles = [row for row in top[: first if at is None else at] if not row.is_remark]
    if titles and (at is None or any(_numbers_in(row.cells) >= 2 for row in titles)):
        notify(f"the table begins on line {top[at or first].line}; what is above is not read")
    if at is None:
        return [], first
    if first + 1 < len(top) and not top[first].is_remark and _are_units(*top[first : first + 2]):
        first += 1
    header = _names(top, at, top[first:], grid.delimiter)
    if first > at + 1:
        notify(f"line {top[first - 1].line} has no numbers, and is read as the columns' units")
        header = _with_units(header, top[first - 1].cells)
    return header, first


def _numbers_the_columns(top: list[_Row]) -> bool:
    """As pandas does for columns that have no names, to the right of its index."""
    if len(top) < 2 or top[0].numbers < 2 or not all(row.cells[0].strip() for row in top[1:]):
        return False
    return top[0].cells == ["", *map(str, range(top[0].filled))]


def _named_header(top: list[_Row], options: Options) -> int | None:
    given = [name.removesuffix(":1").removesuffix(":2") for name in (options.x, options.y) if name]
    asked = {names.key(name) for name in given if not name.isdigit()}
    for at, row in enumerate(top):
        if row.numbers >= 2 and row.numbers == row.filled:
            break  # a row of nothing but numbers is data, so no header can come after it
        if names.name_axes(row.cells) or (asked and asked <= set(map(names.key, row.cells))):
            return at
    return None


def _first_numbers(top: list[_Row]) -> int:
    """The first row of points, in a table with no header that we know."""
    first = next((at for at, row in enumerate(top) if row.numbers and not row.is_remark), None)
    if first is None:
        raise InputError("there are no points: no row has numbers")
    for row in top[:first]:
        if row.filled == 1 and all(map(looks_numeric, _words(row.cells))):  # then it is no title
            reason = f"the numbers here are not separated like those on line {top[first].line}"
            raise InputError(reason, line=row.line)
    if first + 1 < len(top) and top[first].filled == 1 and looks_numeric(top[first].cells[0]):
        raise InputError("one number stands alone above the rows", line=top[first].line)
    if first and not top[first - 1].is_remark:
        # A row of bad numbers, such as "100 km", is to be refused and not taken for names.
        bad = sum(bool(_BAD_NUMBER.match(cell)) for cell in top[first - 1].cells)
        return first - 1 if bad >= 2 else first
    while first and not looks_numeric(top[first].cells[0]):  # a point's name may begin with #
        above = top[first - 1]
        if not above.cells[0].startswith("#") or above.numbers < max(2, top[first].numbers):
            break
        first -= 1
    return first


def _header_above(top: list[_Row], first: int) -> int | None:
    def is_full(at: int, least: int) -> bool:
        return at >= 0 and not (top[at].is_remark or top[at].numbers) and top[at].filled >= least

    row = top[first]
    lone_position = row.numbers == row.filled == 1 and not any(map(looks_numeric, row.cells))
    if not row.numbers or not is_full(first - 1, 1):
        return None
    if is_full(first - 2, max(2, row.filled)) and _cannot_be_names(top[first - 1].cells):
        return first - 2
    return first - 1 if lone_position or is_full(first - 1, max(2, row.filled - 1)) else None


def _names(top: list[_Row], at: int, below: list[_Row], delimiter: str) -> list[str]:
    """The row `at`, with a name above each column of the rows `below`."""
    header, line = top[at].cells, top[at].line
    widths = [row.width for row in below if not row.is_remark]
    if delimiter.startswith(" ") and header[0] in ("#", "%"):
        return header[1:] if widths and len(header) > widths[0] else header
    one_short = set(widths) == {len(header) + 1} and names.key(header[0]) not in names.IDS
    numbered = all(row.cells[0] == str(number) for number, row in enumerate(below, 1))
    if delimiter in (" ", "\t") and one_short and numbered:  # as R writes a table
        notify(f"line {line} is one name short, so the first column is read as row numbers")
        return ["", *header]
    above = top[at - 1]
    is_heading = at and above.filled >= 2 and not (above.numbers or above.is_remark)
    fits = above.line + 1 == line and above.width <= max(widths, default=0)
    if is_heading and fits and header[0].strip() and not delimiter.startswith(" "):
        # A cell that is merged over both rows of a header has its text in the upper one. But any
        # title stands above the first column.
        pairs = zip_longest(header, above.cells, fillvalue="")
        return [name if name.strip() else upper for name, upper in pairs]
    return header


def _are_units(row: _Row, below: _Row) -> bool:
    """Whether the row has words and no number over the numbers below it. If it has a name as a
    point would, those words must look like units, as "unknown" does not."""
    pairs = list(zip_longest(map(str.strip, row.cells), below.cells, fillvalue=""))
    cells = [cell for cell, under in pairs if _is_number_or_place(under)]
    labels = [cell for cell, under in pairs if not _is_number_or_place(under)]
    numbers = [cell for cell in cells + labels if _is_number_or_place(cell) or cell[:1].isdigit()]
    if sum(bool(_UNIT.fullmatch(cell.lower())) for cell in cells) >= 2:
        return all(map(_UNIT_OF_COUNT.fullmatch, numbers))
    if numbers or not cells or any(re.match(r"\w", label) for label in labels):
        return False
    dashes = all(cell.strip("()[]") in ("", "-", "–") for cell in cells)
    return dashes or bool(re.search(r"[^\W_]|[°%]", "".join(cells)))


def _cannot_be_names(row: list[str]) -> bool:
    """All is in brackets, or a short word is there twice, or there are only those and a gap."""
    cells = [cell.strip().lower() for cell in row if cell.strip()]
    units = list(filter(_UNIT.fullmatch, cells))
    sparse = units == cells and len(cells) < len(row) and names.WEIGHTS[0].isdisjoint(cells)
    return len(set(units)) < len(units) or sparse or all(map(_BRACKETED.fullmatch, cells))


def _with_units(header: list[str], units: list[str]) -> list[str]:
    """Names such as "x (km)", so that the user sees them."""
    if len(units) != len(header):  # between spaces, nothing shows which unit is whose
        return header
    bare = [unit.strip(" ()[]-") for unit in units]
    return [
        f"{name.strip()} ({unit})" if unit and name.strip() else name
        for name, unit in zip(header, bare, strict=True)
    ]


def _body(grid: Grid, header: Sequence[str], first: int) -> Table:
    """The rows from `first` on, without comments and footnotes, and equally wide."""
    rows, lines = grid.rows[first:], grid.lines[first:]
    comments = _comments(rows, lines, grid.delimiter)
    rows, lines = without(rows, comments), without(lines, comments)
    if not rows:
        raise InputError("there are no points: no row has numbers")
    if (end := _footnotes(rows, lines)) < len(rows):
        notify(f"the table ends before the note on line {lines[end]}")
        rows, lines = rows[:end], lines[:end]
    width = len(header) or mode(map(len, rows[: sample_size(1)]))
    if set(map(len, rows)) != {width}:
        rows = [_fitted(*pair, width, grid.delimiter) for pair in zip(rows, lines, strict=True)]
    return Table.of_rows(header, Grid(rows, lines, grid.delimiter))


def _comments(rows: list[list[str]], lines: Sequence[int], delimiter: str) -> list[int]:
    """The rows that begin with #. But where the first column holds names, a name may begin so."""
    marked = [at for at, row in enumerate(rows) if row[0].startswith("#")]
    plain = next((row for row in rows if not row[0].startswith("#")), None)

    def is_point(row: list[str]) -> bool:
        if plain and looks_numeric(plain[0]):
            return False
        if plain and delimiter.startswith(" ") and row[0] == "#" and len(row) > len(plain):
            return False  # this # stands before a whole row
        return sum(map(looks_numeric, row[1:])) >= 2

    if named := [at for at in marked if is_point(rows[at])]:
        notify(
            f"line {lines[named[0]]} begins with #, but is read as a point of that name; "
            "to leave it out, remove it or give it the weight 0"
        )
    return [at for at in marked if not (is_point(rows[at]) or _SHEETS_ERROR.fullmatch(rows[at][0]))]


def _footnotes(rows: list[list[str]], lines: Sequence[int]) -> int:
    """Where notes such as "Source: the census" begin: such rows at the end, after a gap."""
    start = end = len(rows)
    while end > 1 and _is_note(rows[end - 1]):
        end -= 1
        spacing = min((b - a for a, b in pairwise(lines[: min(end, 10)])), default=1)
        if lines[end] - lines[end - 1] > spacing:
            start = end
    return start


def _is_note(row: list[str]) -> bool:
    is_sentence = _filled(row) == 1 and len(_words(row)) > 1 and _numbers_in(row) < 2
    return is_sentence or bool(_NOTE.match(" ".join(_words(row))))


def _numbers_in(row: list[str]) -> int:
    return sum(map(looks_numeric, _words(row)))


def _words(row: list[str]) -> list[str]:
    return re.findall(r"[^\s,;|]+", " ".join(row))


def _fitted(row: list[str], line: int, width: int, delimiter: str) -> list[str]:
    too_long = bool("".join(row[width:]).strip())
    # Between spaces, nothing shows which cell is the missing one.
    if too_long or (len(row) < width and delimiter.startswith(" ")):
        cells = "1 cell" if len(row) == 1 else f"{len(row)} cells"
        hint = "; quote cells that hold the delimiter" if too_long else ""
        raise InputError(f"the row has {cells}, but the table has {width}{hint}", line=line)
    return row[:width] + [""] * (width - len(row))
