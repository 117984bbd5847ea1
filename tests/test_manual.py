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

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.M | re.S)


def pages_with(*languages):
    pages = [page for page in PAGES if any(blocks(page, language) for language in languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: str(page.relative_to(ROOT)))


def run_commands(text):
    """Each command prints what is shown below it, and fails if and only if that says so."""
    path = os.pathsep.join([os.path.dirname(sys.executable), os.environ["PATH"]])
    settings = {"env": os.environ | {"PATH": path}, "capture_output": True, "encoding": "utf-8"}
    for example in re.split(r"^\$ ", text, flags=re.M)[1:]:
        command, *shown = example.splitlines()
        for tool in re.findall(r"(?:^|&& )(cc|coqc) ", command):
            if not shutil.which(tool):
                pytest.skip(f"{tool} is not installed")
        if "--project" in command:
            pytest.importorskip("pyproj", reason="the geo extra is not installed")
        done = subprocess.run(command, shell=True, **settings)
        assert [line for line in shown if line not in done.stdout + done.stderr] == [], command
        fails = re.search(r"REJECTED|UNFINISHED|UNDECIDED|FOUND|error:|\[answer\]| failed", example)
        assert bool(done.returncode) == bool(fails), command


@posix_only
@pages_with("console", "pycon")
def test_examples(folder, monkeypatch, page):
    """Blocks run in order. One that follows `<!-- file: NAME -->` is saved under that name."""
    for name in ("specs", "traces", "tests/programs"):
        shutil.copytree(ROOT / name, folder / name)
    monkeypatch.syspath_prepend(folder)
    pattern = r"^(?:<!-- file: (\S+) -->\n)?```(\w*)\n(.*?)^```"
    session = {}
    for name, language, text in re.findall(pattern, page.read_text("utf-8"), re.M | re.S):
        if name:
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(text, "utf-8")
        elif language == "console":
            run_commands(text)
        elif language == "pycon":
            if "pandas" in text:
                pytest.importorskip("pandas")
            test = doctest.DocTestParser().get_doctest(text, session, page.name, str(page), 0)
            failed, tried = doctest.DocTestRunner().run(test, clear_globs=False)
            assert (failed, tried > 0) == (0, True)
            session = test.globs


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
