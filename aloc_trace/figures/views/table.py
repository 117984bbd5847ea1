"""One walk as a table, with a row for each iteration."""

from aloc_trace.figures.formats.tables import ELLIPSIS, Cell, Row, Table
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.cells import BLANK, Numbers, bracketed, whole
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.state import IterationState

_HEADER = (
    Cell("r", "r"),
    Cell("x⁽ʳ⁾", "x^{(r)}"),
    Cell("sᵣ", "s_r"),
    Cell("F", "F(x^{(r)})"),
    Cell("k", "k"),
    Cell("u", "u^{(r)}"),
)


def _shown(walk: CheckedWalk, options: Options) -> list[IterationState]:
    return walk.ends(options.rows) if options.rows else list(walk.states.values())


def iterations(walk: CheckedWalk, options: Options) -> Table:
    """For people. Each candidate after the first has a row of its own."""
    states = _shown(walk, options)
    numbers = Numbers(walk.landscape, options, (state.F for state in states), for_programs=False)
    header = (*_HEADER, Cell("candidates")) if options.candidates else _HEADER
    rows: list[Row] = []
    for at, state in enumerate(states):
        if at and state.r > states[at - 1].r + 1:
            rows.append([ELLIPSIS, *[BLANK] * (len(header) - 1)])
        cells = [
            whole(state.r),
            bracketed(numbers.point(state.x, state.s)),
            bracketed(map(whole, state.s)),
            numbers.value(state),
            whole(state.k),
            numbers.least_slope(state),
        ]
        if options.candidates:
            first, *others = _candidates(state, numbers) or [BLANK]
            rows.append([*cells, first])
            rows += [[*[BLANK] * len(cells), other] for other in others]
        else:
            rows.append(cells)
    name = walk.start_name()
    remarks = [line for line in (name and f"Start: {name}", walk.complaint) if line]
    align = "rllrrrl"[: len(header)]
    return Table(header, align, rows, remarks if "note" in options.layers else [], options.exact)


def _candidates(state: IterationState, numbers: Numbers) -> list[Cell]:
    cells = []
    for candidate in state.candidates:
        z, indices = bracketed(numbers.candidate(state, candidate)), f"{state.k},{candidate.j}"
        cells.append(Cell(f"z({indices}) = {z.text}", f"z_{{{indices}}} = {z.math}"))
    return cells


def flat_iterations(walk: CheckedWalk, options: Options) -> Table:
    """For programs: one number in a cell. `audit` reads its decimal form."""
    numbers = Numbers(walk.landscape, options, (), for_programs=True)
    families = range(1, walk.landscape.m + 1)
    names = ["r", "x", "y", *(f"s{j}" for j in families), "F", "k", "u"]
    if options.candidates:
        names += [f"z{j}_{axis}" for j in families for axis in "xy"]
    rows = []
    for state in _shown(walk, options):
        cells = [whole(state.r), *numbers.point(state.x, state.s), *map(whole, state.s)]
        cells += [numbers.value(state), whole(state.k), numbers.least_slope(state)]
        if options.candidates:
            found = {c.j: numbers.candidate(state, c) for c in state.candidates}
            cells += [cell for j in families for cell in found.get(j, [BLANK, BLANK])]
        rows.append(cells)
    return Table(list(map(Cell, names)), "r" * len(names), rows)
