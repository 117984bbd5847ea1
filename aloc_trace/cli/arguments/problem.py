"""The flags that name a problem and say how to read it."""

import argparse
from typing import Any


def add_orientations(parser: Any) -> None:
    parser.add_argument(
        "-A",
        "--orientations",
        metavar="SET",
        help="rectilinear, hexagonal, octilinear, uniform:M, or angles such as 0,45,90 or 0,pi/3",
    )


def add_reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the problem")
    add_orientations(group)
    for role in ("x", "y", "weight", "label"):
        none = ", or none" if role in ("weight", "label") else ""
        group.add_argument(f"--{role}", metavar="COLUMN", help=f"a name or a number{none}")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument("--delimiter", metavar="CHAR", help="one character, tab or space")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1252 or shift_jis")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")


def add_problem(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "problem",
        nargs="?",
        metavar="PROBLEM",
        help="TOML, JSON, GeoJSON, a table, xlsx, TSPLIB or CVRPLIB; - is standard input",
    )
    source.add_argument("--example", metavar="NAME", help="a problem that ships, such as paper")
    add_reading(parser)
