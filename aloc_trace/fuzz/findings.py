"""Saving what a campaign finds. Names come from the content, so nothing earlier is lost."""

import hashlib
import json
import os
import warnings
from pathlib import Path
from typing import Any

import attrs

from aloc_trace.errors import Notice, notify, reading
from aloc_trace.fuzz.inputs.bounds import Case
from aloc_trace.fuzz.judge import audited
from aloc_trace.fuzz.programs.protocol import request
from aloc_trace.fuzz.programs.shells import shell
from aloc_trace.fuzz.subject import Finding, Subject
from aloc_trace.readers.formats.problem_file import problem_text
from aloc_trace.solver.solution import trace
from aloc_trace.streams import save


def violation_json(finding: Finding) -> dict[str, Any]:
    return {"rule": finding.rule, "line": finding.line, "message": finding.message}


def reproducing(subject: Subject, problem_file: Path) -> list[str]:
    words = ["aloc-trace", "fuzz", "--case", str(problem_file)]
    for field in attrs.fields(Subject):
        if field.name != "folder" and (value := getattr(subject, field.name)) != field.default:
            words.append("--" + field.name.replace("_", "-"))
            if value is not True:
                words.append(f"{value:f}".rstrip("0").rstrip(".") if field.type is float else value)
    return words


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


def save_finding(finding: Finding, subject: Subject, folder: str) -> list[Path]:
    """The files written, the problem first."""
    from aloc_trace.figures.rendering import render

    problem = problem_text(*finding.case)
    stem = stem_in(folder, "finding", problem, subject.command, subject.target, finding.output)
    violation = violation_json(finding)
    report = None
    if finding.rule not in ("crash", "timeout", "output") and subject.is_foreign:
        report = audited(subject, finding)
        details = (v for v in report.as_json()["violations"] if v["rule"] == finding.rule)
        violation = next(details, {}) | violation
    words = reproducing(subject, Path(f"{stem}.toml"))
    script = shell().script(words, os.path.realpath(folder), subject.folder)
    contents = {
        ".toml": problem.encode(),
        ".input.json": request(*finding.case).encode(),
        ".output.txt": finding.output,
        ".errors.txt": finding.errors,
        ".violation.json": json.dumps(violation, indent=2).encode() + b"\n",
        shell().script_ending: os.fsencode(script),
    }
    paths = []
    for ending, content in contents.items():
        if content or ending != ".errors.txt":
            save(path := Path(f"{stem}{ending}"), content)
            paths.append(path)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Notice)
            drawn = trace(*finding.case) if report is None else report
            render(drawn, path := Path(f"{stem}.svg"), view="plane", width=130)
        paths.append(path)
    except Exception as error:  # our own solver may be what crashed, and the finding must be told
        notify(f"the finding is saved with no picture ({type(error).__name__}: {error})")
    return paths


def save_longest(steps: int, case: Case, folder: str) -> Path:
    problem, start = case
    name = f"A walk of {steps} steps on {problem.n} points"
    text = problem_text(attrs.evolve(problem, name=name), start)
    stem = stem_in(folder, f"walk-n{problem.n}-m{problem.orientations.m}-{steps}", text)
    save(path := Path(f"{stem}.toml"), text.encode())
    return path
