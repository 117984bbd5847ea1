"""What an output gives beside its walk: the problem that it states, and other lists of points."""

import shlex
from collections.abc import Iterator
from typing import Any

import numpy as np

from aloc_trace.auditor.report import Findings
from aloc_trace.claims.digits import Listed, radius
from aloc_trace.claims.names import Certainty
from aloc_trace.claims.output import OtherPoints
from aloc_trace.errors import InputError, quoted
from aloc_trace.log.codec import plain
from aloc_trace.log.events import MethodName, ProblemStated, format_of
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import rational
from aloc_trace.verifier.report import Fault, Unread, shown
from aloc_trace.verifier.tolerances import SINGLE

_TEXT = ("name", "labels")
# So many points of a list are looked for among the demand points, if it has them in another order.
_MOST_SOUGHT = 200


def check_statement(findings: Findings) -> None:
    """Is the problem that the output states, in whole or in part, the one that it is audited on?"""
    if findings.output.problem is None:
        return
    (line, stated), problem = findings.output.problem, findings.criteria.landscape.problem
    method: MethodName = "descent" if "norm" in stated else "paper"  # which always states the norm
    true = plain(ProblemStated(0, format_of(problem, method), 1, problem, method))["problem"]
    findings.rules.add("problem")
    for name, value in stated.items():
        if name in true and name not in _TEXT:
            for what, claimed, actual in _differences(name, value, true[name]):
                reason = f"{what} is {quoted(claimed)} here, but {quoted(actual)} in the problem"
                findings.add(Fault("problem", reason, str(claimed), str(actual)), line, None)
                return
        elif name in ("orientations", "norm"):
            reason = f"the output has other orientations than {problem.orientations}"
            findings.add(Fault("problem", reason), line, None)
        elif name not in _TEXT:
            findings.unread.append(Unread(line, name))


def _differences(what: str, claimed: Any, true: Any) -> Iterator[tuple[str, Any, Any]]:
    if isinstance(true, dict) and isinstance(claimed, dict) and set(claimed) <= set(true):
        for name, value in claimed.items():
            yield from _differences(name, value, true[name])
    elif isinstance(true, list | tuple) and isinstance(claimed, list):
        if len(claimed) != len(true):
            yield f"the length of {what}", len(claimed), len(true)
        for at, pair in enumerate(zip(claimed, true, strict=False), 1):
            if pair[0] != pair[1]:
                yield from _differences(f"entry {at} of {what}", *pair)
    else:
        try:
            if rational(claimed) == rational(true):
                return
        except InputError:
            pass
        yield what, claimed, true


def check_other_points(findings: Findings) -> None:
    """Each list is the input again, or else is unread, in doubt or wrong, by its certainty."""
    problem, options = findings.criteria.landscape.problem, findings.criteria.options
    for others in findings.output.others:
        label, points, certainty, may_be_input = others
        if not points:
            continue
        strangers = points
        if may_be_input:
            strangers = _strangers(points, problem, in_order=certainty == Certainty.SURE)
        # The points of no weight are not in the problem, but may be in its echo.
        if may_be_input and len(strangers) <= min(len(problem.left_out), len(points) - 1):
            findings.conventions.append(f"{_where(others)} the input")
        elif certainty == Certainty.SURE:
            findings.reached = 0  # so this way to take the output is never the one reported
            reason = f"{shown(strangers[0].point, 17)} is neither in the walk nor in the input"
            findings.add(Fault("problem", reason, strangers[0].point), strangers[0].line, None)
        elif may_be_input and len(points) == problem.n > 2 * len(strangers):
            stranger = shown(strangers[0].point, 17)
            reason = f"{_where(others)} the input, but {stranger} is no demand point"
            findings.add(_doubt(reason, label, strangers[0]), strangers[0].line, None)
        elif certainty == Certainty.OWN and not options.answer_only:
            reason = f"{_where(others)} neither the walk again nor the input"
            findings.add(_doubt(reason, label, points[0]), points[0].line, None)
        elif _is_a_name(label):
            findings.unread.append(Unread(points[0].line, label, len(points)))
        else:
            text = f"{points[0].x.text} {points[0].y.text}"
            findings.unread.append(Unread(points[0].line, text, len(points), named=False))


def _is_a_name(label: str) -> bool:
    """One that --names can set aside, unlike a description such as "the table on line 3"."""
    return bool(label) and not label.startswith("the ")


def _where(others: OtherPoints) -> str:
    first, last = others.points[0].line, others.points[-1].line
    if len(others.points) == 1:
        return f"the point on line {first} is"
    if first == last:
        return f"the points on line {first} are"
    return f"the points on lines {first} to {last} are"


def _doubt(reason: str, label: str, point: Listed) -> Fault:
    advice = "say which lines are the walk with --line"
    if _is_a_name(label):
        advice = f"set that aside with --names {shlex.quote(label + '=_')}, or {advice}"
    return Fault("names", f"{reason}: {advice}", point.point, None, "x")


def _strangers(points: list[Listed], problem: Problem, in_order: bool) -> list[Listed]:
    """Those that are no demand points, or that are out of place if they must be all `in_order`."""
    demand = np.column_stack([np.array(c.units, float) / c.scale for c in (problem.x, problem.y)])
    listed = np.array([point.point for point in points])
    allowed = np.array([[radius(n, n.place) for n in (point.x, point.y)] for point in points])
    with np.errstate(invalid="ignore"):
        allowed = np.where(np.isfinite(listed), allowed + SINGLE * abs(listed), -1.0)
        placed = np.zeros(len(points), bool)
        if len(points) == problem.n:
            placed = (abs(listed - demand) <= allowed).all(axis=1)
        open_places = np.flatnonzero(~placed).tolist()
        if not in_order:
            open_places = [
                at
                for at in open_places[:_MOST_SOUGHT]
                if not (abs(demand - listed[at]) <= allowed[at]).all(axis=1).any()
            ]
    return [points[at] for at in open_places]
