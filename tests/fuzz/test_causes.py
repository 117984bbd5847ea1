"""How a survey settles the causes that its experiments leave open."""

import pytest

from aloc_trace.fuzz.causes import NOISE, UNTRIED, Cause, Group, settled
from aloc_trace.fuzz.features import Case
from aloc_trace.fuzz.harness import Finding
from aloc_trace.fuzz.programs import Failure
from tests.benchmarks.detection import causes_of
from tests.fuzz.helpers import result_of
from tests.support import PAPER

SHIFTING = NOISE._replace(certain=False)
GROSS = Cause("logic", "adjacent", certain=False, gross=True)
FAR = Cause("rounding", "far origin")


def steady(rule, certain=True):
    return Cause("logic", rule, certain)


@pytest.mark.parametrize(
    ("name", "inputs", "cause"),
    [
        ("first_descent", "harsh", "logic"),
        ("tie_missed", "harsh", "logic"),
        ("never_negative", "mild", "logic"),
        ("plain_doubles", "mild", "rounding"),
        ("fixed_step", "harsh", "logic"),
        ("slopes_by_differences", "mild", "logic"),
    ],
)
def test_the_cause_does_not_depend_on_the_generator(name, inputs, cause):
    assert causes_of(name, "--seed", 0, "--inputs", inputs, "--examples", 60) == {cause}


@pytest.mark.parametrize(
    ("seen", "told"),
    [
        # With no epsilon, a few problems fail alike in every copy, ties or not.
        (
            [(steady("stop"), "stop", 4), (SHIFTING, "stop", 19), (NOISE, "stop", 2)],
            [("rounding", "noise", 25, 4)],
        ),
        # Noise with another symptom does not hide a fault of logic.
        (
            [(steady("steepest"), "steepest", 1), (NOISE, "no-repeat", 9)],
            [("logic", "steepest", 1, 0), ("rounding", "noise", 9, 0)],
        ),
        (
            [(steady("stop", False), "stop", 20), (NOISE, "stop", 1)],
            [("logic", "stop", 21, 1)],
        ),
        ([(GROSS, "adjacent", 5), (FAR, "stop", 9)], [("logic", "adjacent", 14, 9)]),
        ([(GROSS, "adjacent", 1), (FAR, "stop", 9)], [("rounding", "far origin", 10, 1)]),
        ([(FAR, "stop", 5), (UNTRIED, "stop", 2)], [("rounding", "far origin", 7, 2)]),
        (
            [(FAR, "stop", 1), (UNTRIED, "stop", 9)],
            [("undecided", "untried", 9, 0), ("rounding", "far origin", 1, 0)],
        ),
    ],
)
def test_what_is_presumed_is_counted_and_what_is_unknown_is_undecided(seen, told):
    groups = [
        Group(cause, count, Finding(Case(PAPER, 1), (Failure(rule, ""),)))
        for cause, rule, count in seen
    ]
    assert [(*g.cause[:2], g.failures, g.presumed) for g in settled(groups)] == told


def test_one_stall_is_no_fault_of_rounding_or_of_logic(cli, folder):
    words = ["fuzz", "--target", "tests.programs.unruly:stalls_once", "--timeout", 2, "--seed", 0]
    words += ["--examples", 3, "--inputs", "mild"]
    (finding,) = result_of(cli(*words, "--survey", "--json"))["findings"]
    assert (finding["cause"], finding["name"]) == ("undecided", "stall")
    (folder / "stalled").unlink()
    assert "it ends in time when run again" in cli(*words).out
