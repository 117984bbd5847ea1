"""Splitting text into cells, by the delimiter that fits it best.

`split` defines the result. `columns_in_bulk` gives the same for a long and regular table, at
NumPy's speed, and declines any other.
"""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.model.rationals import Integers
from aloc_trace.readers.cells import Packed
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.tables.grid import Grid, sample_size
from aloc_trace.readers.tables.positions import coordinates_in, mostly_places

# In order of preference. The last two stand for any run of spaces, and for runs of two or more.
_DELIMITERS = ["\t", ";", "|", ",", " ", "  "]
_WORD = re.compile(r'"([^"]*)"(?=\s|$)|(\S+)')
_RARE_SPACES = "\v\f\x1c\x1d\x1e\x1f\x85\xa0\u1680\u2028\u2029\u202f\u205f\u3000"
_RARE_SPACES += "".join(map(chr, range(0x2000, 0x200B)))
_BARE_COMMA = re.compile(r"^[^(\[]*,")
_RULE = re.compile(r"[\s:+]*+[-=_]{2}[-=_\s:+]*+|\s*+|```\w*+")
_EXCELS_HINT = re.compile(r'"?sep=(.)"?[^\S\n]*(?=\n)', re.IGNORECASE)
_BLOCK = 1 << 18
_QUOTE, _NEWLINE, _SPACE, _TAB = b'"\n \t'


def split(text: str, delimiter: str, most: int | None = None) -> Grid:
    """At `most` so many rows, from the top. Blank rows and rules such as "--|--" are none."""
    if hint := _EXCELS_HINT.match(text):
        text = text[hint.end() :]
    rows, lines = [], []
    for line, row in _split_lines(_lines(text), delimiter):
        if row and (row[0].isalnum() or not all(map(_RULE.fullmatch, row))):
            rows.append(row)
            lines.append(line)
            if len(rows) == most:
                break
    return Grid(rows, lines, delimiter)


def delimiter_of(text: str) -> str:
    if hint := _EXCELS_HINT.match(text):
        return hint[1].replace('"', ",")
    sample = list(islice(filter(str.strip, _lines(text)), sample_size(1)))
    sample = sample[: sample_size(max(map(len, sample), default=0) // 5)]
    occurring = [mark for mark in _DELIMITERS if mark.isspace() or mark in "".join(sample)]
    return max(occurring, key=lambda mark: _fit(sample, mark))


def _fit(sample: list[str], delimiter: str) -> tuple[int, ...]:
    """Most of all, a delimiter must give many rows with two numbers."""
    rows = []
    with suppress(InputError):
        for _, row in _split_lines(sample, delimiter):
            rows.append(row)
    counts = [sum(map(looks_numeric, row)) for row in rows]
    widths = Counter(len(row) for row in rows if len(row) >= 2)
    # Only commas and spaces also occur within numbers.
    distinct = bool(widths) and delimiter in ("\t", ";", "|")
    if mostly_places(rows):
        # The others do within positions, and then the header has none.
        distinct = distinct and max(widths.values()) == len(rows)
        for at, row in enumerate(rows):
            # Between spaces, "1.5,2.5" is far more likely two cells than one.
            whole = [cell for cell in row if delimiter != " " or not _BARE_COMMA.search(cell)]
            counts[at] += sum(map(coordinates_in, whole))
    words = [len(row) - count for count, row in zip(counts, rows, strict=True) if count >= 2]
    return len(words), distinct, max(widths.values(), default=0), -sum(words)


def _lines(text: str) -> Iterator[str]:
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK)
        lines = text[start : end if end >= 0 else None].split("\n")
        longest = max(lines, key=len)
        if len(longest) > limits.TABLE_LINE_CHARACTERS:
            raise InputError(
                f"the line is past the limit of {limits.TABLE_LINE_CHARACTERS:,} characters",
                line=text.count("\n", 0, start) + lines.index(longest) + 1,
            )
        yield from lines
        start = end + 1 if end >= 0 else len(text)


def _split_lines(lines: Iterable[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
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


def columns_in_bulk(
    text: str, first_line: int, delimiter: str, width: int
) -> tuple[list[Packed], Sequence[int]] | None:
    """The rows from `first_line` on, and their lines, if each has `width` cells and a number."""
    if len(delimiter) > 1 or not delimiter.isascii():
        return None
    if delimiter == " " and ('""' in text or any(space in text for space in _RARE_SPACES)):
        return None
    data = (text if text.endswith("\n") else text + "\n").encode(errors="surrogatepass")
    start, line, blocks = 0, first_line, []
    for _ in range(first_line - 1):
        start = data.index(b"\n", start) + 1
    while start < len(data):
        codes = np.frombuffer(data, np.uint8)[start : _block_end(data, start)]
        if (block := _split_block(codes, ord(delimiter), width)) is None:
            return None
        starts, ends, lines = block
        blocks.append((starts + start, ends + start, lines + line))
        start, line = start + len(codes), line + int(np.count_nonzero(codes == _NEWLINE))
    starts, ends, lines = (np.concatenate(parts, -1) for parts in zip(*blocks, strict=True))
    return [Packed(data, *spans) for spans in zip(starts, ends, strict=True)], lines.data


def _block_end(data: bytes, start: int) -> int:
    """The end of a line, some way on, that is not within quotes."""
    end = data.find(b"\n", start + _BLOCK) + 1 or len(data)
    quotes = data.count(b'"', start, end) if data.find(b'"', start, end) >= 0 else 0
    while quotes % 2 and end < min(len(data), start + 2 * _BLOCK):
        start_of_line, end = end, data.index(b"\n", end) + 1
        quotes += data.count(b'"', start_of_line, end)
    return end


def _split_block(
    codes: NDArray[np.uint8], delimiter: int, width: int
) -> tuple[Integers, Integers, Integers] | None:
    """Where the cells start and end, column by column, and each row's line from 0."""
    parts = (codes == delimiter) | (codes == _NEWLINE)
    if delimiter == _SPACE:
        parts |= codes == _TAB
    ends: Integers = np.flatnonzero(parts).astype(np.int32)
    newlines = ends[codes.take(ends) == _NEWLINE]
    quotes = np.flatnonzero(codes == _QUOTE)
    if len(quotes) % 2 or np.diff(newlines, prepend=0).max() > limits.TABLE_LINE_CHARACTERS:
        return None
    if len(quotes):
        ends = ends[~np.logical_xor.accumulate(codes == _QUOTE).take(ends)]
    starts: Integers = np.insert(ends[:-1] + 1, 0, 0)
    ends_row = codes.take(ends) == _NEWLINE
    rows = np.cumsum(ends_row, dtype=np.int32) - ends_row
    if delimiter == _SPACE and rows[-1] + 1 < len(newlines):  # there, quotes end with their line
        return None

    # Between spaces no cell is empty. Otherwise only a blank line has none.
    missing = starts == ends
    if delimiter != _SPACE:
        missing &= ends_row & np.insert(ends_row[:-1], 0, True)
    if missing.any():
        starts, ends, rows = starts[~missing], ends[~missing], rows[~missing]
    firsts, lasts = rows[::width], rows[width - 1 :: width]
    if not np.array_equal(firsts, lasts) or (np.diff(firsts) == 0).any():
        return None
    lines = np.searchsorted(newlines, starts[::width]).astype(np.int32)

    while (padded := codes.take(starts) == _SPACE).any():
        starts += padded
    if len(quotes):
        # Each pair of quotation marks must enclose a cell, or adjoin the next pair.
        after = quotes[1::2] + 1
        enclosed, doubled = codes.take(starts) == _QUOTE, codes.take(after) == _QUOTE
        if not (doubled | parts.take(after)).all() or enclosed.sum() + doubled.sum() != len(after):
            return None
        starts, ends = starts + enclosed, ends - enclosed
    starts, ends = starts.reshape(-1, width).T.copy(), ends.reshape(-1, width).T.copy()
    # Rules, empty rows and comments are for `split` and the header's rules to pass over.
    has_number = (codes.take(ends - 1) - ord("0") < 10).any(axis=0)
    if not has_number.all() or (codes.take(starts[0]) == ord("#")).any():
        return None
    return starts, ends, lines
