"""Features through pyogrio and GDAL.

GDAL opens whatever a file refers to, on disk or on the network. So it never sees the user's file.
Each format makes a copy that refers to nothing, and GDAL gets that, alone in a new folder.
"""

import tempfile
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted
from aloc_trace.readers import wkb
from aloc_trace.readers.extra import geo_library
from aloc_trace.readers.features import Feature
from aloc_trace.readers.numerals import Typed


@contextmanager
def private_folder(what: str) -> Iterator[Path]:
    """Where the copy goes. A failure inside is put down to `what`, such as "shapefile"."""
    geo_library("pyogrio", f"reading a {what}")
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)  # GDAL's remarks on our copy
        warnings.filterwarnings("ignore", "Measured")
        try:
            yield Path(folder)
        except (InputError, MemoryError, OSError):
            raise
        except Exception as error:  # a damaged file can fail anywhere in the library
            cause = quoted(str(error).replace(folder, ""), 120)
            raise InputError(f"this is not a readable {what} ({cause})") from None


def features_in(path: Path, layer: str | None = None, encoding: str | None = None) -> list[Feature]:
    from pyogrio import raw

    about, _, shapes, columns = raw.read(
        path, layer=layer, encoding=encoding, datetime_as_string=True
    )
    if len(shapes) > limits.POINTS:
        raise InputError(f"{len(shapes):,} features are past the limit of {limits.POINTS:,}")
    names, features = about["fields"].tolist(), []
    for number, (shape, *cells) in enumerate(zip(shapes, *map(_cells, columns), strict=True), 1):
        if shape is None:
            raise InputError(f"feature {number} has no geometry")
        points, _ = wkb.points(shape)
        if isinstance(points, str):
            raise InputError(f"feature {number} is {points}, not a point")
        features.append(Feature(points, dict(zip(names, cells, strict=True))))
    return features


def _cells(column: Any) -> Sequence[str]:
    """A missing number comes as NaN, and makes its column one of floats."""
    if column.dtype.kind in "iuf":
        return ["" if np.isnan(value) else Typed(str(value).removesuffix(".0")) for value in column]
    return [value if isinstance(value, str) else "" for value in column.tolist()]


def chosen_layer(names: Sequence[str], wanted: str | None) -> str:
    """The layer asked for, or else the only one."""
    listing = ", ".join(map(quoted, names[:12]))
    if not names:
        raise InputError("there are no points: no layer has any")
    if wanted is None and len(names) > 1:
        raise InputError(f"there are several layers ({listing}); choose one with --layer")
    if wanted is not None and wanted not in names:
        raise InputError(f"there is no layer {quoted(wanted)}; the layers are {listing}")
    return wanted or names[0]
