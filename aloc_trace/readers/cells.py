"""Cells, and columns of them. Every format gives its values as text, so that none is rounded.

A column is any sequence of cells. A million strings cost more than the whole walk, though, so a
long column stays `Compact`, and its numbers are read without making them.
"""

import json
import numbers
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace.errors import quoted
from aloc_trace.model.rationals import Column, Integers, read_decimals

Cells: TypeAlias = Sequence[str]
_SWAPPED_MARKS = bytes.maketrans(b".,", b",.")


class Typed(str):
    """A number that its format stored as a number, so that no local spelling applies."""

    __slots__ = ()


def cell(value: object) -> str:
    """A value of a document, a sheet or a data frame as a table's cell."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, list | tuple | dict):  # it may be a position, such as [1, 2]
        return json.dumps(value, default=str, ensure_ascii=False).replace('"', "")
    if isinstance(value, int) and value.bit_length() > 10_000:  # too long for `str`
        return quoted(value)
    is_number = isinstance(value, numbers.Real | Decimal) and not isinstance(value, bool)
    return Typed(value) if is_number else str(value)


class Compact(Sequence[str]):
    """A column that makes its cells only when they are asked for."""

    @property
    @abstractmethod
    def numbers(self) -> Column | NDArray[Any] | None:
        """All of them, if every cell is a number with no local spelling."""

    @abstractmethod
    def taken(self, rows: NDArray[np.bool_]) -> "Compact": ...

    @abstractmethod
    def at(self, row: int) -> str: ...

    def __getitem__(self, rows: Any) -> Any:
        if isinstance(rows, slice):
            return list(map(self.at, range(len(self))[rows]))
        return self.at(rows)


class Stored(Compact):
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

    def at(self, row: int) -> str:
        text = str(self._values[row])
        return "" if text == "nan" else Typed(text.removesuffix(".0"))


class Packed(Compact):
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
        bounds = np.column_stack([self._starts, self._ends + 1]).ravel()
        runs = np.diff(bounds, prepend=np.int32(0))  # by turns between cells, and within one
        within = np.repeat(np.tile([False, True], len(self)), runs)
        codes = np.frombuffer(self._data, np.uint8, len(within))[within]
        codes[np.cumsum(runs[1::2]) - 1] = 0
        return _text(codes[:-1].tobytes())

    def taken(self, rows: NDArray[np.bool_]) -> "Packed":
        return Packed(self._data, self._starts[rows], self._ends[rows])

    def at(self, row: int) -> str:
        return _text(self._data[self._starts[row] : self._ends[row]])

    def with_marks_swapped(self) -> "Packed":
        """With a point for each comma, and a comma for each point."""
        return Packed(self._data.translate(_SWAPPED_MARKS), self._starts, self._ends)


def _text(data: bytes) -> str:
    text = data.decode(errors="surrogatepass")
    return text.replace('""', '"') if '"' in text else text


def numbers_of(cells: object) -> Column | NDArray[Any] | None:
    """The numbers of a compact column that holds nothing else."""
    return cells.numbers if isinstance(cells, Compact) else None


def joined(cells: Cells) -> str:
    """The cells in one text, for searches. No text that we read has the \\0 between them."""
    return cells.joined if isinstance(cells, Packed) else "\0".join(cells)


def without(values: Any, rows: Sequence[int]) -> Any:
    """A column, or the lines of a table, without some rows."""
    if not rows:
        return values
    kept = np.ones(len(values), bool)
    kept[list(rows)] = False
    if isinstance(values, Compact):
        return values.taken(kept)
    if isinstance(values, memoryview):
        return np.asarray(values)[kept].data
    return [value for value, keep in zip(values, kept.tolist(), strict=True) if keep]
