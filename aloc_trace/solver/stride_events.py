"""The events of the fast path, with the very decimals that `steps.step` would give them."""

from collections.abc import Generator
from functools import lru_cache

from aloc_trace.log.events import (
    Candidate,
    CandidatesComputed,
    DirectionChosen,
    Event,
    PointReached,
    Slope,
)
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.strides import Strides


@lru_cache(maxsize=1024)
def _directions(m: int, *through: int) -> tuple[int, ...]:
    """J, counted from 1, at a point inside P on these families' lines."""
    return tuple(j + first for first in (1, m + 1) for j in through)


def stride_events(
    arrangement: Arrangement, point: PointReached
) -> Generator[Event, None, PointReached]:
    """The events of the strides from `point`. It returns the last point."""
    lattice, precision = arrangement.lattice, arrangement.precision
    bits, slack = precision.bits, precision.slack
    length_unit, slope_unit = lattice.scale << bits, lattice.weight_scale << bits
    value_unit = lattice.weight_scale * length_unit
    strides, seq, r, m, k = Strides(arrangement, point.s), point.seq, point.r, len(point.s), -1
    for through, estimates, nearest, s in strides:
        if k != strides.k:
            k, base, ranks, reaches = strides.k, strides.base, strides.ranks, strides.reaches
            signs, here = arrangement.constants.signs(k), arrangement.locate(point.s, k)[2]
            place = arrangement.placing(base, k)
            places = {j: place(reach) for j, reach in reaches.items()}
            # F along the line is `level` + `rate`·reach, until the point passes a line.
            level, rate = arrangement.linear_piece(s, base, k)
        else:
            for j in through:
                if signs[j]:
                    places[j] = place(reaches[j])
            for j in {*through, *nearest}:
                if (old := int(point.s[j])) != (new := int(s[j])):
                    more_level, more_rate = arrangement.change_of_piece(base, k, j, old, new)
                    level, rate = level + more_level, rate + more_rate
        slopes = [each / slope_unit if abs(each) > slack else 0.0 for each in estimates]
        along = tuple(map(Slope, _directions(m, *through), slopes))
        yield DirectionChosen(seq + 1, r, along, min(slopes), k + 1)
        candidates = [
            Candidate(j + 1, signs[j], ranks[j], places[j], abs(reach - here) / length_unit)
            for j, reach in reaches.items()
        ]
        yield CandidatesComputed(seq + 2, r, tuple(candidates))
        seq, r, here = seq + 3, r + 1, reaches[nearest[0]]
        value = (level + (rate * here >> bits)) / value_unit
        point = PointReached(seq, r, s, places[nearest[0]], value, tuple([j + 1 for j in nearest]))
        yield point
    return point
