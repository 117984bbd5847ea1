"""Rows of cells: splitting text into them, and finding the header among them."""

import csv
import re
import unicodedata
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import islice, pairwise
from operator import itemgetter
from typing import NamedTuple

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.numerals import looks_numeric

_SAMPLE = 200
# In order of preference. The last two stand for any run of spaces, and for runs of two or more.
_DELIMITERS = ["\t", ";", "|", ",", " ", "  "]
_WORD = re.compile(r'"([^"]*)"(?=\s|$)|(\S+)')
_NO_NAME = re.compile(r"\s*+(?:[-+.]?\d|\?+$)")
_NOTE = re.compile(r"(?:sources?|notes?|quelle|data) ?:", re.IGNORECASE)
_RULE = re.compile(r"[\s:+]*+[-=_]{2}[-=_\s:+]*+|\s*+|```\w*+")


@attrs.frozen
class Grid:
    """Rows that are not blank, and the line of each. `header` is empty where there is none.

    Of a long and regular table, `rows` has only the top, and `rest` the other cells by column.
    """

    rows: list[list[str]]
    lines: Sequence[int]
    delimiter: str = ""
    header: Sequence[str] = ()
    rest: Sequence[list[str]] = ()

    @property
    def width(self) -> int:
        return len(self.header or self.rows[0])

    def column(self, index: int) -> list[str]:
        top = list(map(itemgetter(index), self.rows))
        return top + self.rest[index] if self.rest else top

    def sample(self, index: int) -> list[str]:
        return [row[index] for row in self.rows[:_SAMPLE] if row[index].strip()]

    def is_numeric(self, index: int) -> bool:
        """True if half the cells are numbers, so that one bad value is an error, not a name."""
        cells = self.sample(index)
        return 2 * sum(map(looks_numeric, cells)) >= len(cells) > 0

    def counts_up(self, index: int) -> bool:
        """Whether the column is 0, 1, 2, … or 1, 2, 3, …"""
        cells = [row[index].strip().removesuffix(".0") for row in self.rows[:_SAMPLE]]
        return any(cells == [str(first + at) for at in range(len(cells))] for first in (0, 1))

    def title(self, index: int) -> str:
        name = self.header[index].strip() if self.header else ""
        return quoted(name) if name else f"column {index + 1}"


def key(name: str) -> str:
    """A column's name without its case, its punctuation and a unit in brackets."""
    name = unicodedata.normalize("NFKC", name[:200]).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"(?<=\w)\s*[(\[].*", "", name))


def split(text: str, delimiter: str | None = None) -> Grid:
    lines = text.split("\n")
    if max(map(len, lines)) > limits.TABLE_LINE_CHARACTERS:
        raise InputError(
            f"the line is past the limit of {limits.TABLE_LINE_CHARACTERS:,} characters",
            line=1 + max(range(len(lines)), key=lambda at: len(lines[at])),
        )
    if hint := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):  # Excel's own hint
        delimiter, lines[0] = delimiter or hint[1].replace('"', ","), ""
    sample = list(islice((line for line in lines if line.strip()), _SAMPLE))
    delimiter = delimiter or max(_DELIMITERS, key=lambda delimiter: _fit(sample, delimiter))
    rows, numbers = [], []
    for number, row in _rows(lines, delimiter):
        if row and (row[0].isalnum() or not all(map(_RULE.fullmatch, row))):
            rows.append(row)
            numbers.append(number)
    return Grid(rows, numbers, delimiter)


def split_regular(text: str, read_top: Callable[[str], Grid]) -> Grid | None:
    """What `read_top` would give for the whole text, but in bulk, if below the top it has nothing
    but full rows of plain numbers."""
    *top, body = text.rstrip("\n").split("\n", 4 * _SAMPLE)
    if len(top) < 4 * _SAMPLE or not body.isascii() or any('"' in line for line in top[_SAMPLE:]):
        return None
    marks = body.encode().translate(None, b"0123456789+-.eE") + b"\n"
    row = marks[: marks.index(b"\n") + 1]
    delimiter, count = row[:1].decode(), len(marks) // len(row)
    if marks != row * count or not re.fullmatch(rb"(,+|;+|\t+| +)\n", row):
        return None
    cells = body.replace("\n", delimiter).split(delimiter)
    # Rows that are empty, or rules such as "--", are for the full reader to pass over.
    if not all(cells) or "--" in body:
        return None
    with warnings.catch_warnings(record=True) as notices, suppress(InputError):
        warnings.simplefilter("always")
        grid = read_top("\n".join(top))
        regular = (grid.delimiter, grid.width) == (delimiter, len(row)) and not notices
        if regular and len(grid.rows) >= _SAMPLE:
            lines = [*grid.lines, *range(len(top) + 1, len(top) + 1 + count)]
            rest = [cells[at :: grid.width] for at in range(grid.width)]
            return attrs.evolve(grid, lines=lines, rest=rest)
    return None


def _rows(lines: list[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == " ":
        words = ([a or b for a, b in _WORD.findall(s)] if '"' in s else s.split() for s in lines)
        yield from enumerate(words, 1)
    elif delimiter == "  ":
        yield from enumerate((re.split(r"\s{2,}", line.strip()) for line in lines), 1)
    else:
        ended = (line.rstrip(" ") + "\n" for line in lines)
        reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=True)
        number = 1
        try:
            for row in reader:
                yield number, row
                number = reader.line_num + 1
        except csv.Error as error:
            raise InputError(f"a quotation mark is out of place ({error})", line=number) from None


def _fit(sample: list[str], delimiter: str) -> tuple[int, ...]:
    rows = []
    with suppress(InputError):
        for _, row in _rows(sample, delimiter):
            rows.append(row)
    numeric = [(count, len(row)) for row in rows if (count := sum(map(looks_numeric, row))) >= 2]
    widths = Counter(len(row) for row in rows if len(row) >= 2)
    # Only commas and spaces also occur within numbers.
    distinct = bool(widths) and delimiter in ("\t", ";", "|")
    words = sum(width - count for count, width in numeric)
    return len(numeric), distinct, max(widths.values(), default=0), -words


def with_header(grid: Grid, is_header: Callable[[list[str]], bool]) -> Grid:
    """Take off the title, the header and comments, and make the other rows equally wide."""
    top = list(map(_Row.of, grid.rows[:_SAMPLE], grid.lines))
    at, first = _header_and_first(top, is_header)
    titles = [row.cells for row in top[: first if at is None else at] if not row.remark]
    if at is None and titles and first < len(top):
        notify(f"the points begin on line {top[first].line}; what is above is not read")
    elif at and any(sum(map(looks_numeric, _words(row))) >= 2 for row in titles):
        notify(f"the lines above the header, which is on line {top[at].line}, are not read")
    header = [] if at is None else top[at].cells
    if grid.delimiter.startswith(" ") and header[:1] in (["#"], ["%"]):
        header = header[1:] if first < len(top) and len(header) > len(top[first].cells) else header
    rows, lines = _without_remarks(grid.rows[first:], grid.lines[first:])
    if not rows:
        raise InputError("there are no points: no row has numbers")
    if (end := _footnotes(rows, lines)) < len(rows):
        notify(f"the table ends before the note on line {lines[end]}")
        rows, lines = rows[:end], lines[:end]
    width = len(header) or Counter(map(len, rows[:_SAMPLE])).most_common(1)[0][0]
    if set(map(len, rows)) != {width}:
        rows = [_fitted(*pair, width, grid.delimiter) for pair in zip(rows, lines, strict=True)]
    return Grid(rows, lines, grid.delimiter, header)


class _Row(NamedTuple):
    """`numbers` and `filled` count cells."""

    cells: list[str]
    line: int
    numbers: int
    filled: int
    remark: bool

    @classmethod
    def of(cls, cells: list[str], line: int) -> "_Row":
        numbers, filled = sum(map(looks_numeric, cells)), sum(bool(cell.strip()) for cell in cells)
        return cls(cells, line, numbers, filled, cells[0].lstrip().startswith(("#", "%", "//")))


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
        elif above.filled >= max(2, top[first].filled - 1):
            return first - 1, first
    if not looks_numeric(top[first].cells[0]):
        # Where the first column holds names, one may begin with #.
        while first and (above := top[first - 1]).cells[0].startswith("#"):
            if above.numbers < max(2, top[first].numbers):
                break
            first -= 1
    return None, first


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
        hint = "; quote cells that hold the delimiter" if len(row) > width else ": one is missing"
        raise InputError(
            f"the row has {len(row)} cells, but the table has {width}{hint}", line=line
        )
    return row[:width] + [""] * (width - len(row))
