"""Passing plain moves in bulk changes no report."""

from random import Random

import pytest

from aloc_trace import audit, trace
from aloc_trace.auditor import bulk
from tests.auditor.outputs import programs
from tests.support import uniform_problem, visited


def both_ways(monkeypatch, judged):
    reports = []
    for shortest in (2, 10**9):
        monkeypatch.setattr(bulk, "SHORTEST", shortest)
        monkeypatch.setattr(bulk, "_ENTRIES", 16)
        reports.append(judged())
    return reports


def test_on_ties_and_near_ties_in_any_digits(monkeypatch):
    for program in programs("batches", 160):
        text = program.text()
        program.text = lambda text=text: text
        quick, exact = both_ways(monkeypatch, program.audit)
        assert quick == exact, text


@pytest.mark.parametrize("orientations", ["octilinear", "hexagonal", "(2,1),(1,2),(-1,2)"])
@pytest.mark.parametrize("tolerance", [None, "0.001"])
def test_on_a_long_walk_with_one_point_moved_by_any_amount(monkeypatch, orientations, tolerance):
    problem, random = uniform_problem(40, orientations=orientations), Random(1)
    path, verdicts = visited(trace(problem)), set()
    for shift in (0, 1e-9, 9e-4, 9.999e-4, 1.0001e-3, 2e-3, 1, 1e4, float("nan")):
        r = random.randrange(1, len(path))
        moved = [*path[:r], (path[r][0] + shift, path[r][1]), *path[r + 1 :]]
        quick, exact = both_ways(monkeypatch, lambda: audit(problem, moved, tolerance=tolerance))  # noqa: B023
        assert str(quick) == str(exact)
        verdicts.add(quick.verdict)
    assert {"verified", "rejected"} <= verdicts


def test_most_of_a_long_walk_is_plain():
    problem = uniform_problem(500)
    report = audit(problem, visited(trace(problem)))
    assert sum(step.in_bulk for step in report._walk.from_start()) > 0.9 * report.steps
    assert list(report.events()) == list(trace(problem))
