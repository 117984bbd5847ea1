"""Whether a row is named as the table's points are."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import compress, count
from operator import not_

import attrs

from aloc_trace.readers.numerals import looks_numeric
from aloc_trace.readers.tables.grid import SAMPLE, Grid, key

# These only add to what the numbers and the other names show, in any language.
_WORDS = ["total", "totals", "totale", "subtotal", "grandtotal", "sum", "summe", "gesamt"]
_WORDS += ["合計", "итого", "average", "avg", "mean", "median"]
_FOOT = 5


@attrs.frozen
class RowNames:
    """Rows, from 0. Those in `unlike` differ from the rest; those in `called` are called a total
    or a mean outright. The others are named like points, unless the names are `free`, as towns'
    are, so that nothing can be told from them. Those `apart` follow a gap, with names
    that break the others' form."""

    names: Sequence[str]
    unlike: set[int]
    called: dict[int, str]
    free: bool
    apart: Sequence[int] = ()

    def may_differ(self, row: int) -> bool:
        return self.free or row in self.unlike


def row_names(grid: Grid, texts: Sequence[Sequence[str]], numbering: Sequence[str]) -> RowNames:
    """`texts` are the columns of text, the points' names first. `numbering` is a column of row
    numbers, or empty."""
    names = texts[0] if texts else ()
    pattern = _pattern(names)
    unlike = set(compress(count(), map(not_, map(pattern.fullmatch, names) if pattern else names)))
    odd = compress(count(), map(not_, map(str.isdigit, numbering)))
    unlike.update(row for row in odd if not looks_numeric(numbering[row]))
    called = {}
    for cells in (*texts, numbering):
        for row in _worded(cells):
            if cells is not names or not pattern or row in unlike or _is_called(cells[row]):
                unlike.add(row)
            if _is_called(cells[row]):
                called[row] = cells[row]
    foot, apart = _set_apart(grid.lines), []
    if pattern is None or pattern.fullmatch(""):
        unlike.update(foot)
    elif unlike.issuperset(foot):
        apart = [row for row in foot if names[row]]
    if names and pattern is None and _stands_out(names[-1], names[:-1][:SAMPLE]):
        unlike.add(len(names) - 1)
    return RowNames(names, unlike, called, bool(names) and pattern is None, apart)


def _pattern(names: Sequence[str]) -> re.Pattern[str] | None:
    """The form that half the names share, such as a letter, or "Store" and a number."""
    sample = names[:SAMPLE]
    for form, times in Counter(map(_form, sample)).most_common(1):
        # One name that is merely repeated, as a kind or a street is, sets no form.
        general = not form or any(token in form for token in (r"\d+", r"[^\W"))
        if times >= max(2, len(sample) / 2) and general:
            return re.compile(form)
    return None


def _form(name: str) -> str:
    def general(token: str) -> str:
        if token.isdecimal():
            return r"\d+"
        if token.isalpha() and (len(token) == 1 or (token.isupper() and len(token) == 2)):
            return rf"[^\W\d_]{{{len(token)}}}"
        return re.escape(token)

    return "".join(map(general, re.findall(r"\d+|[^\W\d_]+|.", name[:200], re.DOTALL)))


def _stands_out(name: str, others: Sequence[str]) -> bool:
    """Among free names: as a caption does, by a colon, by capitals, or by many more words."""
    most_words = max((len(other.split()) for other in others), default=0)
    capitals = name.isupper() and not any(other.isupper() for other in others)
    return name.endswith(":") or capitals or len(name.split()) > most_words + 1


def _worded(cells: Sequence[str]) -> list[int]:
    text = "\0".join(cells).casefold()
    words = [word for word in _WORDS if word in text]
    # Each word is sought by itself, which is many times quicker than one pattern for all.
    places = [
        found.start() for word in words for found in re.finditer(rf"{word}\b(?<!\w{word})", text)
    ]
    rows, row, counted = [], 0, 0
    for place in sorted(places):
        row, counted = row + text.count("\0", counted, place), place
        rows.append(row)
    return rows


def _is_called(name: str) -> bool:
    return key(name) in _WORDS


def _set_apart(lines: Sequence[int]) -> range:
    """The last few rows, if the table's only gap is above them."""
    for row in range(max(2, len(lines) - _FOOT), len(lines)):
        if lines[row] - lines[row - 1] > 1 and lines[row - 1] - lines[0] == row - 1:
            return range(row, len(lines))
    return range(0)
