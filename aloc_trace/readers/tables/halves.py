"""A column of positions as two columns, and which of them is x."""

import math
import re
from collections.abc import Sequence

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.globe import LONLAT, MAYBE_LONLAT
from aloc_trace.readers.numerals import rough
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.axes import choice
from aloc_trace.readers.tables.cells import position_columns
from aloc_trace.readers.tables.grid import SAMPLE, Grid
from aloc_trace.readers.tables.positions import Position, other_shape, read_position
from aloc_trace.readers.tables.roles import chosen_twice


def can_be_degrees(
    longitudes: Sequence[str],
    latitudes: Sequence[str],
) -> bool:
    bounds = ((longitudes, 360), (latitudes, 90))
    return not any(bound < abs(rough(cell)) < math.inf for cells, bound in bounds for cell in cells)


def from_positions(
    grid: Grid, at: int, parts: dict[str, int]
) -> tuple[list[str], list[str], bool, str | None]:
    """x, y, whether x comes first, and the system. `parts` are the halves that the user chose."""
    if not position_columns(grid, [at]) or sorted(parts.values()) not in ([], [0, 1]):
        raise chosen_twice()
    rows = [_position(grid, at, *row) for row in zip(grid.column(at), grid.lines, strict=True)]
    systems = {row.system for row in rows if row.first}
    if len(systems) > 1:
        raise InputError(f"the positions in {grid.title(at)} are in several systems of coordinates")
    system, x_first = systems.pop(), None
    if parts:
        x_first = parts["x"] == 0
        rows = [row._replace(x_first=x_first) for row in rows]
    elif any(row.x_first is None for row in rows):
        x_first = _order(grid, at, rows)
    orders = [x_first if row.x_first is None else row.x_first for row in rows]
    x = [row.first if order else row.second for row, order in zip(rows, orders, strict=True)]
    y = [row.second if order else row.first for row, order in zip(rows, orders, strict=True)]
    if system is None and can_be_degrees(x, y):
        name = grid.name(at).casefold()
        if not orders[0] or (names.LATITUDE.search(name) and names.LONGITUDE.search(name)):
            system = LONLAT
        elif any(re.search(r"[.,][0-9]{3}", cell) for cell in x[:SAMPLE]):
            system = MAYBE_LONLAT
    return x, y, bool(orders[0]), system


def _position(grid: Grid, at: int, cell: str, line: int) -> Position:
    if position := read_position(cell):
        return position
    if not any(char.isalnum() for char in cell):
        return Position("", "", True)  # missing, unless the row is one of totals
    if shape := other_shape(cell):
        reason = f"holds a {shape}, not one point; if other columns have x and y, give --x and --y"
    else:
        reason = f"holds {quoted(cell)}, which is not a position"
    raise InputError(f"{grid.title(at)} {reason}", line=line)


def _order(grid: Grid, at: int, rows: Sequence[Position]) -> bool:
    """Whether x comes first. People write (x, y), but (latitude, longitude)."""
    name = "".join(names.words(grid.name(at)))
    lon, lat = names.LONGITUDE.search(name), names.LATITUDE.search(name)
    if lon and lat:
        return lon.start() < lat.start()
    if axes := re.search(r"\b(x ?y|y ?x)\b", " ".join(names.words(grid.name(at)))):
        return axes[1].startswith("x")
    firsts, seconds = [row.first for row in rows], [row.second for row in rows]
    if not can_be_degrees(seconds, firsts):
        return True
    raise InputError(
        f"{grid.title(at)} holds pairs, but nothing shows which number comes first; if latitude, "
        f"give {choice(grid, at, at, (':2', ':1'))}, "
        f"and if x or longitude, {choice(grid, at, at, (':1', ':2'))}"
    )
