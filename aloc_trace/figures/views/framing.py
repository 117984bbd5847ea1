"""Which part of the plane a panel shows, and where an inset magnifies a part of that."""

import math
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from aloc_trace.figures.drawing.scene import Frame, Label, Layer, Rank, Shape, Window
from aloc_trace.figures.drawing.styles import plain
from aloc_trace.figures.views.problem_layers import LABELLED
from aloc_trace.figures.views.walk_layers import SHORT_STEP, arrow_length
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point, Problem

_LEAST_MAGNIFICATION = 2.5


def data_bounds(problem: Problem) -> Window:
    x, y = problem.x.floats(), problem.y.floats()
    return Window(float(x.min()), float(y.min()), float(x.max()), float(y.max()))


def within_reach(problem: Problem, points: Sequence[Point | None]) -> list[Point]:
    """Nearly parallel sides, or a wild move, may lead so far out that nothing else would show."""
    bounds = data_bounds(problem)
    reach = 2 * math.hypot(bounds.width, bounds.height) or math.inf
    return [point for point in points if point and math.dist(point, bounds.centre) < reach]


def subject(walk: CheckedWalk, at: int | None) -> list[Point]:
    """The points that a zoomed picture of the walk, or of one iteration, has to show."""
    points = list(walk.points)
    if at is not None:
        points = [walk.states[at].x, *(candidate.z for candidate in walk.states[at].candidates)]
        if walk.lines_crossed(walk.states[at]):
            points.append(walk.points[at + 1])
    if walk.answer:
        points += within_reach(walk.problem, [walk.answer.x])
    if at in (None, walk.steps):
        if walk.optimum:
            points += [vertex.x for vertex in walk.optimum.vertices]
        points += within_reach(walk.problem, [walk.misstep.went, walk.misstep.due])
    return points


def window_about(points: Sequence[Point], problem: Problem, padding: float) -> Window:
    """`padding` is a share of the longer side. The window is neither very tall nor very flat."""
    box, bounds = Window.around(points), data_bounds(problem)
    spacing = math.hypot(bounds.width, bounds.height) / math.sqrt(problem.n)
    # Doubles must still tell the window's sides apart.
    longest = max(max(box.width, box.height) or spacing or 2, 1e-12 * math.hypot(*box.centre))
    wide, high = box.width + longest * padding, box.height + longest * padding
    wide, high = max(wide, high / 1.1, longest), max(high, 0.5 * max(wide, longest))
    return Window.centred(box.centre, wide, high)


def with_arrows(frame: Frame, state: IterationState) -> Window:
    """The window, widened to leave room for the arrows of an iteration."""
    side = 2 * min(_iteration_reach(state), 0.45 * frame.size[0]) * frame.unit
    return Window.around(frame.window.corners + Window.centred(state.x, side, 0.75 * side).corners)


def _iteration_reach(state: IterationState) -> float:
    """How far its arrows and their slopes reach, in points."""
    return arrow_length(state) + 34


# Insets


class Inset(NamedTuple):
    """It shows `source`, and covers `place`; both are parts of the plane."""

    source: Window
    place: Window


def inset_for(
    walks: Sequence[CheckedWalk], at: int | None, frame: Frame, keep_clear: Sequence[Point]
) -> Inset | None:
    """An inset, if the steps on show run together and one would set them well apart."""
    if at is None:
        found = _magnified_walks(walks, frame)
    else:
        found = _magnified_iteration(walks[0], at, frame)
    if found is None or frame.unit < _LEAST_MAGNIFICATION * found.unit:
        return None
    if found.window.width < 1e-12 * math.hypot(*found.window.centre):  # too fine for doubles
        return None
    place = _place(found.size, frame, walks[0].problem, [*keep_clear, *found.window.corners])
    return Inset(found.window, place)


def _is_blob(walk: CheckedWalk, frame: Frame) -> bool:
    """Whether its steps run together, and it is small enough to magnify."""
    moves = [*walk.points, *within_reach(walk.problem, [walk.misstep.due, walk.misstep.went])]
    if len(moves) < 2:
        return False
    box = Window.around(subject(walk, None))
    small = max(box.width, box.height) < frame.window.width / 4
    return small and median(math.dist(a, b) for a, b in pairwise(moves)) < SHORT_STEP * frame.unit


def _magnified_walks(walks: Sequence[CheckedWalk], frame: Frame) -> Frame | None:
    blobs = [walk for walk in walks if _is_blob(walk, frame)]
    if not blobs:
        return None
    box = Window.around(point for walk in blobs for point in subject(walk, None))
    margin, side = min(36.0, frame.size[0] / 5), min(frame.size[0], 300)
    unit = max(box.width / (0.78 * side - margin), box.height / (0.46 * side - margin))
    # A few steps need no more room than it takes to label them.
    points = max(1, *(len(walk.points) for walk in blobs))  # an answer alone has no walk
    unit = max(unit, max(box.width, box.height) / (20 * points))
    if unit <= 0:
        return None
    wide = max(box.width / unit + margin, 0.36 * side)
    high = max(box.height / unit + margin, 0.26 * side)
    return Frame(Window.centred(box.centre, wide * unit, high * unit), (wide, high))


def _magnified_iteration(walk: CheckedWalk, at: int, frame: Frame) -> Frame | None:
    state = walk.states[at]
    near = [candidate.z for candidate in state.candidates] or walk.points[:at][-1:]
    step = min((math.dist(state.x, point) for point in near), default=0)
    wide = min(0.8 * frame.size[0], 240)
    if not 0 < step < SHORT_STEP * frame.unit or wide < 2 * _iteration_reach(state):
        return None
    high = 0.68 * wide
    near = [point for point in near if math.dist(state.x, point) < 6 * step]
    unit = max(
        max(abs(x - state.x[0]) / (wide / 2 - 14), abs(y - state.x[1]) / (high / 2 - 10))
        for x, y in near
    )
    return Frame(Window.centred(state.x, wide * unit, high * unit), (wide, high))


def _place(
    size: tuple[float, float], frame: Frame, problem: Problem, keep_clear: Sequence[Point]
) -> Window:
    """The corner where an inset hides nothing, and for which the window has to grow the least."""
    window, unit = frame.window, frame.unit
    wide, high, edge = size[0] * unit, size[1] * unit, 4 * unit
    gap = (13 if problem.n <= LABELLED else 6) * unit
    xs = np.concatenate((problem.x.floats(), [x for x, _ in keep_clear]))
    ys = np.concatenate((problem.y.floats(), [y for _, y in keep_clear]))
    choices = []
    for left in (window.right - edge - wide, window.left + edge):
        beneath = ys[(xs > left - gap) & (xs < left + wide + gap)]
        above = max(float(beneath.max(initial=-math.inf)) + gap, window.top - edge - high)
        below = min(float(beneath.min(initial=math.inf)) - gap - high, window.bottom + edge)
        choices.append((above + high - window.top, Window(left, above, left + wide, above + high)))
        choices.append((window.bottom - below, Window(left, below, left + wide, below + high)))
    return min(choices, key=lambda choice: choice[0])[1]


def with_insets(frame: Frame, insets: Sequence[Inset]) -> Window:
    """The window, made tall enough to hold these insets."""
    (left, bottom, right, top), edge = frame.window, 4 * frame.unit
    places = Window.around(corner for inset in insets for corner in inset.place.corners)
    return Window(left, min(bottom, places.bottom - edge), right, max(top, places.top + edge))


def magnification(outer: Frame, inner: Frame) -> Label:
    times = outer.unit / inner.unit
    text = f"×{times:.1f}" if times < 10 else f"×{times:,.0f}"
    within = Window.centred(inner.window.centre, *((side - 1) * inner.unit for side in inner.size))
    corners = within.corners[::-1]
    return Label("small label", corners, plain(text), gap=2, angle=-0.8, rank=Rank.CAPTION)


def links(inset: Inset, frame: Frame) -> Layer:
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
