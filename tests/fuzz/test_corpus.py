"""Saved cases, JUnit reports, kept processes and the forms of a function's result."""

import json
from decimal import Decimal
from fractions import Fraction
from xml.etree import ElementTree

import numpy as np
import pytest

from aloc_trace import InputError, audit, trace
from aloc_trace.fuzz.host import printed
from aloc_trace.strategies import assert_legal_walk, saved_cases
from tests.fuzz.helpers import result_of
from tests.programs import walkers
from tests.support import PAPER, PAPER_WALK, log_of, posix_only

IGNORES_START = ["--target", "tests.programs.walkers:start_ignored"]


@pytest.fixture
def corpus(folder):
    (folder / "kept" / "old").mkdir(parents=True)
    for name, start in (("kept/a.toml", 2), ("kept/old/<b>.toml", 1), ("c.toml", 1)):
        (folder / name).write_text(f"points = [[0, 0], [4, 1], [9, 0]]\nstart = {start}")
    (folder / "kept" / "a.input.json").write_text("{}")
    (folder / "kept" / "towns.csv").write_text("")


def test_every_case_is_run_and_reported(cli, corpus):
    words = ["--case", "kept", "--case", "c.toml", "--junit", "ci/fuzz.xml", "--json"]
    outcome = cli("fuzz", *IGNORES_START, *words)
    result, suite = result_of(outcome), ElementTree.parse("ci/fuzz.xml").find("testsuite")
    assert (outcome.status, result["examples"], "towns.csv" in outcome.err) == (1, 3, True)
    assert [found["file"] for found in result["violations"]] == ["kept/a.toml"]
    assert (suite.get("tests"), suite.get("failures")) == ("3", "1")
    failed = {case.get("name"): case.find("failure") is not None for case in suite.iter("testcase")}
    assert failed == {"kept/a.toml": True, "kept/old/<b>.toml": False, "c.toml": False}


@posix_only
def test_a_report_survives_odd_output_and_an_unusable_call(cli, corpus, folder):
    cli("fuzz", "--command", r"printf '\033\0<&' >&2; exit 1", "--case", "c.toml", "--junit", "r")
    assert r"\x1b\x00<&" in ElementTree.parse("r").find(".//failure").get("message")
    assert cli("fuzz", "--case", "absent", "--junit", "r").status == 2
    assert "No such file" in ElementTree.parse("r").find(".//error").get("message")
    assert "does not replace" in cli("fuzz", "--case", "c.toml", "--junit", "c.toml").err


def test_an_empty_folder_is_no_error(cli, folder):
    (folder / "empty").mkdir()
    (folder / "empty" / ".gitkeep").touch()
    outcome = cli("fuzz", *IGNORES_START, "--case", "empty", "--junit", "r.xml", "--json")
    assert (outcome.status, result_of(outcome)["cases"], saved_cases("empty")) == (0, [], [])
    assert ElementTree.parse("r.xml").getroot().get("tests") == "0"
    assert "no case to run" in cli("fuzz", "--case", "empty").out


def test_the_line_that_a_program_would_read(cli, corpus, folder):
    cli("fuzz", "--command", "cat > given", "--case", "kept/a.toml", "-A", "hexagonal")
    outcome = cli("fuzz", "--print-input", "--case", "kept/a.toml", "-A", "hexagonal")
    assert outcome == (0, (folder / "given").read_text(), "")
    assert json.loads(outcome.out)["start"] == 2


def test_a_saved_case_replays_with_its_start(corpus):
    (case,) = saved_cases("kept/a.toml")
    assert_legal_walk(case.problem, walkers.sound(case.input), start=case.start)
    with pytest.raises(AssertionError, match="not at demand point 2"):
        assert_legal_walk(case.problem, walkers.start_ignored(case.input), start=case.start)


@posix_only
@pytest.mark.parametrize(
    ("command", "status", "said"),
    [
        ("echo >> starts; while read _; do echo 0 0; echo; done", 0, "No fault"),
        ("read _; echo 0 0; echo", 0, "No fault"),
        ("read _; echo 0 0", 0, "No fault"),
        ("cat > /dev/null", 1, "end with an empty line, and flush"),
        (r"read _; printf '0 0\n\n0 0\n\n'; sleep 9", 1, "more after the empty line"),
        ("yes 1 2", 1, "printed without end"),
        ("read _; echo oops >&2; exit 3", 1, "status 3: oops"),
        ("./no-such-program", 2, "cannot be run"),
    ],
)
def test_a_persistent_command(cli, folder, command, status, said):
    for name in "abc":
        (folder / f"{name}.toml").write_text("points = [[0, 0]]")
    timeout = 0.2 if "cat" in command else 30
    words = ["--persistent", "--command", command, "--timeout", timeout, "--case", "."]
    outcome = cli("fuzz", *words)
    assert (outcome.status, said in outcome.out + outcome.err) == (status, True)
    assert "starts" not in command or (folder / "starts").read_text() == "\n"


def test_a_fault_that_needs_earlier_problems_is_called_so(cli):
    status, out, _ = cli("fuzz", "--target", "tests.programs.unruly:remembers", "--seed", 0)
    assert (status, "depends on earlier problems" in out) == (1, True)


@pytest.mark.parametrize(
    "result",
    [
        PAPER_WALK,
        np.array(PAPER_WALK, np.float32),
        [(Fraction(x), Decimal(y)) for x, y in PAPER_WALK],
        [(np.array(x), np.array(float(y))) for x, y in PAPER_WALK],
        [{"x": np.array(x), "y": np.array(y)} for x, y in PAPER_WALK],
        [(r, x, y) for r, (x, y) in enumerate(PAPER_WALK)],
        [{"r": r, "x": np.array(point)} for r, point in enumerate(PAPER_WALK)],
        {"path": PAPER_WALK},
        json.dumps(PAPER_WALK, separators=(",", ":")),
        [f"x = {point}" for point in PAPER_WALK],
        "".join(f"{x},{y}\n" for x, y in PAPER_WALK).encode(),
        list(trace(PAPER)),
        log_of(PAPER),
    ],
)
@pytest.mark.filterwarnings("ignore:r from column 1")
def test_a_function_may_return_whatever_an_audit_reads(folder, result):
    (folder / "out").write_text(printed(result).text)
    assert audit(PAPER, "out", strict=True).verdict == "verified"
    assert_legal_walk(PAPER, result, strict=True)
    with pytest.raises(AssertionError, match="start"):
        assert_legal_walk(PAPER, result, start=2)


class OnePass:
    def __init__(self, items):
        self.items = iter(items)

    def __iter__(self):
        yield from self.items


@pytest.mark.parametrize("wrapped", [OnePass, dict.fromkeys])
def test_every_point_of_any_iterable_is_judged(wrapped):
    assert_legal_walk(PAPER, wrapped(PAPER_WALK), strict=True)
    with pytest.raises(AssertionError, match="no demand point"):
        assert_legal_walk(PAPER, wrapped([(0, 0), *PAPER_WALK]))


@pytest.mark.parametrize(
    ("result", "cause"),
    [
        ("no such.txt", "No such file"),
        ("\udc80\n", "no points"),
        ([(0, 10**5000, 1)], "unreadable"),
        (np.array(1), "not points, records"),
        ([*PAPER_WALK, (1, 2, 3)], "line 6: .* is not a pair"),
    ],
    ids=range(5),
)
def test_what_is_no_walk_is_bad_input(result, cause):
    with pytest.raises(InputError, match=cause):
        assert_legal_walk(PAPER, result)


@pytest.mark.parametrize(
    ("body", "flags", "status", "said"),
    [
        ("return [(5, 5)] * 20_000 + [(0, 0)]", ["--answer-only"], 0, "No fault"),
        ("return [(0, 0)] * 20_000 + [(5, 5)]", ["--answer-only"], 1, "[answer]"),
        ("yield from [(5, 5)] * 20_000 + [(0, 0)]", ["--answer-only"], 0, "No fault"),
        ("yield from [(0, 0)] * 20_000 + [(5, 5)]", ["--answer-only"], 1, "[answer]"),
        ("while True: yield 0, 1e-300", ["--answer-only"], 1, "the limit of 1 MB"),
        ("while True: yield 0, 1e-300", [], 1, "[no-repeat]"),
        ("while True: yield '0 0'", [], 1, "the limit of 1,640 items"),
        ("import numpy; return numpy.array(0), numpy.array(0.0)", ["--strict"], 0, "No fault"),
    ],
)
def test_a_result_is_judged_to_its_end_or_the_limit_is_named(
    cli, folder, body, flags, status, said
):
    (folder / "a.toml").write_text("points = [[0, 0], [5, 5]]\nweights = [3, 1]")
    (folder / "mine.py").write_text(f"def f(given):\n    {body}")
    outcome = cli("fuzz", "--case", "a.toml", "--target", "mine:f", "--timeout", 60, *flags)
    assert (outcome.status, said in outcome.out) == (status, True)


def test_a_wrong_claim_in_a_record_is_a_finding(cli, folder):
    (folder / "a.toml").write_text("points = [[0, 0]]")
    (folder / "mine.py").write_text(
        "def wrong(given): return [{'x': (0, 0), 'F': 1}]\n"
        "def chatty(given): return [{'x': (0, 0), 'mood': 1.5}]"
    )
    words = ["fuzz", "--case", "a.toml", "--target"]
    assert "[value]" in cli(*words, "mine.py:wrong").out
    assert "not checked: mood" in cli(*words, "mine.py:chatty").out
    assert cli(*words, "mine.py:chatty", "--strict").status == 1
