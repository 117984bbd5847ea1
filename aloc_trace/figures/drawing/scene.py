"""The description of a picture that every format shares, and the styles that it names."""

import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

import attrs

from aloc_trace.errors import printable
from aloc_trace.model.problem import Point


@attrs.frozen
class Style:
    """Lengths are in points. `size` is that of type, whose colour is `fill`."""

    stroke: str | None = None
    width: float = 0.5
    dash: tuple[float, ...] = ()
    fill: str | None = None
    size: float = 0


# Okabe and Ito's blue, vermilion and green. No two things differ by colour alone.
BLUE, RED, GREEN = "#0072b2", "#c24700", "#007a5a"
STYLES = {
    "frame": Style("#555555", 0.4),
    "line": Style("#c4c4c4", 0.3),
    "line met": Style("#777777", 0.45),
    "polygon": Style("#333333", 0.7, (3.5, 1.8)),
    "polygon fill": Style(fill="#f4f4f4"),
    "intersection": Style(fill="#8a8a8a"),
    "level": Style("#8a6a9e", 0.5, (0.6, 1.2)),
    "circle": Style("#333333", 0.6, (4, 1.3, 0.6, 1.3)),
    "route": Style("#b97f00", 0.9),
    "demand": Style("#ffffff", 0.4, fill="#000000"),
    "crowd": Style(fill="#8f8f8f"),
    "walk": Style(BLUE, 1.2),
    "walk point": Style(BLUE, 0.7, fill="#ffffff"),
    "optimal set": Style(RED, 0.9, fill="#f3c9a9"),
    "optimal segment": Style(RED, 2.4),
    "optimum": Style(RED, 0.9),
    "direction": Style("#444444", 0.7),
    "chosen": Style(BLUE, 1.5),
    "candidate": Style("#333333", 0.7, fill="#ffffff"),
    "winner": Style(BLUE, 0.7, fill=BLUE),
    "wrong": Style(RED, 1.3, (2.5, 1.5)),
    "wrong point": Style(RED, 1.3),
    "right": Style(GREEN, 1.5),
    "leader": Style("#555555", 0.3),
    "label": Style(fill="#000000", size=8),
    "walk label": Style(fill="#005a8d", size=8),
    "optimum label": Style(fill="#a03a00", size=8),
    "right label": Style(fill=GREEN, size=8),
    "small label": Style(fill="#222222", size=7),
    "tick": Style(fill="#333333", size=7),
    "note": Style(fill="#333333", size=7),
}
SCRIPT = 0.75


class Run(NamedTuple):
    """`plain` may be a user's text; `math` is one of our symbols; `sup` and `sub` are scripts."""

    kind: Literal["plain", "math", "sup", "sub"]
    text: str


Text: TypeAlias = tuple[Run, ...]


def plain(text: str, longest: int = 200) -> Text:
    text = printable(text)
    return (Run("plain", text if len(text) <= longest else text[: longest - 1] + "…"),)


def figure(text: str) -> Text:
    """A number, with a true minus sign."""
    return plain(text.replace("-", "−"))


def symbol(letter: str, sub: object = "", sup: object = "") -> Text:
    runs = (Run("math", letter), Run("sub", str(sub)), Run("sup", str(sup)))
    return tuple(run for run in runs if run.text)


def text_width(text: Text, size: float) -> float:
    """A generous guess, since each format has its own serif face."""

    def em(char: str) -> float:
        if unicodedata.east_asian_width(char) in "WF" or char in "mwMW%&@−=+<>…":
            return 1.0 if not char.isascii() and char != "−" else 0.84
        return 0.34 if char in " .,:;'()[]|!ijlft" else 0.75 if char.isupper() else 0.53

    return size * sum(
        sum(map(em, run.text)) * (SCRIPT * 1.1 if run.kind in ("sup", "sub") else 1) for run in text
    )


@attrs.frozen
class Shape:
    """Polylines, or polygons if `closed`. Labels keep off them unless they are `faint`."""

    style: str
    paths: Sequence[Sequence[Point]]
    closed: bool = False
    faint: bool = False
    heads: Literal["none", "along", "end"] = "none"


@attrs.frozen
class Marks:
    """Radii are in points. `tips` are for hovering."""

    style: str
    points: Sequence[Point]
    radii: Sequence[float]
    form: Literal["dot", "square", "cross"] = "dot"
    faint: bool = False
    tips: Sequence[str] = ()


@attrs.frozen
class Label:
    """Goes near any one of `anchors`, at least `gap` points off, and by preference at `angle`.

    One that is `needed` chooses first, and is written over lines and marks if it must be.
    """

    style: str
    anchors: Sequence[Point]
    text: Text
    gap: float = 3.0
    angle: float = 0.8
    needed: bool = False


class Window(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    def holds(self, point: Point) -> bool:
        return self.left <= point[0] <= self.right and self.bottom <= point[1] <= self.top


@attrs.frozen
class Scene:
    """Items are drawn in order, and labels placed in order, in a frame of `size` points."""

    title: str
    window: Window
    size: tuple[float, float]
    items: Sequence[Shape | Marks]
    labels: Sequence[Label]
    notes: Sequence[str] = ()
    axes: tuple[Text, Text] = ((), ())
    whole_x: bool = False
