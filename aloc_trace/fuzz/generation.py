"""The strategies behind `aloc_trace.strategies`.

Every integer drawn here is below 100. Hypothesis mixes the larger literals of whatever modules
happen to be imported into its draws, which would make a seed mean different problems in different
processes.
"""

import math
from fractions import Fraction
from typing import Literal, TypeAlias

from hypothesis import strategies as st

from aloc_trace.errors import InputError, quoted
from aloc_trace.model.orientations import Orientations, OrientationSet
from aloc_trace.model.problem import Problem

Inputs: TypeAlias = Literal["mild", "harsh"]
_Vector: TypeAlias = tuple[Fraction | int, Fraction | int]

_COMPASS = [(1, 0), (0, 1), (1, 1), (1, -1)]
_EVEN = ["rectilinear", "octilinear", "hexagonal", "octilinear", "uniform:6", "uniform:5"]
_ORIGINS = [(0, 0), (5_294_000, 18_100_000), (-(10**9), 10**9), (-3, -7), (123_456_789_012, 0)]
_UNITS = [Fraction(1), Fraction(1, 10), Fraction(7, 100), Fraction(1, 10**6), Fraction(10**6)]
# A double holds this many digits, so any language reads what the protocol writes.
_DIGITS = 15


def _is_harsh(inputs: str) -> bool:
    if inputs not in ("mild", "harsh"):
        raise InputError(f"inputs are mild or harsh, not {quoted(inputs)}")
    return inputs == "harsh"


def orientation_sets(*, inputs: Inputs = "harsh") -> st.SearchStrategy[OrientationSet]:
    """Evenly spaced sets, and uneven ones that may lack 0 and π/2. Harsh ones may have decimal
    degrees, and gaps down to a thousandth of a degree."""

    def multiples(parts: int) -> st.SearchStrategy[list[Fraction]]:
        chosen = st.lists(st.integers(0, parts - 1), min_size=2, max_size=5, unique=True)
        return chosen.map(lambda numbers: [Fraction(number, parts) for number in numbers])

    even = st.sampled_from(_EVEN).map(OrientationSet.parse)
    uneven = st.sampled_from([4, 12, 8, 7]).flatmap(multiples).map(OrientationSet)
    if not _is_harsh(inputs):
        return even | uneven
    tenths = st.builds(
        lambda a, b: Fraction(100 * a + b, 1800), st.integers(0, 17), st.integers(0, 99)
    )
    street_grid = tenths.map(lambda angle: OrientationSet([angle, angle + Fraction(1, 2)]))
    decimal = st.lists(tenths, min_size=2, max_size=4, unique=True).map(OrientationSet)
    narrow = st.builds(
        lambda base, places: OrientationSet(
            [*base.angles, base.angles[0] + Fraction(1, 180 * 10**places)]
        ),
        even | uneven,
        st.integers(0, 3),
    )
    return st.one_of(even, even, uneven, uneven, street_grid, decimal, narrow)


def problems(
    *, inputs: Inputs = "harsh", orientations: Orientations | None = None, max_points: int = 8
) -> st.SearchStrategy[Problem]:
    """Small problems with repeated and collinear points, concurrent lines, tied slopes, u = 0 and
    degenerate P. Harsh ones may also have decimals that tie, a far origin and near misses."""
    harsh = _is_harsh(inputs)
    if max_points < 1:
        raise InputError(f"max_points must be at least 1, not {max_points}")
    if orientations is None:
        return _problems(orientation_sets(inputs=inputs), harsh, max_points)
    return _problems(st.just(OrientationSet.parse(orientations)), harsh, max_points)


@st.composite
def _problems(
    draw: st.DrawFn, sets: st.SearchStrategy[OrientationSet], harsh: bool, most: int
) -> Problem:
    allowed = draw(sets)
    size = draw(st.sampled_from([4, 8, 20, 99]))
    layout = draw(st.sampled_from(["scattered"] * 6 + ["mirrored", "on a line"]))
    heaviest = draw(st.sampled_from([1, 3, 9]))
    kinds = ["fresh"] * 8 + ["repeat", "in line"] + ["near miss"] * 2 * harsh
    entry = st.tuples(
        st.sampled_from(kinds), st.integers(0, size), st.integers(0, size), st.integers(1, heaviest)
    )
    # Lists are short by habit, and short problems have short walks.
    least = min(most, draw(st.sampled_from([1, 3, 3, 4, 5])))
    points: list[_Vector] = []
    weights: list[int] = []
    for kind, a, b, weight in draw(st.lists(entry, min_size=least, max_size=most)):
        x, y = points[-1] if points and kind != "fresh" else (a, b)
        dx, dy = _step(kind, a, b, allowed) if points else (0, 0)
        points.append((x + dx, y + dy))
        weights.append(weight)
    if layout == "on a line":
        dx, dy = draw(st.sampled_from([*_COMPASS, (2, 1)]))
        points = [(x * dx, x * dy) for x, _ in points]
    elif layout == "mirrored":  # a symmetric problem ties slopes
        half = most // 2
        points = [(size, size), *points[:half], *((y, x) for x, y in points[:half])][-most:]
        weights = [1, *weights[:half] * 2][-most:]
    scale = Fraction(1)
    if harsh:
        unit, (left, bottom) = draw(st.sampled_from(_UNITS)), draw(st.sampled_from(_ORIGINS))
        moved: list[_Vector] = [(left + unit * x, bottom + unit * y) for x, y in points]
        rounded = list(map(in_doubles, moved))
        points = moved if rounded == moved else list(map(in_doubles, points))
        scale = draw(st.sampled_from([Fraction(1), Fraction(1, 10), Fraction(11, 100)]))
    return Problem.from_points(points, [scale * weight for weight in weights], orientations=allowed)


def in_doubles(point: _Vector) -> _Vector:
    x, y = (Fraction(f"{float(value):.{_DIGITS}g}") for value in point)
    return x, y


def _step(kind: str, a: int, b: int, allowed: OrientationSet) -> _Vector:
    """From one point to the next."""
    if kind == "in line":
        dx, dy = _COMPASS[b % 4]
        return a * dx, a * dy
    if kind != "near miss":
        return 0, 0
    angle = allowed.angles[b % allowed.m]
    cos, sin = math.cos(math.pi * angle), math.sin(math.pi * angle)
    if (4 * angle).denominator == 1:  # whole numbers would hit this orientation, so step off it
        off = Fraction(1, 10**10)
        return round(1.4 * cos) * (a + 1) + off, round(1.4 * sin) * (a + 1) - off * (angle != 0.75)
    # A convergent of the tangent misses the orientation by about one over its own length.
    small, large = sorted((cos, sin), key=abs)
    ratio = Fraction(small / large).limit_denominator(10 ** (4 + a % 5))
    along, across = ratio.denominator, ratio.numerator
    return (along, across) if large == cos else (across, along)


@st.composite
def spread_problems(draw: st.DrawFn, n: int, allowed: OrientationSet) -> Problem:
    """For the hunt: n points on a fine grid, where few lines coincide."""
    coordinate = st.builds(lambda a, b: 10 * a + b, st.integers(0, 99), st.integers(0, 9))
    rows = [draw(st.tuples(coordinate, coordinate, st.integers(1, 99))) for _ in range(n)]
    return Problem.from_points(
        [row[:2] for row in rows], [w for *_, w in rows], orientations=allowed
    )
