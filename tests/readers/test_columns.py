"""x and y come from the columns that the names and the cells point to, or the user is asked."""

import json
import shlex
import struct

import pytest

from tests.readers.support import exact, outcome, refusal

PLACES = exact(("-74.25", "40.5"), ("151.125", "-33.875"))


def wkb(x, y):
    return struct.pack("<BII2d", 1, 0x20000001, 4326, x, y).hex()


POSITIONS = {
    "WKT": ("geom", "POINT (-74.25 40.5)", "POINT(151.125 -33.875)"),
    "WKT with heights": ("forme", "Point Z (-74.25 40.5 3)", "POINT Z(151.125 -33.875 8)"),
    "EWKT": ("g", "SRID=4326;POINT(-74.25 40.5)", "SRID=4326;MULTIPOINT((151.125 -33.875))"),
    "WKB": ("the_geom", wkb(-74.25, 40.5), wkb(151.125, -33.875)),
    "a name with the order": ("LatLng", "40.5,-74.25", "-33.875,151.125"),
    "the order in brackets": ("Ort (lon, lat)", "(-74.25, 40.5)", "(151.125, -33.875)"),
    "a first number past 90": ("位置", "[-74.25 40.5]", "[151.125 -33.875]"),
    "decimal commas": ("Lage", "-74,25; 40,5", "151,125; -33,875"),
    "letters": ("где", "40.5 N, 74.25 W", "33.875S 151.125E"),
    "minutes": ("GPS", "40°30'00\"N 74°15'00\"W", "33° 52′ 30″ S, 151° 7′ 30″ E"),
    "letters first": ("cache", "N 40° 30.000 W 074° 15.000", "S 33° 52.500 E 151° 07.500"),
    "keys": ("at", "{'lat': 40.5, 'lng': -74.25}", "lon=151.125 lat=-33.875"),
    "GeoJSON": (
        ".geo",
        *(json.dumps({"coordinates": p}) for p in ([-74.25, 40.5], [151.125, -33.875])),
    ),
}


def quote(cell):
    return '"' + cell.replace('"', '""') + '"'


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize("form", POSITIONS)
def test_a_column_of_positions_outranks_two_of_numbers(form, delimiter):
    name, a, b = map(quote, POSITIONS[form])
    rows = [["shop", name, "Umsatz", "m2"], ["A", a, "300", "15"], ["B", b, "100", "25"]]
    problem, notices = outcome("\n".join(map(delimiter.join, rows)))
    assert (problem.points, problem.labels) == (PLACES, ("A", "B"))
    assert "if 'Umsatz' or 'm2' holds the weights" in notices
    assert "--project auto" in notices
    for width in (slice(0, 2), slice(1, 2)):
        assert outcome("\n".join(delimiter.join(row[width]) for row in rows))[0].points == PLACES


@pytest.mark.parametrize(
    "form",
    [
        "{}, {}",
        "({};{})",
        "1 Main St\n({}, {})",
        "geo:{},{}",
        "maps/@{},{},15z",
        "{} / {}",
        "c({}, {})",
        "（{}、{}）",
        "{}_{}",
    ],
)
def test_a_pair_that_may_be_latitude_first_is_asked_about(form):
    cells = [quote(form.format(*pair)) for pair in (("40.5", "-74.25"), ("-33.875", "151.125"))]
    text = "Store,My place,Volume,Rate\nA,{},300,1.5\nB,{},100,2.5\n".format(*cells)
    message = refusal(text)
    assert "--x 'My place" in message
    if "if latitude" in message:
        flags = shlex.split(message.split("if latitude, give ")[1].split(", and")[0])
        assert flags == ["--x", "My place:2", "--y", "My place:1"]
    assert outcome(text, x="My place:2", y="2:1")[0].points == PLACES
    assert outcome(text, x="Volume", y="Rate")[0].points == exact((300, "1.5"), (100, "2.5"))


@pytest.mark.parametrize(
    "place",
    [
        lambda x, y: [x, y],
        lambda x, y: {"latitude": y, "longitude": x},
        lambda x, y: {"type": "Point", "coordinates": [x, y]},
    ],
)
def test_a_position_within_a_json_record(place):
    records = [{"at": place(float(x), float(y)), "a": 1, "b": 2, "type": "shop"} for x, y in PLACES]
    assert outcome(json.dumps(records))[0].points == PLACES


@pytest.mark.parametrize(
    "names",
    [
        "pickup_latitude,pickup_longitude",
        "INTPTLAT,INTPTLONG",
        "Latitud,Longitud",
        "latitudine,longitudine",
        "GPSLat,GPSLng",
        "Y_LAT,X_LON",
        "coord (lat),coord (lon)",
        "lat_wgs84,long_dd",
        "store_y,store_x",
        "N,E",
    ],
)
def test_names_that_hold_their_axis(names):
    problem, notices = outcome(f"{names},population\n40.5,-74.25,1\n-33.875,151.125,2\n")
    assert (problem.points, problem.weights, "order" in notices) == (PLACES, (1, 2), False)


def test_words_that_only_contain_lat_and_lon_are_no_names():
    problem, notices = outcome("inflation,gallons\n4,7\n5,9\n")
    assert problem.points == exact((4, 7), (5, 9))
    assert "'inflation' and 'gallons' are taken as x and y by their order alone" in notices
    assert "--x gallons --y inflation" in notices


def test_one_name_finds_its_twin():
    text = "from_lat,from_lon,to_lat,to_lon\n1,2,40.5,-74.25\n3,4,-33.875,151.125\n"
    assert "--x from_lon --y from_lat, or --x to_lon --y to_lat" in refusal(text)
    assert outcome(text, x="to_lon")[0].points == PLACES


ANGLES = {
    "letters after": "lat,lon\n40.5N,74.25W\n33.875 s,151.125 e\n",
    "letters before": "a,b,c,d\nN40.5,W74.25,1,2\nS33.875,E151.125,3,4\n",
    "words": "lat,lon\n40.5 North,74.25 West\n33.875 South,151.125 East\n",
    "symbols": "Ort;Breite;Länge;A;B\nX;40°30′N;74°15′W;1;2\nY;33°52′30″S;151°7′30,0″E;3;4\n",
    "signs": "lat,lon\n40°30',-74°15'\n-33°52.5',151º07'30''\n",
    "colons": "lat\tlon\n40:30:00\t-74:15:00\n-33:52:30\t151:07:30\n",
    "spaces": "n,φ,λ\nA,40 30 00 N,74 15 00 W\nB,33 52 30 S,151 07 30 E\n",
    "d, m and s": "lat,lon\n40d30m00sN,74d15m00sW\n33d52m30sS,151d07m30sE\n",
    "ExifTool's": "lat;lon\n40 deg 30' 0\" N;74 deg 15' 0\" W\n33 deg 52' 30\" S;151.125 deg E\n",
    "no header": "A 40.5N 74.25W\nB 33.875S 151.125E\n",
    "columns after": "lat,h1,lon,h2\n40.5,N,74.25,W\n33.875,S,151.125,E\n",
    "columns before": "p,Breite,q,Länge\nN,40.5,W,74.25\nS,33.875,E,151.125\n",
    "columns at the end": "широта,долгота,a,b\n40.5,74.25,north,west\n33.875,151.125,south,east\n",
    "columns and no header": "40.5,N,74.25,W\n33.875,S,151.125,E\n",
    "one column": "lat,lon,hemisphere\n40.5,74.25,NW\n33.875,151.125,SE\n",
    "a named column": "lat,lon,lat_ref\n40.5,-74.25,N\n33.875,151.125,S\n",
    "parts in columns": '"LatD", "LatM", "LatS", "NS", "LonD", "LonM", "LonS", "EW"\n'
    '40, 30, 0, "N", 74, 15, 0, "W"\n33, 52, 30, "S", 151, 7, 30, "E"\n',
    "minutes in columns": "lat,min,lon,min\n40,30,-74,15\n-33,52.5,151,7.5\n",
}


@pytest.mark.parametrize("form", ANGLES)
def test_hemispheres_minutes_and_seconds(form):
    problem, notices = outcome(ANGLES[form])
    assert (problem.points, "the plane is not the globe" in notices) == (PLACES, True)


@pytest.mark.parametrize(
    ("text", "negative"),
    [
        ("lat,lon\n40.5 N,74.25 O\n33.875 S,151.125 E\n", "S,O"),
        ("Breite;Länge\n40°30' N;74°15' W\n33°52,5' S;151°7,5' O\n", "s,w"),
        ("lat,lon\n40.5° S,74.25° Z\n33.875° J,151.125° V\n", "J,Z"),
        ("lat,lon\n40°30′ с. ш.,74°15′ з. д.\n33°52′30″ ю.ш.,151°7′30″ в.д.\n", "ю.ш.,з.д."),
        ("lat,lon\n北緯40度30分,西経74度15分\n南緯33度52分30秒,東経151度7分30秒\n", "南緯,西経"),
        ("latitud,h,longitud,k\n40.5,Norte,74.25,Oeste\n33.875,Sur,151.125,Este\n", "Sur,Oeste"),
        ("lat,lon,a,b\n40.5,74.25,С,З\n33.875,151.125,Ю,В\n", "Ю,З"),
        ("lat,lon,côté\n40.5,74.25,NW\n33.875,151.125,SE\n", "S,W"),
    ],
)
def test_marks_whose_meaning_is_not_shown_are_asked_about(text, negative):
    assert "--negative" in refusal(text)
    assert outcome(text, negative=negative)[0].points == PLACES
    assert outcome(text, negative="none")[0].points == tuple((abs(x), abs(y)) for x, y in PLACES)


@pytest.mark.parametrize(
    "text",
    [
        "x,y,side\n12.5,48.5,N\n12.75,48.25,S\n",
        "lon,lat,district\n12.5,48.5,N\n12.75,48.25,S\n",
        "lat,lon,state,country\n48.5,12.5,BY,DE\n48.25,12.75,BY,DE\n",
        "lat,lat_source,lon,lon_source\n48.5,GPS,12.5,GPS\n48.25,GPS,12.75,GPS\n",
        "x,y,wkt\n12.5,48.5,POINT (1 2)\n12.75,48.25,POINT (3 4)\n",
        "a,b,open,heat\n12.5,48.5,8:00,20°C\n12.75,48.25,9:30,21°C\n",
    ],
)
def test_other_columns_change_nothing(text):
    assert outcome(text)[0].points == exact(("12.5", "48.5"), ("12.75", "48.25"))


def test_a_hemisphere_for_a_whole_column():
    assert outcome("Lat (°N),Lon (°W)\n40,74\n")[0].points == ((-74, 40),)
    assert outcome("lat,lon\n°S,°E\n40,74\n41,75\n")[0].points == ((74, -40), (75, -41))
    assert outcome("s_lat,s_lon\n40,74\n")[0].points == ((74, 40),)


def test_unlike_units_are_named():
    assert "'x (km)' and 'y (m)' are in different units" in outcome("x,y\nkm,m\n1,2\n3,4\n")[1]


def test_units_are_shown_with_the_names(cli, folder):
    (folder / "a.csv").write_text("x,y\nkm,m\n1,2\n3,4\n")
    assert "x from 'x (km)', y from 'y (m)'" in cli("solve", "a.csv").err


def test_the_way_that_a_bus_goes_is_no_hemisphere():
    text = "lat,lon,direction\n40.5,-74.25,S\n10,-20,N\n"
    assert outcome(text)[0].points == exact(("-74.25", "40.5"), (-20, 10))


@pytest.mark.parametrize(
    "head",
    [
        "name,x,y,demand\n,km,km,t\n",
        "name,x,y,demand\n[-],[km],[km],[Stück]\n",
        "name,x,y,demand\nединицы,км,км,шт\n",
        "name,x,y,demand\n,kilomètres,kilomètres,\n",
        "name,x,y,demand\nunit,miles,miles,1000 t\n",
        "name,x,y,demand\n,-,-,\n",
        "name,Abszisse,Ordinate,demand\n,km,mi,t\n",
        "name,Rechts,Hoch,demand\n,km,km,t\n",
        "name,Rechts,Hoch,demand\n,km,km,\n",
    ],
)
def test_a_row_of_units(head):
    problem, notices = outcome(head + "A,1,2,3\nB,4,5,6\n")
    assert (problem.points, problem.weights) == (exact((1, 2), (4, 5)), (3, 6))
    assert "line 2 has no numbers, and is read as the columns' units" in notices


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("name,x,y\nDepot,unknown,unknown\nA,1,2\n", "line 2: x 'unknown' is not a number"),
        ('g,a,b\n"POLYGON ((0 0, 1 1, 1 0, 0 0))",1,2\n', "line 2: 'g' holds a POLYGON, not one"),
        ("g,a\nPOINT (1 2),1\nPOINT (1 3),1\nsoon,2\n", "line 4: 'g' holds 'soon', which is not"),
        ("g,h\nPOINT (1 2),POINT (3 4)\n", "give --x g --y g, or --x h --y h"),
        ("a,b,hours\n1,2,9 17\n3,4,8 16\n", "give --x hours --y hours, or --x a --y b"),
        ("lat,lon\n40°75'N,3°E\n", "line 2: y '40°75'N' is not a number"),
        ("lat,lon\n74 W,40 N\n", "is a hemisphere of the other axis; if the columns are the other"),
        ("lat,NS,lon,EW\n4807.038,N,1131.0,W\n", "past the range of degrees"),
        ("1 2 3 4 5\n1 2 3 4 5\n1 2\n", "the row has 2 cells, but the table has 5"),
    ],
)
def test_refusals_name_the_cause(text, message):
    assert message in refusal(text)
    assert "one is missing" not in refusal(text)
