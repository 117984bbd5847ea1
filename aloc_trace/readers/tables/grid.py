"""Rows of cells, whatever format they came from."""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from operator import itemgetter

import attrs

from aloc_trace.errors import quoted
from aloc_trace.readers.numerals import looks_numeric

# The rows from which a table's layout is judged.
SAMPLE = 200


@attrs.frozen
class Grid:
    """Rows that are not blank, and the line of each. `header` is empty where there is none.

    Of a long and regular table, `rows` has only the top, and `rest` the other cells by column.
    `computed` has the line and column of each formula that sums up other rows.
    """

    rows: list[list[str]]
    lines: Sequence[int]
    delimiter: str = ""
    header: Sequence[str] = ()
    rest: Sequence[list[str]] = ()
    rest_has_letters: bool = True
    computed: Collection[tuple[int, int]] = ()
    row_word: str = "line"  # what `lines` count

    @property
    def width(self) -> int:
        return len(self.header or self.rows[0])

    def column(self, index: int) -> list[str]:
        top = list(map(itemgetter(index), self.rows))
        return top + self.rest[index] if self.rest else top

    def last(self, index: int) -> str:
        return self.rest[index][-1] if self.rest else self.rows[-1][index]

    def stripped(self, index: int) -> list[str]:
        return list(map(str.strip, self.column(index)))

    def sample(self, index: int) -> list[str]:
        return [row[index] for row in self.rows[:SAMPLE] if row[index].strip()]

    def is_numeric(self, index: int) -> bool:
        """True if half the cells are numbers, so that one bad value is an error, not a name."""
        cells = self.sample(index)
        return 2 * sum(map(looks_numeric, cells)) >= len(cells) > 0

    def is_text(self, index: int) -> bool:
        return bool(self.sample(index)) and not self.is_numeric(index)

    def counts_up(self, index: int) -> bool:
        """Whether the column is 0, 1, 2, … or 1, 2, 3, …"""
        cells = [row[index].strip().removesuffix(".0") for row in self.rows[:SAMPLE]]
        return any(cells == [str(first + at) for at in range(len(cells))] for first in (0, 1))

    def name(self, index: int) -> str:
        return self.header[index].strip() if self.header else ""

    def title(self, index: int) -> str:
        return quoted(self.name(index)) if self.name(index) else f"column {index + 1}"

    def listing(self) -> str:
        if not self.header:
            return f"the columns are numbered 1 to {self.width}"
        return "the columns are " + ", ".join(map(self.title, range(min(self.width, 12))))


def listed(rows: Sequence[int], shown: Callable[[int], str] = str) -> str:
    """The first few of some rows, for a message."""
    more = f" and {len(rows) - 8:,} more" if len(rows) > 8 else ""
    return ", ".join(map(shown, rows[:8])) + more


def key(name: str) -> str:
    """A column's name without its case, its punctuation and a unit in brackets."""
    name = unicodedata.normalize("NFKC", name[:200]).casefold()
    return re.sub(r"[\W_]", "", re.sub(r"(?<=\w)\s*[(\[].*", "", name))
