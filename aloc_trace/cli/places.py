"""An optimal set on the globe: for the terminal, for `--json` and as GeoJSON."""

import json
import math
import os
from argparse import ArgumentParser
from itertools import pairwise
from typing import Any

from aloc_trace.errors import InputError, reading
from aloc_trace.model.problem import Point
from aloc_trace.notation import number
from aloc_trace.readers.options import Loaded
from aloc_trace.solver.solution import Solution
from aloc_trace.streams import is_standard_output, save, spare_inputs

# How our own files begin. Only those are replaced without --force.
_COLLECTION = {"type": "FeatureCollection", "name": "aloc-trace optimal set"}


def add_geojson(parser: ArgumentParser) -> None:
    parser.add_argument("--geojson", metavar="FILE", help="save the optimal set as a map layer")
    parser.add_argument("--force", action="store_true", help="let --geojson replace any file")


def globe_json(loaded: Loaded, solution: Solution) -> dict[str, Any]:
    """The keys that `--project` adds to a result."""
    system = loaded.problem.globe
    if system is None or loaded.distortion is None:
        return {}
    return {
        "lonlat": system.lonlat(solution.vertices),
        "distortion": loaded.distortion,
        "projection": system.definition,
        "unit": system.unit,
    }


def globe_lines(loaded: Loaded, solution: Solution) -> list[str]:
    """The lines that `--project` adds to a result."""
    if not (found := globe_json(loaded, solution)):
        return []
    places = ", ".join(f"({_degrees(lon)}, {_degrees(lat)})" for lon, lat in found["lonlat"])
    return [
        f"Longitude and latitude: {places}",
        f"Projection: {found['projection']} (unit: {found['unit']})",
        f"Largest distortion of lengths at the points: {number(100 * found['distortion'])}%",
    ]


def _degrees(angle: float) -> str:
    return number(round(angle, 6), 6)


def check_geojson(path: str, loaded: Loaded, source: str, force: bool) -> None:
    """Refuse before the work, not after it."""
    if path == "-":
        raise InputError("--geojson writes a file; give its name")
    if loaded.problem.globe is None:
        raise InputError(
            "--geojson saves longitude and latitude, and x and y are not known to be those; "
            "if the points are places on the globe, give --project auto"
        )
    spare_inputs(path, source)
    if os.path.isdir(path):
        raise InputError("this is a folder; give --geojson the name of a file", path)
    if os.path.isfile(path) and not (force or is_standard_output(path)):
        ours = json.dumps(_COLLECTION).removesuffix("}").encode()
        with reading(path), open(path, "rb") as file:
            if file.read(len(ours)) not in (ours, b""):
                raise InputError("this file holds something else; --force replaces it")


def save_geojson(path: str, loaded: Loaded, solution: Solution) -> None:
    """As RFC 7946 asks: on WGS 84, cut at the 180° meridian, and with rings counter-clockwise."""
    system = loaded.problem.globe
    assert system
    properties = {"kind": solution.kind, "value": solution.value, "unit": system.unit}
    properties |= globe_json(loaded, solution)
    properties.pop("lonlat", None)
    places = system.lonlat(solution.vertices)
    # Without a projection the set may have been found the long way round, and is then drawn so.
    guide = [x for x, _ in solution.vertices] if system.is_geographic else [0.0] * len(places)
    parts = [places] if len(places) == 1 else _cut_at_180(_outline(places, guide))
    feature = {"type": "Feature", "properties": properties, "geometry": _geometry(parts)}
    save(path, json.dumps({**_COLLECTION, "features": [feature]}).encode() + b"\n")


def _outline(places: list[Point], guide: list[float]) -> list[Point]:
    """A segment, or a closed ring that runs counter-clockwise, with longitudes that go on past
    ±180° and do not jump. Each step east is the one nearest to the step in `guide`."""
    is_ring = len(places) > 2
    outline = places[:1]
    for at in [*range(1, len(places)), 0] if is_ring else [1]:
        lon, lat = places[at]
        expected = outline[-1][0] + guide[at] - guide[at - 1]
        outline.append((lon + 360 * round((expected - lon) / 360), lat))
    (first, lat), (last, _) = outline[0], outline[-1]
    if is_ring and first != last:  # it has gone round a pole
        pole = math.copysign(90, lat)
        outline += [(last, pole), (first, pole), outline[0]]
    area = sum((a[0] - b[0]) * (a[1] + b[1] - 2 * lat) for a, b in pairwise(outline))
    return outline[::-1] if is_ring and area < 0 else outline


def _cut_at_180(outline: list[Point]) -> list[list[Point]]:
    """One part for each turn of the globe that the outline reaches into."""
    points = outline[:1]
    for (lon, lat), (next_lon, next_lat) in pairwise(outline):
        for edge in sorted(range(-900, 901, 360), reverse=next_lon < lon):
            if min(lon, next_lon) < edge < max(lon, next_lon):
                share = (edge - lon) / (next_lon - lon)
                points.append((float(edge), round(lat + share * (next_lat - lat), 8)))
        points.append((next_lon, next_lat))
    parts = []
    for turn in range(-720, 721, 360):
        part = [(lon, lat) for lon, lat in points if abs(lon - turn) <= 180]
        if any(abs(lon - turn) < 180 for lon, _ in part):
            if len(outline) > 2 and part[0] != part[-1]:
                part.append(part[0])
            parts.append([(round(lon - turn, 12), lat) for lon, lat in part] if turn else part)
    return parts or [outline]


def _geometry(parts: list[list[Point]]) -> dict[str, Any]:
    shapes: list[Any]
    if len(parts[0]) == 1:
        kind, shapes = "Point", parts[0]
    elif len(parts[0]) == 2:
        kind, shapes = "LineString", parts
    else:
        kind, shapes = "Polygon", [[ring] for ring in parts]
    if len(shapes) == 1:
        return {"type": kind, "coordinates": shapes[0]}
    return {"type": "Multi" + kind, "coordinates": shapes}
