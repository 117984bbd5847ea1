"""F against r, or F − F* on a logarithmic scale: a curve for each run."""

import math
from collections.abc import Sequence

from aloc_trace.errors import InputError
from aloc_trace.figures.drawing.layout import frame_width
from aloc_trace.figures.drawing.scene import (
    NEVER,
    Axes,
    Diagram,
    Frame,
    Label,
    Marks,
    Scene,
    Shape,
    Window,
)
from aloc_trace.figures.drawing.styles import Text, numeral, plain, power_of_ten, symbol
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.walk_layers import series_marks
from aloc_trace.figures.walks import CheckedWalk, remarks
from aloc_trace.notation import Notation

_OPTIMAL = symbol("F", sup="*")


def descent(walks: Sequence[CheckedWalk], options: Options) -> Diagram:
    drawn = [walk for walk in walks if walk.points]
    if not drawn:
        raise InputError(f"there is no descent to draw. {' '.join(remarks(walks))}")
    width = options.points_wide()
    scene, curves = (_logarithmic if options.log else _linear)(drawn, width)
    things = list(scene.things)
    for walk, heights in zip(drawn, curves, strict=True):
        if points := [(float(r), height) for r, height in enumerate(heights)]:
            things.append(Shape(walk.series.line, [points], cover=NEVER))
            things.append(series_marks(points, scene.frame, walk.series))
    legend = [(w.series, w.name) for w in drawn if w.name and "legend" in options.layers]
    scene = Scene(scene.frame, things, scene.axes, legend)
    title = walks[0].problem.name or "The descent of F"
    return Diagram(title, width, [scene], "note" in options.layers)


def _frame(steps: int, low: float, high: float, axes: Axes, width: float) -> Frame:
    window = Window(-0.04 * max(steps, 1), low, 1.04 * max(steps, 1), high)
    wide = frame_width(window, axes, width)
    return Frame(window, (wide, min(0.62 * wide, 0.3 * wide + 70)))


def _linear(walks: list[CheckedWalk], width: float) -> tuple[Scene, list[list[float]]]:
    """All but the curves, and the heights of those."""
    high, low = max(w.values[0] for w in walks), min(w.values[-1] for w in walks)
    pad = max(0.14 * (high - low), 1e-12 * high) if high > low else 0.1 * high or 1
    axes = Axes(symbol("r"), symbol("F"), whole_x=True)
    steps = max(walk.steps for walk in walks)
    frame = _frame(steps, low - pad, high + pad / 2, axes, width)
    ends = [(float(walk.steps), walk.values[-1]) for walk in walks if walk.optimum]
    notation = Notation.of(walks[0].problem, 2).telling_apart([high, low + pad / 10, low])
    optima = {notation.value(value): value for _, value in ends}
    shares = (0.15, 0.3, 0.5, 0.7, 0.85)
    anchors = {v: [(share * max(steps, 1), v) for share in shares] for v in optima.values()}
    things: list[Shape | Marks | Label] = [Marks("optimum", ends, [4.4] * len(ends))]
    for text, value in optima.items():
        things.append(Shape("polygon", [[(frame.window.left, value), (frame.window.right, value)]]))
        rivals = [point for other in anchors if other != value for point in anchors[other]]
        words, own, down = _OPTIMAL + numeral(f" = {text}"), anchors[value], -math.pi / 2
        things.append(Label("optimum label", own, words, gap=2, angle=down, rivals=rivals))
    return Scene(frame, things, axes), [walk.values for walk in walks]


def _logarithmic(walks: list[CheckedWalk], width: float) -> tuple[Scene, list[list[float]]]:
    """Zero has no logarithm, so it gets a tick of its own beneath the scale."""
    curves = [[math.log10(gap) for gap in walk.gaps() if gap > 0] for walk in walks]
    heights = [height for curve in curves for height in curve] or [0.0]
    low, high = math.floor(min(heights)), math.floor(max(heights)) + 1
    zero, pad = low - 0.14 * (high - low), 0.07 * (high - low)
    decades = range(high, low - 1, -math.ceil((high - low) / 8))
    marked: list[tuple[float, Text]] = [(power, power_of_ten(power)) for power in decades]
    title = symbol("F") + plain(" − ") + _OPTIMAL
    axes = Axes(symbol("r"), title, whole_x=True, y_ticks=[*marked, (zero, plain("0"))])
    frame = _frame(max(walk.steps for walk in walks), zero - pad, high + pad / 2, axes, width)
    left, _, right, _ = frame.window
    things: list[Shape | Marks] = [Shape("line", [[(left, y), (right, y)] for y in decades])]
    for walk, curve in zip(walks, curves, strict=True):
        if len(curve) <= walk.steps:
            end, series = (float(len(curve)), zero), walk.series
            if curve:
                things.append(Shape("last step", [[(len(curve) - 1.0, curve[-1]), end]]))
            things.append(Marks("optimum", [end], [4.4]))
            things.append(Marks(series.point, [end], [series.radius], series.form))
    return Scene(frame, things, axes), curves
