"""Splitting text into rows of cells, by the delimiter that fits it best."""

import csv
import re
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import islice

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.tables.grid import SAMPLE, Grid
from aloc_trace.readers.tables.positions import coordinates_in, mostly_places

# In order of preference. The last two stand for any run of spaces, and for runs of two or more.
_DELIMITERS = ["\t", ";", "|", ",", " ", "  "]
_WORD = re.compile(r'"([^"]*)"(?=\s|$)|(\S+)')
_BARE_COMMA = re.compile(r"^[^(\[]*,")
_RULE = re.compile(r"[\s:+]*+[-=_]{2}[-=_\s:+]*+|\s*+|```\w*+")


def split(text: str, delimiter: str | None = None, *, of_places: bool = False) -> Grid:
    """In a table `of_places`, a cell may hold a position or an angle in place of a number."""
    lines = text.split("\n")
    if max(map(len, lines)) > limits.TABLE_LINE_CHARACTERS:
        raise InputError(
            f"the line is past the limit of {limits.TABLE_LINE_CHARACTERS:,} characters",
            line=1 + max(range(len(lines)), key=lambda at: len(lines[at])),
        )
    if hint := re.fullmatch(r'"?sep=(.)"?\s*', lines[0], re.IGNORECASE):  # Excel's own hint
        delimiter, lines[0] = delimiter or hint[1].replace('"', ","), ""
    sample = list(islice((line for line in lines if line.strip()), SAMPLE))
    delimiter = delimiter or max(_DELIMITERS, key=lambda each: _fit(sample, each, of_places))
    rows, numbers = [], []
    for number, row in _rows(lines, delimiter):
        if row and (row[0].isalnum() or not all(map(_RULE.fullmatch, row))):
            rows.append(row)
            numbers.append(number)
    return Grid(rows, numbers, delimiter)


def split_regular(text: str, read_top: Callable[[str], Grid]) -> Grid | None:
    """What `read_top` would give for the whole text, but in bulk, if below the top it has nothing
    but full rows without quotes, and with two columns of numbers that have no gap."""
    *top, body = text.rstrip("\n").split("\n", 4 * SAMPLE)
    if len(top) < 4 * SAMPLE or '"' in body or any('"' in line for line in top[SAMPLE:]):
        return None
    with warnings.catch_warnings(record=True) as notices:
        warnings.simplefilter("always")
        try:
            grid = read_top("\n".join(top))
        except InputError:
            return None
    if notices or len(grid.rows) < SAMPLE or not _is_regular(body, grid.delimiter, grid.width):
        return None
    letters = bool(body.encode(errors="replace").translate(None, b"0123456789+-.,;\t \n"))
    cells = body.replace("\n", grid.delimiter).split(grid.delimiter)
    rest = [cells[at :: grid.width] for at in range(grid.width)]
    # Empty rows, rules such as "--" and footnotes are for the full reader to pass over.
    numeric = (rest[at] for at in range(grid.width) if grid.is_numeric(at))
    ruled = any(char in body and 2 * char in body for char in "-=_`")
    commented = "#" in body and ("\n#" in body or body.startswith("#"))
    if ruled or commented or len(list(islice(filter(all, numeric), 2))) < 2:
        return None
    lines = [*grid.lines, *range(len(top) + 1, len(top) + 1 + len(rest[0]))]
    return attrs.evolve(grid, lines=lines, rest=rest, rest_has_letters=letters)


def _is_regular(body: str, delimiter: str, width: int) -> bool:
    """Whether each line has `width` cells, none with spaces about it, and is not too long."""
    if len(delimiter) > 1 or not delimiter.isascii():
        return False
    data, mark = body.encode(errors="replace") + b"\n", delimiter.encode()
    others = bytes(set(range(256)) - set(mark + b"\n"))
    if delimiter == " ":  # any white space parts cells there, so only numbers are sure
        others = b"0123456789+-.eE"
    marks = data.translate(None, others)
    if marks != (mark * (width - 1) + b"\n") * marks.count(b"\n"):
        return False
    padding = (b"\n ", b" \n", mark + b" ")
    if b" " in data and (data.startswith(b" ") or any(space in data for space in padding)):
        return False
    step = limits.TABLE_LINE_CHARACTERS // 2
    return all(b"\n" in data[at : at + step] for at in range(0, len(data), step))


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


def _fit(sample: list[str], delimiter: str, of_places: bool) -> tuple[int, ...]:
    rows = []
    with suppress(InputError):
        for _, row in _rows(sample, delimiter):
            rows.append(row)
    counts = [sum(map(looks_numeric, row)) for row in rows]
    if places := of_places and mostly_places(rows):
        # Between spaces, "1.5,2.5" is far more likely two cells than one.
        whole = [[c for c in row if delimiter != " " or not _BARE_COMMA.search(c)] for row in rows]
        counts = [
            count + sum(map(coordinates_in, row)) for count, row in zip(counts, whole, strict=True)
        ]
    numeric = [(count, len(row)) for count, row in zip(counts, rows, strict=True) if count >= 2]
    widths = Counter(len(row) for row in rows if len(row) >= 2)
    # Only commas and spaces also occur within numbers.
    distinct = bool(widths) and delimiter in ("\t", ";", "|")
    if places:  # but these do within positions, and then the header has none
        distinct = distinct and max(widths.values()) == len(rows)
    words = sum(width - count for count, width in numeric)
    return len(numeric), distinct, max(widths.values(), default=0), -words
