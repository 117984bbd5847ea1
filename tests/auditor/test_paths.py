"""Paths in the forms that programs print and people type."""

import json

import numpy as np
import pytest

from aloc_trace import InputError, audit, replay, trace
from tests.support import PAPER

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


@pytest.mark.parametrize("name", ["printf", "with F", "header", "prose", "the paper", "LaTeX"])
def test_a_listed_f_is_checked(folder, name):
    (folder / "path").write_text(FORMS[name]([*ROWS[:4], (4, 73, 36, 340.25)]))
    assert [(v.rule, v.r) for v in audit(PAPER, "path").violations] == [("value", 4)]


def test_a_listed_iteration_is_checked(folder):
    (folder / "path").write_text(FORMS["header"]([*ROWS[:4], (7, 73, 36, 340.22)]))
    assert [(v.rule, v.line) for v in audit(PAPER, "path").violations] == [("order", 6)]


def test_a_violation_gives_the_files_own_line(folder):
    (folder / "path").write_text("# a run\n\nx y\n63 97\n\n63 57\n")
    assert audit(PAPER, "path").violations[0].line == 6


def test_columns_can_be_named(folder):
    (folder / "path").write_text(lines("7 {y} 0.5 {x} {F}"))
    with pytest.raises(InputError, match="--columns"):
        audit(PAPER, "path")
    assert audit(PAPER, "path", columns="_,y,_,x,F").ok


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("no points today\n", "no points"),
        ("63 97\n63\n63 57\n", "line 2"),
        ("63 97\nnan 90\n", "line 2: x 'nan' is not a finite number"),
        ("(63, 97)\n63 90\n", "line 2"),
        ("63 97\n1e999999999 0\n", "line 2: .*past the limit"),
        ('{"seq":0,"event":"problem_stated"}', "this is a log"),
    ],
)
def test_an_unreadable_path_is_no_verdict(folder, text, message):
    (folder / "path").write_text(text)
    with pytest.raises(InputError, match=message):
        audit(PAPER, "path")
