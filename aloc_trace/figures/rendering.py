"""`render`: from logs, reports or a problem to a figure, and from a figure to a file."""

import os
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import nullcontext
from functools import cached_property
from html import escape
from itertools import chain, cycle, islice
from typing import Any

import attrs

from aloc_trace.errors import InputError, counted, notify, quoted, reading
from aloc_trace.figures.drawing.latex import MADE_BY, tikz
from aloc_trace.figures.drawing.layout import layout
from aloc_trace.figures.drawing.scene import Diagram
from aloc_trace.figures.drawing.styles import ONE_RUN, SERIES
from aloc_trace.figures.drawing.svg import svg
from aloc_trace.figures.options import LATEX, VIEWS, Options, chosen_view, format_of, view_to_show
from aloc_trace.figures.views import tables
from aloc_trace.figures.views.descent import descent
from aloc_trace.figures.views.page import page
from aloc_trace.figures.views.plane import plane, suggest_zoom
from aloc_trace.figures.views.problem_layers import Detail
from aloc_trace.figures.walks import Audited, CheckedWalk, Source, default_names, with_remarks
from aloc_trace.log.events import Event, refuse_spent
from aloc_trace.log.files import LogFile
from aloc_trace.model.problem import Problem
from aloc_trace.streams import FilePath, name_of, save, spare_inputs
from aloc_trace.verifier.report import Report

__all__ = ["Figure", "chosen_view", "render", "spare_writing"]


# How our own files begin, in the formats that people also write by hand.
_OPENINGS = {"tex": (MADE_BY,), "tikz": (MADE_BY,), **tables.OPENINGS}


def render(
    events: Source | Iterable[Source] | Mapping[str, Source],
    path: FilePath | None = None,
    *,
    view: str | None = None,
    at: int | None = None,
    show: Iterable[str] = (),
    hide: Iterable[str] = (),
    zoom: bool = False,
    width: float | None = None,
    radius: float | None = None,
    region: Iterable[float] | None = None,
    unit: str | None = None,
    log: bool = False,
    names: Iterable[str] = (),
    standalone: bool = False,
    exact: bool = False,
    candidates: bool = False,
    digits: int | None = None,
    rows: int | None = None,
    force: bool = False,
) -> "Figure | None":
    """Draw or tabulate a log, the report of an audit or a problem; or compare a list of them.

    The keys of a dict name its runs. The extension of `path` is the format. With no path, the
    result is a figure that shows itself in a notebook and has `save(path)`.

    The options are those of `aloc-trace render`. A log that fails is drawn as far as it holds,
    with the wrong move and the right one.
    """
    arguments = dict(locals())
    sources, keys = _sources(events)
    arguments["names"] = names or keys
    options = Options(**{name: arguments[name] for name in attrs.fields_dict(Options)})
    if options.names and (len(options.names) != len(sources) or not all(options.names)):
        given = counted(len(list(filter(None, options.names))), "name")
        raise InputError(f"give one --name for each log, not {given} for {len(sources):,}")
    if any(isinstance(source, Problem) for source in sources):
        if view not in (None, "plane"):
            raise InputError(f"a problem has no walk for the view {quoted(view)}; give its trace")
        view = "plane"
    inputs = [source.path for source in sources if isinstance(source, LogFile)]
    if inputs.count("-") > 1:
        raise InputError("only one of the logs can be standard input")
    chosen, compared = view is not None, len(sources) > 1 or bool(options.names)
    if path is None:
        view = view_to_show(view, options, compared)
    else:
        view = _checked_view(path, view, options, compared, force)
        spare_inputs(path, *inputs)
    # The table of one run shows every state, and a figure whose view is open may yet be one.
    keep = None
    if not compared and (view == "table" or not (chosen or path)):
        keep = options.rows or sys.maxsize
    elif view == "table":  # a summary needs only the last
        keep = 1
    figure = Figure(_walks(sources, options, keep), options, view, chosen, inputs)
    if path is None:
        return figure
    figure.save(path, force=True)
    return None


def _sources(given: Any) -> tuple[list[Source], list[str]]:
    """The runs to draw, and their names if they have any."""
    if isinstance(given, Mapping) and given and all(map(_is_source, given.values())):
        return list(given.values()), list(map(str, given))
    if isinstance(given, LogFile | Audited | Problem):
        return [given], []
    _check_source(given)
    # The first item tells a list of runs from the events of one, which may be a long stream.
    rest = iter(given)
    head = list(islice(rest, 1))
    if head and not isinstance(head[0], Event | Mapping):
        return [*head, *rest], []
    return [chain(head, rest)], []


def _is_source(thing: object) -> bool:
    if isinstance(thing, str | bytes | Mapping):
        return False
    return isinstance(thing, Iterable | Audited | Problem)


def _check_source(thing: object) -> None:
    if not _is_source(thing):
        wanted = "events, from trace or read_log, or an audit's report"
        raise InputError(f"expected {wanted}, not {quoted(thing)}")
    refuse_spent(thing)


def _walks(sources: list[Source], options: Options, keep: int | None) -> list[CheckedWalk]:
    files = [name_of(source.path) if isinstance(source, LogFile) else "" for source in sources]
    walks = []
    for number, (source, file) in enumerate(zip(sources, files, strict=True), 1):
        place = (file or f"run {number}") if len(sources) > 1 else ""
        with reading(place) if place else nullcontext():
            _check_source(source)
            walk = CheckedWalk.of(source, at=options.at, keep=keep)
        if walk.complaint and not isinstance(source, Report):
            notify(f"{place or 'the log'} is drawn only as far as it holds. {walk.complaint}")
        walks.append(walk)
    if len(walks) == 1 and not options.names:
        return walks
    names = options.names or default_names(walks, files)
    runs = zip(walks, names, cycle(SERIES if len(walks) > 1 else [ONE_RUN]))
    return [attrs.evolve(walk, name=name, series=series) for walk, name, series in runs]


@attrs.frozen(repr=False, eq=False)
class Figure:
    """What `render` returns when it has no path. It shows itself in a notebook.

    Unless the view was `chosen` by the caller, a format that it lacks gets its own default.
    """

    _walks: Sequence[CheckedWalk]
    _options: Options
    _view: str
    _chosen: bool
    _inputs: Sequence[FilePath] = ()

    def save(self, path: FilePath, *, force: bool = False) -> None:
        """Write a file, whose extension gives the format."""
        kind, compared = format_of(path), bool(self._walks[0].name)
        wanted = self._view if self._chosen or kind in VIEWS[self._view].formats else None
        view = _checked_view(path, wanted, self._options, compared, force)
        spare_inputs(path, *self._inputs)
        save(path, _content(self._walks, self._options, view, kind))

    @cached_property
    def _shown(self) -> str:
        kind = "html" if self._view in ("table", "page") else "svg"
        return _content(self._walks, self._options, self._view, kind).decode()

    def _repr_svg_(self) -> str | None:
        return None if self._view in ("table", "page") else self._shown

    def _repr_html_(self) -> str | None:
        if self._view == "page":
            look = "width: 100%; height: 640px; border: 1px solid #ddd"
            page = escape(self._shown)
            return f'<iframe sandbox="allow-scripts" style="{look}" srcdoc="{page}"></iframe>'
        return self._shown if self._view == "table" else None

    def __repr__(self) -> str:
        return f"<Figure: {self._view}>"


def _content(walks: Sequence[CheckedWalk], options: Options, view: str, kind: str) -> bytes:
    """The file of this kind. What needs a library of its own is imported only if it is used."""
    if view == "table":
        return tables.table(walks, options, kind).encode()
    # Only panels of one iteration each need no series to tell them apart.
    if len(walks) > len(SERIES) and (view != "plane" or options.at is None):
        limit = f"{len(walks)} runs are past the limit of {len(SERIES)} for a picture"
        raise InputError(f"{limit}; --view table takes any number")
    if view == "page":
        return page(walks, options).encode()
    if view == "descent":
        diagram = descent(walks, options)
    elif view == "plane":
        # TeX's memory holds a few thousand paths.
        diagram = plane(walks, options, Detail(points=2_500) if kind in LATEX else None)
        suggest_zoom(walks, options, diagram.panels[0].frame)
    else:
        from aloc_trace.figures.views.graphs import by_graphviz, legal_moves, path

        made = path(walks, options) if view == "path" else legal_moves(walks, options, kind)
        if not isinstance(made, Diagram):
            return by_graphviz(made, kind, for_print=options.width is not None)
        diagram = made
    sheet = layout(with_remarks(diagram, walks))
    if kind == "svg":
        return svg(sheet).encode()
    if kind in LATEX:
        return tikz(sheet, standalone=options.standalone, may_shrink=options.width is None).encode()
    from aloc_trace.figures.drawing.pdf_png import printed

    return printed(sheet, kind)


def _checked_view(
    path: FilePath, view: str | None, options: Options, compared: bool, force: bool
) -> str:
    """The view, if the file can be written with these options."""
    kind, view = chosen_view(path, view, compared)
    if reason := options.misfit(view):
        raise InputError(reason)
    if options.standalone and kind not in LATEX:
        raise InputError("--standalone is for .tex files")
    if not force:
        spare_writing(path, kind)
    return view


def spare_writing(path: FilePath, kind: str) -> None:
    """A file of a kind that people write by hand is replaced only if it was rendered."""
    if kind in _OPENINGS and os.path.isfile(path):
        with reading(os.fspath(path)), open(path, "rb") as file:
            head = file.read(400)
        if head and not head.startswith(tuple(map(str.encode, _OPENINGS[kind]))):
            reason = "this file was not made by render; give --force to replace it, or another name"
            raise InputError(reason, os.fspath(path))
