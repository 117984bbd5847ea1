"""Logs that only one small part of the verifier can reject, so that a slip there shows."""

import pytest

from aloc_trace import Problem, trace, verify
from aloc_trace.verifier.geometry import Landscape
from tests.support import PAPER, log_of, uniform_problem

BARELY_MORE = "1." + "0" * 29 + "1"


def pair(*weights, other=(4, 0)):
    return Problem.from_points([(0, 0), other], weights, orientations="rectilinear")


def faults(events, **settings):
    return [(v.rule, v.line) for v in verify(events, **settings).violations]


def renumbered(header, *walk):
    return [header, *(e | {"seq": seq, "r": (seq - 1) // 3} for seq, e in enumerate(walk, 1))]


@pytest.mark.parametrize("weights", [(1, 1), (BARELY_MORE, 1)], ids=["u = 0", "u > 0"])
@pytest.mark.parametrize("other", [(4, 0), (-4, 0), (0, 4), (0, -4)])
def test_moving_on_without_descent(weights, other):
    """The walk is right for weights that differ by 1e-30, so every decimal in it is right."""
    header, walk = (log_of(pair(*w, other=other), 1) for w in (weights, (1, BARELY_MORE)))
    events = [header[0], *walk[1:]]
    assert verify(events).violations[0].claimed == walk[2]["k"]
    assert faults(events)[:2] == [("stop", 3), ("descent", 5)]


def test_the_step_bound_is_one_less_than_the_points():
    header, first, choice, candidates, second, end = log_of(pair(1, 2), 1)
    assert verify(trace(pair(1, 2), 1)).intersections.count == 2
    for steps, due in ((1, []), (2, [(2, 1)])):
        events = renumbered(header, *[first, choice, candidates] * steps, second, end)
        violations = verify(events).violations
        assert [(v.claimed, v.true) for v in violations if v.rule == "step-bound"] == due


def test_the_lower_bound_is_no_more_than_the_points():
    points = [(at, at * 7 % 150) for at in range(150)]
    bound = verify(trace(Problem.from_points(points, orientations="0,90"), "best")).intersections
    assert (bound.count, bound.exact) == (150 * 150, False)
    assert verify(trace(uniform_problem(60), "best")).intersections.count <= 6 * 60 * 60


def test_a_point_on_one_line_only_is_no_intersection_point():
    events = log_of(pair(1, 2), 1)
    events[4]["s"] = [1, 1.5]
    assert ("position", 5) in faults(events)


@pytest.mark.parametrize("sign", [1, -1], ids=["from the first lines", "from the last"])
def test_lines_that_are_sorted_in_bulk(sign):
    points = [(sign * x, sign * y) for x, y in uniform_problem(40).points]
    assert faults(trace(Problem.from_points(points, orientations="hexagonal"), 1)) == []


def test_a_stop_is_held_to_all_slopes_and_not_only_those_in_J(monkeypatch):
    """By Theorem 4 no log can show this, so here condition (Q) loses every direction."""
    monkeypatch.setattr(Landscape, "feasible", lambda *_: [])
    header, point, *_, end = log_of(pair(1, 2), 1)
    vertices = [{"s": point["s"], "x": point["x"]}]
    end |= {"slopes": [], "u": None, "vertices": vertices, "value": point["F"]}
    events = renumbered(header, point, end)
    assert faults(events) == [("stop", 3)]
    assert verify(events).answer_optimal is False


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize(
    ("stated", "wanted"),
    [
        ({"orientations": "0,90"}, {"orientations": "0,45"}),
        ({}, {"costs": [1, "1.1", 1, "1.1"]}),
        ({"skip": 0}, {"skip": 5}),
    ],
    ids=["orientations", "costs", "left_out"],
)
def test_the_problem_is_more_than_its_points(stated, wanted):
    def problem(skip=None, **settings):
        points, weights = list(PAPER.points), [1] * 5
        if skip is not None:
            points.insert(skip, (0, 0))
            weights.insert(skip, 0)
        return Problem.from_points(points, weights, **settings)

    events = log_of(problem(**stated))
    assert faults(events, problem=problem(**stated)) == []
    assert faults(events, problem=problem(**wanted)) == [("problem", 1)]
