"""Which problems a campaign or a strategy may make."""

import math
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import attrs

from aloc_trace.errors import InputError, quoted
from aloc_trace.fuzz.inputs.census import Census
from aloc_trace.fuzz.inputs.features import (
    SCALES,
    Features,
    decimals_of,
    gap_of,
    spread_of,
    weight_decimals_of,
    weight_of,
)
from aloc_trace.model.orientations import DEFAULT, Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import Problem
from aloc_trace.verifier.allowances import magnitude
from aloc_trace.verifier.geometry.landscape import Landscape


class Case(NamedTuple):
    """`start` is the number of a demand point."""

    problem: Problem
    start: int


def _between(least: float, most: float, whole: bool = False) -> Any:
    def check(_: object, field: "attrs.Attribute[Any]", value: Any) -> None:
        if value is None:
            return
        if (
            not isinstance(value, Real)
            or not least <= float(value) <= most
            or (whole and value % 1)
        ):
            kind = "a whole number" if whole else "a number"
            limits = f"from {least:g} " + ("up" if most == math.inf else f"to {most:g}")
            raise InputError(f"{field.name} must be {kind} {limits}, not {quoted(value)}")

    return check


@attrs.frozen(kw_only=True, slots=False)
class Bounds:
    """The arguments of `strategies.problems`. A limit is itself allowed; None sets no limit."""

    inputs: str = "harsh"
    orientations: OrientationSet | None = None
    norms: bool = False
    max_points: int = attrs.field(default=8, validator=_between(1, math.inf, whole=True))
    max_coordinate: float | None = attrs.field(default=None, validator=_between(1, 1e30))
    max_decimals: int | None = attrs.field(default=None, validator=_between(0, 30, whole=True))
    max_weight: float | None = attrs.field(default=None, validator=_between(1, 1e30))
    max_weight_decimals: int | None = attrs.field(
        default=None, validator=_between(0, 30, whole=True)
    )
    max_spread: float | None = attrs.field(default=None, validator=_between(1, 1e13))
    min_gap: float | None = attrs.field(default=None, validator=_between(1e-6, 90))
    ties: bool = True
    near_ties: bool = True

    def __attrs_post_init__(self) -> None:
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
        if not self.admits_orientations(problem.orientations):
            return False
        if self.ties and self.near_ties:
            return True
        landscape = Landscape(problem)
        for number in [start] if start else range(1, problem.n + 1):
            found = Census(landscape, number).features()
            if (found.ties and not self.ties) or (found.near_ties and not self.near_ties):
                return False
        return True


def given_norm(orientations: Orientations | None, costs: Costs) -> OrientationSet | None:
    """Costs alone are those of the default set, as everywhere."""
    if orientations is None and costs is None:
        return None
    return OrientationSet.parse(DEFAULT if orientations is None else orientations, costs)
