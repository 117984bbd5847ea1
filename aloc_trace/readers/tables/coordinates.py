"""The cells of x and y as signed numbers, from the columns that were chosen for them."""

import re
from itertools import compress, count

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.globe import LONLAT
from aloc_trace.readers.options import Options
from aloc_trace.readers.tables import degrees, names
from aloc_trace.readers.tables.axes import choice
from aloc_trace.readers.tables.cells import minute_columns
from aloc_trace.readers.tables.degrees import EAST_WEST, NORTH_SOUTH
from aloc_trace.readers.tables.grid import Grid, key
from aloc_trace.readers.tables.halves import can_be_degrees, from_positions
from aloc_trace.readers.tables.hemispheres import (
    has_signs,
    hemisphere_columns,
    mark_columns,
    own_mark,
)
from aloc_trace.readers.tables.roles import Roles

_BLOCK = 4096
_NOT_OF_A_NUMBER = re.compile(r"[^0-9.,+ eE-]|^[eE]|[eE]$")


@attrs.define
class Coordinate:
    """x or y, the columns that it is made from, and the hemisphere of each row, if any."""

    cells: list[str]
    columns: list[int]
    title: str
    marks: list[str] = attrs.Factory(list)
    unsigned: list[str] = attrs.Factory(list)  # what a sheet would sum, if marks have a column


def read_coordinates(roles: Roles, options: Options) -> tuple[Coordinate, Coordinate, str | None]:
    """x, y, and their system if the table shows one."""
    grid, at_x, at_y = roles.grid, roles.chosen["x"], roles.chosen["y"]
    assert at_x is not None
    assert at_y is not None
    if at_x == at_y:
        xs, ys, x_first, system = from_positions(grid, at_x, roles.parts)
        halves = ("first", "second") if x_first else ("second", "first")
        x, y = (
            Coordinate(cells, [at_x], f"the {half} number of {grid.title(at_x)}")
            for cells, half in zip((xs, ys), halves, strict=True)
        )
    elif roles.parts:
        raise InputError("--x and --y take the two halves of one column, as in place:2 and place:1")
    else:
        x, y = (Coordinate(grid.column(at), [at], grid.title(at)) for at in (at_x, at_y))
        system = _named_system(grid, at_x, at_y, options)
        units = {names.length_unit(grid.name(at)) for at in (at_x, at_y)}
        if len(units - {""}) > 1:
            notify(f"{x.title} and {y.title} are in different units, which are not converted")
        if not names.say_plane(grid.name(at_x), grid.name(at_y)):
            _add_minutes(roles, x, y)
    named = system == LONLAT or options.negative is not None
    size = len(grid.lines if grid.rest_has_letters else grid.rows)
    angles = [_read_angles(axis, size, named) for axis in (x, y)]
    in_degrees = system == LONLAT or all(angles) or len(x.columns) > 1
    free = [at for at in roles.free if at not in x.columns + y.columns]
    if not (x.marks or y.marks or options.negative == "none" or at_x == at_y):
        _add_mark_columns(grid, free, x, y, options.negative is not None, in_degrees)
    if system == LONLAT and at_x != at_y and options.negative != "none":
        _add_named_marks(grid, x, y)
    if x.marks or y.marks:
        _apply_marks(grid, x, y, options)
    if system is None and (in_degrees or y.marks) and can_be_degrees(x.cells, y.cells):
        system = LONLAT
    elif system == LONLAT and y.marks and not can_be_degrees(x.cells, y.cells):
        raise InputError(
            f"{y.title} or {x.title} is past the range of degrees; if 4807.5 means 48°07.5′, "
            "write it so"
        )
    return x, y, system


def _named_system(grid: Grid, x: int, y: int, options: Options) -> str | None:
    if options.project is not None and names.say_globe(grid.name(y), grid.name(x)):
        raise InputError(f"--project needs longitude as x; give {choice(grid, y, x)}")
    named = key(grid.name(x)) in names.GLOBE[0] or names.say_globe(grid.name(x), grid.name(y))
    return LONLAT if named else None


def _add_minutes(roles: Roles, x: Coordinate, y: Coordinate) -> None:
    grid, free = roles.grid, roles.free
    runs = [[at for at in minute_columns(grid, axis.columns[0]) if at in free] for axis in (x, y)]
    if not (places := min(map(len, runs))):
        return
    for axis, run in zip((x, y), runs, strict=True):
        axis.columns += run[:places]
        axis.title = ", ".join(map(grid.title, axis.columns[:-1]))
        axis.title += f" and {grid.title(axis.columns[-1])}"
        rows = zip(grid.lines, *map(grid.column, axis.columns), strict=True)
        axis.cells = [_joined(parts, line) for line, *parts in rows]


def _joined(parts: list[str], line: int) -> str:
    whole, *rest = (part.strip() for part in parts)
    if not whole:
        return ""
    sign = "-" if whole.startswith(("-", "−")) else ""
    number = degrees.sexagesimal(sign, [whole.lstrip("+-−"), *(part or "0" for part in rest)])
    if number is None:
        raise InputError(f"{quoted(' '.join(parts))} is not degrees and minutes", line=line)
    return number


def _read_angles(axis: Coordinate, size: int, named: bool) -> bool:
    """Turn angles, if the first `size` cells have any, into numbers and marks. True if one
    shows degrees."""
    # Nearly always, the cells have nothing but what numbers have. Blocks save memory.
    blocks = ("".join(axis.cells[at : at + _BLOCK]) for at in range(0, size, _BLOCK))
    if not any(
        text.encode(errors="replace").translate(None, b"0123456789.,+- ") for text in blocks
    ):
        return False
    marks, in_degrees = [""] * len(axis.cells), False
    rows = list(compress(count(), map(_NOT_OF_A_NUMBER.search, axis.cells)))
    named = named and 2 * len(rows) >= len(marks)  # one word among numbers is just a bad value
    for at in rows:
        angle = degrees.read_angle(axis.cells[at])
        if angle and (named or angle.is_evident or angle.mark == "O"):
            axis.cells[at], marks[at] = angle.number, angle.mark
            in_degrees |= angle.in_degrees or angle.in_minutes
    axis.marks = marks if any(marks) else []
    return in_degrees


def _add_mark_columns(
    grid: Grid, free: list[int], x: Coordinate, y: Coordinate, settled: bool, in_degrees: bool
) -> None:
    if marks := mark_columns(grid, free):
        found = hemisphere_columns(grid, marks, x.columns, y.columns, settled, in_degrees)
        for axis, at, letters in zip((x, y), found, (EAST_WEST, NORTH_SOUTH), strict=True):
            if at is not None:
                axis.marks = [own_mark(cell, letters) for cell in grid.column(at)]
                axis.unsigned = list(axis.cells)
                if "" in axis.marks and len(set(axis.marks)) > 2:
                    line = grid.lines[axis.marks.index("")]
                    notify(f"line {line} has no mark in {grid.title(at)}, and counts as positive")
                axis.title += f" with {grid.title(at)}"
                axis.columns.append(at)


def _add_named_marks(grid: Grid, x: Coordinate, y: Coordinate) -> None:
    marks = names.hemispheres(grid.name(x.columns[0]), grid.name(y.columns[0]))
    for axis, mark in zip((x, y), marks, strict=True):
        if mark and not axis.marks and not has_signs(axis.cells):
            notify(f"{axis.title} is read as negative, by its name; if not, give --negative none")
            axis.marks = [mark] * len(axis.cells)


def _apply_marks(grid: Grid, x: Coordinate, y: Coordinate, options: Options) -> None:
    where = " and ".join(
        dict.fromkeys(grid.title(axis.columns[-1]) for axis in (y, x) if axis.marks)
    )
    negative = degrees.negative_marks({*x.marks, *y.marks}, options.negative, where)
    crossed = NORTH_SOUTH.intersection(x.marks) or EAST_WEST.intersection(y.marks)
    if crossed and options.negative is None and (options.x is None or options.project):
        raise InputError(
            f"{quoted(min(crossed))} in {where} is a hemisphere of the other axis; if the columns "
            f"are the other way round, give {choice(grid, y.columns[0], x.columns[0])}"
        )
    for axis in (x, y):
        for at, mark in enumerate(axis.marks):
            if mark and mark in negative:
                axis.cells[at] = degrees.negated(axis.cells[at])
