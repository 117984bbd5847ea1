"""The checker passes every legal walk, and finds the fault that `verify` finds in a forged one."""

import json
from collections import Counter
from pathlib import Path
from random import Random
from types import SimpleNamespace

import pytest

from aloc_trace import InputError, Problem, verify
from aloc_trace.fuzz.ourselves import disagreement, forged
from aloc_trace.referee.check import check
from tests.referee.problems import METHODS, NORMS, as_bytes, points_and_weights, random_problem
from tests.support import PAPER, SPECS, any_legal_walk, as_objects, example, log_of, steered

FORGED = Path(__file__).parent / "forged"
pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")


def first_fault(events):
    assert disagreement(events, verify) is None
    verdict = check(as_bytes(events))
    return (verdict.line, verdict.rule) if verdict.status else None


@pytest.mark.parametrize("name", [path.stem for path in sorted(SPECS.glob("*.toml"))])
def test_the_examples_pass(name):
    assert first_fault(log_of(example(name))) is None


@pytest.mark.parametrize("norm", NORMS)
def test_any_start_and_any_choice_among_ties_passes(norm):
    random = Random(norm)
    for n in (1, 2, 4, 6, 7):
        problem = Problem.from_points(*points_and_weights(random, n), orientations=norm)
        events = any_legal_walk(problem, random.randrange(problem.n), random.choice)
        assert check(as_bytes(as_objects(events))).status == 0


def test_many_orientations_pass():
    problem = Problem.from_points([(0, 0), (9, 2), (2, 9), (7, 7)], orientations="uniform:36")
    assert first_fault(log_of(problem)) is None


def test_the_checkers_agree_on_forgeries():
    rules = Counter()
    for seed in range(50):
        random = Random(seed)
        events = log_of(random_problem(random, 5), method=random.choice([*METHODS.values()]))
        for _ in range(6):
            fault = first_fault(forged(events, random))
            rules[fault and fault[1]] += 1
    assert len(rules) > 11
    assert rules[None] < rules.total() / 2


def test_a_disagreement_is_told():
    def finding(*faults):
        violations = [SimpleNamespace(line=line, rule=rule) for line, rule in faults]
        return lambda _: SimpleNamespace(violations=violations)

    def refusing(_):
        raise InputError("no")

    honest, faulty = log_of(PAPER), steered(PAPER, 7, 7, 7)
    assert "verify refuses" in disagreement(honest, refusing)
    assert "verify finds" in disagreement(honest, finding((9, "steepest")))
    assert "verify passes" in disagreement(faulty, finding())
    assert disagreement(faulty, finding((9, "slopes"), (12, "steepest")))
    assert disagreement(faulty, finding((8, "steepest")))
    assert disagreement(faulty, finding((9, "slopes"), (9, "steepest"))) is None


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("moved-optimum", (14, "position")),
        ("negative-value", (20, "value")),
        ("rising", (5, "descent")),
        ("level-F", (5, "descent")),
        ("uphill", (3, "slopes")),
    ],
)
def test_right_ranks_with_forged_decimals(name, fault):
    events = list(map(json.loads, (FORGED / f"{name}.jsonl").read_text().splitlines()))
    assert first_fault(events) == fault
    stated = events[0]["problem"]
    problem = Problem.from_points(zip(stated["x"], stated["y"], strict=True), stated["weights"])
    assert first_fault(log_of(problem, events[0]["start"])) is None


def test_illegal_moves_with_honest_numbers():
    assert first_fault(steered(PAPER, 7, 7, 7)) == (9, "steepest")
    events = log_of(PAPER)
    events[2]["k"] = 3
    assert first_fault(events) == (3, "directions")


def test_a_difference_far_below_the_decimals_still_decides():
    tied = Problem.from_points([(0, 0), (4, 0)])
    untied = Problem.from_points(tied.points, ["1." + "0" * 89 + "1", 1])
    assert first_fault([log_of(untied)[0], *log_of(tied)[1:]]) == (3, "optimal-set")
    assert first_fault([log_of(untied, 2)[0], *log_of(tied, 2)[1:]]) == (3, "stop")
    assert first_fault([log_of(tied, 2)[0], *log_of(untied, 2)[1:]]) == (3, "stop")


def test_numbers_of_a_hundred_digits():
    big, small = 10**99, "1e-100"
    points = [(0, 0), (big, small), (small, big), (big, big - 1), ("3e-100", "1e-100")]
    for norm in ("octilinear", "28.9,90,90.001"):
        problem = Problem.from_points(points, [big, small, 1, big, 7], orientations=norm)
        assert first_fault(log_of(problem, 2)) is None
