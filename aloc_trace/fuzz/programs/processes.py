"""Starting a process so that it can be ended with all its children, and waiting for it."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, TypeAlias

Process: TypeAlias = "subprocess.Popen[bytes]"

POLL_SECONDS = 0.05
_running: set[Process] = set()


class CalledOffError(Exception):
    """The work is no longer wanted, or its time is up."""


def begin(command: str | list[str], **settings: Any) -> Process:
    """In a session of its own, so that its children can be ended with it."""
    shell = isinstance(command, str)
    process = subprocess.Popen(command, shell=shell, start_new_session=True, **settings)
    _running.add(process)
    return process


def end(process: Process) -> None:
    _kill(process)
    process.wait()
    _running.discard(process)


def end_everything(*_: object) -> None:
    """Being in other sessions, the programs would outlive this process and its workers."""
    for process in list(_running):
        _kill(process)
    for worker in multiprocessing.active_children():
        worker.terminate()
    os._exit(128 + signal.SIGTERM)


def end_programs_on_sigterm() -> None:
    signal.signal(signal.SIGTERM, end_everything)


def _kill(process: Process) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        else:
            os.killpg(process.pid, signal.SIGKILL)


def polls(seconds: float, called_off: Callable[[], bool]) -> Iterator[None]:
    """Turns of a loop that waits, for so long."""
    deadline = time.monotonic() + seconds
    while True:
        if called_off():
            raise CalledOffError
        yield
        if time.monotonic() > deadline:
            return
