"""The demand point of least F. Doubles rule out nearly all; the rest are compared exactly.

Here F is in units of the total weight times the extent, less a constant, and offsets are in units
of the extent.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.sorting import offsets, scaled_normal

# The outline that is drawn around the best point of a window: its corners, their greatest distance
# from that point, and the pieces into which each side is cut.
_CORNERS = 16
_RADIUS = 2.0
_PIECES = 4


class Term(NamedTuple):
    """One family's term of F at each of its lines, and its slopes before and after them all."""

    offsets: NDArray[np.float64]
    values: NDArray[np.float64]
    first_slope: float
    last_slope: float


def best_point(arrangement: Arrangement) -> int | None:
    """The lowest index of such a point; None if the windows are too narrow to tell."""
    lattice, constants = arrangement.lattice, arrangement.constants
    n, whole, terms = len(lattice.x), not arrangement.windowed, []
    values, windows = np.zeros(n), np.zeros(n, np.int16)
    for j, lines in enumerate(arrangement.families):
        term = _term(arrangement, j)
        np.add.at(values, lines.order, term.values.repeat(lines.ends[1:] - lines.ends[:-1]))
        if not whole:
            np.add.at(windows, lines.order, np.int16(1))
            terms.append(term)
    # Per unit of share: each gap between lines is off by under 2^-49, and each sum, being below 2,
    # rounds by under 2^-52. Two values are compared, and m more sums made.
    error = sum(constants.rough_shares) * (max(arrangement.counts) + constants.m) * 2.0**-47
    if whole:
        return _least(arrangement, np.flatnonzero(values <= values.min() + error))
    inside = np.flatnonzero(windows == constants.m)
    if not len(inside):
        return None
    least = values[inside].min()
    index = _least(arrangement, inside[values[inside] <= least + error])
    # Between lines and beyond them a value also carries the error of a place and of a slope, on
    # numbers below 8; and the bound on a side adds up three values.
    return index if _least_around(arrangement, terms, index) > least + 64 * error else None


def _term(arrangement: Arrangement, j: int) -> Term:
    lines, lattice = arrangement.families[j], arrangement.lattice
    places = offsets(lines.x, lines.y, lattice.extent, arrangement.constants.offset[j])
    # From one line to the next, the term changes by the gap times the weight behind less the weight
    # ahead. Its value on the first line is the same for all points, so it is left out.
    share, slopes = arrangement.constants.rough_shares[j], np.array(lines.weight, np.float64)
    slopes *= 2 * share / lattice.total_weight
    slopes -= share
    values = np.zeros(len(places))
    np.cumsum((places[1:] - places[:-1]) * slopes[1:-1], out=values[1:])
    return Term(places, values, slopes[0], slopes[-1])


def _least(arrangement: Arrangement, close: NDArray[np.int64]) -> int:
    """The first of the points `close` that has the least F, exactly."""
    if len(close) == 1:
        return int(close[0])
    lattice, value = arrangement.lattice, arrangement.constants.value
    chosen = np.zeros(len(lattice.x), bool)
    chosen[close] = True
    ranks = np.array([lines.ranks_of(chosen) for lines in arrangement.families])
    # Copies of one point share all their ranks, and any two ranks fix the point.
    firsts = np.sort(np.unique(ranks[0] * (len(chosen) + 1) + ranks[1], return_index=True)[1])

    def pulls(at: int) -> list[int]:
        first = firsts[at]
        return arrangement.pulls(ranks[:, first].tolist(), lattice.point(close[first]))[1]

    estimates = [value.estimate(pulls(at)) for at in range(len(firsts))]
    least = arrangement.precision.least(estimates, lambda at: (value, pulls(at)))
    return int(close[firsts[least[0]]])


def _least_around(arrangement: Arrangement, terms: list[Term], index: int) -> float:
    """A lower bound of F on a closed outline that lies around point `index`, within every window.

    If that is above F at the point, then by convexity so is F everywhere outside the outline, which
    is where the demand points lie that are not in every window.
    """
    lattice, families = arrangement.lattice, arrangement.families
    normals = np.array([scaled_normal(offset, 1) for offset in arrangement.constants.offset])
    here = normals @ [coordinate / max(lattice.extent, 1) for coordinate in lattice.point(index)]
    turn = np.linspace(0, 2 * np.pi, _CORNERS, endpoint=False)
    rays = normals @ [np.cos(turn), np.sin(turn)]
    # For each family, the share of the room to its window's edge that a unit of each ray uses up.
    uses = [np.full(_CORNERS, 1 / _RADIUS)]
    for lines, term, centre, ray in zip(families, terms, here, rays, strict=True):
        for side, beyond in ((0, lines.weight[0]), (-1, lattice.total_weight - lines.weight[-1])):
            if beyond:
                room = 0.99 * (term.offsets[side] - centre)
                if abs(room) < 2.0**-40:  # a hundredth of it must cover all rounding
                    return -np.inf
                uses.append(ray / room)
    corners = rays / np.max(uses, axis=0)
    # Even steps along each side, and one beyond each end. Indices are family, side and step.
    shares = np.arange(-1, _PIECES + 2) / _PIECES
    sides = np.roll(corners, -1, axis=1) - corners
    probes = here[:, None, None] + corners[:, :, None] + sides[:, :, None] * shares
    values = sum(map(_extended, terms, probes), np.zeros(probes.shape[1:]))
    # Over one step, a convex function lies above the line through its two values before, and above
    # that through its two values after.
    before, first, last, after = (values[:, at : at + _PIECES] for at in range(4))
    bounds = np.minimum(first, 2 * first - before), np.minimum(last, 2 * last - after)
    return float(np.maximum(*bounds).min())


def _extended(term: Term, places: NDArray[np.float64]) -> NDArray[np.float64]:
    """The term at any offsets. Beyond its window it goes straight on, so it stays convex."""
    knots = np.maximum.accumulate(term.offsets)
    before, after = np.minimum(places - knots[0], 0), np.maximum(places - knots[-1], 0)
    values: NDArray[np.float64] = np.interp(places, knots, term.values)
    values += before * term.first_slope + after * term.last_slope
    return values
