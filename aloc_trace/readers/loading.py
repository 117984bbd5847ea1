"""Loading a problem: a file's or a frame's contents, with the norm and the projection asked for."""

import gc
import os
import pickle
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple, TypeAlias

import attrs
import numpy as np

from aloc_trace.errors import InputError, notify, quoted, reading
from aloc_trace.model.orientations import Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import PointError, Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.readers.formats import read_contents
from aloc_trace.readers.globe import System, as_they_are, projected, system_of
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.text import read_bytes
from aloc_trace.streams import FilePath, name_of

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ",", None: None}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}
# Reading every row twice would double the time of a large run.
ROWS_KEPT = 256
# 0, 0 is far from the other points if the nearest is so many times their extent away. On the globe
# it lies in the open sea, and so many degrees are enough.
_FAR, _FAR_DEGREES = 10, 3
# x, y and the weight, by a row's place from 0.
_Rows: TypeAlias = dict[int, tuple[object, object, object]]


class Written(NamedTuple):
    """The problem as its file and flags wrote it, for a second reading to check ours. `rows` has
    all `size` of them, or an even sample."""

    size: int
    rows: _Rows
    orientations: object
    costs: object


@attrs.frozen
class Loaded:
    """A problem, the start that its file names, and which columns were used. `system` is that of
    its x and y, if they are places. There is a `distortion` if we projected them."""

    problem: Problem
    start: int | None
    used: str
    written: Written
    system: System | None = None
    distortion: float | None = None


def load(
    path: FilePath | Any,
    *,
    orientations: Orientations | None = None,
    costs: Costs = None,
    x: str | int | None = None,
    y: str | int | None = None,
    weight: str | int | None = None,
    label: str | int | None = None,
    skip_rows: int | None = None,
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
    """Read a problem from a problem file, a table, a GIS file or a benchmark's file; or from a
    data frame of pandas, GeoPandas or polars, which is read as a table is.

    `orientations` and `costs` replace the file's. The other options are those of the command line.
    """
    given = dict(locals())  # the arguments, which are the fields of `Options`
    for name in ("x", "y", "weight", "label", "negative", "project"):
        given[name] = None if given[name] is None else str(given[name])
    options = Options(**{name: given[name] for name in attrs.fields_dict(Options)})
    if isinstance(path, str | os.PathLike):
        return load_file(path, options).problem
    from aloc_trace.readers.formats.frames import check_frame, read_frame

    check_frame(path)
    return _load(lambda options: read_frame(path, options), "the data frame", options).problem


def load_file(path: FilePath, options: Options) -> Loaded:
    def read(options: Options) -> Contents:
        return read_contents(read_bytes(path), os.fspath(path), options)

    return _load(read, name_of(path), options)


def _load(read: Callable[[Options], Contents], source: str, options: Options) -> Loaded:
    options = _checked(options)
    # A fault in the call's own norm is not the file's.
    norm = None
    if options.orientations is not None:
        norm = OrientationSet.parse(options.orientations, options.costs)
    with reading(source), _collector_paused():
        contents = read(options)
        orientations, costs = _norm_as_typed(contents, options)
        problem = contents.problem(norm or _files_norm(contents, costs))
        if contents.start is not None:
            problem.index_of(contents.start)
        system, distortion = system_of(contents.system), None
        if not contents.is_problem_file:
            _notify_zeros(problem, contents, system)
        rows = _sample(contents)
        if options.project is None:
            system = as_they_are(problem, contents.system, system)
        else:
            problem, system, distortion = projected(problem, contents.system, options.project)
            rows = _with_points_of(problem, rows)
    if system:
        problem = attrs.evolve(problem, globe=system)
    written = Written(len(contents.x), rows, orientations, costs)
    return Loaded(problem, contents.start, contents.used, written, system, distortion)


def _checked(options: Options) -> Options:
    if options.decimal not in DECIMAL_MARKS:
        raise InputError(f"--decimal is point or comma, not {quoted(options.decimal)}")
    for name in ("summaries", "hidden"):
        if (choice := getattr(options, name)) not in (None, "keep", "drop"):
            raise InputError(f"--{name} is keep or drop, not {quoted(choice)}")
    skip = options.skip_rows
    if skip is not None and (not isinstance(skip, int | np.integer) or skip < 0):
        raise InputError(f"--skip-rows is a number of lines, not {quoted(skip)}")
    delimiter = options.delimiter and _DELIMITERS.get(options.delimiter, options.delimiter)
    if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"--delimiter is one character, tab or space, not {quoted(delimiter)}")
    return attrs.evolve(options, decimal=DECIMAL_MARKS[options.decimal], delimiter=delimiter)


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
        line = contents.orientations_line
        with suppress(InputError), warnings.catch_warnings(action="ignore"):
            OrientationSet.parse(contents.orientations)  # if they are sound, the costs are at fault
            line = contents.costs_line if costs is contents.costs else None
        raise InputError(error.reason, line=line) from None


def _notify_zeros(problem: Problem, contents: Contents, system: System | None) -> None:
    """0, 0 is what many programs write for a place that they do not know."""
    zeros = (problem.x.units == 0) & (problem.y.units == 0)
    if not zeros.any() or zeros.all():
        return
    x, y = problem.x.floats()[~zeros], problem.y.floats()[~zeros]
    far = _FAR * max(np.ptp(x), np.ptp(y)) or np.inf
    if system and system.is_geographic:
        far = min(far, _FAR_DEGREES)
    if np.hypot(x, y).min() > far:
        more = f", with {zeros.sum() - 1:,} more" if zeros.sum() > 1 else ""
        cause = f"this point lies at 0, 0{more}, far from the rest; if that stands for an unknown "
        cause += "place, remove such rows or give them the weight 0"
        number = problem.number_of(int(zeros.argmax()))
        notify(str(contents.place(PointError(number - 1, "x", cause))))


def _sample(contents: Contents) -> _Rows:
    x, y, weights = contents.x, contents.y, contents.weights
    places = sorted({step * (len(x) - 1) // (ROWS_KEPT - 1) for step in range(ROWS_KEPT)})
    rows = {at: (x[at], y[at], 1 if weights is None else weights[at]) for at in places}
    # Copies: the cells themselves lie all over the table's memory, and would keep it in use.
    copies: _Rows = pickle.loads(pickle.dumps(rows))
    return copies


def _with_points_of(problem: Problem, rows: _Rows) -> _Rows:
    moved, left_out = dict(rows), set(problem.left_out)
    for at, (_, _, weight) in rows.items():
        if at + 1 not in left_out:
            index = problem.index_of(at + 1)
            moved[at] = rational_text(problem.x[index]), rational_text(problem.y[index]), weight
    return moved


@contextmanager
def _collector_paused() -> Iterator[None]:
    """A million rows may be a million lists, none in a cycle; scanning them doubles the time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()
