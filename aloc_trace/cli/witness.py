"""Verifying a log's bytes as they are made."""

from collections.abc import Generator, Iterable

from aloc_trace.log import files
from aloc_trace.verifier.report import Report
from aloc_trace.verifier.verification import Verification


class Witness:
    """`report` is set once `watch` has passed on its last block."""

    report: Report

    def __init__(self) -> None:
        self._verification, self._line = Verification(), 1
        self._waiting: list[bytes] = []

    def watch(self, blocks: Iterable[bytes]) -> Generator[bytes, None, None]:
        """Each block is a whole number of lines."""
        for block in blocks:
            yield block
            self._waiting.append(block)
            if sum(map(len, self._waiting)) >= files.BATCH_BYTES:
                self._check()
        self._check()
        self.report = self._verification.report()

    def _check(self) -> None:
        lines = files.Lines.of(b"".join(self._waiting), self._line)
        self._waiting.clear()
        self._line += len(lines.numbers)
        self._verification.feed_batch(lines)
