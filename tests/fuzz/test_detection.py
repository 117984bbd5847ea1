"""The fuzzer catches faulty programs and leaves sound ones alone.

One seed for each fault is tried here; tests/benchmarks/detection.py tries ten.
"""

import json
import shutil
import subprocess

import pytest
from hypothesis import given

from aloc_trace import Problem
from aloc_trace.fuzz.inputs.census import KINDS
from aloc_trace.fuzz.programs.protocol import request
from aloc_trace.strategies import assert_legal_walk, problems
from tests.benchmarks.detection import MOST_POINTS, hunt_down
from tests.programs import walkers
from tests.support import PAPER, PAPER_WALK, ROOT


@pytest.mark.parametrize(("seed", "name"), list(enumerate(walkers.LOGIC_FAULTS)))
def test_a_logic_fault_is_caught_on_mild_inputs_and_shrunk(seed, name):
    finding = hunt_down(name, seed, "mild").finding
    assert finding.rule not in ("crash", "output", "timeout")
    assert finding.case.problem.n <= MOST_POINTS


@pytest.mark.parametrize("name", walkers.ROUNDING_FAULTS)
def test_a_rounding_fault_is_caught_on_harsh_inputs(name):
    assert hunt_down(name, 0).finding.rule not in ("crash", "output", "timeout")


@pytest.mark.parametrize("name", ["sound_last_tie", "sound_six_digits", "sound_three_places"])
def test_right_moves_raise_no_alarm(name):
    tally = hunt_down(name, 0, examples=100)
    assert (tally.finding, tally.examples) == (None, 100)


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
    assert cli(*words).status == 1


def test_the_product_passes_and_every_degeneracy_is_reached(cli, folder):
    status, out, _ = cli("fuzz", "--seed", 0, "--examples", 150, "--json")
    result = json.loads(out)
    assert (status, result["examples"]) == (0, 150)
    assert all(result["reached"][kind] for kind in KINDS)
    assert not list(folder.iterdir())


def test_a_fault_in_the_product_would_be_found(cli, monkeypatch):
    monkeypatch.setattr("aloc_trace.solver.steps.optimal_set", lambda _, s, level: [s])
    status, out, _ = cli("fuzz", "--seed", 0, "--inputs", "mild")
    assert (status, "on 2 points:\n  [optimal-set]" in out) == (1, True)


@given(problems())
def test_a_users_own_test(problem):
    assert_legal_walk(problem, walkers.sound(json.loads(request(problem, 1))), start=1)


def test_the_assertion_gives_the_witness_and_the_problem():
    with pytest.raises(AssertionError, match=r"(?s)r=3, line 4: stopped.*\[197, 57\]"):
        assert_legal_walk(PAPER, PAPER_WALK[:-1])


def test_the_protocol():
    problem = Problem.from_points([(1e-7, 2), (3, 1e21)], [0.5, 1], orientations="28.9,90")
    assert request(problem, 2) == (
        '{"orientations": [[289, 1800], [1, 2]], '
        '"points": [[0.0000001, 2], [3, 1000000000000000000000]], '
        '"weights": [0.5, 1], "start": 2}\n'
    )
