"""Nothing that `run` prints can be wrong beside "verified", and nothing right is refused."""

import json
import math
from itertools import product
from random import Random

import pytest

from aloc_trace import Arrangement, OrientationSet, Problem, solve, trace
from aloc_trace.cli import referee as handing
from aloc_trace.log.codec import encode
from aloc_trace.model import rationals
from aloc_trace.referee import certificate, check, opinion
from aloc_trace.referee.certificate import Column, Numbers, proven_optimum
from aloc_trace.referee.check import Fault, cross, minus, stated_norm
from aloc_trace.referee.formula import read_formula
from aloc_trace.referee.rereading import reread_norm
from aloc_trace.solver.solution import Solution
from tests.referee.problems import NORMS, points_and_weights, problem_file
from tests.support import PAPER, SPECS


@pytest.fixture(params=["small", "large"])
def either_size(request, monkeypatch):
    if request.param == "large":
        monkeypatch.setattr(opinion, "SMALL_LINES", 0)


def assert_rejected(cli, *words):
    status, out, err = cli("run", *words, "--json")
    assert (status, json.loads(out)["verified"]) == (3, False)
    assert "the referee rejects" in err
    assert "verified" not in cli("run", *words).out


@pytest.mark.parametrize("norm", NORMS)
def test_right_answers_are_confirmed(cli, folder, monkeypatch, norm):
    monkeypatch.setattr(certificate, "_BLOCK", 50)
    random = Random(norm)
    for n in (1, 2, 4, 6, 200):
        problem_file(folder / "a.json", *points_and_weights(random, n))
        how = random.choice([["--start", "best"], ["--method", "long-step"]])
        how += random.choice([[], ["--start", "best", "--method", "first-descent"]])
        status, out, err = cli("run", "a.json", "-A", norm, *how, "--json")
        assert status == 0, err
        unchecked = json.loads(out)["referee"]["unchecked"]
        assert unchecked in ([], ["the walk", "the intersection count"] if n == 200 else [])


def test_the_verdict_says_what_was_checked(cli, folder):
    problem_file(folder / "a.json", [(at, at * at % 301) for at in range(300)], [1] * 300)
    out = " ".join(cli("run", "a.json", "-A", "0,pi*0.3").out.split())
    assert out.endswith(
        "the referee confirms: 256 rows of the input, the optimal set, F*, its closed form to 40 "
        "digits the referee has not checked: the orientations, the walk, the intersection count"
    )


def test_past_a_limit_the_verdict_says_that_the_answer_is_unchecked(cli, monkeypatch):
    monkeypatch.setattr(check, "MOST_TERMS", 0)
    answer = json.loads(cli("run", SPECS / "region.toml", "--json").out)
    assert "past the limit" in answer["referee"]["unchecked"][-1]
    assert "F*" not in answer["referee"]["checked"]


@pytest.mark.parametrize(
    "wrong",
    [
        {"kind": "segment"},
        {"vertices": [(6, 2), (9, 2), (14, 7)]},
        {"vertices": [(6, 2), (9, 2), (14, 7), (11, 7.0000000000001)]},
        {"value": 36.2132034355965},
        {"steps": 3},
        {"exact": "15 + 15*sqrt(3)"},
        {"exact": "15 + 15*sqrt(2) + 1/1" + "0" * 35},
        {"exact": "15 + 15*sqrt(2) - 1/1" + "0" * 35},
        {"exact": "15 + 15*sqrt(2) + 100000000000*sqrt(8) - 200000000000*sqrt(2)"},
        {"exact": "15 + 15sqrt(2)"},
    ],
    ids=str,
)
def test_a_wrong_answer_is_not_verified(cli, monkeypatch, either_size, wrong):
    right = Solution.as_json
    monkeypatch.setattr(Solution, "as_json", lambda solution: right(solution) | wrong)
    assert_rejected(cli, SPECS / "region.toml")


@pytest.mark.parametrize("field", ["r", "x", "s", "F", "u", "k"])
def test_a_wrong_table_is_not_verified(cli, monkeypatch, either_size, field):
    def shown(printed, *rest):
        printed.rows[1][field] = printed.rows[2][field]
        return opinion.opinion(printed, *rest)

    monkeypatch.setattr(handing, "opinion", shown)
    assert_rejected(cli, SPECS / "paper.toml")


@pytest.mark.parametrize(
    "change",
    [
        lambda printed: printed._replace(intersections=124),
        lambda printed: printed._replace(intersections=126, counted=False),
        lambda printed: printed._replace(orientations="hexagonal"),
        lambda printed: printed._replace(method="first-descent"),
        lambda printed: printed._replace(answer=printed.answer | {"start": 2}),
    ],
)
def test_a_wrong_heading_or_count_is_not_verified(cli, monkeypatch, change):
    monkeypatch.setattr(handing, "opinion", lambda one, *rest: opinion.opinion(change(one), *rest))
    assert_rejected(cli, SPECS / "paper.toml")


@pytest.mark.parametrize(
    ("method", "right", "wrong"),
    [
        ("paper", b'"winners":[1]', b'"winners":[1,1]'),
        ("paper", b'"k":7}', b'"k":3}'),
        ("paper", b"[4,3.5,2", b"[4,4.5,2"),
        ("paper", b"[4,3.5,2", b"[4,2.5,2"),
        ("first-descent", b"[4,4,1.5,3.5]", b"[4,4,1.5,2.5]"),
        ("long-step", b'"winners":[4]', b'"winners":[1]'),
        ("long-step", b'"k":7}', b'"k":3}'),
        ("long-step", b"[2.5,3.5,2,3]", b"[2.5,4.5,2,3]"),
        ("long-step", b"[2.5,3.5,2,3]", b"[2.5,3.5,1,3]"),
    ],
)
def test_the_rows_of_a_large_walk_must_follow_from_each_other(
    cli, monkeypatch, method, right, wrong
):
    def shown(printed, written, numbers, _, hints):
        log = opinion.Excerpt(10**6, 4, iterations=12)
        lines = b"".join(map(encode, trace(PAPER, method=method)))
        list(log.watch([lines.replace(right, wrong)]))
        rows = [{"r": row["r"]} for row in printed.rows]
        return opinion.opinion(printed._replace(rows=rows), written, numbers, log, hints)

    monkeypatch.setattr(handing, "opinion", shown)
    assert_rejected(cli, SPECS / "paper.toml", "--method", method)
    wrong = right
    assert cli("run", SPECS / "paper.toml", "--method", method).status == 0


def test_lines_ranked_from_the_wrong_end(cli, monkeypatch):
    def point_on(arrangement, j, rank):
        return right(arrangement, j, 5 if rank == 1 else rank)

    right = Arrangement.point_on
    monkeypatch.setattr(Arrangement, "point_on", point_on)
    assert_rejected(cli, SPECS / "paper.toml")


def test_a_lattice_that_solver_and_verifier_both_trust(cli, monkeypatch, either_size):
    shifted = Problem.from_points([(x + 1, y) for x, y in PAPER.points]).lattice
    monkeypatch.setattr(Problem, "lattice", property(lambda _: shifted))
    assert_rejected(cli, SPECS / "paper.toml")


def test_a_misread_input(cli, folder, monkeypatch, either_size):
    problem_file(folder / "a.json", [("1/3", 0), (2, 5), (7, 1)], [1, 1, 1])
    with monkeypatch.context() as patch:
        other = OrientationSet.parse("uniform:5")
        patch.setattr(OrientationSet, "parse", lambda *_, **__: other)
        assert_rejected(cli, "a.json", "-A", "hexagonal")
    right = rationals._ratio_of_text
    monkeypatch.setattr(rationals, "_ratio_of_text", lambda text: right(text.replace("1/3", "3")))
    assert_rejected(cli, "a.json")


@pytest.mark.parametrize(
    ("spec", "costs", "read"),
    [
        ("0, 45°,pi/2 , -PI/4, 180", None, True),
        (["2*pi/7", 10, "1/3π", "100.5deg"], None, True),
        ("uniform:3", "1,1.25,1", True),
        ([[0, 1], "(-2, -1)", "atan(-1/3)"], [2, "2", "21/10"], True),
        ("ball:(1,0),(0,1),(-1,0)", None, True),
        ("0 60 120", "1 1.1 1", True),
        ("(0,90)", "[3,2]", True),
        ("[(1, 0) (1, 3)]", None, True),
        ("0;22,5", None, True),
        ("[2 pi/7, (0;1)]", None, True),
        ("0rad,1.0472rad,-7.1 radians", None, True),
        ("0, 90 - atan(1/2), 3pi/4+arctan(0.1)", None, True),
        ("0 45 deg", None, False),
        ("0,pi*0.3", None, False),
        ([0.0, 0.7853981633974483], None, False),
    ],
)
@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_orientations_are_read_again_or_said_not_to_be(spec, costs, read):
    assert reread_norm(spec, costs, OrientationSet.parse(spec, costs).as_json()) == read
    if read:
        with pytest.raises(Fault):
            reread_norm(spec, costs, OrientationSet.parse("0,90", "1,2").as_json())


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_radians_are_read_again_to_the_same_angle():
    random = Random(0)
    for _ in range(60):
        near = math.pi * random.randint(-30, 30) / random.choice([7, 12, 180, 1800]) + 0.3
        radians = random.choice([near, near - 0.3 or 1])
        spec = f"{radians:.{random.choice([1, 2, 4, 8, 15])}f}rad,17.77"
        assert reread_norm(spec, None, OrientationSet.parse(spec).as_json())
    with pytest.raises(Fault):
        reread_norm("0,1.5708rad", None, OrientationSet.parse("0,90.000210459150").as_json())


@pytest.mark.parametrize("text", ["", "1 +", "(1", "1)", "2**3", "1/0", "tan(pi)", "07", "x"])
def test_only_arithmetic_is_a_closed_form(text):
    with pytest.raises(Fault):
        read_formula(text)


def bare(problem):
    columns = (Column(column.units, column.scale) for column in (problem.x, problem.y, problem.w))
    numbers = Numbers(*columns, (), problem.orientations.as_json())
    return numbers, stated_norm(numbers.norm)


def proven(numbers, norm, hints):
    try:
        vertices, _ = proven_optimum(numbers, norm, list(hints))
    except Fault:
        return None
    return [(float(x), float(y)) for x, y in vertices]


@pytest.mark.parametrize("weights", [[1, 1, 1], [1, 1, 2], [1, 2, 1], [3, 1, 2]])
def test_no_hints_prove_any_set_but_the_optimal_one(weights):
    problem = Problem.from_points([(0, 0), (2, 5), (7, 1)], weights, orientations="rectilinear")
    crossings = [{0: a, 1: b} for a, b in product(range(3), repeat=2)]
    claims = [hints for size in (0, 1, 2) for hints in product(crossings, repeat=size)]
    for a, b, c, d in product(range(3), repeat=4):
        corners = [{0: a, 1: c}, {0: a, 1: d}, {0: b, 1: d}, {0: b, 1: c}]
        claims += [corners, corners[:3], corners * 2]
    vertices = list(solve(problem).vertices)
    turned = [vertices[at:] + vertices[:at] for at in range(len(vertices))]
    numbers, norm = bare(problem)
    passed = [found for hints in claims if (found := proven(numbers, norm, hints))]
    assert vertices in passed
    assert all(found in turned for found in passed)


@pytest.mark.parametrize("spec", ["30,90,150", "octilinear", "(7,4),(0,1),(-1,1)"])
def test_sides_that_doubles_would_get_wrong(spec):
    """Points on the lines through the origin, or a hair off them, near and far."""
    points, (p, q) = [(0, 0)], (1, 1)
    while q < 10**19:
        p, q = p + 3 * q, p + q  # p / q tends to √3, from either side in turn
        points += [(p, q), (q + p % 3 - 1, q), (-7 * q, p % 3 - 1 - 4 * q), (p % 3 - 1, q)]
    for size in (len(points) * 3 // 4, len(points)):  # with and without int64
        numbers, norm = bare(Problem.from_points(points[:size] * 2, orientations=spec))
        m, x, true = norm.m, numbers.point(0), [0] * (4 * norm.m) + [2]
        for i in range(1, size):
            sides = [cross(v, minus(x, numbers.point(i))).value() for v in norm.v]
            c = next(c for c in range(2 * m) if sides[c] >= 0 > sides[(c + 1) % (2 * m)])
            true[2 * c + (sides[c] > 0)] += 2
        assert [sums.weight for sums in certificate.sector_sums(numbers, norm, [x])] == true


def test_the_lines_at_both_ends_of_a_log_are_kept():
    lines = [b'{"r":%d,"seq":%d}\n' % (seq // 3, seq) for seq in range(30)]
    blocks = [
        b'{"start":',
        b'7,"problem":{}}\n' + lines[0],
        b"".join(lines[1:20]),
        b"".join(lines[20:]),
    ]
    excerpt = opinion.Excerpt(10**6, 4, iterations=2)
    assert list(excerpt.watch(blocks)) == blocks
    assert (list(excerpt.iterations()), excerpt.whole) == ([0, 1, 8, 9], None)
    assert excerpt.header() == {"start": 7}
