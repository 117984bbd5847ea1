"""Running the program under test: a command for each problem, one that is kept, or a function.

Whatever it does, it and its children are ended.
"""

import json
import multiprocessing
import os
import queue
import re
import signal
import subprocess
import sys
import threading
import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from contextlib import ExitStack, suppress
from functools import lru_cache
from tempfile import TemporaryFile
from typing import IO, Any, NamedTuple, TypeAlias

from aloc_trace.errors import InputError, quoted
from aloc_trace.fuzz import host
from aloc_trace.fuzz.shells import shell
from aloc_trace.model.metric import a_circle
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.verifier.report import Violation


def request(problem: Problem, start: int) -> str:
    """The protocol's one line of JSON, with every number as an exact, plain decimal."""
    x, y, weights = (column.texts() for column in (problem.x, problem.y, problem.w))
    if any("/" in text for text in (*x, *y, *weights)):
        raise InputError("the protocol has only decimals, but this problem has other fractions")
    points = ", ".join(map("[{}, {}]".format, x, y))
    return (
        f'{{{_norm(problem.orientations)}, "points": [{points}], '
        f'"weights": [{", ".join(weights)}], "start": {start}}}\n'
    )


@lru_cache(maxsize=64)
def _norm(norm: OrientationSet) -> str:
    """Another norm has no `orientations`, so a program that does not know it cannot misread it."""
    if norm.is_plain:
        return f'"orientations": {[[angle.numerator, angle.denominator] for angle in norm.angles]}'
    vertices = a_circle((0, 0), 1, orientations=norm)[: norm.m]
    return f'"norm": {json.dumps(norm.as_json())}, "vertices": {json.dumps(vertices)}'


class Failure(NamedTuple):
    """One thing that is wrong with a run. `rule` is one of the verifier's, or else crash, timeout
    or output. `kind` tells one crash from another."""

    rule: str
    message: str
    line: int | None = None
    kind: str = ""
    violation: Violation | None = None

    @classmethod
    def of(cls, violation: Violation) -> "Failure":
        return cls(violation.rule, str(violation), violation.line, violation=violation)

    @property
    def r(self) -> int | None:
        """The iteration at fault."""
        return self.violation.r if self.violation else None

    def __str__(self) -> str:
        return f"[{self.rule}] {self.message}"

    def as_json(self) -> dict[str, Any]:
        return {"rule": self.rule, "line": self.line, "message": self.message}


class Reply(NamedTuple):
    """What came back, and the `failure` if the run did not end well. Output that is `handed` came
    from a function as numbers. If it is `cut`, the function was stopped between two items."""

    output: bytes = b""
    errors: bytes = b""
    failure: Failure | None = None
    handed: bool = False
    cut: bool = False


def _too_long(limit: str) -> Failure:
    return Failure("output", f"the program printed without end, or past the limit of {limit}")


_MOST_ERRORS = 64 * host.MOST_OUTPUT


# Processes

_Process: TypeAlias = "subprocess.Popen[bytes]"
_POLL_SECONDS = 0.05
_running: set[_Process] = set()


class CalledOffError(Exception):
    """The work is no longer wanted, or its time is up."""


def end_programs_on_sigterm() -> None:
    signal.signal(signal.SIGTERM, end_everything)


def end_everything(*_: object) -> None:
    """Being in other sessions, the programs would outlive this process and its workers."""
    for process in list(_running):
        _kill(process)
    for worker in multiprocessing.active_children():
        worker.terminate()
    os._exit(128 + signal.SIGTERM)


def _end(process: _Process) -> None:
    _kill(process)
    process.wait()
    _running.discard(process)


def _kill(process: _Process) -> None:
    with suppress(OSError):
        if sys.platform == "win32":
            subprocess.run(["taskkill", "/F", "/T", "/PID", str(process.pid)], capture_output=True)
        else:
            os.killpg(process.pid, signal.SIGKILL)


def _length(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def _head(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read(min(_length(file), host.MOST_OUTPUT))


# Programs


class Program(ABC):
    """`send` does not wait, so the program works while earlier answers are judged.

    `name` is the command or the target, as the user gave it.
    """

    most_at_once = 1
    _most_output = host.MOST_OUTPUT

    def __init__(
        self, name: str, timeout: float, folder: str | None, called_off: Callable[[], bool]
    ) -> None:
        self._name, self._timeout, self._folder = name, timeout, folder
        self._called_off = called_off
        self._has_run = False
        self._resources = ExitStack()

    @abstractmethod
    def send(self, requests: list[str]) -> None: ...

    @abstractmethod
    def receive(self) -> list[Reply]:
        """To what was sent, as far as the first that ended the process."""

    def close(self) -> None:
        """End the process, and drop any answer that is due. `send` starts another."""
        self._resources.close()

    def _spawn(self, command: str | list[str], **streams: Any) -> _Process:
        """In a session of its own, so that its children can be ended with it."""
        self._errors = self._scratch("a+b")
        process = subprocess.Popen(
            command,
            shell=isinstance(command, str),
            cwd=self._folder,
            start_new_session=True,
            stderr=self._errors,
            **streams,
        )
        _running.add(process)
        self._resources.callback(_end, process)
        return process

    def _scratch(self, mode: str = "w+b") -> IO[bytes]:
        """Files, unlike pipes, block no one, whatever is left unread or still holds them open."""
        return self._resources.enter_context(TemporaryFile(mode, buffering=0))

    def _polls(self, seconds: float) -> Iterator[None]:
        """Turns of a loop that waits, for so long."""
        deadline = time.monotonic() + seconds
        while True:
            if self._called_off():
                raise CalledOffError
            yield
            if time.monotonic() > deadline:
                return

    def _floods(self, printed: int) -> bool:
        return printed > self._most_output or _length(self._errors) > _MOST_ERRORS

    def _last_reply(self, output: bytes, printed: int, status: int | None, hint: str = "") -> Reply:
        """End the process, which has flooded, hung or exited with `status`."""
        flooded, errors = self._floods(printed), _head(self._errors)
        self.close()
        if flooded:
            return Reply(
                output[: host.MOST_OUTPUT], errors, _too_long(host.megabytes(host.MOST_OUTPUT))
            )
        if status is None:
            message = f"the program did not finish in {self._timeout:g} s{hint}"
            return Reply(output, errors, Failure("timeout", message))
        said = errors.decode(errors="replace").strip()
        if not self._has_run and shell().could_not_start(self._name, status, self._folder):
            cause = quoted(said, 200) if said else f"the shell {shell().ending(status)}"
            raise InputError(f"--command {quoted(self._name)} cannot be run: {cause}")
        self._has_run = True
        if status == 0:
            return Reply(output, errors)
        ending = f"the program {shell().ending(status)}"
        message = f"{ending}: {said.splitlines()[-1][:200]}" if said else ending
        return Reply(output, errors, Failure("crash", message, kind=ending))


class Command(Program):
    """It is started anew for each problem."""

    def send(self, requests: list[str]) -> None:
        given, self._printed = self._scratch(), self._scratch()
        given.write("".join(requests).encode())
        given.seek(0)
        self._process = self._spawn(self._name, stdin=given, stdout=self._printed)

    def receive(self) -> list[Reply]:
        status = None
        for _ in self._polls(self._timeout):
            with suppress(subprocess.TimeoutExpired):
                status = self._process.wait(_POLL_SECONDS)
            if status is not None or self._floods(_length(self._printed)):
                break
        printed = _length(self._printed)
        return [self._last_reply(_head(self._printed), printed, status)]


_EMPTY_LINE = re.compile(rb"^\r?\n", re.MULTILINE)
_CHUNK = 1 << 16


class Persistent(Program):
    """A line goes in, and a block of lines comes out. It starts again after it hangs or ends."""

    _process: "_Process | None" = None

    def send(self, requests: list[str]) -> None:
        self._is_new = self._process is None
        if self._is_new:
            self._start()
        self._requests, self._unsent = requests, "".join(requests).encode()
        self._write()

    def receive(self) -> list[Reply]:
        hint = "; with --persistent it must answer each line, end with an empty line, and flush"
        reply = self._block(self._timeout, "" if self._has_run else hint)
        # A program may end after any answer, and so miss the line that was sent meanwhile.
        if self._process is None and not (self._is_new or reply.output or reply.failure):
            self.send(self._requests)
            reply = self._block(self._timeout)
        if self._process and self._surplus:
            self.close()
            message = "the program printed more after the empty line that ends an answer"
            output = reply.output + b"\n" + self._surplus
            return [Reply(output, reply.errors, Failure("output", message))]
        return [reply]

    def close(self) -> None:
        self._process = None
        super().close()

    def _start(self) -> None:
        self._launch(self._name)

    def _launch(self, command: str | list[str]) -> None:
        pipe = subprocess.PIPE
        process = self._process = self._spawn(command, bufsize=0, stdin=pipe, stdout=pipe)
        assert process.stdin
        self._stdin = self._resources.enter_context(process.stdin).fileno()
        with suppress(AttributeError, OSError):  # Windows can from Python 3.12 on
            os.set_blocking(self._stdin, False)
        self._unsent = self._surplus = b""
        self._chunks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=_relay, args=(process.stdout, self._chunks), daemon=True).start()

    def _write(self) -> None:
        try:
            written = os.write(self._stdin, self._unsent)
        except BlockingIOError:
            written = 0
        except OSError:  # it has closed its input, which is EPIPE, or EINVAL on Windows
            written = len(self._unsent)
        self._unsent = self._unsent[written:]

    def _block(self, timeout: float, hint: str = "") -> Reply:
        """The output up to the next empty line."""
        assert self._process
        output, status, closed = self._surplus, None, False
        if ending := _EMPTY_LINE.search(output):
            return self._answer(output, ending)
        for _ in self._polls(timeout):
            if self._unsent:
                self._write()
            with suppress(queue.Empty, subprocess.TimeoutExpired):
                if closed:
                    status = self._process.wait(_POLL_SECONDS)
                    break
                chunk = self._chunks.get(timeout=0.001 if self._unsent else _POLL_SECONDS)
                output, closed = output + chunk, not chunk
                if ending := _EMPTY_LINE.search(output):
                    return self._answer(output, ending)
            if self._floods(len(output)):
                break
        return self._last_reply(output, len(output), status, hint)

    def _answer(self, output: bytes, ending: re.Match[bytes]) -> Reply:
        self._has_run, self._surplus = True, output[ending.end() :]
        if errors := _head(self._errors):
            self._errors.truncate(0)
        return Reply(output[: ending.start()], errors)


def _relay(pipe: IO[bytes], chunks: queue.SimpleQueue[bytes]) -> None:
    """No portable call reads a pipe with a time limit, so a thread does the reading."""
    with pipe:
        while chunk := pipe.read(_CHUNK):
            chunks.put(chunk)
    chunks.put(b"")


_IMPORT_SECONDS = 120


class Function(Persistent):
    """A Python function, which host.py serves."""

    # Taking turns at every problem keeps both processes' caches cold.
    most_at_once = 25
    # The host keeps to the limit itself, but JSON's escapes make its message longer.
    _most_output = 8 * host.MOST_OUTPUT

    def __init__(self, *arguments: Any, answer_only: bool) -> None:
        super().__init__(*arguments)
        self._flags = ["--answer-only"] if answer_only else []

    def _start(self) -> None:
        if ":" not in self._name:
            raise InputError(f"--target {quoted(self._name)} is not MODULE:FUNCTION")
        self._has_run = True  # no shell takes part
        self._launch([sys.executable, "-m", host.__name__, self._name, *self._flags])
        if failure := _unwrapped(self._block(_IMPORT_SECONDS)).failure:
            name = quoted(self._name, 200)
            raise InputError(f"--target {name} cannot be loaded: {failure.message}")

    def receive(self) -> list[Reply]:
        replies: list[Reply] = []
        while self._process and len(replies) < len(self._requests):
            replies.append(_unwrapped(self._block(self._timeout)))
        return replies


def _unwrapped(reply: Reply) -> Reply:
    """What the host's message says."""
    if reply.failure:
        return reply._replace(output=b"")
    if not reply.output.endswith(b"\n"):
        ending = "the program exited with status 0"
        return Reply(b"", reply.errors, Failure("crash", ending, kind=ending))
    message = json.loads(reply.output)
    if "rule" in message:
        errors = reply.errors + message.pop("traceback", "").encode(errors="replace")
        return Reply(b"", errors, Failure(**message))
    text, handed, cut_at = host.Printed(**message)
    failure = _too_long(cut_at) if cut_at else None
    return Reply(text.encode(errors="replace"), reply.errors, failure, handed, cut=bool(cut_at))
