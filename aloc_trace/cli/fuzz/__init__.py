"""`fuzz`: run a campaign, a survey or saved cases, and report on it."""

import re
import secrets
import time
from argparse import ArgumentParser, ArgumentTypeError, Namespace

from aloc_trace.auditor.auditing import checked_tolerance
from aloc_trace.cli.arguments import add_json, positive, whole
from aloc_trace.cli.audit import add_judging
from aloc_trace.cli.console import Exit, meter, note, say, say_json
from aloc_trace.cli.fuzz.campaigns import campaign_report, hunt_report
from aloc_trace.cli.fuzz.cases import run_cases
from aloc_trace.cli.fuzz.reports import Report
from aloc_trace.cli.fuzz.surveys import survey_report
from aloc_trace.cli.problems import add_orientations
from aloc_trace.errors import InputError
from aloc_trace.fuzz.campaign import campaign
from aloc_trace.fuzz.findings import can_save_in
from aloc_trace.fuzz.inputs.bounds import Bounds, given_norm
from aloc_trace.fuzz.inputs.features import SCALES
from aloc_trace.fuzz.junit import Check, check_report_name, save_junit
from aloc_trace.fuzz.programs.processes import end_programs_on_sigterm
from aloc_trace.fuzz.shards import Shard
from aloc_trace.fuzz.subject import Subject

_EXAMPLES = 1_000
# Hypothesis can hold only so many choices in one example.
_MOST_POINTS = 200
_JUDGING = ("answer_only", "tolerance", "gap", "columns", "strict")
_LIMITS = ("max_points", *(scale.bound for scale in SCALES.values() if "ties" not in scale.bound))
_SHAPING = ("survey", "norms", *_LIMITS, "no_ties", "no_near_ties")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--command", dest="program", metavar="CMD", help="a program to test")
    what.add_argument("--target", metavar="MODULE:FUNCTION", help="a Python function to test")
    what.add_argument(
        "--hunt", type=whole(2), metavar="N", help="seek the longest walk on N points"
    )
    add("--persistent", action="store_true", help="keep CMD running: a line in, a block out")
    add("--survey", action="store_true", help="go on past faults, and map where the program fails")
    add(
        "--case",
        action="extend",
        nargs="+",
        metavar="PROBLEM",
        help="try just these problems, or folders of saved findings; may be repeated",
    )
    add_judging(parser)
    add("--examples", type=whole(1), metavar="N", help="default: 1000, or no limit with --time")
    add("--time", type=positive, metavar="SECONDS", help="stop after this long, shrinking included")
    add("--timeout", type=positive, default=5.0, metavar="SECONDS", help="per example (default 5)")
    add("--seed", type=whole(0), metavar="S", help="default: a new one, which is printed")
    add("--out", default="findings", metavar="DIR", help="where to save (default: findings)")
    add("--junit", metavar="FILE", help="write a report in JUnit's XML")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=whole(1), default=1, metavar="N", help="local processes")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    add_json(parser)
    _add_bounds(parser)


def _number(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,40}\.?[0-9]{1,40}([eE][-+]?[0-9]{1,2})?", text):
        raise ArgumentTypeError(f"{text!r} is not a positive number, such as 0.5 or 1e6")
    return float(text)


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
    add("--max-points", type=whole(1), metavar="N", help="default: 8")
    add("--max-coordinate", type=_number, metavar="X", help="in absolute value, such as 1e6")
    add("--max-decimals", type=whole(0), metavar="D", help="decimal places in a coordinate")
    add("--max-weight", type=_number, metavar="W", help="the largest weight")
    add("--max-weight-decimals", type=whole(0), metavar="D", help="decimal places in a weight")
    add("--max-spread", type=_number, metavar="R", help="the largest weight over the least")
    add("--min-gap", type=_number, metavar="DEGREES", help="between two orientations")
    add("--no-ties", action="store_true", help="no exact tie, such as two points on one line")
    add("--no-near-ties", action="store_true", help="no tie that is missed by under a millionth")


def main(arguments: Namespace) -> Exit:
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
        told = {key: report.data.get(key) for key in ("seed", "examples", "unjudged")}
        save_junit(junit, report.checks, {k: v for k, v in told.items() if v is not None})
    say_json(report.data) if arguments.json else say(*report.lines)
    if report.data.get("interrupted"):
        return Exit.INTERRUPTED
    return Exit.HOLDS if report.data["ok"] else Exit.VIOLATED


def _run(arguments: Namespace) -> Report:
    _check(arguments)
    end_programs_on_sigterm()
    subject = Subject(
        command=arguments.program,
        target=arguments.target,
        persistent=arguments.persistent,
        timeout=arguments.timeout,
        **{name: getattr(arguments, name) for name in _JUDGING},
    )
    if arguments.case:
        return run_cases(arguments, subject)
    plan = Shard(
        seed=secrets.randbelow(10**6) if arguments.seed is None else arguments.seed,
        bounds=_bounds(arguments),
        survey=arguments.survey,
        hunt=arguments.hunt,
        deadline=arguments.time and time.time() + arguments.time,
    )
    if arguments.seed is None:
        note(f"the seed is {plan.seed}")
    examples = arguments.examples or (None if arguments.time else _EXAMPLES)
    with meter("examples", examples) as bar:
        outcome = campaign(subject, plan, examples, arguments.jobs, arguments.scheduler, bar.update)
    report = hunt_report if plan.hunt else survey_report if plan.survey else campaign_report
    data, lines, checks = report(outcome, subject, plan, arguments.out)
    if outcome.interrupted:
        note(reason := "interrupted; the report is of the work that was finished")
        data |= {"ok": False, "interrupted": True}
        checks.append(Check("fuzz", 0, "error", "interrupted", reason))
    return Report(data, lines, checks)


def _check(arguments: Namespace) -> None:
    checked_tolerance(arguments.tolerance)
    if arguments.program is None and arguments.target is None:
        needy = [name for name in _JUDGING if name != "strict"]
        _refuse(arguments, needy, "would need a --command or a --target")
    if checked_tolerance(arguments.gap, "gap") is not None and not arguments.answer_only:
        raise InputError("--gap is about the answer alone, so it needs --answer-only")
    if arguments.persistent and arguments.program is None:
        raise InputError("--persistent needs a --command; a --target is always kept running")
    if max(arguments.hunt or 0, arguments.max_points or 0) > _MOST_POINTS:
        raise InputError(f"--hunt and --max-points take at most {_MOST_POINTS} points")
    if arguments.hunt:
        _refuse(arguments, ["case", *_SHAPING], "cannot go with --hunt")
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


def _bounds(arguments: Namespace) -> Bounds:
    norm = given_norm(arguments.orientations, arguments.costs)
    if norm and arguments.norms:
        raise InputError("--norms draws a norm for each problem, so it takes no -A or --costs")
    limits = {name: value for name in _LIMITS if (value := getattr(arguments, name)) is not None}
    try:
        return Bounds(
            inputs=arguments.inputs,
            orientations=norm,
            norms=arguments.norms,
            ties=not arguments.no_ties,
            near_ties=not arguments.no_near_ties,
            **limits,
        )
    except InputError as error:
        name, _, rest = error.reason.partition(" ")
        raise InputError(f"{_flag(name) if name in _LIMITS else name} {rest}") from None
