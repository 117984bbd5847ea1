"""In a verified log no decimal tells another story than the exact walk."""

import json
import math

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


def with_values(entries, value_of):
    """The log with another F at each point."""
    for entry in entries[1::3]:
        entry["F"] = value_of(entry)
    entries[-1]["value"] = entries[-2]["F"]
    return entries


def with_far_point(distance, method="paper"):
    return log_of(Problem.from_points([*PAPER.points, (distance, 50)], [1] * 5 + [0.5]), 1, method)


@pytest.mark.parametrize("method", ["paper", "long-step", "first-descent"])
@pytest.mark.parametrize("distance", [10**12, 10**13, 10**15])
def test_F_may_not_stay_level_where_doubles_show_its_fall(distance, method):
    entries = with_far_point(distance, method)
    assert verify(entries).ok
    report = verify(with_values(entries, lambda _: distance / 2 + 101))
    assert (report.verdict, rules_broken(report)) == ("rejected", {"descent"})
    assert f"F stays at {distance // 2 + 101}, but truly falls" in str(report.violations[0])


def test_one_level_step_is_enough_and_F_star_is_held_to_it_too():
    for line, field in ((8, "F"), (18, "value")):
        entries = with_far_point(10**12)
        entries[line - 1][field] = entries[4 if field == "F" else 13]["F"]
        assert [(v.rule, v.line) for v in verify(entries).violations] == [("descent", line)]


def test_falls_too_small_to_show_add_up():
    """F is 1.5e16, where a fall of 255 may go unseen. No step gains 60, but together they do."""
    points = [*((x, 0) for x in range(0, 2 * 60, 2)), (10**15, 0)]
    problem = Problem.from_points(points, [0.25] * 60 + [14.9], orientations="0,90")
    entries = log_of(problem, 1)
    assert verify(entries).ok
    first = entries[1]["F"]
    (violation,) = verify(with_values(entries, lambda _: first)).violations
    assert (violation.rule, violation.r > 1) == ("descent", True)


@pytest.mark.parametrize("distance", [10**3, 10**12, 10**16, 10**17, 10**20])
@pytest.mark.parametrize("order", [1, -1], ids=["far point last", "far point first"])
def test_a_plain_sum_in_doubles_passes(distance, order):
    terms = [*((point, 1.0) for point in PAPER.points), ((distance, 50), 0.5)][::order]

    def plain_sum(entry):
        total = 0.0
        for point, weight in terms:
            legs = [abs(a - float(b)) for a, b in zip(entry["x"], point, strict=True)]
            total += weight * (max(legs) + (math.sqrt(2) - 1) * min(legs))
        return total

    assert verify(with_values(with_far_point(distance), plain_sum)).violations == ()


def test_F_that_is_level_for_want_of_digits_is_undecided():
    entries = with_values(with_far_point(10**12), lambda entry: float(f"{entry['F']:.11g}"))
    report = verify(entries)
    assert (report.verdict, rules_broken(report)) == ("undecided", {"descent"})


def test_a_huge_F_is_checked_and_one_past_doubles_is_refused():
    points, weights = [(0, 0), (0, 10**99)], [2 * 10**99, 10**99]
    problem = Problem.from_points(points, weights, orientations="0,1e-21", costs=[10**29] * 2)
    entries = log_of(problem)
    assert verify(entries).ok
    assert rules_broken(verify(with_values(entries, lambda _: 5.0))) == {"value"}
    entries[0]["problem"]["norm"]["costs"] = ["1e90", "1e90"]
    with pytest.raises(InputError, match="past the limit"):
        verify(entries)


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


def test_past_the_referees_limits_a_verified_log_is_still_called_so(cli, monkeypatch):
    monkeypatch.setattr(referee, "MOST_BYTES", 100)
    save_log("a.jsonl", log_of(PAPER))
    status, out, _ = cli("verify", "a.jsonl", "--independent", "--json")
    result = json.loads(out)
    assert (status, result["ok"], result["verdict"], result["steps"]) == (2, False, "verified", 4)
    assert "the referee's checker refuses it" in result["error"]
    assert "referee" not in result["rules"]
    assert cli("verify", "a.jsonl", "--independent").out.startswith("a.jsonl: verified")
