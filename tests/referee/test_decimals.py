"""Each allowance for a decimal, worked out beforehand, is where both checkers draw the line."""

import math
from functools import reduce
from operator import getitem
from random import Random

import pytest

from aloc_trace import Problem
from aloc_trace.referee.check import check
from tests.referee.test_walks import FORGED, first_fault
from tests.support import PAPER, log_of


def paper_with(*others, weights=None, shift=0):
    points = [(x + shift, y) for x, y in PAPER.points] + list(others)
    return Problem.from_points(points, weights, orientations="octilinear")


def rectilinear(*points, weights=None):
    return Problem.from_points(points, weights, orientations="rectilinear")


FAR = paper_with(shift=10**9)
HEAVY = paper_with(weights=[2, 2, 2, 2, 10**9])
OUTLIER = rectilinear((0, 0), (3, 5), (7, 9), (8, 20), (10**12, 10**12))
LINE = rectilinear((0, 0), (3, 0), (10**12, 0))
CLOSE = rectilinear((2**30, 0), (2**30 + 1, 1), (2**30 + 10**12, 10**12))
SQUEEZED = rectilinear((2**30, 0), (2**30 + 1, 1), (2**30 + 9, 9), (10**13, 10**13), (10**14, 12))
NARROW = Problem.from_points([(0, 0), (0, 1)], orientations="0,0.001deg")
# The second point's line at 30° misses the origin by 7e-16.
PELL = 371_198_523_608_647, 214_311_567_528_244
NEAR_MISS = Problem.from_points([(0, 0), PELL, (9, "0.5")], orientations="30,90")
STEEP = Problem.from_points([(0, 0), (1, 0)], orientations="90,90.001")
CHEAP = Problem.from_points(OUTLIER.points, orientations="0,90", costs=[4, "0.5"])

# The problem, the path to a decimal in its log from demand point 1, the allowance, and the rule.
ALLOWANCES = {
    "a share of the extent": (PAPER, (4, "x", 1), 187e-9, "position"),
    "the same for z": (PAPER, (3, "candidates", 0, "z", 0), 187e-9, "candidates"),
    "for a distance": (PAPER, (3, "candidates", 0, "distance"), 187e-9, "candidates"),
    "for a vertex": (PAPER, (14, "vertices", 0, "x", 0), 187e-9, "optimal-set"),
    "a share of the weight": (PAPER, (2, "slopes", 0, "slope"), 5e-9, "slopes"),
    "the same for u": (PAPER, (14, "u"), 5e-9, "slopes"),
    "a share of F": (PAPER, (13, "F"), 340.22e-9, "value"),
    "the same for F*": (PAPER, (14, "value"), 340.22e-9, "value"),
    "rounding far away": (FAR, (1, "x", 1), 2**-48 * 1e9, "position"),
    "the same in F": (FAR, (14, "value"), 2**-48 * 5e9, "value"),
    "F by its own size": (HEAVY, (-1, "value"), 701.9e-6, "value"),
    "F of 0": (rectilinear((2**48, 0), weights=[3]), (1, "F"), 3, "value"),
    "no other line": (rectilinear((2**48, 0)), (1, "x", 1), 1, "position"),
    "the nearest line": (OUTLIER, (1, "x", 0), 3e-6, "position"),
    "whatever the costs": (CHEAP, (1, "x", 0), 3e-6, "position"),
    "the nearest line behind": (LINE, (4, "x", 1), 3e-6, "position"),
    "the same at a vertex": (LINE, (-1, "vertices", 0, "x", 1), 3e-6, "optimal-set"),
    "a coordinate by its own size": (OUTLIER, (-1, "vertices", 0, "x", 1), 9e-6, "optimal-set"),
    "a distance by its own size": (OUTLIER, (3, "candidates", 0, "distance"), 3e-6, "candidates"),
    "a share of the place": (CLOSE, (-1, "vertices", 0, "x", 1), 64e-6, "optimal-set"),
    "but no more than the widest gap": (SQUEEZED, (1, "x", 1), 1e-6, "position"),
    "a vertex far outside": (NARROW, (-1, "vertices", 1, "x", 0), 57296e-9, "optimal-set"),
    "and one far below": (STEEP, (-1, "vertices", 1, "x", 1), 57296e-9, "optimal-set"),
    "no finer than the input": (NEAR_MISS, (1, "x", 0), 1e-6 * 2**-41, "position"),
}


def moved(problem, path, by):
    events = log_of(problem, 1)
    reduce(getitem, path[:-1], events)[path[-1]] += by
    return events


@pytest.mark.parametrize("name", ALLOWANCES)
def test_the_edge_of_each_allowance(name):
    problem, path, allowance, rule = ALLOWANCES[name]
    assert first_fault(moved(problem, path, 0.9 * allowance)) is None
    events = moved(problem, path, 1.1 * allowance)
    assert first_fault(events) == (path[0] % len(events) + 1, rule)


def test_a_level_slope_is_held_to_the_least_weight():
    problem = rectilinear((0, 0), (4, 0), (9, 0), weights=[10**9, 10**9 - 2, 2])
    assert first_fault(moved(problem, (2, "u"), -1.9e-6)) is None
    assert first_fault(moved(problem, (2, "u"), -2.1e-6)) == (3, "slopes")


def test_the_logged_values_are_not_negative_and_do_not_rise():
    assert first_fault(moved(rectilinear((2**48, 0)), (1, "F"), -1e-9)) == (2, "value")
    last = len(log_of(OUTLIER, 1)) - 1
    assert first_fault(moved(OUTLIER, (4, "F"), 100)) == (5, "descent")
    assert first_fault(moved(OUTLIER, (last, "value"), 100)) == (last + 1, "descent")


def with_values(events, value_at):
    """The log with each F, and F*, as `value_at` gives it for the event of that point."""
    for event in events[1::3]:
        event["F"] = events[-1]["value"] = value_at(event)
    return events


def far_along_a_line(distance):
    """F is about `distance`, and falls by 3 at each of 8 steps."""
    points = [(x, 0) for x in range(9)] + [(distance, 0)]
    return log_of(rectilinear(*points, weights=["1e-20"] * 8 + [2, 1]), 1)


@pytest.mark.parametrize(("power", "line"), [(48, 5), (49, 8), (50, 11), (51, 17), (52, None)])
def test_a_logged_F_stays_level_only_while_doubles_could_hide_the_fall(power, line):
    """With 10 points, they could hide 26·2⁻⁵²·F. The falls of a level stretch add up."""
    events = far_along_a_line(2**power)
    first = events[1]["F"]
    assert first_fault(with_values(events, lambda _: first)) == (line and (line, "descent"))


def test_F_star_must_show_the_last_fall_too():
    events = far_along_a_line(2**40)
    events[-1]["value"] = events[-5]["F"]
    assert first_fault(events) == (len(events), "descent")


def test_far_from_the_origin_doubles_may_hide_more():
    """A unit of rounding in x is 1/4 here, and moves F by as much as its steps do."""
    events = log_of(rectilinear((2**50, 0), (2**50 + 1, 0), (2**50 + 10**7, 0)), 1)
    first = events[1]["F"]
    assert first_fault(with_values(events, lambda _: first)) is None


def test_F_as_plain_doubles_give_it_passes_even_where_it_stays_level():
    level = 0
    for seed in range(12):
        random = Random(seed)
        points = [(random.randrange(99), random.randrange(99)) for _ in range(6)]
        points.append((10 ** random.randint(17, 20), 50))
        weights = [1] * 6 + [0.5]

        def in_doubles(event, points=points, weights=weights):
            (x, y), total = event["x"], 0.0
            for (a, b), weight in reversed(list(zip(points, weights, strict=True))):
                short, long = sorted([abs(x - a), abs(y - b)])
                total += weight * (long + (math.sqrt(2) - 1) * short)
            return total

        events = with_values(log_of(Problem.from_points(points, weights), 1), in_doubles)
        values = [event["F"] for event in events[1::3]]
        if values == sorted(values, reverse=True):  # a rise is a fault, whatever its cause
            assert first_fault(events) is None
            level += len(set(values)) < len(values)
    assert level > 3


def test_an_F_that_no_double_holds_is_refused():
    huge = (FORGED / "overflow.jsonl").read_text()
    tiny = huge.replace('"1e-30"', '"1/2"').replace("1e90", "1e-100").replace("e99", "e-100")
    tiny = tiny.replace('["0", "1e-100"]', '["1e-100", "1/' + "9" * 100 + '"]')
    tiny = tiny.replace("[0.0, 0.0]", "[0.0, 1e-100]").replace("5.0", "0.0")
    for text in (huge, tiny):
        verdict = check(text.encode())
        assert verdict == (2, 2, "limit", "F is past the limit of what a double can hold")
