"""`audit`: a verdict on another program's output."""

from argparse import ArgumentParser, Namespace
from math import inf

from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.auditor.report import AuditReport
from aloc_trace.cli.arguments import add_json, whole
from aloc_trace.cli.console import Exit, note, say, say_json
from aloc_trace.cli.problems import add_reading, load_problem
from aloc_trace.cli.run import check_log_name
from aloc_trace.cli.verify import verdict
from aloc_trace.errors import InputError
from aloc_trace.log.events import METHODS
from aloc_trace.log.files import write_log
from aloc_trace.notation import counted
from aloc_trace.readers.loading import DECIMAL_MARKS
from aloc_trace.streams import name_of, spare_inputs
from aloc_trace.verifier.report import shown


def add_judging(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("--answer-only", action="store_true", help="judge just the last point, and its F")
    add("--gap", metavar="G", help="with --answer-only: F may exceed F* by this share, as 1e-4")
    add("--tolerance", metavar="T", help="default: what the digits printed imply")
    add("--columns", metavar="r,x,y,F", help="what the output's columns hold; _ skips one")
    add("--strict", action="store_true", help="fail on anything that is not checked")
    add("--names", metavar="NAME=F,id=_", help="what the output's names mean; _ sets one aside")
    add("--line", action="append", metavar="LAYOUT", help="the layout of a line; may be repeated")
    add("--method", choices=METHODS, default="paper", help="the rule that each move must follow")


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
    add("problem", metavar="PROBLEM")
    add("path", metavar="OUTPUT", help="what the program prints: text, a table or JSON; or -")
    add_judging(parser)
    add("--start", type=whole(1), metavar="I", help="require the walk to start at demand point I")
    add("-o", "--output", metavar="TRACE", help="write the full log, if the path is accepted")
    add("--force", action="store_true", help="replace an existing log")
    add("--figure", metavar="FILE", help="draw the path and its fault: .svg .pdf .png .tex .html")
    add("--view", choices=["path", "plane"], help="the figure's view (default: path)")
    add("--zoom", action="store_true", help="plane: fill the figure with the walk")
    add_json(parser)
    add_reading(parser)


def main(arguments: Namespace) -> Exit:
    inputs = arguments.problem, arguments.path
    if inputs == ("-", "-"):
        raise InputError("only one of PROBLEM and OUTPUT can be standard input")
    if arguments.output is not None:
        if arguments.answer_only:
            raise InputError("--answer-only checks no walk, so there is no log for -o to write")
        check_log_name(arguments.output, arguments.force, *inputs)
    if arguments.figure is not None:
        from aloc_trace.figures.rendering import chosen_view, render, spare_writing

        kind, view = chosen_view(arguments.figure, arguments.view)
        if arguments.zoom and view != "plane":
            raise InputError("--zoom is for --view plane")
        spare_inputs(arguments.figure, *inputs)
        if not arguments.force:
            spare_writing(arguments.figure, kind)
    elif arguments.view or arguments.zoom:
        raise InputError("--view and --zoom are about the figure, so they need --figure")
    loaded = load_problem(arguments)
    start = arguments.start or loaded.start
    auditor = Auditor(
        loaded.problem,
        arguments.tolerance,
        start,
        arguments.answer_only,
        gap=arguments.gap,
        strict=arguments.strict,
    )
    output = auditor.read_file(arguments.path, arguments.columns, DECIMAL_MARKS[arguments.decimal])
    report = auditor.judge(output)
    if arguments.json:
        say_json(report.as_json())
    else:
        say(*verdict(name_of(arguments.path), report, *_details(report, arguments)))
        if report.answer_optimal is False and not arguments.answer_only and report.excess < inf:
            best, excess = shown(report.optimal_value), shown(report.excess)
            say(f"  its F is worse than F* = {best} by {excess}")
    if arguments.output is not None and report.ok:
        write_log(report.events(), arguments.output, force=arguments.force)
    elif arguments.output is not None:
        note("the path is not accepted, so no log is written; --figure draws it")
    if arguments.figure is not None:
        render(report, arguments.figure, view=arguments.view, zoom=arguments.zoom, force=True)
    return Exit.HOLDS if report.ok else Exit.VIOLATED


def _details(report: AuditReport, arguments: Namespace) -> list[str]:
    within = f"{report.tolerance:g} ({report.tolerance_from})"
    if not report.ok:
        return [f"matching tolerance {within}"]
    best = f"F* = {shown(report.optimal_value)}"
    if not report.answer_optimal:
        return [f"the last point's F exceeds {best} by {shown(report.excess)}, within --gap"]
    if "x" not in report.confirmed:
        return [best]
    what = "the last point" if arguments.answer_only else counted(report.steps + 1, "point")
    return [f"{what} matched to within {within}", best]
