"""Each rule can be tripped, forgeries that agree with themselves fail, and legal choices pass."""

import subprocess
import sys

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aloc_trace import InputError, Problem, audit, trace, verify
from aloc_trace.log.events import Slope
from aloc_trace.solver import position
from aloc_trace.strategies import problems
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.quantities import QUANTITIES, Claim, Iteration, true_values
from aloc_trace.verifier.report import RULES
from tests.support import (
    PAPER,
    PAPER_WALK,
    ROOT,
    any_legal_walk,
    as_objects,
    directions,
    example,
    log_of,
    rules_broken,
    steered,
    uniform_problem,
)
from tests.verifier.test_methods import relabelled


def edited(line, problem=PAPER, **fields):
    entries = log_of(problem)
    entries[line - 1] |= fields
    return entries


def stopped_at(r):
    entries = log_of(PAPER)
    point, choice = entries[3 * r + 1 : 3 * r + 3]
    del choice["k"]
    vertices = [{"s": point["s"], "x": point["x"]}]
    end = {"event": "optimum_found", "kind": "point", "vertices": vertices, "value": point["F"]}
    return [*entries[: 3 * r + 2], choice | end]


def segment_as_point():
    entries = log_of(example("segment"))
    entries[-1] |= {"kind": "point", "vertices": entries[-1]["vertices"][:1]}
    return entries


def to_and_fro():
    return steered(Problem.from_points([(0, 0), (1, 0)], [1, 2], orientations="0,90"), 1)


def longer_than_possible():
    header, first, choice, candidates, second, end = to_and_fro()
    entries = [header, *[first, choice, candidates] * 3, second, end]
    return [
        entry | {"seq": seq} | ({"r": (seq - 1) // 3} if seq else {})
        for seq, entry in enumerate(entries)
    ]


def skipping():
    entries = log_of(PAPER)
    return edited(5, **{name: entries[7][name] for name in ("s", "x", "F")})


TRIPS = {
    "shape": (lambda: verify(edited(3, k="7")), 3),
    "order": (lambda: verify(edited(4, r=1)), 4),
    "finished": (lambda: verify(log_of(PAPER)[:-1]), 15),
    "start": (lambda: verify(edited(1, start=2)), 2),
    "position": (lambda: verify(edited(5, x=[63, 90.001])), 5),
    "polygon": (lambda: verify(edited(5, s=[5, 5.5, 1, 2.5], x=[10, 97])), 5),
    "value": (lambda: verify(edited(5, F=380.96)), 5),
    "directions": (lambda: verify(edited(3, k=3)), 3),
    "slopes": (lambda: verify(edited(3, u=-1.8)), 3),
    "steepest": (lambda: verify(steered(PAPER, 7, 7, 7)), 9),
    "candidates": (lambda: verify(edited(4, candidates=log_of(PAPER)[3]["candidates"][1:])), 4),
    "adjacent": (lambda: verify(skipping()), 5),
    "descent": (lambda: verify(steered(PAPER, 1)), 5),
    "no-repeat": (lambda: verify(steered(PAPER, 7, 3)), 8),
    "step-bound": (lambda: verify(longer_than_possible()), 12),
    "stop": (lambda: verify(stopped_at(3)), 12),
    "optimal-set": (lambda: verify(segment_as_point()), len(segment_as_point())),
    "downhill": (lambda: verify(relabelled(steered(PAPER, 1), "first-descent")), 3),
    "long-step": (lambda: verify(relabelled(log_of(PAPER), "long-step")), 5),
    "ahead": (lambda: verify(relabelled(edited(5, s=[2.5, 3.5, 3, 3]), "descent")), 5),
    "problem": (lambda: verify(trace(PAPER), problem=example("region")), 1),
    "graph-path": (lambda: verify(skipping(), exhaustive=True), 5),
    "graph-optimum": (lambda: verify(segment_as_point(), exhaustive=True), len(segment_as_point())),
    "digits": (lambda: audit(PAPER, PAPER_WALK, tolerance=8), 1),
    "names": (lambda: audit(PAPER, [{"x": x, "u": 17} for x in PAPER_WALK]), 1),
    "unread": (lambda: audit(PAPER, [{"x": x, "ms": 3} for x in PAPER_WALK], strict=True), 1),
    "answer": (lambda: audit(PAPER, PAPER_WALK[:-1], answer_only=True), 4),
}


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize("rule", [rule for rule in RULES if rule != "referee"])  # see test_decimals
def test_each_rule_trips_at_the_right_line(rule):
    check, line = TRIPS[rule]
    report = check()
    assert not report
    assert rule in report.rules
    assert [v.line for v in report.violations if v.rule == rule] == [line]


def test_the_manual_lists_the_rules():
    page = (ROOT / "docs" / "rules.md").read_text("utf-8").splitlines()
    rows = [f"| `{name}` | {rule.statement} | {rule.reference} |" for name, rule in RULES.items()]
    assert [line for line in page if line.startswith("| `")][: len(rows)] == rows


def test_every_quantity_has_a_rule_and_a_true_value():
    here = Iteration(Landscape(PAPER), (2.5, 3.5, 3, 3), (2,), direction=0)
    for name, quantity in QUANTITIES.items():
        assert quantity.rule in RULES
        assert true_values(Claim(name, 4, 1, (1, 1)), here)


def test_a_descent_that_is_not_steepest_has_a_witness_and_an_optimal_answer():
    report = verify(steered(PAPER, 7, 7, 7))
    (violation,) = report.violations
    assert str(violation) == (
        "r=2, line 9: moved along a_7 (slope −0.1716), but a_1 is steeper (−0.4142); Step 5"
    )
    assert (violation.claimed, violation.true, report.answer_optimal) == (7, 1, True)
    assert (report.misstep.r, report.misstep.due) == (2, (73, 57))


def test_stopping_early_is_not_optimal():
    report = verify(stopped_at(3))
    assert (rules_broken(report), report.answer_optimal) == ({"stop"}, False)


def test_a_valid_walk_of_other_weights_fails():
    other = Problem.from_points(PAPER.points, [1, 1, 1, 1, "1.000001"])
    assert "value" in rules_broken(verify([log_of(PAPER)[0], *log_of(other, 1)[1:]]))
    report = verify(trace(other), problem=PAPER)
    (violation,) = report.violations
    assert report.answer_optimal is None
    assert "the weight of point 5 is 1.000001 in the log, but 1 in the problem" in str(violation)


def test_a_difference_far_below_the_tolerance_still_decides():
    """The weights differ by 1e-30: every decimal of the forgery is right."""
    tied = Problem.from_points([(0, 0), (4, 0)])
    untied = Problem.from_points(tied.points, ["1." + "0" * 29 + "1", 1])
    assert rules_broken(verify([log_of(untied)[0], *log_of(tied)[1:]])) == {"optimal-set"}
    assert rules_broken(verify([log_of(untied, 2)[0], *log_of(tied, 2)[1:]])) == {"stop"}


def test_a_fault_in_the_solver_does_not_get_past(monkeypatch):
    feasible = position.feasible
    monkeypatch.setattr(position, "feasible", lambda *given: feasible(*given)[1:])
    assert "directions" in rules_broken(verify(trace(PAPER)))


def test_events_made_in_python_are_checked_like_lines():
    events = list(trace(PAPER))
    events[2] = attrs.evolve(events[2], slopes=(Slope(1, float("nan")), *events[2].slopes[1:]))
    assert rules_broken(verify(events)) == {"slopes"}
    events[0] = attrs.evolve(events[0], format=3, method="fastest")
    assert rules_broken(verify(events)) == {"shape"}
    assert verify([]).verdict == "unfinished"
    with pytest.raises(InputError, match="read_log"):
        verify("paper.jsonl")


@given(problems(), st.integers(0, 7), st.randoms())
def test_no_false_alarm_for_any_start_and_any_tie_choice(problem, place, random):
    events = any_legal_walk(problem, place % problem.n, random.choice)
    report = verify(as_objects(events), problem=problem, exhaustive=True)
    assert report.ok, report.violations
    assert len(report.final_slopes) == 2 * problem.orientations.m
    assert min(slope.slope for slope in report.final_slopes) >= 0


def test_both_of_two_steepest_directions_pass():
    problem = Problem.from_points(PAPER.points, orientations="hexagonal")
    walks = [any_legal_walk(problem, 0, choose) for choose in (min, max)]
    assert [directions(events)[0] for events in walks] == [5, 6]
    assert all(map(verify, walks))


@given(problems(inputs="mild"))
def test_decimals_from_another_program_pass(problem):
    def rounded(value):
        if isinstance(value, dict):
            return {key: rounded(item) for key, item in value.items()}
        if isinstance(value, list):
            return list(map(rounded, value))
        return float(f"{value:.12g}") if isinstance(value, float) else value

    assert verify(rounded(log_of(problem))).ok


def test_a_far_vertex_has_an_allowance_of_its_own_size():
    problem = Problem.from_points([(0, 0), (10, 3), (4, 10), (7, -5)], orientations="30,30.0000001")
    for factor, ok in ((1 + 1e-12, True), (1 + 1e-8, False)):
        entries = log_of(problem)
        for vertex in entries[-1]["vertices"]:
            vertex["x"] = [factor * value for value in vertex["x"]]
        assert verify(entries).ok == ok


def test_the_report_says_whether_intersections_were_counted():
    assert str(verify(trace(PAPER)).intersections) == "125 intersection points (counted)"
    assert "a proven lower bound" in str(verify(trace(uniform_problem(200), "best")).intersections)


def test_verifying_never_loads_the_solver():
    script = (
        "import sys, aloc_trace as a;"
        "assert a.verify(a.read_log('tests/data/format-1/paper.jsonl'), exhaustive=True).ok;"
        "print([name for name in sys.modules if 'trace.sol' in name])"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=ROOT).strip() == b"[]"
