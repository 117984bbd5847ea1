"""The plane, to scale. Runs on the same lines lie over one another; others get a panel each."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from itertools import pairwise, zip_longest

import attrs

from aloc_trace.errors import notify
from aloc_trace.figures.drawing.layout import frame_width, panel_width
from aloc_trace.figures.drawing.scene import (
    Axes,
    Diagram,
    Frame,
    Layer,
    Marks,
    Scene,
    Shape,
    Window,
)
from aloc_trace.figures.drawing.styles import ONE_RUN, plain, symbol
from aloc_trace.figures.options import COLUMN_MM, PAGE_MM, Options
from aloc_trace.figures.views import framing, problem_layers, walk_layers
from aloc_trace.figures.views.framing import Inset
from aloc_trace.figures.views.problem_layers import LABELLED, Detail
from aloc_trace.figures.walks import CheckedWalk, differences, unit_ball
from aloc_trace.log.events import OptimumFound
from aloc_trace.log.state import IterationState
from aloc_trace.model.polygon import enclosing_polygon
from aloc_trace.model.problem import Point, Problem

_NARROWEST_PANEL = 110.0


def plane(
    walks: Sequence[CheckedWalk],
    options: Options,
    detail: Detail | None = None,
    beneath: Sequence[Sequence[Shape | Marks]] = (),
) -> Diagram:
    """If `beneath` gives more to draw under each walk, each has a panel to itself."""
    problems = [walk.problem for walk in walks]
    if beneath or options.at is not None:
        walks = [attrs.evolve(walk, series=ONE_RUN) for walk in walks]
        groups = [[at] for at in range(len(walks))]
    else:
        groups = _grouped(problems, partial(_same_ground, options))
    detail = detail or Detail()
    detail = detail._replace(points=detail.points // len(groups))
    panels = [
        Panel([walks[at] for at in group], options, detail, extra)
        for group, extra in zip_longest(groups, beneath, fillvalue=())
    ]
    width = options.points_wide(PAGE_MM if len(panels) > 1 else COLUMN_MM)
    most = max(1, min(int(width / _NARROWEST_PANEL), 3))
    columns = math.ceil(len(panels) / math.ceil(len(panels) / most))
    # Panels of the same demand points share a window, so that they can be compared.
    drawn: dict[int, Scene] = {}
    for alike in _grouped([panel.problem for panel in panels], same_points):
        shared = _scenes([panels[at] for at in alike], options, panel_width(width, columns))
        drawn.update(zip(alike, shared, strict=True))
    # A heading says what sets a problem apart; runs on the same lines may differ in their costs.
    apart = differences(problems)
    headings = ["; ".join(dict.fromkeys(apart[at] for at in group)) for group in groups]
    repeats = len(panels) > 1 and headings == [walk.name for walk in walks]
    scenes = [
        attrs.evolve(drawn[at], heading=heading, legend=[] if repeats else drawn[at].legend)
        for at, heading in enumerate(headings)
    ]
    title = problems[0].name or "The Iterative Algorithm"
    return Diagram(title, width, scenes, "note" in options.layers, columns)


def unit_of(problem: Problem, options: Options) -> str:
    """Of the coordinates, if it is known. A problem that is read back from a log has none."""
    if options.unit is not None or problem.globe is None:
        return options.unit or ""
    unit = problem.globe.unit
    return unit.replace("foot", "feet") if "foot" in unit else f"{unit}s"


def suggest_zoom(walks: Sequence[CheckedWalk], options: Options, frame: Frame) -> None:
    walk, *others = walks
    if others or options.zoom or options.at is not None or "walk" not in options.layers:
        return
    extent = max((math.dist(walk.points[0], x) for x in walk.points), default=0)
    if walk.report.ok and 0 < extent < 8 * frame.unit:
        notify("the walk is small at this scale; --zoom fills the figure with it")


def same_points(one: Problem, other: Problem) -> bool:
    return (one.x, one.y) == (other.x, other.y)


def _same_ground(options: Options, one: Problem, other: Problem) -> bool:
    """Whether all that is drawn beneath the walks is the same for both."""
    if not same_points(one, other) or one.w != other.w:
        return False
    if options.layers & {"levels", "circle", "routes"}:
        return one.orientations == other.orientations
    ours, theirs = (unit_ball(problem.orientations).directions for problem in (one, other))
    return len(ours) == len(theirs) and max(map(math.dist, ours, theirs)) < 1e-15


def _grouped(problems: list[Problem], alike: Callable[[Problem, Problem], bool]) -> list[list[int]]:
    """The indices of those that are alike."""
    groups: dict[int, list[int]] = {}
    for at, problem in enumerate(problems):
        first = next((first for first in groups if alike(problems[first], problem)), at)
        groups.setdefault(first, []).append(at)
    return list(groups.values())


def _scenes(panels: list["Panel"], options: Options, width: float) -> list[Scene]:
    """In one window, which holds what each panel wants, and grows to hold its inset or arrows."""
    problem = panels[0].problem
    axes = Axes() if "axes" in options.layers else None
    if axes and (unit := unit_of(problem, options)):
        bracketed = plain(" (") + plain(unit, 30) + plain(")")
        axes = Axes(symbol("x") + bracketed, symbol("y") + bracketed)

    def to_scale(window: Window) -> Frame:
        wide = frame_width(window, axes, width)
        return Frame(window, (wide, wide * window.height / window.width))

    if options.zoom and options.at is not None:
        padding = 0.42  # for the arrows
    elif options.zoom or problem.n <= LABELLED:
        padding = 0.22  # for labels
    else:
        padding = 0.12
    wanted = [point for panel in panels for point in panel.wanted()]
    frame = to_scale(framing.window_about(wanted, problem, padding))
    insets = [panel.inset(frame) for panel in panels]
    if any(insets):
        frame = to_scale(framing.with_insets(frame, list(filter(None, insets))))
    else:
        for state in filter(None, (panel.state for panel in panels)):
            for _ in range(5):  # more room changes the scale, and so on
                frame = to_scale(framing.with_arrows(frame, state))
    return [panel.scene(frame, axes, inset) for panel, inset in zip(panels, insets, strict=True)]


@attrs.frozen
class Panel:
    """`extra` goes beneath the demand points."""

    walks: Sequence[CheckedWalk]
    options: Options
    detail: Detail
    extra: Sequence[Shape | Marks]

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
        """Points that span the demand points and P."""
        near = framing.within_reach(self.problem, self.outline)
        return [*framing.data_bounds(self.problem).corners, *near]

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
        bounds = framing.window_about([*self._whole, point or self._centre], self.problem, 0.3)
        return problem_layers.region_about(self.problem, point, bounds)

    def wanted(self) -> list[Point]:
        """The points that the window has to hold."""
        options, layers, points = self.options, self.options.layers, []
        if options.radius and "circle" in layers:
            points += problem_layers.circle_about(self.problem, self._centre, options.radius)
        if options.region and "region" in layers:
            points += self._region if options.zoom else [options.region]
        if options.zoom and points and not (self.state or "walk" in layers):
            return points
        for walk in self.walks:
            points += framing.subject(walk, options.at if options.zoom else None)
        if options.zoom and points:
            return points
        if self.state:
            bounds = framing.data_bounds(self.problem)
            reach = math.hypot(bounds.width, bounds.height) / 2
            points += [c.z for c in self.state.candidates if c.distance < reach]
        return points + self._whole

    def inset(self, frame: Frame) -> Inset | None:
        layers = self.options.layers
        if self.options.zoom or "inset" not in layers or not (self.state or "walk" in layers):
            return None
        keep_clear: list[Point] = []
        if "polygon" in layers:
            for (x, y), (u, v) in pairwise([*self.outline, self.outline[0]]):
                side = ((x + t / 24 * (u - x), y + t / 24 * (v - y)) for t in range(24))
                keep_clear += filter(frame.window.holds, side)
        if radius := self.options.radius:
            keep_clear += problem_layers.circle_about(self.problem, self._centre, radius)
        return framing.inset_for(self.walks, self.options.at, frame, keep_clear)

    def scene(self, frame: Frame, axes: Axes | None, inset: Inset | None) -> Scene:
        layers, radius = self.options.layers, self.options.radius or 0.0
        if "circle" in layers and not radius:
            radius = problem_layers.fitting_radius(self.problem, self._centre, frame)
        keys = [key for walk in self.walks for key in walk_layers.key(walk, walk.name)]
        legend = keys if "legend" in layers else []
        ground = self._ground(frame, radius, inset=False)
        if inset is None:
            return Scene(frame, [*ground, *self._runs(frame)], axes, legend)
        outside = [*ground, *self._runs(frame, inset.source), *framing.links(inset, frame)]
        size = inset.place.width / frame.unit, inset.place.height / frame.unit
        inner = Frame(inset.source, size)
        inside = [
            f"Inset: {thing}" if isinstance(thing, str) else thing
            for thing in self._ground(inner, radius, inset=True)
        ]
        inside += [*self._runs(inner), framing.magnification(frame, inner)]
        return Scene(frame, outside, axes, legend, inset=(Scene(inner, inside), inset.place))

    def _ground(self, frame: Frame, radius: float, *, inset: bool) -> Layer:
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
            whole = framing.window_about(self._whole, problem, 0)
            low = optimum.vertices[0].x if optimum else problem_layers.lowest_place(problem, whole)
            yield from problem_layers.levels(problem, window, low)
        if "polygon" in layers:
            yield from problem_layers.polygon(self.outline, window, labelled=not inset)
        if "intersections" in layers:
            yield from problem_layers.intersections(landscape, window, detail)
        if "routes" in layers:
            yield from problem_layers.routes(problem, self._centre)
        if "circle" in layers:
            # One iteration has arrows of its own.
            spokes = "directions" in layers and not (self.state or inset)
            yield from problem_layers.circle(problem, self._centre, radius, window, spokes=spokes)
        yield from self.extra
        if "points" in layers:
            labelled = "labels" in layers and not (inset and problem.n > LABELLED)
            yield from problem_layers.demand_points(problem, frame, detail, labelled=labelled)

    def _runs(self, frame: Frame, magnified: Window | None = None) -> Layer:
        """What lies within `magnified` leaves its marks and labels to the inset."""
        at = self.options.at
        # Each different optimal set, with the name of the first run that ends in it.
        optima: dict[frozenset[object], tuple[OptimumFound, str]] = {}
        for walk in self.walks:
            if walk.optimum and at in (None, walk.steps) and "optimum" in self.options.layers:
                vertices = frozenset(vertex.s for vertex in walk.optimum.vertices)
                optima.setdefault(vertices, (walk.optimum, walk.name))

        def in_inset(points: Sequence[Point]) -> bool:
            return magnified is not None and (at is not None or all(map(magnified.holds, points)))

        for optimum, name in optima.values():
            text = symbol("S", sup="*") + (plain(f" of {name}", 28) if len(optima) > 1 else ())
            if not in_inset([vertex.x for vertex in optimum.vertices]):
                yield from walk_layers.optimal_set(optimum, frame, text)
        for walk in self.walks:
            bare = in_inset(framing.subject(walk, at))
            if "walk" in self.options.layers:
                yield from walk_layers.walk_in(walk, at, frame, bare=bare)
            if at in (None, walk.steps) and not bare:
                yield from walk_layers.misstep(walk, frame, named=len(self.walks) > 1)
        if self.state:
            yield from walk_layers.long_move(self.walks[0], self.state)
            if magnified is None:
                yield from walk_layers.iteration(self.walks[0], self.state, frame)
