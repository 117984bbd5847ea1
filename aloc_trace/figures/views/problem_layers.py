"""The layers of the plane that belong to the problem. Doubles are enough for drawing."""

import math
from collections.abc import Callable, Iterator

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace import limits
from aloc_trace.figures.drawing.layout import ticks
from aloc_trace.figures.drawing.scene import Label, Marks, Shape, Window, figure, plain, symbol
from aloc_trace.model.metric import a_circle, a_route
from aloc_trace.model.problem import Point, Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.notation import Notation
from aloc_trace.verifier.geometry.landscape import Landscape

Floats = NDArray[np.float64]
_LABELLED = 40
_ROUTES = 60
_CROWD = 400


@attrs.frozen
class Detail:
    """The most demand points and lines that a format draws."""

    points: int = 12_000
    lines: int = 72


@attrs.frozen
class Note:
    text: str


Layer = Iterator[Shape | Marks | Label | Note]


def direction(problem: Problem, k: int) -> Point:
    """a_k, for k from 0."""
    angle = math.pi * problem.orientations.ticks[k] / problem.orientations.half_turn
    return round(math.cos(angle), 15), round(math.sin(angle), 15)


def across(window: Window, through: Point, heading: Point) -> list[Point]:
    """Enough of a line to cross the whole window."""
    (x, y), (cos, sin) = through, heading
    middle = ((window.left + window.right) / 2 - x) * cos + (
        (window.bottom + window.top) / 2 - y
    ) * sin
    reach = math.dist(window[:2], window[2:])
    return [(x + t * cos, y + t * sin) for t in (middle - reach, middle + reach)]


def _pairs(x: Floats, y: Floats) -> list[Point]:
    return list(zip(x.tolist(), y.tolist(), strict=True))


def _inside(window: Window, x: Floats, y: Floats) -> NDArray[np.bool_]:
    return (x >= window.left) & (x <= window.right) & (y >= window.bottom) & (y <= window.top)


def _visible_lines(landscape: Landscape, window: Window, j: int) -> tuple[Floats, Floats]:
    """A demand point on each line of family j that crosses the window."""
    problem, family = landscape.problem, landscape.families[j]
    on_lines = family.order[family.ends[:-1]]
    x, y, (cos, sin) = (
        problem.x.floats()[on_lines],
        problem.y.floats()[on_lines],
        direction(problem, j),
    )
    corners = [cos * v - sin * u for u in window[::2] for v in window[1::2]]
    visible = (min(corners) <= cos * y - sin * x) & (cos * y - sin * x <= max(corners))
    return x[visible], y[visible]


def lines(landscape: Landscape, window: Window, detail: Detail) -> Layer:
    paths, total = [], 0
    families = [_visible_lines(landscape, window, j) for j in range(landscape.m)]
    thin = sum(len(x) for x, _ in families) > 2 * detail.lines
    for j, (x, y) in enumerate(families):
        total += len(x)
        count = min(len(x), max(1, detail.lines // landscape.m)) if thin else len(x)
        chosen = ((np.arange(count) + 0.5) * len(x) / max(count, 1)).astype(int)
        heading = direction(landscape.problem, j)
        paths += [across(window, point, heading) for point in _pairs(x[chosen], y[chosen])]
    yield Shape("line", paths, faint=True)
    if len(paths) < total:
        yield Note(f"{len(paths):,} of {total:,} lines shown.")


def intersections(landscape: Landscape, window: Window, detail: Detail) -> Layer:
    headings = [direction(landscape.problem, j) for j in range(landscape.m)]
    families = [_visible_lines(landscape, window, j) for j in range(landscape.m)]
    pairs = (sum(len(x) for x, _ in families) ** 2 - sum(len(x) ** 2 for x, _ in families)) // 2
    if pairs > detail.points:
        yield Note(f"The up to {pairs:,} intersection points are too many to show.")
        return
    points: list[Point] = []
    for j, ((x, y), (cos, sin)) in enumerate(zip(families, headings, strict=True)):
        for (u, v), (p, q) in zip(families[:j], headings[:j], strict=True):
            if abs(p * sin - q * cos) > 1e-12:
                t = (p * (v - y[:, None]) - q * (u - x[:, None])) / (p * sin - q * cos)
                points += _pairs((x[:, None] + t * cos).ravel(), (y[:, None] + t * sin).ravel())
    yield Marks("intersection", points, [0.9] * len(points), faint=True)


def demand_points(problem: Problem, window: Window, detail: Detail, labelled: bool) -> Layer:
    x, y, weights = problem.x.floats(), problem.y.floats(), problem.w.floats()
    visible = np.flatnonzero(_inside(window, x, y))
    # The heaviest come first; a multiplicative hash spreads equal ones evenly over the input.
    shuffled = visible[np.argsort(visible * 2654435761 % 2**32)]
    order = shuffled[np.argsort(-weights[shuffled], kind="stable")]
    if len(order) > detail.points:
        heaviest = order[: detail.points // 4]
        others = shuffled[~np.isin(shuffled, heaviest)][: detail.points - len(heaviest)]
        order = np.concatenate((heaviest, others))
        yield Note(f"{len(order):,} of {len(visible):,} demand points shown.")
    places: dict[Point, list[int]] = {}
    for index in order.tolist() if len(order) > _LABELLED else sorted(order.tolist()):
        places.setdefault((float(x[index]), float(y[index])), []).append(index)
    if not places:
        return
    totals = np.array([weights[indices].sum() for indices in places.values()])
    largest = min(4.2, max(1.4, 36 / math.sqrt(len(places))))
    if totals.min() == totals.max():
        largest = min(2.3, max(0.35, 16 / math.sqrt(len(places))))
    radii = np.maximum(largest * np.sqrt(totals / totals.max()), min(1.3, largest / 3)).tolist()
    crowd = len(places) > _CROWD
    tips = [_tip(problem, indices) for indices in places.values()]
    yield Marks("crowd" if crowd else "demand", list(places), radii, faint=crowd, tips=tips)
    count = len(places) if len(places) <= _LABELLED else 8 * (totals.min() < totals.max())
    if labelled and count < len(places):
        yield Note("Only the heaviest points are labelled." if count else "Labels left out.")
    if labelled and crowd and count:
        yield Marks("demand", list(places)[:count], [1.8] * count, tips=tips[:count])
    for (place, indices), radius in zip(places.items(), radii[: count * labelled], strict=False):
        names = [problem.labels[index] for index in indices] if problem.labels else [""]
        numbers = [str(problem.number_of(index)) for index in indices]
        text = symbol("y", ",".join(numbers[:3] + ["…"] * (len(numbers) > 3)))
        text = plain(", ".join(filter(None, names)), 28) if any(names) else text
        outward = math.atan2(place[1] - y.mean(), place[0] - x.mean())
        yield Label("label", [place], text, radius + 1.2, outward)


def _tip(problem: Problem, indices: list[int]) -> str:
    index = indices[0]
    name = f" {problem.labels[index][:80]}" if problem.labels else ""
    x, y, weight = (rational_text(column[index]) for column in (problem.x, problem.y, problem.w))
    others = f", and {len(indices) - 1} more here" if len(indices) > 1 else ""
    return f"y{problem.number_of(index)}{name}\n({x}, {y}), weight {weight}{others}"


def levels(landscape: Landscape, window: Window, centre: Point) -> Layer:
    """F is convex, so each ray from a low point meets a level curve once."""
    value = _objective(landscape)
    sides_x, sides_y = np.meshgrid(np.linspace(*window[::2], 3), np.linspace(*window[1::2], 3))
    low = float(value(np.array(centre[:1]), np.array(centre[1:]))[0])
    high = float(np.median(np.delete(value(sides_x.ravel(), sides_y.ravel()), 4)))
    angles = np.linspace(0, 2 * math.pi, 1440, endpoint=False)
    cos, sin = np.cos(angles), np.sin(angles)
    for level, text in ticks(low + (high - low) / 50, high, 7) if high > low * (1 + 1e-9) else ():
        near, far = (
            np.zeros(len(angles)),
            np.full(len(angles), 2 * math.dist(window[:2], window[2:])),
        )
        for _ in range(32):
            middle = (near + far) / 2
            below = value(centre[0] + middle * cos, centre[1] + middle * sin) < level
            near, far = np.where(below, middle, near), np.where(below, far, middle)
        ring = near * (cos + 1j * sin)
        turns = np.angle((np.roll(ring, -1) - ring) * np.conj(ring - np.roll(ring, 1)))
        corners, anchors = ring[np.abs(turns) > 1e-4], ring[::60]
        yield Shape(
            "level", [_pairs(centre[0] + corners.real, centre[1] + corners.imag)], True, True
        )
        anchored = _pairs(centre[0] + anchors.real, centre[1] + anchors.imag)
        yield Label("small label", anchored, text, 0.0)


def _objective(landscape: Landscape) -> Callable[[Floats, Floats], Floats]:
    """F on arrays of points, from the landscape's sums over cones."""
    lattice, compass, one = landscape.lattice, landscape.compass, 1 << landscape.bits
    gx, gy = (np.array([k / one for k in g.fixed]) for g in (compass.gx, compass.gy))
    # Gathered by family, each `lean` enters two neighbouring cones.
    gx, gy = (g - np.concatenate((-g[-1:], g[:-1])) for g in (gx, gy))
    tables = [np.array(family[1:6], float) for family in landscape.families]

    def value(x: Floats, y: Floats) -> Floats:
        x, y = x * lattice.scale - lattice.origin[0], y * lattice.scale - lattice.origin[1]
        total = np.zeros(len(x))
        for j, (on_x, on_y, *leans) in enumerate(tables):
            nx, ny = (k / one for k in compass.height(j).fixed)
            gaps = np.searchsorted(nx * on_x[1:] + ny * on_y[1:], nx * x + ny * y)
            weight, xs, ys = (lean[gaps] for lean in leans)
            total += gx[j] * (weight * x - xs) + gy[j] * (weight * y - ys)
        return total / lattice.scale / lattice.weight_scale

    return value


def circle(problem: Problem, centre: Point, radius: float) -> Layer:
    ring = a_circle((0, 0), 1, orientations=problem.orientations)
    corners = [(centre[0] + radius * x, centre[1] + radius * y) for x, y in ring]
    yield Shape("circle", [corners], closed=True)
    text = symbol("d", "A") + figure(f" = {Notation.of(problem, 1).length(radius)}")
    yield Label("small label", corners[:: max(1, len(corners) // 8)], text, 1.0)


def routes(problem: Problem, centre: Point) -> Layer:
    heaviest = np.argsort(-problem.w.floats(), kind="stable")[:_ROUTES].tolist()
    ends = [(problem.x[index], problem.y[index]) for index in heaviest]
    start = [round(value, limits.DIGITS - 20) for value in centre]
    yield Shape("route", [a_route(start, end, orientations=problem.orientations) for end in ends])
    if len(ends) < problem.n:
        yield Note(f"Routes to {len(ends)} of the heaviest points shown.")
