"""A figure: which view makes it, and which format writes it."""

import os
from collections.abc import Sequence
from functools import cached_property
from html import escape

import attrs

from aloc_trace.errors import InputError, reading
from aloc_trace.figures.drawing.layout import layout
from aloc_trace.figures.drawing.scene import Diagram
from aloc_trace.figures.formats import graphviz, tables
from aloc_trace.figures.formats.latex import MADE_BY
from aloc_trace.figures.formats.svg import svg
from aloc_trace.figures.formats.tikz import tikz
from aloc_trace.figures.options import VIEWS, Options, chosen_view, format_of
from aloc_trace.figures.views import summary, table
from aloc_trace.figures.views.descent import descent
from aloc_trace.figures.views.plane import plane, suggest_zoom
from aloc_trace.figures.views.problem_layers import Detail
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.streams import FilePath, save, spare_inputs

_LATEX = ("tex", "tikz")
# How our own files begin, in the formats that people also write by hand.
_OPENINGS = {
    "tex": [MADE_BY],
    "tikz": [MADE_BY],
    "md": ["| r | x⁽ʳ⁾ |", *(f"| run | {second} |" for second in ("n", "A", "start | steps"))],
    "csv": ["r,x,y,s1,s2,", "run,n,orientations,start,"],
}
# TeX's memory holds a few thousand paths.
_TIKZ_DETAIL = Detail(points=2_500)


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
        keep = self._chosen or format_of(path) in VIEWS[self._view].formats.split()
        kind, view = check_output(
            path, self._view if keep else None, self._options, len(self._walks) > 1, force
        )
        spare_inputs(path, *self._inputs)
        content = self._content(view, kind)
        save(path, content.encode() if isinstance(content, str) else content)

    def _content(self, view: str, kind: str) -> str | bytes:
        walks, options = self._walks, self._options
        if view == "page":
            from aloc_trace.figures.views.page import page

            return page(walks[0], options)
        if view == "table":
            return self._table(kind)
        if view == "path":
            from aloc_trace.figures.views.path import path

            return self._by_graphviz(path(walks[0], options), kind)
        if view == "graph":
            from aloc_trace.figures.views.graph import DescentGraph

            graph = DescentGraph(walks[0], options)
            if kind in ("dot", "gv") or (graph.fits_in_boxes() and kind not in _LATEX):
                return self._by_graphviz(graph.dot(), kind)
            return self._on_paper(graph.diagram(), kind)
        if view == "descent":
            return self._on_paper(descent(walks, options), kind)
        diagram = plane(walks, options, _TIKZ_DETAIL if kind in _LATEX else None)
        if len(walks) == 1:
            suggest_zoom(walks[0], options, diagram.panels[0].frame)
        return self._on_paper(diagram, kind)

    def _table(self, kind: str) -> str:
        walks, options = self._walks, self._options
        if walks[0].name:
            made = (summary.flat_summary if kind == "csv" else summary.summary)(walks, options)
        else:
            made = (table.flat_iterations if kind == "csv" else table.iterations)(walks[0], options)
        if kind == "tex":
            return tables.latex(made, options.standalone)
        return {"md": tables.markdown, "csv": tables.comma_separated, "html": tables.html}[kind](
            made
        )

    def _by_graphviz(self, source: str, kind: str) -> str | bytes:
        if kind in ("dot", "gv"):
            return source
        return graphviz.drawn(source, kind, for_print=self._options.width is not None)

    def _on_paper(self, diagram: Diagram, kind: str) -> str | bytes:
        sheet = layout(diagram)
        if kind in ("pdf", "png"):
            from aloc_trace.figures.formats.pdf_png import printed

            return printed(sheet, kind)
        if kind == "svg":
            return svg(sheet)
        return tikz(sheet, self._options.standalone, may_shrink=self._options.width is None)

    @cached_property
    def _shown(self) -> str:
        content = self._content(self._view, "html" if self._view in ("table", "page") else "svg")
        return content if isinstance(content, str) else content.decode()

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


def check_output(
    path: FilePath, view: str | None, options: Options, several: bool, force: bool
) -> tuple[str, str]:
    """The format and the view, if the file can be written with these options."""
    kind, view = chosen_view(path, view, several)
    if reason := options.misfit(view):
        raise InputError(reason)
    if options.standalone and kind not in _LATEX:
        raise InputError("--standalone is for .tex files")
    if not force:
        spare_writing(path, kind)
    return kind, view


def spare_writing(path: FilePath, kind: str) -> None:
    """A file of a kind that people write by hand is replaced only if it was rendered."""
    if kind in _OPENINGS and os.path.isfile(path):
        with reading(os.fspath(path)), open(path, "rb") as file:
            head = file.read(400)
        if head and not head.startswith(tuple(map(str.encode, _OPENINGS[kind]))):
            reason = "this file was not made by render; give --force to replace it, or another name"
            raise InputError(reason, os.fspath(path))
