"""`fuzz`: run a campaign, a survey, a hunt or saved cases, and report on it."""

import re
import secrets
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from typing import Any

from aloc_trace.auditor.options import AuditOptions
from aloc_trace.cli.arguments import add_json, positive, whole
from aloc_trace.cli.audit import add_judging, judging
from aloc_trace.cli.console import Exit, meter, note, say, say_json
from aloc_trace.cli.fuzz.junit import Check, check_report_name, save_junit
from aloc_trace.cli.fuzz.reports import (
    CaseRun,
    Report,
    campaign_report,
    cases_report,
    hunt_report,
    survey_report,
)
from aloc_trace.cli.problems import add_orientations
from aloc_trace.errors import InputError
from aloc_trace.fuzz.campaign import Plan, campaign
from aloc_trace.fuzz.features import LIMITS, Bounds, check_limit, given_norm
from aloc_trace.fuzz.findings import SavedCase, can_save_in, read_cases
from aloc_trace.fuzz.harness import TIMEOUT, Harness, Subject
from aloc_trace.fuzz.programs import end_programs_on_sigterm
from aloc_trace.readers.options import Options

_EXAMPLES = 1_000
# Hypothesis can hold only so many choices in one example.
_MOST_POINTS = 200
# The arguments about the problems that a campaign or a survey makes.
_SHAPING = ("survey", "norms", *LIMITS, "no_ties", "no_near_ties")


def add_arguments(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("what to test (by default, aloc-trace itself)")
    add = group.add_mutually_exclusive_group().add_argument
    add("--command", dest="program", metavar="CMD", help="a program that reads a line of JSON")
    add("--target", metavar="MODULE:FUNCTION", help="a Python function that takes a dict")
    add("--hunt", type=whole(2), metavar="N", help="test nothing; seek a long walk on N points")
    add = group.add_argument
    add("--persistent", action="store_true", help="start CMD once, and give it line after line")

    add = parser.add_argument_group("how to test it").add_argument
    add("--examples", type=whole(1), metavar="N", help="default: 1000, or no limit with --time")
    add("--time", type=positive, metavar="SECONDS", help="stop after this long")
    add("--timeout", type=positive, default=TIMEOUT, metavar="SECONDS", help="for one example: 5")
    add("--seed", type=whole(0), metavar="S", help="repeat a campaign (default: a new seed)")
    add("--survey", action="store_true", help="go on past faults, and tell which inputs fail")
    add(
        "--case",
        action="extend",
        nargs="+",
        metavar="PROBLEM",
        help="try just these problems, or folders of saved findings; may be repeated",
    )
    add("--print-input", action="store_true", help="just print the line of JSON for each --case")

    output: Any = parser.add_argument_group("how its output is judged")
    add_judging(output)
    _add_bounds(parser)

    group = parser.add_argument_group("where the work is done, and where it goes")
    add = group.add_mutually_exclusive_group().add_argument
    add("--jobs", type=whole(1), default=1, metavar="N", help="use N processes on this machine")
    add("--scheduler", metavar="ADDRESS", help="use the Dask cluster at this address")
    add = group.add_argument
    add("--out", default="findings", metavar="DIR", help="where to save (default: findings)")
    add("--junit", metavar="FILE", help="write a report for CI, in JUnit's XML")
    add_json(parser)


def _add_bounds(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("the problems that are made")
    add = group.add_argument
    add(
        "--inputs",
        choices=["mild", "harsh"],
        default="harsh",
        help="mild finds faults of logic; harsh, the default, adds those of rounding",
    )
    add_orientations(group)
    add("--norms", action="store_true", help="exact directions, costs and unit balls, at random")
    add("--min-points", type=whole(1), metavar="N", help="the fewest demand points (default: 1)")
    add("--max-points", type=whole(1), metavar="N", help="the most demand points (default: 8)")
    add("--max-coordinate", type=_number, metavar="X", help="in absolute value, such as 1e6")
    add("--max-decimals", type=whole(0), metavar="D", help="decimal places in a coordinate")
    add("--max-weight", type=_number, metavar="W", help="the largest weight")
    add("--max-weight-decimals", type=whole(0), metavar="D", help="decimal places in a weight")
    add("--max-spread", type=_number, metavar="R", help="the largest weight over the least")
    add("--min-gap", type=_number, metavar="DEGREES", help="between two orientations")
    add("--no-ties", action="store_true", help="no exact tie, such as two points on one line")
    add("--no-near-ties", action="store_true", help="no tie that is missed by under a millionth")


def _number(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,40}\.?[0-9]{1,40}([eE][-+]?[0-9]{1,2})?", text):
        raise ArgumentTypeError(f"{text!r} is not a positive number, such as 0.5 or 1e6")
    return float(text)


def main(arguments: Namespace) -> Exit:
    if arguments.print_input:
        return _print_input(arguments)
    began, junit = time.monotonic(), arguments.junit
    if junit is not None:
        check_report_name(junit)
    try:
        report = _run(arguments)
    except InputError as error:
        if junit is not None:  # or CI would show the report of an earlier run
            seconds = time.monotonic() - began
            save_junit(junit, [Check("fuzz", seconds, "error", "input", str(error))], {})
        raise
    if junit is not None:
        told = [key for key in ("seed", "examples", "unjudged") if key in report.data]
        save_junit(junit, report.checks, {key: report.data[key] for key in told})
    if arguments.json:
        say_json(report.data)
    else:
        say(*report.lines)
    if report.data.get("interrupted"):
        return Exit.INTERRUPTED
    return Exit.HOLDS if report.data["ok"] else Exit.VIOLATED


def _print_input(arguments: Namespace) -> Exit:
    if not arguments.case:
        raise InputError("--print-input needs a problem file, as in --case towns.csv")
    _refuse(arguments, ["junit", "hunt", *_SHAPING], "cannot go with --print-input")
    print(_requests(_cases(arguments)), end="")
    return Exit.HOLDS


def _run(arguments: Namespace) -> Report:
    subject = Subject(
        command=arguments.program,
        target=arguments.target,
        persistent=arguments.persistent,
        timeout=arguments.timeout,
        options=judging(arguments),
    )
    _check(arguments, subject)
    end_programs_on_sigterm()
    return _run_cases(arguments, subject) if arguments.case else _run_campaign(arguments, subject)


def _check(arguments: Namespace, subject: Subject) -> None:
    if not subject.is_foreign:
        about_output = ["answer_only", "tolerance", "gap", "columns", "names", "line"]
        _refuse(arguments, about_output, "would need a --command or a --target")
    if subject.persistent and subject.command is None:
        raise InputError("--persistent needs a --command; a --target is always kept running")
    for name in ("hunt", "min_points", "max_points"):
        if (getattr(arguments, name) or 0) > _MOST_POINTS:
            raise InputError(f"{_flag(name)} takes at most {_MOST_POINTS} points")
    if arguments.hunt:
        _refuse(arguments, ["case", *_SHAPING], "cannot go with --hunt")
        if subject.options.method == "descent":
            raise InputError("--method descent allows many walks, so --hunt needs another method")
    if arguments.case:
        _refuse(arguments, list(_SHAPING), "cannot go with --case, which makes no problems")
    elif not can_save_in(arguments.out):
        raise InputError("a finding could not be saved here; give another --out", arguments.out)


def _refuse(arguments: Namespace, names: list[str], reason: str) -> None:
    for name in names:
        if (value := getattr(arguments, name)) is not None and value is not False:
            raise InputError(f"{_flag(name)} {reason}")


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def _cases(arguments: Namespace) -> list[SavedCase]:
    options = Options(orientations=arguments.orientations, costs=arguments.costs)
    return read_cases(arguments.case, options)


def _requests(cases: list[SavedCase]) -> str:
    return "".join(saved.line for saved in cases)


def _run_cases(arguments: Namespace, subject: Subject) -> Report:
    """Every one is run, whatever the others do."""
    cases = _cases(arguments)
    if arguments.time:
        note("--time does not cut the cases short; --timeout bounds each of them")
    if subject.is_foreign:
        _requests(cases)  # so that one which the protocol cannot state is refused at once
    runs = []
    with Harness(subject) as harness:
        for saved in cases:
            began = time.monotonic()
            trial = harness.trial(saved.case)
            runs.append(CaseRun(saved, trial, time.monotonic() - began))
    return cases_report(runs, subject)


def _run_campaign(arguments: Namespace, subject: Subject) -> Report:
    plan = Plan(
        seed=secrets.randbelow(10**6) if arguments.seed is None else arguments.seed,
        examples=arguments.examples or (None if arguments.time else _EXAMPLES),
        bounds=_bounds(arguments, subject.options),
        deadline=time.time() + arguments.time if arguments.time else None,
        survey=arguments.survey,
        hunt=arguments.hunt,
    )
    if arguments.seed is None:
        note(f"the seed is {plan.seed}")
    with meter("examples", plan.examples) as bar:
        outcome = campaign(subject, plan, arguments.jobs, arguments.scheduler, bar.update)
    if plan.hunt:
        report = hunt_report(outcome, plan, arguments.out)
    elif plan.survey:
        report = survey_report(outcome, subject, plan, arguments.out)
    else:
        report = campaign_report(outcome, subject, plan, arguments.out)
    if outcome.interrupted:
        note(reason := "interrupted; the report is of the work that was finished")
        report.data.update(ok=False, interrupted=True)
        report.checks.append(Check("fuzz", 0, "error", "interrupted", reason))
    return report


def _bounds(arguments: Namespace, options: AuditOptions) -> Bounds:
    norm = given_norm(arguments.orientations, arguments.costs)
    if norm and arguments.norms:
        raise InputError("--norms draws a norm for each problem, so it takes no -A or --costs")
    limits = {name: value for name in LIMITS if (value := getattr(arguments, name)) is not None}
    for name, value in limits.items():
        check_limit(name, value, called=_flag(name))
    return Bounds(
        inputs=arguments.inputs,
        orientations=norm,
        norms=arguments.norms,
        ties=not arguments.no_ties,
        near_ties=not arguments.no_near_ties,
        method=options.method,
        **limits,
    )
