"""Finding room for labels. None ever covers another: one with no room is left out."""

import math
from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np

from aloc_trace.figures.drawing.scene import STYLES, Label, Window, text_width
from aloc_trace.model.problem import Point

_TURNS = [step * math.pi / 8 for step in range(-7, 9)]
_DISTANCES = (0.0, 3.0, 9.0, 16.0, 25.0)
_LEADER_FROM = 8.0


class Placer:
    """Works in points, within a frame whose lower left corner is the origin."""

    def __init__(self, size: tuple[float, float]) -> None:
        self._size = size
        self._ink = np.zeros((int(size[0]) + 2, int(size[1]) + 2), np.float32)
        self._taken: list[Window] = []
        self._dots: list[Point] = []

    def avoid_path(self, path: Sequence[Point], weight: float = 1.0) -> None:
        for a, b in pairwise(path):
            xs, ys = np.linspace(a, b, int(math.dist(a, b)) + 2).astype(int).T
            self._ink[xs, ys] = np.maximum(self._ink[xs, ys], weight)

    def avoid_dot(self, point: Point, radius: float) -> None:
        x, y = point
        self._dots.append(point)
        self._cells(Window(x - radius, y - radius, x + radius, y + radius))[:] = 3

    def _cells(self, box: Window) -> np.ndarray:
        left, bottom, right, top = (max(0, int(edge)) for edge in box)
        return self._ink[left : right + 1, bottom : top + 1]

    def place(self, label: Label, anchors: Sequence[Point]) -> tuple[Point, list[Point]] | None:
        """The label's centre, and a line to its anchor if that would else be unclear."""
        size = STYLES[label.style].size
        half_width, half_height = text_width(label.text, size) / 2 + 0.5, 0.58 * size
        best = None
        for (x, y), distance, turn in product(anchors, _DISTANCES, _TURNS):
            cos, sin = math.cos(label.angle + turn), math.sin(label.angle + turn)
            edge = x + (label.gap + distance) * cos, y + (label.gap + distance) * sin
            # The box touches `edge` with the side or corner that faces the anchor.
            cx = edge[0] + half_width * max(-1, min(1, 1.6 * cos))
            cy = edge[1] + half_height * max(-1, min(1, 1.6 * sin))
            box = Window(cx - half_width, cy - half_height, cx + half_width, cy + half_height)
            cost = 0.55 * distance + 0.5 * abs(turn)
            if (best is None or cost < best[0]) and self._is_free(box):
                cost += float(self._cells(box).sum())
                misleading = self._misleads(box, (x, y))
                cost += 7 * misleading + 0.6 * self._neighbours(box, 12)
                if best is None or cost < best[0]:
                    start = x + 0.6 * label.gap * cos, y + 0.6 * label.gap * sin
                    led = misleading or distance > _LEADER_FROM
                    best = cost, box, (cx, cy), [start, edge] if led else []
        if best is None or (best[0] > 4 * size and not label.needed):
            return None
        _, box, centre, leader = best
        self._taken.append(box)
        self.avoid_path(leader)
        return centre, leader

    def _misleads(self, box: Window, anchor: Point) -> bool:
        """Whether a reader could take the label for that of another mark."""

        def away(point: Point) -> float:
            x, y = point
            return math.hypot(
                max(box.left - x, 0, x - box.right), max(box.bottom - y, 0, y - box.top)
            )

        centre = (box.left + box.right) / 2, (box.bottom + box.top) / 2
        own, own_centre = away(anchor) + 1.5, math.dist(anchor, centre) + 1
        return any(
            math.dist(dot, anchor) > 2.5
            and (away(dot) < own or math.dist(dot, centre) < own_centre)
            for dot in self._dots
        )

    def _is_free(self, box: Window) -> bool:
        left, bottom, right, top = box
        if min(left, bottom, self._size[0] - right, self._size[1] - top) < 1:
            return False
        return not self._neighbours(box, 1)

    def _neighbours(self, box: Window, room: float) -> int:
        """How many labels come within `room` of the box's sides, or touch its top or bottom."""
        return sum(
            box.left < other.right + room
            and other.left < box.right + room
            and box.bottom < other.top
            and other.bottom < box.top
            for other in self._taken
        )
