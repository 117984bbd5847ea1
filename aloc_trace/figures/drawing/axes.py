"""A frame's ticks and titles, and the room that they need."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal

from aloc_trace.figures.drawing.scene import Axes, Frame, Window
from aloc_trace.figures.drawing.sheet import Ink, Strokes, Words
from aloc_trace.figures.drawing.styles import STYLES
from aloc_trace.figures.drawing.text import Text, numeral, power_of_ten, text_width
from aloc_trace.notation import number

# Paper left blank on the sides of a frame that have no ticks.
EDGE = 2.0
_SIZE = STYLES["tick"].size


def ticks(low: float, high: float, room: float, whole: bool = False) -> list[tuple[float, Text]]:
    """At most `room` round numbers in an interval."""
    rough = max((high - low) / max(room, 1), whole)
    power = math.floor(math.log10(rough))
    step = next(factor * 10.0**power for factor in (1, 2, 5, 10) if factor * 10.0**power >= rough)
    values = [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
    exponent = math.floor(math.log10(max(map(abs, values), default=0) or 1))
    if not (exponent < -4 or (exponent > 7 and power > 4)):
        return [(value, numeral(_in_full(value, -power))) for value in values]

    def scientific(value: float) -> Text:
        mantissa = number(value / 10.0**exponent, exponent - power)
        return numeral(f"{mantissa}×") + power_of_ten(exponent)

    return [(value, scientific(value) if value else numeral("0")) for value in values]


def _in_full(value: float, places: int) -> str:
    """Never as 4e-05, which would stand oddly beside 0.0001."""
    return format(Decimal(number(value, places)), "f")


def _widest(marked: Sequence[tuple[float, Text]]) -> float:
    return max((text_width(text, _SIZE) for _, text in marked), default=0)


def left_margin(window: Window, axes: Axes | None) -> float:
    if axes is None:
        return EDGE
    return _widest(axes.y_ticks or ticks(window.bottom, window.top, 8)) + 5


def bottom_margin(axes: Axes | None) -> float:
    if axes is None:
        return EDGE
    return 22 if axes.x_title else 12


def top_margin(axes: Axes | None) -> float:
    return 13 if axes and axes.y_title else EDGE


def frame_width(window: Window, axes: Axes | None, width: float) -> float:
    """What the margins leave of `width`; a third of it, however long the numbers are."""
    return max(width - left_margin(window, axes) - EDGE, width / 3)


def axes_ink(frame: Frame, axes: Axes) -> Iterator[Ink]:
    (width, height), (left, bottom, right, top) = frame.size, frame.window
    strokes = []
    room = width / max(26, 1.05 * _widest(ticks(left, right, 8)) + 8)
    for value, text in ticks(left, right, room, axes.whole_x):
        x = (value - left) / (right - left) * width
        strokes.append([(x, 0.0), (x, -2.0)])
        if x + text_width(text, _SIZE) / 2 < width + EDGE:
            yield Words("tick", (x, -9.5), text)
    for value, text in axes.y_ticks or ticks(bottom, top, min(8, height / 17)):
        y = (value - bottom) / (top - bottom) * height
        strokes.append([(0.0, y), (-2.0, y)])
        yield Words("tick", (-3.5, min(y - 0.33 * _SIZE, height - 4)), text, "right")
    yield Strokes("frame", strokes)
    yield Strokes("frame", [Window(0, 0, width, height).corners], closed=True)
    if axes.x_title:
        yield Words("heading", (width / 2, -19.5), axes.x_title)
    if axes.y_title:
        start = max(-text_width(axes.y_title, 8) / 2, 1 - left_margin(frame.window, axes))
        yield Words("heading", (start, height + 4.5), axes.y_title, "left")
