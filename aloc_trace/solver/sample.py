"""Where a sample of the demand puts the optimum. It is a guess, and no result depends on it."""

import numpy as np
from numpy.typing import NDArray

from aloc_trace.model.problem import Lattice

# One in so many points of the sample is sorted, which is enough to size a window.
_THINNING = 12
_CUTS = 40
_GOLDEN = (5**0.5 - 1) / 2
# A window holds at least this many of the sample's lines on either side of the guess.
_LINES = 5


class Sample:
    """Points drawn in proportion to their weights, so that each counts once."""

    def __init__(self, lattice: Lattice, normals: NDArray[np.float64], shares: list[float]) -> None:
        size = int(6 * len(lattice.x) ** (2 / 3))
        # Even steps suit sorted input, and the jitter keeps them from falling in with a grid.
        steps = np.arange(size)
        marks = (steps + steps * _GOLDEN % 1) * (lattice.total_weight / size)
        drawn = np.cumsum(lattice.weights)[:-1].searchsorted(marks.astype(np.int64), "right")
        points = np.array([lattice.x[drawn], lattice.y[drawn]], np.float64)
        self._error = 0.5 / size**0.5  # of a median, as a share of the weight
        self._offsets = np.sort(normals @ points[:, ::_THINNING])
        self._centres = normals @ _optimum(points, normals, np.array(shares), self._error)

    def windows(self, errors: float) -> list[tuple[float, float]] | None:
        """For each family, the offsets within so many standard errors of the optimum's; or None if
        that would be most of some family's demand."""
        size = self._offsets.shape[1]
        reach, windows = int(errors * self._error * size), []
        for offsets, centre in zip(self._offsets, self._centres, strict=True):
            low = high = middle = int(offsets.searchsorted(centre))
            for _ in range(_LINES):
                low = low and int(offsets.searchsorted(offsets[low - 1]))
                high = high if high == size else int(offsets.searchsorted(offsets[high], "right"))
            low, high = min(low, middle - reach), max(high, middle + reach)
            if 2 * (high - low) > size:
                return None
            windows.append(
                (offsets[low] if low > 0 else -np.inf, offsets[high] if high < size else np.inf)
            )
        return windows


def _optimum(
    points: NDArray[np.float64],
    normals: NDArray[np.float64],
    shares: NDArray[np.float64],
    error: float,
) -> NDArray[np.float64]:
    """Again and again, cut off the half of a polygon that lies uphill from its middle."""
    size, near = points.shape[1], np.median(points[:, ::_THINNING], axis=1)
    points = points - near[:, None]  # so that single precision will do
    offsets = normals.astype(np.float32) @ points.astype(np.float32)
    (left, bottom), (right, top) = points.min(axis=1).tolist(), points.max(axis=1).tolist()
    polygon = [
        complex(left, bottom),
        complex(right, bottom),
        complex(right, top),
        complex(left, top),
    ]
    middle = 0j
    for _ in range(_CUTS):
        cuts = (normals @ (middle.real, middle.imag)).tolist()
        below = [np.count_nonzero(row < cut) for row, cut in zip(offsets, cuts, strict=True)]
        uphill = complex(*((2 * np.array(below) / size - 1) * shares) @ normals)
        if abs(uphill) < error / 2 * shares.sum() * np.hypot(*normals[0]):
            break  # the rest of the slope is lost in the sample's own error
        polygon = _downhill(polygon, middle, uphill) or polygon
        middle = sum(polygon) / len(polygon)
    return np.array([near[0] + middle.real, near[1] + middle.imag])


def _downhill(polygon: list[complex], middle: complex, uphill: complex) -> list[complex]:
    heights = [((corner - middle) * uphill.conjugate()).real for corner in polygon]
    kept = []
    for at, (corner, height) in enumerate(zip(polygon, heights, strict=True)):
        before, its_height = polygon[at - 1], heights[at - 1]
        if (height > 0) != (its_height > 0):
            kept.append(before + (corner - before) * (its_height / (its_height - height)))
        if height <= 0:
            kept.append(corner)
    return kept
