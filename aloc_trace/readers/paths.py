"""Another program's list of visited points, in the forms that programs and papers print."""

import re
from collections.abc import Callable
from fractions import Fraction
from itertools import pairwise
from typing import Any

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers import sentences
from aloc_trace.readers.documents import cell, item_lines, parse_json, records_grid
from aloc_trace.readers.grid import Grid, key, split, with_header
from aloc_trace.readers.visits import NAMES, Visit, names_a_point, visits_in

# Whether a first row makes sense when read so; it settles what three bare columns are.
Plausible = Callable[[Visit], bool]


def read_path(
    text: str, plausible: Plausible, columns: str | None = None, decimal: str | None = None
) -> list[Visit]:
    """`columns` names each column, as in `r,x,y,F`; `_` skips one."""
    if re.match(r'\s*\{.{0,40}"event"\s*:', text):
        raise InputError("this is a log, not a list of points; check it with verify")
    if re.match(r"\s*[\[{]", text) and (grid := _json_grid(text)):
        return visits_in(grid, _roles(grid, columns, plausible, decimal), decimal)
    body, closing = sentences.without_closing(sentences.plain(text))
    if sentences.has_points(body):
        visits = sentences.read(body, decimal)
    else:
        grid = with_header(_with_row_names(split(body)), names_a_point)
        visits = visits_in(grid, _roles(grid, columns, plausible, decimal), decimal)
    closers = sentences.read(closing, decimal)
    for one, other in pairwise(closers):
        if one.line == other.line:
            reason = "this closing line has several points, which cannot all end the walk"
            raise InputError(f"{reason}; leave it out", line=one.line)
    for visit in closers:
        if _restates(visit, last := visits[-1]):
            visits[-1] = attrs.evolve(last, echoes=(*last.echoes, visit))
        else:
            visits.append(visit)
    if not visits:
        raise InputError("there are no points in the path")
    return visits


def _restates(closing: Visit, last: Visit) -> bool:
    """Whether the two are one point, perhaps to different numbers of decimals."""
    places = min(closing.x.decimals, closing.y.decimals, last.x.decimals, last.y.decimals)
    slack = Fraction(1, 2 * 10**places) if places else 0
    return max(abs(closing.x.value - last.x.value), abs(closing.y.value - last.y.value)) <= slack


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
    if unused:
        notify(f"not checked in the path: {', '.join(map(grid.title, unused[:12]))}")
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


def _json_grid(text: str) -> Grid | None:
    try:
        documents = parse_json(text)
    except InputError:
        if re.match(r'\s*\[?\s*\{\s*"', text):
            raise
        return None  # such as NumPy's [63. 97.]
    name, first = None, documents[0][1]
    if len(documents) == 1 and isinstance(first, dict):
        lists = [name for name, value in first.items() if isinstance(value, list) and value]
        nested = [name for name in lists if isinstance(first[name][0], list | dict)]
        named = [name for name in nested if key(name) in ("path", "walk", "visited", "trace")]
        if names_a_point(lists) and len({len(first[name]) for name in lists}) == 1:
            rows = zip(*(first[name] for name in lists), strict=True)
            first = [dict(zip(lists, row, strict=True)) for row in rows]
        elif len(named or nested) == 1:
            name = (named or nested)[0]
            first = first[name]
        elif nested:
            raise InputError("several lists could be the path; call the right one 'path'")
    if (
        len(documents) == 1
        and isinstance(first, list)
        and not (first and isinstance(first[0], str))
    ):
        documents = list(zip(item_lines(text, name, len(first)), first, strict=True))
    if not documents:
        raise InputError("there are no points in the path")
    lines, items = [line for line, _ in documents], [item for _, item in documents]
    for line, item in documents:
        if not isinstance(item, dict if isinstance(items[0], dict) else list) or not item:
            raise InputError(f"expected a point, but found {quoted(item)}", line=line)
    if isinstance(items[0], dict):
        return records_grid([_flat(item) for item in items], lines)
    return with_header(Grid([list(map(cell, item)) for item in items], lines), names_a_point)


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    for name in ("x", "point", "p", "pos", "position", "xy"):
        if isinstance(both := record.get(name), list) and len(both) == 2:
            return {k: v for k, v in record.items() if k != name} | {"x": both[0], "y": both[1]}
    return record
