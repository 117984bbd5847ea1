"""Names decide what a number is, and values only raise a doubt. The user can put either right."""

import json
import re
import shlex

import numpy as np
import pytest

from aloc_trace import InputError, Problem, audit
from aloc_trace.auditor.meanings import OUTCOMES
from aloc_trace.claims.names import NAMES, ROLES
from tests.claims.test_grammar import ROWS, audited, printed
from tests.support import PAPER, PAPER_WALK, ROOT, SPECS

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
WALK = printed("({x}, {y})")
ECHO = "".join(f"Point {i}: ({x}, {y})\n" for i, (x, y) in enumerate(PAPER.points, 1))
PATH = "Path: " + " -> ".join(str((row["x"], row["y"])).replace("'", "") for row in ROWS)


def with_wrong(key, places):
    return [
        row | {key: round(row[key] * 0.95, 4)} if r in places else row for r, row in enumerate(ROWS)
    ]


F_NAMES = "objective function,total cost,obj_val,fval,f_opt,totalCost,f(x),Objective value,minimum"


@pytest.mark.parametrize(
    ("name", "key", "verdicts"),
    [
        *((name, "F", "rejected rejected") for name in F_NAMES.split(",")),
        ("u", "u", "rejected undecided"),
        ("steepest slope", "u", "rejected undecided"),
        ("accepted cost", "F", "rejected undecided"),
        ("Z", "F", "rejected undecided"),
        ("koszt", "F", "undecided unread"),
        ("tilt", "u", "unread unread"),
    ],
)
def test_the_table_of_outcomes(folder, name, key, verdicts):
    def verdict(places):
        report = audited(
            folder, printed(f"({{x}}, {{y}}) {name}={{{key}}}", with_wrong(key, places))
        )
        return "unread" if report.ok and report.unread else report.verdict

    assert [verdict(()), verdict({2}), verdict(range(5))] == ["verified", *verdicts.split()]


@pytest.mark.parametrize("name", F_NAMES.split(","))
@pytest.mark.parametrize(
    "form", ["{walk}{name}: {F}", "{name} = {F}\n{walk}", "{walk}Best {name} is {F}"]
)
def test_f_around_the_walk(folder, name, form):
    assert audited(folder, form.format(walk=WALK, name=name, F=340.22), strict=True).ok
    assert audited(folder, form.format(walk=WALK, name=name, F=343.82)).verdict == "rejected"


@pytest.mark.parametrize(
    "extra", ["step cost=7.5", "cost change=-1.5", "setup cost=9", "s=0.5", "direction=270", "z=0"]
)
def test_other_things_under_names_like_ours_are_unread(folder, extra):
    report = audited(folder, printed("x=({x}, {y}) F={F} " + extra))
    assert (report.ok, len(report.unread), report.confirmed) == (True, 1, {"x": 5, "F": 5})


def test_a_stale_f_is_no_habit(folder):
    rows = [row | {"F": before["F"]} for row, before in zip(ROWS, ROWS[:1] + ROWS, strict=False)]
    assert audited(folder, printed("({x}, {y}) cost={F}", rows)).verdict == "rejected"
    assert audited(folder, printed("({x}, {y}) previous cost={F}", rows)).ok


def test_the_advice_of_a_doubt_settles_it(folder):
    text = printed("({x}, {y}) Ziel Wert={F}", with_wrong("F", {2}))
    (violation,) = audited(folder, text).violations
    flags = re.findall(r"--names ('.*?'|\S+)", violation.reason)
    reports = [audited(folder, text, names=shlex.split(flag)[0], strict=True) for flag in flags]
    assert [report.verdict for report in reports] == ["rejected", "verified"]


def test_names_are_given_or_set_aside(folder):
    text = printed("id=77 nord={y} ost={x} koszt={F}", with_wrong("F", range(5)))
    names = {"ost": "x", "nord": "y", "id": "_"}
    assert audited(folder, text, names=names).unread[0].text == "koszt"
    assert audited(folder, text, names=names | {"koszt": "F"}).violations[0].rule == "value"
    assert audited(folder, text, names="ost=x,nord=y,id=_,KOSZT=_", strict=True).ok
    records = [{"ort": point, "id": 77} for point in PAPER_WALK]
    assert audit(PAPER, records, names="ort=x,id=_", strict=True).ok


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (ECHO + WALK, "verified"),
        (ECHO.replace("(10,", "(11,") + WALK, "undecided"),
        (WALK + PATH, "verified"),
        (WALK + PATH.replace("(63, 57)", "(63, 58)"), "rejected"),
        (WALK.replace("(63, 57)", "(63, 46)") + PATH, "undecided"),
        (printed("iter {r}: ({x}, {y}) F={F}", with_wrong("F", {1})) + PATH, "rejected"),
        (printed("iter {r}: ({x}, {y})", ROWS[1:]) + PATH, "verified"),
        (WALK + "Start point: (102, 7)", "rejected"),
        (WALK.replace("(73, 57)", "jump (5, 5)\n(73, 57)"), "undecided"),
        (WALK + "Standort: (73, 20)", "undecided"),
        (printed("iter {r}: ({x}, {y})") * 2, "verified"),
    ],
)
def test_other_points_are_checked_as_what_they_are(folder, text, verdict):
    assert audited(folder, text, strict=True).verdict == verdict


def test_a_walk_of_one_point_below_the_input(folder):
    problem = Problem.from_points([(0, 8), (7, 12)], [1, 3])
    text = "Point 1: (0, 8)\nPoint 2: (7, 12)\nx={} y=12\n"
    assert audited(folder, text.format(7), problem, strict=True).steps == 0
    assert not audited(folder, text.format(6), problem).ok


def test_lines_of_a_stated_layout(folder):
    text = printed("7 trials\n\f<{r}> north {y} east {x} ~~ {F} id=a{r}") + "best 73/36 in 0.5 s"
    layout = "<{r}> north {y} east {x} ~~ {F} id={_}"
    report = audited(folder, text, lines=layout)
    assert (report.ok, report.confirmed) == (True, {"r": 5, "x": 5, "F": 5})
    assert [found.line for found in report.unread] == [1, 7]
    assert audited(folder, text, lines=[layout, "{_} trials", "best {_} in {_} s"], strict=True).ok
    assert audited(folder, text.replace("347.9", "357.9"), lines=layout).violations[0].line == 4


def test_layouts_for_lists_and_blocks(folder):
    text = printed("@ ({x}, {y})\n{ss} // {u} // {k0}")
    report = audited(folder, text, lines=["@ {x}", "{s} // {u} // {k}"], strict=True)
    assert report.confirmed == {"x": 5, "s": 5, "u": 5, "k": 4}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"names": "koszt"}, "--names takes pairs"),
        ({"names": "koszt=Q"}, "--names does not know 'Q'"),
        ({"lines": "{x} {y} {Q}"}, "--line does not know 'Q'"),
        ({"lines": "{F}"}, "--line needs {x} and {y}"),
        ({"lines": "<{x}> <{y}>"}, "no line has the layout"),
        ({"lines": "{x} {y}", "columns": "x,y"}, "just one of them"),
        ({"columns": "r,x,y"}, "no row has so many"),
        ({"method": "fastest"}, "no method 'fastest'"),
    ],
)
def test_a_mistaken_option_is_named(folder, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        audited(folder, WALK, **options)


def test_a_refusal_shows_a_layout_that_works(folder):
    text = printed("<{r}> east {x} north {y} ~~ {F}")
    with pytest.raises(InputError, match="--line") as refusal:
        audited(folder, text)
    assert audited(folder, text, lines=shlex.split(str(refusal.value))[-1]).ok


def test_a_table_with_rows_left_out_is_refused_and_not_blamed(folder):
    text = "     x   y\n0   63  97\n1   63  90\n..  ..  ..\n3   73  57\n4   73  36"
    with pytest.raises(InputError, match="line 4: rows are left out"):
        audited(folder, text)


def test_numpy_arrays_of_no_dimension_are_numbers():
    assert audit(PAPER, [{"x": np.array(x), "y": np.array(y)} for x, y in PAPER_WALK]).ok


def test_a_rejection_quotes_its_line(cli, folder):
    (folder / "out").write_text(printed("at ({x}, {y}), cost {F}", with_wrong("F", {2})))
    out = cli("audit", SPECS / "paper.toml", "out").out
    assert "line 3 reads: at (63, 57), cost 330.567" in out
    assert "taken as: x = (63, 57), F = 330.567" in out
    (quote,) = json.loads(cli("audit", SPECS / "paper.toml", "out", "--json").out)["quotes"]
    assert (quote["line"], quote["taken"][0]) == (3, "x = (63, 57)")


def test_the_manual_prints_the_tables():
    page = (ROOT / "docs" / "output.md").read_text("utf-8")
    for names in NAMES.values():
        cells = [f"`{words}`" if words else "" for words in names]
        assert "| {} | {} |\n".format(*cells) in page
    for role, words in ROLES.items():
        assert f"| {role.value} | `{' '.join(words.split()[:4])}`" in page
    for outcomes in OUTCOMES.values():
        assert "| {} | {} | {} |\n".format(*(outcome.value for outcome in outcomes)) in page


@pytest.mark.parametrize(
    "form",
    [
        "cost: {}\nlocation: (73, 36)",
        "Optimal location: (73.0, 36.0)\nTotal distance: {}",
        "Best: (73, 36)\nObjective: {}\n" + ECHO,
        ECHO + "x = (73, 36)\nZ = {}",
        "it 1 (80, 40) cost 350.1\nit 2 (73, 36) cost {}",
        "$par\n[1] 73 36\n\n$value\n[1] {}",
    ],
)
def test_the_f_of_an_answer(folder, form):
    assert "F*" in audited(folder, form.format(340.22), answer_only=True).confirmed
    assert not audited(folder, form.format(350.22), answer_only=True).ok


@pytest.mark.parametrize(
    ("form", "ending"),
    [
        (
            "optimum:\n  F: 340.22\n  x: 73\n  y: 36\nsteps:\n\f- F: {F}\n  x: {x}\n  y: {y}",
            "F* = {}",
        ),
        ("Objective value at iteration {r}: {F}, location ({x}, {y})", "F* ≈ {}"),
        ("({x}, {y}): sum of weighted distances = {F}", "Minimum total distance = {}"),
        ("bounding box: (10, 7) to (197, 97)\n\fiter {r}: ({x}, {y})", "best cost so far = {}"),
        ("#{r} ({x}, {y}) loss={F}", "best loss {}"),
        ("x1={x} x2={y} Z={F}", "Zmin = {}"),
        ("12:00:0{r} ({x},000; {y},000)", "F = {}"),
    ],
)
def test_more_ways_to_say_it(folder, form, ending):
    mark = "," if ";" in form else "."
    right, wrong = (printed(form) + ending.format(f"{whole}{mark}220") for whole in (340, 330))
    assert audited(folder, right, names="timestamp=_,bounding box=_", strict=True).ok
    assert not audited(folder, wrong).ok
