"""Cutting paths and polygons to a window, so that no format has to."""

import math
from collections.abc import Sequence
from itertools import pairwise

from aloc_trace.figures.drawing.scene import Window
from aloc_trace.model.problem import Point


def _between(a: Point, b: Point, t: float) -> Point:
    return a if t == 0 else b if t == 1 else (a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1]))


def _depths(window: Window, point: Point) -> tuple[float, ...]:
    """How far inside each side the point is."""
    x, y = point
    return x - window.left, y - window.bottom, window.right - x, window.top - y


def clip_path(path: Sequence[Point], window: Window) -> list[list[Point]]:
    pieces: list[list[Point]] = []
    for a, b in pairwise(path):
        enter, leave = 0.0, 1.0
        for first, second in zip(_depths(window, a), _depths(window, b), strict=True):
            if first < 0 and second < 0:
                leave = -1
            elif first < 0:
                enter = max(enter, first / (first - second))
            elif second < 0:
                leave = min(leave, first / (first - second))
        if enter < leave:
            start = _between(a, b, enter)
            if not pieces or pieces[-1][-1] != start:
                pieces.append([start])
            pieces[-1].append(_between(a, b, leave))
    return pieces


def clip_polygon(polygon: Sequence[Point], window: Window) -> list[Point]:
    corners = list(polygon)
    for side in range(4):
        ring, corners = corners + corners[:1], []
        for a, b in pairwise(ring):
            first, second = _depths(window, a)[side], _depths(window, b)[side]
            if first >= 0:
                corners.append(a)
            if (first < 0) != (second < 0):
                corners.append(_between(a, b, first / (first - second)))
    return corners


def spaced(points: Sequence[Point], gap: float) -> list[Point]:
    """The two ends, and those between that are at least `gap` from the one kept before."""
    kept = list(points[:1])
    for point in points[1:-1]:
        if math.dist(point, kept[-1]) >= gap:
            kept.append(point)
    return kept + list(points[1:][-1:])
