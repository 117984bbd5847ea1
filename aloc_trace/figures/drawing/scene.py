"""A picture, from what a view describes to what a format writes.

A view gives shapes, marks and labels in the coordinates of the problem: a `Scene`. A format is
given three kinds of ink, in points on paper: a `Sheet`. Between the two, shapes are cut to the
frame and get their arrowheads, so that no format has to do either.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

import attrs

from aloc_trace.figures.drawing.styles import STYLES, Form, Series, Text
from aloc_trace.model.problem import Point

# What it costs a label to cover a shape or a mark, for each square point.
FAINT, PLAIN, NEVER = 0.03, 1.0, math.inf


class Window(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @classmethod
    def around(cls, points: Iterable[Point]) -> "Window":
        xs, ys = zip(*points, strict=True)
        return cls(min(xs), min(ys), max(xs), max(ys))

    @classmethod
    def centred(cls, centre: Point, width: float, height: float) -> "Window":
        x, y = centre
        return cls(x - width / 2, y - height / 2, x + width / 2, y + height / 2)

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> Point:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    @property
    def corners(self) -> list[Point]:
        """Counter-clockwise from the lower left."""
        left, bottom, right, top = self
        return [(left, bottom), (right, bottom), (right, top), (left, top)]

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] <= self.right and self.bottom <= point[1] <= self.top

    def depths(self, point: Point) -> tuple[float, ...]:
        """How far inside each side the point is."""
        x, y = point
        return x - self.left, y - self.bottom, self.right - x, self.top - y

    def across(self, through: Point, heading: Point) -> list[Point]:
        """Enough of a line to cross the whole window."""
        (x, y), (cos, sin), (u, v) = through, heading, self.centre
        middle, reach = (u - x) * cos + (v - y) * sin, math.hypot(self.width, self.height)
        return [(x + t * cos, y + t * sin) for t in (middle - reach, middle + reach)]


class Frame(NamedTuple):
    """A window, and its size on paper in points."""

    window: Window
    size: tuple[float, float]

    @property
    def unit(self) -> float:
        """The length, along x, that one point on paper stands for."""
        return self.window.width / self.size[0]

    def on_paper(self, points: Iterable[Point]) -> list[Point]:
        window = self.window
        across, up = self.size[0] / window.width, self.size[1] / window.height
        return [((x - window.left) * across, (y - window.bottom) * up) for x, y in points]


# What a view describes


@attrs.frozen
class Shape:
    """Polylines, or polygons if `closed`. `cover` is what it costs a label to lie on one."""

    style: str
    paths: Sequence[Sequence[Point]]
    closed: bool = False
    heads: Literal["none", "along", "end"] = "none"
    cover: float = PLAIN


@attrs.frozen
class Marks:
    """Radii are in points. Those that are `faint` lie under the lines. `tips` are for hovering."""

    style: str
    points: Sequence[Point]
    radii: Sequence[float]
    form: Form = "dot"
    faint: bool = False
    tips: Sequence[str] = ()


class Rank(IntEnum):
    """Which labels have the first choice of a place."""

    ARROW = 0
    SUBJECT = 1
    WALK = 2
    CAPTION = 3
    USUAL = 4
    OUTLINE = 5
    LEVEL = 6


@attrs.frozen
class Label:
    """Goes near any one of `anchors`, at least `gap` points off, and by preference at `angle`.
    With no gap it lies on the anchor, as a height does on its contour.

    `rivals` are the marks of its kind, its own among them or not: it is nearer to its anchor than
    to any other, or else has a leader. Labels choose their places in the order of `rank`.
    One that is `needed` is what the figure is for, so that any free place is better than none;
    as a rule, those up to a caption are.
    """

    style: str
    anchors: Sequence[Point]
    text: Text
    gap: float = 3.0
    angle: float = 0.8
    rivals: Sequence[Point] = ()
    rank: Rank = Rank.SUBJECT
    needed: bool = attrs.Factory(lambda label: label.rank <= Rank.CAPTION, takes_self=True)


# A string is a sentence for the note under the figure.
Layer: TypeAlias = Iterator[Shape | Marks | Label | str]
# An entry of a legend.
Key: TypeAlias = tuple[Series, str]


@attrs.frozen
class Axes:
    """`y_ticks` replaces the round numbers of a linear scale."""

    x_title: Text = ()
    y_title: Text = ()
    whole_x: bool = False
    y_ticks: Sequence[tuple[float, Text]] = ()


@attrs.frozen
class Scene:
    """One panel, of the things that its layers yield. `inset` is a scene and the part it covers."""

    frame: Frame
    things: Sequence[Shape | Marks | Label | str]
    axes: Axes | None = None
    legend: Sequence[Key] = ()
    heading: str = ""
    inset: "tuple[Scene, Window] | None" = None

    @property
    def items(self) -> list[Shape | Marks]:
        """In the order of drawing. Marks lie over shapes, unless they are faint."""
        items = (thing for thing in self.things if isinstance(thing, Shape | Marks))
        return sorted(items, key=lambda item: isinstance(item, Marks) and not item.faint)

    @property
    def labels(self) -> list[Label]:
        labels = (thing for thing in self.things if isinstance(thing, Label))
        return sorted(labels, key=lambda label: label.rank)

    @property
    def notes(self) -> list[str]:
        own = dict.fromkeys(thing for thing in self.things if isinstance(thing, str))
        return [*own, *self.inset[0].notes] if self.inset else list(own)


@attrs.frozen
class Diagram:
    """Panels in rows of `columns`, `width` points wide in all.

    The note beneath them has the `remarks`, each on a new line, and then the panels' notes.
    """

    title: str
    width: float
    panels: Sequence[Scene]
    with_note: bool
    columns: int = 1
    remarks: Sequence[str] = ()


# What a format writes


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
    """In points, with y upwards and the first frame's lower left corner at the origin."""

    title: str
    bounds: Window
    ink: Sequence[Ink]


def shifted(inks: Iterable[Ink], right: float, up: float) -> Iterator[Ink]:
    def moved(point: Point) -> Point:
        return point[0] + right, point[1] + up

    for ink in inks:
        if isinstance(ink, Strokes):
            yield attrs.evolve(ink, paths=[list(map(moved, path)) for path in ink.paths])
        elif isinstance(ink, Dots):
            yield attrs.evolve(ink, dots=[(moved(at), radius) for at, radius in ink.dots])
        else:
            yield attrs.evolve(ink, at=moved(ink.at))


# From the one to the other

# The strokes of each form at radius 1. A single stroke is closed.
_FORMS: dict[Form, list[list[Point]]] = {
    "square": [[(-1, -1), (1, -1), (1, 1), (-1, 1)]],
    "triangle": [[(-1.04, -0.6), (1.04, -0.6), (0, 1.2)]],
    "wedge": [[(-1.04, 0.6), (0, -1.2), (1.04, 0.6)]],
    "diamond": [[(-1, 0), (0, -1.3), (1, 0), (0, 1.3)]],
    "plus": [[(-1, 0), (1, 0)], [(0, -1), (0, 1)]],
    "cross": [[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]],
}
# A path of more legs than this, or of short ones only, gets a head now and then.
_MANY_LEGS = 40


def shape_ink(shape: Shape, frame: Frame) -> Iterator[Strokes]:
    paths, paper = list(map(frame.on_paper, shape.paths)), Window(0, 0, *frame.size)
    whole = shape.closed and all(all(map(paper.holds, path)) for path in paths)
    closed = whole or (shape.closed and STYLES[shape.style].fill is not None)
    if closed:
        pieces = [clip_polygon(path, paper) for path in paths]
    else:
        rings = (path + path[:1] if shape.closed else path for path in paths)
        pieces = [piece for ring in rings for piece in clip_path(spaced(ring, 0.25), paper)]
    lines, heads = [], []
    for piece in pieces:
        own = list(_heads(shape, piece))
        if shape.heads == "end" and own:  # the line stops inside its head, which stays sharp
            _, _, notch, _ = own[0]
            piece[-1] = notch
        if len(piece) > 1:
            lines.append(piece)
            heads += own
    if lines:
        yield Strokes(shape.style, lines, closed)
    if heads:
        yield Strokes(shape.style, heads, closed=True, solid=True)


def _heads(shape: Shape, path: list[Point]) -> Iterator[list[Point]]:
    """Arrowheads as polygons: tip, barb, notch, barb."""
    if shape.heads == "none":
        return
    length = min(3.2 + 1.6 * STYLES[shape.style].width, 8 * STYLES[shape.style].width)
    legs, shortest = list(pairwise(path)), length + 4.5
    if shape.heads == "end":
        legs, shortest = legs[-1:], length
    elif len(legs) > _MANY_LEGS or all(math.dist(*leg) < shortest for leg in legs):
        legs, shortest = list(pairwise(spaced(path, 4)))[3::8], 4
    for a, b in legs:
        span = math.dist(a, b)
        if span < shortest:
            continue
        cos, sin = (b[0] - a[0]) / span, (b[1] - a[1]) / span
        tip = span if shape.heads == "end" else (span + length) / 2
        corners = ((0, 0), (1, 0.42), (0.75, 0), (1, -0.42))
        yield [
            (a[0] + ahead * cos - side * sin, a[1] + ahead * sin + side * cos)
            for ahead, side in ((tip - back * length, out * length) for back, out in corners)
        ]


def marks_ink(style: str, form: Form, dots: Sequence[tuple[Point, float]]) -> Dots | Strokes:
    if form == "dot":
        return Dots(style, dots)
    strokes = _FORMS[form]
    paths = [[(x + r * u, y + r * v) for u, v in s] for (x, y), r in dots for s in strokes]
    return Strokes(style, paths, closed=len(strokes) == 1)


def clip_path(path: Sequence[Point], window: Window) -> list[list[Point]]:
    """The pieces of a path that lie within a window."""
    pieces: list[list[Point]] = []
    for a, b in pairwise(path):
        enter, leave = 0.0, 1.0
        for first, second in zip(window.depths(a), window.depths(b), strict=True):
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
        corners = cut_polygon(corners, [window.depths(corner)[side] for corner in corners])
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


def _between(a: Point, b: Point, t: float) -> Point:
    if t == 1:  # the very point, so that the next leg is seen to join it
        return b
    return a[0] + t * (b[0] - a[0]), a[1] + t * (b[1] - a[1])


def spaced(points: Sequence[Point], gap: float) -> list[Point]:
    """The two ends, and those between that are at least `gap` from the one kept before."""
    if len(points) <= 2:
        return list(points)
    kept = [points[0]]
    for point in points[1:-1]:
        if math.dist(point, kept[-1]) >= gap:
            kept.append(point)
    return [*kept, points[-1]]


def along(path: Sequence[Point], window: Window) -> list[Point]:
    """Places for a label on the part of a path that shows, those on its longest legs first."""
    legs = [leg for piece in clip_path(path, window) for leg in pairwise(piece)]
    legs.sort(key=lambda leg: -round(math.dist(*leg) / window.width, 6))
    return [_between(a, b, t) for a, b in legs[:8] for t in (0.5, 0.3, 0.7)]
