"""What makes a problem hard: how that is measured, graded and bounded.

Users can read the features off their own data. The same ones bound a campaign and chart a survey.
"""

import math
from collections.abc import Callable, Iterator
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import attrs

from aloc_trace.errors import InputError, counted, quoted
from aloc_trace.log.events import MethodName
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import largest
from aloc_trace.verifier.geometry import Landscape, Survey
from aloc_trace.verifier.tolerances import magnitude


class Case(NamedTuple):
    """What a program is given. `start` is the number of a demand point."""

    problem: Problem
    start: int


class Features(NamedTuple):
    """The largest absolute coordinate and the most decimal places in one, the same of the weights,
    the largest weight over the least, the narrowest gap between orientations in degrees, and
    whether the `Census` finds ties."""

    coordinate: float
    decimals: float
    weight: float
    weight_decimals: float
    spread: float
    gap: float
    ties: bool
    near_ties: bool


def decimals_of(problem: Problem) -> float:
    return _decimal_places(problem.lattice.scale)


def weight_of(problem: Problem) -> float:
    return largest(problem.w.units) / problem.w.scale


def weight_decimals_of(problem: Problem) -> float:
    return _decimal_places(problem.w.scale)


def spread_of(problem: Problem) -> float:
    weights: list[int] = problem.w.units.tolist()
    return max(weights) / min(weights)


def gap_of(orientations: OrientationSet) -> float:
    """Rounded, so that a gap of just 1° is not taken for less."""
    return float(f"{math.degrees(orientations.narrowest_gap):.12g}")


def _decimal_places(denominator: int) -> float:
    """Infinite for such as 1/3."""
    enough = (places for places in range(denominator.bit_length()) if 10**places % denominator == 0)
    return next(enough, math.inf)


# Grading and naming


class Scale(NamedTuple):
    """How one feature is named and graded.

    `levels` go from easy to hard. `bound` is the field of `Bounds` that limits the feature, and
    `phrase` states such a limit.
    """

    title: str
    bound: str
    levels: tuple[float, ...]
    phrase: Callable[[float], str]
    less_is_harder: bool = False

    def within(self, value: float, limit: float) -> bool:
        return value >= limit if self.less_is_harder else value <= limit


def power(value: float) -> str:
    """10⁶ for a large power of ten, and plain digits otherwise."""
    exponent = round(math.log10(value or 1))
    if exponent >= 4 and value == float(10**exponent):
        return "10" + str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"{value:,.15g}"


def _decimals_phrase(most: float) -> str:
    if math.isinf(most):
        return "fractions that are no decimals"
    return f"at most {counted(int(most), 'decimal')}" if most else "no decimals"


def _weight_decimals_phrase(most: float) -> str:
    return f"{_decimals_phrase(most)} in weights" if most else "whole weights"


def _spread_phrase(most: float) -> str:
    return "equal weights" if most == 1 else f"weights within a factor of {power(most)}"


SCALES = {
    "coordinate": Scale(
        "size of coordinates",
        "max_coordinate",
        (1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e9, 1e12, 1e15),
        lambda most: f"coordinates up to {power(most)}",
    ),
    "decimals": Scale("decimals", "max_decimals", (0, 1, 2, 3, 6, 10, 16), _decimals_phrase),
    "weight": Scale(
        "size of weights",
        "max_weight",
        (1e2, 1e6, 1e9, 1e12, 1e15),
        lambda most: f"weights up to {power(most)}",
    ),
    "weight_decimals": Scale(
        "decimals of weights", "max_weight_decimals", (0, 2, 6, 12), _weight_decimals_phrase
    ),
    "spread": Scale(
        "spread of weights", "max_spread", (1, 10, 1e3, 1e6, 1e9, 1e12), _spread_phrase
    ),
    "gap": Scale(
        "narrowest gap",
        "min_gap",
        (45, 10, 1, 0.1, 0.01, 0.001),
        lambda least: f"gaps of {least:.15g}° or more",
        less_is_harder=True,
    ),
    "ties": Scale(
        "exact ties", "ties", (False, True), lambda some: "exact ties" if some else "no exact ties"
    ),
    "near_ties": Scale(
        "near ties",
        "near_ties",
        (False, True),
        lambda some: "near ties" if some else "no near ties",
    ),
}


def described(problem: Problem, features: Features) -> str:
    rounded = features._replace(
        spread=float(f"{features.spread:.4g}"), gap=float(f"{features.gap:.4g}")
    )
    sizes = counted(problem.n, "point"), counted(problem.orientations.m, "orientation")
    pairs = zip(SCALES.values(), rounded, strict=True)
    return listed([*sizes, *(scale.phrase(value) for scale, value in pairs)])


def listed(phrases: list[str]) -> str:
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"


# Ties, and what else a walk meets

DEGENERACIES = (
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


@attrs.frozen(slots=False)
class Census:
    """What a problem and its true walk reach. This is counted, and never judges anything.

    An exact tie is two demand points on one line or, on the walk, three lines through a point, two
    steepest directions or u = 0. A near tie misses one of these by less than a millionth: of the
    points' extent for a length, and of the total weight for a slope.

    `surveys` has the slopes at each point. `leads` has, for each candidate that lost, how much
    further it was than the winner.
    """

    landscape: Landscape
    surveys: list[Survey]
    leads: list[int]
    three_lines_meet: bool

    @classmethod
    def of(cls, landscape: Landscape, start: int, method: MethodName = "paper") -> "Census":
        """A long step counts with every point that it passes, since a program must too."""
        surveys, three_lines_meet = [], False
        leads: list[int] = []
        s, k = landscape.demand_point(start - 1), None
        while True:
            surveys.append(survey := landscape.survey(s, landscape.feasible(s)))
            if survey.sign >= 0:
                return cls(landscape, surveys, leads, three_lines_meet)
            k = _direction(method, survey, before=k)
            ahead = landscape.ahead(s, k)
            s, winners = landscape.arrive(s, k, ahead)
            three_lines_meet |= len(winners) > 1
            leads += [line.t - winners[0].t for line in ahead if line not in winners]

    def reached(self) -> list[str]:
        """Those of the DEGENERACIES."""
        problem, lattice = self.landscape.problem, self.landscape.lattice
        distinct = len(set(zip(lattice.x.tolist(), lattice.y.tolist(), strict=True)))
        gaps, extent = problem.orientations.headings.gaps, lattice.extent / lattice.scale
        fewest_lines, level = self._fewest_lines, self._level_directions
        found = (
            distinct < problem.n,
            fewest_lines < distinct,
            self.three_lines_meet,
            self._slopes_tie,
            fewest_lines == 1,
            not {(1, 0), (0, 1)} <= set(problem.orientations.steps),
            max(gaps) > 20 * min(gaps),
            lattice.weight_scale > 1 and (self._slopes_tie or level > 0),
            extent > 0 and magnitude(problem) > 1e4 * extent,
            self._closest_lines < 1e-9 * lattice.extent,
            level == 0,
            level == 1,
            level > 1,
        )
        return [kind for kind, reached in zip(DEGENERACIES, found, strict=True) if reached]

    def features(self) -> Features:
        problem = self.landscape.problem
        on_the_walk = self.three_lines_meet or self._slopes_tie or self._level_directions > 0
        return Features(
            magnitude(problem),
            decimals_of(problem),
            weight_of(problem),
            weight_decimals_of(problem),
            spread_of(problem),
            gap_of(problem.orientations),
            ties=self._fewest_lines < problem.n or on_the_walk,
            near_ties=any(margin < _NEAR for margin in self._margins()),
        )

    @property
    def _fewest_lines(self) -> int:
        return min(family.lines for family in self.landscape.families)

    @property
    def _level_directions(self) -> int:
        """At the walk's end."""
        end = self.surveys[-1]
        return len(end.steepest) if end.sign == 0 else 0

    @cached_property
    def _slopes_tie(self) -> bool:
        return any(len(survey.steepest) > 1 for survey in self.surveys[:-1])

    @cached_property
    def _closest_lines(self) -> float:
        """The least distance between two parallel lines, on the lattice."""
        least, angles = math.inf, self.landscape.problem.orientations.radians
        for j, family in enumerate(self.landscape.families):
            cos, sin, x, y = math.cos(angles[j]), math.sin(angles[j]), family.x, family.y
            for at in range(1, family.lines):
                least = min(least, abs(cos * (y[at + 1] - y[at]) - sin * (x[at + 1] - x[at])))
        return least

    def _margins(self) -> Iterator[float]:
        """By what share each comparison that is no tie is decided."""
        lattice = self.landscape.lattice
        if not lattice.extent:
            return
        yield self._closest_lines / lattice.extent
        extent = lattice.extent * self.landscape.length_unit // lattice.scale
        yield from (lead / extent for lead in self.leads)
        weight = lattice.total_weight / lattice.weight_scale
        for survey in self.surveys:
            u = survey.slopes[survey.steepest[0]]
            if survey.sign:
                yield abs(u) / weight
            others = (slope for k, slope in survey.slopes.items() if k not in survey.steepest)
            yield from ((slope - u) / weight for slope in others)


def _direction(method: MethodName, survey: Survey, before: int | None) -> int:
    """The lowest that the method allows. `descent` has no one walk, so it gets the paper's."""
    if method == "long-step" and before is not None and survey.slopes.get(before, 0) < 0:
        return before
    if method == "first-descent":
        descending = (k for k, slope in survey.slopes.items() if slope < 0)
        return min(descending, default=survey.steepest[0])
    return survey.steepest[0]


# Bounds


class _Range(NamedTuple):
    least: float
    most: float
    whole: bool = False


# The values that each numeric field of `Bounds` may take.
LIMITS = {
    "min_points": _Range(1, math.inf, whole=True),
    "max_points": _Range(1, math.inf, whole=True),
    "max_coordinate": _Range(1, 1e30),
    "max_decimals": _Range(0, 30, whole=True),
    "max_weight": _Range(1, 1e30),
    "max_weight_decimals": _Range(0, 30, whole=True),
    "max_spread": _Range(1, 1e13),
    "min_gap": _Range(1e-6, 90),
}
_USUAL_POINTS = 8


def check_limit(name: str, value: Any, called: str) -> None:
    """`called` is how the user spelled it: as an argument, or as a flag."""
    least, most, whole = LIMITS[name]
    if not isinstance(value, Real) or not least <= float(value) <= most or (whole and value % 1):
        kind = "a whole number" if whole else "a number"
        end = "up" if most == math.inf else f"to {most:g}"
        raise InputError(f"{called} must be {kind} from {least:g} {end}, not {quoted(value)}")


@attrs.frozen(kw_only=True, slots=False)
class Bounds:
    """Which problems may be made: the arguments of `strategies.problems`. A limit is itself
    allowed, and None sets no limit. Ties are those on the walk of the `method`."""

    inputs: str = "harsh"
    orientations: OrientationSet | None = None
    norms: bool = False
    min_points: int = 1
    max_points: int | None = None
    max_coordinate: float | None = None
    max_decimals: int | None = None
    max_weight: float | None = None
    max_weight_decimals: int | None = None
    max_spread: float | None = None
    min_gap: float | None = None
    ties: bool = True
    near_ties: bool = True
    method: MethodName = "paper"

    def __attrs_post_init__(self) -> None:
        for name in LIMITS:
            if (value := getattr(self, name)) is not None:
                check_limit(name, value, called=name)
        if self.min_points > self.most_points:
            raise InputError(
                f"no problem has at least {self.min_points} points and at most {self.max_points}"
            )
        if self.inputs not in ("mild", "harsh"):
            raise InputError(f"inputs are mild or harsh, not {quoted(self.inputs)}")
        if self.orientations and self.norms:
            raise InputError("norms are drawn at random, so orientations cannot be given as well")
        if self.orientations and not self.admits_orientations(self.orientations):
            raise InputError(
                f"the orientations have a gap of {gap_of(self.orientations):.4g}°, "
                f"but the narrowest is to be {self.min_gap}°"
            )

    @property
    def harsh(self) -> bool:
        return self.inputs == "harsh"

    @property
    def most_points(self) -> int:
        return self.max_points or max(_USUAL_POINTS, self.min_points)

    @cached_property
    def levels(self) -> dict[str, list[float]]:
        """Each feature's levels, ending at its limit. Inputs aim at them and a survey counts by
        them, so a limit is tested at its very edge."""
        levels = {}
        for name, scale in SCALES.items():
            limit = getattr(self, scale.bound)
            limit = scale.levels[-1] if limit is None else limit
            easier = [level for level in scale.levels if not scale.within(limit, level)]
            levels[name] = [*easier, limit if isinstance(limit, int) else float(limit)]
        return levels

    def graded(self, features: Features) -> Features:
        """Each feature as the easiest level that covers it."""
        grades: list[Any] = []
        for (name, scale), value in zip(SCALES.items(), features, strict=True):
            covering = (level for level in self.levels[name] if scale.within(value, level))
            grades.append(next(covering, value))
        return Features(*grades)

    def admits_orientations(self, orientations: OrientationSet) -> bool:
        return self.min_gap is None or gap_of(orientations) >= float(self.min_gap)

    def admits(self, problem: Problem, start: int | None = None) -> bool:
        """With no `start`, whatever the start is."""
        limits = [
            (self.max_coordinate, magnitude),
            (self.max_decimals, decimals_of),
            (self.max_weight, weight_of),
            (self.max_weight_decimals, weight_decimals_of),
            (self.max_spread, spread_of),
        ]
        if any(most is not None and measure(problem) > most for most, measure in limits):
            return False
        if problem.n < self.min_points or not self.admits_orientations(problem.orientations):
            return False
        if self.ties and self.near_ties:
            return True
        landscape = Landscape(problem)
        for number in [start] if start else range(1, problem.n + 1):
            found = Census.of(landscape, number, self.method).features()
            if (found.ties and not self.ties) or (found.near_ties and not self.near_ties):
                return False
        return True

    def features_of(self, case: Case) -> Features:
        return Census.of(Landscape(case.problem), case.start, self.method).features()


def given_norm(orientations: Orientations | None, costs: Costs) -> OrientationSet | None:
    """Costs alone are those of the default set, as everywhere."""
    if orientations is None and costs is None:
        return None
    return OrientationSet.parse(DEFAULT if orientations is None else orientations, costs)
