"""Inputs made to defeat the vectorised filters, against sorting by exact signs alone."""

import random
from fractions import Fraction
from functools import cmp_to_key, partial
from itertools import accumulate

import numpy as np
import pytest

from aloc_trace import Problem, solve, trace, verify
from aloc_trace.exact.signs import sign
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.verifier.geometry import Landscape
from tests.brute import Brute, mp


def near_misses(tangent, count):
    """Lattice points ever closer to a line through the origin, on both sides of it."""
    exact = Fraction(int(tangent * 10**100), 10**100)
    ratios = {exact.limit_denominator(3**power) for power in range(1, count)}
    return [(0, 0), *((ratio.denominator, ratio.numerator) for ratio in sorted(ratios))]


def cases():
    draw = random.Random(4)
    yield "near 60°", near_misses(mp.sqrt(3), 36), None, "hexagonal"
    yield "near 60°, past 64 bits", near_misses(mp.sqrt(3), 60), None, "hexagonal"
    yield "near 28.9°", near_misses(mp.tan(mp.pi * 289 / 1800), 30), None, "28.9,118.9,pi/7"
    far = [(10**17 * a + draw.randrange(3), 10**17 * a) for a in range(9) for _ in range(3)]
    yield "near 45°", far, None, "octilinear"
    knights = [(2 * 10**17 * a + draw.randrange(3), 10**17 * a) for a in range(9) for _ in range(3)]
    yield "near (2, 1)", knights, None, "(2, 1), (-1, 3), (1, 0) at costs 1, 1, 1.1"
    yield "a long step", far, None, f"ball: ({10**17 + 1}, {10**17}), (-{10**17}, 1)"
    steps = [(0.1 + draw.randrange(4) * 2.0**-56, 0.3 + draw.randrange(4) / 7) for _ in range(30)]
    yield "17 digits", steps, None, "octilinear"
    huge = [(draw.choice([0, 2**90]) + draw.randrange(5), draw.randrange(5)) for _ in range(30)]
    yield "beyond 64 bits", huge, None, "uniform:6"
    edge = [(draw.choice([-1, 1]) * (2**63 - 1 - draw.randrange(3)), a) for a in range(12)]
    yield "at 64 bits", np.array(edge), None, "octilinear"
    grid = [(draw.randrange(9), draw.randrange(9)) for _ in range(30)]
    heavy = np.array([2**62 + draw.randrange(3) for _ in grid])
    yield "weights overflow", np.array(grid), heavy, "octilinear"
    yield "moments overflow", np.array(grid) * 2**28, heavy // 2**33, "hexagonal"
    yield "unsigned", np.array(grid, np.uint64) + 2**63, heavy.astype(np.uint64) * 3, "octilinear"


CASES = {name: Problem.from_points(p, w, orientations=a) for name, p, w, a in cases()}


def exact_ranks(problem, j):
    allowed, points = problem.orientations, list(map(problem.lattice.point, range(problem.n)))
    flip = 1 if allowed.radians[j] < np.pi / 2 else -1

    def order(a, b):
        side = partial(allowed.cross, k=j, x=a[0] - b[0], y=a[1] - b[1])
        return flip * sign(allowed.field, side)

    ordered = sorted(set(points), key=cmp_to_key(order))
    ranks = dict(zip(ordered, accumulate(map(order, ordered[1:], ordered), initial=1), strict=True))
    return [ranks[point] for point in points]


@pytest.mark.parametrize("name", CASES)
def test_both_fast_sorts_agree_with_exact_signs(name):
    problem = CASES[name]
    solver, verifier = Arrangement.of(problem), Landscape(problem)
    for j in range(problem.orientations.m):
        expected = exact_ranks(problem, j)
        assert solver.families[j].ranks_of(np.ones(problem.n, bool)).tolist() == expected
        assert verifier.families[j].ranks().tolist() == expected


@pytest.mark.parametrize("name", CASES)
def test_the_best_start_and_the_optimum_are_exact(name):
    problem = CASES[name]
    brute = Brute(problem)
    values = list(map(brute.value, brute.points))
    best = next(at for at, value in enumerate(values) if value - min(values) < 1e-60)
    assert next(trace(problem, "best")).start == best + 1
    assert verify(trace(problem), exhaustive=problem.n < 40).ok
    assert solve(problem).value == pytest.approx(solve(problem, "heaviest").value, rel=1e-15)


def test_the_near_misses_do_defeat_doubles():
    problem = CASES["near 60°"]
    in_doubles = problem.y.floats() / 2 - problem.x.floats() * np.sqrt(3) / 2
    assert (np.unique(in_doubles, return_inverse=True)[1] + 1).tolist() != exact_ranks(problem, 1)


@pytest.mark.parametrize("orientations", ["uniform:32", "uniform:180", "0.000001,0,33.333333"])
def test_many_orientations_and_narrow_gaps(orientations):
    points = [(x, y) for x in range(3) for y in range(2)]
    assert verify(trace(Problem.from_points(points, orientations=orientations))).ok
