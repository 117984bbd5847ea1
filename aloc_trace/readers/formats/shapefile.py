"""Shapefiles: points in the .shp, their properties in the .dbf, and their system in the .prj."""

import os
import re
import struct
from collections.abc import Mapping

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.features import read_features
from aloc_trace.readers.gdal import features_in, private_folder
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.text import read_bytes

MARK = b"\0\0\x27\x0a"
PARTS = (".dbf", ".prj", ".cpg")
_HEADER = 100


def files_beside(path: str) -> dict[str, bytes]:
    """The other parts, by their endings."""
    stem, ending = os.path.splitext(path.removesuffix(".gz"))
    if ending.lower() == ".shx":
        raise InputError("this is a shapefile's index; give the .shp")
    return {
        part: read_bytes(stem + spelling)
        for part in PARTS
        for spelling in (part.upper(), part)
        if path != "-" and os.path.isfile(stem + spelling)
    }


def read_shapefile(shapes: bytes, parts: Mapping[str, bytes], options: Options) -> Contents:
    with private_folder("shapefile") as folder:
        index = _index(shapes)
        (folder / "a.shp").write_bytes(shapes)
        (folder / "a.shx").write_bytes(index)
        for part in parts.keys() - {".prj"}:
            (folder / f"a{part}").write_bytes(parts[part])
        if ".dbf" in parts:
            _check_table(parts[".dbf"], (len(index) - _HEADER) // 8)
        else:
            notify("there is no .dbf beside the .shp, so the points have no weights or names")
        try:
            features = features_in(folder / "a.shp", encoding=options.encoding)
        except (UnicodeError, LookupError):
            encoding = quoted(options.encoding) if options.encoding else "the encoding it states"
            raise InputError(f"the .dbf is not text in {encoding}; give --encoding") from None
    system = re.sub(r"^\W+", "", parts.get(".prj", b"").decode(errors="replace")).strip()
    return read_features(features, system or None, options)


def _index(shapes: bytes) -> bytes:
    """The .shx only lists where each record is, so it is made anew, and need not be there."""
    entries, at = [], _HEADER
    stated = 2 * int.from_bytes(shapes[24:28], "big")
    while at + 8 <= min(stated, len(shapes)):
        (words,) = struct.unpack_from(">I", shapes, at + 4)
        entries.append(struct.pack(">2I", at // 2, words))
        at += 8 + 2 * words
    if max(at, stated) > len(shapes) or at < stated:
        raise InputError("the shapefile is cut short or damaged: its records do not fill it")
    length = struct.pack(">I", (_HEADER + 8 * len(entries)) // 2)
    return shapes[:24] + length + shapes[28:_HEADER] + b"".join(entries)


def _check_table(table: bytes, shapes: int) -> None:
    """GDAL would read on without the properties, or without some of the points."""
    rows, start, width = struct.unpack_from("<I2H", table.ljust(12, b"\xff"), 4)
    if start + rows * width > len(table):
        raise InputError("the shapefile's .dbf is cut short or damaged")
    if rows != shapes:
        raise InputError(f"the .shp has {shapes:,} features, but the .dbf has {rows:,} rows")
