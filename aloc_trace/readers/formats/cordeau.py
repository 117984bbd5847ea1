"""Cordeau's instances of periodic and multi-depot vehicle routing.

The first line is `type m n t`, and t lines of limits follow. Then each of the n customers, and each
depot, has `i x y duration demand frequency a` and a list of a combinations of visits.
"""

import re

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.options import Contents, Options
from aloc_trace.readers.tables.columns import read_columns
from aloc_trace.readers.tables.grid import Grid

_COLUMNS = ["i", "x", "y", "duration", "demand", "frequency"]
_MULTI_DEPOT = ("2", "6")


def is_cordeau(head: str) -> bool:
    first, *rows = [line.split() for line in head.split("\n", 400)[:400] if line.strip()] or [[]]
    if not re.fullmatch(r"[0-7]( [0-9]{1,8}){3}", " ".join(first)):
        return False
    widths = list(map(len, rows[: int(first[3]) + 1]))
    return len(widths) > 1 and set(widths[:-1]) == {2} and widths[-1] > len(_COLUMNS)


def read_cordeau(text: str, options: Options) -> Contents:
    numbered = [(at, line.split()) for at, line in enumerate(text.split("\n"), 1) if line.strip()]
    top, (kind, _, customers, periods) = numbered[0]
    nodes = numbered[1 + int(periods) :]
    for line, row in nodes:
        if len(row) <= len(_COLUMNS):
            reason = f"expected '{' '.join(_COLUMNS)} …', but found {quoted(' '.join(row))}"
            raise InputError(reason, line=line)
    depots = int(periods) if kind in _MULTI_DEPOT else 1
    if len(nodes) != int(customers) + depots:
        raise InputError(
            f"this is Cordeau's format, and its first line asks for {int(customers) + depots} "
            f"rows of customers and depots, but there are {len(nodes)}",
            line=top,
        )
    rows = [row[: len(_COLUMNS)] for _, row in nodes]
    if options.weight is None and any(row[-1] not in ("0", "1") for row in rows):
        notify("each demand counts once, though some customers have a frequency of several visits")
    grid = Grid(rows, [line for line, _ in nodes], " ", _COLUMNS)
    label = None if grid.stripped(0) == [str(at + 1) for at in range(len(rows))] else "i"
    return read_columns(grid, attrs.evolve(options, label=options.label or label, summaries="keep"))
