"""From a table's columns to its points, weights and labels."""

from collections.abc import Sequence
from typing import TypeVar

from aloc_trace.errors import notify
from aloc_trace.readers.numerals import plain_numbers
from aloc_trace.readers.options import Contents, Options, at_lines
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.axes import choose_axes
from aloc_trace.readers.tables.coordinates import read_coordinates
from aloc_trace.readers.tables.grid import Grid, key
from aloc_trace.readers.tables.header import with_header
from aloc_trace.readers.tables.lookalikes import holds_amounts, note_numbering, note_transposed
from aloc_trace.readers.tables.roles import Roles
from aloc_trace.readers.tables.row_names import row_names
from aloc_trace.readers.tables.summaries import summary_rows

T = TypeVar("T")


def headed(grid: Grid, options: Options) -> Grid:
    """The rows of points, with their header taken off."""
    given = [name.removesuffix(":1").removesuffix(":2") for name in (options.x, options.y) if name]
    asked = {key(name) for name in given if not name.isdigit()}

    def is_header(row: list[str]) -> bool:
        return names.name_axes(row) or bool(asked and asked <= set(map(key, row)))

    grid = with_header(grid, is_header)
    if not (given or names.name_axes(grid.header)):
        note_transposed(grid)
    note_numbering(grid)
    return grid


def read_columns(grid: Grid, options: Options) -> Contents:
    """`grid` has its header taken off already."""
    roles = Roles(grid, options)
    for role, tiers in (("weight", names.WEIGHTS), ("label", names.LABELS)):
        for spellings in tiers:
            roles.by_name(role, spellings)
    choose_axes(roles, prefer_globe=options.project is not None)
    x, y, system = read_coordinates(roles, options)
    used = x.columns + y.columns
    spare = [at for at in roles.spare if at not in used and roles.keys[at] not in names.AXIS_NAMES]
    texts = [at for at in roles.free if at not in used and grid.is_text(at)]
    if options.weight is None:
        _note_other_weights(roles, spare, texts)
    weight = roles.chosen.get("weight")
    label = roles.chosen.setdefault("label", texts[0] if len(texts) == 1 else None)
    cells = [x.cells, y.cells] if weight is None else [x.cells, y.cells, grid.column(weight)]
    numbers = plain_numbers(cells, grid.lines, grid.delimiter, options.decimal, grid.row_word)
    labels = None if label is None else grid.stripped(label)
    as_summed = [x.unsigned or numbers[0], y.unsigned or numbers[1], *numbers[2:]]
    left_out = _summaries(roles, as_summed, labels, texts, spare, options)
    numbers = [_without(cells, left_out) for cells in numbers]
    sources = [f"x from {x.title}", f"y from {y.title}"]
    for role, at in (("weight", weight), ("label", label)):
        if at is not None:
            sources.append(f"{role} from {grid.title(at)}")
    return Contents(
        x=numbers[0],
        y=numbers[1],
        weights=None if weight is None else numbers[2],
        labels=labels and _without(labels, left_out),
        used=", ".join(sources) + (", every weight 1" if weight is None else ""),
        system=system,
        place=at_lines(_without(grid.lines, left_out)),
    )


def _note_other_weights(roles: Roles, spare: list[int], texts: list[int]) -> None:
    grid = roles.grid
    if (weight := roles.chosen.get("weight")) is not None:
        rivals = [at for at in spare if any(roles.keys[at] in tier for tier in names.WEIGHTS)]
        if rivals:
            taken, rival = grid.title(weight), grid.title(rivals[0])
            notify(f"{taken} is taken as the weight; if {rival} holds the weights, give --weight")
    elif spare:
        titles = ", ".join(map(grid.title, spare[:5]))
        notify(f"every weight is 1; if {titles} holds the weights, give --weight")
    elif amounts := [grid.title(at) for at in texts if holds_amounts(grid, at)]:
        notify(f"every weight is 1; if {amounts[0]} holds the weights, write them with no unit")


def _summaries(
    roles: Roles,
    numbers: list[Sequence[str]],
    labels: list[str] | None,
    texts: list[int],
    spare: list[int],
    options: Options,
) -> list[int]:
    grid, label = roles.grid, roles.chosen["label"]
    varied = sorted(texts, key=lambda at: -len(set(grid.sample(at))))
    others = [grid.stripped(at) for at in varied[:3] if at != label]
    # A column that is empty at the top may still have the name of the last row.
    others += [grid.stripped(at) for at in roles.free if grid.last(at) and not grid.sample(at)]
    numbered = 0 in roles.free and grid.is_numeric(0) and grid.rows[0][0].strip().isdigit()
    named = row_names(
        grid, others if labels is None else [labels, *others], grid.stripped(0) if numbered else ()
    )
    if named.free or named.unlike:
        unused = [at for at in spare if not grid.counts_up(at)]
        numbers = [*numbers, *map(grid.column, unused[: 5 - len(numbers)])]
    places = {line for line, at in grid.computed if at in (roles.chosen["x"], roles.chosen["y"])}
    computed = [row for row, line in enumerate(grid.lines) if line in places] if places else []
    if 2 * len(computed) > len(grid.lines):  # then that is how the points were made
        computed = []
    return summary_rows(numbers, named, grid, computed, options.summaries)


def _without(values: Sequence[T], rows: Sequence[int]) -> Sequence[T]:
    if not rows:
        return values
    left_out = set(rows)
    return [value for row, value in enumerate(values) if row not in left_out]
