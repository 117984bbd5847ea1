"""Saving what a campaign finds, and reading it back as cases to run again.

Names come from the content, so nothing earlier is lost.
"""

import hashlib
import json
import os
import re
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import attrs

from aloc_trace.errors import Notice, notify, reading
from aloc_trace.fuzz.features import Case
from aloc_trace.fuzz.harness import Finding, Subject, audited
from aloc_trace.fuzz.hunt import Walk
from aloc_trace.fuzz.ourselves import our_method
from aloc_trace.fuzz.programs import request
from aloc_trace.fuzz.shells import shell
from aloc_trace.model.problem import Problem
from aloc_trace.readers.formats.problem_file import problem_text
from aloc_trace.readers.loading import load_file
from aloc_trace.readers.options import Options
from aloc_trace.solver.solution import trace
from aloc_trace.streams import FilePath, name_of, save


def can_save_in(folder: str) -> bool:
    """Whether the folder is there to be written in, or can be made."""
    folder = os.path.abspath(folder)
    while not os.path.lexists(folder):
        # On Windows even the root may be missing, and it is its own parent.
        if (parent := os.path.dirname(folder)) == folder:
            return False
        folder = parent
    return os.path.isdir(folder) and os.access(folder, os.W_OK)


def stem_in(folder: str, name: str, *content: object) -> Path:
    with reading(folder):
        os.makedirs(folder, exist_ok=True)
    return Path(folder, f"{name}-{hashlib.sha256(repr(content).encode()).hexdigest()[:8]}")


def reproducing(subject: Subject, problem_file: Path) -> list[str]:
    return ["aloc-trace", "fuzz", "--case", str(problem_file), *subject.flags()]


def save_finding(finding: Finding, subject: Subject, folder: str) -> list[Path]:
    """The files written, the problem first."""
    problem, reply = problem_text(*finding.case), finding.reply
    stem = stem_in(folder, "finding", problem, subject.command, subject.target, reply.output)
    words = reproducing(subject, Path(f"{stem}.toml"))
    script = shell().script(words, os.path.realpath(folder), subject.folder)
    contents = {
        ".toml": problem.encode(),
        ".input.json": request(*finding.case).encode(),
        ".output.txt": reply.output,
        ".errors.txt": reply.errors,
        ".violation.json": json.dumps(_violations(finding), indent=2).encode() + b"\n",
        shell().script_ending: os.fsencode(script),
    }
    if not reply.errors:
        del contents[".errors.txt"]
    paths = [Path(f"{stem}{ending}") for ending in contents]
    for path, content in zip(paths, contents.values(), strict=True):
        save(path, content)
    try:
        _draw(finding, subject, picture := Path(f"{stem}.svg"))
        paths.append(picture)
    except Exception as error:  # our own solver may be what crashed, and the finding must be told
        notify(f"the finding is saved with no picture ({type(error).__name__}: {error})")
    return paths


def _violations(finding: Finding) -> dict[str, Any]:
    """The first, and under `violations` every one, with the audit's details where it has them."""
    every = []
    for failure in finding.failures:
        details = {}
        if violation := failure.violation:
            details = attrs.asdict(violation) | {"reference": violation.reference}
        every.append(details | failure.as_json())
    return every[0] | {"violations": every}


def _draw(finding: Finding, subject: Subject, path: Path) -> None:
    """The program's walk and its fault, or else the walk that was due."""
    from aloc_trace.figures.rendering import render

    report, method = audited(subject, finding), our_method(subject.options.method)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", Notice)
        drawn = trace(*finding.case, method=method) if report is None else report
        render(drawn, path, view="plane", width=130)


def save_longest(walk: Walk, folder: str) -> Path:
    problem, start = walk.case
    name = f"A walk of {walk.steps} steps on {problem.n} points"
    text = problem_text(attrs.evolve(problem, name=name), start)
    stem = stem_in(folder, f"walk-n{problem.n}-m{problem.orientations.m}-{walk.steps}", text)
    save(path := Path(f"{stem}.toml"), text.encode())
    return path


@attrs.frozen
class SavedCase:
    """The `problem` in the file `path`, and the number of the demand point to `start` from."""

    path: str
    problem: Problem
    start: int

    @property
    def input(self) -> dict[str, Any]:
        """What a function under `fuzz --target` is given."""
        given: dict[str, Any] = json.loads(self.line)
        return given

    @property
    def line(self) -> str:
        """What a program under `fuzz --command` reads."""
        with reading(self.path):
            return request(self.problem, self.start)

    @property
    def case(self) -> Case:
        return Case(self.problem, self.start)

    def __str__(self) -> str:
        return self.path


# What a campaign saves beside its problem files.
_COMPANION = re.compile(r"\.(input\.json|violation\.json|output\.txt|errors\.txt|sh|cmd|svg)$")


def read_cases(paths: Iterable[FilePath], options: Options) -> list[SavedCase]:
    """A folder stands for every .toml file in it and below it. It may have none yet."""
    files = [file for path in paths for file in _files(os.fspath(path))]
    return [_read(file, options) for file in dict.fromkeys(files)]


def _files(path: str) -> list[str]:
    if not os.path.isdir(path):
        return [path]
    with reading(path):
        files = sorted(str(file) for file in Path(path).rglob("[!.]*") if not file.is_dir())
    problems = [file for file in files if file.lower().endswith(".toml")]
    others = [f for f in files if not f.lower().endswith(".toml") and not _COMPANION.search(f)]
    if others:
        listed = ", ".join(others[:5]) + (f" and {len(others) - 5} more" if others[5:] else "")
        notify(f"only a folder's .toml files are run, so not {listed}; name those to run them")
    return problems


def _read(path: str, options: Options) -> SavedCase:
    loaded = load_file(path, options)
    with reading(name_of(path)):
        # The protocol knows nothing of points left out, so the others are numbered anew.
        start = 1 + (loaded.problem.index_of(loaded.start) if loaded.start else 0)
    return SavedCase(name_of(path), attrs.evolve(loaded.problem, left_out=()), start)
