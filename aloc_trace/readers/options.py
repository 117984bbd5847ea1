"""What a caller may say about a file, and what a reader gives back."""

from collections.abc import Callable, Sequence

import attrs

from aloc_trace.errors import InputError
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import JoinedLabels, PointError, Problem, Values
from aloc_trace.model.rationals import Column
from aloc_trace.readers.cells import Compact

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


@attrs.frozen(kw_only=True)
class Contents:
    """A file's points and norm before their numbers are read.

    `used` says where the points were found, and `system` what their coordinates are, if the file
    shows that. `place` puts a point's error in its place in the file.
    """

    x: Values
    y: Values
    weights: Values | None = None
    labels: Sequence[str] | JoinedLabels | None = None
    name: str = ""
    orientations: Orientations = DEFAULT
    costs: Costs = None
    start: int | None = None
    used: str = ""
    system: str | None = None
    place: Callable[[PointError], InputError] = lambda error: error
    is_problem_file: bool = False
    orientations_line: int | None = None
    costs_line: int | None = None

    def problem(self, norm: OrientationSet) -> Problem:
        x, y = _in_bulk(self.x), _in_bulk(self.y)
        weights = None if self.weights is None else _in_bulk(self.weights)
        try:
            return Problem.from_columns(
                x, y, weights, orientations=norm, labels=self.labels, name=self.name
            )
        except PointError as error:
            raise self.place(error) from None


def _in_bulk(values: Values) -> Values | Column:
    if not isinstance(values, Compact):
        return values
    return list(values) if values.numbers is None else values.numbers


def at_lines(lines: Sequence[int]) -> Callable[[PointError], InputError]:
    return lambda error: InputError(error.cause, line=lines[error.index])
