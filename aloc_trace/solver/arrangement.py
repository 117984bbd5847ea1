"""The lines L_ij of a problem, and what can be read off them at a point named by its ranks."""

from collections.abc import Sequence
from typing import NamedTuple

import attrs

from aloc_trace.exact.signs import Precision
from aloc_trace.log.events import Ranks
from aloc_trace.model.problem import Lattice, Point, Problem
from aloc_trace.solver.constants import Constants, constants_for
from aloc_trace.solver.lines import Lines, sort_lines


class Bearing(NamedTuple):
    """A point as base + reach·a_k: `base` is a demand point, and the line of family j through
    base + `towards` fixes the reach, which is estimated in fixed point."""

    base: tuple[int, int]
    k: int
    j: int
    towards: tuple[int, int]
    reach: int


@attrs.frozen(eq=False)
class Arrangement:
    """Every query costs at most O(m), whatever n is. Indices count from 0, ranks from 1."""

    problem: Problem
    lattice: Lattice
    precision: Precision
    constants: Constants
    families: tuple[Lines, ...]
    counts: tuple[int, ...]

    @classmethod
    def of(cls, problem: Problem) -> "Arrangement":
        constants = constants_for(problem.orientations, problem.precision.bits)
        families = tuple(sort_lines(problem.lattice, offset) for offset in constants.offset)
        counts = tuple(len(lines.through) for lines in families)
        return cls(problem, problem.lattice, problem.precision, constants, families, counts)

    def ranks_of(self, index: int) -> Ranks:
        """s for a demand point."""
        return tuple(lines.rank_of.item(index) + 1 for lines in self.families)

    def point_on(self, j: int, rank: float) -> tuple[int, int]:
        """A demand point on line `rank` of family j."""
        index = self.families[j].through.item(int(rank) - 1)
        return self.lattice.x.item(index), self.lattice.y.item(index)

    def bearing(self, base: tuple[int, int], k: int, j: int, rank: float) -> Bearing:
        """Where the line through `base` along a_k meets line `rank` of family j."""
        x, y = self.point_on(j, rank)
        x, y = x - base[0], y - base[1]
        along_x, along_y = self.constants.reach(k, j).fixed
        return Bearing(base, k, j, (x, y), along_x * x + along_y * y)

    def locate(self, s: Ranks, k: int | None = None) -> Bearing:
        """The intersection point `s`, along a_k or else along its first line."""
        whole = [j for j, rank in enumerate(s) if not rank % 1]
        k = whole[0] if k is None else k
        along = k % len(s)
        across = whole[whole[0] == along]
        return self.bearing(self.point_on(along, s[along]), k, across, s[across])

    def weights_around(self, s: Ranks) -> tuple[list[int], list[int]]:
        """For each family: the weight on lower lines less that on higher lines, and the weight on
        the line through the point."""
        total = self.lattice.total_weight
        balance, on = [], []
        for lines, rank in zip(self.families, s, strict=True):
            below, through = lines.weight.item(int(rank - 0.5)), lines.weight.item(int(rank))
            balance.append(below + through - total)
            on.append(through - below)
        return balance, on

    def pulls(self, s: Ranks, base: tuple[int, int]) -> tuple[list[int], list[int]]:
        """For each family, Σ ±w_i and Σ ±w_i·(base − y_i), with + for the lines up to the point."""
        total = self.lattice.total_weight
        balance: list[int] = []
        pulls: list[int] = []
        for lines, rank in zip(self.families, s, strict=True):
            rank = int(rank)
            xs, ys = lines.moments
            excess = 2 * lines.weight.item(rank) - total
            balance.append(excess)
            pulls += (
                excess * base[0] - 2 * xs.item(rank) + xs.item(-1),
                excess * base[1] - 2 * ys.item(rank) + ys.item(-1),
            )
        return balance, pulls

    def _rates(self, k: int, balance: Sequence[int]) -> list[int]:
        return [
            sign * excess for sign, excess in zip(self.constants.signs(k), balance, strict=True)
        ]

    def coordinates(self, at: Bearing) -> Point:
        (x, y), bits, lattice = at.base, 2 * self.precision.bits, self.lattice
        cos, sin = self.constants.heading[at.k].fixed
        x = ((x + lattice.origin[0]) << bits) + at.reach * cos
        y = ((y + lattice.origin[1]) << bits) + at.reach * sin
        # What is left of a true zero is far below this, and is written as 0.0.
        noise, unit = 1 << (bits - 64), lattice.scale << bits
        return x / unit if abs(x) > noise else 0.0, y / unit if abs(y) > noise else 0.0

    def value(self, s: Ranks, at: Bearing) -> float:
        """F at the point: its linear piece at the base, plus the piece's slope times the reach."""
        balance, pulls = self.pulls(s, at.base)
        bits, constants, lattice = self.precision.bits, self.constants, self.lattice
        rate = constants.slope(at.k % constants.m).estimate(self._rates(at.k, balance))
        fixed = constants.value.estimate(pulls) + (rate * at.reach >> bits)
        return fixed / (lattice.scale * lattice.weight_scale << bits)
