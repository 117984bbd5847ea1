"""What records and figures show in a notebook."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from aloc_trace import (
    InputError,
    Notice,
    Problem,
    audit,
    read_log,
    render,
    trace,
    verify,
    write_log,
)
from tests.figures.reading import words
from tests.support import AWKWARD, PAPER, PAPER_WALK, steered

# IPython's shell is what runs a notebook's cells and chooses their output. It takes over the
# process that it is in, so it gets one of its own.
KERNEL = """
import json, sys
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

shell, outputs = InteractiveShell.instance(), []
for cell in json.load(sys.stdin)["cells"]:
    with capture_output() as captured:
        result = shell.run_cell("".join(cell["source"]))
    result.raise_error()
    outputs.append([captured.stderr, shell.display_formatter.format(result.result)[0]])
print(json.dumps(outputs))
"""


def test_a_notebook(folder):
    notebook = Path(__file__).with_name("tour.ipynb").read_bytes()
    environment = os.environ | {"IPYTHONDIR": str(folder)}
    printed = subprocess.check_output(
        [sys.executable, "-c", KERNEL], input=notebook, env=environment
    )
    noise, shown = zip(*json.loads(printed), strict=True)
    assert set(noise) == {""}
    problem, solution, state, verified, rejected, figure, table = shown
    assert {"P", "y5"} <= set(words(problem["image/svg+xml"]))
    assert "S*" in words(solution["image/svg+xml"])
    assert all(text in state["text/html"] for text in ("(63, 57)", "-0.4142", "(103, 57)"))
    assert "Verified" in verified["text/html"]
    assert all(text in rejected["text/html"] for text in ("a₁ is steeper", ">wrong<", ">right<"))
    assert figure["image/svg+xml"] == (folder / "descent.svg").read_text("utf-8")
    assert table["text/html"].count("<tr>") == 6


def test_a_rejected_log_shows_its_wrong_and_right_move():
    html = verify(steered(PAPER, 7, 7, 7))._repr_html_()
    assert "Rejected</strong>: 1 rule broken, of " in html
    assert all(text in html for text in ("to (63, 46)", "to (73, 57)"))
    assert {"x(2)", "wrong", "right"} <= set(words(html[html.index("<svg") : html.index("</div>")]))


def test_an_audit_shows_what_was_confirmed_and_what_was_not_read(folder):
    lines = (f"r={r} x=({x}, {y}) <b>pressure={r + 0.5}\n" for r, (x, y) in enumerate(PAPER_WALK))
    (folder / "a.txt").write_text("".join(lines))
    with pytest.warns(Notice):
        html = audit(PAPER, "a.txt")._repr_html_()
    assert all(text in html for text in ("confirmed", "not read", "pressure"))
    assert "<b>" not in html


def test_names_stay_text_and_a_huge_problem_is_only_described(monkeypatch):
    assert "</script>" in words(AWKWARD._repr_svg_())
    monkeypatch.setattr("aloc_trace.figures.notebook._MOST_LINES", 10)
    assert AWKWARD._repr_svg_() is None
    assert "&lt;/script&gt;" in AWKWARD._repr_html_()


@pytest.mark.parametrize("name", ["a.svg", "a.tex", "a.csv", "a.html"])
def test_a_figure_saves_what_render_would_write(folder, name):
    render(trace(PAPER)).save(name)
    assert render(trace(PAPER), "b" + name) is None
    assert (folder / name).read_bytes() == (folder / f"b{name}").read_bytes()


def test_a_figure_takes_the_first_view_that_suits_its_options(folder):
    assert "z1,3" in words(render(trace(PAPER), at=2)._repr_svg_())
    assert "sqrt(2)" in render(trace(PAPER), exact=True)._repr_html_()
    assert "<iframe" in render(trace(PAPER), view="page")._repr_html_()
    with pytest.raises(InputError, match="--view descent writes"):
        render(trace(PAPER), view="descent").save("a.csv")
    with pytest.raises(InputError, match="give its trace"):
        render(Problem.from_points([(0, 0)]), view="table")


def test_a_figure_spares_its_log_and_what_people_wrote(folder):
    write_log(trace(PAPER), "a.jsonl")
    (folder / "a.svg").hardlink_to(folder / "a.jsonl")
    (folder / "a.tex").write_text("my own work")
    figure = render(read_log("a.jsonl"))
    for name, reason in (("a.svg", "also an input"), ("a.tex", "--force")):
        with pytest.raises(InputError, match=reason):
            figure.save(name)
