"""`audit`: a verdict on another program's output, or a row for each of many."""

import shlex
from argparse import ArgumentParser, Namespace
from collections import Counter
from collections.abc import Iterator
from math import inf
from typing import Any

from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.auditor.report import AuditReport, absence
from aloc_trace.cli.arguments import add_json, add_method, whole
from aloc_trace.cli.console import Exit, aligned, note, progress, say, say_json
from aloc_trace.cli.problems import add_reading, load_problem, problem_path
from aloc_trace.cli.run import check_log_name
from aloc_trace.cli.verify import verdict
from aloc_trace.errors import InputError, counted, printable
from aloc_trace.log.files import write_log
from aloc_trace.readers.loading import DECIMAL_MARKS
from aloc_trace.streams import name_of, spare_inputs
from aloc_trace.verifier.report import shown

# A row names no more of what was not read.
_MOST_NAMED = 4


def add_judging(group: Any) -> None:
    """The flags that `fuzz` shares, in a group of a parser's."""
    add = group.add_argument
    add_method(group, checking=True)
    add("--answer-only", action="store_true", help="judge just the last point, and its F")
    add(
        "--gap",
        metavar="G",
        help="with --answer-only: F may exceed the best by this share, as 1e-4",
    )
    add("--tolerance", metavar="T", help="how far off a coordinate may be (default: by its digits)")
    add("--strict", action="store_true", help="fail if any number is not read")
    add(
        "--names",
        metavar="NAME=F,NAME=_",
        help="what the output's own names mean, as in koszt=F; _ sets a name aside",
    )
    add("--columns", metavar="r,x,y,F", help="what each column of a table holds; _ skips one")
    add(
        "--line",
        action="append",
        metavar="LAYOUT",
        help="the layout of a line, as in 'step {r}: {x} {y} {F}'; {_} skips a value; "
        "give one for each kind of line",
    )


def judging(arguments: Namespace) -> AuditOptions:
    """What the flags of `add_judging` say."""
    return AuditOptions(
        method=arguments.method,
        answer_only=arguments.answer_only,
        gap=arguments.gap,
        tolerance=arguments.tolerance,
        strict=arguments.strict,
        names=arguments.names,
        columns=arguments.columns,
        lines=arguments.line,
    )


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", metavar="PROBLEM", help="the problem's file; leave it out with --example")
    paths = add(
        "paths",
        nargs="+",
        default=[],
        metavar="OUTPUT",
        help="what the program prints: text, a table or JSON; - is standard input",
    )
    # With nargs="*", argparse would not let a flag stand between PROBLEM and OUTPUT.
    paths.required = False
    add("--example", metavar="NAME", help="a problem that ships, such as paper")
    add("--start", type=whole(1), metavar="I", help="require the walk to start at demand point I")
    add("-o", "--output", metavar="TRACE", help="write the full log, if the walk is accepted")
    add("--force", action="store_true", help="replace an existing log")
    add("--figure", metavar="FILE", help="draw the walk and its fault: .svg .pdf .png .tex .html")
    add("--view", choices=["path", "plane"], help="the figure's view (default: path)")
    add("--zoom", action="store_true", help="with --view plane: fill the figure with the walk")
    add_json(parser)
    add_judging(parser.add_argument_group("judging the output"))
    add_reading(parser)


def main(arguments: Namespace) -> Exit:
    paths = arguments.paths
    if arguments.example is not None:  # there is no PROBLEM, so argparse took an OUTPUT for it
        paths = [arguments.problem, *paths]
    options = judging(arguments)
    _check_files(arguments, problem_path(arguments), paths)
    loaded = load_problem(arguments)
    auditor = Auditor.of(
        loaded.problem,
        options,
        start=arguments.start or loaded.start,
        decimal=DECIMAL_MARKS[arguments.decimal],
    )
    if len(paths) > 1:
        return _grade(auditor, paths, arguments.json)
    report = auditor.judge_file(paths[0])
    for name in report.absent_names:
        note(absence(name))
    # Files come first, so that they are written even if the verdict's reader goes away.
    if arguments.output is not None and report.ok:
        write_log(report.events(), arguments.output, force=arguments.force)
    elif arguments.output is not None:
        note("the walk is not accepted, so no log is written; --figure draws it")
    if arguments.figure is not None:
        from aloc_trace.figures.rendering import render

        render(report, arguments.figure, view=arguments.view, zoom=arguments.zoom, force=True)
    if arguments.json:
        say_json(report.as_json())
    else:
        say(*verdict(name_of(paths[0]), report, *_details(report)), *_afterword(report))
    return Exit.HOLDS if report.ok else Exit.VIOLATED


def _check_files(arguments: Namespace, problem: str, paths: list[str]) -> None:
    """Before any work is done, and so that no input is written over."""
    inputs = [problem, *paths]
    if not paths:
        raise InputError("give the program's OUTPUT after the PROBLEM; - is standard input")
    if inputs.count("-") > 1:
        raise InputError("only one of PROBLEM and OUTPUT can be standard input")
    if len(paths) > 1 and (arguments.output is not None or arguments.figure is not None):
        raise InputError(f"-o and --figure are for one OUTPUT, but there are {len(paths)}")
    if arguments.output is not None:
        if arguments.answer_only:
            raise InputError("--answer-only checks no walk, so there is no log for -o to write")
        check_log_name(arguments.output, arguments.force, *inputs)
    if arguments.figure is not None:
        from aloc_trace.figures.rendering import chosen_view, spare_writing

        kind, view = chosen_view(arguments.figure, arguments.view)
        if arguments.zoom and view != "plane":
            raise InputError("--zoom is for --view plane")
        spare_inputs(arguments.figure, *inputs)
        if not arguments.force:
            spare_writing(arguments.figure, kind)
    elif arguments.view or arguments.zoom:
        raise InputError("--view and --zoom are about the figure, so they need --figure")


def _details(report: AuditReport) -> Iterator[str]:
    within = f"{report.tolerance:g} ({report.tolerance_from})"
    best = f"F* = {shown(report.optimal_value)}"
    if not report.ok:
        for quote in report.quotes:
            yield f"line {quote.line} reads: {quote.text}"
            if quote.taken:
                yield f"  taken as: {', '.join(quote.taken)}"
        yield f"matching tolerance {within}"
    elif not report.answer_optimal:
        yield f"the last point's F exceeds {best} by {shown(report.excess)}, within --gap"
    else:
        if "x" in report.confirmed:
            what = "the last point" if report.answer_only else counted(report.steps + 1, "point")
            yield f"{what} matched to within {within}"
        yield best


def _afterword(report: AuditReport) -> Iterator[str]:
    """How far off the answer is, and the flags that would change the verdict."""
    if report.answer_optimal is False and not report.answer_only and report.excess < inf:
        yield f"  its F is worse than F* = {shown(report.optimal_value)} by {shown(report.excess)}"
    if report.other_method:
        yield f"  {_other_method(report)}"
    if report.quotes and report.violations[0].rule == "start":
        yield "  if that line is misread, state its layout, as in --line 'step {r}: {x} {y} {_}'"
    if report.unread and report.verdict != "rejected":
        names = [found.text for found in report.unread if found.named and "," not in found.text]
        if names:
            aside = shlex.quote(",".join(f"{name}=_" for name in names))
            yield f"  to set names aside: --names {aside}; to check one, put F, u, … for its _"
        if len(names) < len(report.unread):
            yield "  to read or skip other numbers, give layouts such as --line 'at {x} {y} {_}'"


def _other_method(report: AuditReport) -> str:
    also = "" if report.other_method == "descent" else ", as does --method descent"
    return f"the walk is a sound descent: --method {report.other_method} accepts it{also}"


def _grade(auditor: Auditor, paths: list[str], as_json: bool) -> Exit:
    """An output that cannot be read does not keep the others from their verdicts."""
    rows, results = [("output", "verdict", "first fault; what was not read")], []
    status, absent = Exit.HOLDS, []
    for path in progress(paths, "outputs"):
        result: dict[str, Any]
        try:
            report = auditor.judge_file(path)
        except InputError as error:
            result = {"ok": False, "verdict": "unreadable", "violations": [], "error": str(error)}
            row = "UNREADABLE", str(InputError(error.reason, line=error.line))
            status = Exit.UNUSABLE
        else:
            result, row = report.as_json(), _row(report)
            absent.append(set(report.absent_names))
            status = max(status, Exit.HOLDS if report.ok else Exit.VIOLATED)
        results.append({"file": path, **result})
        rows.append((printable(name_of(path)), *row))
    if absent:  # one program's names need not be another's
        for name in sorted(set.intersection(*absent)):
            note(absence(name))
    if as_json:
        violations = [{"file": r["file"], **v} for r in results for v in r["violations"]]
        say_json({"ok": status == Exit.HOLDS, "violations": violations, "outputs": results})
    else:
        counts = Counter(word.lower() for _, word, _ in rows[1:])
        tally = "; ".join(f"{count:,} {word}" for word, count in counts.most_common())
        say(*aligned(rows), f"{counted(len(paths), 'output')}: {tally}")
    return status


def _row(report: AuditReport) -> tuple[str, str]:
    word = report.verdict if report.ok else report.verdict.upper()
    remarks = [f"[{violation.rule}] {violation}" for violation in report.violations[:1]]
    if report.other_method:
        remarks.append(f"--method {report.other_method} accepts it")
    if report.unread:
        word = "verified in part" if report.ok else word
        unread = [found.what for found in report.unread]
        if len(unread) > _MOST_NAMED:
            unread[_MOST_NAMED:] = [f"{len(unread) - _MOST_NAMED} more"]
        remarks.append(f"not read: {', '.join(unread)}")
    return word, "; ".join(remarks)
