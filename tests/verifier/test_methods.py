"""A log is held to its method's row of the table: no more, and no less."""

import json
from itertools import islice, pairwise

import pytest
from hypothesis import example, given, settings

from aloc_trace import InputError, Problem, descent_graph, replay, trace, verify
from aloc_trace.log.events import METHODS
from aloc_trace.solver.solution import retrace
from aloc_trace.strategies import problems
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.intersections import points_along
from tests.brute import NUDGE, TINY, Brute
from tests.support import (
    PAPER,
    as_objects,
    greatest_gain,
    log_of,
    rules_broken,
    save_log,
    uniform_problem,
)

BARELY_MORE = "1." + "0" * 29 + "1"
RUNNABLE = {name: name for name in METHODS} | {"descent": greatest_gain}


def relabelled(entries, method):
    problem = dict(entries[0]["problem"])
    if "orientations" in problem:  # as format 1 states a norm
        angles = problem.pop("orientations")
        problem["norm"] = {"angles": angles, "costs": ["1"] * len(angles)}
    return [entries[0] | {"format": 3, "method": method, "problem": problem}, *entries[1:]]


def moving(path, method, problem=PAPER, start=1):
    """Honest numbers along a path of the forger's choosing, up to its last point."""
    return as_objects(islice(retrace(problem, start, path, method), 2 + 3 * len(path)))


def brute_moves(brute, x):
    """For each point of P on a line through x: the methods that may go there."""
    slopes, here, moves = brute.slopes(x), brute.value(x), {}
    for k, slope in slopes.items():
        lengths = sorted(t for t in brute.reaches(x, k) if t > TINY)
        points = {brute.ranks(p): p for p in (x + t * brute.headings[k] for t in lengths)}
        values = {s: brute.value(p) for s, p in points.items() if brute.in_polygon(p)}
        least = min(values.values())
        adjacent, best = next(iter(values)), next(s for s in values if values[s] < least + TINY)
        descends = slope < -NUDGE
        steepest = descends and slope < min(slopes.values()) + NUDGE
        for s, value in values.items():
            rows = {
                "paper": steepest and s == adjacent,
                "long-step": steepest and s == best,
                "first-descent": descends and s == adjacent,
                "descent": descends and value < here - TINY,
            }
            moves[s] = {method for method, allowed in rows.items() if allowed}
    return moves


@settings(max_examples=20)
@given(problems(max_points=5, inputs="mild").filter(lambda problem: problem.orientations.m <= 5))
@example(PAPER)
@example(Problem.from_points([(0, 0), (1, 0), (2, 0), (3, 0), (3, 2)], [1, 1, 1, 2, 1]))
@example(Problem.from_points(PAPER.points, orientations="hexagonal"))
@example(Problem.from_points(PAPER.points, orientations="ball: (3, 0), (2, 2), (-1, 2)"))
def test_just_the_moves_of_brute_force_pass_and_are_in_the_graph(problem):
    brute, start = Brute(problem), problem.number_of(0)
    moves = brute_moves(brute, brute.points[0])
    for method in METHODS:
        legal = {s for s, methods in moves.items() if method in methods}
        reports = {s: verify(moving([s], method, problem, start)) for s in moves}
        assert {s for s, report in reports.items() if report.verdict == "unfinished"} == legal
        assert set(descent_graph(problem, method)[brute.ranks(brute.points[0])]) == legal


@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=15)
@given(problem=problems())
def test_our_own_walks_pass_and_lie_in_the_graph(method, problem):
    events = list(trace(problem, problem.number_of(0), RUNNABLE[method]))
    report = verify(events, exhaustive=True)
    assert (report.violations, report.method, report.answer_optimal) == ((), method, True)
    if problem.n <= 5 and problem.orientations.m <= 4:
        graph = descent_graph(problem, method)
        assert all(graph.edges[a.s, b.s]["k"] == a.k for a, b in pairwise(replay(events)))


@pytest.mark.parametrize(
    ("method", "broken"),
    [
        ("paper", {"long-step": {"long-step"}}),
        ("long-step", {"paper": {"adjacent"}, "first-descent": {"adjacent"}}),
        ("first-descent", {"paper": {"steepest"}, "long-step": {"steepest", "long-step"}}),
    ],
)
def test_a_relabelled_log_passes_only_if_the_other_method_allows_its_walk(method, broken):
    for label in METHODS:
        report = verify(relabelled(log_of(PAPER, method=method), label))
        assert (report.method, rules_broken(report)) == (label, broken.get(label, set()))


@pytest.mark.parametrize(
    ("method", "rules"),
    [
        ("paper", {"steepest", "adjacent"}),
        ("long-step", {"steepest", "long-step"}),
        ("first-descent", {"downhill", "adjacent"}),
        ("descent", {"downhill", "ahead"}),
    ],
)
def test_the_verdict_names_the_method_and_its_rules(method, rules, cli):
    save_log("a.jsonl", log_of(PAPER, method=RUNNABLE[method]))
    status, out, _ = cli("verify", "a.jsonl")
    assert (status, f"method checked: {method} (" in out) == (0, True)
    result = json.loads(cli("verify", "a.jsonl", "--json", "--independent").out)
    assert (result["verdict"], result["method"]) == ("verified", method)
    assert {"steepest", "adjacent", "downhill", "long-step", "ahead"} & {*result["rules"]} == rules


def test_a_long_step_that_ends_early_is_shown_its_end():
    report = verify(moving([(4, 3.5, 2, 3.5)], "long-step"), exhaustive=True)
    assert str(report.violations[0]) == (
        "r=1, line 5: reached (63, 90) with s = [4, 3.5, 2, 3.5], but the end of the long step "
        "along a_7 is (63, 46) with s = [2.5, 3.5, 2, 3]; the method"
    )
    assert "graph-path" in rules_broken(report)
    assert (report.misstep.r, report.misstep.went, report.misstep.due) == (0, (63, 90), (63, 46))


@pytest.mark.parametrize(("weight", "end"), [(1, 2), (BARELY_MORE, 3)])
def test_a_long_step_ends_where_the_slope_is_exactly_zero(weight, end):
    problem = Problem.from_points(
        [(x, 0) for x in range(4)], [1, 1, 1, weight], orientations="0,90"
    )
    for rank in (2, 3, 4):
        report = verify(moving([(1, rank)], "long-step", problem), exhaustive=True)
        wrong = set() if rank == end else {"long-step", "graph-path"}
        assert rules_broken(report) - {"descent"} == {"finished", *wrong}


@pytest.mark.parametrize(
    ("weight", "wrong"), [(1, {"descent", "graph-path"}), (BARELY_MORE, set())]
)
def test_a_descent_may_pass_the_minimum_but_must_end_exactly_lower(weight, wrong):
    problem = Problem.from_points([(0, 0), (1, 0), (2, 0)], [1, 1, weight], orientations="0,90")
    report = verify(moving([(1, 3)], "descent", problem), exhaustive=True)
    assert rules_broken(report) == {"finished", *wrong}


@pytest.mark.parametrize("method", ["first-descent", "descent"])
@pytest.mark.parametrize(("weight", "wrong"), [(1, {"downhill", "descent"}), (BARELY_MORE, set())])
def test_a_direction_descends_only_if_it_does_exactly(method, weight, wrong):
    """Along a_1 the slope is 0, or −1e-30, while a_2 descends plainly."""
    points = [(0, 0), (0, 5), (4, 5)]
    problem = Problem.from_points(points, ["0.5", "0.5", weight], orientations="0,90")
    assert rules_broken(verify(moving([(1, 2)], method, problem))) == {"finished", *wrong}


@pytest.mark.parametrize("method", ["long-step", "descent"])
def test_a_far_move_must_reach_a_real_point_on_its_line_with_its_winners(method):
    honest = moving([(2.5, 3.5, 2, 3)], method)
    rule = {"long-step": "long-step", "descent": "ahead"}[method]
    for change in (
        {"s": [2.5, 2.5, 2, 3]},  # it claims to have passed one line too many
        {"s": [2.5, 3.5, 3, 3], "x": [73, 36]},  # the optimum, on another line
        {"winners": [1, 4]},
    ):
        report = verify([*honest[:-1], honest[-1] | change], exhaustive=True)
        assert ("graph-path" in rules_broken(report)) == ("s" in change)
        assert (report.violations[0].rule, report.violations[0].line) == (rule, 5)


def test_a_descent_may_not_leave_p():
    """F at the point outside is lower than at the start."""
    problem = Problem.from_points([(0, 0), (10, 1), (11, 3)], [1, 5, 5])
    landscape = Landscape(problem)
    start = landscape.demand_point(0)
    line = [s for s, _ in points_along(landscape, 0, start[0])]
    outside = next(s for s in line[line.index(start) :] if not landscape.in_polygon(s))
    entries = moving([line[line.index(start) + 1]], "descent", problem)
    winners = [j + 1 for j in landscape.lines_through(outside) if j]
    entries[-1] |= {"s": outside, "x": landscape.position(outside), "winners": winners}
    entries[-1]["F"] = landscape.value(outside)
    assert rules_broken(verify(entries)) == {"polygon", "finished"}
    assert "long-step" in rules_broken(verify(relabelled(entries, "long-step")))


def test_a_wrong_number_after_a_legal_far_move_is_no_misstep():
    entries = moving([(2.5, 3.5, 2, 3)], "descent")
    entries[-1]["F"] += 1
    misstep = verify(entries).misstep
    assert misstep.went == misstep.due == (63, 46)


def test_a_long_step_is_judged_without_the_points_between(monkeypatch):
    entries = log_of(uniform_problem(5000), method="long-step")
    short = relabelled(log_of(uniform_problem(5000))[:5], "long-step")
    calls, crossings = [], Landscape.crossings
    monkeypatch.setattr(Landscape, "crossings", lambda *given: calls.append(0) or crossings(*given))
    assert verify(entries).ok
    assert verify(short).misstep.due == tuple(entries[4]["x"])
    assert len(calls) < 2000


def test_the_graph_of_every_descent_has_a_limit_and_a_method_must_be_known():
    with pytest.raises(InputError, match="past the limit of 5,000 for the graph of every descent"):
        descent_graph(uniform_problem(40), "descent")
    with pytest.raises(InputError, match="one of paper, long-step, first-descent, descent"):
        descent_graph(PAPER, "longstep")
