"""A survey's picture: a panel of failure rates for each feature."""

import io
import textwrap
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter

from aloc_trace.errors import printable
from aloc_trace.fuzz.inputs.features import SCALES
from aloc_trace.fuzz.survey.ranges import Rate

_FAILED, _UNJUDGED, _TRACK = "#c0392b", "#8c8c8c", "#eeeeee"
_STYLE: Any = {"font.size": 8, "svg.hashsalt": "aloc-trace", "text.parse_math": False}
_LAYOUT = list(zip(list(SCALES)[::2], list(SCALES)[1::2], strict=True))


def picture(table: Mapping[str, Sequence[Rate]], title: str, conclusion: str) -> bytes:
    """As SVG."""
    rows = [max(len(table[name]) for name in pair) for pair in _LAYOUT]
    with rc_context(_STYLE):
        figure = Figure((7.2, 3.3 + 0.2 * sum(rows)), layout="constrained")
        panels = figure.subplots(len(rows), 2, height_ratios=rows, sharex=True)
        for pair, pair_of_axes, height in zip(_LAYOUT, panels, rows, strict=True):
            for name, axes in zip(pair, pair_of_axes, strict=True):
                _panel(axes, SCALES[name].title, table[name], height)
        for axes in panels[-1]:
            axes.set_xlabel("share of the judged examples that failed")
        figure.suptitle(
            textwrap.shorten(printable(title), 90, placeholder="…"), weight="bold", size=10
        )
        figure.supxlabel(textwrap.fill(conclusion, 105), size=9)
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None, "Creator": None})
    return svg.getvalue()


def _panel(axes: Any, title: str, rates: Sequence[Rate], height: int) -> None:
    places = range(len(rates))
    axes.barh(places, 1, color=_TRACK)
    axes.barh(places, [rate.share or 0 for rate in rates], color=_FAILED)
    for place, rate in enumerate(rates):
        cell = rate.cell
        axes.text(1.03, place, f"{cell.failed:,} of {cell.judged:,}", va="center")
        if cell.unjudged:
            side, align = (0.02, "left") if (rate.share or 0) > 0.5 else (0.98, "right")
            colour = "white" if align == "left" else _UNJUDGED
            text = f"{cell.unjudged:,} more unjudged"
            axes.text(side, place, text, va="center", ha=align, color=colour, size=7)
    axes.set_title(title, loc="left", weight="bold", size=9)
    axes.set_yticks(places, [rate.label for rate in rates])
    axes.set(xlim=(0, 1), ylim=(height - 0.5, -0.5))
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.tick_params(length=0)
    axes.spines[:].set_visible(False)
