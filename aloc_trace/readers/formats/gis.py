"""A GIS's features: points, with properties that are the columns of a table.

GeoJSON and KML are text, and are read digit for digit. A GeoPackage is an SQLite database. Only a
shapefile needs GDAL, which would open whatever a file refers to, and so gets a copy of bare parts.
"""

import os
import re
import sqlite3
import struct
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers.expat import ErrorString

import attrs
import numpy as np

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.cells import Cells, Stored, Typed, cell
from aloc_trace.readers.documents import item_lines
from aloc_trace.readers.globe import geo_library
from aloc_trace.readers.numerals import DECIMAL
from aloc_trace.readers.options import LONLAT, Loaded, Options
from aloc_trace.readers.tables.grid import Table, chosen, listed
from aloc_trace.readers.tables.points import read_numbered
from aloc_trace.readers.tables.positions import Point, from_wkb, notify_heights
from aloc_trace.readers.tables.roles import roles_in
from aloc_trace.readers.text import read_bytes, unless_damaged

SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")
_SHAPEFILE_HEADER = 100
_X, _Y = "geometry x", "geometry y"
_KML_POINT = re.compile(rf"\s*({DECIMAL})\s*,\s*({DECIMAL})(?:\s*,\s*({DECIMAL}))?\s*")
_KML_OTHERS = ("LineString", "Polygon", "LinearRing", "Track", "Model")
_STORED_TABLES = "SELECT name FROM sqlite_master WHERE type = 'table' AND sql LIKE 'CREATE TABLE%'"
_LAYERS = """
    SELECT table_name, geometry_type_name, column_name,
        CASE WHEN organization LIKE 'EPSG' THEN 'EPSG:' || organization_coordsys_id
            WHEN definition LIKE '%[%' AND definition NOT LIKE 'LOCAL%' THEN definition END
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
"""


def read_features(
    properties: Table,
    geometries: Sequence[Any],
    system: str | None,
    options: Options,
    points_of: Callable[[Any], list[Point]] = lambda wkb: from_wkb(wkb)[0],
) -> Loaded:
    """`properties` has a row for each geometry, and their lines if the file has any. The reason of
    an error in `points_of` goes on from "feature 3"."""

    def fault(number: int, reason: str) -> InputError:
        line = properties.lines[number - 1] if properties.lines else None
        return InputError(f"{properties.row_word} {number} {reason}", line=line)

    points, numbers = list[Point](), list[int]()
    for number, geometry in enumerate(geometries, 1):
        try:
            found = points_of(geometry)
        except InputError as error:
            raise fault(number, error.reason) from None
        points += found
        numbers += [number] * len(found)
    if not points:
        raise InputError(f"there are no points: it has no {properties.row_word}s")
    x, y, z = zip(*points, strict=True)
    columns = properties.columns
    several = [number for number, following in pairwise(numbers) if number == following]
    if several or len(points) != len(geometries):
        columns = [[cells[number - 1] for number in numbers] for cells in columns]
    # One line may hold every feature, so rows go by the feature's number.
    table = Table([*properties.header, _X, _Y], [*columns, x, y], numbers, "", properties.row_word)
    if options.x in (None, _X):  # a geometry has its signs
        options = attrs.evolve(options, x=_X, negative="none")
        notify_heights(z, "the geometry's z")
    options = attrs.evolve(options, y=options.y or _Y)
    if several and "weight" in roles_in(table, options).chosen:
        cure = "split it, or give --weight none"
        raise fault(several[0], f"has several points but one set of properties; {cure}")
    loaded = read_numbered(table, options, properties.lines)
    return attrs.evolve(loaded, system=system) if options.x == _X else loaded


def read_geojson(documents: list[tuple[int, Any]], text: str, options: Options) -> Loaded:
    top = documents[0][1]
    if top["type"] == "FeatureCollection":
        members = top.get("features")
        if not isinstance(members, list) or len(documents) > 1:
            raise InputError("expected one FeatureCollection, with a list of features")
        documents = list(zip(item_lines(text, "features", len(members)), members, strict=True))
    members = [member if isinstance(member, dict) else {} for _, member in documents]
    records = [_mapping(member, "properties") for member in members]
    geometries = [m.get("geometry") if m.get("type") == "Feature" else m for m in members]
    # Turf names the property that holds the weights in the collection's own properties.
    hinted = _mapping(top, "properties").get("weight")
    if isinstance(hinted, str) and any(hinted in record for record in records):
        options = attrs.evolve(options, weight=options.weight or hinted)
    # The standard has only longitude and latitude; its forerunner had `crs`.
    crs = _mapping(_mapping(top, "crs"), "properties")
    code = crs.get("code") and f"EPSG:{cell(crs['code'])}"
    system = cell(crs.get("name") or code or crs.get("href")) or LONLAT
    table = Table.of_records(records, [line for line, _ in documents], "feature")
    loaded = read_features(table, geometries, system, options, _geojson_points)
    return loaded.changed(name=str(cell(top.get("name"))))


def _geojson_points(geometry: Any) -> list[Point]:
    geometry = geometry if isinstance(geometry, dict) else {}
    kind, positions = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection":
        if not isinstance(members := geometry.get("geometries"), list):
            raise InputError("has no list of geometries")
        return [point for member in members for point in _geojson_points(member)]
    if kind not in ("Point", "MultiPoint"):
        raise InputError(f"is a {quoted(kind)}, not a Point" if kind else "has no geometry")
    positions = [positions] if kind == "Point" else positions
    if not isinstance(positions, list) or not all(
        isinstance(position, list) and len(position) >= 2 for position in positions
    ):
        raise InputError("has no coordinates [x, y]")
    return [(cell(x), cell(y), cell(more[0]) if more else "") for x, y, *more in positions]


def _mapping(parent: dict[str, Any], name: str) -> dict[str, Any]:
    value = parent.get(name)
    return value if isinstance(value, dict) else {}


def read_kml(text: str, options: Options) -> Loaded:
    root = _parse_xml(text)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(
            f"this is XML with the root {quoted(root.tag)}; the only XML that is read is KML"
        )
    if root.find(".//NetworkLink") is not None:
        notify("the file's NetworkLink is not followed; only its own placemarks are read")
    placemarks = _placemarks(root, options.layer)
    table = Table.of_records(list(map(_kml_data, placemarks)), (), "placemark")
    return read_features(table, placemarks, LONLAT, options, _kml_points)


def _parse_xml(text: str) -> Element:
    if re.match(r"\s*<(?:!DOCTYPE\s+)?html", text, re.IGNORECASE):
        raise InputError("this is a web page, not a table of points")
    if "<!ENTITY" in text:
        raise InputError("this XML defines entities, which are not expanded")
    try:
        root = ElementTree.fromstring(text.lstrip())
    except ElementTree.ParseError as error:
        above = text[: len(text) - len(text.lstrip())].count("\n")
        reason = f"this is not well-formed XML: {ErrorString(error.code)}"
        raise InputError(reason, line=above + error.position[0]) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    return root


def _placemarks(root: Element, wanted: str | None) -> list[Element]:
    """Those of the folders so named, or else all."""
    folders = [*root.iter("Document"), *root.iter("Folder")]
    if wanted is None:
        names = [quoted(_name(each)) for each in folders if each.find("Placemark") is not None]
        if len(names) > 1:
            notify(f"the placemarks of all folders are read ({listed(names)}); --layer chooses one")
        return list(root.iter("Placemark"))
    chosen("layer", [name for name in map(_name, folders) if name] or [""], wanted)
    folders = [folder for folder in folders if _name(folder) == wanted]
    return list(dict.fromkeys(each for folder in folders for each in folder.iter("Placemark")))


def _name(element: Element) -> str:
    return element.findtext("name", "").strip()


def _kml_points(placemark: Element) -> list[Point]:
    named = f"({quoted(_name(placemark))}) " if _name(placemark) else ""
    for element in placemark.iter():
        if element.tag in _KML_OTHERS:
            cure = "remove it, or choose a folder with --layer"
            raise InputError(f"{named}is a {element.tag}, not a Point; {cure}")
    points: list[Point] = []
    for point in placemark.iter("Point"):
        found = _KML_POINT.fullmatch(text := point.findtext("coordinates", ""))
        if not found or abs(float(found[1])) > 360 or abs(float(found[2])) > 90:
            raise InputError(f"{named}has {quoted(text.strip())}, which is not longitude,latitude")
        points.append((Typed(found[1]), Typed(found[2]), found[3] or ""))
    if not points:
        raise InputError(f"{named}has no Point")
    return points


def _kml_data(placemark: Element) -> dict[str, str]:
    data = {item.get("name", ""): item.findtext("value", "") for item in placemark.iter("Data")}
    data |= {item.get("name", ""): item.text or "" for item in placemark.iter("SimpleData")}
    return {"name": _name(placemark)} | data if _name(placemark) else data


def files_beside(path: str) -> dict[str, bytes]:
    """The other parts of a shapefile, by their endings."""
    stem, _ = os.path.splitext(path.removesuffix(".gz"))
    return {
        part: read_bytes(stem + spelling)
        for part in SHAPEFILE_PARTS
        for spelling in (part.upper(), part)
        if path != "-" and os.path.isfile(stem + spelling)
    }


def read_shapefile(shapes: bytes, parts: Mapping[str, bytes], options: Options) -> Loaded:
    gdal = geo_library("pyogrio", "reading a shapefile")
    files = {".shp": shapes, ".shx": _shapefile_index(shapes)}
    files |= {part: parts[part] for part in (".dbf", ".cpg") if part in parts}
    if ".dbf" in parts:
        _check_dbf(parts[".dbf"], (len(files[".shx"]) - _SHAPEFILE_HEADER) // 8)
    else:
        notify("there is no .dbf beside the .shp, so the points have no weights or names")
    with _copied(files, "shapefile") as stem, warnings.catch_warnings(action="ignore"):
        try:
            found = gdal.raw.read(f"{stem}.shp", encoding=options.encoding, datetime_as_string=True)
        except (UnicodeError, LookupError):
            encoding = quoted(options.encoding) if options.encoding else "the encoding it states"
            raise InputError(f"the .dbf is not text in {encoding}; give --encoding") from None
    about, _, geometries, fields = found
    columns = [Stored(f) if f.dtype.kind in "iuf" else list(map(_property, f)) for f in fields]
    table = Table(about["fields"].tolist(), columns, (), row_word="feature")
    system = re.sub(r"^\W+", "", parts.get(".prj", b"").decode(errors="replace")).strip()
    return read_features(table, geometries, system or None, options)


def _property(value: object) -> str:
    return cell(value) if type(value) in (str, int, float) else ""


@contextmanager
def _copied(files: Mapping[str, bytes], what: str) -> Iterator[str]:
    """The files by their endings, alone in a new folder. A failure inside is put down to them."""
    with tempfile.TemporaryDirectory() as folder:
        for ending, data in files.items():
            Path(folder, f"a{ending}").write_bytes(data)
        with unless_damaged(what):
            yield os.path.join(folder, "a")


def _shapefile_index(shapes: bytes) -> bytes:
    """The .shx only lists where each record is, so it is made anew, and need not be there."""
    entries, at = [], _SHAPEFILE_HEADER
    stated = 2 * int.from_bytes(shapes[24:28], "big")
    while at + 8 <= min(stated, len(shapes)):
        (words,) = struct.unpack_from(">I", shapes, at + 4)
        entries.append(struct.pack(">2I", at // 2, words))
        at += 8 + 2 * words
    if max(at, stated) > len(shapes) or at < stated:
        raise InputError("the shapefile is cut short or damaged: its records do not fill it")
    length = struct.pack(">I", (_SHAPEFILE_HEADER + 8 * len(entries)) // 2)
    return shapes[:24] + length + shapes[28:_SHAPEFILE_HEADER] + b"".join(entries)


def _check_dbf(table: bytes, shapes: int) -> None:
    """GDAL would read on without the properties, or without some of the points."""
    rows, start, width = struct.unpack_from("<I2H", table.ljust(12, b"\xff"), 4)
    if start + rows * width > len(table):
        raise InputError("the shapefile's .dbf is cut short or damaged")
    if rows != shapes:
        raise InputError(f"the .shp has {shapes:,} features, but the .dbf has {rows:,} rows")


def read_geopackage(data: bytes, path: str, options: Options) -> Loaded:
    files = {"": data}
    # While a GIS has it open, or after a crash, its true state takes a second file.
    for ending in ("-wal", "-journal"):
        if path != "-" and os.path.isfile(beside := os.path.realpath(path) + ending):
            files[ending] = read_bytes(beside)
    with _copied(files, "GeoPackage") as copy, closing(sqlite3.connect(copy)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        database.text_factory = lambda text: text.decode(errors="replace")
        layer, geometry, system = _layer(database, options.layer)
        name = '"{}"'.format(layer.replace('"', '""'))
        rows = database.execute(f"SELECT * FROM {name} LIMIT {limits.POINTS + 1}").fetchall()
        fields = database.execute("SELECT name, type, pk FROM pragma_table_xinfo(?)", (layer,))
        columns, shapes = dict[str, Cells](), []
        for at, (field, kind, is_key) in enumerate(fields):
            values = [row[at] for row in rows]
            if field.lower() == geometry.lower():
                shapes = [_wkb_in(value) if value else None for value in values]
            elif kind.upper() == "FLOAT":  # which is single precision
                columns[field] = Stored(np.array(values, np.float32))
            elif not is_key and kind.upper() != "BOOLEAN":
                columns[field] = list(map(_property, values))
    table = Table(list(columns), list(columns.values()), (), row_word="feature")
    loaded = read_features(table, shapes, system, options)
    return attrs.evolve(loaded, used=f"layer {quoted(layer)}: {loaded.used}")


def _wkb_in(geometry: bytes) -> bytes:
    """It follows a header, whose flags give the size of a bounding box."""
    return geometry[8 + {1: 32, 2: 48, 3: 48, 4: 64}.get(geometry[3] >> 1 & 7, 0) :]


def _layer(database: sqlite3.Connection, wanted: str | None) -> tuple[str, str, str | None]:
    """Its name, its column of geometries and its system. A view is a program, and is not run."""
    stored = {name for (name,) in database.execute(_STORED_TABLES)}
    if not stored >= {"gpkg_geometry_columns", "gpkg_spatial_ref_sys"}:
        raise InputError("this is an SQLite database, but no GeoPackage; save it as CSV")
    layers = {name: rest for name, *rest in database.execute(_LAYERS)}
    of_points = [name for name in layers if re.search("POINT|GEOMETRY", layers[name][0].upper())]
    layer = chosen("layer", of_points if of_points and not wanted else list(layers), wanted)
    if layer not in stored:
        raise InputError(f"the layer {quoted(layer)} is not a stored table; save it as one")
    if wanted is None and (others := [name for name in layers if name != layer]):
        notify(f"layers without points are not read: {listed(map(quoted, others))}")
    return layer, layers[layer][1], layers[layer][2]
