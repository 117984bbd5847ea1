"""Problem files, JSON, GeoJSON, TSPLIB and CVRPLIB."""

import json
from fractions import Fraction

import attrs
import pytest
from hypothesis import given

from aloc_trace import InputError, Notice, Problem, load
from aloc_trace.fuzz.programs import request
from aloc_trace.readers.formats.problem_file import problem_text
from aloc_trace.strategies import problems
from tests.readers.support import read
from tests.readers.test_tables import PROBLEM
from tests.support import AWKWARD_NAMES, public_file

ROWS = [[63.5, 97, 1], [102, -7.25, 2.5], [1970, 57, 1200]]
RECORDS = [dict(zip(("x", "y", "weight"), row, strict=True)) for row in ROWS]
VRP = """TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 63.5 97
2 102 -7.25
3 1.97e+03 57
DEMAND_SECTION
1 1
2 2.5
3 1200
DEPOT_SECTION
1
-1
EOF
"""


def features(**top):
    points = [
        {
            "type": "Feature",
            "properties": {"pop": w},
            "geometry": {"type": "Point", "coordinates": p},
        }
        for *p, w in ROWS
    ]
    return json.dumps({"type": "FeatureCollection", "features": points, **top}, indent=1)


SAME = {
    "TOML": "points = [[63.5, 97], [102, -7.25], [1_970, 57]]\nweights = [1, '5/2', 1.2e3]",
    "TOML triples": f"orientations = [135, 0, 45, 90]\npoints = {ROWS}",
    "TOML tables": "".join(f"[[points]]\nx = {x}\ny = {y}\nw = {w}\n" for x, y, w in ROWS),
    "JSON": json.dumps({"orientations": "octilinear", "points": RECORDS}),
    "JSON rows": json.dumps(ROWS),
    "JSON records": json.dumps(RECORDS),
    "JSON Lines": "\n".join(map(json.dumps, RECORDS)),
    "projected GeoJSON": features(crs={"type": "name", "properties": {"name": "EPSG:27700"}}),
    "CVRPLIB": VRP,
    "colons after sections": VRP.replace("_SECTION", "_SECTION :"),
    "NODE_COORD_TYPE": VRP.replace("NODE_", "NODE_COORD_TYPE: TWOD_COORDS\nNODE_"),
    "no EOF": VRP.replace("EOF\n", ""),
    "no newline": VRP.strip(),
    "tabs and CRLF": VRP.replace(" ", "\t").replace("\n", "\t\r\n"),
    "demands in another order": VRP.replace("1 1\n2 2.5\n", "2 2.5\n1 1\n"),
}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", SAME)
def test_the_content_alone_decides_the_format(form):
    assert read(SAME[form], "-") == read(SAME[form].encode("utf-16"), "-") == PROBLEM


def test_ids_from_zero_become_labels():
    text = VRP.replace("\n1 ", "\n0 ").replace("\n2 ", "\n1 ").replace("\n3 ", "\n2 ")
    assert read(text) == attrs.evolve(PROBLEM, labels=("0", "1", "2"))


def test_geojson_is_on_the_globe():
    with pytest.warns(Notice, match="not the globe"):
        assert read(features()) == PROBLEM


def test_geo_coordinates_are_latitude_first_and_in_minutes():
    with pytest.warns(Notice, match=r"DDD\.MM|not the globe"):
        problem = read("EDGE_WEIGHT_TYPE: GEO\nNODE_COORD_SECTION\n1 38.24 -20.30\n")
    assert problem.points == ((Fraction("-20.5"), Fraction("38.4")),)


def test_display_coordinates_serve_with_a_notice():
    with pytest.warns(Notice, match="only display coordinates"):
        assert read(VRP.replace("NODE_COORD", "DISPLAY_DATA")) == PROBLEM


def test_toml_numbers_keep_digits_that_a_double_loses():
    assert read("points = [[0.10000000000000000001, 0]]").x.texts() == ["0.10000000000000000001"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            "points = [[0, 0]]\nwieghts = [1]",
            "line 2: unknown key 'wieghts'; did you mean 'weights'",
        ),
        ("points = [\n[0, 0],\n[1, nan],\n]", "line 3: point 2: y 'nan' is not a finite number"),
        ("points = [[0, 0], [1, 1]]\nweights = [1,\n-1]", "line 3: point 2: weight -1 is negative"),
        ("points = [[0, 0]]\nweights = [1, 2]", "line 2: there are 1 points but 2 weights"),
        ("points = [[0, 0]]\norientations = [0, 180]", "line 2: at least two distinct"),
        ("points = [[0, 0]]\norientations = [0, 1.5708]", "looks like radians"),
        ("points = [[0, 0]]\norientations = [0, pi/4]", "write angles in quotes"),
        ("points = [[0, 0]]\nname =\u00a0'a'", "use ordinary spaces"),
        ("points = [[0, 0]]\nstart = 2", "there is no demand point 2"),
        ("points = []", "no points"),
        ('{"points": [[0, 0]], "points": [[1, 1]]}', "'points' is given twice"),
        ('{"points": [[0, 0],\n}}', "line 2: this is not JSON"),
        ('{"seq":0,"event":"problem_stated"}', "this is a log"),
        (features().replace('"Point"', '"LineString"'), "feature 1 is a 'LineString', not a Point"),
        (VRP.replace(": 3", ": 4"), "line 2: DIMENSION is '4', but NODE_COORD_SECTION has 3 rows"),
        (VRP.replace("2 2.5\n", ""), "line 6: node '2' has no demand"),
        (VRP.replace("2 2.5", "2 -2"), "line 10: weight -2 is negative"),
        (VRP.replace("2 102", "1 102"), "line 6: node '1' was given on line 5 too"),
        (VRP.replace(" 97", " 97 3"), "the problem is planar"),
        ("DIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1\n1 0\nEOF", "no coordinates"),
    ],
)
def test_refusals_name_the_cause_and_the_place(text, message):
    with pytest.raises(InputError) as caught:
        read(text)
    assert message in str(caught.value)


@given(problems())
def test_what_the_fuzzer_writes_reads_back(problem):
    assert read(problem_text(problem, 1)) == read(request(problem, 1)) == problem


def test_awkward_names_read_back():
    points = [(at, Fraction(1, 3)) for at in range(len(AWKWARD_NAMES))]
    problem = Problem.from_points(points, labels=AWKWARD_NAMES, name="".join(AWKWARD_NAMES))
    assert read(problem_text(problem)) == problem


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize(
    ("name", "n"),
    [("ulysses16.tsp", 16), ("bayg29.tsp", 29), ("gr17.tsp", 0), ("E-n13-k4.vrp", 0)],
)
def test_public_files_without_plain_coordinates(name, n):
    if n:
        assert load(public_file(name)).n == n
    else:
        with pytest.raises(InputError, match="no coordinates"):
            load(public_file(name))
