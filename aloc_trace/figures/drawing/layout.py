"""From a scene to a sheet: scaled, clipped, framed, with arrowheads drawn and labels placed."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Literal, TypeAlias

import attrs

from aloc_trace.figures.drawing.clipping import clip_path, clip_polygon, spaced
from aloc_trace.figures.drawing.labels import Placer
from aloc_trace.figures.drawing.scene import (
    STYLES,
    Marks,
    Run,
    Scene,
    Shape,
    Text,
    Window,
    figure,
    plain,
    text_width,
)
from aloc_trace.model.problem import Point
from aloc_trace.notation import counted, number

_NOTE_LEADING = 8.5


@attrs.frozen
class Strokes:
    """If `solid`, the paths are arrowheads, filled with the style's stroke colour."""

    style: str
    paths: Sequence[Sequence[Point]]
    closed: bool = False
    solid: bool = False


@attrs.frozen
class Dots:
    style: str
    dots: Sequence[tuple[Point, float]]


@attrs.frozen
class Words:
    """`at` is on the baseline."""

    style: str
    at: Point
    text: Text
    align: Literal["left", "centre", "right"] = "centre"


Ink: TypeAlias = Strokes | Dots | Words


@attrs.frozen
class Sheet:
    """In points, with y upwards and the frame's lower left corner at the origin."""

    title: str
    bounds: Window
    ink: Sequence[Ink]

    @property
    def size(self) -> tuple[float, float]:
        return self.bounds.right - self.bounds.left, self.bounds.top - self.bounds.bottom


def ticks(low: float, high: float, room: float, whole: bool = False) -> list[tuple[float, Text]]:
    """At most `room` round numbers in an interval."""
    rough = max((high - low) / max(room, 1), whole)
    power = math.floor(math.log10(rough))
    step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= rough)
    values = [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
    exponent = math.floor(math.log10(max(map(abs, values), default=0) or 1))
    if not (exponent < -4 or (exponent > 7 and power > 4)):
        return [(value, figure(number(value, -power))) for value in values]

    def scientific(value: float) -> Text:
        mantissa = number(value / 10.0**exponent, exponent - power)
        return (*figure(f"{mantissa}×10"), Run("sup", str(exponent).replace("-", "−")))

    return [(value, scientific(value) if value else figure("0")) for value in values]


def margins(window: Window, titled: bool) -> float:
    """The width that a sheet needs beside its frame."""
    texts = [text for _, text in ticks(window.bottom, window.top, 8)]
    widest = max((text_width(text, STYLES["tick"].size) for text in texts), default=0)
    return widest + 7 + 11 * titled


def layout(scene: Scene) -> Sheet:
    (width, height), window = scene.size, scene.window
    frame, placer = Window(0, 0, width, height), Placer(scene.size)

    def on_sheet(points: Sequence[Point]) -> list[Point]:
        sx, sy = width / (window.right - window.left), height / (window.top - window.bottom)
        return [((x - window.left) * sx, (y - window.bottom) * sy) for x, y in points]

    ink: list[Ink] = []
    for item in scene.items:
        if isinstance(item, Shape):
            ink += _shape(item, [on_sheet(path) for path in item.paths], frame, placer)
        else:
            ink += _marks(item, on_sheet(item.points), frame, placer)
    crowded = 0
    for label in scene.labels:
        anchors = list(filter(frame.holds, on_sheet(label.anchors)))
        if placed := placer.place(label, anchors):
            (x, y), leader = placed
            ink += [Strokes("leader", [leader])] * bool(leader)
            ink.append(Words(label.style, (x, y - 0.28 * STYLES[label.style].size), label.text))
        else:
            crowded += bool(anchors)
    ink += _axes(scene)
    left = 2 - margins(window, bool(scene.axes[1]))
    bottom = -12.0 - 10 * bool(scene.axes[0])
    notes = [*scene.notes, *[f"{counted(crowded, 'label')} left out for room."] * bool(crowded)]
    for line in textwrap.wrap(" ".join(notes), int((width - left) / (0.5 * STYLES["note"].size))):
        bottom -= _NOTE_LEADING
        ink.append(Words("note", (left + 1, bottom + 2), plain(line), "left"))
    return Sheet(scene.title, Window(left, bottom, width + 2, height + 2), ink)


def _shape(shape: Shape, paths: list[list[Point]], frame: Window, placer: Placer) -> Iterator[Ink]:
    whole = shape.closed and all(all(map(frame.holds, path)) for path in paths)
    closed = whole or (shape.closed and STYLES[shape.style].fill is not None)
    if closed:
        pieces = [clip_polygon(path, frame) for path in paths]
    else:
        rings = (path + path[:1] * shape.closed for path in paths)
        pieces = [piece for ring in rings for piece in clip_path(spaced(ring, 0.25), frame)]
    if pieces := [piece for piece in pieces if len(piece) > 1]:
        heads = [head for piece in pieces for head in _heads(shape, piece)]
        if shape.heads == "end" and heads:  # the line stops inside its head, which stays sharp
            pieces = [[*pieces[0][:-1], heads[0][2]]]
        yield Strokes(shape.style, pieces, closed)
        if heads:
            yield Strokes(shape.style, heads, closed=True, solid=True)
        for piece in pieces + heads if STYLES[shape.style].stroke else ():
            placer.avoid_path(piece + piece[:1] * closed, 0.03 if shape.faint else 1.0)


def _heads(shape: Shape, path: list[Point]) -> Iterator[list[Point]]:
    """Arrowheads as polygons: tip, barb, notch, barb."""
    length = 3.2 + 1.6 * STYLES[shape.style].width
    legs = list(pairwise(path))
    if shape.heads == "along" and len(path) > 40:
        legs = list(pairwise(spaced(path, 4)))[3::8]
    for a, b in {"none": [], "end": legs[-1:], "along": legs}[shape.heads]:
        span = math.dist(a, b)
        if span < (4 if len(path) > 40 else length + 3.5 * (shape.heads == "along")):
            continue
        cos, sin = (b[0] - a[0]) / span, (b[1] - a[1]) / span
        tip = span if shape.heads == "end" else (span + length) / 2
        corners = ((0, 0), (1, 0.42), (0.75, 0), (1, -0.42))
        yield [
            (a[0] + along * cos - side * sin, a[1] + along * sin + side * cos)
            for along, side in ((tip - back * length, out * length) for back, out in corners)
        ]


def _marks(marks: Marks, points: list[Point], frame: Window, placer: Placer) -> Iterator[Ink]:
    dots = [(p, radius) for p, radius in zip(points, marks.radii, strict=True) if frame.holds(p)]
    for dot in () if marks.faint else dots:
        placer.avoid_dot(*dot)
    if dots and marks.form == "dot":
        yield Dots(marks.style, dots)
    elif dots:
        square = marks.form == "square"
        strokes = [[(-1, -1), (1, -1), (1, 1), (-1, 1)]]
        strokes = strokes if square else [[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]]
        paths = [[(x + r * u, y + r * v) for u, v in s] for (x, y), r in dots for s in strokes]
        yield Strokes(marks.style, paths, closed=square)


def _axes(scene: Scene) -> Iterator[Ink]:
    (width, height), (left, bottom, right, top) = scene.size, scene.window
    size, strokes = STYLES["tick"].size, []
    widest = max((text_width(text, size) for _, text in ticks(left, right, 8)), default=1)
    for value, text in ticks(left, right, width / max(26, 1.13 * widest + 10), scene.whole_x):
        x = (value - left) / (right - left) * width
        strokes.append([(x, 0.0), (x, -2.0)])
        if x + text_width(text, size) / 2 < width + 2:
            yield Words("tick", (x, -9.5), text)
    for value, text in ticks(bottom, top, min(8, height / 17)):
        y = (value - bottom) / (top - bottom) * height
        strokes.append([(0.0, y), (-2.0, y)])
        yield Words("tick", (-3.5, min(y - 0.33 * size, height - 4)), text, "right")
    yield Strokes("frame", strokes)
    yield Strokes("frame", [[(0, 0), (width, 0), (width, height), (0, height)]], closed=True)
    if any(scene.axes):
        yield Words("label", (width / 2, -19.5), scene.axes[0])
        yield Words("label", (7 - margins(scene.window, True), height / 2 - 2), scene.axes[1])
