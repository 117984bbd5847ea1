"""Numbers as tables spell them: decimal commas, thousands separators, typeset minus signs."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.rationals import Column
from aloc_trace.readers.cells import Cells, Packed, Stored, Typed, joined, numbers_of

DECIMAL = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_PLAIN = str.maketrans(
    "−–‐－＋０１２３４５６７８９．\u00a0\u202f\u2009’",
    "----+0123456789.   '",
    "\u200b\u200e\u200f\ufeff",
)
_TOP = 200


def _grammar(point: str, group: str) -> re.Pattern[str]:
    thousands = [rf"[1-9][0-9]{{0,2}}(?:[{mark}][0-9]{{3}})+" for mark in (group, " ", "'")]
    if group == ",":
        thousands.append(r"[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}")  # lakhs and crores
    digits = rf"(?:[0-9]+|{'|'.join(thousands)})(?:[{point}][0-9]*)?|[{point}][0-9]+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eEdD][+-]?[0-9]+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PLAIN = {".": str.maketrans("dD", "ee", ", '"), ",": str.maketrans("dD,", "ee.", ". '")}
# Not numbers that we take, but they stand where numbers do, and so make no header.
_STAND_IN = r"(?i:[+-]?(?:nan|inf|infinity|[0-9]+/[0-9]+)|#?n/?a|null|none)"
_NUMERIC = re.compile(f"{_GRAMMARS['.'].pattern}|{_GRAMMARS[','].pattern}|{_STAND_IN}")


def _tidy(cell: str) -> str:
    return cell.translate(_PLAIN).strip()


def looks_numeric(cell: str) -> bool:
    return _NUMERIC.fullmatch(cell.strip() if cell.isascii() else _tidy(cell)) is not None


def rough(cell: str) -> float:
    """A cell's size, as evidence about its table and never for a problem. NaN if it has none."""
    try:
        return float(cell)
    except ValueError:
        text = _tidy(cell)
    for mark in ",.":
        if _GRAMMARS[mark].fullmatch(text):
            return float(text.translate(_TO_PLAIN[mark]))
    ratio = re.fullmatch(r"([+-]?[0-9]{1,99})/([1-9][0-9]{0,99})", text)
    return int(ratio[1]) / int(ratio[2]) if ratio else math.nan


def rough_column(cells: Cells) -> NDArray[np.float64]:
    numbers = numbers_of(cells)
    if isinstance(numbers, Column):
        return numbers.floats()
    try:
        values = np.array(list(map(float, cells)) if numbers is None else numbers, np.float64)
    except ValueError:
        values = np.array(list(map(rough, cells)))
    return np.where(np.abs(values) < 10.0**limits.DIGITS, values, np.nan)


def plain_numbers(
    columns: Sequence[Cells], lines: Sequence[int], delimiter: str, mark: str | None
) -> list[Cells]:
    """The columns with a decimal point and no grouping. What is no number is left as it is.

    One decimal `mark` serves a whole file. Where it is not given, the numbers must show it.
    """
    plain = list(map(_is_plain, columns))
    if mark is None and all(plain) and delimiter not in (";", "\t", ""):
        mark = "."  # a comma could not have been in a cell unquoted, so 1.200 is surely a decimal
    mark = mark or _decimal_mark(columns, lines, delimiter)
    return [
        cells if is_plain and mark == "." else _respelt(cells, lines, mark)
        for cells, is_plain in zip(columns, plain, strict=True)
    ]


def _is_plain(cells: Cells) -> bool:
    if isinstance(cells, Stored) or numbers_of(cells) is not None:
        return True
    marks = joined(cells).encode(errors="replace").translate(None, b"0123456789+-eE")
    return not marks.translate(None, b".\0") and b".." not in marks


def _respelt(cells: Cells, lines: Sequence[int], mark: str) -> Cells:
    if isinstance(cells, Stored):
        return cells
    if isinstance(cells, Packed) and mark == ",":
        swapped = cells.with_marks_swapped()
        if swapped.numbers is not None:
            return swapped
    other = "," if mark == "." else "."

    def respelt(cell: str, line: int) -> str:
        if type(cell) is Typed or (cell.isascii() and cell.isdigit()):
            return cell
        cell = _tidy(cell)
        if _GRAMMARS[mark].fullmatch(cell):
            return cell.translate(_TO_PLAIN[mark])
        if _GRAMMARS[other].fullmatch(cell):
            reason = f"{quoted(cell)} does not have the decimal '{mark}' of this table"
            raise InputError(reason, line=line)
        return cell

    return list(map(respelt, cells, lines))


def _decimal_mark(columns: Sequence[Cells], lines: Sequence[int], delimiter: str) -> str:
    """The mark of the first number that has only one reading."""
    doubts: dict[str, tuple[str, int]] = {}
    for cell, line in _marked_cells(columns, lines):
        marks = [mark for mark, grammar in _GRAMMARS.items() if grammar.fullmatch(cell)]
        if len(marks) == 1:
            return marks[0]
        if marks:
            doubts.setdefault("," if "," in cell else ".", (cell, line))
    if "," in doubts or (doubts and delimiter == ";"):
        cell, line = doubts.get(",") or doubts["."]
        readings = " or ".join(cell.translate(table) for table in _TO_PLAIN.values())
        reason = f"{quoted(cell)} could be {readings}; give --decimal point or --decimal comma"
        raise InputError(reason, line=line)
    if doubts and delimiter in ("\t", ""):
        notify(f"{quoted(doubts['.'][0])} is read as a decimal; if not, give --decimal comma")
    return "."


def _marked_cells(columns: Sequence[Cells], lines: Sequence[int]) -> Iterator[tuple[str, int]]:
    """Row by row, the cells with a point or a comma that someone spelt out, and their lines."""
    spelt = [cells for cells in columns if not isinstance(cells, Stored)]
    if len(lines) > _TOP:  # the top nearly always decides, and then nothing need be unpacked
        yield from _marked_cells([cells[:_TOP] for cells in spelt], lines[:_TOP])
        spelt = [cells for cells in spelt if any(mark in joined(cells) for mark in ".,．")]
    if spelt:
        for line, *row in zip(lines, *spelt, strict=True):
            texts = (_tidy(cell) for cell in row if type(cell) is not Typed)
            yield from ((text, line) for text in texts if "," in text or "." in text)
