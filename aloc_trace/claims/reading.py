"""From text to an `Output`: which form is it in, and which of its lines are a table's rows?"""

import re

from aloc_trace.claims import iterations, tables, text
from aloc_trace.claims.documents import read_json
from aloc_trace.claims.fields import OPENING, Line, means
from aloc_trace.claims.output import Collector, Listed, Output, Plausible
from aloc_trace.claims.points import is_walks_point
from aloc_trace.claims.tables import Texts
from aloc_trace.errors import InputError
from aloc_trace.readers.numerals import Typed
from aloc_trace.readers.tables.grid import Grid

_PAIRS = [
    re.compile(rf"[ \t]*+{form}[ \t]*+".format(text.NUMBER, text.NUMBER))
    for form in (r"({})[ \t]++({})", r"({}), ?({})", r"\(({}), ?({})\)")
]
_BARE = re.compile(r"(?=\D*+\d)[-+\d\s.,;|eE/\"']++")
_SIDE_BY_SIDE = re.compile(rf"(?<![\w.]){text.NUMBER}[\s,;|\"]++{text.NUMBER}")
_WORD_FIRST = re.compile(r"\W*+(?!(?i:nan|inf))[^\W\d]")
_ROW_NUMBER = re.compile(r"^(\D*?)\[?(\d++)(?:\]|:\s)")


def read_text(
    content: str, plausible: Plausible, columns: str | None = None, decimal: str | None = None
) -> Output:
    """`columns` names each column, as in `r,x,y,F`; `_` skips one."""
    if columns is None and decimal != "," and (output := _just_points(content)):
        return output
    if re.search(r"^[ \t]*+[\[{]", content, re.M) and (
        output := read_json(content, plausible, columns)
    ):
        return output
    collector, texts, lines = Collector(), [], {}
    for number, line in enumerate(text.plain(content).split("\n"), 1):
        if line.lstrip().startswith(("#", "%")):  # a remark, though it may be a table's header
            texts.append((number, line))
            if re.search(r"(?<![\w(\[{^])\d", line):
                collector.note(number, line.strip(), "remarks", named=False)
        elif line.strip():
            texts.append((number, line))
            lines[number] = None if _BARE.fullmatch(line) else text.parse(number, line, decimal)
    if grid := _under_a_header(texts, lines) or _bare_table(texts, lines, columns is not None):
        lines |= {
            row.number: row for row in tables.read(grid, columns, plausible, decimal, collector)
        }
    every = [
        lines[number] or text.parse(number, line, decimal)
        for number, line in texts
        if number in lines
    ]
    if not grid and not any(line.words for line in every):
        _refuse_bare_numbers(every)
    return iterations.output_of(text.without_commas(every, decimal), plausible, collector)


def _just_points(content: str) -> Output | None:
    """The commonest forms, with two numbers and no more on every line, need none of the grammar."""
    lines = content.rstrip().split("\n")
    first = 2 if re.fullmatch(r"x[ \t,]+y", lines[0]) else 1
    for form in _PAIRS:
        if len(lines) >= first and form.fullmatch(lines[-1]):
            found = list(map(form.fullmatch, lines[first - 1 :]))
            points = [Listed.of(n, *pair.groups()) for n, pair in enumerate(found, first) if pair]
            if len(points) == len(found):
                return Output(points, range(first, len(lines) + 1))
    return None


def _rows(texts: Texts, lines: dict[int, Line | None]) -> Texts:
    """Lines with numbers side by side. Where most begin with a number, the others are notes."""
    rows = []
    for number, content in texts:
        if number in lines:
            line = lines[number]
            cells = _SIDE_BY_SIDE.search(content) or content.lstrip().startswith("|")
            if not line or (cells and line.fields and not (line.fields[0].label and _frames(line))):
                rows.append((number, content))
    plain = [row for row in rows if not _WORD_FIRST.match(row[1])]
    return plain if 2 * len(plain) >= len(rows) else rows


def _under_a_header(texts: Texts, lines: dict[int, Line | None]) -> Grid | None:
    """The table below the first line that has no numbers and can be its header."""
    tried = 0
    for at, (number, content) in enumerate(texts):
        line = lines.get(number, Line(number, []))
        if line is None or any(field.key != "a" and field.values for field in line.fields):
            continue
        if tried < 10 and tables.names_a_point(re.split(r"[\s,;|\"#]+", content)):
            tried += 1
            below = [
                row for row in _rows(texts[at + 1 :], lines) if "=" not in row[1].split("|")[0]
            ]
            if below and (grid := tables.under_header(texts[at], below)):
                lines.pop(number, None)
                return grid
    return None


def _bare_table(texts: Texts, lines: dict[int, Line | None], named: bool) -> Grid | None:
    """The rows, unless other lines list the walk. Columns that are `named` count their numbers."""
    walk = [line for line in lines.values() if line and _lists_a_point(line)]
    if named and walk:
        cells: list[list[str]] = [
            [Typed(value or "") for field in line.fields for value in field.values] for line in walk
        ]
        return Grid(cells, [line.number for line in walk], " ")
    paired = {n for n, line in lines.items() if line and any(f.pairs for f in line.fields)}
    paired |= {line.number for line in walk}
    rows = _rows([entry for entry in texts if entry[0] not in paired], lines)
    if not rows or (walk and (len(walk) >= len(rows) or walk[0].number < rows[-1][0])):
        return None
    return tables.cells_of([(number, _ROW_NUMBER.sub(r"\1\2 ", row)) for number, row in rows])


def _frames(line: Line) -> bool:
    """Whether a line speaks of the walk's start or end."""
    return line.closes or not OPENING.isdisjoint(line.words)


def _lists_a_point(line: Line) -> bool:
    return not _frames(line) and any(
        is_walks_point(f) or f.key == "x" or (means(f.key, "s") and len(f.values) > 1)
        for f in line.fields
    )


def _refuse_bare_numbers(lines: list[Line]) -> None:
    """Among bare pairs in brackets, numbers without them are a mistake."""
    for line in lines:
        if line.fields and not any(field.pairs or None in field.values for field in line.fields):
            raise InputError("the line has numbers, but no point (x, y)", line=line.number)
