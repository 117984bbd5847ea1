"""Whatever a parser is given, the outcome is a result or our own error."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aloc_trace import InputError, OrientationSet, Problem, read_log, replay, trace, verify
from aloc_trace.auditor.auditing import Auditor
from aloc_trace.auditor.options import AuditOptions
from aloc_trace.auditor.report import AuditReport
from aloc_trace.log.codec import encode
from aloc_trace.verifier.report import Report
from tests.claims.test_paths import FORMS, ROWS
from tests.readers import test_benchmarks, test_columns, test_documents, test_tables
from tests.readers.support import read
from tests.support import PAPER, example

pytestmark = pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
many = settings(max_examples=8 * settings.default.max_examples)
WORDS = [*"\n\t ,;|\"'#=:[]{}()-.e0/\\°π²٣\0", "nan", "1e400", "9" * 30, "null", "true", "[]", "{}"]
WORDS += ["x", "pi", "rad", "EOF", "1979-05-27", "\\ud800", "-1", "0.5", "\ufeff"]
pieces = st.sampled_from(WORDS).map(str.encode) | st.binary(max_size=3)


@st.composite
def damaged(draw, samples):
    data = draw(st.sampled_from([s if isinstance(s, bytes) else s.encode() for s in samples]))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.sampled_from(range(len(data) + 1)))
        data = data[:at] + draw(pieces) + data[at + draw(st.sampled_from([0, 1, 1, 2, 9])) :]
    return data


def outcome(work):
    try:
        return work()
    except InputError as error:
        return error


@many
@given(damaged([*test_tables.SAME.values(), *test_documents.SAME.values()]))
def test_problems(data):
    assert isinstance(outcome(lambda: read(data, "-")), Problem | InputError)


@many
@given(damaged([*test_columns.ANGLES.values(), *test_benchmarks.SAMPLES]))
def test_places_and_benchmarks(data):
    assert isinstance(outcome(lambda: read(data, "-")), Problem | InputError)


@many
@given(damaged(["0,pi/4, 3π/7", "28.9° 1.2rad -45deg", "uniform:12", "0; 22,5"]))
def test_orientations(data):
    result = outcome(lambda: OrientationSet.parse(data.decode(errors="surrogateescape")))
    assert isinstance(result, OrientationSet | InputError)


@many
@given(damaged([form(ROWS) for form in FORMS.values()]), st.booleans())
def test_paths(data, answer_only):
    auditor = Auditor.of(PAPER, AuditOptions(answer_only=answer_only))
    assert isinstance(outcome(lambda: auditor.judge(auditor.read(data))), AuditReport | InputError)


@many
@given(damaged([b"".join(map(encode, trace(example("segment"))))]))
def test_logs(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "damaged.jsonl"
    path.write_bytes(data)
    assert isinstance(outcome(lambda: verify(read_log(path), exhaustive=True)), Report | InputError)
    assert isinstance(outcome(lambda: list(replay(read_log(path)))), list | InputError)
