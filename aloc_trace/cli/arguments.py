"""The list of commands, and the kinds of value and the flags that they share.

Each command is the module of its name, with `add_arguments` and `main`.
"""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NamedTuple, NoReturn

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


class _Command(NamedTuple):
    summary: str
    usage: str
    example: str


_COMMANDS = {
    "run": _Command(
        "walk to the best place, show each step, and verify it",
        "(PROBLEM | --example NAME) [--start START] [--method METHOD] [-o TRACE]",
        "--example paper -o paper.jsonl",
    ),
    "solve": _Command(
        "give just the best places and their cost, with no log",
        "(PROBLEM | --example NAME) [-A SET] [--json]",
        "towns.csv -A hexagonal",
    ),
    "replay": _Command("show each step of a saved run", "TRACE [--at R]", "paper.jsonl --at 2"),
    "verify": _Command(
        "check every number of a saved run",
        "TRACE [TRACE ...] [--problem PROBLEM]",
        "paper.jsonl --exhaustive",
    ),
    "render": _Command(
        "draw a saved run, or make a table of it",
        "TRACE [TRACE ...] -o FILE [--view VIEW]",
        "paper.jsonl --view plane -o paper.pdf",
    ),
    "audit": _Command(
        "judge every number that another program prints",
        "(PROBLEM | --example NAME) OUTPUT [OUTPUT ...]",
        "problem.toml path.txt",
    ),
    "fuzz": _Command(
        "search for a problem that breaks a program",
        "[--command CMD | --target MODULE:FUNCTION] [--seed S]",
        "--command ./walk --seed 1",
    ),
    "checker": _Command(
        "write a checker of logs that needs only Python", "[-o FILE]", "-o check.py"
    ),
    "prove": _Command(
        "write a proof of the best places and their cost, for Coq to check",
        "(PROBLEM | --example NAME) -o FILE",
        "--example paper -o proof.v",
    ),
}


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="aloc-trace",
        description="Trace, verify, draw and fuzz Kon and Kushimoto's Iterative Algorithm, which\n"
        "finds the best place for one facility when travel follows only given orientations.",
        epilog=f"example:\n  aloc-trace run --example paper\n\n{_EXIT}",
    )
    parser.add_argument("--version", action="version", version=f"aloc-trace {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    words = list(sys.argv[1:] if argv is None else argv)
    called = next((word for word in words if word in _COMMANDS), None)
    for name, (summary, usage, example) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            help=summary,
            usage=f"%(prog)s {usage} [options]",
            description=summary[0].upper() + summary[1:] + ".",
            epilog=f"example:\n  aloc-trace {name} {example}\n\n{_EXIT}",
        )
        if name == called:  # no other command's imports are paid for
            import_module(f"aloc_trace.cli.{name}").add_arguments(command)
    # argparse would take a set that begins with a negative angle for a flag.
    for at in reversed(range(len(words) - 1)):
        if words[at] in ("-A", "--orientations") and re.match(r"-(\.?\d|pi|π)", words[at + 1]):
            words[at : at + 2] = [f"--orientations={words[at + 1]}"]
    arguments, rest = parser.parse_known_args(words)
    # argparse fills a list of files just once, so outputs after a later flag are left over.
    if called == "audit" and not any(word.startswith("-") for word in rest):
        arguments.paths += rest
    elif rest:
        parser.error(f"unrecognized arguments: {' '.join(rest)}")
    return arguments


def whole(least: int) -> Any:
    def whole_number(text: str) -> int:
        if not re.fullmatch("[0-9]{1,20}", text) or int(text) < least:
            raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from {least} up")
        return int(text)

    return whole_number


def positive(text: str) -> float:
    if not re.fullmatch(r"[0-9]{0,6}\.?[0-9]{1,6}", text) or not float(text):
        raise argparse.ArgumentTypeError(f"{text!r} is not a positive number")
    return float(text)


def _start(text: str) -> str | int:
    if text not in ("heaviest", "best") and not re.fullmatch("[0-9]{1,20}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not heaviest, best or a point's number")
    return int(text) if text.isdigit() else text


def add_method(parser: argparse.ArgumentParser, *, checking: bool = False) -> None:
    """Another program's walk can be checked as a `descent`, but there is no such rule to run."""
    names = ["paper", "long-step", "first-descent"]
    rules = (
        "how the next point is chosen: paper (the default) takes the nearest one in a steepest "
        "direction, long-step goes on while F falls, first-descent takes the first direction "
        "that descends"
    )
    if checking:
        names, rules = [*names, "descent"], f"{rules}, and descent allows any move that lowers F"
    default = "paper" if checking else None
    parser.add_argument("--method", choices=names, default=default, metavar="METHOD", help=rules)


def add_start(parser: argparse.ArgumentParser, default: str) -> None:
    parser.add_argument(
        "--start",
        type=_start,
        metavar="START",
        help="the demand point where the walk begins: heaviest, best (the one of least cost) "
        f"or its number (default: {default})",
    )


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
