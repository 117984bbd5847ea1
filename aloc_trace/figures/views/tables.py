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

from aloc_trace.errors import InputError, notify, printable
from aloc_trace.exact.closed_form import closed_form
from aloc_trace.exact.formulas import Expression, Real, Trig, refinements
from aloc_trace.exact.signs import dot
from aloc_trace.figures.drawing import latex
from aloc_trace.figures.drawing.styles import with_symbols
from aloc_trace.figures.options import Options
from aloc_trace.figures.walks import CheckedWalk, remarks, verdict
from aloc_trace.log.events import OptimumFound, Ranks
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, number

# How our tables begin, so that they can be told from files that people wrote.
_FIRST_COLUMNS = ("r | x⁽ʳ⁾", "run | n", "run | A", "run | start | steps")
_FIRST_COLUMNS_WITH_METHOD = ("run | method | start", "method | start | steps")
OPENINGS = {
    "md": tuple(f"| {first} |" for first in _FIRST_COLUMNS + _FIRST_COLUMNS_WITH_METHOD),
    "csv": ("r,x,y,s1,s2,", "run,n,orientations,start,"),
}
# A longer table is cut into pieces, between which LaTeX can break a page or a column.
_MOST_ROWS, _PIECE_ROWS = 40, 20
# The headings that are symbols, in LaTeX, and those of the columns that are set to the right.
_SYMBOLS = {"x⁽ʳ⁾": "x^{(r)}", "sᵣ": "s_r", "F": "F(x^{(r)})", "u": "u^{(r)}"}
_SYMBOLS |= {"r": "r", "k": "k", "n": "n", "A": "A", "S*": "S^*", "F*": "F^*"}
_NUMERIC = ("r", "F", "k", "u", "n", "steps", "F*")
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
_BLANK, _ELLIPSIS = Cell(""), Cell("⋮", r"\vdots")


class Table(NamedTuple):
    """`align` has l or r for each column. `tall` rows hold fractions or roots."""

    header: Row
    align: str
    rows: Sequence[Row]
    remarks: Sequence[str] = ()
    tall: bool = False


def table(walks: Sequence[CheckedWalk], options: Options, kind: str) -> str:
    """Runs that have names get a summary, even if there is only one."""
    walk = walks[0]
    if walk.name and options.candidates:
        raise InputError("--candidates is for the table of one log, not for a summary of several")
    if kind == "csv":
        flat = _flat_summary(walks, options) if walk.name else _flat_iterations(walk, options)
        return _comma_separated(flat)
    made = _summary(walks, options) if walk.name else _iterations(walk, options)
    if kind == "tex":
        return _booktabs(made, options.standalone)
    return _markdown(made) if kind == "md" else html(made)


def _for_people(names: list[str], rows: list[Row], said: list[str], options: Options) -> Table:
    """Short rows are filled with blanks."""
    header = [Cell(name, _SYMBOLS.get(name)) for name in names]
    align = "".join("r" if name in _NUMERIC else "l" for name in names)
    rows = [[*row, *[_BLANK] * (len(names) - len(row))] for row in rows]
    return Table(header, align, rows, said if "note" in options.layers else [], options.exact)


# One walk


def _iterations(walk: CheckedWalk, options: Options) -> Table:
    """For people. Each candidate after the first has a row of its own."""
    states = walk.ends(options.rows)
    numbers = _Numbers(walk, options, falling=[state.F for state in states])
    names = ["r", "x⁽ʳ⁾", "sᵣ", "F", "k", "u", *(["candidates"] if options.candidates else [])]
    rows: list[Row] = []
    for at, state in enumerate(states):
        if at and state.r > states[at - 1].r + 1:
            rows.append([_ELLIPSIS])
        row = [_whole(state.r), _bracketed(numbers.point(state.x, state.s))]
        row += [_bracketed(map(_whole, state.s)), numbers.value(state)]
        row += [_whole(state.k), numbers.least_slope(state)]
        if not (options.candidates and state.candidates):
            rows.append(row)
            continue
        for j, cells in numbers.candidates(state).items():
            z, indices = _bracketed(cells), f"{state.k},{j}"
            rows.append([*row, Cell(f"z({indices}) = {z.text}", f"z_{{{indices}}} = {z.math}")])
            row = [_BLANK] * len(row)
    said = [f"Start: {walk.start_name()}"] if walk.start_name() else []
    said += [remark.removesuffix(".") for remark in remarks([walk])]
    return _for_people(names, rows, said, options)


def _flat_iterations(walk: CheckedWalk, options: Options) -> list[Row]:
    """For programs: one number in a cell. `audit` reads its decimal form."""
    numbers, families = _Numbers(walk, options, flat=True), range(1, walk.landscape.m + 1)
    names = ["r", "x", "y", *(f"s{j}" for j in families), "F", "k", "u"]
    if options.candidates:
        names += [f"z{j}_{axis}" for j in families for axis in "xy"]
    rows = []
    for state in walk.ends(options.rows):
        cells = [_whole(state.r), *numbers.point(state.x, state.s), *map(_whole, state.s)]
        cells += [numbers.value(state), _whole(state.k), numbers.least_slope(state)]
        if options.candidates:
            found = numbers.candidates(state)
            cells += [cell for j in families for cell in found.get(j, [_BLANK, _BLANK])]
        rows.append(cells)
    if not walk.report.ok:  # there is no note, and the rows alone would pass for a sound walk
        rows = [[*row, Cell(walk.report.verdict)] for row in rows or [[_BLANK] * len(names)]]
        names.append("verdict")
    return [list(map(Cell, names)), *rows]


# Several runs


def _runs_shown(walks: Sequence[CheckedWalk], options: Options) -> Sequence[CheckedWalk]:
    if options.rows and len(walks) > 2 * options.rows:
        return [*walks[: options.rows], *walks[-options.rows :]]
    return walks


def _facts(walk: CheckedWalk) -> dict[str, Cell]:
    """What both forms of a summary say of a run."""
    return {
        "run": Cell(walk.name),
        "n": _whole(walk.problem.n),
        "method": _BLANK if walk.answer else Cell(walk.method),
        "steps": _BLANK if walk.answer else _whole(max(walk.steps, 0)),
        "verdict": Cell(verdict(walk.report)),
    }


def _summary(walks: Sequence[CheckedWalk], options: Options) -> Table:
    """For people. n and the orientations have a column only where the runs differ in them, and
    the method unless all are the paper's."""
    shown, runs = _runs_shown(walks, options), []
    for walk in shown:
        runs.append(run := _facts(walk) | {"A": Cell(str(walk.problem.orientations))})
        if name := walk.start_name():
            run["start"] = Cell(name)
        elif walk.points:
            run["start"] = Cell(f"y{walk.start}", f"y_{{{walk.start}}}")
        if walk.optimum:
            numbers = _Numbers(walk, options)
            run["F*"] = numbers.value(walk.states[walk.steps])
            run["S*"] = _optimal_set(walk.optimum, numbers)
    names = ["run", "n", "A", "method", "start", "steps", "S*", "F*", "verdict"]
    columns = {name: [run.get(name, _BLANK) for run in runs] for name in names}
    if len(set(columns["n"])) == 1:
        del columns["n"]
    if len(set(columns["A"])) == 1 or columns["A"] == columns["run"]:
        del columns["A"]
    if all(walk.method == "paper" for walk in walks):
        del columns["method"]
    elif columns["method"] == columns["run"] and not columns.keys() & {"n", "A"}:
        del columns["run"]  # one column will do for both
    rows: list[Row] = list(zip(*columns.values(), strict=True))
    if len(shown) < len(walks):
        rows.insert(len(rows) // 2, [_ELLIPSIS])
    return _for_people(list(columns), rows, remarks(shown), options)


def _optimal_set(optimum: OptimumFound, numbers: "_Numbers") -> Cell:
    if len(optimum.vertices) > 2:
        return Cell(f"region, {len(optimum.vertices)} vertices")
    # In order, so that two runs that find one segment from its two ends show it alike.
    vertices = sorted(optimum.vertices, key=lambda vertex: vertex.x)
    ends = [_bracketed(numbers.point(vertex.x, vertex.s)) for vertex in vertices]
    if len(ends) == 1:
        return ends[0]
    return Cell(f"{ends[0].text} to {ends[1].text}", f"[{ends[0].math}, {ends[1].math}]")


def _flat_summary(walks: Sequence[CheckedWalk], options: Options) -> list[Row]:
    """For programs. x, y and F are those of the last sound point, or of an answer alone.

    The method comes last, so that the other columns always keep their places.
    """
    names = ["run", "n", "orientations", "start", "steps", "kind", "vertices", "x", "y", "F"]
    names += ["verdict"] if all(walk.method == "paper" for walk in walks) else ["verdict", "method"]
    rows: list[Row] = [list(map(Cell, names))]
    for walk in _runs_shown(walks, options):
        run = _facts(walk) | {"orientations": Cell(str(walk.problem.orientations))}
        if state := walk.states.get(walk.steps):
            numbers = _Numbers(walk, options, flat=True)
            run["x"], run["y"] = numbers.point(state.x, state.s)
            run["start"], run["F"] = _whole(walk.start), numbers.value(state)
        elif answer := walk.answer:
            run["x"], run["y"] = map(_double, answer.x or (None, None))
            run["F"] = _double(answer.value)
        if end := walk.optimum:
            run["kind"], run["vertices"] = Cell(end.kind), _whole(len(end.vertices))
        rows.append([run.get(name, _BLANK) for name in names])
    return rows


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


class _Numbers:
    """Unless `digits` is given, a `flat` file has every digit, and one for people as many as suit
    the problem and show that F is `falling`."""

    def __init__(
        self, walk: CheckedWalk, options: Options, falling: Sequence[float] = (), flat: bool = False
    ) -> None:
        self._landscape, self._field = walk.landscape, walk.problem.orientations.field
        self._options, self._flat, self._warned = options, flat, False
        self._places = Notation.of(walk.problem, 2).telling_apart(falling)
        if options.digits is not None:
            self._places = Notation(options.digits, options.digits, options.digits)

    def _cell(self, value: float, places: int, exact: Expression, *, ragged: bool) -> Cell:
        """A number that is not `ragged` keeps its last zeros, so that its column lines up."""
        if self._options.exact:
            form = closed_form(self._field, exact)
            if not (form.safe or self._warned):
                self._warned = True
                notify("a closed form's terms cancel, so evaluate it with more digits than doubles")
            return Cell(form.text, form.latex)
        text, asked = number(value, places), self._options.digits is not None
        if self._flat and not asked:
            text = _double(value).text
        elif asked and abs(value) * 10**places >= _BEYOND_DOUBLES:
            text = self._in_full(exact, places)
            if ragged and places:
                text = text.rstrip("0").rstrip(".")
        elif not ragged and float(text) == round(value, places) and "e" not in text:
            text = f"{value:.{places}f}"
        return Cell(text, re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text))

    def _in_full(self, exact: Expression, places: int) -> str:
        balls = refinements(self._field, lambda trig: trig.one * exact(trig) * 10**places)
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

    def candidates(self, state: IterationState) -> dict[int, list[Cell]]:
        """By their j."""
        found, along = {}, ((state.k or 0) - 1) % len(state.s)
        for candidate in state.candidates:
            lines = {along: state.s[along], candidate.j - 1: candidate.rank}
            s = tuple(lines.get(j, 0.5) for j in range(len(state.s)))
            found[candidate.j] = self.point(candidate.z, s)
        return found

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


def _comma_separated(rows: list[Row]) -> str:
    def safe(cell: Cell) -> str:
        """A spreadsheet would take words that begin like a formula for one."""
        if cell.math is None and cell.text.lstrip().startswith(("=", "+", "-", "@")):
            return "'" + printable(cell.text)
        return printable(cell.text)

    output = io.StringIO()
    csv.writer(output, lineterminator="\n").writerows(map(safe, row) for row in rows)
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


def _booktabs(table: Table, standalone: bool) -> str:
    if len(table.rows) <= _MOST_ROWS:
        body = latex.with_fallback(_tabular(table))
        if standalone:
            return latex.cropped_document("booktabs", body)
        body = latex.fitted(body)
    else:
        # Each piece has the widest cells of all, unseen, so that their columns line up.
        columns, pieces = zip(*table.rows, strict=True), []
        widest = [max(column, key=lambda cell: len(cell.text)) for column in columns]
        for at in range(0, len(table.rows), _PIECE_ROWS):
            said = table.remarks if at + _PIECE_ROWS >= len(table.rows) else ()
            piece = table._replace(rows=table.rows[at : at + _PIECE_ROWS], remarks=said)
            pieces.append(latex.fitted(_tabular(piece, widest)))
        body = latex.with_fallback("\\par\\smallskip\n".join(pieces))
    if not standalone:
        hint = r"Needs \usepackage{booktabs}. With graphicx it fits the line."
        return f"{latex.MADE_BY} {hint}\n{body}\n"
    return (
        f"{latex.MADE_BY}\n\\documentclass{{article}}\n\\usepackage[margin=15mm]{{geometry}}\n"
        "\\usepackage{booktabs,graphicx}\n\\pagestyle{empty}\n"
        f"\\begin{{document}}\n{body}\n\\end{{document}}\n"
    )


def _in_latex(cell: Cell) -> str:
    return f"${cell.math}$" if cell.math else latex.escaped(cell.text)


def _tabular(table: Table, unseen: Row = ()) -> str:
    ending = r" \\ \addlinespace[2pt]" if table.tall else r" \\"
    lines = [rf"\tabcolsep=4pt\begin{{tabular}}{{@{{}}{table.align}@{{}}}}", r"\toprule"]
    lines += [" & ".join(map(_in_latex, table.header)) + r" \\", r"\midrule"]
    lines += [" & ".join(map(_in_latex, row)) + ending for row in table.rows]
    if unseen:
        phantoms = (rf"\hphantom{{{_in_latex(cell)}}}" for cell in unseen)
        lines.append(" & ".join(phantoms) + r" \\[-\normalbaselineskip]")
    lines.append(r"\bottomrule")
    span = rf"\multicolumn{{{len(table.header)}}}{{@{{}}p{{70mm}}@{{}}}}"
    for remark in table.remarks:
        lines.append(rf"{span}{{\footnotesize {latex.typeset(with_symbols(remark))}}} \\")
    return "\n".join([*lines, r"\end{tabular}"])
