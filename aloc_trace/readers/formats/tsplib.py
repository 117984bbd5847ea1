"""TSPLIB and CVRPLIB files. Demands are weights."""

import math
import re
from fractions import Fraction

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.problem import PointError, Values
from aloc_trace.model.rationals import rational
from aloc_trace.readers.formats.vrp_amounts import (
    Rows,
    may_hold_amounts,
    notify_passed_over,
    summed,
)
from aloc_trace.readers.globe import LONLAT
from aloc_trace.readers.numerals import plain_numbers
from aloc_trace.readers.options import Contents, Options

_LOOKS_LIKE = re.compile(
    r"^[ \t]*(?:(?:NODE_COORD|EDGE_WEIGHT|DISPLAY_DATA)_SECTION\b|EDGE_WEIGHT_TYPE[ \t]*:)",
    re.IGNORECASE | re.MULTILINE,
)
_KEYWORD = re.compile(r"([A-Za-z]\w*)\s*(:?)\s*(.*)")

# A section's rows: for each node's id, its line and its values.
_Section = dict[str, tuple[int, list[str]]]
_VALUES = {"NODE_COORD_SECTION": "x y", "DISPLAY_DATA_SECTION": "x y", "DEMAND_SECTION": "demand"}


def is_tsplib(head: str) -> bool:
    return bool(_LOOKS_LIKE.search(head))


def read_tsplib(text: str, options: Options) -> Contents:
    options.refuse_columns("a TSPLIB file", but="weight")
    keywords, sections, others = _parse(text)
    source = "NODE_COORD_SECTION" if sections.get("NODE_COORD_SECTION") else "DISPLAY_DATA_SECTION"
    if not (nodes := sections.get(source)):
        explicit = "EDGE_WEIGHT_SECTION" in sections
        why = "it gives only a table of distances" if explicit else "NODE_COORD_SECTION has no rows"
        raise InputError(f"this file has no coordinates: {why}")
    if "DIMENSION" in keywords:
        line, dimension = keywords["DIMENSION"]
        if dimension.lstrip("0") != str(len(nodes)):
            reason = f"DIMENSION is {quoted(dimension)}, but {source} has {len(nodes)} rows"
            raise InputError(reason, line=line)
    lines = [line for line, _ in nodes.values()]
    cells = [[values[axis] for _, values in nodes.values()] for axis in (0, 1)]
    system, distance = None, keywords.get("EDGE_WEIGHT_TYPE", (0, ""))[1].upper()
    x: Values
    y: Values
    x, y = plain_numbers(cells, lines, " ", options.decimal)
    if source == "DISPLAY_DATA_SECTION":
        notify("this file has only display coordinates, which need not match its distances")
    elif distance in ("GEOM", "GEOM_MEEUS"):
        notify("GEOM coordinates are latitude, then longitude, in degrees")
        x, y, system = y, x, LONLAT
    elif distance in ("GEO", "GEO_MEEUS"):
        notify("GEO coordinates are latitude, then longitude, in degrees and minutes (DDD.MM)")
        system = LONLAT
        x, y = list(map(_degrees, y, lines)), list(map(_degrees, x, lines))
    kind = keywords.get("TYPE", (0, ""))[1].upper()
    if options.weight is None:
        notify_passed_over(others, "DEMAND_SECTION" in sections)
        demands, origin = _demands(nodes, sections, keywords), "DEMAND_SECTION"
    elif options.weight.lower() == "none":
        demands, origin = [], ""
    else:
        given = [
            (line, [node, *values])
            for node, (line, values) in sections.get("DEMAND_SECTION", {}).items()
        ]
        others |= {"DEMAND_SECTION": given} if given else {}
        demands, origin = summed(options.weight, others, dict(zip(nodes, lines, strict=True)), kind)
    weight_lines = [line for line, _ in demands]
    weights = plain_numbers([[v[0] for _, v in demands]], weight_lines, " ", options.decimal)[0]

    def place(error: PointError) -> InputError:
        rows = weight_lines if error.part == "weight" else lines
        return InputError(error.cause, line=rows[error.index])

    weighed = f"weight from {origin}" if demands else "every weight 1"
    in_order = all(node == str(number) for number, node in enumerate(nodes, 1))
    return Contents(
        x=x,
        y=y,
        weights=weights or None,
        labels=None if in_order else list(nodes),
        name=keywords.get("NAME", (0, ""))[1],
        used=f"x and y from {source}, {weighed}",
        system=system,
        place=place,
    )


def _parse(text: str) -> tuple[dict[str, tuple[int, str]], dict[str, _Section], Rows]:
    """The keywords, the sections that we know, and the rows of the others that may be amounts."""
    others: Rows = {}
    keywords: dict[str, tuple[int, str]] = {}
    sections: dict[str, _Section] = {}
    section = ""
    for number, line in enumerate(text.split("\n"), 1):
        if not (line := line.strip()) or line.startswith("#"):
            continue
        if section == "EOF":
            if _LOOKS_LIKE.match(line) or line[0].isdigit():
                raise InputError("there is more data after EOF", line=number)
            continue
        if match := _KEYWORD.fullmatch(line):
            word = match[1].upper()
            if word == "EOF" or word.endswith("_SECTION"):
                if word in sections or (word in _VALUES and match[3]):
                    why = "is given twice" if word in sections else "must stand alone on its line"
                    raise InputError(f"{word} {why}", line=number)
                section, sections[word] = word, {}
                continue
            if match[2] or not section:
                section, keywords[word] = "", (number, match[3])
                continue
        if section in _VALUES:
            _add_row(sections[section], _VALUES[section], line, number)
        elif may_hold_amounts(section):
            others.setdefault(section, []).append((number, line.split()))
        elif not section and line[0].isdigit() and (keywords or sections):
            raise InputError("this row of numbers is in no section", line=number)
    return keywords, sections, others


def _add_row(rows: _Section, names: str, line: str, number: int) -> None:
    node, *values = line.split(maxsplit=8)
    if len(values) != len(names.split()) or not node.isdecimal():
        hint = "; the problem is planar" if len(values) == 3 and names == "x y" else ""
        raise InputError(f"expected 'id {names}', but found {quoted(line)}{hint}", line=number)
    node = node.lstrip("0") or "0"
    if node in rows:
        raise InputError(f"node {quoted(node)} was given on line {rows[node][0]} too", line=number)
    rows[node] = number, values


def _demands(
    nodes: _Section, sections: dict[str, _Section], keywords: dict[str, tuple[int, str]]
) -> list[tuple[int, list[str]]]:
    if "DEMAND_SECTION" not in sections:
        line, kind = keywords.get("TYPE", (0, ""))
        if kind.upper() == "CVRP":
            raise InputError("TYPE is CVRP, but there is no DEMAND_SECTION", line=line)
        return []
    demands = sections["DEMAND_SECTION"]
    for rows, others, lack in ((nodes, demands, "demand"), (demands, nodes, "coordinates")):
        if (node := next((node for node in rows if node not in others), None)) is not None:
            raise InputError(f"node {quoted(node)} has no {lack}", line=rows[node][0])
    return [demands[node] for node in nodes]


def _degrees(text: object, line: int) -> Fraction:
    try:
        value = rational(text)
    except InputError as error:
        raise InputError(f"a coordinate {error.reason}", line=line) from None
    return math.trunc(value) + (value - math.trunc(value)) * Fraction(100, 60)
