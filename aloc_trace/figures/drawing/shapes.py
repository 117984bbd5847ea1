"""The ink of shapes and marks: clipped to the frame, with arrowheads drawn."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

from aloc_trace.figures.drawing.clipping import clip_path, clip_polygon, spaced
from aloc_trace.figures.drawing.scene import Shape, Window
from aloc_trace.figures.drawing.sheet import Dots, Strokes
from aloc_trace.figures.drawing.styles import STYLES, Form
from aloc_trace.model.problem import Point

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


def shape_ink(shape: Shape, paths: list[list[Point]], paper: Window) -> Iterator[Strokes]:
    """`paths` are the shape's, on paper."""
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
            piece[-1] = own[0][2]
        if len(piece) > 1:
            lines.append(piece)
            heads += own
    if lines:
        yield Strokes(shape.style, lines, closed)
    if heads:
        yield Strokes(shape.style, heads, closed=True, solid=True)


def _heads(shape: Shape, path: list[Point]) -> Iterator[list[Point]]:
    """Arrowheads as polygons: tip, barb, notch, barb."""
    length = min(3.2 + 1.6 * STYLES[shape.style].width, 8 * STYLES[shape.style].width)
    if shape.heads == "none":
        return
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
            (a[0] + along * cos - side * sin, a[1] + along * sin + side * cos)
            for along, side in ((tip - back * length, out * length) for back, out in corners)
        ]


def marks_ink(style: str, form: Form, dots: Sequence[tuple[Point, float]]) -> Dots | Strokes:
    if form == "dot":
        return Dots(style, dots)
    strokes = _FORMS[form]
    paths = [[(x + r * u, y + r * v) for u, v in s] for (x, y), r in dots for s in strokes]
    return Strokes(style, paths, closed=len(strokes) == 1)
