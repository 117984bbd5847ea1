"""The log's bytes: their schema, their constancy, and the files of each released format."""

import json
import math
import os
import re
import subprocess
from fractions import Fraction

import jsonschema
import numpy as np
import pytest
from hypothesis import given
from hypothesis.strategies import sampled_from

from aloc_trace import InputError, Notice, Problem, load, read_log, replay, trace, verify, write_log
from aloc_trace.log.codec import Malformed, decode, encode
from aloc_trace.strategies import problems
from tests.support import COMMAND, DATA, PAPER, SPECS, greatest_gain, log_of, save_log

SCHEMA = json.loads((SPECS / "log.schema.json").read_text())
VALIDATOR = jsonschema.Draft202012Validator(SCHEMA)


@given(problems(), sampled_from(["paper", "long-step", "first-descent", greatest_gain]))
def test_real_logs_fit_the_schema_and_decode_to_their_events(problem, method):
    for event in trace(problem, method=method):
        VALIDATOR.validate(json.loads(encode(event)))
        assert decode(encode(event)) == event


def test_the_schema_demands_every_field_and_no_other():
    VALIDATOR.check_schema(SCHEMA)
    assert not VALIDATOR.is_valid(log_of(PAPER)[0] | {"method": "paper"})
    for entry in log_of(PAPER) + log_of(PAPER, method="long-step"):
        assert not VALIDATOR.is_valid(entry | {"note": 1})
        for name in entry:
            assert not VALIDATOR.is_valid({key: entry[key] for key in entry if key != name})


@pytest.mark.parametrize("name", ["a.jsonl", "a.jsonl.gz"])
def test_every_run_writes_the_same_bytes(folder, name):
    write_log(trace(load(SPECS / "uneven.toml")), name)
    elsewhere = os.environ | {"PYTHONHASHSEED": "7", "TZ": "Asia/Tokyo", "LC_ALL": "C"}
    command = [*COMMAND, "run", SPECS / "uneven.toml", "-o", f"other-{name}"]
    subprocess.run(command, check=True, env=elsewhere, capture_output=True)
    assert (folder / name).read_bytes() == (folder / f"other-{name}").read_bytes()
    assert (folder / name).read_bytes().startswith(b"\x1f\x8b" if "gz" in name else b'{"seq":0')


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
@pytest.mark.parametrize("stored", sorted(DATA.glob("format-*/*.jsonl*")), ids=lambda p: p.name)
def test_files_of_each_released_format_open_whole(stored):
    """These files are never rebuilt."""
    problem = load(stored.with_name(stored.name.split(".")[0] + ".toml"))
    header = next(iter(read_log(stored)))
    assert header.problem == problem
    assert verify(read_log(stored), problem=problem).ok
    method = greatest_gain if header.method == "descent" else header.method
    assert list(replay(read_log(stored))) == list(replay(trace(problem, header.start, method)))


def test_a_newer_format_says_so(folder):
    save_log("new.jsonl", [{"seq": 0, "event": "something_new", "format": 4}])
    with pytest.raises(InputError, match=r"new\.jsonl, line 1: .*format '4', which is newer"):
        verify(read_log("new.jsonl"))


@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.encode("utf-16-le"),
        lambda text: text.replace("\n", "\r\n").encode(),
        lambda text: text.replace("\n", "\n\n").encode(),
        lambda text: text.rstrip().encode(),
        lambda text: re.sub(r'(?<=":)(\d+)(?=[,}])', r"\1.0", text).encode(),
        lambda text: "\n".join(
            json.dumps(json.loads(line), sort_keys=True) for line in text.rstrip().split("\n")
        ).encode(),
    ],
)
def test_a_log_as_other_programs_save_it(folder, saved):
    problem = Problem.from_points([(0, 0), (4, 1), (9, 0)], labels=["a:b", "金沢", "\u2028"])
    (folder / "a.jsonl").write_bytes(saved(b"".join(map(encode, trace(problem))).decode()))
    assert list(read_log("a.jsonl")) == list(trace(problem))


def test_a_log_saved_in_a_code_page(folder):
    problem = Problem.from_points([(0, 0), (4, 1)], labels=["Borås", "Céret"])
    (folder / "a.jsonl").write_text(b"".join(map(encode, trace(problem))).decode(), "cp1252")
    with pytest.warns(Notice, match="cp1252"):
        assert list(read_log("a.jsonl")) == list(trace(problem))


def test_replay_folds_a_log_into_states():
    states = list(replay(log_of(PAPER)))
    assert [state.s for state in states[:3]] == [(5, 4, 2, 4), (4, 3.5, 2, 3.5), (3, 3.5, 2, 3.5)]
    assert [len(state.candidates) for state in states] == [3, 3, 3, 3, 0]
    assert states[-1].optimum.kind == "point"


def test_replay_checks_the_sequence():
    entries = log_of(PAPER)
    del entries[4:7]
    with pytest.raises(InputError, match="line 5: seq is 7, but should be 4"):
        list(replay(entries))


def test_events_of_a_torn_log_come_with_a_notice(folder):
    (folder / "a.jsonl").write_bytes(b"".join(map(encode, trace(PAPER)))[:-9])
    with pytest.warns(Notice, match="line 15: the log breaks off"):
        assert len(list(read_log("a.jsonl"))) == 14


@pytest.mark.parametrize("written", [r"\1e0", r"\1.0E+0", r"\g<1>0e-1"])
def test_whole_numbers_may_have_exponents(written):
    for event in trace(load(SPECS / "knight.toml")):
        line = re.sub(r'(?<=":)([1-9]\d*)(?=[,}])', written, encode(event).decode())
        assert decode(line.encode()) == event


def test_a_number_that_is_nearly_whole_is_not():
    line = encode(list(trace(PAPER))[1]).replace(b'"seq":1', b'"seq":1.00000000000000000001e0')
    assert decode(line) == Malformed("Expected `int`, got `float` - at `seq`")


def test_dict_events_may_hold_numpy_numbers_and_arrays():
    def in_numpy(value):
        if isinstance(value, dict):
            return {key: in_numpy(entry) for key, entry in value.items()}
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return list(map(in_numpy, value))
        return np.array(value)[()]

    assert verify(map(in_numpy, log_of(PAPER))).ok


@pytest.mark.parametrize("number", [math.nan, math.inf, -math.inf])
@pytest.mark.parametrize(("at", "key"), [(1, "F"), (2, "u"), (-1, "u")])
def test_a_number_that_is_not_finite_is_rejected_in_a_file_and_in_a_dict(folder, at, key, number):
    entries = log_of(PAPER if at > 0 else Problem.from_points([(0, 0)]))
    entries[at][key] = number
    for events in (entries, read_log(save_log("a.jsonl", entries))):
        report = verify(events)
        assert report.verdict == "rejected"
        assert report.violations[0].reason.startswith(f"'{key}' holds {json.dumps(number)}")


@pytest.mark.parametrize(
    "line",
    [
        b'{"seq":1,"event":"point_reached","r":0,"s":[4,"],"x":[63.0,97.0]}',
        b'{"seq":1,"event":"unheard_of","r":0,',
        b'{"seq":1,"event":"point_reached","r":0,"F":NaN,',
    ],
)
def test_broken_json_is_never_a_mere_fault_of_shape(line):
    with pytest.raises(InputError, match="not a line of a log"):
        decode(line)


@pytest.mark.parametrize(
    ("column", "reason"),
    [([1, 2], "at `problem.x[0]`"), ("12", "at `problem.x`"), ({"a": "1"}, "at `problem.x`")],
)
def test_a_column_that_is_no_list_of_strings(column, reason):
    header = log_of(PAPER)[0]
    header["problem"]["x"] = column
    assert decode(json.dumps(header).encode()).reason.endswith(reason)


@pytest.mark.parametrize("text", ["1 2", "", '1","2', "1-2", "0x1"])
def test_a_column_read_in_bulk_hides_no_bad_entry(text):
    header = log_of(PAPER)[0]
    header["problem"]["x"][2] = text
    with pytest.raises(InputError, match="point 3: x"):
        decode(json.dumps(header, separators=(",", ":")).encode())


@pytest.mark.parametrize("divisor", [1, 8, 3])
def test_a_long_column_is_written_and_read_whole(divisor):
    numbers = [Fraction(at * at % 1009 - 500, divisor) for at in range(17_000)]
    problem = Problem.from_points([(number, 0) for number in numbers])
    line = encode(next(trace(problem)))
    assert list(map(Fraction, json.loads(line)["problem"]["x"])) == numbers
    assert decode(line).problem == problem
