"""From a text, from rows or from columns to the points, weights and labels that they hold."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import attrs

from aloc_trace.errors import InputError, quoted
from aloc_trace.model.problem import JoinedLabels
from aloc_trace.readers.cells import cell, joined, without
from aloc_trace.readers.numerals import plain_numbers
from aloc_trace.readers.options import LONLAT, Contents, Options, at_lines
from aloc_trace.readers.tables import angles, doubts, header, names, positions, splitting
from aloc_trace.readers.tables.angles import Axis
from aloc_trace.readers.tables.grid import Grid, Table, sample_size
from aloc_trace.readers.tables.roles import Roles, roles_in
from aloc_trace.readers.tables.summaries import summary_rows


def read_text(text: str, options: Options) -> Contents:
    """CSV and its kin."""
    text = positions.protect_geometries(text)
    delimiter = options.delimiter or splitting.delimiter_of(text)
    top = splitting.split(text, delimiter, sample_size(1))
    if options.delimiter and top.rows and all(len(row) < 2 for row in top.rows):
        raise InputError(f"no line is split by --delimiter {quoted(delimiter)}")
    return amending(
        lambda: read_table(header.table_in(top, options, text), options),
        partial(header.offer_to_skip, top, options),
    )


def read_items(items: Sequence[tuple[int, Any]], options: Options) -> Contents:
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


def read_numbered(table: Table, options: Options, lines: Sequence[int] = ()) -> Contents:
    """For rows that are no lines, such as a GIS's features. These may stand on a file's `lines`."""

    def placed(error: InputError) -> InputError:
        if error.line is None:
            return error
        line = lines[error.line - 1] if lines else None
        return InputError(f"{table.row_word} {error.line}: {error.reason}", line=line)

    return amending(lambda: read_table(table, options), placed)


def amending(read: Callable[[], Contents], amend: Callable[[InputError], InputError]) -> Contents:
    """`amend` gets the errors of `read`, and those that show only when the numbers are read."""
    try:
        contents = read()
    except InputError as error:
        raise amend(error) from None
    place = contents.place
    return attrs.evolve(contents, place=lambda error: amend(place(error)))


def read_table(table: Table, options: Options) -> Contents:
    if not (options.x or options.y or names.name_axes(table.header)):
        doubts.about_transposing(table)
    roles = roles_in(table, options)
    doubts.about_layout(roles, options)
    x, y, system = _axes(roles, options)
    unused = [at for at in roles.free if at not in x.columns + y.columns]
    doubts.about_columns(roles, unused, options)
    texts = [at for at in unused if table.is_text(at)]
    if options.label is None and len(texts) == 1:
        roles.chosen.setdefault("label", texts[0])
    weight, label = roles.chosen.get("weight"), roles.chosen.get("label")
    cells = [x.cells, y.cells] if weight is None else [x.cells, y.cells, table.columns[weight]]
    numbers = plain_numbers(cells, table.lines, table.delimiter, options.decimal, table.row_word)
    # A sheet sums the numbers as they stand, without their hemispheres.
    amounts = [at for at in doubts.amount_columns(roles, unused) if not table.counts_up(at)]
    left_out = summary_rows(roles, numbers, amounts, options.summaries)
    numbers[:2] = angles.signed(table, x, y, numbers[:2], options)
    numbers = [without(column, left_out) for column in numbers]
    used = {"x": x.title, "y": y.title}
    for role, at in (("weight", weight), ("label", label)):
        if at is not None:
            used[role] = table.title(at)
    sources = ", ".join(f"{role} from {title}" for role, title in used.items())
    return Contents(
        x=numbers[0],
        y=numbers[1],
        weights=None if weight is None else numbers[2],
        labels=None
        if label is None
        else JoinedLabels(joined(without(table.columns[label], left_out))),
        used=sources if weight is not None else f"{sources}, every weight 1",
        system=system,
        place=at_lines(without(table.lines, left_out)),
    )


def _axes(roles: Roles, options: Options) -> tuple[Axis, Axis, str | None]:
    """x and y, and their system of coordinates if the table shows one."""
    is_one_column = roles.chosen["x"] == roles.chosen["y"]
    axes, system = _halves(roles) if is_one_column else _two_columns(roles, options)
    expected = system == LONLAT or options.negative is not None
    x, y = (angles.with_angles_read(axis, expected) for axis in axes)
    in_degrees = system == LONLAT or (x.in_degrees and y.in_degrees)
    if not is_one_column and options.negative != "none":
        x, y = angles.with_hemispheres(roles.table, x, y, roles.free, in_degrees, options)
    if y.marks or (in_degrees and system is None):
        if angles.can_be_degrees(x.cells, y.cells):
            system = system or LONLAT
        elif system == LONLAT:
            reason = f"{y.title} or {x.title} is past the range of degrees"
            raise InputError(f"{reason}; if 4807.5 means 48°07.5′, write it so")
    return x, y, system


def _two_columns(roles: Roles, options: Options) -> tuple[list[Axis], str | None]:
    table, x, y = roles.table, roles.chosen["x"], roles.chosen["y"]
    if roles.halves:
        raise InputError("--x and --y take the two halves of one column, as in place:2 and place:1")
    swapped = options.project is not None and names.say_globe(table.name(y), table.name(x))
    if swapped and angles.can_be_degrees(table.columns[y], table.columns[x]):
        raise InputError(f"--project needs longitude as x; give {table.flags(y, x)}")
    axes = [Axis(table.columns[at], [at], table.title(at)) for at in (x, y)]
    if not names.say_plane(table.name(x), table.name(y)):
        axes = angles.with_minutes(table, axes, roles.free)
    named = roles.stems[x] in names.GLOBE[0] or names.say_globe(table.name(x), table.name(y))
    return axes, LONLAT if named else None


def _halves(roles: Roles) -> tuple[list[Axis], str | None]:
    table, at = roles.table, roles.chosen["x"]
    halves = sorted(roles.halves.values())
    if not positions.holds_positions(table, at) or halves not in ([], [0, 1]):
        raise InputError("one column is chosen for two of --x, --y and --weight")
    rows, system = positions.split_column(table, at, roles.halves["x"] == 0 if halves else None)
    doubts.about_heights([row.height for row in rows], f"the z in {table.title(at)}")
    order = ("first", "second") if rows[0].x_first else ("second", "first")
    pairs = zip(positions.coordinates(rows), order, strict=True)
    return [Axis(cells, [at], f"the {n} number of {table.title(at)}") for cells, n in pairs], system
