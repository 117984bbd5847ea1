"""Every command's arguments and help."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from aloc_trace import __version__
from aloc_trace.errors import printable

_EXIT = "exit status: 0 holds, 1 a rule is violated, 2 unusable input, 3 a fault of our own"


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a later release adds a flag.
        formatter = argparse.RawDescriptionHelpFormatter
        super().__init__(allow_abbrev=False, formatter_class=formatter, **settings)

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {printable(message)}\nSee '{self.prog} --help'.\n")


def _whole(least: int) -> Any:
    def whole_number(text: str) -> int:
        if not re.fullmatch("[0-9]{1,20}", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
        return int(text)

    return whole_number


def _positive(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,6}\.?[0-9]{1,6}", text) or not float(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return float(text)


def _start(text: str) -> str | int:
    if text not in ("heaviest", "best") and not re.fullmatch("[0-9]{1,20}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not heaviest, best or a point's number")
    return int(text) if text.isdigit() else text


def _orientations(parser: Any) -> None:
    parser.add_argument(
        "-A",
        "--orientations",
        metavar="SET",
        help="rectilinear, hexagonal, octilinear, uniform:M, or angles such as 0,45,90 or 0,pi/3",
    )


def _reading(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("reading the problem")
    _orientations(group)
    for role in ("x", "y", "weight", "label"):
        none = ", or none" if role in ("weight", "label") else ""
        group.add_argument(f"--{role}", metavar="COLUMN", help=f"a name or a number{none}")
    group.add_argument("--decimal", choices=["point", "comma"], help="the decimal mark")
    group.add_argument("--delimiter", metavar="CHAR", help="one character, tab or space")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1252 or shift_jis")
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook")


def _problem(parser: argparse.ArgumentParser) -> None:
    source = parser.add_mutually_exclusive_group(required=True)
    source.add_argument(
        "problem",
        nargs="?",
        metavar="PROBLEM",
        help="TOML, JSON, GeoJSON, a table, xlsx, TSPLIB or CVRPLIB; - is standard input",
    )
    source.add_argument("--example", metavar="NAME", help="a problem that ships, such as paper")
    _reading(parser)


def _json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def _run(parser: argparse.ArgumentParser) -> None:
    _problem(parser)
    add = parser.add_argument
    add(
        "--start", type=_start, metavar="heaviest|best|I", help="default: heaviest, as in the paper"
    )
    add("-o", "--output", metavar="TRACE", help="the log to write: .jsonl or .jsonl.gz")
    existing = parser.add_mutually_exclusive_group()
    existing.add_argument("--force", action="store_true", help="replace an existing log")
    existing.add_argument("--resume", action="store_true", help="go on with an unfinished log")
    _json(parser)


def _solve(parser: argparse.ArgumentParser) -> None:
    _problem(parser)
    _json(parser)


def _replay(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("trace", metavar="TRACE")
    parser.add_argument("--at", type=_whole(0), metavar="R", help="show iteration R in full")
    _json(parser)


def _verify(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("traces", nargs="+", metavar="TRACE")
    add("--problem", metavar="PROBLEM", help="also prove that each log is about this problem")
    add("--exhaustive", action="store_true", help="add a brute-force opinion (small problems)")
    _json(parser)
    _reading(parser)


def _judging(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--answer-only", action="store_true", help="judge just the last point")
    parser.add_argument("--tolerance", metavar="T", help="default: what the digits printed imply")


def _audit(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("problem", metavar="PROBLEM")
    add("path", metavar="PATH", help="the visited points as text, CSV or JSON; - is standard input")
    _judging(parser)
    add("--start", type=_whole(1), metavar="I", help="require the walk to start at demand point I")
    add("--columns", metavar="r,x,y,F", help="what PATH's columns hold; _ skips one")
    add("-o", "--output", metavar="TRACE", help="write the full log, if the path is accepted")
    add("--force", action="store_true", help="replace an existing log")
    add("--figure", metavar="FILE", help="draw the path and its fault: .svg .pdf .png .tex .html")
    add("--view", choices=["path", "plane"], help="the figure's view (default: path)")
    add("--zoom", action="store_true", help="plane: fill the figure with the walk")
    _json(parser)
    _reading(parser)


def _render(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("trace", metavar="TRACE")
    add("-o", "--output", required=True, metavar="FILE", help="its extension gives the format")
    add(
        "--view",
        choices=["path", "plane", "table", "descent", "graph"],
        help="path, graph: .svg .pdf .png .dot; plane, descent: .svg .pdf .png .tex; "
        "table: .tex .md .csv; .html needs no view",
    )
    add("--at", type=_whole(0), metavar="R", help="plane, page: show iteration R")
    layers = "lines, points, labels, polygon, walk, optimum"
    add("--show", metavar="LAYERS", help="plane: add intersections, levels, circle, routes")
    add("--hide", metavar="LAYERS", help=f"plane: leave out {layers}")
    add("--zoom", action="store_true", help="plane: fill the figure with the walk")
    add("--width", type=_positive, metavar="MM", help="plane, descent: the width (default 84)")
    add("--standalone", action="store_true", help=".tex: a whole document, not a fragment")
    add("--exact", action="store_true", help="table: closed forms in place of decimals")
    add("--candidates", action="store_true", help="table: add the candidates z_kj")
    add("--digits", type=_whole(0), metavar="N", help="table: decimal places")
    add("--force", action="store_true", help="replace a .tex, .md or .csv that render did not make")


def _fuzz(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    what = parser.add_mutually_exclusive_group()
    what.add_argument("--command", dest="program", metavar="CMD", help="a program to test")
    what.add_argument("--target", metavar="MODULE:FUNCTION", help="a Python function to test")
    what.add_argument(
        "--hunt", type=_whole(2), metavar="N", help="seek the longest walk on N points"
    )
    _judging(parser)
    add(
        "--inputs",
        choices=["mild", "harsh"],
        default="harsh",
        help="mild finds faults of logic; harsh, the default, adds those of rounding",
    )
    _orientations(parser)
    add("--examples", type=_whole(1), metavar="N", help="default: 1000, or no limit with --time")
    add("--time", type=_positive, metavar="SECONDS", help="stop after this long")
    add("--timeout", type=_positive, default=5.0, metavar="SECONDS", help="per example (default 5)")
    add("--seed", type=_whole(0), metavar="S", help="default: a new one, which is printed")
    add("--out", default="findings", metavar="DIR", help="where to save (default: findings)")
    add("--case", metavar="PROBLEM", help="try just this problem, such as a saved finding")
    where = parser.add_mutually_exclusive_group()
    where.add_argument("--jobs", type=_whole(1), default=1, metavar="N", help="local processes")
    where.add_argument("--scheduler", metavar="ADDRESS", help="run on a Dask cluster")
    _json(parser)


_COMMANDS = {
    "run": (_run, "trace a problem, verify the trace, show it", "--example paper -o paper.jsonl"),
    "solve": (
        _solve,
        "the optimal set, from the best start, with no log",
        "towns.csv -A hexagonal",
    ),
    "replay": (_replay, "fold a log into its states", "paper.jsonl --at 2"),
    "verify": (_verify, "check every number of a log", "paper.jsonl --exhaustive"),
    "audit": (_audit, "judge another program's list of visited points", "problem.toml path.txt"),
    "render": (_render, "draw or tabulate a log", "paper.jsonl --view plane -o paper.pdf"),
    "fuzz": (_fuzz, "search for a problem that breaks a program", "--command ./walk --seed 1"),
}


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="aloc-trace",
        description="Trace, verify, draw and fuzz Kon and Kushimoto's Iterative Algorithm.",
        epilog=f"example:\n  aloc-trace run --example paper\n\n{_EXIT}",
    )
    parser.add_argument("--version", action="version", version=f"aloc-trace {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, (build, summary, example) in _COMMANDS.items():
        epilog = f"example:\n  aloc-trace {name} {example}\n\n{_EXIT}"
        description = summary[0].upper() + summary[1:] + "."
        build(commands.add_parser(name, help=summary, description=description, epilog=epilog))
    words = list(sys.argv[1:] if argv is None else argv)
    # argparse would take a set that begins with a negative angle for a flag.
    for at in reversed(range(len(words) - 1)):
        if words[at] in ("-A", "--orientations") and re.match(r"-(\.?\d|pi|π)", words[at + 1]):
            words[at : at + 2] = [f"--orientations={words[at + 1]}"]
    return parser.parse_args(words)
