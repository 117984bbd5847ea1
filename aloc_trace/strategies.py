"""Hypothesis strategies aimed at where implementations break, and an assertion to go with them.

`inputs="mild"` gives small whole numbers and well-spread angles, with every exact degeneracy. A
program that is right up to a sensible epsilon passes those. `"harsh"` adds what defeats rounding.
"""

import os
import re
from collections.abc import Iterable, Mapping, Sized
from functools import partial
from typing import Any, Literal

from hypothesis import currently_in_test_context, event
from hypothesis.strategies import SearchStrategy

from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.auditor.report import AuditReport
from aloc_trace.errors import InputError, notify
from aloc_trace.fuzz.features import Bounds, given_norm
from aloc_trace.fuzz.findings import SavedCase, read_cases
from aloc_trace.fuzz.generation import Choices, as_strategy, draw_orientations, draw_problem
from aloc_trace.fuzz.host import UnreadableError, has_items, printed
from aloc_trace.log.events import MethodName
from aloc_trace.model.orientations import Orientations, OrientationSet
from aloc_trace.model.parsing import Costs
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import Number
from aloc_trace.readers.formats.problem_file import problem_text
from aloc_trace.readers.options import Options
from aloc_trace.streams import FilePath

__all__ = ["assert_legal_walk", "orientation_sets", "problems", "saved_cases"]


def orientation_sets(
    *, inputs: Literal["mild", "harsh"] = "harsh", norms: bool = False, min_gap: float | None = None
) -> SearchStrategy[OrientationSet]:
    """Evenly spaced sets, and uneven ones that may lack 0 and π/2. Harsh ones may have decimal
    degrees, and gaps down to a thousandth of a degree, or to `min_gap` degrees.

    With `norms`, they are exact directions, orientations with costs, and unit balls instead.
    """
    bounds = Bounds(inputs=inputs, norms=norms, min_gap=min_gap)
    return as_strategy(partial(draw_orientations, bounds=bounds))


def problems(
    *,
    inputs: Literal["mild", "harsh"] = "harsh",
    orientations: Orientations | None = None,
    costs: Costs = None,
    norms: bool = False,
    min_points: int = 1,
    max_points: int | None = None,
    max_coordinate: float | None = None,
    max_decimals: int | None = None,
    max_weight: float | None = None,
    max_weight_decimals: int | None = None,
    max_spread: float | None = None,
    min_gap: float | None = None,
    ties: bool = True,
    near_ties: bool = True,
) -> SearchStrategy[Problem]:
    """Small problems with repeated and collinear points, concurrent lines, tied slopes, u = 0 and
    degenerate P. Harsh ones may also have decimals that tie, a far origin, near misses, and weights
    that are tiny, huge or of very different sizes.

    They have at most 8 points, unless `min_points` or `max_points` says otherwise.
    The arguments from `max_coordinate` on bound the features that `fuzz --survey` charts.
    """
    bounds = Bounds(
        inputs=inputs,
        orientations=given_norm(orientations, costs),
        norms=norms,
        min_points=min_points,
        max_points=max_points,
        max_coordinate=max_coordinate,
        max_decimals=max_decimals,
        max_weight=max_weight,
        max_weight_decimals=max_weight_decimals,
        max_spread=max_spread,
        min_gap=min_gap,
        ties=ties,
        near_ties=near_ties,
    )

    def generate(choices: Choices) -> Problem:
        return draw_problem(choices, bounds, draw_orientations(choices, bounds))

    return as_strategy(generate).filter(bounds.admits)


def saved_cases(*paths: FilePath) -> list[SavedCase]:
    """The findings in these files and folders, each with its `problem`, `start` and `input`."""
    return read_cases(paths, Options())


def assert_legal_walk(
    problem: Problem,
    points: Iterable[Any],
    *,
    start: int | None = None,
    tolerance: Number | None = None,
    answer_only: bool = False,
    gap: Number | None = None,
    strict: bool = False,
    method: MethodName = "paper",
    names: str | Mapping[str, str] | None = None,
    lines: str | Iterable[str] = (),
    columns: str | None = None,
) -> None:
    """Raise AssertionError, with the witness, unless `points` can be a run of the algorithm.

    It is a file, or whatever a function under `fuzz --target` may return. The options are those of
    `audit`. Output that cannot be judged fails only if `strict`, since a search would find the
    inputs that its format cannot express. Hypothesis's statistics count it.
    """
    __tracebackhide__ = True
    options = AuditOptions(
        method=method,
        answer_only=answer_only,
        gap=gap,
        tolerance=tolerance,
        strict=strict,
        names=names,
        columns=columns,
        lines=lines,
    )
    report = _audit(Auditor.of(problem, options, start=start), points)
    for notice in report.notices():
        notify(notice)
    if report.verdict == "rejected" or (strict and not report.ok):
        said = list(map(str, report.violations))
        if report.other_method:
            said.append(f'this walk is a sound descent: method="{report.other_method}" accepts it')
        raise AssertionError("\n".join([*said, "", problem_text(problem, start)]))
    for violation in report.violations:
        if violation.rule == "names":  # unlike a lack of digits, this may be a wrong number
            notify(str(violation))
    if not report.ok and currently_in_test_context():
        event("unjudged")


def _audit(auditor: Auditor, result: Any) -> AuditReport:
    if isinstance(result, os.PathLike) or (isinstance(result, str) and _names_a_file(result)):
        return auditor.judge(auditor.read_file(result))
    if has_items(result):
        result = list(result)
        if result and _is_pair(result[0]):  # then each must be one
            return auditor.judge(auditor.read_values(result))
    try:
        text, handed, _ = printed(result)
    except UnreadableError as error:
        raise InputError(f"the walk is unreadable: {error}") from None
    return auditor.judge(auditor.read(text.encode(errors="replace"), handed=handed))


def _is_pair(item: Any) -> bool:
    return has_items(item) and isinstance(item, Sized) and len(item) == 2


def _names_a_file(text: str) -> bool:
    """Output has a line end, or else ends in a number or a bracket."""
    return os.path.isfile(text) or not re.search(r"\n|[\d)\]}]\s*$", text)
