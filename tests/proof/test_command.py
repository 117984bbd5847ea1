"""What `prove` writes and refuses. None of this needs Coq."""

import math
import re

import pytest

from aloc_trace import Problem, solve
from aloc_trace.proof.certificate import certify
from tests.proof.coq import between, text_of
from tests.support import PAPER


def test_the_statement_of_the_papers_example(cli, folder):
    status, out, _ = cli("prove", "--example", "paper", "-o", "proof.v")
    assert status == 0
    assert "the point (73, 36)" in out
    assert out.endswith(": coqc proof.v\n")
    text = (folder / "proof.v").read_text("utf-8")
    statement = text[: text.index("(* The statement ends here. *)")]
    for line in [
        "at_angle (degrees 45) 1;",
        "(197, 57, 1);",
        "Definition vertices : list point := [(73, 36)].",
        "Definition least_cost : R := 179 + 114*sqrt(2).",
    ]:
        assert line in statement
    assert not re.search(r"\b(Axiom|Parameter|Conjecture|Admit\w*|admit)\b", text)


def test_the_input_options_apply(cli, folder):
    (folder / "a.csv").write_text("east;north;load\n0,5;0;2\n3;-1,25;0\n4;1;1/3\n")
    flags = ["--x", "east", "--y", "north", "--weight", "load", "-A", "0,pi/7", "--costs", "1,4/3"]
    assert cli("prove", "a.csv", *flags, "-o", "proof.v").status == 0
    problem = between((folder / "proof.v").read_text("utf-8"), "Definition ways", "(** * The claim")
    assert "[at_angle (degrees 0) 1; at_angle (PI/7) (4/3)]" in problem
    assert "Left out: 1 point of weight zero" in problem
    assert "[\n  (0.5, 0, 2);\n  (4, 1, 1/3)\n]" in problem


@pytest.mark.parametrize("orientations", ["hexagonal", "0,28.9,90", "(2,1),(1,3)", "chebyshev"])
@pytest.mark.parametrize("n", [1, 2, 5])
def test_the_claim_is_the_answer_of_solve(orientations, n):
    points = [(x / 7 - 3, y - 50) for x, y in PAPER.points[:n]]
    problem = Problem.from_points(points, orientations=orientations)
    solution = solve(problem)
    claimed = [eval(text, vars(math).copy()) for pair in certify(problem).vertices for text in pair]
    assert claimed == pytest.approx([number for pair in solution.vertices for number in pair])
    least = between(text_of(problem), "Definition least_cost", "Definition claim")
    assert " ".join(least.split()).endswith(f":= {solution.exact.replace('pi', 'PI')}.")


def test_labels_stay_inside_their_comments():
    labels = ["*) Axiom no : False. (*", "(*)", 'say "', "two\nlines", "金沢"]
    text = text_of(Problem.from_points(PAPER.points, labels=labels))
    assert re.findall(r"\(\* label: (.*) \*\)$", text, re.M) == [
        "* ) Axiom no : False. ( *",
        "( * )",
        "say ''",
        "two\\nlines",
        "金沢",
    ]


def test_no_file_is_lost(cli, folder):
    (folder / "proof.v").write_text("1 2\n3 4\n")
    refused = cli("prove", "--example", "paper", "-o", "proof.v")
    assert (refused.status, "--force" in refused.err) == (2, True)
    refused = cli("prove", "proof.v", "-o", "./proof.v", "--force")
    assert (refused.status, "also an input" in refused.err) == (2, True)
    assert (folder / "proof.v").read_text() == "1 2\n3 4\n"
    assert cli("prove", "--example", "paper", "-o", "proof.v", "--force").status == 0
    assert "Theorem answer" in (folder / "proof.v").read_text("utf-8")


@pytest.mark.parametrize("name", ["my-proof.v", "2nd.v", "a.b.v", "proof.txt", "-"])
def test_a_name_that_coq_would_refuse(cli, folder, name):
    status, _, err = cli("prove", "--example", "paper", "-o", name)
    assert (status, "such as proof.v" in err, list(folder.iterdir())) == (2, True, [])


UNEVEN = ",".join(f"{j * 8 + j * j / 997:.6f}" for j in range(20))


@pytest.mark.parametrize(
    ("n", "digits", "orientations", "limit", "cause"),
    [
        (150_000, 6, "rectilinear", "4 GB", "150,000 points"),
        (9_000, 90, "rectilinear", "5 minutes", "9,000 points under 2 orientations"),
        (5, 90, "uniform:360", "5 minutes", "360 orientations"),
        (5, 1, UNEVEN, "5 minutes", "20 unevenly spaced angles"),
        # One vertex would be within the limit, but the optimum is a region.
        (2, 1, "uniform:360", "5 minutes", "360 orientations"),
    ],
)
def test_what_would_take_too_long_is_refused(cli, folder, n, digits, orientations, limit, cause):
    rows = (f"{10**digits + 5 * i},{10**digits + i * i % 1009}\n" for i in range(n))
    (folder / "a.csv").write_text("x,y\n" + "".join(rows))
    status, out, err = cli("prove", "a.csv", "-A", orientations, "-o", "proof.v")
    assert (status, out, (folder / "proof.v").exists()) == (2, "", False)
    assert f"past the limit of {limit}, mainly because of its {cause}" in err


def test_ten_thousand_points_are_within_two_minutes_by_the_estimate():
    points = [(math.sin(i), math.cos(i * i)) for i in range(10_000)]
    assert certify(Problem.from_points(points, [i / 7 + 1 for i in range(10_000)])).seconds < 120
