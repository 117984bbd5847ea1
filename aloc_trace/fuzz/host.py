"""Runs a user's Python function in a process of its own, so that a hang or a crash can be ended.

It answers each line of JSON on standard input with one line: {"output": …} or {"error": …}.
"""

import inspect
import json
import os
import sys
import traceback
from collections.abc import Callable
from contextlib import suppress
from functools import reduce
from importlib import import_module
from itertools import islice
from typing import Any

# A generator that never ends is cut off here; no walk on a fuzzed problem is nearly so long.
_MOST_POINTS = 20_000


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


def _printed(result: Any) -> str:
    if isinstance(result, str):
        return result
    rows = list(islice(result, _MOST_POINTS))
    if rows and not hasattr(rows[0], "__iter__"):  # just the answer, as (x, y)
        rows = [rows]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def main(target: str) -> None:
    # The function may print or read as it likes: the protocol moves off the standard streams.
    requests, replies = os.fdopen(os.dup(0)), os.fdopen(os.dup(1), "w")
    os.dup2(os.open(os.devnull, os.O_RDWR), 0)
    os.dup2(0, 1)

    def reply(**message: str) -> None:
        print(json.dumps(message), file=replies, flush=True)

    try:
        function = _function(target)
    except (Exception, SystemExit) as error:
        reply(error=f"{type(error).__name__}: {error}")
        return
    reply(output="")
    for line in requests:
        try:
            reply(output=_printed(function(json.loads(line))))
        except (Exception, SystemExit) as error:
            frames = traceback.extract_tb(error.__traceback__)
            frame = next((f for f in reversed(frames) if f.filename != __file__), None)
            place = f" ({os.path.basename(frame.filename)}, line {frame.lineno})" if frame else ""
            reply(error=traceback.format_exc(), place=place)


if __name__ == "__main__":
    main(sys.argv[1])
