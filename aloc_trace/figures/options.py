"""The options of a figure, and which view takes which and writes what."""

import math
import os
from collections.abc import Iterable
from numbers import Integral, Real
from typing import Any, NamedTuple

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted
from aloc_trace.model.problem import Point
from aloc_trace.streams import FilePath

POINTS_PER_MM = 72 / 25.4
COLUMN_MM, PAGE_MM = 84.0, 174.0

_DRAWN = ("lines", "polygon", "points", "labels", "walk", "optimum", "directions")
STANDARD_LAYERS = (*_DRAWN, "inset", "axes", "legend", "note")
OPTIONAL_LAYERS = ("intersections", "region", "levels", "circle", "routes")
_ALL_LAYERS = STANDARD_LAYERS + OPTIONAL_LAYERS

LATEX, DOT, HTML = ("tex", "tikz"), ("dot", "gv"), ("html", "htm")
_IMAGES = ("svg", "pdf", "png")
_OF_THE_PLANE = ("at", "show", "radius", "region", "unit")
_OF_A_TABLE = ("exact", "candidates", "digits", "rows")


class View(NamedTuple):
    """The files that a view writes, its options beside `names`, and the layers that it can hide."""

    formats: tuple[str, ...]
    options: tuple[str, ...]
    layers: tuple[str, ...]


# A format's default view is the first that has it. Every view compares runs.
VIEWS = {
    "path": View(_IMAGES + DOT, ("width",), ("note",)),
    "plane": View(_IMAGES + LATEX, (*_OF_THE_PLANE, "zoom", "width", "standalone"), _ALL_LAYERS),
    "table": View(("tex", "md", "csv"), (*_OF_A_TABLE, "standalone"), ("note",)),
    "descent": View(_IMAGES + LATEX, ("log", "width", "standalone"), ("legend", "note")),
    "graph": View(_IMAGES + DOT + LATEX, ("width", "standalone"), ("inset", "legend", "note")),
    "page": View(HTML, _OF_THE_PLANE, _ALL_LAYERS),
}


def layer_names(layers: Iterable[str]) -> tuple[str, ...]:
    return tuple(layers.replace(",", " ").split() if isinstance(layers, str) else layers)


def _run_names(names: Iterable[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(map(str, names))


def _place(point: Iterable[float] | None) -> Point | None:
    if point is None:
        return None
    try:
        x, y = map(float, point)
    except (TypeError, ValueError):
        x = y = math.nan
    if not all(abs(value) < 10**limits.DIGITS for value in (x, y)):
        raise InputError(f"--region takes a point, as two numbers, not {quoted(point)}")
    return x, y


def _check_range(name: str, value: Any, kind: Any, least: float, most: float, wanted: str) -> None:
    if value is not None and not (isinstance(value, kind) and least <= value <= most):
        raise InputError(f"--{name} is {wanted}, not {quoted(value)}")


@attrs.frozen(kw_only=True)
class Options:
    """Those of `aloc-trace render`, under the same names."""

    at: int | None = None
    show: tuple[str, ...] = attrs.field(default=(), converter=layer_names)
    hide: tuple[str, ...] = attrs.field(default=(), converter=layer_names)
    zoom: bool = False
    width: float | None = None
    radius: float | None = None
    region: Point | None = attrs.field(default=None, converter=_place)
    unit: str | None = None
    log: bool = False
    names: tuple[str, ...] = attrs.field(default=(), converter=_run_names)
    standalone: bool = False
    exact: bool = False
    candidates: bool = False
    digits: int | None = None
    rows: int | None = None

    def __attrs_post_init__(self) -> None:
        _check_range("width", self.width, Real, 40, 1000, "from 40 to 1000 mm")
        _check_range("digits", self.digits, Integral, 0, 17, "from 0 to 17")
        _check_range("rows", self.rows, Integral, 1, 10**9, "a whole number from 1 to 10⁹")
        largest = 10.0**limits.DIGITS
        _check_range("radius", self.radius, Real, 1 / largest, largest, "a positive number")
        if self.unit is not None and not isinstance(self.unit, str):
            raise InputError(f"--unit is a word, such as km, not {quoted(self.unit)}")
        for name in self.show + self.hide:
            if name not in _ALL_LAYERS:
                known = ", ".join(_ALL_LAYERS)
                raise InputError(f"there is no layer {quoted(name)}; the layers are {known}")

    @property
    def layers(self) -> set[str]:
        layers = {*STANDARD_LAYERS, *self.show}
        if self.radius is not None:
            layers.add("circle")
        if self.region is not None:
            layers.add("region")
        return layers - set(self.hide)

    def points_wide(self, default_mm: float = COLUMN_MM) -> float:
        return (self.width or default_mm) * POINTS_PER_MM

    def misfit(self, view: str) -> str | None:
        """Why `view` cannot take these options, if it cannot."""
        takers = {
            field.name: [name for name in VIEWS if field.name in VIEWS[name].options]
            for field in attrs.fields(Options)
            if getattr(self, field.name) not in (field.default, None)
        }
        for layer in self.hide:
            takers[f"hide {layer}"] = [name for name in VIEWS if layer in VIEWS[name].layers]
        for flag, views in takers.items():
            if view not in views and flag not in ("hide", "names"):
                either = " or ".join(name for name in views if name != "page")
                return f"--{flag} is for --view {either}, not {view}"
        return None


def _views(view: str | None, compared: bool) -> list[str]:
    """The one that is chosen, or else all by preference. Runs compare best in the plane."""
    if view is None:
        return sorted(VIEWS, key=lambda name: compared and name != "plane")
    if view not in VIEWS:
        raise InputError(f"there is no view {quoted(view)}; the views are {', '.join(VIEWS)}")
    return [view]


def format_of(path: FilePath) -> str:
    return os.path.splitext(os.fspath(path))[1][1:].lower()


def chosen_view(path: FilePath, view: str | None, compared: bool = False) -> tuple[str, str]:
    """The format and the view."""
    kind = format_of(path)
    if kind in HTML and view == "plane":  # which is what the page shows
        view = "page"
    for name in _views(view, compared):
        if kind in VIEWS[name].formats:
            return kind, name
    kinds = VIEWS[view].formats if view else (*_IMAGES, "dot", "tex", "md", "csv", "html")
    what = f"--view {view} writes" if view else "the extension gives the format, and is one of"
    raise InputError(f"{what} {', '.join('.' + k for k in kinds)}", os.fspath(path))


def view_to_show(view: str | None, options: Options, compared: bool) -> str:
    """For a figure that has no file: if none is chosen, the first view that takes the options."""
    views = _views(view, compared)
    for name in views:
        if not options.misfit(name):
            return name
    raise InputError(options.misfit(views[0]) or "")
