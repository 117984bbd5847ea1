"""The points of a geometry in well-known binary, as GDAL and PostGIS write it."""

import struct

from aloc_trace import limits
from aloc_trace.readers.numerals import Typed

_SHAPES = {2: "a line", 3: "a polygon", 5: "a line", 6: "a polygon"}
_POINT, _COLLECTIONS = 1, (4, 7)
_HAS_Z, _HAS_M, _HAS_SRID = 1 << 31, 1 << 30, 1 << 29


def points(data: bytes) -> tuple[list[tuple[str, str]] | str, int]:
    """The points, or else what the geometry is; and the number of its system, or 0.

    A double stands for its shortest decimal.
    """
    found: list[tuple[str, str]] = []
    at, due, srid = 0, 1, 0
    try:
        while 0 < due <= limits.POINTS:
            order = "<" if data[at] else ">"
            (code,) = struct.unpack_from(order + "I", data, at + 1)
            at, due = at + 5, due - 1
            if code & _HAS_SRID:
                (srid,) = struct.unpack_from(order + "I", data, at)
                at += 4
            thousands, shape = divmod(code & 0xFFFF, 1000)  # 1000 adds z, 2000 m, and 3000 both
            if shape == _POINT:
                x, y = struct.unpack_from(order + "2d", data, at)
                found.append((Typed(x), Typed(y)))
                extra = (thousands + 1) // 2 + bool(code & _HAS_Z) + bool(code & _HAS_M)
                at += 8 * (2 + extra)
            elif shape in _COLLECTIONS:
                due += struct.unpack_from(order + "I", data, at)[0]
                at += 4
            else:
                return _SHAPES.get(shape, "a curve or a surface"), srid
    except (IndexError, struct.error):
        return "damaged", srid
    return "damaged" if due else found, srid
