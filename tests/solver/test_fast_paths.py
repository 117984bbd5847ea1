"""Strides, windows and the choice of the best start, each against the plain steps on near ties."""

import random
from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest

from aloc_trace import Arrangement, Problem, solve, trace
from aloc_trace.solver.fast import shortcut, windows
from aloc_trace.solver.fast.strides import strides
from aloc_trace.solver.methods import paper
from aloc_trace.solver.position import Position
from aloc_trace.solver.sorting import offsets
from tests.support import uniform_problem

NORMS = [
    "rectilinear",
    "octilinear",
    "hexagonal",
    "uniform:12",
    "0, 0.000001deg, 33.333333",
    "(2, 1), (1, 2), (-1, 2), (-2, 1)",
    "octilinear at costs 1, 1.41421356237309504880168872, 1, 1",
    "ball: (1e-9, 0), (0, 1e9)",
]


def tied_problem(seed, n):
    """A grid, perhaps stretched until a nudge of 1 is lost in doubles, with near equal weights."""
    draw = random.Random(seed)
    side, stretch = draw.choice([5, 12, 40]), draw.choice([1, 1, 2**44, 2**52])
    nudge, heavy = 1 + (stretch > 1), draw.choice([1, 1, 2**60 // (side * stretch * n) + 1])
    points = [
        [draw.randrange(side) * stretch + draw.randrange(nudge) for _ in "xy"] for _ in range(n)
    ]
    if seed % 3 == 0:  # symmetry ties the best start, and levels the optimum
        points += [[(side - 1) * stretch - x, (side - 1) * stretch - y] for x, y in points]
    weights = [heavy + draw.randrange(2) * (seed % 3 > 0) for _ in points]
    return Problem.from_points(points, weights, orientations=NORMS[seed % len(NORMS)])


def outcome(event):
    return event.r, event.kind, [vertex.x for vertex in event.vertices], event.value


def exactly_best(arrangement):
    """Positions compare by their exact F, and `min` keeps the first of equals."""
    points = range(arrangement.problem.n)
    return min(points, key=lambda index: Position(arrangement, arrangement.ranks_of(index)))


def assert_solved_as_traced(problem, start="best"):
    """The built-in rule as a function takes no fast path."""
    fast, plain = solve(problem, start), solve(problem, start, paper)
    assert (fast, fast.start, fast.exact) == (plain, plain.start, plain.exact)


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize("seed", range(48))
def test_strides_give_the_end_of_the_plain_steps(seed):
    problem = tied_problem(seed, 40)
    for start in (1, 1 + Arrangement.of(problem).point_on(0, 1)):
        assert_solved_as_traced(problem, start)


def test_strides_take_most_of_a_long_walk():
    problem = uniform_problem(300)
    ranks = [event.s for event in trace(problem) if event.event == "point_reached"]
    taken = [s for _, s in strides(Arrangement.of(problem), ranks[50])]
    assert len(taken) > 100
    assert taken == ranks[51 : 51 + len(taken)]


def test_any_windows_give_the_true_answer_or_none():
    """Their edges lie on lines, or within a rounding error of them, and often near the walk."""
    seen = Counter()
    for seed in range(64):
        problem, draw = tied_problem(seed, 100), random.Random(seed)
        whole, lattice = Arrangement.of(problem), problem.lattice
        index = exactly_best(whole)
        first, *_, end = trace(problem, "best")
        assert first.start == index + 1
        for share in (0.03, 0.2, 0.45):
            ranges, centre = [], draw.choice([index, index, draw.randrange(problem.n)])
            for offset in whole.constants.offset:
                places = offsets(lattice.x, lattice.y, lattice.extent, offset)
                middle, spread = (places < places[centre]).mean(), share * draw.uniform(0.5, 2)
                cuts = np.clip([middle - spread, middle + spread], 0, 1)
                edges = np.quantile(places, cuts, method="nearest")
                ranges.append(edges + np.array([draw.randint(-4, 4) * 2.0**-53 for _ in edges]))
            part = windows.within(problem, ranges)
            for few, every in zip(part.families if part else (), whole.families, strict=False):
                first = every.rank_of(few.order[0])
                assert list(few.weight) == list(every.weight[first - 1 : first + len(few.x)])
            found = part and windows.best_index(part)
            ended = part and held(part, index) and shortcut.last_event(part, index, windowed=True)
            assert found in (None, index)
            assert not ended or outcome(ended) == outcome(end)
            seen[found is not None, bool(ended)] += 1
    assert min(seen[True, True], seen[False, False]) > 20


@pytest.mark.parametrize("seed", range(16))
def test_the_best_start_among_far_rivals_that_tie_or_nearly(seed):
    """A symmetric ring, so that doubles add up many gaps between one rival and the next."""
    draw = random.Random(seed)
    turns = [draw.uniform(0, np.pi) for _ in range(40)]
    half = [(int(2**55 * np.cos(turn)), int(2**55 * np.sin(turn))) for turn in turns]
    points = half + [(-x, -y) for x, y in half[::-1]]
    points[-1] = points[-1][0] + seed % 2, points[-1][1]
    problem = Problem.from_points(points, orientations=NORMS[seed // 2])
    assert next(trace(problem, "best")).start == 1 + exactly_best(Arrangement.of(problem))


def held(part, index):
    return all(index in lines.order for lines in part.families)


def shapes(n):
    generator = np.random.default_rng(5)
    uniform, weights = generator.integers(0, 10**6, (n, 2)), generator.integers(1, 100, n)
    yield "uniform", uniform, weights, True
    yield "sorted", uniform[np.argsort(uniform[:, 0])], None, True
    yield "sums past 2^53", uniform * 10**7 + 1, weights * 1000 + 1, True
    yield "a grid", np.indices((150, 150)).reshape(2, -1).T, None, True
    yield "a far point", np.r_[uniform, [[-(10**13), 10**12]]], None, None
    yield "two clusters", uniform + 10**8 * generator.integers(0, 2, (n, 1)), weights, None
    yield "one line", uniform[:, :1] * [1, 0], weights, True
    yield "one heavy point", uniform, np.r_[weights[1:], 10**9], True


SHAPES = {name: rest for name, *rest in shapes(windows.LEAST_POINTS)}


@pytest.mark.parametrize("norm", ["octilinear", "(2, 1), (0, 1), (-1, 3)", "28.9, 118.9"])
@pytest.mark.parametrize("name", SHAPES)
def test_solving_in_windows_gives_the_end_of_the_trace(name, norm):
    points, weights, windowed = SHAPES[name]
    problem = Problem.from_points(points, weights, orientations=norm)
    assert_solved_as_traced(problem)
    if norm == "octilinear" and windowed is not None:
        families = shortcut.ending(problem, "best").arrangement.families
        assert any(len(lines.order) < problem.n for lines in families) == windowed


def test_a_heavy_point_in_a_corner_is_the_optimum():
    points = [(i, i * 7919 % 20011) for i in range(20_000)]
    solution = solve(Problem.from_points(points, [20_000] + [1] * 19_999))
    assert (solution.vertices, solution.exact) == (((0, 0),), "133319494 + 133391437*sqrt(2)")


def lopsided(n):
    generator = np.random.default_rng(7)
    points = generator.integers(0, 10**6, (n, 2))
    for tail in (0.5, 0.8, 1.2):
        weights = np.minimum(1 + generator.pareto(tail, n), 10**8).astype(np.int64)
        yield f"Pareto {tail}", points, weights
    for power in (1.3, 2):
        yield f"Zipf {power}", points, np.minimum(generator.zipf(power, n), 10**8)
    for x, y in set(product((-1, 0, 1), repeat=2)) - {(0, 0)}:
        for where, away in (("edge", 500_000), ("far", 10**9)):
            moved = np.r_[points[1:], [[500_000 + x * away, 500_000 + y * away]]]
            for heavy in (n // 2, n, 3 * n):
                yield f"{heavy} at the {where} {x}, {y}", moved, [1] * (n - 1) + [heavy]


LOPSIDED = {name: rest for name, *rest in lopsided(windows.LEAST_POINTS)}


@pytest.mark.parametrize("name", sorted(LOPSIDED))
def test_windows_agree_with_the_full_walk_on_lopsided_weights(name):
    problem = Problem.from_points(*LOPSIDED[name])
    assert_solved_as_traced(problem)


def test_solving_from_a_given_start_takes_the_steps_of_its_trace():
    problem = Problem.from_points([(Fraction(at * at, 7) % 31, at) for at in range(60)])
    for start in ("heaviest", 60):
        *_, end = trace(problem, start)
        assert solve(problem, start).steps == end.r > 10
