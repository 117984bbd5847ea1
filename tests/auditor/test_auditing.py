"""Verdicts on lists of visited points."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from aloc_trace import InputError, Problem, audit, solve, trace, verify
from aloc_trace.strategies import problems
from tests.support import PAPER, PAPER_WALK, any_legal_walk, example, visited

HEXAGONAL = Problem.from_points(PAPER.points, orientations="hexagonal")


def printed(points, form):
    return [(format(x, form), format(y, form)) for x, y in points]


def test_the_papers_five_points_pass_and_give_the_whole_log():
    report = audit(PAPER, PAPER_WALK)
    assert (report.ok, report.steps, report.excess) == (True, 4, 0)
    assert list(report.events()) == list(trace(PAPER))


@pytest.mark.parametrize(
    ("path", "rule", "r", "words", "optimal"),
    [
        (PAPER_WALK[1:], "start", 0, "no demand point", True),
        ([*PAPER_WALK[:3], (63, 46), (73, 36)], "steepest", 2, "a_1 is steeper (−0.4142)", True),
        ([(63, 97), *PAPER_WALK[2:]], "adjacent", 1, "past the adjacent point (63, 90)", True),
        ([(63, 97), (63, 94)], "adjacent", 1, "short of", False),
        ([(63, 97), (70, 80)], "adjacent", 1, "along no orientation", False),
        ([(63, 97), (63, 143)], "directions", 0, "leaves P", False),
        ([(63, 97), (63, 90), (63, 97)], "no-repeat", 2, "visited before, at r=0", False),
        (PAPER_WALK[:-1], "stop", 3, "a_7 still descends", False),
        ([*PAPER_WALK, (73, 20)], "stop", 4, "no direction descends", False),
    ],
)
def test_a_fault_is_named_with_its_place(path, rule, r, words, optimal):
    report = audit(PAPER, path)
    (violation,) = report.violations
    assert (violation.rule, violation.r, violation.line) == (rule, r, r + 1)
    assert words in violation.reason
    assert (report.verdict, report.answer_optimal) == ("rejected", optimal)
    assert verify(report.events()).verdict == "unfinished"


def test_a_start_can_be_required():
    assert audit(PAPER, PAPER_WALK, start=1).ok
    assert audit(PAPER, PAPER_WALK, start=2).violations[0].rule == "start"


@pytest.mark.parametrize(("form", "tolerance"), [(".1f", 0.05), (".4f", 5e-5), (".4g", 0.005)])
def test_the_tolerance_follows_the_digits(form, tolerance):
    path = printed(visited(trace(HEXAGONAL)), form)
    report = audit(HEXAGONAL, path)
    assert (report.ok, report.tolerance) == (True, pytest.approx(tolerance, rel=0.01))
    path[1] = printed([(float(path[1][0]) + 4 * tolerance, 90)], form)[0]
    assert audit(HEXAGONAL, path).verdict == "rejected"
    assert audit(HEXAGONAL, path, tolerance=6 * tolerance).tolerance_from == "as given"
    assert audit(HEXAGONAL, path, tolerance=6 * tolerance).verdict != "rejected"


def test_too_few_digits_neither_pass_nor_accuse():
    small = Problem.from_points([(x / 100, y / 100) for x, y in PAPER.points])
    report = audit(small, printed(visited(trace(small)), ".1f"))
    assert (report.ok, report.verdict) == (False, "undecided")
    assert "too few to tell" in report.violations[0].reason


@pytest.mark.parametrize("zero", ["0", "0.0"])
def test_digits_too_coarse_for_the_problem_are_not_taken_as_written(zero):
    problem = Problem.from_points([(0, 0), (0.03, 0), (0, 0.03)], [5, 1, 1])
    assert audit(problem, [(zero, zero)]).verdict == "undecided"
    assert audit(problem, [("0.000", "0.000")]).ok
    assert audit(problem, [(0.0, 0.0)]).ok


def test_each_column_has_its_own_digits():
    path = [(f"{x:.2f}", f"{y:.4f}") for x, y in visited(trace(HEXAGONAL))]
    assert audit(HEXAGONAL, path).ok
    path[1] = path[1][0], "90.0010"
    assert audit(HEXAGONAL, path).verdict == "rejected"


def test_a_heavy_weight_does_not_excuse_a_wrong_f(folder):
    problem = Problem.from_points([(0, 0), (10, 0), (0, 10)], [10**9, 1, 1])
    for value, verdict in (("20.000000", "verified"), ("20.010000", "rejected")):
        (folder / "path").write_text(f"x y F\n0 0 {value}\n")
        assert audit(problem, "path").verdict == verdict


@pytest.mark.parametrize("answer_only", [False, True])
def test_narrow_angles_raise_a_doubt_but_give_no_pass(answer_only):
    points = [(5000000, 5000000), (5000100, 5000030), (5000020, 5000100)]
    problem = Problem.from_points(points, [5, 1, 1], orientations="0,0.000001,90")
    verdicts = [
        audit(problem, [(5000000 + off, 5000000.0)], answer_only=answer_only).verdict
        for off in (0.0, 3.0, 30.0)
    ]
    assert verdicts == ["verified", "undecided", "rejected"]


@pytest.mark.parametrize(
    ("points", "weights", "path", "words"),
    [
        ([(1, 4), (1, 3), (5, 4), (6, 4)], [2, 1, 1, 1], [(6, 4), (6, 3)], "a_7, which leaves P"),
        ([(0, 0), (3, 0)], [1, 2], [(3, 0), (0, 0)], "no direction descends"),
        (
            [(0, 0), (1.0000000001, -1e-10), (0, 2)],
            None,
            [(1.0000000001, -1e-10), (1.0000000001, 0.0), (1.0, 0.0), (0.5, 0.5), (0.0, 0.0)],
            "r=0, line 1: moved along a_3",
        ),
    ],
)
def test_the_witness_is_the_move_that_was_made(points, weights, path, words):
    assert words in str(audit(Problem.from_points(points, weights), path).violations[0])


@given(problems(), st.integers(0, 7), st.randoms(), st.sampled_from(["", ".3f", "g", ".0f", ".9e"]))
def test_no_legal_walk_is_rejected_however_it_is_rounded(problem, place, random, form):
    events = any_legal_walk(problem, place % problem.n, random.choice)
    path = printed(visited(events), form)
    assert audit(problem, path).verdict != "rejected"
    assert audit(problem, path, answer_only=True).verdict != "rejected"


@given(problems(inputs="mild"), st.integers(0, 7), st.randoms(), st.integers(0, 30))
def test_a_full_walk_passes_and_one_with_a_point_missing_does_not(problem, place, random, gap):
    events = any_legal_walk(problem, place % problem.n, random.choice)
    path = visited(events)
    report = audit(problem, path, start=events[0].start)
    assert list(report.events()) == events
    del path[gap % len(path)]
    if path and (shorter := audit(problem, path, start=events[0].start)).ok:
        # Only a tie can offer another legal walk through the remaining points.
        assert visited(shorter.events()) == path
        assert verify(shorter.events()).ok


def test_answer_only_accepts_any_point_of_the_optimal_set():
    problem = example("region")
    xs, ys = zip(*solve(problem).vertices, strict=True)
    inside = sum(xs) / len(xs), sum(ys) / len(ys)
    assert audit(problem, [(999, 999), inside], answer_only=True).ok


def test_answer_only_says_how_much_worse():
    report = audit(PAPER, [(73, 57)], answer_only=True)
    assert report.excess == pytest.approx(343.82337649086287 - 340.22034611053283)
    assert "F is worse than F* = 340.2203 by 3.603" in report.violations[0].reason
    assert not audit(PAPER, [("73.0000", "36.0002")], answer_only=True).ok


@pytest.mark.parametrize(
    ("path", "settings"),
    [([], {}), ([(1, 2, 3)], {}), ([("a", 1)], {}), (7, {}), (PAPER_WALK, {"tolerance": -1})],
)
def test_unusable_calls(path, settings):
    with pytest.raises(InputError):
        audit(PAPER, path, **settings)
