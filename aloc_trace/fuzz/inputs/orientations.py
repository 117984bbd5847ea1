"""Drawing a set of orientations or, where that is asked for, another block norm."""

import math
from contextlib import suppress
from fractions import Fraction

from aloc_trace.errors import InputError
from aloc_trace.fuzz.inputs.bounds import Bounds
from aloc_trace.fuzz.inputs.choices import Choices
from aloc_trace.model.orientations import OrientationSet

_EVEN = [
    OrientationSet.parse(name)
    for name in ("rectilinear", "octilinear", "hexagonal", "octilinear", "uniform:6", "uniform:5")
]
_TENTHS_OF_A_DEGREE = 1800
_STEPS = [
    (1, 0),
    (0, 1),
    (2, 1),
    (1, 1),
    (-1, 1),
    (1, 2),
    (-2, 1),
    (-1, 2),
    (3, 1),
    (3, 4),
    (-3, 2),
]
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
