"""Hypothesis strategies aimed at where implementations break, and an assertion to go with them.

`inputs="mild"` gives small whole numbers and well-spread angles, with every exact degeneracy. A
program that is right up to a sensible epsilon passes those. `"harsh"` adds what defeats rounding.
"""

from collections.abc import Iterable
from typing import Any

from aloc_trace.auditor.auditing import audit
from aloc_trace.fuzz.generation import orientation_sets, problems
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import Number
from aloc_trace.readers.problem_file import problem_text

__all__ = ["assert_legal_walk", "orientation_sets", "problems"]


def assert_legal_walk(
    problem: Problem,
    points: Iterable[Any],
    *,
    start: int | None = None,
    tolerance: Number | None = None,
    answer_only: bool = False,
) -> None:
    """Raise AssertionError, with the witness, unless `points` can be a run of the algorithm.

    The options are those of `audit`. Points too coarsely rounded to tell are not held against the
    program, since a search would only find the inputs that its output format cannot express.
    """
    __tracebackhide__ = True
    report = audit(problem, points, start=start, tolerance=tolerance, answer_only=answer_only)
    if report.verdict == "rejected":
        raise AssertionError(f"{report.violations[0]}\n\n{problem_text(problem, start)}")
