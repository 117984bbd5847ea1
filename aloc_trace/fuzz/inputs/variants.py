"""A case made plainer in one respect, for shrinking and for a survey's experiments."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

import attrs

from aloc_trace.fuzz.inputs.bounds import Case
from aloc_trace.fuzz.inputs.generation import DIGITS
from aloc_trace.model.orientations import DEFAULT, OrientationSet
from aloc_trace.model.problem import Problem

Numbers: TypeAlias = Sequence[Fraction | int]

# The steps of a coarse grid.
_COARSE = 99


def changed(
    case: Case, x: Numbers | None = None, y: Numbers | None = None, weights: Numbers | None = None
) -> Case:
    problem = case.problem
    old_x, old_y = zip(*problem.points, strict=True)
    columns = x or old_x, y or old_y, weights or problem.weights
    return Case(Problem.from_columns(*columns, orientations=problem.orientations), case.start)


def subset(problem: Problem, kept: Iterable[int]) -> Problem:
    rows = [(problem.x[at], problem.y[at], problem.w[at]) for at in kept]
    x, y, weights = zip(*rows, strict=True)
    return Problem.from_columns(x, y, weights, orientations=problem.orientations)


def grid_of(problem: Problem) -> tuple[list[int], list[int]]:
    """The same shape in the least whole numbers, from 0 up."""
    x, y = problem.lattice.x.tolist(), problem.lattice.y.tolist()
    step = math.gcd(*x, *y) or 1
    return [value // step for value in x], [value // step for value in y]


def at_origin(case: Case, off: int = 0) -> Case:
    x, y = zip(*case.problem.points, strict=True)
    left, bottom = min(x) - off, min(y)
    return changed(case, [value - left for value in x], [value - bottom for value in y])


def in_whole_numbers(case: Case) -> Case:
    return changed(case, *grid_of(case.problem))


def on_a_coarse_grid(case: Case) -> Case:
    x, y = grid_of(case.problem)
    step = Fraction(max(_COARSE, *x, *y), _COARSE)
    return changed(case, [round(value / step) for value in x], [round(value / step) for value in y])


def with_whole_weights(case: Case) -> Case:
    weights = case.problem.w.units.tolist()
    step = math.gcd(*weights)
    return changed(case, weights=[weight // step for weight in weights])


def with_ranked_weights(case: Case) -> Case:
    weights = case.problem.weights
    ascending = sorted(set(weights))
    return changed(case, weights=[1 + ascending.index(weight) for weight in weights])


def with_equal_weights(case: Case) -> Case:
    return changed(case, weights=[1] * case.problem.n)


def with_even_gaps(case: Case) -> Case:
    # A program for other norms may not read the plain protocol, so some cost stays.
    even = OrientationSet.parse(DEFAULT, None if case.problem.orientations.is_plain else [2] * 4)
    return Case(attrs.evolve(case.problem, orientations=even), case.start)


def fits_doubles(case: Case) -> bool:
    return all(len(text.replace(".", "").strip("-0")) <= DIGITS for text in _texts(case))


def size(case: Case) -> tuple[int, int, int]:
    """Of two cases, the one of lesser size is the easier to follow."""
    return case.problem.n, case.problem.orientations.m, sum(map(len, _texts(case)))


def _texts(case: Case) -> list[str]:
    problem = case.problem
    return [text for column in (problem.x, problem.y, problem.w) for text in column.texts()]
