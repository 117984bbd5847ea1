"""From a text, from rows or from columns to the points, weights and labels that they hold."""

import re
from collections.abc import Sequence
from typing import Any

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.problem import JoinedLabels
from aloc_trace.readers.cells import cell, joined, without
from aloc_trace.readers.numerals import looks_numeric, plain_numbers
from aloc_trace.readers.options import LONLAT, Loaded, Options, at_lines, from_columns
from aloc_trace.readers.tables import angles, header, names, positions, splitting
from aloc_trace.readers.tables.angles import Axis
from aloc_trace.readers.tables.grid import Grid, Table, sample_size
from aloc_trace.readers.tables.roles import Roles, roles_in
from aloc_trace.readers.tables.summaries import summary_rows

_ROLE_NAMES = names.XS.union(names.YS, names.IDS, *names.WEIGHTS)
_AMOUNT = re.compile(r"[$€£¥] ?[0-9][0-9.,]*|[0-9][0-9.,]*(?: ?[%$€£¥]| [a-z]{1,3})")
_LENGTH_UNIT = re.compile(r"[(\[](mm|cm|m|km|in|ft|mi)[)\]]")


def read_text(text: str, options: Options) -> Loaded:
    """CSV and its kin."""
    text = positions.protect_geometries(text)
    delimiter = options.delimiter or splitting.delimiter_of(text)
    top = splitting.split(text, delimiter, sample_size(1))
    if options.delimiter and top.rows and all(len(row) < 2 for row in top.rows):
        raise InputError(f"no line is split by --delimiter {quoted(delimiter)}")
    with header.offering_to_skip(top, options):
        return read_table(header.table_in(top, options, text), options)


def read_items(items: Sequence[tuple[int, Any]], options: Options) -> Loaded:
    """The rows or the records of a JSON table, each with its line."""
    lines, values = [line for line, _ in items], [item for _, item in items]
    kind = dict if isinstance(values[0], dict) else list
    for line, item in items:
        if not isinstance(item, kind) or not item:
            raise InputError(f"expected a point, but found {quoted(item)}", line=line)
    if kind is dict:
        return read_table(Table.of_records(values, lines), options)
    grid = Grid([list(map(cell, row)) for row in values], lines)
    return read_table(header.table_in(grid, options), options)


def read_numbered(table: Table, options: Options, lines: Sequence[int] = ()) -> Loaded:
    """For rows that are no lines, such as a GIS's features. These may stand on a file's `lines`."""
    try:
        return read_table(table, options)
    except InputError as error:
        if error.line is None:
            raise
        line = lines[error.line - 1] if lines else None
        raise InputError(f"{table.row_word} {error.line}: {error.reason}", line=line) from None


def read_table(table: Table, options: Options) -> Loaded:
    firsts = table.sample(0)
    has_axes_down = {*map(names.key, firsts)} <= _ROLE_NAMES and names.name_axes(firsts)
    if has_axes_down and not (options.x or options.y or names.name_axes(table.header)):
        notify("x and y are read as points' names; if they are the axes, transpose the table")
    roles = roles_in(table, options)
    _doubt_layout(roles, options)
    x, y, system = _axes(roles, options)
    unused = [at for at in roles.free if at not in x.columns + y.columns]
    amounts = [at for at in roles.spare if at in unused and _may_be_weights(table, at)]
    _doubt_unused(roles, unused, amounts, options)
    texts = list(filter(table.is_text, unused))
    if options.label is None and len(texts) == 1:
        roles.chosen.setdefault("label", texts[0])
    weight, label = roles.chosen.get("weight"), roles.chosen.get("label")
    cells = [x.cells, y.cells] if weight is None else [x.cells, y.cells, table.columns[weight]]
    numbers = plain_numbers(cells, table.lines, table.delimiter, options.decimal)
    # A sheet sums the numbers as they stand, without their hemispheres.
    left_out = summary_rows(roles, numbers, amounts, options.summaries)
    numbers[:2] = angles.signed(table, x, y, numbers[:2], options)

    used, labels = f"x from {x.title}, y from {y.title}, ", None
    used += "every weight 1" if weight is None else f"weight from {table.title(weight)}"
    if label is not None:
        used += f", label from {table.title(label)}"
        labels = JoinedLabels(joined(without(table.columns[label], left_out)))
    *numbers, lines = (without(column, left_out) for column in (*numbers, table.lines))
    return from_columns(numbers, labels, at_lines(lines), used, system)


def _axes(roles: Roles, options: Options) -> tuple[Axis, Axis, str | None]:
    """x and y, and their system of coordinates if the table shows one."""
    table, at = roles.table, roles.chosen["x"]
    if is_one_column := at == roles.chosen["y"]:
        if not positions.holds_positions(table, at):
            raise InputError("one column is chosen for two of --x, --y and --weight")
        axes, system = positions.split_column(table, at, roles.x_first)
    else:
        axes, system = _two_columns(roles, options)
    expected = system == LONLAT or options.negative is not None
    x, y = (angles.with_angles_read(axis, expected) for axis in axes)
    in_degrees = system == LONLAT or (x.in_degrees and y.in_degrees)
    if not is_one_column and options.negative != "none":
        x, y = angles.with_hemispheres(table, x, y, roles.free, in_degrees, options)
    if y.marks or (in_degrees and system is None):
        if angles.can_be_degrees(x.cells, y.cells):
            system = system or LONLAT
        elif system == LONLAT:
            reason = f"{y.title} or {x.title} is past the range of degrees"
            raise InputError(f"{reason}; if 4807.5 means 48°07.5′, write it so")
    return x, y, system


def _two_columns(roles: Roles, options: Options) -> tuple[list[Axis], str | None]:
    table, x, y = roles.table, roles.chosen["x"], roles.chosen["y"]
    swapped = options.project is not None and names.say_globe(table.name(y), table.name(x))
    if swapped and angles.can_be_degrees(table.columns[y], table.columns[x]):
        raise InputError(f"--project needs longitude as x; give {table.flags(y, x)}")
    axes = [Axis(table.columns[at], [at], table.title(at)) for at in (x, y)]
    if not names.say_plane(table.name(x), table.name(y)):
        axes = angles.with_minutes(table, axes, roles.free)
    named = roles.stems[x] in names.GLOBE[0] or names.say_globe(table.name(x), table.name(y))
    return axes, LONLAT if named else None


# What else the table may have meant. The rest only gives notices, and changes no reading.


def _doubt_layout(roles: Roles, options: Options) -> None:
    table, x, y = roles.table, roles.chosen["x"], roles.chosen["y"]
    by_order = not (table.header or options.x or options.y)
    if by_order and "weight" in roles.chosen and _may_be_ids(table.sample(x)):
        flags = table.flags(y, roles.chosen["weight"])
        notify(f"{table.title(x)} is taken as x; if it numbers the rows, give {flags}")
    if not table.header and options.skip_rows is None and table.row_word == "line":
        _doubt_first_line(table)
    if table.delimiter:
        _doubt_quotes(table)
    if len({unit for at in (x, y) for unit in _LENGTH_UNIT.findall(table.name(at))}) > 1:
        notify(f"{table.title(x)} and {table.title(y)} are in different units, and not converted")


def _doubt_quotes(table: Table) -> None:
    """Two stray quotation marks make one cell of all that lies between them."""
    for at, cells in enumerate(table.columns):
        if table.is_numeric(at) or "\n" not in joined(cells):
            continue
        for text, line in zip(cells, table.lines, strict=True):
            rows = [row.split(table.delimiter) for row in text.split("\n")]
            swallowed = [row for row in rows if sum(map(looks_numeric, row)) >= 2]
            if len(rows) > 1 and swallowed and text.count(table.delimiter) >= table.width - 1:
                row = quoted(table.delimiter.join(swallowed[0]))
                notify(f"a quotation mark on line {line} makes {row} part of a cell, and no point")
                return


def _doubt_first_line(table: Table) -> None:
    first, below = [cells[0].strip() for cells in table.columns], len(table.lines) - 1
    counts = str(below) in first[:2] and all(map(str.isdecimal, first))
    numbers = first == list(map(str, range(table.width))) and not table.counts_up(0)
    if below >= 2 and (counts or numbers):
        line = table.lines[0]
        what = f"counts the {below:,} rows below" if counts else "numbers the columns"
        notify(f"line {line} is read as a point; if it {what}, give --skip-rows {line}")


def _may_be_ids(cells: list[str]) -> bool:
    """Whether they count up, though from anywhere and with some numbers missing."""
    if len(cells) < 4 or not all(cell.isdecimal() and len(cell) < 20 for cell in cells):
        return False
    ids = list(map(int, cells))
    return ids == sorted(set(ids)) and ids[-1] - ids[0] < 2 * len(ids)


def _may_be_weights(table: Table, at: int) -> bool:
    """The column's numbers are no coordinates, and no postal codes."""
    is_code = names.is_code(table.name(at)) or any(re.match(r"0\d{3}", c) for c in table.sample(at))
    return not is_code and names.stem(table.name(at)) not in names.COORDINATES


def _doubt_unused(roles: Roles, unused: list[int], amounts: list[int], options: Options) -> None:
    table, weight = roles.table, roles.chosen.get("weight")
    if heights := [at for at in unused if roles.stems[at] in names.HEIGHTS]:
        offer = "; if it holds the weights, give --weight" if weight is None else ""
        positions.notify_heights(table.columns[heights[0]], table.title(heights[0]), offer)
    if options.weight is not None:
        return
    taken, cure = "every weight is 1", "give --weight"
    if weight is not None:
        taken = f"{table.title(weight)} is taken as the weight"
        amounts = [at for at in amounts if any(roles.stems[at] in tier for tier in names.WEIGHTS)]
    elif not amounts:  # amounts such as 10% or 3 t are text
        cure = "write them with no unit"
        amounts = [at for at in unused if all(map(_AMOUNT.fullmatch, table.sample(at) or [""]))]
    if amounts:
        notify(
            f"{taken}; if {' or '.join(map(table.title, amounts[:5]))} holds the weights, {cure}"
        )
