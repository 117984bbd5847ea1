"""`--project` and `--geojson`."""

import json
import math
from fractions import Fraction
from itertools import combinations

import pytest

from aloc_trace import load, trace
from tests.readers.support import outcome, refusal
from tests.support import visited

pyproj = pytest.importorskip("pyproj")
PLACES = {
    "London": [(-0.14, 51.51), (-0.1, 51.53), (-0.2, 51.47), (-0.12, 51.45)],
    "the 180° meridian": [(177, -17), (178, -17), (179, -17), (-179, -17), (-178, -17)],
    "east of 180°": [(359, 5), (1, 6), (0.5, 4)],
    "the pole": [(0, 89), (120, 88.5), (-120, 89.2)],
}


def table(places):
    return "lon,lat\n" + "".join(f"{lon},{lat}\n" for lon, lat in places)


def solved(cli, folder, places, *flags):
    (folder / "a.csv").write_text(table(places))
    status, out, err = cli("solve", "a.csv", "--json", *flags)
    assert status == 0, err
    return json.loads(out)


@pytest.mark.parametrize("name", PLACES)
def test_auto_keeps_distances_to_within_the_distortion(cli, folder, name):
    places = PLACES[name]
    problem, notices = outcome(table(places), project="auto")
    distortion = solved(cli, folder, places, "--project", "auto")["distortion"]
    assert (notices, distortion < 1e-3) == ("", True)
    for (a, p), (b, q) in combinations(zip(places, problem.points, strict=True), 2):
        true = pyproj.Geod(ellps="WGS84").inv(*a, *b)[2]
        assert math.dist(p, q) == pytest.approx(true, rel=distortion, abs=0.002)
    assert all((1000 * value).denominator == 1 for point in problem.points for value in point)
    assert outcome(table(places[::-1]), project="auto")[0].points == problem.points[::-1]


def test_north_is_up():
    (x0, y0), (x1, y1) = outcome(table([(70, 60), (70, 61)]), project="auto")[0].points
    assert (x0, x1, round((y1 - y0) / 1000)) == (0, 0, 111)


def test_the_180th_meridian(cli, folder):
    places = PLACES["the 180° meridian"]
    assert "both sides of the 180° meridian" in outcome(table(places))[1]
    assert "meridian" not in outcome(table([(-100, 0), (0, 1), (100, 0)]))[1]
    result = solved(cli, folder, places, "--project", "auto")
    assert result["lonlat"] == [pytest.approx([179, -17], abs=0.01)]
    again = solved(cli, folder, places, "--project", result["projection"])
    assert again == result


@pytest.mark.parametrize(
    ("system", "places", "distortion", "unit"),
    [
        ("EPSG:32630", [(-3, 40), (-3, 41)], 0.0004, "metre"),
        ("EPSG:3857", [(10, 60), (11, 59)], 0.9983, "metre"),
        ("EPSG:2263", [(-74, 40.8), (-73.9, 40.85)], 0, "US survey foot"),
    ],
)
def test_a_named_system(cli, folder, system, places, distortion, unit):
    result = solved(cli, folder, places, "--project", system)
    assert result["distortion"] == pytest.approx(distortion, rel=1e-3, abs=1e-5)
    assert result["unit"] == unit
    way = pyproj.Transformer.from_crs(4326, system, always_xy=True)
    first = tuple(Fraction(f"{value:.3f}") for value in way.transform(*places[0]))
    assert outcome(table(places), project=system)[0].points[0] == first


def test_every_command_takes_the_flag(cli, folder):
    (folder / "a.csv").write_text("lat,lon,w\n51.51,-0.14,2\n0,0,0\n51.53,-0.1,2\n51.47,-0.2,1\n")
    flag = ("--project", "auto")
    result = json.loads(cli("run", "a.csv", *flag, "-o", "a.jsonl", "--json").out)
    assert (result["verified"], len(result["lonlat"])) == (True, len(result["vertices"]))
    assert cli("verify", "a.jsonl", "--problem", "a.csv", *flag).status == 0
    assert cli("verify", "a.jsonl", "--problem", "a.csv").status == 1
    with pytest.warns(UserWarning, match="zero weight"):
        walk = visited(trace(load("a.csv", project="auto")))
    (folder / "path.txt").write_text("".join(f"{x!r} {y!r}\n" for x, y in walk))
    assert cli("audit", "a.csv", "path.txt", *flag).status == 0
    assert "Longitude and latitude: (-0.1" in cli("solve", "a.csv", *flag).out


@pytest.mark.parametrize(
    ("places", "kind"),
    [
        ([(5, 50)], "Point"),
        ([(5, 50), (5, 51)], "LineString"),
        ([(5, 50), (6, 51)], "Polygon"),
        ([(179, 0), (-179, 0)], "MultiLineString"),
        ([(179, 0), (-179, 1)], "MultiPolygon"),
    ],
)
def test_geojson_for_a_gis(cli, folder, places, kind):
    flags = ("-A", "rectilinear", "--project", "auto", "--geojson", "s.geojson")
    result = solved(cli, folder, places, *flags)
    (feature,) = json.loads((folder / "s.geojson").read_text())["features"]
    geometry = feature["geometry"]
    assert (geometry["type"], feature["properties"]["value"]) == (kind, result["value"])
    assert all(json.dumps(place) in json.dumps(geometry) for place in result["lonlat"])
    if kind == "Polygon":
        assert geometry["coordinates"] == [result["lonlat"] + result["lonlat"][:1]]
    if kind == "MultiPolygon":
        for (ring,) in geometry["coordinates"]:
            assert max(ring)[0] - min(ring)[0] == pytest.approx(1, abs=0.01)


def test_geojson_replaces_only_its_own_file(cli, folder):
    (folder / "a.csv").write_text(table([(5, 50)]))
    (folder / "mine.json").write_text("{}")
    assert [cli("solve", "a.csv", "--geojson", "s.json").status for _ in range(2)] == [0, 0]
    assert "--force" in cli("solve", "a.csv", "--geojson", "mine.json").err
    assert "also an input" in cli("solve", "a.csv", "--geojson", "a.csv", "--force").err
    assert (folder / "mine.json").read_text() == "{}"
    assert "--project auto" in cli("solve", "--example", "paper", "--geojson", "p.json").err


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("x,y\n529400,181000\n", {}, "point 1 has x = 529400, which is no longitude"),
        (
            "40,-100\n41,-101\n",
            {},
            "no latitude, as it is past 90°; if the two are swapped",
        ),
        ("lat,lon\n1,2\n", {"x": "lat", "y": "lon"}, "needs longitude as x; give --x lon --y lat"),
        ("lon,lat\n1,2\n", {"project": "EPSG:4326"}, "is a Geographic 2D CRS; give auto"),
        ("lon,lat\n1,2\n", {"project": "flat"}, "'flat' is not known"),
        (table(PLACES["the 180° meridian"]), {"project": "EPSG:3857"}, "runs between the points"),
        ("lon,lat\n170,2\n", {"project": "+proj=ortho"}, "point 1 is beyond the reach"),
    ],
)
def test_refusals_name_the_cause(text, options, message):
    assert message in refusal(text, **{"project": "auto"} | options)


def test_points_outside_the_area_of_a_projection_get_a_notice():
    paris = table([(2.35, 48.85), (2.4, 48.9)])
    assert "2 of 2 points lie outside the area" in outcome(paris, project="EPSG:27700")[1]
    assert "outside" not in outcome(table(PLACES["London"]), project="EPSG:27700")[1]
