"""`render`: a picture, a table or a page from a log, or a comparison of several."""

from argparse import Namespace
from collections.abc import Iterator

import attrs

from aloc_trace.cli.console import Exit, progress
from aloc_trace.figures.options import Options
from aloc_trace.figures.rendering import render
from aloc_trace.log.codec import Decoded
from aloc_trace.log.reader import LogFile


class _WatchedLog(LogFile):
    def numbered(self) -> Iterator[tuple[int, Decoded]]:
        return progress(super().numbered(), "events")


def main(arguments: Namespace) -> Exit:
    options = {name: getattr(arguments, name) for name in attrs.fields_dict(Options)}
    logs = [_WatchedLog(path) for path in arguments.traces]
    render(logs, arguments.output, view=arguments.view, force=arguments.force, **options)
    return Exit.HOLDS
