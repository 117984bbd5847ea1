"""Files of events: read a line or a batch at a time, and written so that whatever stops a run, its
file is a prefix of the unbroken run's file."""

import io
import os
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from typing import IO, NamedTuple, TypeAlias

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, reading
from aloc_trace.log.codec import Decoded, Entry, Malformed, NotJson, Torn, decode, encode, numbered
from aloc_trace.log.events import Event, refuse_spent
from aloc_trace.streams import (
    FilePath,
    from_code_page,
    marked_encoding,
    name_of,
    opened,
    spare_inputs,
)

# The size of a batch.
BATCH_BYTES = 1 << 20
BATCH_EVENTS = 1 << 10


class Events(NamedTuple):
    """Events, and the number of each one's line."""

    numbers: Sequence[int]
    events: Sequence[Decoded]

    @classmethod
    def of(cls, pairs: Iterable[tuple[int, Decoded]]) -> "Events":
        listed = list(pairs)
        return cls([number for number, _ in listed], [event for _, event in listed])

    def event(self, at: int) -> Decoded:
        return self.events[at]


class Lines(NamedTuple):
    """Whole lines, none of them blank, that are yet to be decoded. `source` names their file."""

    numbers: Sequence[int]
    texts: Sequence[bytes]
    source: str | None = None

    @classmethod
    def of(cls, data: bytes, first: int, source: str | None = None) -> "Lines":
        texts = io.BytesIO(data).readlines()
        return cls(range(first, first + len(texts)), texts, source)

    def event(self, at: int) -> Decoded:
        try:
            return decode(self.texts[at])
        except InputError as error:
            raise InputError(error.reason, self.source, self.numbers[at]) from None

    def decoded(self) -> Events:
        return Events(self.numbers, list(map(self.event, range(len(self.texts)))))


Batch: TypeAlias = Events | Lines


def batches(entries: Iterable[Entry]) -> Iterator[Batch]:
    """What `numbered` gives, in batches."""
    if hasattr(entries, "batches"):
        yield from entries.batches()
        return
    pairs = numbered(entries)
    while (batch := Events.of(islice(pairs, BATCH_EVENTS))).numbers:
        yield batch


_MOST_NON_EVENTS = 100
_HINT = "audit judges a program's output in other forms"


@attrs.frozen
class LogFile:
    """The events of a file, read anew on each iteration."""

    path: FilePath

    def __iter__(self) -> Iterator[Event]:
        for line, event in self.numbered():
            if isinstance(event, Malformed):
                raise InputError(event.reason, name_of(self.path), line)
            if isinstance(event, Torn):
                notify(f"{name_of(self.path)}, line {line}: the log breaks off here")
            else:
                yield event

    def numbered(self) -> Iterator[tuple[int, Decoded]]:
        """Each line that is not blank, with its number in the file."""
        with self._reader() as reader:
            yield from reader.singly()

    def batches(self) -> Iterator[Batch]:
        """The same lines, many at a time."""
        with self._reader() as reader:
            yield from reader.in_batches(name_of(self.path))

    @contextmanager
    def _reader(self) -> Iterator["_Reader"]:
        with opened(self.path, may_break_off=True) as stream:
            encoding = marked_encoding(stream.peek(256)) or "utf-8"
            text = io.TextIOWrapper(stream, encoding, errors="surrogateescape")
            try:
                yield _Reader(text)
            except UnicodeError as error:
                raise InputError(f"this is not text in {encoding} ({error})") from None
            finally:
                text.detach()


def read_log(path: FilePath) -> LogFile:
    """A `.jsonl` or `.jsonl.gz` log, as events for `verify`, `replay` and `render`."""
    return LogFile(path)


class _Reader:
    def __init__(self, text: io.TextIOWrapper) -> None:
        self._text = text
        self._number = 0  # of the last line that was read
        self._last = 0  # and of the last that was not blank
        self._begun = False  # whether any was an event
        self._non_events = 0  # how many before that were not

    def singly(self) -> Iterator[tuple[int, Decoded]]:
        line = self._first_line()
        while line:
            if (event := self._event(line)) is not None:
                yield self._number, event
            line = self._text.readline(1 + self._limit())
        if not self._last:
            raise InputError("there are no events: the file is empty, or its run unfinished")

    def in_batches(self, source: str) -> Iterator[Batch]:
        for pair in self.singly():
            yield Events.of([pair])
            if self._begun:
                break
        while block := self._text.read(BATCH_BYTES):
            block += self._text.readline(1 + self._limit())
            end = block.rfind("\n") + 1
            yield self._batch(block[:end], source)
            if rest := block[end:]:
                yield self._events([rest])

    def _batch(self, block: str, source: str) -> Batch:
        """Lines that need no care from here are passed on as they are."""
        if block.isascii() and len(block) <= self._limit():
            lines = Lines.of(block.encode(), self._number + 1, source)
            if lines.texts and min(lines.texts) >= b"!":  # none begins with white space
                self._number = self._last = lines.numbers[-1]
                return lines
        return self._events(io.StringIO(block))

    def _events(self, lines: Iterable[str]) -> Events:
        events = map(self._event, lines)
        return Events.of((self._number, event) for event in events if event is not None)

    def _limit(self) -> int:
        return limits.EVENT_BYTES if self._last else limits.HEADER_BYTES

    def _first_line(self) -> str:
        """A file that is no log shows it at once, before a line of any length is read."""
        line = self._text.readline(1024)
        if line.lstrip().startswith("["):
            reason = "this is not a log, which has one JSON object a line, not a list"
            raise InputError(reason, line=1)
        if line.lstrip().startswith("{") and not line.endswith("\n"):
            line += self._text.readline(limits.HEADER_BYTES)
        return line

    def _event(self, line: str) -> Decoded | None:
        """The event of the next line, or None if that is blank."""
        self._number = number = self._number + 1
        if len(line) > (limit := self._limit()):
            raise InputError(f"the line is past the limit of {limit:,} characters", line=number)
        if line.isspace() or line == "\x1a":  # DOS tools end a file with Ctrl-Z
            if number - self._last > limits.BLANK_LINES:
                reason = f"blank lines are past the limit of {limits.BLANK_LINES:,} in a row"
                raise InputError(reason, line=number)
            return None
        try:
            event: Decoded = decode(_in_utf8(line))
            if not self._begun and isinstance(event, Malformed):
                self._non_events += 1
                _refuse_non_log(line, self._non_events)
            else:
                self._begun = True
        except InputError as error:
            torn = isinstance(error, NotJson) and not line.endswith("\n")
            if not (torn and (self._last or '{"seq":'.startswith(line[:7]))):
                is_other = not self._begun and isinstance(error, NotJson) and "{" not in line
                hint = f"; {_HINT}" if is_other else ""
                raise InputError(error.reason + hint, line=number) from None
            event = Torn()
        self._last = number
        return event


def _refuse_non_log(line: str, count: int) -> None:
    """A log with a bad first line is judged; a file that is no log is not read to its end."""
    if count == 1 and not line.lstrip().startswith("{"):
        raise InputError(f"this is not a log, which has one JSON object a line; {_HINT}")
    if count == _MOST_NON_EVENTS:
        raise InputError(f"this is not a log: none of its first {count} lines is an event; {_HINT}")


def _in_utf8(line: str) -> bytes:
    try:
        return line.encode()
    except UnicodeEncodeError:  # it holds bytes that were not UTF-8
        data = line.encode(errors="surrogateescape")
        whole = line.lstrip().startswith("{") and line.rstrip().endswith("}")
        return from_code_page(data).encode() if whole else data


# Lines are written, and a compressed log is made readable, this many bytes at a time.
BLOCK_BYTES = 1 << 15


def write_log(
    events: Iterable[Event], path: FilePath, *, force: bool = False, resume: bool = False
) -> None:
    """Stream events to a JSON Lines file, compressed if its name ends in `.gz`.

    An existing file is replaced only with `force`. With `resume` it must hold the beginning of
    these very events; a torn last line is dropped and the rest appended.
    """
    refuse_spent(events)
    write_blocks(blocks_of(events), path, force=force, resume=resume)


def write_blocks(blocks: Iterator[bytes], path: FilePath, *, force: bool, resume: bool) -> None:
    name = os.fspath(path)
    resume = resume and os.path.exists(name)
    refuse_existing(name, allowed=force or resume)
    compressed = name.lower().endswith(".gz")
    blocks = _compressed(blocks) if compressed else blocks
    block = next(blocks, b"")  # no file is touched until there is something to put in it
    spare_inputs(name)
    new_file = "wb" if force else "xb"
    with reading(name), open(name, "r+b" if resume else new_file, buffering=0) as file:
        if resume:
            block = _catch_up(file, block, blocks, compressed)
        while block:
            _write_all(file, block)
            block = next(blocks, b"")


def refuse_existing(name: str, *, allowed: bool) -> None:
    if not allowed and os.path.lexists(name):
        raise InputError("the file exists; give --force to replace it, or another name", name)


def _write_all(file: IO[bytes], block: bytes) -> None:
    rest = memoryview(block)
    try:
        while rest:
            rest = rest[file.write(rest) :]
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(
            f"{error.strerror}; the log is unfinished, and run --resume will go on with it"
        ) from None


def blocks_of(events: Iterable[Event]) -> Iterator[bytes]:
    """Cut at places that depend on the events alone, since compressed bytes depend on the cuts."""
    lines: list[bytes] = []
    size = 0
    try:
        for event in events:
            line = encode(event)
            lines.append(line)
            size += len(line)
            if size >= BLOCK_BYTES or event.seq == 0:
                block, lines, size = b"".join(lines), [], 0
                if len(block) > limits.HEADER_BYTES:
                    raise InputError(
                        f"the problem is past a log's limit of {limits.HEADER_BYTES:,} bytes"
                    )
                yield block
    except MemoryError:  # such a run can be resumed, so its last block must not be cut short
        raise
    except Exception:  # as from a user's method: the steps before it are worth having
        if lines:
            yield b"".join(lines)
        raise
    if lines:
        yield b"".join(lines)


def _compressed(blocks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(level=3, wbits=31)  # this header has no time and no name
    for block in blocks:
        yield packer.compress(block) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()


def _catch_up(file: IO[bytes], block: bytes, blocks: Iterator[bytes], compressed: bool) -> bytes:
    """Pass over what the file already holds, and return the next bytes to write."""
    start, old = 0, b""  # where the first block that differs begins, and what the file has of it
    while block and (old := file.read(len(block))) == block:
        start, old, block = file.tell(), b"", next(blocks, b"")
    kept = len(old)
    if not block.startswith(old):  # after a crash, a torn line may hold anything
        kept = 0 if compressed else old.rfind(b"\n") + 1
    file.seek(start + kept)
    tail = file.read(limits.EVENT_BYTES + 1)
    torn = start > 0 and not compressed and b"\n" not in tail and len(tail) <= limits.EVENT_BYTES
    if not block.startswith(old[:kept]) or (tail and not torn):
        raise InputError(
            "this is not the beginning of this run's log, so it is left as it is; "
            "check the problem, -A, --start and --method"
        )
    file.seek(start + kept)
    file.truncate()
    return block[kept:]
