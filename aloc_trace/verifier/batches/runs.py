"""Runs of steps that the filter passes, and what the checker needs in order to go on after one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aloc_trace.log.events import Ranks
from aloc_trace.log.files import Batch, Lines
from aloc_trace.verifier.allowances import Allowances
from aloc_trace.verifier.batches.columns import Columns, Irregular, as_lines
from aloc_trace.verifier.batches.moves import Moves
from aloc_trace.verifier.batches.points import Points, as_ranks
from aloc_trace.verifier.batches.steps import sure_steps
from aloc_trace.verifier.batches.tables import Doubles, Tables, in_range
from aloc_trace.verifier.geometry.landscape import Landscape

# A shorter run saves less than it costs to pass over.
SHORTEST = 4
# After batches of which little passes, up to this many are not tried.
_LONGEST_PAUSE = 16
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

    def end(self) -> tuple[Ranks, tuple[int, ...]]:
        """The last point, and the families that were crossed to reach it."""
        crossed = np.flatnonzero(self.moves.winners[self.stop - 1]).tolist()
        return as_ranks(self.said.s[self.stop]), tuple(crossed)

    def last_values(self) -> tuple[float, float]:
        return self.said.F.item(self.stop - 1), self.said.F.item(self.stop)

    def ranks(self) -> list[Ranks]:
        """Of each point reached."""
        return self.said.ranks[self.start + 1 : self.stop + 1]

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
    def __init__(self, landscape: Landscape, allowances: Allowances) -> None:
        self._tables = Tables(landscape) if in_range(landscape) else None
        self._allowances = allowances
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
                moves = Moves(Points(self._tables, said.s))
                sure = sure_steps(said, moves, self._allowances)
            edges = np.flatnonzero(np.diff(sure, prepend=False, append=False)).reshape(-1, 2)
            edges = edges[edges[:, 1] - edges[:, 0] >= SHORTEST]
            runs = [Run(said, moves, offset, start, stop) for start, stop in edges.tolist()]
        pays = 4 * sum(run.stop - run.start for run in runs) >= steps
        self._pause, self._waited = 0 if pays else min(2 * self._pause + 1, _LONGEST_PAUSE), 0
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
