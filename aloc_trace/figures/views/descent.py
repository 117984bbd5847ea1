"""F against r, or F − F* on a logarithmic scale: a curve for each run."""

import math
from collections.abc import Sequence

import attrs

from aloc_trace.errors import InputError
from aloc_trace.figures.drawing.layout import frame_width
from aloc_trace.figures.drawing.scene import (
    NEVER,
    Axes,
    Diagram,
    Frame,
    Key,
    Label,
    Layer,
    Marks,
    Rank,
    Scene,
    Shape,
    Window,
)
from aloc_trace.figures.drawing.styles import Series, Text, numeral, plain, power_of_ten, symbol
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.walk_layers import series_marks
from aloc_trace.figures.walks import CheckedWalk, remarks, series_of
from aloc_trace.notation import Notation

_OPTIMAL = symbol("F", sup="*")


def descent(walks: Sequence[CheckedWalk], options: Options) -> Diagram:
    drawn = [(w, s) for w, s in zip(walks, series_of(walks), strict=True) if w.points]
    if not drawn:
        raise InputError(f"there is no descent to draw. {' '.join(remarks(walks))}")
    width = options.points_wide()
    scene = (_logarithmic if options.log else _linear)(drawn, width)
    if "legend" in options.layers:
        scene = attrs.evolve(scene, legend=[Key(s, walk.name) for walk, s in drawn if walk.name])
    title = walks[0].problem.name or "The descent of F"
    return Diagram(title, width, [scene], "note" in options.layers)


def _frame(steps: int, low: float, high: float, axes: Axes, width: float) -> Frame:
    window = Window(-0.04 * max(steps, 1), low, 1.04 * max(steps, 1), high)
    wide = frame_width(window, axes, width)
    return Frame(window, (wide, min(0.62 * wide, 0.3 * wide + 70)))


def _curve(heights: Sequence[float], frame: Frame, series: Series) -> Layer:
    points = [(float(r), height) for r, height in enumerate(heights)]
    if points:
        yield Shape(series.line, [points], cover=NEVER)
        yield series_marks(points, frame, series)


def _linear(drawn: list[tuple[CheckedWalk, Series]], width: float) -> Scene:
    high, low = max(w.values[0] for w, _ in drawn), min(w.values[-1] for w, _ in drawn)
    pad = max(0.14 * (high - low), 1e-12 * high) if high > low else 0.1 * high or 1
    axes = Axes(symbol("r"), symbol("F"), whole_x=True)
    steps = max(walk.steps for walk, _ in drawn)
    frame = _frame(steps, low - pad, high + pad / 2, axes, width)
    finished = [walk for walk, _ in drawn if walk.optimum]
    notation = Notation.of(drawn[0][0].problem, 2).telling_apart([high, low + pad / 10, low])
    optima = {notation.value(walk.values[-1]): walk.values[-1] for walk in finished}
    shares = (0.15, 0.3, 0.5, 0.7, 0.85)
    anchors = {v: [(share * max(steps, 1), v) for share in shares] for v in optima.values()}
    things: list[Shape | Marks | Label] = []
    for text, value in optima.items():
        things.append(Shape("polygon", [[(frame.window.left, value), (frame.window.right, value)]]))
        rivals = [point for other in anchors if other != value for point in anchors[other]]
        words = _OPTIMAL + numeral(f" = {text}")
        things.append(
            Label(
                "optimum label",
                anchors[value],
                words,
                gap=2,
                angle=-math.pi / 2,
                rivals=rivals,
                rank=Rank.SUBJECT,
                needed=True,
            )
        )
    ends = [(float(walk.steps), walk.values[-1]) for walk in finished]
    things.append(Marks("optimum", ends, [4.4] * len(ends)))
    curves = [thing for walk, series in drawn for thing in _curve(walk.values, frame, series)]
    return attrs.evolve(Scene.of(frame, [*things, *curves]), axes=axes)


def _logarithmic(drawn: list[tuple[CheckedWalk, Series]], width: float) -> Scene:
    """Zero has no logarithm, so it gets a tick of its own beneath the scale."""
    curves = [[math.log10(gap) for gap in walk.gaps() if gap > 0] for walk, _ in drawn]
    heights = [height for curve in curves for height in curve] or [0.0]
    low, high = math.floor(min(heights)), math.floor(max(heights)) + 1
    zero, pad = low - 0.14 * (high - low), 0.07 * (high - low)
    decades = range(high, low - 1, -math.ceil((high - low) / 8))
    marked: list[tuple[float, Text]] = [(power, power_of_ten(power)) for power in decades]
    title = symbol("F") + plain(" − ") + _OPTIMAL
    axes = Axes(symbol("r"), title, whole_x=True, y_ticks=[*marked, (zero, plain("0"))])
    frame = _frame(max(walk.steps for walk, _ in drawn), zero - pad, high + pad / 2, axes, width)
    left, _, right, _ = frame.window
    things: list[Shape | Marks] = [Shape("line", [[(left, y), (right, y)] for y in decades])]
    for (walk, series), curve in zip(drawn, curves, strict=True):
        if len(curve) <= walk.steps:
            end = float(len(curve)), zero
            if curve:
                things.append(Shape("last step", [[(len(curve) - 1.0, curve[-1]), end]]))
            things.append(Marks("optimum", [end], [4.4]))
            things.append(Marks(series.point, [end], [series.radius], series.form))
    lines = [
        t for (_, s), curve in zip(drawn, curves, strict=True) for t in _curve(curve, frame, s)
    ]
    return attrs.evolve(Scene.of(frame, [*things, *lines]), axes=axes)
