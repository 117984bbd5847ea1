"""The plane, to scale. Runs on the same lines lie over one another; others get a panel each."""

import math
from collections.abc import Sequence
from string import ascii_lowercase

import attrs

from aloc_trace.errors import notify
from aloc_trace.figures.ball import unit_ball
from aloc_trace.figures.drawing.layout import panel_width
from aloc_trace.figures.drawing.scene import Axes, Diagram, Frame, Key, Marks, Scene, Shape
from aloc_trace.figures.drawing.styles import ONE_RUN
from aloc_trace.figures.options import COLUMN_MM, PAGE_MM, Options
from aloc_trace.figures.views import windows
from aloc_trace.figures.views.comparison import complaints, differences, series_of
from aloc_trace.figures.views.panel import Panel
from aloc_trace.figures.views.problem_layers import LABELLED, Detail
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.model.problem import Problem

_NARROWEST_PANEL = 110.0


def plane(
    walks: Sequence[CheckedWalk],
    options: Options,
    detail: Detail | None = None,
    extra: Sequence[Shape | Marks] = (),
) -> Diagram:
    groups, detail = _grouped(walks, options), detail or Detail()
    series = series_of(walks) if options.at is None else [ONE_RUN] * len(walks)
    detail = attrs.evolve(detail, points=detail.points // len(groups))
    panels = [
        Panel([walks[at] for at in group], [series[at] for at in group], options, detail, extra)
        for group in groups
    ]
    width = options.points_wide(PAGE_MM if len(panels) > 1 else COLUMN_MM)
    most = max(1, min(int(width / _NARROWEST_PANEL), 3))
    columns = math.ceil(len(panels) / math.ceil(len(panels) / most))
    scenes = _scenes(panels, options, panel_width(width, columns))
    notes = complaints(walks)
    if len(panels) == 1:
        notes += scenes[0].notes
    else:
        apart = differences([walk.problem for walk in walks])
        # Runs on the same lines may differ in their costs.
        headings = ["; ".join(dict.fromkeys(apart[at] for at in group)) for group in groups]
        repeats = [[walk.name for walk in panel.walks] for panel in panels] == [
            [h] for h in headings
        ]
        for at, heading in enumerate(headings):
            letter = f"({ascii_lowercase[at] if len(panels) <= 26 else at + 1})"
            legend = [] if repeats else scenes[at].legend
            scenes[at] = attrs.evolve(scenes[at], heading=f"{letter} {heading}", legend=legend)
            notes += [letter, *scenes[at].notes] if scenes[at].notes else []
    title = walks[0].problem.name or "The Iterative Algorithm"
    return Diagram(title, width, scenes, notes if "note" in options.layers else None, columns)


def suggest_zoom(walk: CheckedWalk, options: Options, frame: Frame) -> None:
    if options.zoom or options.at is not None or "walk" not in options.layers:
        return
    extent = max((math.dist(walk.points[0], x) for x in walk.points), default=0)
    if walk.report.ok and 0 < extent < 8 * frame.unit:
        notify("the walk is small at this scale; --zoom fills the figure with it")


def _same_points(one: Problem, other: Problem) -> bool:
    return (one.x, one.y) == (other.x, other.y)


def _same_ground(one: Problem, other: Problem, options: Options) -> bool:
    """Whether all that is drawn beneath the walks is the same for both."""
    if not _same_points(one, other) or one.w != other.w:
        return False
    if options.layers & {"levels", "circle", "routes"}:
        return one.orientations == other.orientations
    ours, theirs = unit_ball(one), unit_ball(other)
    return len(ours.vertices) == len(theirs.vertices) and all(
        math.dist(ours.direction(k), theirs.direction(k)) < 1e-15 for k in range(len(ours.vertices))
    )


def _grouped(walks: Sequence[CheckedWalk], options: Options) -> list[list[int]]:
    """The indices of the walks in each panel. An iteration needs a panel to itself."""
    groups: list[list[int]] = []
    for at, walk in enumerate(walks):
        for group in groups if options.at is None else ():
            if _same_ground(walks[group[0]].problem, walk.problem, options):
                group.append(at)
                break
        else:
            groups.append([at])
    return groups


def _scenes(panels: list[Panel], options: Options, width: float) -> list[Scene]:
    """Panels of the same demand points share a window, so that they can be compared."""
    axes = Axes() if "axes" in options.layers else None
    scenes: dict[int, Scene] = {}
    for first in range(len(panels)):
        if first in scenes:
            continue
        problem = panels[first].problem
        alike = {at: p for at, p in enumerate(panels) if _same_points(p.problem, problem)}
        frame = _frame(list(alike.values()), options, axes, width)
        insets = {at: panel.inset(frame) for at, panel in alike.items()}
        if not any(insets.values()):
            frame = _with_room_for_arrows(list(alike.values()), frame, axes, width)
        frame = windows.to_scale(windows.grown(frame, list(insets.values())), axes, width)
        for at, panel in alike.items():
            keys = [
                Key(s, w.name) for w, s in zip(panel.walks, panel.series, strict=True) if w.name
            ]
            legend = keys if "legend" in options.layers else []
            scenes[at] = attrs.evolve(panel.scene(frame, insets[at]), axes=axes, legend=legend)
    return [scenes[at] for at in range(len(panels))]


def _frame(panels: list[Panel], options: Options, axes: Axes | None, width: float) -> Frame:
    problem = panels[0].problem
    padding = 0.22 if problem.n <= LABELLED or options.zoom else 0.12
    wanted = [point for panel in panels for point in panel.wanted()]
    if options.zoom and options.at is not None:
        padding = 0.42
    return windows.to_scale(windows.window_about(wanted, problem, padding), axes, width)


def _with_room_for_arrows(
    panels: list[Panel], frame: Frame, axes: Axes | None, width: float
) -> Frame:
    window = frame.window
    for state in (panel.state for panel in panels if panel.state):
        window = windows.with_room(window, state.x, windows.iteration_reach(state), axes, width)
    return windows.to_scale(window, axes, width)
