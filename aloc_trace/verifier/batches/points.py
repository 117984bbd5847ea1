"""The place, F and the slopes at many points at once. `tables` says how the errors are bounded."""

from functools import cached_property

import numpy as np

from aloc_trace.log.events import Ranks
from aloc_trace.model.rationals import Integers
from aloc_trace.verifier.batches.tables import (
    ROUNDING,
    UNDERFLOW,
    Doubles,
    Estimate,
    Flags,
    Indices,
    Tables,
    cones,
)

# The landscape gives as zero a coordinate that is within this much of it, in the lattice's units.
_NOISE = 2.0**-64
_ROUGH = 2.0**-22


class Points:
    """One point for each row s of `ranks`, which may hold any doubles.

    What is said of a row is true if it is `usable` and names an intersection point. The second is
    not looked into here: it follows for a row that a legal move leads to.
    """

    def __init__(self, tables: Tables, ranks: Doubles) -> None:
        self.tables, self.lattice = tables, tables.landscape.lattice
        in_polygon = (ranks >= 1) & (ranks <= tables.lines)
        ranks = np.where(in_polygon, ranks, 1.0)
        self.gaps = ranks.astype(np.int64)
        fractions = ranks - self.gaps
        whole = fractions == 0
        halves = in_polygon & (whole | (fractions == 0.5))
        self.usable: Flags = halves.all(axis=1) & (np.count_nonzero(whole, axis=1) >= 2)
        ranks[~self.usable], self.gaps[~self.usable], whole[~self.usable] = 1, 1, True
        self.ranks, self.whole = ranks, whole

        # As in the landscape, a point is on the first line through it, where the second crosses.
        rows = np.arange(len(ranks))
        self.first = whole.argmax(axis=1)
        self.second = (whole & (np.arange(tables.m) != self.first[:, None])).argmax(axis=1)
        self.on_lines = self.through(self.gaps)
        self._base = self.on_lines[rows, self.first]
        vectors = self.on_lines[rows, self.second] - self._base
        self._t, self._t_size = self.travelled(self.first, self.second, vectors)

    def through(self, ranks: Indices) -> Integers:
        """A demand point on each of these lines; its coordinates are the last axis."""
        room = self.lattice.extent + max(map(abs, self.lattice.origin))
        return np.stack([self.tables.column(axis, ranks, room) for axis in "xy"], axis=-1)

    def travelled(self, k: Indices, j: Indices, vectors: Integers) -> tuple[Doubles, Doubles]:
        """`Crossing.t` and its size. Four roundings: two conversions, a product and a sum."""
        terms = self.tables.travel(k, j) * vectors.astype(np.float64)
        x, y = terms[..., 0], terms[..., 1]
        return x + y, abs(x) + abs(y)

    def in_plane(self, base: Integers, k: Indices, t: Doubles, t_size: Doubles) -> Estimate:
        """base + t·a_k. Ten roundings: t's, a_k, a product, a sum and the three of `over`."""
        start = (base + np.array(self.lattice.origin, base.dtype)).astype(np.float64)
        unit = self.tables.units.take(k, axis=0)
        size = abs(start) + t_size[..., None] * abs(unit)
        error = 14 * ROUNDING * size + 2 * _NOISE
        return Estimate(start + t[..., None] * unit, error).over(self.lattice.scale)

    @cached_property
    def position(self) -> Estimate:
        """x and y."""
        return self.in_plane(self._base, self.first, self._t, self._t_size)

    @cached_property
    def value(self) -> Estimate:
        """F. Moments are taken about the base point while they are integers, so little cancels.

        A cone's weight times its constant has m + 2 roundings once it is summed, and t·a_k has six.
        Their product, three sums and `over` bring that to m + 15. Fixed point cuts t·a_k short by
        less than the grain, and gives as zero an F below the grain.
        """
        tables, lattice = self.tables, self.lattice
        room = 4 * lattice.total_weight * (lattice.extent + 1)
        exact_weights = cones(self._balances)
        weights = exact_weights.astype(np.float64)
        value, size, cut = np.zeros((3, len(weights)))
        for axis, name in enumerate(("moment_x", "moment_y")):
            sums = cones(tables.column(name, self.gaps, room))
            base = self._base[:, axis, None].astype(sums.dtype)
            moments = (sums - exact_weights * base).astype(np.float64)
            gradient, unit = tables.gradients[axis], tables.units[self.first, axis]
            pull = abs(weights) @ abs(gradient)
            value += (weights @ gradient) * (self._t * unit) - moments @ gradient
            size += pull * (self._t_size * abs(unit)) + abs(moments) @ abs(gradient)
            cut += pull
        error = (tables.m + 20) * ROUNDING * size + (cut + 2) * tables.grain
        return Estimate(value, error).over(lattice.scale * lattice.weight_scale)

    @cached_property
    def feasible(self) -> Flags:
        """Whether each of the 2m directions is in J: it follows a line, and stays in P."""
        tables = self.tables
        at_edge = np.concatenate([self.ranks == tables.lines, self.ranks == 1], axis=1)
        outward = np.concatenate([tables.turns > 0, tables.turns < 0], axis=1)
        blocked = at_edge.astype(np.float64) @ outward.T > 0
        return np.asarray(np.tile(self.whole, 2) & ~blocked)

    @cached_property
    def slopes(self) -> Estimate:
        """∂₊F along each of the 2m directions. The true slope is within the error too.

        It is that of the gaps above the point, changed for each line that a_k leaves downward: that
        balance is in cone j, and with the other sign in cone j − 1. A term has at most m + 7
        roundings: two conversions, a difference, a product, m sums and `over`. One grain is for
        fixed point, one for a slope given as zero, and one lets the estimate stand for a tied one.
        """
        tables, lattice = self.tables, self.lattice
        below = tables.column("balance", self.gaps - self.whole, 2 * lattice.total_weight)
        weights = cones(self._balances).astype(np.float64)
        changes = (below - self._balances).astype(np.float64)
        own, falls = tables.slopes, tables.turns < 0
        before = np.concatenate([-own[:, -1:], own[:, :-1]], axis=1)
        value = weights @ own.T + changes @ ((own - before) * falls).T
        size = abs(weights) @ abs(own).T + abs(changes) @ ((abs(own) + abs(before)) * falls).T
        error = (tables.m + 12) * ROUNDING * size + 3 * tables.grain
        slopes = Estimate(value, error).over(lattice.weight_scale)
        # Where huge weights cancel, too few digits are left, and the landscape is asked.
        is_rough = self.feasible & (error > _ROUGH * np.maximum(abs(value), 1.0))
        for row in np.flatnonzero(is_rough.any(axis=1)).tolist():
            along = np.flatnonzero(self.feasible[row])
            survey = tables.landscape.survey(as_ranks(self.ranks[row]), along.tolist())
            slopes.value[row, along] = found = np.array(list(survey.slopes.values()))
            grain = tables.grain / float(lattice.weight_scale)
            slopes.error[row, along] = 8 * ROUNDING * abs(found) + 3 * grain + UNDERFLOW
        return slopes

    @cached_property
    def _balances(self) -> Integers:
        return self.tables.column("balance", self.gaps, 2 * self.lattice.total_weight)


def as_ranks(row: Doubles) -> Ranks:
    """s as the landscape gives it, with whole ranks as integers."""
    return tuple([rank if rank % 1 else int(rank) for rank in row.tolist()])
