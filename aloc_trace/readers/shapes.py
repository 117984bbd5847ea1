"""The points of a GIS's geometry, in well-known binary (WKB) or in GeoJSON."""

import struct
from collections.abc import Sequence
from typing import Any, NamedTuple

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.cells import Typed, cell

_SHAPES = {2: "a line", 3: "a polygon", 5: "a line", 6: "a polygon"}
_POINT, _COLLECTIONS = 1, (4, 7)
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29

# The cells of x, y and z; z is empty if there is none.
Point = tuple[str, str, str]


class Shape(NamedTuple):
    points: Sequence[Point]
    system: str | None = None


def from_wkb(data: bytes | None) -> Shape:
    """A double stands for its shortest decimal. An error's reason goes on from "feature 3"."""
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
                raise InputError(f"is {_SHAPES.get(kind, 'a curve or a surface')}, not a point")
    except (IndexError, struct.error):
        raise InputError("is damaged") from None
    return Shape(points, system)


def from_geopackage(data: object) -> Shape:
    """WKB after a header, whose flags give the size of its bounding box."""
    if not isinstance(data, bytes) or len(data) < 8:
        return from_wkb(None)
    return from_wkb(data[8 + {1: 32, 2: 48, 3: 48, 4: 64}.get(data[3] >> 1 & 7, 0) :])


def from_geojson(geometry: Any) -> Shape:
    """An error's reason goes on from "feature 3"."""
    geometry = geometry if isinstance(geometry, dict) else {}
    kind, positions = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection":
        if not isinstance(members := geometry.get("geometries"), list):
            raise InputError("has no list of geometries")
        return Shape([point for member in members for point in from_geojson(member).points])
    if kind not in ("Point", "MultiPoint"):
        raise InputError(f"is a {quoted(kind)}, not a Point" if kind else "has no geometry")
    positions = [positions] if kind == "Point" else positions
    if not isinstance(positions, list) or not all(
        isinstance(position, list) and len(position) >= 2 for position in positions
    ):
        raise InputError("has no coordinates [x, y]")
    return Shape([(cell(x), cell(y), cell(more[0]) if more else "") for x, y, *more in positions])
