"""Finding room for labels.

A label covers no other label, no leader and no arrow. It is nearer to its own mark than to any
other of its kind, or else it has a leader. A leader is an arc, which no line of the plane is.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aloc_trace.figures.drawing.scene import NEVER, Ink, Label, Strokes, Window, Words
from aloc_trace.figures.drawing.styles import STYLES, text_depths, text_width
from aloc_trace.model.problem import Point

Floats = NDArray[np.float64]
_TURNS = np.arange(-15, 17) * math.pi / 16
# Beyond the label's own gap: beside its mark, and at the end of a leader.
_BESIDE = (0.0, 1.5, 3.5)
_LED = (8.0, 12.0, 17.0, 24.0, 33.0)
_LED_IF_NEEDED = (45.0, 60.0, 80.0, 110.0)
# A label that would cost more than this is left out, unless it is needed.
_DEAREST = 34.0


class _Places(NamedTuple):
    """Where one label might go; each field has a row for each place."""

    anchors: Floats
    headings: Floats
    distances: Floats
    centres: Floats
    costs: Floats


class Placer:
    """Works in points, within a frame whose lower left corner is the origin."""

    def __init__(self, size: tuple[float, float]) -> None:
        self._size = size
        # What it costs to cover each square point.
        self._cover = np.zeros((int(size[0]) + 2, int(size[1]) + 2), np.float32)
        self._taken = np.zeros((0, 4))
        self._marks: list[Point] = []

    def avoid_strokes(self, strokes: Strokes, cover: float) -> None:
        if not STYLES[strokes.style].stroke:
            return
        for path in strokes.paths:
            for a, b in pairwise([*path, path[0]] if strokes.closed else path):
                xs, ys = np.linspace(a, b, int(2 * math.dist(a, b)) + 2).astype(int).T
                xs, ys = xs.clip(0, int(self._size[0])), ys.clip(0, int(self._size[1]))
                self._cover[xs, ys] = np.maximum(self._cover[xs, ys], cover)

    def avoid_mark(self, point: Point, radius: float, faint: bool) -> None:
        cells = self._cells(Window.centred(point, 2 * radius, 2 * radius))
        np.maximum(cells, 0.25 if faint else 4, out=cells)
        if not faint:
            self._marks.append(point)

    def reserve(self, box: Window) -> None:
        self._taken = np.vstack((self._taken, box))

    def _cells(self, box: Window) -> NDArray[np.float32]:
        left, bottom, right, top = (max(0, int(edge)) for edge in box)
        return self._cover[left : right + 1, bottom : top + 1]

    def place(self, label: Label, anchors: list[Point], rivals: list[Point]) -> list[Ink]:
        """The label at its cheapest place; nothing if it has none. The points are on paper."""
        size = STYLES[label.style].size
        below, above = text_depths(label.text, size)
        half = np.array([text_width(label.text, size) / 2, (below + above) / 2])
        places = self._free_places(label, anchors, half)
        led = places.distances > _BESIDE[-1]
        beside, costs = _Places(*(field[~led] for field in places)), places.costs
        costs[~led] += 10 * _misleads(beside, half, self._marks)
        costs[np.flatnonzero(~led)[_misleads(beside, half, rivals)]] = NEVER
        best = None
        lowest = NEVER if label.needed else _DEAREST
        for at in np.argsort(costs.round(6), kind="stable").tolist():
            if costs[at] >= lowest:
                break
            box = Window.centred(tuple(places.centres[at].tolist()), *(2 * half).tolist())
            padded = Window.centred(box.centre, box.width + 1.2, box.height + 1.2)
            cost = costs[at] + float(self._cells(padded).sum())
            leader: list[Point] = []
            if led[at] and cost < lowest:
                price, leader = self._leader(places, at, label.gap)
                near = Window.centred(box.centre, box.width + 10, box.height + 8)
                cost += price + 8 if any(map(near.holds, self._marks)) else price
            if cost < lowest - 1e-6:  # so that rounding does not choose between equal places
                best, lowest = (box, leader), cost
        if best is None:
            return []
        box, leader = best
        self.reserve(box)
        arc = Strokes("leader", [leader])
        self.avoid_strokes(arc, NEVER)
        for point in leader[int(label.gap) + 2 :]:
            self.avoid_mark(point, 2, faint=True)
        words = Words(label.style, (box.centre[0], box.bottom + below), label.text)
        return [arc, words] if leader else [words]

    def _free_places(self, label: Label, anchors: list[Point], half: Floats) -> _Places:
        """Those within the frame and clear of other labels."""
        steps = _BESIDE + _LED + (_LED_IF_NEEDED if label.needed else ())
        which, distances, turns = (
            grid.ravel() for grid in np.meshgrid(range(len(anchors)), steps, _TURNS, indexing="ij")
        )
        own = np.array(anchors)[which]
        headings = np.column_stack((np.cos(label.angle + turns), np.sin(label.angle + turns)))
        # The box touches the end of the heading with the side or corner that faces the anchor.
        facing = headings / np.abs(headings).max(axis=1, keepdims=True)
        ends = own + (label.gap + distances)[:, None] * headings
        centres = ends + half * np.clip(1.3 * facing, -1, 1)
        if not label.gap:
            centres = np.where((distances > _BESIDE[-1])[:, None], centres, own)
        low, high = centres - half, centres + half
        free = (low >= 1).all(axis=1) & (high <= np.array(self._size) - 1).all(axis=1)
        apart = np.maximum(self._taken[:, :2] - high[:, None], low[:, None] - self._taken[:, 2:])
        level = apart[:, :, 1] < 0.3
        free &= ~(level & (apart[:, :, 0] < 1.5)).any(axis=1)
        # Two labels side by side read as one.
        abreast = (level * np.clip(1 - apart[:, :, 0] / 14, 0, 1)).sum(axis=1)
        costs = 0.5 * distances + 9 * (distances > _BESIDE[-1]) + 0.5 * np.abs(turns) + 3 * abreast
        return _Places(own[free], headings[free], distances[free], centres[free], costs[free])

    def _leader(self, places: _Places, at: int, gap: float) -> tuple[float, list[Point]]:
        """The cheaper of the two arcs from the mark to the label, and its cost."""
        anchor, heading = complex(*places.anchors[at]), complex(*places.headings[at])
        reach = gap + places.distances[at] - 0.5
        t = np.linspace(min(gap, 1.8) / reach, 1, int(reach) + 2)
        options = []
        for side in (1, -1):
            arc = anchor + heading * reach * (t + side * 0.7j * t * (1 - t))
            points = np.column_stack((arc.real, arc.imag))
            boxes = self._taken[:, None] + (-1.5, -1.5, 1.5, 1.5)
            crossed = ((points > boxes[..., :2]) & (points < boxes[..., 2:])).all(axis=2).any()
            if not crossed and ((points > 0) & (points < self._size)).all():
                cover = self._cover[tuple(points[2:].astype(int).T)]
                price = 0.7 * float(np.minimum(cover, 10).sum())
                options.append((price, [(x, y) for x, y in points.tolist()]))
        return min(options, default=(NEVER, []))


def _misleads(places: _Places, half: Floats, marks: Sequence[Point]) -> NDArray[np.bool_]:
    """For each place, whether some mark other than the anchor is about as near.

    The true width of type depends on the format, so this tries the box, a narrower one, and its
    centre.
    """
    found = np.zeros(len(places.centres), bool)
    if not (len(marks) and len(found)):
        return found
    others = np.array(marks)
    reach = 2 * (np.abs(places.centres - places.anchors).max() + half.max())
    near = np.abs(others[:, None] - np.unique(places.anchors, axis=0)).max(axis=2) < reach
    others = others[near.any(axis=1)]
    distinct = (others != places.anchors[:, None]).any(axis=2)
    for extent in (half, half * (0.7, 0.8), half * 0):
        own = np.maximum(np.abs(places.anchors - places.centres) - extent, 0)
        theirs = np.maximum(np.abs(others - places.centres[:, None]) - extent, 0)
        limit = 1.2 * np.linalg.norm(own, axis=1) + 1
        found |= (distinct & (np.linalg.norm(theirs, axis=2) < limit[:, None])).any(axis=1)
    return found
