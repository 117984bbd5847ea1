"""`checker`: write the referee's checker, one file to ship beside a trace."""

import sys
from argparse import ArgumentParser, Namespace
from importlib.resources import files

from aloc_trace.cli.console import Exit, note
from aloc_trace.log.files import refuse_existing
from aloc_trace.streams import save


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", default="-", help="default: standard output")
    add("--force", action="store_true", help="replace an existing file")


def main(arguments: Namespace) -> Exit:
    source = files("aloc_trace.referee").joinpath("check.py").read_bytes()
    if arguments.output == "-":
        sys.stdout.buffer.write(source)
        return Exit.HOLDS
    refuse_existing(arguments.output, allowed=arguments.force)
    save(arguments.output, source)
    note(f"check a log with: python3 -I -S {arguments.output} LOG")
    return Exit.HOLDS
