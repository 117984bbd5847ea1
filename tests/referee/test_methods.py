"""Each log is held to its own method's row of the table, by both checkers alike."""

from collections import Counter
from itertools import combinations, product
from random import Random

import pytest

from aloc_trace import Problem, trace
from aloc_trace.referee.check import Plane, check, on_line, stated_problem
from tests.referee.problems import METHODS, NORMS, as_bytes, points_and_weights
from tests.referee.test_walks import first_fault
from tests.support import PAPER, greatest_gain, log_of, steered

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")


def relabelled(events, method):
    header, *walk = events
    problem = dict(header["problem"])
    if angles := problem.pop("orientations", None):
        problem["norm"] = {"angles": angles, "costs": ["1"] * len(angles)}
    return [header | {"format": 3, "method": method, "problem": problem}, *walk]


@pytest.mark.parametrize("norm", NORMS)
@pytest.mark.parametrize("name", ["long-step", "first-descent", "descent"])
def test_honest_walks_pass_and_the_verdict_names_their_method(name, norm):
    random = Random(name + norm)
    for n in (3, 8):
        problem = Problem.from_points(*points_and_weights(random, n), orientations=norm)
        verdict = check(as_bytes(log_of(problem, 1, METHODS[name])))
        assert verdict.status == 0, verdict
        assert str(verdict).endswith(f"; method: {name}")


@pytest.mark.parametrize(
    ("walked", "faults"),
    [
        ("paper", [None, (5, "long-step"), None, None]),
        ("long-step", [(5, "adjacent"), None, (5, "adjacent"), None]),
        ("first-descent", [(3, "steepest"), (3, "steepest"), None, None]),
        (greatest_gain, [(3, "steepest"), (3, "steepest"), None, None]),
    ],
)
def test_a_relabelled_log_passes_only_where_the_other_row_allows_its_moves(walked, faults):
    events = log_of(PAPER, method=walked)
    assert [first_fault(relabelled(events, name)) for name in METHODS] == faults


def test_the_method_goes_with_format_3_alone():
    header, *walk = relabelled(log_of(PAPER), "first-descent")
    nameless = {key: value for key, value in header.items() if key != "method"}
    plain = log_of(PAPER)[0]
    for wrong in [
        nameless,
        header | {"format": 2},
        header | {"method": "newton"},
        header | {"method": None},
        header | {"problem": plain["problem"]},
        plain | {"method": "paper"},
    ]:
        assert first_fault([wrong, *walk]) == (1, "shape")


def intersection_points(plane):
    found = {}
    for j, k in combinations(range(plane.m), 2):
        for a, b in product(plane.lines[j], plane.lines[k]):
            x = plane.norm.crossing(j, a, k, b)
            s = [plane.rank_of(other, plane.norm.height(other, x)) for other in range(plane.m)]
            found[tuple(s)] = plane.point(s)
    return list(found.values())


def position_at_start(problem):
    seen = []
    list(trace(problem, 1, lambda here: seen.append(here) or greatest_gain(here)))
    return seen[0]


def legal_ends(here, k, method):
    """By the solver's own account of the method."""
    if k not in (here.steepest if method in ("paper", "long-step") else here.descending):
        return []
    if method == "descent":
        return [there.s for there in here.ahead(k) if there < here]
    return [here.best_along(k).s if method == "long-step" else next(here.ahead(k)).s]


@pytest.mark.parametrize(
    ("problem", "rules"),
    [
        (PAPER, {"downhill", "descent"}),
        # From a side of P to where F is as high again, and along a level stretch.
        (Problem.from_points([(0, 0), (2, 0), (4, 1), (6, 0)], orientations="0,90"), {"descent"}),
        # P ends while F still falls.
        (
            Problem.from_points([(0, 3), (4, 0), (9, 1)], [1, 1, 9], orientations="0,30,90"),
            {"polygon"},
        ),
    ],
)
def test_of_all_first_moves_just_the_legal_ones_pass(problem, rules):
    """To each point on a line through the start, behind it and outside P too, with true numbers."""
    here, broken = position_at_start(problem), Counter()
    plane = Plane(*stated_problem(log_of(problem)[0]))
    points = intersection_points(plane)
    for k in here.slopes:
        *opening, reached = steered(problem, k)[:5]
        own = (k - 1) % plane.m
        on_the_line = [point for point in points if point.s[own] == here.s[own]]
        for point, method in product([*on_the_line, *points[::20]], METHODS):
            winners = [j + 1 for j, rank in enumerate(point.s) if j != own and on_line(rank)]
            numbers = {"s": point.s, "x": list(map(float, point.x)), "F": float(point.F)}
            events = relabelled([*opening, reached | numbers | {"winners": winners}], method)
            _, rule = first_fault(events)
            assert (rule == "finished") == (tuple(point.s) in legal_ends(here, k, method))
            broken[rule] += 1
    assert set(broken) >= {"finished", "adjacent", "long-step", "ahead", *rules}


@pytest.mark.parametrize(("method", "rule"), [("long-step", "long-step"), ("descent", "ahead")])
@pytest.mark.parametrize(
    "wrong",
    [
        {"s": []},
        {"s": [2.5, 3.5, 2, 3, 1]},
        {"s": [2.5, 3.5, 2, 3.5]},
        {"s": [2.25, 3.5, 2, 3]},
        {"s": [3.5, 3.5, 2, 3]},
        {"s": [3, 3.5, 2, 3]},
        {"s": [2.5, 3.5, 2, 6]},
        {"s": [2.5, 3.5, 2, -2]},
        {"s": [1e300, 3.5, 2, 3]},
        {"winners": [1]},
        {"winners": [3, 4]},
    ],
    ids=str,
)
def test_a_far_move_must_name_its_point_in_full(method, rule, wrong):
    events = relabelled(log_of(PAPER, method="long-step"), method)
    assert (events[4]["s"], events[4]["winners"]) == ([2.5, 3.5, 2, 3], [4])
    events[4] |= wrong
    assert first_fault(events) == (5, rule)
