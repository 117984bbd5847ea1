"""The layers of the plane that show the norm: level curves of F, a circle, shortest routes."""

import math
from collections.abc import Callable

import numpy as np

from aloc_trace import limits
from aloc_trace.figures.ball import unit_ball
from aloc_trace.figures.drawing.axes import ticks
from aloc_trace.figures.drawing.clipping import along
from aloc_trace.figures.drawing.scene import FAINT, Label, Layer, Marks, Note, Shape, Window
from aloc_trace.figures.drawing.text import numeral, symbol
from aloc_trace.figures.views.problem_layers import Floats, pairs
from aloc_trace.figures.views.walk_layers import MOST_DIRECTIONS, arrows
from aloc_trace.model.metric import a_route
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import number

_ROUTES = 60


def _balances(terms: Floats) -> Floats:
    """For each gap between terms, the sum of those before it less the sum of those after it."""
    before = np.concatenate(([0.0], np.cumsum(terms)))
    balances: Floats = 2 * before - before[-1]
    return balances


def objective(problem: Problem, origin: Point) -> Callable[[Floats, Floats], Floats]:
    """F on arrays of points, taken from `origin`: a weighted-median function for each family."""
    xs, ys = problem.x.floats() - origin[0], problem.y.floats() - origin[1]
    tables = []
    for nx, ny in unit_ball(problem).normals():
        order = np.argsort(nx * xs + ny * ys)
        heights, weights = (nx * xs + ny * ys)[order], problem.w.floats()[order]
        tables.append((nx, ny, heights, _balances(weights), _balances(weights * heights)))

    def value(x: Floats, y: Floats) -> Floats:
        total = np.zeros(len(x))
        for nx, ny, heights, weights, moments in tables:
            height = nx * x + ny * y
            gaps = np.searchsorted(heights, height)
            total += weights[gaps] * height - moments[gaps]
        return total

    return value


def lowest_place(problem: Problem, window: Window) -> Point:
    """Near enough to an optimum to draw levels about, where no walk has found one."""
    value, best = objective(problem, window.centre), np.zeros(2)
    x, y = (grid.ravel() for grid in np.meshgrid(*[np.linspace(-0.5, 0.5, 21)] * 2))
    for side in max(window.width, window.height) * 0.6 ** np.arange(20):
        at = value(best[0] + side * x, best[1] + side * y).argmin()
        best += side * x[at], side * y[at]
    return window.centre[0] + float(best[0]), window.centre[1] + float(best[1])


def levels(problem: Problem, window: Window, centre: Point) -> Layer:
    """F is convex, so each ray from a low point meets a level curve once."""
    value = objective(problem, centre)
    sides_x, sides_y = np.meshgrid(np.linspace(*window[::2], 3), np.linspace(*window[1::2], 3))
    sides = value(sides_x.ravel() - centre[0], sides_y.ravel() - centre[1])
    low, high = float(value(np.zeros(1), np.zeros(1))[0]), float(np.median(np.delete(sides, 4)))
    if high <= low * (1 + 1e-9):
        return
    rays = np.exp(1j * np.linspace(0, 2 * math.pi, 1440, endpoint=False))
    reach = 2 * max(math.dist(centre, corner) for corner in window.corners)
    for level, text in ticks(low + (high - low) / 50, high, 7):
        near, far = np.zeros(len(rays)), np.full(len(rays), reach)
        for _ in range(32):
            middle = (near + far) / 2
            below = value(middle * rays.real, middle * rays.imag) < level
            near, far = np.where(below, middle, near), np.where(below, far, middle)
        ring = near * rays
        turns = np.angle((np.roll(ring, -1) - ring) * np.conj(ring - np.roll(ring, 1)))
        corners, anchors = ring[np.abs(turns) > 1e-4], ring[::30]
        curve = pairs(centre[0] + corners.real, centre[1] + corners.imag)
        yield Shape("level", [curve], closed=True, cover=6 * FAINT)
        anchored = pairs(centre[0] + anchors.real, centre[1] + anchors.imag)
        yield Label("small label", anchored, text, 0.0, rank=6)


def circle_about(problem: Problem, centre: Point, radius: float) -> list[Point]:
    return [
        (centre[0] + radius * x, centre[1] + radius * y) for x, y in unit_ball(problem).vertices
    ]


def fitting_radius(problem: Problem, centre: Point, window: Window, unit: float) -> float:
    """The mean distance from the centre, if the window has room for it; to four digits."""
    total = objective(problem, centre)(np.zeros(1), np.zeros(1))[0]
    extent = Window.around(unit_ball(problem).vertices)
    x, y = centre
    room = min(
        min(x - window.left, window.right - x) / extent.right,
        min(y - window.bottom, window.top - y) / extent.top,
    )
    radius = min(float(total / problem.w.floats().sum()), 0.85 * room)
    return float(f"{radius if radius > 0 else 30 * unit / max(extent):.4g}")


def circle(problem: Problem, centre: Point, radius: float, window: Window, spokes: bool) -> Layer:
    """The A-circle, which under another norm is its unit ball, scaled; and the directions."""
    corners, letter = circle_about(problem, centre, radius), unit_ball(problem).letter
    yield Shape("circle", [corners], closed=True)
    text = symbol("d", "A" if letter == "a" else "") + numeral(f" = {number(radius, 17)}")
    yield Label(
        "small label", along([*corners, corners[0]], window), text, 1.0, rank=3, needed=True
    )
    if spokes and len(corners) > 2 * MOST_DIRECTIONS:
        yield Note(f"The circle's {len(corners)} directions are too many to show.")
    elif spokes:
        names = [symbol(letter, k) for k in range(1, len(corners) + 1)]
        yield from arrows(centre, corners, names)
        yield Marks("centre", [centre], [1.4])


def routes(problem: Problem, centre: Point) -> Layer:
    heaviest = np.argsort(-problem.w.floats(), kind="stable")[:_ROUTES].tolist()
    ends = [(problem.x[index], problem.y[index]) for index in heaviest]
    start = [round(value, limits.DIGITS - 20) for value in centre]
    yield Shape("route", [a_route(start, end, orientations=problem.orientations) for end in ends])
    if len(ends) < problem.n:
        yield Note(f"Routes to {len(ends)} of the heaviest points shown.")
