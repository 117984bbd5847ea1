"""TikZ and tables compile with pdflatex."""

import shutil
import subprocess

import pytest

from aloc_trace import Notice, audit, render, trace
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


@pytest.mark.parametrize("view", ["plane", "table"])
def test_a_standalone_file_is_one_page_with_names_as_text(folder, view):
    if view == "plane":
        with pytest.warns(Notice, match="pdfLaTeX has no font"):
            render(trace(AWKWARD), "a.tex", view=view, standalone=True, width=160)
        expected = ["a:b", "\\", "<b>", "50% & $x", "</script>", "=1+1", "U+91D1"]
    else:
        render(trace(AWKWARD, 4), "a.tex", view=view, standalone=True)
        expected = ["Start: 50% & $x"]
    text = compiled("a.tex")
    assert text.count("\f") == 1
    assert [name for name in expected if name not in text] == []


def test_fragments_go_into_a_paper_and_styles_can_be_overridden(folder):
    render(trace(PAPER), "0.tex", show="intersections,levels,circle,routes")
    render(trace(example("region")), "1.tex", at=1)
    render(trace(example("segment")), "2.tex", view="descent")
    render(audit(PAPER, [(63, 97), (63, 57)]), "3.tex")
    render(trace(example("region")), "4.tex", view="table", exact=True, candidates=True)
    render(trace(uniform_problem(60)), "5.tex", view="table")
    (folder / "a.tex").write_text(
        r"\documentclass{article}\usepackage{tikz,booktabs,longtable}"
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
