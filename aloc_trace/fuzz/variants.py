"""A case changed in one respect, for shrinking and for a survey's experiments."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import TypeAlias

import attrs

from aloc_trace.fuzz.features import Case
from aloc_trace.fuzz.generation import DIGITS
from aloc_trace.model.orientations import DEFAULT, OrientationSet
from aloc_trace.model.problem import Problem

Numbers: TypeAlias = Sequence[Fraction | int]


def size(case: Case) -> tuple[int, int, int, float]:
    """Of two cases, the one of lesser size is the easier to follow."""
    problem = case.problem
    characters = sum(map(len, [*_texts(problem), *problem.orientations.texts]))
    total = sum(abs(column.floats()).sum() for column in (problem.x, problem.y, problem.w))
    return problem.n, problem.orientations.m, characters, float(total)


def fits_doubles(case: Case) -> bool:
    return all(len(text.replace(".", "").strip("-0")) <= DIGITS for text in _texts(case.problem))


def _texts(problem: Problem) -> list[str]:
    return [text for column in (problem.x, problem.y, problem.w) for text in column.texts()]


def columns_of(case: Case) -> list[Numbers]:
    """x, y and the weights."""
    x, y = zip(*case.problem.points, strict=True)
    return [x, y, case.problem.weights]


def changed(
    case: Case, x: Numbers | None = None, y: Numbers | None = None, weights: Numbers | None = None
) -> Case:
    old_x, old_y, old_weights = columns_of(case)
    columns = x or old_x, y or old_y, weights or old_weights
    return Case(Problem.from_columns(*columns, orientations=case.problem.orientations), case.start)


def subset(case: Case, kept: Iterable[int], start: int) -> Case:
    """`kept` are indices, and `start` is a number among the points that are kept."""
    problem = case.problem
    rows = [(problem.x[at], problem.y[at], problem.w[at]) for at in kept]
    x, y, weights = zip(*rows, strict=True)
    return Case(Problem.from_columns(x, y, weights, orientations=problem.orientations), start)


def grid_of(problem: Problem) -> tuple[list[int], list[int]]:
    """The same shape in the least whole numbers, from 0 up."""
    x, y = problem.lattice.x.tolist(), problem.lattice.y.tolist()
    step = math.gcd(*x, *y) or 1
    return [value // step for value in x], [value // step for value in y]


def at_origin(case: Case) -> Case:
    x, y, _ = columns_of(case)
    left, bottom = min(x), min(y)
    return changed(case, [value - left for value in x], [value - bottom for value in y])


def scaled(case: Case, factor: Fraction | int) -> Case:
    x, y, _ = columns_of(case)
    return changed(case, [factor * value for value in x], [factor * value for value in y])


def in_whole_numbers(case: Case) -> Case:
    return changed(case, *grid_of(case.problem))


def on_a_coarse_grid(case: Case, steps: int = 99) -> Case:
    x, y = grid_of(case.problem)
    step = Fraction(max(steps, *x, *y), steps)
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


def with_orientations(case: Case, orientations: OrientationSet) -> Case:
    return Case(attrs.evolve(case.problem, orientations=orientations), case.start)


def with_even_gaps(case: Case) -> Case:
    # A program for other norms may not read the plain protocol, so some cost stays.
    costs = None if case.problem.orientations.is_plain else [2] * 4
    return with_orientations(case, OrientationSet.parse(DEFAULT, costs))
