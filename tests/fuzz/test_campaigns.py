"""Findings, unruly programs, hunts, and the same results however a campaign is run."""

import json
import os
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from aloc_trace import load
from tests.fuzz.helpers import FAULTY, all_end, eventually, result_of
from tests.support import COMMAND, posix_only


def test_a_finding_is_saved_and_its_command_reproduces_it(cli, folder):
    outcome = cli(*FAULTY, "--out", "a b", "--json")
    result = result_of(outcome)
    files = {path.name.split(".", 1)[1]: path for path in (folder / "a b").iterdir()}
    assert outcome.status == 1
    assert set(files) == {"toml", "input.json", "output.txt", "violation.json", "sh", "svg"}
    message = json.loads(files["violation.json"].read_text())["message"]
    assert result["reproduce"] in files["sh"].read_text()
    for words in (
        shlex.split(result["reproduce"])[1:],
        ["audit", files["toml"], files["output.txt"]],
    ):
        status, out, _ = cli(*words)
        assert (status, message in out) == (1, True)


@pytest.mark.parametrize(
    ("name", "rule", "words"),
    [("raises", "crash", "by zero (unruly.py, line 13)"), ("babbles", "output", "unreadable")],
)
def test_an_unruly_function_is_a_finding(cli, name, rule, words):
    outcome = cli("fuzz", "--target", f"tests.programs.unruly:{name}", "--seed", 0, "--json")
    (violation,) = result_of(outcome)["violations"]
    assert (outcome.status, violation["rule"], words in violation["message"]) == (1, rule, True)


@posix_only
@pytest.mark.parametrize(
    ("words", "status", "said"),
    [
        (["--target", "tests.programs.unruly:dies"], 1, "ended by SIGABRT"),
        (["--command", "echo oops >&2; exit 7"], 1, "exited with status 7: oops"),
        (["--command", "true"], 1, "[output]"),
        (["--command", "yes 1 2"], 1, "printed without end"),
        (["--target", "math:pow"], 2, "must take one argument"),
        (["--command", "./no-such-program"], 2, "cannot be run"),
    ],
)
def test_other_failures(cli, folder, words, status, said):
    (folder / "a.toml").write_text("points = [[0, 0], [4, 1], [9, 0]]")
    outcome = cli("fuzz", "--case", "a.toml", *words)
    assert (outcome.status, said in outcome.out + outcome.err) == (status, True)


@posix_only
def test_a_finding_is_brought_to_the_origin_and_its_script_runs_anywhere(cli, folder):
    result = result_of(cli("fuzz", "--command", "echo 0 0", "--seed", 1, "--json"))
    assert load(result["files"][0]).points in (((1, 0),), ((0, 1),))
    (script,) = folder.glob("findings/*.sh")
    search = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run(["sh", script], cwd="/", env=os.environ | search, capture_output=True)
    assert (done.returncode, b"[start]" in done.stdout) == (1, True)


@posix_only
@pytest.mark.parametrize(
    "words",
    [
        ["--target", "tests.programs.unruly:hangs"],
        ["--command", "sleep 600 & touch $!.pid $$.pid; wait", "--jobs", 2],
    ],
)
def test_a_hang_is_a_finding_and_leaves_no_process(cli, folder, words):
    status, out, _ = cli("fuzz", *words, "--timeout", 0.3, "--seed", 0)
    assert (status, "[timeout]" in out) == (1, True)
    assert all_end(folder)


def test_a_campaign_bounded_by_time_ends(cli):
    outcome = cli("fuzz", "--time", 0.3, "--json")
    assert (outcome.status, result_of(outcome)["examples"] > 0) == (0, True)
    assert f"the seed is {result_of(outcome)['seed']}" in outcome.err


@pytest.mark.parametrize(("method", "least"), [("paper", 4), ("long-step", 3)])
def test_a_hunt_saves_its_longest_walk(cli, method, least):
    hunt = ["fuzz", "--hunt", 4, "-A", "hexagonal", "--seed", 0, "--examples", 100, "--json"]
    record = result_of(cli(*hunt, "--method", method))["record"]
    run = json.loads(cli("run", record["file"], "--method", method, "--json").out)
    assert record["steps"] == run["steps"] >= least


def test_local_processes_give_the_same_finding(cli):
    assert result_of(cli(*FAULTY, "--json", "--jobs", 2)) == result_of(cli(*FAULTY, "--json"))


@posix_only
def test_time_bounds_shrinking_too(cli, folder):
    """Shrinking a hang would run the program five times or more."""
    words = ["--command", "echo >> runs; sleep 600", "--timeout", 0.5, "--time", 0.2]
    status, out, _ = cli("fuzz", *words, "--seed", 0)
    assert (status, "[timeout]" in out, (folder / "runs").read_text()) == (1, True, "\n")


def test_ctrl_c_while_shrinking_keeps_the_finding(cli, monkeypatch):
    def interrupted(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr("aloc_trace.fuzz.campaign.shrunk", interrupted)
    outcome = cli(*FAULTY, "--json")
    result = result_of(outcome)
    assert (outcome.status, result["interrupted"]) == (130, True)
    assert cli(*shlex.split(result["reproduce"])[1:]).status == 1


@pytest.mark.parametrize("more", [[], ["--survey", "--examples", 20]])
def test_a_finding_that_cannot_be_saved_is_still_told(cli, folder, monkeypatch, more):
    (folder / "taken").touch()
    monkeypatch.setattr("aloc_trace.cli.fuzz.can_save_in", lambda _: True)
    status, out, err = cli(*FAULTY, *more, "--out", "taken")
    assert (status, "is not saved" in err) == (1, True)
    (folder / "input.json").write_text(out.partition("Input: ")[2].splitlines()[0])
    assert cli(*FAULTY[:3], "--case", "input.json").status == 1


@posix_only
def test_a_pool_ends_with_a_client_that_is_killed(folder):
    words = ["fuzz", "--command", "touch $$.pid $PPID.pid; exec sleep 600", "--timeout", "600"]
    with subprocess.Popen([*COMMAND, *words, "--jobs", "2", "--seed", "0"]) as client:
        eventually(lambda: len(list(folder.glob("*.pid"))) == 4)
        client.kill()
    assert all_end(folder)


def test_floats_that_a_function_returns_were_not_rounded(cli, folder):
    (folder / "a.toml").write_text("points = [[0, 0], [1, 0.01]]")
    words = ["fuzz", "--case", "a.toml", "--strict", "--target"]
    assert cli(*words, "tests.programs.walkers:sound").status == 0
    assert "Unjudged" in cli(*words, "tests.programs.walkers:sound_no_places").out


def test_unjudged_examples_are_counted_and_fail_only_if_strict(cli):
    words = ["fuzz", "--target", "tests.programs.walkers:sound_six_digits", "--seed", 0]
    words += ["--examples", 30]
    lenient, strict = (result_of(cli(*words, "--json", *more)) for more in ([], ["--strict"]))
    assert 0 < lenient["unjudged"] == strict["unjudged"] < 30
    assert (lenient["ok"], strict["ok"], strict["violations"][0]["rule"]) == (True, False, "digits")
    assert cli(*shlex.split(strict["reproduce"])[1:]).status == 1
    out = cli(*words).out
    assert f"{lenient['unjudged']} of them unjudged" in out.splitlines()[0]
    assert "No fault found" not in out


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["--persistent"], "--persistent needs a --command"),
        (["--command", "true", "--gap", "0.1"], "needs --answer-only"),
        (["--min-gap", 91], "--min-gap must be a number from 1e-06 to 90"),
        (["--min-gap", 50, "-A", "octilinear"], "a gap of 45°"),
        (["--norms", "-A", "hexagonal"], "takes no -A"),
        (["--min-points", 5, "--max-points", 4], "at least 5 points and at most 4"),
        (["--min-points", 201], "--min-points takes at most 200"),
        (["--print-input"], "needs a problem file"),
        (["--names", "a=F"], "--names would need a --command"),
        (["--hunt", 3, "--method", "descent"], "needs another method"),
        (["--hunt", 3, "--survey"], "--survey cannot go with --hunt"),
        (["--case", "a.toml", "--max-decimals", 0], "--max-decimals cannot go with --case"),
    ],
)
def test_calls_that_make_no_sense(cli, words, said):
    status, _, err = cli("fuzz", *words)
    assert (status, said in err) == (2, True)
