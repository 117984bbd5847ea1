"""The description of a picture that every format shares, in the coordinates of the problem."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple, TypeAlias

import attrs

from aloc_trace.figures.drawing.styles import Form, Series
from aloc_trace.figures.drawing.text import Text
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


@attrs.frozen
class Shape:
    """Polylines, or polygons if `closed`."""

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


@attrs.frozen
class Label:
    """Goes near any one of `anchors`, at least `gap` points off, and by preference at `angle`.
    With no gap it lies on the anchor, as a height does on its contour.

    `rivals` are the marks of its kind, its own among them or not: it is nearer to its anchor than
    to any other, or else has a leader. Labels choose their places by `rank`, the least first.
    One that is `needed` is what the figure is for, so that any free place is better than none.
    """

    style: str
    anchors: Sequence[Point]
    text: Text
    gap: float = 3.0
    angle: float = 0.8
    rivals: Sequence[Point] = ()
    rank: int = 4
    needed: bool = False


@attrs.frozen
class Note:
    text: str


Layer: TypeAlias = Iterator[Shape | Marks | Label | Note]


@attrs.frozen
class Axes:
    """`y_ticks` replaces the round numbers of a linear scale."""

    x_title: Text = ()
    y_title: Text = ()
    whole_x: bool = False
    y_ticks: Sequence[tuple[float, Text]] = ()


class Key(NamedTuple):
    """One entry of a legend."""

    series: Series
    name: str


@attrs.frozen
class Scene:
    """One panel, whose items are drawn in order. `inset` is a scene, and the part it covers."""

    frame: Frame
    items: Sequence[Shape | Marks]
    labels: Sequence[Label]
    notes: Sequence[str] = ()
    axes: Axes | None = None
    heading: str = ""
    legend: Sequence[Key] = ()
    inset: "tuple[Scene, Window] | None" = None

    @classmethod
    def of(cls, frame: Frame, things: Iterable[Shape | Marks | Label | Note]) -> "Scene":
        things = list(things)
        items = [thing for thing in things if isinstance(thing, Shape | Marks)]
        items.sort(key=lambda item: isinstance(item, Marks) and not item.faint)
        labels = [thing for thing in things if isinstance(thing, Label)]
        labels.sort(key=lambda label: label.rank)
        notes = [thing.text for thing in things if isinstance(thing, Note)]
        return cls(frame, items, labels, list(dict.fromkeys(notes)))


@attrs.frozen
class Diagram:
    """Panels in rows of `columns`, `width` points wide in all, with the note beneath them."""

    title: str
    width: float
    panels: Sequence[Scene]
    notes: Sequence[str] | None
    columns: int = 1
