"""Which fields are points that the walk visits, and a line of its own for each of them."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from aloc_trace.claims.fields import CLOSING, OPENING, Field, Line, means
from aloc_trace.claims.output import Listed, Plausible
from aloc_trace.errors import InputError

# What else comes in pairs. These mean points only where nothing else does.
_OTHER_NAMES = {"a", "d", "f", "heading", "grad", "gradient"}
_OTHER_NAMES |= {"orientations", "angles", "weights", "demand"}
_OTHER_QUANTITIES = (
    "s",
    "J",
    "slopes",
    "k",
    "z",
    "winners",
    "distance",
    "sign",
    "rank",
    "vertices",
)


class PointLine(NamedTuple):
    """A line, and the point that it gives for the walk, which is no longer among its fields."""

    line: Line
    point: Listed | None = None


class _Pair(NamedTuple):
    """Field number `at` of a line."""

    line: Line
    at: int

    @property
    def field(self) -> Field:
        return self.line.fields[self.at]

    def listed(self) -> Listed:
        return Listed.of(self.line.number, *self.field.values)


def joined(lines: list[Line]) -> list[Line]:
    """With the halves of each point, such as x and y, or x1 and x2, as one field."""
    result: list[Line] = []
    waiting: dict[str, _Pair] = {}
    for line in lines:
        result.append(Line(line.number, [], line.words))
        fields = result[-1].fields
        for field in line.fields:
            if not field.axis or len(field.values) != 1:
                fields.append(field)
            elif first := waiting.pop(field.key, None):
                first.line.fields[first.at] = _whole(first, field)
            else:
                waiting[field.key] = _Pair(result[-1], len(fields))
                fields.append(field)
    if "x" in waiting:
        raise _half_missing(waiting["x"])
    return result


def _whole(first: _Pair, second: Field) -> Field:
    x, y = sorted((first.field, second), key=lambda half: (half.axis, half.indices))
    if (x.axis, x.indices) == (y.axis, y.indices):
        raise _half_missing(first)
    indices = x.indices if x.indices == y.indices else ()
    return x._replace(values=x.values + y.values, indices=indices, axis="x", pairs=True)


def _half_missing(half: _Pair) -> InputError:
    return InputError(f"{'x' if half.field.axis == 'y' else 'y'} is missing", line=half.line.number)


def is_point(field: Field) -> bool:
    """By its shape: two numbers in brackets, or after a name such as x or optimum."""
    if len(field.values) != 2 or field.values == (None, None) or field.key == "vertices":
        return False
    named = means(field.key, "x") or field.key in OPENING or CLOSING.match(field.key)
    return field.pairs or bool(named)


def is_walks_point(field: Field) -> bool:
    """By its name too."""
    other = field.axis == "y" or field.key in _OTHER_NAMES or means(field.key, *_OTHER_QUANTITIES)
    return not other and is_point(field)


def point_lines(lines: list[Line], plausible: Plausible) -> list[PointLine]:
    by_line = defaultdict(list)
    for pair in _visited(lines, plausible):
        by_line[pair.line.number].append(pair)
    entries: list[PointLine] = []
    last = None
    for line in lines:
        pairs = by_line.get(line.number)
        found = list(_one_each(pairs)) if pairs else [PointLine(line)]
        # A move, as in `a -> b`, begins where the walk already is.
        if pairs and len(pairs) == 2 and pairs[1].field.move and last:
            first = found[0].point
            found = found[1:] if first and first.point == last.point else found
        entries += found
        last = found[-1].point or last
    return entries


def _visited(lines: list[Line], plausible: Plausible) -> list[_Pair]:
    """Where the walk's points are called x, other pairs count only at its two ends."""
    every = [_Pair(line, at) for line in lines for at, f in enumerate(line.fields) if is_point(f)]
    pairs = [pair for pair in every if is_walks_point(pair.field)]
    if not pairs:
        every = [pair for pair in every if pair.field.key != "vertex" or not pair.line.closes]
        if not (every and plausible(every[0].listed(), 0, None)):
            return []
        return [pair for pair in every if pair.field.key == every[0].field.key]
    labels = Counter(p.field.label for p in pairs if means(p.field.key, "x") and not p.line.closes)
    if not labels:
        return pairs
    ((label, _),) = labels.most_common(1)
    walk = [pair for pair in pairs if pair.field.label == label]
    before = [pair for pair in pairs if pair.line.number < walk[0].line.number]
    if not (len(before) == 1 and plausible(before[0].listed(), 0, None)):
        before = [pair for pair in before if OPENING.intersection(pair.line.words)]
    return before + walk + [pair for pair in pairs if pair.line.number > walk[-1].line.number]


def _one_each(pairs: list[_Pair]) -> Iterator[PointLine]:
    """A line with several points is cut where its first name comes again."""
    line = pairs[0].line
    if len({pair.field.label for pair in pairs}) > 1:
        reason = "the line has several points, and does not show which are visited"
        raise InputError(f"{reason}; print one point a line", line=line.number)
    fields = line.fields
    cuts = [at for at, field in enumerate(fields) if field.label == fields[0].label]
    if len(pairs) == 1 or (len(cuts) == len(pairs) and len(fields) % len(pairs) == 0):
        for start, end, pair in zip(cuts, [*cuts[1 : len(pairs)], None], pairs, strict=False):
            own = fields[start : pair.at] + fields[pair.at + 1 : end]
            if len(pair.field.indices) == 1:  # the 2 of x^(2)
                index = (str(pair.field.indices[0]),)
                own.append(Field("i", f"the index of {pair.field.label}", index))
            yield PointLine(Line(line.number, own, line.words), pair.listed())
        return
    # The other numbers may be about any of the points, so their names settle nothing.
    taken = {pair.at for pair in pairs}
    rest = [field._replace(qualified=True) for at, field in enumerate(fields) if at not in taken]
    for pair in pairs:
        yield PointLine(line._replace(fields=rest if pair is pairs[-1] else []), pair.listed())
