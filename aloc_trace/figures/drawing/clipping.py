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
        corners = cut_polygon(corners, [_depths(window, corner)[side] for corner in corners])
    return corners


def cut_polygon(polygon: list[Point], depths: list[float]) -> list[Point]:
    """The part within a half-plane, given how far inside it each corner is."""
    ring, corners = list(zip(polygon, depths, strict=True)), []
    for (a, first), (b, second) in pairwise(ring + ring[:1]):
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


def along(path: Sequence[Point], window: Window) -> list[Point]:
    """Places for a label on the part of a path that shows, those on its longest legs first."""
    legs = [leg for piece in clip_path(path, window) for leg in pairwise(piece)]
    legs.sort(key=lambda leg: -round(math.dist(*leg) / window.width, 6))
    return [_between(a, b, t) for a, b in legs[:8] for t in (0.5, 0.3, 0.7)]
