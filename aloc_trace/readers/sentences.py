"""Paths in lines such as `x(2) = (63, 57), F = 347.97` or `iter 2: x=63 y=57`.

No point is passed over in silence: each is visited, or bears the name of something else, or makes
the line an error.
"""

import re
from itertools import pairwise
from typing import NamedTuple

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.grid import Grid, key
from aloc_trace.readers.numerals import Typed
from aloc_trace.readers.visits import NAMES, Visit, visits_in

_NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?|nan\b|inf(?:inity)?\b)"
_WITH_COMMAS = r"[-+]?\d[\d.]*+(?:,\d[\d.]*+)++(?<!\.)"
_BARE = re.compile(rf"(?<![\w.]){_NUMBER}", re.I)
_PAIR = re.compile(rf"[(\[{{]\s*+({_NUMBER})(?:\s*+[,;]\s*+|\s++)({_NUMBER})\s*+[)\]}}]", re.I)
_COMMA_PAIR = re.compile(r"[(\[]\s*+-?\d++(?:,\d++)?\s*+;\s*+-?\d++(?:,\d++)?\s*+[)\]]")
_NAMED = re.compile(
    rf"""\b([a-z]\w{{0,20}})(?:\([^=:]{{0,20}}?\)|\*)?["']?\s*+[=:]\s*+"""
    rf"({_WITH_COMMAS}|{_NUMBER})",
    re.I,
)
_COUNTER = re.compile(r"\b(?:iter(?:ation)?|step)\s*+#?(\d++)(?![.,]\d)", re.I)
_INDEXED = re.compile(
    r"\b([a-z])(?:[\^_]?\{?[(\[]\d++[)\]]\}?|[\^_]?\{?\d++\}?)(?=\s*+[=:]\s*+[(\[])", re.I
)
_WORD = re.compile(r"(?<![^\W\d_])(?!(?:to|then)\b)[^\W\d_]++", re.I)
_ARROW = re.compile(r"\s*+(?:[-=]+>|→|to)\s*+")
_SUMMARY = re.compile(
    r"optim|final|result|solution|answer|best|minim|converg|stop|terminat|finish|done", re.I
)
_TYPESETTING = re.compile(r"\\\\|\\(?:hline|\w{3,6}rule|left|right|[,; ])|\\(?:begin|end)\{.*|\$")
_WRAPPED = re.compile(r"""\b(?:(?:np|numpy)\.\w{1,12}|Decimal|mpf)\(['"]?([-+.\w]++)['"]?\)""")
_FRACTION = re.compile(r"\b(?:Fraction|mpq)\((-?\d++), ?(\d++)\)")
# What else comes in pairs. These names mean points only where nothing else does.
_OTHER_PAIRS = {"a", "d", "dir", "direction", "heading", "grad", "gradient", "slopes"}
_OTHER_PAIRS |= {"f", "j", "s", "y", "z", "candidate", "candidates", "winners"}


class _Point(NamedTuple):
    name: str
    x: str
    y: str
    gap: str = ""  # the text since the point before it on its line


class _Line(NamedTuple):
    number: int
    text: str
    points: list[_Point]
    values: dict[str, list[tuple[str, str]]]  # for r and for F, each name and number


def plain(text: str) -> str:
    """Without LaTeX's markup, and the types that Python prints around numbers."""
    text = _FRACTION.sub(r"\1/\2", _WRAPPED.sub(r"\1", text))
    return _TYPESETTING.sub(" ", text).replace("−", "-").replace("&", "|")


def has_points(text: str) -> bool:
    named = {key(name) for name, _ in _NAMED.findall(text[:10_000])}
    return bool(_PAIR.search(text) or _COMMA_PAIR.search(text) or named & NAMES["y"])


def without_closing(text: str) -> tuple[str, str]:
    """The walk, and the lines that sum it up, such as "optimal: (73, 36)". Each keeps its line."""
    lines = text.split("\n")

    def is_row(line: str) -> bool:
        return has_points(line) or len(_BARE.findall(_NAMED.sub(" ", line))) > 1

    def summary(line: str) -> set[str]:
        return set(_SUMMARY.findall(line.lower()))

    rows = (at for at, line in enumerate(lines) if not _is_comment(line) and is_row(line))
    if (first := next(rows, None)) is None:
        return text, ""
    end = len(lines)
    while end - 1 > first:
        line = lines[end - 1]
        if is_row(line):
            closes = has_points(line) and bool(summary(line) - summary(lines[first]))
        else:
            closes = not line.strip() or bool(re.match(r"\s*(?:[A-Za-z]{4}|\w+\*? ?[=:])", line))
        if not closes:
            break
        end -= 1
    return "\n".join(lines[:end]), "\n" * end + "\n".join(lines[end:])


def _is_comment(line: str) -> bool:
    return line.lstrip().startswith("#")


def read(text: str, decimal: str | None) -> list[Visit]:
    lines = []
    ends_with_value = True
    for number, line in enumerate(text.split("\n"), 1):
        if not line.strip() or _is_comment(line):
            continue
        if _BARE.search(line) or re.search(r"\b(?:None|null|nil|NA)\b", line):
            lines.append(_parsed(line, number, ends_with_value))
        elif not lines and len(words := re.findall(r"[^\s,;|]+", line)) > 2:
            ends_with_value = key(words[-1]) in NAMES["F"]  # it may be a header
    if any(point.name not in _OTHER_PAIRS for line in lines for point in line.points):
        lines = [
            line._replace(points=[p for p in line.points if p.name not in _OTHER_PAIRS])
            for line in lines
        ]
    if skipped := [line.number for line in lines if not line.points]:
        more = f" and {len(skipped) - 1} more" if len(skipped) > 1 else ""
        notify(f"line {skipped[0]}{more} of the path: no point there, so not checked")
    lines = [line for line in lines if line.points]
    rows = [(line.number, row) for line in lines for row in _rows(line)]
    if _are_moves(lines):
        rows = [row for at, row in enumerate(rows) if at == 0 or at % 2]
    if not rows:
        return []
    cells = [row for _, row in rows]
    if not any("," in cell for row in cells for cell in row):
        cells = [list(map(Typed, row)) for row in cells]
    grid = Grid(cells, [number for number, _ in rows])
    return visits_in(grid, {role: at for at, role in enumerate("xyrF")}, decimal)


def _are_moves(lines: list[_Line]) -> bool:
    """Whether each line is one move, `a -> b`, that begins where the one before ended."""
    return all(
        len(line.points) == 2 and _ARROW.fullmatch(line.points[1].gap) for line in lines
    ) and all(a.points[1][1:3] == b.points[0][1:3] for a, b in pairwise(lines))


def _parsed(text: str, number: int, ends_with_value: bool) -> _Line:
    line = re.sub(r"(?<=\d),(?=\d)", ".", text) if _COMMA_PAIR.search(text) else text
    line = _COUNTER.sub(r"r=\1 ", _INDEXED.sub(r"\1", line))
    named = [(key(name), value) for name, value in _NAMED.findall(line)]
    values = {role: [item for item in named if item[0] in NAMES[role]] for role in NAMES}
    points: list[_Point] = []
    first = end = 0
    for found in _PAIR.finditer(line):
        gap, first, end = line[end : found.start()], first if points else found.start(), found.end()
        words = _WORD.findall(gap)
        name = words[-1].lower() if words else points[-1].name if points else ""
        points.append(_Point(name, found[1], found[2], gap))
    xs, ys = ([value for _, value in values[axis]] for axis in "xy")
    if (xs or ys) and not (points and xs and not ys):
        if len(xs) != len(ys):
            raise InputError(f"{'xy'[len(ys) < len(xs)]} is missing", line=number)
        points += [_Point("x=, y=", x, y) for x, y in zip(xs, ys, strict=True)]
    elif points:
        before, after = (_NAMED.sub(" ", part) for part in (line[:first], line[end:]))
        if not values["r"] and not _WORD.search(re.sub(r"\w+\s*[=:]\s*$", "", before)):
            values["r"] = [("r", value) for value in _BARE.findall(before)][:1]
        names, bare = set(map(key, _WORD.findall(after))), _BARE.findall(after)
        if not values["F"] and len(bare) == 1 and names <= NAMES["F"]:
            values["F"] = [("f", bare[0])] if names or ends_with_value else []
    elif len(_BARE.findall(_NAMED.sub(" ", line))) > 1:
        raise InputError(f"{quoted(text.strip())} has numbers, but no point (x, y)", line=number)
    return _Line(number, text, points, values)


def _rows(line: _Line) -> list[list[str]]:
    """x, y, r and F for each point of the line."""
    points = line.points
    if any(p.name != points[0].name or _BARE.search(_NAMED.sub(" ", p.gap)) for p in points[1:]):
        reason = f"{quoted(line.text.strip())} has several points, and does not show which are"
        raise InputError(f"{reason} visited; print one point a line", line=line.number)
    columns = []
    for role in "rF":
        values = line.values[role]
        values = [item for item in values if item[0] == role.lower()] or values
        if len(values) != len(points):
            if values and role == "F":
                notify(f"line {line.number} of the path: F is not checked, as its point is unclear")
            values = [("", "")] * len(points)
        columns.append([value for _, value in values])
    return [[p.x, p.y, r, value] for p, r, value in zip(points, *columns, strict=True)]
