"""What the cells of a column show it to hold: positions, angles, or minutes and seconds."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from aloc_trace.readers.numerals import rough
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.degrees import EAST_WEST, NORTH_SOUTH, read_angle
from aloc_trace.readers.tables.grid import Grid
from aloc_trace.readers.tables.positions import other_shape, read_position

# How the names of minutes and of seconds end. Under a merged heading they have none.
_SIXTIETHS = [
    re.compile(r"^$|(?:m|min\w*|мин\w*|分|['′])\W*$", re.IGNORECASE),
    re.compile(r"^$|(?:s|se[ckg]\w*|сек\w*|秒|[\"″]|'')\W*$", re.IGNORECASE),
]


def position_columns(grid: Grid, columns: Sequence[int]) -> dict[int, bool]:
    """Those of which half the cells hold a geometry or a pair, and whether they evidently do."""
    found = {}
    for at in columns:
        cells = grid.sample(at)
        positions = list(filter(None, map(read_position, cells)))
        shapes = sum(other_shape(cell) is not None for cell in cells)
        if 2 * (len(positions) + shapes) >= len(cells) > 0:
            found[at] = bool(shapes) or any(position.evident for position in positions)
    return found


class Angles(NamedTuple):
    """A column of angles `is_place` if it has minutes, or hemispheres and more than whole numbers;
    so it is no slope of 12°, and no gate 12E."""

    marks: frozenset[str]
    is_evident: bool
    is_place: bool


def angle_columns(grid: Grid, columns: Sequence[int]) -> dict[int, Angles]:
    found = {}
    for at in columns:
        cells = grid.sample(at)
        angles = [a for a in map(read_angle, cells) if a and (a.mark or a.in_degrees)]
        marks = frozenset(angle.mark for angle in angles)
        if 2 * len(angles) >= len(cells) > 0 and len(marks) <= 4:
            evident = [angle for angle in angles if angle.is_evident]
            lettered = marks - {""} <= NORTH_SOUTH or marks - {""} <= EAST_WEST
            fine = any(angle.in_degrees or not angle.number.isdigit() for angle in evident)
            minutes = any(angle.in_minutes for angle in evident)
            hemispheres = lettered and any(marks)
            degrees = any(angle.in_degrees for angle in angles)
            found[at] = Angles(marks, degrees or hemispheres, minutes or (hemispheres and fine))
    return found


def minute_columns(grid: Grid, degrees: int) -> list[int]:
    """The columns of minutes and seconds that follow a column of whole degrees."""
    if not grid.header or any("max" in names.words(name) for name in grid.header):
        return []  # beside a maximum, "min" is no minute
    found = []
    for at, name in zip(range(degrees + 1, grid.width), _SIXTIETHS, strict=False):
        if not name.search(grid.name(at)[-40:]):
            break
        whole = all(rough(cell).is_integer() for cell in grid.sample(at - 1))
        cells = grid.sample(at)
        if not (whole and cells and all(0 <= rough(cell) <= 60 for cell in cells)):
            break
        found.append(at)
    return found
