"""A proof of the optimal set and of F* that does not follow the walk: one pass, and no sort.

Each vertex comes with lines L_ij that are said to cross there. They are hints, and a wrong hint
can only make the proof fail:

1. The vertices are distinct, and go once round counter-clockwise along such lines.
2. No line L_ij cuts their hull, so F is linear on it.
3. Inside the hull, the slope is 0 in the directions that stay in it and positive in the rest of
   the 2m. So all of it is optimal. F bends at each line that bounds it, so nothing else is.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace.referee.check import (
    DIGITS,
    Norm,
    Real,
    Sums,
    Surroundings,
    Vector,
    cross,
    minus,
    rational,
    require,
)

Array: TypeAlias = NDArray[Any]
# For some families j, the index of a demand point whose line passes through a vertex.
Hint: TypeAlias = dict[int, int]

# Arrays of this length stay in the processor's cache.
_BLOCK = 1 << 14
# The only rational multiples of π whose lines have a rational slope.
VECTOR_OF_ANGLE = {"0": (1, 0), "1/4": (1, 1), "1/2": (0, 1), "3/4": (-1, 1)}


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

    @property
    def n(self) -> int:
        return len(self.w.units)

    def point(self, index: int) -> Vector:
        return rational(self.x.at(index)), rational(self.y.at(index))

    def row(self, index: int) -> tuple[Fraction, Fraction, Fraction]:
        return self.x.at(index), self.y.at(index), self.w.at(index)


def proven_optimum(numbers: Numbers, norm: Norm, hints: list[Hint]) -> tuple[list[Vector], Real]:
    """The vertices of the optimal set, and F*. Raises Fault if the hints give any other set."""
    require(bool(hints) and min(map(len, hints)) > 1, "optimal-set", "a vertex is no crossing")
    lines = [{j: norm.height(j, numbers.point(i)) for j, i in hint.items()} for hint in hints]
    vertices = []
    for heights in lines:
        j, other = list(heights)[:2]
        vertices.append(norm.crossing(j, heights[j], other, heights[other]))

    edges = _edges(norm, vertices, lines)  # point 1
    inside = Surroundings(norm, sector_sums(numbers, norm, vertices))  # point 2
    for k in range(2 * norm.m):  # point 3
        sign = inside.slope(k).sign()
        if len(vertices) > 2 or k in edges:
            require(sign == 0, "optimal-set", f"its slope along a_{k + 1} is not 0")
        else:
            require(sign > 0, "optimal-set", f"its slope along a_{k + 1} is not positive")
    return vertices, inside.F(vertices[0])


def _edges(norm: Norm, vertices: list[Vector], lines: list[dict[int, Real]]) -> list[int]:
    """The direction k from each vertex to the next. `lines` has the heights hinted at each."""
    if len(vertices) == 1:
        return []
    m, edges = norm.m, []
    for a, b, heights in zip(vertices, vertices[1:] + vertices[:1], lines, strict=True):
        shared = [
            j
            for j, height in heights.items()
            if all((norm.height(j, end) - height).sign() == 0 for end in (a, b))
        ]
        require(len(shared) == 1, "optimal-set", "an edge is empty, or follows no line L_ij")
        j = shared[0]
        forwards = cross(minus(b, a), norm.v[j + 1]).sign() > 0
        edges.append(j if forwards else j + m)
    if len(edges) > 2:
        turns = [(b - a) % (2 * m) for a, b in zip(edges, edges[1:] + edges[:1], strict=True)]
        convex = sum(turns) == 2 * m and all(0 < turn < m for turn in turns)
        require(convex, "optimal-set", "the vertices do not go once round, counter-clockwise")
    return edges


# The pass over the points. It sorts them into the sectors that `Surroundings` describes.


def sector_sums(numbers: Numbers, norm: Norm, vertices: list[Vector]) -> list[Sums]:
    """The demand as seen from inside the vertices' hull. Raises Fault if a line L_ij cuts that."""
    x, y, w = numbers.x, numbers.y, numbers.w
    # Any origin would be right. One near the hull keeps the doubles sharp and the sums small.
    x0, y0 = _units_near(x, vertices[0][0]), _units_near(y, vertices[0][1])
    origin = rational(Fraction(x0, x.scale)), rational(Fraction(y0, y.scale))
    hull = [minus(vertex, origin) for vertex in vertices]
    touching = [_touching_lines(numbers, j, norm.v[j], hull) for j in range(norm.m)]

    totals = np.zeros((3, 4 * norm.m + 1), object)  # of w, w·dx and w·dy, in the columns' units
    for first in range(0, numbers.n, _BLOCK):
        block = slice(first, first + _BLOCK)
        dx, dy, weights = x.units[block] - x0, y.units[block] - y0, w.units[block]
        sectors = _sectors(touching, dx, dy)
        most = len(weights) * _largest(weights) * max(_largest(dx), _largest(dy), 1)
        weights, dx, dy = (_wide_enough(part, most) for part in (weights, dx, dy))
        for total, terms in zip(totals, (weights, weights * dx, weights * dy), strict=True):
            sums = np.zeros(len(total), terms.dtype)
            np.add.at(sums, sectors, terms)
            total += sums.astype(object)
    return [
        Sums(
            Fraction(weight, w.scale),
            Fraction(weight * x0 + moment_x, w.scale * x.scale),
            Fraction(weight * y0 + moment_y, w.scale * y.scale),
        )
        for weight, moment_x, moment_y in totals.T.tolist()
    ]


def _units_near(column: Column, target: Real) -> int:
    target.narrow(DIGITS[1])  # as many digits as a number of the input can have
    units = int(Fraction(target.low) * column.scale)
    if column.units.dtype == object:
        return units
    return max(-(2**62), min(units, 2**62))  # so that differences still fit in int64


class _Line:
    """A line along v_j, which tells on which side of it each of many points lies."""

    def __init__(self, numbers: Numbers, j: int, v: Vector, height: Real) -> None:
        self._per_dy = v[0] / rational(numbers.y.scale)
        self._per_dx = v[1] / rational(numbers.x.scale)
        self._height = height
        self._doubles = float(self._per_dy), float(self._per_dx), float(height)
        self._step = _lattice_step(numbers, j)
        self._exact_sides: dict[tuple[int, ...], int] = {}

    def sides(self, dx: Array, dy: Array, double_dx: Array, double_dy: Array) -> Array:
        """The exact sign of height − v_j × (dx, dy), given those integers as doubles too."""
        per_dy, per_dx, height = self._doubles
        rise, run = per_dy * double_dy, per_dx * double_dx
        estimate = height - rise + run
        # Each of the three terms is within 4 roundings of 2^-53, and the two sums add 2 more.
        error = (np.abs(rise) + np.abs(run) + abs(height)) * 2.0**-50
        above, below = estimate > error, estimate < -error
        sides: Array = above.view(np.int8) - below.view(np.int8)

        unsure = np.flatnonzero(sides == 0)
        keys = self._keys(dx[unsure], dy[unsure])
        while len(unsure):
            key = tuple(int(part[0]) for part in keys)
            if key not in self._exact_sides:
                x, y = rational(int(dx[unsure[0]])), rational(int(dy[unsure[0]]))
                self._exact_sides[key] = (self._height - self._per_dy * y + self._per_dx * x).sign()
            alike = np.logical_and.reduce([part == part[0] for part in keys])
            sides[unsure[alike]] = self._exact_sides[key]
            unsure, keys = unsure[~alike], [part[~alike] for part in keys]
        return sides

    def _keys(self, dx: Array, dy: Array) -> list[Array]:
        """Points with equal keys are on one line along v_j, so one exact sign serves them all."""
        if self._step is None or len(dx) == 0:
            return [dx, dy]
        p, q = self._step
        most = (abs(p) + abs(q)) * (_largest(dx) + _largest(dy) + 1)
        return [p * _wide_enough(dy, most) - q * _wide_enough(dx, most)]


def _lattice_step(numbers: Numbers, j: int) -> tuple[int, int] | None:
    """A vector along v_j in whole units of the columns, if its slope is rational."""
    norm = numbers.norm
    if "angles" in norm:
        pair = VECTOR_OF_ANGLE.get(str(Fraction(norm["angles"][j])))
    else:
        pair = (norm.get("directions") or norm["ball"])[j]
    if pair is None:
        return None
    x, y = Fraction(pair[0]) * numbers.x.scale, Fraction(pair[1]) * numbers.y.scale
    p, q = x.numerator * y.denominator, y.numerator * x.denominator
    return p // math.gcd(p, q), q // math.gcd(p, q)


def _touching_lines(numbers: Numbers, j: int, v: Vector, hull: list[Vector]) -> list[_Line]:
    """The two lines along v_j that have the hull between them, or the one that holds it."""
    heights = [cross(v, vertex) for vertex in hull]
    low, high = min(heights), max(heights)
    ends = [low, high] if low < high else [low]
    return [_Line(numbers, j, v, height) for height in ends]


def _sectors(touching: list[list[_Line]], dx: Array, dy: Array) -> Array:
    """The sector of each point, from the signs of v_j × (x − y_i) for an x inside the hull."""
    m, doubles = len(touching), (dx.astype(np.float64), dy.astype(np.float64))
    signs = []
    for lines in touching:
        sides = [line.sides(dx, dy, *doubles) for line in lines]
        if len(sides) == 1:
            signs.append(sides[0])
        else:
            require(not (sides[0] * sides[1] < 0).any(), "optimal-set", "a line L_ij cuts the set")
            signs.append(np.sign(sides[0] + sides[1]))
    # The signs add up to 1 − m along v_0. Their sum grows by one with each sector for half a turn,
    # and then falls in the same way. The first sign tells the two halves apart.
    total = np.sum(signs, axis=0, dtype=np.int16)
    along_first = signs[0] == 0
    second_half = (signs[0] < 0) | (along_first & (total > 0))
    sectors: Array = np.where(second_half, 3 * m - 1 - total, m - 1 + total)
    sectors[along_first & (total == 0)] = 4 * m  # the point is x itself
    return sectors


def _largest(values: Array) -> int:
    return max(int(values.max()), -int(values.min()))


def _wide_enough(values: Array, most: int) -> Array:
    """The same integers, in a type that holds results up to `most`."""
    return values.astype(np.int64 if most < 2**63 else object, copy=False)
