"""`render`: from logs, reports or a problem to a figure."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from itertools import chain
from typing import Any, Protocol, TypeAlias, runtime_checkable

import attrs

from aloc_trace.errors import InputError, notify, quoted, reading
from aloc_trace.figures.figure import Figure, check_output, spare_writing
from aloc_trace.figures.options import VIEWS, Options, check_view, chosen_view
from aloc_trace.figures.views.comparison import default_names
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.codec import Entry
from aloc_trace.log.events import Event
from aloc_trace.log.files import LogFile
from aloc_trace.model.problem import Problem
from aloc_trace.notation import counted
from aloc_trace.streams import FilePath, name_of, spare_inputs
from aloc_trace.verifier.report import Report

__all__ = ["chosen_view", "render", "spare_writing"]


@runtime_checkable
class Audited(Protocol):
    """The report of an audit, which can give the log of the path's legal part."""

    def events(self) -> Iterable[Event]: ...


Source: TypeAlias = Iterable[Entry] | Audited | Problem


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
    log: bool = False,
    names: Iterable[str] = (),
    standalone: bool = False,
    exact: bool = False,
    candidates: bool = False,
    digits: int | None = None,
    rows: int | None = None,
    force: bool = False,
) -> Figure | None:
    """Draw or tabulate a log, the report of an audit or a problem; or compare a list of them.

    The keys of a dict name its runs. The extension of `path` is the format. With no path, the
    result is a figure that shows itself in a notebook and has `save(path)`.

    The options are those of `aloc-trace render`. A log that fails is drawn as far as it holds,
    with the wrong move and the right one.
    """
    sources, keys = _sources(events)
    options = Options(
        at=at,
        show=show,
        hide=hide,
        zoom=zoom,
        width=width,
        radius=radius,
        region=region,
        log=log,
        names=names or keys,
        standalone=standalone,
        exact=exact,
        candidates=candidates,
        digits=digits,
        rows=rows,
    )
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
    chosen, several = view is not None, len(sources) > 1
    if path is None:
        view = _view_to_show(view, options, several)
    else:
        _, view = check_output(path, view, options, several, force)
        spare_inputs(path, *inputs)
    # A table shows every state, and a figure whose view is open may yet be saved as one.
    keep = None
    if view == "table" or not (chosen or path):
        keep = 1 if several else options.rows or sys.maxsize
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
    if not _is_source(given):
        raise InputError(
            f"expected events, from trace or read_log, or an audit's report, not {quoted(given)}"
        )
    items = iter(given)
    for first in items:
        if _is_source(first):
            return [first, *items], []
        return [chain([first], items)], []
    return [[]], []


def _is_source(thing: object) -> bool:
    if isinstance(thing, str | bytes | Mapping):
        return False
    return isinstance(thing, Iterable | Audited | Problem)


def _view_to_show(view: str | None, options: Options, several: bool) -> str:
    """If none is chosen, the first that takes the options."""
    check_view(view, several)
    able = [view] if view else [name for name in VIEWS if VIEWS[name].compares or not several]
    reasons = [options.misfit(name) for name in able]
    if None not in reasons:
        raise InputError(reasons[0] or "")
    return able[reasons.index(None)]


def _walks(sources: list[Source], options: Options, keep: int | None) -> list[CheckedWalk]:
    files = [name_of(source.path) if isinstance(source, LogFile) else "" for source in sources]
    walks = []
    for number, (source, file) in enumerate(zip(sources, files, strict=True), 1):
        place = (file or f"run {number}") if len(sources) > 1 else ""
        with reading(place) if place else nullcontext():
            walk = _walk(source, options.at, keep)
        if walk.complaint and not isinstance(source, Report):
            notify(f"{place or 'the log'} is drawn only as far as it holds. {walk.complaint}")
        walks.append(walk)
    if len(walks) == 1 and not options.names:
        return walks
    names = options.names or default_names(walks, files)
    return [attrs.evolve(walk, name=name) for walk, name in zip(walks, names, strict=True)]


def _walk(source: Source, at: int | None, keep: int | None) -> CheckedWalk:
    if isinstance(source, Problem):
        if at is not None:
            raise InputError(f"a problem has no iteration {at} to show; give its trace")
        return CheckedWalk.of_problem(source)
    if isinstance(source, Audited):
        return CheckedWalk.of(
            source.events(), source if isinstance(source, Report) else None, at, keep
        )
    if not _is_source(source):
        raise InputError(f"expected the events of a run, not {quoted(source)}")
    return CheckedWalk.of(source, None, at, keep)
