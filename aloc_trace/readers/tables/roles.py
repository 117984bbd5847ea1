"""Which columns hold x, y, the weights and the labels.

The user's word comes first, then the names, then the form of the cells. The order of the columns
comes last, and with a notice. Where one of these gives several answers, the user is asked.
"""

import difflib
import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import islice, product
from typing import TypeAlias

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.numerals import rough
from aloc_trace.readers.options import Options
from aloc_trace.readers.tables import angles, names
from aloc_trace.readers.tables.grid import Table
from aloc_trace.readers.tables.positions import coordinates_in, holds_positions

# The columns of x and of y. One column has both if it holds positions.
_Pair: TypeAlias = tuple[int, int]
_CHOICES = 4


class Roles:
    """`chosen` maps x, y, weight and label to a column, as far as they are settled. `x_first` is
    the order of a position's halves, if the user gave it."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.keys = list(map(names.key, table.header)) or [""] * table.width
        self.stems = list(map(names.stem, table.header)) or self.keys
        self.chosen: dict[str, int] = {}
        self.x_first: bool | None = None

    @property
    def free(self) -> list[int]:
        taken = set(self.chosen.values())
        return [at for at in range(self.table.width) if at not in taken]

    @property
    def spare(self) -> list[int]:
        """The free columns of numbers, but for row numbers."""
        return [at for at in self.free if self.table.is_numeric(at) and not self._is_id(at)]

    def _is_id(self, at: int) -> bool:
        unnamed = bool(self.table.header) and not self.keys[at]
        return self.keys[at] in names.IDS or (unnamed and self.table.counts_up(at))

    def named(self, spellings: Collection[str], keys: Sequence[str]) -> list[int]:
        return [at for at in self.free if keys[at] in spellings]


def roles_in(table: Table, options: Options) -> Roles:
    roles = Roles(table)
    chosen, halves = roles.chosen, []
    for role in ("x", "y", "weight", "label"):
        name = getattr(options, role)
        is_half = role in ("x", "y") and name is not None and name.endswith((":1", ":2"))
        if is_half and name not in map(str.strip, table.header):
            name, half = name.rsplit(":", 1)
            halves.append(half)
        if name is not None:
            _take_given(roles, role, name)
    if halves and (sorted(halves) != ["1", "2"] or chosen["x"] != chosen["y"]):
        raise InputError("--x and --y take the two halves of one column, as in place:2 and place:1")
    roles.x_first = halves[0] == "1" if halves else None
    if "weight" in chosen and chosen["weight"] in (chosen.get("x"), chosen.get("y")):
        raise InputError("one column is chosen for two of --x, --y and --weight")
    if options.weight is None:
        _take_named(roles, "weight", names.WEIGHTS)
    if options.label is None:
        _take_named(roles, "label", names.LABELS)
    if not {"x", "y"} <= chosen.keys():
        chosen["x"], chosen["y"] = _axes(roles, options)
        # Beside positions or angles with no header, a lone column of numbers holds the weights.
        spare = [] if table.header or options.weight else roles.spare
        if len(spare) == 1 and not table.counts_up(spare[0]):
            chosen["weight"] = spare[0]
    return roles


def _take_given(roles: Roles, role: str, name: str) -> None:
    table = roles.table
    header = list(map(str.strip, table.header))
    found = [at for at, title in enumerate(header) if title == name]
    found = found or [at for at, key in enumerate(roles.keys) if key and key == names.key(name)]
    if len(found) == 1:
        roles.chosen[role] = found[0]
    elif name.isdecimal() and len(name) < 9 and 1 <= int(name) <= table.width:
        roles.chosen[role] = int(name) - 1
    elif found or name.lower() != "none" or role in ("x", "y"):
        close = difflib.get_close_matches(name, header, 1)
        hint = f"did you mean {quoted(close[0])}?" if close and not found else table.listing()
        cause = "names several columns" if found else "names no column"
        raise InputError(f"--{role} {quoted(name)} {cause}; {hint}")


def _take_named(roles: Roles, role: str, tiers: Sequence[set[str]]) -> None:
    for keys, spellings in product((roles.keys, roles.stems), tiers):
        found = roles.named(spellings, keys)
        if len(found) > 1 and role == "weight":
            titles = " or ".join(f"{roles.table.title(at)} (column {at + 1})" for at in found[:8])
            raise InputError(f"{titles} could be the weight; choose with --weight")
        if found:
            roles.chosen[role] = found[0]
            return


def _axes(roles: Roles, options: Options) -> _Pair:
    """The pair of the first tier that has any. It must agree with an axis that the user chose."""
    chosen = roles.chosen
    for tier in _tiers(roles, options):
        agreeing = (p for p in tier if p == (chosen.get("x", p[0]), chosen.get("y", p[1])))
        pairs = list(islice(agreeing, _CHOICES))
        if len(pairs) > 1:
            choices = ", or ".join(roles.table.flags(*pair) for pair in pairs)
            raise InputError(f"several columns could hold x and y; give {choices}")
        if pairs:
            return pairs[0]
    return _by_order(roles, options)


def _tiers(roles: Roles, options: Options) -> Iterator[Iterable[_Pair]]:
    """The pairs that names or cells point to, from the best evidence down."""
    table = roles.table
    given_x, given_y = ([roles.chosen[axis]] if axis in roles.chosen else [] for axis in "xy")
    on_globe = {at for at in range(table.width) if names.on_globe(table.name(at))}
    minutes = {after for at in on_globe for after in angles.minute_columns(table, at)}
    usable = sorted({*roles.free, *given_x, *given_y} - minutes)

    def pairs(xs: list[int], ys: list[int]) -> Iterator[_Pair]:
        return ((x, y) for x, y in product(xs, ys) if x != y)

    def spelt(axes: tuple[set[str], set[str]], keys: Sequence[str]) -> Iterator[_Pair]:
        return pairs(*([at for at in usable if keys[at] in spellings] for spellings in axes))

    def worded(word: re.Pattern[str], bound: int) -> list[int]:
        """One word is less to go by: "long stay" may hold no longitudes."""
        named = [at for at in held if names.has_word(held[at], word)]
        return [at for at in named if not any(abs(rough(c)) > bound for c in table.sample(at))]

    # A column such as lat_source has the word, but no digits.
    held = {at: table.name(at) for at in usable if at in on_globe and _has_digits(table, at)}
    lons, lats = worded(names.LONGITUDE, 360), worded(names.LATITUDE, 90)
    globe = [spelt(names.GLOBE, roles.keys), names.twins(held), pairs(lons, lats)]
    plane = [spelt(axes, roles.keys) for axes in names.PLANE]
    yield from [*plane, *globe] if options.project is None else [*globe, *plane]
    if not (given_x or given_y):
        yield _pairs_in_cells(roles)
    yield from (spelt(axes, roles.stems) for axes in names.AXES)
    # Last come names that do not belong together, such as x and northing.
    for xs, ys in product(*zip(*names.AXES, strict=True)):
        yield pairs(given_x or roles.named(xs, roles.keys), given_y or roles.named(ys, roles.keys))


def _has_digits(table: Table, at: int) -> bool:
    return not table.sample(at) or any(map(str.isdigit, "".join(table.sample(at))))


def _pairs_in_cells(roles: Roles) -> list[_Pair]:
    """Columns of positions, or two of angles. They outrank two columns of mere numbers only where
    their cells can be nothing else."""
    table, spare = roles.table, roles.spare
    texts = [at for at in roles.free if table.is_text(at)]
    positions = [at for at in texts if holds_positions(table, at)]
    is_evident = {(at, at): any(map(coordinates_in, table.sample(at))) for at in positions}
    is_place = angles.angle_columns(table, [at for at in texts if at not in positions])
    if len(is_place) > 2 and sum(is_place.values()) > 1:
        raise InputError(f"several columns hold angles; {table.listing()}; give --x and --y")
    if len(is_place) == 2:
        first, second = is_place
        is_evident[first, second] = any(is_place.values())
    pairs = [pair for pair in is_evident if is_evident[pair]] or list(is_evident)
    enough_numbers = len(spare) == 2 or (len(spare) == 3 and not table.header)
    if pairs and enough_numbers and not any(is_evident.values()):
        pairs.append((spare[0], spare[1]))
    return [_in_order(roles, *pairs[0])] if pairs == [tuple(is_place)] else pairs


def _by_order(roles: Roles, options: Options) -> _Pair:
    """The columns of numbers that are left, if they are just enough."""
    table, spare = roles.table, roles.spare
    needed = len({"x", "y"} - roles.chosen.keys())
    if not table.header and needed == 2 and len(spare) > 2 and table.counts_up(spare[0]):
        first, second, third = (at + 1 for at in spare[:3])
        if len(spare) == 4:
            spare = spare[1:]
        elif len(table.lines) > 1:
            raise InputError(
                f"there is no header, and column {first} could be x or a row number; "
                f"give --x {first} --y {second} --weight {third}, or --x {second} --y {third}"
            )
    if not table.header and len(spare) == needed + 1 and options.weight is None:
        roles.chosen["weight"] = spare.pop()
    elif not table.header and len(spare) < needed:
        spare = roles.free  # reading a column of text then names the bad value and its line
    if len(spare) != needed:
        reason = f"it is not clear which columns are x and y; {table.listing()}; give --x and --y"
        raise InputError(reason, line=table.lines[0] if table.width < 2 else None)
    if needed == 1:
        return roles.chosen.get("x", spare[0]), roles.chosen.get("y", spare[0])
    return _in_order(roles, *spare)


def _in_order(roles: Roles, first: int, second: int) -> _Pair:
    """Two columns as x and y, unless their hemispheres or their names say otherwise."""
    table = roles.table
    x_first = angles.order_by_marks(table, first, second, roles.free)
    if x_first is not None:
        return (first, second) if x_first else (second, first)
    for x, y in ((first, second), (second, first)):
        named = roles.stems[x] in names.XS or roles.stems[y] in names.YS
        if named or names.say_axes(table.name(x), table.name(y)):
            return x, y
    if table.header or not table.is_numeric(first):
        notify(
            f"{table.title(first)} and {table.title(second)} are taken as x and y by their order "
            f"alone; if the first is latitude or northing, give {table.flags(second, first)}"
        )
    return first, second
