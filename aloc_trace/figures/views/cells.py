"""The numbers of a walk as cells of a table: decimals or closed forms."""

import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from functools import partial

from aloc_trace.errors import notify
from aloc_trace.exact.closed_form import closed_form
from aloc_trace.exact.formulas import Expression, Real, Trig, refinements
from aloc_trace.exact.signs import dot
from aloc_trace.figures.formats.tables import Cell
from aloc_trace.figures.options import Options
from aloc_trace.log.events import Candidate, Ranks
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, number
from aloc_trace.verifier.geometry.landscape import Landscape

BLANK = Cell("")
# From so many units of the last place on, a double's digits may be false.
_BEYOND_DOUBLES = 1e13


def whole(value: int | float | None) -> Cell:
    """A count, an index or a rank."""
    return BLANK if value is None else Cell(number(value), number(value))


def bracketed(cells: Iterable[Cell]) -> Cell:
    texts, formulas = zip(*cells, strict=True)
    return Cell(f"({', '.join(texts)})", f"({', '.join(formulas)})")


class Numbers:
    """Unless `digits` is given, a file for programs has every digit, and one for people as many
    as suit the problem and tell `values` apart."""

    def __init__(
        self, landscape: Landscape, options: Options, values: Iterable[float], for_programs: bool
    ) -> None:
        self._landscape, self._exact, digits = landscape, options.exact, options.digits
        self._warned, self._asked = False, digits is not None
        self._every_digit = for_programs and digits is None
        self._places = Notation.of(landscape.problem, 2).telling_apart(values)
        if digits is not None:
            self._places = Notation(digits, digits, digits)

    def _cell(self, value: float, places: int, exact: Expression, ragged: bool) -> Cell:
        if self._exact:
            form = closed_form(self._landscape.problem.orientations.field, exact)
            if not (form.safe or self._warned):
                self._warned = True
                notify("a closed form's terms cancel, so evaluate it with more digits than doubles")
            return Cell(form.text, form.latex)
        text = number(value, places)
        if self._every_digit:
            text = repr(value).removesuffix(".0")
        elif self._asked and abs(value) * 10**places >= _BEYOND_DOUBLES:
            text = self._in_full(exact, places)
            text = text.rstrip("0").rstrip(".") if ragged and places else text
        elif not ragged and float(text) == round(value, places) and "e" not in text:
            text = f"{value:.{places}f}"  # a column of numbers lines up on its points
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

        places = self._places.length_places
        return [self._cell(point[axis], places, partial(exact, axis), True) for axis in (0, 1)]

    def candidate(self, state: IterationState, candidate: Candidate) -> list[Cell]:
        along = ((state.k or 0) - 1) % len(state.s)
        lines = {along: state.s[along], candidate.j - 1: candidate.rank}
        return self.point(candidate.z, tuple(lines.get(j, 0.5) for j in range(len(state.s))))

    def value(self, state: IterationState) -> Cell:
        exact = partial(self._landscape.exact_value, state.s)
        return self._cell(state.F, self._places.value_places, exact, False)

    def least_slope(self, state: IterationState) -> Cell:
        landscape, s = self._landscape, state.s

        def exact(trig: Trig) -> Real:
            steepest = landscape.survey(s, landscape.feasible(s)).steepest
            form, weights = landscape.exact_slopes(s, steepest)[0]
            return dot(form.formula(trig), weights) / landscape.lattice.weight_scale

        if state.u is None:
            return BLANK
        return self._cell(state.u, self._places.slope_places, exact, False)
