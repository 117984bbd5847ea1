"""Coq accepts the proofs in specs/coq, on its own axioms alone, and the manual lists them."""

import os
import re
import shutil
import subprocess

import pytest

from tests.support import ROOT, posix_only

FOLDER = ROOT / "specs" / "coq"
STATEMENTS = (FOLDER / "Theorems.v").read_text("utf-8")
THEOREMS = sorted(re.findall(r"^ *Theorem (\w+)", STATEMENTS, re.M))

STANDARD_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq (coqc) is not installed")


@pytest.fixture
def copy(tmp_path):
    return shutil.copytree(FOLDER, tmp_path / "a copy")


def check(folder):
    command = ["sh", folder / "check.sh"]
    environment = os.environ | {"TMPDIR": str(folder.parent)}
    return subprocess.run(command, env=environment, capture_output=True, encoding="utf-8")


def sources(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*.v"))


@posix_only
@needs_coq
def test_coq_accepts_every_file_on_standard_axioms(copy):
    before = set(copy.parent.rglob("*"))
    done = check(copy)
    assert done.returncode == 0, done.stderr
    assert sorted(re.findall(r"^Checking (.*)", done.stdout, re.M)) == sources(copy)
    # Coq lists an admitted lemma here too. Each name begins a line, and its type is indented.
    printed = re.search(r"^Axioms:\n(.*)^Coq accepts every proof", done.stdout, re.M | re.S)
    assert set(re.findall(r"^\S+", printed[1], re.M)) == STANDARD_AXIOMS
    assert set(copy.parent.rglob("*")) == before


@posix_only
@needs_coq
def test_a_changed_definition_is_refused(copy):
    definitions = copy / "Definitions.v"
    text = definitions.read_text("utf-8")
    definitions.write_text(text.replace("(c + t).", "(c + 2 * t)."), "utf-8")
    done = check(copy)
    assert done.returncode != 0
    assert "Distance.v" in done.stderr
    assert "accepts" not in done.stdout


def test_the_printed_assumptions_cover_every_theorem():
    listed = re.search(
        r"Definition all_theorems := \((.*)\)\.\s+Print Assumptions all_theorems\.",
        STATEMENTS,
        re.S,
    )
    assert sorted(re.findall(r"\w+", listed[1])) == THEOREMS


def test_the_manual_lists_exactly_the_theorems():
    page = (ROOT / "docs" / "theorems.md").read_text("utf-8")
    table = "".join(re.findall(r"^\|.*", page, re.M))
    assert "theorem_4" in THEOREMS
    assert sorted(re.findall(r"`(\w+)`", table)) == THEOREMS
