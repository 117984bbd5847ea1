"""TikZ and tables compile with pdflatex."""

import shutil
import subprocess

import pytest

from aloc_trace import Notice, Problem, audit, render, trace
from tests.support import AWKWARD, PAPER, example, uniform_problem

pytestmark = pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")),
    reason="pdflatex and pdftotext are not installed",
)


def compiled(name):
    """The text of the PDF, which has a form feed after each page."""
    command = ["pdflatex", "-interaction=nonstopmode", "-no-shell-escape", name]
    done = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-2000:]
    return subprocess.check_output(["pdftotext", name.replace(".tex", ".pdf"), "-"]).decode()


@pytest.mark.filterwarnings("ignore:LaTeX may have no font")
@pytest.mark.parametrize("view", ["plane", "table"])
def test_a_standalone_file_is_one_page_with_names_as_text(folder, view):
    if view == "plane":
        render(trace(AWKWARD), "a.tex", view=view, standalone=True, width=160)
        assert r"\aloctext{金沢}" in (folder / "a.tex").read_text("utf-8")
        expected = ["a:b", "\\", "<b>", "50% & $x", "</script>", "=1+1"]
    else:
        render(trace(AWKWARD, 4), "a.tex", view=view, standalone=True)
        expected = ["Start: 50% & $x"]
    text = compiled("a.tex")
    assert text.count("\f") == 1
    assert [name for name in expected if name not in text] == []


def test_a_name_is_drawn_where_a_font_has_it_and_spelt_where_none_does(folder):
    events = list(trace(Problem.from_points([(0, 0), (9, 1)], labels=["Москва", "\U0010fffd"])))
    with pytest.warns(Notice, match="code points are printed") as notices:
        render(events, "a.tex", standalone=True)
    assert len(notices) == 1
    assert r"\aloctext{Москва}{\tikz" in (folder / "a.tex").read_text("utf-8")
    assert "U+10FFFD" in compiled("a.tex")


def test_a_wide_table_shrinks_to_its_column(folder):
    render(trace(PAPER), "0.tex", view="table", exact=True, candidates=True)
    (folder / "a.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{graphicx,booktabs}"
        r"\begin{document}\input{0}\end{document}"
    )
    assert "candidates" in compiled("a.tex")
    assert "Overfull" not in (folder / "a.log").read_text(errors="replace")


@pytest.mark.filterwarnings("ignore::aloc_trace.Notice")
def test_long_tables_and_comparisons_go_into_two_columns(folder):
    problem = uniform_problem(60)
    runs = {"50% & $x": list(trace(problem)), "*[b]": list(trace(problem, "best"))}
    render(trace(problem), "0.tex", view="table")
    render(trace(problem), "1.tex", view="table", rows=3, candidates=True)
    render(trace(uniform_problem(12)), "2.tex", view="graph")
    render(runs, "3.tex", view="table")
    render(runs, "4.tex", view="plane")
    render(runs, "5.tex", view="descent", width=80, log=True)
    (folder / "a.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{tikz,booktabs}\parindent=0pt\begin{document}"
        + "".join(rf"\input{{{number}}}\par " for number in range(6))
        + r"\end{document}"
    )
    assert compiled("a.tex").count("50% & $x") == 3
    assert "Overfull" not in (folder / "a.log").read_text(errors="replace")


def test_fragments_go_into_a_paper_and_styles_can_be_overridden(folder):
    render(trace(PAPER), "0.tex", show="intersections,levels,circle,routes")
    render(trace(example("region")), "1.tex", at=1)
    render(trace(Problem.from_points(PAPER.points, ["1e-9"] * 5)), "2.tex", view="descent")
    render(audit(PAPER, [(63, 97), (63, 57)]), "3.tex")
    render(trace(example("region")), "4.tex", view="table", exact=True, candidates=True)
    render(trace(uniform_problem(60)), "5.tex", view="table")
    (folder / "a.tex").write_text(
        r"\documentclass{article}\usepackage{tikz,booktabs}"
        r"\tikzset{aloc walk/.style={/utils/exec={\gdef\overridden{Restyled}}}}\begin{document}"
        + "".join(rf"\input{{{number}}}\par " for number in range(6))
        + r"\overridden\end{document}"
    )
    text = compiled("a.tex")
    assert all(word in text for word in ("Restyled", "Rejected", "candidates"))


@pytest.mark.parametrize(
    ("problem", "word"), [(example("uneven"), "cos"), (uniform_problem(30), "√")]
)
def test_a_wide_or_long_table_is_whole(folder, problem, word):
    render(trace(problem), "a.tex", view="table", exact=True, standalone=True)
    text = compiled("a.tex")
    assert word in text
    assert "u(r)" in text
