"""P: the smallest convex polygon with A-oriented sides that holds every demand point."""

from functools import partial

import attrs
import numpy as np

from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.exact.signs import Form, decimal, sign
from aloc_trace.model.problem import Point, Problem, checked_problem


@attrs.frozen
class Side:
    """P lies on the left of the line along a_k through demand point i."""

    k: int
    i: int


@attrs.frozen
class Polygon:
    """No side is redundant, even if P is a segment or a point. Vertices run counter-clockwise."""

    sides: tuple[Side, ...]
    vertices: tuple[Point, ...]


def enclosing_polygon(problem: Problem) -> Polygon:
    """The polygon P of Theorem 4.

    >>> enclosing_polygon(Problem.from_points([(0, 0), (5, 2)])).vertices
    ((0.0, 0.0), (3.0, 0.0), (5.0, 2.0), (2.0, 2.0))
    """
    checked_problem(problem)
    lattice, norm = problem.lattice, problem.orientations
    m, field = norm.m, norm.field
    # The supporting lines, in the order (3.3).
    supports = [_support(problem, k) for k in range(2 * m)]

    def meeting(k: int, other: int, trig: Trig) -> Real:
        """How far along line k, from its demand point, line `other` crosses it."""
        (x, y), (u, v) = lattice.point(supports[k]), lattice.point(supports[other % (2 * m)])
        return norm.travel(trig, k, other % (2 * m), u - x, v - y)

    def length(k: int, trig: Trig) -> Real:
        return meeting(k, k + 1, trig) - meeting(k, k - 1, trig)

    def corner(k: int, axis: int, trig: Trig) -> Real:
        along = norm.unit(trig, k)[axis] * meeting(k, k - 1, trig)
        return (along + (lattice.point(supports[k])[axis] + lattice.origin[axis])) / lattice.scale

    edges = [k for k in range(2 * m) if sign(field, partial(length, k))]
    if len(edges) == 2:  # a segment also needs a bound at each end
        bounds = [(k + turn) % (2 * m) for k in edges for turn in (0, 1)]
    elif edges:
        bounds = edges
    else:  # and a point needs three directions that span the plane, or all four
        bounds = [0, 2, m + 1] if m > 2 else [0, 1, 2, 3]
    return Polygon(
        tuple(Side(k + 1, problem.number_of(supports[k])) for k in sorted(bounds)),
        tuple(
            (decimal(field, partial(corner, k, 0)), decimal(field, partial(corner, k, 1)))
            for k in edges or [0]
        ),
    )


def _support(problem: Problem, k: int) -> int:
    """The first demand point with no other on the right of its line along a_k."""
    lattice, precision, norm = problem.lattice, problem.precision, problem.orientations
    left = Form(
        norm.field,
        precision.bits,
        lambda trig: [norm.cross(trig, k, 1, 0), norm.cross(trig, k, 0, 1)],
    )
    (x, y), (along_x, along_y) = lattice.floats, (c / (1 << left.bits) for c in left.fixed)
    rough = x * along_x + y * along_y  # each within 2^-50 of the extent
    close = np.flatnonzero(rough <= rough.min() + lattice.extent * 2.0**-48).tolist()
    points = [lattice.point(index) for index in close]
    least = precision.least(list(map(left.estimate, points)), lambda at: (left, points[at]))
    return int(close[least[0]])
