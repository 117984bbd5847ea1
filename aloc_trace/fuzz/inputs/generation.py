"""The one generator of problems, behind the search and the public strategies alike.

It lays points out on a grid, with repeated and collinear points, concurrent lines, tied slopes,
u = 0 and degenerate P. Harsh inputs add near misses, and are then scaled and moved.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import TypeAlias

import numpy as np

from aloc_trace.fuzz.inputs.bounds import Bounds, Case
from aloc_trace.fuzz.inputs.choices import Choices
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import Column, widened

_Vector: TypeAlias = tuple[int, int]

_COMPASS = [(1, 0), (0, 1), (1, 1), (1, -1)]
_LAYOUTS = ["scattered"] * 6 + ["mirrored", "on a line"]
# A point that is "absent" lets shrinking drop it without disturbing the choices after it.
_KINDS = ["absent", *["fresh"] * 10, "repeat", "in line"]
# A double holds this many digits, so any language reads what the protocol writes.
DIGITS = 15
# The decimal place at which a near miss leaves a line that whole numbers would hit.
_HAIR = 10


def draw_case(choices: Choices, bounds: Bounds, allowed: OrientationSet) -> Case:
    """It aims within `bounds`, but only `bounds.admits` can say that it is."""
    problem = draw_problem(choices, bounds, allowed)
    return Case(problem, 1 + choices.below(bounds.max_points) % problem.n)


def draw_problem(choices: Choices, bounds: Bounds, allowed: OrientationSet) -> Problem:
    # Coordinates are whole numbers over 10^places throughout.
    places = min(_HAIR, int(bounds.levels["decimals"][-1])) if bounds.harsh else 0
    points, weights = _layout(choices, bounds, allowed, 10**places)
    weight_scale = 1
    if bounds.harsh:
        points, places = _placed(choices, bounds, points, places)
        weights, weight_scale = _weighed(choices, bounds, _spread(choices, bounds, weights))
    x, y = (_over(column, 10**places) for column in zip(*points, strict=True))
    return Problem(allowed, x, y, _over(weights, weight_scale))


def _over(numerators: Sequence[int], scale: int) -> Column:
    common = math.gcd(scale, *numerators)
    units = [numerator // common for numerator in numerators]
    return Column(widened(np.array(units, object), 4 * max(map(abs, units))), scale // common)


def _layout(
    choices: Choices, bounds: Bounds, allowed: OrientationSet, one: int
) -> tuple[list[_Vector], list[int]]:
    """Points on a grid whose step is `one`, and their weights."""
    sizes, heaviest, kinds, layouts = [4, 8, 20, 99], [1, 3, 9], _KINDS, _LAYOUTS
    if not bounds.ties:
        sizes, heaviest, kinds, layouts = [99], [99], _KINDS[:-2], _LAYOUTS[:1]
    if bounds.harsh:
        sizes = [*sizes, *sizes, 9_999, 999_999]
        if bounds.near_ties and choices.below(2):
            kinds = kinds + ["near miss"] * 3
    size = min(choices.one_of(sizes), int(bounds.levels["coordinate"][-1]))
    top = min(choices.one_of(heaviest), _most_spread(bounds))
    layout, most = choices.one_of(layouts), bounds.max_points
    points: list[_Vector] = []
    weights = []
    for _ in range(choices.between(min(most, choices.one_of([1, 3, 3, 4, 5])), most)):
        kind, a, b = choices.one_of(kinds), choices.below(size + 1), choices.below(size + 1)
        weight = choices.between(1, top)
        if not points or kind == "fresh":
            points.append((a * one, b * one))
        elif kind == "absent":
            continue
        else:
            (x, y), (dx, dy) = points[-1], _step(kind, a, b, allowed, one)
            points.append((x + dx, y + dy))
        weights.append(weight)
    if layout == "on a line":
        dx, dy = choices.one_of([*_COMPASS, (2, 1)])
        points = [(x * dx, x * dy) for x, _ in points]
    elif layout == "mirrored":  # a symmetric problem ties slopes
        half, corner = points[: most // 2], (size * one, size * one)
        points = [corner, *half, *((y, x) for x, y in half)][-most:]
        weights = [1, *weights[: most // 2] * 2][-most:]
    return points, weights


def _step(kind: str, a: int, b: int, allowed: OrientationSet, one: int) -> _Vector:
    """From one point to the next."""
    if kind == "repeat":
        return 0, 0
    if kind == "in line":
        dx, dy = _COMPASS[b % 4]
        return a * dx * one, a * dy * one
    angle = allowed.radians[b % allowed.m]
    cos, sin = math.cos(angle), math.sin(angle)
    # A convergent of the tangent misses the orientation by about one over its own length.
    small, large = sorted((cos, sin), key=abs)
    ratio = Fraction(small / large).limit_denominator(10 ** (4 + a % 5))
    along, across = ratio.denominator * one, ratio.numerator * one
    if ratio.denominator < 10:  # whole numbers hit this orientation, so step off it by a hair
        along, across = along * (a + 1), across * (a + 1) + 1
    return (along, across) if large == cos else (across, along)


def _placed(
    choices: Choices, bounds: Bounds, points: list[_Vector], places: int
) -> tuple[list[_Vector], int]:
    """In another unit and about another origin, as far as the bounds and doubles allow."""
    most_places = int(bounds.levels["decimals"][-1])
    # The unit is `factor` / 10^finer.
    units = [(1, 0), (1, 0), (1, 0), (10**3, 0), (10**6, 0)]
    units += [(7 if level == 2 else 1, int(level)) for level in bounds.levels["decimals"][1:]]
    factor, finer = choices.one_of(units)
    size = choices.one_of([0] * 4 + bounds.levels["coordinate"])
    east, north = choices.one_of([(100, 0), (29, 100), (-100, 100), (-43, -100)])

    one = 10 ** (places + finer)
    scaled = [(factor * x, factor * y) for x, y in points]
    extent = max(max(abs(x), abs(y)) for x, y in scaled)
    too_fine = any(v % 10 ** max(0, places + finer - most_places) for p in scaled for v in p)
    if too_fine or extent > bounds.levels["coordinate"][-1] * one or not _in_doubles(scaled):
        return _rounded(points), places
    room = max(0, int(size) - 1 - extent // one)
    left, bottom = room * east // 100 * one, room * north // 100 * one
    moved = [(left + x, bottom + y) for x, y in scaled]
    return moved if _in_doubles(moved) else scaled, places + finer


def _in_doubles(points: list[_Vector]) -> bool:
    return all(len(str(abs(value)).rstrip("0")) <= DIGITS for point in points for value in point)


def _rounded(points: list[_Vector]) -> list[_Vector]:
    def rounded(value: int) -> int:
        return round(value, min(0, DIGITS - len(str(abs(value)))))

    return [(rounded(x), rounded(y)) for x, y in points]


def _spread(choices: Choices, bounds: Bounds, weights: list[int]) -> list[int]:
    """Now and then some weights are huge. Where those balance, the light ones decide."""
    spread = choices.one_of([1] * 12 + bounds.levels["spread"][-4:])
    factor = max(1, min(int(spread), _most_spread(bounds, scaled=True)) // max(weights))
    return [weight * factor if at % 2 else weight for at, weight in enumerate(weights)]


def _most_spread(bounds: Bounds, scaled: bool = False) -> int:
    """Of whole weights from 1 up. Those that will be `scaled` may get decimals."""
    finest = 10 ** int(bounds.levels["weight_decimals"][-1]) if scaled else 1
    return int(min(bounds.levels["spread"][-1], bounds.levels["weight"][-1] * finest))


def _weighed(choices: Choices, bounds: Bounds, weights: list[int]) -> tuple[list[int], int]:
    """In another unit: the numerators and their denominator. Mostly it is 1, 0.1 or 0.11, whose
    multiples tie in decimals but not in doubles; now and then it is tiny or huge."""
    levels, most = bounds.levels["weight_decimals"], bounds.levels["weight"][-1]
    places = min(choices.one_of([0] * 6 + [1, 2] * 4 + levels[-2:]), int(levels[-1]))
    size = choices.one_of([1] * 6 + bounds.levels["weight"][-2:])
    while max(weights) > most * 10**places:
        places += 1
    scale, factor = 10 ** int(places), 11 if places == 2 else 1
    if not places:
        # Rounded down to what doubles hold.
        unit = 10 ** max(0, len(str(int(size) - 1)) - DIGITS)
        factor = max(1, int(size) // unit // max(weights) * unit)
    if factor * max(weights) > most * scale:
        factor = 1
    return [factor * weight for weight in weights], scale


def draw_spread_out(choices: Choices, n: int, allowed: OrientationSet) -> Problem:
    """For the hunt: n points on a fine grid, where few lines coincide."""
    rows = [(choices.below(1000), choices.below(1000), choices.between(1, 99)) for _ in range(n)]
    x, y, weights = zip(*rows, strict=True)
    return Problem.from_columns(x, y, weights, orientations=allowed)
