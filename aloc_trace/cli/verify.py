"""`verify`: one verdict for each log. An unreadable log does not keep the others from theirs."""

import shutil
import sys
import tempfile
import textwrap
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import attrs

from aloc_trace.cli.arguments import add_json, whole
from aloc_trace.cli.console import Exit, complain, meter, say, say_json
from aloc_trace.cli.problems import add_reading, load_problem
from aloc_trace.errors import InputError
from aloc_trace.log.events import Slope
from aloc_trace.log.files import Batch, read_log
from aloc_trace.model.problem import Problem
from aloc_trace.notation import counted
from aloc_trace.readers.options import Options
from aloc_trace.streams import name_of
from aloc_trace.verifier.report import Report, Violation, contrast, shown
from aloc_trace.verifier.verification import Verification


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("traces", nargs="+", metavar="TRACE")
    add("--problem", metavar="PROBLEM", help="also prove that each log is about this problem")
    add("--exhaustive", action="store_true", help="add a brute-force opinion (small problems)")
    add("--independent", action="store_true", help="add the opinion of the referee's checker")
    add("--start", type=whole(1), metavar="I", help="require this start (default: the problem's)")
    add_json(parser)
    add_reading(parser)


def main(arguments: Namespace) -> Exit:
    problem, start = None, arguments.start
    if arguments.problem is not None:
        loaded = load_problem(arguments)
        problem, start = loaded.problem, start or loaded.start
    for name in attrs.fields_dict(Options):
        if problem is None and getattr(arguments, name) is not None:
            raise InputError(
                f"--{name.replace('_', '-')} is about the problem, so it needs --problem"
            )
    status = Exit.HOLDS
    results: list[dict[str, Any]] = []
    for path in arguments.traces:
        try:
            report, second = _verified(path, problem, start, arguments)
        except InputError as error:
            complain(str(error))
            status = Exit.UNUSABLE
            result = {"ok": False, "verdict": "unreadable", "violations": [], "error": str(error)}
        else:
            status = max(status, Exit.HOLDS if report.ok else Exit.VIOLATED)
            result = report.as_json() | ({"independent": second} if second else {})
            if not arguments.json:
                details = [f"the referee's checker: {second}"] if second else []
                if report.verdict == "undecided":
                    details.append(_ROUNDED)
                elif [violation.rule for violation in report.violations] == ["shape"]:
                    details.append(_PARTIAL)
                say(*verdict(name_of(path), report, *details))
        results.append({"file": path, **result})
    if arguments.json:
        violations = [{"file": r["file"], **v} for r in results for v in r["violations"]]
        summary = {"ok": status == Exit.HOLDS, "violations": violations, "logs": results}
        say_json(results[0] if len(results) == 1 else summary)
    return status


_ROUNDED = "verify needs full doubles; `aloc-trace audit PROBLEM LOG` goes by the digits given"
_PARTIAL = "`aloc-trace audit PROBLEM LOG` takes events with fields missing or added"


def _verified(
    path: str, problem: Problem | None, start: int | None, arguments: Namespace
) -> tuple[Report, str | None]:
    """The report, and the referee's opinion if that is asked for."""
    verification = Verification(problem, arguments.exhaustive, start)
    with _readable_twice(path, arguments.independent) as file:
        try:
            for batch in _with_progress(read_log(file).batches()):
                verification.feed_batch(batch)
            report = verification.report()
        except InputError as error:
            raise InputError(error.reason, name_of(path), error.line) from None
        return _with_referee(report, file, path) if arguments.independent else (report, None)


def _with_progress(batches: Iterator[Batch]) -> Iterator[Batch]:
    if not sys.stderr.isatty():
        yield from batches
        return
    with meter("events") as bar:
        for batch in batches:
            yield batch
            bar.update(len(batch.numbers))


@contextmanager
def _readable_twice(path: str, needed: bool) -> Iterator[str]:
    """A pipe can be read only once, so it is kept in a file."""
    is_pipe = path == "-" or (Path(path).exists() and Path(path).is_fifo())
    if not (needed and is_pipe and sys.stdin):
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, "log")
        with (
            open(0 if path == "-" else path, "rb", closefd=path != "-") as pipe,
            copy.open("wb") as kept,
        ):
            shutil.copyfileobj(pipe, kept)
        yield str(copy)


def _with_referee(report: Report, file: str, path: str) -> tuple[Report, str]:
    from aloc_trace.referee.check import MOST_BYTES, check

    with open(file, "rb") as stream:
        opinion = check(stream.read(MOST_BYTES + 1))
    if opinion.status == 2 and report.ok:
        reason = f"the log is verified, but the referee's checker refuses it: {opinion.reason}"
        raise InputError(reason, name_of(path), opinion.line or None)
    violations = report.violations
    if opinion.status == 1 and report.ok:
        reason = f"the referee's checker alone finds a fault of {opinion.rule}: {opinion.reason}"
        violations = (Violation("referee", opinion.line, None, reason),)
    rules = (*report.rules, "referee")
    return attrs.evolve(report, violations=violations, rules=rules), str(opinion)


_MOST_UNREAD = 8


def verdict(name: str, report: Report, *details: str) -> list[str]:
    word = report.verdict if report.ok else report.verdict.upper()
    if report.ok and report.unread:
        word += ", but not all of it was read"
    lines = [f"{name}: {word}", *(f"  [{v.rule}] {v}" for v in report.violations)]
    misstep = report.misstep
    if misstep and misstep.went and misstep.due and misstep.went != misstep.due and misstep.r >= 0:
        went, due = contrast(misstep.went, misstep.due)
        lines.append(f"  after r={misstep.r} the walk went to {went}, where {due} was due")
    lines += [f"  {detail}" for detail in details]
    if report.confirmed:
        counts = [f"{name} {count:,}" for name, count in report.confirmed.items()]
        lines += _wrapped("values confirmed:", counts)
    lines += [f"  as read: {convention}" for convention in report.conventions]
    lines += [f"  not read: {found}" for found in report.unread[:_MOST_UNREAD]]
    if len(report.unread) > _MOST_UNREAD:
        lines.append(f"  not read: {len(report.unread) - _MOST_UNREAD:,} more, which --json lists")
    if report.ok:
        if report.intersections:
            lines.append(f"  {counted(report.steps, 'step')}, {report.intersections}")
        lines += _wrapped("rules checked:", report.rules)
        if report.final_slopes:
            lines += _wrapped("optimal, as no slope is negative:", _slopes(report.final_slopes))
    elif report.answer:
        judged = {
            True: "is optimal in spite of this",
            False: "is not optimal",
            None: "cannot be judged",
        }[report.answer_optimal]
        lines.append(f"  the last point, {shown(report.answer, 17)}, {judged}")
    return lines


def _wrapped(label: str, items: Sequence[str]) -> list[str]:
    text = ", ".join(item.replace(" ", "\0") for item in items)
    lines = textwrap.wrap(f"{label} {text}", 98, subsequent_indent="  ", break_on_hyphens=False)
    return ["  " + line.replace("\0", " ") for line in lines]


def _slopes(slopes: Sequence[Slope]) -> list[str]:
    return [f"a_{slope.k} {shown(slope.slope)}" for slope in slopes]
