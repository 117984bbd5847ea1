"""The layers of the plane that belong to the problem.

First its lines, P, a region and the demand points; then what shows the norm: level curves of F, a
circle and shortest routes.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.figures.drawing.layout import ticks
from aloc_trace.figures.drawing.scene import (
    FAINT,
    Frame,
    Label,
    Layer,
    Marks,
    Rank,
    Shape,
    Window,
    along,
    clip_polygon,
    cut_polygon,
)
from aloc_trace.figures.drawing.styles import Text, numeral, plain, symbol
from aloc_trace.figures.views.walk_layers import MOST_DIRECTIONS, arrows
from aloc_trace.figures.walks import unit_ball
from aloc_trace.model.metric import a_route
from aloc_trace.model.problem import Point, Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.notation import number
from aloc_trace.verifier.geometry import Landscape

Floats = NDArray[np.float64]
# Up to so many demand points are all labelled, and past so many they are a grey crowd.
LABELLED = 40
_CROWD = 1_000
_MOST_ROUTES = 60


class Detail(NamedTuple):
    """The most demand points and lines that a format draws."""

    points: int = 12_000
    lines: int = 72


def _pairs(x: Floats, y: Floats) -> list[Point]:
    return list(zip(x.tolist(), y.tolist(), strict=True))


def _lines_in(landscape: Landscape, window: Window) -> list[tuple[Floats, Floats, Point]]:
    """For each family, x and y of a demand point on each line that shows, and their direction."""
    problem, found = landscape.problem, []
    directions = unit_ball(problem.orientations).directions
    for family, (cos, sin) in zip(landscape.families, directions, strict=False):
        on_lines = family.order[family.ends[:-1]]
        x, y = problem.x.floats()[on_lines], problem.y.floats()[on_lines]
        corners = [cos * v - sin * u for u, v in window.corners]
        visible = (min(corners) <= cos * y - sin * x) & (cos * y - sin * x <= max(corners))
        found.append((x[visible], y[visible], (cos, sin)))
    return found


def lines(landscape: Landscape, window: Window, detail: Detail) -> Layer:
    families, paths = _lines_in(landscape, window), []
    total = sum(len(x) for x, _, _ in families)
    most = max(1, detail.lines // landscape.m) if total > 2 * detail.lines else total
    for x, y, heading in families:
        count = min(len(x), most)
        chosen = ((np.arange(count) + 0.5) * len(x) / max(count, 1)).astype(int)
        paths += [window.across(point, heading) for point in _pairs(x[chosen], y[chosen])]
    yield Shape("line", paths, cover=FAINT)
    if len(paths) < total:
        yield f"{len(paths):,} of {total:,} lines shown."


def intersections(landscape: Landscape, window: Window, detail: Detail) -> Layer:
    families = _lines_in(landscape, window)
    most = sum(len(x) * len(u) for (x, _, _), (u, _, _) in combinations(families, 2))
    if most > detail.points:
        yield f"The up to {most:,} intersection points are too many to show."
        return
    points: list[Point] = []
    for j, (x, y, (cos, sin)) in enumerate(families):
        for u, v, (p, q) in families[:j]:
            if abs(p * sin - q * cos) > 1e-12:
                t = (p * (v - y[:, None]) - q * (u - x[:, None])) / (p * sin - q * cos)
                points += _pairs((x[:, None] + t * cos).ravel(), (y[:, None] + t * sin).ravel())
    yield Marks("intersection", points, [0.9] * len(points), faint=True)


def polygon(outline: Sequence[Point], window: Window, *, labelled: bool) -> Layer:
    yield Shape("polygon", [outline], closed=len(outline) > 2)
    if labelled and len(outline) > 2 and (anchors := along([*outline, outline[0]], window)):
        (x, y), (u, v) = anchors[0], Window.around(outline).centre
        outward = math.atan2(y - v, x - u)
        yield Label("label", anchors, symbol("P"), gap=2.0, angle=outward, rank=Rank.OUTLINE)


def region_about(problem: Problem, point: Point | None, bounds: Window) -> list[Point]:
    """The region S(x) of a point, within `bounds`. With no point, a large region within P."""
    norm, (u, v) = problem.orientations, bounds.centre
    normals = np.array([(-sin, cos) for cos, sin in unit_ball(norm).directions[: norm.m]])
    x, y = problem.x.floats() - u, problem.y.floats() - v
    families = [np.unique(nx * x + ny * y) for nx, ny in normals]
    if point is None:
        gaps = _large_region(families, normals, bounds)
    else:
        heights = list(zip(families, normals @ (point[0] - u, point[1] - v), strict=True))
        if any(np.abs(family - own).min() <= 1e-12 * bounds.width for family, own in heights):
            place = f"({number(point[0], 12)}, {number(point[1], 12)})"
            raise InputError(f"--region: {place} lies on a line, and so is inside no region")
        gaps = [int(family.searchsorted(own)) for family, own in heights]
    corners = [(x - u, y - v) for x, y in bounds.corners]
    for normal, family, gap in zip(normals, families, gaps, strict=True):
        for side, rank in ((1, gap - 1), (-1, gap)):
            if corners and 0 <= rank < len(family):
                corners = cut_polygon(corners, (side * (corners @ normal - family[rank])).tolist())
    return [(x + u, y + v) for x, y in corners]


def _large_region(families: list[Floats], normals: Floats, bounds: Window) -> list[int]:
    """The gap in each family of the region that most trial points fall in, within P if any do."""
    # Irrational steps keep the trials off the lines of a grid.
    shares = np.arange(1, 3000)[:, None] * (0.7548776662, 0.5698402910) % 1 - 0.5
    heights = (shares * (bounds.width, bounds.height)) @ normals.T
    gaps = np.column_stack([f.searchsorted(h) for f, h in zip(families, heights.T, strict=True)])
    inside = ((gaps > 0) & (gaps < [len(family) for family in families])).all(axis=1)
    ((commonest, _),) = Counter(map(tuple, gaps[inside] if inside.any() else gaps)).most_common(1)
    return list(commonest)


def region(corners: list[Point], frame: Frame) -> Layer:
    if shown := clip_polygon(corners, frame.window):
        yield Shape("region", [shown], closed=True)
        x, y = np.mean(shown, axis=0).tolist()
        yield Label("region name", [(x, y)], symbol("S"), gap=0, needed=False)


def demand_points(problem: Problem, frame: Frame, detail: Detail, *, labelled: bool) -> Layer:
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
        yield f"{len(order):,} of {len(visible):,} demand points shown."
    at_place: dict[Point, list[int]] = {}
    if len(order) <= LABELLED:
        order = np.sort(order)
    for index in order.tolist():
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
        yield "Only the heaviest points are labelled."
    if crowd and count:
        radii = [1.8] * count
        yield Marks("demand", places[:count], radii, tips=tips[:count])
    for place, indices, radius in zip(places[:count], groups, radii, strict=False):
        text = _name(problem, indices)
        outward = math.atan2(place[1] - y.mean(), place[0] - x.mean())
        gap = radius + 1.4
        yield Label("label", [place], text, gap=gap, angle=outward, rivals=places, rank=Rank.USUAL)


def _name(problem: Problem, indices: list[int]) -> Text:
    """Of the demand points at one place: their labels, or else their numbers."""
    if problem.labels and (names := [problem.labels[i] for i in indices if problem.labels[i]]):
        return plain(", ".join(names), 28)
    numbers = [str(problem.number_of(index)) for index in indices]
    return symbol("y", ",".join(numbers if len(numbers) <= 3 else [*numbers[:3], "…"]))


def _radii(weights: Floats, frame: Frame) -> list[float]:
    """Area goes by weight, and the more points there are in a frame, the smaller all are."""
    usual = 0.3 * math.sqrt(min(frame.size[0], 400)) / len(weights) ** 0.26
    if weights.min() == weights.max():
        return [min(2.3, max(0.35, usual))] * len(weights)
    largest = min(4.2, max(1.4, 2 * usual))
    radii = np.maximum(largest * np.sqrt(weights / weights.max()), min(1.3, largest / 3))
    return list(radii.tolist())


def _tip(problem: Problem, indices: list[int]) -> str:
    index = indices[0]
    name = f" {problem.labels[index][:80]}" if problem.labels else ""
    x, y, weight = (rational_text(column[index]) for column in (problem.x, problem.y, problem.w))
    others = f", and {len(indices) - 1} more here" if len(indices) > 1 else ""
    return f"y{problem.number_of(index)}{name}\n({x}, {y}), weight {weight}{others}"


# The norm


def _normals(problem: Problem) -> list[Point]:
    """The vectors n_j with d(x, y) = Σ |⟨n_j, x − y⟩|: half the jumps in Lemma 1's gradient."""
    norm, gradients = problem.orientations, []
    for (x, y), (u, v) in pairwise(unit_ball(norm).vertices[: norm.m + 1]):
        cross = x * v - y * u
        # Doubles cannot resolve a narrower cone, and nothing that shows lies in one.
        if cross > 1e-9 * math.hypot(x, y) * math.hypot(u, v):
            gradients.append(((v - y) / cross, (x - u) / cross))
    opposite = [(-x, -y) for x, y in gradients[-1:]]
    return [((x - u) / 2, (y - v) / 2) for (u, v), (x, y) in pairwise(opposite + gradients)]


def _objective(problem: Problem, origin: Point) -> Callable[[Floats, Floats], Floats]:
    """F on arrays of points, taken from `origin`: a weighted-median function for each family.

    It is in doubles, since level curves need F at some 300,000 places.
    """
    xs, ys = problem.x.floats() - origin[0], problem.y.floats() - origin[1]
    tables = []
    for nx, ny in _normals(problem):
        order = np.argsort(nx * xs + ny * ys)
        heights, weights = (nx * xs + ny * ys)[order], problem.w.floats()[order]
        # For each gap between heights, the sums over the points below it, less those above.
        below = np.pad(np.cumsum([weights, weights * heights], axis=1), ((0, 0), (1, 0)))
        tables.append((nx, ny, heights, 2 * below - below[:, -1:]))

    def value(x: Floats, y: Floats) -> Floats:
        total = np.zeros(len(x))
        for nx, ny, heights, (weights, moments) in tables:
            height = nx * x + ny * y
            gaps = np.searchsorted(heights, height)
            total += weights[gaps] * height - moments[gaps]
        return total

    return value


def lowest_place(problem: Problem, window: Window) -> Point:
    """Near enough to an optimum to draw levels about, where no walk has found one."""
    value, best = _objective(problem, window.centre), np.zeros(2)
    x, y = (grid.ravel() for grid in np.meshgrid(*[np.linspace(-0.5, 0.5, 21)] * 2))
    for side in max(window.width, window.height) * 0.6 ** np.arange(20):
        at = value(best[0] + side * x, best[1] + side * y).argmin()
        best += side * x[at], side * y[at]
    return window.centre[0] + float(best[0]), window.centre[1] + float(best[1])


def levels(problem: Problem, window: Window, centre: Point) -> Layer:
    """F is convex, so each ray from a low point meets a level curve once."""
    value = _objective(problem, centre)
    left, bottom, right, top = window
    # The levels rise to the median of F at the corners and the middles of the sides.
    sides_x, sides_y = np.meshgrid(np.linspace(left, right, 3), np.linspace(bottom, top, 3))
    sides = value(sides_x.ravel() - centre[0], sides_y.ravel() - centre[1])
    low, high = float(value(np.zeros(1), np.zeros(1))[0]), float(np.median(np.delete(sides, 4)))
    if high <= low * (1 + 1e-9):
        return
    rays = np.exp(1j * np.linspace(0, 2 * math.pi, 1440, endpoint=False))
    reach = 2 * max(math.dist(centre, corner) for corner in window.corners)
    for level, text in ticks(low + (high - low) / 50, high, 7):
        near, far = np.zeros(len(rays)), np.full(len(rays), reach)
        for _ in range(32):
            middle = (near + far) / 2
            below = value(middle * rays.real, middle * rays.imag) < level
            near, far = np.where(below, middle, near), np.where(below, far, middle)
        ring = near * rays
        turns = np.angle((np.roll(ring, -1) - ring) * np.conj(ring - np.roll(ring, 1)))
        corners, anchors = ring[np.abs(turns) > 1e-4], ring[::30]
        curve = _pairs(centre[0] + corners.real, centre[1] + corners.imag)
        yield Shape("level", [curve], closed=True, cover=6 * FAINT)
        anchored = _pairs(centre[0] + anchors.real, centre[1] + anchors.imag)
        yield Label("small label", anchored, text, gap=0.0, rank=Rank.LEVEL)


def circle_about(problem: Problem, centre: Point, radius: float) -> list[Point]:
    vertices = unit_ball(problem.orientations).vertices
    return [(centre[0] + radius * x, centre[1] + radius * y) for x, y in vertices]


def fitting_radius(problem: Problem, centre: Point, frame: Frame) -> float:
    """The mean distance from the centre, if the window has room for it; to four digits."""
    total = _objective(problem, centre)(np.zeros(1), np.zeros(1))[0]
    extent = Window.around(unit_ball(problem.orientations).vertices)
    (x, y), window = centre, frame.window
    room = min(
        min(x - window.left, window.right - x) / extent.right,
        min(y - window.bottom, window.top - y) / extent.top,
    )
    radius = min(float(total / problem.w.floats().sum()), 0.85 * room)
    return float(f"{radius if radius > 0 else 30 * frame.unit / max(extent):.4g}")


def circle(
    problem: Problem, centre: Point, radius: float, window: Window, *, spokes: bool
) -> Layer:
    """The A-circle, which under another norm is its unit ball, scaled; and the directions."""
    corners, letter = circle_about(problem, centre, radius), unit_ball(problem.orientations).letter
    yield Shape("circle", [corners], closed=True)
    text = symbol("d", "A" if letter == "a" else "") + numeral(f" = {number(radius, 17)}")
    anchors = along([*corners, corners[0]], window)
    yield Label("small label", anchors, text, gap=1.0, rank=Rank.CAPTION)
    if spokes and len(corners) > 2 * MOST_DIRECTIONS:
        yield f"The circle's {len(corners)} directions are too many to show."
    elif spokes:
        names = [symbol(letter, k) for k in range(1, len(corners) + 1)]
        yield from arrows(centre, corners, names)
        yield Marks("centre", [centre], [1.4])


def routes(problem: Problem, centre: Point) -> Layer:
    heaviest = np.argsort(-problem.w.floats(), kind="stable")[:_MOST_ROUTES].tolist()
    ends = [(problem.x[index], problem.y[index]) for index in heaviest]
    start = [round(value, limits.DIGITS - 20) for value in centre]
    yield Shape("route", [a_route(start, end, orientations=problem.orientations) for end in ends])
    if len(ends) < problem.n:
        yield f"Routes to {len(ends)} of the heaviest points shown."
