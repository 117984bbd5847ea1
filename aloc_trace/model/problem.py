"""The problem (3.1): demand points y_i, positive weights w_i and the orientations A."""

import math
import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from fractions import Fraction
from functools import cached_property
from itertools import compress
from typing import Any, Protocol, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace import limits
from aloc_trace.display import Displayed
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.exact.signs import Precision
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.rationals import (
    Column,
    EntryError,
    Integers,
    pair,
    rational_text,
    read_column,
    read_only,
    widened,
)

Values: TypeAlias = Sequence[object] | NDArray[Any]
Point: TypeAlias = tuple[float, float]

_NAMES_Y = re.compile(r"lat|north|(?<![a-z])y(?![a-z])", re.IGNORECASE)
_NAMES_X = re.compile(r"lon|lng|east|(?<![a-z])x(?![a-z])", re.IGNORECASE)


class PointError(InputError):
    """One point is unusable. A reader puts `cause` at the line that gave point `index` (from 0)
    its `part`, which is "x", "y" or "weight"."""

    def __init__(self, index: int, part: str, cause: str) -> None:
        super().__init__(f"point {index + 1}: {cause}")
        self.args = index, part, cause  # from which a pickle makes it again
        self.index, self.part, self.cause = index, part, cause


class Globe(Protocol):
    """How a problem's plane lies on the earth."""

    @property
    def unit(self) -> str:
        """Of x and y, such as "metre", "US survey foot" or "degree"."""

    @property
    def definition(self) -> str:
        """The system of coordinates, as PROJ takes it."""

    @property
    def is_geographic(self) -> bool:
        """Whether x and y are angles."""

    def lonlat(self, points: Sequence[Point]) -> list[Point]:
        """Longitude and latitude, in degrees on WGS 84."""


@attrs.frozen
class JoinedLabels:
    """Labels with a \\0 between each two. A million strings take more memory than the walk, and
    `solve` never asks for them."""

    text: str

    def __len__(self) -> int:
        return self.text.count("\0") + 1

    def __iter__(self) -> Iterator[str]:
        return map(str.strip, self.text.split("\0"))


def _as_tuple(labels: Iterable[str] | None) -> tuple[str, ...] | None:
    return None if labels is None else tuple(labels)


@attrs.frozen(eq=False)
class Lattice:
    """The problem in integers: point i is `(origin + (x[i], y[i])) / scale`, and x, y ≥ 0."""

    x: Integers = attrs.field(converter=read_only)
    y: Integers = attrs.field(converter=read_only)
    weights: Integers = attrs.field(converter=read_only)
    origin: tuple[int, int]
    scale: int
    weight_scale: int
    extent: int
    total_weight: int

    @cached_property
    def floats(self) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """`x` and `y`, each entry rounded once."""
        return read_only(self.x.astype(np.float64)), read_only(self.y.astype(np.float64))

    def point(self, index: int) -> tuple[int, int]:
        return self.x.item(index), self.y.item(index)


@attrs.frozen(repr=False)
class Problem(Displayed):
    """Where should one facility go to minimise F(x) = Σ w_i d_A(x, y_i)?

    Build one with `from_points` or `load`. Points of weight zero are left out, but the others keep
    the numbers i that the input gave them: `left_out` lists the numbers that are skipped.
    `globe` is there if the points are known to be places. It is neither compared nor logged.
    """

    orientations: OrientationSet
    x: Column
    y: Column
    w: Column
    _labels: tuple[str, ...] | JoinedLabels | None = attrs.field(default=None, eq=_as_tuple)
    name: str = ""
    left_out: tuple[int, ...] = ()
    globe: Globe | None = attrs.field(default=None, eq=False, kw_only=True)

    def __attrs_post_init__(self) -> None:
        check_size(self.n, self.orientations.m)
        for what, column in (("y", self.y), ("weights", self.w), ("labels", self._labels)):
            _check_length(what, column, self.n)
        _refuse_weights(self.w, self.w.units <= 0)
        numbers = (0, *self.left_out, self.n + len(self.left_out) + 1)
        if numbers != tuple(sorted(set(numbers))):
            raise InputError("left_out must list numbers of points, in ascending order")

    @classmethod
    def from_points(
        cls,
        points: Iterable[Iterable[object]] | NDArray[Any],
        weights: Iterable[object] | NDArray[Any] | None = None,
        *,
        orientations: Orientations = DEFAULT,
        costs: Costs = None,
        labels: Iterable[str] | None = None,
        name: str = "",
    ) -> "Problem":
        """A problem from pairs (x, y). Numbers are exact: 0.1 and "0.1" both mean 1/10.

        >>> Problem.from_points([(0, 0), (5, 2.5)], [2, 1], orientations="hexagonal")
        <Problem: 2 points, hexagonal>
        """
        x, y = _columns_of(points)
        return cls.from_columns(
            x,
            y,
            None if weights is None else _listed(weights, "weights"),
            orientations=orientations,
            costs=costs,
            labels=None if labels is None else list(map(str, _listed(labels, "labels"))),
            name=name,
        )

    @classmethod
    def from_columns(
        cls,
        x: Values | Column,
        y: Values | Column,
        weights: Values | Column | None = None,
        *,
        orientations: Orientations = DEFAULT,
        costs: Costs = None,
        labels: Sequence[str] | JoinedLabels | None = None,
        name: str = "",
    ) -> "Problem":
        """As `from_points`, from one sequence for each coordinate."""
        allowed = OrientationSet.parse(orientations, costs)
        check_size(len(x), allowed.m)
        for what, values in (("y", y), ("weights", weights), ("labels", labels)):
            _check_length(what, values, len(x))
        columns = [
            named_column("x", x),
            named_column("y", y),
            named_column("weight", np.ones(len(x), np.int64) if weights is None else weights),
        ]
        left_out: tuple[int, ...] = ()
        units = columns[2].units
        _refuse_weights(columns[2], units < 0)
        if units.min() == 0:
            left_out = tuple((np.flatnonzero(units == 0) + 1).tolist())
            if len(left_out) == len(x):
                raise InputError("every weight is zero, so there are no points to serve")
            shown = ", ".join(map(str, left_out[:5])) + (", …" if len(left_out) > 5 else "")
            notify(f"left out {_points(len(left_out))} of zero weight (i = {shown})")
            kept = np.flatnonzero(units)
            columns = [Column.reduced(column.units[kept], column.scale) for column in columns]
            if labels is not None:
                labels = list(compress(labels, units.tolist()))
        texts: tuple[str, ...] | JoinedLabels | None
        if isinstance(labels, JoinedLabels):
            texts = labels if re.search(r"[^\s\0]", labels.text) else None
        else:
            texts = tuple(labels) if labels and any(labels) else None
        return cls(allowed, columns[0], columns[1], columns[2], texts, name, left_out)

    @cached_property
    def labels(self) -> tuple[str, ...] | None:
        return _as_tuple(self._labels)

    @property
    def n(self) -> int:
        return len(self.x)

    @property
    def points(self) -> tuple[tuple[Fraction, Fraction], ...]:
        return tuple((self.x[index], self.y[index]) for index in range(self.n))

    @property
    def weights(self) -> tuple[Fraction, ...]:
        return tuple(self.w[index] for index in range(self.n))

    def number_of(self, index: int) -> int:
        """The i that users see for the point at `index` (from 0) of `points`."""

        def kept_before(skip: int) -> int:
            return self.left_out[skip] - 1 - skip

        return index + 1 + bisect_right(range(len(self.left_out)), index, key=kept_before)

    def index_of(self, number: int) -> int:
        """The inverse of `number_of`."""
        last = self.n + len(self.left_out)
        if not 1 <= number <= last:
            raise InputError(f"there is no demand point {number}: they are numbered 1 to {last}")
        skipped = bisect_left(self.left_out, number)
        if skipped < len(self.left_out) and self.left_out[skipped] == number:
            raise InputError(f"point {number} has weight zero, so it is not a demand point")
        return number - 1 - skipped

    @cached_property
    def lattice(self) -> Lattice:
        scale = math.lcm(self.x.scale, self.y.scale)
        x, y = self.x.in_scale(scale), self.y.in_scale(scale)
        origin = int(x.min()), int(y.min())
        extent = max(int(x.max()) - origin[0], int(y.max()) - origin[1])
        weights = widened(self.w.units, 2 * self.n * int(self.w.units.max()))
        return Lattice(
            widened(x - origin[0] if origin[0] else x, 4 * extent),
            widened(y - origin[1] if origin[1] else y, 4 * extent),
            weights,
            origin,
            scale,
            self.w.scale,
            extent,
            int(weights.sum()),
        )

    @cached_property
    def precision(self) -> Precision:
        lattice = self.lattice
        return Precision.suited_to(
            self.orientations.spare_bits, lattice.extent, lattice.total_weight
        )

    def __repr__(self) -> str:
        return f"<Problem: {_points(self.n)}, {self.orientations}>"


def _points(count: int) -> str:
    return "1 point" if count == 1 else f"{count} points"


def named_column(what: str, values: Values | Column) -> Column:
    try:
        return values if isinstance(values, Column) else read_column(values)
    except EntryError as error:
        raise PointError(error.index, what, f"{what} {error.reason}") from None


def checked_problem(given: object) -> "Problem":
    if not isinstance(given, Problem):
        raise InputError(
            f"expected a Problem, not {quoted(given)}; make one with load or Problem.from_points"
        )
    return given


def check_size(n: int, m: int) -> None:
    if n == 0:
        raise InputError("there are no points")
    if n > limits.POINTS:
        raise InputError(f"{n:,} points are past the limit of {limits.POINTS:,}")
    if n * m > limits.LINES:
        raise InputError(
            f"{n:,} points times {m} orientations are past the limit of {limits.LINES:,} lines"
        )


def _refuse_weights(weights: Column, bad: NDArray[np.bool_]) -> None:
    if bad.any():
        index = int(bad.argmax())
        kind = "negative" if weights[index] else "zero"
        raise PointError(index, "weight", f"weight {rational_text(weights[index])} is {kind}")


def _check_length(what: str, values: Sized | None, n: int) -> None:
    if values is not None and len(values) != n:
        raise InputError(f"there are {n} points but {len(values)} {what}")


def _listed(values: object, what: str) -> Values:
    if isinstance(values, np.ma.MaskedArray):
        values = values.tolist()  # masked entries become None, which is reported as missing
    elif hasattr(values, "__array__") and (array := np.asarray(values)).ndim:
        return array if array.ndim == 1 or what == "points" else list(array)
    unordered = isinstance(values, Mapping | set | frozenset) and what != "points"
    if (
        unordered
        or isinstance(values, str | bytes | np.ndarray)
        or not isinstance(values, Iterable)
    ):
        raise InputError(f"{what} must be a sequence, not {quoted(values)}")
    return list(values)


def _columns_of(points: Any) -> tuple[Values, Values]:
    names = list(getattr(points, "columns", ()))
    if len(names) == 2:  # a data frame, whose columns may each have a type of their own
        first, second = map(str, names)
        if _NAMES_Y.search(first) and _NAMES_X.search(second):
            notify(
                f"from_points takes the columns in order: x from {quoted(first)} and y from "
                f"{quoted(second)}; load(frame) goes by their names"
            )
        if first != second:
            return _listed(points[names[0]], "x"), _listed(points[names[1]], "y")
    elif len(names) > 2:
        raise InputError(
            f"from_points takes two columns, but the frame has {len(names)}; "
            "load(frame) finds x, y and the weights by their names"
        )
    rows: Any = _listed(points, "points")
    if isinstance(rows, np.ndarray) and rows.ndim == 2 and rows.shape[1] == 2:
        return rows[:, 0], rows[:, 1]
    x, y = [], []
    for index, row in enumerate(rows):
        try:
            first, second = pair(row)
        except InputError as error:
            raise PointError(index, "x", error.reason) from None
        x.append(first)
        y.append(second)
    return x, y
