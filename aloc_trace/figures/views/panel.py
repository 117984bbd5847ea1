"""One panel of the plane: the runs on one arrangement of lines, in the layers asked for."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

import attrs

from aloc_trace.figures.drawing.scene import Frame, Label, Layer, Marks, Note, Scene, Shape, Window
from aloc_trace.figures.drawing.styles import Series
from aloc_trace.figures.drawing.text import plain, symbol
from aloc_trace.figures.options import Options
from aloc_trace.figures.views import norm_layers, problem_layers, walk_layers, windows
from aloc_trace.figures.views.problem_layers import LABELLED, Detail
from aloc_trace.figures.views.windows import Inset
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.events import OptimumFound
from aloc_trace.log.state import IterationState
from aloc_trace.model.polygon import enclosing_polygon
from aloc_trace.model.problem import Point, Problem


@attrs.frozen
class Panel:
    """Each walk is drawn in its series. `extra` goes beneath the demand points."""

    walks: Sequence[CheckedWalk]
    series: Sequence[Series]
    options: Options
    detail: Detail
    extra: Sequence[Shape | Marks] = ()

    @property
    def problem(self) -> Problem:
        return self.walks[0].problem

    @property
    def state(self) -> IterationState | None:
        return None if self.options.at is None else self.walks[0].states[self.options.at]

    @cached_property
    def outline(self) -> Sequence[Point]:
        """The vertices of P."""
        return enclosing_polygon(self.problem).vertices

    @cached_property
    def _whole(self) -> list[Point]:
        near = windows.within_reach(self.problem, self.outline)
        return [*windows.data_bounds(self.problem).corners, *near]

    @cached_property
    def _centre(self) -> Point:
        """Where a circle and routes start: the last point on show, or the first demand point."""
        if self.state:
            return self.state.x
        if self.walks[0].points:
            return self.walks[0].points[-1]
        return float(self.problem.x[0]), float(self.problem.y[0])

    @cached_property
    def _region(self) -> list[Point]:
        point = self.options.region
        bounds = windows.window_about([*self._whole, point or self._centre], self.problem, 0.3)
        return problem_layers.region_about(self.problem, point, bounds)

    def wanted(self) -> list[Point]:
        """The points that the window has to hold."""
        options, layers, points = self.options, self.options.layers, []
        if options.radius and "circle" in layers:
            points += norm_layers.circle_about(self.problem, self._centre, options.radius)
        if options.region and "region" in layers:
            points += self._region if options.zoom else [options.region]
        if options.zoom and points and not (self.state or "walk" in layers):
            return points
        for walk in self.walks:
            points += windows.subject(walk, options.at if options.zoom else None)
        if options.zoom and points:
            return points
        if self.state:
            bounds = windows.data_bounds(self.problem)
            reach = math.hypot(bounds.width, bounds.height) / 2
            points += [c.z for c in self.state.candidates if c.distance < reach]
        return points + self._whole

    def inset(self, frame: Frame) -> Inset | None:
        layers = self.options.layers
        if self.options.zoom or "inset" not in layers or not (self.state or "walk" in layers):
            return None
        sides = pairwise([*self.outline, self.outline[0]] if "polygon" in layers else [])
        border = [
            (x + t / 24 * (u - x), y + t / 24 * (v - y))
            for (x, y), (u, v) in sides
            for t in range(24)
        ]
        keep_clear = [*filter(frame.window.holds, border)]
        if self.options.radius:
            keep_clear += norm_layers.circle_about(self.problem, self._centre, self.options.radius)
        return windows.inset_for(self.walks, self.options.at, frame, keep_clear)

    def scene(self, frame: Frame, inset: Inset | None) -> Scene:
        radius = self.options.radius or 0.0
        if "circle" in self.options.layers and not radius:
            radius = norm_layers.fitting_radius(
                self.problem, self._centre, frame.window, frame.unit
            )
        ground = self._ground(frame, radius, inset=False)
        if inset is None:
            return Scene.of(frame, [*ground, *self._runs(frame)])
        outer = Scene.of(frame, [*ground, *self._runs(frame, inset.source), *_links(inset, frame)])
        size = inset.place.width / frame.unit, inset.place.height / frame.unit
        inner = Frame(inset.source, size)
        things = [
            Note(f"Inset: {thing.text}") if isinstance(thing, Note) else thing
            for thing in self._ground(inner, radius, inset=True)
        ]
        magnified = Scene.of(inner, [*things, *self._runs(inner), _magnification(frame, inner)])
        notes = [*outer.notes, *magnified.notes]
        return attrs.evolve(outer, notes=notes, inset=(magnified, inset.place))

    def _ground(self, frame: Frame, radius: float, inset: bool) -> Layer:
        """All that lies beneath the runs, from the bottom up."""
        problem, landscape, window = self.problem, self.walks[0].landscape, frame.window
        layers, detail = self.options.layers, self.detail
        if inset:
            detail = Detail(detail.points // 4, detail.lines * 2 // 3)
        if "polygon" in layers:
            yield Shape("polygon fill", [self.outline], closed=True)
        if "region" in layers:
            yield from problem_layers.region(self._region, frame)
        if "lines" in layers:
            yield from problem_layers.lines(landscape, window, detail)
        if "levels" in layers:
            optimum = self.walks[0].optimum
            whole = windows.window_about(self._whole, problem, 0)
            low = optimum.vertices[0].x if optimum else norm_layers.lowest_place(problem, whole)
            yield from norm_layers.levels(problem, window, low)
        if "polygon" in layers:
            yield from problem_layers.polygon(self.outline, window, labelled=not inset)
        if "intersections" in layers:
            yield from problem_layers.intersections(landscape, window, detail)
        if "routes" in layers:
            yield from norm_layers.routes(problem, self._centre)
        if "circle" in layers:
            # One iteration has arrows of its own.
            spokes = "directions" in layers and not (self.state or inset)
            yield from norm_layers.circle(problem, self._centre, radius, window, spokes)
        yield from self.extra
        if "points" in layers:
            labelled = "labels" in layers and not (inset and problem.n > LABELLED)
            yield from problem_layers.demand_points(problem, frame, detail, labelled)

    def _optima(self) -> list[tuple[OptimumFound, str]]:
        """Each different optimal set, with the name of the first run that ends in it."""
        found: dict[frozenset[object], tuple[OptimumFound, str]] = {}
        for walk in self.walks if "optimum" in self.options.layers else ():
            if walk.optimum and self.options.at in (None, walk.steps):
                vertices = frozenset(vertex.s for vertex in walk.optimum.vertices)
                found.setdefault(vertices, (walk.optimum, walk.name))
        return list(found.values())

    def _runs(self, frame: Frame, magnified: Window | None = None) -> Layer:
        """What lies within `magnified` leaves its marks and labels to the inset."""
        at, optima = self.options.at, self._optima()

        def in_inset(points: Sequence[Point]) -> bool:
            return magnified is not None and (at is not None or all(map(magnified.holds, points)))

        for optimum, name in optima:
            text = symbol("S", sup="*") + (plain(f" of {name}", 28) if len(optima) > 1 else ())
            if not in_inset([vertex.x for vertex in optimum.vertices]):
                yield from walk_layers.optimal_set(optimum, frame, text)
        for walk, series in zip(self.walks, self.series, strict=True):
            bare = in_inset(windows.subject(walk, at))
            if "walk" in self.options.layers:
                yield from walk_layers.walk_in(series, walk, at, frame, bare)
            if at in (None, walk.steps) and not bare:
                yield from walk_layers.misstep(walk, frame)
        if self.state and magnified is None:
            yield from walk_layers.iteration(self.walks[0], self.state, frame)


def _magnification(outer: Frame, inner: Frame) -> Label:
    times = outer.unit / inner.unit
    text = f"×{times:.1f}" if times < 10 else f"×{times:,.0f}"
    within = Window.centred(inner.window.centre, *((side - 1) * inner.unit for side in inner.size))
    return Label("small label", within.corners[::-1], plain(text), 2, -0.8, rank=3, needed=True)


def _links(inset: Inset, frame: Frame) -> Layer:
    """The outline of what an inset shows, large enough to see, and the lines that join the two."""
    least = 4 * frame.unit
    sides = max(inset.source.width, least), max(inset.source.height, least)
    source, place = Window.centred(inset.source.centre, *sides).corners, inset.place.corners
    if inset.place.bottom > inset.source.bottom:
        links = [[source[3], place[0]], [source[2], place[1]]]
    else:
        links = [[source[0], place[3]], [source[1], place[2]]]
    yield Shape("inset", [source], closed=True)
    yield Shape("inset link", links)
