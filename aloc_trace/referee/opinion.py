"""The referee's opinion of all that `run` prints, from the problem's own numbers.

The answer is proved at any size. The walk and the count of intersection points are checked in full
only if the problem is small; of a larger walk, just the rows that the table shows.
"""

import json
import math
import re
from collections import deque
from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import combinations, product
from typing import Any, NamedTuple

from aloc_trace.referee.certificate import Hint, Numbers, proven_optimum
from aloc_trace.referee.check import (
    METHODS,
    Demand,
    Event,
    Fault,
    Norm,
    PastLimit,
    Plane,
    Refusal,
    check,
    cross,
    kind_of,
    next_rank,
    norm_of,
    on_line,
    require,
    same,
    stated_norm,
)
from aloc_trace.referee.formula import agree, in_doubles, read_formula
from aloc_trace.referee.rereading import Written, canonical, reread_norm, reread_points

# A problem with at most so many lines n·m gets the whole check, which then takes under a second.
SMALL_LINES = 256
# Counting the intersection points costs up to m·(n·m)² / 2.
_COUNTED_ORIENTATIONS = 12
# The bytes of a log's first line that hold all that comes before the problem.
_OPENING = 200


class Printed(NamedTuple):
    """`answer` is as in `run --json`. Each row of the table has r, x, s, F, u and k."""

    answer: dict[str, Any]
    rows: list[dict[str, Any]]
    orientations: str
    method: str
    intersections: int
    counted: bool  # or else `intersections` is a lower bound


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
            if in_header:
                self.opening += block[: _OPENING - len(self.opening)]
                end = block.find(b"\n")
                if end < 0:
                    continue
                in_header, block = False, block[end + 1 :]
            lines = block.splitlines()
            room = self._lines - len(self._head)
            self._head += lines[:room]
            self._tail += lines[room:]

    def header(self) -> Event:
        """The fields of the first line that come before the problem."""
        before_problem = re.sub(rb',"problem":.*', b"}", self.opening, flags=re.DOTALL)
        return dict(json.loads(before_problem))

    def iterations(self) -> dict[int, Event]:
        """The fields of the events at both ends, joined by r."""
        joined: dict[int, Event] = {}
        for event in map(json.loads, [*self._head, *self._tail]):
            joined.setdefault(event["r"], {"k": None}).update(event)
        return joined


def opinion(
    printed: Printed, written: Written, numbers: Numbers, log: Excerpt, hints: Hints
) -> Opinion:
    checked: list[str] = []
    unchecked: list[str] = []
    fault = None
    try:
        for what, confirmed in _findings(printed, written, numbers, log, hints):
            if confirmed:
                checked.append(what)
            else:
                unchecked.append(what)
    except PastLimit as limit:
        unchecked.append(f"the answer ({limit})")
    except (Fault, Refusal) as error:  # what we wrote ourselves should never be refused
        fault = str(error)
    return Opinion(checked, unchecked, fault)


def _findings(
    printed: Printed, written: Written, numbers: Numbers, log: Excerpt, hints: Hints
) -> Iterator[tuple[str, bool]]:
    """Each thing, and whether it was confirmed or left unchecked. What is wrong raises Fault."""
    if len(written.rows) < written.size:
        yield f"{len(written.rows)} rows of the input", reread_points(written, numbers)
    else:
        yield "the input's numbers", reread_points(written, numbers)
    reread_norm(printed.orientations, None, numbers.norm)
    yield "the orientations", reread_norm(written.orientations, written.costs, numbers.norm)

    norm = stated_norm(numbers.norm)
    _check_table(printed, log, norm)
    yield "the walk", log.whole is not None and _check_walk(bytes(log.whole), numbers)
    yield "the intersection count", log.whole is not None and _check_count(printed, numbers, norm)

    digits = _check_answer(printed.answer, numbers, norm, hints.vertices)
    _check_first_lines(numbers, norm, hints)
    yield "the optimal set", True
    yield "F*", True
    yield f"its closed form to {digits} digits", True


# The walk


def _check_table(printed: Printed, log: Excerpt, norm: Norm) -> None:
    """What is printed of the walk is what the log says, which is what the verifier has checked."""
    header, logged = log.header(), log.iterations()
    same("start", "the start", printed.answer["start"], header["start"])
    same("order", "the method", printed.method, header.get("method", "paper"))
    same("order", "the number of steps", printed.answer["steps"], max(logged))
    for row in json.loads(json.dumps(printed.rows)):  # so that its tuples are lists
        fields = logged.get(row["r"], {})
        same("order", "a row of the table", row, {name: fields.get(name) for name in row})
        before = logged.get(row["r"] - 1, {})
        if "s" in before and before["k"]:
            _check_ranks(before, fields, norm, printed.method)


def _check_ranks(before: Event, reached: Event, norm: Norm, method: str) -> None:
    """(3.6), which needs no lines.

    In each other family, a move gets as far as half a rank before the next line. A move to the
    adjacent point gets no farther than that line.
    """
    _, rule = METHODS[method]
    winners = []
    for j, (old, new) in enumerate(zip(before["s"], reached["s"], strict=True)):
        sign = norm.sign(before["k"] - 1, j)
        past_next_line = sign * (new - next_rank(old, sign))
        if sign == 0:
            possible = new == old and on_line(old)
        elif rule == "adjacent":
            possible = past_next_line in (-0.5, 0)
        else:
            possible = past_next_line >= -0.5
        require(possible, rule, f"s({j + 1}) cannot go from {old} to {new}")
        if sign != 0 and on_line(new):
            winners.append(j + 1)
    require(bool(winners), rule, f"s = {reached['s']} names no intersection point")
    same(rule, "winners", reached["winners"], winners)


def _check_first_lines(numbers: Numbers, norm: Norm, hints: Hints) -> None:
    """Ranks ascend with b_ij, so no point lies below a family's first line. Two are tried."""
    tried = list(hints.vertices[0].values())[:2]
    for j, first in enumerate(hints.first_lines):
        lowest = norm.height(j, numbers.point(first))
        below = [i for i in tried if i != first and norm.height(j, numbers.point(i)) < lowest]
        require(not below, "position", f"the lines of family {j + 1} are out of order")


def _check_walk(log: bytes, numbers: Numbers) -> bool:
    """The whole log holds, and is about this problem. False if it is past the checker's limits."""
    verdict = check(log)
    if verdict.rule == "limit":
        return False
    require(verdict.status == 0, verdict.rule, f"line {verdict.line} of the log: {verdict.reason}")
    problem = json.loads(log.splitlines()[0])["problem"]
    for name, column in (("x", numbers.x), ("y", numbers.y), ("weights", numbers.w)):
        own = [str(column.at(index)) for index in range(numbers.n)]
        same("problem", f"the log's {name}", [str(Fraction(text)) for text in problem[name]], own)
    same("problem", "the log's left_out", problem["left_out"], list(numbers.left_out))
    same("problem", "the log's norm", canonical(norm_of(problem)), canonical(numbers.norm))
    return True


# The intersection points


def _check_count(printed: Printed, numbers: Numbers, norm: Norm) -> bool:
    """False if there are too many orientations to count."""
    plane = Plane(norm, [Demand(*numbers.row(i), number=i + 1) for i in range(numbers.n)])
    # The lines of two families cross in points that are all different.
    at_least = math.prod(sorted(map(len, plane.lines))[-2:])
    if not printed.counted and printed.intersections <= at_least:
        return True
    if norm.m > _COUNTED_ORIENTATIONS:
        return False
    count = sum(_new_crossings(plane, j, k) for j, k in combinations(range(norm.m), 2))
    holds = printed.intersections == count if printed.counted else printed.intersections <= count
    require(holds, "step-bound", f"there are {count} intersection points")
    return True


def _new_crossings(plane: Plane, j: int, k: int) -> int:
    """The number of points for which j < k are the first two families with a line through it."""
    v, lines = [plane.norm.v[along] for along in plane.norm.along], plane.lines
    crossings = list(product(range(len(lines[j])), range(len(lines[k]))))
    sine = cross(v[j], v[k])
    for other in set(range(k)) - {j}:
        # v_other is a combination of v_j and v_k, so a point's height is the same of their heights.
        of_j, of_k = cross(v[other], v[k]) / sine, cross(v[j], v[other]) / sine
        from_j, from_k = [of_j * h for h in lines[j]], [of_k * h for h in lines[k]]
        crossings = [
            (a, b) for a, b in crossings if not on_line(plane.rank_of(other, from_j[a] + from_k[b]))
        ]
    return len(crossings)


# The answer


def _check_answer(answer: dict[str, Any], numbers: Numbers, norm: Norm, hints: list[Hint]) -> int:
    """Returns the number of digits to which the closed form is F*."""
    vertices, value = proven_optimum(numbers, norm, hints)
    same("optimal-set", "the kind", answer["kind"], kind_of(len(vertices)))
    same("optimal-set", "the number of vertices", len(answer["vertices"]), len(vertices))
    finest_scale = max(numbers.x.scale, numbers.y.scale)
    # A coordinate far below the input's last place may be given as 0.
    negligible = 2.0**-60 / finest_scale
    for claimed, vertex in zip(answer["vertices"], vertices, strict=True):
        for coordinate, true in zip(claimed, vertex, strict=True):
            _check_rounded("a vertex's coordinate", coordinate, float(true), negligible)
    _check_rounded("F*", answer["value"], float(value), negligible=0)

    # So many that one unit of a weight, times one of a coordinate, would show.
    units = value.value() * numbers.w.scale * finest_scale
    digits = max(40, 30 + units.adjusted() // 10 * 10)
    holds = agree(read_formula(answer["exact"]), value, digits)
    require(holds, "value", f"the closed form is not F*, which is {float(value)}")
    if answer["exact_is_safe"]:
        rough = in_doubles(answer["exact"])
        holds = math.isclose(rough, float(value), rel_tol=1e-12)
        require(holds, "value", f"in doubles the closed form is {rough}, not {float(value)}")
    return digits


def _check_rounded(what: str, claimed: float, true: float, negligible: float) -> None:
    close = abs(claimed - true) <= 2 * math.ulp(true) + negligible
    require(close, "value", f"{what} is {claimed}, but should be {true}")
