"""Where the demand lies, as seen from inside a claimed optimal set: one pass, and no sort.

Around a point x, the 2m rays along the v_k and the cones between them make 4m sectors. Sector 2c
holds the y_i with x − y_i along v_c, sector 2c + 1 those between v_c and v_c+1, and sector 4m those
at x itself.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace.referee.check import ZERO, Norm, Real, Vector, cross, minus, rational, require

Array: TypeAlias = NDArray[Any]
# Arrays of this length stay in the processor's cache.
_BLOCK = 1 << 14
_WHOLE_DIRECTIONS = {"0": (1, 0), "1/4": (1, 1), "1/2": (0, 1), "3/4": (-1, 1)}


class Column(NamedTuple):
    """The numbers `units[i] / scale`. Units are Python's integers, or int64 below 2^62."""

    units: Array
    scale: int

    def at(self, index: int) -> Fraction:
        return Fraction(int(self.units[index]), self.scale)


class Numbers(NamedTuple):
    """A problem as bare data. `norm` is as in a log of format 2."""

    x: Column
    y: Column
    w: Column
    left_out: tuple[int, ...]
    norm: dict[str, Any]

    def point(self, index: int) -> Vector:
        return rational(self.x.at(index)), rational(self.y.at(index))


class Sectors(NamedTuple):
    """For each sector, Σ w_i and Σ w_i·(y_i − origin), in the columns' units."""

    origin: Vector
    weights: list[int]
    x: list[int]
    y: list[int]


class _Line:
    """A line along v, which tells the side of it that each of many points is on."""

    def __init__(self, numbers: Numbers, j: int, v: Vector, height: Real) -> None:
        self._along_y = v[0] / rational(numbers.y.scale)
        self._along_x = v[1] / rational(numbers.x.scale)
        self._height = height
        self._floats = float(self._along_y), float(self._along_x), float(height)
        self._step = _lattice_step(numbers, j)
        self._known: dict[tuple[int, ...], int] = {}

    def sides(self, dx: Array, dy: Array, near_x: Array, near_y: Array) -> Array:
        """The exact sign of height − v × (dx, dy), given those integers as doubles too."""
        along_y, along_x, height = self._floats
        rise, run = along_y * near_y, along_x * near_x
        estimate = height - rise + run
        # Each of the three terms is within 4 roundings of 2^-53, and the two sums add 2 more.
        error = (np.abs(rise) + np.abs(run) + abs(height)) * 2.0**-50
        above, below = estimate > error, estimate < -error
        sides: Array = above.view(np.int8) - below.view(np.int8)
        unsure = np.flatnonzero(above == below)
        # Points that share a key are on one line along v, so one exact sign serves them all.
        keys = self._keys(dx[unsure], dy[unsure])
        while len(unsure):
            key = tuple(int(part[0]) for part in keys)
            if key not in self._known:
                x, y = rational(int(dx[unsure[0]])), rational(int(dy[unsure[0]]))
                exact = self._height - self._along_y * y + self._along_x * x
                self._known[key] = int(exact.value().compare(0))
            alike = np.logical_and.reduce([part == part[0] for part in keys])
            sides[unsure[alike]] = self._known[key]
            unsure, keys = unsure[~alike], [part[~alike] for part in keys]
        return sides

    def _keys(self, dx: Array, dy: Array) -> list[Array]:
        if self._step is None or not len(dx):
            return [dx, dy]
        p, q = self._step
        room = (abs(p) + abs(q)) * (_largest(dx) + _largest(dy) + 1)
        return [p * _holding(room, dy) - q * _holding(room, dx)]


def _lattice_step(numbers: Numbers, j: int) -> tuple[int, int] | None:
    """A vector along v_j in whole units of the columns, if its slope is rational."""
    norm = numbers.norm
    if "angles" in norm:
        pair = _WHOLE_DIRECTIONS.get(str(Fraction(norm["angles"][j])))
    else:
        pair = (norm.get("directions") or norm["ball"])[j]
    if pair is None:
        return None
    x, y = Fraction(pair[0]) * numbers.x.scale, Fraction(pair[1]) * numbers.y.scale
    p, q = x.numerator * y.denominator, y.numerator * x.denominator
    return p // math.gcd(p, q), q // math.gcd(p, q)


def _largest(values: Array) -> int:
    return max(int(values.max()), -int(values.min()))


def _holding(bound: int, values: Array) -> Array:
    return values.astype(np.int64 if bound < 2**63 else object, copy=False)


def _nearby(column: Column, index: int, target: Real) -> int:
    """Whole units near `target`. Any would be right; near ones keep the doubles sharp."""
    away = (target - rational(column.at(index))).value()
    units = int(column.units[index]) + int(Fraction(away) * column.scale)
    return units if column.units.dtype == object else max(-(2**62), min(units, 2**62))


def sectors(numbers: Numbers, norm: Norm, vertices: list[Vector], near: int) -> Sectors:
    """No line L_ij may cut the vertices' hull, so all points inside it see the same sectors."""
    m, (x, y, w) = norm.m, numbers[:3]
    x0, y0 = _nearby(x, near, vertices[0][0]), _nearby(y, near, vertices[0][1])
    origin = rational(Fraction(x0, x.scale)), rational(Fraction(y0, y.scale))
    offsets = [minus(vertex, origin) for vertex in vertices]
    touching = []  # for each family, its one or two lines that touch the hull
    for j, v in enumerate(norm.v[:m]):
        heights = [cross(v, offset) for offset in offsets]
        low, high = min(heights), max(heights)
        ends = [low, high] if low is not high and high - low > ZERO else [low]
        touching.append([_Line(numbers, j, v, height) for height in ends])
    totals = np.zeros((3, 4 * m + 1), object)
    for first in range(0, len(w.units), _BLOCK):
        block = slice(first, first + _BLOCK)
        dx, dy, weights = x.units[block] - x0, y.units[block] - y0, w.units[block]
        sector = _sector_of(touching, dx, dy)
        room = len(weights) * _largest(weights) * max(_largest(dx), _largest(dy), 1)
        weights, dx, dy = (_holding(room, part) for part in (weights, dx, dy))
        for total, terms in zip(totals, (weights, weights * dx, weights * dy), strict=True):
            sums = np.zeros(4 * m + 1, terms.dtype)
            np.add.at(sums, sector, terms)
            total += sums.astype(object)
    return Sectors(origin, *totals.tolist())


def _sector_of(touching: list[list[_Line]], dx: Array, dy: Array) -> Array:
    """From the signs of v_j × (x − y_i): over half a turn, their sum grows by one a sector."""
    m, doubles = len(touching), (dx.astype(np.float64), dy.astype(np.float64))
    signs = []
    for lines in touching:
        sides = [line.sides(dx, dy, *doubles) for line in lines]
        if len(sides) == 2:
            require(not (sides[0] * sides[1] < 0).any(), "optimal-set", "a line L_ij cuts the set")
            sides[0] = np.sign(sides[0] + sides[1])
        signs.append(sides[0])
    total = np.sum(signs, axis=0, dtype=np.int16)
    second_half = (signs[0] < 0) | ((signs[0] == 0) & (total > 0))
    sector = m - 1 + total + second_half * (2 * m - 2 * total)
    sector[(signs[0] == 0) & (total == 0)] = 4 * m
    result: Array = sector
    return result
