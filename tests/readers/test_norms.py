"""Directions, costs and balls, in problem files and beside them."""

import json

import pytest

from aloc_trace import OrientationSet, Problem, load
from aloc_trace.readers.formats.problem_file import problem_text
from tests.readers.support import outcome, read, refusal

POINTS = "points = [[0, 0], [5, 2], [1, 7]]\n"
NORMS = {
    "directions = [[0, 1], [1, 0], [4, 2]]": "(1,0),(2,1),(0,1)",
    "orientations = [[0, 1], [1, 0], [2, 1]]": "(1,0),(2,1),(0,1)",
    'orientations = [0, "atan(1/2)", "(0, 1)"]': "(1,0),(2,1),(0,1)",
    "orientations = [[0, 1], [1, 2]]": "rectilinear",
    "orientations = [90, 0]\ncosts = [1.5, '4/3']": "0,90 at costs 4/3,1.5",
    "orientations_over_pi = ['1/3', 0]\ncosts = '2,1'": "0,60 at costs 1,2",
    "costs = [1, 1.25, 1, 1.25]": "octilinear at costs 1,1.25,1,1.25",
    "directions = [[1, 2], [2, 1]]\ncosts = [1, 3]": "(2,1),(1,2) at costs 3,1",
    "ball = [[1, 0], [0, '1/3'], [-1, 0.25]]": "ball:(1,0),(0,1/3),(-1,1/4)",
    "orientations = 'chebyshev'": "ball:(1,1),(-1,1)",
}


@pytest.mark.parametrize("lines", NORMS)
def test_a_norm_is_read_run_and_written(cli, folder, lines):
    norm = OrientationSet.parse(NORMS[lines])
    problem = Problem.from_points([(0, 0), (5, 2), (1, 7)], orientations=norm)
    assert read(POINTS + lines) == read(problem_text(problem)) == problem
    request = {"norm": norm.as_json(), "vertices": [], "points": [[0, 0], [5, 2], [1, 7]]}
    assert read(json.dumps(request)) == problem
    (folder / "a.toml").write_text(POINTS + lines)
    assert cli("run", "a.toml").status == 0


def test_pairs_that_could_be_directions_stay_angles_with_a_notice():
    problem, notices = outcome(POINTS + "orientations = [[2, 1], [1, 2], [5, 4]]")
    assert problem.orientations == OrientationSet.parse("0,45,90")
    assert "[2, 1] is read as an angle" in notices


def test_costs_follow_the_order_of_the_set_in_force(cli, folder):
    (folder / "a.toml").write_text(text := POINTS + "orientations = [90, 0]\ncosts = [3, 1]")
    assert load("a.toml", costs=[2, 5]).orientations.costs == (5, 2)
    assert load("a.toml", orientations="0,90", costs="2,5").orientations.costs == (2, 5)
    problem, notices = outcome(text, orientations="0,90")
    assert (problem.orientations.costs, "file's costs" in notices) == ((1, 1), True)
    assert cli("run", "a.toml", "--costs", "2,5", "-o", "a.jsonl").status == 0
    assert cli("verify", "a.jsonl", "--problem", "a.toml", "--costs", "2,5").status == 0
    assert cli("verify", "a.jsonl", "--problem", "a.toml").status == 1


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("directions = [[1, 0], 45]", "line 2: '45' is not a pair"),
        ("directions = [[1, 0], [0, 'a']]", "line 2: 'a' is not a number"),
        ("orientations = [0, 90]\nball = [[1, 0], [0, 1]]", "line 3: ball must be a list, and"),
        ("orientations = [0, 90]\ncosts = [1, -1]", "line 3: a cost must be positive"),
        ("ball = [[1, 0], [0, 1]]\ncosts = [1, 1]", "line 3: a unit ball takes no costs"),
        ("norm = 3", "line 2: norm holds"),
    ],
)
def test_refusals_name_the_cause_and_the_place(lines, message):
    assert message in refusal(POINTS + lines)
