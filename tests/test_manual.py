"""The manual's examples run, and print what it shows."""

import doctest
import os
import pkgutil
import re
import shutil
import subprocess
import sys
from importlib import import_module

import pytest

import aloc_trace
from tests.support import ROOT, posix_only

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@posix_only
@pages_with("console")
def test_commands(folder, page):
    for name in ("specs", "traces", "tests/programs"):
        shutil.copytree(ROOT / name, folder / name)
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    for example in re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.M)[1:]:
        command, *shown = example.splitlines()
        if command.startswith("cc ") and not shutil.which("cc"):
            pytest.skip("there is no C compiler")
        if "--project" in command:
            pytest.importorskip("pyproj", reason="the geo extra is not installed")
        settings = {"env": os.environ | {"PATH": path}, "capture_output": True, "encoding": "utf-8"}
        done = subprocess.run(command, shell=True, **settings)
        assert [line for line in shown if line not in done.stdout + done.stderr] == [], command
        fails = re.search(r"REJECTED|UNFINISHED|FOUND|\[answer\]", example)
        assert done.returncode == bool(fails), command


@pages_with("pycon")
def test_python(folder, page):
    failed, tried = doctest.testfile(str(page), module_relative=False, encoding="utf-8")
    assert (failed, tried > 0) == (0, True)


@pages_with("toml")
def test_problem_files(folder, page):
    for text in blocks(page, "toml"):
        (folder / "a.toml").write_text(text, "utf-8")
        assert aloc_trace.load("a.toml").n > 1


def test_docstrings():
    names = [found.name for found in pkgutil.walk_packages(aloc_trace.__path__, "aloc_trace.")]
    results = [doctest.testmod(import_module(name)) for name in names if "__main__" not in name]
    assert (sum(r.failed for r in results), sum(r.attempted for r in results) > 5) == (0, True)


def test_links_lead_somewhere():
    for page in PAGES:
        for target in re.findall(r'(?:\]\(|src=")([^)#"]+)', page.read_text("utf-8")):
            assert (page.parent / target).exists(), (page.name, target)


def test_every_public_name_is_in_the_manual():
    text = (ROOT / "docs" / "python.md").read_text("utf-8")
    names = [*aloc_trace.__all__, *import_module("aloc_trace.strategies").__all__]
    assert [name for name in names if f"`{name}" not in text] == []
    assert all(getattr(aloc_trace, name) for name in aloc_trace.__all__)
