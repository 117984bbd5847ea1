"""F against r."""

from aloc_trace.errors import InputError
from aloc_trace.figures.drawing.layout import margins
from aloc_trace.figures.drawing.scene import Label, Marks, Scene, Shape, Window, figure, symbol
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.notation import Notation


def descent(story: CheckedWalk, width: float) -> Scene:
    if not story.values:
        raise InputError(f"there is no descent to draw. {story.complaint}")
    points = [(float(r), value) for r, value in enumerate(story.values)]
    steps, high, low = max(len(points) - 1, 1), story.values[0], story.values[-1]
    pad = max(0.12 * (high - low), 1e-12 * high) if high > low else 0.1 * high or 1
    window = Window(-0.04 * steps, low - pad, 1.04 * steps, high + pad)
    frame = width - margins(window, titled=True)
    dots = points if len(points) <= 60 else [points[0], points[-1]]
    items: list[Shape | Marks] = [
        Shape("walk", [points]),
        Marks("walk point", dots, [1.6] * len(dots)),
    ]
    labels = []
    if story.optimum:
        items.insert(0, Shape("polygon", [[(window.left, low), (window.right, low)]]))
        items.append(Marks("optimum", points[-1:], [4.4]))
        notation = Notation.of(story.problem, 2).telling_apart([high, low + pad / 10, low])
        text = symbol("F", sup="*") + figure(f" = {notation.value(low)}")
        anchors = [(share * steps, low) for share in (0.15, 0.2, 0.3)]
        labels.append(Label("optimum label", anchors, text, 2.0, -1.57, needed=True))
    return Scene(
        story.problem.name or "The descent of F",
        window,
        (frame, 0.62 * frame),
        items,
        labels,
        [story.complaint + "."] * (not story.report.ok),
        (symbol("r"), symbol("F")),
        whole_x=True,
    )
