"""GeoJSON, shapefiles, GeoPackage and KML."""

import http.server
import json
import sqlite3
import struct
import sys
import threading
import zipfile
from contextlib import closing

import numpy as np
import pytest

from aloc_trace import InputError, load
from tests.readers.support import exact, outcome, refusal

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
PLACES = [(10.5, 50.1), (11.5, 51.1), (12.5, 49.1)]
POINTS = exact(*((str(x), str(y)) for x, y in PLACES))
NAMES = ("Aš", "Брно", "C")
POINT = [{"type": "Point", "coordinates": place} for place in PLACES]
COLLECTION = {"type": "GeometryCollection", "geometries": POINT}


def feature(geometry, **properties):
    return {"properties": properties, "type": "Feature", "geometry": geometry}


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(COLLECTION),
        json.dumps(feature(COLLECTION, name="all")),
        json.dumps({"type": "GeometryCollection", "geometries": [COLLECTION]}),
        json.dumps([feature(point, event="fire") for point in POINT]),
        "\n".join(json.dumps(feature(point, event="fire", seq=1)) for point in POINT),
        "\n".join(json.dumps({"event": "fire", "x": x, "y": y}) for x, y in PLACES),
    ],
)
def test_json_that_holds_points(text):
    assert outcome(text)[0].points == POINTS


def test_one_weight_for_several_points_is_refused():
    assert "several points but one set" in refusal(json.dumps(feature(COLLECTION, pop=3)))


def write(path, layer=None, crs="EPSG:4326", places=PLACES, shapes=None, kind="Point"):
    raw = pytest.importorskip("pyogrio.raw")
    shapes = shapes or [struct.pack("<BI2d", 1, 1, *place) for place in places]
    fields = [np.array(NAMES, dtype=object), np.array([3, 1, 2])]
    shapes = np.array(shapes, dtype=object)
    driver = "KML" if path.suffix == ".kml" else None
    settings = {"layer": layer, "crs": crs, "geometry_type": kind, "driver": driver}
    raw.write(path, shapes, fields, ["name", "demand"], **settings)
    return path


def zipped(path, files):
    with zipfile.ZipFile(path, "w") as archive:
        for file in files:
            archive.write(file, f"data/{file.name}")
    return path


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg", "a.kml", "a.zip", "a.kmz"])
def test_what_gdal_writes(folder, name):
    path = write(folder / name.replace("zip", "shp").replace("kmz", "kml"))
    if name != path.name:
        path = zipped(folder / name, list(folder.iterdir()))
    before = {file: file.read_bytes() for file in folder.iterdir()}
    problem = load(path)
    assert (problem.points, problem.weights, problem.labels) == (POINTS, (3, 1, 2), NAMES)
    assert {file: file.read_bytes() for file in folder.iterdir()} == before


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_a_projected_file_is_planar_and_can_be_projected_anew(cli, folder, name):
    write(folder / name, crs="EPSG:27700", places=[(529400, 181000 + y) for y in (0, 27, 90)])
    status, out, err = cli("solve", name, "--weight", "none", "--json")
    assert (status, json.loads(out)["vertices"], "globe" in err) == (0, [[529400, 181027]], False)
    result = json.loads(cli("solve", name, "--weight", "none", "--project", "auto", "--json").out)
    assert result["lonlat"] == [pytest.approx([-0.13662, 51.51336], abs=1e-4)]


def test_the_parts_of_a_shapefile(folder):
    write(folder / "a.shp")
    with pytest.raises(InputError, match=r"give the \.shp"):
        load("a.shx")
    (folder / "a.shx").unlink()
    assert load("a.shp").weights == (3, 1, 2)
    for part, message in (("a.dbf", r"\.dbf is cut short"), ("a.shp", "shapefile is cut short")):
        (folder / part).write_bytes((folder / part).read_bytes()[:-28])
        with pytest.raises(InputError, match=message):
            load("a.shp")


def test_layers(folder):
    line = struct.pack("<BII4d", 1, 2, 2, 0, 0, 1, 1)
    write(folder / "a.gpkg", "roads", shapes=[line] * 3, kind="LineString")
    write(folder / "a.gpkg", "shops")
    assert load("a.gpkg").points == POINTS
    write(folder / "a.gpkg", "homes", places=PLACES[::-1])
    assert load("a.gpkg", layer="homes").points == POINTS[::-1]
    for layer, message in ((None, "--layer"), ("roads", "is a line"), ("x", "no layer 'x'")):
        with pytest.raises(InputError, match=message):
            load("a.gpkg", layer=layer)


def kml(*parts):
    return (
        f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{"".join(parts)}</Document></kml>'
    )


def placemark(coordinates, more=""):
    return f"<Placemark>{more}<Point><coordinates>{coordinates}</coordinates></Point></Placemark>"


def test_the_folders_of_kml():
    marks = [placemark(f"\n {x}, {y},0 ") for x, y in PLACES]
    text = kml(
        f"<Folder><name>A</name>{marks[0]}</Folder><Folder><name>B</name>", *marks[1:], "</Folder>"
    )
    problem, notices = outcome(text)
    assert (problem.points, "all folders are read ('A', 'B')" in notices) == (POINTS, True)
    assert "the layers are 'A', 'B'" in refusal(text, layer="C")
    assert outcome(text, layer="B")[0].points == POINTS[1:]
    assert "not longitude,latitude" in refusal(kml(placemark("east,50")))
    assert "is a Polygon" in refusal(kml("<Placemark><Polygon/></Placemark>"))
    assert "line 2: this is not well-formed XML" in refusal(kml("\n</a>"))


@pytest.mark.parametrize(
    ("library", "content", "options"),
    [
        ("pyogrio", b"\0\0\x27\x0a", {}),
        ("pyproj", "lon,lat\n1,2\n", {"project": "auto"}),
    ],
)
def test_without_the_extra_the_message_installs_it(monkeypatch, library, content, options):
    monkeypatch.setitem(sys.modules, library, None)
    assert "pip install '.[geo]'" in refusal(content, **options)


@pytest.fixture
def address():
    """A server of the test's own, which must get no request."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def handle(self):
            asked.append(self.rfile.readline())

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield f"http://127.0.0.1:{server.server_port}"
        server.shutdown()
    assert asked == []


def test_what_a_kml_file_links_to_is_not_opened(folder, address):
    (folder / "other.kml").write_text(kml(placemark("3,4")))
    links = [
        f"<NetworkLink><Link><href>{to}</href></Link></NetworkLink>"
        for to in (address, "other.kml")
    ]
    text = kml(*links, placemark("1,2", f"<styleUrl>{address}/a.kml#b</styleUrl>"))
    problem, notices = outcome(text)
    assert (problem.points, "NetworkLink is not followed" in notices) == (((1, 2),), True)
    assert "entities" in refusal(f'<!DOCTYPE kml [<!ENTITY a SYSTEM "{address}">]>' + kml("&a;"))
    source = f"<OGRVRTLayer name='a'><SrcDataSource>{address}</SrcDataSource></OGRVRTLayer>"
    assert "XML" in refusal(f"<OGRVRTDataSource>{source}</OGRVRTDataSource>", "a.kml")


def test_a_geopackages_view_is_not_run(folder):
    with closing(sqlite3.connect(write(folder / "a.gpkg", "a"))) as database:
        database.executescript("ALTER TABLE a RENAME TO b; CREATE VIEW a AS SELECT * FROM b")
    with pytest.raises(InputError, match="'a' is not a stored table"):
        load("a.gpkg")


def test_a_system_that_names_a_grid_is_not_given_to_proj(folder, address):
    write(folder / "a.shp")
    grid = f'EXTENSION["PROJ4","+proj=longlat +ellps=WGS84 +nadgrids={address}/a.tif"]'
    (folder / "a.prj").write_text((folder / "a.prj").read_text()[:-1] + f",{grid}]")
    assert load("a.shp").points == POINTS
    with pytest.raises(InputError, match="refers to another file"):
        load("a.shp", project="auto")
    linked = json.dumps(COLLECTION | {"crs": {"type": "link", "properties": {"href": address}}})
    assert "is not known" in refusal(linked, project="auto")


def test_proj_stays_offline_whatever_its_settings(folder, address):
    pyproj = pytest.importorskip("pyproj")
    system = f"+proj=tmerc +lon_0=11 +ellps=bessel +nadgrids={address}/a.tif"
    pyproj.network.set_network_enabled(True)
    try:
        assert refusal(json.dumps(COLLECTION), project=system)
        assert pyproj.network.is_network_enabled()
    finally:
        pyproj.network.set_network_enabled(False)
