"""What else a table may have meant. All this only gives notices, and changes no reading."""

import re
from collections.abc import Sequence
from itertools import chain

from aloc_trace.errors import notify, quoted
from aloc_trace.readers.cells import joined
from aloc_trace.readers.numerals import looks_numeric, rough
from aloc_trace.readers.options import Options
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.grid import Table
from aloc_trace.readers.tables.roles import Roles

_ROLE_NAMES = names.XS.union(names.YS, names.IDS, *names.WEIGHTS)
_AMOUNT = re.compile(r"[$€£¥] ?[0-9][0-9.,]*|[0-9][0-9.,]*(?: ?[%$€£¥]| [^\W\d_]{1,3})")
_LENGTH_UNIT = re.compile(r"[(\[](mm|cm|m|km|in|ft|mi)[)\]]")


def about_transposing(table: Table) -> None:
    firsts = table.sample(0)
    if all(names.key(name) in _ROLE_NAMES for name in firsts) and names.name_axes(firsts):
        notify("x and y are read as points' names; if they are the axes, transpose the table")


def about_layout(roles: Roles, options: Options) -> None:
    table, x, y = roles.table, roles.chosen["x"], roles.chosen["y"]
    by_order = not (table.header or options.x or options.y)
    if by_order and "weight" in roles.chosen and _may_be_ids(table.sample(x)):
        flags = table.flags(y, roles.chosen["weight"])
        notify(f"{table.title(x)} is taken as x; if it numbers the rows, give {flags}")
    if not table.header and options.skip_rows is None and table.row_word == "line":
        _about_first_line(table)
    if table.delimiter:
        _about_quotes(table)
    units = {unit for at in (x, y) for unit in _LENGTH_UNIT.findall(table.name(at))}
    if len(units) > 1:
        notify(f"{table.title(x)} and {table.title(y)} are in different units, and not converted")


def _about_quotes(table: Table) -> None:
    """Two stray quotation marks make one cell of all that lies between them."""
    texts = (table.columns[at] for at in range(table.width) if not table.is_numeric(at))
    tall = [cells for cells in texts if "\n" in joined(cells)]
    for cell, line in chain.from_iterable(zip(cells, table.lines, strict=True) for cells in tall):
        rows = [text.split(table.delimiter) for text in cell.split("\n")]
        swallowed = [row for row in rows if sum(map(looks_numeric, row)) >= 2]
        if len(rows) > 1 and swallowed and cell.count(table.delimiter) >= table.width - 1:
            text = quoted(table.delimiter.join(swallowed[0]))
            notify(
                f"a quotation mark on line {line} makes {text} part of a cell, so it is no point; "
                "if it is one, remove the mark"
            )
            return


def _about_first_line(table: Table) -> None:
    first, below = [cells[0].strip() for cells in table.columns], len(table.lines) - 1
    if below < 2 or not all(map(str.isdecimal, first)):
        return
    if str(below) in first[:2]:
        what = f"counts the {below:,} rows below"
    elif first == list(map(str, range(table.width))) and not table.counts_up(0):
        what = "numbers the columns"
    else:
        return
    line = table.lines[0]
    notify(f"line {line} is read as a point; if it {what}, give --skip-rows {line}")


def _may_be_ids(cells: list[str]) -> bool:
    """Whether they count up, though from anywhere and with some numbers missing."""
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    ids = list(map(int, cells))
    return ids == sorted(set(ids)) and ids[-1] - ids[0] < 2 * len(ids)


def amount_columns(roles: Roles, unused: Sequence[int]) -> list[int]:
    """The unused columns whose numbers could be weights: no coordinates, and no postal codes."""
    table, spare = roles.table, set(roles.spare)
    places = names.XS | names.YS | names.HEIGHTS
    return [
        at
        for at in unused
        if at in spare and roles.stems[at] not in places and not names.is_code(table.name(at))
        if not any(re.match(r"0[0-9]{3}", cell) for cell in table.sample(at))
    ]


def about_columns(roles: Roles, unused: Sequence[int], options: Options) -> None:
    table, weight = roles.table, roles.chosen.get("weight")
    heights = [at for at in unused if roles.stems[at] in names.HEIGHTS and table.is_numeric(at)]
    if heights:
        offer = "" if weight is not None else "; if it holds the weights, give --weight"
        about_heights(table.columns[heights[0]], table.title(heights[0]), offer)
    if options.weight is not None:
        return
    amounts = amount_columns(roles, unused)
    if weight is not None:
        rivals = [at for at in amounts if any(roles.stems[at] in tier for tier in names.WEIGHTS)]
        if rivals:
            taken, rival = table.title(weight), table.title(rivals[0])
            notify(f"{taken} is taken as the weight; if {rival} holds the weights, give --weight")
    elif amounts:
        titles = " or ".join(map(table.title, amounts[:5]))
        notify(f"every weight is 1; if {titles} holds the weights, give --weight")
    elif with_units := [table.title(at) for at in unused if _have_one_unit(table.sample(at))]:
        notify(f"every weight is 1; if {with_units[0]} holds the weights, write them with no unit")


def about_heights(cells: Sequence[str], title: str, offer: str = "") -> None:
    """Heights of 0 are what a GIS writes where it has none."""
    if any(cell and abs(rough(cell)) > 0 for cell in cells):
        notify(f"{title} is not used, since the problem lies in the plane{offer}")


def _have_one_unit(cells: list[str]) -> bool:
    """Such as 10% or 3 t, which are text."""
    units = {cell.strip("0123456789., ") for cell in cells}
    return len(units) == 1 and all(map(_AMOUNT.fullmatch, cells))
