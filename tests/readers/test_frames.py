"""A data frame is read as its file would be."""

import io
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from aloc_trace import InputError, Problem, load, solve
from tests.readers.support import exact, noticed, outcome

TABLES = [
    ("name,lat,lon,demand\nA,47.61,-122.33,3\nB,47.25,-122.44,2\n", {}),
    ("name,lat,lon,demand\nA,47.61,-122.33,3\nB,47.25,-122.44,2\n", {"weight": "none"}),
    ("a,b,t\n0.1,2,3\n1e-7,0.30000000000000004,6\n", {"x": "b", "y": 1, "weight": "t"}),
    ("n,x,y,w\nA,1,2,3\nB,4,5,6\nTotal,,,9\n", {}),
    ("n,x,y,w\nA,1,2,3\nB,4,5,6\nTotal,5,7,9\n", {"summaries": "keep"}),
    ("n,geom\nA,POINT (1 2)\nB,POINT (3.5 4)\n", {}),
    ("lat,lon\n40°30′N,74°15′W\n", {}),
    ('x,y\n"1,5",2\n"3,25",4\n', {}),
    ("x,y,w\n9007199254740993,2,0\n9007199254740995,4,1\n", {}),
]


@pytest.fixture(params=["pandas", "polars"])
def library(request):
    return pytest.importorskip(request.param)


@pytest.mark.parametrize(("text", "options"), TABLES)
def test_the_same_problem_as_from_the_file(library, text, options):
    exactly = {"float_precision": "round_trip"} if library.__name__ == "pandas" else {}
    frame = library.read_csv(io.StringIO(text), **exactly)
    problem, notices = noticed(load, frame, **options)
    expected, expected_notices = outcome(text, **options)
    assert (problem, notices.count("\n")) == (expected, expected_notices.count("\n"))


def test_a_float_means_its_repr(library):
    frame = library.DataFrame({"x": np.float32([0.1]), "y": [1.001], "w": [Decimal("1.200")]})
    problem, notices = noticed(load, frame)
    assert (problem.points, problem.weights) == (exact(("0.1", "1.001")), (Fraction("1.2"),))
    assert notices == ""


def test_a_bad_value_is_named_by_its_row(library):
    for column, cause in (([1, None], "y is missing"), ([1, np.inf], "y 'inf' is not a finite")):
        frame = library.DataFrame({"x": [1.0, 2.0], "y": [v and float(v) for v in column]})
        with pytest.raises(InputError, match=f"^the data frame: row 2: {cause}"):
            load(frame)
    with pytest.raises(InputError, match="no points"):
        load(library.DataFrame({"x": [], "y": []}))


def test_a_frame_of_an_array_has_no_header(library):
    problem = load(library.DataFrame(np.array([[5, 2, 3], [9, 4, 6]])))
    assert (problem.points, problem.weights) == (exact((5, 2), (9, 4)), (3, 6))


def test_positions_in_lists_and_records(library):
    for at in ([[101, 202]], [{"y": 202, "x": 101}]):
        assert load(library.DataFrame({"at": at})).points == ((101, 202),)


def test_pandas_index_and_own_types():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"x": [1, 2, 3], "y": [0.5, 1, 2]}, index=["A", "B", "C"])
    assert load(frame.convert_dtypes()).labels == ("A", "B", "C")
    assert load(frame.set_index(["x", "y"])).points == load(frame).points
    assert load(frame.reset_index(drop=True).iloc[[2, 0]]).points == exact((3, 2), (1, "0.5"))


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_a_geodataframe_brings_its_system():
    geopandas = pytest.importorskip("geopandas")
    points = geopandas.points_from_xy([530000.1, 531000, 532000], [180000, 181000, 180500])
    frame = geopandas.GeoDataFrame({"pop": [9, 1, 1]}, geometry=points, crs=27700)
    problem = load(frame)
    assert (problem.points[0], problem.weights) == ((Fraction("530000.1"), 180000), (9, 1, 1))
    assert load(frame.geometry).points == problem.points
    for each in (problem, load(frame.to_crs(4326), project="auto")):
        assert solve(each).lonlat == (pytest.approx((-0.12835, 51.50399), abs=1e-4),)
    with pytest.raises(InputError, match="row 1 is a polygon, not a point"):
        load(frame.buffer(1))


def test_from_points_says_which_order_it_took(library):
    frame = library.DataFrame({"lat": [47.61], "lon": [-122.33]})
    problem, notices = noticed(Problem.from_points, frame)
    assert (problem.points, "x from 'lat' and y from 'lon'" in notices) == (
        exact(("47.61", "-122.33")),
        True,
    )
    assert noticed(Problem.from_points, frame[["lon", "lat"]])[1] == ""


@pytest.mark.parametrize("given", [[(0, 0)], np.zeros((2, 2)), None, 0])
def test_what_is_neither_a_name_nor_a_frame(given):
    with pytest.raises(InputError, match=r"use Problem\.from_points"):
        load(given)
