"""Saving what a campaign finds. Names come from the content, so nothing earlier is lost."""

import hashlib
import json
import os
import shlex
import warnings
from contextlib import suppress
from pathlib import Path
from typing import Any

import attrs

from aloc_trace.errors import InputError, Notice, reading
from aloc_trace.figures.rendering import render
from aloc_trace.fuzz.judge import Case, Finding, Subject, audited
from aloc_trace.fuzz.programs import request
from aloc_trace.readers.problem_file import problem_text
from aloc_trace.solution import trace
from aloc_trace.streams import save


def violation_json(finding: Finding) -> dict[str, Any]:
    return {"rule": finding.rule, "line": finding.line, "message": finding.message}


def reproducing(subject: Subject, problem_file: Path) -> str:
    words = ["aloc-trace", "fuzz", "--case", str(problem_file)]
    for name in ("command", "target", "tolerance", "timeout"):
        if (value := getattr(subject, name)) != attrs.fields_dict(Subject)[name].default:
            words += [f"--{name}", str(value)]
    return shlex.join(words + ["--answer-only"] * subject.answer_only)


def _script(subject: Subject, stem: Path) -> str:
    """It works from any folder, since it goes back to where the campaign ran."""
    back = shlex.quote(os.path.relpath(subject.folder, os.path.realpath(stem.parent)))
    command = reproducing(subject, Path(f"{stem}.toml"))
    return f'#!/bin/sh\ncd -P "$(dirname "$0")"/{back} || exit 2\n{command}\n'


def _stem(folder: str, name: str, *content: object) -> Path:
    with reading(folder):
        os.makedirs(folder, exist_ok=True)
    return Path(folder, f"{name}-{hashlib.sha256(repr(content).encode()).hexdigest()[:8]}")


def save_finding(finding: Finding, subject: Subject, folder: str) -> list[Path]:
    """The files written, the problem first."""
    problem = problem_text(*finding.case)
    stem = _stem(folder, "finding", problem, subject.command, subject.target, finding.output)
    violation = violation_json(finding)
    report = None
    if finding.rule not in ("crash", "timeout", "output") and (subject.command or subject.target):
        report = audited(subject, finding.case, finding.output)
        violation = report.as_json()["violations"][0] | violation
    contents = {
        ".toml": problem.encode(),
        ".input.json": request(*finding.case).encode(),
        ".output.txt": finding.output,
        ".errors.txt": finding.errors,
        ".violation.json": json.dumps(violation, indent=2).encode() + b"\n",
        ".sh": os.fsencode(_script(subject, stem)),
    }
    paths = []
    for ending, content in contents.items():
        if content or ending != ".errors.txt":
            save(path := Path(f"{stem}{ending}"), content)
            paths.append(path)
    # If our own solver is what crashed, there is no picture to be had; the rest is saved.
    with warnings.catch_warnings(), suppress(Exception if finding.rule == "crash" else InputError):
        warnings.simplefilter("ignore", Notice)
        drawn = trace(*finding.case) if report is None else report
        render(drawn, path := Path(f"{stem}.svg"), view="plane", width=130)
        paths.append(path)
    return paths


def save_record(steps: int, case: Case, folder: str) -> Path:
    problem, start = case
    name = f"A walk of {steps} steps on {problem.n} points"
    text = problem_text(attrs.evolve(problem, name=name), start)
    path = Path(
        f"{_stem(folder, f'walk-n{problem.n}-m{problem.orientations.m}-{steps}', text)}.toml"
    )
    save(path, text.encode())
    return path
