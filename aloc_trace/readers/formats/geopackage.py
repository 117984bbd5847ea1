"""GeoPackage: an SQLite database with a table for each layer."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.features import read_features
from aloc_trace.readers.gdal import chosen_layer, features_in, private_folder
from aloc_trace.readers.options import Contents, Options

_PLAIN_TABLE = re.compile(r"CREATE TABLE\b", re.IGNORECASE)
_LAYERS = """
    SELECT table_name, geometry_type_name, organization, organization_coordsys_id, definition
    FROM gpkg_geometry_columns LEFT JOIN gpkg_spatial_ref_sys USING (srs_id)
"""
_KEPT = {"gpkg_contents", "gpkg_geometry_columns", "gpkg_spatial_ref_sys"}


def read_geopackage(data: bytes, options: Options) -> Contents:
    with private_folder("GeoPackage") as folder:
        path = folder / "a.gpkg"
        path.write_bytes(data)
        tables = _keep_plain_tables(path)
        if not tables >= _KEPT:
            raise InputError("this is an SQLite database, but no GeoPackage; save it as CSV")
        layer, system = _keep_one_layer(path, tables, options.layer)
        features = features_in(path, layer)
    contents = read_features(features, system, options)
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
            notify(f"layers without points are not read: {', '.join(map(quoted, others[:8]))}")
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
