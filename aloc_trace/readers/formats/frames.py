"""The data frames of pandas, GeoPandas and polars, as tables. None of these is imported here."""

from typing import Any

import attrs

from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.cells import Cells, Stored, cell
from aloc_trace.readers.options import Loaded, Options
from aloc_trace.readers.tables.grid import Table
from aloc_trace.readers.tables.points import read_numbered


def _makers(frame: object) -> set[str]:
    return {kind.__module__.partition(".")[0] for kind in type(frame).__mro__}


def check_frame(frame: object) -> None:
    if _makers(frame).isdisjoint({"pandas", "polars"}) or not hasattr(frame, "filter"):
        raise InputError(
            f"load takes the name of a file or a data frame, not {quoted(type(frame).__name__)}; "
            "for pairs or an array, use Problem.from_points"
        )


def read_frame(frame: Any, options: Options, /) -> Loaded:
    makers = _makers(frame)
    if "polars" in makers and hasattr(type(frame), "collect"):
        frame = frame.collect()
    if not hasattr(type(frame), "columns"):  # one column, which may hold positions
        frame = frame.to_frame()
    skipped = options.skip_rows or 0
    frame = frame.slice(skipped) if "polars" in makers else frame.iloc[skipped:]
    if "polars" in makers:
        named = [(series.name, series) for series in frame.get_columns()]
    else:
        named = [*_index_of(frame), *frame.items()]
    if not (len(frame) and named):
        raise InputError("there are no points: it is empty")
    geometry = frame.active_geometry_name if "geopandas" in makers else None
    named = [(name, series) for name, series in named if geometry is None or name != geometry]
    rows = range(skipped + 1, skipped + 1 + len(frame))
    header = _header([name for name, _ in named], options)
    table = Table(header, [_cells(series) for _, series in named], rows, row_word="row")
    if geometry is None:
        return read_numbered(table, options)
    from aloc_trace.readers.formats.gis import read_features

    table = attrs.evolve(table, header=header or [""] * table.width, lines=())
    system = None if frame.crs is None else frame.crs.to_string()
    return read_features(table, frame.geometry.to_wkb().tolist(), system, options)


def _index_of(frame: Any) -> list[tuple[Any, Any]]:
    """The levels of a pandas index are columns too, unless they only number the rows."""
    levels = map(frame.index.get_level_values, range(frame.index.nlevels))
    return [
        (level.name or "", level)
        for level in levels
        if level.name not in list(frame.columns) and (level.name or level.dtype.kind not in "iu")
    ]


def _header(names: list[Any], options: Options) -> list[str]:
    """A frame made from an array has numbers for names. They count only if the user gives one."""
    made_up = (list(range(len(names))), [f"column_{at}" for at in range(len(names))])
    if names in made_up and {options.x, options.y, options.weight, options.label} <= {None, "none"}:
        return []
    return [" ".join(map(str, name)) if isinstance(name, tuple) else str(name) for name in names]


def _cells(series: Any) -> Cells:
    kind = str(series.dtype).lower()
    if kind.startswith(("int", "uint", "float")):
        values = series.to_numpy()
        # Gaps turn whole numbers into floats, which may not hold them.
        if values.dtype.kind in ("f" if kind.startswith("float") else "iu"):
            return Stored(values)
    missing = series.isna() if hasattr(series, "isna") else series.is_null()
    pairs = zip(series.to_list(), missing, strict=True)
    return ["" if is_missing else _cell(value) for value, is_missing in pairs]


def _cell(value: Any) -> str:
    if isinstance(value, bytes):
        return value.hex()
    if hasattr(value, "wkb_hex"):  # a geometry of shapely's, whose text would be rounded
        return str(value.wkb_hex)
    return cell(value.tolist() if getattr(value, "ndim", 0) else value)
