"""Programs that are kept for many problems: a line goes in, and a block of lines comes out."""

import json
import os
import queue
import re
import subprocess
import sys
import threading
from contextlib import suppress
from typing import IO

from aloc_trace.errors import InputError, quoted
from aloc_trace.fuzz.programs.commands import Program, floods, head
from aloc_trace.fuzz.programs.processes import POLL_SECONDS, Process, begin, end, polls
from aloc_trace.fuzz.programs.protocol import Reply

_EMPTY_LINE = re.compile(rb"^\r?\n", re.MULTILINE)
_IMPORT_SECONDS = 120
_CHUNK = 1 << 16


class Persistent(Program):
    """It is started again after it hangs or ends."""

    _process: "Process | None" = None
    _HINT = "; with --persistent it must answer each line, end with an empty line, and flush"

    def send(self, texts: list[str]) -> None:
        self._is_new = self._process is None
        if self._is_new:
            self._start()
        self._texts, self._unsent = texts, "".join(texts).encode()
        self._write()

    def receive(self) -> list[Reply]:
        reply = self._block(self._timeout)
        # A program may end after any answer, and so miss the line that was sent meanwhile.
        if self._process is None and not (self._is_new or reply.output or reply.failure):
            self.send(self._texts)
            reply = self._block(self._timeout)
        if self._process and self._surplus:
            self.close()
            reason = "the program printed more after the empty line that ends an answer"
            return [Reply(reply.output + b"\n" + self._surplus, reply.errors, "output", reason)]
        return [reply]

    def close(self) -> None:
        self._process = None
        super().close()

    def _start(self) -> None:
        self._launch(self._name)

    def _launch(self, command: str | list[str]) -> None:
        self._said, pipe = self._scratch("a+b"), subprocess.PIPE
        process = self._process = begin(
            command, bufsize=0, cwd=self._folder, stdin=pipe, stdout=pipe, stderr=self._said
        )
        self._resources.callback(end, process)
        assert process.stdin
        self._stdin = self._resources.enter_context(process.stdin).fileno()
        with suppress(AttributeError, OSError):  # Windows can from Python 3.12 on
            os.set_blocking(self._stdin, False)
        self._unsent = self._surplus = b""
        self._chunks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=_relay, args=(process.stdout, self._chunks), daemon=True).start()

    def _write(self) -> None:
        try:
            self._unsent = self._unsent[os.write(self._stdin, self._unsent) :]
        except BlockingIOError:
            pass
        except OSError:  # it has closed its input, which is EPIPE, or EINVAL on Windows
            self._unsent = b""

    def _block(self, timeout: float) -> Reply:
        assert self._process
        output, status, closed = self._surplus, None, False
        if ending := _EMPTY_LINE.search(output):
            return self._answer(output, ending)
        for _ in polls(timeout, self._called_off):
            if self._unsent:
                self._write()
            with suppress(queue.Empty, subprocess.TimeoutExpired):
                if closed:
                    status = self._process.wait(POLL_SECONDS)
                    break
                chunk = self._chunks.get(timeout=POLL_SECONDS / (50 if self._unsent else 1))
                output, closed = output + chunk, not chunk
                if ending := _EMPTY_LINE.search(output):
                    return self._answer(output, ending)
            if floods(len(output), self._said):
                break
        flooded, errors = floods(len(output), self._said), head(self._said)
        self.close()
        if flooded:
            return self._flood(output, errors)
        if status is None:
            return self._hang(output, errors, "" if self._has_run else self._HINT)
        return self._exit(status, output, errors)

    def _answer(self, output: bytes, ending: re.Match[bytes]) -> Reply:
        self._has_run, self._surplus = True, output[ending.end() :]
        if errors := head(self._said):
            self._said.truncate(0)
        return Reply(output[: ending.start()], errors)


class Function(Persistent):
    """A Python function, which host.py serves."""

    _HINT = ""
    # Taking turns at every problem keeps both processes' caches cold.
    most_at_once = 25

    def _start(self) -> None:
        if ":" not in self._name:
            raise InputError(f"--target {quoted(self._name)} is not MODULE:FUNCTION")
        self._has_run = True  # no shell takes part
        self._launch([sys.executable, "-m", "aloc_trace.fuzz.programs.host", self._name])
        if (ready := _opened(self._block(_IMPORT_SECONDS))).failure:
            raise InputError(f"--target {quoted(self._name, 200)} cannot be loaded: {ready.reason}")

    def receive(self) -> list[Reply]:
        replies: list[Reply] = []
        while self._process and len(replies) < len(self._texts):
            replies.append(_opened(self._block(self._timeout)))
        return replies


def _opened(reply: Reply) -> Reply:
    """What the host's message says."""
    if reply.failure:
        return reply._replace(output=b"")
    if not reply.output.endswith(b"\n"):
        return Reply(b"", reply.errors, "crash", "the program exited with status 0")
    message = json.loads(reply.output)
    if "output" in message:
        output = message["output"].encode(errors="replace")
        return Reply(output, reply.errors, handed=message.get("handed", False))
    errors = reply.errors + message["traceback"].encode(errors="replace")
    return Reply(b"", errors, message["failure"], message["reason"])


def _relay(pipe: IO[bytes], chunks: queue.SimpleQueue[bytes]) -> None:
    """No portable call reads a pipe with a time limit, so a thread does the reading."""
    with pipe:
        while chunk := pipe.read(_CHUNK):
            chunks.put(chunk)
    chunks.put(b"")
