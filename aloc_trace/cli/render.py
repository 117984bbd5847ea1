"""`render`: a picture, a table or a page from a log."""

from argparse import Namespace
from collections.abc import Iterator

from aloc_trace.cli.console import Exit, progress
from aloc_trace.figures.rendering import render
from aloc_trace.log.codec import Decoded
from aloc_trace.log.reader import LogFile

_OPTIONS = ("view", "at", "zoom", "width", "standalone", "exact", "candidates", "digits")


class _WatchedLog(LogFile):
    def numbered(self) -> Iterator[tuple[int, Decoded]]:
        return progress(super().numbered(), "events")


def main(arguments: Namespace) -> Exit:
    render(
        _WatchedLog(arguments.trace),
        arguments.output,
        force=arguments.force,
        show=arguments.show or (),
        hide=arguments.hide or (),
        **{name: getattr(arguments, name) for name in _OPTIONS},
    )
    return Exit.HOLDS
