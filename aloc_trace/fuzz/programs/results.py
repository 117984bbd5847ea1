"""What a Python function returns, as the text that a program would have printed."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any


def has_items(result: Any) -> bool:
    """Whether it is a list, or stands for one. It may be good for one pass only."""
    whole = isinstance(result, str | bytes | Mapping) or _is_frame(result)
    return isinstance(result, Iterable) and not whole and getattr(result, "ndim", 1) != 0


def _is_frame(result: Any) -> bool:
    return hasattr(result, "columns") and hasattr(result, "to_csv")


def as_text(result: Any) -> str:
    """Text stays as it is, a row of numbers becomes a line, and a record a line of JSON."""
    if isinstance(result, os.PathLike):
        result = Path(result).read_bytes()
    if isinstance(result, bytes):
        return result.decode(errors="replace")
    if isinstance(result, str):
        return result
    if _is_frame(result):
        return str(result.to_csv(index=False))
    if isinstance(result, Mapping):
        return _line(result)
    if not has_items(result):
        raise TypeError(f"it is {result!r:.40}, not points, records, events or text")
    rows = list(result)
    if rows and isinstance(rows[0], numbers.Number):  # just the answer, as (x, y)
        rows = [rows]
    return "".join(map(_line, rows))


def is_handed(result: Any) -> bool:
    """Whether its numbers are as the function holds them, and not rounded for printing."""
    for _ in range(2):  # to the first row, and to its first cell
        if has_items(result):
            result = next(iter(result), None)
    return isinstance(result, numbers.Number | Mapping)


def _line(row: Any) -> str:
    if isinstance(row, str):
        return row.removesuffix("\n") + "\n"
    if isinstance(row, Iterable) and not isinstance(row, Mapping):
        return " ".join(map(_number, row)) + "\n"
    # Most functions return pairs, and their hosts start the quicker without this.
    from aloc_trace.claims.documents import as_json

    return json.dumps(as_json(row)) + "\n"


def _number(value: Any) -> str:
    """An int or a Fraction is exact, which p/q says. Any other number has the digits it shows."""
    if isinstance(value, numbers.Rational):
        return f"{value.numerator}/{value.denominator}"
    return str(value)
