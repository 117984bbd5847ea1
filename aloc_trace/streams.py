"""Opening input (a file or standard input, compressed or not, in any UTF) and saving output."""

import codecs
import io
import os
import re
import stat
import sys
import threading
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any, TypeAlias

from aloc_trace.errors import InputError, notify, reading

FilePath: TypeAlias = str | os.PathLike[str]

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk", "cp949", "cp950"]
_CHUNK = 1 << 16
# The files now open for reading. Events are lazy, so nothing else shows where a caller's come from.
_BEING_READ: list[FilePath] = []


def name_of(path: FilePath) -> str:
    return "standard input" if path == "-" else os.fspath(path)


def marked_encoding(head: bytes) -> str | None:
    """The encoding that a byte-order mark, or the zero bytes of UTF-16, give away."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    head = head[:256]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 4 and min(even, odd) < len(head) / 16:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def from_code_page(data: bytes, hint: str = "") -> str:
    """Digits are the same in all these code pages, so a wrong guess can only garble names."""
    encoding = "cp1252"
    # Accents come singly among ASCII letters, and are too few for statistics to judge.
    if re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]", data):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[^\s,;0-9]{0,40}[\x80-\xff][^\s,;0-9]*", data[: 1 << 18]))
        guess = from_bytes(words, cp_isolation=_CODE_PAGES).best()
        encoding = guess.encoding if guess else encoding
    notify(f"the file is not UTF-8, and is read as {encoding}{hint}")
    return data.decode(encoding, errors="replace")


class _Gunzip(io.RawIOBase):
    """Unlike `gzip`, this hands over all that a stream holds before it breaks off."""

    def __init__(self, packed: io.BufferedReader, may_break_off: bool) -> None:
        self._packed, self._may_break_off = packed, may_break_off
        self._member = zlib.decompressobj(wbits=31)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        while True:
            if self._member.eof:
                if not (packed := self._member.unused_data or self._packed.read(_CHUNK)):
                    return 0
                self._member = zlib.decompressobj(wbits=31)
            else:
                packed = self._member.unconsumed_tail or self._packed.read(_CHUNK)
            try:
                data = self._member.decompress(packed, len(buffer))
            except zlib.error as error:
                raise InputError(f"the compressed data is damaged ({error})") from None
            if data or not packed:
                if not (data or self._member.eof or self._may_break_off):
                    raise InputError("the compressed data breaks off")
                buffer[: len(data)] = data
                return len(data)


@contextmanager
def opened(path: FilePath, *, may_break_off: bool = False) -> Iterator[io.BufferedReader]:
    """The decompressed bytes. Errors raised inside get the file's name."""
    with reading(name_of(path)), ExitStack() as stack:
        if path == "-" and sys.stdin is None:
            raise InputError("it is closed")
        stream: Any = sys.stdin.buffer if path == "-" else stack.enter_context(open(path, "rb"))
        if stream.peek(2).startswith(b"\x1f\x8b"):
            stream = io.BufferedReader(_Gunzip(stream, may_break_off), _CHUNK)
        whole = path if path == "-" else os.path.abspath(path)
        _BEING_READ.append(whole)
        stack.callback(_BEING_READ.remove, whole)
        yield stream


def spare_inputs(output: FilePath, *inputs: FilePath) -> None:
    """Refuse an output that is one of the inputs or is being read, under whatever name."""
    for source in (*inputs, *_BEING_READ):
        same = False
        with suppress(OSError):
            status = os.fstat(0) if source == "-" else os.stat(source)
            same = stat.S_ISREG(status.st_mode) and os.path.samestat(status, os.stat(output))
        if same:
            raise InputError("this is also an input, so it cannot be the output", name_of(output))


def save(path: FilePath, data: bytes) -> None:
    """Replace a file whole or not at all, and keep its mode. A pipe or a device is written to."""
    with reading(name_of(path)):
        try:
            old = os.stat(path)
        except FileNotFoundError:
            old = None
        if is_standard_output(path):  # such as /dev/stdout, where more is to follow
            sys.stdout.flush()
            with open(1, "wb", closefd=False) as file:
                file.write(data)
        elif old and not stat.S_ISREG(old.st_mode):
            with open(path, "wb") as file:
                file.write(data)
        else:
            _replace(os.path.realpath(path), data, old)


def is_standard_output(path: FilePath) -> bool:
    try:
        return os.path.samestat(os.stat(path), os.fstat(1))
    except OSError:
        return False


def _replace(target: str, data: bytes, old: os.stat_result | None) -> None:
    draft = f"{target}.{os.getpid()}.{threading.get_ident()}.part"
    try:
        with open(draft, "xb") as file:
            if old:  # before the data, which may be private
                with suppress(OSError, AttributeError):  # not every user or system can do it
                    os.chown(draft, old.st_uid, old.st_gid)
                os.chmod(draft, stat.S_IMODE(old.st_mode))
            file.write(data)
        os.replace(draft, target)
    finally:
        with suppress(OSError):
            os.remove(draft)
