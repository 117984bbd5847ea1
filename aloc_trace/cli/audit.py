"""`audit`: a verdict on another program's list of visited points."""

from argparse import Namespace

from aloc_trace.auditor.auditing import Auditor
from aloc_trace.cli import prose
from aloc_trace.cli.console import Exit, note, say, say_json
from aloc_trace.cli.problems import load_problem
from aloc_trace.cli.run import check_log_name
from aloc_trace.errors import InputError
from aloc_trace.log.writer import write_log
from aloc_trace.notation import counted
from aloc_trace.readers.loading import DECIMAL_MARKS
from aloc_trace.streams import name_of, spare_inputs
from aloc_trace.verifier.report import shown


def main(arguments: Namespace) -> Exit:
    inputs = arguments.problem, arguments.path
    if inputs == ("-", "-"):
        raise InputError("only one of PROBLEM and PATH can be standard input")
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
    auditor = Auditor(loaded.problem, arguments.tolerance, start, arguments.answer_only)
    visits = auditor.read_file(arguments.path, arguments.columns, DECIMAL_MARKS[arguments.decimal])
    report = auditor.judge(visits)
    if arguments.json:
        say_json(report.as_json())
    else:
        what = "the last point" if arguments.answer_only else counted(len(visits), "point")
        details = [f"{what} matched to within {report.tolerance:g} ({report.tolerance_from})"]
        if report.ok:
            details.append(f"F* = {shown(report.optimal_value)}")
        else:
            details[0] = f"matching tolerance {report.tolerance:g} ({report.tolerance_from})"
        say(*prose.verdict(name_of(arguments.path), report, *details))
        if report.answer_optimal is False and not arguments.answer_only:
            best, excess = shown(report.optimal_value), shown(report.excess)
            say(f"  its F is worse than F* = {best} by {excess}")
    if arguments.output is not None and report.ok:
        write_log(report.events(), arguments.output, force=arguments.force)
    elif arguments.output is not None:
        note("the path is not accepted, so no log is written; --figure draws it")
    if arguments.figure is not None:
        render(report, arguments.figure, view=arguments.view, zoom=arguments.zoom, force=True)
    return Exit.HOLDS if report.ok else Exit.VIOLATED
