"""A long table is split in bulk, and must give what it gives row by row."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aloc_trace import InputError
from aloc_trace.readers.tables import splitting
from tests.readers.support import outcome, refusal

CELLS = ["", " ", "7 ", " 7", "-0.25", "+.5", "1.", "1e2", "1-2", "1.2.3", "-", "nan", "#", "--"]
CELLS += [
    '"7"',
    ' "7"',
    '"7" ',
    '""',
    '"a""b"',
    '"1,5"',
    '"a;b"',
    '"a\nb"',
    'a"b',
    '"',
    "é",
    "\xa0",
]
CELLS += ["0.123456789012345678", "999999999999999999", "9" * 19, "Total", "1 200", '"\n1,2,3"']
ROWS = [[], ["", "", "", ""], ["--"] * 4, ["1", "2"], ["1"] * 5, ["# a", "2", "3", "4"]]
ROWS += [["Total", "", "", "299"], ["Source: a 1", "b 2", "", ""]]
cells = st.tuples(st.integers(0, 59), st.integers(0, 3), st.sampled_from(CELLS))
rows = st.tuples(st.sampled_from([1, 30, 60]), st.sampled_from(ROWS))


def result(text):
    try:
        problem, notices = outcome(text)
    except InputError as error:
        return str(error)
    return problem, sorted(notices.split("\n"))


@settings(max_examples=2 * settings.default.max_examples)
@given(
    st.sampled_from(["", "name,x,y,w\n", "A title\n\nn,y,x,pop\n"]),
    st.sampled_from([",", ", ", ";", "\t", " ", "   ", "|"]),
    st.sampled_from(".,"),
    st.lists(cells, max_size=2),
    st.lists(rows, max_size=1),
)
def test_the_same_problem_notices_or_refusal(head, delimiter, mark, changed, added):
    mark = "." if "," in delimiter else mark
    table = [[f"P{i}", str(7 * i % 101), f"{i}{mark}5", str(1 + i % 9)] for i in range(60)]
    for row, column, cell in changed:
        table[row][column] = cell
    for at, row in added:
        table[at:at] = [[], row] if at == 60 else [row]
    text = head.replace(",", delimiter) + "\n".join(map(delimiter.join, table))
    by_rows = result(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("aloc_trace.readers.tables.header._LONG", 0)
        patch.setattr(splitting, "_BLOCK", 200)
        assert result(text) == by_rows


@pytest.mark.parametrize(
    "row", ["{},{},P{}", '"{}", {},"P,{}"', "{}\t{}\tP {}", '  {}   {} "P {}"', '{},{},"a\n""{}"""']
)
def test_common_tables_need_no_rows(monkeypatch, row):
    monkeypatch.setattr("aloc_trace.readers.tables.header._body", None)
    text = "".join(row.format(f"{i}.25", -i, i) + "\n" for i in range(1, 2001))
    problem, _ = outcome(text)
    assert (problem.n, problem.points[-1]) == (2000, (2000.25, -2000))
    assert "2000" in problem.labels[-1]


def test_a_wide_table_is_refused_in_a_line_or_read_by_names():
    text = ",".join(f"c{i}" for i in range(9000)) + ("\n" + ",".join(map(str, range(9000)))) * 9
    assert refusal(text).endswith("'c11' and 8,988 more; give --x and --y")
    assert outcome(text, x="c8999", y="c5")[0].points == ((8999, 5),) * 9
