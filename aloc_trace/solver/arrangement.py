"""The lines L_ij of a problem, and what can be read off them at a point named by its ranks."""

from operator import mul
from typing import TypeAlias

import attrs

from aloc_trace.exact.signs import Precision
from aloc_trace.log.events import Ranks
from aloc_trace.model.problem import Lattice, Point, Problem
from aloc_trace.solver.constants import Constants, constants_for
from aloc_trace.solver.lines import Lines, sort_lines

# A demand point on the lattice.
Base: TypeAlias = tuple[int, int]


@attrs.frozen(eq=False)
class Arrangement:
    """Every query costs at most O(m), whatever n is. Indices count from 0, ranks from 1.

    A point is given as base + reach·a_k, with the reach estimated in fixed point.
    """

    problem: Problem
    lattice: Lattice
    precision: Precision
    constants: Constants
    families: tuple[Lines, ...]
    counts: tuple[int, ...]

    @classmethod
    def of(cls, problem: Problem) -> "Arrangement":
        constants = constants_for(problem.orientations, problem.precision.bits)
        pairs = zip(constants.offset, constants.whole_normals, strict=True)
        families = tuple(sort_lines(problem.lattice, offset, normal) for offset, normal in pairs)
        counts = tuple(len(lines.through) for lines in families)
        return cls(problem, problem.lattice, problem.precision, constants, families, counts)

    def ranks_of(self, index: int) -> Ranks:
        """s for a demand point."""
        return tuple(lines.rank_of.item(index) + 1 for lines in self.families)

    def base(self, s: Ranks, k: int) -> Base:
        """A demand point on the line through `s` along a_k."""
        j = k % len(s)
        lines, at = self.families[j], int(s[j]) - 1
        return lines.x[at], lines.y[at]

    def towards(self, base: Base, j: int, rank: int) -> tuple[int, int]:
        """A vector from `base` to line `rank` of family j."""
        lines = self.families[j]
        return lines.x[rank - 1] - base[0], lines.y[rank - 1] - base[1]

    def reach(self, base: Base, k: int, j: int, rank: int) -> int:
        """How far a_k leads from `base` to line `rank` of family j."""
        lines, (along_x, along_y) = self.families[j], self.constants.reach(k, j).fixed
        return along_x * (lines.x[rank - 1] - base[0]) + along_y * (lines.y[rank - 1] - base[1])

    def locate(self, s: Ranks, k: int | None = None) -> tuple[Base, int, int]:
        """The intersection point `s` as base, k and reach. By default k is its first line."""
        whole = [j for j, rank in enumerate(s) if not rank % 1]
        k = whole[0] if k is None else k
        base, across = self.base(s, k), whole[whole[0] == k % len(s)]
        return base, k, self.reach(base, k, across, int(s[across]))

    def weights_around(self, s: Ranks) -> tuple[list[int], list[int]]:
        """For each family: the weight on lower lines less that on higher lines, and the weight on
        the line through the point."""
        total = self.lattice.total_weight
        balance, on = [], []
        for lines, rank in zip(self.families, s, strict=True):
            at = int(rank)
            through = lines.weight[at]
            below = lines.weight[at - 1] if at == rank else through
            balance.append(below + through - total)
            on.append(through - below)
        return balance, on

    def pulls(self, s: Ranks, base: Base) -> tuple[list[int], list[int]]:
        """For each family, Σ ±w_i and Σ ±w_i·(base − y_i), with + for the lines up to the point."""
        total, (x, y) = self.lattice.total_weight, base
        balance: list[int] = []
        pulls: list[int] = []
        for lines, rank in zip(self.families, map(int, s), strict=True):
            excess = 2 * lines.weight[rank] - total
            balance.append(excess)
            pulls += excess * x - lines.moment_x[rank], excess * y - lines.moment_y[rank]
        return balance, pulls

    def coordinates(self, base: Base, k: int, *reaches: int) -> list[Point]:
        bits, lattice = 2 * self.precision.bits, self.lattice
        cos, sin = self.constants.heading(k).fixed
        left, bottom = base[0] + lattice.origin[0] << bits, base[1] + lattice.origin[1] << bits
        # What is left of a true zero is far below this, and is written as 0.0.
        noise, unit = 1 << (bits - 64), lattice.scale << bits
        points = []
        for reach in reaches:
            x, y = left + reach * cos, bottom + reach * sin
            points.append(
                (x / unit if abs(x) > noise else 0.0, y / unit if abs(y) > noise else 0.0)
            )
        return points

    def value(self, s: Ranks, base: Base, k: int, reach: int) -> float:
        """F at the point: its linear piece at the base, plus the piece's slope times the reach."""
        balance, pulls = self.pulls(s, base)
        bits, constants, lattice = self.precision.bits, self.constants, self.lattice
        rate: int = sum(map(mul, constants.rates(k), balance))
        fixed = constants.value.estimate(pulls) + (rate * reach >> bits)
        return fixed / (lattice.scale * lattice.weight_scale << bits)
