"""Where a table has x and y. The user's word comes first, then names, then what the cells hold.
The order of the columns comes last, and with a notice."""

import shlex
from collections.abc import Sequence
from typing import NamedTuple

from aloc_trace.errors import InputError, notify
from aloc_trace.readers.numerals import rough
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.cells import angle_columns, minute_columns, position_columns
from aloc_trace.readers.tables.degrees import EAST_WEST, NORTH_SOUTH
from aloc_trace.readers.tables.grid import Grid
from aloc_trace.readers.tables.hemispheres import english_pair, mark_columns
from aloc_trace.readers.tables.lookalikes import may_be_ids
from aloc_trace.readers.tables.roles import Roles


class _Pair(NamedTuple):
    x: int
    y: int


def choose_axes(roles: Roles, prefer_globe: bool) -> None:
    """Give x and y to columns. One column has both if it holds positions."""
    grid = roles.grid
    if roles.missing_axes:
        _by_names(roles, prefer_globe)
    if len(roles.missing_axes) == 2 and (pair := _by_cells(roles)):
        roles.chosen.update(x=pair.x, y=pair.y)
    for xs, ys in names.AXES:
        roles.by_name("x", xs)
        roles.by_name("y", ys)
    if roles.missing_axes:
        _by_order(roles, grid)


def _by_names(roles: Roles, prefer_globe: bool) -> None:
    grid = roles.grid
    minutes = {
        after
        for at in range(grid.width)
        if _on_globe(grid, at)
        for after in minute_columns(grid, at)
    }
    keys = {name for at, name in enumerate(roles.keys) if at not in minutes}
    whole = [pair for pair in names.AXES if all(keys & spellings for spellings in pair)]
    if prefer_globe and (names.GLOBE in whole or _held_pairs(roles, minutes)):
        whole = [pair for pair in whole if pair == names.GLOBE]
    if whole:
        roles.by_name("x", whole[0][0], minutes)
        roles.by_name("y", whole[0][1], minutes)
        return
    pairs = _held_pairs(roles, minutes)
    if len(pairs) > 1:
        choices = ", or ".join(choice(grid, *pair) for pair in pairs[:4])
        raise InputError(f"several pairs of columns hold longitude and latitude; give {choices}")
    if pairs:
        roles.chosen.update(x=pairs[0].x, y=pairs[0].y)


def _on_globe(grid: Grid, at: int) -> bool:
    name = grid.name(at).casefold()
    return bool(names.LATITUDE.search(name) or names.LONGITUDE.search(name))


def _held_pairs(roles: Roles, minutes: set[int]) -> list[_Pair]:
    """The columns whose names hold lon and lat, and that agree with what the user chose."""
    grid, chosen = roles.grid, roles.chosen
    usable = {*roles.free, chosen.get("x"), chosen.get("y")} - minutes
    held = {
        at: grid.name(at)
        for at in range(grid.width)
        if at in usable and _on_globe(grid, at) and _has_digits(grid, at)
    }
    pairs = names.twins(held) or [
        (x, y)
        for x in held
        if names.has_word(held[x], names.LONGITUDE) and _within(grid, x, 360)
        for y in held
        if y != x and names.has_word(held[y], names.LATITUDE) and _within(grid, y, 90)
    ]
    return [_Pair(x, y) for x, y in pairs if (chosen.get("x", x), chosen.get("y", y)) == (x, y)]


def _has_digits(grid: Grid, at: int) -> bool:
    cells = grid.sample(at)
    return not cells or any(char.isdigit() for cell in cells for char in cell)


def _within(grid: Grid, at: int, bound: int) -> bool:
    return not any(abs(rough(cell)) > bound for cell in grid.sample(at))


def _by_cells(roles: Roles) -> _Pair | None:
    """A column of positions, or two of angles. They outrank two columns of mere numbers only
    where their cells can be nothing else."""
    grid, numbers = roles.grid, roles.spare
    texts = [at for at in roles.free if not grid.is_numeric(at)]
    positions = position_columns(grid, texts)
    angles = angle_columns(grid, [at for at in texts if at not in positions])
    ways = {_Pair(at, at): evident for at, evident in positions.items()}
    if len(angles) > 2:
        angles = {at: found for at, found in angles.items() if found.is_evident}
    if len(angles) > 2 and sum(found.is_place for found in angles.values()) > 1:
        raise InputError(f"several columns hold angles; {grid.listing()}; give --x and --y")
    by_order = None
    both = all(found.is_evident for found in angles.values())
    place = any(found.is_place for found in angles.values())
    if len(angles) == 2 and (both or place):
        (a, first), (b, second) = angles.items()
        pair = _Pair(a, b)
        if first.marks & NORTH_SOUTH or second.marks & EAST_WEST:
            pair = _Pair(b, a)
        elif not (first.marks & EAST_WEST or second.marks & NORTH_SOUTH):
            by_order = pair
        ways[pair] = both and place
    choices = [pair for pair, evident in ways.items() if evident] or list(ways)
    if choices and not any(ways.values()) and len(numbers) in (2, 2 + (not grid.header)):
        choices.append(_Pair(*numbers[:2]))
    if len(choices) > 1:
        listed = ", or ".join(choice(grid, *pair) for pair in choices[:4])
        raise InputError(f"the places could be in several columns; give {listed}")
    if choices and choices[0] == by_order:
        _notify_order(grid, by_order)
    if choices and not grid.header and len(numbers) == 1 and not grid.counts_up(numbers[0]):
        roles.chosen.setdefault("weight", numbers[0])
    return choices[0] if choices else None


def _by_order(roles: Roles, grid: Grid) -> None:
    """Give the roles that nothing else settled to the numeric columns."""
    missing, spare = roles.missing_axes, roles.spare
    if not grid.header and len(missing) == 2 and len(spare) > 2 and grid.counts_up(spare[0]):
        x, y = (at + 1 for at in spare[1:3])
        if len(spare) == 4:
            spare = spare[1:]
        elif len(grid.rows) > 1:
            raise InputError(
                f"there is no header, and column {spare[0] + 1} could be x or a row number; "
                f"give --x {spare[0] + 1} --y {x} --weight {y}, or --x {x} --y {y}"
            )
    if not grid.header and len(spare) == len(missing) + 1 and "weight" not in roles.chosen:
        missing.append("weight")
    if len(spare) < len(missing):  # then reading the next column names the bad value and its line
        spare = [] if grid.header else roles.free
    if len(spare) != len(missing):
        raise InputError(
            f"it is not clear which columns are x and y; {grid.listing()}; give --x and --y",
            line=grid.lines[0] if grid.width < 2 else None,
        )
    roles.chosen.update(zip(missing, spare, strict=True))
    if missing[:2] != ["x", "y"]:
        return
    first, second = spare[:2]
    letters = english_pair(mark_columns(grid, roles.free), first, second)
    if names.say_axes(grid.name(first), grid.name(second)):
        return
    if names.say_axes(grid.name(second), grid.name(first)) or (letters and letters[1] < letters[0]):
        roles.chosen.update(x=second, y=first)
    elif grid.header and not letters:
        _notify_order(grid, (first, second))
    elif len(spare) > 2 and may_be_ids(grid, first):
        flags = choice(grid, second, spare[2])
        notify(f"{grid.title(first)} is taken as x; if it numbers the rows, give {flags}")


def _notify_order(grid: Grid, pair: Sequence[int]) -> None:
    x, y = pair
    notify(
        f"{grid.title(x)} and {grid.title(y)} are taken as x and y by their order alone; "
        f"if the first is latitude or northing, give {choice(grid, y, x)}"
    )


def choice(grid: Grid, x: int, y: int, parts: Sequence[str] = ("", "")) -> str:
    """The flags that choose these columns, ready for a shell."""

    def word(at: int, part: str) -> str:
        name = grid.name(at)
        usable = name and len(name) <= 40 and name.isprintable() and name[0] != "-"
        unique = [grid.name(other) for other in range(grid.width)].count(name) == 1
        return shlex.quote((name if usable and unique else str(at + 1)) + part)

    return f"--x {word(x, parts[0])} --y {word(y, parts[1])}"
