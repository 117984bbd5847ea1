"""`prove`: write a proof of the optimal set and the least cost, for Coq to check."""

import os
import re
import shlex
from argparse import ArgumentParser, Namespace

from aloc_trace.cli import prose
from aloc_trace.cli.console import Exit, say
from aloc_trace.cli.problems import add_problem, load_problem, problem_path
from aloc_trace.errors import InputError
from aloc_trace.log.files import refuse_existing
from aloc_trace.notation import Notation
from aloc_trace.proof.certificate import certify
from aloc_trace.proof.effort import duration
from aloc_trace.proof.writing import proof_text
from aloc_trace.streams import save, spare_inputs


def add_arguments(parser: ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument
    add("-o", "--output", metavar="FILE", required=True, help="the file to write, such as proof.v")
    add("--force", action="store_true", help="replace an existing file")


def main(arguments: Namespace) -> Exit:
    output = arguments.output
    spare_inputs(output, problem_path(arguments))
    _check_name(output)
    refuse_existing(output, allowed=arguments.force)
    problem = load_problem(arguments).problem
    certificate = certify(problem)
    save(output, proof_text(certificate).encode())
    solution = certificate.solution
    say(
        prose.heading(problem),
        prose.optimal_set(solution.kind, solution.vertices, Notation.of(problem)),
        prose.optimal_value(solution.value, solution.exact),
        f"To check the proof, in {duration(certificate.seconds)}: coqc {shlex.quote(output)}",
    )
    return Exit.HOLDS


def _check_name(output: str) -> None:
    """coqc makes a module of the file's name, and refuses one that cannot be a module's."""
    if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]*\.v", os.path.basename(output)):
        raise InputError(
            "Coq needs a name such as proof.v: a letter, then letters, digits or _, and then .v",
            output,
        )
