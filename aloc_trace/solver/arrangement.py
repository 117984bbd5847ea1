"""The lines L_ij of a problem, and what can be read off them at a point named by its ranks."""

from collections.abc import Callable
from operator import mul
from typing import TypeAlias

import attrs

from aloc_trace.exact.signs import Combination, Precision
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
    windowed: bool

    @classmethod
    def of(cls, problem: Problem) -> "Arrangement":
        constants = constants_for(problem.orientations, problem.precision.bits)
        pairs = zip(constants.offset, constants.whole_normals, strict=True)
        return cls.with_lines(problem, [sort_lines(problem.lattice, *pair) for pair in pairs])

    @classmethod
    def with_lines(cls, problem: Problem, families: list[Lines]) -> "Arrangement":
        lattice, precision = problem.lattice, problem.precision
        constants = constants_for(problem.orientations, precision.bits)
        counts = tuple(len(lines.x) for lines in families)
        windowed = any(len(lines.order) < problem.n for lines in families)
        return cls(problem, lattice, precision, constants, tuple(families), counts, windowed)

    def surrounds(self, s: Ranks) -> bool:
        """Whether no window ends within two lines of the point, where its cells could reach."""
        total = self.lattice.total_weight
        return not self.windowed or all(
            (rank > 2 or lines.weight[0] == 0) and (rank < count - 1 or lines.weight[-1] == total)
            for rank, lines, count in zip(s, self.families, self.counts, strict=True)
        )

    def ranks_of(self, index: int) -> Ranks:
        """s for a demand point."""
        return tuple(lines.rank_of(index) for lines in self.families)

    def base(self, s: Ranks, k: int) -> Base:
        """A demand point on the line through `s` along a_k."""
        j = k % len(s)
        lines, at = self.families[j], int(s[j]) - 1
        return lines.x[at], lines.y[at]

    def towards(self, base: Base, j: int, rank: int) -> tuple[int, int]:
        """A vector from `base` to line `rank` of family j."""
        lines = self.families[j]
        return lines.x[rank - 1] - base[0], lines.y[rank - 1] - base[1]

    def exact_reach(self, base: Base, k: int, j: int, rank: int) -> Combination:
        return self.constants.reach(k, j), self.towards(base, j, rank)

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

    def placing(self, base: Base, k: int) -> Callable[[int], Point]:
        """The coordinates of a point on the line from `base` along a_k, given its reach."""
        bits, lattice = 2 * self.precision.bits, self.lattice
        cos, sin = self.constants.heading(k).fixed
        left, bottom = base[0] + lattice.origin[0] << bits, base[1] + lattice.origin[1] << bits
        # What is left of a true zero is far below this, and is written as 0.0.
        noise, unit = 1 << (bits - 64), lattice.scale << bits

        def place(reach: int) -> Point:
            x, y = left + reach * cos, bottom + reach * sin
            return x / unit if abs(x) > noise else 0.0, y / unit if abs(y) > noise else 0.0

        return place

    def coordinates(self, base: Base, k: int, reach: int) -> Point:
        return self.placing(base, k)(reach)

    def linear_piece(self, s: Ranks, base: Base, k: int) -> tuple[int, int]:
        """The linear piece of F at `s`: its value at the base, and its rate along a_k."""
        balance, pulls = self.pulls(s, base)
        return self.constants.value.estimate(pulls), sum(map(mul, self.constants.rates(k), balance))

    def change_of_piece(self, base: Base, k: int, j: int, old: int, new: int) -> tuple[int, int]:
        """What is added to those two when the whole part of s(j) goes from `old` to `new`."""
        lines, (x, y), factors = self.families[j], base, self.constants.value.fixed
        excess = 2 * (lines.weight[new] - lines.weight[old])
        pull_x = excess * x - lines.moment_x[new] + lines.moment_x[old]
        pull_y = excess * y - lines.moment_y[new] + lines.moment_y[old]
        level = factors[2 * j] * pull_x + factors[2 * j + 1] * pull_y
        return level, self.constants.rates(k)[j] * excess

    def value(self, s: Ranks, base: Base, k: int, reach: int) -> float:
        """F at the point."""
        (level, rate), bits, lattice = (
            self.linear_piece(s, base, k),
            self.precision.bits,
            self.lattice,
        )
        return (level + (rate * reach >> bits)) / (lattice.scale * lattice.weight_scale << bits)
