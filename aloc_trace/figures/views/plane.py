"""The plane, to scale: the problem, the walk, the optimal set, one iteration, a wrong move."""

import math
from collections.abc import Callable, Collection, Sequence
from itertools import chain

from aloc_trace.figures.drawing.clipping import spaced
from aloc_trace.figures.drawing.layout import margins
from aloc_trace.figures.drawing.scene import (
    Label,
    Marks,
    Scene,
    Shape,
    Window,
    figure,
    plain,
    symbol,
)
from aloc_trace.figures.views import problem_layers
from aloc_trace.figures.views.problem_layers import Detail, Layer, Note, across, direction
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.state import IterationState
from aloc_trace.model.polygon import enclosing_polygon
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, number

STANDARD = ("lines", "polygon", "points", "labels", "walk", "optimum")
OPTIONAL = ("intersections", "levels", "circle", "routes")

_ARROW = 25.0
_WALK_LABELS = 12
_MOST_DIRECTIONS = 16


def plane(
    story: CheckedWalk,
    width: float,
    layers: Collection[str] = STANDARD,
    at: int | None = None,
    zoom: bool = False,
    detail: Detail | None = None,
    suggest: Callable[[str], object] = str,
) -> Scene:
    problem, landscape, detail = story.problem, story.landscape, detail or Detail()
    outline = enclosing_polygon(problem).vertices
    state = None if at is None else story.states[at]
    walk = story.points if at is None else story.points[: at + 1]
    window, size = _window(story, outline, state, zoom, width)
    unit = (window.right - window.left) / size[0]  # of the plane, for one point on paper
    centre = walk[-1] if walk else outline[0]
    at_end = len(walk) == len(story.points)
    weight = problem.lattice.total_weight / problem.lattice.weight_scale
    # The mean distance from the facility, if the window has room for it.
    room = min(abs(side - middle) for side, middle in zip(window, centre * 2, strict=True))
    radius = min(story.values[len(walk) - 1] / weight if walk else 0, 0.85 * room)
    parts: list[tuple[str | bool, Layer]] = [
        ("polygon", iter([Shape("polygon fill", [outline], closed=True)])),
        ("lines", problem_layers.lines(landscape, window, detail)),
        ("levels", problem_layers.levels(landscape, window, story.points[-1] if walk else centre)),
        ("polygon", _polygon(outline)),
        ("intersections", problem_layers.intersections(landscape, window, detail)),
        ("circle", problem_layers.circle(problem, centre, radius or 30 * unit)),
        ("routes", problem_layers.routes(problem, centre)),
        ("points", problem_layers.demand_points(problem, window, detail, "labels" in layers)),
        (at_end and "optimum", _optimum(story)),
        ("walk", _walk(walk, unit, arrows=state is None)),
        (at_end, _misstep(story)),
        (True, _iteration(story, state, window, unit) if state else iter(())),
    ]
    if "walk" in layers and len(walk) > 1 and max(math.dist(centre, x) for x in walk) < 8 * unit:
        suggest("the walk is too small to see at this scale; --zoom fills the figure with it")
    drawn = [list(layer) for name, layer in parts if name is True or name in layers]
    things = list(chain(*drawn))
    # Filled areas go under lines, lines under marks; a crowd of points goes under all lines.
    items = sorted(
        (thing for thing in things if isinstance(thing, Shape | Marks)),
        key=lambda item: isinstance(item, Marks) and not item.faint,
    )
    labels = [thing for layer in reversed(drawn) for thing in layer if isinstance(thing, Label)]
    # The walk's own labels choose early.
    labels.sort(key=lambda label: (not label.needed, label.text[0].text != "x"))
    notes = [story.complaint + "."] * (not story.report.ok)
    notes += [thing.text for thing in things if isinstance(thing, Note)]
    return Scene(problem.name or "The Iterative Algorithm", window, size, items, labels, notes)


def _window(
    story: CheckedWalk,
    outline: Sequence[Point],
    state: IterationState | None,
    zoom: bool,
    width: float,
) -> tuple[Window, tuple[float, float]]:
    problem, optimum = story.problem, story.optimum
    x, y = problem.x.floats(), problem.y.floats()
    corners = [(float(x.min()), float(y.min())), (float(x.max()), float(y.max()))]
    span = math.dist(*corners)
    wanted = [*story.points, *(vertex.x for vertex in (optimum.vertices if optimum else ()))]
    stray = [point for point in (story.misstep.went, story.misstep.due) if point]
    if state:
        far = [c.z for c in state.candidates if zoom or c.distance < span / 2]
        wanted = [state.x, *far] if zoom else [*wanted, *far]
    # Nearly parallel sides, or a wild move, may lead so far out that nothing else would show.
    middle = (corners[0][0] + corners[1][0]) / 2, (corners[0][1] + corners[1][1]) / 2
    wanted += [point for point in stray if math.dist(point, middle) <= 2 * span]
    if not (zoom and wanted):
        wanted += corners + [point for point in outline if math.dist(point, middle) <= 2 * span]
    xs, ys = zip(*wanted, strict=True)
    cx, cy = (min(xs) + max(xs)) / 2, (min(ys) + max(ys)) / 2
    wide, high = max(xs) - min(xs), max(ys) - min(ys)
    # Doubles must still tell the window's sides apart.
    longest = max(max(wide, high) or span / math.sqrt(problem.n) or 2, 1e-12 * math.hypot(cx, cy))
    pad = longest * (0.42 if state and zoom else 0.22)
    wide, high = wide + pad, high + pad
    wide, high = max(wide, high / 1.1, longest), max(high, 0.5 * max(wide, longest))
    window = Window(cx - wide / 2, cy - high / 2, cx + wide / 2, cy + high / 2)
    frame = width - margins(window, titled=False)
    if state:  # leave room for the arrows and their slopes, whose size is fixed on paper
        for _ in range(4):
            unit = (window.right - window.left) / frame
            (u, v), reach = state.x, min(_ARROW + 22, frame / 3) * unit
            first = u - reach, v - 0.8 * reach
            last = u + reach, v + 0.8 * reach
            window = Window(*map(min, window[:2], first), *map(max, window[2:], last))
        wide, high = window.right - window.left, window.top - window.bottom
        frame = width - margins(window, titled=False)
    return window, (frame, frame * high / wide)


def _polygon(outline: Sequence[Point]) -> Layer:
    yield Shape("polygon", [outline], closed=len(outline) > 2)
    if len(outline) > 2:
        sides = zip(outline, [*outline[1:], outline[0]], strict=True)
        (x, y), (u, v) = max(sides, key=lambda side: math.dist(*side))
        anchors = [(x + t * (u - x), y + t * (v - y)) for t in (0.5, 0.3, 0.7, 0.15, 0.85)]
        yield Label("label", anchors, symbol("P"), 2.0, math.atan2(x - u, v - y))


def _optimum(story: CheckedWalk) -> Layer:
    if not (optimum := story.optimum):
        return
    places = [vertex.x for vertex in optimum.vertices]
    if optimum.kind == "point":
        yield Marks("optimum", places, [4.4])
    else:
        region = optimum.kind == "region"
        yield Shape("optimal set" if region else "optimal segment", [places], closed=region)
        yield Marks("optimum", places[:1], [4.4])
        sides = zip(places, [*places[1:], places[0]], strict=True)
        places = [((x + u) / 2, (y + v) / 2) for (x, y), (u, v) in sides][:12]
    gap = 5.5 if optimum.kind == "point" else 4.5
    yield Label("optimum label", places, symbol("S", sup="*"), gap, -0.8, needed=True)


def _walk(walk: list[Point], unit: float, arrows: bool) -> Layer:
    if not walk:
        return
    yield Shape("walk", [walk], heads="along" if arrows else "none")
    last = len(walk) - 1
    dots = walk if last <= 40 else [walk[0], walk[-1]]
    yield Marks("walk point", dots, [1.5] * len(dots))
    named = list(range(last + 1))
    if last >= _WALK_LABELS:
        apart = set(spaced(walk, 45 * unit))
        named = [r for r in named if walk[r] in apart][:-1][: _WALK_LABELS - 1] + named[-1:]
        yield Note(f"The walk has {last:,} steps; not every point is labelled.")
    for r in named[-1:] + named[:-1]:
        text, gap = symbol("x", sup=f"({r})"), 5.5 if r == last else 3
        yield Label("walk label", [walk[r]], text, gap, 2.4, needed=r == last)


def _misstep(story: CheckedWalk) -> Layer:
    went, due, here = story.misstep.went, story.misstep.due, story.points[-1:]
    if due:
        yield Shape("right", [[*here, due]], heads="end")
        yield Marks("right", [due], [2.2], "square")
        yield Label("right label", [due], plain("right"), 4.0, needed=True)
    if went:
        yield Shape("wrong", [[*here, went]])
        yield Marks("wrong point", [went], [2.6], "cross")
        yield Label("optimum label", [went], plain("wrong"), 4.5, needed=True)


def _iteration(story: CheckedWalk, state: IterationState, window: Window, unit: float) -> Layer:
    problem, notation = story.problem, Notation.of(story.problem, 2)
    candidates = sorted(state.candidates, key=lambda c: c.distance)[:_MOST_DIRECTIONS]
    met = [(state.x, j) for j, rank in enumerate(state.s) if rank % 1 == 0]
    met += [(c.z, c.j - 1) for c in candidates]
    paths = [across(window, point, direction(problem, j)) for point, j in met]
    yield Shape("line met", paths)
    slopes = sorted(state.slopes, key=lambda slope: slope.slope)[:_MOST_DIRECTIONS]
    if len(slopes) < len(state.slopes) or len(candidates) < len(state.candidates):
        yield Note(f"At most {_MOST_DIRECTIONS} directions and candidates, the best, are shown.")
    if won := story.winners(state):
        winners = [c.z for c in candidates if c.j in won][:1]
        others = [c.z for c in candidates if c.j not in won]
        yield Marks("candidate", others, [1.9] * len(others), "square")
        yield Marks("winner", winners, [2.2] * len(winners), "square")
        if not all(map(window.holds, others)):
            yield Note("A candidate lies outside the frame.")
    for slope in slopes:
        cos, sin = direction(problem, slope.k - 1)
        tip = state.x[0] + _ARROW * unit * cos, state.x[1] + _ARROW * unit * sin
        chosen = slope.k == state.k
        yield Shape("chosen" if chosen else "direction", [[state.x, tip]], heads="end")
        value = notation.slope(slope.slope) if abs(slope.slope) < 1e3 else number(slope.slope, 0)
        text = symbol("a", slope.k) + figure(f": {value}")
        style = "walk label" if chosen else "small label"
        yield Label(style, [tip], text, 2, math.atan2(sin, cos), needed=True)
    for c in candidates:
        yield Label("label", [c.z], symbol("z", f"{state.k},{c.j}"), 3.5)
