"""In a verified log no decimal tells another story than the exact walk."""

import json

import numpy as np
import pytest

from aloc_trace import InputError, Problem, read_log, trace, verify
from aloc_trace.referee import check as referee
from aloc_trace.verifier import judge
from tests.auditor.outputs import mapped
from tests.support import DATA, PAPER, ROOT, SPECS, log_of, rules_broken, save_log

CASES = DATA
FORGED = ROOT / "tests" / "referee" / "forged"
FAR = Problem.from_points([*PAPER.points, (10**12, 0)], [1] * 5 + ["1e-12"])
HEAVY = Problem.from_points([*PAPER.points, (-1000, -400), (1000, 500)], [1] * 5 + [10**10] * 2)


@pytest.mark.parametrize(
    ("name", "rule"),
    [
        ("moved-optimum", "position"),
        ("negative-value", "value"),
        ("uphill", "slopes"),
        ("rising", "descent"),
    ],
)
def test_forged_decimals_are_rejected_and_the_honest_log_passes(name, rule):
    log = read_log(FORGED / f"{name}.jsonl")
    report = verify(log)
    assert (report.verdict, report.violations[0].rule) == ("rejected", rule)
    header = next(iter(log))
    assert verify(trace(header.problem, header.start)).ok


@pytest.mark.parametrize(
    ("problem", "line", "path", "rule"),
    [
        (FAR, 5, ["x", 0], "position"),
        (FAR, 5, ["F"], "value"),
        (FAR, 4, ["candidates", 0, "z", 1], "candidates"),
        (FAR, 4, ["candidates", 0, "distance"], "candidates"),
        (FAR, 15, ["vertices", 0, "x", 0], "optimal-set"),
        (FAR, 15, ["value"], "value"),
        (HEAVY, 3, ["u"], "slopes"),
        (HEAVY, 3, ["slopes", 1, "slope"], "slopes"),
    ],
)
def test_a_millionth_of_a_number_is_the_most(problem, line, path, rule):
    for factor, broken in ((1 + 5e-7, set()), (1 + 2e-6, {rule})):
        entries = log_of(problem, 1)
        holder = entries[line - 1]
        for key in path[:-1]:
            holder = holder[key]
        holder[path[-1]] *= factor
        assert rules_broken(verify(entries)) == broken


def test_a_zero_is_held_to_the_steps_at_its_point():
    problem = Problem.from_points(
        [(0, 0), (3, 4), (10**12, 10**12)], [5, 1, 1], orientations="0,90"
    )
    for x, ok in ((2e-6, True), (4e-6, False)):
        entries = log_of(problem)
        entries[1]["x"] = [x, 0]
        assert verify(entries).ok == ok


def in_floats(change):
    return mapped(lambda value: change(value) if type(value) is float else value, log_of(PAPER))


def test_few_digits_and_float32_are_undecided_and_point_to_audit(cli):
    for change in (lambda value: round(value, 6), lambda value: float(np.float32(value))):
        status, out, _ = cli("verify", save_log("a.jsonl", in_floats(change)))
        assert (status, out.split("\n")[0]) == (1, "a.jsonl: UNDECIDED")
        assert "aloc-trace audit" in out
    assert cli("audit", SPECS / "paper.toml", CASES / "claims" / "six-decimals.jsonl").status == 0


def test_a_short_wrong_number_is_no_rounding():
    entries = log_of(PAPER)
    entries[2]["u"] = -1.8
    assert verify(entries).verdict == "rejected"
    entries = in_floats(lambda value: round(value, 6))
    entries[8]["u"] = -0.414316
    assert verify(entries).verdict == "rejected"


def test_a_log_names_the_likely_cause():
    entries = log_of(Problem.from_points([(0, 0), (4, 0), (9, 0)]))
    entries[4] |= {"s": [1, 2, 1.5, 1.5], "winners": [2]}
    assert verify(entries).violations[0].cause == judge.MISSED_TIE


def test_the_report_counts_what_it_confirmed():
    assert verify(trace(PAPER)).confirmed == {
        **{"x": 5, "s": 5, "F": 5, "J": 5, "slopes": 21, "u": 5, "k": 4, "candidates": 12},
        **{"winners": 5, "kind": 1, "vertices": 1, "F*": 1},
    }


def test_the_problems_start_is_required(cli, folder):
    save_log("a.jsonl", log_of(PAPER, 2))
    (folder / "a.json").write_text(
        json.dumps({"points": [[*map(int, p)] for p in PAPER.points], "start": 1})
    )
    status, out, _ = cli("verify", "a.jsonl", "--problem", "a.json")
    assert (status, "[start]" in out) == (1, True)
    assert cli("verify", "a.jsonl", "--problem", "a.json", "--start", 2).status == 0


@pytest.mark.parametrize(("line", "last"), [("63 97\n", 1), ('{"x": 1}\n', 100)])
def test_a_file_that_is_no_log_is_refused_at_once(folder, line, last):
    (folder / "a").write_text(line * 1000)
    with pytest.raises(InputError, match=f"line {last}: this is not a (line of a )?log"):
        verify(read_log("a"))


def test_the_referee_adds_its_opinion(cli, monkeypatch):
    save_log("a.jsonl", log_of(PAPER))
    status, out, _ = cli("verify", "a.jsonl", "--independent")
    assert (status, "the referee's checker: verified" in out) == (0, True)
    monkeypatch.setattr(referee, "check", lambda _: referee.Verdict(1, 5, "value", "F is off"))
    status, out, _ = cli("verify", "a.jsonl", "--independent", "--json")
    assert [(v["rule"], v["line"]) for v in json.loads(out)["violations"]] == [("referee", 5)]
    monkeypatch.setattr(referee, "check", lambda _: referee.Verdict(2, 0, "", "it is too long"))
    assert (status, cli("verify", "a.jsonl", "--independent").status) == (1, 2)
