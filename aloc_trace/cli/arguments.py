"""The list of commands, and the kinds of value and the flags that they share.

Each command is the module of its name, with `add_arguments` and `main`.
"""

import argparse
import re
import sys
from collections.abc import Sequence
from importlib import import_module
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


_COMMANDS = {
    "run": (
        "trace a problem, verify the trace, show it",
        "--example paper -o paper.jsonl",
    ),
    "solve": (
        "the optimal set, from the best start, with no log",
        "towns.csv -A hexagonal",
    ),
    "replay": ("fold a log into its states", "paper.jsonl --at 2"),
    "verify": ("check every number of a log", "paper.jsonl --exhaustive"),
    "checker": ("write a checker of logs that needs only Python", "-o check.py"),
    "audit": ("judge every number that another program prints", "problem.toml path.txt"),
    "render": ("draw or tabulate a log", "paper.jsonl --view plane -o paper.pdf"),
    "fuzz": ("search for a problem that breaks a program", "--command ./walk --seed 1"),
}


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    parser = _Parser(
        prog="aloc-trace",
        description="Trace, verify, draw and fuzz Kon and Kushimoto's Iterative Algorithm.",
        epilog=f"example:\n  aloc-trace run --example paper\n\n{_EXIT}",
    )
    parser.add_argument("--version", action="version", version=f"aloc-trace {__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    words = list(sys.argv[1:] if argv is None else argv)
    called = next((word for word in words if word in _COMMANDS), None)
    for name, (summary, example) in _COMMANDS.items():
        epilog = f"example:\n  aloc-trace {name} {example}\n\n{_EXIT}"
        description = summary[0].upper() + summary[1:] + "."
        command = commands.add_parser(name, help=summary, description=description, epilog=epilog)
        if name == called:  # no other command's imports are paid for
            import_module(f"aloc_trace.cli.{name}").add_arguments(command)
    # argparse would take a set that begins with a negative angle for a flag.
    for at in reversed(range(len(words) - 1)):
        if words[at] in ("-A", "--orientations") and re.match(r"-(\.?\d|pi|π)", words[at + 1]):
            words[at : at + 2] = [f"--orientations={words[at + 1]}"]
    return parser.parse_args(words)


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


def start(text: str) -> str | int:
    if text not in ("heaviest", "best") and not re.fullmatch("[0-9]{1,20}", text):
        raise argparse.ArgumentTypeError(f"{text!r} is not heaviest, best or a point's number")
    return int(text) if text.isdigit() else text


def add_json(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
