"""GeoJSON points. Their properties are columns, as in any table."""

from typing import Any

import attrs

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.documents import cell, item_lines
from aloc_trace.readers.features import Feature, read_features
from aloc_trace.readers.globe import LONLAT
from aloc_trace.readers.options import Contents, Options

_MEMBERS = {"features", "geometry", "geometries", "coordinates"}


def is_geojson(document: Any) -> bool:
    """A table's record may have a type and a geometry too, but then the type is its own."""
    if not isinstance(document, dict) or "type" not in document:
        return False
    kind = cell(document["type"])
    if kind == "Topology" and "arcs" in document:
        raise InputError("this is TopoJSON; save it as GeoJSON")
    known = kind.lower().endswith(("feature", "collection", "point", "string", "polygon"))
    return "features" in document or (known and bool(document.keys() & _MEMBERS))


def read_geojson(documents: list[tuple[int, Any]], text: str, options: Options) -> Contents:
    top = documents[0][1]
    if top["type"] == "FeatureCollection":
        members = top.get("features")
        if not isinstance(members, list) or len(documents) > 1:
            raise InputError("expected one FeatureCollection, with a list of features")
        documents = list(zip(item_lines(text, "features", len(members)), members, strict=True))
    features = []
    for number, (line, member) in enumerate(documents, 1):
        geometry = member if isinstance(member, dict) else {}
        properties = _mapping(geometry, "properties")
        if geometry.get("type") == "Feature":
            geometry = _mapping(geometry, "geometry")
        features.append(Feature(_points(geometry, f"feature {number}", line), properties, line))
    # Turf names the property that holds the weights in the collection's own properties.
    hinted = _mapping(top, "properties").get("weight")
    if isinstance(hinted, str) and any(hinted in feature.properties for feature in features):
        options = attrs.evolve(options, weight=options.weight or hinted)
    return attrs.evolve(
        read_features(features, _system(top), options), name=str(cell(top.get("name")))
    )


def _system(top: dict[str, Any]) -> str:
    """The standard has only longitude and latitude; its forerunner had `crs`."""
    crs = _mapping(_mapping(top, "crs"), "properties")
    code = crs.get("code") and f"EPSG:{cell(crs['code'])}"
    return cell(crs.get("name") or code or crs.get("href")) or LONLAT


def _mapping(parent: dict[str, Any], name: str) -> dict[str, Any]:
    value = parent.get(name)
    return value if isinstance(value, dict) else {}


def _points(geometry: Any, what: str, line: int) -> list[tuple[Any, Any]]:
    geometry = geometry if isinstance(geometry, dict) else {}
    kind, positions = geometry.get("type"), geometry.get("coordinates")
    if kind == "GeometryCollection":
        if not isinstance(members := geometry.get("geometries"), list):
            raise InputError(f"{what} has no list of geometries", line=line)
        return [point for member in members for point in _points(member, what, line)]
    if kind not in ("Point", "MultiPoint"):
        found = f"is a {quoted(kind)}, not a Point" if kind else "has no geometry"
        raise InputError(f"{what} {found}", line=line)
    positions = [positions] if kind == "Point" else positions
    if not isinstance(positions, list) or not all(
        isinstance(position, list) and len(position) >= 2 for position in positions
    ):
        raise InputError(f"{what} has no coordinates [x, y]", line=line)
    return [(x, y) for x, y, *_ in positions]
