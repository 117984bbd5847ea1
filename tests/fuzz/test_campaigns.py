"""Findings, unruly programs, hunts, and the same results however a campaign is run."""

import json
import os
import shlex
import subprocess
import sys
import time
from pathlib import Path

import pytest

from aloc_trace import load
from tests.support import posix_only

FAULTY = ["fuzz", "--target", "tests.programs.walkers:repeats_merged", "--seed", 3]


def result_of(outcome):
    result = json.loads(outcome.out)
    del result["seconds"]
    return result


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


def is_running(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except (FileNotFoundError, ProcessLookupError):
        return False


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
    pids = [path.stem for path in folder.glob("*.pid")]
    deadline = time.monotonic() + 20  # a killed process takes a moment to go
    while any(map(is_running, pids)) and time.monotonic() < deadline:
        time.sleep(0.05)
    assert pids
    assert not any(map(is_running, pids))


def test_a_campaign_bounded_by_time_ends(cli):
    outcome = cli("fuzz", "--time", 0.3, "--json")
    assert (outcome.status, result_of(outcome)["examples"] > 0) == (0, True)
    assert f"the seed is {result_of(outcome)['seed']}" in outcome.err


def test_a_hunt_saves_its_longest_walk(cli):
    hunt = ["fuzz", "--hunt", 4, "-A", "hexagonal", "--seed", 0, "--examples", 100, "--json"]
    record = result_of(cli(*hunt))["record"]
    assert record["steps"] == json.loads(cli("run", record["file"], "--json").out)["steps"] > 3


def test_local_processes_give_the_same_finding(cli):
    assert result_of(cli(*FAULTY, "--json", "--jobs", 2)) == result_of(cli(*FAULTY, "--json"))


@posix_only
def test_dask_gives_the_same_results_and_survives_a_lost_worker(cli, folder):
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    sound = ["fuzz", "--target", "tests.programs.unruly:costs_a_worker", "--seed", 5, "--json"]
    sound += ["--examples", 210, "--inputs", "mild"]
    settings = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with distributed.LocalCluster(host="127.0.0.1", **settings) as cluster:
        on_dask = ["--scheduler", cluster.scheduler_address]
        workers = set(cluster.scheduler.workers)
        survived = result_of(cli(*sound, *on_dask))
        assert len(workers - set(cluster.scheduler.workers)) == 1
        found = result_of(cli(*FAULTY, "--json", *on_dask))
    assert (survived["ok"], survived["examples"]) == (True, 210)
    assert survived == result_of(cli(*sound))
    assert found == result_of(cli(*FAULTY, "--json"))
