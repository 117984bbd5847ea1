"""The layers of the plane that show a run: its walk, optimal set, wrong move, one iteration."""

import math
from collections.abc import Sequence
from functools import partial
from statistics import median

from aloc_trace.errors import counted
from aloc_trace.figures.drawing.scene import NEVER, Frame, Label, Layer, Marks, Rank, Shape, along
from aloc_trace.figures.drawing.styles import ONE_RUN, Series, Text, numeral, plain, symbol
from aloc_trace.figures.walks import CheckedWalk, unit_ball
from aloc_trace.log.events import Candidate, OptimumFound
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, number

MOST_DIRECTIONS = 16
# Steps shorter than this, in points, run together.
SHORT_STEP = 4.5
# A walk of up to so many points has every one labelled, and of up to so many, every one marked.
_ALL_LABELLED = 12
_ALL_MARKED = 40
_ALL_SLOPES = 8


def _apart(points: Sequence[Point], gap: float) -> list[int]:
    """The indices of the two ends, and of points between that keep `gap` from those beside them."""
    last, kept = len(points) - 1, [0]
    for at in range(1, last):
        if min(math.dist(points[at], points[other]) for other in (kept[-1], last)) >= gap:
            kept.append(at)
    return [*kept, last] if last else kept


def series_marks(points: Sequence[Point], frame: Frame, series: Series) -> Marks:
    """Marks that tell one run from another: on every point, or on some where they would merge."""
    gap = 5 if len(points) <= _ALL_MARKED else 16
    kept = [points[at] for at in _apart(frame.on_paper(points), gap)]
    return Marks(series.point, kept, [series.radius] * len(kept), series.form)


def key(walk: CheckedWalk, name: str) -> list[tuple[Series, str]]:
    """Its entry in a legend, if it has a name and anything is drawn in its series."""
    if name and _sound_answer(walk):
        return [(walk.series._replace(line=""), f"{name} (answer only)")]
    return [(walk.series, name)] if name and walk.points else []


def _sound_answer(walk: CheckedWalk) -> Point | None:
    """A wrong one is drawn as a misstep."""
    return walk.answer.x if walk.answer and not walk.misstep.went else None


def walk_in(walk: CheckedWalk, at: int | None, frame: Frame, *, bare: bool) -> Layer:
    """The walk up to iteration `at`. If `bare`, only its line."""
    series = walk.series
    if (answer := _sound_answer(walk)) and not bare:
        yield Marks(series.point, [answer], [series.radius], series.form)
        if not walk.name:
            yield Label("walk label", [answer], plain("answer"), gap=4)
    points = walk.points if at is None else walk.points[: at + 1]
    if not points:
        return
    yield Shape(series.line, [points], heads="along" if at is None else "none", cover=NEVER)
    if bare:
        return
    if series == ONE_RUN:
        yield from _numbered_points(walk, points, frame, all_needed=at is None)
    else:
        yield series_marks(points, frame, series)


def _numbered_points(
    walk: CheckedWalk, points: list[Point], frame: Frame, all_needed: bool
) -> Layer:
    """Only a marked point has a label."""
    last, first = len(points) - 1, walk.steps + 1 - len(walk.points)
    shown = [r for r, point in enumerate(points) if frame.window.holds(point)]
    paper = frame.on_paper(points[r] for r in shown)
    marked = named = shown
    few = len(shown) <= _ALL_LABELLED
    if not few:
        named = [shown[index] for index in _apart(paper, 45)]
        named = named[:-1][: _ALL_LABELLED - 1] + named[-1:]
        if len(shown) > _ALL_MARKED or median(map(math.dist, paper, paper[1:])) < SHORT_STEP:
            marked = named
    elif shown and any(map(walk.lines_crossed, walk.states.values())):
        # Long steps shrink so fast that the last few fall on one spot.
        marked = named = [shown[index] for index in _apart(paper, SHORT_STEP)]
    if named != shown:
        what = "labelled" if marked == shown else "marked"
        yield f"The walk has {counted(walk.steps, 'step')}; not every point is {what}."
    dots = [points[r] for r in marked]
    yield Marks("walk point", dots, [ONE_RUN.radius] * len(dots))
    for r in named:
        text, angle = symbol("x", sup=f"({first + r})"), _outward(points, r)
        gap = 5.5 if walk.optimum and first + r == walk.steps else 3  # clear of the ring
        rank = Rank.SUBJECT if r == last else Rank.WALK
        needed = r in (0, last) or (all_needed and few)
        yield Label("walk label", [points[r]], text, gap, angle, dots, rank, needed)


def _outward(points: list[Point], r: int) -> float:
    """The angle that leads away from the points before and after; aside, on a straight stretch."""
    x, y = points[r]
    angles = [
        math.atan2(y - v, x - u) for u, v in points[max(r - 1, 0) : r] + points[r + 1 : r + 2]
    ]
    cos, sin = sum(map(math.cos, angles)), sum(map(math.sin, angles))
    if not angles:
        return 2.4
    if len(angles) == 1:  # an end has a second label, of its demand point or of S*
        return angles[0] + 0.9
    return math.atan2(sin, cos) if math.hypot(cos, sin) > 0.1 else angles[0] - math.pi / 2


def optimal_set(optimum: OptimumFound, frame: Frame, text: Text) -> Layer:
    places = [vertex.x for vertex in optimum.vertices]
    anchors, gap = places[:1], 5.8
    if optimum.kind != "point":
        region = optimum.kind == "region"
        yield Shape("optimal set" if region else "optimal segment", [places], closed=region)
        sides = along([*places, places[0]] if region else places, frame.window)
        clear = [side for side in sides if math.dist(side, places[0]) > 7 * frame.unit]
        if clear:
            anchors, gap = clear, 3.0
    yield Marks("optimum", places[:1], [4.4])
    yield Label("optimum label", anchors, text, gap=gap, angle=-0.8, rank=Rank.CAPTION)


def misstep(walk: CheckedWalk, frame: Frame, *, named: bool) -> Layer:
    """The wrong move and the right one. Among several runs they are `named` for their own."""
    whose = plain(" for ") + plain(walk.name, 20) if named else ()
    went, due, here = walk.misstep.went, walk.misstep.due, walk.points[-1:]
    if went and not all(abs(value) < 1e150 for value in went):  # not even a direction to draw
        went = None
    ends = [point for point in (went, due) if point]
    label = partial(Label, rivals=ends, rank=Rank.ARROW)
    if due:
        yield Shape("right", [[*here, due]], heads="end", cover=NEVER)
        yield Marks("right", [due], [2.2], "square")
        yield label("right label", [due], plain("right") + whose, gap=4.5)
    if went:
        yield Shape("wrong", [[*here, went]], cover=NEVER)
        yield Marks("wrong point", [went], [2.6], "cross")
        anchors = [went] if frame.window.holds(went) else along([*here, went], frame.window)
        yield label("optimum label", anchors, plain("wrong") + whose, gap=4.8)


def arrows(centre: Point, tips: list[Point], texts: list[Text], chosen: int | None = None) -> Layer:
    """Arrows from one point, each with its text, if any, at its tip."""
    x, y = centre
    shafts = [[(x + t / 8 * (u - x), y + t / 8 * (v - y)) for t in range(1, 9)] for u, v in tips]
    for at, (tip, text) in enumerate(zip(tips, texts, strict=True)):
        style = "chosen" if at == chosen else "direction"
        yield Shape(style, [[centre, tip]], heads="end", cover=NEVER)
        if not text:
            continue
        rivals = [point for other, shaft in enumerate(shafts) if other != at for point in shaft]
        style = "walk label" if at == chosen else "small label"
        onward = math.atan2(tip[1] - y, tip[0] - x)
        yield Label(style, [tip], text, gap=2, angle=onward, rivals=rivals, rank=Rank.ARROW)


def arrow_length(state: IterationState) -> float:
    """In points: the more arrows, the longer, so that their tips stay apart."""
    return min(22 + 1.4 * len(state.slopes), 42)


def iteration(walk: CheckedWalk, state: IterationState, frame: Frame) -> Layer:
    ball, notation = unit_ball(walk.problem.orientations), Notation.of(walk.problem, 2)
    candidates = sorted(state.candidates, key=lambda c: c.distance)[:MOST_DIRECTIONS]
    met = [(state.x, j) for j, rank in enumerate(state.s) if rank % 1 == 0]
    met += [(c.z, c.j - 1) for c in candidates]
    paths = [frame.window.across(point, ball.directions[j]) for point, j in met]
    yield Shape("line met", paths, cover=0.25)
    slopes = sorted(state.slopes, key=lambda s: (s.k != state.k, s.slope))[:MOST_DIRECTIONS]
    if len(slopes) < len(state.slopes) or len(candidates) < len(state.candidates):
        yield f"At most {MOST_DIRECTIONS} directions and candidates, the best, are shown."
    length = min(arrow_length(state), frame.size[0] / 5) * frame.unit
    tips: list[Point] = []
    texts: list[Text] = []
    labelled: list[Point] = []
    for slope in slopes:
        cos, sin = ball.directions[slope.k - 1]
        value = notation.slope(slope.slope) if abs(slope.slope) < 1e3 else number(slope.slope, 0)
        tips.append((state.x[0] + length * cos, state.x[1] + length * sin))
        if len(slopes) > _ALL_SLOPES and any(math.dist((cos, sin), h) < 0.6 for h in labelled):
            texts.append(())
            yield "Of arrows close together, only the steepest has its slope."
        else:
            texts.append(symbol(ball.letter, slope.k) + numeral(f": {value}"))
            labelled.append((cos, sin))
    yield from arrows(state.x, tips, texts, chosen=0 if state.k else None)
    yield from _candidates(candidates, walk.winners(state), state, frame)


def long_move(walk: CheckedWalk, state: IterationState) -> Layer:
    """Where an iteration leads, if that is past the nearest candidate."""
    if walk.lines_crossed(state):
        end = walk.points[state.r + 1]
        yield Shape("long move", [[state.x, end]], cover=NEVER)
        yield Marks("winner", [end], [1.8])
        text = symbol("x", sup=f"({state.r + 1})")
        yield Label("walk label", [end], text, gap=3.5)


def _candidates(
    candidates: list[Candidate], won: set[int], state: IterationState, frame: Frame
) -> Layer:
    """Those that fall on one spot share a mark and a label."""
    groups: list[list[Candidate]] = []
    for candidate in candidates:
        if groups and math.dist(candidate.z, groups[-1][0].z) < 0.05 * frame.unit:
            groups[-1].append(candidate)
        else:
            groups.append([candidate])
    places = [group[0].z for group in groups]
    for group in reversed(groups):
        if any(candidate.j in won for candidate in group):
            yield Marks("winner", [group[0].z], [2.2], "square")
        else:
            yield Marks("candidate", [group[0].z], [1.9], "square")
    for group in groups:
        text = symbol("z", f"{state.k},{group[0].j}")
        for candidate in group[1:3]:
            text += plain(", ") + symbol("z", f"{state.k},{candidate.j}")
        if len(group) > 3:
            text += plain(", …")
        yield Label("label", [group[0].z], text, gap=3.8, rivals=places)
    if outside := sum(not frame.window.holds(candidate.z) for candidate in candidates):
        yield f"Too far out to be drawn: {counted(outside, 'candidate')}."
