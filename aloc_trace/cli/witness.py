"""Verifying a log's bytes as they are made; beside the walk, in another process, if it is long."""

import os
import signal
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import suppress
from typing import Any

from aloc_trace.errors import InputError
from aloc_trace.log.codec import decode
from aloc_trace.verifier.report import Report
from aloc_trace.verifier.verification import Verification


class Witness:
    """`report` is set once `watch` has passed on its last block."""

    report: Report

    def __init__(self, long: bool) -> None:
        self._apart = long and (os.cpu_count() or 1) > 1

    def watch(self, blocks: Iterable[bytes]) -> Generator[bytes, None, None]:
        """Each block is a whole number of lines."""
        if self._apart:
            yield from self._watch_apart(blocks)
            return
        feed, verification = _reader()
        for block in blocks:
            yield block
            feed(block)
        self.report = verification.report()

    def _watch_apart(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        import multiprocessing

        context = multiprocessing.get_context("spawn")
        ours, theirs = context.Pipe()
        process = context.Process(target=_serve, args=(theirs,), daemon=True)
        # It inherits deafness to Ctrl-C, and ends when the pipe closes.
        handler = signal.signal(signal.SIGINT, signal.SIG_IGN)
        try:
            with theirs:
                process.start()
        finally:
            signal.signal(signal.SIGINT, handler)
        try:
            for block in blocks:
                yield block
                ours.send_bytes(block)
            ours.send_bytes(b"")
            outcome = ours.recv()
        except (EOFError, ConnectionError):
            raise InputError(
                "the verifier's process was killed, perhaps for want of memory"
            ) from None
        finally:
            process.kill()
            process.join()
            ours.close()
        if isinstance(outcome, Exception):
            raise outcome
        self.report = outcome


def _reader() -> tuple[Callable[[bytes], None], Verification]:
    verification, number = Verification(), 0

    def feed(block: bytes) -> None:
        nonlocal number
        for line in block.splitlines(keepends=True):
            number += 1
            verification.feed(number, decode(line))

    return feed, verification


def _serve(connection: Any) -> None:
    blocks = iter(connection.recv_bytes, b"")
    feed, verification = _reader()
    with suppress(EOFError, OSError):  # the run was stopped
        try:
            for block in blocks:
                feed(block)
            connection.send(verification.report())
        except (EOFError, OSError):
            raise
        except Exception as error:
            for _ in blocks:
                pass
            connection.send(error)
