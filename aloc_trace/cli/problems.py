"""The flags that name a problem and say how to read it, and the loading of that problem."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import Any

import attrs

from aloc_trace.cli.console import note
from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.options import Loaded, Options
from aloc_trace.streams import name_of


def add_orientations(parser: Any) -> None:
    parser.add_argument(
        "-A",
        "--orientations",
        metavar="SET",
        help="the directions in which one may travel: rectilinear, hexagonal, octilinear, "
        "uniform:M, or angles such as 0,45,90 or 0,pi/3; for other norms, chebyshev, directions "
        "such as (1,0),(2,1), or a unit ball such as ball:(1,0),(0,1),(-1,1)",
    )
    parser.add_argument(
        "--costs",
        metavar="C,C,...",
        help="the cost of a unit of length along each orientation, in the order of the SET",
    )


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group(
        "reading the problem",
        "Most files need none of these. Where one is unclear, the message names the option.",
    )
    add_orientations(group)
    add = group.add_argument
    add("--x", metavar="COLUMN", help="the column of x or longitude, by name or number from 1")
    add("--y", metavar="COLUMN", help="the column of y or latitude")
    add("--weight", metavar="COLUMN", help="the column of weights; none makes every weight 1")
    add("--label", metavar="COLUMN", help="the column of the points' names, or none")
    add("--skip-rows", type=int, metavar="N", help="pass over the first N lines, above the table")
    add("--decimal", choices=["point", "comma"], help="whether one and a half is 1.5 or 1,5")
    add("--delimiter", metavar="CHAR", help="what separates cells: one character, tab or space")
    add("--encoding", metavar="NAME", help="the text's encoding, such as cp1252 or shift_jis")
    add("--sheet", metavar="NAME", help="which sheet of a workbook to read")
    add("--layer", metavar="NAME", help="which layer of a GIS file, or KML folder, to read")
    add(
        "--negative",
        metavar="MARKS",
        help="the letters or words that mean south and west, such as S,O; or none",
    )
    add(
        "--summaries",
        choices=["keep", "drop"],
        help="take rows that look like totals or means as points, or leave them out",
    )
    add("--hidden", choices=["keep", "drop"], help="read a sheet's hidden rows, or leave them out")
    add(
        "--project",
        metavar="auto|CRS",
        help="turn longitude and latitude into a flat map: auto centres one on the points, in "
        "metres; or name a system such as EPSG:27700",
    )


def add_problem(parser: ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "problem",
        nargs="?",
        metavar="PROBLEM",
        help="the points: CSV, xlsx, TOML, JSON, a GIS or a benchmark file; - is standard input",
    )
    source.add_argument("--example", metavar="NAME", help="a built-in problem, such as paper")
    add_reading(parser)


def problem_path(arguments: Namespace) -> str:
    name = getattr(arguments, "example", None)
    if name is None:
        return str(arguments.problem)
    package = Path(__file__).parent.parent
    # A wheel carries specs/ inside the package; a checkout has it beside.
    folder = package / "specs" if (package / "specs").is_dir() else package.parent / "specs"
    examples = {path.stem: str(path) for path in sorted(folder.glob("*.toml"))}
    if name not in examples:
        raise InputError(f"there is no example {quoted(name)}; there are {', '.join(examples)}")
    return examples[name]


def load_problem(arguments: Namespace) -> Loaded:
    from aloc_trace.readers.loading import load_file  # `verify` seldom needs the readers

    path = problem_path(arguments)
    options = Options(**{name: vars(arguments).get(name) for name in attrs.fields_dict(Options)})
    loaded = load_file(path, options)
    if loaded.used:
        note(f"{name_of(path)}: {loaded.used}")
    return loaded
