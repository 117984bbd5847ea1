"""The A-distance, its circles and its routes: Lemma 1 and Theorem 1."""

import math
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aloc_trace import InputError, a_circle, a_distance, a_route
from aloc_trace.strategies import orientation_sets
from tests.brute import distance, mp, units

points = st.tuples(st.integers(-30, 30), st.integers(-30, 30))


@given(orientation_sets(), points, points)
def test_lemma_1_gives_the_shortest_route_of_two_legs(allowed, a, b):
    true = distance(units(allowed), mp.mpc(*b) - mp.mpc(*a))
    assert a_distance(a, b, orientations=allowed) == pytest.approx(float(true), rel=1e-15)


@given(orientation_sets(), points, points, points)
def test_it_is_a_metric_so_more_legs_never_help(allowed, a, b, c):
    def d(p, q):
        return a_distance(p, q, orientations=allowed)

    assert d(a, b) == d(b, a)
    assert math.dist(a, b) <= d(a, b) * (1 + 1e-15)
    assert d(a, b) <= (d(a, c) + d(c, b)) * (1 + 1e-15)


@given(orientation_sets(), points, points)
def test_theorem_1_two_oriented_segments_attain_the_distance(allowed, a, b):
    route = a_route(a, b, orientations=allowed)
    assert (route[0], route[-1]) == (a, b)
    assert len(route) <= 3
    length = sum(math.dist(p, q) for p, q in pairwise(route))
    assert length == pytest.approx(a_distance(a, b, orientations=allowed))
    for p, q in pairwise(route):
        leg = complex(*q) - complex(*p)
        assert min(abs(leg - abs(leg) * complex(unit)) for unit in units(allowed)) < 1e-9


@given(orientation_sets(), points, st.integers(1, 9))
def test_the_circle_is_at_its_radius_all_the_way_round(allowed, centre, radius):
    ring = a_circle(centre, radius, orientations=allowed)
    assert len(ring) == 2 * allowed.m
    for (x, y), (u, v) in pairwise((*ring, ring[0])):
        point = round((x + 2 * u) / 3, 12), round((y + 2 * v) / 3, 12)
        assert a_distance(centre, point, orientations=allowed) == pytest.approx(radius)


@pytest.mark.parametrize(
    "call",
    [
        lambda: a_distance((0, 0), (1, 2, 3)),
        lambda: a_distance("12", (1, 2)),
        lambda: a_route((0, math.nan), (1, 2)),
        lambda: a_circle((0, 0), 0),
        lambda: a_circle((0, 0), 1, orientations="0,180"),
    ],
)
def test_bad_arguments(call):
    with pytest.raises(InputError):
        call()


@given(orientation_sets(), points, points, points, st.fractions(0, 1, max_denominator=9))
def test_lemma_2_the_distance_from_a_point_is_convex(allowed, y, a, b, t):
    between = [p + t * (q - p) for p, q in zip(a, b, strict=True)]
    first, middle, last = (a_distance(x, y, orientations=allowed) for x in (a, between, b))
    assert middle <= ((1 - t) * first + t * last) * (1 + 1e-15)
