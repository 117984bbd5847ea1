"""Rows of a table as fields, named by its header, by --columns, or else by their number."""

import re
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import attrs

from aloc_trace.claims import text
from aloc_trace.claims.fields import KINDS, OWN, Field, Line, Name, is_known, means, name_of
from aloc_trace.claims.output import Collector, Listed, Plausible
from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.numerals import looks_numeric, plain_numbers
from aloc_trace.readers.tables.grid import Grid
from aloc_trace.readers.tables.splitting import split

Texts: TypeAlias = Sequence[tuple[int, str]]

# While a line is split, these stand for the separators inside a cell's brackets.
_HIDDEN = str.maketrans(",; \t|", "\ue000\ue001\ue002\ue002\ue002")
_SHOWN = str.maketrans("\ue000\ue001\ue002", ",; ")
_BRACKETED = re.compile(r"\([^()]*+\)|\[[^][]*+\]|\{[^{}]*+\}")
_BLANK = re.compile(r"(?i)[-–—.]*|none|null|nil|n/?a")
_LAYOUTS = {2: ["x y"], 3: ["r x y", "x y F"], 4: ["r x y F"]}


class Column(NamedTuple):
    label: str
    name: Name
    firm: bool = False

    @classmethod
    def called(cls, title: str, firm: bool = False) -> "Column":
        return cls(title.strip(), name_of(title), firm)


def cells_of(texts: Texts, delimiter: str | None = None) -> Grid:
    """Each line's cells. What stands in brackets is one cell."""
    hidden = [_BRACKETED.sub(lambda found: found[0].translate(_HIDDEN), line) for _, line in texts]
    grid = split("\n".join(hidden), delimiter)
    if grid.rows and len(grid.rows[0]) == 1 < len(grid.rows[-1]):
        reason = f"the numbers here are not separated like those on line {texts[-1][0]}"
        raise InputError(reason, line=texts[0][0])
    rows = grid.rows
    if hidden != [line for _, line in texts]:
        rows = [[cell.translate(_SHOWN) for cell in row] for row in rows]
    return Grid(rows, [texts[at - 1][0] for at in grid.lines], grid.delimiter)


def names_a_point(titles: Sequence[str]) -> bool:
    """Whether these can be a header: they have x and y, or a point or s and one more quantity."""
    names = [name_of(title) for title in titles if title.strip()]
    halves = {(name.axis, name.indices) for name in names if name.key == "x"}
    locates = any(means(name.key, "x", "s") for name in names)
    return len(halves) > 1 or (locates and sum(is_known(name.key) for name in names) > 1)


def under_header(header: tuple[int, str], rows: Texts) -> Grid | None:
    """The table, if the header has a title for each cell of the first row."""
    # A unit, as in "x (km)", is part of its title.
    line = re.sub(r"(?<=\w) ([(\[][a-zA-Z]+[)\]])", r"\1", header[1].lstrip().lstrip("#%"))
    grid = cells_of([(header[0], line), *rows], "|" if "|" in line else None)
    if len(grid.rows) < 2:
        return None
    titles, *cells = grid.rows
    grid = Grid(cells, grid.lines[1:], grid.delimiter)
    if len(cells[0]) == len(titles) + 1 and grid.counts_up(0):  # pandas and R number their rows
        titles = ["", *titles]
    spaced = grid.delimiter.isspace() and any(means(name_of(t).key, "k") for t in titles)
    filled = max(at for at, cell in enumerate([".", *cells[0]]) if cell.strip())
    fits = filled <= len(titles) and (len(cells[0]) >= len(titles) - spaced or len(cells) == 1)
    return attrs.evolve(grid, header=titles) if fits and names_a_point(titles) else None


def read(
    grid: Grid, columns: str | None, plausible: Plausible, decimal: str | None, collector: Collector
) -> list[Line]:
    if columns is not None:
        return _lines(grid, _given_columns(columns, grid), decimal)
    if grid.header:
        collector.in_our_names = all(name_of(title).key in OWN for title in grid.header if title)
        return _lines(grid, _header_columns(grid), decimal)
    guessed = _guessed_columns(grid, plausible, decimal)
    used = [f"{c.label} from column {at}" for at, c in enumerate(guessed, 1) if c.label]
    if len(used) > 2:
        collector.conventions.append(f"{', '.join(used)}; --columns says otherwise")
    return _lines(grid, guessed, decimal)


def _given_columns(columns: str, grid: Grid) -> list[Column]:
    named = [Column.called(title, True) for title in columns.split(",")]
    width = len(grid.header or grid.rows[0])
    unknown = [c.label for c in named if c.label != "_" and not is_known(c.name.key)]
    if unknown or len(named) != width or not any(means(c.name.key, "x", "s") for c in named):
        cause = f"does not know {quoted(unknown[0])}; it " if unknown else ""
        raise InputError(
            f"--columns {cause}needs x and y, and a name such as r, s1, F, u, k or _ "
            f"for each other of the {width}"
        )
    return named


def _header_columns(grid: Grid) -> list[Column]:
    columns = list(map(Column.called, grid.header))
    halves = [column.name for column in columns if column.name.key == "x"]
    if len(halves) != len(set(halves)) or len(halves) > 2:
        raise InputError("two columns have names of one meaning; name them with --columns")
    return columns


def _guessed_columns(grid: Grid, plausible: Plausible, decimal: str | None) -> list[Column]:
    """Two columns of numbers are x and y; three or four add r before them, F after them or both."""
    top = attrs.evolve(grid, rows=_fitted(grid, [Column.called("")] * len(grid.rows[0]))[:50])
    numeric = [at for at in range(top.width) if top.is_numeric(at)]
    numeric = numeric if len(numeric) > 1 else list(range(top.width))
    layouts = []
    for layout in _LAYOUTS.get(len(numeric), []):
        titles = dict(zip(numeric, layout.split(), strict=True))
        layouts.append([Column.called(titles.get(at, ""), True) for at in range(top.width)])
    if len(layouts) == 2:
        row = attrs.evolve(top, lines=top.lines[:50])
        likely = [layout for layout in layouts if _begins_well(row, layout, plausible, decimal)]
        firsts = [cell.strip() for cell in top.column(numeric[0])]
        counts = all(map(str.isdigit, firsts)) and list(map(int, firsts)) == sorted(
            {*map(int, firsts)}
        )
        if top.counts_up(numeric[0]):
            layouts = likely or layouts[:1]
        elif likely or not counts:  # or else it may count in tens
            layouts = (likely or layouts)[-1:]
    if len(layouts) != 1:
        raise InputError(
            f"it is not clear which of the {len(numeric)} columns of numbers are x and y; "
            "name them, as in --columns r,x,y,F",
            line=grid.lines[0],
        )
    return layouts[0]


def _begins_well(
    grid: Grid, columns: list[Column], plausible: Plausible, decimal: str | None
) -> bool:
    fields = _lines(grid, columns, decimal)[0].fields
    first = {field.label: field.values[0] for field in fields if field.values}
    if not {"x", "y"} <= set(first):
        return False
    line = grid.lines[0]
    r, value = (Listed.of(line, first[n], "0").x.value if n in first else None for n in "rF")
    return plausible(Listed.of(line, first["x"], first["y"]), r, value)


def _lines(grid: Grid, columns: list[Column], decimal: str | None) -> list[Line]:
    cells = [list(column) for column in zip(*_fitted(grid, columns), strict=True)]
    read = [at for at, column in enumerate(columns) if is_known(column.name.key)]
    bare = [[cell if looks_numeric(cell) else "" for cell in cells[at]] for at in read]
    for at, numbers in zip(
        read, plain_numbers(bare, grid.lines, grid.delimiter, decimal), strict=True
    ):
        cells[at] = [number or cell for number, cell in zip(numbers, cells[at], strict=True)]
    lines = [Line(number, []) for number in grid.lines]
    for at, column in enumerate(columns):
        if column.label != "_":
            if not column.label:
                counts = Grid([[cell] for cell in cells[at]], grid.lines).counts_up(0)
                column = Column(f"column {at + 1}", Name("i" if counts else "?"))
            for line, cell in zip(lines, cells[at], strict=True):
                line.fields.extend(_fields(column, cell.strip(), line.number, decimal))
    return lines


def _fields(column: Column, cell: str, line: int, decimal: str | None) -> list[Field]:
    key, index, axis = column.name
    label = "s" if means(key, "s") else column.label
    found = Field(key or "?", label, (cell,), index, axis, firm=column.firm)
    if key == "k" and cell == "stop":
        return [found._replace(values=(None,))]
    if _BLANK.fullmatch(cell):
        return []
    if text.is_number(cell):
        return [found]
    if key == "kind":
        return [found._replace(values=(KINDS[cell.lower()],))] if cell.lower() in KINDS else []
    fields = text.parse(line, cell, decimal).fields
    if key == "x" and not (fields and fields[0].pairs):
        return [found]  # its error names it
    if not fields and is_known(key) and not cell.isalpha():  # such as Fortran's ********
        return [found._replace(key="?", firm=False)]
    named = [f if f.label else found._replace(values=f.values, pairs=f.pairs) for f in fields]
    return [f._replace(firm=f.firm and not text.is_formula(cell)) for f in named]


def _fitted(grid: Grid, columns: list[Column]) -> list[list[str]]:
    """Rows of one width. Between spaces an empty cell does not show, but the last row has no k."""
    width, rows = len(columns), []
    ks = [at for at, column in enumerate(columns) if means(column.name.key, "k")]
    for row, line in zip(grid.rows, grid.lines, strict=True):
        if len(row) != width:
            spaced, last = grid.delimiter.isspace(), line == grid.lines[-1]
            located = all(column.name.key != "x" for column in columns[len(row) :])
            if "".join(row[width:]).strip() or (spaced and not (last and ks and located)):
                raise InputError(
                    f"the row has {len(row)} cells, but line {grid.lines[0]} has {width}: "
                    "one is missing or too many, or they are not separated alike",
                    line=line,
                )
            if spaced and ks and len(row) < width:
                row = [*row[: ks[-1]], "", *row[ks[-1] :]]
            row = row[:width] + [""] * (width - len(row))
        rows.append(row)
    return rows
