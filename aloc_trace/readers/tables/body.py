"""The rows under a table's header, without comments and footnotes, and equally wide."""

import re
from collections import Counter
from collections.abc import Sequence

import attrs

from aloc_trace.errors import InputError, notify
from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.tables.grid import SAMPLE, Grid

_NOTE = re.compile(r"(?:sources?|notes?|quelle|data) ?:", re.IGNORECASE)


def body(grid: Grid, first: int, header: Sequence[str]) -> Grid:
    """From the row at `first` on."""
    rows, lines = _without_remarks(grid.rows[first:], grid.lines[first:], grid.delimiter)
    if not rows:
        raise InputError("there are no points: no row has numbers")
    if (end := _footnotes(rows, lines)) < len(rows):
        notify(f"the table ends before the note on line {lines[end]}")
        rows, lines = rows[:end], lines[:end]
    width = len(header) or Counter(map(len, rows[:SAMPLE])).most_common(1)[0][0]
    if set(map(len, rows)) != {width}:
        rows = [_fitted(*pair, width, grid.delimiter) for pair in zip(rows, lines, strict=True)]
    return attrs.evolve(grid, rows=rows, lines=lines, header=header)


def words_of(row: list[str]) -> list[str]:
    return re.findall(r"[^\s,;|]+", " ".join(row))


def _footnotes(rows: list[list[str]], lines: Sequence[int]) -> int:
    """Where notes such as "Source: the census" begin: such rows at the end, after a gap."""
    start = end = len(rows)
    while end > 1:
        row, words = rows[end - 1], words_of(rows[end - 1])
        lone = sum(bool(cell.strip()) for cell in row) == 1 < len(words)
        if not (_NOTE.match(" ".join(words)) or (lone and sum(map(looks_numeric, words)) < 2)):
            break
        end -= 1
        if lines[end] - lines[end - 1] > 1 and (end < 2 or lines[end - 1] - lines[end - 2] == 1):
            start = end
    return start


def _without_remarks(
    rows: list[list[str]], lines: Sequence[int], delimiter: str
) -> tuple[list[list[str]], Sequence[int]]:
    marked = {at for at, row in enumerate(rows) if row[0][:1] == "#"}
    if not marked:
        return rows, lines
    plain = next((row for at, row in enumerate(rows) if at not in marked), None)
    if plain is None or not looks_numeric(plain[0]):
        # The first column holds names, and a name may begin with #.
        named = {at for at in marked if sum(map(looks_numeric, rows[at][1:])) >= 2}
        if plain and delimiter.startswith(" "):  # but there a # before a whole row is no name
            named = {at for at in named if rows[at][0] != "#" or len(rows[at]) <= len(plain)}
        if named:
            notify(
                f"line {lines[min(named)]} begins with #, but is read as a point of that name; "
                "to leave it out, remove it or give it the weight 0"
            )
        marked -= named
    # A spreadsheet's error, such as #N/A, is a bad value and no comment.
    marked = {at for at in marked if not re.fullmatch(r"#[A-Z/0]+[!?]|#N/A|#+#", rows[at][0])}
    kept = [at for at in range(len(rows)) if at not in marked]
    return [rows[at] for at in kept], [lines[at] for at in kept]


def _fitted(row: list[str], line: int, width: int, delimiter: str) -> list[str]:
    # Between spaces, nothing shows which cell is the missing one.
    if "".join(row[width:]).strip() or (len(row) < width and delimiter.startswith(" ")):
        hint = ""
        if len(row) > width:
            hint = "; quote cells that hold the delimiter"
        elif len(row) == width - 1:
            hint = ": one is missing"
        cells = "1 cell" if len(row) == 1 else f"{len(row)} cells"
        raise InputError(f"the row has {cells}, but the table has {width}{hint}", line=line)
    return row[:width] + [""] * (width - len(row))
