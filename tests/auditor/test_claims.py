"""Habits, rounding and likely causes, and the small cases that once got the wrong verdict."""

import json
from fractions import Fraction

import pytest

from aloc_trace import InputError, Problem, audit, load, trace
from aloc_trace.fuzz.features import Bounds
from aloc_trace.fuzz.generation import seeded_cases
from aloc_trace.verifier import judge
from tests.auditor.outputs import programs
from tests.claims.test_grammar import ROWS, audited, printed
from tests.programs import walkers
from tests.support import DATA, PAPER, PAPER_WALK, ROOT, SPECS, log_of, visited

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
CASES = DATA / "claims"
FORGED = ROOT / "tests" / "referee" / "forged"
HEXAGONAL = Problem.from_points(PAPER.points, orientations="hexagonal")


@pytest.mark.parametrize(
    ("name", "confirmed", "conventions"),
    [
        ("table.csv", "r x s F u k", ()),
        ("lines.txt", "r x s F u k", ()),
        ("blocks.txt", "r x s F slopes u k candidates", ()),
        ("partial.jsonl", "r x s J slopes u k candidates", ()),
        (
            "six-decimals.jsonl",
            "r start x s F J slopes u k candidates winners kind vertices F*",
            (),
        ),
        ("one-value-a-line.txt", "r x F", ()),
        ("from-zero.txt", "r x s F u k", ("s counts from 0", "k counts from 0")),
        ("k-counts.txt", "r x", ("k is the iteration",)),
    ],
)
def test_right_cases(name, confirmed, conventions):
    report = audit(PAPER, CASES / name, strict=True)
    assert (report.ok, list(report.confirmed)) == (True, confirmed.split())
    assert report.conventions == conventions
    assert {"descent", "polygon", "step-bound"} <= set(report.rules)
    assert report.intersections.count == 125


@pytest.mark.parametrize(
    ("name", "quantity", "r", "line"),
    [
        ("wrong-k-table.csv", "k", 2, 4),
        ("wrong-s-lines.txt", "s", 2, 3),
        ("wrong-z-blocks.txt", "candidates", 2, 31),
        ("wrong-slopes-partial.jsonl", "slopes", 2, 8),
        ("wrong-kind.txt", "kind", 4, 6),
    ],
)
def test_wrong_cases(name, quantity, r, line):
    report = audit(PAPER, CASES / name)
    assert [(v.quantity, v.r, v.line) for v in report.violations] == [(quantity, r, line)]
    assert (report.verdict, report.answer_optimal, report.misstep.r) == ("rejected", True, r)


def test_cases_of_scale():
    assert audit(load(CASES / "far-origin.csv"), CASES / "far-origin-closing.txt").ok
    assert audit(load(CASES / "outlier.csv"), CASES / "outlier-shifted.txt").verdict == "rejected"


@pytest.mark.parametrize("name", sorted(path.name for path in FORGED.glob("*.jsonl")))
def test_an_audit_passes_no_forged_log(name):
    path = FORGED / name
    stated = json.loads(path.read_text().split("\n")[0])["problem"]
    problem = Problem.from_points(zip(stated["x"], stated["y"], strict=True), stated["weights"])
    assert audit(problem, trace(problem, 1)).ok
    assert not audit(problem, path).ok


@pytest.mark.parametrize("r", range(1, 5))
def test_a_far_point_does_not_loosen_the_others(r):
    path = [(f"{x + 0.9 * (at == r):.6f}", f"{y:.6f}") for at, (x, y) in enumerate(PAPER_WALK)]
    assert audit(load(CASES / "outlier.csv"), path).verdict == "rejected"


def test_a_heavy_point_does_not_loosen_the_slopes():
    problem = Problem.from_points([*PAPER.points, (-1000, -400), (1000, 500)], [1] * 5 + [1e10] * 2)
    entries = log_of(problem, 1)
    entries[2]["u"] += 0.01
    assert not audit(problem, entries).ok


@pytest.mark.parametrize(
    ("form", "last", "said"),
    [
        ("({x}, {y}) u={u} k={k}", {"k": 8}, "the last k attains u, though no move follows"),
        ("iter {r1}: ({x}, {y})", {}, "iterations count from 1"),
        ("({x}, {y}) J={F}", {}, "J is taken as F"),
    ],
)
def test_a_habit_is_reported(folder, form, last, said):
    report = audited(folder, printed(form, [*ROWS[:4], ROWS[4] | last]), strict=True)
    assert (report.ok, report.conventions) == (True, (said,))


def test_k_may_be_the_move_that_led_here(folder):
    rows = [row | {"k": before["k"]} for row, before in zip(ROWS[1:], ROWS, strict=False)]
    report = audited(folder, printed("start (63, 97)\n\fk={k} x=({x}, {y})", rows), strict=True)
    assert report.conventions == ("k is about the move that led to the point",)
    assert report.ok


def test_a_habit_holds_for_the_whole_file(folder):
    ks = [6, 6, 1, 6, -1]  # from 0, but for one
    rows = [row | {"k": k} for row, k in zip(ROWS, ks, strict=True)]
    assert [v.r for v in audited(folder, printed("({x}, {y}) k={k}", rows)).violations] == [2]
    last = [*ROWS[:4], ROWS[4] | {"k": 4}]  # in J, but not the least
    assert [v.r for v in audited(folder, printed("({x}, {y}) k={k}", last)).violations] == [4]


def test_a_wrong_first_value_does_not_hide_its_name(folder):
    rows = [ROWS[0] | {"F": 400.5}, *ROWS[1:]]
    assert [v.r for v in audited(folder, printed("({x}, {y}) cost={F}", rows)).violations] == [0]


def test_ranks_settle_what_the_digits_leave_open(folder):
    small = Problem.from_points([(x / 1000, y / 1000) for x, y in PAPER.points])
    rows = [row | {"x": "0.1", "y": f"{int(row['y']) / 1000:.1f}"} for row in ROWS]
    assert audited(folder, printed("({x}, {y})", rows), small).verdict == "undecided"
    assert audited(folder, printed("({x}, {y}) s={s}", rows), small).ok


@pytest.mark.parametrize("form", ["{x} {y}", "x=({x}, {y}) F={F} u={u}", "x,y,F\n\f{x},{y},{F}"])
@pytest.mark.parametrize("name", ["x", "F"])
@pytest.mark.parametrize("r", [0, 2, 4])
@pytest.mark.parametrize("word", ["nan", "-inf"])
def test_no_number_is_a_rejection(folder, form, name, r, word):
    rows = [
        row | {name if name in form else "y": word} if at == r else row
        for at, row in enumerate(ROWS)
    ]
    report = audited(folder, printed(form, rows))
    assert (report.verdict, report.violations[0].r) == ("rejected", r)
    assert json.dumps(report.as_json(), default=str)


def test_float32_is_undecided_with_the_tolerance_that_would_pass():
    path = CASES / "single-precision.txt"
    report = audit(HEXAGONAL, path)
    assert (report.verdict, report.tolerance) == ("undecided", 3.3e-6)
    assert "--tolerance 3.3e-06 would pass" in report.violations[0].reason
    assert audit(HEXAGONAL, path, tolerance=report.tolerance).ok
    assert not audit(HEXAGONAL, path, tolerance=2e-6).ok


def test_an_answers_value_is_checked():
    (violation,) = audit(PAPER, CASES / "wrong-value.txt", answer_only=True).violations
    assert violation.reason == "F* is 12.5, but should be 340.2203"


def test_digits_excuse_little_of_an_answer():
    square = load(CASES / "square.csv")
    report = audit(square, CASES / "square-answer.txt", answer_only=True)
    assert (report.verdict, report.excess) == ("undecided", pytest.approx(2 - 2**0.5))
    for exact in ((2, 2), (Fraction(3, 2), Fraction(1501, 1000))):
        assert audit(square, [exact], answer_only=True).verdict == "rejected"
    report = audit(HEXAGONAL, [("73.13", "57.00")], answer_only=True)
    assert (report.ok, 0 < report.excess < 0.01) == (True, True)


def test_a_gap_accepts_an_answer_that_is_near_enough():
    verdicts = [audit(PAPER, [(73, 57)], answer_only=True, gap=g).verdict for g in (0.011, 0.01)]
    assert verdicts == ["verified", "rejected"]
    assert audit(PAPER, [("73", "57")], answer_only=True, gap=0.01).verdict == "undecided"
    wrong = audit(PAPER, [{"x": (73, 57), "F": 300}], answer_only=True, gap=0.02)
    assert wrong.violations[0].rule == "value"
    with pytest.raises(InputError, match="--answer-only"):
        audit(PAPER, PAPER_WALK, gap=0.1)


@pytest.mark.parametrize(
    ("walker", "cause"),
    [
        (walkers.tie_missed, judge.MISSED_TIE),
        (walkers.half_ranks_of_r0, judge.HALF_RANK),
        (walkers.kink_ignored, judge.OWN_WEIGHT),
        (walkers.farthest_candidate, None),
        (walkers.first_descent, None),
    ],
)
def test_the_likely_cause_is_named(walker, cause):
    named = []
    for problem, start in seeded_cases("causes", Bounds(inputs="mild")):
        given = {
            "orientations": [angle.as_integer_ratio() for angle in problem.orientations.angles],
            "points": [list(map(float, point)) for point in problem.points],
            "weights": list(map(float, problem.weights)),
            "start": start,
        }
        named += [v.cause for v in audit(problem, walker(given)[:30], start=start).violations[:1]]
        if len(named) == 20:
            break
    assert sum(cause in (found or "") if cause else not found for found in named) >= 16, named


def test_the_cause_of_a_wrong_claim(folder):
    rows = [*ROWS[:2], ROWS[2] | {"s": [3, 3, 2, 3]}, *ROWS[3:]]
    assert audited(folder, printed("({x}, {y}) s={s}", rows)).violations[0].cause == judge.HALF_RANK
    rows = [*ROWS[:2], ROWS[2] | {"u": -0.8284}, *ROWS[3:]]
    (violation,) = audited(folder, printed("({x}, {y}) u={u}", rows)).violations
    assert str(violation).endswith(f"likely cause: {judge.OWN_WEIGHT}")


def test_right_outputs_are_never_rejected_and_wrong_ones_never_pass():
    """A slice of tests/benchmarks/claims.py."""
    for program in programs(0, 400):
        report = program.audit()
        assert report.verdict != "rejected", program.text()
        if "would pass" in str(report.violations):
            assert program.audit(tolerance=report.tolerance).ok
        program.spoil()
        assert not program.audit(strict=True, brief=True).ok, program.text()


def test_the_verdict_says_what_was_and_was_not_checked(cli, folder):
    (folder / "out").write_text(printed("r={r} x=({x}, {y}) s={s} ms=3"))
    status, out, _ = cli("audit", SPECS / "paper.toml", "out")
    assert (status, out.split("\n")[0]) == (0, "out: verified, but not all of it was read")
    assert "values confirmed: r 5, x 5, s 5" in out
    assert "not read: 'ms' on line 1 and 4 more" in out
    status, out, _ = cli("audit", SPECS / "paper.toml", "out", "--strict", "--json")
    result = json.loads(out)
    assert (status, result["confirmed"]) == (1, {"r": 5, "x": 5, "s": 5})
    assert [(u["text"], u["line"], u["count"]) for u in result["unread"]] == [("ms", 1, 5)]


def test_a_long_walk_in_a_few_digits():
    problem = Problem.from_points([(i * 37 % 101, i * 53 % 103) for i in range(60)])
    path = [(f"{x:.2f}", f"{y:.2f}") for x, y in visited(trace(problem))]
    assert audit(problem, path).confirmed == {"x": len(path)}


def test_no_f_of_an_answer_is_impossible_or_too_coarse(folder):
    below = audited(folder, "x=(73, 37) F=335.000000", answer_only=True, gap=0.01)
    assert below.violations[0].rule == "value"
    assert audited(folder, "x=(73, 36) F=3e2", answer_only=True).verdict == "undecided"


def test_one_number_shows_no_habit_against_the_rest(folder):
    problem = Problem.from_points([(0, 0), (0, 4)], [1, 2], orientations="rectilinear")
    text = "(0, 0) s=[1, 1] k={}\n(0, 4) s=[2, 1]"
    verdicts = [audited(folder, text.format(k), problem).verdict for k in (2, 1, 4)]
    assert verdicts == ["verified", "undecided", "undecided"]
    assert audited(folder, text.format(4), problem, names="k=k").verdict == "rejected"


def test_right_ranks_rule_out_a_slip_in_them(folder):
    assert audited(folder, printed("({x}, {y}) s={s}", ROWS[:3])).violations[0].cause is None


def test_ranks_choose_among_the_walks_that_the_digits_allow(folder):
    points = [(37, -76), (10, -18), (-18, -1), (-15, -37), (40, -7)]
    far = [(29 * 10**13 + x, 10**15 + y) for x, y in points]
    problem = Problem.from_points(far, [2, 3, 1, 1, 2], orientations="120,150")
    ranks = ([5, 5], [4, 5], [4, 4], [4, 3])
    lines = [f'{{"event": "point_reached", "s": {s}, "x": [2.9e14, 1e15]}}' for s in ranks]
    assert audited(folder, "\n".join(lines), problem).ok


def test_ranks_that_fit_from_0_and_from_1_settle_nothing(folder):
    points = [(0, 0), (0.001, 0.001), (0.002, 0.002)]
    problem = Problem.from_points(points, [3, 1, 4], orientations="rectilinear")
    assert audited(folder, "(0.0, 0.0) s=[2, 2] J=[2, 3]", problem).verdict == "undecided"


def test_a_lone_k_of_0_does_not_make_the_rest_count_from_0(folder):
    problem = Problem.from_points([(8, 8), (16, 8)], orientations="uniform:5")
    report = audited(folder, "k = 0, x = (8, 8), s = [1, 2, 2, 1, 1], slopes = {1: 0.0}", problem)
    assert (report.ok, report.conventions) == (True, ("k is the iteration",))
