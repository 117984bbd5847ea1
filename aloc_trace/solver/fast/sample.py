"""Where a sample of the demand puts the optimum. It is a guess, and no result depends on it."""

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace.model.problem import Lattice

# A sample so many times smaller is enough to size a window, and only that one is sorted.
_THINNING = 12
_CUTS = 40
_GOLDEN = (5**0.5 - 1) / 2
# A window holds at least this many of the sample's lines on either side of the guess.
_LINES = 5


@attrs.frozen(eq=False)
class Sample:
    """Offsets in each family, of points drawn in proportion to their weights."""

    # The standard error of a median, as a share of the weight.
    _error: float
    # Offsets from `origins`, a point among the others, so that single precision will do.
    _drawn: NDArray[np.float32]
    _origins: NDArray[np.float64]
    # The offsets of the sample's optimum.
    _centres: NDArray[np.float64]
    # A thinner sample, drawn without regard to weight, in ascending order.
    _sorted: NDArray[np.float64]

    def windows(self, errors: float) -> list[tuple[float, float]] | None:
        """For each family, the offsets within so many standard errors of the optimum's; or None if
        they are unlikely to save work."""
        size = self._sorted.shape[1]
        reach, windows, held = int(errors * self._error * size), [], 0
        for offsets, centre in zip(self._sorted, self._centres, strict=True):
            low = high = middle = int(offsets.searchsorted(centre))
            for _ in range(_LINES):
                if low > 0:
                    low = int(offsets.searchsorted(offsets[low - 1]))
                if high < size:
                    high = int(offsets.searchsorted(offsets[high], "right"))
            # An optimum near the rim of the demand has fewer lines on one side than are wanted.
            low, high = max(min(low, middle - reach), 0), min(max(high, middle + reach), size)
            held += high - low
            seen = offsets[low : high + 1]
            if len(set(seen)) > _LINES and 2 * np.diff(seen).max() > seen[-1] - seen[0]:
                return None  # mostly one gap, along which F is too level to hem in the best start
            windows.append(
                (offsets[low] if low > 0 else -np.inf, offsets[high] if high < size else np.inf)
            )
        # Where demand lies only at the windows' rims, the best start may be anywhere.
        near, inner = self._drawn, 0.9 * np.array(windows).T + 0.1 * self._centres - self._origins
        for j, (first, last) in enumerate(inner.T.tolist()):
            near = near[:, (near[j] >= first) & (near[j] <= last)]
        return windows if 2 * held < self._sorted.size and near.size else None


def draw(lattice: Lattice, normals: NDArray[np.float64], shares: list[float]) -> Sample:
    size = int(6 * len(lattice.x) ** (2 / 3))
    # Even steps suit sorted input, and the jitter keeps them from falling in with a grid.
    steps = np.arange(size)
    marks = (steps + steps * _GOLDEN % 1) * (lattice.total_weight / size)
    chosen = np.cumsum(lattice.weights)[:-1].searchsorted(marks.astype(np.int64), "right")
    points = np.array([lattice.x[chosen], lattice.y[chosen]], np.float64)
    near = np.median(points[:, ::_THINNING], axis=1)
    points -= near[:, None]
    error, origins = 0.5 / size**0.5, normals @ near
    drawn = normals.astype(np.float32) @ points.astype(np.float32)
    centres = origins + _optimum(points, drawn, normals, np.array(shares), error)
    even = (marks[::_THINNING] * (len(lattice.x) / lattice.total_weight)).astype(np.int64)
    thin = normals @ np.array([lattice.x[even], lattice.y[even]], np.float64)
    return Sample(error, drawn, origins, centres, np.sort(thin))


def _optimum(
    points: NDArray[np.float64],
    offsets: NDArray[np.float32],
    normals: NDArray[np.float64],
    shares: NDArray[np.float64],
    error: float,
) -> list[float]:
    """Its offsets. Again and again, cut off the half of a polygon that lies uphill."""
    (left, bottom), (right, top) = points.min(axis=1).tolist(), points.max(axis=1).tolist()
    polygon = [left + bottom * 1j, right + bottom * 1j, right + top * 1j, left + top * 1j]
    # Any less slope than this is lost in the sample's own error.
    level, middle = error / 2 * shares.sum() * np.hypot(*normals[0]), 0j
    for _ in range(_CUTS):
        cuts: list[float] = (normals @ (middle.real, middle.imag)).tolist()
        below = [np.count_nonzero(row < cut) for row, cut in zip(offsets, cuts, strict=True)]
        uphill = complex(*((2 * np.array(below) / points.shape[1] - 1) * shares) @ normals)
        if abs(uphill) < level:
            break
        polygon = _downhill(polygon, middle, uphill) or polygon
        middle = sum(polygon) / len(polygon)
    return cuts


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
