"""Sorting lines into a preamble, iterations and closing lines.

Each point opens an iteration, unless a name such as "Iteration" comes before every point. The lines
around the walk are known by their wording, since a walk's own lines are all alike.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator

from aloc_trace.claims.fields import OPENING, OWN, Field, Line, is_known, means
from aloc_trace.claims.lists import with_lists
from aloc_trace.claims.output import Collector, Listed, Output, Plausible
from aloc_trace.claims.points import PointLine, joined, point_lines
from aloc_trace.errors import InputError

_ABOUT_THE_END = ("kind", "vertices", "optimal_value")
_OF_A_STEP = {*OWN} - {"x", "f", "f*", "start", "kind", "vertices"}
_MOST_CLOSING = 20


def output_of(lines: list[Line], plausible: Plausible, collector: Collector) -> Output:
    entries = point_lines(joined(list(with_lists(lines))), plausible)
    # The places of the walk's points among the entries. With no x at all, the ranks name them.
    visits = [at for at, entry in enumerate(entries) if entry.point]
    visits = visits or [at for at, entry in enumerate(entries) if _gives_ranks(entry.line)]
    if not visits:
        return _only_the_end(lines, collector)
    end = _closing(entries, visits)
    visits = [at for at in visits if at < end]
    if len(visits) > 1 and _states_the_start(entries[visits[0]], entries[visits[1]]):
        del visits[0]
    starts = _leading_lines(entries[:end], visits) or visits
    for entry in entries[: starts[0]]:
        _preamble(entry, collector, len(visits))
    for r, (first, following) in enumerate(zip(starts, [*starts[1:], end], strict=True)):
        for line, point in entries[first:following]:
            for field in _by_position(line) if point else line.fields:
                late = not point and means(field.key, *_ABOUT_THE_END)
                collector.add(len(visits) if late else r, line, field, closing=late)
    for line, _ in entries[end:]:
        for field in line.fields:
            collector.add(len(visits), line, field, closing=True)
    points, numbers = (
        [entries[at].point for at in visits],
        [entries[at].line.number for at in visits],
    )
    return collector.output(points, numbers, [point for _, point in entries[end:] if point])


def _gives_ranks(line: Line) -> bool:
    return sum(len(field.values) for field in line.fields if means(field.key, "s")) > 1


def _count_on(line: Line) -> tuple[str | None, ...]:
    return next((field.values for field in line.fields if means(field.key, "r")), ())


def _closing(entries: list[PointLine], visits: list[int]) -> int:
    """Where the closing lines begin: at last points whose lines have a word of their own and do
    not count on, or else at a word such as "optimal"."""
    lines = {entries[at].line.number: entries[at].line for at in visits}
    uses = Counter(word for line in lines.values() for word in set(line.words))
    shared = Counter(entries[at].line.number for at in visits)
    kept = len(visits)
    while kept > max(shared[min(lines)], len(visits) - _MOST_CLOSING):
        (line, point), (before, _) = entries[visits[kept - 1]], entries[visits[kept - 2]]
        counts_on = _count_on(line) and _count_on(before) not in ((), _count_on(line))
        a_path = shared[line.number] > 1 and not line.closes
        own_words = [word for word in line.words if uses[word] == 1 and word not in _OF_A_STEP]
        if not point or counts_on or a_path or not own_words:
            break
        kept -= 1
    later = range(visits[kept - 1] + 1, visits[kept] if kept < len(visits) else len(entries))
    return next((at for at in later if entries[at].line.closes), later.stop)


def _states_the_start(first: PointLine, second: PointLine) -> bool:
    """As "Start: (63, 97)" does, before the walk lists that point itself."""
    own_words = set(first.line.words) - set(second.line.words) - _OF_A_STEP
    same = first.point and second.point and first.point.restates(second.point)
    return bool(same and own_words and not _count_on(first.line))


def _leading_lines(entries: list[PointLine], visits: list[int]) -> list[int] | None:
    """Where each iteration opens, if a name comes before every point and never after the last."""
    places = defaultdict(list)
    for at, (line, point) in enumerate(entries):
        if not point and line.fields and is_known(line.fields[0].key):
            places[line.fields[0].label].append(at)
    for found in places.values():
        starts: list[int] = []
        for at in found if found[-1] < visits[-1] else ():
            if not starts or at > visits[len(starts) - 1]:
                starts.append(at)
        if len(starts) == len(visits) and all(a < b for a, b in zip(starts, visits, strict=True)):
            return starts
    return None


def _preamble(entry: PointLine, collector: Collector, end: int) -> None:
    """Before the walk, only the start and the optimum can be meant; the rest is not read."""
    line, point = entry
    fields = [field._replace(qualified=True) for field in line.fields]
    if point:
        fields.append(Field("x", "the start's x", (point.x.text, point.y.text), qualified=True))
    for field in fields:
        if means(field.key, *_ABOUT_THE_END):
            collector.add(end, line, field, closing=True)
        elif point:
            collector.add(0, line, field)
        elif OPENING.intersection(line.words) and field.key in ("start", "demand", "point"):
            collector.add(0, line, field._replace(key="start", label="start"))
        else:
            collector.pass_over(line, field)


def _by_position(line: Line) -> Iterator[Field]:
    """On a point's line, a bare whole number that comes first may be r, and a last decimal F."""
    for at, field in enumerate(line.fields):
        if not field.label and len(field.values) == 1 and (text := field.values[0]):
            if at == 0 and text.removesuffix(".").isdigit():
                field = field._replace(key="iter", label="the first number")
            elif at == len(line.fields) - 1 and "." in text:
                field = field._replace(key="value", label="the last number")
        yield field


def _only_the_end(lines: list[Line], collector: Collector) -> Output:
    """An output that gives just the optimal set has its first vertex for a point."""
    corners = []
    for line in with_lists(lines):
        for field in line.fields:
            collector.add(1, line, field, closing=True)
            if means(field.key, "vertices") and len(field.values) == 2:
                corners.append(Listed.of(line.number, *field.values))
    if not corners:
        raise InputError("there are no points in the output")
    return collector.output(corners[:1], [corners[0].line])
