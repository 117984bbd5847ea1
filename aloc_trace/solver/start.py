"""Step 1: which demand point is x⁽⁰⁾. Ties go to the lowest index."""

import numbers
from typing import Literal, TypeAlias

import numpy as np

from aloc_trace.errors import InputError, quoted
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.best import best_point

Start: TypeAlias = Literal["heaviest", "best"] | int


def check_start(problem: Problem, start: Start) -> None:
    if isinstance(start, numbers.Integral) and not isinstance(start, bool):
        problem.index_of(int(start))
    elif start not in ("heaviest", "best"):
        raise InputError(f"start {quoted(start)} is not heaviest, best or a point's number")


def start_index(arrangement: Arrangement, start: Start) -> int:
    if start == "heaviest":
        return int(np.argmax(arrangement.lattice.weights))
    if start == "best":
        index = best_point(arrangement)
        assert index is not None  # only windows can be too narrow
        return index
    return arrangement.problem.index_of(int(start))
