"""The first line of a log, which states the problem.

It is all that differs by format: format 2 states any norm, and format 3 adds the method.
"""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Any, Literal

import msgspec
from msgspec import UNSET, Raw, UnsetType

from aloc_trace import limits
from aloc_trace.errors import InputError
from aloc_trace.log.events import MethodName, ProblemStated
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.parsing import read_costs, read_vertices, too_many
from aloc_trace.model.problem import Problem, check_size, named_column
from aloc_trace.model.rationals import Column, rational, read_spaced

# A column is turned into text so many entries at a time.
_PIECE = 1 << 14


class _Norm(msgspec.Struct):
    angles: list[str] | UnsetType = UNSET
    directions: list[tuple[str, str]] | UnsetType = UNSET
    ball: list[tuple[str, str]] | UnsetType = UNSET
    costs: list[str] | UnsetType = UNSET

    def __post_init__(self) -> None:
        if self.keys() not in (["angles", "costs"], ["directions", "costs"], ["ball"]):
            raise ValueError("Expected `angles` and `costs`, `directions` and `costs`, or `ball`")

    def keys(self) -> list[str]:
        return [key for key in self.__struct_fields__ if getattr(self, key) is not UNSET]


class _Points(msgspec.Struct):
    name: str
    # Lists of strings, which as Python objects would take ten times the memory of their numbers.
    x: Raw
    y: Raw
    weights: Raw
    labels: list[str] | None
    left_out: list[int]


class _Problem1(_Points):
    orientations: list[str]


class _Problem2(_Points):
    norm: _Norm


class Header(msgspec.Struct):
    seq: int
    event: Literal["problem_stated"]
    format: int


class Header1(Header):
    start: int
    problem: _Problem1


class Header2(Header):
    start: int
    problem: _Problem2


class Header3(Header2):
    method: MethodName


def key_count(header: Header1 | Header2) -> int:
    if isinstance(header, Header1):
        return 12
    return (13 if isinstance(header, Header3) else 12) + len(header.problem.norm.keys())


def plain_header(event: ProblemStated, column: Callable[[Column], object]) -> dict[str, Any]:
    """The line's JSON object, with its keys in the order that fixes its bytes."""
    header: dict[str, Any] = {"seq": event.seq, "event": event.event, "format": event.format}
    if event.format == 3 or event.method != "paper":
        header["method"] = event.method
    problem = event.problem
    data: dict[str, Any] = {"name": problem.name}
    if event.format not in (2, 3) and problem.orientations.is_plain:
        data["orientations"] = list(map(str, problem.orientations.angles))
    else:
        data["norm"] = problem.orientations.as_json()
    data["x"], data["y"], data["weights"] = map(column, (problem.x, problem.y, problem.w))
    data["labels"], data["left_out"] = problem.labels, problem.left_out
    return header | {"start": event.start, "problem": data}


def in_json(column: Column) -> Raw:
    """The column's texts, without ever holding them all as strings."""
    pieces = []
    for start in range(0, len(column), _PIECE):
        units = column.units[start : start + _PIECE]
        if column.scale == 1 and units.dtype != object:
            pieces.append(msgspec.json.encode(units.tolist())[1:-1].replace(b",", b'","'))
        else:
            pieces.append('","'.join(Column(units, column.scale).texts()).encode())
    return Raw(b'["%b"]' % b'","'.join(pieces))


def columns_of(header: Header1 | Header2) -> list[Column | list[str]]:
    """x, y and the weights, each as numbers already or as texts. Raises msgspec.ValidationError
    where one is no list of strings."""
    columns: list[Column | list[str]] = []
    for key in ("x", "y", "weights"):
        text, column = bytes(getattr(header.problem, key)), None
        if text.startswith(b'["') and text.endswith(b'"]') and b" " not in text:
            column = read_spaced(text[2:-2].replace(b'","', b" "))
        try:
            columns.append(column or msgspec.json.decode(text, type=list[str]))
        except msgspec.ValidationError as error:
            reason, _, place = str(error).partition(" - at `$")
            raise msgspec.ValidationError(f"{reason} - at `problem.{key}{place or '`'}") from None
    return columns


def stated(header: Header1 | Header2, columns: list[Column | list[str]]) -> ProblemStated:
    """Raises InputError where the problem is unusable."""
    data = header.problem
    norm = _plain(tuple(data.orientations)) if isinstance(data, _Problem1) else _norm(data.norm)
    check_size(len(columns[0]), norm.m)
    x, y, weights = (
        column if isinstance(column, Column) else named_column(what, column)
        for what, column in zip(("x", "y", "weight"), columns, strict=True)
    )
    problem = Problem(
        norm,
        x,
        y,
        weights,
        None if data.labels is None else tuple(data.labels),
        data.name,
        tuple(data.left_out),
    )
    method = header.method if isinstance(header, Header3) else "paper"
    return ProblemStated(header.seq, header.format, header.start, problem, method)


@lru_cache(maxsize=256)
def _plain(texts: tuple[str, ...]) -> OrientationSet:
    return _along_angles(texts)


def _along_angles(texts: Sequence[str], costs: list[str] | None = None) -> OrientationSet:
    if len(texts) > limits.ORIENTATIONS:
        raise too_many(len(texts))
    angles = tuple(map(rational, texts))
    norm = OrientationSet(angles, None if costs is None else read_costs(costs))
    if norm.angles != angles:
        raise InputError("the orientations must be distinct, ascending and in [0, 1)")
    return norm


def _norm(data: _Norm) -> OrientationSet:
    if data.angles is not UNSET:
        return _along_angles(data.angles, data.costs or [])
    if data.directions is not UNSET:
        norm = OrientationSet.parse(data.directions, data.costs or [])
        steps = [(Fraction(p), Fraction(q)) for p, q in norm.directions or ()]
        if steps != read_vertices(data.directions):
            raise InputError(
                "the directions must be pairs of coprime integers, "
                "at distinct, ascending angles in [0, π)"
            )
        return norm
    vertices = read_vertices(data.ball or [])
    norm = OrientationSet.from_ball(vertices)
    along = zip(norm.directions or (), vertices, strict=False)
    if len(vertices) != norm.m or not all(
        p * y == q * x and p * x + q * y > 0 for (p, q), (x, y) in along
    ):
        raise InputError("the vertices must be at distinct, ascending angles in [0, π)")
    return norm
