"""The one file: that it stands alone, and how it reads a log."""

import ast
import gzip
import json
import os
import subprocess
import sys
import zlib
from pathlib import Path

import pytest

from aloc_trace import InputError, Problem, read_log, verify
from aloc_trace.referee import check as checker
from aloc_trace.referee.check import check
from tests.referee.problems import as_bytes
from tests.support import DATA, PAPER, ROOT, log_of, posix_only

LOG = (DATA / "format-1" / "paper.jsonl").read_bytes()
LINES = LOG.splitlines(keepends=True)
pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")


def agreed(data):
    """The status, line and rule, on which both checkers must agree."""
    status, line, rule, _ = check(data)
    Path("log").write_bytes(data)
    try:
        violations = verify(read_log("log")).violations
    except InputError:
        assert status == 2
        return status, None, None
    first = [(1, v.line, v.rule) for v in violations if v.line == violations[0].line]
    assert (status, line, rule) in (first or [(0, 0, "")])
    return status, line, rule


def with_problem(**fields):
    header, *walk = log_of(PAPER)
    return as_bytes([header | {"problem": header["problem"] | fields}, *walk])


def with_norm(**norm):
    header, *walk = log_of(PAPER)
    del header["problem"]["orientations"]
    return as_bytes([header | {"format": 2, "problem": header["problem"] | {"norm": norm}}, *walk])


def test_it_needs_only_the_standard_library(cli, folder):
    assert cli("checker", "-o", "check.py").status == 0
    text = (folder / "check.py").read_text("utf-8")
    nodes = list(ast.walk(ast.parse(text)))
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names


def test_it_runs_alone(cli, folder):
    cli("checker", "-o", "check.py")
    (folder / "good").write_bytes(gzip.compress(LOG))
    (folder / "bad").write_bytes(LOG.replace(b'"k":1}', b'"k":7}'))
    for name, status, said in [
        ("good", 0, "verified: n = 5, m = 4, r = 4; F* = 340.2203461105 at the point (73, 36)"),
        ("-", 0, "verified"),
        ("bad", 1, "REJECTED [steepest] line 9: a_7 is not a steepest direction"),
        ("check.py", 2, "REFUSED line 1: this is not a line of JSON"),
        ("missing", 2, "REFUSED: cannot read it: No such file"),
        ("--help", 2, "usage: python3 -I -S check.py LOG"),
    ]:
        command = [sys.executable, "-I", "-S", "check.py", name]
        done = subprocess.run(command, input=LOG, capture_output=True)
        assert (done.returncode, done.stderr) == (status, b"")
        assert said in done.stdout.decode()


def test_each_of_several_logs_gets_its_verdict_and_the_worst_gives_the_status(folder, capsys):
    (folder / "good").write_bytes(LOG)
    (folder / "bad").write_bytes(LOG.replace(b'"k":1}', b'"k":7}'))
    assert checker.main(["good", "good"]) == 0
    assert checker.main(["bad", "good"]) == 1
    capsys.readouterr()
    assert checker.main(["é\x1b[2J", "bad", "good"]) == 2
    said = capsys.readouterr()
    missing, bad, good = said.out.splitlines()
    assert missing.startswith("\\xe9\\x1b[2J: REFUSED: cannot read it: No such file")
    assert bad.startswith("bad: REJECTED [steepest] line 9")
    assert good.startswith("good: verified")
    assert good.endswith("(73, 36); method: paper")
    assert said.err == ""


@posix_only
def test_progress_shows_on_a_terminal_and_is_wiped(folder):
    import pty

    (folder / "log").write_bytes(LOG)
    ours, theirs = pty.openpty()
    command = [sys.executable, "-I", "-S", checker.__file__, "log"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=theirs)
    shown = os.read(ours, 1000).decode().split("\r")
    os.close(ours)
    os.close(theirs)
    assert done.stdout.startswith(b"verified")
    assert shown[1] == "log: 0 of 15 events checked"
    assert shown[-2].isspace()


def test_progress_counts_the_events():
    told = []
    check(LOG, progress=lambda done, events: told.append((done, events)))
    assert told == [(done, 15) for done in range(15)]


def test_the_command_spares_an_existing_file(cli, folder):
    (folder / "check.py").write_text("mine")
    assert cli("checker", "-o", "check.py").status == 2
    assert (folder / "check.py").read_text() == "mine"
    assert cli("checker", "-o", "check.py", "--force").status == 0
    assert (folder / "check.py").read_text("utf-8") == cli("checker").out


@pytest.mark.parametrize(
    "path",
    [*sorted(DATA.glob("format-*/*.jsonl*")), *sorted(ROOT.glob("traces/*.jsonl"))],
    ids=lambda path: f"{path.parent.name}/{path.name}",
)
def test_stored_logs_pass(path):
    assert check(path.read_bytes()).status == 0


@pytest.mark.parametrize(
    "data",
    [
        LOG.decode().encode("utf-8-sig"),
        LOG.decode().encode("utf-16"),
        LOG.decode().encode("utf-16-be"),
        LOG.replace(b"paper", "påper, inf".encode("cp1252")),
        LOG.replace(b"\n", b"\r\n") + b"\x1a",
        LOG.replace(b"\n", b"\r"),
        LOG.replace(b"\n", b"\n \n").rstrip(),
        LOG.replace(b'"seq":1,', b'"seq":1e0,').replace(b'"k":7}', b'"k":7.0}'),
        LOG.replace(b'"start":1', b'"start":1.0').replace(b"63.0", b"63"),
        gzip.compress(LOG[:999]) + gzip.compress(LOG[999:]),
        with_problem(x=["+63", "1.02e2", " 10 ", "394/2", "73."], labels=list("abcde")),
        with_norm(angles=["0", "0.25", "1/2", "3/4"], costs=["1"] * 4),
        with_norm(directions=[["1", "0"], ["1", "1"], ["0", "1"], ["-1", "1"]], costs=["1"] * 4),
    ],
    ids=lambda data: str(len(data)),
)
def test_a_log_as_other_programs_save_it(folder, data):
    assert agreed(data)[0] == 0


def test_a_log_cut_off_anywhere_is_unfinished(folder):
    for cut in [*range(1, len(LOG) - 1, 61), len(LINES[0]), len(LINES[0]) - 1]:
        assert agreed(LOG[:cut])[::2] == (1, "finished")
    packer = zlib.compressobj(wbits=31)
    packed = packer.compress(LOG) + packer.flush()
    assert {agreed(packed[:cut])[0] for cut in range(2, len(packed), 41)} >= {1, 2}


@pytest.mark.parametrize(
    ("data", "line", "rule"),
    [
        (LOG.replace(b'"r":2,', b'"r":9,"r":2,', 1), 8, "shape"),
        (LOG.replace(b'"k":7}', b'"k":true}'), 3, "shape"),
        (LOG.replace(b'"k":7}', b'"k":7.5}'), 3, "shape"),
        (LOG.replace(b'"k":7}', b'"k":1e300}'), 3, "shape"),
        (LOG.replace(b'"x":[63.0,90.0]', b'"x":[63.0,90.0,0]'), 5, "shape"),
        (LOG.replace(b'"x":[63.0,90.0]', b'"x":[63.0,1e999]'), 5, "shape"),
        (LOG.replace(b'"x":[63.0,90.0]', b'"x":[63.0,NaN]'), 5, "shape"),
        (LOG.replace(b'"x":[63.0,90.0]', b'"x":[-nan,inf]'), 5, "shape"),
        (LOG.replace(b'"kind":"point"', b'"kind":"dot"'), 15, "shape"),
        (LOG.replace(b'"format":1', b'"format":2'), 1, "shape"),
        (with_norm(ball=[["1", "0"], ["0", "1"]], costs=["1", "1"]), 1, "shape"),
        (with_problem(x=[63, 102, 10, 197, 73]), 1, "shape"),
        (b'{"x": 1}\n' * 99 + LOG, 1, "shape"),
        (LOG + b"[]\n", 16, "shape"),
        (LOG.replace(b'"format":1', b'"format":0'), 1, "order"),
        (LOG.replace(b'"seq":0', b'"seq":1'), 1, "order"),
        (LOG.replace(b'"r":1,', b'"r":2,'), 5, "order"),
        (LOG + LINES[-1], 16, "order"),
        (b"\n\n" + b"".join(LINES[:3] + LINES[4:]), 6, "order"),
        (LOG + b'{"seq":15,', 16, "finished"),
        (b"".join(LINES[:4]) + b"\n\n", 5, "finished"),
        (LOG.replace(b'"start":1', b'"start":6'), 1, "start"),
        (with_problem(left_out=[1]), 1, "start"),
    ],
    ids=lambda value: str(len(value) if isinstance(value, bytes) else value),
)
def test_a_malformed_log_is_rejected_at_its_line(folder, data, line, rule):
    assert agreed(data) == (1, line, rule)


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"\n \n",
        b"x,y",
        b'{"seq"x',
        b"7\n" + LOG,
        b'{"x": 1}\n' * 100,
        bytes(range(256)),
        b"[" * 100_000 + b"\n",
        json.dumps(log_of(PAPER)).encode(),
        LOG.replace(b'"k":7}', b'"k":1}') + b"a fault, and then no JSON\n",
        LOG.replace(b'"format":1', b'"format":4'),
        gzip.compress(LOG)[:-8] + bytes(8),
        *(with_problem(x=[x] * 5) for x in ["", "1/0", "1_0", "１", "1e100", "1e-101", "0" * 401]),
        with_problem(x=["63"]),
        with_problem(y=["63"]),
        with_problem(labels=[]),
        with_problem(x=[], y=[], weights=[]),
        with_problem(weights=["1", "1", "1", "1"]),
        with_problem(weights=["1", "1", "1", "1", "0"]),
        *(with_problem(left_out=numbers) for numbers in ([0], [7], [3, 2], [2, 2])),
        *(
            with_problem(orientations=angles.split())
            for angles in ["0", "0 0 1/2", "1/2 0", "0 1/2 1/4", "1/2 1", "-1/4 1/4"]
        ),
        with_problem(orientations=[f"{j}/361" for j in range(361)]),
        with_norm(angles=["0", "1/4", "1/2"], costs=["1", "1"]),
        with_norm(angles=["0", "1/2"], costs=["1", "0"]),
        with_norm(angles=["0", "1/3", "2/3"], costs=["1", "2", "1"]),
        with_norm(directions=[["1", "0"], ["0", "2"]], costs=["1", "1"]),
        with_norm(directions=[["1", "0"], ["0.5", "1"]], costs=["1", "1"]),
        with_norm(ball=[["0", "1"], ["-1", "0"]]),
        with_norm(ball=[["1", "-1"], ["1", "1"]]),
        with_norm(ball=[["2", "0"], ["1", "1"], ["0", "2"]]),
    ],
    ids=lambda data: str(len(data)),
)
def test_what_is_no_log_or_no_problem_is_refused(folder, data):
    assert agreed(data)[0] == 2


def test_what_is_past_a_limit_is_refused(monkeypatch):
    many = Problem.from_points([(0, 0)] * 25_001)
    assert check(as_bytes(log_of(many)))[::3] == (2, "n*m is past the limit of 100,000 lines")
    padded = gzip.compress(LOG) + gzip.compress(b"") * 300
    for room, status in ((len(LOG), 0), (len(LOG) - 1, 2)):
        monkeypatch.setattr(checker, "MOST_BYTES", room)
        statuses = [check(data).status for data in (LOG, gzip.compress(LOG), padded)]
        assert statuses == [status, status, 2]
