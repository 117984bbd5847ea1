"""Another program's list of visited points, in the forms that programs and papers print."""

import re
from collections.abc import Callable

import attrs

from aloc_trace.errors import InputError, notify
from aloc_trace.readers import framing, sentences
from aloc_trace.readers.grid import Grid, key, split, with_header
from aloc_trace.readers.json_paths import read_json
from aloc_trace.readers.numerals import Typed
from aloc_trace.readers.visits import NAMES, Visit, names_a_point, notify_unchecked, visits_in

# Whether a first row makes sense when read so; it settles what three bare columns are.
Plausible = Callable[[Visit], bool]


def read_path(
    text: str, plausible: Plausible, columns: str | None = None, decimal: str | None = None
) -> list[Visit]:
    """`columns` names each column, as in `r,x,y,F`; `_` skips one."""
    if re.match(r'\s*\{.{0,40}"event"\s*:', text):
        raise InputError("this is a log, not a list of points; check it with verify")
    if re.match(r"\s*[\[{]", text) and (found := read_json(text)):
        grid, closers = found
        visits = visits_in(grid, _roles(grid, columns, plausible, decimal), decimal)
        return framing.closed(visits, closers)
    text = sentences.plain(text)
    body, closing = framing.without_closing(list(sentences.lines_of(text)))
    prose = any(sentences.has_point(line) for _, line in body)
    if prose and columns is None:
        visits = framing.without_opening(sentences.read(body, decimal), body)
    else:
        table = "\n".join(text.split("\n")[: closing[0][0] - 1]) if closing else text
        grid = _numbers_grid(body) if prose else _with_row_names(split(table))
        grid = with_header(grid, names_a_point)
        visits = visits_in(grid, _roles(grid, columns, plausible, decimal), decimal)
    return framing.closed(visits, framing.closers_in(closing, visits[-1], decimal))


def _numbers_grid(lines: framing.Lines) -> Grid:
    """Just the numbers of each line, for --columns to name."""
    rows = {number: row for number, line in lines if (row := sentences.numbers_in(line))}
    return Grid([list(map(Typed, row)) for row in rows.values()], list(rows), " ")


def _with_row_names(grid: Grid) -> Grid:
    """pandas and R number the rows, and give that column no name."""
    header, *rows = grid.rows or [[]]
    wider = rows and all(len(row) == len(header) + 1 for row in rows)
    if wider and grid.delimiter.isspace() and names_a_point(header):
        numbered = attrs.evolve(grid, rows=rows).counts_up(0)
        return attrs.evolve(grid, rows=[[""] * numbered + header, *rows])
    return grid


def _roles(
    grid: Grid, columns: str | None, plausible: Plausible, decimal: str | None
) -> dict[str, int]:
    if columns is not None:
        return _given_roles(columns, grid.width)
    numeric = [at for at in range(grid.width) if grid.is_numeric(at)]
    if not names_a_point(grid.header):
        roles = _guessed_roles(grid, numeric, plausible, decimal)
        if len(roles) > 2:
            used = ", ".join(f"{role} from {grid.title(at)}" for role, at in roles.items())
            notify(f"the path has {used}; --columns says otherwise")
        return roles
    found = {
        role: [at for at, name in enumerate(grid.header) if key(name) in names]
        for role, names in NAMES.items()
    }
    if any(len(places) > 1 for places in found.values()):
        raise InputError("two columns have names of one meaning; name them with --columns")
    roles = {role: places[0] for role, places in found.items() if places}
    unused = [at for at in numeric if at not in roles.values() and not grid.counts_up(at)]
    notify_unchecked(list(map(grid.title, unused)))
    return roles


def _given_roles(columns: str, width: int) -> dict[str, int]:
    names = ["F" if name == "f" else name for name in columns.lower().replace(" ", "").split(",")]
    roles = {name: at for at, name in enumerate(names) if name != "_"}
    if not {"x", "y"} <= set(roles) <= set(NAMES) or len(roles) + names.count("_") != width:
        raise InputError(
            f"--columns needs x and y, and one of r, F or _ for each other of the {width}"
        )
    return roles


def _guessed_roles(
    grid: Grid, numeric: list[int], plausible: Plausible, decimal: str | None
) -> dict[str, int]:
    numeric = numeric if len(numeric) > 1 else list(range(grid.width))
    layouts = {2: ["xy"], 3: ["rxy", "xyF"], 4: ["rxyF"]}.get(len(numeric), [])
    readings = [dict(zip(layout, numeric, strict=True)) for layout in layouts]
    if len(readings) == 2:
        top = attrs.evolve(grid, rows=grid.rows[:50], lines=grid.lines[:50])
        likely = [roles for roles in readings if plausible(visits_in(top, roles, decimal)[0])]
        firsts = [visit.x.value for visit in visits_in(top, readings[1], decimal)]
        if grid.counts_up(numeric[0]):
            readings = likely or readings[:1]
        elif likely or firsts != sorted(set(map(int, firsts))):  # or else it may count in tens
            readings = (likely or readings)[-1:]
    if len(readings) != 1:
        raise InputError(
            f"it is not clear which of the {len(numeric)} columns of numbers are x and y; "
            "name them, as in --columns r,x,y,F",
            line=grid.lines[0],
        )
    return readings[0]
