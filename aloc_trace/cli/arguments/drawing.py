"""The flags of `render`."""

import argparse

from aloc_trace.cli.arguments.common import positive, whole


def add_render(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("trace", metavar="TRACE")
    add("-o", "--output", required=True, metavar="FILE", help="its extension gives the format")
    add(
        "--view",
        choices=["path", "plane", "table", "descent", "graph"],
        help="path, graph: .svg .pdf .png .dot; plane, descent: .svg .pdf .png .tex; "
        "table: .tex .md .csv; .html needs no view",
    )
    add("--at", type=whole(0), metavar="R", help="plane, page: show iteration R")
    layers = "lines, points, labels, polygon, walk, optimum"
    add("--show", metavar="LAYERS", help="plane: add intersections, levels, circle, routes")
    add("--hide", metavar="LAYERS", help=f"plane: leave out {layers}")
    add("--zoom", action="store_true", help="plane: fill the figure with the walk")
    add("--width", type=positive, metavar="MM", help="plane, descent: the width (default 84)")
    add("--standalone", action="store_true", help=".tex: a whole document, not a fragment")
    add("--exact", action="store_true", help="table: closed forms in place of decimals")
    add("--candidates", action="store_true", help="table: add the candidates z_kj")
    add("--digits", type=whole(0), metavar="N", help="table: decimal places")
    add("--force", action="store_true", help="replace a .tex, .md or .csv that render did not make")
