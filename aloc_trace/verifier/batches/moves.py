"""Step 5 between many points at once. Where doubles cannot decide, the landscape does, exactly."""

from functools import cached_property

import numpy as np

from aloc_trace.verifier.batches.points import Points, as_ranks
from aloc_trace.verifier.batches.tables import ROUNDING, Doubles, Estimate, Flags, Indices


class Moves:
    """Row i is about the move from point i to point i + 1. Indices count from 0.

    `legal[i]` says: if point i is an intersection point, then `direction[i]` is in J, descends and
    is a steepest direction, and point i + 1 is the adjacent point along it, where the families
    `winners[i]` cross. `only_steepest[i]` adds that no other direction is as steep. The rest means
    something only for a legal move. `families`, `signs`, `ranks`, `z` and `distance` have a column
    for each of the m − 1 candidates.
    """

    def __init__(self, points: Points) -> None:
        self.points, self.tables = points, points.tables
        tables, m = self.tables, self.tables.m
        here, there, whole = points.ranks[:-1], points.ranks[1:], points.whole[:-1]
        self._rows = rows = np.arange(len(here))

        # The two points show the only direction that could lead from one to the other.
        own = (whole & (here == there)).argmax(axis=1)
        other = np.where(own == points.first[:-1], points.second[:-1], points.first[:-1])
        forward = (there[rows, other] - here[rows, other]) * tables.turns[own, other] > 0
        self.direction: Indices = np.where(forward, own, own + m)
        turns = tables.turns.take(self.direction, axis=0)
        self.winners: Flags = points.whole[1:] & (turns != 0)

        # By condition (Q), a direction in J has a line ahead in every other family.
        ahead = points.gaps[:-1] + (turns > 0) - (whole & (turns < 0))
        arrived = np.where(self.winners, ahead, here + whole * turns / 2)
        self.legal: Flags = (
            points.usable[:-1]
            & points.usable[1:]
            & points.feasible[rows, self.direction]
            & (arrived == there).all(axis=1)
        )

        self.families: Indices = np.arange(m - 1) + (np.arange(m - 1) >= own[:, None])
        self._listed = listed = m * rows[:, None] + self.families
        self.signs: Indices = turns.take(listed)
        self.ranks: Indices = ahead.take(listed)

        self._base = points.on_lines[rows, own]
        on_lines = points.through(np.clip(ahead, 1, tables.lines)).reshape(-1, 2)
        vectors = on_lines.take(listed, axis=0) - self._base[:, None]
        self._t, self._t_size = points.travelled(self.direction[:, None], self.families, vectors)
        vectors = points.on_lines[rows, other] - self._base
        self._start, self._start_size = points.travelled(self.direction, other, vectors)

        self.only_steepest = self.legal & self._is_clearly_steepest()
        self._settle_directions(self.legal & ~self.only_steepest)
        self._settle_arrivals(self.legal & ~self._is_clearly_nearest())
        self.only_steepest &= self.legal

    @cached_property
    def z(self) -> Estimate:
        """The candidates (3.4); x and y are the last axis."""
        base, k = self._base[:, None], self.direction[:, None]
        return self.points.in_plane(base, k, self._t, self._t_size)

    @cached_property
    def distance(self) -> Estimate:
        """To each candidate. Eight roundings: those of t, a difference, and `over`."""
        error = 12 * ROUNDING * (self._t_size + self._start_size[:, None]) + self.tables.grain
        return Estimate(self._t - self._start[:, None], error).over(self.points.lattice.scale)

    @cached_property
    def sines(self) -> Doubles:
        """Of the angle at which each candidate's line is met, to some five roundings."""
        travel = self.tables.travel(self.direction[:, None], self.families)
        return np.asarray(1 / np.sqrt(travel[..., 0] ** 2 + travel[..., 1] ** 2))

    def _is_clearly_steepest(self) -> Flags:
        (value, error), taken = self.points.slopes, (self._rows, self.direction)
        rivals = np.where(self.points.feasible, value - error, np.inf)[:-1]
        rivals[taken] = 0.0  # the slope must be negative too
        return np.asarray(((value[taken] + error[taken])[:, None] < rivals).all(axis=1))

    def _is_clearly_nearest(self) -> Flags:
        """The true t is within four roundings and a grain. Two winners are never clear."""
        error = 8 * ROUNDING * self._t_size + self.tables.grain
        winner = self._rows, self.winners.take(self._listed).argmax(axis=1)
        rivals = self._t - error
        rivals[winner] = np.inf
        is_first = ((self._t[winner] + error[winner])[:, None] < rivals).all(axis=1)
        return np.asarray(is_first & (np.count_nonzero(self.winners, axis=1) == 1))

    def _settle_directions(self, unclear: Flags) -> None:
        landscape = self.tables.landscape
        for row in np.flatnonzero(unclear).tolist():
            s, k = as_ranks(self.points.ranks[row]), int(self.direction[row])
            survey = landscape.survey(s, landscape.feasible(s))
            self.legal[row] = survey.sign < 0 and k in survey.steepest
            self.only_steepest[row] = len(survey.steepest) == 1

    def _settle_arrivals(self, unclear: Flags) -> None:
        landscape, ranks = self.tables.landscape, self.points.ranks
        for row in np.flatnonzero(unclear).tolist():
            adjacent = landscape.neighbour(as_ranks(ranks[row]), int(self.direction[row]))
            self.legal[row] = adjacent == tuple(ranks[row + 1].tolist())
