"""What a Python function returns, as the text that a program would have printed."""

import json
import numbers
import os
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any


def as_text(result: Any) -> str:
    """Text stays as it is, a row of numbers becomes a line, and a record a line of JSON."""
    if isinstance(result, os.PathLike):
        result = Path(result).read_bytes()
    if isinstance(result, bytes):
        return result.decode(errors="replace")
    if isinstance(result, str):
        return result
    if hasattr(result, "columns") and hasattr(result, "to_csv"):  # a data frame
        return str(result.to_csv(index=False))
    if isinstance(result, Mapping):
        return _line(result)
    if not isinstance(result, Iterable):
        raise TypeError(f"it is {result!r:.40}, not points, records, events or text")
    rows = list(result)
    if rows and isinstance(rows[0], numbers.Number):  # just the answer, as (x, y)
        rows = [rows]
    return "".join(map(_line, rows))


def _line(row: Any) -> str:
    if isinstance(row, str):
        return row.removesuffix("\n") + "\n"
    if isinstance(row, Mapping):
        return _json(row) + "\n"
    if type(row).__module__ == "aloc_trace.log.events":
        from aloc_trace.log.codec import encode

        return encode(row).decode()
    return " ".join(map(_number, row)) + "\n"


def _number(value: Any) -> str:
    """An int or a Fraction is exact, which p/q says. Any other number has the digits it shows."""
    if isinstance(value, numbers.Rational):
        return f"{value.numerator}/{value.denominator}"
    return str(value)


def _json(value: Any) -> str:
    if isinstance(value, Mapping):
        pairs = (f"{json.dumps(str(key))}: {_json(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if value is None or isinstance(value, str | bool):
        return json.dumps(value)
    if isinstance(value, numbers.Rational):
        return f'"{_number(value)}"'
    if isinstance(value, numbers.Real | Decimal):
        return str(value) if value - value == 0 else json.dumps(float(value))
    if isinstance(value, Iterable):
        return "[" + ", ".join(map(_json, value)) + "]"
    return json.dumps(str(value))
