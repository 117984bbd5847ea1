"""What a program printed, in one form whatever its format: points, and each other name's claims."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeAlias

import attrs

from aloc_trace.claims.digits import Numeral, radius
from aloc_trace.claims.fields import Field, Line, is_known, means
from aloc_trace.claims.series import Entry, Series, series_of
from aloc_trace.errors import InputError
from aloc_trace.verifier.report import Unread


class Listed(NamedTuple):
    """A point as it was printed."""

    line: int
    x: Numeral
    y: Numeral

    @classmethod
    def of(cls, line: int, x: str | None, y: str | None) -> "Listed":
        axis = "x"
        try:
            first, axis = Numeral.of(x or ""), "y"
            return cls(line, first, Numeral.of(y or ""))
        except InputError as error:
            raise InputError(f"{axis} {error.reason}", line=line) from None

    @property
    def point(self) -> tuple[float, float]:
        return self.x.value, self.y.value

    def restates(self, other: "Listed") -> bool:
        """Whether the two can be one point, perhaps to different numbers of digits."""
        decimals = min(max(point.x.decimals, point.y.decimals) for point in (self, other))
        for a, b in ((self.x, other.x), (self.y, other.y)):
            place = max(-decimals, *(n.place for n in (a, b) if n.place and n.place > 0), -decimals)
            if not abs(a.value - b.value) <= radius(a, place):
                return False
        return True


# Whether the first point, with perhaps its r or its F, makes sense when it is read so.
Plausible: TypeAlias = Callable[[Listed, float | None, float | None], bool]


@attrs.frozen
class Output:
    """`points` and `lines` have an entry for each iteration; a point is None if it is not given.

    `answers` are the points of closing lines, whose claims have an r past the last iteration.
    `handed` points came as numbers from Python, and so were never printed. `problem` is what the
    output itself says of the problem, with its line. It `closes` if its last point stands on a
    closing line, which has a format of its own. It is `in_our_names` if it is a table or records
    with no other names than the fields of our log.
    """

    points: Sequence[Listed | None]
    lines: Sequence[int]
    answers: Sequence[Listed] = ()
    series: Sequence[Series] = ()
    unread: Sequence[Unread] = ()
    conventions: Sequence[str] = ()
    handed: bool = False
    problem: tuple[int, dict[str, Any]] | None = None
    closes: bool = False
    in_our_names: bool = False


class Collector:
    """Takes fields, each with its iteration, and makes the series."""

    def __init__(self, handed: bool = False) -> None:
        self.conventions: list[str] = []
        self.problem: tuple[int, dict[str, Any]] | None = None
        self.in_our_names = False
        self._handed = handed
        self._series: dict[tuple[str, bool, bool], tuple[Field, list[Entry]]] = {}
        self._unread: dict[object, Unread] = {}

    def add(self, r: int, line: Line, field: Field, closing: bool = False) -> None:
        nothing = set(field.values) == {None} and field.key not in ("k", "u")
        if not (field.values or means(field.key, "J", "winners", "slopes", "z", "distance")):
            nothing = True
        if nothing or not (field.firm or is_known(field.key)):
            self.pass_over(line, field)
            return
        if field.optional and None in field.values:
            field = _given_items(field)
        if means(field.key, "z") and len(field.indices) == len(field.values) == 2:  # z_kj
            k = str(field.indices[0])
            self.add(r, line, Field("k", f"the k of {field.label}", (k,), qualified=True))
            field = field._replace(indices=field.indices[1:])
        # The end of a run is summed up in other terms than its iterations.
        closing = closing and not means(field.key, "s", "J", "slopes", "u", "k")
        indexed = bool(field.indices) and not means(field.key, "s", "F")
        entries = self._series.setdefault((field.label, closing, indexed), (field, []))[1]
        if entries and entries[-1].r == r and _continues(field):
            entries[-1].values.extend(field.values)
            entries[-1].indices.extend(field.indices[-1:])
        else:
            items = max(1, len(field.values) // 2 if field.pairs else len(field.values))
            style = line.words[0] if line.words else ""
            entries.append(Entry(r, line.number, style, [*field.values], [*field.indices[-items:]]))

    def pass_over(self, line: Line, field: Field) -> None:
        numbers = " ".join(str(value) for value in field.values)
        if field.key and field.signed:
            self.note(line.number, field.label, field.label)
        elif field.key:
            self.note(line.number, f"{field.label} {numbers}", field.label, named=False)
        else:
            self.note(line.number, numbers, line.words, named=False)

    def note(self, line: int, text: str, alike: object, named: bool = True) -> None:
        """Record what is not read. Those that are `alike` are counted as one."""
        first = self._unread.get(alike) or Unread(line, text, 0, named)
        self._unread[alike] = attrs.evolve(first, count=first.count + 1)

    def output(
        self, points: Sequence[Listed | None], lines: Sequence[int], answers: Sequence[Listed] = ()
    ) -> Output:
        series = []
        for (label, closing, _), (field, entries) in self._series.items():
            try:
                series.append(series_of(field, entries, closing))
            except InputError:
                if field.firm:
                    raise
                self._unread[label] = Unread(entries[0].line, label, len(entries))
        unread = sorted(self._unread.values(), key=lambda found: found.line)
        output = Output(points, lines, answers, series, unread, self.conventions, self._handed)
        return attrs.evolve(output, problem=self.problem, in_our_names=self.in_our_names)


def _given_items(field: Field) -> Field:
    width = 2 if field.pairs else 1
    kept = [at for at in range(len(field.indices)) if field.values[width * at] is not None]
    values = tuple(value for at in kept for value in field.values[width * at : width * (at + 1)])
    indices = tuple(field.indices[at] for at in kept)
    return field._replace(values=values, indices=indices) if kept else field


def _continues(field: Field) -> bool:
    """Whether a field is one more item of a list, as `s2` is, or a second candidate."""
    if means(field.key, "s"):
        return len(field.values) == 1
    return not field.indices and means(field.key, "z", "vertices", "distance")
