"""Running the program under test. Whatever it does, it and its children are ended."""

import json
import multiprocessing
import os
import queue
import signal
import subprocess
import sys
import threading
import time
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple

from aloc_trace.errors import InputError, quoted
from aloc_trace.model.problem import Problem

_MOST_OUTPUT = 1 << 20
_IMPORT_SECONDS = 120
_POLL_SECONDS = 0.05


class Reply(NamedTuple):
    """`failure` is "crash", "timeout" or "output", with its `reason`, or empty."""

    output: bytes
    errors: bytes = b""
    failure: str = ""
    reason: str = ""


def request(problem: Problem, start: int) -> str:
    """The protocol's one JSON object, with every number as an exact, plain decimal."""
    x, y, weights = (column.texts() for column in (problem.x, problem.y, problem.w))
    if any("/" in text for text in (*x, *y, *weights)):
        raise InputError("the protocol has only decimals, but this problem has other fractions")
    angles = [[angle.numerator, angle.denominator] for angle in problem.orientations.angles]
    points = ", ".join(map("[{}, {}]".format, x, y))
    return (
        f'{{"orientations": {angles}, "points": [{points}], '
        f'"weights": [{", ".join(weights)}], "start": {start}}}\n'
    )


_running: set[subprocess.Popen[bytes]] = set()


def _begin(command: str | list[str], **settings: Any) -> subprocess.Popen[bytes]:
    """In a session of its own, so that its children can be ended with it."""
    process = subprocess.Popen(command, start_new_session=True, **settings)
    _running.add(process)
    return process


def end_programs_on_sigterm() -> None:
    """Being in other sessions, they would outlive this process and its workers."""

    def handle(number: int, _: object) -> None:
        for process in list(_running):
            _kill(process)
        for worker in multiprocessing.active_children():
            worker.terminate()
        os._exit(128 + number)

    signal.signal(signal.SIGTERM, handle)


def _end(process: subprocess.Popen[bytes]) -> None:
    _kill(process)
    process.wait()
    _running.discard(process)


def _kill(process: subprocess.Popen[bytes]) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _hang(timeout: float, output: bytes = b"", errors: bytes = b"") -> Reply:
    return Reply(output, errors, "timeout", f"the program did not finish in {timeout:g} s")


def _crash(status: int, output: bytes = b"", errors: bytes = b"") -> Reply:
    how = f"exited with status {status}"
    with suppress(ValueError):  # a shell reports its child's signal as 128 plus the number
        how = f"was ended by {signal.Signals(-status if status < 0 else status - 128).name}"
    said = errors.decode(errors="replace").strip().splitlines()[-1:]
    return Reply(
        output, errors, "crash", ": ".join([f"the program {how}", *(s[:200] for s in said)])
    )


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read(_MOST_OUTPUT)


class Command:
    """A shell command, started anew for each problem."""

    def __init__(self, command: str, timeout: float, folder: str | None) -> None:
        self._command, self._timeout, self._folder = command, timeout, folder

    def ask(self, text: str) -> Reply:
        # Files, unlike pipes, block no one, whatever is left unread or still holds them open.
        with TemporaryFile() as given, TemporaryFile() as printed, TemporaryFile() as said:
            given.write(text.encode())
            given.seek(0)
            deadline, status, flooded = time.monotonic() + self._timeout, None, False
            process = _begin(
                self._command,
                shell=True,
                cwd=self._folder,
                stdin=given,
                stdout=printed,
                stderr=said,
            )
            try:
                while status is None and not flooded and time.monotonic() < deadline:
                    with suppress(subprocess.TimeoutExpired):
                        status = process.wait(_POLL_SECONDS)
                    sizes = [os.fstat(file.fileno()).st_size for file in (printed, said)]
                    flooded = sizes[0] > _MOST_OUTPUT or sizes[1] > 64 * _MOST_OUTPUT
            finally:
                _end(process)
            output, errors = _head(printed), _head(said)
        if flooded:
            return Reply(output, errors, "output", "the program printed without end")
        if status in (126, 127):  # the shell's own: it could not start the program
            cause = quoted(errors.decode(errors="replace").strip(), 200)
            raise InputError(f"--command {quoted(self._command)} cannot be run: {cause}")
        if status is None:
            return _hang(self._timeout, output, errors)
        return _crash(status, output, errors) if status else Reply(output, errors)

    def close(self) -> None:
        pass


class Function:
    """A Python function in a host process, which is kept until it hangs or dies."""

    def __init__(self, target: str, timeout: float, folder: str | None) -> None:
        if ":" not in target:
            raise InputError(f"--target {quoted(target)} is not MODULE:FUNCTION")
        self._target, self._timeout, self._folder = target, timeout, folder
        self._host: subprocess.Popen[bytes] | None = None
        self._lines: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def ask(self, text: str) -> Reply:
        host = self._host or self._start()
        assert host.stdin
        with suppress(BrokenPipeError):
            host.stdin.write(text.encode())
        return self._reply(host, self._timeout)

    def _start(self) -> subprocess.Popen[bytes]:
        host = self._host = _begin(
            [sys.executable, "-m", "aloc_trace.fuzz.host", self._target],
            bufsize=0,
            cwd=self._folder,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
        )
        self._lines = queue.SimpleQueue()
        threading.Thread(target=_relay, args=(host.stdout, self._lines), daemon=True).start()
        if (ready := self._reply(host, _IMPORT_SECONDS)).failure:
            raise InputError(
                f"--target {quoted(self._target, 200)} cannot be loaded: {ready.reason}"
            )
        return host

    def _reply(self, host: subprocess.Popen[bytes], timeout: float) -> Reply:
        try:
            line = self._lines.get(timeout=timeout)
        except queue.Empty:
            self.close()
            return _hang(timeout)
        if not line.endswith(b"\n"):
            self.close()
            return _crash(host.returncode)
        message = json.loads(line)
        if "error" in message:
            errors = message["error"].encode(errors="replace")
            said = errors.decode().strip().splitlines()[-1][:200]
            return Reply(b"", errors, "crash", said + message.get("place", ""))
        return Reply(message["output"].encode(errors="replace"))

    def close(self) -> None:
        if host := self._host:
            self._host = None
            _end(host)
            assert host.stdin
            host.stdin.close()


def _relay(pipe: IO[bytes], lines: queue.SimpleQueue[bytes]) -> None:
    with pipe, open(pipe.fileno(), "rb", closefd=False) as buffered:
        for line in buffered:
            lines.put(line)
    lines.put(b"")
