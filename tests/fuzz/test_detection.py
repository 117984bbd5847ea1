"""The fuzzer catches faulty programs and leaves sound ones alone.

One seed for each fault is tried here; tests/benchmarks/detection.py tries ten.
"""

import json
import shutil
import subprocess
from types import SimpleNamespace

import pytest
from hypothesis import given

from aloc_trace import Problem, load
from aloc_trace.fuzz.features import DEGENERACIES
from aloc_trace.fuzz.programs import request
from aloc_trace.solver.position import Position
from aloc_trace.strategies import assert_legal_walk, problems
from tests.benchmarks.detection import MOST_POINTS, fuzzed
from tests.programs import walkers
from tests.support import PAPER, PAPER_WALK, ROOT


@pytest.mark.parametrize(("seed", "name"), list(enumerate(walkers.LOGIC_FAULTS)))
def test_a_logic_fault_is_caught_on_mild_inputs_and_shrunk(seed, name):
    result = fuzzed(name, "--seed", seed, "--inputs", "mild", "--examples", 100)
    assert result["violations"][0]["rule"] not in ("crash", "output", "timeout")
    assert result["points"] <= MOST_POINTS


@pytest.mark.parametrize("name", walkers.ROUNDING_FAULTS)
def test_a_rounding_fault_is_caught_on_harsh_inputs(name):
    result = fuzzed(name, "--seed", 0, "--examples", 100)
    assert result["violations"][0]["rule"] not in ("crash", "output", "timeout")


@pytest.mark.parametrize("name", ["sound_last_tie", "sound_six_digits", "sound_three_places"])
def test_right_moves_raise_no_alarm(name):
    result = fuzzed(name, "--seed", 0, "--examples", 100)
    assert (result["violations"], result["examples"]) == ([], 100)


def test_answer_only_suits_another_method(cli):
    words = [
        "fuzz",
        "--target",
        "tests.programs.walkers:sound_answer",
        "--seed",
        1,
        "--examples",
        40,
    ]
    assert cli(*words, "--answer-only").status == 0
    words[2] = "tests.programs.walkers:weights_ignored"
    assert "[answer]" in cli(*words, "--answer-only").out


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_c_program_passes_mild_inputs_and_fails_harsh_ones(cli):
    subprocess.run(["cc", "-O2", "-o", "walk", ROOT / "tests/programs/walk.c", "-lm"], check=True)
    words = ["fuzz", "--command", "./walk", "--seed", 1, "--examples", 100]
    assert cli(*words, "--inputs", "mild").status == 0
    assert cli(*words, "--inputs", "mild", "--persistent").status == 0
    assert cli(*words).status == 1


def test_a_rounded_answer_is_caught_and_a_gap_excuses_only_what_it_says(cli):
    words = ["fuzz", "--answer-only", "--seed", 1, "--examples", 20, "--inputs", "mild", "--target"]
    assert "[answer]" in cli(*words, "tests.programs.walkers:rounded_answer").out
    nearly = [*words, "tests.programs.walkers:nearly_optimal", "--no-ties"]
    assert (cli(*nearly).status, cli(*nearly, "--gap", "0.01").status) == (1, 0)


@pytest.mark.parametrize("norm", [["--norms"], ["-A", "(1,0),(2,1),(0,1)", "--costs", "1,1.1,2"]])
def test_a_program_for_block_norms(cli, norm):
    words = ["fuzz", *norm, "--inputs", "mild", "--seed", 1, "--examples", 30, "--answer-only"]
    assert cli(*words, "--target", "tests.programs.walkers:any_norm").status == 0
    found = json.loads(cli(*words, "--command", "echo 7/1 7/1", "--json").out)
    saved, given = map(load, found["files"][:2])
    assert (saved == given, saved.orientations.is_plain) == (True, False)


def test_a_referee_that_passes_a_forgery_would_be_found(cli, monkeypatch):
    monkeypatch.setattr("aloc_trace.fuzz.ourselves.check", lambda _: SimpleNamespace(status=0))
    status, out, _ = cli("fuzz", "--seed", 0, "--inputs", "mild", "--max-points", 2)
    assert (status, "[checkers] on a forged log" in out) == (1, True)


def test_the_product_passes_and_every_degeneracy_is_reached(cli, folder):
    status, out, _ = cli("fuzz", "--seed", 0, "--examples", 100, "--json")
    result = json.loads(out)
    assert (status, result["examples"]) == (0, 100)
    assert all(result["reached"][kind] for kind in DEGENERACIES)
    assert not list(folder.iterdir())


@pytest.mark.parametrize("method", ["long-step", "first-descent", "descent"])
def test_the_product_passes_under_every_method(cli, method):
    status, out, _ = cli("fuzz", "--seed", 1, "--examples", 25, "--method", method)
    assert (status, f"held to the method {method}" in out) == (0, True)


def test_a_fault_in_a_method_would_be_found(cli, monkeypatch):
    monkeypatch.setattr(Position, "best_along", lambda here, k: next(here.ahead(k)))
    words = ["fuzz", "--seed", 0, "--inputs", "mild", "--method", "long-step", "--json"]
    result = json.loads(cli(*words).out)
    assert result["violations"][0]["rule"] == "long-step"
    assert result["reproduce"].endswith("--method long-step")


def test_a_fault_in_the_product_would_be_found(cli, monkeypatch):
    monkeypatch.setattr("aloc_trace.solver.steps.optimal_set", lambda here: [here])
    status, out, _ = cli("fuzz", "--seed", 0, "--inputs", "mild")
    assert (status, "on 2 points:\n  [optimal-set]" in out) == (1, True)


@given(problems())
def test_a_users_own_test(problem):
    assert_legal_walk(problem, walkers.sound(json.loads(request(problem, 1))), start=1)


def test_the_assertion_gives_the_witness_and_the_problem():
    with pytest.raises(AssertionError, match=r"(?s)r=3, line 4: stopped.*\[197, 57\]"):
        assert_legal_walk(PAPER, PAPER_WALK[:-1])


def test_the_assertion_passes_on_strict_and_gap():
    blurred = [(f"{x:.0e}", f"{y:.0e}") for x, y in PAPER_WALK]
    assert_legal_walk(PAPER, blurred)
    with pytest.raises(AssertionError, match="digits"):
        assert_legal_walk(PAPER, blurred, strict=True)
    assert_legal_walk(PAPER, [(73, 57)], answer_only=True, gap=0.02)
    with pytest.raises(AssertionError, match="worse"):
        assert_legal_walk(PAPER, [(73, 57)], answer_only=True, gap=0.01)


def test_the_protocol_for_another_norm():
    problem = Problem.from_points([(0, 0)], orientations="rectilinear", costs=[1, 2])
    given = json.loads(request(problem, 1))
    assert (given["vertices"], "orientations" in given) == ([[1, 0], [0, 0.5]], False)
    assert given["norm"] == {"angles": ["0", "1/2"], "costs": ["1", "2"]}


def test_the_protocol():
    problem = Problem.from_points([(1e-7, 2), (3, 1e21)], [0.5, 1], orientations="28.9,90")
    assert request(problem, 2) == (
        '{"orientations": [[289, 1800], [1, 2]], '
        '"points": [[0.0000001, 2], [3, 1000000000000000000000]], '
        '"weights": [0.5, 1], "start": 2}\n'
    )
