"""Exact directions, costs and unit balls: how they are typed, refused and measured."""

import math
import pickle
import re
from fractions import Fraction
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aloc_trace import InputError, OrientationSet, a_circle, a_distance, a_route
from aloc_trace.strategies import orientation_sets
from tests.brute import ball, distance, mp

parse = OrientationSet.parse
points = st.tuples(st.integers(-30, 30), st.integers(-30, 30))


@pytest.mark.parametrize(
    "spec",
    [
        "(1,0),(2,1),(0,1),(-2,1)",
        "(0, -3) (−4, 2) (1, 0.5) (7, 0) (-2, -1)",
        "[[1,0],[2,1],[0,1],[-2,1]]",
        "(1;0); (1;0,5); 90; (-2,1)",
        "0, atan(1/2), 90°, -atan(0.5)",
        "0 arctan(1/2) pi/2 pi - atan(1/2)",
        "0, 90 - atan(2), 90, 90 + atan(2)",
        [0, "atan(1/2)", (0, 1), [-2, 1]],
        np.array([[1, 0], [2, 1], [0, 1], [-2, 1]]),
    ],
)
def test_spellings_of_one_set_of_directions(spec):
    assert parse(spec).directions == ((1, 0), (2, 1), (0, 1), (-2, 1))
    assert parse(spec).is_a_distance


def test_one_pair_of_brackets_still_holds_angles():
    assert parse("(0, 90)") == parse("[0, 90]") == parse("rectilinear")


def test_costs_follow_the_order_given_and_ascend_for_a_name():
    assert parse("90, 0, 45", "1.2, 1, 1.1").costs == (1, Fraction("1.1"), Fraction("1.2"))
    assert parse("hexagonal", [0.75, 1, 1]) == parse("120, 60, 180", "1; 1; 0,75")
    assert parse(parse("90, 0", [5, 6]), [1, 2]) == parse("0, 90 at costs 1, 2")


def test_a_ball_with_rational_lengths_is_orientations_with_costs():
    assert parse("ball: (2, 0), (0, -1)") == parse("0, 90", [0.5, 1])
    assert parse("ball: (1, 0), (0.6, 0.8)") == parse("(1, 0), (3, 4)")
    assert parse("ball: (1, 1), (-1, 1), (-1, -1), (1, -1)") == parse("Chebyshev")


def test_angles_are_given_wherever_there_are_any():
    assert parse("chebyshev").angles == parse("45, 135", [1, 2]).angles == (0.25, 0.75)
    with pytest.raises(InputError, match=r"\(2, 1\) is no rational multiple of π"):
        _ = parse("(1,0),(2,1)").angles


@pytest.mark.parametrize(
    ("spec", "costs", "message"),
    [
        ("30, (2,1)", None, "30° cannot be mixed with the direction (2, 1)"),
        ("(0,0),(1,2)", None, "(0, 0) has no orientation"),
        ("(2,1),(-4,-2)", None, "at least two distinct"),
        ("(1,2,3),(1,1)", None, "not a pair"),
        ("0, atan(1/2) + 45", None, "not an angle"),
        ("0, 30 + atan(1/2)", None, "only a multiple of 45°"),
        ("(1,0),(1e31,1)", None, "past the limit"),
        ("octilinear", "1,1.5,1,1", "45° is so dear, at 1.5, that no shortest route needs it"),
        ("octilinear", "1,1.5,1,1", "below 1.41421356237"),
        ("octilinear", "1,1.41421356237309504880168873,1,1", "45° is so dear"),
        ("hexagonal", "2,1,1", "0° is so dear, at 2, that no shortest route needs it"),
        ("(1,0),(3,4),(0,1)", "1,1.4,1", "(3, 4) is so dear"),
        # Its neighbours are needless too, so the bound comes from the axes.
        ("0,30,45,60,90", "1,9,9,9,1", "30° is so dear, at 9, that no shortest route needs it"),
        ("0,30,45,60,90", "1,9,9,9,1", "below 1.36602540378"),
        ("octilinear", "1,2", "4 orientations but 2 costs"),
        ("0,180,90", "1,2,1", "0° is given twice, with the costs 1 and 2"),
        ("0,90", "1,0", "must be positive"),
        ("0,90", [1, math.nan], "not a finite number"),
        ("0,90", {1, 2}, "not a list"),
        ("0,90", "1,1e-31", "past the limit"),
        ("chebyshev", "1,1", "takes no costs"),
        ("ball:(1,0),(-0.5,-0.5),(0,1)", None, "vertex (-0.5, -0.5) lies on an edge"),
        ("ball:(1,0),(0.2,0.2),(0,1)", None, "vertex (0.2, 0.2) lies inside"),
        ("ball:(1,0),(-2,0),(0,1)", None, "(1, 0) and (-2, 0) lie on one line"),
        ("ball:(1,0)", None, "at least two distinct"),
    ],
)
def test_refusals(spec, costs, message):
    with pytest.raises(InputError, match=re.escape(message)):
        parse(spec, costs)


@given(orientation_sets(norms=True))
def test_a_norm_reads_back_from_its_text_and_its_pickle(norm):
    assert parse(str(norm)) == parse(norm.spec, norm.costs) == norm
    assert {pickle.loads(pickle.dumps(norm))} == {norm}


@given(orientation_sets(norms=True), points, points)
def test_distances_routes_and_circles_follow_the_unit_ball(norm, a, b):
    vertices = ball(norm)
    true = float(distance(vertices, mp.mpc(*b) - mp.mpc(*a)))
    assert a_distance(a, b, orientations=norm) == pytest.approx(true, rel=1e-15)
    route = [mp.mpc(*point) for point in a_route(a, b, orientations=norm)]
    assert sum(distance(vertices, q - p) for p, q in pairwise(route)) == pytest.approx(true)
    ring = [complex(*point) for point in a_circle(a, 2, orientations=norm)]
    assert ring == pytest.approx([complex(*a) + 2 * complex(v) for v in vertices])


def test_the_geometry_functions_take_costs():
    norm = {"orientations": "90, 0", "costs": [2, 1]}
    assert a_distance((0, 0), (3, 4), **norm) == 11
    assert a_route((0, 0), (3, 4), **norm) == ((0, 0), (3, 0), (3, 4))
    assert a_circle((0, 0), 2, **norm) == ((2, 0), (0, 1), (-2, 0), (0, -1))
