"""What the views of several runs share: names, series and the verdicts that fail."""

import os
from collections.abc import Sequence

from aloc_trace.errors import InputError
from aloc_trace.figures.drawing.styles import ONE_RUN, SERIES, Series
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.model.problem import Problem
from aloc_trace.notation import counted


def _distinct(names: Sequence[str]) -> bool:
    return all(names) and len(set(names)) == len(names)


def differences(problems: Sequence[Problem]) -> list[str]:
    """For each problem, what sets it apart from the others; nothing if they are all alike."""
    norms = [str(problem.orientations) for problem in problems]
    data = [""] * len(problems)
    first = problems[0]
    if any((p.x, p.y, p.w) != (first.x, first.y, first.w) for p in problems):
        data = [problem.name or counted(problem.n, "point") for problem in problems]
    if len(set(norms)) == 1:
        return data
    return [", ".join(filter(None, parts)) for parts in zip(data, norms, strict=True)]


def default_names(walks: Sequence[CheckedWalk], files: Sequence[str]) -> list[str]:
    """The names of the files; failing those, what differs between the runs; or else numbers."""
    bare = [os.path.splitext(file.removesuffix(".gz"))[0] for file in files]
    apart = differences([walk.problem for walk in walks])
    starts = [f"from {walk.start_name() or f'point {walk.start}'}" for walk in walks]
    both = [", ".join(filter(None, parts)) for parts in zip(apart, starts, strict=True)]
    numbers = [f"run {at}" for at in range(1, len(walks) + 1)]
    choices = [list(map(os.path.basename, bare)), bare, apart, both, numbers]
    return next(filter(_distinct, choices))


def series_of(walks: Sequence[CheckedWalk]) -> Sequence[Series]:
    if len(walks) > len(SERIES):
        raise InputError(
            f"{len(walks)} runs are past the limit of {len(SERIES)} for a picture; "
            "--view table takes any number"
        )
    return SERIES[: len(walks)] if len(walks) > 1 else [ONE_RUN]


def complaints(walks: Sequence[CheckedWalk]) -> list[str]:
    failing = [walk for walk in walks if walk.complaint]
    return [f"{w.name}: {w.complaint}." if w.name else f"{w.complaint}." for w in failing]
