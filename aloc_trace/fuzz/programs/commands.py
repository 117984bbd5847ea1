"""A program, and the simplest kind: a command that is started anew for each problem."""

import os
import subprocess
from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import ExitStack, suppress
from tempfile import TemporaryFile
from typing import IO

from aloc_trace.errors import InputError, quoted
from aloc_trace.fuzz.programs.processes import POLL_SECONDS, begin, end, polls
from aloc_trace.fuzz.programs.protocol import Reply
from aloc_trace.fuzz.programs.shells import shell

MOST_OUTPUT = 1 << 20


class Program(ABC):
    """`send` does not wait, so the program works while earlier answers are judged.

    `name` is the command or the target, as the user gave it.
    """

    most_at_once = 1

    def __init__(
        self, name: str, timeout: float, folder: str | None, called_off: Callable[[], bool]
    ) -> None:
        self._name, self._timeout, self._folder = name, timeout, folder
        self._called_off = called_off
        self._has_run = False
        self._resources = ExitStack()

    @abstractmethod
    def send(self, texts: list[str]) -> None: ...

    @abstractmethod
    def receive(self) -> list[Reply]:
        """To what was sent, as far as the first that ended the process."""

    def close(self) -> None:
        """End the process, and drop any answer that is due. `send` starts another."""
        self._resources.close()

    def _scratch(self, mode: str = "w+b") -> IO[bytes]:
        """Files, unlike pipes, block no one, whatever is left unread or still holds them open."""
        return self._resources.enter_context(TemporaryFile(mode, buffering=0))

    def _hang(self, output: bytes, errors: bytes, hint: str = "") -> Reply:
        reason = f"the program did not finish in {self._timeout:g} s{hint}"
        return Reply(output, errors, "timeout", reason)

    def _flood(self, output: bytes, errors: bytes) -> Reply:
        return Reply(output[:MOST_OUTPUT], errors, "output", "the program printed without end")

    def _exit(self, status: int, output: bytes, errors: bytes) -> Reply:
        said = errors.decode(errors="replace").strip()
        if not self._has_run and shell().could_not_start(self._name, status, self._folder):
            cause = quoted(said, 200) if said else f"the shell {shell().ending(status)}"
            raise InputError(f"--command {quoted(self._name)} cannot be run: {cause}")
        self._has_run = True
        if not status:
            return Reply(output, errors)
        last = [line[:200] for line in said.splitlines()[-1:]]
        reason = ": ".join([f"the program {shell().ending(status)}", *last])
        return Reply(output, errors, "crash", reason)


class Command(Program):
    def send(self, texts: list[str]) -> None:
        given, self._printed, self._said = self._scratch(), self._scratch(), self._scratch()
        given.write("".join(texts).encode())
        given.seek(0)
        self._process = begin(
            self._name, cwd=self._folder, stdin=given, stdout=self._printed, stderr=self._said
        )
        self._resources.callback(end, self._process)

    def receive(self) -> list[Reply]:
        with self._resources:
            status, flooded = None, False
            for _ in polls(self._timeout, self._called_off):
                with suppress(subprocess.TimeoutExpired):
                    status = self._process.wait(POLL_SECONDS)
                flooded = floods(length(self._printed), self._said)
                if flooded or status is not None:
                    break
            output, errors = head(self._printed), head(self._said)
        if flooded:
            return [self._flood(output, errors)]
        if status is None:
            return [self._hang(output, errors)]
        return [self._exit(status, output, errors)]


def floods(printed: int, said: IO[bytes]) -> bool:
    return printed > MOST_OUTPUT or length(said) > 64 * MOST_OUTPUT


def length(file: IO[bytes]) -> int:
    return os.fstat(file.fileno()).st_size


def head(file: IO[bytes]) -> bytes:
    file.seek(0)
    return file.read(min(length(file), MOST_OUTPUT))
