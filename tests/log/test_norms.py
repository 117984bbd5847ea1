"""Format 2: which problems get it, and what its header may say."""

import json

import pytest

from aloc_trace import InputError, Problem, load, read_log, trace, verify, write_log
from aloc_trace.log.codec import Malformed, decode, encode
from tests.log.test_format import VALIDATOR
from tests.support import DATA, PAPER, log_of

STORED = DATA / "format-2"


def paper_under(orientations, costs=None):
    return Problem.from_points(PAPER.points, orientations=orientations, costs=costs)


def header_with(norm):
    header = log_of(paper_under("chebyshev"))[0]
    header["problem"]["norm"] = norm
    return header


@pytest.mark.parametrize(
    ("typed", "costs", "usual"),
    [
        ("(1,0),(3,3),(0,-1),(-1,1)", None, "octilinear"),
        ("0, atan(1), 90, pi - atan(1)", "1, 1.0, 2/2, 1e0", "octilinear"),
        ("30, (1,1)", None, "30, 45"),
        ("hexagonal", [1, 1, 1], "hexagonal"),
        ("ball: (1,0), (0,1), (-1,0)", None, "rectilinear"),
    ],
)
def test_what_format_1_can_state_is_written_so_however_it_was_typed(typed, costs, usual):
    log = log_of(paper_under(typed, costs))
    assert log == log_of(paper_under(usual))
    assert log[0]["format"] == 1


@pytest.mark.parametrize("name", ["ball.jsonl", "directions.jsonl", "costs.jsonl.gz"])
@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_stored_logs_fit_the_schema_and_are_resumed_to_the_same_bytes(folder, name):
    problem = load(STORED / f"{name.split('.')[0]}.toml")
    lines = list(map(encode, read_log(STORED / name)))
    for line in lines:
        VALIDATOR.validate(json.loads(line))
    assert json.loads(lines[0])["format"] == 2
    (folder / "a.jsonl").write_bytes(b"".join(lines)[:-150])
    write_log(trace(problem), "a.jsonl", resume=True)
    assert (folder / "a.jsonl").read_bytes() == b"".join(lines)
    if not name.endswith(".gz"):
        assert (STORED / name).read_bytes() == b"".join(lines)


def test_format_2_may_state_what_format_1_could():
    log = log_of(paper_under("rectilinear"))
    log[0] = header_with({"directions": [["1", "0"], ["0", "1"]], "costs": ["1", "1"]})
    assert verify(log, problem=paper_under("rectilinear")).ok


def test_a_log_is_held_to_its_costs():
    dear = paper_under("octilinear", [1, 1.25, 1, 1.25])
    assert verify(trace(dear), problem=PAPER).violations[0].rule == "problem"
    log = log_of(dear)
    log[0]["problem"]["norm"]["costs"][1] = "1.2501"
    assert verify(log).verdict == "rejected"


@pytest.mark.parametrize(
    "header",
    [
        header_with({"angles": ["0", "1/2"]}),
        header_with({"ball": [["1", "0"], ["0", "1"]], "costs": ["1", "1"]}),
        header_with({"ball": [["1", "0"], ["0", "1"]], "note": "1"}),
        header_with({"ball": [[1, 0], [0, 1]]}),
        header_with({"directions": [["1", "0", "0"], ["0", "1"]], "costs": ["1", "1"]}),
        log_of(paper_under("chebyshev"))[0] | {"format": 1},
        log_of(PAPER)[0] | {"format": 2},
    ],
)
def test_the_decoder_and_the_schema_refuse_the_same_shapes(header):
    assert isinstance(decode(json.dumps(header).encode()), Malformed)
    assert not VALIDATOR.is_valid(header)


@pytest.mark.parametrize(
    ("norm", "message"),
    [
        ({"angles": ["1/2", "0"], "costs": ["1", "2"]}, "ascending"),
        ({"angles": ["0", "1/2"], "costs": []}, "2 orientations but 0 costs"),
        ({"angles": ["0", "1/2"], "costs": ["1", "-1"]}, "must be positive"),
        ({"angles": ["0", "1/4", "1/2"], "costs": ["1", "2", "1"]}, "45° is so dear"),
        ({"directions": [["1", "0"], ["4", "2"]], "costs": ["1", "1"]}, "coprime"),
        ({"directions": [["2", "1"], ["1", "0"]], "costs": ["1", "1"]}, "ascending"),
        ({"ball": [["1", "0"], ["0", "-1"]]}, "ascending"),
        ({"ball": [["1", "0"], ["0", "1"], ["-1", "0"]]}, "distinct"),
        ({"ball": [["2", "0"], ["1", "1"], ["0", "2"]]}, "not strictly convex"),
    ],
)
def test_a_header_with_no_usable_norm(norm, message):
    with pytest.raises(InputError, match=message):
        verify([header_with(norm)])
