"""The flags that name a problem and say how to read it, and the loading of that problem."""

from argparse import ArgumentParser, Namespace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import attrs

from aloc_trace.cli.console import note
from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.options import Options
from aloc_trace.streams import name_of

if TYPE_CHECKING:
    from aloc_trace.readers.loading import Loaded


def add_orientations(parser: Any) -> None:
    parser.add_argument(
        "-A",
        "--orientations",
        metavar="SET",
        help="rectilinear, hexagonal, octilinear, uniform:M or chebyshev; angles such as 0,45,90 "
        "or 0,pi/3; directions such as (1,0),(2,1); or vertices such as ball:(1,0),(0,1),(-1,1)",
    )
    parser.add_argument(
        "--costs",
        metavar="C,C,...",
        help="the cost of a unit of length along each orientation, in the order of the SET",
    )


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading the problem")
    add_orientations(group)
    for role in ("x", "y", "weight", "label"):
        none = ", or none" if role in ("weight", "label") else ""
        group.add_argument(f"--{role}", metavar="COLUMN", help=f"a name or a number{none}")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument("--delimiter", metavar="CHAR", help="one character, tab or space")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1252 or shift_jis")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")
    group.add_argument("--layer", metavar="NAME", help="the layer of a GIS file, or a KML folder")
    group.add_argument(
        "--negative", metavar="MARKS", help="the marks of south and west, such as S,O; or none"
    )
    rows = {"summaries": "rows that look like totals or means", "hidden": "a sheet's hidden rows"}
    for name, what in rows.items():
        group.add_argument(f"--{name}", choices=["keep", "drop"], help=what)
    group.add_argument(
        "--project",
        metavar="auto|CRS",
        help="project longitude and latitude: about the data, or to a system such as EPSG:27700",
    )


def add_problem(parser: ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "problem",
        nargs="?",
        metavar="PROBLEM",
        help="TOML, JSON, a table, xlsx, a GIS or a benchmark file; - is standard input",
    )
    source.add_argument("--example", metavar="NAME", help="a problem that ships, such as paper")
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


def load_problem(arguments: Namespace) -> "Loaded":
    from aloc_trace.readers.loading import load_file  # `verify` seldom needs the readers

    path = problem_path(arguments)
    options = Options(**{name: getattr(arguments, name) for name in attrs.fields_dict(Options)})
    loaded = load_file(path, options)
    if loaded.used:
        note(f"{name_of(path)}: {loaded.used}")
    return loaded
