"""Saved findings and other problem files, as cases to run again."""

import json
import os
import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import attrs

from aloc_trace.errors import InputError, notify, reading
from aloc_trace.fuzz.inputs.bounds import Case
from aloc_trace.fuzz.programs.protocol import request
from aloc_trace.model.problem import Problem
from aloc_trace.readers.loading import load_file
from aloc_trace.readers.options import Options
from aloc_trace.streams import FilePath, name_of

# What a campaign saves beside its problem files.
_COMPANION = re.compile(r"\.(input\.json|violation\.json|output\.txt|errors\.txt|sh|cmd|svg)$")


@attrs.frozen
class SavedCase:
    """The `problem` in the file `path`, and the number of the demand point to `start` from."""

    path: str
    problem: Problem
    start: int

    @property
    def input(self) -> dict[str, Any]:
        """What a function under `fuzz --target` is given."""
        given: dict[str, Any] = json.loads(request(self.problem, self.start))
        return given

    @property
    def case(self) -> Case:
        return Case(self.problem, self.start)

    def __str__(self) -> str:
        return self.path


def read_corpus(paths: Iterable[FilePath], options: Options) -> list[SavedCase]:
    """A folder stands for every .toml file in it and below it."""
    files = [file for path in paths for file in _files(os.fspath(path))]
    return [_read(file, options) for file in dict.fromkeys(files)]


def _files(path: str) -> list[str]:
    if not os.path.isdir(path):
        return [path]
    with reading(path):
        files = sorted(str(file) for file in Path(path).rglob("[!.]*") if not file.is_dir())
    problems = [file for file in files if file.lower().endswith(".toml")]
    if not problems:
        raise InputError("there is no finding (a .toml problem file) in this folder", path)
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
