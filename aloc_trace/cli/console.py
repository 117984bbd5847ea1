"""Results go to standard output; notices, errors and progress go to standard error."""

import codecs
import json
import math
import sys
from collections.abc import Iterable, Iterator, Sequence
from enum import IntEnum
from typing import Any, TypeVar

from aloc_trace.errors import printable

T = TypeVar("T")
_PLAIN = {"−": "-", "…": "...", "°": "deg", "π": "pi", "⋮": ":"}
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹", "0123456789")


class Exit(IntEnum):
    HOLDS = 0
    VIOLATED = 1
    UNUSABLE = 2
    OUR_FAULT = 3
    # What a shell reports for a program ended by SIGINT or SIGPIPE.
    INTERRUPTED = 130
    PIPE_CLOSED = 141


def _in_ascii(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    chars = error.object[error.start : error.end]
    if (exponent := chars.translate(_SUPERSCRIPTS)).isascii():
        return f"^{exponent}", error.end
    return "".join(_PLAIN.get(char) or ascii(char)[1:-1] for char in chars), error.end


codecs.register_error("aloc-trace", _in_ascii)


def say(*lines: str) -> None:
    print("\n".join(map(printable, lines)))


def say_json(data: object) -> None:
    print(json.dumps(_finite(data)))


def _finite(data: Any) -> Any:
    """JSON has no NaN or infinity."""
    if isinstance(data, dict):
        return {key: _finite(value) for key, value in data.items()}
    if isinstance(data, list | tuple):
        return [_finite(value) for value in data]
    return str(data) if isinstance(data, float) and not math.isfinite(data) else data


def note(message: str) -> None:
    print(f"note: {printable(message)}", file=sys.stderr)


def complain(message: str) -> None:
    print(f"aloc-trace: error: {printable(message)}", file=sys.stderr)


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]


def meter(unit: str, total: int | None = None, items: Iterable[Any] | None = None) -> Any:
    """A progress bar. It shows on a terminal only, and only once the work has taken a moment."""
    from tqdm import tqdm

    return tqdm(items, total=total, unit=f" {unit}", delay=0.7, leave=False, disable=None)


def progress(items: Iterable[T], unit: str) -> Iterator[T]:
    # Where no bar would show, the import is saved too.
    return iter(meter(unit, items=items) if sys.stderr.isatty() else items)
