"""The runs of a log's steps that surely break no rule.

A step is a direction, its candidates and the next point. A decimal passes if its distance from the
estimate, and the estimate's error, are together below a lower bound on its tolerance. Every
comparison is strict, so that NaN and infinity fail.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aloc_trace.log.events import MethodName, Ranks
from aloc_trace.log.files import Batch, Lines
from aloc_trace.verifier.bulk.columns import Columns, Irregular, Lists, as_lines
from aloc_trace.verifier.bulk.geometry import (
    Doubles,
    Estimate,
    Flags,
    Moves,
    Points,
    Tables,
    as_ranks,
    in_range,
)
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.tolerances import LOCAL, RELATIVE, Tolerances

# A shorter run saves less than it costs to pass over.
SHORTEST = 4
# After batches of which little passes, up to this many are not tried.
_LONGEST_PAUSE = 16
# Far more than the few roundings in a comparison and in a tolerance.
_MARGIN = 1 - 2.0**-30
_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # all of them exact


class Run(NamedTuple):
    """The steps from point `start` to point `stop`. Point 0 is at `offset` in the batch."""

    said: Columns
    moves: Moves
    offset: int
    start: int
    stop: int

    def lines(self) -> tuple[int, int]:
        """The places in the batch of its first point and its last."""
        return self.offset + 3 * self.start, self.offset + 3 * self.stop

    def ranks(self) -> list[Ranks]:
        """Of each point reached."""
        return self.said.ranks[self.start + 1 : self.stop + 1]

    def ranks_at(self, point: int) -> Ranks:
        return as_ranks(self.said.s[point])

    def first_with_same_value(self, point: int) -> int:
        """The first point of the run that the log gives the same F. No F in a run rises."""
        values = self.said.F[self.start : point + 1]
        return self.start + int((values == values[-1]).argmax())

    def hidden_fall(self, first_value: float) -> float:
        """No less than the greatest share of itself by which F falls while the logged F is level.
        `first_value` is the true F where the log first gave the F of the run's first point."""
        points = slice(self.start, self.stop + 1)
        logged = self.said.F[points]
        is_level = logged[1:] == logged[:-1]
        if not is_level.any():
            return 0.0
        value, error = self.moves.points.value.at(points)
        highest = np.append(first_value, (value + error)[1:])
        first = np.maximum.accumulate(np.where(is_level, 0, np.arange(1, len(logged))))
        shares = 1 - (value - error)[1:] / highest[first]
        return float(shares[is_level].max()) + 2.0**-50  # for the roundings here

    def counts(self) -> dict[str, int]:
        """Of the claims, as a `Tally` keeps them."""
        steps, others = self.stop - self.start, self.moves.tables.m - 1
        counts = dict.fromkeys(("J", "u", "k", "s", "winners", "x", "F"), steps)
        counts |= dict.fromkeys(("families", "sign", "rank", "z", "distance"), steps * others)
        return counts | {"slopes": len(self.decimals()["slopes"])}

    def decimals(self) -> dict[str, Doubles]:
        said, steps = self.said, slice(self.start, self.stop)
        first, last = said.slopes.steps.searchsorted([self.start, self.stop])
        return {
            "slopes": said.slopes.items[first:last],
            "u": said.u[steps],
            "z": said.z[steps],
            "distance": said.distance[steps],
            "x": said.x[1:][steps],
            "F": said.F[1:][steps],
        }

    def long_decimals(self, name: str) -> Iterator[float]:
        """A quantity's values, less those that are surely written in 13 digits."""
        values = self.decimals()[name].ravel()
        values = values[values != 0]
        places = np.clip(12 - np.floor(np.log10(abs(values))), 0, 22).astype(np.int64)
        # Both operands of the division are exact, so it gives the double of that decimal.
        digits = np.rint(values * _POWERS_OF_TEN[places])
        is_short = (abs(digits) < 1e13) & (digits / _POWERS_OF_TEN[places] == values)
        return map(float, values[~is_short])


class Filter:
    def __init__(self, landscape: Landscape, tolerances: Tolerances, method: MethodName) -> None:
        self._tables = Tables(landscape) if in_range(landscape) else None
        self._tolerances, self._method = tolerances, method
        self._pause = self._waited = 0

    def runs(self, batch: Batch, offset: int) -> tuple[Batch, list[Run]]:
        """The batch, decoded if that had to be done, and its runs. A point is due at `offset`."""
        steps = (len(batch.numbers) - offset - 1) // 3
        if self._tables is None or steps < 1 or self._waited < self._pause:
            self._waited += 1
            return batch, []
        batch, said = _read(batch, slice(offset, offset + 3 * steps + 1), self._tables.m)
        runs = []
        if said:
            with np.errstate(all="ignore"):  # a log's numbers may be of any size
                moves = Moves(Points(self._tables, said.s), self._method)
                sure = sure_steps(said, moves, self._tolerances)
            edges = np.flatnonzero(np.diff(sure, prepend=False, append=False)).reshape(-1, 2)
            edges = edges[edges[:, 1] - edges[:, 0] >= SHORTEST]
            runs = [Run(said, moves, offset, start, stop) for start, stop in edges.tolist()]
        passed = sum(run.stop - run.start for run in runs)
        self._pause = 0 if 4 * passed >= steps else min(2 * self._pause + 1, _LONGEST_PAUSE)
        self._waited = 0
        return batch, runs


def _read(batch: Batch, part: slice, m: int) -> tuple[Batch, Columns | None]:
    if isinstance(batch, Lines):
        try:
            return batch, Columns(batch.texts[part], m)
        except Irregular:
            batch = batch.decoded()  # which can read more, such as 7.0 for 7
    try:
        return batch, Columns(as_lines(batch.events[part]), m)
    except Irregular:
        return batch, None


def sure_steps(said: Columns, moves: Moves, tolerances: Tolerances) -> Flags:
    """For each step: if the point before it is in its place and exists, then all of it holds."""
    scale = _least_scale(moves)
    return (
        _in_order(said)
        & moves.legal
        & _directions_hold(said, moves, tolerances)
        & _candidates_hold(said, moves, tolerances, scale[:-1])
        & _lists_equal(said.winners, moves.winners)
        & _points_hold(said, moves, tolerances, scale)[1:]
        & (said.F[1:] <= said.F[:-1])
    )


def _in_order(said: Columns) -> Flags:
    (seq, choice_seq, listing_seq), (r, choice_r, listing_r) = said.seq, said.r
    counted = (choice_seq == seq[:-1] + 1) & (listing_seq == seq[:-1] + 2) & (np.diff(seq) == 3)
    return np.asarray(counted & (choice_r == r[:-1]) & (listing_r == r[:-1]) & (np.diff(r) == 1))


def _points_hold(said: Columns, moves: Moves, tolerances: Tolerances, scale: Doubles) -> Flags:
    """An F that is within a millionth of the true one is not negative."""
    position, value = moves.points.position, moves.points.value
    placed = _is_within(said.x, position, _for_length(position, tolerances, scale[:, None]))
    size = _least_size(value)
    whole = np.maximum(RELATIVE * size, tolerances.rounding * tolerances.weight)
    return placed.all(axis=1) & _is_within(said.F, value, np.minimum(whole, LOCAL * size))


def _directions_hold(said: Columns, moves: Moves, tolerances: Tolerances) -> Flags:
    slopes, count = moves.points.slopes, len(said.k)

    def holds(values: Doubles, true: Estimate) -> Flags:
        local = LOCAL * np.maximum(_least_size(true), tolerances.least_weight)
        return _is_within(values, true, np.minimum(RELATIVE * tolerances.weight, local))

    # Where J is wrong, any direction will do here.
    listed = np.clip(said.J.items - 1, 0, 2 * moves.tables.m - 1).astype(np.int64)
    each = holds(said.slopes.items, slopes.at((said.slopes.steps, listed)))
    return np.asarray(
        _lists_equal(said.J, moves.points.feasible[:-1])
        & (np.bincount(said.slopes.steps[~each], minlength=count) == 0)
        & holds(said.u, moves.points.least_slope.at(slice(count)))
        & (said.k == moves.direction + 1)
    )


def _candidates_hold(said: Columns, moves: Moves, tolerances: Tolerances, scale: Doubles) -> Flags:
    z, distance, scale = moves.z, moves.distance, scale[:, None]
    each = (
        (said.j == moves.families + 1)
        & (said.sign == moves.signs)
        & (said.rank == moves.ranks)
        & _is_within(said.z, z, _for_length(z, tolerances, scale[:, None])).all(axis=2)
        & _is_within(said.distance, distance, _for_length(distance, tolerances, scale))
    )
    return np.asarray(each.all(axis=1))


def _lists_equal(said: Lists, true: Flags) -> Flags:
    """Whether each step lists, in order and counting from 1, the places that its row marks."""
    steps, items = said
    count, width = true.shape
    places = np.clip(items - 1, 0, width - 1).astype(np.int64)
    right = (places + 1 == items) & true[steps, places]
    right[1:] &= (steps[1:] != steps[:-1]) | (items[1:] > items[:-1])
    complete = np.bincount(steps, minlength=count) == true @ np.ones(width)
    return np.asarray(complete & (np.bincount(steps[~right], minlength=count) == 0))


def _is_within(said: Doubles, true: Estimate, allowed: Doubles) -> Flags:
    return abs(said - true.value) + true.error < _MARGIN * allowed


def _least_size(true: Estimate) -> Doubles:
    return abs(true.value) - true.error


def _for_length(true: Estimate, tolerances: Tolerances, scale: Doubles) -> Doubles:
    """No more than the tolerance for a coordinate or a distance."""
    return np.minimum(tolerances.length, LOCAL * np.maximum(_least_size(true), scale))


def _least_scale(moves: Moves) -> Doubles:
    """No more than `scale_at` each point, whose neighbouring lines include the candidates'."""
    points = moves.points
    # Halving allows for all rounding here and there, in a length that counts only above 2⁻⁴⁰.
    wide = (_least_size(moves.distance) * moves.sines).max(axis=1) / 2
    wide = np.append(np.where(moves.legal, wide, 0.0), 0.0)
    size = _least_size(points.position)
    resolved = np.minimum(wide, 2.0**-24 * np.maximum(size[:, 0], size[:, 1]))
    return np.asarray(np.maximum(resolved, 2.0**-40 / points.lattice.scale))
