"""The plain moves of a long walk, passed in bulk. Whatever is in doubt is followed exactly.

A move is passed if only one intersection point is anywhere near the listed one, the listed one is
within its tolerance of it, and the verifier's filter finds the move to it legal.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aloc_trace.auditor.matching import Matcher, Matching
from aloc_trace.log.events import Ranks
from aloc_trace.verifier.bulk.geometry import Doubles, Flags, Moves, Points, Tables, in_range
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.quantities import Iteration
from aloc_trace.verifier.tolerances import LOCAL, RELATIVE

# Shorter walks are followed as soon as arrays are set up.
SHORTEST = 64
# Entries in one batch, which has a row for each point and a column for each family.
_ENTRIES = 1 << 14


class PlainMove(NamedTuple):
    """If the walk is at `origin`, it goes along a_k to `reached` and can go nowhere else."""

    origin: Ranks
    k: int
    reached: Iteration


def plain_moves(matching: Matching) -> Iterator[PlainMove | None]:
    """For each listed point, the move to it if that is plain."""
    landscape, count = matching.matcher.landscape, len(matching.points)
    if count < SHORTEST or matching.rounding or not in_range(landscape):
        yield from [None] * count
        return
    yield None  # no move leads to the start
    tables, size = Tables(landscape), max(2, _ENTRIES // landscape.m)
    heights = [_heights(matching.matcher, j) for j in range(landscape.m)]
    for first in range(0, count - 1, size):
        rows = slice(first, first + size + 1)
        points = [p.point if p else (np.nan, np.nan) for p in matching.points[rows]]
        listed, radii = np.array(points), np.array(matching.radii[rows], np.float64)
        with np.errstate(all="ignore"):  # nan and inf fail every comparison
            ranks = _ranks_near(matching, heights, listed, radii)
            moves = Moves(Points(tables, ranks), matching.criteria.options.method)
            passed = moves.legal & _fits(matching, moves.points, listed, radii)[1:]
        yield from _as_moves(landscape, moves, passed)


def _heights(matcher: Matcher, j: int) -> tuple[Doubles, Doubles]:
    """A family's unit normal, and the height of each of its lines along that, on the lattice."""
    family, one = matcher.landscape.families[j], 1 << matcher.landscape.bits
    normal = np.array([part / one for part in matcher.normals[j]])
    x, y = (np.array(axis[1 : family.lines + 1], np.float64) for axis in (family.x, family.y))
    return normal, normal[0] * x + normal[1] * y


def _ranks_near(
    matching: Matching, heights: list[tuple[Doubles, Doubles]], listed: Doubles, radii: Doubles
) -> Doubles:
    """s from the lines that come near each point; nan where two of one family do.

    Near is the box, and twice what a matching may allow beyond it. A height has at most eight
    roundings of 2⁻⁵³ of the sizes below, so a line that a bisection puts outside the interval is
    truly outside the box, and so are all lines beyond it, whatever their order in doubles.
    """
    lattice, tolerances = matching.matcher.landscape.lattice, matching.tolerances
    scale, origin = float(lattice.scale), np.array(lattice.origin, np.float64)
    places, reach = listed * scale - origin, radii * scale
    if tolerances:
        noise = np.maximum(tolerances.length * scale, RELATIVE * abs(places).max(axis=1))
        reach += 2.5 * noise[:, None]
    size = (abs(listed) * scale + abs(origin) + reach).sum(axis=1) + 2.0 * lattice.extent
    ranks = np.empty((len(listed), len(heights)))
    for j, (normal, lines) in enumerate(heights):
        height, width = places @ normal, reach @ abs(normal) + size * 2.0**-48 + 2.0**-50
        below = lines.searchsorted(height - width)
        near = lines.searchsorted(height + width, "right") - below
        ranks[:, j] = np.where((near == 0) | (near == 1), below + 0.5 + near / 2, np.nan)
    return ranks


def _fits(matching: Matching, points: Points, listed: Doubles, radii: Doubles) -> Flags:
    """`Matching.fits`, with no more than the least that its tolerance can be."""
    position, error = points.position
    allowed = radii
    if matching.tolerances:
        allowed = radii + np.minimum(matching.tolerances.length, LOCAL * (abs(position) - error))
    # The listed number and the true one are each rounded to a double, and so is their difference.
    miss = abs(listed - position) + error + 2.0**-51 * (abs(listed) + abs(position))
    return np.asarray((miss <= allowed * (1 - 2.0**-40)).all(axis=1))


def _as_moves(landscape: Landscape, moves: Moves, passed: Flags) -> Iterator[PlainMove | None]:
    points = moves.points
    # Whole ranks are integers, as the landscape gives them.
    ranks = np.where(points.whole, points.gaps.astype(object), points.ranks.astype(object))
    rows = list(map(tuple, ranks.tolist()))
    sets, which = np.unique(np.packbits(moves.winners, axis=1), axis=0, return_inverse=True)
    crossed = [tuple(np.flatnonzero(np.unpackbits(bits)).tolist()) for bits in sets]
    each = zip(passed.tolist(), moves.direction.tolist(), which.ravel().tolist(), strict=True)
    for at, (plain, k, winners) in enumerate(each):
        reached = Iteration(landscape, rows[at + 1], crossed[winners])
        yield PlainMove(rows[at], k, reached) if plain else None
