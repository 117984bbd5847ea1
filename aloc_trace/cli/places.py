"""An optimal set on the globe: for the terminal, for `--json` and as GeoJSON."""

import json
import os
from argparse import ArgumentParser
from collections.abc import Sequence
from typing import Any

from aloc_trace.errors import InputError, reading
from aloc_trace.model.problem import Point
from aloc_trace.notation import number
from aloc_trace.readers.loading import Loaded
from aloc_trace.solver.solution import Solution
from aloc_trace.streams import save, spare_inputs

# How our own files begin. Only those are replaced without --force.
_COLLECTION = {"type": "FeatureCollection", "name": "aloc-trace optimal set"}


def add_geojson(parser: ArgumentParser) -> None:
    parser.add_argument("--geojson", metavar="FILE", help="save the optimal set for a GIS")
    parser.add_argument("--force", action="store_true", help="let --geojson replace any file")


def globe_json(loaded: Loaded, solution: Solution) -> dict[str, Any]:
    """The keys that `--project` adds to a result."""
    if (projection := loaded.projection) is None:
        return {}
    return {
        "lonlat": projection.lonlat(solution.vertices),
        "distortion": projection.distortion,
        "projection": projection.system,
        "unit": projection.unit,
    }


def globe_lines(loaded: Loaded, solution: Solution) -> list[str]:
    """The lines that `--project` adds to a result."""
    if (projection := loaded.projection) is None:
        return []
    places = projection.lonlat(solution.vertices)
    return [
        "Longitude and latitude: "
        + ", ".join(f"({_degrees(x)}, {_degrees(y)})" for x, y in places),
        f"Projection: {projection.system} (unit: {projection.unit})",
        f"Largest distortion of lengths at the points: {number(100 * projection.distortion)}%",
    ]


def _degrees(angle: float) -> str:
    return number(round(angle, 6), 6)


def check_geojson(path: str, loaded: Loaded, source: str, force: bool) -> None:
    """Refuse before the work, not after it."""
    if path == "-":
        raise InputError("--geojson writes a file; give its name")
    if not (loaded.projection or loaded.in_degrees):
        raise InputError(
            "--geojson saves longitude and latitude, and x and y are not known to be those; "
            "if the points are places on the globe, give --project auto"
        )
    spare_inputs(path, source)
    if os.path.exists(path) and not force:
        ours = json.dumps(_COLLECTION).removesuffix("}").encode()
        with reading(path):
            if not os.path.isfile(path):
                raise InputError("this is not a file")
            with open(path, "rb") as file:
                if file.read(len(ours)) not in (ours, b""):
                    raise InputError("this file holds something else; --force replaces it")


def save_geojson(path: str, loaded: Loaded, solution: Solution) -> None:
    properties = {"kind": solution.kind, "value": solution.value, "unit": "degree"}
    properties |= globe_json(loaded, solution)
    places: Any = properties.pop("lonlat", solution.vertices)
    # Without a projection the set was found the long way round, and is drawn so.
    parts = _cut_at_180(places) if loaded.projection else [list(places)]
    feature = {"type": "Feature", "properties": properties, "geometry": _geometry(parts)}
    save(path, json.dumps({**_COLLECTION, "features": [feature]}).encode() + b"\n")


def _geometry(parts: list[list[Point]]) -> dict[str, Any]:
    shapes: list[Any]
    if len(parts[0]) == 1:
        kind, shapes = "Point", parts[0]
    elif len(parts[0]) == 2:
        kind, shapes = "LineString", parts
    else:
        kind, shapes = "Polygon", [[[*part, part[0]]] for part in parts]
    if len(shapes) == 1:
        return {"type": kind, "coordinates": shapes[0]}
    return {"type": "Multi" + kind, "coordinates": shapes}


def _cut_at_180(places: Sequence[Point]) -> list[list[Point]]:
    """The set in one part, or in one for each side of the 180° meridian, as RFC 7946 asks."""
    longitudes = [lon for lon, _ in places]
    if max(longitudes) - min(longitudes) <= 180:
        return [list(places)]
    ring = [(lon % 360, lat) for lon, lat in places]
    outline = []
    edges = zip(ring, ring[1:] + ring[:1], strict=True) if len(ring) > 2 else [(ring[0], ring[1])]
    for (lon, lat), (next_lon, next_lat) in edges:
        outline.append((lon, lat))
        if (lon - 180) * (next_lon - 180) < 0:
            share = (180 - lon) / (next_lon - lon)
            outline.append((180.0, round(lat + share * (next_lat - lat), 8)))
    if len(ring) == 2:
        outline.append(ring[1])
    east = [(lon, lat) for lon, lat in outline if lon <= 180]
    west = [(round(lon - 360, 8), lat) for lon, lat in outline if lon >= 180]
    return [part for part in (east, west) if any(abs(lon) < 180 for lon, _ in part)] or [east]
