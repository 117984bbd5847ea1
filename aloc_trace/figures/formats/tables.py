"""A table, and how it is written in Markdown, LaTeX, CSV and HTML."""

import csv
import io
import re
from collections.abc import Sequence
from html import escape
from typing import NamedTuple, TypeAlias

import attrs

from aloc_trace.errors import printable
from aloc_trace.figures.formats.latex import (
    MADE_BY,
    cropped_document,
    escaped,
    fitted,
    with_fallback,
)

# A longer table is cut into pieces, between which LaTeX can break a page or a column.
_MOST_ROWS, _PIECE_ROWS = 40, 20
_SIDES = {"l": "left", "r": "right"}
# Without these classes a notebook typesets whatever lies between two dollar signs.
NO_MATHS = "tex2jax_ignore mathjax_ignore"


class Cell(NamedTuple):
    """`math` is the cell as a LaTeX formula. One without it is words, perhaps a user's."""

    text: str
    math: str | None = None


Row: TypeAlias = Sequence[Cell]
ELLIPSIS = Cell("⋮", r"\vdots")


@attrs.frozen
class Table:
    """`align` has l or r for each column. `tall` rows hold fractions or roots."""

    header: Row
    align: str
    rows: Sequence[Row]
    remarks: Sequence[str] = ()
    tall: bool = False


def markdown(table: Table) -> str:
    def safe(text: str) -> str:
        return re.sub(r"[][\\`*_<>&|$~#!]", r"\\\g<0>", printable(text))

    header, *rows = ([safe(cell.text) for cell in row] for row in (table.header, *table.rows))
    rule = ["--:" if side == "r" else ":--" for side in table.align]
    lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
    return "\n\n".join(["\n".join(lines), *map(safe, table.remarks)]) + "\n"


def comma_separated(table: Table) -> str:
    def safe(cell: Cell) -> str:
        """A spreadsheet would take words that begin like a formula for one."""
        if cell.math is None and cell.text.lstrip().startswith(("=", "+", "-", "@")):
            return "'" + printable(cell.text)
        return printable(cell.text)

    output = io.StringIO()
    writer = csv.writer(output, lineterminator="\n")
    writer.writerows(map(safe, row) for row in (table.header, *table.rows))
    return output.getvalue()


def html(table: Table) -> str:
    def line(row: Row, tag: str) -> str:
        cells = (
            f'<{tag} style="padding: 0.3em 0.6em; text-align: {_SIDES[side]}">'
            f"{escape(printable(cell.text))}</{tag}>"
            for cell, side in zip(row, table.align, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    head, body = line(table.header, "th"), "\n".join(line(row, "td") for row in table.rows)
    remarks = "".join(map(paragraph, table.remarks))
    return f'<table class="{NO_MATHS}"><thead>{head}</thead><tbody>{body}</tbody></table>{remarks}'


def paragraph(text: str) -> str:
    return f'<p class="{NO_MATHS}">{escape(printable(text))}</p>'


def latex(table: Table, standalone: bool) -> str:
    if len(table.rows) <= _MOST_ROWS:
        body = with_fallback(_tabular(table, table.rows, table.remarks))
        if standalone:
            return cropped_document("booktabs", body)
        body = fitted(body)
    else:
        body = with_fallback("\\par\\smallskip\n".join(map(fitted, _pieces(table))))
    if not standalone:
        return (
            f"{MADE_BY} Needs \\usepackage{{booktabs}}. With graphicx it fits the line.\n{body}\n"
        )
    return (
        f"{MADE_BY}\n\\documentclass{{article}}\n\\usepackage[margin=15mm]{{geometry}}\n"
        "\\usepackage{booktabs,graphicx}\n\\pagestyle{empty}\n"
        f"\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )


def _pieces(table: Table) -> list[str]:
    """Each has the widest cells of all, unseen, so that the columns of the pieces line up."""
    columns = zip(*table.rows, strict=True)
    widest = [max(column, key=lambda cell: len(cell.text)) for column in columns]
    starts = range(0, len(table.rows), _PIECE_ROWS)
    return [
        _tabular(
            table,
            table.rows[at : at + _PIECE_ROWS],
            table.remarks if at == starts[-1] else (),
            widest,
        )
        for at in starts
    ]


def _in_latex(cell: Cell) -> str:
    return f"${cell.math}$" if cell.math else escaped(cell.text)


def _tabular(table: Table, rows: Sequence[Row], remarks: Sequence[str], unseen: Row = ()) -> str:
    ending = r" \\ \addlinespace[2pt]" if table.tall else r" \\"
    lines = [rf"\tabcolsep=4pt\begin{{tabular}}{{@{{}}{table.align}@{{}}}}", r"\toprule"]
    lines += [" & ".join(map(_in_latex, table.header)) + r" \\", r"\midrule"]
    lines += [" & ".join(map(_in_latex, row)) + ending for row in rows]
    if unseen:
        phantoms = (rf"\hphantom{{{_in_latex(cell)}}}" for cell in unseen)
        lines.append(" & ".join(phantoms) + r" \\[-\normalbaselineskip]")
    lines.append(r"\bottomrule")
    span = rf"\multicolumn{{{len(table.header)}}}{{@{{}}p{{70mm}}@{{}}}}"
    lines += [rf"{span}{{\footnotesize {escaped(remark)}}} \\" for remark in remarks]
    return "\n".join([*lines, r"\end{tabular}"])
