"""Tables: one walk with a row for each iteration, or several runs with a row for each.

Each comes in two forms: for people (Markdown, LaTeX, HTML), and flat for programs (CSV).
"""

import csv
import io
import math
import re
from collections.abc import Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from html import escape
from typing import NamedTuple, TypeAlias

import attrs

from aloc_trace.errors import InputError, notify, printable
from aloc_trace.exact.closed_form import closed_form
from aloc_trace.exact.formulas import Expression, Real, Trig, refinements
from aloc_trace.exact.signs import dot
from aloc_trace.figures.drawing.latex import (
    MADE_BY,
    code_points,
    cropped_document,
    escaped,
    fitted,
    typeset,
    with_fallback,
)
from aloc_trace.figures.drawing.styles import with_symbols
from aloc_trace.figures.options import Options
from aloc_trace.figures.walks import CheckedWalk, remarks, verdict
from aloc_trace.log.events import Candidate, Ranks
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, number
from aloc_trace.verifier.geometry import Landscape

# How our tables begin, so that they can be told from files that people wrote.
_FIRST_COLUMNS = ("r | x⁽ʳ⁾", "run | n", "run | A", "run | start | steps")
_FIRST_COLUMNS_WITH_METHOD = ("run | method | start", "method | start | steps")
OPENINGS = {
    "md": tuple(f"| {first} |" for first in _FIRST_COLUMNS + _FIRST_COLUMNS_WITH_METHOD),
    "csv": ("r,x,y,s1,s2,", "run,n,orientations,start,"),
}
# A longer table is cut into pieces, between which LaTeX can break a page or a column.
_MOST_ROWS, _PIECE_ROWS = 40, 20
_SIDES = {"l": "left", "r": "right"}
# From so many units of the last place on, a double's digits may be false.
_BEYOND_DOUBLES = 1e13
# Without these classes a notebook typesets whatever lies between two dollar signs.
NO_MATHS = "tex2jax_ignore mathjax_ignore"


class Cell(NamedTuple):
    """`math` is the cell as a LaTeX formula. One without it is words, perhaps a user's."""

    text: str
    math: str | None = None


Row: TypeAlias = Sequence[Cell]
_BLANK = Cell("")


@attrs.frozen
class Table:
    """`align` has l or r for each column. `tall` rows hold fractions or roots."""

    header: Row
    align: str
    rows: Sequence[Row]
    remarks: Sequence[str] = ()
    tall: bool = False


def table(walks: Sequence[CheckedWalk], options: Options, kind: str) -> str:
    """Runs that have names get a summary, even if there is only one."""
    walk = walks[0]
    if kind == "csv":
        flat = _flat_summary(walks, options) if walk.name else _flat_iterations(walk, options)
        return _comma_separated(flat)
    made = _summary(walks, options) if walk.name else _iterations(walk, options)
    if kind == "tex":
        return _latex(made, options.standalone)
    return _markdown(made) if kind == "md" else html(made)


# One walk

_HEADER = (
    Cell("r", "r"),
    Cell("x⁽ʳ⁾", "x^{(r)}"),
    Cell("sᵣ", "s_r"),
    Cell("F", "F(x^{(r)})"),
    Cell("k", "k"),
    Cell("u", "u^{(r)}"),
)


def _states_shown(walk: CheckedWalk, options: Options) -> list[IterationState]:
    return walk.ends(options.rows) if options.rows else list(walk.states.values())


def _iterations(walk: CheckedWalk, options: Options) -> Table:
    """For people. Each candidate after the first has a row of its own."""
    states = _states_shown(walk, options)
    numbers = _Numbers(walk.landscape, options, (state.F for state in states), for_programs=False)
    header = (*_HEADER, Cell("candidates")) if options.candidates else _HEADER
    rows: list[Row] = []
    for at, state in enumerate(states):
        if at and state.r > states[at - 1].r + 1:
            rows.append(_ellipsis(len(header)))
        cells = [
            _whole(state.r),
            _bracketed(numbers.point(state.x, state.s)),
            _bracketed(map(_whole, state.s)),
            numbers.value(state),
            _whole(state.k),
            numbers.least_slope(state),
        ]
        if options.candidates:
            first, *others = _candidates(state, numbers) or [_BLANK]
            rows.append([*cells, first])
            rows += [[*[_BLANK] * len(cells), other] for other in others]
        else:
            rows.append(cells)
    said = [f"Start: {walk.start_name()}"] if walk.start_name() else []
    said += [remark.removesuffix(".") for remark in remarks([walk])]
    align = "rllrrrl"[: len(header)]
    return Table(header, align, rows, said if "note" in options.layers else [], options.exact)


def _candidates(state: IterationState, numbers: "_Numbers") -> list[Cell]:
    cells = []
    for candidate in state.candidates:
        z, indices = _bracketed(numbers.candidate(state, candidate)), f"{state.k},{candidate.j}"
        cells.append(Cell(f"z({indices}) = {z.text}", f"z_{{{indices}}} = {z.math}"))
    return cells


def _flat_iterations(walk: CheckedWalk, options: Options) -> Table:
    """For programs: one number in a cell. `audit` reads its decimal form."""
    numbers = _Numbers(walk.landscape, options, (), for_programs=True)
    families = range(1, walk.landscape.m + 1)
    names = ["r", "x", "y", *(f"s{j}" for j in families), "F", "k", "u"]
    if options.candidates:
        names += [f"z{j}_{axis}" for j in families for axis in "xy"]
    rows = []
    for state in _states_shown(walk, options):
        cells = [_whole(state.r), *numbers.point(state.x, state.s), *map(_whole, state.s)]
        cells += [numbers.value(state), _whole(state.k), numbers.least_slope(state)]
        if options.candidates:
            found = {c.j: numbers.candidate(state, c) for c in state.candidates}
            cells += [cell for j in families for cell in found.get(j, [_BLANK, _BLANK])]
        rows.append(cells)
    if not walk.report.ok:  # there is no note, and the rows alone would pass for a sound walk
        rows = [[*row, Cell(walk.report.verdict)] for row in rows or [[_BLANK] * len(names)]]
        names.append("verdict")
    return Table(list(map(Cell, names)), "r" * len(names), rows)


# Several runs

_FLAT_HEADER = "run,n,orientations,start,steps,kind,vertices,x,y,F,verdict,method"


def _runs_shown(walks: Sequence[CheckedWalk], options: Options) -> Sequence[CheckedWalk]:
    if options.candidates:
        raise InputError("--candidates is for the table of one log, not for a summary of several")
    if options.rows and len(walks) > 2 * options.rows:
        return [*walks[: options.rows], *walks[-options.rows :]]
    return walks


def _summary(walks: Sequence[CheckedWalk], options: Options) -> Table:
    """For people. n and the orientations have a column only where the runs differ in them, and
    the method unless all are the paper's."""
    shown = _runs_shown(walks, options)
    names = [Cell(walk.name) for walk in shown]
    columns = [(Cell("run"), "l", names)]
    sizes = [_whole(walk.problem.n) for walk in shown]
    if len(set(sizes)) > 1:
        columns.append((Cell("n", "n"), "r", sizes))
    norms = [Cell(str(walk.problem.orientations)) for walk in shown]
    if len(set(norms)) > 1 and norms != names:
        columns.append((Cell("A", "A"), "l", norms))
    if any(walk.method != "paper" for walk in walks):
        methods = list(map(_method, shown))
        if len(columns) == 1 and methods == names:  # one column will do for both
            columns = []
        columns.append((Cell("method"), "l", methods))
    sets, values = zip(*(_result(walk, options) for walk in shown), strict=True)
    columns += [
        (Cell("start"), "l", list(map(_start, shown))),
        (Cell("steps"), "r", list(map(_steps, shown))),
        (Cell("S*", "S^*"), "l", list(sets)),
        (Cell("F*", "F^*"), "r", list(values)),
        (Cell("verdict"), "l", [Cell(verdict(walk.report)) for walk in shown]),
    ]
    header, align, cells = zip(*columns, strict=True)
    rows: list[Row] = list(zip(*cells, strict=True))
    if len(shown) < len(walks):
        rows.insert(len(rows) // 2, _ellipsis(len(header)))
    said = remarks(shown) if "note" in options.layers else []
    return Table(header, "".join(align), rows, said, options.exact)


def _method(walk: CheckedWalk) -> Cell:
    return _BLANK if walk.answer else Cell(walk.method)


def _steps(walk: CheckedWalk) -> Cell:
    return _BLANK if walk.answer else _whole(max(walk.steps, 0))


def _start(walk: CheckedWalk) -> Cell:
    if not walk.points:
        return _BLANK
    name = walk.start_name()
    return Cell(name) if name else Cell(f"y{walk.start}", f"y_{{{walk.start}}}")


def _result(walk: CheckedWalk, options: Options) -> tuple[Cell, Cell]:
    """S* and F*, if the run has found them."""
    if not walk.optimum:
        return _BLANK, _BLANK
    numbers = _Numbers(walk.landscape, options, (), for_programs=False)
    vertices = walk.optimum.vertices
    value = numbers.value(walk.states[walk.steps])
    if len(vertices) > 2:
        return Cell(f"region, {len(vertices)} vertices"), value
    # In order, so that two runs that find one segment from its two ends show it alike.
    ends = [_bracketed(numbers.point(v.x, v.s)) for v in sorted(vertices, key=lambda v: v.x)]
    if len(ends) == 1:
        return ends[0], value
    return Cell(f"{ends[0].text} to {ends[1].text}", f"[{ends[0].math}, {ends[1].math}]"), value


def _flat_summary(walks: Sequence[CheckedWalk], options: Options) -> Table:
    """For programs. The method comes last, so that the other columns always keep their places."""
    names, rows = _FLAT_HEADER.split(","), []
    if all(walk.method == "paper" for walk in walks):
        names.remove("method")
    for walk in _runs_shown(walks, options):
        problem, end = walk.problem, walk.optimum
        cells = [Cell(walk.name), _whole(problem.n), Cell(str(problem.orientations))]
        cells += [_whole(walk.start) if walk.points else _BLANK, _steps(walk)]
        cells += [Cell(end.kind), _whole(len(end.vertices))] if end else [_BLANK, _BLANK]
        cells += [*_last_point(walk, options), Cell(verdict(walk.report)), _method(walk)]
        rows.append(cells[: len(names)])
    return Table(list(map(Cell, names)), "l" * len(names), rows)


def _last_point(walk: CheckedWalk, options: Options) -> list[Cell]:
    """x, y and F of the last sound point, or of an answer alone."""
    if state := walk.states.get(walk.steps):
        numbers = _Numbers(walk.landscape, options, (), for_programs=True)
        return [*numbers.point(state.x, state.s), numbers.value(state)]
    if answer := walk.answer:
        x, y = answer.x or (None, None)
        return [_double(x), _double(y), _double(answer.value)]
    return [_BLANK] * 3


# Cells


def _whole(value: int | float | None) -> Cell:
    """A count, an index or a rank."""
    return _BLANK if value is None else Cell(number(value), number(value))


def _double(value: float | None) -> Cell:
    if value is None or not math.isfinite(value):
        return _BLANK
    text = repr(value).removesuffix(".0")
    return Cell(text, text)


def _bracketed(cells: Iterable[Cell]) -> Cell:
    texts, formulas = zip(*cells, strict=True)
    return Cell(f"({', '.join(texts)})", f"({', '.join(formulas)})")


def _ellipsis(columns: int) -> Row:
    return [Cell("⋮", r"\vdots"), *[_BLANK] * (columns - 1)]


class _Numbers:
    """Unless `digits` is given, a file for programs has every digit, and one for people as many
    as suit the problem and tell `values` apart."""

    def __init__(
        self, landscape: Landscape, options: Options, values: Iterable[float], *, for_programs: bool
    ) -> None:
        self._landscape, self._exact, digits = landscape, options.exact, options.digits
        self._warned, self._asked = False, digits is not None
        self._every_digit = for_programs and digits is None
        self._places = Notation.of(landscape.problem, 2).telling_apart(values)
        if digits is not None:
            self._places = Notation(digits, digits, digits)

    def _cell(self, value: float, places: int, exact: Expression, *, ragged: bool) -> Cell:
        """A number that is not `ragged` keeps its last zeros, so that its column lines up."""
        if self._exact:
            form = closed_form(self._landscape.problem.orientations.field, exact)
            if not (form.safe or self._warned):
                self._warned = True
                notify("a closed form's terms cancel, so evaluate it with more digits than doubles")
            return Cell(form.text, form.latex)
        text = number(value, places)
        if self._every_digit:
            text = _double(value).text
        elif self._asked and abs(value) * 10**places >= _BEYOND_DOUBLES:
            text = self._in_full(exact, places)
            if ragged and places:
                text = text.rstrip("0").rstrip(".")
        elif not ragged and float(text) == round(value, places) and "e" not in text:
            text = f"{value:.{places}f}"
        return Cell(text, re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text))

    def _in_full(self, exact: Expression, places: int) -> str:
        field = self._landscape.problem.orientations.field
        balls = refinements(field, lambda trig: trig.one * exact(trig) * 10**places)
        mantissa, exponent = next(ball for ball in balls if ball.rad() < 1e-9).mid().man_exp()
        units = round(int(mantissa) * Fraction(2) ** int(exponent))
        return format(Decimal(f"{units}e-{places}"), "f")

    def point(self, point: Point, s: Ranks) -> list[Cell]:
        """`s` has whole ranks for two lines through the point."""
        landscape, lattice = self._landscape, self._landscape.lattice

        def exact(axis: int, trig: Trig) -> Real:
            return (landscape.exact_position(s, trig)[axis] + lattice.origin[axis]) / lattice.scale

        cell = partial(self._cell, places=self._places.length_places, ragged=True)
        return [cell(point[axis], exact=partial(exact, axis)) for axis in (0, 1)]

    def candidate(self, state: IterationState, candidate: Candidate) -> list[Cell]:
        along = ((state.k or 0) - 1) % len(state.s)
        lines = {along: state.s[along], candidate.j - 1: candidate.rank}
        return self.point(candidate.z, tuple(lines.get(j, 0.5) for j in range(len(state.s))))

    def value(self, state: IterationState) -> Cell:
        exact = partial(self._landscape.exact_value, state.s)
        return self._cell(state.F, self._places.value_places, exact, ragged=False)

    def least_slope(self, state: IterationState) -> Cell:
        landscape, s = self._landscape, state.s

        def exact(trig: Trig) -> Real:
            steepest = landscape.survey(s, landscape.feasible(s)).steepest
            form, weights = landscape.exact_slopes(s, steepest)[0]
            return dot(form.formula(trig), weights) / landscape.lattice.weight_scale

        if state.u is None:
            return _BLANK
        return self._cell(state.u, self._places.slope_places, exact, ragged=False)


# Formats


def _markdown(table: Table) -> str:
    def safe(text: str) -> str:
        return re.sub(r"[][\\`*_<>&|$~#!]", r"\\\g<0>", printable(text))

    header, *rows = ([safe(cell.text) for cell in row] for row in (table.header, *table.rows))
    rule = ["--:" if side == "r" else ":--" for side in table.align]
    lines = [f"| {' | '.join(row)} |" for row in (header, rule, *rows)]
    return "\n\n".join(["\n".join(lines), *map(safe, table.remarks)]) + "\n"


def _comma_separated(table: Table) -> str:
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
    said = "".join(map(paragraph, table.remarks))
    return f'<table class="{NO_MATHS}"><thead>{head}</thead><tbody>{body}</tbody></table>{said}'


def paragraph(text: str) -> str:
    return f'<p class="{NO_MATHS}">{escape(printable(text))}</p>'


def _latex(table: Table, standalone: bool) -> str:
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


def _tabular(table: Table, rows: Sequence[Row], said: Sequence[str], unseen: Row = ()) -> str:
    ending = r" \\ \addlinespace[2pt]" if table.tall else r" \\"
    lines = [rf"\tabcolsep=4pt\begin{{tabular}}{{@{{}}{table.align}@{{}}}}", r"\toprule"]
    lines += [" & ".join(map(_in_latex, table.header)) + r" \\", r"\midrule"]
    lines += [" & ".join(map(_in_latex, row)) + ending for row in rows]
    if unseen:
        phantoms = (rf"\hphantom{{{_in_latex(cell)}}}" for cell in unseen)
        lines.append(" & ".join(phantoms) + r" \\[-\normalbaselineskip]")
    lines.append(r"\bottomrule")
    span = rf"\multicolumn{{{len(table.header)}}}{{@{{}}p{{70mm}}@{{}}}}"
    for remark in said:
        lines.append(rf"{span}{{\footnotesize {typeset(with_symbols(remark), code_points)}}} \\")
    return "\n".join([*lines, r"\end{tabular}"])
