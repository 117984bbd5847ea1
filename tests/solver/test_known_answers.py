"""Answers from elsewhere: walks from a 120-digit brute force, and F* from HiGHS."""

import math
from fractions import Fraction

import pytest

from aloc_trace import OrientationSet, Problem, load, replay, solve, trace, verify
from tests.support import KNOWN, PAPER, directions, public_file


@pytest.mark.parametrize("name", KNOWN["cases"])
def test_each_walk_matches_step_by_step(name):
    case = KNOWN["cases"][name]
    allowed = OrientationSet(map(Fraction, case["orientations_over_pi"]))
    problem = Problem.from_points(case["points"], case["weights"], orientations=allowed)
    states = list(replay(trace(problem)))
    walk = [
        {
            "x": list(state.x),
            "s": list(state.s),
            "F": state.F,
            "slopes": {str(slope.k): slope.slope for slope in state.slopes},
            "k": state.k,
        }
        for state in states
    ]
    assert walk == case["walk"]
    end = states[-1].optimum
    assert end.kind == case["kind"]
    assert sorted(list(vertex.x) for vertex in end.vertices) == sorted(case["vertices"])
    report = verify(trace(problem), exhaustive=True)
    assert report.ok
    assert report.intersections.exact
    assert report.intersections.count == case["intersection_points"]


def test_the_papers_example():
    assert directions(trace(PAPER)) == [7, 7, 1, 7]
    solution = solve(PAPER)
    assert (solution.kind, solution.vertices) == ("point", ((73, 36),))
    assert solution.exact == "179 + 114*sqrt(2)"
    assert solution.value == pytest.approx(179 + 114 * math.sqrt(2), rel=1e-15)


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize("name", KNOWN["optimal_values"])
def test_public_files_give_their_optimal_values(name):
    for orientations, value in KNOWN["optimal_values"][name].items():
        problem = load(public_file(name), orientations=orientations)
        assert solve(problem).value == pytest.approx(value, rel=2e-9)
        assert verify(trace(problem, "best")).ok
