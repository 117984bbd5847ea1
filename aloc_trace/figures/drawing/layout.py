"""From a diagram to a sheet: panels in rows, each with heading, axes and legend, then the note."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from string import ascii_lowercase

from aloc_trace.errors import counted
from aloc_trace.figures.drawing.labels import Placer
from aloc_trace.figures.drawing.scene import (
    Axes,
    Diagram,
    Frame,
    Ink,
    Label,
    Scene,
    Shape,
    Sheet,
    Strokes,
    Window,
    Words,
    marks_ink,
    shape_ink,
    shifted,
)
from aloc_trace.figures.drawing.styles import (
    STYLES,
    Text,
    numeral,
    power_of_ten,
    shortened,
    text_width,
    wrapped,
)
from aloc_trace.notation import number

_GUTTER = 8.0
# Paper left blank on the sides of a frame that have no ticks.
_EDGE = 2.0
_TICK_SIZE = STYLES["tick"].size
_LEADING = 10.0
_NOTE_LEADING = 8.5
# The length of line that a legend shows.
_SAMPLE = 21.0


def panel_width(width: float, columns: int) -> float:
    return (width - _GUTTER * (columns - 1)) / columns


def layout(diagram: Diagram) -> Sheet:
    width, count = panel_width(diagram.width, diagram.columns), len(diagram.panels)
    letters = [f"({ascii_lowercase[at] if count <= 26 else at + 1})" for at in range(count)]
    left_out: list[Label] = []
    panels = [
        _panel(scene, letter if count > 1 else "", width, left_out)
        for letter, scene in zip(letters, diagram.panels, strict=True)
    ]
    left, _, right, top = panels[0].bounds
    ink: list[Ink] = []
    bottom = top + _GUTTER
    for first in range(0, count, diagram.columns):
        row = panels[first : first + diagram.columns]
        bottom -= _GUTTER
        for column, panel in enumerate(row):
            x = left + column * (width + _GUTTER)
            ink += shifted(panel.ink, x - panel.bounds.left, bottom - panel.bounds.top)
        bottom -= max(panel.bounds.height for panel in row)
    if diagram.with_note:
        for line in _note(diagram, letters, len(left_out)):
            bottom -= _NOTE_LEADING
            ink.append(Words("note", (left + 1, bottom + 2), line, "left"))
    return Sheet(diagram.title, Window(left, bottom, max(left + diagram.width, right), top), ink)


def _note(diagram: Diagram, letters: list[str], labels_left_out: int) -> Iterator[Text]:
    """Its lines. Of several panels, each has a paragraph of its own."""
    size, width = STYLES["note"].size, diagram.width - 2
    for remark in diagram.remarks:
        # A verdict must be whole even in the widest face that a viewer may fall back on.
        yield from wrapped(remark, size, 0.94 * width)
    labels = [f"{counted(labels_left_out, 'label')} left out for room."] if labels_left_out else []
    if len(diagram.panels) == 1:
        paragraphs = [[*diagram.panels[0].notes, *labels]]
    else:
        lettered = zip(letters, diagram.panels, strict=True)
        paragraphs = [[letter, *scene.notes] for letter, scene in lettered if scene.notes]
        paragraphs.append(labels)
    for sentences in paragraphs:
        yield from wrapped(" ".join(sentences), size, width)


def _panel(scene: Scene, letter: str, width: float, left_out: list[Label]) -> Sheet:
    """Labels that find no room are added to `left_out`."""
    ink, axes = _contents(scene, left_out), scene.axes
    window, (wide, high) = scene.frame
    left, bottom, top = -_left_margin(window, axes), -_EDGE, high + _EDGE
    if axes:
        ink += _axes(scene.frame, axes, width)
        bottom = -22 if axes.x_title else -12
        top = high + 13 if axes.y_title else top
    if letter:
        text = shortened(f"{letter} {scene.heading}", STYLES["heading"].size, wide)
        ink.append(Words("heading", (0, top + 2), text, "left"))
        top += _LEADING
    if scene.legend:
        legend = list(_legend(scene, left, width))
        ink += shifted(legend, 0, bottom)
        bottom += min(words.at[1] for words in legend if isinstance(words, Words)) - 3.5
    right = _between_margins(window, axes, width) + _EDGE
    return Sheet(scene.heading, Window(left, bottom, right, top), ink)


def _contents(scene: Scene, left_out: list[Label]) -> list[Ink]:
    """All that lies within the frame. Labels come last, when their placer knows what to avoid."""
    frame, placer = scene.frame, Placer(scene.frame.size)
    paper = Window(0, 0, *frame.size)
    ink: list[Ink] = []
    for item in scene.items:
        if isinstance(item, Shape):
            for strokes in shape_ink(item, frame):
                ink.append(strokes)
                placer.avoid_strokes(strokes, item.cover)
            continue
        marks = zip(frame.on_paper(item.points), item.radii, strict=True)
        if dots := [(at, radius) for at, radius in marks if paper.holds(at)]:
            ink.append(marks_ink(item.style, item.form, dots))
        for at, radius in dots:
            placer.avoid_mark(at, radius, item.faint)
    if scene.inset:
        inner, place = scene.inset
        box = Window.around(frame.on_paper(place.corners))
        ink.append(Strokes("inset fill", [box.corners], closed=True))
        ink += shifted(_contents(inner, left_out), box.left, box.bottom)
        ink.append(Strokes("inset", [box.corners], closed=True))
        placer.reserve(box)
    for label in scene.labels:
        if anchors := list(filter(paper.holds, frame.on_paper(label.anchors))):
            placed = placer.place(label, anchors, frame.on_paper(label.rivals))
            ink += placed
            if not placed:
                left_out.append(label)
    return ink


def _legend(scene: Scene, left: float, width: float) -> Iterator[Ink]:
    """In columns of one width, beneath y = 0; under the frame alone if there is room."""
    size = STYLES["legend"].size
    names = [shortened(name, size, width - _SAMPLE - 6) for _, name in scene.legend]
    column = _SAMPLE + 3 + max(text_width(name, size) for name in names)
    start = 0 if column <= scene.frame.size[0] else left + 1
    across = max(1, int((left + width - start + 8) / (column + 8)))
    for at, ((series, _), name) in enumerate(zip(scene.legend, names, strict=True)):
        row, place = divmod(at, across)
        x, y = start + place * (column + 8), -6.5 - row * _LEADING
        if series.line:
            yield Strokes(series.line, [[(x, y), (x + _SAMPLE, y)]])
        if series.radius:
            yield marks_ink(series.point, series.form, [((x + _SAMPLE / 2, y), series.radius)])
        yield Words("legend", (x + _SAMPLE + 3, y - 0.3 * size), name, "left")


# Axes


def ticks(low: float, high: float, room: float, whole: bool = False) -> list[tuple[float, Text]]:
    """At most `room` round numbers in an interval, each with its text."""
    rough = (high - low) / max(room, 1)
    if whole:
        rough = max(rough, 1)
    power = math.floor(math.log10(rough))
    step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= rough)
    values = [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
    exponent = math.floor(math.log10(max(map(abs, values), default=0) or 1))
    tiny, huge = exponent < -4, exponent > 7 and power > 4
    if not (tiny or huge):
        # Never as 4e-05, which would stand oddly beside 0.0001.
        return [(value, numeral(f"{Decimal(number(value, -power)):f}")) for value in values]

    def scientific(value: float) -> Text:
        mantissa = number(value / 10.0**exponent, exponent - power)
        return numeral(f"{mantissa}×") + power_of_ten(exponent)

    return [(value, scientific(value) if value else numeral("0")) for value in values]


def _widest(marked: Sequence[tuple[float, Text]]) -> float:
    return max((text_width(text, _TICK_SIZE) for _, text in marked), default=0)


def _left_margin(window: Window, axes: Axes | None) -> float:
    if axes is None:
        return _EDGE
    return _widest(axes.y_ticks or ticks(window.bottom, window.top, 8)) + 5


def frame_width(window: Window, axes: Axes | None, width: float) -> float:
    """What the margins leave of `width`, and the label of the last tick, which may stand out."""
    wide = _between_margins(window, axes, width)
    if axes is None:
        return wide
    limits = (
        (wide + _EDGE - text_width(text, _TICK_SIZE) / 2) / share
        for share, text in _x_ticks(window, axes, width)
        if share > 0.5
    )
    return min([wide, *limits])


def _between_margins(window: Window, axes: Axes | None, width: float) -> float:
    """A third of the width, however long the numbers are."""
    return max(width - _left_margin(window, axes) - _EDGE, width / 3)


def _x_ticks(window: Window, axes: Axes, width: float) -> list[tuple[float, Text]]:
    """Each at its share of the way across the frame."""
    spacing = max(26, 1.05 * _widest(ticks(window.left, window.right, 8)) + 8)
    room = _between_margins(window, axes, width) / spacing
    marked = ticks(window.left, window.right, room, axes.whole_x)
    return [((value - window.left) / window.width, text) for value, text in marked]


def _axes(frame: Frame, axes: Axes, panel: float) -> Iterator[Ink]:
    """`panel` is the width of the frame with its margins."""
    (width, height), (_, bottom, _, top) = frame.size, frame.window
    first = -_left_margin(frame.window, axes)
    strokes = []
    for share, text in _x_ticks(frame.window, axes, panel):
        strokes.append([(share * width, 0.0), (share * width, -2.0)])
        x = max(share * width, first + text_width(text, _TICK_SIZE) / 2)
        yield Words("tick", (x, -9.5), text)
    for value, text in axes.y_ticks or ticks(bottom, top, min(8, height / 17)):
        y = (value - bottom) / (top - bottom) * height
        strokes.append([(0.0, y), (-2.0, y)])
        yield Words("tick", (-3.5, min(y - 0.33 * _TICK_SIZE, height - 4)), text, "right")
    yield Strokes("frame", strokes)
    yield Strokes("frame", [Window(0, 0, width, height).corners], closed=True)
    if axes.x_title:
        yield Words("heading", (width / 2, -19.5), axes.x_title)
    if axes.y_title:
        start = max(-text_width(axes.y_title, 8) / 2, first + 1)
        yield Words("heading", (start, height + 4.5), axes.y_title, "left")
