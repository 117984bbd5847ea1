"""The flags of `fuzz`."""

import argparse
import re

from aloc_trace.cli.arguments.checking import add_judging
from aloc_trace.cli.arguments.common import add_json, positive, whole
from aloc_trace.cli.arguments.problem import add_orientations


def add_fuzz(parser: argparse.ArgumentParser) -> None:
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


def _add_bounds(parser: argparse.ArgumentParser) -> None:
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


def _number(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,40}\.?[0-9]{1,40}([eE][-+]?[0-9]{1,2})?", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number, such as 0.5 or 1e6")
    return float(text)
