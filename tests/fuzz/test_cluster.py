"""Dask, on clusters that the tests start on this machine."""

import signal
import subprocess

import pytest

from tests.fuzz.helpers import FAULTY, all_end, eventually, result_of
from tests.support import COMMAND, posix_only

distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
pytestmark = posix_only


def cluster_of(workers, **settings):
    return distributed.LocalCluster(
        n_workers=workers,
        threads_per_worker=1,
        host="127.0.0.1",
        protocol="tcp",
        dashboard_address="127.0.0.1:0",
        **settings,
    )


def test_dask_gives_the_same_results_and_survives_a_lost_worker(cli):
    sound = ["fuzz", "--target", "tests.programs.unruly:costs_a_worker", "--seed", 5, "--json"]
    sound += ["--examples", 210, "--inputs", "mild"]
    with cluster_of(2) as cluster:
        on_dask = ["--scheduler", cluster.scheduler_address]
        workers = set(cluster.scheduler.workers)
        survived = result_of(cli(*sound, *on_dask))
        assert len(workers - set(cluster.scheduler.workers)) == 1
        found = result_of(cli(*FAULTY, "--json", *on_dask))
    assert (survived["ok"], survived["examples"]) == (True, 210)
    assert survived == result_of(cli(*sound))
    assert found == result_of(cli(*FAULTY, "--json"))


def refusal(cli, cluster, *words):
    status, _, err = cli("fuzz", "--scheduler", cluster.scheduler_address, "--seed", 0, *words)
    assert status == 2
    return err


def test_a_program_that_cannot_run_or_kills_its_workers(cli):
    with cluster_of(1, scheduler_kwargs={"allowed_failures": 0}) as cluster:
        assert "cannot be run" in refusal(cli, cluster, "--command", "./no-such-program")
        assert "kills the process" in refusal(cli, cluster, "--command", "kill -9 $PPID")


def test_a_cluster_with_no_worker_or_without_the_package(cli, monkeypatch):
    with cluster_of(0, processes=False) as cluster:
        assert "has no workers" in refusal(cli, cluster, "--time", 0.2)
        monkeypatch.setattr("aloc_trace.fuzz.workers._PROBE", "absent:name")
        assert "scheduler cannot load" in refusal(cli, cluster)
        monkeypatch.setattr(distributed.Client, "run_on_scheduler", lambda *_: None)
        cluster.scale(1)
        assert "worker at 'tcp://127.0.0.1" in refusal(cli, cluster)


@pytest.mark.parametrize(("ending", "status"), [("SIGINT", 130), ("SIGKILL", -9)])
def test_the_end_of_the_client_ends_the_program_on_the_workers(folder, ending, status):
    words = ["fuzz", "--command", "touch $$.pid; exec sleep 600", "--timeout", "600", "--seed", "0"]
    listening = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with cluster_of(1, processes=False) as cluster:
        words += ["--scheduler", cluster.scheduler_address]
        with subprocess.Popen([*COMMAND, *words], **listening) as client:
            eventually(lambda: list(folder.glob("*.pid")))
            client.send_signal(signal.Signals[ending])
        assert (client.returncode, all_end(folder)) == (status, True)


def test_a_worker_that_closes_ends_its_program_and_another_takes_over(folder):
    command = "if test -e go; then echo 0 0; else touch $$.pid; exec sleep 600; fi"
    words = ["fuzz", "--command", command, "--timeout", "600", "--seed", "0", "--max-points", "1"]
    with cluster_of(1) as cluster:
        words += ["--scheduler", cluster.scheduler_address]
        with subprocess.Popen([*COMMAND, *words], stdout=subprocess.PIPE) as client:
            eventually(lambda: list(folder.glob("*.pid")))
            cluster.scale(0)
            ended = all_end(folder)
            (folder / "go").touch()
            cluster.scale(1)
            assert (ended, b"[start]" in client.communicate(timeout=60)[0]) == (True, True)
