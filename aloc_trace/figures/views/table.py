"""The walk as a table, in LaTeX, Markdown or CSV."""

import csv
import io
import re
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from aloc_trace.errors import printable
from aloc_trace.exact.closed_form import ClosedForm, closed_form
from aloc_trace.exact.signs import dot
from aloc_trace.exact.trig import Expression, Real, Trig
from aloc_trace.figures.formats.latex import (
    MADE_BY,
    cropped_document,
    escaped,
    fitted,
    with_fallback,
)
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.events import Ranks
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, number

# More rows than this may not fit a page, so they go in a longtable.
_PAGE_ROWS = 40
_Pair = tuple[ClosedForm, ClosedForm]


class _Row(NamedTuple):
    state: IterationState
    x: _Pair
    F: ClosedForm
    u: ClosedForm | None
    candidates: dict[int, _Pair]


class Table:
    """With `digits` None, CSV has every digit and the others as many as suit the problem."""

    def __init__(
        self, story: CheckedWalk, exact: bool, candidates: bool, digits: int | None
    ) -> None:
        self._story, self._exact, self._candidates, self._digits = story, exact, candidates, digits
        suited = Notation.of(story.problem, 2).telling_apart(story.values)
        self._places = suited if digits is None else Notation(*[digits] * 3)
        self._every_digit = False

    def _number(self, value: float, places: int, exact: Expression, ragged: bool) -> ClosedForm:
        if self._exact:
            return closed_form(self._story.problem.orientations.half_turn, exact)
        text = number(value, places)
        if self._every_digit:
            text = repr(value).removesuffix(".0")
        elif not ragged and float(text) == round(value, places) and "e" not in text:
            text = f"{value:.{places}f}"  # a column of numbers lines up on its points
        return ClosedForm(text, re.sub(r"e\+?(-?)0*(\d+)", r" \\times 10^{\1\2}", text))

    def _point(self, point: Point, s: Ranks) -> _Pair:
        """`s` has whole ranks for two lines through the point."""
        landscape, lattice = self._story.landscape, self._story.problem.lattice

        def exact(axis: int, trig: Trig) -> Real:
            return (landscape.exact_position(s, trig)[axis] + lattice.origin[axis]) / lattice.scale

        places = self._places.length_places
        x, y = (self._number(point[axis], places, partial(exact, axis), True) for axis in (0, 1))
        return x, y

    def _row(self, state: IterationState) -> _Row:
        landscape, s, places = self._story.landscape, state.s, self._places

        def slope(trig: Trig) -> Real:
            steepest = landscape.survey(s, landscape.feasible(s)).steepest
            form, weights = landscape.exact_slopes(s, steepest)[0]
            return dot(form.formula(trig), weights) / landscape.lattice.weight_scale

        candidates = {}
        for c in state.candidates if self._candidates else ():
            along = ((state.k or 0) - 1) % len(s)
            lines = {along: s[along], c.j - 1: c.rank}
            candidates[c.j] = self._point(c.z, tuple(lines.get(j, 0.5) for j in range(len(s))))
        return _Row(
            state,
            self._point(state.x, s),
            self._number(state.F, places.value_places, partial(landscape.exact_value, s), False),
            None if state.u is None else self._number(state.u, places.slope_places, slope, False),
            candidates,
        )

    def _cells(self, latex: bool) -> list[list[str]]:
        """The body for people: a row for each iteration, and one for each further candidate."""

        def text(form: ClosedForm) -> str:
            return form.latex if latex else form.text

        def pair(point: _Pair) -> str:
            return f"({text(point[0])}, {text(point[1])})"

        body = []
        for row in map(self._row, self._story.states.values()):
            state = row.state
            cells = [str(state.r), pair(row.x), f"({', '.join(map(number, state.s))})", text(row.F)]
            cells += [str(state.k or ""), text(row.u) if row.u else ""]
            name = "z_{{{},{}}} = {}" if latex else "z({},{}) = {}"
            extra = [name.format(state.k, j, pair(z)) for j, z in row.candidates.items()]
            body.append(cells + (extra[:1] or [""]) * self._candidates)
            body += [[""] * len(cells) + [candidate] for candidate in extra[1:]]
        return body

    def _remarks(self, escape: Callable[[str], str]) -> list[str]:
        name, complaint = self._story.start_name(), self._story.complaint
        return [escape(line) for line in (name and f"Start: {name}", complaint) if line]

    def markdown(self) -> str:
        header = ["r", "x⁽ʳ⁾", "sᵣ", "F", "k", "u"] + ["candidates"] * self._candidates
        body = [[cell.replace("*", r"\*") for cell in row] for row in self._cells(latex=False)]
        rule = ["--:", ":--", ":--", "--:", "--:", "--:", ":--"][: len(header)]
        lines = [f"| {' | '.join(row)} |" for row in (header, rule, *body)]
        remarks = self._remarks(
            lambda text: re.sub(r"[][\\`*_<>&|$~#!]", r"\\\g<0>", printable(text))
        )
        return "\n\n".join(["\n".join(lines), *remarks]) + "\n"

    def latex(self, standalone: bool) -> str:
        header = ["$r$", "$x^{(r)}$", "$s_r$", "$F(x^{(r)})$", "$k$", "$u^{(r)}$"]
        header += ["candidates"] * self._candidates
        body = [[cell and f"${cell}$" for cell in row] for row in self._cells(latex=True)]
        kind = "tabular" if len(body) <= _PAGE_ROWS else "longtable"
        lines = [rf"\begin{{{kind}}}{{{'rllrrrl'[: len(header)]}}}", r"\toprule"]
        lines += [" & ".join(header) + r" \\", r"\midrule" + r"\endhead" * (kind == "longtable")]
        lines += [
            " & ".join(row) + (r" \\ \addlinespace[2pt]" if self._exact else r" \\") for row in body
        ]
        lines.append(r"\bottomrule")
        span = rf"\multicolumn{{{len(header)}}}{{p{{75mm}}}}"
        lines += [rf"{span}{{\footnotesize {remark}}} \\" for remark in self._remarks(escaped)]
        table = with_fallback("\n".join([*lines, rf"\end{{{kind}}}"]))
        packages = rf"\usepackage{{booktabs{',longtable' * (kind == 'longtable')}}}"
        if not standalone and kind == "tabular":
            return f"{MADE_BY} Needs {packages}. With graphicx it fits the line.\n{fitted(table)}\n"
        if not standalone:
            return f"{MADE_BY} Needs {packages}, and a page of one column.\n{table}\n"
        if kind == "tabular":
            return cropped_document("booktabs", table)
        return (
            f"{MADE_BY}\n"
            "\\documentclass{article}\n\\usepackage[landscape, margin=15mm]{geometry}\n"
            f"{packages}\n\\pagestyle{{empty}}\n\\begin{{document}}\n{table}\n\\end{{document}}\n"
        )

    def csv(self) -> str:
        """It holds no text of the user's, and `audit` reads its decimal form as a path."""
        self._every_digit = self._digits is None
        families = range(1, self._story.landscape.m + 1)
        output = io.StringIO()
        writer = csv.writer(output, lineterminator="\n")
        extra = [f"z{j}_{axis}" for j in families for axis in "xy"] * self._candidates
        writer.writerow(["r", "x", "y", *(f"s{j}" for j in families), "F", "k", "u", *extra])
        for row in map(self._row, self._story.states.values()):
            pairs = (row.candidates.get(j, (None, None)) for j in families if self._candidates)
            x, y, value, u, *z = (
                form.text if form else "" for form in (*row.x, row.F, row.u, *sum(pairs, ()))
            )
            state = row.state
            writer.writerow([state.r, x, y, *map(number, state.s), value, state.k, u, *z])
        return output.getvalue()
