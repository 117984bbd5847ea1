"""Which view goes into which format, and with which options."""

import os
from collections.abc import Iterable
from typing import Protocol, runtime_checkable

from aloc_trace.errors import InputError, notify, quoted, reading
from aloc_trace.figures.drawing.layout import Sheet, layout
from aloc_trace.figures.formats.latex import MADE_BY
from aloc_trace.figures.formats.svg import svg
from aloc_trace.figures.formats.tikz import tikz
from aloc_trace.figures.views import plane
from aloc_trace.figures.views.descent import descent
from aloc_trace.figures.views.problem_layers import Detail
from aloc_trace.figures.views.table import Table
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.codec import Entry
from aloc_trace.log.events import Event
from aloc_trace.log.reader import LogFile
from aloc_trace.streams import FilePath, save, spare_inputs
from aloc_trace.verifier.report import Report

# For each view, its formats and its options. A format's default view is the first that has it.
_VIEWS = {
    "path": ("svg pdf png dot gv", ""),
    "plane": ("svg pdf png tex tikz", "at show hide zoom width standalone"),
    "table": ("tex md csv", "exact candidates digits standalone"),
    "descent": ("svg pdf png tex tikz", "width standalone"),
    "graph": ("svg pdf png dot gv", ""),
    "page": ("html htm", "at show hide"),
}
# How our own files begin, in the formats that people also write by hand.
_OPENINGS = {"tex": MADE_BY, "tikz": MADE_BY, "md": "| r | x⁽ʳ⁾ |", "csv": "r,x,y,s1,s2,"}
_POINTS_PER_MM = 72 / 25.4
_COLUMN_MM = 84.0
# TeX's memory holds a few thousand paths.
_TIKZ_DETAIL = Detail(points=2_500)


@runtime_checkable
class Audited(Protocol):
    """The report of an audit, which can give the log of the path's legal part."""

    def events(self) -> Iterable[Event]: ...


def render(
    events: Iterable[Entry] | Audited,
    path: FilePath,
    *,
    view: str | None = None,
    at: int | None = None,
    show: Iterable[str] = (),
    hide: Iterable[str] = (),
    zoom: bool = False,
    width: float | None = None,
    standalone: bool = False,
    exact: bool = False,
    candidates: bool = False,
    digits: int | None = None,
    force: bool = False,
) -> None:
    """Draw or tabulate a log, or the report of an audit. The extension of `path` is the format.

    The options are those of `aloc-trace render`. A log that fails is drawn as far as it holds,
    with the wrong move and the right one.
    """
    kind, view = chosen_view(path, view)
    show, hide = _names(show), _names(hide)
    given = {"at": at is not None, "digits": digits is not None, "width": width is not None}
    given |= {"show": bool(show), "hide": bool(hide), "zoom": zoom, "exact": exact}
    for option, is_given in (given | {"candidates": candidates, "standalone": standalone}).items():
        if is_given and option not in _VIEWS[view][1].split():
            owners = " or ".join(v for v, (_, known) in _VIEWS.items() if option in known.split())
            raise InputError(
                f"--{option} is for --view {owners.removesuffix(' or page')}, not {view}"
            )
    if standalone and kind not in ("tex", "tikz"):
        raise InputError("--standalone is for .tex files")
    if not 40 <= (width or _COLUMN_MM) <= 1000:
        raise InputError("--width is from 40 to 1000 mm")
    if not 0 <= (digits or 0) <= 17:
        raise InputError("--digits is from 0 to 17")
    if not force:
        spare_writing(path, kind)
    layers, points = _layers(show, hide), (width or _COLUMN_MM) * _POINTS_PER_MM
    if isinstance(events, LogFile):
        spare_inputs(path, events.path)
    report = events if isinstance(events, Report) else None
    log = events.events() if isinstance(events, Audited) else events
    story = CheckedWalk.of(log, report, at, whole=view == "table")
    if story.complaint and report is None:
        notify(f"the log is drawn only as far as it holds. {story.complaint}")

    content: str | bytes
    if view == "page":
        from aloc_trace.figures.views.page import page

        content = page(story, layers, at)
    elif view == "table":
        table = Table(story, exact, candidates, digits)
        content = (
            table.latex(standalone)
            if kind == "tex"
            else {"md": table.markdown, "csv": table.csv}[kind]()
        )
    elif view in ("path", "graph"):
        from aloc_trace.figures.views import path as dot

        content = dot.path(story) if view == "path" else dot.descent_graph(story)
        content = content if kind in ("dot", "gv") else dot.drawn(content, kind)
    elif view == "plane":
        detail = _TIKZ_DETAIL if kind in ("tex", "tikz") else None
        content = _written(
            layout(plane.plane(story, points, layers, at, zoom, detail, notify)), kind, standalone
        )
    else:
        content = _written(layout(descent(story, points)), kind, standalone)
    save(path, content.encode() if isinstance(content, str) else content)


def chosen_view(path: FilePath, view: str | None) -> tuple[str, str]:
    """The format and the view."""
    name = os.fspath(path)
    kind = os.path.splitext(name)[1][1:].lower()
    if view is not None and view not in _VIEWS:
        raise InputError(f"there is no view {quoted(view)}; the views are {', '.join(_VIEWS)}")
    able = [view for view, (kinds, _) in _VIEWS.items() if kind in kinds.split()]
    if able == ["page"] and view == "plane":
        view = None
    if not able or (view and view not in able):
        kinds = _VIEWS[view][0] if view else "svg pdf png dot tex md csv html"
        what = f"--view {view} writes" if view else "the extension gives the format, and is one of"
        raise InputError(f"{what} {', '.join('.' + kind for kind in kinds.split())}", name)
    return kind, view or able[0]


def spare_writing(path: FilePath, kind: str) -> None:
    """A file of a kind that people write by hand is replaced only if it was rendered."""
    if kind in _OPENINGS and os.path.isfile(path):
        with reading(os.fspath(path)), open(path, "rb") as file:
            head = file.read(400)
        if head and not head.startswith(_OPENINGS[kind].encode()):
            reason = "this file was not made by render; give --force to replace it, or another name"
            raise InputError(reason, os.fspath(path))


def _names(layers: Iterable[str]) -> list[str]:
    return layers.replace(",", " ").split() if isinstance(layers, str) else list(layers)


def _layers(show: list[str], hide: list[str]) -> set[str]:
    known = (*plane.STANDARD, *plane.OPTIONAL)
    for name in show + hide:
        if name not in known:
            raise InputError(f"there is no layer {quoted(name)}; the layers are {', '.join(known)}")
    return {*plane.STANDARD, *show} - {*hide}


def _written(sheet: Sheet, kind: str, standalone: bool) -> str | bytes:
    if kind in ("pdf", "png"):
        from aloc_trace.figures.formats.pdf_png import printed

        return printed(sheet, kind)
    return svg(sheet) if kind == "svg" else tikz(sheet, standalone)


def picture(events: Iterable[Entry]) -> str:
    """The plane as SVG, for a notebook."""
    return svg(layout(plane.plane(CheckedWalk.of(events), 130 * _POINTS_PER_MM)))
