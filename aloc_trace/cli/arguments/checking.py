"""The flags of `verify` and `audit`."""

import argparse

from aloc_trace.cli.arguments.common import add_json, whole
from aloc_trace.cli.arguments.problem import add_reading


def add_verify(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("traces", nargs="+", metavar="TRACE")
    add("--problem", metavar="PROBLEM", help="also prove that each log is about this problem")
    add("--exhaustive", action="store_true", help="add a brute-force opinion (small problems)")
    add("--independent", action="store_true", help="add the opinion of the referee's checker")
    add("--start", type=whole(1), metavar="I", help="require this start (default: the problem's)")
    add_json(parser)
    add_reading(parser)


def add_judging(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--answer-only", action="store_true", help="judge just the last point, and its F")
    add("--gap", metavar="G", help="with --answer-only: F may exceed F* by this share, as 1e-4")
    add("--tolerance", metavar="T", help="default: what the digits printed imply")
    add("--columns", metavar="r,x,y,F", help="what the output's columns hold; _ skips one")
    add("--strict", action="store_true", help="fail on anything that is not checked")


def add_audit(parser: argparse.ArgumentParser) -> None:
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
