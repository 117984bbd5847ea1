"""The flags of `run`, `solve`, `replay` and `checker`."""

import argparse

from aloc_trace.cli.arguments.common import add_json, start, whole
from aloc_trace.cli.arguments.problem import add_geojson, add_problem


def add_run(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument
    add("--start", type=start, metavar="heaviest|best|I", help="default: heaviest, as in the paper")
    add("-o", "--output", metavar="TRACE", help="the log to write: .jsonl or .jsonl.gz")
    existing = parser.add_mutually_exclusive_group()
    existing.add_argument("--force", action="store_true", help="replace an existing log")
    existing.add_argument("--resume", action="store_true", help="go on with an unfinished log")
    add_json(parser)


def add_solve(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    add_geojson(parser)
    add_json(parser)


def add_replay(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", metavar="TRACE")
    parser.add_argument("--at", type=whole(0), metavar="R", help="show iteration R in full")
    add_json(parser)


def add_checker(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", default="-", help="default: standard output")
    add("--force", action="store_true", help="replace an existing file")
