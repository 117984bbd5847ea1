"""`audit` under each method, and on many outputs."""

import json
from itertools import islice

import pytest

from aloc_trace import Notice, audit, read_log, trace, verify
from aloc_trace.fuzz.features import Bounds
from aloc_trace.fuzz.generation import seeded_cases
from tests.support import PAPER, PAPER_WALK, SPECS, greatest_gain, uniform_problem, visited

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
LONG_STEPS = [(63, 97), (63, 46), (73, 36)]


def written(folder, name, points):
    (folder / name).write_text("".join(f"{x} {y}\n" for x, y in points))
    return name


def farthest(here):
    return [there for there in here.ahead(here.descending[-1]) if there < here][-1]


@pytest.mark.parametrize("method", ["long-step", "first-descent", greatest_gain, farthest])
def test_a_methods_walk_passes_under_it_and_gives_its_log(method):
    name = method if isinstance(method, str) else "descent"
    cases = [*islice(seeded_cases("methods", Bounds(inputs="mild")), 25), (uniform_problem(150), 1)]
    for problem, start in cases:
        events = list(trace(problem, start, method))
        assert list(audit(problem, visited(events), method=name, start=start).events()) == events
        assert audit(problem, events, method=name, strict=True).ok
        rounded = [(f"{x:.3f}", f"{y:.3f}") for x, y in visited(events)]
        assert audit(problem, rounded, method="descent").verdict != "rejected"


@pytest.mark.parametrize(
    ("method", "path", "rule", "words"),
    [
        ("long-step", PAPER_WALK, "long-step", "short of the long step's end (63, 46)"),
        ("long-step", [(63, 97), (63, 20)], "long-step", "past the long step's end"),
        ("first-descent", LONG_STEPS, "adjacent", "past the adjacent point (63, 90)"),
        ("first-descent", [(63, 97), (70, 97)], "downhill", "F does not fall"),
        ("descent", [(63, 97), (63, 50)], "ahead", "no intersection point in P"),
        ("descent", [(63, 97), (63, 57), (110, 57)], "descent", "not below 347.9655"),
        ("descent", LONG_STEPS[:2], "stop", "still descends"),
    ],
)
def test_a_move_against_the_method(method, path, rule, words):
    (violation,) = audit(PAPER, path, method=method).violations
    assert violation.rule == rule
    assert words in violation.reason


def test_a_sound_descent_is_told_the_flag(cli, folder):
    status, out, _ = cli("audit", "--example", "paper", written(folder, "out", LONG_STEPS))
    assert status == 1
    assert "a sound descent: --method long-step accepts it, as does --method descent" in out
    assert (
        cli("audit", SPECS / "paper.toml", "--method", "long-step", "out", "-o", "a.jsonl")[0] == 0
    )
    assert verify(read_log("a.jsonl")).method == "long-step"
    assert audit(PAPER, [*PAPER_WALK[:2], *LONG_STEPS[1:]]).other_method == "descent"
    assert audit(PAPER, LONG_STEPS[:2]).other_method is None


def test_many_outputs_get_a_row_each(cli, folder):
    names = [written(folder, "right", PAPER_WALK), written(folder, "wrong", PAPER_WALK[:3])]
    (folder / "timed").write_text("".join(f"({x}, {y}) ms=3\n" for x, y in PAPER_WALK))
    (folder / "blank").write_text("no points today")
    names += ["timed", "blank", "missing"]
    status, out, _ = cli("audit", "--example", "paper", *names)
    rows = [" ".join(line.split()) for line in out.splitlines()[1:]]
    assert status == 2
    assert rows[0] == "right verified"
    assert rows[1].startswith("wrong REJECTED [stop] r=2, line 3: stopped, but a_1")
    assert rows[2] == "timed verified in part not read: 'ms'"
    assert [row.split()[1] for row in rows[3:5]] == ["UNREADABLE"] * 2
    result = json.loads(cli("audit", SPECS / "paper.toml", *names, "--json").out)
    verdicts = ["verified", "rejected", "verified", "unreadable", "unreadable"]
    assert [(o["file"], o["verdict"]) for o in result["outputs"]] == [
        *zip(names, verdicts, strict=True)
    ]
    assert cli("audit", "--example", "paper", "right", "wrong").status == 1
    assert cli("audit", "--example", "paper", "right", "timed").status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [([], "give the program's OUTPUT"), (["a", "b", "-o", "c.jsonl"], "for one OUTPUT")],
)
def test_the_files_are_checked_first(cli, words, message):
    status, _, err = cli("audit", SPECS / "paper.toml", *words)
    assert (status, message in err) == (2, True)


def test_a_given_name_that_no_output_prints_gets_a_notice(cli, folder):
    (folder / "timed").write_text("".join(f"({x}, {y}) Time_ms=3\n" for x, y in PAPER_WALK))
    escaped = [json.dumps({"x": x, "y": y, "próba": 3}) for x, y in PAPER_WALK]
    (folder / "json").write_text("\n".join(escaped))
    words = "audit", "--example", "paper", "--names", "time ms=_,kosztt=F,próba=_"
    notice = "note: --names gives '{}', but no such name is printed\n".format
    assert cli(*words, "timed").err == notice("kosztt") + notice("próba")
    assert cli(*words, "timed", "json").err == notice("kosztt")
    with pytest.warns(Notice, match="gives 'tim'"):
        audit(PAPER, folder / "timed", names={"tim": "_", "ms": "_"})


def test_an_echo_of_other_points_leaves_the_verdict_open(cli, folder):
    echo = "".join(f"customer ({x}, {y})\n" for x, y in [*PAPER.points[:4], (1, 2)])
    walk = "".join(f"step {r}: ({x}, {y})\n" for r, (x, y) in enumerate(PAPER_WALK))
    (folder / "out").write_text(echo + walk)
    status, out, _ = cli("audit", "--example", "paper", "out")
    assert (status, "(1, 2) is no demand point" in out) == (1, True)
    assert cli("audit", "--example", "paper", "out", "--names", "customer=_").status == 0


def test_an_answer_cannot_be_given_by_its_ranks_alone(cli, folder):
    (folder / "out").write_text("s = [2, 4, 5, 3]\n")
    status, _, err = cli("audit", "--example", "paper", "out", "--answer-only")
    assert (status, "needs the last point's x" in err) == (2, True)
