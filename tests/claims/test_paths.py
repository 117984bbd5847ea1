"""Paths in the forms that programs print and people type."""

import json
from itertools import pairwise

import numpy as np
import pytest

from aloc_trace import InputError, Notice, Problem, audit, replay, trace
from tests.support import PAPER

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
ROWS = [(s.r, int(s.x[0]), int(s.x[1]), round(s.F, 2)) for s in replay(trace(PAPER))]


def lines(form, head="", tail="", rows=ROWS):
    return head + "".join(form.format(r=r, x=x, y=y, F=f) + "\n" for r, x, y, f in rows) + tail


FORMS = {
    "plain": lambda rows: lines("{x} {y}", rows=rows),
    "by hand": lambda rows: lines("({x}, {y})", rows=rows),
    "printf": lambda rows: lines("{r:3d} {x:12.6f} {y:12.6f} {F:.2f}", rows=rows),
    "exponents": lambda rows: lines("{x:.4e}\t{y:.4e}", rows=rows),
    "counter": lambda rows: lines("{r},{x},{y}", rows=rows),
    "with F": lambda rows: lines("{x},{y},{F}", rows=rows),
    "header": lambda rows: lines("{y},{F},{r},{x}", "Y,cost,Iter,X\n", rows=rows),
    "semicolons": lambda rows: lines("{x:.1f};{y:.1f};{F}", "x;y;F\n", rows=rows).replace(".", ","),
    "prose": lambda rows: lines(
        "iter {r}: x = {x}, y = {y}, F = {F}", "Starting\n", "Done\n", rows
    ),
    "the paper": lambda rows: lines("x^({r}) = ({x}, {y}), F(x^({r})) = {F}", rows=rows),
    "Markdown": lambda rows: lines("| {r} | {x} | {y} |", "| r | x | y |\n|--|--|--|\n", rows=rows),
    "LaTeX": lambda rows: lines(r"{r} & $({x}, {y})$ & {F} \\", "\\toprule\n", rows=rows),
    "NumPy": lambda rows: str(np.array([row[1:3] for row in rows], float)),
    "Python": lambda rows: str([row[1:3] for row in rows]),
    "NumPy scalars": lambda rows: str([tuple(np.array(row[1:3], float)) for row in rows]),
    "fractions": lambda rows: lines("(Fraction({x}, 1), Decimal('{y}'))", rows=rows),
    "a named list": lambda rows: f"path = {[row[1:3] for row in rows]}",
    "records": lambda rows: lines("Point(x={x}, y={y}),", rows=rows).replace("\n", " "),
    "dicts": lambda rows: str([{"x": x, "y": y, "F": f} for _, x, y, f in rows]),
    "arrows": lambda rows: "Path: " + " -> ".join(str(row[1:3]) for row in rows),
    "moves": lambda rows: "".join(
        f"step {b[0]}: {a[1:3]} -> {b[1:3]}\n" for a, b in pairwise(rows)
    ),
    "other pairs": lambda rows: lines("iter {r}: dir=(0, -1) x=({x}, {y}) step=7", rows=rows),
    "a slope": lambda rows: lines("{r} ({x}, {y}) tilt -0.41", rows=rows),
    "step lengths": lambda rows: lines("{r},{x},{y},7", "k,x,y,step\n", rows=rows),
    "pandas": lambda rows: lines("{r}  {x}.0  {y}.0", "      x     y\n", rows=rows),
    "converged": lambda rows: lines("({x}, {y})", "", "Converged at (73.00, 36.00)\n", rows),
    "summed up": lambda rows: lines("{x} {y}", "", "Optimal point: (73, 36)\nF* = 340\n", rows),
    "the end named": lambda rows: lines("({x}, {y})", "", "optimal: (73, 36)\n", rows[:-1]),
    "the start named": lambda rows: (
        "Demand points: [(63, 97), (102, 7)]\nStart: (63, 97)\n"
        + lines("iter {r}: x = ({x}, {y})", "", "x* = (73, 36), F* = 340.22\n", rows)
    ),
    "told": lambda rows: lines(
        "move along a line to ({x}, {y})", "start (63, 97)\n", rows=rows[1:]
    ),
    "timed": lambda rows: lines("[12:00:01] Step 5: x = ({x}, {y}), ∂₊G(x; a) = -1.8", rows=rows),
    "directions": lambda rows: lines("{r} ({x}, {y}) 7", "Results of the run\n", rows=rows),
    "a header over pairs": lambda rows: lines(
        r"{r} & ({x}, {y}) & {F} & 7 \\", "$r$ & $x^{(r)}$ & $F$ & $ms$ \\\\\n", rows=rows
    ),
    "remarks": lambda rows: lines(
        "[{r}] {x} {y}", "", "# from (63, 97)\nDone in 4 steps, 0.003 s\nF* = 179 + 114√2\n", rows
    ),
    "a last round": lambda rows: lines(
        "iter {r}: x=({x}, {y})", "", "iter 5: x=(73, 36) converged\n", rows
    ),
    "F first, and at the end": lambda rows: lines(
        "F = {F}\nx = ({x}, {y})", "", "F = 340.22\n", rows
    ),
    "bounds": lambda rows: lines(
        "{x} {y}", "min x = 10, max x = 197\nmin y = 7, max y = 97\n", rows=rows
    ),
    "headings": lambda rows: lines("{x} {y}", "## Run 2\n", "## Final cost: 340.22\n", rows),
    "a row for each name": lambda rows: "".join(
        f"{name}: {' '.join(map(str, values))}\n"
        for name, values in zip(["iter", "x", "y", "F"], zip(*rows, strict=True), strict=True)
    ),
    "a note on each row": lambda rows: lines("{r} {x} {y} go on down", "r x y note\n", rows=rows),
    "one title for both": lambda rows: lines("{r}|({x}, {y})|{F}", "r|(x, y)|F\n", rows=rows),
    "a list after a count": lambda rows: f"n=5 path={[row[1:3] for row in rows]}",
    "a matrix": lambda rows: "path = [{}]".format("; ".join(f"{x} {y}" for _, x, y, _ in rows)),
    "the start twice": lambda rows: lines(
        "iter {r}: x=({x}, {y})", "Start: (63, 97)\n", "Start: (63, 97)\n", rows
    ),
    "the end only in the path": lambda rows: lines(
        "iter {r}: x=({x}, {y})", "", f"Path: {[row[1:3] for row in rows]}", rows[:-1]
    ),
    "JSON under a header": lambda rows: json.dumps([["r", "x", "y", "F"], *rows]),
    "JSON, split": lambda rows: json.dumps({"columns": ["r", "x", "y", "F"], "data": rows}),
    "JSON": lambda rows: json.dumps([row[1:3] for row in rows], indent=1),
    "JSON Lines": lambda rows: lines('{{"r": {r}, "x": [{x}, {y}], "F": {F}}}', rows=rows),
    "JSON object": lambda rows: json.dumps({"path": [{"x": x, "y": y} for _, x, y, _ in rows]}),
}


@pytest.mark.parametrize("name", FORMS)
def test_each_form_passes_and_its_faulty_twin_fails(folder, name):
    for encoding, ending in (("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")):
        (folder / "path").write_text(FORMS[name](ROWS), encoding, newline=ending)
        report = audit(PAPER, "path")
        assert (report.ok, report.steps) == (True, 4)
    (folder / "path").write_text(FORMS[name]([*ROWS[:3], (3, 63, 46, 346.08), ROWS[4]]))
    assert [(v.rule, v.r) for v in audit(PAPER, "path").violations] == [("steepest", 2)]


@pytest.mark.parametrize(
    "name", ["printf", "with F", "header", "prose", "the paper", "a header over pairs"]
)
def test_a_listed_f_is_checked(folder, name):
    (folder / "path").write_text(FORMS[name]([*ROWS[:4], (4, 73, 36, 340.25)]))
    assert [(v.rule, v.r) for v in audit(PAPER, "path").violations] == [("value", 4)]


def test_a_listed_iteration_is_checked(folder):
    (folder / "path").write_text(FORMS["header"]([*ROWS[:4], (7, 73, 36, 340.22)]))
    assert [(v.rule, v.line) for v in audit(PAPER, "path").violations] == [("order", 6)]


def test_a_violation_gives_the_files_own_line(folder):
    (folder / "path").write_text("# a run\n\nx y\n63 97\n\n63 57\n")
    assert audit(PAPER, "path").violations[0].line == 6


@pytest.mark.parametrize(
    ("text", "rule", "line"),
    [
        (FORMS["prose"](ROWS) + "optimal: (73, 36), F = 999.99", "value", 8),
        (lines("best ({x}, {y})", rows=[*ROWS[:2], *ROWS[1:]]), "no-repeat", 3),
        (lines("{x}.0 {y}.0", tail="optimal: (73.04, 36.00)"), "answer", 6),
        (lines("{x} {y}", tail="optimal: (73, 20)"), "stop", 5),
        (FORMS["moves"](ROWS).replace("3: (63, 57)", "3: (5, 5)"), "adjacent", 3),
        (
            lines("Solution: ({x}, {y})", "From (63, 97)\n", rows=[ROWS[1], *ROWS[1:]]),
            "no-repeat",
            3,
        ),
        (lines("iter {r}: ({x}, {y})", tail="iter 5: (73, 36)"), "no-repeat", 6),
        (lines("iter {r}: ({x}, {y})", tail="iter 5: (73, 20), stop"), "stop", 5),
        (lines("iter {r}: ({x}, {y})", tail="iter 5: (73, 36) F=350.22, stop"), "value", 6),
        (lines("F = {F}\nx = ({x}, {y})", tail="F = 350.22"), "value", 11),
        (FORMS["JSON Lines"](ROWS) + "## Final cost: 350.22", "value", 6),
        (lines("{x} {y}", tail="## Final cost: 350.22"), "value", 6),
        (lines("{x} {y}", tail="#### Optimum (73, 36), F = 350.22 ####"), "value", 6),
        (lines("{x} {y}", tail="x_min = (73, 20), max_iter = 9"), "names", 6),
        (lines("{x} {y}", tail="optimal: 73 20"), "stop", 5),
        (lines("{x} {y}", tail="Optimal value: F = 999.9"), "value", 6),
        (lines("{x} {y}", tail="optimal: (73, 36) with total cost 999"), "value", 6),
        (lines("x_{r} = ({x}, {y}), F_{r} = 1"), "value", 1),
        (FORMS["a named list"](ROWS) + ", F = 1", "value", 1),
        (json.dumps({"path": [row[1:3] for row in ROWS], "fun": 9}), "value", 1),
        (FORMS["LaTeX"]([*ROWS[:4], (4, 73, 36, 340.25)]), "names", 6),
        ("start = (63, 97), result = (500, 500)", "adjacent", 1),
        (json.dumps({"path": [row[1:3] for row in ROWS], "solution": [73, 20]}), "stop", 1),
        (json.dumps({"path": [row[1:3] for row in ROWS], "x": 73, "y": 20}), "stop", 1),
    ],
)
def test_nothing_is_lost_where_lines_are_merged(folder, text, rule, line):
    (folder / "path").write_text(text)
    assert [(v.rule, v.line) for v in audit(PAPER, "path").violations] == [(rule, line)]


def test_the_answer_is_the_last_point_of_its_line(folder):
    (folder / "path").write_text("path = [(73, 36), (500, 500)]")
    assert audit(PAPER, "path", answer_only=True).answer == (500, 500)


@pytest.mark.parametrize("text", ["73 36 340.2", "1 73 36"])
def test_three_columns_of_an_answer(folder, text):
    (folder / "path").write_text(text)
    assert audit(PAPER, "path", answer_only=True).answer == (73, 36)
    (folder / "path").write_text("4 73 36")
    assert audit(PAPER, "path", answer_only=True).answer == (73, 36)
    (folder / "path").write_text("73 36 4")
    assert audit(PAPER, "path", answer_only=True).violations[0].rule == "value"


def test_f_may_have_its_thousands_grouped(folder):
    heavy = Problem.from_points(PAPER.points, [1000] * 5)
    text = "".join(f"x = {state.x}, F = {state.F:,.2f}\n" for state in replay(trace(heavy)))
    (folder / "path").write_text(text)
    report = audit(heavy, "path")
    assert (report.ok, "value" in report.rules) == (True, True)


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (lines("({x}, {y})", tail="(None, None)"), "line 6 of the path: .*None.* is not checked"),
        (
            lines("{r} ({x}, {y}) 1 7"),
            "line 1 of the path: '7' is not checked; lines like it: 4 more",
        ),
        (json.dumps({"path": [row[1:3] for row in ROWS], "nit": 9}), "not checked.*'nit'"),
        (lines("{x},{y},0.5", "x,y,gap\n"), "not checked in the path: 'gap'"),
        (FORMS["counter"](ROWS), "r from column 1, x from column 2"),
        (FORMS["a named list"](ROWS) + ", G = 1", "not checked in the path: 'G'"),
    ],
)
def test_what_is_guessed_or_not_checked_is_said(folder, text, notice):
    (folder / "path").write_text(text)
    with pytest.warns(Notice, match=notice):
        assert audit(PAPER, "path").ok


def test_columns_can_be_named(folder):
    (folder / "path").write_text(lines("7 {y} 0.5 {x} {F}"))
    with pytest.raises(InputError, match="--columns"):
        audit(PAPER, "path")
    assert audit(PAPER, "path", columns="_,y,_,x,F").ok
    (folder / "path").write_text(lines("{r} ({x}, {y}) 1 7"))
    assert audit(PAPER, "path", columns="r,x,y,F,_").violations[0].rule == "value"


@pytest.mark.parametrize("closing", ["(73.13, 57.00), F = {:.1f}", "(73.1325, 57)", "(73, 57)"])
@pytest.mark.parametrize("listed", [None, -1])
def test_a_closing_line_has_digits_of_its_own(folder, closing, listed):
    problem = Problem.from_points(PAPER.points, orientations="hexagonal")
    states = list(replay(trace(problem)))
    text = "".join(f"({s.x[0]:g}, {s.x[1]:g}), F = {s.F:.6f}\n" for s in states[:listed])
    (folder / "path").write_text(f"{text}optimal: {closing.format(states[-1].F)}")
    assert audit(problem, "path").ok == (closing != "(73, 57)" or listed is None)


def test_a_closing_line_may_be_a_short_step(folder):
    problem = Problem.from_points([(0, 0), (0.02, 0), (0.04, 0)], orientations="rectilinear")
    (folder / "path").write_text("(0.0, 0.0)\noptimal: (0.02, 0.0)")
    assert audit(problem, "path", tolerance=0).steps == 1
    assert audit(problem, "path", tolerance=0, answer_only=True).ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("no points today\n", "no points"),
        ("63 97\n63\n63 57\n", "line 2"),
        ("(63, 97)\n63 90\n", "line 2"),
        ("x = 63, y = 97\nx = 63", "line 2: y is missing"),
        ("5 5\n63,97\n63,90\n", "line 1: .*not separated"),
        ("x,y\n73,36\n5;5\n", "line 3"),
        ("63 97\n1e999999999 0\n", "line 2: .*past the limit"),
        ('{"seq":0,"event":"problem_stated"}', "this is a log"),
    ],
)
def test_an_unreadable_path_is_no_verdict(folder, text, message):
    (folder / "path").write_text(text)
    with pytest.raises(InputError, match=message):
        audit(PAPER, "path")
