import math

import numpy as np
import pytest
from hypothesis import given

from aloc_trace import InputError, Notice, OrientationSet
from aloc_trace.strategies import orientation_sets

OCTILINEAR = OrientationSet.parse("octilinear")


@pytest.mark.parametrize(
    "spec",
    [
        "Octilinear ",
        "uniform:4",
        "0,45,90,135",
        "135 90 45 0",
        "0°, 45°, 90°, 135°, 180°, 225°",
        "-45deg, 0 deg, 45 degrees, 450",
        "0,pi/4,pi/2,3pi/4",
        "0, π/4, 0.5π, 3*pi/4",
        "[0, −π/4, pi / 2, pi/4 rad]",
        "0; 45,0; 90; 135",
        [0, 45.0, "90", "3pi/4"],
        [0, math.pi / 4, math.pi / 2, 3 * math.pi / 4],
        np.arange(4) * np.pi / 4,
        range(0, 360, 45),
    ],
)
def test_spellings_of_one_set(spec):
    assert OrientationSet.parse(spec) == OCTILINEAR


def test_rounded_radians_snap_with_a_notice():
    with pytest.warns(Notice, match="which it rounds"):
        assert OrientationSet.parse("0, 0.7854rad, 1.570796 rad, 135") == OCTILINEAR


def test_other_radians_become_decimal_degrees_with_a_notice():
    with pytest.warns(Notice, match="no simple multiple"):
        assert str(OrientationSet.parse("0, 1rad")) == "0°, 57.295779513082°"


@pytest.mark.parametrize(
    ("spec", "message"),
    [
        ("0,0.785,1.571", "looks like radians"),
        ([0, 0.5, 1.2], "looks like radians"),
        ("0,180", "at least two distinct"),
        ("", "at least two distinct"),
        ("uniform:1", "at least two distinct"),
        ("uniform:361", "limit of 360"),
        ("uniform:999999999999999", "limit of 360"),
        ("uniform", "uniform:M"),
        ("hexagnal", "did you mean hexagonal"),
        ("0,pi/0", "not an angle"),
        ("0,__import__('os')", "not an angle"),
        ("0,1e999999999", "past the limit"),
        ("0,45." + "0" * 30 + "1", "common denominator"),
        ([0, math.nan], "not a finite number"),
        (4, "not a set"),
        ("4", "uniform:4 gives that many"),
        (["0", "1/3"], "such as pi/3"),
    ],
)
def test_refusals(spec, message):
    with pytest.raises(InputError, match=message):
        OrientationSet.parse(spec)


@given(orientation_sets())
def test_what_is_printed_reads_back(allowed):
    assert OrientationSet.parse(str(allowed)) == allowed
    assert OrientationSet.parse(allowed.angles) == allowed
