"""Coq accepts the proof for every kind of problem, and refuses a false claim."""

import re
from fractions import Fraction

import pytest

from aloc_trace import Notice, Problem
from aloc_trace.cli import main
from aloc_trace.readers.formats.problem_file import problem_text
from tests.proof.coq import between, check_together, coqc, needs_coq, text_of
from tests.support import AWKWARD_NAMES, PAPER

pytestmark = needs_coq

STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}
HOSTILE = [
    "*) Axiom no : False. (*",
    "(*",
    '"',
    "(*)",
    "(",
    "*",
    "a\n*)\nAdmitted.",
    *AWKWARD_NAMES,
]
TWO = [(0, 0), (5, 2)]
OCTAGON = [(7, 3), (3, 7), (-3, 7), (-7, 3), (-7, -3), (-3, -7), (3, -7), (7, -3)]
TINY = Fraction(1, 10**40)


def under(orientations, points=PAPER.points, weights=None):
    return Problem.from_points(points, weights, orientations=orientations)


@pytest.fixture(scope="module")
def whole(tmp_path_factory):
    """A file that the command wrote, and what coqc said of it with nothing beside it."""
    source = tmp_path_factory.mktemp("input") / "problem.toml"
    points = [(at * at % 17, Fraction(at, 3)) for at in range(len(HOSTILE))]
    problem = Problem.from_points(
        points, orientations="0,28.9,90", labels=HOSTILE, name=" ".join(HOSTILE)
    )
    source.write_text(problem_text(problem, None), "utf-8")
    path = tmp_path_factory.mktemp("proof") / "proof.v"
    assert main(["prove", str(source), "-o", str(path)]) == 0
    return path, coqc(path)


def test_coq_accepts_the_file_on_standard_axioms_whatever_its_labels(whole):
    path, done = whole
    assert (done.returncode, done.stderr) == (0, "")
    assert "Axiom no" in path.read_text("utf-8")
    # Each assumption begins a line, and its type is indented.
    assert set(re.findall(r"^\S+", done.stdout, re.M)) == {"Axioms:", *STANDARD_AXIOMS}


def test_every_kind_of_problem(whole):
    with pytest.warns(Notice):
        with_zero = under("octilinear", weights=[1, 0, 2, 0, 1])
    cases = {
        "the paper's": PAPER,
        "a region with irrational vertices": under("hexagonal"),
        "28.9°": under("0,28.9,90", TWO),
        "uneven angles": under("3.1,28.9,61.7,97.3,141.13"),
        "sevenths and costs": under("0,2pi/7,100 at costs 1,1.05,4/3"),
        "square roots of 2, 3 and 6": under("uniform:12", TWO),
        "dependent cosines": under("uniform:15"),
        "directions": under("(1,0),(2,1),(1,7),(1,1),(3,4)"),
        "directions with costs": under("(1,0),(2,1),(-1,3) at costs 1,1.1,2/3", TWO),
        "a ball": under("ball:(1,0),(2/3,2/3),(0,1),(-1,0.5)"),
        "one point": under("0,28.9,90", [("-1/3", "2.5")]),
        "repeated points": under("hexagonal", [(1, 1), (7, 2), (1, 1), (7, 2)]),
        "a segment": under("octilinear", [(at, at) for at in range(4)]),
        "an octagon": under("octilinear", OCTAGON),
        "zero weights": with_zero,
        "fractions": under("chebyshev", [("1/3", "-2/7"), (0.1, 4), (-3, 1e-3)], ["1/7", 0.2, 0.3]),
        "huge": under("hexagonal", [(10**60, 1), (3, -(10**59)), (0, 0)], [10**30, 10**30, 1]),
        "tiny": under("(1,0),(1,2)", [(TINY, 0), (0, 3 * TINY), (-TINY, -TINY)], [TINY] * 3),
        "nearly tied weights": under("hexagonal", TWO, [1, 1 + TINY]),
        "a point nearly on a line": under("hexagonal", [(0, 0), (1, near_root3())]),
        "nearly parallel lines": under("0,0.000000001,90"),
        "more points than one list holds": under("0,90", [(at, at * at % 89) for at in range(401)]),
    }
    done = check_together(whole[0], map(text_of, cases.values()))
    assert done.returncode == 0, (list(cases)[done.stdout.count("passed")], done.stderr)


def near_root3():
    """A fraction of 25 digits that is within 1e-50 of √3, which the first estimates cannot see."""
    top, bottom = 2, 1
    while bottom < 10**25:
        top, bottom = 2 * top + 3 * bottom, top + 2 * bottom
    return Fraction(top, bottom)


def changed(problem, old, new):
    text = text_of(problem)
    assert old in between(text, "(** * The problem *)", "(* An obligation")
    return text.replace(old, new, 1)


def test_a_false_claim_is_refused(whole):
    box, segment = under("rectilinear", TWO), under("rectilinear", [(0, 0), (4, 0)])
    corners = "(0, 0); (5, 0); (5, 2); (0, 2)"
    cases = {
        "a coordinate": changed(PAPER, "(197, 57, 1)", "(198, 57, 1)"),
        "a coordinate, finely": changed(PAPER, "(197, 57, 1)", "(197.001, 57, 1)"),
        "a weight": changed(PAPER, "(197, 57, 1)", "(197, 57, 2)"),
        "a negative weight": changed(box, "(5, 2, 1)", "(5, 2, 1); (9, 9, -1); (9, 9, 1)"),
        "an angle": changed(under("0,28.9,90"), "degrees 28.9", "degrees 28.8"),
        "a cost": changed(PAPER, "(degrees 45) 1", "(degrees 45) 1.01"),
        "the vertex": changed(PAPER, "[(73, 36)]", "[(73, 37)]"),
        "no vertex": changed(PAPER, "[(73, 36)]", "[]"),
        "F*": changed(PAPER, "179 + 114", "180 + 114"),
        "F*, finely": changed(PAPER, "179 + 114", f"179 + {TINY} + 114"),
        "a point that is not optimal, with its true F": changed(
            box,
            f"{corners}].\nDefinition least_cost : R := 7",
            "(6, 2)].\nDefinition least_cost := 9",
        ),
        "the first vertex left out": changed(box, corners, "(5, 0); (5, 2); (0, 2)"),
        "the second": changed(box, corners, "(0, 0); (5, 2); (0, 2)"),
        "the last": changed(box, corners, "(0, 0); (5, 0); (5, 2)"),
        "a vertex moved inside": changed(box, corners, "(0, 0); (5, 0); (4, 1.5); (0, 2)"),
        "a vertex too many": changed(box, corners, f"{corners}; (-1, 1)"),
        "an edge for the region": changed(box, corners, "(0, 0); (5, 0)"),
        "an end for the segment": changed(segment, "(0, 0); (4, 0)]", "(0, 0)]"),
        "part of the segment": changed(segment, "(0, 0); (4, 0)]", "(0, 0); (3, 0)]"),
    }
    # A true claim comes last, as a control: Coq must not refuse that one.
    done = check_together(whole[0], [*cases.values(), text_of(box)], refused=True)
    assert list(cases)[done.stdout.count("passed") :] == [], done.stderr
    assert "The command has not failed" in done.stderr


@pytest.mark.parametrize("ending", ["", "Next Obligation of proved. exact answer. Qed."])
def test_nothing_below_the_statement_can_change_the_claim(tmp_path, ending):
    text = text_of(PAPER)
    forged = text[: text.index("(* The statement ends here. *)")] + (
        "Module Other. Definition claim := True. End Other. Import Other.\n"
        "Theorem answer : claim. Proof. exact I. Qed.\n"
    )
    path = tmp_path / "forged.v"
    path.write_text(forged + ending, "utf-8")
    done = coqc(path)
    assert done.returncode == 1
    assert re.search(r"Unsolved obligations|expected to have type\s+.forged\.claim", done.stderr)
