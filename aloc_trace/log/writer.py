"""Writing a log. Whatever stops a run, its file is a prefix of the unbroken run's file."""

import os
import zlib
from collections.abc import Iterable, Iterator
from typing import IO

from aloc_trace import limits
from aloc_trace.errors import InputError, reading
from aloc_trace.log.codec import encode
from aloc_trace.log.events import Event
from aloc_trace.streams import FilePath, spare_inputs

# Lines are written, and a compressed log is made readable, this many bytes at a time.
_BLOCK = 1 << 15


def write_log(
    events: Iterable[Event], path: FilePath, *, force: bool = False, resume: bool = False
) -> None:
    """Stream events to a JSON Lines file, compressed if its name ends in `.gz`.

    An existing file is replaced only with `force`. With `resume` it must hold the beginning of
    these very events; a torn last line is dropped and the rest appended.
    """
    write_blocks(blocks_of(events), path, force=force, resume=resume)


def write_blocks(blocks: Iterator[bytes], path: FilePath, *, force: bool, resume: bool) -> None:
    name = os.fspath(path)
    resume = resume and os.path.exists(name)
    refuse_existing(name, allowed=force or resume)
    compressed = name.lower().endswith(".gz")
    blocks = _compressed(blocks) if compressed else blocks
    block = next(blocks, b"")  # no file is touched until there is something to put in it
    spare_inputs(name)
    with reading(name), open(name, "r+b" if resume else "wb" if force else "xb", 0) as file:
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
    for event in events:
        lines.append(encode(event))
        size += len(lines[-1])
        if size >= _BLOCK or event.seq == 0:
            if size > limits.HEADER_BYTES:
                raise InputError(
                    f"the problem is past a log's limit of {limits.HEADER_BYTES:,} bytes"
                )
            yield b"".join(lines)
            lines, size = [], 0
    if lines:
        yield b"".join(lines)


def _compressed(blocks: Iterable[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(level=3, wbits=31)  # this header has no time and no name
    for block in blocks:
        yield packer.compress(block) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()


def _catch_up(file: IO[bytes], block: bytes, blocks: Iterator[bytes], compressed: bool) -> bytes:
    """Pass over what the file already holds, and return the next bytes to write."""
    while block and (old := file.read(len(block))) == block:
        block = next(blocks, b"")
    start = file.tell() - len(old) if block else file.tell()
    old = old if block else b""
    kept = len(old)
    if not block.startswith(old):  # after a crash, a torn line may hold anything
        kept = 0 if compressed else old.rfind(b"\n") + 1
    file.seek(start + kept)
    tail = file.read(limits.EVENT_BYTES + 1)
    torn = start and not compressed and b"\n" not in tail and len(tail) <= limits.EVENT_BYTES
    if not block.startswith(old[:kept]) or (tail and not torn):
        raise InputError(
            "this is not the beginning of this run's log, so it is left as it is; "
            "check the problem, -A and --start"
        )
    file.seek(start + kept)
    file.truncate()
    return block[kept:]
