"""Arrangements that hold just the lines near the optimum, so that most points are never sorted.

A family's *window* is a range of offsets. On either side of it the family's term of F is linear
in the sums Σ w·(1, x, y), which one pass gives exactly. Within its windows such an arrangement is
therefore the true one, except that ranks count from each window's first line.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from aloc_trace.model.problem import Lattice, Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.constants import constants_for
from aloc_trace.solver.lines import Lines, Part, sort_lines
from aloc_trace.solver.sample import Sample
from aloc_trace.solver.sorting import OFFSET_ERROR, offsets, scaled_normal

# Fewer points than this are sorted sooner than they are sampled.
LEAST_POINTS = 20_000
# The half widths that are tried, in standard errors of the sample.
_WIDTHS = (5, 20)
# Offsets in one block of the pass, which should stay in the processor's cache.
_BLOCK = 1 << 16


def widening(problem: Problem) -> Iterator[Arrangement]:
    """Ever wider windows, and at last all the lines."""
    if problem.n >= LEAST_POINTS and _largest_term(problem.lattice) < 2**62:
        shares = constants_for(problem.orientations, problem.precision.bits).rough_shares
        sample = Sample(problem.lattice, _normals(problem), shares)
        for width in _WIDTHS:
            if (windows := sample.windows(width)) and (arrangement := within(problem, windows)):
                yield arrangement
    yield Arrangement.of(problem)


def _largest_term(lattice: Lattice) -> int:
    """A bound on each w·x and w·y, which is past 2^62 if the lattice holds any Python integers."""
    heaviest = int(lattice.weights.max())
    return max(heaviest * lattice.extent, len(lattice.x) * heaviest, 2 * lattice.extent)


def _normals(problem: Problem) -> NDArray[np.float64]:
    constants = constants_for(problem.orientations, problem.precision.bits)
    return np.array([scaled_normal(offset, problem.lattice.extent) for offset in constants.offset])


def within(problem: Problem, windows: list[tuple[float, float]]) -> Arrangement | None:
    """The lines in these windows, if each has any."""
    lattice, constants = (
        problem.lattice,
        constants_for(problem.orientations, problem.precision.bits),
    )
    families = []
    for j, part in enumerate(_parts(lattice, _normals(problem), np.array(windows))):
        if not len(part.members):
            return None
        offset = constants.offset[j]
        lines = sort_lines(lattice, offset, constants.whole_normals[j], part)
        whole = _whole_lines(lines, offsets(lines.x, lines.y, lattice.extent, offset), *windows[j])
        if whole is None:
            return None
        families.append(whole)
    return Arrangement.with_lines(problem, families)


def _whole_lines(
    lines: Lines, places: NDArray[np.float64], low: float, high: float
) -> Lines | None:
    """Rounding may put a point on the wrong side of a window's edge, and so split a line there.

    A line that seems three errors inside is truly two inside, and a point that seemed outside is
    truly less than one inside. So such a line is whole, and every point left out lies beyond it.
    """
    margin = 3 * OFFSET_ERROR
    sure = np.flatnonzero((places > low + margin) & (places < high - margin))
    return lines.between(sure[0] + 1, sure[-1] + 1) if len(sure) else None


def _parts(
    lattice: Lattice, normals: NDArray[np.float64], windows: NDArray[np.float64]
) -> list[Part]:
    """One pass over the points for all families.

    The sums are made in doubles, but exactly: each term is cut into limbs so short that the sum of
    n of them is a whole number below 2^53, in whatever order they are added.
    """
    n, m = len(lattice.x), len(normals)
    limb = 53 - n.bit_length()
    shifts = range(0, (int(lattice.weights.max()) * max(lattice.extent, 1)).bit_length(), limb)
    size = max(_BLOCK // m, 256)
    lows, highs = windows[:, :1], windows[:, 1:]
    sums = np.zeros((m + 1, 3 * len(shifts)))
    points, terms = np.empty((2, size)), np.empty((3 * len(shifts), size))
    counted = np.ones((m + 1, size))  # its last row counts every point
    families, members = [], []
    for start in range(0, n, size):
        x, y, weights = (v[start : start + size] for v in (lattice.x, lattice.y, lattice.weights))
        if len(x) < size:
            points, terms, counted = (v[:, : len(x)] for v in (points, terms, counted))
        points[0], points[1] = x, y
        if len(shifts) == 1:
            terms[0] = weights
            np.multiply(points, terms[0], out=terms[1:])
        else:
            whole = np.array([weights, weights * x, weights * y])
            terms[:] = np.concatenate([whole >> shift & (1 << limb) - 1 for shift in shifts])
        places = normals @ points
        below = places < lows
        counted[:m] = below
        sums += counted @ terms.T
        found = np.flatnonzero((places < highs) ^ below)
        family = found // len(x)
        families.append(family.astype(np.int16))
        members.append(found - family * len(x) + start)
    exact = [
        [
            sum(int(row[3 * at + term]) << shift for at, shift in enumerate(shifts))
            for term in range(3)
        ]
        for row in sums.tolist()
    ]
    family = np.concatenate(families)
    by_family = np.concatenate(members)[np.argsort(family, kind="stable")]
    groups = np.split(by_family, np.cumsum(np.bincount(family, minlength=m))[:-1])
    return [Part(group, below, exact[m]) for group, below in zip(groups, exact[:m], strict=True)]
