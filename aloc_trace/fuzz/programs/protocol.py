"""What a program is given, and what comes back."""

import json
from functools import lru_cache
from typing import NamedTuple

from aloc_trace.errors import InputError
from aloc_trace.model.metric import a_circle
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem


class Reply(NamedTuple):
    """`failure` is "crash", "timeout" or "output", with its `reason`, or empty. Output that is
    `handed` came from a function as numbers."""

    output: bytes
    errors: bytes = b""
    failure: str = ""
    reason: str = ""
    handed: bool = False


def request(problem: Problem, start: int) -> str:
    """The protocol's one line of JSON, with every number as an exact, plain decimal."""
    x, y, weights = (column.texts() for column in (problem.x, problem.y, problem.w))
    if any("/" in text for text in (*x, *y, *weights)):
        raise InputError("the protocol has only decimals, but this problem has other fractions")
    points = ", ".join(map("[{}, {}]".format, x, y))
    return (
        f'{{{_norm(problem.orientations)}, "points": [{points}], '
        f'"weights": [{", ".join(weights)}], "start": {start}}}\n'
    )


@lru_cache(maxsize=64)
def _norm(norm: OrientationSet) -> str:
    """Another norm has no `orientations`, so a program that does not know it cannot misread it."""
    if norm.is_plain:
        return f'"orientations": {[[angle.numerator, angle.denominator] for angle in norm.angles]}'
    vertices = a_circle((0, 0), 1, orientations=norm)[: norm.m]
    return f'"norm": {json.dumps(norm.as_json())}, "vertices": {json.dumps(vertices)}'
