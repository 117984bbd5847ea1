"""Bookshelf placements (.pl): `name x y`, then perhaps `: orientation` and `/FIXED`."""

import re

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.numerals import plain_numbers
from aloc_trace.readers.options import Contents, Options, at_lines

_HEADER = re.compile(r"(?:\s*+#.*+)*+\s*+UC(?:LA|SC)[ \t]+(\w+)[ \t]+[0-9.,]+[ \t]*$", re.MULTILINE)
_FIXED = re.compile(r":\s*F?[NSEW]\s+/FIXED")
_ROW = re.compile(r"(\S+)\s+([^\s:]+)\s+([^\s:]+)\s*(?:(?::|/FIXED|DIMS\b).*)?")


def is_bookshelf(head: str) -> bool:
    return bool(_HEADER.match(head) or _FIXED.search(head) or head.startswith("RowBasedPlacement"))


def read_bookshelf(text: str, options: Options) -> Contents:
    options.refuse_columns("a Bookshelf file")
    header = _HEADER.match(text)
    kind = "aux" if text.startswith("RowBasedPlacement") else header and header[1].lower()
    if kind not in ("pl", None):
        raise InputError(f"this is a Bookshelf {quoted(kind)} file; the positions are in the .pl")
    start = header.end() if header else 0
    rows, lines = [], []
    for number, line in enumerate(text[start:].split("\n"), text.count("\n", 0, start) + 1):
        if line := re.sub(r"(?:^|\s)#.*", "", line).strip():
            if not (row := _ROW.fullmatch(line)):
                reason = f"expected 'name x y : orientation', but found {quoted(line)}"
                raise InputError(reason, line=number)
            rows.append(row.groups())
            lines.append(number)
    if not rows:
        raise InputError("there are no points: no cell is placed")
    labels, *cells = zip(*rows, strict=True)
    x, y = plain_numbers(cells, lines, " ", options.decimal)
    used = "x and y from each cell's lower left corner, every weight 1"
    return Contents(x=x, y=y, labels=labels, used=used, place=at_lines(lines))
