"""Cells by rows, as a file has them, and by columns, once their header is known."""

import shlex
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import cached_property
from operator import itemgetter
from typing import Any

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.cells import Cells, cell
from aloc_trace.readers.numerals import looks_numeric

_SAMPLE_ROWS, _SAMPLE_CELLS = 200, 20_000


def sample_size(width: int) -> int:
    """The number of rows from which a table's layout is judged."""
    return min(_SAMPLE_ROWS, max(5, _SAMPLE_CELLS // max(width, 1)))


@attrs.frozen
class Grid:
    """Rows that are not blank, and the line of each."""

    rows: list[list[str]]
    lines: Sequence[int]
    delimiter: str = ""


@attrs.frozen
class Table:
    """`header` is empty where there is none. `lines` numbers the rows, in units of `row_word`.
    `formulas` has the line and the column of each formula that sums up other rows."""

    header: Sequence[str]
    columns: Sequence[Cells]
    lines: Sequence[int]
    delimiter: str = ""
    row_word: str = "line"
    formulas: Collection[tuple[int, int]] = ()

    @classmethod
    def of_rows(cls, header: Sequence[str], grid: Grid) -> "Table":
        """The rows are equally wide."""
        columns = [list(map(itemgetter(at), grid.rows)) for at in range(len(grid.rows[0]))]
        return cls(header, columns, grid.lines, grid.delimiter)

    @classmethod
    def of_records(
        cls, records: Sequence[Mapping[str, Any]], lines: Sequence[int], row_word: str = "line"
    ) -> "Table":
        header = list(dict.fromkeys(name for record in records for name in record))
        if len(header) * len(records) > limits.CELLS:
            reason = f"{len(header):,} different keys in {len(records):,} records are too many"
            raise InputError(reason)
        columns = [[cell(record.get(name)) for record in records] for name in header]
        return cls(header, columns, lines, row_word=row_word)

    @property
    def width(self) -> int:
        return len(self.columns)

    @cached_property
    def _tops(self) -> list[list[str]]:
        size = sample_size(self.width)
        return [[cell.strip() for cell in cells[:size]] for cells in self.columns]

    def sample(self, at: int) -> list[str]:
        """The cells at the top of a column that are not empty."""
        return list(filter(None, self._tops[at]))

    @cached_property
    def _numeric(self) -> list[bool]:
        samples = map(self.sample, range(self.width))
        return [
            bool(cells) and 2 * sum(map(looks_numeric, cells)) >= len(cells) for cells in samples
        ]

    def is_numeric(self, at: int) -> bool:
        """True if half the cells are numbers, so that one bad value is an error, not a name."""
        return self._numeric[at]

    def is_text(self, at: int) -> bool:
        return any(self._tops[at]) and not self.is_numeric(at)

    def counts_up(self, at: int) -> bool:
        """Whether the column is 0, 1, 2, … or 1, 2, 3, …"""
        cells = [cell.removesuffix(".0") for cell in self._tops[at]]
        return any(cells == list(map(str, range(first, first + len(cells)))) for first in (0, 1))

    def name(self, at: int) -> str:
        return self.header[at].strip() if self.header else ""

    def title(self, at: int) -> str:
        return quoted(self.name(at)) if self.name(at) else f"column {at + 1}"

    def listing(self) -> str:
        if not self.header:
            return f"the columns are numbered 1 to {self.width}"
        return "the columns are " + listed(map(self.title, range(self.width)), 12)

    def flags(self, x: int, y: int, halves: Sequence[str] = ("", "")) -> str:
        """The options that choose these columns, ready for a shell."""

        def word(at: int, half: str) -> str:
            name = self.name(at)
            usable = name and len(name) <= 40 and name.isprintable() and name[0] != "-"
            unique = list(map(str.strip, self.header)).count(name) == 1
            return shlex.quote((name if usable and unique else str(at + 1)) + half)

        return f"--x {word(x, halves[0])} --y {word(y, halves[1])}"


def chosen(kind: str, names: Sequence[str], wanted: str | None) -> str:
    """The sheet or the layer asked for, or else the only one."""
    listing = listed(map(quoted, names), 12)
    if not names:
        raise InputError(f"there are no points: no {kind} has any")
    if wanted is None and len(names) > 1:
        raise InputError(f"there are several {kind}s ({listing}); choose one with --{kind}")
    if wanted is not None and wanted not in names:
        raise InputError(f"there is no {kind} {quoted(wanted)}; the {kind}s are {listing}")
    return wanted or names[0]


def listed(items: Iterable[object], most: int = 8) -> str:
    """The first few, for a message."""
    texts = list(map(str, items))
    more = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more
