"""Several runs in one figure or table."""

import csv
import math
import re
from xml.etree import ElementTree

import pytest

from aloc_trace import InputError, Notice, Problem, audit, render, replay, solve, trace, write_log
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.descent import descent
from aloc_trace.figures.walks import CheckedWalk
from tests.figures.reading import elements, words
from tests.support import AWKWARD_NAMES, PAPER, PAPER_WALK, example, log_of


def under(orientations):
    return trace(Problem.from_points(PAPER.points, orientations=orientations))


@pytest.fixture
def logs(folder):
    write_log(trace(PAPER), "one.jsonl")
    write_log(trace(PAPER, 4), "four.jsonl.gz")
    return "one.jsonl", "four.jsonl.gz"


def test_runs_on_the_same_lines_share_a_panel_and_are_named_by_their_files(cli, folder, logs):
    assert cli("render", *logs, "-o", "a.svg") == (0, "", "")
    svg = (folder / "a.svg").read_text("utf-8")
    assert [words(svg).count(text) for text in ("one", "four", "y1", "S*")] == [1, 1, 1, 1]
    assert {"run-1", "run-2"} <= {path.get("class") for path in elements(svg, "path")}
    cli("render", *logs, "-o", "a.svg", "--name", "a, b", "--name", "c", "--view", "descent")
    assert words((folder / "a.svg").read_text("utf-8"))[-2:] == ["a, b", "c"]


def test_other_lines_get_a_panel_but_other_costs_do_not(drawn):
    runs = [under("octilinear"), trace(example("diagonals")), under("hexagonal")]
    shown = drawn(runs, names=["plain", "dear", "six"])
    assert shown.count("y1") == 2
    assert any(word.startswith("(a) octilinear; octilinear at costs") for word in shown)
    assert {"(b) hexagonal", "S* of plain", "S* of dear", "six"} <= set(shown)


def test_no_two_runs_differ_by_colour_alone(drawn, folder):
    drawn([log_of(PAPER)] * 30, view="descent", hide="legend")
    looks = {}
    for element in ElementTree.parse(folder / "a.svg").iter():
        if run := re.match(r"run-(\d+)", element.get("class", "")):
            look = element.get("stroke-dasharray"), element.get("d")
            looks.setdefault(run[1], []).append(look)
    assert len({tuple(look) for look in looks.values()}) == 30


def test_an_audited_walk_beside_ours(drawn):
    runs = {"ours": trace(PAPER), "theirs": audit(PAPER, [(63, 97), (63, 90), (63, 57), (63, 46)])}
    shown = drawn(runs)
    assert {"ours", "theirs", "wrong for theirs", "right for theirs", "S*"} <= set(shown)
    assert "theirs: Rejected" in " ".join(shown)


@pytest.mark.parametrize("view", ["plane", "descent"])
def test_each_verdict_begins_a_line_and_has_true_subscripts(drawn, folder, view):
    walk = [(63, 97), (63, 90), (63, 57), (63, 46)]
    runs = {"a_1": audit(PAPER, walk), "B": audit(PAPER, walk[:2])}
    shown = drawn(runs, view=view, width=150)
    assert [text[: text.index("ejected")] for text in shown if "Rejected" in text] == [
        "a_1: R",
        "B: R",
    ]
    assert "along a7 " in " ".join(shown)
    assert r"along $a$$_{7}$" in drawn(runs, "a.tex", view="table")


def test_an_answer_alone_is_a_mark_and_takes_no_steps(drawn, folder):
    runs = {"ours": log_of(PAPER), "theirs": audit(PAPER, [(73, 36)], answer_only=True)}
    assert "theirs (answer only)" in drawn(runs)
    marks = elements((folder / "a.svg").read_text("utf-8"), "path")
    classes = [path.get("class") for path in marks]
    assert (classes.count("run-2-point"), classes.count("run-2")) == (2, 0)
    table = drawn(runs, "a.md")
    assert "| theirs |  |  |  |  | verified, answer only |" in table
    assert "theirs: Only the answer was judged: (73, 36) with F = 340.2203." in table
    _, row = csv.DictReader(drawn(runs, "a.csv").splitlines())
    assert (row["steps"], float(row["x"]), float(row["y"])) == ("", 73, 36)
    assert "(73, 36)" in drawn(runs["theirs"], view="path")
    for view in ("plane", "graph"):
        assert "0 steps" not in " ".join(drawn(runs["theirs"], view=view, width=60))
    assert "0 steps" not in runs["theirs"]._repr_html_() + drawn(runs, "a.html")


def test_a_run_of_which_nothing_is_drawn_has_no_key(drawn):
    shown = drawn({"ours": trace(PAPER), "theirs": audit(PAPER, [(50, 50)])})
    assert ("ours" in shown, "theirs" in shown, "wrong for theirs" in shown) == (True, False, True)


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_nothing_says_plain_verified_of_an_output_that_was_not_all_read(drawn, folder):
    lines = (f"r={r} x=({x}, {y}) pressure={r + 0.5}\n" for r, (x, y) in enumerate(PAPER_WALK))
    (folder / "a.txt").write_text("".join(lines))
    report = audit(PAPER, "a.txt")
    assert (report.verdict, bool(report.unread)) == ("verified", True)
    texts = [drawn({"theirs": report}, name, view="table") for name in ("a.md", "a.tex", "a.csv")]
    texts += [" ".join(drawn(report)), report._repr_html_()]
    texts += re.findall('"verdict":"(.*?)"', drawn(report, "a.html"))
    assert [re.findall("erified.{0,14}", text) for text in texts] == [["erified, not all read"]] * 6


@pytest.mark.parametrize("name", ["paper", "diagonals", "knight"])
@pytest.mark.parametrize("lines", [None, 6])
def test_the_logarithmic_descent_is_of_the_gap_to_the_true_optimum(name, lines):
    *values, best = (state.F for state in replay(trace(example(name))))
    (scene,) = descent([CheckedWalk.of(log_of(example(name))[:lines])], Options(log=True)).panels
    (curve,) = next(item.paths for item in scene.items if item.style == "walk")
    expected = [math.log10(value - best) for value in values[: lines and 2]]
    assert [height for _, height in curve] == pytest.approx(expected)


def test_a_gap_is_not_lost_beside_a_far_point():
    problem = Problem.from_points([(0, 0), (1, 0), (2, 0), (3, 0), (10**30, 0)])
    assert CheckedWalk.of(trace(problem)).gaps() == [4, 1, 0]


def test_a_summary_has_a_row_for_each_run(drawn):
    def runs():
        return [under("octilinear"), under("hexagonal"), log_of(PAPER, 4)[:6]]

    with pytest.warns(Notice, match="run 3 is drawn only as far"):
        lines = drawn(runs(), "a.md", names=["a", "b", "c"], exact=True).splitlines()
    assert lines[2] == r"| a | octilinear | y1 | 4 | (73, 36) | 179 + 114\*sqrt(2) | verified |"
    assert lines[4] == "| c | octilinear | y4 | 1 |  |  | unfinished |"
    with pytest.warns(Notice):
        rows = list(csv.DictReader(drawn(runs(), "a.csv").splitlines()))
    assert [row["kind"] for row in rows] == ["point", "region", ""]
    assert rows[1]["run"] == "hexagonal, from point 1"
    for name in ("a.md", "a.csv"):  # our own summary is replaced unasked
        assert "from point 2" in drawn([trace(PAPER), trace(PAPER, 2)], name)


def test_names_stay_text(drawn):
    runs = {name: log_of(PAPER) for name in AWKWARD_NAMES}
    shown = [name.replace("\x1b", "\\x1b") for name in AWKWARD_NAMES]
    assert set(shown) <= set(drawn(runs, view="descent"))
    cells = [row[0] for row in csv.reader(drawn(runs, "a.csv").splitlines())]
    assert cells[1:] == [name.replace("=1", "'=1") for name in shown]
    assert "<b>" not in render(runs, view="table")._repr_html_()


@pytest.mark.parametrize(
    ("flags", "reason"),
    [
        ("-o a.md --unit km", "--unit is for --view plane"),
        ("-o a.svg --name x", "one --name for each log"),
        ("-o a.svg --at 5", "one.jsonl: there is no iteration 5"),
        ("-o a.svg --log", "--log is for --view descent"),
        ("-o a.svg --radius nan", "--radius is a positive number"),
        ("-o a.md --candidates", "the table of one log"),
        ("-o a.md --hide lines", "--hide lines is for --view plane"),
    ],
)
def test_refusals(cli, logs, flags, reason):
    outcome = cli("render", *logs, *flags.split())
    assert (outcome.status, reason in outcome.err) == (2, True)


def test_too_many_runs_for_a_picture():
    with pytest.raises(InputError, match="past the limit of 30"):
        render([log_of(PAPER)] * 31, view="descent").save("a.svg")


@pytest.mark.parametrize("runs", [["a.jsonl", "b.jsonl"], [solve(PAPER), solve(PAPER)]])
def test_a_list_of_other_things_is_not_taken_for_a_broken_log(runs):
    with pytest.raises(InputError, match="run 1: expected events, from trace or read_log"):
        render(runs)
