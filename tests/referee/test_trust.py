"""What the manual says of the referee's limits and independence is true."""

import ast

import pytest

from aloc_trace.referee import check, opinion
from tests.benchmarks.slips import PARTS
from tests.support import ROOT

PACKAGE = ROOT / "aloc_trace"
PAGE = (ROOT / "docs" / "referee.md").read_text("utf-8")


def test_the_limits():
    limits = [check.MOST_LINES, check.MOST_ORIENTATIONS, check.MOST_TERMS, check.DIGITS[-1]]
    said = [f"| {limit:,} |" for limit in limits] + [f"| {check.MOST_BYTES // 2**20} MiB |"]
    said += [f"up to {opinion.SMALL_LINES} lines"]
    assert [text for text in said if text not in PAGE] == []


def test_the_referee_imports_nothing_else_of_ours():
    nodes = [
        node
        for path in PACKAGE.glob("referee/*.py")
        for node in ast.walk(ast.parse(path.read_bytes()))
    ]
    modules = {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    modules |= {name.name for node in nodes if isinstance(node, ast.Import) for name in node.names}
    ours = {module.split(".")[1] for module in modules if module.startswith("aloc_trace")}
    assert ours == {"referee"}
    assert "flint" not in modules


@pytest.mark.parametrize("part", PARTS.values(), ids=PARTS)
def test_the_benchmark_of_slips_names_files_that_exist(part):
    assert [pattern for pattern in part.sources if not any(PACKAGE.glob(pattern))] == []
    assert [path for path in part.tests if not (ROOT / "tests" / path).exists()] == []
