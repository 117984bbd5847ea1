"""What a caller may say about a file, and what a reader gives back."""

import pickle
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import attrs

from aloc_trace.errors import InputError
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import JoinedLabels, PointError, Problem, Values
from aloc_trace.readers.cells import numbers_of

# Reading every row twice would double the time of a large run.
_ROWS_KEPT = 256
# A system of coordinates is an authority's code, or WKT. This one is longitude, then latitude.
LONLAT = "OGC:CRS84"
# Not stated, but the numbers look like it.
MAYBE_LONLAT = "?"


@attrs.frozen(kw_only=True)
class Options:
    """A column is given by its name or its number. `decimal` is "." or ","."""

    orientations: Orientations | None = None
    costs: Costs = None
    x: str | None = None
    y: str | None = None
    weight: str | None = None
    label: str | None = None
    skip_rows: int | None = None
    decimal: str | None = None
    delimiter: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    layer: str | None = None
    negative: str | None = None
    summaries: str | None = None
    hidden: str | None = None
    project: str | None = None

    def refuse_columns(self, what: str, but: str = "") -> None:
        for name in ("x", "y", "weight", "label"):
            if name != but and getattr(self, name) is not None:
                raise InputError(f"--{name} chooses a column, but {what} has none to choose")


class Written(NamedTuple):
    """The problem as its file and flags wrote it, for a second reading to check ours. `rows` has
    x, y and the weight, by their place from 0: all `size` of them, or an even sample."""

    size: int
    rows: dict[int, tuple[object, object, object]]
    orientations: Orientations = DEFAULT
    costs: Costs = None


@attrs.frozen
class Loaded:
    """`used` says where the points were found, and `system` what their coordinates are, if the
    file shows that. There is a `distortion` if we projected them."""

    problem: Problem
    written: Written
    used: str = ""
    system: str | None = None
    start: int | None = None
    distortion: float | None = None

    def changed(self, **fields: Any) -> "Loaded":
        """With these fields of the problem replaced."""
        return attrs.evolve(self, problem=attrs.evolve(self.problem, **fields))

    def with_norm(self, norm: OrientationSet, orientations: Orientations, costs: Costs) -> "Loaded":
        """`orientations` and `costs` are the `norm` as it was written."""
        written = self.written._replace(orientations=orientations, costs=costs)
        return attrs.evolve(self.changed(orientations=norm), written=written)


def from_columns(
    columns: Sequence[Values],
    labels: Sequence[str] | JoinedLabels | None,
    place: Callable[[PointError], InputError],
    used: str = "",
    system: str | None = None,
) -> Loaded:
    """`columns` are x, y and any weights. `place` puts a point's error in its place in the file."""
    try:
        numbers = [cells if (read := numbers_of(cells)) is None else read for cells in columns]
        problem = Problem.from_columns(*numbers, labels=labels)
    except PointError as error:
        raise place(error) from None
    x, y, *weights = columns
    kept = sorted({step * (len(x) - 1) // (_ROWS_KEPT - 1) for step in range(_ROWS_KEPT)})
    rows = {at: (x[at], y[at], weights[0][at] if weights else 1) for at in kept}
    # Copies: the cells themselves lie all over the table's memory, and would keep it in use.
    return Loaded(problem, Written(len(x), pickle.loads(pickle.dumps(rows))), used, system)


def at_lines(lines: Sequence[int]) -> Callable[[PointError], InputError]:
    return lambda error: InputError(error.cause, line=lines[error.index])
