"""Wherever a log breaks off, it replays, is called unfinished, and resumes to the same bytes."""

import pytest

from aloc_trace import InputError, read_log, replay, trace, verify, write_log
from tests.support import PAPER, example, uniform_problem


@pytest.mark.parametrize("name", ["a.jsonl", "a.jsonl.gz"])
@pytest.mark.parametrize(("problem", "cuts"), [(PAPER, 97), (uniform_problem(100), 11)])
def test_a_log_cut_anywhere(folder, name, problem, cuts):
    events = list(trace(problem))
    states = list(replay(events))
    write_log(events, name)
    whole = (folder / name).read_bytes()
    for size in [*range(0, len(whole), len(whole) // cuts), len(whole) - 1, len(whole)]:
        (folder / name).write_bytes(whole[:size])
        if 100 < size < len(whole) - 30:
            assert verify(read_log(name)).verdict == "unfinished"
            assert all(a.s == b.s for a, b in zip(replay(read_log(name)), states, strict=False))
        write_log(events, name, resume=True)
        assert (folder / name).read_bytes() == whole


def test_a_torn_line_may_hold_anything(folder):
    write_log(trace(PAPER), "a.jsonl")
    whole = (folder / "a.jsonl").read_bytes()
    (folder / "a.jsonl").write_bytes(whole[:1500] + bytes(4096))
    assert verify(read_log("a.jsonl")).verdict == "unfinished"
    write_log(trace(PAPER), "a.jsonl", resume=True)
    assert (folder / "a.jsonl").read_bytes() == whole


@pytest.mark.parametrize("name", ["a.jsonl", "a.jsonl.gz"])
@pytest.mark.parametrize("other", [(example("region"), 1), (PAPER, 2)])
def test_another_runs_log_is_left_as_it_is(folder, name, other):
    write_log(trace(PAPER), name)
    before = (folder / name).read_bytes()
    for events, settings in ((trace(*other), {"resume": True}), (trace(PAPER), {})):
        with pytest.raises(InputError, match=r"not the beginning|exists"):
            write_log(events, name, **settings)
        assert (folder / name).read_bytes() == before


@pytest.mark.parametrize("content", [b"my notes", b"my notes\n"])
def test_a_file_that_is_no_log_is_not_resumed(folder, content):
    (folder / "a.jsonl").write_bytes(content)
    with pytest.raises(InputError, match="not the beginning"):
        write_log(trace(PAPER), "a.jsonl", resume=True)
    assert (folder / "a.jsonl").read_bytes() == content


def test_a_log_is_not_written_over_while_it_is_read(folder):
    write_log(trace(uniform_problem(100)), "a.jsonl")
    whole = (folder / "a.jsonl").read_bytes()
    with pytest.raises(InputError, match="also an input"):
        write_log((event for event in read_log("a.jsonl")), "a.jsonl", force=True)
    assert (folder / "a.jsonl").read_bytes() == whole
    write_log(list(read_log("a.jsonl"))[:2], "a.jsonl", force=True)
    assert len(list(read_log("a.jsonl"))) == 2
