"""Which degeneracies a problem and its true walk reach. These are counted, never judged.

An exact tie is two demand points on one line or, on the walk, three lines through a point, two
steepest directions or u = 0. A near tie misses one of these by less than a millionth: of the
points' extent for a length, and of the total weight for a slope.
"""

import math
from collections.abc import Iterator
from functools import cached_property

from aloc_trace.fuzz.inputs.features import (
    Features,
    decimals_of,
    gap_of,
    spread_of,
    weight_decimals_of,
    weight_of,
)
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.verifier.allowances import magnitude
from aloc_trace.verifier.geometry.landscape import Landscape, Survey

KINDS = (
    "repeated points",
    "two points on one line",
    "three lines meet on the walk",
    "tied steepest slopes",
    "P is a segment or a point",
    "no 0 or no π/2",
    "very uneven gaps",
    "decimal weights that tie",
    "far from the origin",
    "near miss",
    "ends at a point",
    "ends in a segment (u = 0)",
    "ends in a region (u = 0)",
)
_NEAR = 1e-6


class Census:
    """Of the walk from demand point `start` that takes the lowest of tied directions."""

    def __init__(self, landscape: Landscape, start: int) -> None:
        self._landscape, self._problem = landscape, landscape.problem
        self._surveys: list[Survey] = []
        self._runners_up: list[int] = []  # how much further the nearest losing candidate is
        self._lines_meet = False
        s = landscape.demand_point(start - 1)
        while True:
            self._surveys.append(survey := landscape.survey(s, landscape.feasible(s)))
            if survey.sign >= 0:
                break
            ahead = landscape.ahead(s, survey.steepest[0])
            s, winners = landscape.arrive(s, survey.steepest[0], ahead)
            self._lines_meet |= len(winners) > 1
            self._runners_up += [line.t - winners[0].t for line in ahead if line not in winners]
        self._fewest_lines = min(family.lines for family in landscape.families)
        self._level = len(survey.steepest) if survey.sign == 0 else 0
        self._slopes_tie = any(len(survey.steepest) > 1 for survey in self._surveys[:-1])

    def reached(self) -> list[str]:
        problem, lattice = self._problem, self._problem.lattice
        distinct = len(set(zip(lattice.x.tolist(), lattice.y.tolist(), strict=True)))
        found = (
            distinct < problem.n,
            self._fewest_lines < distinct,
            self._lines_meet,
            self._slopes_tie,
            self._fewest_lines == 1,
            *_irregularities(problem.orientations),
            lattice.weight_scale > 1 and (self._slopes_tie or self._level > 0),
            magnitude(problem) > 1e4 * lattice.extent / lattice.scale > 0,
            self._closest_lines < 1e-9 * lattice.extent,
            self._level == 0,
            self._level == 1,
            self._level > 1,
        )
        return [kind for kind, reached in zip(KINDS, found, strict=True) if reached]

    def features(self) -> Features:
        problem = self._problem
        shares_a_line = self._fewest_lines < problem.n
        return Features(
            magnitude(problem),
            decimals_of(problem),
            weight_of(problem),
            weight_decimals_of(problem),
            spread_of(problem),
            gap_of(problem.orientations),
            ties=shares_a_line or self._lines_meet or self._slopes_tie or self._level > 0,
            near_ties=any(margin < _NEAR for margin in self._margins()),
        )

    def _margins(self) -> Iterator[float]:
        """By what share each comparison that is no tie is decided."""
        lattice = self._problem.lattice
        if not lattice.extent:
            return
        yield self._closest_lines / lattice.extent
        extent = lattice.extent * self._landscape.length_unit // lattice.scale
        yield from (further / extent for further in self._runners_up)
        weight = lattice.total_weight / lattice.weight_scale
        for survey in self._surveys:
            u = survey.slopes[survey.steepest[0]]
            if survey.sign:
                yield abs(u) / weight
            others = (slope for k, slope in survey.slopes.items() if k not in survey.steepest)
            yield from ((slope - u) / weight for slope in others)

    @cached_property
    def _closest_lines(self) -> float:
        """The least distance between two parallel lines, on the lattice."""
        least = math.inf
        for j, family in enumerate(self._landscape.families):
            angle = self._problem.orientations.radians[j]
            cos, sin, x, y = math.cos(angle), math.sin(angle), family.x, family.y
            for at in range(1, family.lines):
                least = min(least, abs(cos * (y[at + 1] - y[at]) - sin * (x[at + 1] - x[at])))
        return least


def _irregularities(orientations: OrientationSet) -> tuple[bool, bool]:
    """Whether an axis is missing, and whether the gaps are very uneven."""
    gaps = orientations.headings.gaps
    return not {(1, 0), (0, 1)} <= set(orientations.steps), max(gaps) > 20 * min(gaps)
