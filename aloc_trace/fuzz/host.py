"""A user's Python function as a program: its result as text, and the process that serves it.

The function runs in a process of its own, so that a hang or a crash can be ended. That process
answers each line of JSON on standard input with a line of JSON and an empty line. The answer is a
`Printed`, or else says how the function failed. Little is imported, so that it starts quickly.
"""

import inspect
import json
import math
import numbers
import os
import re
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import reduce
from importlib import import_module
from itertools import chain, islice
from pathlib import Path
from typing import Any, NamedTuple

# In bytes, for one problem. No walk on a fuzzed problem is nearly so long.
MOST_OUTPUT = 1 << 20


class UnreadableError(ValueError):
    """A result that stands for no output."""


class Printed(NamedTuple):
    """`text` is `handed` if its numbers are as the function holds them, and were not rounded for
    printing. If more was to come, `cut_at` names the limit that it met."""

    text: str
    handed: bool = False
    cut_at: str = ""


def printed(result: Any, most_bytes: int = sys.maxsize, most_items: int = sys.maxsize) -> Printed:
    """What a program would have printed: text as it is, a row of numbers as a line, and a record
    as a line of JSON."""
    if isinstance(result, os.PathLike):
        result = Path(result).read_bytes()
    if isinstance(result, bytes):
        result = result.decode(errors="replace")
    if hasattr(result, "columns") and hasattr(result, "to_csv"):  # a data frame
        result = result.to_csv(index=False)
    if isinstance(result, str):
        too_long = len(result) > most_bytes
        return Printed(result[:most_bytes], cut_at=megabytes(most_bytes) if too_long else "")
    if isinstance(result, Mapping):  # a record, or else points that are its keys
        result = list(result) if isinstance(next(iter(result), None), tuple) else [result]
    if not has_items(result):
        raise UnreadableError(f"it is {result!r:.40}, not points, records, events or text")
    lines: list[str] = []
    length, last, cut_at = 0, None, ""
    for row in _rows(iter(result), most_bytes):
        if length > most_bytes or len(lines) == most_items:
            cut_at = megabytes(most_bytes) if length > most_bytes else f"{most_items:,} items"
            break
        last = list(row) if has_items(row) else row
        lines.append(_line(last))
        length += len(lines[-1])
    return Printed("".join(lines), _is_handed(last) and not isinstance(last, str), cut_at)


def megabytes(size: int) -> str:
    return f"{size >> 20} MB"


def has_items(value: Any) -> bool:
    """Whether it is a list, or stands for one. It may be good for one pass only."""
    if not isinstance(value, Iterable) or isinstance(value, str | bytes | Mapping):
        return False
    return not _has_no_dimension(value)


def _has_no_dimension(value: Any) -> bool:
    """Such an array is a number."""
    return getattr(value, "ndim", None) == 0


def _rows(items: Iterator[Any], most: int) -> Iterable[Any]:
    """Items that are numbers make one row: just the answer, as (x, y)."""
    head = list(islice(items, 1))
    if head and (isinstance(head[0], numbers.Number) or _has_no_dimension(head[0])):
        return [[*head, *islice(items, most)]]
    return chain(head, items)


def _is_handed(row: Any) -> bool:
    """Unless it has numbers as text."""
    if isinstance(row, str):
        return not re.fullmatch(r"\s*[-+]?\.?\d[-+.\deE]*\s*", row)
    if isinstance(row, Mapping):
        return all(map(_is_handed, row.values()))
    return all(map(_is_handed, row)) if isinstance(row, list | tuple) else True


def _line(row: Any) -> str:
    if isinstance(row, str):
        return row.removesuffix("\n") + "\n"
    try:
        if isinstance(row, list):
            return " ".join(map(_cell, row)) + "\n"
        return json.dumps(_as_json(row)) + "\n"
    except (TypeError, ValueError, RecursionError) as error:
        raise UnreadableError(str(error)) from None


def _cell(value: Any) -> str:
    if isinstance(value, float):  # as nearly all are
        return str(value)
    if has_items(value):
        return f"({', '.join(map(_cell, value))})"
    return str(_as_json(value))


def _as_json(value: Any) -> Any:
    """A Fraction becomes p/q, which stays exact. Any other number keeps its digits."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    if isinstance(value, str | bool | None):
        return value
    if isinstance(value, numbers.Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        return top if bottom == 1 else f"{top}/{bottom}"
    if isinstance(value, numbers.Number):
        return str(value)
    if isinstance(value, Mapping):
        return {str(key): _as_json(item) for key, item in value.items()}
    if has_items(value):
        return list(map(_as_json, value))
    if _has_no_dimension(value):
        return _as_json(value.item())
    from aloc_trace.log import codec, events

    return _as_json(codec.plain(value)) if isinstance(value, events.Event) else str(value)


# The process


def serve(target: str, answer_only: bool) -> None:
    # The function may print or read as it likes: the protocol moves off the standard streams.
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(0, 1)

    def reply(message: dict[str, Any]) -> None:
        replies.write(json.dumps(message) + "\n\n")
        replies.flush()

    try:
        function = _function(target)
    except (Exception, SystemExit) as error:
        reply(_crash(error))
        return
    reply(Printed("")._asdict())
    for line in requests:
        reply(_answer(function, json.loads(line), answer_only))


def _function(target: str) -> Any:
    module, _, name = target.rpartition(":")
    if module.endswith(".py"):
        folder, module = os.path.split(os.path.abspath(module.removesuffix(".py")))
        sys.path.insert(0, folder)
    function: Any = reduce(getattr, name.split("."), import_module(module))
    if not callable(function):
        raise TypeError(f"{name} is not a function")
    with suppress(ValueError):  # a built-in may not tell its signature
        try:
            inspect.signature(function).bind({})
        except TypeError:
            raise TypeError(f"{name} must take one argument, the problem as a dict") from None
    return function


def _answer(function: Callable[[Any], Any], given: Any, answer_only: bool) -> dict[str, Any]:
    # A walk has fewer steps than there are pairs of lines. So a generator that goes round in a
    # circle can be stopped early, with room to spare for many items a step.
    lines = len(given["points"]) * len(given.get("orientations") or given["vertices"])
    try:
        result = function(given)
        may_circle = isinstance(result, Iterator) and not answer_only
        most_items = 1000 + 10 * lines**2 if may_circle else sys.maxsize
        return printed(result, MOST_OUTPUT, most_items)._asdict()
    except UnreadableError as error:
        return {"rule": "output", "message": f"the result is unreadable: {error}"}
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = next((frame for frame in reversed(frames) if frame.filename != __file__), None)
        place = f" ({os.path.basename(frame.filename)}, line {frame.lineno})" if frame else ""
        return _crash(error, place)


def _crash(error: BaseException, place: str = "") -> dict[str, str]:
    kind, said = type(error).__name__, str(error).strip().splitlines()[:1]
    message = ": ".join([kind, *said])[:200] + place
    return {"rule": "crash", "kind": kind, "message": message, "traceback": traceback.format_exc()}


if __name__ == "__main__":
    serve(sys.argv[1], answer_only="--answer-only" in sys.argv[2:])
