"""Longitude and latitude as they are, with no projection: what is to be said about them."""

import re

import numpy as np

from aloc_trace.errors import notify
from aloc_trace.model.problem import Problem

# A system of coordinates is an authority's code or WKT. This one is longitude, then latitude.
LONLAT = "OGC:CRS84"
# Not stated, but the numbers look like it.
MAYBE_LONLAT = "?"
# EPSG numbers most of its geographic systems from 4000; the range of the data rules out the rest.
_GEOGRAPHIC = re.compile(r"^\s*GEOG|CRS(?:27|83|84)$|EPSG\b.*\b4[0-9]{3}$", re.IGNORECASE)


def in_degrees(problem: Problem, system: str | None) -> bool:
    """Whether the file says that its x and y are longitude and latitude."""
    if system is None or not _GEOGRAPHIC.search(system):
        return False
    return system == LONLAT or bool(np.abs(problem.y.floats()).max() <= 90)


def notify_globe(problem: Problem, system: str | None) -> None:
    if system == MAYBE_LONLAT:
        notify("if x and y are longitude and latitude, --project auto gives distances in metres")
        _notify_meridian(problem)
    elif in_degrees(problem, system):
        notify(
            "longitude and latitude are taken as x and y, but the plane is not the globe: "
            "distances are in degrees, and east-west ones are stretched away from the equator; "
            "--project auto gives metres"
        )
        _notify_meridian(problem)


def _notify_meridian(problem: Problem) -> None:
    units, degree = problem.x.units, problem.x.scale
    west, east = int(units.min()), int(units.max())
    outside = 360 * degree - (east - west)
    if 0 <= outside < 180 * degree and int(np.diff(np.sort(units)).max()) > outside:
        notify(
            f"the points lie on both sides of the {180 if west < 0 else 0}° meridian, and are "
            "joined the long way round the world; give --project auto"
        )
