"""Every quantity in the ways that programs print it, and what is said of the rest."""

import json

import numpy as np
import pytest

from aloc_trace import InputError, Problem, audit, read_log, render, replay, trace, write_log
from tests.support import PAPER, PAPER_WALK, example, log_of

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")


def values(state):
    slopes = {slope.k: round(slope.slope, 5) for slope in state.slopes}
    return {
        "r": state.r,
        "r1": state.r + 1,
        "x": f"{state.x[0]:g}",
        "y": f"{state.x[1]:g}",
        "F": round(state.F, 4),
        "u": round(state.u, 4),
        "k": state.k or "",
        "k0": state.k or 0,
        "s": list(state.s),
        "ss": " ".join(map(str, state.s)),
        "J": list(slopes),
        "slopes": slopes,
        "listed": list(slopes.values()),
        "each": "".join(f"\n  k={k} slope={slope}" for k, slope in slopes.items()),
        "z": [c.z for c in state.candidates],
        "zs": "".join(f"\n candidate {c.j}: {c.z} d={c.distance}" for c in state.candidates),
        "t": min([c.distance for c in state.candidates], default=0),
        "w": list(state.winners),
    }


ROWS = [values(state) for state in replay(trace(PAPER))]
for _before, _row in zip(ROWS[:1] + ROWS, ROWS, strict=False):
    _row["dF"] = round(_row["F"] - _before["F"], 2)


def audited(folder, text, problem=PAPER, **settings):
    (folder / "output").write_text(text, "utf-8")
    return audit(problem, "output", **settings)


def printed(form, rows=ROWS):
    head, _, line = form.rpartition("\f")
    return head + "".join(line.format(**row) + "\n" for row in rows)


# A header, if any, comes before \f. Then the quantities besides x, and a value to spoil at r = 2.
FORMS = [
    ("x^({r}) = ({x}, {y}), F(x^({r})) = {F}, u^({r}) = {u}, s_{r} = {s}", "r s F u", {"u": -0.42}),
    ("r={r} x={x} y={y} s: {ss} F={F} u={u} k={k0}", "r s F u k", {"ss": "3 3.5 2 4"}),
    ("({x}, {y}) J={J} slopes={listed} winners={w}", "J slopes winners", {"J": [1, 3, 5]}),
    ("({x}, {y}) slopes={slopes}", "slopes", {"slopes": {1: -0.41421, 3: 1.1}}),
    ("({x}, {y}) winners={w}", "winners", {"w": [1, 2]}),
    ("x = ({x}, {y}){each}", "slopes", {"each": "\n  k=1 slope=-0.5\n  k=3 slope=1.0"}),
    ("x = ({x}, {y}) candidates={z}", "candidates", {"z": [(110, 57), (73, 57), (104, 57)]}),
    ("x = ({x}, {y}){zs}", "candidates", {"zs": "\n candidate 2: (111.0, 57.0) d=47.0"}),
    ("iter {r} | x = ({x}, {y}) | dF = {u}", "r u", {"u": -0.1716}),
    ("k={r} x=({x},{y}) cost {F}", "r F", {"F": 348.9}),
    ("F({x}, {y}) = {F}", "F", {"F": 348.9}),
    ("Step {r1}:\n  position ({x}, {y})\n  objective {F}", "r F", {"F": 348.9}),
    ("Iteration {r}, F = {F}\n x = ({x}, {y})", "r F", {"F": 348.9}),
    ("x=array([{x}., {y}.]) F=np.float64({F})", "F", {"F": 348.9}),
    ("\x1b[32m({x}, {y})\x1b[0m direction {k0}", "k", {"k0": 7}),
    ("{{'r': {r}, 'x': ({x}, {y}), 's': {s}}}", "r s", {"s": [3, 3.5, 3, 3.5]}),
    ('{{"step": {r}, "point": [{x}, {y}], "u": {u}}}', "r u", {"u": -0.42}),
    ("r x y s1 s2 s3 s4 F k u\n\f{r} {x} {y} {ss} {F} {k} {u}", "r s F u k", {"k": 7}),
    ("# iter x y F u k\n\f{r} {x} {y} {F} {u} {k}", "r F u k", {"u": -0.42}),
    ("r  x  s  F\n\f{r}  ({x}, {y})  {s}  {F}", "r s F", {"s": [3, 3.5, 2, 3]}),
    ('r,x,s\n\f{r},"({x}, {y})","{s}"', "r s", {"s": [3, 3.5, 2, 3]}),
    ("Iteration,x1,x2,Objective value\n\f{r},{x},{y},{F}", "r F", {"F": 348.9}),
    ("{x} {y} F={F}", "F", {"F": 348.9}),
]


@pytest.mark.parametrize(("form", "quantities", "wrong"), FORMS)
def test_each_form_is_read_whole_and_a_wrong_value_found(folder, form, quantities, wrong):
    report = audited(folder, printed(form), strict=True)
    assert (report.ok, set(report.confirmed)) == (True, {"x", *quantities.split()})
    report = audited(folder, printed(form, [*ROWS[:2], ROWS[2] | wrong, *ROWS[3:]]))
    (violation,) = report.violations
    assert (report.verdict, violation.r) == ("rejected", 2)
    assert violation.quantity in quantities.split()


@pytest.mark.parametrize(
    "form",
    [
        "iter {r}: {x} {y}",
        "x={x},{y}",
        "x[0]={x} x[1]={y}",
        "- x: {x}\n  y: {y}",
        "x⁽{r}⁾ = ({x}, {y})",
        "{r}. ({x}, {y})",
        "POINT({x} {y})",
        "z = ({x}, {y})",
        "s = ({x}, {y})",
        "lat,lon\n\f{y},{x}",
        "x (km),y (km)\n\f{x},{y}",
        "name,x,y\n\fA,{x},{y}",
        "east,north\n\f{x},{y}",
        "Start: 63 97\n\f{x} {y}",
        "Run with 5 points and 4 orientations\n\f{x} {y}",
        "Demand points:\n(63, 97)\n(102, 7)\nPath:\n\f({x}, {y})",
        "point 1: (63, 97)\npoint 2: (102, 7)\n\fiter {r}: x=({x}, {y})",
        "12:00:00 INFO loading 5 points\n\f2026-12-20 12:00:01,123 INFO x=({x}, {y})",
        "x=({x}, {y}) best=({x}, {y})",
    ],
)
def test_the_points_are_found_among_other_things(folder, form):
    assert audited(folder, printed(form)).confirmed["x"] >= 5
    assert audited(folder, printed(form, ROWS[:-1])).violations[0].rule == "stop"


@pytest.mark.parametrize("form", ["r={r} s={s}", "r s1 s2 s3 s4\n\f{r} {ss}"])
def test_ranks_name_the_points_where_no_x_is_given(folder, form):
    report = audited(folder, printed(form))
    assert (report.ok, report.confirmed, report.answer) == (True, {"r": 5, "s": 5}, (73, 36))
    assert not audited(folder, printed(form, ROWS[:-1])).ok
    assert not audited(folder, printed(form, [ROWS[0], *ROWS[2:]])).ok


@pytest.mark.parametrize(
    ("ending", "rule"),
    [
        ("Optimal set: the region with vertices (9, 2), (6, 2), (11, 7), (14, 7)", None),
        ("kind = region\nvertices:\n(6, 2)\n(9, 2)\n(14, 7)\n(11, 7)", None),
        ("optimal region: (6, 2) - (9, 2) - (14, 7) - (11, 7), F* = 36.21", None),
        ("Optimal point: (10, 4.5)", None),
        ("F* = 36.2132 = 15 + 15*sqrt(2)", None),
        ("Optimal set: the region with vertices (6, 2), (9, 2), (14, 7)", "optimal-set"),
        ("vertices: (6, 2) (9, 2) (14, 7) (14, 7)", "optimal-set"),
        ("Optimal segment: (6, 2) - (9, 2)", "optimal-set"),
        ("The optimal set is a single point", "optimal-set"),
        ("F* = 36.22", "value"),
    ],
)
def test_closing_lines(folder, ending, rule):
    report = audited(folder, f"0 0\n4 0\n6 2\n{ending}\n", example("region"))
    assert [violation.rule for violation in report.violations] == [rule] * bool(rule)


def test_the_optimal_set_alone_is_an_answer(folder):
    text = "Optimal set: the region with vertices (9, 2), (6, 2), (11, 7), (14, {})"
    report = audited(folder, text.format(7), example("region"), answer_only=True)
    assert report.confirmed == {"x": 1, "kind": 1, "vertices": 4}
    assert not audited(folder, text.format(9), example("region"), answer_only=True).ok


@pytest.mark.parametrize("name", ["a.csv", "a.md", "a.tex"])
def test_our_own_tables(folder, name):
    render(trace(PAPER), name, view="table", candidates=name != "a.tex")
    report = audit(PAPER, name)
    assert report.ok
    assert {"r", "x", "s", "F", "u", "k"} <= set(report.confirmed)


def test_what_run_prints(cli, folder):
    report = audited(folder, cli("run", "--example", "region").out, example("region"))
    assert report.ok
    assert list(report.confirmed) == "r start x s F u k kind vertices F*".split()  # noqa: SIM905


def without(value, name):
    if isinstance(value, dict):
        return {key: without(item, name) for key, item in value.items() if key != name}
    return [without(item, name) for item in value] if isinstance(value, list) else value


FIELDS = "seq event r s x F winners slopes slope u k candidates j sign rank z distance kind "
FIELDS += "vertices value start problem orientations weights"


@pytest.mark.parametrize("problem", [PAPER, example("region"), example("knight")], ids=range(3))
@pytest.mark.parametrize("missing", [*FIELDS.split(), "x s", "x s r event", "r event seq"])
def test_events_with_fields_missing(problem, missing):
    entries = log_of(problem)
    for name in missing.split():
        entries = without(entries, name)
    report = audit(problem, entries, strict=True)
    assert report.ok, report.violations


def test_events_in_every_container(folder):
    write_log(trace(PAPER), "a.jsonl.gz")
    whole = audit(PAPER, "a.jsonl.gz", strict=True).confirmed
    assert (whole["slopes"], whole["candidates"], whole["F*"]) == (21, 12, 1)
    assert audit(PAPER, trace(PAPER)).confirmed == whole
    assert audit(PAPER, read_log("a.jsonl.gz")).confirmed == whole
    assert audited(folder, json.dumps({"events": log_of(PAPER)}, indent=1)).confirmed == whole
    records = [{"x": np.array(point), "r": np.int64(r)} for r, point in enumerate(PAPER_WALK)]
    assert audit(PAPER, records).confirmed == {"r": 5, "x": 5}


def test_a_log_about_another_problem():
    other = Problem.from_points(PAPER.points, [1, 1, 1, 1, 2])
    (violation,) = audit(PAPER, log_of(other, 1)).violations
    assert (violation.rule, violation.line) == ("problem", 1)
    assert "entry 5 of weights is '2' here, but '1' in the problem" in violation.reason


def test_added_fields_and_events_are_unread_if_they_have_numbers():
    entries = [entry | {"phase": "walk", "ms": 3} for entry in log_of(PAPER)]
    entries.insert(4, {"event": "debug", "memory": 7})
    report = audit(PAPER, entries)
    assert report.ok
    assert [(u.text, u.line, u.count) for u in report.unread] == [("ms", 1, 15), ("debug", 5, 1)]
    assert audit(PAPER, entries, strict=True).verdict == "undecided"


def test_columns_name_any_quantity(folder):
    text = printed("{x} {y} {ss} {u} {k}")
    report = audited(folder, text, columns="x,y,s1,s2,s3,s4,u,k")
    assert report.confirmed == {"x": 5, "s": 5, "u": 5, "k": 4}
    assert audited(folder, text, columns="x,y,s1,s2,s3,s4,F,k").violations[0].rule == "value"
    with pytest.raises(InputError, match="does not know 'w'"):
        audited(folder, text, columns="x,y,s1,s2,s3,s4,w,k")


WALK = printed("({x}, {y})")


@pytest.mark.parametrize(
    "text",
    [
        printed("k,x,y,J\n\f{r},{x},{y},{F}"),
        printed("x,y,z\n\f{x},{y},{F}"),
        printed("x,y,z\n\f{x},{y},0"),
        printed("x,y,distance\n\f{x},{y},{F}"),
        printed("r,x,y,F,dF\n\f{r},{x},{y},{F},{dF}"),
        printed("j,x,y\n\f{r},{x},{y}"),
        printed("rank,x,y\n\f{r},{x},{y}"),
        printed("r,x,y,k\n\f{r},{x},{y},270"),
        printed("({x}, {y}) k={k} dF={dF}"),
        printed('{{"kind": "step", "x": [{x}, {y}], "s": 0.001}}'),
        printed('{{"kind": "point", "x": [{x}, {y}]}}'),
        printed('# run 1\nstarting\n\f{{"x": [{x}, {y}], "u": {u}}}'),
        printed('```json\n\f{{"x": [{x}, {y}]}}') + "```",
        printed('{{"seed": 1}}\n\f({x}, {y})').replace("{{", "{").replace("}}", "}"),
        printed("({x}, {y})\n  u < 0, so move"),
        printed("({x}, {y}) u={u}").replace("-", "–"),
        printed("step {r}: vertex=({x}, {y}) F={F}"),
        printed("set up polygon P\n\f({x}, {y}) type: edge"),
        printed("x,y,s4,s3,s2,s1\n\f{x},{y},{s[3]},{s[2]},{s[1]},{s[0]}"),
        WALK + "F: 393.7645 -> 340.2203",
        WALK + "start=[]",
    ],
)
def test_a_right_walk_is_not_accused_of_what_it_does_not_say(folder, text):
    report = audited(folder, text)
    assert (report.ok, report.steps) == (True, 4)


@pytest.mark.parametrize(
    "text",
    [
        printed("r,x,y,kind\n\f{r},{x},{y},", ROWS[:4]) + "4,73,36,segment",
        WALK + "optimal set: line",
        WALK + "kind: blob",
        printed("r={r} x=({x}, {y}) u={u}", ROWS[:4]) + "stop: x=(73, 36) u=0",
        printed('{{"x": [{x}, {y}], "k": "a_5"}}'),
        printed('{{"x": [{x}, {y}], "cost": "999 km"}}'),
        printed("({x}, {y}) F=∞"),
        printed("({x}, {y}) F=–{F}"),
        printed("({x}, {y}) F=- {F}"),
        printed("x y F\n\f{x} {y} ********"),
        printed("x^(9) = ({x}, {y})"),
        WALK + r"\end{tabular} F* = 999",
        printed("x y s4 s3 s2 s1\n\f{x} {y} {ss}"),
    ],
)
def test_nothing_wrong_is_passed_over_in_silence(folder, text):
    assert not audited(folder, text, strict=True).ok


def test_large_numbers_filled_up_with_zeros(folder):
    heavy = Problem.from_points(PAPER.points, [3 * 10**6] * 5)
    rows = [
        row | {"F": float(f"{s.F:.6g}")} for row, s in zip(ROWS, replay(trace(heavy)), strict=True)
    ]
    assert audited(folder, printed("({x}, {y}) F={F}", rows), heavy).ok
    rows[2]["F"] += 20_000
    assert not audited(folder, printed("({x}, {y}) F={F}", rows), heavy).ok
