"""The solver against brute force, and the paper's theorems about the optimal set."""

import math
import re
from fractions import Fraction
from itertools import pairwise

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aloc_trace import InputError, Problem, enclosing_polygon, replay, solve, trace
from aloc_trace.strategies import problems
from tests.brute import TINY, Brute, cross, mp
from tests.support import PAPER, visited

small = problems(max_points=5)
tiny = problems(max_points=4)
shares = st.fractions(0, 1, max_denominator=20)


def close(number):
    return pytest.approx(float(number), rel=1e-14, abs=1e-30)


@given(small, st.integers(0, 4))
def test_the_walk_is_the_brute_force_walk(problem, place):
    brute, index = Brute(problem), place % problem.n
    states = replay(trace(problem, index + 1))
    for state, (x, slopes) in zip(states, brute.walk(index), strict=True):
        assert state.s == brute.ranks(x)
        assert state.x == (close(x.real), close(x.imag))
        assert close(brute.value(x)) == state.F
        assert {s.k - 1: s.slope for s in state.slopes} == {k: close(v) for k, v in slopes.items()}
        for candidate in state.candidates:
            z = x + candidate.distance * brute.headings[state.k - 1]
            line = brute.lines[candidate.j - 1][candidate.rank - 1]
            before = brute.intercept(candidate.j - 1, x) - line
            assert abs(brute.intercept(candidate.j - 1, z) - line) < 1e-12 * abs(before)
            assert candidate.sign == -mp.sign(before)


@given(tiny)
def test_the_optimal_set_is_whole_and_has_intersection_points_for_vertices(problem):
    brute, end = Brute(problem), list(trace(problem))[-1]
    least, vertices = brute.optimum
    assert end.value == close(least)
    assert sorted(vertex.s for vertex in end.vertices) == sorted(vertices)
    corners = [brute.intersections[vertex.s] for vertex in end.vertices]
    if end.kind == "region":
        edges = [b - a for a, b in pairwise(corners + corners[:2])]
        assert all(cross(a, b) > TINY for a, b in pairwise(edges))


@given(tiny, shares, shares)
def test_theorem_2_no_point_of_the_plane_beats_the_best_intersection_point(problem, a, b):
    brute = Brute(problem)
    first, last = brute.points[0], brute.points[-1]
    x = first + mp.mpc(float(a), float(b) - 0.5) * (last - first)
    assert brute.value(x) >= solve(problem).value * (1 - 1e-15)


@given(tiny)
def test_theorem_3_the_optimal_set_lies_within_one_region(problem):
    ranks = [vertex.s for vertex in list(trace(problem))[-1].vertices]
    for family in zip(*ranks, strict=True):
        assert math.ceil(max(family)) - math.floor(min(family)) <= 1


@given(tiny)
def test_theorem_4_every_optimal_point_lies_in_p(problem):
    brute = Brute(problem)
    assert all(brute.in_polygon(brute.intersections[s]) for s in brute.optimum[1])


@given(small, shares)
def test_f_is_convex_and_is_linear_between_adjacent_points(problem, share):
    brute, t = Brute(problem), mp.mpf(float(share))
    walk = [x for x, _ in brute.walk(0)]

    def sag(a, b):
        return (1 - t) * brute.value(a) + t * brute.value(b) - brute.value(a + t * (b - a))

    assert all(abs(sag(a, b)) < 1e-70 for a, b in pairwise(walk))
    assert all(sag(a, b) > -1e-70 for a, b in pairwise(brute.points))
    assert len(walk) == solve(problem, 1).steps + 1


@given(small)
def test_the_best_start_has_the_least_f_and_the_heaviest_the_most_weight(problem):
    brute = Brute(problem)
    values = list(map(brute.value, brute.points))
    best = next(at for at, value in enumerate(values) if value - min(values) < 1e-70)
    assert next(trace(problem, "best")).start == best + 1
    assert next(trace(problem)).start == problem.weights.index(max(problem.weights)) + 1


@given(small)
def test_the_closed_form_is_the_value(problem):
    solution = solve(problem)
    names = {"sqrt": mp.sqrt, "sin": mp.sin, "cos": mp.cos, "pi": +mp.pi, "mpf": mp.mpf}
    text = re.sub(r"\d+", r"mpf(\g<0>)", solution.exact)
    assert eval(text, names) == close(solution.value)


@given(problems(), st.fractions(-(10**12), 10**12, max_denominator=50), st.randoms())
def test_f_star_ignores_translation_and_order(problem, shift, random):
    rows = list(zip(problem.points, problem.weights, strict=True))
    random.shuffle(rows)
    points, weights = [(x + shift, y - 3 * shift) for (x, y), _ in rows], [w for _, w in rows]
    ours = solve(problem)
    moved = solve(Problem.from_points(points, weights, orientations=problem.orientations))
    assert (moved.kind, moved.value) == (ours.kind, close(ours.value))


@given(problems(), st.sampled_from([Fraction(1, 3), Fraction(10**20), Fraction(-7, 10)]))
def test_f_star_scales_with_lengths_and_weights(problem, factor):
    points = [(factor * x, factor * y) for x, y in problem.points]
    weights = [weight * 5 / 7 for weight in problem.weights]
    scaled = solve(Problem.from_points(points, weights, orientations=problem.orientations))
    ours = solve(problem)
    assert (scaled.kind, scaled.value) == (ours.kind, close(ours.value * abs(factor) * 5 / 7))


@given(tiny)
def test_p_has_just_the_corners_of_the_intersection_points_within_all_bounds(problem):
    brute, polygon = Brute(problem), enclosing_polygon(problem)
    counts = list(map(len, brute.lines))
    corners = [
        x
        for s, x in brute.intersections.items()
        if brute.in_polygon(x) and sum(r in (1, n) for r, n in zip(s, counts, strict=True)) > 1
    ]
    assert sorted(polygon.vertices) == sorted(
        (float(mp.chop(x.real, TINY)), float(mp.chop(x.imag, TINY))) for x in corners
    )

    def within(x, sides):
        return all(cross(brute.headings[s.k - 1], x - brute.points[s.i - 1]) > -TINY for s in sides)

    probes = [x + a * 1e-30 for x in corners for a in brute.headings]
    assert all(within(x, polygon.sides) == brute.in_polygon(x) for x in probes)
    for side in polygon.sides:
        others = [other for other in polygon.sides if other != side]
        assert any(within(x, others) and not brute.in_polygon(x) for x in probes)


def test_a_trace_is_lazy_and_its_records_are_frozen():
    events = trace(PAPER)
    header, first = next(events), next(events)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        first.r = 1
    with pytest.raises(ValueError, match="read-only"):
        header.problem.x.units[0] = 0


def test_any_demand_point_can_be_the_start():
    assert [visited(trace(PAPER, i))[0] for i in range(1, 6)] == list(PAPER.points)


@pytest.mark.parametrize("start", [0, 6, -1, True, 1.0, "first", None])
def test_a_start_that_is_no_demand_point_is_refused_at_once(start):
    with pytest.raises(InputError):
        trace(PAPER, start)
