"""A GIS's features: points, with properties that are the columns of a table.

GeoJSON and KML are text, and are read here, digit for digit. Shapefiles and GeoPackages go through
GDAL, which opens whatever a file refers to, on disk or on the network. So it never sees the user's
file, but a copy that refers to nothing, alone in a new folder.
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

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.cells import Cells, Stored, Typed, cell
from aloc_trace.readers.documents import item_lines
from aloc_trace.readers.globe import geo_library
from aloc_trace.readers.numerals import DECIMAL
from aloc_trace.readers.options import LONLAT, Contents, Options
from aloc_trace.readers.shapes import Point, Shape, from_geojson, from_wkb
from aloc_trace.readers.tables.doubts import about_heights
from aloc_trace.readers.tables.grid import Table, listed
from aloc_trace.readers.tables.points import read_numbered
from aloc_trace.readers.text import read_bytes

SHAPEFILE_PARTS = (".dbf", ".prj", ".cpg")
_SHAPEFILE_HEADER = 100
_X, _Y = "geometry x", "geometry y"
_KML_POINT = re.compile(rf"\s*({DECIMAL})\s*,\s*({DECIMAL})(?:\s*,\s*({DECIMAL}))?\s*")
_KML_OTHERS = ("LineString", "Polygon", "LinearRing", "Track", "Model")
_PLAIN_TABLE = re.compile(r"CREATE TABLE\b", re.IGNORECASE)
_LAYERS = """
    SELECT table_name, geometry_type_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
"""
_KEPT = {"gpkg_contents", "gpkg_geometry_columns", "gpkg_spatial_ref_sys"}


def read_features(
    properties: Table,
    geometries: Sequence[Any],
    shape_of: Callable[[Any], Shape],
    system: str | None,
    options: Options,
) -> Contents:
    """`properties` has a row for each geometry, and its line in the file, or 0."""
    word, file_lines = properties.row_word, [line or None for line in properties.lines]
    points: list[Point] = []
    numbers = []
    for number, geometry in enumerate(geometries, 1):
        try:
            found = shape_of(geometry).points
        except InputError as error:
            raise InputError(
                f"{word} {number} {error.reason}", line=file_lines[number - 1]
            ) from None
        points += found
        numbers += [number] * len(found)
    if not points:
        raise InputError("there are no points: the collection is empty")
    x, y, z = zip(*points, strict=True)
    columns = list(properties.columns)
    if numbers != list(range(1, len(geometries) + 1)):
        columns = [[cells[number - 1] for number in numbers] for cells in columns]
    # One line may hold every feature, so rows go by the feature's number.
    table = Table([*properties.header, _X, _Y], [*columns, x, y], numbers, row_word=word)
    if options.x in (None, _X):  # a geometry has its signs
        options = attrs.evolve(options, x=_X, negative="none")
        about_heights(z, "the geometry's z")
    contents = read_numbered(table, attrs.evolve(options, y=options.y or _Y), file_lines)
    several = next((a for a, b in pairwise(numbers) if a == b), None)
    if several and contents.weights is not None:
        reason = f"{word} {several} has several points but one set of properties; split it"
        raise InputError(f"{reason}, or give --weight none", line=file_lines[several - 1])
    return attrs.evolve(contents, system=system) if options.x == _X else contents


def chosen_layer(names: Sequence[str], wanted: str | None) -> str:
    """The layer asked for, or else the only one."""
    listing = listed(map(quoted, names), 12)
    if not names:
        raise InputError("there are no points: no layer has any")
    if wanted is None and len(names) > 1:
        raise InputError(f"there are several layers ({listing}); choose one with --layer")
    if wanted is not None and wanted not in names:
        raise InputError(f"there is no layer {quoted(wanted)}; the layers are {listing}")
    return wanted or names[0]


def read_geojson(documents: list[tuple[int, Any]], text: str, options: Options) -> Contents:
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
    contents = read_features(table, geometries, from_geojson, system, options)
    return attrs.evolve(contents, name=str(cell(top.get("name"))))


def _mapping(parent: dict[str, Any], name: str) -> dict[str, Any]:
    value = parent.get(name)
    return value if isinstance(value, dict) else {}


def read_kml(text: str, options: Options) -> Contents:
    root = _parse_xml(text)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(
            f"this is XML with the root {quoted(root.tag)}; the only XML that is read is KML"
        )
    if root.find(".//NetworkLink") is not None:
        notify("the file's NetworkLink is not followed; only its own placemarks are read")
    placemarks = _placemarks(root, options.layer)
    if not placemarks:
        raise InputError("there are no points: the file has no Placemark")
    table = Table.of_records(list(map(_kml_data, placemarks)), [0] * len(placemarks), "placemark")
    return read_features(table, placemarks, _kml_shape, LONLAT, options)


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
    folders = [
        (folder.findtext("name", "").strip(), folder)
        for folder in root.iter()
        if folder.tag in ("Folder", "Document")
    ]
    if wanted is not None:
        chosen_layer([name for name, _ in folders], wanted)
        found = (folder.iter("Placemark") for name, folder in folders if name == wanted)
        return list(dict.fromkeys(placemark for placemarks in found for placemark in placemarks))
    names = [name for name, folder in folders if folder.find("Placemark") is not None]
    if len(names) > 1:
        listing = listed(map(quoted, names))
        notify(f"the placemarks of all folders are read ({listing}); --layer chooses one")
    return list(root.iter("Placemark"))


def _kml_shape(placemark: Element) -> Shape:
    name = placemark.findtext("name", "").strip()
    named = f"({quoted(name)}) " if name else ""
    for element in placemark.iter():
        if element.tag in _KML_OTHERS:
            cure = "remove it, or choose a folder with --layer"
            raise InputError(f"{named}is a {element.tag}, not a Point; {cure}")
    points = []
    for point in placemark.iter("Point"):
        found = _KML_POINT.fullmatch(text := point.findtext("coordinates", ""))
        if not found or abs(float(found[1])) > 360 or abs(float(found[2])) > 90:
            raise InputError(f"{named}has {quoted(text.strip())}, which is not longitude,latitude")
        points.append((Typed(found[1]), Typed(found[2]), found[3] or ""))
    if not points:
        raise InputError(f"{named}has no Point")
    return Shape(points)


def _kml_data(placemark: Element) -> dict[str, str]:
    data = {item.get("name", ""): item.findtext("value", "") for item in placemark.iter("Data")}
    data |= {item.get("name", ""): item.text or "" for item in placemark.iter("SimpleData")}
    if name := placemark.findtext("name", "").strip():
        return {"name": name} | data
    return data


@contextmanager
def _private_folder(what: str) -> Iterator[Path]:
    """Where the copy goes. A failure inside is put down to `what`, such as "shapefile"."""
    geo_library("pyogrio", f"reading a {what}")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on our copy
        warnings.filterwarnings("ignore", "Measured")
        try:
            yield Path(folder)
        except (InputError, MemoryError, OSError):
            raise
        except Exception as error:  # a damaged file can fail anywhere in the library
            cause = quoted(str(error).replace(folder, ""), 120)
            raise InputError(f"this is not a readable {what} ({cause})") from None


def _through_gdal(path: Path, **settings: str | None) -> tuple[Table, Sequence[bytes | None]]:
    """The properties, and the geometries in WKB."""
    from pyogrio import raw

    about, _, shapes, fields = raw.read(path, datetime_as_string=True, **settings)
    if len(shapes) > limits.POINTS:
        raise InputError(f"{len(shapes):,} features are past the limit of {limits.POINTS:,}")
    columns: list[Cells] = [
        Stored(field) if field.dtype.kind in "iuf" else [v if type(v) is str else "" for v in field]
        for field in fields
    ]
    return Table(about["fields"].tolist(), columns, [0] * len(shapes), row_word="feature"), shapes


def files_beside(path: str) -> dict[str, bytes]:
    """The other parts of a shapefile, by their endings."""
    stem, ending = os.path.splitext(path.removesuffix(".gz"))
    if ending.lower() == ".shx":
        raise InputError("this is a shapefile's index; give the .shp")
    return {
        part: read_bytes(stem + spelling)
        for part in SHAPEFILE_PARTS
        for spelling in (part.upper(), part)
        if path != "-" and os.path.isfile(stem + spelling)
    }


def read_shapefile(shapes: bytes, parts: Mapping[str, bytes], options: Options) -> Contents:
    with _private_folder("shapefile") as folder:
        index = _shapefile_index(shapes)
        (folder / "a.shp").write_bytes(shapes)
        (folder / "a.shx").write_bytes(index)
        for part in parts.keys() & {".dbf", ".cpg"}:
            (folder / f"a{part}").write_bytes(parts[part])
        if ".dbf" in parts:
            _check_dbf(parts[".dbf"], (len(index) - _SHAPEFILE_HEADER) // 8)
        else:
            notify("there is no .dbf beside the .shp, so the points have no weights or names")
        try:
            table, geometries = _through_gdal(folder / "a.shp", encoding=options.encoding)
        except (UnicodeError, LookupError):
            encoding = quoted(options.encoding) if options.encoding else "the encoding it states"
            raise InputError(f"the .dbf is not text in {encoding}; give --encoding") from None
    system = re.sub(r"^\W+", "", parts.get(".prj", b"").decode(errors="replace")).strip()
    return read_features(table, geometries, from_wkb, system or None, options)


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


def read_geopackage(data: bytes, source: str, options: Options) -> Contents:
    """An SQLite database, with a table for each layer."""
    with _private_folder("GeoPackage") as folder:
        path = folder / "a.gpkg"
        path.write_bytes(data)
        # While a GIS has it open, or after a crash, its true state takes a second file.
        for ending in ("-wal", "-journal"):
            if source != "-" and os.path.isfile(beside := os.path.realpath(source) + ending):
                (folder / f"a.gpkg{ending}").write_bytes(read_bytes(beside))
        tables = _keep_plain_tables(path)
        if not tables >= _KEPT:
            raise InputError("this is an SQLite database, but no GeoPackage; save it as CSV")
        layer, system = _keep_one_layer(path, tables, options.layer)
        table, geometries = _through_gdal(path, layer=layer)
    contents = read_features(table, geometries, from_wkb, system, options)
    return attrs.evolve(contents, used=f"layer {quoted(layer)}: {contents.used}")


def _keep_plain_tables(path: Path) -> set[str]:
    """Views, triggers and virtual tables are programs, which can open other files. The rest of
    the schema is taken out with them, and the names of the tables are returned."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA trusted_schema = OFF")
        database.execute("PRAGMA writable_schema = ON")
        entries = database.execute("SELECT rowid, type, name, sql FROM sqlite_master").fetchall()
        tables = set()
        for row, kind, name, sql in entries:
            if kind == "table" and _PLAIN_TABLE.match(sql):
                tables.add(name)
            elif sql is not None:  # without it, this is a table's own index
                database.execute("DELETE FROM sqlite_master WHERE rowid = ?", (row,))
    return tables


def _keep_one_layer(path: Path, tables: set[str], wanted: str | None) -> tuple[str, str | None]:
    """The layer and its system. GDAL is not shown any system, which could name a grid's file."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("PRAGMA trusted_schema = OFF")
        layers = {name: rest for name, *rest in database.execute(_LAYERS)}
        of_points = [
            name for name in layers if re.search("POINT|GEOMETRY", layers[name][0].upper())
        ]
        layer = chosen_layer(of_points if of_points and not wanted else list(layers), wanted)
        if layer not in tables:
            raise InputError(f"the layer {quoted(layer)} is not a stored table; save it as one")
        if wanted is None and (others := [name for name in layers if name != layer]):
            notify(f"layers without points are not read: {listed(map(quoted, others))}")
        for table in ("gpkg_contents", "gpkg_geometry_columns"):
            database.execute(f"DELETE FROM {table} WHERE table_name != ?", (layer,))
        database.execute("DELETE FROM gpkg_spatial_ref_sys")
        for table in tables - _KEPT - {layer}:
            if table.lower().startswith("gpkg"):
                database.execute('DROP TABLE "{}"'.format(table.replace('"', '""')))
    _, authority, code, definition = layers[layer]
    if str(authority).upper() == "EPSG":
        return layer, f"EPSG:{code}"
    defined = isinstance(definition, str) and re.match("GEO|PROJ|COMP|BOUND", definition)
    return layer, definition if defined else None
