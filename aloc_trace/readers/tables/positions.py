"""A whole position in one cell: a GIS's geometry, or a pair of numbers or of angles."""

import re
import struct
from collections.abc import Sequence
from contextlib import suppress
from itertools import permutations
from typing import NamedTuple, TypeAlias

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.cells import Typed
from aloc_trace.readers.numerals import DECIMAL, looks_numeric, rough
from aloc_trace.readers.options import LONLAT, MAYBE_LONLAT
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.angles import Axis, can_be_degrees, read_angle, x_comes_first
from aloc_trace.readers.tables.grid import Table

_SRID = r"(?:SRID=(?P<srid>[0-9]+)[;:]\s*)?"
_WKT = re.compile(
    rf"{_SRID}(?P<shape>(?:MULTI)?(?:POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)"
    r"\s*(?:Z?M?\s*\(.*\)|EMPTY)",
    re.IGNORECASE | re.DOTALL,
)
_WKT_POINT = re.compile(
    rf"{_SRID}(?:MULTI)?POINT\s*(?P<axes>Z?M?)[(\s]+(?P<x>{DECIMAL})(?:\s+|\s*,\s*)(?P<y>{DECIMAL})"
    rf"(?:\s+(?P<z>{DECIMAL}))?(?:\s+{DECIMAL})?[)\s]+",
    re.IGNORECASE,
)
_WKB_SHAPES = {2: "a line", 3: "a polygon", 5: "a line", 6: "a polygon"}
_POINT, _COLLECTIONS = 1, (4, 7)
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29
_WKB = re.compile(r"(?:\\x|0x)?(0[01](?:[0-9a-fA-F]{2}){20,})")
_GEOJSON = re.compile(r"""\bcoordinates["']?\s*:\s*\[""")
_GEOJSON_POINT = re.compile(
    rf"{_GEOJSON.pattern}\s*({DECIMAL})\s*,\s*({DECIMAL})[\s,]*({DECIMAL})?"
)
_KEYED = re.compile(rf"""\b([A-Za-z_]+)["']?\s*[:=]\s*["']?({DECIMAL})""")
_BRACKETED = re.compile(r"[(\[{]([^()\[\]{}]+)[)\]}]")
_PLAIN_PAIR = re.compile(rf"({DECIMAL})(?:\s*[,;]\s*|\s+)({DECIMAL})")
_SEPARATOR = re.compile(r"\s*[,;|/]\s*|\s+")
# A pair among other things, which is never evident: with a height, as two long numbers in a map's
# address or the like, or as ISO 6709 has it.
_LONG = r"[+-]?\d+\.\d+|\d{5,}"
_WITHIN = [
    re.compile(rf"^[(\[]\s*({DECIMAL})[\s,;]+({DECIMAL})[\s,;]+({DECIMAL})\s*[)\]]$"),
    re.compile(rf"(?<![\d.])({_LONG})[\s,;:|/_]+({_LONG})()"),
    re.compile(r"^([+-]\d\d\.\d+)([+-]\d{3}\.\d+)()"),
]
_WIDE = str.maketrans("，、；（）", ",,;()")
# A quick test that names and most other cells fail: two numbers, or one with a mark.
_MAY_BE_PLACE = re.compile(r"\d[^\d.].|\d[^\d.]$|^[NSEWnsew].*\d|\.\d.*\.\d", re.DOTALL)
_LONGEST, _WIDEST, _TOP = 400, 200, 12
# The cells of x, y and z; z is empty if there is none.
Point: TypeAlias = tuple[str, str, str]


class Position(NamedTuple):
    """Two cells, in the order written. `x_first` is None where the cell does not show the order.
    It is not `evident` if it could as well be two counts, as "9 17" could."""

    first: str
    second: str
    height: str = ""
    x_first: bool | None = None
    system: str | None = None
    evident: bool = True


def protect_geometries(text: str) -> str:
    """The ; in "SRID=27700;POINT(1 2)" is no delimiter."""
    for word in ("SRID=", "srid="):
        if "=" in text and word in text:
            text = re.sub(rf"({word}[0-9]+);", r"\1:", text)
    return text


def read_position(cell: str) -> Position | None:
    """None for a cell that holds no position, or more than one."""
    text = (cell if cell.isascii() else cell.translate(_WIDE)).strip().strip("<>")
    if len(text) > _LONGEST or type(cell) is Typed:
        return None
    if _PLAIN_PAIR.fullmatch(text):
        return _pair(text)
    if found := _WKT_POINT.fullmatch(text):
        height = "" if found["axes"] in ("M", "m") else found["z"] or ""
        system = f"EPSG:{found['srid']}" if int(found["srid"] or 0) else None
        return Position(Typed(found["x"]), Typed(found["y"]), height, True, system)
    if found := _WKB.fullmatch(text):
        with suppress(InputError):
            points, system = from_wkb(bytes.fromhex(found[1]))
            return Position(*points[0], True, system) if len(points) == 1 else None
    if len(_GEOJSON.findall(text)) == 1 and (found := _GEOJSON_POINT.search(text)):
        return Position(Typed(found[1]), Typed(found[2]), found[3] or "", True, LONLAT)
    if _geometry(text) or read_angle(text):
        return None
    pairs = _keyed(text) or _bracketed(text)
    if not pairs and (whole := _pair(text)):
        return whole
    pairs = pairs or _within(text)
    return pairs[0] if len(pairs) == 1 else None


def _geometry(text: str) -> str | None:
    """What kind of a GIS's geometry this is, if it is one."""
    if found := _WKT.fullmatch(text):
        return found["shape"].upper() + ("" if "(" in text else " EMPTY")
    return "geometry" if _WKB.fullmatch(text) or _GEOJSON.search(text) else None


def from_wkb(data: bytes | None) -> tuple[list[Point], str | None]:
    """The points of a geometry in well-known binary, and their system. A double stands for its
    shortest decimal. An error's reason goes on from "feature 3"."""
    if data is None:
        raise InputError("has no geometry")
    points: list[Point] = []
    at, due, system = 0, 1, None
    try:
        while due:
            order = "<" if data[at] else ">"
            (code,) = struct.unpack_from(order + "I", data, at + 1)
            at, due = at + 5, due - 1
            if code & _HAS_SRID:
                (srid,) = struct.unpack_from(order + "I", data, at)
                at, system = at + 4, f"EPSG:{srid}" if srid else None
            thousands, kind = divmod(code & 0xFFFF, 1000)
            has_z = bool(code & _HAS_Z) or thousands in (1, 3)
            has_m = bool(code & _HAS_M) or thousands in (2, 3)
            if kind == _POINT:
                x, y, *more = struct.unpack_from(f"{order}{2 + has_z + has_m}d", data, at)
                points.append((Typed(x), Typed(y), Typed(more[0]) if has_z else ""))
                at += 8 * (2 + len(more))
            elif kind in _COLLECTIONS:
                due += struct.unpack_from(order + "I", data, at)[0]
                at += 4
            else:
                raise InputError(f"is {_WKB_SHAPES.get(kind, 'a curve or a surface')}, not a point")
    except (IndexError, struct.error):
        raise InputError("is damaged") from None
    return points, system


def _keyed(text: str) -> list[Position]:
    """Such as {"lat": 1, "lng": 2} or x=1 y=2."""
    entries = _KEYED.findall(text)
    height = next((value for name, value in entries if names.key(name) in names.HEIGHTS), "")
    found = []
    for (a, (x_name, x)), (b, (y_name, y)) in permutations(enumerate(entries), 2):
        if names.say_axes(x_name, y_name):
            first, second = (x, y) if a < b else (y, x)
            system = LONLAT if names.say_globe(x_name, y_name) else None
            found.append(Position(Typed(first), Typed(second), height, a < b, system))
    # Beside a longitude and a latitude, an x and a y are the same place again.
    return [position for position in found if position.system] or found


def _bracketed(text: str) -> list[Position]:
    """Such as "[1, 2]", or an address that ends in "(1.5, 2.5)"."""
    groups = list(_BRACKETED.finditer(text))
    if not groups or groups[-1].end() < len(text) or not (last := _pair(groups[-1][1].strip())):
        return []
    others = [pair for group in groups[:-1] if (pair := _pair(group[1].strip()))]
    return [*others, last._replace(evident=last.evident or groups[-1].start() <= 1)]


def _within(text: str) -> list[Position]:
    found = next(filter(None, (pattern.findall(text) for pattern in _WITHIN)), [])
    return [Position(Typed(a), Typed(b), height, evident=False) for a, b, height in found]


def _pair(text: str) -> Position | None:
    """The text must part into two numbers or angles in just one way."""
    if found := _PLAIN_PAIR.fullmatch(text):
        return Position(Typed(found[1]), Typed(found[2]), evident="." in text)
    if len(text) > 100 or re.fullmatch(r"[0-9]+\s*/\s*[0-9]+", text):
        return None
    ways = [(text[: gap.start()], text[gap.end() :]) for gap in _SEPARATOR.finditer(text)]
    ways = [halves for halves in ways if all(map(_is_coordinate, halves))]
    if len(ways) != 1:
        return None
    first, second = ways[0]
    marks = [{angle.mark} for angle in map(read_angle, ways[0]) if angle and angle.is_evident]
    if len(marks) == 2:
        return Position(first, second, x_first=x_comes_first(*marks))
    return Position(first, second, evident=bool(re.search(r"\d[.,]\d.*[ ;|/].*\d[.,]\d", text)))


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
    return 2 if _geometry(cell.strip()) or (position and position.evident) else 0


def mostly_places(rows: Sequence[Sequence[str]]) -> bool:
    """Whether many of the top rows hold a position or two angles, and not just a title."""
    top = [row for row in rows[:_TOP] if len(row) < _WIDEST]
    if 2 * sum(len(row) > 1 for row in top) > len(top):
        top = [row for row in top if len(row) > 1]
    return bool(top) and 3 * sum(sum(map(coordinates_in, row)) >= 2 for row in top) >= len(top)


def holds_positions(table: Table, at: int) -> bool:
    """True if half the cells do, so that a bad one is an error."""
    cells = table.sample(at)
    found = [cell for cell in cells if read_position(cell) or _geometry(cell)]
    return bool(found) and 2 * len(found) >= len(cells)


def split_column(table: Table, at: int, x_first: bool | None) -> tuple[list[Axis], str | None]:
    """x and y from a column of positions, and their system. `x_first` is the user's word."""
    title, name = table.title(at), table.name(at).casefold()
    rows = [_position(table, at, *row) for row in zip(table.columns[at], table.lines, strict=True)]
    system, *others = {row.system for row in rows if row.first}
    if others:
        raise InputError(f"the positions in {title} are in several systems of coordinates")
    notify_heights([row.height for row in rows], f"the z in {title}")
    orders = [row.x_first if x_first is None else x_first for row in rows]
    if None in orders:
        usual = _order(table, at, rows)
        orders = [usual if order is None else order for order in orders]
    pairs = (
        (row.first, row.second) if order else (row.second, row.first)
        for row, order in zip(rows, orders, strict=True)
    )
    x, y = zip(*pairs, strict=True)
    if system is None and can_be_degrees(x, y):
        if not orders[0] or (names.LATITUDE.search(name) and names.LONGITUDE.search(name)):
            system = LONLAT
        elif any(re.search(r"[.,][0-9]{3}", row.first) for row in rows):
            system = MAYBE_LONLAT
    halves = [f"the first number of {title}", f"the second number of {title}"]
    x_title, y_title = halves if orders[0] else halves[::-1]
    return [Axis(x, [at], x_title), Axis(y, [at], y_title)], system


def notify_heights(cells: Sequence[str], title: str, offer: str = "") -> None:
    """Heights of 0 are what a GIS writes where it has none."""
    if any(cell and abs(rough(cell)) > 0 for cell in cells):
        notify(f"{title} is not used, since the problem lies in the plane{offer}")


def _position(table: Table, at: int, cell: str, line: int) -> Position:
    if position := read_position(cell):
        return position
    if not any(char.isalnum() for char in cell):
        return Position("", "", x_first=True)  # missing, unless the row is one of totals
    if shape := _geometry(cell.strip()):
        reason = f"holds a {shape}, not one point; if other columns have x and y, give --x and --y"
    else:
        reason = f"holds {quoted(cell)}, which is not one position"
    raise InputError(f"{table.title(at)} {reason}", line=line)


def _order(table: Table, at: int, rows: Sequence[Position]) -> bool:
    """Whether x comes first. People write (x, y), but (latitude, longitude)."""
    words = names.words(table.name(at))
    lon, lat = names.LONGITUDE.search("".join(words)), names.LATITUDE.search("".join(words))
    if lon and lat:
        return lon.start() < lat.start()
    if axes := re.search(r"\b(x ?y|y ?x)\b", " ".join(words)):
        return axes[1].startswith("x")
    if not can_be_degrees([row.second for row in rows], [row.first for row in rows]):
        return True
    raise InputError(
        f"{table.title(at)} holds pairs, but nothing shows which number comes first; if latitude, "
        f"give {table.flags(at, at, (':2', ':1'))}, "
        f"and if x or longitude, {table.flags(at, at, (':1', ':2'))}"
    )
