"""Running coqc: on one whole proof, or on many problems that share its compiled machinery."""

import shutil
import subprocess
import warnings

import pytest

from aloc_trace import Notice
from aloc_trace.proof.certificate import certify
from aloc_trace.proof.writing import proof_text

needs_coq = pytest.mark.skipif(not shutil.which("coqc"), reason="Coq (coqc) is not installed")


def text_of(problem):
    with warnings.catch_warnings(action="ignore", category=Notice):
        return proof_text(certify(problem))


def coqc(path):
    command = ["coqc", path.name]
    return subprocess.run(command, cwd=path.parent, capture_output=True, encoding="utf-8")


def between(text, first, last):
    return text[text.index(first) : text.index(last)]


def check_together(library, texts, refused=False):
    """Coq's verdict on these proofs, with the machinery of `library`, a proof that it has compiled.

    If `refused`, it passes only if each proof is read without fault, and then fails its check.
    """
    name = library.stem
    lines = [
        "From Coq Require Import QArith Reals List.",
        f"Require Import {name}.",
        "Import ListNotations.",
    ]
    for number, text in enumerate(texts):
        statement = between(text, "(** * The problem *)", "(* An obligation")
        check = between(text, "(** * The certificate *)", "End Machinery.")
        if refused:
            check = check[: check.index("Qed.")] + "Fail Qed. Abort."
        lines += [f"Module Case{number}.", statement, f"Import {name}.Machinery.", check]
        lines += [f"End Case{number}.", f'Goal True. idtac "passed {number}". Abort.']
    path = library.with_name("together.v")
    path.write_text("\n".join(lines), "utf-8")
    return coqc(path)
