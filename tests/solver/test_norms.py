"""Walks under block norms, against known answers, a brute force and a linear programme."""

import json
import random
import re

import numpy as np
import pytest

from aloc_trace import (
    InputError,
    OrientationSet,
    Problem,
    a_circle,
    enclosing_polygon,
    replay,
    solve,
    trace,
    verify,
)
from tests.brute import Brute, mp
from tests.support import DATA

KNOWN = json.loads((DATA / "known_norms.json").read_text())
EXTREME = [
    "(1000000007, 1), (1000000009, 1), (0, 1)",
    f"(1, 0), ({10**29 + 1}, {10**29}), (-{10**20}, 3)",
    "(2, 1), (1, 2), (7, 1), (1, 1), (-1, 3), (-11, 2)",
    "0, 90 at costs 1e-30, 1e30",
    "0, 28.9, 3pi/7, 150 at costs 1, 1.01, 1.02, 0.97",
    "octilinear at costs 1, 1.41421356237309504880168872, 1, 1",
    "ball: (1, 0), (0.5, 0.8660254037844386), (-0.5, 0.8660254037844386)",
    "ball: (1e-15, 0), (1e15, 1e15)",
]


def drawn_norm(draw):
    while True:
        vectors = [(draw.randint(-3, 3), draw.randint(0, 3)) for _ in range(draw.randint(2, 4))]
        costs = [draw.choice([1, 1, "0.9", "1.25", "4/3"]) for _ in vectors]
        try:
            if (kind := draw.randrange(4)) == 0:
                return OrientationSet.from_ball(vectors)
            if kind == 1:
                angles = draw.sample([0, 30, 45, 60, 72, 90, 120, 135], len(costs))
                return OrientationSet.parse(angles, costs)
            return OrientationSet.parse(vectors, costs if kind == 2 else None)
        except InputError:
            continue


def drawn_problem(seed):
    """Points on a small grid, so that lines coincide and candidates tie."""
    draw = random.Random(seed)
    norm = EXTREME[seed] if seed < len(EXTREME) else drawn_norm(draw)
    points = [(draw.randrange(6), draw.randrange(6)) for _ in range(draw.randint(1, 4) + seed % 2)]
    return Problem.from_points(points, [draw.choice([1, 1, 2]) for _ in points], orientations=norm)


def close(number):
    return pytest.approx(float(number), rel=1e-14, abs=1e-50)


@pytest.mark.parametrize("name", KNOWN)
def test_each_known_walk_matches_step_by_step(name):
    case = KNOWN[name]
    norm = OrientationSet.parse(*case["flags"][1::2])
    problem = Problem.from_points(case["points"], case["weights"], orientations=norm)
    states = list(replay(trace(problem)))
    for state, known in zip(states, case["walk"], strict=True):
        assert (list(state.x), list(state.s)) == (known["x"], known["s"])
        assert (state.F, state.k) == (known["F"], known["k"])
        assert {str(slope.k): slope.slope for slope in state.slopes} == known["slopes"]
    end = states[-1].optimum
    assert end.kind == case["kind"]
    assert sorted(list(vertex.x) for vertex in end.vertices) == sorted(case["vertices"])
    report = verify(trace(problem), exhaustive=True)
    assert report.ok
    assert report.intersections.count == case["intersection_points"]


@pytest.mark.parametrize("seed", range(50))
def test_the_walk_the_optimal_set_and_the_closed_form_are_the_brute_force_ones(seed):
    problem = drawn_problem(seed)
    brute, states = Brute(problem), list(replay(trace(problem, 1)))
    for state, (x, slopes) in zip(states, brute.walk(0), strict=True):
        assert state.s == brute.ranks(x)
        assert (*state.x, state.F) == (close(x.real), close(x.imag), close(brute.value(x)))
        assert {s.k - 1: s.slope for s in state.slopes} == pytest.approx(slopes, 1e-14, 1e-30)
        for candidate in state.candidates:
            assert candidate.distance == pytest.approx(abs(mp.mpc(*candidate.z) - x), 1e-9, 1e-14)
    least, vertices = brute.optimum
    assert sorted(vertex.s for vertex in states[-1].optimum.vertices) == sorted(vertices)
    names = {"sqrt": mp.sqrt, "sin": mp.sin, "cos": mp.cos, "pi": +mp.pi, "mpf": mp.mpf}
    assert eval(re.sub(r"\d+", r"mpf(\g<0>)", solve(problem).exact), names) == close(least)
    assert verify(trace(problem, 1), exhaustive=True).ok
    inside = [x for s, x in brute.intersections.items() if brute.in_polygon(x)]
    for corner in enclosing_polygon(problem).vertices:
        assert min(abs(mp.mpc(*corner) - x) for x in inside) < 1e-14 * (1 + abs(mp.mpc(*corner)))


@pytest.mark.parametrize("seed", range(20))
def test_the_optimal_value_is_that_of_a_linear_programme(seed):
    """Each x − y_i is Σ λ_ik·v_k with λ ≥ 0, at the cost Σ λ_ik: the definition of a block norm."""
    optimize = pytest.importorskip("scipy.optimize")
    draw, n = random.Random(seed), 40
    norm = drawn_norm(draw)
    points = [(draw.randrange(30), draw.randrange(30)) for _ in range(n)]
    weights = [draw.randint(1, 9) for _ in points]
    vertices = np.array(a_circle((0, 0), 1, orientations=norm)).T
    result = optimize.linprog(
        np.r_[0, 0, np.repeat(weights, 2 * norm.m)],
        A_eq=np.c_[np.tile(np.eye(2), (n, 1)), -np.kron(np.eye(n), vertices)],
        b_eq=np.ravel(points),
        bounds=[(None, None)] * 2 + [(0, None)] * (2 * norm.m * n),
    )
    problem = Problem.from_points(points, weights, orientations=norm)
    assert solve(problem).value == pytest.approx(result.fun, rel=1e-9)
    assert verify(trace(problem)).ok


@pytest.mark.parametrize(
    ("norm", "other", "text"),
    [
        ("(2,1),(1,2),(-1,2),(-2,1)", (4, 4), "8*sqrt(5)/3"),
        ("(7,1),(1,1)", (14, 14), "14*sqrt(2)"),
        ("chebyshev", (5, 2), "5"),
        ("octilinear at costs 1,1.25,1,1.25", (5, 2), "3 + 5*sqrt(2)/2"),
    ],
)
def test_closed_forms_have_their_roots_in_lowest_terms(norm, other, text):
    assert solve(Problem.from_points([(0, 0), other], orientations=norm)).exact == text
