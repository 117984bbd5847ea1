"""Loading a problem: a file's or a frame's contents, with the norm and the projection asked for."""

import gc
import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import attrs
import numpy as np

from aloc_trace.errors import InputError, quoted, reading
from aloc_trace.model.orientations import Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import Problem
from aloc_trace.readers.formats import read_file
from aloc_trace.readers.globe import placed
from aloc_trace.readers.options import Loaded as Loaded
from aloc_trace.readers.options import Options
from aloc_trace.streams import FilePath, name_of

DECIMAL_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ",", None: None}
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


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
    return load_file(path, options).problem


def load_file(source: FilePath | Any, options: Options) -> Loaded:
    """`source` is a file's name, or a data frame."""
    options = _checked(options)
    if isinstance(source, str | os.PathLike):
        read, name = read_file, name_of(source)
    else:
        from aloc_trace.readers.formats.frames import check_frame, read_frame

        check_frame(source)
        read, name = read_frame, "the data frame"
    # A fault in the call's own norm is not the file's.
    orientations, costs, norm = options.orientations, options.costs, None
    if orientations is not None:
        norm = OrientationSet.parse(orientations, costs)
    with reading(name), _collector_paused():
        loaded = read(source, options)
        if orientations is None and costs is not None:
            orientations = loaded.written.orientations
            norm = OrientationSet.parse(orientations, costs)
        if norm is not None and orientations is not None:
            loaded = loaded.with_norm(norm, orientations, costs)
        return placed(loaded, options.project)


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
