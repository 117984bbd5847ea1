"""The box of points that round to a listed point, and the intersection points that lie in it."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aloc_trace.claims.digits import Numeral
from aloc_trace.claims.output import Listed
from aloc_trace.log.events import Ranks
from aloc_trace.verifier.geometry.landscape import Landscape

# A point of the landscape's lattice, in fixed point.
Fixed = tuple[int, int]


class Box(NamedTuple):
    centre: Fixed
    radii: Fixed

    def beyond(self, point: Fixed) -> Fixed:
        """How far the point lies outside the box, in each coordinate."""
        (x, y), (u, v), (wide, high) = point, self.centre, self.radii
        return max(0, abs(x - u) - wide), max(0, abs(y - v) - high)

    def holds(self, point: Fixed) -> bool:
        return self.beyond(point) == (0, 0)

    def grown(self, by: int) -> "Box":
        return Box(self.centre, (self.radii[0] + by, self.radii[1] + by))


class Matcher:
    def __init__(self, landscape: Landscape) -> None:
        self.landscape = landscape
        self._normals = [landscape.constants.height(j).fixed for j in range(landscape.m)]
        self._hair = 1 << (landscape.bits - 60)  # covers fixed-point error: a box holds its border

    def length(self, length: Fraction | float) -> int:
        top, bottom = length.as_integer_ratio()
        return top * self.landscape.length_unit // bottom

    def box(self, point: Listed, radii: tuple[Fraction | float, Fraction | float]) -> Box:
        (left, bottom), bits = self.landscape.lattice.origin, self.landscape.bits
        centre = self._fixed(point.x) - (left << bits), self._fixed(point.y) - (bottom << bits)
        return Box(centre, (self.length(radii[0]) + self._hair, self.length(radii[1]) + self._hair))

    def _fixed(self, numeral: Numeral) -> int:
        top, bottom = numeral.ratio()
        return top * self.landscape.length_unit // bottom

    @cached_property
    def ranks(self) -> list[np.ndarray]:
        """For each family, the rank of each demand point's line."""
        return [family.ranks() for family in self.landscape.families]

    def demand_points(self, box: Box | None) -> Iterator[tuple[Ranks, int]]:
        """The different demand points in the box, with the first index of each."""
        lattice, bits = self.landscape.lattice, self.landscape.bits
        near = np.ones(len(lattice.x), bool)
        for values, centre, radius in zip((lattice.x, lattice.y), *box, strict=True) if box else ():
            low, high = -((radius - centre) >> bits), centre + radius >> bits
            near &= (values >= max(low, 0)) & (values <= min(high, lattice.extent))
        seen = set()
        for index in np.flatnonzero(near).tolist():
            if (s := tuple(ranks.item(index) for ranks in self.ranks)) not in seen:
                seen.add(s)
                yield s, index

    def height(self, j: int, point: Fixed) -> int:
        return self.landscape.constants.height(j).estimate(point) >> self.landscape.bits

    def spread(self, j: int, radii: Fixed) -> int:
        """How far the height in family j varies from a box's centre."""
        fixed = self.landscape.constants.height(j).fixed
        return abs(fixed[0]) * radii[0] + abs(fixed[1]) * radii[1] >> self.landscape.bits

    def lines_between(self, j: int, low: int, high: int) -> range:
        """The ranks of the lines of family j whose heights lie in this interval."""
        family, form = self.landscape.families[j], self.landscape.constants.height(j)

        def height(rank: int) -> int:
            return form.estimate((family.x[rank], family.y[rank]))

        ranks = range(family.lines + 1)
        return range(
            bisect_left(ranks, low, 1, key=height), bisect_right(ranks, high, 1, key=height)
        )

    def cell(self, point: Fixed) -> Ranks:
        """Half ranks for a cell whose closure holds the point."""
        heights = ((j, self.height(j, point)) for j in range(self.landscape.m))
        return tuple(self.lines_between(j, h, h).start - 0.5 for j, h in heights)

    def value(self, point: Fixed) -> float:
        return self.landscape.value(self.cell(point), point)

    def holds_another(self, box: Box, known: list[Ranks]) -> bool:
        """Whether the box holds an intersection point that is not among `known`."""
        landscape = self.landscape
        if known and self._meets_only(box, known[0]):
            return False
        crossing = {}
        for j in range(landscape.m):
            height, spread = self.height(j, box.centre), self.spread(j, box.radii)
            if ranks := self.lines_between(j, height - spread, height + spread):
                crossing[j] = ranks
        for j, ranks in list(crossing.items())[:-1]:
            for rank in ranks:
                ends = self._chord(box, j, rank)
                for other in (other for other in crossing if other > j):
                    low, high = sorted(self.height(other, end) for end in ends)
                    for met in self.lines_between(other, low, high):
                        if not any(s[j] == rank and s[other] == met for s in known):
                            return True
        return False

    def _meets_only(self, box: Box, s: Ranks) -> bool:
        """Whether every line that meets the box passes through `s`, as is usual."""
        bits, (x, y), (wide, high) = self.landscape.bits, box.centre, box.radii
        for family, (across, up), rank in zip(
            self.landscape.families, self._normals, s, strict=True
        ):
            height = across * x + up * y >> bits
            spread = abs(across) * wide + abs(up) * high >> bits
            below, above = int(rank - 0.5), int(rank + 1)
            if below >= 1 and across * family.x[below] + up * family.y[below] >= height - spread:
                return False
            if (
                above <= family.lines
                and across * family.x[above] + up * family.y[above] <= height + spread
            ):
                return False
        return True

    def _chord(self, box: Box, j: int, rank: int) -> list[Fixed]:
        """The two ends of a line's part in the box."""
        landscape = self.landscape
        base, heading = landscape.fixed_point(j, rank, 0), landscape.constants.unit(j).fixed
        spans = [
            sorted(((centre + side * radius - start) << landscape.bits) // step for side in (-1, 1))
            for centre, radius, start, step in zip(*box, base, heading, strict=True)
            if step
        ]
        limits = max(low for low, _ in spans), min(high for _, high in spans)
        return [landscape.fixed_point(j, rank, t) for t in limits]
