"""GeoJSON points. Their properties are columns, as in any table."""

from typing import Any

import attrs

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.documents import cell, item_lines, records_grid
from aloc_trace.readers.globe import LONLAT
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.tables.columns import read_columns

_X, _Y = "geometry x", "geometry y"


def read_geojson(documents: list[tuple[int, Any]], text: str, options: Options) -> Contents:
    top = documents[0][1]
    if top["type"] == "FeatureCollection":
        features = top.get("features")
        if not isinstance(features, list) or len(documents) > 1:
            raise InputError("expected one FeatureCollection, with a list of features")
        documents = list(zip(item_lines(text, "features", len(features)), features, strict=True))
    records, lines = [], []
    for number, (line, feature) in enumerate(documents, 1):
        positions = _positions(feature, f"feature {number}", line)
        if len(positions) > 1 and _mapping(feature, "properties"):
            reason = f"feature {number} has several points but one set of properties; split it"
            raise InputError(reason, line=line)
        records += [_mapping(feature, "properties") | {_X: x, _Y: y} for x, y, *_ in positions]
        lines += [line] * len(positions)
    if not records:
        raise InputError("there are no points: the collection is empty")
    grid = records_grid(records, lines)
    # Turf names the property that holds the weights in the collection's own properties.
    hinted = _mapping(top, "properties").get("weight")
    weight = options.weight or (hinted if hinted in grid.header else None)
    system = cell(_mapping(_mapping(top, "crs"), "properties").get("name"))
    stated = None if options.x else system or LONLAT
    options = attrs.evolve(options, x=options.x or _X, y=options.y or _Y, weight=weight)
    return attrs.evolve(
        read_columns(grid, options),
        system=stated,
        name=str(cell(top.get("name"))),
        place=lambda error: InputError(error.reason, line=lines[error.index]),
    )


def _mapping(parent: dict[str, Any], name: str) -> dict[str, Any]:
    value = parent.get(name)
    return value if isinstance(value, dict) else {}


def _positions(feature: Any, what: str, line: int) -> list[list[Any]]:
    geometry = feature if isinstance(feature, dict) else {}
    if geometry.get("type") == "Feature":
        geometry = _mapping(geometry, "geometry")
    kind, positions = geometry.get("type"), geometry.get("coordinates")
    if kind not in ("Point", "MultiPoint"):
        found = f"is a {quoted(kind)}, not a Point" if kind else "has no geometry"
        raise InputError(f"{what} {found}", line=line)
    positions = [positions] if kind == "Point" else positions
    if not isinstance(positions, list) or not all(
        isinstance(position, list) and len(position) >= 2 for position in positions
    ):
        raise InputError(f"{what} has no coordinates [x, y]", line=line)
    return positions
