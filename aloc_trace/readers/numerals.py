"""Numbers as tables spell them: decimal commas, thousands separators, typeset minus signs."""

import math
import re
from collections.abc import Sequence

from aloc_trace.errors import InputError, notify, quoted


class Typed(str):
    """A number that its format stored as a number, so that no local spelling applies."""

    __slots__ = ()


_PLAIN = str.maketrans(
    "−–‐－＋０１２３４５６７８９．\u00a0\u202f\u2009’",
    "----+0123456789.   '",
    "\u200b\u200e\u200f\ufeff",
)


def _grammar(point: str, group: str) -> re.Pattern[str]:
    grouped = rf"[1-9][0-9]{{0,2}}(?:([{group} '])[0-9]{{3}})(?:\1[0-9]{{3}})*"
    if group == ",":
        grouped += r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}"  # lakhs and crores
    digits = rf"(?:{grouped}|[0-9]+)(?:[{point}][0-9]*)?|[{point}][0-9]+"
    return re.compile(rf"[+-]?(?:{digits})(?:[eEdD][+-]?[0-9]+)?")


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_TO_PLAIN = {".": str.maketrans("dD", "ee", ", '"), ",": str.maketrans("dD,", "ee.", ". '")}
# Not numbers that we take, but they stand where numbers do, and so make no header.
_STAND_IN = re.compile(r"[+-]?(?:nan|inf|infinity|[0-9]+/[0-9]+)|#?n/?a|null|none", re.IGNORECASE)


def _tidy(cell: str) -> str:
    return cell.translate(_PLAIN).strip()


def looks_numeric(cell: str) -> bool:
    cell = _tidy(cell)
    return any(pattern.fullmatch(cell) for pattern in (*_GRAMMARS.values(), _STAND_IN))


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


def plain_numbers(
    columns: Sequence[Sequence[str]],
    lines: Sequence[int],
    delimiter: str,
    mark: str | None,
    row_word: str = "line",
) -> list[Sequence[str]]:
    """The columns with a decimal point and no grouping. What is no number is left as it is.

    One decimal `mark` serves a whole file. Where it is not given, the numbers must show it.
    """
    # Where a comma could not have been in a cell unquoted, 1.200 is surely a decimal.
    if mark != "," and all(map(_is_plain, columns)) and (mark or delimiter not in (";", "\t", "")):
        return list(columns)
    tidied = [[cell if type(cell) is Typed else _tidy(cell) for cell in cells] for cells in columns]
    given, mark = mark, mark or _decimal_mark(tidied, lines, delimiter, row_word)
    fits, other, table = (
        _GRAMMARS[mark].fullmatch,
        _GRAMMARS[_other(mark)].fullmatch,
        _TO_PLAIN[mark],
    )

    def plain(cell: str, line: int) -> str:
        if type(cell) is Typed or cell.isdigit():
            return cell
        if fits(cell):
            return cell.translate(table)
        if other(cell):
            why = "--decimal says" if given else "other numbers here show"
            raise InputError(
                f"{quoted(cell)} does not have the decimal '{mark}' that {why}", line=line
            )
        return cell

    return [list(map(plain, cells, lines)) for cells in tidied]


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def _is_plain(cells: Sequence[str]) -> bool:
    joined = "\n".join(cells)
    if not joined.isascii():
        return False
    marks = joined.encode().translate(None, b"0123456789+-eE")
    return not marks.translate(None, b".\n") and b".." not in marks


def _decimal_mark(
    columns: Sequence[Sequence[str]], lines: Sequence[int], delimiter: str, row_word: str
) -> str:
    doubts: dict[str, tuple[str, int]] = {}
    for line, *cells in zip(lines, *columns, strict=True):
        for cell in cells:
            if type(cell) is not Typed and ("," in cell or "." in cell):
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
        cell, line = doubts["."]
        notify(
            f"{row_word} {line}: {quoted(cell)} is read as a decimal; if not, give --decimal comma"
        )
    return "."
