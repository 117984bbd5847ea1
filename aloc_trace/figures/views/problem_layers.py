"""The layers of the plane that belong to the problem: its lines, points, P and a region."""

import math
from collections import Counter
from collections.abc import Sequence

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace.errors import InputError
from aloc_trace.figures.ball import unit_ball
from aloc_trace.figures.drawing.clipping import along, clip_polygon, cut_polygon
from aloc_trace.figures.drawing.scene import FAINT, Frame, Label, Layer, Marks, Note, Shape, Window
from aloc_trace.figures.drawing.text import plain, symbol
from aloc_trace.model.problem import Point, Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.notation import number
from aloc_trace.verifier.geometry.landscape import Landscape

Floats = NDArray[np.float64]
# Up to so many demand points are all labelled, and past so many they are a grey crowd.
LABELLED = 40
_CROWD = 1_000


@attrs.frozen
class Detail:
    """The most demand points and lines that a format draws."""

    points: int = 12_000
    lines: int = 72


def across(window: Window, through: Point, heading: Point) -> list[Point]:
    """Enough of a line to cross the whole window."""
    (x, y), (cos, sin), (u, v) = through, heading, window.centre
    middle, reach = (u - x) * cos + (v - y) * sin, math.hypot(window.width, window.height)
    return [(x + t * cos, y + t * sin) for t in (middle - reach, middle + reach)]


def pairs(x: Floats, y: Floats) -> list[Point]:
    return list(zip(x.tolist(), y.tolist(), strict=True))


def _lines_in(landscape: Landscape, window: Window, j: int) -> tuple[Floats, Floats]:
    """A demand point on each line of family j that crosses the window."""
    problem, family = landscape.problem, landscape.families[j]
    on_lines = family.order[family.ends[:-1]]
    x, y = problem.x.floats()[on_lines], problem.y.floats()[on_lines]
    cos, sin = unit_ball(problem).direction(j)
    corners = [cos * v - sin * u for u, v in window.corners]
    visible = (min(corners) <= cos * y - sin * x) & (cos * y - sin * x <= max(corners))
    return x[visible], y[visible]


def lines(landscape: Landscape, window: Window, detail: Detail) -> Layer:
    paths = []
    families = [_lines_in(landscape, window, j) for j in range(landscape.m)]
    total = sum(len(x) for x, _ in families)
    most = max(1, detail.lines // landscape.m) if total > 2 * detail.lines else total
    for j, (x, y) in enumerate(families):
        count = min(len(x), most)
        chosen = ((np.arange(count) + 0.5) * len(x) / max(count, 1)).astype(int)
        heading = unit_ball(landscape.problem).direction(j)
        paths += [across(window, point, heading) for point in pairs(x[chosen], y[chosen])]
    yield Shape("line", paths, cover=FAINT)
    if len(paths) < total:
        yield Note(f"{len(paths):,} of {total:,} lines shown.")


def intersections(landscape: Landscape, window: Window, detail: Detail) -> Layer:
    headings = [unit_ball(landscape.problem).direction(j) for j in range(landscape.m)]
    families = [_lines_in(landscape, window, j) for j in range(landscape.m)]
    most = (sum(len(x) for x, _ in families) ** 2 - sum(len(x) ** 2 for x, _ in families)) // 2
    if most > detail.points:
        yield Note(f"The up to {most:,} intersection points are too many to show.")
        return
    points: list[Point] = []
    for j, ((x, y), (cos, sin)) in enumerate(zip(families, headings, strict=True)):
        for (u, v), (p, q) in zip(families[:j], headings[:j], strict=True):
            if abs(p * sin - q * cos) > 1e-12:
                t = (p * (v - y[:, None]) - q * (u - x[:, None])) / (p * sin - q * cos)
                points += pairs((x[:, None] + t * cos).ravel(), (y[:, None] + t * sin).ravel())
    yield Marks("intersection", points, [0.9] * len(points), faint=True)


def polygon(outline: Sequence[Point], window: Window, labelled: bool) -> Layer:
    yield Shape("polygon", [outline], closed=len(outline) > 2)
    if labelled and len(outline) > 2 and (anchors := along([*outline, outline[0]], window)):
        (x, y), (u, v) = anchors[0], Window.around(outline).centre
        yield Label("label", anchors, symbol("P"), 2.0, math.atan2(y - v, x - u), rank=5)


def region_about(problem: Problem, point: Point | None, bounds: Window) -> list[Point]:
    """The region S(x) of a point, within `bounds`. With no point, a large region within P."""
    ball, (u, v) = unit_ball(problem), bounds.centre
    headings = np.array([ball.direction(j) for j in range(len(ball.vertices) // 2)])
    normals = headings[:, ::-1] * (-1, 1)
    x, y = problem.x.floats() - u, problem.y.floats() - v
    families = [np.unique(nx * x + ny * y) for nx, ny in normals]
    if point is None:
        # Irrational steps keep the trials off the lines of a grid.
        trials = (np.arange(1, 3000)[:, None] * (0.7548776662, 0.5698402910) % 1 - 0.5) * (
            bounds.width,
            bounds.height,
        )
    else:
        trials = np.array([(point[0] - u, point[1] - v)])
    heights = trials @ normals.T
    gaps = np.column_stack([f.searchsorted(h) for f, h in zip(families, heights.T, strict=True)])
    if point is None:
        inside = ((gaps > 0) & (gaps < [len(f) for f in families])).all(axis=1)
        cells = Counter(map(tuple, gaps[inside] if inside.any() else gaps))
        gaps = np.array([cells.most_common(1)[0][0]])
    elif any(
        np.abs(f - h).min() <= 1e-12 * bounds.width
        for f, h in zip(families, heights[0], strict=True)
    ):
        place = f"({number(point[0], 12)}, {number(point[1], 12)})"
        raise InputError(f"--region: {place} lies on a line, and so is inside no region")
    corners = [(x - u, y - v) for x, y in bounds.corners]
    for normal, family, gap in zip(normals, families, gaps[0], strict=True):
        for side, rank in ((1, gap - 1), (-1, gap)):
            if corners and 0 <= rank < len(family):
                corners = cut_polygon(corners, (side * (corners @ normal - family[rank])).tolist())
    return [(x + u, y + v) for x, y in corners]


def region(corners: list[Point], frame: Frame) -> Layer:
    if shown := clip_polygon(corners, frame.window):
        yield Shape("region", [shown], closed=True)
        x, y = np.mean(shown, axis=0).tolist()
        yield Label("region name", [(x, y)], symbol("S"), gap=0, rank=1)


def demand_points(problem: Problem, frame: Frame, detail: Detail, labelled: bool) -> Layer:
    x, y, weights = problem.x.floats(), problem.y.floats(), problem.w.floats()
    left, bottom, right, top = frame.window
    visible = np.flatnonzero((x >= left) & (x <= right) & (y >= bottom) & (y <= top))
    # The heaviest come first; a multiplicative hash spreads equal ones evenly over the input.
    shuffled = visible[np.argsort(visible * 2654435761 % 2**32)]
    order = shuffled[np.argsort(-weights[shuffled], kind="stable")]
    if len(order) > detail.points:
        heaviest = order[: detail.points // 4]
        others = shuffled[~np.isin(shuffled, heaviest)][: detail.points - len(heaviest)]
        order = np.concatenate((heaviest, others))
        yield Note(f"{len(order):,} of {len(visible):,} demand points shown.")
    at_place: dict[Point, list[int]] = {}
    for index in order.tolist() if len(order) > LABELLED else sorted(order.tolist()):
        at_place.setdefault((float(x[index]), float(y[index])), []).append(index)
    if not at_place:
        return
    places, groups = list(at_place), list(at_place.values())
    totals = np.array([weights[indices].sum() for indices in groups])
    radii, tips = _radii(totals, frame), [_tip(problem, indices) for indices in groups]
    crowd = len(places) > _CROWD
    yield Marks("crowd" if crowd else "demand", places, radii, faint=crowd, tips=tips)
    if not labelled:
        return
    count = len(places)
    if count > LABELLED:
        count = 8 if totals.min() < totals.max() else 0
    if 0 < count < len(places):
        yield Note("Only the heaviest points are labelled.")
    if crowd and count:
        radii = [1.8] * count
        yield Marks("demand", places[:count], radii, tips=tips[:count])
    for place, indices, radius in zip(places[:count], groups, radii, strict=False):
        names = [problem.labels[index] for index in indices] if problem.labels else [""]
        numbers = [str(problem.number_of(index)) for index in indices]
        text = symbol("y", ",".join(numbers if len(numbers) <= 3 else [*numbers[:3], "…"]))
        text = plain(", ".join(filter(None, names)), 28) if any(names) else text
        outward = math.atan2(place[1] - y.mean(), place[0] - x.mean())
        yield Label("label", [place], text, radius + 1.4, outward, places)


def _radii(weights: Floats, frame: Frame) -> list[float]:
    """Area goes by weight, and the more points there are in a frame, the smaller all are."""
    usual = 0.3 * math.sqrt(min(frame.size[0], 400)) / len(weights) ** 0.26
    if weights.min() == weights.max():
        return [min(2.3, max(0.35, usual))] * len(weights)
    largest = min(4.2, max(1.4, 2 * usual))
    return list(
        np.maximum(largest * np.sqrt(weights / weights.max()), min(1.3, largest / 3)).tolist()
    )


def _tip(problem: Problem, indices: list[int]) -> str:
    index = indices[0]
    name = f" {problem.labels[index][:80]}" if problem.labels else ""
    x, y, weight = (rational_text(column[index]) for column in (problem.x, problem.y, problem.w))
    others = f", and {len(indices) - 1} more here" if len(indices) > 1 else ""
    return f"y{problem.number_of(index)}{name}\n({x}, {y}), weight {weight}{others}"
