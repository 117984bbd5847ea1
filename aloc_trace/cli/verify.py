"""`verify`: one verdict for each log. An unreadable log does not keep the others from theirs."""

from argparse import Namespace
from typing import Any

import attrs

from aloc_trace.cli import prose
from aloc_trace.cli.console import Exit, complain, progress, say, say_json
from aloc_trace.cli.problems import load_problem
from aloc_trace.errors import InputError, reading
from aloc_trace.log.reader import read_log
from aloc_trace.model.problem import Problem
from aloc_trace.readers.options import Options
from aloc_trace.streams import name_of
from aloc_trace.verifier.report import Report
from aloc_trace.verifier.verification import Verification


def main(arguments: Namespace) -> Exit:
    problem = None
    if arguments.problem is not None:
        problem = load_problem(arguments).problem
    for name in attrs.fields_dict(Options):
        if problem is None and getattr(arguments, name) is not None:
            raise InputError(f"--{name} is about the problem, so it needs --problem")
    status = Exit.HOLDS
    results: list[dict[str, Any]] = []
    for path in arguments.traces:
        try:
            report = _verified(path, problem, arguments.exhaustive)
        except InputError as error:
            complain(str(error))
            status = Exit.UNUSABLE
            result = {"ok": False, "verdict": "unreadable", "violations": [], "error": str(error)}
        else:
            status = max(status, Exit.HOLDS if report.ok else Exit.VIOLATED)
            result = report.as_json()
            if not arguments.json:
                say(*prose.verdict(name_of(path), report))
        results.append({"file": path, **result})
    if arguments.json:
        violations = [{"file": r["file"], **v} for r in results for v in r["violations"]]
        summary = {"ok": status == Exit.HOLDS, "violations": violations, "logs": results}
        say_json(results[0] if len(results) == 1 else summary)
    return status


def _verified(path: str, problem: Problem | None, exhaustive: bool) -> Report:
    verification = Verification(problem, exhaustive)
    with reading(name_of(path)):
        for line, event in progress(read_log(path).numbered(), "events"):
            verification.feed(line, event)
        return verification.report()
