"""Loading a problem: a file's contents, with the norm and the projection asked for."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager

import attrs

from aloc_trace.errors import InputError, notify, quoted, reading
from aloc_trace.model.orientations import Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.readers.formats import read_contents
from aloc_trace.readers.globe import in_degrees, notify_globe
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.projection import Projection, projected
from aloc_trace.readers.text import read_bytes
from aloc_trace.referee.written import Written
from aloc_trace.streams import FilePath, name_of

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
    costs: Costs = None,
    x: str | int | None = None,
    y: str | int | None = None,
    weight: str | int | None = None,
    label: str | int | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    layer: str | None = None,
    negative: str | None = None,
    summaries: str | None = None,
    hidden: str | None = None,
    project: str | None = None,
) -> Problem:
    """Read a problem from a problem file, a table, a GIS file or a benchmark's file.

    `orientations` and `costs` replace the file's. The other options are those of the command line.
    """
    x, y, weight, label = (None if name is None else str(name) for name in (x, y, weight, label))
    options = Options(
        orientations=orientations,
        costs=costs,
        x=x,
        y=y,
        weight=weight,
        label=label,
        decimal=decimal,
        delimiter=delimiter,
        encoding=encoding,
        sheet=sheet,
        layer=layer,
        negative=None if negative is None else str(negative),
        summaries=summaries,
        hidden=hidden,
        project=None if project is None else str(project),
    )
    return load_file(path, options).problem


def load_file(path: FilePath, options: Options) -> Loaded:
    options = _checked(options)
    norm = _given_norm(options)  # a fault here is the call's, and not the file's
    with reading(name_of(path)):
        return load_bytes(read_bytes(path), os.fspath(path), options, norm)


def load_bytes(
    data: bytes, name: str, options: Options, norm: OrientationSet | None = None
) -> Loaded:
    """`norm` is that of the `options`, if the caller has parsed it already."""
    with _collector_paused():
        contents = read_contents(data, name, options)
        orientations, costs = _norm_as_typed(contents, options)
        norm = norm or _given_norm(options) or _files_norm(contents, costs)
        problem = contents.problem(norm)
    if contents.start is not None:
        problem.index_of(contents.start)
    written = Written.of(contents.x, contents.y, contents.weights, orientations, costs)
    if options.project is not None:
        problem, projection = projected(problem, contents.system, options.project)
        written = _with_points_of(problem, written)
        return Loaded(problem, contents.start, contents.used, written, projection=projection)
    notify_globe(problem, contents.system)
    degrees = in_degrees(problem, contents.system)
    return Loaded(problem, contents.start, contents.used, written, degrees)


def _given_norm(options: Options) -> OrientationSet | None:
    if options.orientations is None:
        return None
    return OrientationSet.parse(options.orientations, options.costs)


def _norm_as_typed(contents: Contents, options: Options) -> tuple[Orientations, Costs]:
    """A file's costs belong to its orientations, and go when those are replaced."""
    if options.orientations is None:
        return contents.orientations, contents.costs if options.costs is None else options.costs
    if contents.costs is not None and options.costs is None:
        notify("the file's costs are for its own orientations, and are not used; see --costs")
    return options.orientations, options.costs


def _files_norm(contents: Contents, costs: Costs) -> OrientationSet:
    try:
        return OrientationSet.parse(contents.orientations, costs)
    except InputError as error:
        raise contents.place_norm(error) from None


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
    for name in ("summaries", "hidden"):
        if (choice := getattr(options, name)) not in (None, "keep", "drop"):
            raise InputError(f"--{name} is keep or drop, not {quoted(choice)}")
    delimiter = options.delimiter and _DELIMITERS.get(options.delimiter, options.delimiter)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"--delimiter is one character, tab or space, not {quoted(delimiter)}")
    return attrs.evolve(options, decimal=DECIMAL_MARKS[options.decimal], delimiter=delimiter)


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
