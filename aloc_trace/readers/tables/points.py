"""From a text, from rows or from columns to the points, weights and labels that they hold."""

import warnings
from collections.abc import Callable, Sequence
from itertools import islice
from typing import Any

import attrs

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.cells import Cells, cell, without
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

    def below(options: Options) -> tuple[str, str]:
        """The text, with the lines to skip made blank, and its delimiter."""
        *skipped, rest = text.split("\n", min(options.skip_rows or 0, len(text)))
        if len(skipped) < (options.skip_rows or 0) or not rest or rest.isspace():
            raise InputError(f"there are no points: --skip-rows {options.skip_rows} skips all")
        rest = "\n" * len(skipped) + rest
        return rest, options.delimiter or splitting.delimiter_of(rest, of_places=True)

    def top() -> Grid:
        rest, delimiter = below(options)
        return splitting.grid_of(
            islice(splitting.rows_of(rest, delimiter), sample_size(1)), delimiter
        )

    def read(options: Options) -> Contents:
        return read_table(header.table_in_text(*below(options), options), options)

    return offering_skip(read, top, options)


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


def offering_skip(
    read: Callable[[Options], Contents], top: Callable[[], Grid], options: Options
) -> Contents:
    """`read`; but a refusal offers `--skip-rows` if that gets past its cause."""

    def offered(error: InputError) -> InputError:
        line = header.likely_start(top())
        if line is None or (error.line or 0) > line:
            return error
        if error.line in (None, line):  # then the cause may lie in the table itself
            try:
                with warnings.catch_warnings(action="ignore"):
                    read(attrs.evolve(options, skip_rows=line - 1))
            except InputError as other:
                if other.reason == error.reason:
                    return error
        offer = f"; if the table begins on line {line}, give --skip-rows {line - 1}"
        return InputError(error.reason + offer, line=error.line)

    if options.skip_rows is not None:
        return read(options)
    try:
        contents = read(options)
    except InputError as error:
        raise offered(error) from None
    return attrs.evolve(contents, place=lambda error: offered(contents.place(error)))


def read_numbered(
    table: Table, options: Options, file_lines: Sequence[int | None] = ()
) -> Contents:
    """For rows that are no lines, such as a GIS's features. These may stand on `file_lines`."""

    def placed(error: InputError) -> InputError:
        if error.line is None:
            return error
        line = file_lines[error.line - 1] if file_lines else None
        return InputError(f"{table.row_word} {error.line}: {error.reason}", line=line)

    try:
        contents = read_table(table, options)
    except InputError as error:
        raise placed(error) from None
    return attrs.evolve(contents, place=lambda error: placed(contents.place(error)))


def read_table(table: Table, options: Options) -> Contents:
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
    if x.marks or y.marks:
        numbers[:2] = _signed(table, x, y, numbers, options)
    numbers = [without(column, left_out) for column in numbers]
    used = [f"x from {x.title}", f"y from {y.title}"]
    if weight is not None:
        used.append(f"weight from {table.title(weight)}")
    labels = None
    if label is not None:
        used.append(f"label from {table.title(label)}")
        labels = tuple(map(str.strip, without(table.columns[label], left_out)))
    return Contents(
        x=numbers[0],
        y=numbers[1],
        weights=None if weight is None else numbers[2],
        labels=labels,
        used=", ".join(used if weight is not None else [*used, "every weight 1"]),
        system=system,
        place=at_lines(without(table.lines, left_out)),
    )


def _axes(roles: Roles, options: Options) -> tuple[Axis, Axis, str | None]:
    """x and y, and their system of coordinates if the table shows one."""
    table, at_x, at_y = roles.table, roles.chosen["x"], roles.chosen["y"]
    axes, system = _halves(roles) if at_x == at_y else _two_columns(roles, options)
    settled = options.negative is not None
    axes = [angles.with_angles_read(axis, system == LONLAT or settled) for axis in axes]
    in_degrees = system == LONLAT or all(axis.in_degrees for axis in axes)
    if at_x != at_y and options.negative != "none":
        if not any(axis.marks for axis in axes):
            free = [at for at in roles.free if at not in axes[0].columns + axes[1].columns]
            axes = angles.with_mark_columns(
                table, axes, free, in_degrees=in_degrees, settled=settled
            )
        if system == LONLAT:
            axes = angles.with_named_marks(table, axes)
    x, y = axes
    if y.marks or (in_degrees and system is None):
        if angles.can_be_degrees(x.cells, y.cells):
            system = system or LONLAT
        elif system == LONLAT:
            raise InputError(
                f"{y.title} or {x.title} is past the range of degrees; if 4807.5 means 48°07.5′, "
                "write it so"
            )
    return x, y, system


def _two_columns(roles: Roles, options: Options) -> tuple[list[Axis], str | None]:
    table, x, y = roles.table, roles.chosen["x"], roles.chosen["y"]
    if roles.halves:
        raise InputError("--x and --y take the two halves of one column, as in place:2 and place:1")
    if options.project is not None and names.say_globe(table.name(y), table.name(x)):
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


def _signed(
    table: Table, x: Axis, y: Axis, numbers: Sequence[Cells], options: Options
) -> list[Cells]:
    titles = dict.fromkeys(table.title(axis.columns[-1]) for axis in (y, x) if axis.marks)
    where = " and ".join(titles)
    negative = angles.negative_marks({*x.marks, *y.marks}, options.negative, where)
    crossed = angles.x_comes_first(set(x.marks), set(y.marks)) is False
    if crossed and options.negative is None and (options.x is None or options.project):
        raise InputError(
            f"a mark in {where} is a hemisphere of the other axis; if the columns "
            f"are the other way round, give {table.flags(y.columns[0], x.columns[0])}"
        )
    return [
        angles.signed(numbers[0], x.marks, negative),
        angles.signed(numbers[1], y.marks, negative),
    ]
