"""Several runs as a table, with a row for each."""

from collections.abc import Sequence

from aloc_trace.errors import InputError
from aloc_trace.figures.formats.tables import ELLIPSIS, Cell, Row, Table
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.cells import BLANK, Numbers, bracketed, whole
from aloc_trace.figures.views.comparison import complaints
from aloc_trace.figures.walks import CheckedWalk

_FLAT_HEADER = "run n orientations start steps kind vertices x y F verdict"


def _shown(walks: Sequence[CheckedWalk], options: Options) -> Sequence[CheckedWalk]:
    if options.candidates:
        raise InputError("--candidates is for the table of one log, not for a summary of several")
    if options.rows and len(walks) > 2 * options.rows:
        return [*walks[: options.rows], *walks[-options.rows :]]
    return walks


def summary(walks: Sequence[CheckedWalk], options: Options) -> Table:
    """For people. n and the orientations have a column only where the runs differ in them."""
    shown = _shown(walks, options)
    columns = [(Cell("run"), "l", [Cell(walk.name) for walk in shown])]
    sizes = [whole(walk.problem.n) for walk in shown]
    if len(set(sizes)) > 1:
        columns.append((Cell("n", "n"), "r", sizes))
    norms = [Cell(str(walk.problem.orientations)) for walk in shown]
    if len(set(norms)) > 1 and norms != columns[0][2]:
        columns.append((Cell("A", "A"), "l", norms))
    sets, values = zip(*(_result(walk, options) for walk in shown), strict=True)
    columns += [
        (Cell("start"), "l", list(map(_start, shown))),
        (Cell("steps"), "r", [whole(max(walk.steps, 0)) for walk in shown]),
        (Cell("S*", "S^*"), "l", list(sets)),
        (Cell("F*", "F^*"), "r", list(values)),
        (Cell("verdict"), "l", [Cell(walk.report.verdict) for walk in shown]),
    ]
    header, align, cells = zip(*columns, strict=True)
    rows: list[Row] = list(zip(*cells, strict=True))
    if len(shown) < len(walks):
        rows.insert(len(rows) // 2, [ELLIPSIS, *[BLANK] * (len(header) - 1)])
    remarks = complaints(shown) if "note" in options.layers else []
    return Table(header, "".join(align), rows, remarks, options.exact)


def _start(walk: CheckedWalk) -> Cell:
    if not walk.points:
        return BLANK
    name = walk.start_name()
    return Cell(name) if name else Cell(f"y{walk.start}", f"y_{{{walk.start}}}")


def _result(walk: CheckedWalk, options: Options) -> tuple[Cell, Cell]:
    """S* and F*, if the run has found them."""
    if not walk.optimum:
        return BLANK, BLANK
    numbers, vertices = Numbers(walk.landscape, options, (), False), walk.optimum.vertices
    value = numbers.value(walk.states[walk.steps])
    if len(vertices) > 2:
        return Cell(f"region, {len(vertices)} vertices"), value
    # In order, so that two runs that find one segment from its two ends show it alike.
    ends = [bracketed(numbers.point(v.x, v.s)) for v in sorted(vertices, key=lambda v: v.x)]
    if len(ends) == 1:
        return ends[0], value
    return Cell(f"{ends[0].text} to {ends[1].text}", f"[{ends[0].math}, {ends[1].math}]"), value


def flat_summary(walks: Sequence[CheckedWalk], options: Options) -> Table:
    """For programs. x, y and F are those of the last sound point."""
    rows = []
    for walk in _shown(walks, options):
        problem, end, last = walk.problem, walk.optimum, [BLANK] * 3
        if state := walk.states.get(walk.steps):
            numbers = Numbers(walk.landscape, options, (), for_programs=True)
            last = [*numbers.point(state.x, state.s), numbers.value(state)]
        cells = [Cell(walk.name), whole(problem.n), Cell(str(problem.orientations))]
        cells += [whole(walk.start) if walk.points else BLANK, whole(max(walk.steps, 0))]
        cells += [Cell(end.kind), whole(len(end.vertices))] if end else [BLANK, BLANK]
        rows.append([*cells, *last, Cell(walk.report.verdict)])
    header = list(map(Cell, _FLAT_HEADER.split()))
    return Table(header, "l" * len(header), rows)
