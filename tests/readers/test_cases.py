"""Small files that once went wrong, from the command line, and others of their kinds."""

import json
import sqlite3
import struct
import sys
from contextlib import closing
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import openpyxl
import pytest

from aloc_trace import InputError, load, solve
from tests.readers.support import exact, noticed, outcome, refusal
from tests.readers.test_gis import feature, kml, placemark, write

FILES = Path(__file__).parent.parent / "data" / "files"
pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")


def solved(cli, path, *flags):
    status, out, err = cli("solve", path, "-A", "rectilinear", "--json", *flags)
    assert status == 0, err
    return json.loads(out), err


@pytest.mark.parametrize(
    ("name", "flags", "vertex", "value"),
    [
        ("depot-last.csv", "", [50, 40], 480),
        ("count-line.txt", "--skip-rows 1", [120, 120], 120),
        ("two-lines-above.txt", "--skip-rows 2", [85, 20], 499),
        ("two-lines-above.txt", "--skip-rows 2 --x 2 --y 3 --weight 4", [85, 20], 499),
        ("subscripts.csv", "", [7, 5], 159),
    ],
)
def test_the_right_answer(cli, name, flags, vertex, value):
    result, _ = solved(cli, FILES / name, *flags.split())
    assert (result["vertices"], result["value"]) == ([vertex], value)


@pytest.mark.parametrize(
    ("name", "notice"),
    [
        ("count-line.txt", "if it counts the 5 rows below, give --skip-rows 1"),
        ("zeros.csv", "point 3 lies at 0, 0, with 1 more, far from the rest"),
        ("swapped.csv", "y = -122.44, which is no latitude, as it is past 90°"),
        ("heights.csv", "'z' is not used"),
    ],
)
def test_a_doubt_gets_a_notice(cli, name, notice):
    assert notice in solved(cli, FILES / name)[1]


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("2,3\n10,10\n20,40\n90,20\n", "if it counts the 3 rows below"),
        ("x,y\n529400,181000\n0,0\n529300,181200\n", "point 2 lies at 0, 0"),
        ("lat,lon\n25,-80\n0,0\n48,-122\n", "point 2 lies at 0, 0"),
        ("lat,lon,Elevation (m)\n1,2,30\n", "'Elevation (m)' is not used"),
        ("g\nPOINT Z (1 2 3)\n", "the z in 'g' is not used"),
        (kml(placemark("1,2,30")), "z is not used"),
        (json.dumps({"type": "Point", "coordinates": [1, 2, 3]}), "z is not used"),
        (json.dumps({"type": "Point", "coordinates": [47, -122]}), "past 90°"),
        ("x,y,PLZ,tonnes\n1,2,80331,5\n", "if 'tonnes' holds the weights"),
    ],
)
def test_other_doubts(text, notice):
    assert notice in outcome(text)[1]


@pytest.mark.parametrize(
    "text",
    [
        "x,y\n0,0\n100,100\n140,130\n",
        "x,y,w\n529400,181000,1\n529300,181200,1\n",
        "x,y,z\n1,2,0\n3,4,0\n",
        "g\nPOINT M (1 2 3)\n",
        "points = [[0, 0], [1e6, 1e6], [1000001, 1e6]]",
        *(f"x,y,{name}\n1,2,98101\n" for name in ["zip", "ZIP Code", "postcode", "store_id"]),
        "x,y,area\n1,2,02134\n3,4,10001\n",
    ],
)
def test_no_doubt(text):
    assert outcome(text)[1] == ""


@pytest.mark.parametrize(
    "header", ["x_j,y_j,w_j", "xi,yi,wi", "$x_{k}$,$y_{k}$,$w_{k}$", "xᵢ,yᵢ,wᵢ", "a_i,b_i,w_i"]
)
def test_subscripts(header):
    problem, _ = outcome(f"{header}\n2,9,5\n7,1,15\n")
    assert (problem.points, problem.weights) == (exact((2, 9), (7, 1)), (5, 15))


def test_a_plain_name_outranks_one_with_a_subscript():
    problem, _ = outcome("xi,yi,lon,lat,wk\n1,2,3,4,5\n")
    assert (problem.points, problem.weights) == (exact((3, 4)), (1,))


@pytest.mark.parametrize(
    ("above", "table"),
    [
        ("3\n", "10 10\n20 40\n90 20\n"),
        ("3,1\n", "10,10,1\n20,40,1\n90,20,1\n"),
        ("3 1\n\n", "x y\n10 10\n20 40\n90 20\n"),
        ("Year;2024\n", "n;a;b\nA;10;10\nB;20;40\nC;90;20\n"),
        ("1\n3 1 120 7\n", "A 10 10\nB 20 40\nC 90 20\n"),
    ],
)
def test_a_refusal_offers_the_lines_to_skip(above, table):
    lines = above.count("\n")
    assert refusal(above + table).endswith(f"give --skip-rows {lines}")
    assert outcome(above + table, skip_rows=lines)[0].points == exact((10, 10), (20, 40), (90, 20))


@pytest.mark.parametrize(
    "text", ["x,y\n1,oops\n3,4\n5,6\n", "a,b\n1,oops\n3,4\n5,6\n", "Title\na,b,c\n1,2,3\n4,5,6\n"]
)
def test_skipping_is_not_offered_where_it_would_not_help(text):
    assert "--skip-rows" not in refusal(text)


def test_skipped_lines_may_hold_anything_and_keep_their_numbers():
    assert "line 4: y 'a'" in refusal('[1] "open\n\nx,y\n1,a\n', skip_rows=2)
    assert "skips all" in refusal("x,y\n1,2\n", skip_rows=2)
    records = '# two shops\n{"x": 1.5, "y": 2.5, "w": 3}\n{"x": 4.5, "y": 5.5, "w": 6}\n'
    assert "line 1: this is not JSON" in refusal(records)
    assert outcome(records, skip_rows=1)[0].weights == (3, 6)
    assert "a number of lines" in refusal("x,y\n1,2\n", skip_rows=-1)


def test_skipping_the_rows_of_a_sheet(folder):
    book = openpyxl.Workbook()
    for row in [[2, 1], [], ["x", "y", "w"], [1, 2, 3], [4, 5, 6]]:
        book.active.append(row)
    book.save("a.xlsx")
    with pytest.raises(InputError, match="give --skip-rows 2"):
        load("a.xlsx")
    assert load("a.xlsx", skip_rows=2).weights == (3, 6)


@pytest.mark.parametrize(
    "cell",
    [
        "MULTIPOINT ((1 2), (30 40))",
        "(1.5, 2.5), (30.5, 40.5)",
        "1.5 2.5; 30.5 40.5",
        "[{'lat': 1, 'lon': 2}, {'lat': 30, 'lon': 40}]",
        "{'type': 'MultiPoint', 'coordinates': [[1, 2], [30, 40]]}",
    ],
)
def test_a_cell_with_several_points_is_refused(cell):
    assert "line 3: 'xy' holds" in refusal(f'n,xy\nA,"(5.5, 6.5)"\nB,"{cell}"\nC,"(7.5, 8.5)"\n')
    assert "not one point" in refusal((FILES / "collection.csv").read_bytes())


def test_kml_is_exact_and_needs_no_extra(monkeypatch):
    for library in ("pyogrio", "pyproj"):
        monkeypatch.setitem(sys.modules, library, None)
    assert load(FILES / "digits.kml").points == ((Fraction("1.00000000000000000001"), 2),)


def test_a_geopackages_unsaved_changes_count(folder):
    with closing(sqlite3.connect(write(folder / "a.gpkg", "a"))) as database:
        for (name,) in database.execute(
            "SELECT name FROM sqlite_master WHERE type = 'trigger'"
        ).fetchall():
            database.execute(f'DROP TRIGGER "{name}"')  # they need GDAL's functions
        database.executescript("PRAGMA journal_mode = WAL; UPDATE a SET demand = 9 WHERE fid = 2")
        before = {file: file.read_bytes() for file in folder.glob("a.gpkg*")}
        assert load("a.gpkg").weights == (3, 9, 2)
        assert {file: file.read_bytes() for file in folder.glob("a.gpkg*")} == before


@pytest.mark.parametrize(
    ("crs", "unit"),
    [
        ("EPSG:7844", "degree"),
        ("EPSG:4807", "grad"),
        ("EPSG:4647", "metre"),
        ("EPSG:9518", "degree"),
    ],
)
def test_pyproj_says_what_a_system_is(folder, crs, unit):
    problem, notices = noticed(load, write(folder / "a.gpkg", crs=crs))
    assert (problem.globe.unit, "not the globe" in notices) == (unit, unit != "metre")


@pytest.mark.parametrize("name", ["compound.geojson", "ewkt.csv"])
def test_a_place_in_london(cli, name):
    pytest.importorskip("pyproj")
    result, _ = solved(cli, FILES / name, "--project", "auto")
    assert result["lonlat"] == [pytest.approx([-0.12, 51.51], abs=0.01)]
    for project in ("auto", None):
        problem = load(FILES / name, orientations="rectilinear", project=project)
        assert solve(problem).lonlat == (pytest.approx(result["lonlat"][0], abs=1e-3),)


def test_columns_with_swapped_names_can_be_projected():
    pytest.importorskip("pyproj")
    problem = load(FILES / "swapped.csv", x="lat", y="lon", project="auto")
    assert solve(problem).lonlat == (pytest.approx((-122.33, 47.61), abs=0.01),)


def test_a_system_within_a_table_of_semicolons():
    problem, _ = outcome("n;geom;w\nA;SRID=4326;POINT(1 2);3\n")
    assert (problem.points, problem.weights, problem.labels) == (exact((1, 2)), (3,), ("A",))


def saved(cli, path, *flags):
    solved(cli, path, "--geojson", "s.json", *flags)
    return json.loads(Path("s.json").read_text())["features"][0]["geometry"]


def rings(geometry):
    polygons = geometry["coordinates"]
    return [ring for (ring,) in ([polygons] if geometry["type"] == "Polygon" else polygons)]


def area(ring):
    return sum(a[0] * b[1] - a[1] * b[0] for a, b in pairwise(ring)) / 2


def test_geojson_is_on_wgs_84(cli, folder):
    write(folder / "a.gpkg", crs="EPSG:4301", places=[(139.7, 35.6)] * 3)
    assert saved(cli, "a.gpkg")["coordinates"] == pytest.approx([139.6968, 35.6032], abs=1e-4)
    assert saved(cli, FILES / "east360.csv")["coordinates"] == [-159, 21]
    assert "past 90°" in cli("solve", FILES / "swapped.csv", "--geojson", "s.json").err


def test_geojson_is_cut_at_the_meridian_without_a_projection_too(cli, folder):
    (folder / "a.csv").write_text("lon,lat\n170,0\n195,10\n")
    parts = rings(saved(cli, "a.csv"))
    assert [(min(ring)[0], max(ring)[0], area(ring)) for ring in parts] == [
        (170, 180, 100),
        (-180, -165, 150),
    ]


@pytest.mark.parametrize(
    ("text", "system"),
    [
        ((FILES / "square.csv").read_text(), "EPSG:5513"),
        ("lon,lat\n179,0\n-179,1\n", "auto"),
        ("lon,lat\n45,-80\n-135,-80\n", "EPSG:3031"),
    ],
)
def test_rings_are_closed_and_run_counter_clockwise(cli, folder, text, system):
    pytest.importorskip("pyproj")
    (folder / "a.csv").write_text(text)
    for ring in rings(saved(cli, "a.csv", "--project", system)):
        assert (ring[0], area(ring) > 0) == (ring[-1], True)
        assert all(abs(lon) <= 180 for lon, _ in ring)


def test_a_features_fault_is_named_by_its_number(folder):
    point = {"type": "Point", "coordinates": [1, 2]}
    text = "\n\n".join(json.dumps(feature(point, w=w)) for w in (1, -1))
    assert refusal(text) == "line 3: feature 2: weight -1 is negative"
    shapes = [struct.pack("<BI2d", 1, 1, 1, 2), None, None]
    with pytest.raises(InputError, match="feature 2 has no geometry"):
        load(write(folder / "a.gpkg", shapes=shapes))
