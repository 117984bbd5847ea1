"""The referee's opinion of all that `run` prints, from the problem's own numbers."""

import json
import math
import re
from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from aloc_trace.referee.check import Fault, Norm, Plane, Refusal, check, cross, minus, require, same
from aloc_trace.referee.formula import agree, in_doubles, read_formula
from aloc_trace.referee.intersections import count_intersections
from aloc_trace.referee.optimum import Hint, proven_optimum
from aloc_trace.referee.rereading import canonical, reread_norm, reread_points
from aloc_trace.referee.sectors import Numbers
from aloc_trace.referee.written import Written

# A problem with at most so many lines n·m gets the whole check, which then takes under a second.
SMALL_LINES = 256
# Counting the intersection points costs up to m·(n·m)² / 2.
_COUNTED_ORIENTATIONS = 12


class Printed(NamedTuple):
    """`answer` is as in `run --json`. Each row of the table has r, x, s, F, u and k."""

    answer: dict[str, Any]
    rows: list[dict[str, Any]]
    orientations: str
    intersections: int
    counted: bool


class Hints(NamedTuple):
    """From the solver, and not trusted: the lines through each vertex, and each family's first."""

    vertices: list[Hint]
    first_lines: list[int]


class Opinion(NamedTuple):
    """What was confirmed and what was not, in words, and the first thing found wrong."""

    checked: list[str]
    unchecked: list[str]
    fault: str | None


class Excerpt:
    """A log's bytes as they pass: the lines at both ends, and all of a small problem's."""

    def __init__(self, n: int, m: int, iterations: int) -> None:
        self.whole = bytearray() if n * m <= SMALL_LINES else None
        self.opening = b""
        self._lines = 3 * iterations
        self._head: list[bytes] = []
        self._tail: deque[bytes] = deque(maxlen=self._lines)

    def watch(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """Only the first line, which can be huge, may be spread over several blocks."""
        in_header = True
        for block in blocks:
            yield block
            if self.whole is not None:
                self.whole += block
            self.opening += block[: 100 - len(self.opening)]
            if in_header:
                in_header = b"\n" not in block
                block = b"" if in_header else block[block.index(b"\n") + 1 :]
            lines = block.splitlines()
            room = self._lines - len(self._head)
            self._head += lines[:room]
            self._tail += lines[room:]

    def iterations(self) -> dict[int, dict[str, Any]]:
        """The fields of the events at both ends, joined by r."""
        joined: dict[int, dict[str, Any]] = {}
        for event in map(json.loads, [*self._head, *self._tail]):
            joined.setdefault(event["r"], {"k": None}).update(event)
        return joined


def opinion(
    printed: Printed, written: Written, numbers: Numbers, log: Excerpt, hints: Hints
) -> Opinion:
    checked: list[str] = []
    unchecked: list[str] = []

    def note(done: bool, what: str) -> None:
        (checked if done else unchecked).append(what)

    try:
        sample = len(written.rows) < written.size
        rows = f"{len(written.rows)} rows of the input" if sample else "the input's numbers"
        note(reread_points(written, numbers), rows)
        reread_norm(printed.orientations, None, numbers.norm)
        note(reread_norm(written.orientations, written.costs, numbers.norm), "the orientations")
        norm = Norm(numbers.norm)
        _table(printed, log, norm)
        note(log.whole is not None and _walk(bytes(log.whole), numbers), "the walk")
        note(log.whole is not None and _count(printed, numbers, norm), "the intersection count")
        digits = _answer(printed.answer, numbers, norm, hints.vertices)
        _order(numbers, norm, hints)
        checked += ["the optimal set", "F*", f"its closed form to {digits} digits"]
    except Fault as fault:
        return Opinion(checked, unchecked, fault.args[1])
    except Refusal as refusal:
        if not _is_limit(str(refusal)):
            return Opinion(checked, unchecked, str(refusal))
        unchecked.append(f"the answer ({refusal})")
    return Opinion(checked, unchecked, None)


def _is_limit(reason: str) -> bool:
    """Any other refusal of our own output shows a fault."""
    return "past the limit" in reason


def _table(printed: Printed, log: Excerpt, norm: Norm) -> None:
    """The table shows what the log says, which is what the verifier has checked."""
    logged = log.iterations()
    for row in json.loads(json.dumps(printed.rows)):
        fields = logged.get(row["r"], {})
        same("order", "a row of the table", row, {name: fields.get(name) for name in row})
    directions = Plane(norm, [], [], [])
    for r in logged.keys() & {row["r"] - 1 for row in printed.rows}:
        if "s" in logged[r] and logged[r]["k"]:
            _step(directions, logged[r]["s"], logged[r]["k"] - 1, logged[r + 1])
    same("order", "the number of steps", printed.answer["steps"], max(logged))
    start = re.search(rb'"start":([0-9]+),', log.opening)
    same("start", "the start", printed.answer["start"], start and int(start[1]))


def _step(directions: Plane, s: list[float], k: int, reached: dict[str, Any]) -> None:
    """(3.6), which needs no lines: each rank moves to the next whole one, or to half before it."""
    winners = []
    for j, (rank, new) in enumerate(zip(s, reached["s"], strict=True)):
        sign = directions.sign(k, j)
        ahead = {1: math.floor(rank) + 1, 0: rank, -1: math.ceil(rank) - 1}[sign]
        require(new in (ahead, ahead - sign / 2), "adjacent", f"s({j + 1}) cannot become {new}")
        if sign and new == ahead:
            winners.append(j + 1)
    same("adjacent", "winners", reached["winners"], winners)


def _order(numbers: Numbers, norm: Norm, hints: Hints) -> None:
    """Ranks ascend with b_ij, so no point lies below a family's first line. A few are tried."""
    others = [numbers.point(index) for index in set(list(hints.vertices[0].values())[:2])]
    for k, first in zip(Plane(norm, [], [], []).along, hints.first_lines, strict=True):
        heights = [cross(norm.v[k], minus(point, numbers.point(first))) for point in others]
        ascending = all(height.value() >= 0 for height in heights)
        require(ascending, "position", f"the lines of family {k % norm.m + 1} are out of order")


def _walk(log: bytes, numbers: Numbers) -> bool:
    verdict = check(log)
    if verdict.status == 2 and _is_limit(verdict.reason):
        return False
    require(verdict.status == 0, verdict.rule, f"line {verdict.line} of the log: {verdict.reason}")
    problem = json.loads(log.splitlines()[0])["problem"]
    for name, column in zip(("x", "y", "weights"), numbers[:3], strict=True):
        own = [str(column.at(index)) for index in range(len(column.units))]
        same("problem", f"the log's {name}", [str(Fraction(text)) for text in problem[name]], own)
    same("problem", "the log's left_out", problem["left_out"], list(numbers.left_out))
    angles = problem.get("orientations", [])
    norm = problem.get("norm", {"angles": angles, "costs": ["1"] * len(angles)})
    same("problem", "the log's norm", canonical(norm), canonical(numbers.norm))
    return True


def _count(printed: Printed, numbers: Numbers, norm: Norm) -> bool:
    x, y, w = ([column.at(at) for at in range(len(column.units))] for column in numbers[:3])
    plane = Plane(norm, x, y, w)
    # The lines of two families cross in points that are all different.
    surely = math.prod(sorted(map(len, plane.lines))[-2:])
    if not printed.counted and printed.intersections <= surely:
        return True
    if norm.m > _COUNTED_ORIENTATIONS:
        return False
    count = count_intersections(plane)
    holds = printed.intersections == count if printed.counted else printed.intersections <= count
    require(holds, "step-bound", f"there are {count} intersection points")
    return True


def _answer(answer: dict[str, Any], numbers: Numbers, norm: Norm, hints: list[Hint]) -> int:
    """Returns the number of digits to which the closed form is F*."""
    vertices, value = proven_optimum(numbers, norm, hints)
    kind = {1: "point", 2: "segment"}.get(len(vertices), "region")
    same("optimal-set", "the kind", answer["kind"], kind)
    same("optimal-set", "the number of vertices", len(answer["vertices"]), len(vertices))
    # A coordinate far below the input's last place may be given as 0.
    negligible = 2.0**-60 / max(numbers.x.scale, numbers.y.scale)
    for claimed, vertex in zip(answer["vertices"], vertices, strict=True):
        for a, b in zip(claimed, vertex, strict=True):
            _rounded("a vertex's coordinate", a, float(b), negligible)
    _rounded("F*", answer["value"], float(value), 0)
    # So many that one unit of a weight, times one of a coordinate, would show.
    units = value.value() * numbers.w.scale * max(numbers.x.scale, numbers.y.scale)
    digits = max(40, 30 + units.adjusted() // 10 * 10)
    holds = agree(read_formula(answer["exact"]), value, digits)
    require(holds, "value", f"the closed form is not F*, which is {float(value)}")
    if answer["exact_is_safe"]:
        rough = in_doubles(answer["exact"])
        holds = math.isclose(rough, float(value), rel_tol=1e-12)
        require(holds, "value", f"in doubles the closed form is {rough}, not {float(value)}")
    return digits


def _rounded(what: str, claimed: float, true: float, negligible: float) -> None:
    close = abs(claimed - true) <= 2 * math.ulp(true) + negligible
    require(close, "value", f"{what} is {claimed}, but should be {true}")
