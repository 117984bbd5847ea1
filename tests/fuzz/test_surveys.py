"""Causes, rates and ranges, and the bounds on the same features."""

import hashlib
import shlex
from itertools import islice
from pathlib import Path

import pytest
from hypothesis import given

from aloc_trace import Problem, load
from aloc_trace.fuzz import variants
from aloc_trace.fuzz.features import Bounds, Case, Features
from aloc_trace.fuzz.generation import seeded_cases
from aloc_trace.fuzz.programs import request
from aloc_trace.fuzz.survey import Cell, clean_range, joined
from aloc_trace.strategies import problems
from tests.fuzz.helpers import result_of
from tests.support import PAPER

LIMITS = {"max_coordinate": 2500, "max_decimals": 2, "max_spread": 50, "min_gap": 2}
LIMITS |= {"max_weight": 700, "max_weight_decimals": 4}


def features_of(problem, start=1):
    return Bounds().features_of(Case(problem, start))


def test_a_survey_runs_every_example_and_ends_in_a_range_that_holds(cli):
    program = ["--target", "tests.programs.walkers:fixed_epsilon"]
    outcome = cli("fuzz", *program, "--survey", "--seed", 1, "--examples", 150, "--json")
    result = result_of(outcome)
    failed = sum(finding["count"] for finding in result["findings"])
    assert (outcome.status, result["examples"], failed > 0) == (1, 150, True)
    for rates in result["rates"].values():
        assert sum(rate["failed"] for rate in rates) == failed
        assert sum(rate["judged"] + rate["unjudged"] for rate in rates) == 150
    assert result["conclusion"].startswith(f"No fault in {result['range']['examples']} examples")
    assert "size of coordinates" in Path(result["picture"]).read_text("utf-8")
    for finding in result["findings"]:
        assert finding["cause"] == "rounding"
        assert not Bounds(**result["range"]["bounds"]).admits(load(finding["files"][0]))
        assert cli(*shlex.split(finding["reproduce"])[1:]).status == 1


def test_the_last_sentence_states_every_limit_and_excuse(cli):
    words = ["fuzz", "--target", "tests.programs.walkers:sound_answer", "--survey", "--seed", 1]
    words += ["--examples", 20, "--inputs", "mild", "--max-points", 4, "-A", "hexagonal"]
    sentence = cli(*words, "--answer-only", "--gap", "0.5").out.splitlines()[-1]
    for limit in ("whole weights", "weights up to 9", "at most 4 points", "the share 0.5"):
        assert limit in sentence


def test_output_that_is_often_unjudged_gets_no_range_and_fails_if_strict(cli):
    words = ["fuzz", "--target", "tests.programs.walkers:sound_no_places", "--survey", "--seed", 1]
    words += ["--examples", 30, "--inputs", "mild", "-A", "hexagonal", "--json"]
    lenient, strict = (result_of(cli(*words, *more)) for more in ([], ["--strict"]))
    assert (lenient["ok"], lenient["range"], strict["ok"]) == (True, None, False)
    assert lenient["conclusion"].endswith(f"{lenient['unjudged']} could not be judged.")
    assert "Unjudged" in cli(*shlex.split(strict["reproduce"])[1:]).out


def test_a_range_has_the_sizes_of_the_examples_that_passed_in_it(cli, folder):
    (folder / "mine.py").write_text(
        "from tests.programs.walkers import sound\n"
        "def f(given):\n"
        "    if len(given['orientations']) > 4:\n"
        "        return [f'{x:.0e} {y:.0e}' for x, y in sound(given)]\n"
        "    return sound(given)\n"
    )
    words = ["--survey", "--inputs", "mild", "--seed", 1, "--examples", 100, "--json"]
    result = result_of(cli("fuzz", "--target", "mine:f", *words))
    assert result["range"]["orientations"] * result["range"]["bounds"]["min_gap"] <= 180
    assert f"; {result['unjudged']} could not be judged, 0 of them" in result["conclusion"]


def test_the_range_is_the_largest_without_a_failure():
    def cell(coordinate, gap, **counts):
        levels = Features(coordinate, 0, 1, 0, 1, gap, True, False)
        return levels, Cell(levels._replace(coordinate=coordinate * 0.534), **counts)

    cells = dict(
        [
            cell(1e2, 45.0, passed=40),
            cell(1e6, 45.0, passed=50, unjudged=3),
            cell(1e2, 1.0, passed=45),
            cell(1e6, 1.0, passed=900, failed=1),
        ]
    )
    assert clean_range(cells) == Cell(Features(540_000, 0, 1, 0, 1, 45, True, False), 90, 0, 3)
    assert clean_range(cells, [cell(1e6, 45.0)[0]]).passed == 85
    assert clean_range(cells, [cell(1e2, 45.0)[0]]) is None
    assert clean_range(cells | dict([cell(1e6, 45.0, passed=50, unjudged=10)])).passed == 85


def test_the_features_of_a_problem():
    points = [(0, 0), (-1000, 1e-7), (7.5, 300)]
    problem = Problem.from_points(points, [0.25, 0.3, 1], orientations="0,89")
    assert features_of(problem, 3) == Features(1000, 7, 1, 2, 4, 89, ties=False, near_ties=True)
    assert features_of(PAPER)[-2:] == (False, False)
    assert features_of(Problem.from_points([(0, 0), (3, 3)], [1, 2])).ties


def test_a_search_stays_within_its_bounds_and_reaches_them():
    bounds = Bounds(**LIMITS, near_ties=False)
    cases = [case for seed in "ab" for case in islice(seeded_cases(seed, bounds), 100)]
    hardest = joined(Cell(features_of(*case)) for case in cases).hardest
    assert hardest == pytest.approx(Features(2500, 2, 700, 4, 50, 2, True, False), rel=0.01)


@given(problems(**LIMITS, ties=False))
def test_the_strategy_stays_within_its_bounds_from_every_start(problem):
    for start in range(1, problem.n + 1):
        size, decimals, weight, places, spread, gap, ties, _ = features_of(problem, start)
        assert all([size <= 2500, decimals <= 2, weight <= 700, places <= 4, spread <= 50])
        assert (gap >= 2, ties) == (True, False)


@pytest.mark.parametrize("norms", [False, True])
def test_only_asking_gives_other_norms_and_doubles_hold_every_number(norms):
    cases = list(islice(seeded_cases("a", Bounds(norms=norms)), 300))
    assert {case.problem.orientations.is_plain for case in cases} == {not norms}
    assert all(map(variants.fits_doubles, cases))


@pytest.mark.parametrize(
    ("bounds", "digest"),
    [
        ({}, "645ab0ee8c5c"),
        ({"norms": True}, "4bb82efb25ef"),
        (LIMITS | {"ties": False}, "565276019575"),
    ],
)
def test_a_seed_keeps_its_meaning(bounds, digest):
    lines = "".join(request(*case) for case in islice(seeded_cases("a", Bounds(**bounds)), 100))
    assert hashlib.sha256(lines.encode()).hexdigest()[:12] == digest


@given(problems(min_points=11))
def test_the_strategy_has_the_fewest_points_asked_for(problem):
    assert problem.n == 11


def test_min_points_holds_for_every_example_and_in_shrinking(cli, folder):
    (folder / "mine.py").write_text(
        "from tests.programs import walkers\n"
        "def sound(given): return len(given['points']) >= 5 and walkers.sound(given)\n"
    )
    words = ["fuzz", "--min-points", 5, "--seed", 1, "--examples", 40, "--target"]
    assert "at least 5 but at most 8 points" in cli(*words, "mine:sound", "--survey").out
    assert "a fault, on 5 points" in cli(*words, "tests.programs.walkers:kink_ignored").out
