"""Arrangements that hold just the lines near the optimum, so that most points are never sorted.

A family's *window* is a range of offsets. On either side of it the family's term of F is linear
in the sums Σ w·(1, x, y), which one pass gives exactly. Within its windows such an arrangement is
therefore the true one, except that ranks count from each window's first line.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.log.events import Ranks
from aloc_trace.model.headings import Step
from aloc_trace.model.problem import Lattice, Problem
from aloc_trace.model.rationals import indexable, widened
from aloc_trace.solver.arrangement import Arrangement, constants_for
from aloc_trace.solver.fast.sample import draw
from aloc_trace.solver.sorting import (
    OFFSET_ERROR,
    Lines,
    offsets,
    running_sums,
    scaled_normal,
    sort_points,
)
from aloc_trace.solver.start import Term, add_term, exactly_least, rounding_error

# Fewer points than this are sorted sooner than they are sampled.
LEAST_POINTS = 20_000
# The half widths that are tried, in standard errors of the sample.
_WIDTHS = (5, 20)
# Offsets in one block of the pass, which should stay in the processor's cache.
_BLOCK = 1 << 16
# The outline that is drawn around the best point of a window: its corners, their greatest distance
# from that point, and the pieces into which each side is cut.
_CORNERS = 16
_RADIUS = 2.0
_PIECES = 4


class _Part(NamedTuple):
    """Some demand points; and Σ w·(1, x, y) over those that lie below them, and over all."""

    members: NDArray[np.int64]
    below: Sequence[int]
    total: Sequence[int]


def widening(problem: Problem) -> Iterator[Arrangement]:
    """Ever wider windows, for as long as they are likely to save work."""
    if problem.n >= LEAST_POINTS and _largest_term(problem.lattice) < 2**62:
        shares = constants_for(problem.orientations, problem.precision.bits).rough_shares
        sample = draw(problem.lattice, _normals(problem), shares)
        for width in _WIDTHS:
            if (windows := sample.windows(width)) and (arrangement := within(problem, windows)):
                yield arrangement


def _largest_term(lattice: Lattice) -> int:
    """A bound on each w·x and w·y, which is past 2^62 if the lattice holds any Python integers."""
    heaviest = int(lattice.weights.max())
    return max(heaviest * lattice.extent, len(lattice.x) * heaviest, 2 * lattice.extent)


def _normals(problem: Problem) -> NDArray[np.float64]:
    constants = constants_for(problem.orientations, problem.precision.bits)
    return np.array([scaled_normal(offset, problem.lattice.extent) for offset in constants.offset])


def within(problem: Problem, windows: list[tuple[float, float]]) -> Arrangement | None:
    """The lines in these windows, if each has any."""
    lattice = problem.lattice
    constants = constants_for(problem.orientations, problem.precision.bits)
    families = []
    for j, part in enumerate(_parts(lattice, _normals(problem), np.array(windows))):
        if not len(part.members):
            return None
        offset = constants.offset[j]
        lines = _sorted_part(lattice, offset, constants.whole_normals[j], part)
        whole = _whole_lines(lines, offsets(lines.x, lines.y, lattice.extent, offset), *windows[j])
        if whole is None:
            return None
        families.append(whole)
    return Arrangement.with_lines(problem, families)


def _sorted_part(lattice: Lattice, offset: Form, normal: Step | None, part: _Part) -> Lines:
    """The lines through the part's points. Their sums count all demand, each at its own place."""
    x, y, weights = (column[part.members] for column in (lattice.x, lattice.y, lattice.weights))
    order, ends = sort_points(x, y, lattice.extent, offset, normal)
    wide = widened(weights, 2 * lattice.total_weight * (lattice.extent + 1))
    weight, sums_x, sums_y = (
        running_sums(terms.take(order)).take(ends) + below
        for terms, below in zip((weights, wide * x, wide * y), part.below, strict=True)
    )
    through = order.take(ends[:-1])
    moments = 2 * sums_x - part.total[1], 2 * sums_y - part.total[2]
    return Lines(
        part.members.take(order).astype(np.int32),
        ends.astype(np.int32),
        *map(indexable, (x.take(through), y.take(through), weight, *moments)),
    )


def _whole_lines(
    lines: Lines, places: NDArray[np.float64], low: float, high: float
) -> Lines | None:
    """Rounding may put a point on the wrong side of a window's edge, and so split a line there.

    A line that seems three errors inside is truly two inside, and a point that seemed outside is
    truly less than one inside. So such a line is whole, and every point left out lies beyond it.
    """
    margin = 3 * OFFSET_ERROR
    sure = np.flatnonzero((places > low + margin) & (places < high - margin))
    if not len(sure):
        return None
    kept, cuts = slice(sure[0], sure[-1] + 1), slice(sure[0], sure[-1] + 2)
    ends = lines.ends[cuts]
    sums = lines.weight[cuts], lines.moment_x[cuts], lines.moment_y[cuts]
    order = lines.order[ends[0] : ends[-1]]
    return Lines(order, ends - ends[0], lines.x[kept], lines.y[kept], *sums)


def _parts(
    lattice: Lattice, normals: NDArray[np.float64], windows: NDArray[np.float64]
) -> list[_Part]:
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
            terms[:] = np.concatenate([(whole >> shift) & ((1 << limb) - 1) for shift in shifts])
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
    return [_Part(group, below, exact[m]) for group, below in zip(groups, exact[:m], strict=True)]


def surrounds(arrangement: Arrangement, s: Ranks) -> bool:
    """Whether no window ends within two lines of the point, where its cells could reach."""
    total = arrangement.lattice.total_weight
    return all(
        (rank > 2 or lines.weight[0] == 0) and (rank < count - 1 or lines.weight[-1] == total)
        for rank, lines, count in zip(s, arrangement.families, arrangement.counts, strict=True)
    )


def best_index(arrangement: Arrangement) -> int | None:
    """The best start; None if the windows are too narrow to tell."""
    n, m = arrangement.problem.n, len(arrangement.families)
    values, windows = np.zeros(n), np.zeros(n, np.int16)
    terms = [add_term(arrangement, j, values) for j in range(m)]
    for lines in arrangement.families:
        np.add.at(windows, lines.order, np.int16(1))
    inside = np.flatnonzero(windows == m)
    if not len(inside):
        return None
    least, error = values[inside].min(), rounding_error(arrangement)
    index = exactly_least(arrangement, inside[values[inside] <= least + error])
    # Between lines and beyond them a value also carries the error of a place and of a slope, on
    # numbers below 8; and the bound on a side adds up three values.
    return index if _least_around(arrangement, terms, index) > least + 64 * error else None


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
