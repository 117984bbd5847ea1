"""Step 1: which demand point is x⁽⁰⁾. Ties go to the lowest index."""

import numbers
from typing import Literal, TypeAlias

import numpy as np

from aloc_trace.errors import InputError, quoted
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.lines import offsets

Start: TypeAlias = Literal["heaviest", "best"] | int


def check_start(problem: Problem, start: Start) -> None:
    if isinstance(start, numbers.Integral) and not isinstance(start, bool):
        problem.index_of(int(start))
    elif start not in ("heaviest", "best"):
        raise InputError(f"start {quoted(start)} is not heaviest, best or a point's number")


def start_index(arrangement: Arrangement, start: Start) -> int:
    if start == "heaviest":
        return int(np.argmax(arrangement.lattice.weights))
    if start == "best":
        return _best(arrangement)
    return arrangement.problem.index_of(int(start))


def _best(arrangement: Arrangement) -> int:
    """The demand point of least F. Doubles rule out nearly all; the rest are compared exactly."""
    lattice, constants = arrangement.lattice, arrangement.constants
    n, total = len(lattice.x), float(lattice.total_weight)
    shares = [share / (1 << constants.shares.bits) for share in constants.shares.fixed]
    values = np.zeros(n)
    for lines, offset, share in zip(arrangement.families, constants.offset, shares, strict=True):
        # From one line to the next, a family's term of F changes by the gap times the weight behind
        # less the weight ahead. Its value on the first line is the same for all, so it is left out.
        change = np.diff(offsets(lattice, offset)[lines.through])
        change *= np.array(lines.weight[1:-1], np.float64) * (2 * share / total) - share
        values += np.concatenate(([0.0], np.cumsum(change)))[lines.rank_of]
    # Per unit of share: each of up to n gaps is off by under 2^-49, and each sum, being below 2,
    # rounds by under 2^-52. Two values are compared, and m more sums made.
    error = sum(shares) * (n + constants.m) * 2.0**-47
    close = np.flatnonzero(values <= values.min() + error)
    # Copies of one point share all their ranks, and any two ranks fix the point.
    first, second = (lines.rank_of[close].astype(np.int64) for lines in arrangement.families[:2])
    rivals = np.sort(close[np.unique(first * n + second, return_index=True)[1]]).tolist()
    if len(rivals) == 1:
        return int(rivals[0])

    def pulls(index: int) -> list[int]:
        return arrangement.pulls(arrangement.ranks_of(index), lattice.point(index))[1]

    estimates = [constants.value.estimate(pulls(index)) for index in rivals]
    least = arrangement.precision.least(estimates, lambda at: (constants.value, pulls(rivals[at])))
    return int(rivals[least[0]])
