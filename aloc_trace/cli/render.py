"""`render`: a picture, a table or a page from a log, or a comparison of several."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

import attrs

from aloc_trace.cli.arguments import positive, whole
from aloc_trace.cli.console import Exit, progress
from aloc_trace.figures.options import OPTIONAL_LAYERS, STANDARD_LAYERS, Options, layer_names
from aloc_trace.figures.rendering import render
from aloc_trace.log.files import Batch, LogFile


class _WatchedLog(LogFile):
    def batches(self) -> Iterator[Batch]:
        return progress(super().batches(), "batches of lines")


def add_arguments(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("traces", nargs="+", metavar="TRACE", help="a log from `run -o`; give several to compare")
    add(
        "-o",
        "--output",
        required=True,
        metavar="FILE",
        help="its extension gives the format: a picture (.svg .pdf .png .tex .dot), "
        "a table (.md .csv .tex) or a page to step through (.html)",
    )
    add(
        "--view",
        choices=["path", "plane", "table", "descent", "graph"],
        metavar="VIEW",
        help="path: a box for each point (the default for one log); "
        "plane: the points and the walk, to scale (the default for several, and for .tex); "
        "descent: the cost F at each step; table: the steps, or a row for each log; "
        "graph: every move that the method allows",
    )
    add(
        "--name",
        dest="names",
        action="append",
        default=[],
        metavar="NAME",
        help="what to call a run; give it once for each log (default: the file's name)",
    )
    add(
        "--width",
        type=positive,
        metavar="MM",
        help="a picture's printed width (default: 84, or 174 for panels)",
    )
    layers: dict[str, Any] = {
        "type": layer_names,
        "action": "extend",
        "default": [],
        "metavar": "LAYERS",
    }
    add("--hide", **layers, help=f"leave out any of: {', '.join(STANDARD_LAYERS)}")
    add("--standalone", action="store_true", help="make a .tex file a whole LaTeX document")
    add("--force", action="store_true", help="replace a .tex, .md or .csv that render did not make")

    add = parser.add_argument_group("for the plane").add_argument
    add("--zoom", action="store_true", help="fill the picture with the walk")
    add("--at", type=whole(0), metavar="R", help="show the choice made at step R, counting from 0")
    add("--show", **layers, help=f"add any of: {', '.join(OPTIONAL_LAYERS)}")
    add("--unit", metavar="UNIT", help="label the axes with this unit, such as km")
    add(
        "--radius",
        type=float,
        metavar="C",
        help="outline the places at distance C from the last point",
    )
    add(
        "--region",
        type=float,
        nargs=2,
        metavar=("X", "Y"),
        help="shade the cell between the lines that holds this point",
    )

    add = parser.add_argument_group("for the descent").add_argument
    add("--log", action="store_true", help="plot how far F is above the best, on a log scale")

    add = parser.add_argument_group("for a table").add_argument
    add("--exact", action="store_true", help="write formulas such as 1 - sqrt(2), not decimals")
    add("--candidates", action="store_true", help="add the points that each step looked at")
    add("--digits", type=whole(0), metavar="N", help="round to N decimal places")
    add("--rows", type=whole(1), metavar="N", help="keep only the first N and the last N rows")


def main(arguments: Namespace) -> Exit:
    options = {name: getattr(arguments, name) for name in attrs.fields_dict(Options)}
    logs = [_WatchedLog(path) for path in arguments.traces]
    render(logs, arguments.output, view=arguments.view, force=arguments.force, **options)
    return Exit.HOLDS
