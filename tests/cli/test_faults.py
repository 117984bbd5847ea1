"""Real processes that are killed, interrupted, out of disk, or left with no reader."""

import os
import signal
import subprocess
import time
from contextlib import suppress

import pytest

from aloc_trace import read_log, replay, trace, verify, write_log
from aloc_trace.readers.formats.problem_file import problem_text
from tests.support import COMMAND, posix_only, uniform_problem

pytestmark = posix_only
RUN = [*COMMAND, "run", "a.toml", "--start", "1", "-o"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture(scope="module")
def long_run(tmp_path_factory):
    problem, folder = (
        uniform_problem(5001, orientations="hexagonal"),
        tmp_path_factory.mktemp("run"),
    )
    for name in ("a.jsonl", "a.jsonl.gz"):
        write_log(trace(problem, 1), folder / name)
    return problem_text(problem), folder


def finishes_as_an_unbroken_run(cli, folder, unbroken):
    name = unbroken.name
    assert verify(read_log(name)).verdict == "unfinished"
    assert len(list(replay(read_log(name)))) > 1
    assert cli("run", "a.toml", "-o", name, "--resume").status == 0
    assert (folder / name).read_bytes() == unbroken.read_bytes()


@pytest.mark.parametrize(
    ("name", "how", "status"), [("a.jsonl", "SIGINT", 130), ("a.jsonl.gz", "SIGKILL", -9)]
)
def test_a_run_that_is_stopped(cli, folder, long_run, name, how, status):
    (folder / "a.toml").write_text(long_run[0])
    log, enough = folder / name, (long_run[1] / name).stat().st_size / 8
    listening = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen([*RUN, name], start_new_session=True, **listening, **PIPES) as process:
        while process.poll() is None and not (log.exists() and log.stat().st_size > enough):
            time.sleep(0.005)
        # A terminal signals the whole group. The pipes close only once every process has ended.
        (os.killpg if how == "SIGINT" else os.kill)(process.pid, signal.Signals[how])
        assert (*process.communicate(timeout=60), process.returncode) == (b"", b"", status)
    finishes_as_an_unbroken_run(cli, folder, long_run[1] / name)


def test_a_run_that_is_out_of_room(cli, folder, long_run):
    import resource

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (300_000, 300_000))

    (folder / "a.toml").write_text(long_run[0])
    done = subprocess.run([*RUN, "a.jsonl"], preexec_fn=little_room, text=True, **PIPES)
    assert done.returncode == 2
    assert "a.jsonl: File too large; the log is unfinished, and run --resume" in done.stderr
    finishes_as_an_unbroken_run(cli, folder, long_run[1] / "a.jsonl")


def test_a_closed_pipe_ends_quietly(long_run):
    with subprocess.Popen(
        [*COMMAND, "replay", long_run[1] / "a.jsonl", "--json"], **PIPES
    ) as process:
        process.stdout.read(10)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 141)


def test_a_full_standard_output_is_an_error():
    with open("/dev/full", "w") as full:
        words = [*COMMAND, "solve", "--example", "paper"]
        done = subprocess.run(words, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "aloc-trace: error: the output: No space left on device\n"


def test_long_work_shows_progress_on_a_terminal(long_run):
    import pty
    import termios

    ours, theirs = pty.openpty()
    termios.tcsetwinsize(theirs, (24, 80))
    lines = (long_run[1] / "a.jsonl").read_bytes().splitlines(keepends=True)
    os.set_blocking(ours, False)
    seen = b""
    with subprocess.Popen(
        [*COMMAND, "verify", "-"], stdin=subprocess.PIPE, stderr=theirs
    ) as process:
        for line in lines:
            process.stdin.write(line)
            time.sleep(0 if seen else 0.0005)  # a batch is some thousand lines
            with suppress(BlockingIOError):
                seen += os.read(ours, 4096)
    os.close(ours)
    os.close(theirs)
    assert (process.returncode, b" events" in seen) == (0, True)


@pytest.mark.parametrize("closed", [1, 2])
def test_a_closed_stream_is_no_fault(long_run, closed):
    words = [*COMMAND, "verify", long_run[1] / "a.jsonl"]
    done = subprocess.run(words, preexec_fn=lambda: os.close(closed), **PIPES)
    assert (done.returncode, done.stderr) == (0, b"")
