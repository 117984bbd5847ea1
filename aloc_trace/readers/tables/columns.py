"""Which columns of a table are x, y, the weight and the label."""

import difflib
import math
from collections.abc import Sequence
from contextlib import suppress

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.globe import LONLAT
from aloc_trace.readers.numerals import plain_numbers
from aloc_trace.readers.options import Contents, Options, at_lines
from aloc_trace.readers.tables.grid import Grid, key
from aloc_trace.readers.tables.header import with_header
from aloc_trace.readers.tables.splitting import split, split_regular


def _spellings(axis: str) -> set[str]:
    words = ("", "coord", "coordinate", "pos", "position", "point", "utm", "m", "km")
    return {name for word in words for name in (axis + word, word + axis)}


_LONGITUDE = {"lon", "lng", "long", "longitude"}
# Pairs of names for x and y, in order of preference.
_AXES = [
    (_spellings("x"), _spellings("y")),
    ({"easting", "eastings", "east"}, {"northing", "northings", "north"}),
    (_LONGITUDE, {"lat", "latitude"}),
]
_WEIGHTS = [{"weight", "weights", "w", "wt"}, {"demand", "demands", "count", "pop", "population"}]
_LABELS = [{"name", "names", "label", "labels"}, {"city", "place", "site", "title", "town"}]
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "totale", "合計", "итого"}
_SUMMARIES = _TOTALS | {"grand total", "subtotal", "sub-total", "average", "avg", "mean", "median"}
_IDS = {"id", "fid", "objectid", "i", "index", "no", "nr", "node", "row", "unnamed0"}


def read_text(text: str, options: Options) -> Contents:
    def read(text: str) -> Grid:
        grid = split(text, options.delimiter)
        if options.delimiter and grid.rows and all(len(row) < 2 for row in grid.rows):
            raise InputError(f"no line is split by --delimiter {quoted(options.delimiter)}")
        return with_header(grid, lambda row: _is_header(row, options))

    return read_columns(split_regular(text, read) or read(text), options)


def read_table(grid: Grid, options: Options) -> Contents:
    return read_columns(with_header(grid, lambda row: _is_header(row, options)), options)


def _is_header(row: list[str], options: Options) -> bool:
    keys = set(map(key, row))
    asked = {key(name) for name in (options.x, options.y) if name and not name.isdigit()}
    return any(keys & xs and keys & ys for xs, ys in _AXES) or bool(asked and asked <= keys)


def read_columns(grid: Grid, options: Options) -> Contents:
    """`grid` has its header taken off already."""
    keys = [key(name) for name in grid.header] or [""] * grid.width
    asked = {role: getattr(options, role) for role in ("x", "y", "weight", "label")}
    chosen = {
        role: _asked_for(grid, role, name) for role, name in asked.items() if name is not None
    }
    taken = [index for index in chosen.values() if index is not None]
    if len(set(taken)) < len(taken) and chosen.get("label") not in taken[:-1]:
        raise InputError("one column is chosen for two of --x, --y and --weight")

    def by_name(role: str, names: set[str]) -> None:
        found = [at for at, name in enumerate(keys) if name in names and at not in chosen.values()]
        if role not in chosen and found:
            if len(found) > 1 and role != "label":
                titles = " or ".join(f"{grid.title(at)} (column {at + 1})" for at in found)
                raise InputError(f"{titles} could be the {role}; choose with --{role}")
            chosen[role] = found[0]

    whole = [pair for pair in _AXES if all(set(keys) & names for names in pair)]
    for xs, ys in whole[:1] or _AXES:
        by_name("x", xs)
        by_name("y", ys)
    for role, tiers in (("weight", _WEIGHTS), ("label", _LABELS)):
        for names in tiers:
            by_name(role, names)
    free = [at for at in range(grid.width) if at not in chosen.values()]
    spare = [at for at in free if grid.is_numeric(at) and not _is_id(grid, keys, at)]
    if "x" not in chosen or "y" not in chosen:
        spare = _by_position(grid, chosen, spare)
    if "label" not in chosen:
        texts = [at for at in free if grid.sample(at) and not grid.is_numeric(at)]
        chosen["label"] = texts[0] if len(texts) == 1 else None
    axes = {name for pair in _AXES for names in pair for name in names}
    if "weight" not in chosen and (spare := [at for at in spare if keys[at] not in axes]):
        titles = ", ".join(map(grid.title, spare[:5]))
        notify(f"every weight is 1; if {titles} holds the weights, give --weight")
    return _contents(grid, keys, {r: at for r, at in chosen.items() if at is not None}, options)


def _is_id(grid: Grid, keys: list[str], index: int) -> bool:
    return keys[index] in _IDS or bool(grid.header and not keys[index] and grid.counts_up(index))


def _asked_for(grid: Grid, role: str, name: str) -> int | None:
    names = [cell.strip() for cell in grid.header]
    found = [at for at, cell in enumerate(names) if cell == name]
    found = found or [at for at, cell in enumerate(names) if key(cell) == key(name) != ""]
    if len(found) == 1:
        return found[0]
    if name.isdecimal() and len(name) < 9 and 1 <= int(name) <= grid.width:
        return int(name) - 1
    if name.lower() == "none" and role in ("weight", "label") and not found:
        return None
    close = difflib.get_close_matches(name, names, 1)
    hint = f"did you mean {quoted(close[0])}?" if close and not found else _listing(grid)
    raise InputError(
        f"--{role} {quoted(name)} names {'several' if found else 'no'} columns; {hint}"
    )


def _listing(grid: Grid) -> str:
    if not grid.header:
        return f"the columns are numbered 1 to {grid.width}"
    return "the columns are " + ", ".join(map(grid.title, range(min(grid.width, 12))))


def _by_position(grid: Grid, chosen: dict[str, int | None], spare: list[int]) -> list[int]:
    """Give the roles that no name settled to the numeric columns in order; return those left."""
    roles = [role for role in ("x", "y") if role not in chosen]
    if not grid.header and len(roles) == 2 and len(spare) > 2 and grid.counts_up(spare[0]):
        x, y = (at + 1 for at in spare[1:3])
        if len(spare) == 4:
            spare = spare[1:]
        elif len(grid.rows) > 1:
            raise InputError(
                f"there is no header, and column {spare[0] + 1} could be x or a row number; "
                f"give --x {spare[0] + 1} --y {x} --weight {y}, or --x {x} --y {y}"
            )
    if not grid.header and len(spare) == len(roles) + 1 and "weight" not in chosen:
        roles.append("weight")
    if len(spare) < len(roles):  # then reading the next column names the bad value and its line
        spare = [at for at in range(grid.width) if at not in chosen.values()]
        spare = spare if not grid.header else []
    if len(spare) != len(roles):
        raise InputError(
            f"it is not clear which columns are x and y; {_listing(grid)}; give --x and --y",
            line=grid.lines[0] if grid.width < 2 else None,
        )
    chosen.update(zip(roles, spare, strict=True))
    return []


def _ends_with_totals(grid: Grid, columns: Sequence[Sequence[str]]) -> bool:
    """A last row is left out if both its name and its numbers say so; one alone gets a notice."""

    def is_sum(cells: Sequence[str]) -> bool:
        with suppress(ValueError, OverflowError):
            last = float(cells[-1])
            # Most tables show by their top rows alone that the last is no sum of positive numbers.
            top = list(map(float, cells[:-1][:200]))
            if min(top) < 0 or sum(top) <= last * 1.001:
                return math.isclose(math.fsum(map(float, cells[:-1])), last, rel_tol=1e-6)
        return False

    named = not grid.rest and any(key(cell) in _TOTALS for cell in grid.rows[-1])
    if named and any(map(is_sum, columns)):
        notify(f"line {grid.lines[-1]} holds totals, and is left out")
        return True
    if named or (len(columns) == 3 and len(grid.lines) > 3 and all(map(is_sum, columns))):
        notify(f"line {grid.lines[-1]} is read as a point; if it holds totals, remove it")
    return False


def _contents(grid: Grid, keys: list[str], chosen: dict[str, int], options: Options) -> Contents:
    roles = [role for role in ("x", "y", "weight", "label") if role in chosen]
    cells = [grid.column(chosen[role]) for role in roles if role != "label"]
    x, y, *weights = plain_numbers(cells, grid.lines, grid.delimiter, options.decimal)
    labels = [s.strip() for s in grid.column(chosen["label"])] if "label" in chosen else None
    if _ends_with_totals(grid, [x, y, *weights]):
        x, y, weights, labels = x[:-1], y[:-1], [w[:-1] for w in weights], labels and labels[:-1]
    for line, label in zip(grid.lines, labels or (), strict=False):
        name = label.casefold()
        if name in _SUMMARIES and not (line == grid.lines[-1] and key(name) in _TOTALS):
            notify(f"line {line}, {quoted(label)}, is read as a point; remove it if it is none")
            break
    used = ", ".join(f"{role} from {grid.title(chosen[role])}" for role in roles)
    return Contents(
        x=x,
        y=y,
        weights=weights[0] if weights else None,
        labels=labels,
        used=used if weights else used + ", every weight 1",
        system=LONLAT if keys[chosen["x"]] in _LONGITUDE else None,
        place=at_lines(grid.lines),
    )
