"""The features of a GIS, from whichever format: points, with properties that are columns."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs

from aloc_trace.errors import InputError
from aloc_trace.model.problem import PointError
from aloc_trace.readers.documents import records_grid
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.tables.columns import read_columns

_X, _Y = "geometry x", "geometry y"


class Feature(NamedTuple):
    """`line` is None in a format that has no lines."""

    points: Sequence[tuple[Any, Any]]
    properties: Mapping[str, Any]
    line: int | None = None


def read_features(features: Sequence[Feature], system: str | None, options: Options) -> Contents:
    records, numbers = [], []
    for number, feature in enumerate(features, 1):
        records += [{**feature.properties, _X: x, _Y: y} for x, y in feature.points]
        numbers += [number] * len(feature.points)
    if not records:
        raise InputError("there are no points: the collection is empty")
    # One line may hold every feature, so rows go by the feature's number.
    grid = attrs.evolve(records_grid(records, numbers), row_word="feature")
    own = options.x is not None and options.x != _X
    if not own:  # a geometry has its signs
        options = attrs.evolve(options, x=_X, y=options.y or _Y, negative="none")

    def at_feature(reason: str, number: int) -> InputError:
        return InputError(f"feature {number}: {reason}", line=features[number - 1].line)

    try:
        contents = read_columns(grid, attrs.evolve(options, y=options.y or _Y))
    except InputError as error:
        raise (error if error.line is None else at_feature(error.reason, error.line)) from None
    for number, feature in enumerate(features if contents.weights is not None else (), 1):
        if len(feature.points) > 1:
            reason = f"feature {number} has several points but one set of properties; split it"
            raise InputError(f"{reason}, or give --weight none", line=feature.line)

    def place(error: PointError) -> InputError:
        placed = contents.place(error)
        return at_feature(placed.reason, placed.line or 1)

    return attrs.evolve(contents, system=contents.system if own else system, place=place)
