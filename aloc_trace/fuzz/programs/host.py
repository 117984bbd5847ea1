"""Runs a user's Python function in a process of its own, so that a hang or a crash can be ended.

It answers each line of JSON on standard input with a line of JSON and an empty line. The answer has
the `output` and whether it was `handed`, or else a `failure` with its `reason` and `traceback`.
"""

import inspect
import json
import os
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import reduce
from importlib import import_module
from itertools import islice
from typing import Any

from aloc_trace.fuzz.programs.results import as_text, has_items, is_handed

# A generator that never ends is cut off here; no walk on a fuzzed problem is nearly so long.
_MOST_ITEMS = 20_000


def _function(target: str) -> Callable[[Any], Any]:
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
    return function  # type: ignore[no-any-return]


def _answer(function: Callable[[Any], Any], line: str) -> dict[str, Any]:
    try:
        result = function(json.loads(line))
        if isinstance(result, Iterator):
            result = islice(result, _MOST_ITEMS)
        if has_items(result):
            result = list(result)
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        frame = next((f for f in reversed(frames) if f.filename != __file__), None)
        place = f" ({os.path.basename(frame.filename)}, line {frame.lineno})" if frame else ""
        return _failure("crash", _named(error) + place)
    try:
        return {"output": as_text(result), "handed": is_handed(result)}
    except Exception as error:
        return _failure("output", f"the result is unreadable: {error}")


def _named(error: BaseException) -> str:
    said = str(error).strip().splitlines()[:1]
    return ": ".join([type(error).__name__, *said])[:200]


def _failure(kind: str, reason: str) -> dict[str, str]:
    return {"failure": kind, "reason": reason, "traceback": traceback.format_exc()}


def main(target: str) -> None:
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
        reply(_failure("crash", _named(error)))
        return
    reply({"output": ""})
    for line in requests:
        reply(_answer(function, line))


if __name__ == "__main__":
    main(sys.argv[1])
