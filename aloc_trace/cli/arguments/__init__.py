"""The commands and their help. Their flags are in the modules beside this one."""

import argparse
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from aloc_trace import __version__
from aloc_trace.cli.arguments.checking import add_audit, add_verify
from aloc_trace.cli.arguments.drawing import add_render
from aloc_trace.cli.arguments.fuzzing import add_fuzz
from aloc_trace.cli.arguments.solving import add_checker, add_replay, add_run, add_solve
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
        add_run,
        "trace a problem, verify the trace, show it",
        "--example paper -o paper.jsonl",
    ),
    "solve": (
        add_solve,
        "the optimal set, from the best start, with no log",
        "towns.csv -A hexagonal",
    ),
    "replay": (add_replay, "fold a log into its states", "paper.jsonl --at 2"),
    "verify": (add_verify, "check every number of a log", "paper.jsonl --exhaustive"),
    "checker": (add_checker, "write a checker of logs that needs only Python", "-o check.py"),
    "audit": (add_audit, "judge every number that another program prints", "problem.toml path.txt"),
    "render": (add_render, "draw or tabulate a log", "paper.jsonl --view plane -o paper.pdf"),
    "fuzz": (add_fuzz, "search for a problem that breaks a program", "--command ./walk --seed 1"),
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
