"""The flags of `fuzz`."""

import argparse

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
    add_judging(parser)
    add(
        "--inputs",
        choices=["mild", "harsh"],
        default="harsh",
        help="mild finds faults of logic; harsh, the default, adds those of rounding",
    )
    add_orientations(parser)
    add("--examples", type=whole(1), metavar="N", help="default: 1000, or no limit with --time")
    add("--time", type=positive, metavar="SECONDS", help="stop after this long")
    add("--timeout", type=positive, default=5.0, metavar="SECONDS", help="per example (default 5)")
    add("--seed", type=whole(0), metavar="S", help="default: a new one, which is printed")
    add("--out", default="findings", metavar="DIR", help="where to save (default: findings)")
    add("--case", metavar="PROBLEM", help="try just this problem, such as a saved finding")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=whole(1), default=1, metavar="N", help="local processes")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    add_json(parser)
