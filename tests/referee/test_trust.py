"""What the manual says of each checker's size and independence is true."""

import ast
import re

import pytest

from aloc_trace.referee import check, opinion, written
from tests.support import ROOT

PACKAGE = ROOT / "aloc_trace"
PAGE = (ROOT / "docs" / "referee.md").read_text("utf-8")


def files(name):
    return (PACKAGE / name).rglob("*.py") if name.endswith("/") else [PACKAGE / name]


def test_the_line_counts():
    rows = re.findall(r"^\|.*?\| (`.*`) \| (about|at most) ([\d,]+) \|", PAGE, re.MULTILINE)
    assert len(rows) == 4
    for names, word, stated in rows:
        paths = [path for name in re.findall("`(.*?)`", names) for path in files(name)]
        lines = sum(len(path.read_text("utf-8").splitlines()) for path in paths)
        stated = int(stated.replace(",", ""))
        assert lines == pytest.approx(stated, rel=0.15), names
        assert word == "about" or lines <= stated


def test_the_limits():
    limits = [check.MOST_LINES, check.MOST_ORIENTATIONS, check.MOST_TERMS, check.DIGITS[-1]]
    said = [f"| {limit:,} |" for limit in limits] + [f"| {check.MOST_BYTES // 2**20} MiB |"]
    said += [f"up to {opinion.SMALL_LINES} lines", f"{written.ROWS_KEPT} rows"]
    assert [text for text in said if text not in PAGE] == []


def test_the_referee_imports_nothing_else_of_ours():
    nodes = [node for path in files("referee/") for node in ast.walk(ast.parse(path.read_bytes()))]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    ours = {module.split(".")[1] for module in modules if module.startswith("aloc_trace")}
    assert ours == {"referee"}
    assert "flint" not in modules
