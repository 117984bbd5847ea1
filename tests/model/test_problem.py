import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import aloc_trace
from aloc_trace import InputError, Notice, Problem, solve, trace, verify
from aloc_trace.model.rationals import rational, read_column


@pytest.mark.parametrize("tenth", [0.1, "0.1", "1e-1", "1/10", Decimal("0.10"), np.float32(0.1)])
def test_a_number_means_its_text(tenth):
    assert Problem.from_points([(tenth, 0)]).points == ((Fraction(1, 10), 0),)


def singly(values):
    try:
        return [rational(value) for value in values]
    except InputError:
        return None


def in_bulk(values):
    try:
        column = read_column(values)
    except InputError:
        return None
    assert [Fraction(text) for text in column.texts()] == [column[at] for at in range(len(column))]
    return [column[at] for at in range(len(column))]


@settings(max_examples=500)
@given(
    st.lists(st.text("0123456789+- ", max_size=4) | st.text("019+-.eE_", max_size=18), min_size=1)
)
def test_texts_read_in_bulk_as_they_do_singly(texts):
    assert in_bulk(texts) == singly(texts)


@settings(max_examples=300)
@given(st.lists(st.floats() | st.decimals(-1e6, 1e6, places=4).map(float), min_size=1, max_size=3))
def test_doubles_read_in_bulk_as_they_do_singly(numbers):
    assert in_bulk(np.array(numbers)) == in_bulk(numbers) == singly(numbers)


def test_the_callers_array_is_neither_frozen_nor_shared():
    points = np.array([[0, 0], [4, 2]])
    problem = Problem.from_points(points)
    points[1] = 9, 9
    assert problem.points == ((0, 0), (4, 2))


def test_zero_weights_are_left_out_and_the_others_keep_their_numbers():
    with pytest.warns(Notice, match=r"2 points of zero weight \(i = 1, 3\)"):
        problem = Problem.from_points([(9, 9), (0, 0), (5, 5), (4, 0)], [0, 1, 0, 2])
    assert problem.n == 2
    assert next(trace(problem)).start == 4
    assert verify(trace(problem, 2)).ok
    with pytest.raises(InputError, match="point 3 has weight zero"):
        trace(problem, 3)


def test_repeated_points_keep_their_weight():
    assert solve(Problem.from_points([(0, 0), (7, 0), (7, 0)])).vertices == ((7, 0),)


@pytest.mark.parametrize(
    ("points", "weights", "message"),
    [
        ([], None, "no points"),
        (np.empty((0, 2)), None, "no points"),
        ([(0, 0), (1, 1)], [1, -2], "point 2: weight -2 is negative"),
        ([(0, 0), (1, 1), (2, 2)], [0, 1, -2], "point 3: weight -2 is negative"),
        ([(0, 0)], [0], "every weight is zero"),
        ([(0, 0), (1, math.nan)], None, "point 2: y 'nan' is not a finite number"),
        (np.array([[0, math.inf]]), None, "point 1: y 'inf' is not a finite number"),
        ([(0, None)], None, "point 1: y is missing"),
        (np.ma.masked_equal([[0, 1]], 1), None, "point 1: y is missing"),
        ([(0, True)], None, "not a number"),
        ([(0, 0, 0)], None, "point 1: .* is not a pair"),
        ([(0, 0)], [1, 2], "1 points but 2 weights"),
        ([(0, 0)], {1}, "must be a sequence"),
        ("0,0", None, "must be a sequence"),
        ([("1e999999999", 0)], None, "past the limit"),
        ([(10**100, 0)], None, "past the limit"),
    ],
)
@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_refusals_name_the_point(points, weights, message):
    with pytest.raises(InputError, match=message):
        Problem.from_points(points, weights)


def test_the_extremes_of_the_limits_trace_and_verify():
    points = [("9e99", "1e-100"), ("-9e99", 0), (0, "9e99"), ("1e-100", "-9e99")]
    assert verify(trace(Problem.from_points(points, ["9e99", "1e-100", "8e99", "7e99"]))).ok


@pytest.mark.parametrize("name", ["solve", "trace", "enclosing_polygon", "descent_graph"])
def test_what_is_no_problem_is_refused(name):
    with pytest.raises(InputError, match="expected a Problem"):
        getattr(aloc_trace, name)("towns.csv")
