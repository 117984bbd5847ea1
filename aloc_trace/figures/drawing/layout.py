"""From a diagram to a sheet: panels in rows, each with its heading and legend, then the note."""

from collections.abc import Iterator
from typing import NamedTuple

from aloc_trace.figures.drawing.axes import EDGE, axes_ink, bottom_margin, left_margin, top_margin
from aloc_trace.figures.drawing.labels import Placer
from aloc_trace.figures.drawing.scene import Diagram, Marks, Scene, Shape, Window
from aloc_trace.figures.drawing.shapes import marks_ink, shape_ink
from aloc_trace.figures.drawing.sheet import Ink, Sheet, Strokes, Words, shifted
from aloc_trace.figures.drawing.styles import STYLES
from aloc_trace.figures.drawing.text import shortened, text_width, wrapped
from aloc_trace.notation import counted

_GUTTER = 8.0
_LEADING = 10.0
_NOTE_LEADING = 8.5
# The length of line that a legend shows.
_SAMPLE = 21.0


class _Panel(NamedTuple):
    ink: list[Ink]
    bounds: Window
    labels_left_out: int


def panel_width(width: float, columns: int) -> float:
    return (width - _GUTTER * (columns - 1)) / columns


def layout(diagram: Diagram) -> Sheet:
    width = panel_width(diagram.width, diagram.columns)
    panels = [_panel(scene, width) for scene in diagram.panels]
    rows = [panels[at : at + diagram.columns] for at in range(0, len(panels), diagram.columns)]
    left, top = panels[0].bounds.left, panels[0].bounds.top
    ink: list[Ink] = []
    bottom = top + _GUTTER
    for row in rows:
        bottom -= _GUTTER
        for column, panel in enumerate(row):
            x = left + column * (width + _GUTTER)
            ink += shifted(panel.ink, x - panel.bounds.left, bottom - panel.bounds.top)
        bottom -= max(panel.bounds.height for panel in row)
    if diagram.notes is not None:
        notes = list(diagram.notes)
        if left_out := sum(panel.labels_left_out for panel in panels):
            notes.append(f"{counted(left_out, 'label')} left out for room.")
        for line in wrapped(" ".join(notes), STYLES["note"].size, diagram.width - 2):
            bottom -= _NOTE_LEADING
            ink.append(Words("note", (left + 1, bottom + 2), line, "left"))
    right = max(left + diagram.width, panels[0].bounds.right)
    return Sheet(diagram.title, Window(left, bottom, right, top), ink)


def _panel(scene: Scene, width: float) -> _Panel:
    ink, left_out = _contents(scene)
    wide, high = scene.frame.size
    left = -left_margin(scene.frame.window, scene.axes)
    bottom, top = -bottom_margin(scene.axes), high + top_margin(scene.axes)
    if scene.axes:
        ink += axes_ink(scene.frame, scene.axes)
    if scene.heading:
        text = shortened(scene.heading, STYLES["heading"].size, wide)
        ink.append(Words("heading", (0, top + 2), text, "left"))
        top += _LEADING
    if scene.legend:
        legend = list(_legend(scene, left, width))
        ink += shifted(legend, 0, bottom)
        bottom += min(words.at[1] for words in legend if isinstance(words, Words)) - 3.5
    return _Panel(ink, Window(left, bottom, wide + EDGE, top), left_out)


def _contents(scene: Scene) -> tuple[list[Ink], int]:
    """All that lies within the frame, and how many labels found no room."""
    frame, placer = scene.frame, Placer(scene.frame.size)
    paper = Window(0, 0, *frame.size)
    ink: list[Ink] = []
    for item in scene.items:
        ink += _item(item, scene, placer)
    left_out = 0
    if scene.inset:
        inner, place = scene.inset
        box = Window.around(frame.on_paper(place.corners))
        inner_ink, left_out = _contents(inner)
        ink.append(Strokes("inset fill", [box.corners], closed=True))
        ink += shifted(inner_ink, box.left, box.bottom)
        ink.append(Strokes("inset", [box.corners], closed=True))
        placer.reserve(box)
    for label in scene.labels:
        anchors = list(filter(paper.holds, frame.on_paper(label.anchors)))
        if not anchors:
            continue
        if placed := placer.place(label, anchors, frame.on_paper(label.rivals)):
            if placed.leader:
                ink.append(Strokes("leader", [placed.leader]))
            ink.append(Words(label.style, placed.at, label.text))
        else:
            left_out += 1
    return ink, left_out


def _item(item: Shape | Marks, scene: Scene, placer: Placer) -> Iterator[Ink]:
    frame, paper = scene.frame, Window(0, 0, *scene.frame.size)
    if isinstance(item, Shape):
        for strokes in shape_ink(item, list(map(frame.on_paper, item.paths)), paper):
            yield strokes
            for path in strokes.paths if STYLES[item.style].stroke else ():
                placer.avoid_path([*path, path[0]] if strokes.closed else path, item.cover)
        return
    marks = zip(frame.on_paper(item.points), item.radii, strict=True)
    if dots := [(at, radius) for at, radius in marks if paper.holds(at)]:
        yield marks_ink(item.style, item.form, dots)
    for at, radius in dots:
        placer.avoid_mark(at, radius, item.faint)


def _legend(scene: Scene, left: float, width: float) -> Iterator[Ink]:
    """In columns of one width, beneath y = 0; under the frame alone if there is room."""
    size = STYLES["legend"].size
    names = [shortened(key.name, size, width - _SAMPLE - 6) for key in scene.legend]
    column = _SAMPLE + 3 + max(text_width(name, size) for name in names)
    start = 0 if column <= scene.frame.size[0] else left + 1
    across = max(1, int((left + width - start + 8) / (column + 8)))
    for at, ((series, _), name) in enumerate(zip(scene.legend, names, strict=True)):
        x, y = start + at % across * (column + 8), -6.5 - at // across * _LEADING
        yield Strokes(series.line, [[(x, y), (x + _SAMPLE, y)]])
        if series.radius:
            yield marks_ink(series.point, series.form, [((x + _SAMPLE / 2, y), series.radius)])
        yield Words("legend", (x + _SAMPLE + 3, y - 0.3 * size), name, "left")
