"""Outputs as real programs print them: none is blamed for its layout, and no wrong number hides."""

import pytest

from aloc_trace import audit
from tests.claims.printed import PRINTED, outcome, spoiled
from tests.support import DATA, PAPER

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
OUTPUTS = DATA / "claims" / "outputs"
# One number of each has no name and no series, or is a trial point's: it is listed as not read.
WITH_A_LOOSE_NUMBER = {"C, counts above", "prose, trials", "in the manner of Mathematica"}


@pytest.mark.parametrize("name", PRINTED)
def test_it_passes_and_fails_with_one_wrong_number(name):
    assert outcome(PRINTED[name]).startswith("verified")
    wrong = [outcome(text) for text in list(spoiled(PRINTED[name]))[::-3]]
    assert wrong
    assert "verified" not in wrong
    assert wrong.count("verified in part") <= (name in WITH_A_LOOSE_NUMBER)


@pytest.mark.parametrize(
    ("name", "confirmed"),
    [
        ("pandas", "r x F u"),
        ("fortran", "r x F F*"),
        ("r", "x"),
        ("old-to-new", "r x F F*"),
        ("sentence", "r x F*"),
        ("input-first", "r x"),
        ("start-again", "x"),
        ("path-again", "x"),
        ("numpy", "x F"),
        ("boxes", "r x F u k"),
        ("matlab", "x F F*"),
        ("german", "r x F"),
    ],
)
def test_every_number_of_a_right_output_is_read(name, confirmed):
    report = audit(PAPER, OUTPUTS / f"{name}.txt", strict=True)
    assert (report.ok, report.steps, list(report.confirmed)) == (True, 4, confirmed.split())


@pytest.mark.parametrize(
    ("name", "verdict", "line", "words"),
    [
        ("wrong-cost", "rejected", 1, "F is 374.08, but should be 393.7645"),
        ("wrong-closing-value", "rejected", 6, "F is −5, but should be 340.2203"),
        ("wrong-f-opt", "rejected", 1, "F* is 336.8181, but should be 340.2203"),
        ("wrong-answer", "rejected", 1, "F* is 680.44, but should be 340.2203"),
        ("wrong-u", "undecided", 1, "u is 1.8284, but should be −1.8284"),
        ("wrong-one-total", "undecided", 3, "F is 357.97, but should be 347.9655"),
    ],
)
def test_a_wrong_number_is_named(name, verdict, line, words):
    report = audit(PAPER, OUTPUTS / f"{name}.txt", answer_only=name == "wrong-answer")
    (violation,) = report.violations
    assert (report.verdict, violation.line) == (verdict, line)
    assert words in violation.reason


def test_an_answer_in_two_names():
    assert audit(PAPER, OUTPUTS / "answer.txt", answer_only=True, strict=True).ok


def test_one_wrong_f_under_a_german_name():
    text = (OUTPUTS / "german.txt").read_text("utf-8")
    assert outcome(text.replace("347,9655", "357,9655")) == "undecided"
