"""Reading a log from a file, a line at a time."""

import io
from collections.abc import Iterator

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError, notify
from aloc_trace.log.codec import Decoded, Malformed, NotJson, Torn, decode
from aloc_trace.log.events import Event
from aloc_trace.streams import FilePath, from_code_page, marked_encoding, name_of, opened

_MOST_STRAYS = 100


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
        with opened(self.path, may_break_off=True) as stream:
            encoding = marked_encoding(stream.peek(256)) or "utf-8"
            text = io.TextIOWrapper(stream, encoding, errors="surrogateescape")
            try:
                yield from _events(text)
            except UnicodeError as error:
                raise InputError(f"this is not text in {encoding} ({error})") from None
            finally:
                text.detach()


def read_log(path: FilePath) -> LogFile:
    """A `.jsonl` or `.jsonl.gz` log, as events for `verify`, `replay` and `render`."""
    return LogFile(path)


def _events(text: io.TextIOWrapper) -> Iterator[tuple[int, Decoded]]:
    number = last = 0
    # A file that is no log shows it at once, before a line of any length is read.
    opening = text.readline(1024)
    line = opening if opening.endswith("\n") or opening.lstrip()[:1] != "{" else ""
    line = line or opening + text.readline(limits.HEADER_BYTES)
    if line.lstrip().startswith("["):
        raise InputError("this is not a log, which has one JSON object a line, not a list", line=1)
    strays = 0  # lines before the first event
    while line:
        number += 1
        limit = limits.EVENT_BYTES if last else limits.HEADER_BYTES
        if len(line) > limit:
            raise InputError(f"the line is past the limit of {limit:,} characters", line=number)
        if not (line.isspace() or line == "\x1a"):  # DOS tools end a file with Ctrl-Z
            try:
                event = decode(_in_utf8(line))
                if strays >= 0 and isinstance(event, Malformed):
                    strays += 1
                    _refuse_stray(line, strays)
                else:
                    strays = -1
                yield number, event
            except InputError as error:
                torn = isinstance(error, NotJson) and not line.endswith("\n")
                if not (torn and (last or '{"seq":'.startswith(line[:7]))):
                    raise InputError(error.reason, line=number) from None
                yield number, Torn()
            last = number
        elif number - last > limits.BLANK_LINES:
            reason = f"blank lines are past the limit of {limits.BLANK_LINES:,} in a row"
            raise InputError(reason, line=number)
        line = text.readline(1 + (limits.EVENT_BYTES if last else limits.HEADER_BYTES))
    if not last:
        raise InputError("there are no events: the file is empty, or its run unfinished")


def _refuse_stray(line: str, count: int) -> None:
    """A log with a bad first line is judged; a file that is no log is not read to its end."""
    hint = "audit judges a program's output in other forms"
    if count == 1 and not line.lstrip().startswith("{"):
        raise InputError(f"this is not a log, which has one JSON object a line; {hint}")
    if count == _MOST_STRAYS:
        raise InputError(f"this is not a log: none of its first {count} lines is an event; {hint}")


def _in_utf8(line: str) -> bytes:
    try:
        return line.encode()
    except UnicodeEncodeError:  # it holds bytes that were not UTF-8
        data = line.encode(errors="surrogateescape")
        whole = line.lstrip().startswith("{") and line.rstrip().endswith("}")
        return from_code_page(data).encode() if whole else data
