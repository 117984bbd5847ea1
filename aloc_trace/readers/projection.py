"""`--project`: from places on the globe to an exact problem in the plane, and back."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.problem import Point, Problem
from aloc_trace.model.rationals import Column
from aloc_trace.readers.extra import geo_library
from aloc_trace.readers.globe import LONLAT, MAYBE_LONLAT

_Floats: TypeAlias = NDArray[np.float64]
_CODE = re.compile(r"(EPSG|ESRI|OGC|IGNF)(?:[:/][\d.]*)?[:/](\w+)$", re.IGNORECASE)
_WKT = re.compile(r"\s*(?:GEO|PROJ|COMP|BOUND)\w+\s*\[", re.IGNORECASE)
# The ways in which a definition can have PROJ open a file or an address.
_OPENS = re.compile(
    r"grids\s*=(?!@null\s)|(?:init|file|model)\s*=|PARAMETERFILE|_GRIDS|GEOIDMODEL", re.IGNORECASE
)
_STEP = 10.0  # metres, over which the scale at a point is measured
_MUCH_DISTORTION = 0.05


@attrs.frozen
class Projection:
    """`system` is what `--project` takes to repeat it. `distortion` is the largest share by which
    a short length at a demand point, in any direction, differs from that on the ground."""

    system: str
    unit: str
    distortion: float

    def lonlat(self, points: Sequence[Point]) -> list[Point]:
        """In degrees on WGS 84, to about a millimetre."""
        with _offline() as pyproj:
            back = pyproj.Transformer.from_crs(self.system, LONLAT, always_xy=True)
            places = [back.transform(x, y) for x, y in points]
        return [(round(lon, 8) + 0.0, round(lat, 8) + 0.0) for lon, lat in places]


def projected(problem: Problem, source: str | None, target: str) -> tuple[Problem, Projection]:
    """`source` is the system that the file states, if any; `target` is "auto" or a system."""
    source = None if source == MAYBE_LONLAT else source
    with _offline() as pyproj:
        stated = _stated_system(pyproj, source or LONLAT)
        x, y = problem.x.floats(), problem.y.floats()
        if stated.is_geographic:
            _check_degrees(problem, x, y)
        if source is None:
            notify("for --project, x is taken as longitude and y as latitude")

        def transform(start: Any, end: Any, x: _Floats, y: _Floats) -> _Floats:
            way = pyproj.Transformer.from_crs(start, end, always_xy=True)
            result = np.array(way.transform(x.tolist(), y.tolist()))
            if (lost := ~np.isfinite(result).all(axis=0)).any():
                number = problem.number_of(int(lost.argmax()))
                raise InputError(f"point {number} is beyond the reach of {quoted(target, 80)}")
            return result

        lon, lat = transform(stated, LONLAT, x, y)
        if automatic := target.lower() == "auto":
            target = _about(lon, lat)
        plane = _plane(pyproj, target)
        unit = plane.axis_info[0]
        metres = unit.unit_conversion_factor
        x, y = transform(stated, plane, x, y)
        ground = pyproj.Geod(ellps="WGS84")
        here = transform(LONLAT, plane, lon, lat)
        steps = []
        for azimuth in (90.0, 0.0):
            ways = [azimuth] * problem.n, [_STEP] * problem.n
            ahead = np.array(ground.fwd(lon.tolist(), lat.tolist(), *ways)[:2])
            steps.append((transform(LONLAT, plane, *ahead) - here) * metres / _STEP)
        least, most = _scales(*steps)
        if not automatic:
            _check_whole(ground, lon, lat, x * metres, most)
            _check_area(plane, lon, lat)
    distortion = round(max(most - 1, 1 - least), 8)
    if distortion > _MUCH_DISTORTION:
        notify(f"the projection distorts lengths by up to {distortion:.0%} at these points")
    scale = 10 ** max(3, 3 + math.ceil(math.log10(metres)))
    east, north = (Column.reduced(np.rint(v * scale).astype(np.int64), scale) for v in (x, y))
    projection = Projection(target, unit.unit_name, distortion)
    return attrs.evolve(problem, x=east, y=north, globe=projection), projection


@contextmanager
def _offline() -> Iterator[Any]:
    """pyproj, kept from fetching grids even where its environment allows that."""
    pyproj = geo_library("pyproj", "--project")
    was_enabled = pyproj.network.is_network_enabled()
    pyproj.network.set_network_enabled(False)
    try:
        yield pyproj
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"the points cannot be projected: {quoted(error, 200)}") from None
    finally:
        pyproj.network.set_network_enabled(was_enabled)


def _stated_system(pyproj: Any, text: str) -> Any:
    """A file is not trusted: only a code, or WKT that names nothing outside it, reaches PROJ."""
    what = f"the file's system of coordinates, {quoted(text)},"
    if _OPENS.search(text):
        raise InputError(f"{what} refers to another file, which is not opened")
    try:
        if _WKT.match(text):
            return pyproj.CRS.from_wkt(text)
        if code := _CODE.search(text):
            return pyproj.CRS.from_authority(code[1].upper(), code[2])
    except pyproj.exceptions.CRSError:
        pass
    raise InputError(f"{what} is not known, so the points cannot be projected")


def _check_degrees(problem: Problem, lon: _Floats, lat: _Floats) -> None:
    for axis, name, values, bound in (("x", "longitude", lon, 360), ("y", "latitude", lat, 90)):
        index = int(np.abs(values).argmax())
        if abs(values[index]) > bound:
            swapped = np.abs(lon).max() <= 90 and np.abs(lat).max() <= 360
            hint = "; if latitude comes first, give --x and --y" if swapped else ""
            raise InputError(
                f"--project needs longitude and latitude, but point {problem.number_of(index)} "
                f"has {axis} = {values[index]:.15g}, which is no {name}{hint}"
            )


def _about(lon: _Floats, lat: _Floats) -> str:
    """The azimuthal equidistant projection about the mean of the points as vectors in space,
    which knows no meridian and no pole. The order of the points does not change it."""
    lon, lat = np.radians(lon), np.radians(lat)
    vectors = np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)
    x, y, z = map(math.fsum, vectors)
    centre = math.atan2(z, math.hypot(x, y)), math.atan2(y, x)
    lat_0, lon_0 = (f"{round(math.degrees(angle), 4) + 0.0:.10g}" for angle in centre)
    return f"+proj=aeqd +lat_0={lat_0} +lon_0={lon_0} +datum=WGS84 +units=m"


def _plane(pyproj: Any, target: str) -> Any:
    try:
        plane = pyproj.CRS.from_user_input(target)
    except (pyproj.exceptions.CRSError, ValueError):
        reason = f"--project is auto or a system such as EPSG:27700; {quoted(target)} is not known"
        raise InputError(reason) from None
    if not plane.is_projected:
        raise InputError(
            f"--project names the plane to project to, but {quoted(target)} is a "
            f"{plane.type_name}; give auto, or a projected system such as EPSG:27700"
        )
    return plane


def _scales(east: _Floats, north: _Floats) -> tuple[float, float]:
    """The least and greatest singular values of the matrices with these columns."""
    turning = np.hypot(east[0] + north[1], east[1] - north[0]) / 2
    mirroring = np.hypot(east[0] - north[1], east[1] + north[0]) / 2
    return float(np.abs(turning - mirroring).min()), float((turning + mirroring).max())


def _check_whole(ground: Any, lon: _Floats, lat: _Floats, x: _Floats, scale: float) -> None:
    """The scale at each point does not show that the map's edge runs between them. Then the widest
    gap on the map is longer than the way on the ground between the outermost points."""
    left, right = x.argmin(), x.argmax()
    on_ground = ground.inv(lon[left], lat[left], lon[right], lat[right])[2]
    if np.diff(np.sort(x)).max(initial=0) > 1 + 1.5 * scale * on_ground:
        raise InputError(
            "the edge of this projection, such as the 180° meridian, runs between the points; "
            "give --project auto"
        )


def _check_area(plane: Any, lon: _Floats, lat: _Floats) -> None:
    if area := plane.area_of_use:
        width = (area.east - area.west) % 360 or 360
        inside = ((lon - area.west) % 360 <= width) & (area.south <= lat) & (lat <= area.north)
        if not inside.all():
            notify(
                f"{int((~inside).sum()):,} of {len(lon):,} points lie outside the area "
                f"for which {quoted(plane.name, 60)} is meant"
            )
