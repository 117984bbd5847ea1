"""What the product says about input: an error when it cannot go on, a notice when it can."""

import unicodedata
import warnings
from collections.abc import Iterator
from contextlib import contextmanager


class InputError(ValueError):
    """The input or the call is unusable. The command line exits with status 2.

    `reason` is the cause; `source` (a file's name) and `line` give the place where known.
    """

    def __init__(self, reason: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(reason, source, line)
        self.reason, self.source, self.line = reason, source, line

    def __str__(self) -> str:
        place = ", ".join(filter(None, [self.source, f"line {self.line}" if self.line else None]))
        return f"{place}: {self.reason}" if place else self.reason


@contextmanager
def reading(source: str) -> Iterator[None]:
    """Name `source` in any error that lacks a place, the operating system's included."""
    try:
        yield
    except InputError as error:
        raise InputError(error.reason, error.source or source, error.line) from None
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(error.strerror or str(error), source) from None


class Notice(UserWarning):
    """The input was used, in a way the user should know about."""


def notify(message: str) -> None:
    warnings.warn(message, Notice, stacklevel=3)


def printable(text: str) -> str:
    """Spell out the characters that would steer a terminal or reorder a line."""
    if text.isprintable():
        return text
    return "".join(ascii(char)[1:-1] if _is_control(char) else char for char in text)


def _is_control(char: str) -> bool:
    reorders = "\u202a" <= char <= "\u202e" or "\u2066" <= char <= "\u2069"
    return reorders or unicodedata.category(char) in {"Cc", "Cs", "Cn", "Zl", "Zp"}


def quoted(value: object, width: int = 40) -> str:
    """A user's value as a message shows it: in quotes, harmless and short."""
    try:
        text = str(value)
    except (ValueError, RecursionError):  # an integer too long to print, or a list too deep
        text = "…"
    return f"'{printable(text if len(text) <= width else text[: width - 1] + '…')}'"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"
