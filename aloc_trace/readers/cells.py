"""Cells, and columns of them. Every format gives its values as text, so that none is rounded.

A column is any sequence of cells. A million strings cost more than the whole walk, though, so a
long column stays `Stored` or `Packed`, and its `numbers` are read without making them.
"""

import json
from collections.abc import Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace import limits
from aloc_trace.errors import quoted
from aloc_trace.model.rationals import Column, Integers, read_decimals

Cells: TypeAlias = Sequence[str]
_NUMBERS = (float, Decimal, np.integer, np.floating, Fraction)
_BLOCK = 1 << 15
_SWAPPED_MARKS = bytes.maketrans(b".,", b",.")


class Typed(str):
    """A number that its format stored as a number, so that no local spelling applies."""

    __slots__ = ()


def cell(value: object) -> str:
    """A value of a document, a sheet or a data frame as a table's cell."""
    if isinstance(value, str):
        return value.replace("\0", "\ufffd") if "\0" in value else value
    if isinstance(value, _NUMBERS) or (type(value) is int and value.bit_length() < 10_000):
        return Typed(value)
    if isinstance(value, list | tuple | dict):  # it may be a position, such as [1, 2]
        return json.dumps(value, default=str, ensure_ascii=False).replace('"', "")
    return "" if value is None else quoted(value, limits.NUMBER_CHARACTERS)[1:-1]


class Stored(Sequence[str]):
    """An array of numbers. A float means its `repr`, and NaN an empty cell."""

    def __init__(self, values: NDArray[Any]) -> None:
        self._values = values

    def __len__(self) -> int:
        return len(self._values)

    @property
    def numbers(self) -> NDArray[Any] | None:
        return None if np.isnan(self._values).any() else self._values

    def taken(self, rows: NDArray[np.bool_]) -> "Stored":
        return Stored(self._values[rows])

    def __getitem__(self, row: Any) -> Any:
        if isinstance(row, slice):
            return [self[at] for at in range(len(self))[row]]
        text = str(self._values[row])
        return "" if text == "nan" else Typed(text.removesuffix(".0"))


class Packed(Sequence[str]):
    """The cells `data[starts[i]:ends[i]]` of a text in UTF-8, with quotation marks still doubled.
    At least one byte follows each cell."""

    def __init__(self, data: bytes, starts: Integers, ends: Integers) -> None:
        self._data, self._starts, self._ends = data, starts, ends

    def __len__(self) -> int:
        return len(self._starts)

    def __iter__(self) -> Iterator[str]:
        return iter(self.joined.split("\0"))

    @cached_property
    def numbers(self) -> Column | None:
        return read_decimals(np.frombuffer(self._data, np.uint8), self._starts, self._ends)

    @cached_property
    def joined(self) -> str:
        parts = []
        for first in range(0, len(self), _BLOCK):
            starts, ends = self._starts[first : first + _BLOCK], self._ends[first : first + _BLOCK]
            # The bytes run, by turns, within a cell and between two. One past each cell is kept.
            runs = np.diff(np.column_stack([starts, ends + 1]).ravel())
            within = np.repeat(np.arange(len(runs)) % 2 == 0, runs)
            codes = np.frombuffer(self._data, np.uint8, len(within), int(starts[0]))[within]
            codes[np.cumsum(runs[::2]) - 1] = 0
            parts.append(_text(codes[:-1].tobytes()))
        return "\0".join(parts)

    def taken(self, rows: NDArray[np.bool_]) -> "Packed":
        return Packed(self._data, self._starts[rows], self._ends[rows])

    def __getitem__(self, row: Any) -> Any:
        starts, ends = self._starts[row].tolist(), self._ends[row].tolist()
        if isinstance(row, slice):
            return [_text(self._data[start:end]) for start, end in zip(starts, ends, strict=True)]
        return _text(self._data[starts:ends])

    def with_marks_swapped(self) -> "Packed":
        """With a point for each comma, and a comma for each point."""
        return Packed(self._data.translate(_SWAPPED_MARKS), self._starts, self._ends)


def _text(data: bytes) -> str:
    text = data.decode(errors="surrogatepass")
    return text.replace('""', '"') if '"' in text else text


def numbers_of(cells: object) -> Column | NDArray[Any] | None:
    """Those of a stored or packed column, if every cell is a number with no local spelling."""
    return cells.numbers if isinstance(cells, Stored | Packed) else None


def joined(cells: Cells) -> str:
    """The cells in one text, for searches. No cell holds the \\0 between them."""
    return cells.joined if isinstance(cells, Packed) else "\0".join(cells)


def without(values: Any, rows: Sequence[int]) -> Any:
    """A column, or the lines of a table, without some rows."""
    if not rows:
        return values
    kept = np.ones(len(values), bool)
    kept[list(rows)] = False
    if isinstance(values, Stored | Packed):
        return values.taken(kept)
    if isinstance(values, memoryview):
        return np.asarray(values)[kept].data
    return [value for value, keep in zip(values, kept.tolist(), strict=True) if keep]
