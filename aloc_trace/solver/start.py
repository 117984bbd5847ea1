"""Step 1: which demand point is x⁽⁰⁾. Ties go to the lowest index.

The best start is the demand point of least F. Doubles rule out nearly all, and the rest are
compared exactly. In doubles, F is in units of the total weight times the extent, less a constant,
and offsets are in units of the extent.
"""

import numbers
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace.errors import InputError, quoted
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.sorting import offsets

Start: TypeAlias = Literal["heaviest", "best"] | int


def check_start(problem: Problem, start: Start) -> None:
    if isinstance(start, numbers.Integral) and not isinstance(start, bool):
        problem.index_of(int(start))
    elif start not in ("heaviest", "best"):
        raise InputError(f"start {quoted(start)} is not heaviest, best or a point's number")


def start_index(arrangement: Arrangement, start: Start) -> int:
    check_start(arrangement.problem, start)
    if start == "heaviest":
        return int(np.argmax(arrangement.lattice.weights))
    if start == "best":
        return _best_index(arrangement)
    return arrangement.problem.index_of(int(start))


def _best_index(arrangement: Arrangement) -> int:
    values = np.zeros(arrangement.problem.n)
    for j in range(len(arrangement.families)):
        add_term(arrangement, j, values)
    close = np.flatnonzero(values <= values.min() + rounding_error(arrangement))
    return exactly_least(arrangement, close)


class Term(NamedTuple):
    """One family's term of F at each of its lines, and its slopes before and after them all."""

    offsets: NDArray[np.float64]
    values: NDArray[np.float64]
    first_slope: float
    last_slope: float


def add_term(arrangement: Arrangement, j: int, totals: NDArray[np.float64]) -> Term:
    """Add family j's term to the total of each demand point on its lines."""
    lines, lattice = arrangement.families[j], arrangement.lattice
    places = offsets(lines.x, lines.y, lattice.extent, arrangement.constants.offset[j])
    # From one line to the next, the term changes by the gap times the weight behind less the weight
    # ahead. Its value on the first line is the same for all points, so it is left out.
    share, slopes = arrangement.constants.rough_shares[j], np.array(lines.weight, np.float64)
    slopes *= 2 * share / lattice.total_weight
    slopes -= share
    values = np.zeros(len(places))
    ((places[1:] - places[:-1]) * slopes[1:-1]).cumsum(out=values[1:])
    np.add.at(totals, lines.order, values.repeat(lines.ends[1:] - lines.ends[:-1]))
    return Term(places, values, slopes[0], slopes[-1])


def rounding_error(arrangement: Arrangement) -> float:
    """Totals that differ by more than this are in their true order."""
    # Per unit of share: each gap between lines is off by under 2^-49, and each sum, being below 2,
    # rounds by under 2^-52. Two values are compared, and m more sums made.
    constants = arrangement.constants
    return sum(constants.rough_shares) * (max(arrangement.counts) + constants.m) * 2.0**-47


def exactly_least(arrangement: Arrangement, close: NDArray[np.int64]) -> int:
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
        """For each family, the two coordinates of Σ ±w_i·(point − y_i)."""
        x, y = lattice.point(close[firsts[at]])
        sums = arrangement.signed_sums(ranks[:, firsts[at]].tolist())
        return [pull for weight, xs, ys in sums for pull in (weight * x - xs, weight * y - ys)]

    estimates = [value.estimate(pulls(at)) for at in range(len(firsts))]
    least = arrangement.precision.least(estimates, lambda at: (value, pulls(at)))
    return int(close[firsts[least[0]]])
