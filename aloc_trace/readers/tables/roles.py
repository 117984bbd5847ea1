"""Which columns hold x, y, the weights and the labels.

The user's word comes first, then the names, then the form of the cells. The order of the columns
comes last, and with a notice. Where one of these gives several answers, the user is asked.
"""

import difflib
import re
from collections.abc import Collection, Iterator, Sequence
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
    """`chosen` maps x, y, weight and label to a column, as far as they are settled. `halves` says
    which half of a position the user chose for x or y, from 0."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.keys = list(map(names.key, table.header)) or [""] * table.width
        self.stems = list(map(names.stem, table.header)) or self.keys
        self.chosen: dict[str, int] = {}
        self.halves: dict[str, int] = {}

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
    for role in ("x", "y", "weight", "label"):
        if (name := getattr(options, role)) is not None:
            _take_given(roles, role, name)
    chosen = roles.chosen
    if "weight" in chosen and chosen["weight"] in (chosen.get("x"), chosen.get("y")):
        raise InputError("one column is chosen for two of --x, --y and --weight")
    if options.weight is None:
        _take_named(roles, "weight", names.WEIGHTS)
    if options.label is None:
        _take_named(roles, "label", names.LABELS)
    if not {"x", "y"} <= chosen.keys():
        pair = _only(table, _named_pairs(roles, options)) or _by_order(roles, options)
        chosen["x"], chosen["y"] = pair
        # With no header, the one column of numbers that is left holds the weights.
        spare = [] if table.header or options.weight is not None else roles.spare
        if not table.is_numeric(pair[0]):
            spare = [] if spare and table.counts_up(spare[0]) else spare
        elif len(spare) == 2:
            spare = spare[1:]  # `_by_order` has found the first to number the rows
        if len(spare) == 1:
            chosen["weight"] = spare[0]
    return roles


def _take_given(roles: Roles, role: str, name: str) -> None:
    table = roles.table
    header = list(map(str.strip, table.header))
    if name not in header and role in ("x", "y") and name.endswith((":1", ":2")):
        roles.halves[role], name = int(name[-1]) - 1, name[:-2]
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


def _only(table: Table, tiers: Iterator[list[_Pair]]) -> _Pair | None:
    """The pair of the first tier that has any."""
    pairs = next(filter(None, tiers), [])
    if len(pairs) > 1:
        choices = ", or ".join(table.flags(*pair) for pair in pairs[:_CHOICES])
        raise InputError(f"several columns could hold x and y; give {choices}")
    return pairs[0] if pairs else None


def _named_pairs(roles: Roles, options: Options) -> Iterator[list[_Pair]]:
    """The pairs that names or cells point to, in tiers from the best evidence down."""
    table, given = roles.table, roles.chosen
    on_globe = [at for at in range(table.width) if names.on_globe(table.name(at))]
    minutes = {after for at in on_globe for after in angles.minute_columns(table, at)}
    usable = sorted({*roles.free, *(given[axis] for axis in "xy" if axis in given)} - minutes)

    def agreeing(xs: Sequence[int], ys: Sequence[int]) -> list[_Pair]:
        xs, ys = (
            [at for at in found if at == given.get(axis, at)]
            for axis, found in (("x", xs), ("y", ys))
        )
        return list(islice(((x, y) for x, y in product(xs, ys) if x != y), _CHOICES))

    def spelt(axes: tuple[set[str], set[str]], keys: Sequence[str] = roles.keys) -> list[_Pair]:
        return agreeing(*([at for at in usable if keys[at] in spellings] for spellings in axes))

    def holding(word: re.Pattern[str], bound: int) -> list[int]:
        held = [at for at in located if names.has_word(located[at], word)]
        return [at for at in held if not any(abs(rough(c)) > bound for c in table.sample(at))]

    located = {at: table.name(at) for at in set(on_globe) & set(usable) if _has_digits(table, at)}
    twins = [pair for x, y in names.twins(located) for pair in agreeing([x], [y])]
    held = agreeing(holding(names.LONGITUDE, 360), holding(names.LATITUDE, 90))
    plane, globe = list(map(spelt, names.PLANE)), [spelt(names.GLOBE), twins, held]
    yield from globe + plane if options.project is not None else plane + globe
    if "x" not in given and "y" not in given:
        yield _pairs_in_cells(roles)
    yield from (spelt(axes, roles.stems) for axes in names.AXES)
    # Last come names that do not belong together, such as x and northing.
    for xs, ys in product(*zip(*names.AXES, strict=True)):
        of_x = [given["x"]] if "x" in given else roles.named(xs, roles.keys)
        yield agreeing(of_x, [given["y"]] if "y" in given else roles.named(ys, roles.keys))


def _has_digits(table: Table, at: int) -> bool:
    cells = table.sample(at)
    return not cells or any(char.isdigit() for cell in cells for char in cell)


def _pairs_in_cells(roles: Roles) -> list[_Pair]:
    """Columns of positions, or two of angles. They outrank two columns of mere numbers only where
    their cells can be nothing else."""
    table = roles.table
    texts = [at for at in roles.free if table.is_text(at)]
    positions = [at for at in texts if holds_positions(table, at)]
    is_evident = {(at, at): any(map(coordinates_in, table.sample(at))) for at in positions}
    found = {at: c for at in texts if at not in positions and (c := angles.angle_column(table, at))}
    if len(found) > 2:
        found = {at: column for at, column in found.items() if column.is_evident}
    places = sum(column.is_place for column in found.values())
    if len(found) > 2 and places > 1:
        raise InputError(f"several columns hold angles; {table.listing()}; give --x and --y")
    both = all(column.is_evident for column in found.values())
    if len(found) == 2 and (both or places):
        a, b = found
        x_first = angles.x_comes_first(found[a].marks, found[b].marks)
        is_evident[(b, a) if x_first is False else (a, b)] = both and places > 0
    pairs = [pair for pair in is_evident if is_evident[pair]]
    if is_evident and not pairs:
        pairs, spare = list(is_evident), roles.spare
        if len(spare) == 2 or (len(spare) == 3 and not table.header):
            pairs.append((spare[0], spare[1]))
    if pairs == [tuple(found)] and x_first is None:
        return [_in_order(table, *pairs[0])]
    return pairs


def _by_order(roles: Roles, options: Options) -> _Pair:
    """The columns of numbers that are left, if they are just enough."""
    table, spare = roles.table, roles.spare
    given = {axis: roles.chosen[axis] for axis in "xy" if axis in roles.chosen}
    needed = 2 - len(given)
    if not (table.header or given) and len(spare) > 2 and table.counts_up(spare[0]):
        first, second, third = (at + 1 for at in spare[:3])
        if len(spare) == 4:
            spare = spare[1:]
        elif len(table.lines) > 1:
            raise InputError(
                f"there is no header, and column {first} could be x or a row number; "
                f"give --x {first} --y {second} --weight {third}, or --x {second} --y {third}"
            )
    if not table.header and len(spare) == needed + 1 and options.weight is None:
        spare = spare[:-1]
    elif not table.header and len(spare) < needed:
        spare = roles.free  # reading a column of text then names the bad value and its line
    if len(spare) != needed:
        raise InputError(
            f"it is not clear which columns are x and y; {table.listing()}; give --x and --y",
            line=table.lines[0] if table.width < 2 else None,
        )
    if given:
        return given.get("x", spare[0]), given.get("y", spare[0])
    first, second = spare
    if letters := angles.english_pair(angles.mark_columns(table, roles.free), first, second):
        return (first, second) if letters[0] < letters[1] else (second, first)
    return _in_order(table, first, second) if table.header else (first, second)


def _in_order(table: Table, first: int, second: int) -> _Pair:
    for x, y in ((first, second), (second, first)):
        named = names.stem(table.name(x)) in names.XS or names.stem(table.name(y)) in names.YS
        if named or names.say_axes(table.name(x), table.name(y)):
            return x, y
    notify(
        f"{table.title(first)} and {table.title(second)} are taken as x and y by their order "
        f"alone; if the first is latitude or northing, give {table.flags(second, first)}"
    )
    return first, second
