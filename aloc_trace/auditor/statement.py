"""Is the problem that an output states, in whole or in part, the one that it is audited on?"""

from collections.abc import Iterator
from typing import Any

from aloc_trace.auditor.findings import Findings
from aloc_trace.errors import InputError, quoted
from aloc_trace.log.codec import plain
from aloc_trace.log.events import ProblemStated
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import rational
from aloc_trace.verifier.report import Fault, Unread

_TEXT = ("name", "labels")


def judge_statement(findings: Findings, problem: Problem) -> None:
    if findings.output.problem is None:
        return
    line, stated = findings.output.problem
    true = plain(ProblemStated(0, 1, 1, problem))["problem"]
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
