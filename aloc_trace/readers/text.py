"""From a file to text. This is the one place that decodes a problem or a path."""

from collections.abc import Iterator
from contextlib import contextmanager

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted
from aloc_trace.streams import FilePath, from_code_page, marked_encoding, opened

# How files begin that we do not read, and what to do with them.
_NOT_TEXT = {
    (b"\xd0\xcf\x11\xe0",): "an old .xls workbook, or an encrypted one; save it as .xlsx or CSV",
    (b"%PDF", b"\x89PNG", b"\xff\xd8\xff", b"II*\0"): "a PDF or a picture, not a table of points",
    (b"PAR1", b"ARROW1"): "a Parquet or Arrow file; save it as CSV, or give its data frame to load",
    (b"\xfd7zXZ", b"BZh91AY", b"\x28\xb5\x2f\xfd"): "compressed with xz, bzip2 or zstd; unpack it",
    (b"\x93NUMPY",): "a NumPy file; pass its array to Problem.from_points, or save it as CSV",
}


def read_bytes(path: FilePath) -> bytes:
    with opened(path) as stream:
        chunks, size = [], 0
        while chunk := stream.read(1 << 22):
            chunks.append(chunk)
            size += len(chunk)
            check_bytes(size)
        return b"".join(chunks)


def check_bytes(size: int) -> None:
    if size > limits.FILE_BYTES:
        raise InputError(f"the content is past the limit of {limits.FILE_BYTES:,} bytes")


@contextmanager
def unless_damaged(what: str) -> Iterator[None]:
    """Around a library that reads a file. A damaged one can make it fail anywhere, in any way."""
    try:
        yield
    except (InputError, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"this is not a readable {what} ({quoted(error, 120)})") from None


def decoded(data: bytes, encoding: str | None = None) -> str:
    """The text, with every line end as \\n."""
    for mark, what in _NOT_TEXT.items():
        if data.startswith(mark):
            raise InputError(f"this is {what}")
    encoding = encoding or marked_encoding(data)
    if encoding is None and b"\r" in data:  # which is several times quicker than in the text
        data = data.replace(b"\r\n", b"\n")
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or b"\0" in data:
            reason = f"this is not text in {encoding}; give the right --encoding"
            if not encoding:
                reason = "this is neither text nor a format that is read; for text, give --encoding"
            raise InputError(reason, line=data.count(b"\n", 0, error.start) + 1) from None
        text = from_code_page(data, "; if names look wrong, give --encoding")
    except (LookupError, ValueError):
        raise InputError(f"there is no text encoding called {quoted(encoding)}") from None
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        line = line_at(text, text.index("\0"))
        raise InputError("this is not text: it holds a zero byte", line=line)
    if not text or text.isspace():
        raise InputError("there are no points: the file is empty")
    if text.count("\n") > 2 * limits.POINTS:
        raise InputError(f"there are more lines than the limit of {limits.POINTS:,} points needs")
    return text


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1
