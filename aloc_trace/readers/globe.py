"""Places on the globe: what system a file's coordinates are in, what is suspect about them, and
`--project`, which makes an exact problem in the plane of them."""

import math
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib import import_module
from typing import Any, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.problem import Point, Problem
from aloc_trace.model.rationals import Column, rational_text
from aloc_trace.readers.options import LONLAT, MAYBE_LONLAT, Loaded

_Floats: TypeAlias = NDArray[np.float64]
# These need no library, so that common files are read without the geo extra.
_WGS_84 = re.compile(r"\S*(?:\bCRS:?84|\bEPSG\W[\d.]*\W?4326)", re.IGNORECASE)
_CODE = re.compile(r"\b(EPSG|ESRI|OGC|IGNF)(?:\.xml|[:/][\d.]*)?[:/#](?!def\b)(\w+)", re.IGNORECASE)
_WKT = re.compile(r"\s*(?:GEO|PROJ|COMP|BOUND)\w+\s*\[", re.IGNORECASE)
# The ways in which a definition can have PROJ open a file or an address.
_OPENS = re.compile(
    r"grids\s*=(?!@null\s)|(?:init|file|model)\s*=|PARAMETERFILE|_GRIDS|GEOIDMODEL", re.IGNORECASE
)
_STEP = 10.0  # metres, over which the scale at a point is measured
_MUCH_DISTORTION = 0.05
# 0, 0 is far from the other points if the nearest is so many times their extent away. On the globe
# it lies in the open sea, and so many degrees are enough.
_FAR, _FAR_DEGREES = 10, 3


@attrs.frozen
class System:
    """A system of coordinates, as PROJ takes it. If it `is_geographic`, x and y are angles."""

    definition: str
    unit: str
    is_geographic: bool

    def lonlat(self, points: Sequence[Point]) -> list[Point]:
        """In degrees on WGS 84, to about a millimetre, with longitudes from −180 to 180."""
        if self.definition != LONLAT:
            with _offline() as pyproj:
                back = pyproj.Transformer.from_crs(self.definition, LONLAT, always_xy=True)
                places = [back.transform(x, y, errcheck=True) for x, y in points]
            points = [(round(lon, 8) + 0.0, round(lat, 8) + 0.0) for lon, lat in places]
        return [(x if abs(x) <= 180 else round(math.remainder(x, 360), 12), y) for x, y in points]


def placed(loaded: Loaded, target: str | None) -> Loaded:
    """With the problem's `globe`, if its points are places. `target` is `--project`."""
    problem, system = loaded.problem, _system_of(loaded.system)
    in_degrees = system is not None and system.is_geographic
    if loaded.used:  # a problem file's numbers are meant as they stand
        _notify_zeros(problem, _FAR_DEGREES if in_degrees else math.inf)
    if target is not None:
        return _projected(loaded, target)
    if system and in_degrees:
        notify(
            "longitude and latitude are taken as x and y, but the plane is not the globe: "
            "distances are in degrees, and east-west ones are stretched away from the equator; "
            "--project auto gives metres"
        )
        if fault := _out_of_range(problem, system.unit):
            notify(fault)
            return loaded
    elif loaded.system == MAYBE_LONLAT:
        notify("if x and y are longitude and latitude, --project auto gives distances in metres")
    if in_degrees or loaded.system == MAYBE_LONLAT:
        _notify_meridian(problem)
    return loaded.changed(globe=system) if system else loaded


def _system_of(stated: str | None) -> System | None:
    """The system that a file states, if it is one of the earth's surface and can be looked up."""
    if stated is None or stated == MAYBE_LONLAT:
        return None
    if _WGS_84.fullmatch(stated):
        return System(LONLAT, "degree", is_geographic=True)
    with suppress(InputError), _offline() as pyproj:
        crs = _horizontal(pyproj, stated)
        unit = crs.axis_info[0].unit_name
        return System(crs.to_wkt(), unit.lower() if crs.is_geographic else unit, crs.is_geographic)
    return None


def _horizontal(pyproj: Any, text: str) -> Any:
    """A file is not trusted: only a code, or WKT that names nothing outside it, reaches PROJ."""
    what = f"the file's system of coordinates, {quoted(text)},"
    if _OPENS.search(text):
        raise InputError(f"{what} refers to another file, which is not opened")
    # The name of a compound system has a code for heights too.
    codes = [f"{authority.upper()}:{code}" for authority, code in _CODE.findall(text)[:4]]
    for definition in [text] if _WKT.match(text) else codes:
        with suppress(pyproj.exceptions.CRSError):
            crs = pyproj.CRS(definition)
            if crs.is_geographic or crs.is_projected:
                return crs.sub_crs_list[0] if crs.is_compound else crs
    raise InputError(f"{what} is not known, so the points cannot be projected")


def _notify_zeros(problem: Problem, far: float) -> None:
    """0, 0 is what many programs write for a place that they do not know."""
    zeros = (problem.x.units == 0) & (problem.y.units == 0)
    if not zeros.any() or zeros.all():
        return
    x, y = problem.x.floats()[~zeros], problem.y.floats()[~zeros]
    if np.hypot(x, y).min() > min(far, _FAR * max(np.ptp(x), np.ptp(y)) or far):
        more = f", with {zeros.sum() - 1:,} more" if zeros.sum() > 1 else ""
        notify(
            f"point {problem.number_of(int(zeros.argmax()))} lies at 0, 0{more}, far from the rest;"
            " if that stands for an unknown place, remove such rows or give them the weight 0"
        )


def _out_of_range(problem: Problem, unit: str) -> str | None:
    """Why x and y are not longitude and latitude, if they cannot be."""
    quarter = 100 if unit.startswith("grad") else 90
    lon, lat = problem.x.floats(), problem.y.floats()
    for axis, name, values, bound in ("x", "longitude", lon, 4), ("y", "latitude", lat, 1):
        index = int(np.abs(values).argmax())
        if abs(values[index]) > bound * quarter:
            swapped = np.abs(lon).max() <= quarter and np.abs(lat).max() <= 4 * quarter
            hint = "; if the two are swapped, choose them with --x and --y" if swapped else ""
            point = f"point {problem.number_of(index)} has {axis} = {values[index]:.15g}"
            return f"{point}, which is no {name}, as it is past {bound * quarter}°{hint}"
    return None


def _notify_meridian(problem: Problem) -> None:
    units, degree = problem.x.units, problem.x.scale
    west, east = int(units.min()), int(units.max())
    outside = 360 * degree - (east - west)
    if 0 <= outside < 180 * degree and int(np.diff(np.sort(units)).max()) > outside:
        notify(
            f"the points lie on both sides of the {180 if west < 0 else 0}° meridian, and are "
            "joined the long way round the world; give --project auto"
        )


def _projected(loaded: Loaded, target: str) -> Loaded:
    """`target` is "auto" or a system. The distortion is the largest share by which a short length
    at a demand point, in any direction, differs from that on the ground."""
    problem, source = loaded.problem, loaded.system
    with _offline() as pyproj:
        if source is None or source == MAYBE_LONLAT:
            notify("for --project, x is taken as longitude and y as latitude")
            source = LONLAT
        stated = _horizontal(pyproj, source)
        unit = stated.axis_info[0].unit_name.lower()
        if stated.is_geographic and (fault := _out_of_range(problem, unit)):
            raise InputError(f"--project needs longitude and latitude, but {fault}")
        x, y = problem.x.floats(), problem.y.floats()

        def transform(start: Any, end: Any, x: _Floats, y: _Floats) -> _Floats:
            way = pyproj.Transformer.from_crs(start, end, always_xy=True)
            result = np.array(way.transform(x.tolist(), y.tolist()))
            if (lost := ~np.isfinite(result).all(axis=0)).any():
                number = problem.number_of(int(lost.argmax()))
                raise InputError(f"point {number} is beyond the reach of {quoted(target, 80)}")
            return result

        lon, lat = transform(stated, LONLAT, x, y)
        automatic = target.lower() == "auto"
        if automatic:
            target = _about(lon, lat)
        plane = _plane(pyproj, target)
        unit, metres = plane.axis_info[0].unit_name, plane.axis_info[0].unit_conversion_factor
        x, y = transform(stated, plane, x, y)
        ground = pyproj.Geod(ellps="WGS84")
        here = transform(LONLAT, plane, lon, lat)
        steps = []
        for azimuth in (90.0, 0.0):
            ways = [azimuth] * problem.n, [_STEP] * problem.n
            ahead = np.array(ground.fwd(lon.tolist(), lat.tolist(), *ways)[:2])
            steps.append((transform(LONLAT, plane, *ahead) - here) * metres / _STEP)
        scales = np.linalg.svd(np.transpose(steps), compute_uv=False)
        least, most = float(scales.min()), float(scales.max())
        if not automatic:
            _check_whole(ground, lon, lat, x * metres, most)
            _doubt_area(plane, lon, lat)
    distortion = round(max(most - 1, 1 - least), 8)
    if distortion > _MUCH_DISTORTION:
        notify(f"the projection distorts lengths by up to {distortion:.0%} at these points")
    scale = 10 ** max(3, 3 + math.ceil(math.log10(metres)))
    east, north = (Column.reduced(np.rint(v * scale).astype(np.int64), scale) for v in (x, y))
    loaded = loaded.changed(x=east, y=north, globe=System(target, unit, is_geographic=False))
    rows = dict(loaded.written.rows)  # a second reading starts from the projected points
    for at in rows.keys() - {number - 1 for number in problem.left_out}:
        index = problem.index_of(at + 1)
        rows[at] = rational_text(east[index]), rational_text(north[index]), rows[at][2]
    return attrs.evolve(loaded, written=loaded.written._replace(rows=rows), distortion=distortion)


def geo_library(name: str, purpose: str) -> Any:
    """The libraries of the `geo` extra are imported only when they are needed."""
    try:
        return import_module(name)
    except ImportError:
        raise InputError(
            f"{purpose} needs {name}, of the geo extra; install it with "
            "pip install '.[geo]' in a checkout, or with pip install pyproj pyogrio"
        ) from None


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
    cause = "is not known"
    with suppress(pyproj.exceptions.CRSError, ValueError):
        plane = pyproj.CRS.from_user_input(target)
        if plane.is_projected:
            return plane
        cause = f"is a {plane.type_name}"
    cure = "give auto, or a projected system such as EPSG:27700"
    raise InputError(f"--project {quoted(target)} {cause}; {cure}")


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


def _doubt_area(plane: Any, lon: _Floats, lat: _Floats) -> None:
    if area := plane.area_of_use:
        width = (area.east - area.west) % 360 or 360
        inside = ((lon - area.west) % 360 <= width) & (area.south <= lat) & (lat <= area.north)
        if not inside.all():
            notify(
                f"{int((~inside).sum()):,} of {len(lon):,} points lie outside the area "
                f"for which {quoted(plane.name, 60)} is meant"
            )
