"""A whole position in one cell: WKT, WKB, or a pair of numbers."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from aloc_trace.readers import wkb
from aloc_trace.readers.globe import LONLAT
from aloc_trace.readers.numerals import Typed, looks_numeric
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.degrees import EAST_WEST, NORTH_SOUTH, read_angle

_NUMBER = r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?"
_WKT = re.compile(
    r"(?:SRID=(?P<srid>[0-9]+);\s*)?(?P<shape>(?:MULTI)?(?:POINT|LINESTRING|POLYGON)"
    r"|GEOMETRYCOLLECTION)\s*(?:Z?M?\s*(?P<body>\(.*\))|EMPTY)",
    re.IGNORECASE | re.DOTALL,
)
_WKT_POINT = re.compile(
    rf"[(\s]+({_NUMBER})(?:\s+|\s*,\s*)({_NUMBER})(?:\s+{_NUMBER}){{0,2}}[)\s]+"
)
_WKB = re.compile(r"(?:\\x|0x)?(0[01](?:[0-9a-fA-F]{2}){20,})")
_GEOJSON = re.compile(rf"""coordinates["']\s*:\s*\[\s*({_NUMBER})\s*,\s*({_NUMBER})""")
_KEYED = re.compile(rf"""\b([A-Za-z_]+)["']?\s*[:=]\s*["']?({_NUMBER})""")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]+)[)\]}]$")
_PLAIN_PAIR = re.compile(rf"({_NUMBER})(?:\s*[,;]\s*|\s+)({_NUMBER})")
_SEPARATOR = re.compile(r"\s*[,;|/]\s*|\s+")
# Two long numbers within other text: a map's address, or a position with a height.
_WITHIN = re.compile(r"(?<![\d.])([+-]?\d+\.\d+|\d{5,})[\s,;:|/_]+([+-]?\d+\.\d+|\d{5,})")
_TRIPLE = re.compile(rf"[(\[]\s*({_NUMBER})[\s,;]+({_NUMBER})[\s,;]+{_NUMBER}\s*[)\]]")
_WIDE = str.maketrans("，、；（）", ",,;()")
_ISO_6709 = re.compile(r"([+-]\d\d\.\d+)([+-]\d{3}\.\d+)")
# A quick test that names and most other cells fail: two numbers, or one with a mark.
_MAY_BE_PLACE = re.compile(r"\d[^\d.].|\d[^\d.]$|^[NSEWnsew].*\d|\.\d.*\.\d", re.DOTALL)
_LONGEST, _WIDEST, _TOP = 400, 200, 12


class Position(NamedTuple):
    """Two cells, in the order written. `x_first` is None where the cell does not show the order.
    It is not `evident` if it could as well be two counts, as "9 17" could."""

    first: str
    second: str
    x_first: bool | None = None
    system: str | None = None
    evident: bool = True


def other_shape(cell: str) -> str | None:
    """The kind of a geometry that is not one point."""
    return None if read_position(cell) else _shape(cell)


def _shape(cell: str) -> str | None:
    if found := _WKT.fullmatch(cell.strip()):
        return found["shape"].upper() + ("" if found["body"] else " EMPTY")
    if _WKB.fullmatch(cell.strip()) or re.search("""["']coordinates["']""", cell):
        return "geometry"
    return None


def read_position(cell: str) -> Position | None:
    text = cell.strip().strip("<>").translate(_WIDE)
    if len(text) > _LONGEST or type(cell) is Typed:
        return None
    if found := _WKT.fullmatch(text):
        point = _WKT_POINT.fullmatch(found["body"] or "")
        if not point or not found["shape"].upper().endswith("POINT"):
            return None
        system = found["srid"] and f"EPSG:{found['srid']}"
        return Position(Typed(point[1]), Typed(point[2]), True, system)
    if found := _PLAIN_PAIR.fullmatch(text):
        return _plain(found[1], found[2], "." in text)
    if found := _WKB.fullmatch(text):
        return _from_wkb(bytes.fromhex(found[1]))
    if "coordinates" in text and ("[" in text):
        found = _GEOJSON.search(text)
        return Position(Typed(found[1]), Typed(found[2]), True, LONLAT) if found else None
    if read_angle(text):
        return None
    if keyed := _from_keys(text):
        return keyed
    if (found := _BRACKETED.search(text)) and (pair := _pair(found[1].strip())):
        return pair._replace(evident=pair.evident or found.start() <= 1)
    if pair := _pair(text):
        return pair
    found = _WITHIN.search(text) or _ISO_6709.match(text) or _TRIPLE.fullmatch(text)
    return _plain(found[1], found[2], False) if found else None


def _plain(first: str, second: str, evident: bool) -> Position:
    return Position(Typed(first), Typed(second), evident=evident)


def _from_wkb(data: bytes) -> Position | None:
    points, srid = wkb.points(data)
    if isinstance(points, str) or len(points) != 1:
        return None
    return Position(*points[0], True, f"EPSG:{srid}" if srid else None)


def _from_keys(text: str) -> Position | None:
    """Such as {"lat": 1, "lng": 2} or x=1 y=2."""
    entries = _KEYED.findall(text)
    for at, (first, a) in enumerate(entries):
        for second, b in entries[at + 1 :]:
            for x, y in ((first, second), (second, first)):
                if names.say_axes(x, y):
                    system = LONLAT if names.say_globe(x, y) else None
                    return Position(Typed(a), Typed(b), x == first, system)
    return None


def _pair(text: str) -> Position | None:
    """The text must part into two numbers or angles in just one way."""
    if found := _PLAIN_PAIR.fullmatch(text):
        return _plain(found[1], found[2], "." in text)
    if len(text) > 100 or re.fullmatch(r"[0-9]+\s*/\s*[0-9]+", text):
        return None
    ways = [(text[: gap.start()], text[gap.end() :]) for gap in _SEPARATOR.finditer(text)]
    ways = [halves for halves in ways if all(map(_is_coordinate, halves))]
    if len(ways) != 1:
        return None
    first, second = ways[0]
    angles = [angle for angle in map(read_angle, ways[0]) if angle and angle.is_evident]
    if len(angles) < 2:
        return Position(first, second, evident=bool(re.search(r"\d[.,]\d.*[ ;|/].*\d[.,]\d", text)))
    x_first = None
    if angles[0].mark in EAST_WEST or angles[1].mark in NORTH_SOUTH:
        x_first = True
    elif angles[0].mark in NORTH_SOUTH or angles[1].mark in EAST_WEST:
        x_first = False
    return Position(first, second, x_first)


def _is_coordinate(text: str) -> bool:
    if looks_numeric(text):
        return text[-1].isdigit()
    angle = read_angle(text)
    return angle is not None and angle.is_evident


def coordinates_in(cell: str) -> int:
    """How many coordinates the cell evidently holds, other than as a bare number."""
    if not _MAY_BE_PLACE.search(cell) or looks_numeric(cell):
        return 0
    if (angle := read_angle(cell)) and angle.is_evident:
        return 1
    position = read_position(cell)
    return 2 if (position.evident if position else _shape(cell)) else 0


def mostly_places(rows: Sequence[Sequence[str]]) -> bool:
    """Whether many of the top rows hold a position or two angles, and not just a title."""
    top = [row for row in rows[:_TOP] if len(row) < _WIDEST]
    if 2 * sum(len(row) > 1 for row in top) > len(top):
        top = [row for row in top if len(row) > 1]
    return 3 * sum(sum(map(coordinates_in, row)) >= 2 for row in top) >= len(top) > 0
