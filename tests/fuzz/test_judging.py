"""What a finding says, and the options of an audit in a campaign and in an assertion."""

import json
import shlex
from pathlib import Path

import pytest

from aloc_trace import Notice, trace
from aloc_trace.strategies import assert_legal_walk
from tests.fuzz.helpers import result_of
from tests.support import PAPER, PAPER_WALK

WALKERS = "tests.programs.walkers:"
PROGRAMS = """
from aloc_trace import Problem, trace
from fractions import Fraction

def events(given, kind):
    angles = [f"{p}*pi/{q}" for p, q in given["orientations"]]
    problem = Problem.from_points(given["points"], given["weights"], orientations=",".join(angles))
    return [event for event in trace(problem, given["start"]) if hasattr(event, kind)]

def polish(given, factor=1):
    for event in events(given, "F"):
        yield f"<{event.r}> north {event.x[1]!r} east {event.x[0]!r} ~~ {event.F * factor!r}"

def polish_and_wrong(given):
    return polish(given, 0.95)

def koszt(given, factor=1):
    return [{"x": event.x, "koszt": event.F * factor, "id": 7} for event in events(given, "F")]

def koszt_and_wrong(given):
    return koszt(given, 0.95)

def wrong_u(given):
    return [{"x": event.x, "u": 17.5 + event.r} for event in events(given, "F")]

def stops_for_a_wrong_value(given):
    return [{"x": (0, 0), "F": 0}]

def whole_numbers(given):
    return [(0, 0), (Fraction(1, 3), 0)]

def trusts_a_tiny_slope(given):
    return "x=(0, 0) u=-2e-10\\nx=(4, 0) u=0"
"""
MILD = ["--inputs", "mild", "--seed", 1, "--examples", 20]
LAYOUT = "<{r}> north {y} east {x} ~~ {F}"


@pytest.fixture(autouse=True)
def _programs(folder):
    (folder / "mine.py").write_text(PROGRAMS)
    (folder / "a.toml").write_text("points = [[0, 0], [4, 0]]")


def rules(violations):
    return {violation["rule"] for violation in violations}


def test_every_broken_rule_is_shown_and_saved(cli):
    words = ["fuzz", "--target", "mine:stops_for_a_wrong_value", "--case", "b.toml"]
    Path("b.toml").write_text("points = [[0, 0], [4, 0]]\nweights = [1, 2]")
    assert all(rule in cli(*words).out for rule in ("[stop]", "[value]"))
    assert rules(result_of(cli(*words, "--json"))["violations"]) == {"stop", "value"}
    with pytest.raises(AssertionError, match=r"(?s)stopped.*F is"):
        assert_legal_walk(PAPER, [{"x": PAPER_WALK[0], "F": 0}])


def test_a_saved_finding_has_every_broken_rule(cli, folder):
    (folder / "lazy.py").write_text(
        "from tests.programs.walkers import sound\n"
        "def f(given):\n"
        "    walk = sound(given)\n"
        "    return [{'x': walk[0], 'F': 0.0}] if len(walk) > 1 else walk\n"
    )
    result = result_of(cli("fuzz", "--target", "lazy:f", *MILD, "--json"))
    (saved,) = folder.glob("findings/*.violation.json")
    assert rules(json.loads(saved.read_text())["violations"]) == {"stop", "value"}
    assert rules(result["violations"]) == {"stop", "value"}


def test_no_likely_cause_is_named_that_the_numbers_contradict(cli):
    out = cli("fuzz", "--target", "mine:trusts_a_tiny_slope", "--case", "a.toml").out
    assert ("[stop]" in out, "likely cause" in out) == (True, False)


def test_saved_output_has_plain_whole_numbers(cli, folder):
    cli("fuzz", "--target", "mine:whole_numbers", *MILD)
    (saved,) = folder.glob("findings/*.output.txt")
    assert saved.read_text() == "0 0\n1/3 0\n"


@pytest.mark.parametrize(
    ("name", "flags"), [("polish", ["--line", LAYOUT]), ("koszt", ["--names", "koszt=F,id=_"])]
)
def test_names_and_lines_are_used_and_reproduced(cli, name, flags):
    assert cli("fuzz", "--target", f"mine:{name}", *MILD, *flags, "--strict").status == 0
    wrong = result_of(cli("fuzz", "--target", f"mine:{name}_and_wrong", *MILD, *flags, "--json"))
    again = result_of(cli(*shlex.split(wrong["reproduce"])[1:], "--json"))
    assert rules(wrong["violations"]) == rules(again["violations"]) == {"value"}


def test_the_assertion_takes_names_and_lines():
    points = [event for event in trace(PAPER) if event.event == "point_reached"]
    records = [{"x": event.x, "koszt": event.F, "id": 7} for event in points]
    assert_legal_walk(PAPER, records, names="koszt=F,id=_", strict=True)
    with pytest.raises(AssertionError, match="F"):
        assert_legal_walk(PAPER, records, names={"koszt": "_", "id": "F"})
    lines = [LAYOUT.format(r=e.r, x=e.x[0], y=e.x[1], F=e.F) for e in points]
    assert_legal_walk(PAPER, lines, lines=LAYOUT, strict=True)


def test_a_name_that_is_mostly_in_doubt_is_no_pass(cli):
    status, out, _ = cli("fuzz", "--target", "mine:wrong_u", *MILD)
    assert (status, "--names" in out) == (1, True)
    with pytest.warns(Notice, match="--names"):
        assert_legal_walk(PAPER, [{"x": x, "u": 17} for x in PAPER_WALK])


@pytest.mark.parametrize(
    ("name", "legal_under"),
    [
        ("sound", {"paper", "first-descent", "descent"}),
        ("long_step", {"long-step", "descent"}),
        ("first_descent", {"first-descent", "descent"}),
        ("stops_early", set()),
    ],
)
@pytest.mark.parametrize("method", ["paper", "long-step", "first-descent", "descent"])
def test_a_walk_is_held_to_its_method(cli, name, legal_under, method):
    problems = ["--inputs", "mild", "--seed", 1, "--examples", 30, "--min-points", 4]
    result = result_of(
        cli("fuzz", "--target", WALKERS + name, "--method", method, *problems, "--json")
    )
    assert result["ok"] == (method in legal_under)
    assert result["ok"] or cli(*shlex.split(result["reproduce"])[1:]).status == 1


def test_a_sound_descent_is_told_its_method(cli):
    assert "accepts it" in cli("fuzz", "--target", WALKERS + "long_step", *MILD).out
    long_steps = [(63, 97), (63, 46), (73, 36)]
    assert_legal_walk(PAPER, long_steps, method="long-step")
    with pytest.raises(AssertionError, match='method="long-step" accepts it'):
        assert_legal_walk(PAPER, long_steps)


def test_a_survey_states_its_method(cli):
    words = ["fuzz", "--target", WALKERS + "long_step", "--method", "long-step", "--survey", *MILD]
    assert cli(*words).out.endswith("held to the method long-step.\n")


def test_a_slow_run_gives_no_rate(cli):
    assert "a second" not in cli("fuzz", "--case", "a.toml").out
