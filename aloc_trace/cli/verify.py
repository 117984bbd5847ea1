"""`verify`: one verdict for each log. An unreadable log does not keep the others from theirs."""

import shutil
import sys
import tempfile
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any, NamedTuple

import attrs

from aloc_trace.cli.arguments import add_json, whole
from aloc_trace.cli.console import Exit, complain, meter, say, say_json
from aloc_trace.cli.problems import add_reading, load_problem
from aloc_trace.errors import InputError, counted
from aloc_trace.log.events import MethodName
from aloc_trace.log.files import Batch, read_log
from aloc_trace.model.problem import Problem
from aloc_trace.readers.options import Options
from aloc_trace.streams import name_of
from aloc_trace.verifier.report import Report, Violation, contrast, shown
from aloc_trace.verifier.verification import Verification

_METHODS: dict[MethodName, str] = {
    "paper": "a steepest direction, to the adjacent point",
    "long-step": "a steepest direction, for as long as F falls",
    "first-descent": "any direction that descends, to the adjacent point",
    "descent": "any direction that descends, to any point with a lower F",
}
_ROUNDED = (
    "its numbers have too few digits for verify; "
    "`aloc-trace audit PROBLEM LOG` judges the digits that it has"
)
_PARTIAL = "if fields are missing or added, `aloc-trace audit PROBLEM LOG` judges what is there"
_MOST_UNREAD = 8
_WIDTH = 100


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("traces", nargs="+", metavar="TRACE", help="a log: .jsonl, .jsonl.gz, or - for a pipe")
    add("--problem", metavar="PROBLEM", help="also check that each log is about this problem")
    add(
        "--start",
        type=whole(1),
        metavar="I",
        help="also check that each walk starts at demand point I (default: the start that "
        "PROBLEM names, if any)",
    )
    add(
        "--exhaustive",
        action="store_true",
        help="also check the moves and the optimum by brute force (small problems only)",
    )
    add(
        "--independent",
        action="store_true",
        help="also run the referee's checker, which shares no code with verify",
    )
    add_json(parser)
    add_reading(parser)


class _Result(NamedTuple):
    """Of one log. An `error` kept a check from being made; with no report, it kept every one."""

    report: Report | None
    independent: str | None = None
    error: InputError | None = None

    @property
    def status(self) -> Exit:
        if self.error:
            return Exit.UNUSABLE
        return Exit.HOLDS if self.report else Exit.VIOLATED

    def as_json(self) -> dict[str, Any]:
        data: dict[str, Any] = {"ok": False, "verdict": "unreadable", "violations": []}
        if self.report is not None:
            data = self.report.as_json()
        if self.independent:
            data["independent"] = self.independent
        if self.error:
            data |= {"ok": False, "error": str(self.error)}
        return data


def main(arguments: Namespace) -> Exit:
    problem, start = _expected(arguments)
    status = Exit.HOLDS
    logs: list[dict[str, Any]] = []
    for path in arguments.traces:
        try:
            result = _verified(path, problem, start, arguments)
        except InputError as error:
            result = _Result(None, error=error)
        status = max(status, result.status)
        logs.append({"file": path, **result.as_json()})
        if result.report is not None and not arguments.json:
            say(
                *verdict(name_of(path), result.report, *_details(result.report, result.independent))
            )
        if result.error:
            complain(str(result.error))
    if arguments.json:
        violations = [{"file": log["file"], **v} for log in logs for v in log["violations"]]
        summary = {"ok": status == Exit.HOLDS, "violations": violations, "logs": logs}
        say_json(logs[0] if len(logs) == 1 else summary)
    return status


def _expected(arguments: Namespace) -> tuple[Problem | None, int | None]:
    """The problem and the start that each log must have."""
    if arguments.problem is not None:
        loaded = load_problem(arguments)
        return loaded.problem, arguments.start or loaded.start
    for name in attrs.fields_dict(Options):
        if getattr(arguments, name) is not None:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"{flag} is about the problem, so it needs --problem")
    return None, arguments.start


def _verified(
    path: str, problem: Problem | None, start: int | None, arguments: Namespace
) -> _Result:
    verification = Verification(problem, arguments.exhaustive, start)
    with _readable_twice(path) if arguments.independent else nullcontext(path) as file:
        try:
            for batch in _with_progress(read_log(file).batches()):
                verification.feed_batch(batch)
            report = verification.report()
        except InputError as error:
            raise InputError(error.reason, name_of(path), error.line) from None
        result = _with_referee(report, file, path) if arguments.independent else _Result(report)
    if verification.refusal:
        reason = f"--exhaustive was left out: {verification.refusal.reason}"
        return result._replace(error=InputError(reason, name_of(path)))
    return result


def _with_progress(batches: Iterator[Batch]) -> Iterator[Batch]:
    if not sys.stderr.isatty():
        yield from batches
        return
    with meter("events") as bar:
        for batch in batches:
            yield batch
            bar.update(len(batch.numbers))


@contextmanager
def _readable_twice(path: str) -> Iterator[str]:
    """A pipe can be read only once, so it is kept in a file."""
    is_pipe = path == "-" or (Path(path).exists() and Path(path).is_fifo())
    if not (is_pipe and sys.stdin):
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


def _with_referee(report: Report, file: str, path: str) -> _Result:
    from aloc_trace.referee.check import MOST_BYTES, check

    with open(file, "rb") as stream:
        opinion = check(stream.read(MOST_BYTES + 1))
    if opinion.status == Exit.UNUSABLE:
        reason = f"the log is verified, but the referee's checker refuses it: {opinion.reason}"
        refusal = InputError(reason, name_of(path), opinion.line or None)
        return _Result(report, str(opinion), refusal if report.ok else None)
    violations = report.violations
    if opinion.status == Exit.VIOLATED and report.ok:
        reason = f"the referee's checker alone finds a fault of {opinion.rule}: {opinion.reason}"
        violations = (Violation("referee", opinion.line, None, reason),)
    report = attrs.evolve(report, violations=violations, rules=(*report.rules, "referee"))
    return _Result(report, str(opinion))


def _details(report: Report, independent: str | None) -> Iterator[str]:
    if independent:
        yield f"the referee's checker: {independent}"
    if report.verdict == "undecided":
        yield _ROUNDED
    elif [violation.rule for violation in report.violations] == ["shape"]:
        yield _PARTIAL


def verdict(name: str, report: Report, *details: str) -> list[str]:
    """The lines that `verify` and `audit` print: what is wrong, and then what was checked."""
    word = report.verdict if report.ok else report.verdict.upper()
    if report.ok and report.unread:
        word += ", but not all of it was read"
    lines = [*_faults(report), *details, *_coverage(report), *_conclusion(report)]
    return [f"{name}: {word}", *(f"  {line}" for line in lines)]


def _faults(report: Report) -> Iterator[str]:
    for violation in report.violations:
        yield f"[{violation.rule}] {violation}"
    misstep = report.misstep
    if misstep and misstep.went and misstep.due and misstep.went != misstep.due and misstep.r >= 0:
        went, due = contrast(misstep.went, misstep.due)
        one_of_many = report.method in ("first-descent", "descent")
        said = "would have been legal" if one_of_many else "was due"
        yield f"after r={misstep.r} the walk went to {went}, where {due} {said}"


def _coverage(report: Report) -> Iterator[str]:
    if report.method:
        yield f"method checked: {report.method} ({_METHODS[report.method]})"
    if report.confirmed:
        counts = [f"{name} {count:,}" for name, count in report.confirmed.items()]
        yield from _wrapped("values confirmed:", counts)
    for convention in report.conventions:
        yield f"as read: {convention}"
    for found in report.unread[:_MOST_UNREAD]:
        yield f"not read: {found}"
    if len(report.unread) > _MOST_UNREAD:
        yield f"not read: {len(report.unread) - _MOST_UNREAD:,} more, which --json lists"


def _conclusion(report: Report) -> Iterator[str]:
    if report.ok:
        if report.intersections:
            yield f"{counted(report.steps, 'step')}, {report.intersections}"
        yield from _wrapped("rules checked:", report.rules)
        if report.final_slopes:
            slopes = [f"a_{slope.k} {shown(slope.slope)}" for slope in report.final_slopes]
            yield from _wrapped("optimal, as no slope is negative:", slopes)
    elif report.answer:
        judged = {
            True: "is optimal in spite of this",
            False: "is not optimal",
            None: "cannot be judged",
        }[report.answer_optimal]
        yield f"the last point, {shown(report.answer, 17)}, {judged}"


def _wrapped(label: str, items: Sequence[str]) -> list[str]:
    """Lines break between items, and never inside one."""
    lines = [label]
    for word in [f"{item}," for item in items[:-1]] + list(items[-1:]):
        if len(lines[-1]) + 1 + len(word) <= _WIDTH - 2:
            lines[-1] += f" {word}"
        else:
            lines.append(f"  {word}")
    return lines
