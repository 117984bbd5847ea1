"""Paths in lines such as `x(2) = (63, 57), F = 347.97` or `iter 2: x=63 y=57`.

No number is passed over in silence: it is checked, or a notice says that it is not, or its line is
an error.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.grid import Grid, key
from aloc_trace.readers.numerals import Typed
from aloc_trace.readers.visits import NAMES, Visit, visits_in

NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?|nan\b|inf(?:inity)?\b)"
_WITH_COMMAS = r"[-+]?\d[\d.]*+(?:,\d[\d.]*+)++(?<!\.)"
_BARE = re.compile(rf"(?<![\w.]){NUMBER}", re.I)
_TWO_BARE = re.compile(rf"(?<![\w.]){NUMBER}[\s,;|]++{NUMBER}", re.I)
_PAIR = re.compile(rf"[(\[{{]\s*+({NUMBER})(?:\s*+[,;]\s*+|\s++)({NUMBER})\s*+[)\]}}]", re.I)
_COMMA_PAIR = re.compile(r"[(\[]\s*+-?\d++(?:,\d++)?\s*+;\s*+-?\d++(?:,\d++)?\s*+[)\]]")
# A number may follow its name with no sign between only where the name is a usual one.
_NAMED = re.compile(
    r"(?<![\w∂₊∇])(?:(F|value|cost|objective|iter|iteration)\s++#?|"
    r"""([a-z]\w{0,20})(?:\([^=:]{0,20}?\)|\*)?["']?\s*+[=:]\s*+)"""
    rf"({_WITH_COMMAS}|{NUMBER})",
    re.I,
)
# Numbers that only name something: the 2 of x^(2) or x_{2}, and a leading "step 2".
_INDEX = re.compile(
    r"(?<=\b[a-z])(?:[\^_]?\{?[(\[]\d++[)\]]\}?|[\^_]\{?\d++\}?(?=\s*+[=:]\s*+[(\[]))"
    r"|^\W{0,9}step\s*+#?\d++(?![.,]\d)",
    re.I,
)
_ROW_NUMBER = re.compile(r"[\s|\[(]{0,9}(\d++)[\])]?[\s:.|,;]++[^\d]*+")
_NAME_AT_END = re.compile(r"(?:([^\W\d_]++)\w*+\*?|^)[\s=:'\"\[({]*+$")
_ARROW = re.compile(r"(?:[-=]>|→|\bto)\s*+(?:x\s*+=\s*+)?$")
_CELL = re.compile(r"(?:\([^()]{0,200}\)|[^\s,;])++")
_TYPESETTING = re.compile(r"\\\\|\\(?:hline|\w{3,6}rule|left|right|[,; ])|\\(?:begin|end)\{.*|\$")
_WRAPPED = re.compile(r"""\b(?:(?:np|numpy)\.\w{1,12}|Decimal|mpf)\(['"]?([-+.\w]++)['"]?\)""")
_FRACTION = re.compile(r"\b(?:Fraction|mpq)\((-?\d++), ?(\d++)\)")
# What else comes in pairs. These names mean points only where nothing else does.
_OTHER_PAIRS = {"a", "d", "dir", "direction", "heading", "grad", "gradient", "slopes", "winners"}
_OTHER_PAIRS |= {"f", "j", "s", "y", "z", "candidate", "candidates"}
_OTHER_PAIRS |= {"orientations", "angles", "weights", "demand"}


class _Point(NamedTuple):
    name: str
    x: str
    y: str
    gap: str = ""  # the text since the point before it on its line


class _Line(NamedTuple):
    number: int
    text: str
    points: list[_Point]
    r: list[str]
    F: list[str]


def plain(text: str) -> str:
    """Without LaTeX's markup, and the types that Python prints around numbers."""
    text = _FRACTION.sub(r"\1/\2", _WRAPPED.sub(r"\1", text))
    return _TYPESETTING.sub(" ", text).replace("−", "-").replace("&", "|")


def lines_of(text: str) -> Iterator[tuple[int, str]]:
    """Those that are neither blank nor comments."""
    numbered = enumerate(text.split("\n"), 1)
    return ((number, line) for number, line in numbered if line.strip()[:1] not in ("", "#"))


def has_point(line: str) -> bool:
    return bool(_PAIR.search(line) or _COMMA_PAIR.search(line) or _named(line)["y"])


def is_row(line: str) -> bool:
    """Whether the line has a point, or numbers side by side that could be one."""
    return has_point(line) or bool(_TWO_BARE.search(_NAMED.sub("=", line)))


def numbers_in(line: str) -> list[str]:
    return _BARE.findall(_INDEX.sub("", line))


def lone_value(line: str) -> str | None:
    """F, if it is the line's only number."""
    values = _named(line)["F"]
    return values[0] if len(values) == 1 and numbers_in(line) == numbers_in(values[0]) else None


def _notify_unchecked(places: Sequence[tuple[int, str]]) -> None:
    if places:
        number, text = places[0]
        more = f"; lines like it: {len(places) - 1} more" if len(places) > 1 else ""
        notify(f"line {number} of the path: {quoted(text.strip())} is not checked{more}")


def read(texts: Sequence[tuple[int, str]], decimal: str | None) -> list[Visit]:
    lines: list[_Line] = []
    header: list[str] = []
    started = False
    for number, text in texts:
        lines.append(_parsed(text, number, header))
        started = started or bool(lines[-1].points)
        names = [] if started else list(map(key, _cells(text)))
        header = names if NAMES["F"].intersection(names) else header
    filtered = any(point.name not in _OTHER_PAIRS for line in lines for point in line.points)
    cells: list[list[str]] = []
    numbers, unchecked = [], []
    for line in lines:
        points = [p for p in line.points if not (filtered and p.name in _OTHER_PAIRS)]
        rows = _rows(line._replace(points=points))
        used = Counter(number for row in rows for cell in row for number in _BARE.findall(cell))
        if not rows and re.search(r"\d|\b(?:None|null|nil|NA)\b", _INDEX.sub("", line.text)):
            unchecked.append((line.number, line.text))
        elif unused := Counter(_BARE.findall(line.text)) - used:
            unchecked.append((line.number, " ".join(unused)))
        # A move, as in `a -> b`, begins where the walk already is.
        if len(rows) == 2 and _ARROW.search(points[1].gap) and cells:
            rows = rows[rows[0][:2] == cells[-1][:2] :]
        cells += rows
        numbers += [line.number] * len(rows)
    _notify_unchecked(unchecked)
    return spelt(cells, numbers, decimal)


def spelt(cells: list[list[str]], numbers: list[int], decimal: str | None) -> list[Visit]:
    """From rows of x, y, r and F. Unless some have commas, no local spelling applies."""
    if not any("," in cell for row in cells for cell in row):
        cells = [list(map(Typed, row)) for row in cells]
    roles = {role: at for at, role in enumerate("xyrF")}
    return visits_in(Grid(cells, numbers), roles, decimal) if cells else []


def _cells(line: str) -> list[str]:
    return line.strip(" |").split("|") if "|" in line else _CELL.findall(line)


def _named(line: str) -> dict[str, list[str]]:
    """For each role. Of several names for one role, such as F and cost, the plainest counts."""
    found = [
        (re.sub(r"^f(?:\d+|min|opt|star|best|[kr])$", "f", key(usual or name)), value)
        for usual, name, value in _NAMED.findall(line)
    ]
    return {
        role: [value for name, value in found if name == role.lower()]
        or [value for name, value in found if name in names]
        for role, names in NAMES.items()
    }


def _parsed(text: str, number: int, header: list[str]) -> _Line:
    line = re.sub(r"(?<=\d),(?=\d)", ".", text) if _COMMA_PAIR.search(text) else text
    line = _INDEX.sub("", line)
    named, pairs = _named(line), list(_PAIR.finditer(line))
    points: list[_Point] = []
    for end, found in zip([0, *(pair.end() for pair in pairs)], pairs, strict=False):
        gap = line[end : found.start()]
        points.append(
            _Point(_name(gap, points[-1].name if points else ""), found[1], found[2], gap)
        )
    xs, ys, counts, values = (named[role] for role in "xyrF")
    if (xs or ys) and not (points and not ys):
        if len(xs) != len(ys):
            raise InputError(f"{'xy'[len(ys) < len(xs)]} is missing", line=number)
        points += [_Point("x=, y=", x, y) for x, y in zip(xs, ys, strict=True)]
    elif points:
        if not counts and (leading := _ROW_NUMBER.fullmatch(line[: pairs[0].start()])):
            counts = [leading[1]]
        if header and len(cells := _cells(line)) == len(header):
            values = [cell for cell, name in zip(cells, header, strict=True) if name in NAMES["F"]]
        elif last := re.fullmatch(r"[\s|,;:]*+(\d++\.\d++)[\s|]*+", line[pairs[-1].end() :]):
            values = values or [last[1]]
    elif is_row(line):
        raise InputError(f"{quoted(text.strip())} has numbers, but no point (x, y)", line=number)
    return _Line(number, line, points, counts, [value.strip() for value in values])


def _name(gap: str, before: str) -> str:
    """A point that has no name of its own, or is moved to, shares that of the one `before` it."""
    if re.search(r"demand points", gap, re.I):
        return "demand"
    if _ARROW.search(gap[-40:]):
        return "" if before in _OTHER_PAIRS else before
    found = _NAME_AT_END.search(gap[-40:])
    return found[1].lower() if found and found[1] else before


def _rows(line: _Line) -> list[list[str]]:
    """x, y, r and F for each point of the line; r and F only where each point has its own."""
    points = line.points
    if not all(
        _ARROW.search(p.gap[-40:])
        or (p.name == points[0].name and not _BARE.search(_NAMED.sub(" ", p.gap)))
        for p in points[1:]
    ):
        reason = f"{quoted(line.text.strip())} has several points, and does not show which are"
        raise InputError(f"{reason} visited; print one point a line", line=line.number)
    blank = [""] * len(points)
    counts, values = (own if len(own) == len(points) else blank for own in (line.r, line.F))
    return [[p.x, p.y, *rest] for p, *rest in zip(points, counts, values, strict=True)]
