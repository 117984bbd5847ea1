"""One module for each format, and the choice among them.

The content decides the format; the name only breaks a tie. Rarer formats are imported when met.
"""

import re

from aloc_trace.errors import InputError
from aloc_trace.readers.documents import parse_json, parse_toml
from aloc_trace.readers.formats.problem_file import read_problem_file
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.text import decoded

_HEAD = 1 << 16
_TOML = re.compile(r"^[ \t]*(?:(?:points|orientations)[ \t]*=|\[\[points\]\])", re.MULTILINE)
_JSON = re.compile(r"\s*(?:\{|\[\s*(?:[][{\"0-9-]))")
# The keys of an event come before any object within it.
_LOG = re.compile(r'\s*\{(?=[^{]*"event"\s*:)(?=[^{]*"(?:seq"\s*:|problem_stated"))')
_XML = re.compile(
    r"\s*<(?:\?xml|!--|!DOCTYPE|(?:\w+:)?(?:kml|gpx|html|Document)\b|[^>]*xmlns)", re.I
)


def read_contents(data: bytes, path: str, options: Options) -> Contents:
    if data.startswith(b"PK\x03\x04"):
        from aloc_trace.readers.formats.archive import read_archive

        return read_archive(data, options)
    if data.startswith(b"\0\0\x27\x0a"):
        from aloc_trace.readers.formats.shapefile import files_beside, read_shapefile

        return read_shapefile(data, files_beside(path), options)
    if data.startswith(b"SQLite format 3\0"):
        from aloc_trace.readers.formats.geopackage import read_geopackage

        return read_geopackage(data, options)
    name = path.lower().removesuffix(".gz")
    if name.endswith((".dbf", ".prj", ".cpg")):
        raise InputError("this is one part of a shapefile; give the .shp")
    text = decoded(data, options.encoding)
    if _XML.match(text, 0, _HEAD) or name.endswith(".kml"):
        from aloc_trace.readers.formats.kml import read_kml

        return read_kml(text, options)
    if name.endswith(".toml") or _TOML.search(text, 0, _HEAD):
        return read_problem_file(parse_toml(text), text, options)
    if name.endswith((".json", ".geojson")) or _JSON.match(text):
        return _read_json(text, options)
    return _read_lines(text, name, options)


def _read_json(text: str, options: Options) -> Contents:
    if _LOG.match(text, 0, 1000):
        raise InputError("this is a log, not a problem; verify, replay and render read logs")
    from aloc_trace.readers.formats import geojson, json_table

    documents = parse_json(text)
    first = documents[0][1]
    if len(documents) == 1 and not isinstance(first, dict):
        documents = json_table.items_of(first, text)
    elif len(documents) == 1 and not geojson.is_geojson(first):
        return read_problem_file(first, text, options)
    if geojson.is_geojson(documents[0][1]):
        return geojson.read_geojson(documents, text, options)
    return json_table.read_json_table(documents, options)


def _read_lines(text: str, name: str, options: Options) -> Contents:
    from aloc_trace.readers.formats import bookshelf, cordeau, delimited, solomon, steinlib, tsplib

    head = text[:_HEAD]
    if tsplib.is_tsplib(head):
        return tsplib.read_tsplib(text, options)
    if steinlib.is_steinlib(head):
        return steinlib.read_steinlib(text, options)
    if bookshelf.is_bookshelf(head):
        return bookshelf.read_bookshelf(text, options)
    if solomon.is_solomon(head):
        return solomon.read_solomon(text, options)
    if cordeau.is_cordeau(head):
        return cordeau.read_cordeau(text, options)
    if name.endswith((".tsp", ".vrp")):
        return tsplib.read_tsplib(text, options)
    return delimited.read_delimited(text, options)
