"""The one generator of problems, behind the search and the public strategies alike.

It draws a norm, and lays points out on a grid, with repeated and collinear points, concurrent
lines, tied slopes, u = 0 and degenerate P. Harsh inputs add near misses, and are then scaled and
moved. A change to the order or the range of any choice changes what every seed gives.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from functools import cache, lru_cache
from itertools import cycle
from random import Random
from typing import TYPE_CHECKING, TypeAlias, TypeVar

import attrs
import numpy as np

from aloc_trace.errors import InputError
from aloc_trace.fuzz.features import Bounds, Case
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import Column, widened

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")
_Vector: TypeAlias = tuple[int, int]

# Hypothesis mixes the larger literals of whatever modules happen to be imported into its draws,
# which would make a seed mean different problems in different processes.
_MOST_OPTIONS = 100


@attrs.frozen
class Choices:
    """The only source of variety. `source(k)` gives a number from 0 to k − 1, and 0 is simplest.

    A search takes them from a seed, which is quick. For a strategy, Hypothesis supplies them.
    """

    source: Callable[[int], int]

    @classmethod
    def seeded(cls, seed: str) -> "Choices":
        # Of its methods, Python promises only of random() that a seed keeps its meaning.
        random = Random(seed).random
        return cls(lambda count: int(random() * count))

    def below(self, count: int) -> int:
        if count > _MOST_OPTIONS:
            hundreds = self.below(math.ceil(count / _MOST_OPTIONS))
            return (hundreds * _MOST_OPTIONS + self.below(_MOST_OPTIONS)) % count
        return self.source(count) if count > 1 else 0

    def between(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def one_of(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def some_of(self, options: Sequence[T], least: int, most: int) -> list[T]:
        """Different ones."""
        left = list(options)
        count = self.between(least, min(most, len(left)))
        return [left.pop(self.below(len(left))) for _ in range(count)]


def as_strategy(draw_value: Callable[[Choices], T]) -> "SearchStrategy[T]":
    from hypothesis import strategies  # a search needs none of it, and it is slow to import

    below = cache(lambda count: strategies.integers(0, count - 1))

    @strategies.composite
    def generated(draw: strategies.DrawFn) -> T:
        return draw_value(Choices(lambda count: draw(below(count))))

    return generated()


# The exact constants of a new set of orientations cost as much as ten examples, so the
# examples of one seed take so many sets in turn.
_SETS = 12
_MOST_TRIES = 2_000


def seeded_cases(seed: str, bounds: Bounds, sets_seed: str = "") -> Iterator[Case]:
    """Without end. Runs with one `sets_seed` share their orientations."""
    choices = Choices.seeded(seed)
    for allowed in cycle(_sets(sets_seed or seed, bounds)):
        for _ in range(_MOST_TRIES):
            problem = draw_problem(choices, bounds, allowed)
            start = 1 + choices.below(bounds.most_points) % problem.n
            if bounds.admits(problem, start):
                yield Case(problem, start)
                break
        else:
            raise InputError(f"none of {_MOST_TRIES:,} problems was within the bounds; widen them")


@lru_cache(maxsize=8)
def _sets(seed: str, bounds: Bounds) -> list[OrientationSet]:
    choices = Choices.seeded(f"{seed}/orientations")
    return [draw_orientations(choices, bounds) for _ in range(_SETS)]


# Norms

_EVEN = [
    OrientationSet.parse(name)
    for name in ("rectilinear", "octilinear", "hexagonal", "octilinear", "uniform:6", "uniform:5")
]
_TENTHS_OF_A_DEGREE = 1800
_STEPS = [(1, 0), (0, 1), (2, 1), (1, 1), (-1, 1), (1, 2), (-2, 1), (-1, 2)]
_STEPS += [(3, 1), (3, 4), (-3, 2)]
_COSTS = ["1.25", "1", "1", "1.1", "1.05", "1.2", "1.5", "2"]


def draw_orientations(choices: Choices, bounds: Bounds) -> OrientationSet:
    """Evenly spaced sets, and uneven ones that may lack 0 and π/2. Harsh ones may have decimal
    degrees, and gaps down to a thousandth of a degree."""
    if bounds.orientations:
        return bounds.orientations
    kinds = [_even, _uneven]
    if bounds.norms:
        kinds = [_priced, _directions, _ball]
    elif bounds.harsh:
        kinds = [_even, _even, _uneven, _uneven, _street_grid, _decimal, _narrow]
    # The simplest choices give a right angle, which every bound admits, so this ends.
    while True:
        with suppress(InputError):  # a cost so high that no route needs its orientation
            drawn = choices.one_of(kinds)(choices, bounds)
            if drawn.is_plain != bounds.norms and bounds.admits_orientations(drawn):
                return drawn


def _even(choices: Choices, bounds: Bounds) -> OrientationSet:
    return choices.one_of(_EVEN)


def _uneven(choices: Choices, bounds: Bounds) -> OrientationSet:
    parts = choices.one_of([4, 12, 8, 7])
    return OrientationSet(Fraction(part, parts) for part in choices.some_of(range(parts), 2, 5))


def _street_grid(choices: Choices, bounds: Bounds) -> OrientationSet:
    angle = Fraction(choices.below(_TENTHS_OF_A_DEGREE), _TENTHS_OF_A_DEGREE)
    return OrientationSet([angle, angle + Fraction(1, 2)])


def _decimal(choices: Choices, bounds: Bounds) -> OrientationSet:
    tenths = choices.some_of(range(_TENTHS_OF_A_DEGREE), 2, 4)
    return OrientationSet(Fraction(tenth, _TENTHS_OF_A_DEGREE) for tenth in tenths)


def _narrow(choices: Choices, bounds: Bounds) -> OrientationSet:
    angles = choices.one_of([_even, _uneven])(choices, bounds).angles
    return OrientationSet([*angles, angles[0] + _narrow_gap(choices, bounds) / 180])


def _narrow_gap(choices: Choices, bounds: Bounds) -> Fraction:
    """In degrees."""
    return Fraction(f"{choices.one_of(bounds.levels['gap'][-4:]):.12g}")


def _priced(choices: Choices, bounds: Bounds) -> OrientationSet:
    base = choices.one_of([_even, _even, _uneven, _directions])(choices, bounds)
    return OrientationSet.parse(base, [choices.one_of(_COSTS) for _ in range(base.m)])


def _directions(choices: Choices, bounds: Bounds) -> OrientationSet:
    steps = choices.some_of(_STEPS, 2, 5)
    if bounds.harsh and choices.below(5) == 4:
        run = int(1 / math.tan(math.radians(_narrow_gap(choices, bounds))))
        steps = list({*steps, (1, 0), (run, 1)})
    return OrientationSet.parse(steps)


def _ball(choices: Choices, bounds: Bounds) -> OrientationSet:
    """Sides taken in the order of their angles always make a strictly convex polygon."""
    steps = sorted(choices.some_of(_STEPS, 2, 4), key=lambda step: math.atan2(step[1], step[0]))
    lengths = [choices.between(1, 3) for _ in steps]
    halves = [(length * p, length * q) for length, (p, q) in zip(lengths, steps, strict=True)]
    x, y = (-sum(column) for column in zip(*halves, strict=True))
    vertices = []
    for dx, dy in halves:
        vertices.append((x, y))
        x, y = x + 2 * dx, y + 2 * dy
    return OrientationSet.from_ball(vertices)


# Points and weights

_COMPASS = [(1, 0), (0, 1), (1, 1), (1, -1)]
_LAYOUTS = ["scattered"] * 6 + ["mirrored", "on a line"]
# A point that is "absent" lets Hypothesis drop it without disturbing the choices after it.
_FREE_KINDS = ["absent", *["fresh"] * 10]
_KINDS = [*_FREE_KINDS, "repeat", "in line"]
# A double holds this many digits, so any language reads what the protocol writes.
DIGITS = 15
# The decimal place at which a near miss leaves a line that whole numbers would hit.
_NEAR_MISS_PLACE = 10


def draw_problem(choices: Choices, bounds: Bounds, allowed: OrientationSet) -> Problem:
    """It aims within `bounds`, but only `bounds.admits` can say that it is."""
    # Coordinates are whole numbers over 10^places throughout.
    places = min(_NEAR_MISS_PLACE, int(bounds.levels["decimals"][-1])) if bounds.harsh else 0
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
        sizes, heaviest, kinds, layouts = [99], [99], _FREE_KINDS, ["scattered"]
    if bounds.harsh:
        sizes = [*sizes, *sizes, 9_999, 999_999]
        if bounds.near_ties and choices.one_of([False, True]):
            kinds = kinds + ["near miss"] * 3
    size = min(choices.one_of(sizes), int(bounds.levels["coordinate"][-1]))
    top = min(choices.one_of(heaviest), _most_spread(bounds))
    layout, most = choices.one_of(layouts), bounds.most_points
    least = max(bounds.min_points, min(most, choices.one_of([1, 3, 3, 4, 5])))
    points: list[_Vector] = []
    weights = []
    for place in range(choices.between(least, most)):
        kind, a, b = choices.one_of(kinds), choices.below(size + 1), choices.below(size + 1)
        weight = choices.between(1, top)
        if kind == "absent" and place < bounds.min_points:
            kind = "fresh"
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
    if ratio.denominator < 10:  # whole numbers hit this orientation, so step just off it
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
