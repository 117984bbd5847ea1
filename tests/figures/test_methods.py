"""Every view draws a run of any method, and compares several."""

import csv
import math
import re

import pytest

from aloc_trace import Notice, Problem, audit, descent_graph, render, replay, trace
from aloc_trace.figures.walks import CheckedWalk
from tests.support import PAPER, as_objects, example, uniform_problem

NAMED = ("paper", "long-step", "first-descent")


def farthest(here):
    """It goes past the lowest point of a line, as only a function may."""
    return [point for point in here.ahead(here.descending[-1]) if point < here][-1]


def runs():
    return [trace(PAPER, method=method) for method in NAMED]


def test_a_long_step_in_the_path(drawn):
    shown = drawn(trace(PAPER, method="long-step"))
    assert "a₇, slope −1.8284, across 2 lines" in shown
    assert any("method long-step" in text for text in shown)
    # It passes the nearest candidate, and ends at the second.
    assert [text[:4] for text in shown if text.startswith("z₇")] == ["z₇,₁", "z₇,₂"]


def test_a_move_has_its_own_slope_where_that_is_not_the_least(drawn):
    first = next(replay(trace(PAPER, method="first-descent")))
    slope = next(slope.slope for slope in first.slopes if slope.k == first.k)
    assert (first.k, slope > first.u) == (6, True)
    assert f"a₆, slope −{-slope:.4f}" in drawn(trace(PAPER, method="first-descent"))


@pytest.mark.parametrize("zoom", [False, True])
def test_one_iteration_shows_where_a_long_step_ends(drawn, zoom):
    shown = drawn(trace(PAPER, method="long-step"), view="plane", at=0, zoom=zoom)
    assert {"x(0)", "x(1)", "z7,1", "Method: long-step."} <= set(shown)
    assert "x(1)" not in drawn(trace(PAPER), view="plane", at=0, zoom=zoom)


def test_the_last_of_many_long_steps_do_not_pile_up(drawn):
    events = list(trace(uniform_problem(300), method="long-step"))
    shown, steps = drawn(events, view="plane"), events[-1].r
    labels = [text for text in shown if text.startswith("x(")]
    assert {"x(0)", f"x({steps})"} <= set(labels)
    assert len(labels) < steps
    assert "not every point is marked" in " ".join(shown)


@pytest.mark.parametrize("method", [*NAMED, farthest])
@pytest.mark.parametrize("problem", [PAPER, example("diagonals"), uniform_problem(30)])
def test_the_gap_to_the_optimum_is_true_under_every_method(problem, method):
    events = list(trace(problem, method=method))
    values = [state.F for state in replay(events)]
    gaps = [value - values[-1] for value in values]
    assert CheckedWalk.of(events).gaps() == pytest.approx(gaps, rel=1e-6)
    assert CheckedWalk.of(events[:5]).gaps() == pytest.approx(gaps[:2], rel=1e-6)


def test_the_gap_of_a_long_step_is_not_lost_beside_a_far_point():
    problem = Problem.from_points([(0, 0), (1, 0), (2, 0), (3, 0), (10**30, 0)])
    assert CheckedWalk.of(trace(problem, method="long-step")).gaps() == [4, 0]


@pytest.mark.parametrize("view", ["path", "plane", "descent", "graph"])
def test_runs_are_named_for_their_methods(drawn, view):
    shown = [re.sub(r"^\(.\) ", "", text) for text in drawn(runs(), view=view)]
    assert [shown.count(method) for method in NAMED] == [1, 1, 1]


def test_paths_stand_side_by_side(drawn, folder):
    source = drawn(runs(), "a.dot")
    render(runs()).save("b.dot")
    assert (folder / "b.dot").read_text("utf-8") == source
    assert [part.count("x⁽") for part in source.split("subgraph cluster")] == [0, 5, 3, 7]


def test_a_graph_has_the_moves_of_its_own_method(drawn):
    counts = [descent_graph(PAPER, method).size() for method in NAMED]
    assert len(set(counts)) == 3
    keys = [text for text in drawn(runs(), view="graph") if text.startswith("every legal")]
    assert keys == [f"every legal move ({count})" for count in counts]
    parts = drawn(runs(), "a.dot", view="graph").split("subgraph cluster")[1:]
    assert [part.count(" -> ") for part in parts] == counts


def test_the_summary_has_a_column_for_the_method(drawn):
    named = {"theirs": as_objects(trace(PAPER)), "ours": as_objects(trace(PAPER, method=farthest))}
    header, _, *rows = drawn(named, "a.md").splitlines()
    assert header.startswith("| run | method | start |")
    assert [row.split(" | ")[1] for row in rows] == ["paper", "descent"]
    rows = csv.DictReader(drawn(named, "a.csv").splitlines())
    assert [row["method"] for row in rows] == ["paper", "descent"]
    for _ in range(2):  # our own tables are replaced unasked
        assert "| long-step | y1 | 2 | (73, 36) | 340.22 | verified |" in drawn(runs(), "a.md")
    assert "method" not in drawn([trace(PAPER), trace(PAPER, 2)], "a.md")


def test_an_audit_is_drawn_under_its_method(drawn):
    walk = [(63, 97), (63, 46), (73, 36)]
    assert "a₇, slope −1.8284, across 2 lines" in drawn(audit(PAPER, walk, method="long-step"))
    assert "Method: descent." in audit(PAPER, walk, method="descent")._repr_html_()
    shown = drawn(audit(PAPER, [(63, 97), (63, 57)], method="long-step"))
    assert [shown[shown.index(word) + 1] for word in ("right", "wrong")] == ["(63, 46)", "(63, 57)"]


def test_the_right_move_is_that_of_the_method(drawn):
    events = as_objects(trace(PAPER, method="first-descent"))
    events[0]["method"] = "long-step"
    with pytest.warns(Notice, match="only as far as it holds"):
        shown = drawn(events)
    assert shown[shown.index("right") + 1] == "(63, 46)"
    assert any(text.startswith("a₇, slope −1.8284") for text in shown)


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize("method", ["long-step", "first-descent", farthest])
def test_a_log_of_any_method_is_drawn_wherever_it_is_cut(drawn, method):
    events = list(trace(PAPER, method=method))
    for cut in range(2, 6):
        for name in ("a.dot", "a.md", "a.html"):
            assert "nfinished" in drawn(events[:cut], name)
        last = math.ceil((cut - 1) / 3) - 1
        assert f"x({last})" in drawn(events[:cut], view="plane", at=last)
