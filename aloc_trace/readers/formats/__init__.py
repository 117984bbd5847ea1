"""The choice among the formats. The content decides; the file's name only breaks a tie.

A format's module is imported when it is met, so that a small problem file is read at once.
"""

import io
import os
import posixpath
import re
from typing import Any

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.cells import cell
from aloc_trace.readers.documents import item_lines, parse_json, parse_toml
from aloc_trace.readers.formats.problem_file import read_problem_file
from aloc_trace.readers.options import Loaded, Options
from aloc_trace.readers.text import check_bytes, decoded, read_bytes, unless_damaged
from aloc_trace.streams import FilePath

_HEAD = 1 << 16
_ZIP, _SHAPEFILE, _SQLITE = b"PK\x03\x04", b"\0\0\x27\x0a", b"SQLite format 3\0"
_TOML = re.compile(r"^[ \t]*(?:(?:points|orientations)[ \t]*=|\[\[points\]\])", re.MULTILINE)
_JSON = re.compile(r"\s*(?:\{|\[\s*(?:[][{\"0-9-])|(?:(?:#|//|```).*\s*)++\{\s*\")")
# The keys of an event come before any object within it.
_LOG = re.compile(r'\s*\{(?=[^{]*"event"\s*:)(?=[^{]*"(?:seq"\s*:|problem_stated"))')
_XML = re.compile(
    r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:kml|gpx|html|Document)\b|[^>]*xmlns)", re.I
)
_GEOJSON_MEMBERS = {"features", "geometry", "geometries", "coordinates"}


def read_file(source: FilePath, options: Options, /) -> Loaded:
    data, path = read_bytes(source), os.fspath(source)
    name = path.lower().removesuffix(".gz")
    if name.endswith((".shx", ".dbf", ".prj", ".cpg")):
        raise InputError("this is one part of a shapefile; give the .shp")
    if data.startswith(_ZIP):
        return _read_archive(data, options)
    if data.startswith((_SHAPEFILE, _SQLITE)):
        from aloc_trace.readers.formats import gis

        if options.skip_rows:
            raise InputError("--skip-rows passes over lines, but a GIS file has none")
        if data.startswith(_SQLITE):
            return gis.read_geopackage(data, path, options)
        return gis.read_shapefile(data, gis.files_beside(path), options)
    text = decoded(data, options.encoding)
    del data  # it may be large
    if options.skip_rows:  # blank lines take their place, so that the others keep their numbers
        *skipped, text = text.split("\n", min(options.skip_rows, len(text)))
        if len(skipped) < options.skip_rows or not text.strip():
            raise InputError(f"there are no points: --skip-rows {options.skip_rows} skips all")
        text = "\n" * len(skipped) + text
    if name.endswith(".kml") or _XML.match(text, 0, _HEAD):
        from aloc_trace.readers.formats.gis import read_kml

        return read_kml(text, options)
    if name.endswith(".toml") or _TOML.search(text, 0, _HEAD):
        return read_problem_file(parse_toml(text), text, options)
    if name.endswith((".json", ".geojson")) or _JSON.match(text):
        return _read_json(text, options)
    from aloc_trace.readers.formats.benchmarks import reader_for
    from aloc_trace.readers.tables.points import read_text

    return (reader_for(text[:_HEAD], name) or read_text)(text, options)


def _read_json(text: str, options: Options) -> Loaded:
    """A problem file, GeoJSON, or a table; the last two may have an item on each line."""
    if _LOG.match(text, 0, 1000):
        raise InputError("this is a log, not a problem; verify, replay and render read logs")
    items = parse_json(text)
    first = items[0][1]
    if len(items) == 1 and not isinstance(first, dict):
        if not isinstance(first, list) or not first:
            raise InputError("there are no points: expected an object with a list of points")
        items = list(zip(item_lines(text, None, len(first)), first, strict=True))
    elif len(items) == 1 and not _is_geojson(first):
        return read_problem_file(first, text, options)
    if _is_geojson(items[0][1]):
        from aloc_trace.readers.formats.gis import read_geojson

        return read_geojson(items, text, options)
    from aloc_trace.readers.tables.points import read_items

    return read_items(items, options)


def _is_geojson(document: Any) -> bool:
    """A table's record may have a type and a geometry too, but then the type is its own."""
    if not isinstance(document, dict) or "type" not in document:
        return False
    kind = cell(document["type"])
    if kind == "Topology" and "arcs" in document:
        raise InputError("this is TopoJSON; save it as GeoJSON")
    known = kind.lower().endswith(("feature", "collection", "point", "string", "polygon"))
    return "features" in document or (known and bool(document.keys() & _GEOJSON_MEMBERS))


def _read_archive(data: bytes, options: Options) -> Loaded:
    """A workbook, a KMZ file, or a shapefile with its parts."""
    from zipfile import ZipFile

    from aloc_trace.readers.formats import gis, workbook
    from aloc_trace.readers.tables.grid import chosen

    with unless_damaged(".xlsx workbook or zip archive"), ZipFile(io.BytesIO(data)) as archive:
        check_bytes(sum(member.file_size for member in archive.infolist()))
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX/")]
        endings = (".shp", *gis.SHAPEFILE_PARTS, ".kml")
        members = {name: archive.read(name) for name in names if name.lower().endswith(endings)}
    if "xl/workbook.bin" in names or "content.xml" in names:
        raise InputError("this is an OpenDocument file or a binary .xlsb; save it as .xlsx or CSV")
    if any(name.startswith("xl/") for name in names):
        return workbook.read_workbook(data, options)
    if stems := [name[:-4] for name in members if name.lower().endswith(".shp")]:
        layers = {posixpath.basename(stem): stem for stem in stems}
        if len(layers) < len(stems):  # then it takes the folders to tell them apart
            layers = {stem: stem for stem in stems}
        stem = layers[chosen("layer", list(layers), options.layer)]
        parts = {name[-4:].lower(): members[name] for name in members if name[:-4] == stem}
        if not (shapes := parts.pop(".shp")).startswith(_SHAPEFILE):
            raise InputError("the .shp in this archive is not a shapefile")
        return gis.read_shapefile(shapes, parts, options)
    # A KMZ file's document is the first of its KML files.
    if document := next((name for name in members if name.lower().endswith(".kml")), None):
        return gis.read_kml(decoded(members[document], options.encoding), options)
    listing = ", ".join(map(quoted, names[:4])) or "nothing"
    raise InputError(
        f"this zip archive has no workbook, shapefile or KML, but {listing}; unpack it first"
    )
