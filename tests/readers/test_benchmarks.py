"""The formats in which this field's benchmarks come."""

import pytest

from tests.readers.support import exact, outcome, refusal

POINTS = exact((10, 10), (20, 40), (90, 20))
SOLOMON = """C101

VEHICLE
NUMBER     CAPACITY
  25         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

 0 0 0 0 0 99 0
 1 10 10 3 0 99 5
 2 20 40 1 0 99 6
 3 90 20 2 0 99 7
"""
CORDEAU = "2 1 3 1\n0 50\n1 10 10 0 3 1 1 1\n2 20 40 0 1 1 1 1\n3 90 20 0 2 1 1 1\n4 0 0 0 0 0 0\n"
STEINLIB = """33D32945 STP File, STP Format Version 1.0
SECTION Comment
Name "es3"
END
Section Graph
Nodes 4
Edges 1
E 1 2 40
End
SECTION Terminals
Terminals 3
TP 1 3
TP 2 1
TP 4 2
END
SECTION Coordinates
DD 1 10 10
DD 2 20 40
DD 3 20 20
DD 4 90 20
END
EOF
"""
BOOKSHELF = "UCLA pl 1.0\n# by hand\n\nc0\t10 10 : N\nc1 20 40 : FS /FIXED\n p2 90.0 20\n"
VRP = "TYPE: VRPB\nNODE_COORD_SECTION\n1 10 10\n2 20 40\n3 90 20\nDEMAND_SECTION\n1 3\n2 1\n3 0\n"
BACKHAUL = VRP + "BACKHAUL_SECTION\n1 0\n2 0\n3 2\nDEPOT_SECTION\n1\n-1\n"
PICKUP = VRP.split("DEMAND")[0] + "PICKUP_AND_DELIVERY_SECTION\n"
SAMPLES = [SOLOMON, CORDEAU, STEINLIB, BOOKSHELF, BACKHAUL]


@pytest.mark.parametrize(
    ("text", "options", "weights"),
    [
        (SOLOMON, {}, (3, 1, 2)),
        (SOLOMON.replace(" ", "\t"), {}, (3, 1, 2)),
        (SOLOMON, {"weight": "service time"}, (5, 6, 7)),
        (CORDEAU, {}, (3, 1, 2)),
        (STEINLIB, {}, (1, 1, 1)),
        (STEINLIB, {"weight": "prize"}, (3, 1, 2)),
        (BOOKSHELF, {}, (1, 1, 1)),
        (BOOKSHELF.split("\n", 1)[1], {}, (1, 1, 1)),
        (BACKHAUL, {"weight": "DEMAND_SECTION+backhaul"}, (3, 1, 2)),
        (BACKHAUL, {"weight": "none"}, (1, 1, 1)),
        (
            PICKUP + "1 0 0 9 0 1 2\n2 0 0 9 0 0 1\n3 0 0 9 0 2 0\n",
            {"weight": "PICKUP_AND_DELIVERY_SECTION"},
            (3, 1, 2),
        ),
        (
            PICKUP.replace("VRPB", "PDPTW") + "1 4 0 9 0 0 2\n2 -4 0 9 0 1 0\n3 1 0 9 0 0 0\n",
            {"weight": "PICKUP_AND_DELIVERY_SECTION"},
            (4, 4, 1),
        ),
    ],
)
def test_the_content_decides_the_format(text, options, weights):
    problem, _ = outcome(text, "-", **options)
    assert (problem.points, problem.weights) == (POINTS, weights)


def test_steiner_points_are_no_demand_points():
    problem, notices = outcome(STEINLIB)
    assert (problem.name, problem.left_out, "--weight prize" in notices) == ("es3", (3,), True)
    assert outcome(STEINLIB, weight="none")[0].n == 4


@pytest.mark.parametrize("name", ["BACKHAUL", "PRIZE", "LINEHAUL", "ABHOLUNG"])
def test_amounts_that_are_passed_over_are_named(name):
    problem, notices = outcome(BACKHAUL.replace("BACKHAUL", name))
    assert (problem.weights, f"--weight DEMAND_SECTION+{name}_SECTION" in notices) == ((3, 1), True)


@pytest.mark.parametrize(
    "section",
    [
        "BACKHAUL_SECTION\n1 0\n2 0\n3 0\n",
        "BACKHAUL_SECTION\n2 3 -1\n",
        "TIME_WINDOW_SECTION\n1 0 9\n2 0 9\n3 0 9\n",
    ],
)
def test_a_section_without_amounts_gets_no_notice(section):
    assert "_SECTION" not in outcome(VRP + section)[1]


def test_geom_is_latitude_first():
    problem, notices = outcome("EDGE_WEIGHT_TYPE : GEOM\nNODE_COORD_SECTION\n1 38.24 -20.30\n")
    assert (problem.points, "--project" in notices) == (exact(("-20.3", "38.24")), True)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (SOLOMON + " 4 5 6\n", "line 14: expected a customer's 7 numbers"),
        (SOLOMON.replace("40 1", "40 -1"), "line 12: weight -1 is negative"),
        (CORDEAU.replace("2 1 3", "2 1 9"), "asks for 10 rows of customers and depots, but there"),
        (STEINLIB.split("SECTION Coord")[0], "no coordinates: it gives only a graph"),
        (STEINLIB.replace("DD 4 90 20", "DDD 4 90 20 1"), "the problem is planar"),
        (STEINLIB.replace("DD 4 90 20\n", ""), "line 14: terminal '4' has no coordinates"),
        (STEINLIB.replace("TP 2 1\n", ""), "TERMINALS is '3', but there are 2"),
        (STEINLIB.replace("20 40", "20 x"), "line 18: y 'x' is not a number"),
        (BOOKSHELF + "c3 5 : N\n", "line 7: expected 'name x y"),
        ("UCLA nodes 1.0\nNumNodes : 1\nc0 4 12\n", "'nodes' file; the positions are in the .pl"),
        ('<?xml version="1.0"?><gpx><wpt lat="1" lon="2"/></gpx>', "XML with the root 'gpx'"),
        ("<!DOCTYPE html><html><p>1 2", "a web page"),
        ('{"type": "Topology", "arcs": []}', "TopoJSON"),
        (b"\xfd7zXZ\0\0", "compressed with xz"),
        (b"\x03\xfe\0\0\x99\x01", "neither text nor a format"),
    ],
)
def test_refusals_name_the_cause_and_the_place(content, message):
    assert message in refusal(content)


def test_several_visits_get_a_notice():
    assert "frequency" in outcome(CORDEAU.replace("10 10 0 3 1", "10 10 0 3 2"))[1]
    assert "frequency" not in outcome(CORDEAU)[1]
