"""What each command prints, and its exit status."""

import json
import os
import subprocess

import pytest

from aloc_trace import __version__, trace, write_log
from aloc_trace.log.events import Slope
from aloc_trace.solver import position
from tests.support import (
    AWKWARD,
    AWKWARD_NAMES,
    COMMAND,
    PAPER,
    SPECS,
    log_of,
    save_log,
    steered,
    uniform_problem,
)

SPEC = SPECS / "paper.toml"
COMMANDS = ["run", "solve", "replay", "verify", "audit", "render", "fuzz"]


@pytest.fixture
def log(folder):
    write_log(trace(PAPER), "paper.jsonl")
    return "paper.jsonl"


def test_run_shows_the_walk_the_optimum_and_the_verdict(cli):
    status, out, err = cli("run", "--example", "paper")
    assert (status, err) == (0, "")
    assert "2  (63, 57)  [3, 3.5, 2, 3.5]  347.9655  -0.4142  1" in out
    assert "Optimal set: the point (73, 36)" in out
    assert "= 179 + 114*sqrt(2)" in out
    assert "Verdict: verified" in out


@pytest.mark.parametrize(("command", "steps"), [("run", 4), ("solve", 3)])
def test_the_result_as_json(cli, command, steps):
    status, out, _ = cli(command, SPEC, "--json")
    expected = {"kind": "point", "vertices": [[73, 36]], "exact": "179 + 114*sqrt(2)"}
    expected |= {"value": 340.22034611053283, "steps": steps}
    assert (status, json.loads(out) | expected) == (0, json.loads(out))


def test_flags_replace_the_files_orientations_and_start(cli):
    result = json.loads(cli("run", SPEC, "-A", "-60,0,60", "--start", 4, "--json").out)
    assert (result["kind"], result["start"]) == ("region", 4)


def test_a_table_on_standard_input_with_a_plain_terminal():
    done = subprocess.run(
        [*COMMAND, "solve", "-", "-A", "0,28.9"],
        input=b"y;x;pop\n0;0;1\n2;5;3\n",
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert b"the point (5, 2)" in done.stdout
    assert b"28.9deg" in done.stdout
    assert b"standard input: x from 'x', y from 'y', weight from 'pop'" in done.stderr


def test_a_long_walk_gets_a_hint_and_is_verified_beside(cli, folder):
    problem = uniform_problem(5001, orientations="rectilinear")
    rows = zip(problem.x.texts(), problem.y.texts(), problem.w.texts(), strict=True)
    (folder / "a.csv").write_text("\n".join(map(",".join, rows)))
    status, out, err = cli("run", "a.csv", "-A", "rectilinear", "-o", "a.jsonl.gz")
    assert status == 0
    assert "--start best" in err
    assert "more iterations" in out
    assert "Verdict: verified" in out
    assert len(out.splitlines()) < 40
    assert cli("verify", "a.jsonl.gz", "--problem", "a.csv", "-A", "rectilinear").status == 0


@pytest.mark.parametrize("long_walk", [0, 5000])
def test_our_own_fault_is_status_3(cli, monkeypatch, long_walk):
    monkeypatch.setattr("aloc_trace.cli.run._LONG_WALK", long_walk)
    monkeypatch.setattr(position, "Slope", lambda k, slope: Slope(k, slope + 1))
    status, _, err = cli("run", SPEC)
    assert (status, "the verifier rejects our own trace" in err) == (3, True)
    monkeypatch.setattr(position, "Slope", None)
    status, _, err = cli("solve", SPEC)
    assert (status, "Traceback" in err) == (3, False)


def test_replay(cli, log):
    assert "Optimal set: the point (73, 36)" in cli("replay", log).out
    assert len(json.loads(cli("replay", log, "--json").out)["states"]) == 5
    shown = cli("replay", log, "--at", 2).out
    assert "a_1  -0.4142  chosen" in shown
    assert "3  +1      3     (73, 57)" in shown
    state = json.loads(cli("replay", log, "--at", 2, "--json").out)
    assert (state["s"], state["k"], len(state["candidates"])) == ([3, 3.5, 2, 3.5], 1, 3)


def test_a_pass_lists_the_rules_and_all_the_slopes(cli, log):
    status, out, _ = cli("verify", log, "--problem", SPEC, "--exhaustive")
    assert status == 0
    assert all(word in out for word in ("verified", "optimal-set", "graph-optimum", "a_1 ", "a_8 "))


def test_several_logs_get_a_verdict_each(cli, log):
    save_log("bad.jsonl", steered(PAPER, 7, 7, 7))
    save_log("short.jsonl", log_of(PAPER)[:5])
    status, out, _ = cli("verify", log, "bad.jsonl", "short.jsonl")
    assert status == 1
    for words in ("paper.jsonl: verified", "bad.jsonl: REJECTED", "short.jsonl: UNFINISHED"):
        assert words in out
    assert "is optimal in spite of this" in out
    status, out, err = cli("verify", "missing.jsonl", "bad.jsonl", "--json")
    result = json.loads(out)
    assert (status, result["ok"], "missing.jsonl: No such file" in err) == (2, False, True)
    assert [(v["rule"], v["line"]) for v in result["violations"]] == [("steepest", 9)]


def test_an_accepted_path_gives_the_same_log_as_a_run(cli, folder, log):
    (folder / "path.txt").write_text("(63, 97)\n(63, 90)\n(63, 57)\n(73, 57)\n(73, 36)\n")
    status, out, _ = cli("audit", SPEC, "path.txt", "-o", "audited.jsonl")
    assert (status, "5 points matched to within" in out) == (0, True)
    assert (folder / "audited.jsonl").read_bytes() == (folder / log).read_bytes()


def test_a_rejected_path_gets_a_witness_and_a_picture_but_no_log(cli, folder):
    (folder / "path.txt").write_text("63 97\n63 90\n63 57\n63 46\n")
    status, out, _ = cli("audit", SPEC, "path.txt", "-o", "a.jsonl", "--figure", "a.dot")
    assert status == 1
    assert "r=2, line 3: moved along a_7 (slope −0.1716), but a_1 is steeper (−0.4142)" in out
    assert sorted(path.name for path in folder.iterdir()) == ["a.dot", "path.txt"]
    result = json.loads(cli("audit", SPEC, "path.txt", "--answer-only", "--json").out)
    assert (result["ok"], result["violations"][0]["rule"]) == (False, "answer")


def test_no_output_replaces_a_log_unasked_or_an_input_ever(cli, folder, log):
    before = (folder / log).read_bytes()
    (folder / "a.csv").write_text("x,y\n1,2\n")
    os.link(log, "link.svg")
    assert "--force" in cli("run", "a.csv", "-o", log).err
    assert "also an input" in cli("run", "a.csv", "-o", "./a.csv", "--force").err
    assert "also an input" in cli("render", log, "-o", "link.svg").err
    assert cli("run", "missing.csv", "-o", log, "--force").status == 2
    assert ((folder / log).read_bytes(), (folder / "a.csv").read_text()) == (before, "x,y\n1,2\n")
    assert cli("run", "a.csv", "-o", log, "--force").status == 0
    assert (folder / log).read_bytes() != before


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "COMMAND"),
        (["run"], "PROBLEM"),
        (["run", "."], ".: "),
        (["run", "--example", "nope"], "hexagonal, knight, paper"),
        (["run", SPEC, "--start", 9], "numbered 1 to 5"),
        (["run", SPEC, "-A", "0"], "at least two"),
        (["run", SPEC, "--resume"], "-o TRACE"),
        (["run", SPEC, "-o", "no/such.jsonl"], "no/such.jsonl: No such file"),
        (["run", SPEC, "-o", "a.svg"], "render draws one"),
        (["run", "paper.jsonl"], "this is a log"),
        (["verify", SPEC], "line 1: this is not a line of a log"),
        (["verify", "paper.jsonl", "-A", "hexagonal"], "needs --problem"),
        (["replay", "paper.jsonl", "--at", 5], "r = 0 to 4"),
        (["render", "paper.jsonl", "-o", "a.gif"], "the extension gives the format"),
        (["render", "paper.jsonl", "-o", "a.svg", "--at", 1], "--view plane"),
        (["render", "paper.jsonl", "-o", "a.tex", "--show", "grid"], "no layer 'grid'"),
        (["fuzz", "--target", "nowhere:f"], "cannot be loaded"),
        (["fuzz", "--answer-only"], "need a --command"),
    ],
)
def test_an_unusable_call_is_status_2(cli, log, words, message):
    status, out, err = cli(*words)
    assert (status, out) == (2, "")
    assert message in err


def test_names_cannot_steer_the_terminal(cli):
    write_log(trace(AWKWARD), "a.jsonl")
    assert cli("replay", "a.jsonl").out.startswith(" ".join(AWKWARD_NAMES[:-1]) + " \\x1b[2J")


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(cli, command):
    status, out, _ = cli(command, "--help")
    assert (status, f"example:\n  aloc-trace {command} " in out) == (0, True)


def test_version(cli):
    assert cli("--version") == (0, f"aloc-trace {__version__}\n", "")


def test_a_flag_may_stand_between_outputs(cli, folder):
    (folder / "a.txt").write_text("63 97\n63 90\n63 57\n73 57\n73 36\n")
    (folder / "b.txt").write_text("63 97\n73 36\n")
    status, out, _ = cli("audit", SPEC, "a.txt", "--json", "b.txt")
    verdicts = [output["verdict"] for output in json.loads(out)["outputs"]]
    assert (status, verdicts) == (1, ["verified", "rejected"])
    assert cli("audit", SPEC, "a.txt", "--jsno").status == 2
