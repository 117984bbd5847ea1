"""The box of points that round to a listed point, and the intersection points that lie in it."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aloc_trace.log.events import Ranks
from aloc_trace.readers.visits import Visit
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.tolerance import RELATIVE, Tolerance, magnitude

# A point of the landscape's lattice, in fixed point.
Fixed = tuple[int, int]
# How many times worse narrow angles may make the error of doubles, in a path that passes.
_FORGIVEN = 16


class Box(NamedTuple):
    """A point within `radii` of `centre` rounds to it; one within `noise` may have been computed
    with some error."""

    centre: Fixed
    radii: Fixed
    noise: int

    def holds(self, point: Fixed) -> bool:
        offsets = zip(point, self.centre, self.radii, strict=True)
        return all(abs(p - c) <= radius + self.noise for p, c, radius in offsets)

    def reaching(self, point: Fixed) -> "Box":
        """The box to search for rivals: an error that reaches `point` could be twice as large."""
        offsets = zip(point, self.centre, self.radii, strict=True)
        excess = 2 * max(0, *(abs(p - c) - radius for p, c, radius in offsets))
        return self.grown(excess)

    def grown(self, by: int) -> "Box":
        return Box(self.centre, (self.radii[0] + by, self.radii[1] + by), 0)


class Matcher:
    def __init__(self, landscape: Landscape) -> None:
        self.landscape = landscape
        problem = landscape.problem
        # Where lines meet at a narrow angle, doubles place the crossing that much worse.
        rounding = 2.0**-46 * magnitude(problem)
        self.worst_drift = rounding / math.sin(problem.orientations.narrowest_gap)
        self.drift = min(self.worst_drift, _FORGIVEN * rounding)
        self._noise = self.length(max(Tolerance.of(problem).length, self.drift))
        self._hair = 1 << (landscape.bits - 60)  # covers fixed-point error: a box holds its border

    def length(self, length: Fraction | float) -> int:
        return round(Fraction(length) * self.landscape.length_unit)

    def box(self, visit: Visit, radii: list[Fraction], noisy: bool = True) -> Box:
        (left, bottom), bits = self.landscape.lattice.origin, self.landscape.bits
        x, y = self.length(visit.x.value), self.length(visit.y.value)
        wide, high = (self.length(radius) + self._hair for radius in radii)
        centre = x - (left << bits), y - (bottom << bits)
        noise = max(self._noise, max(map(abs, centre)) // round(1 / RELATIVE))
        return Box(centre, (wide, high), noise if noisy else 0)

    @cached_property
    def _ranks(self) -> list[np.ndarray]:
        return [family.ranks() for family in self.landscape.families]

    def demand_points(self, box: Box) -> Iterator[tuple[Ranks, int]]:
        """The different demand points in the box, with the first index of each."""
        lattice, bits = self.landscape.lattice, self.landscape.bits
        near = np.ones(len(lattice.x), bool)
        for values, centre, radius in zip((lattice.x, lattice.y), *box[:2], strict=True):
            low, high = (
                -((radius + box.noise - centre) >> bits),
                centre + radius + box.noise >> bits,
            )
            near &= (values >= max(low, 0)) & (values <= min(high, lattice.extent))
        seen = set()
        for index in np.flatnonzero(near).tolist():
            if (s := tuple(ranks.item(index) for ranks in self._ranks)) not in seen:
                seen.add(s)
                yield s, index

    def height(self, j: int, point: Fixed) -> int:
        return self.landscape.compass.height(j).estimate(point) >> self.landscape.bits

    def spread(self, j: int, radii: Fixed) -> int:
        """How far the height in family j varies from a box's centre."""
        fixed = self.landscape.compass.height(j).fixed
        return abs(fixed[0]) * radii[0] + abs(fixed[1]) * radii[1] >> self.landscape.bits

    def lines_between(self, j: int, low: int, high: int) -> range:
        """The ranks of the lines of family j whose heights lie in this interval."""
        family, form = self.landscape.families[j], self.landscape.compass.height(j)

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

    def _chord(self, box: Box, j: int, rank: int) -> list[Fixed]:
        """The two ends of a line's part in the box."""
        landscape = self.landscape
        base, heading = landscape.fixed_point(j, rank, 0), landscape.compass.unit(j).fixed
        spans = [
            sorted(((centre + side * radius - start) << landscape.bits) // step for side in (-1, 1))
            for centre, radius, start, step in zip(*box[:2], base, heading, strict=True)
            if step
        ]
        limits = max(low for low, _ in spans), min(high for _, high in spans)
        return [landscape.fixed_point(j, rank, t) for t in limits]
