"""Loading a problem. The content decides the format; the name only breaks a tie."""

import gc
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager

import attrs

from aloc_trace.errors import InputError, quoted, reading
from aloc_trace.model.orientations import Orientations, OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.readers.documents import cell, item_lines, parse_json, parse_toml, records_grid
from aloc_trace.readers.formats import tsplib
from aloc_trace.readers.formats.geojson import read_geojson
from aloc_trace.readers.formats.problem_file import read_problem_file
from aloc_trace.readers.globe import in_degrees, notify_globe
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.projection import Projection, projected
from aloc_trace.readers.tables.columns import read_columns, read_table, read_text
from aloc_trace.readers.tables.grid import Grid
from aloc_trace.readers.text import decoded, read_bytes
from aloc_trace.referee.written import Written
from aloc_trace.streams import FilePath, name_of

_TOML = re.compile(r"^[ \t]*(?:(?:points|orientations)[ \t]*=|\[\[points\]\])", re.MULTILINE)
_JSON = re.compile(r"\s*(?:\{|\[\s*(?:[][{\"0-9-]))")
_HEAD = 1 << 16
DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ",", None: None}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


@attrs.frozen
class Loaded:
    """A problem, the start that its file names, and which columns were used. Its x and y are
    longitude and latitude if `in_degrees`, and were made from those if there is a `projection`."""

    problem: Problem
    start: int | None
    used: str
    written: Written
    in_degrees: bool = False
    projection: Projection | None = None


def load(
    path: FilePath,
    *,
    orientations: Orientations | None = None,
    x: str | int | None = None,
    y: str | int | None = None,
    weight: str | int | None = None,
    label: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
) -> Problem:
    """Read a problem from TOML, JSON, GeoJSON, a table, a workbook, TSPLIB or CVRPLIB.

    `orientations` replace the file's. The other options are those of the command line.
    """
    x, y, weight, label = (None if name is None else str(name) for name in (x, y, weight, label))
    options = Options(
        orientations=orientations,
        x=x,
        y=y,
        weight=weight,
        label=label,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
    )
    return load_file(path, options).problem


def load_file(path: FilePath, options: Options) -> Loaded:
    checked = _checked(options)
    with reading(name_of(path)):
        loaded = load_bytes(read_bytes(path), os.fspath(path), checked)
    if options.orientations is None:
        return loaded
    return attrs.evolve(loaded, written=loaded.written._replace(orientations=options.orientations))


def load_bytes(data: bytes, name: str, options: Options) -> Loaded:
    with _collector_paused():
        contents = _contents(data, name.lower().removesuffix(".gz"), options)
        problem = contents.problem(options.orientations)
    if contents.start is not None:
        problem.index_of(contents.start)
    written = Written.of(contents.x, contents.y, contents.weights, *contents.typed_norm)
    if options.project is not None:
        problem, projection = projected(problem, contents.system, options.project)
        written = _with_points_of(problem, written)
        return Loaded(problem, contents.start, contents.used, written, projection=projection)
    if on_globe := in_degrees(problem, contents.system):
        notify_globe(problem)
    return Loaded(problem, contents.start, contents.used, written, on_globe)


def _with_points_of(problem: Problem, written: Written) -> Written:
    rows, left_out = dict(written.rows), set(problem.left_out)
    for at, (_, _, weight) in written.rows.items():
        if at + 1 not in left_out:
            index = problem.index_of(at + 1)
            rows[at] = rational_text(problem.x[index]), rational_text(problem.y[index]), weight
    return written._replace(rows=rows)


def _checked(options: Options) -> Options:
    if options.decimal not in DECIMAL_MARKS:
        raise InputError(f"--decimal is point or comma, not {quoted(options.decimal)}")
    delimiter = options.delimiter and _DELIMITERS.get(options.delimiter, options.delimiter)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"--delimiter is one character, tab or space, not {quoted(delimiter)}")
    allowed = None if options.orientations is None else OrientationSet.parse(options.orientations)
    return attrs.evolve(
        options, decimal=DECIMAL_MARKS[options.decimal], delimiter=delimiter, orientations=allowed
    )


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A million rows are a million lists, none in a cycle; scanning them doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _contents(data: bytes, name: str, options: Options) -> Contents:
    if data.startswith(b"PK\x03\x04"):
        from aloc_trace.readers.formats.workbook import read_workbook

        sheet, grid = read_workbook(data, options.sheet)
        contents = read_table(grid, options)
        return attrs.evolve(contents, used=f"sheet {quoted(sheet)}: {contents.used}")
    text = decoded(data, options.encoding)
    if name.endswith(".toml") or _TOML.search(text, 0, _HEAD):
        return read_problem_file(parse_toml(text), text, options)
    if name.endswith((".json", ".geojson")) or _JSON.match(text):
        return _json_contents(text, options)
    if tsplib.LOOKS_LIKE.search(text, 0, _HEAD) or name.endswith((".tsp", ".vrp")):
        return tsplib.read_tsplib(text, options)
    return read_text(text, options)


def _json_contents(text: str, options: Options) -> Contents:
    if re.match(r'\s*\{.{0,40}"event"\s*:', text):
        raise InputError("this is a log, not a problem; verify, replay and render read logs")
    documents = parse_json(text)
    first = documents[0][1]
    if (
        isinstance(first, dict)
        and first.keys() & {"features", "geometry", "coordinates"}
        and ("type" in first)
    ):
        return read_geojson(documents, text, options)
    if len(documents) == 1:
        if isinstance(first, dict):
            return read_problem_file(first, text, options)
        if not isinstance(first, list) or not first:
            raise InputError("there are no points: expected an object with a list of points")
        documents = list(zip(item_lines(text, None, len(first)), first, strict=True))
    lines, items = [line for line, _ in documents], [item for _, item in documents]
    kind = dict if isinstance(items[0], dict) else list
    for line, item in documents:
        if not isinstance(item, kind) or not item:
            raise InputError(f"expected a point, but found {quoted(item)}", line=line)
    if kind is dict:
        return read_columns(records_grid(items, lines), options)
    return read_table(Grid([list(map(cell, item)) for item in items], lines), options)
