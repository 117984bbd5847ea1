"""`render`: a picture, a table or a page from a log, or a comparison of several."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

import attrs

from aloc_trace.cli.arguments import positive, whole
from aloc_trace.cli.console import Exit, progress
from aloc_trace.figures.options import Options
from aloc_trace.figures.rendering import render
from aloc_trace.log.codec import Decoded
from aloc_trace.log.files import LogFile


class _WatchedLog(LogFile):
    def numbered(self) -> Iterator[tuple[int, Decoded]]:
        return progress(super().numbered(), "events")


def _layers(text: str) -> list[str]:
    return text.replace(",", " ").split()


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("traces", nargs="+", metavar="TRACE", help="several are compared")
    add("-o", "--output", required=True, metavar="FILE", help="its extension gives the format")
    add(
        "--view",
        choices=["path", "plane", "table", "descent", "graph"],
        help="path: .svg .pdf .png .dot; plane, descent: .svg .pdf .png .tex; graph: any of those; "
        "table: .tex .md .csv; .html needs no view",
    )
    add(
        "--name",
        dest="names",
        action="append",
        default=[],
        metavar="NAME",
        help="a run's name in the legend or the table; give it once for each log",
    )
    add("--at", type=whole(0), metavar="R", help="plane, page: show iteration R")
    for flag, does in (
        ("--show", "plane: add intersections, region, levels, circle, routes"),
        (
            "--hide",
            "leave out note, legend, inset, axes, lines, points, labels, polygon, walk, optimum, "
            "directions",
        ),
    ):
        add(flag, type=_layers, action="extend", default=[], metavar="LAYERS", help=does)
    add("--zoom", action="store_true", help="plane: fill the figure with the walk")
    add("--width", type=positive, metavar="MM", help="the printed width (84; for panels, 174)")
    add("--radius", type=float, metavar="C", help="plane: show the A-circle of this radius")
    add(
        "--region",
        type=float,
        nargs=2,
        metavar=("X", "Y"),
        help="plane: shade the region that holds this point",
    )
    add("--log", action="store_true", help="descent: plot F - F* on a logarithmic scale")
    add("--standalone", action="store_true", help=".tex: a whole document, not a fragment")
    add("--exact", action="store_true", help="table: closed forms in place of decimals")
    add("--candidates", action="store_true", help="table: add the candidates z_kj")
    add("--digits", type=whole(0), metavar="N", help="table: decimal places")
    add("--rows", type=whole(1), metavar="N", help="table: only the first N and the last N rows")
    add("--force", action="store_true", help="replace a .tex, .md or .csv that render did not make")


def main(arguments: Namespace) -> Exit:
    options = {name: getattr(arguments, name) for name in attrs.fields_dict(Options)}
    logs = [_WatchedLog(path) for path in arguments.traces]
    render(logs, arguments.output, view=arguments.view, force=arguments.force, **options)
    return Exit.HOLDS
