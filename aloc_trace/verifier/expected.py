"""Whether a log is about the problem and the start that the caller expects."""

from aloc_trace.log.events import ProblemStated
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.verifier.checker import Checker
from aloc_trace.verifier.report import Fault


def other_start(header: ProblemStated, start: int, checker: Checker) -> list[Fault]:
    """Demand points in one place are one start."""
    wanted = checker.landscape.demand_point(header.problem.index_of(start))
    if checker.due is None or checker.due[0] == wanted:
        return []
    reason = f"the log starts at demand point {header.start}, but should at {start}"
    return [Fault("start", reason, header.start, start, "start")]


def other_problem(stated: Problem, wanted: Problem) -> Fault | None:
    """Names and labels do not count; everything that F and the numbers i depend on does."""
    pairs: list[tuple[str, object, object]] = [
        ("the set of orientations", stated.orientations, wanted.orientations),
        ("the number of demand points", stated.n, wanted.n),
        ("the list of points left out", list(stated.left_out), list(wanted.left_out)),
    ]
    for what in ("x", "y", "w"):
        ours, theirs = getattr(stated, what), getattr(wanted, what)
        if ours != theirs and stated.n == wanted.n:
            at = next(index for index in range(stated.n) if ours[index] != theirs[index])
            name = f"{'the weight' if what == 'w' else what} of point {stated.number_of(at)}"
            pairs.append((name, rational_text(ours[at]), rational_text(theirs[at])))
    for what, claimed, true in pairs:
        if claimed != true:
            reason = f"{what} is {claimed} in the log, but {true} in the problem"
            return Fault("problem", reason, str(claimed), str(true))
    return None
