"""What users can read off their own data. The same features bound a campaign and chart a survey."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import largest
from aloc_trace.notation import counted


class Features(NamedTuple):
    """The largest absolute coordinate and the most decimal places in one, the same of the weights,
    the largest weight over the least, and the narrowest gap between orientations in degrees.
    census.py defines the ties."""

    coordinate: float
    decimals: float
    weight: float
    weight_decimals: float
    spread: float
    gap: float
    ties: bool
    near_ties: bool


class Scale(NamedTuple):
    """How one feature is named and graded.

    `levels` go from easy to hard, which is downwards where `sign` is −1. `bound` is the argument
    of the strategies that limits the feature, and `phrase` states such a limit.
    """

    title: str
    bound: str
    levels: tuple[float, ...]
    phrase: Callable[[float], str]
    sign: int = 1

    def within(self, value: float, limit: float) -> bool:
        return self.sign * value <= self.sign * limit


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
        sign=-1,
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


def decimals_of(problem: Problem) -> float:
    return decimal_places(Fraction(1, problem.lattice.scale))


def decimal_places(value: Fraction | int) -> float:
    """Infinite for such as 1/3."""
    scale = value.denominator
    return next((p for p in range(scale.bit_length()) if 10**p % scale == 0), math.inf)


def weight_of(problem: Problem) -> float:
    return largest(problem.w.units) / problem.w.scale


def weight_decimals_of(problem: Problem) -> float:
    return decimal_places(Fraction(1, problem.w.scale))


def spread_of(problem: Problem) -> float:
    weights: list[int] = problem.w.units.tolist()
    return max(weights) / min(weights)


def gap_of(orientations: OrientationSet) -> float:
    """Rounded, so that a gap of just 1° is not taken for less."""
    return float(f"{math.degrees(orientations.narrowest_gap):.12g}")


def sizes_phrases(n: int, m: int) -> list[str]:
    return [counted(n, "point"), counted(m, "orientation")]


def described(problem: Problem, features: Features) -> str:
    rounded = features._replace(
        spread=float(f"{features.spread:.4g}"), gap=float(f"{features.gap:.4g}")
    )
    pairs = zip(SCALES.values(), rounded, strict=True)
    sizes = sizes_phrases(problem.n, problem.orientations.m)
    return listed([*sizes, *(scale.phrase(value) for scale, value in pairs)])


def listed(phrases: list[str]) -> str:
    return f"{', '.join(phrases[:-1])} and {phrases[-1]}"
