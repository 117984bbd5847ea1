"""Ink on paper, which is all that a format has to write down."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, TypeAlias

import attrs

from aloc_trace.figures.drawing.scene import Window
from aloc_trace.figures.drawing.text import Text
from aloc_trace.model.problem import Point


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

    @property
    def size(self) -> tuple[float, float]:
        return self.bounds.width, self.bounds.height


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
