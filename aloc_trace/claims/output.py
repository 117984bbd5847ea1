"""What a program printed, in one form whatever its format: a walk, and each name's claims."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from enum import StrEnum
from functools import lru_cache
from typing import Any, NamedTuple

import attrs

from aloc_trace.claims.digits import Listed, Numeral, numeral_of, radii_in_series
from aloc_trace.claims.fields import Field, Line
from aloc_trace.claims.names import Certainty, Name, Role
from aloc_trace.errors import InputError
from aloc_trace.verifier.quantities import Claim
from aloc_trace.verifier.report import Unread


class Place(StrEnum):
    """Where a number stands. Before the walk its r is 0, and after it one past the last."""

    BEFORE = "before the walk"
    POINT = "on the line of a point"
    ORIGIN = "beside the point that a move leaves"
    MOVE = "on the line of a move from one point to the next"
    BETWEEN = "on a line of its own"
    AFTER = "after the walk"


class Series(NamedTuple):
    """The numbers under one name. Which quantity its claims are about is still open."""

    name: Name
    place: Place
    claims: list[Claim]


class OtherPoints(NamedTuple):
    """Points that are neither the walk nor a part of it again, and so may be the input.

    If not, OTHER ones are unread, OWN ones leave the walk in doubt, and SURE ones are wrong.
    """

    label: str
    points: list[Listed]
    certainty: Certainty
    may_be_input: bool


@attrs.frozen
class Output:
    """`points` and `lines` have an entry for each iteration; a point is None if it is not given.

    `answers` are the points of closing lines. The walk `closes` if its last point is one of those,
    and so has a format of its own. `handed` points came as numbers from Python, and were never
    printed. `problem` is what the output itself says of the problem, with its line.
    """

    points: Sequence[Listed | None]
    lines: Sequence[int]
    answers: Sequence[Listed] = ()
    series: Sequence[Series] = ()
    others: Sequence[OtherPoints] = ()
    unread: Sequence[Unread] = ()
    conventions: Sequence[str] = ()
    problem: tuple[int, dict[str, Any]] | None = None
    handed: bool = False
    closes: bool = False


class _Entry(NamedTuple):
    """One iteration's values. Lines of one `style` begin alike, and were printed alike."""

    r: int
    line: int
    style: str
    values: list[Any]
    indices: list[int]


class Collector:
    """Takes fields, each with its iteration, and gathers them by name."""

    def __init__(self) -> None:
        self._gathered: dict[object, tuple[Name, Place, list[_Entry]]] = {}
        self._unread: dict[object, Unread] = {}

    def add(self, r: int, place: Place, line: Line, field: Field) -> None:
        name, values = field.name, field.values
        if name.set_aside:
            return
        if not any(values) and not _may_be_empty(field):
            self.pass_over(line, field)
            return
        if len(field.indices) == len(values) == 2 and name.means("z"):  # z_kj
            k = Name(f"the k of {name.label}", ("k",), certainty=Certainty.OWN)
            self.add(r, place, line, Field(k, (str(field.indices[0]),)))
            field = field._replace(indices=field.indices[1:])
        style = line.words[0] if line.words else ""
        if name.label:
            key = name, _kept_apart_by(name, place, style, bool(field.indices))
        else:  # its indices only say where on the line it stands
            key = name, (place, style, field.indices, len(values))
            field = field._replace(indices=())
        if key not in self._gathered:
            self._gathered[key] = name, place, []
        entries = self._gathered[key][2]
        last = entries[-1] if entries else None
        if last and last.r == r and _continues(field, last.style == style and place != Place.AFTER):
            last.values.extend(values)
            last.indices.extend(field.indices[-1:])
        else:
            indices = list(field.indices)
            if len(indices) > 1:  # only the last of a name's indices is the item's
                indices = indices[-max(1, len(values) // 2 if name.means("z") else len(values)) :]
            entries.append(_Entry(r, line.number, style, list(values), indices))

    def pass_over(self, line: Line, field: Field) -> None:
        name = field.name
        if name.set_aside or (name.label and not name.quantities and field.values == (None,)):
            return
        text = name.label or " ".join(map(str, field.values))
        alike = name.label or line.words  # which are counted as one
        first = self._unread.get(alike) or Unread(line.number, text, 0, bool(name.label))
        self._unread[alike] = attrs.evolve(first, count=first.count + 1)

    def gathered(self) -> tuple[list[Series], list[Unread]]:
        every = []
        for name, place, entries in self._gathered.values():
            try:
                every.append(Series(name, place, _claims(name, entries)))
            except InputError:
                if name.given:
                    raise
                self._unread[name.label] = Unread(entries[0].line, name.label, len(entries))
        return _with_one_f(every), list(self._unread.values())


def _may_be_empty(field: Field) -> bool:
    """The last point has no k and may have no u, and the first has no winners."""
    if field.values:
        return field.name.means("k", "u")
    return field.name.means("J", "winners", "slopes", "z", "distance")


@lru_cache(maxsize=1024)
def _kept_apart_by(name: Name, place: Place, style: str, is_indexed: bool) -> object:
    """What else must agree for two fields of one name to be about the same thing."""
    if name.means("F"):
        return place, style if place == Place.BETWEEN else ""
    # The end of a run may count its iterations otherwise, and its start may list the input.
    is_count = place == Place.AFTER and name.may_count and not name.means("k")
    apart = is_count or place in (Place.BEFORE, Place.MOVE, Place.ORIGIN)
    return place if apart else None, is_indexed and not name.means("s")


def _continues(field: Field, is_alike: bool) -> bool:
    """Whether a field is one more item of a list, as `s2` is, or a second candidate."""
    if field.name.means("s"):
        return len(field.values) == 1
    is_item = (field.grouped and field.name.means("z", "vertices")) or (
        is_alike and field.name.means("distance")
    )
    return is_item and not field.indices


def _with_one_f(every: list[Series]) -> list[Series]:
    """Beside a plain name of F, one such as "setup cost" is about something else."""

    def part(series: Series) -> Place:
        if series.place == Place.BETWEEN and len(series.claims) == 1:
            return Place.AFTER
        return series.place if series.place in (Place.BEFORE, Place.AFTER) else Place.POINT

    def is_other(series: Series) -> bool:
        name = series.name
        is_loose = name.means("F") and name.qualified and name.role not in (Role.START, Role.END)
        return is_loose and part(series) in plain

    plain = {part(each) for each in every if each.name.means("F") and not each.name.qualified}
    return [each._replace(name=each.name.as_other()) if is_other(each) else each for each in every]


def _claims(name: Name, entries: list[_Entry]) -> list[Claim]:
    if name.means("kind", "vertex_ranks"):  # their values are no decimals
        return [Claim("", entry.r, entry.line, tuple(entry.values)) for entry in entries]
    if name.means("s"):
        entries = list(map(_in_order, entries))
    # A line of another style has a format of its own, if it shows one.
    ((usual, _),) = Counter([entry.style for entry in entries]).most_common(1)
    pools: dict[str, list[Numeral]] = defaultdict(list)
    rows = []
    for _, line, style, values, _ in entries:
        row = [None if text is None else numeral_of(name.label, text, line) for text in values]
        if style != usual and not any(numeral and numeral.decimals for numeral in row):
            style = usual
        pools[style] += filter(None, row)
        rows.append((style, row))
    radii = {style: iter(radii_in_series(pool)) for style, pool in pools.items()}
    claims = []
    for (r, line, _, _, indices), (style, row) in zip(entries, rows, strict=True):
        numbers = tuple([numeral.value if numeral else None for numeral in row])
        allowed = tuple([next(radii[style]) if numeral else 0.0 for numeral in row])
        claims.append(Claim("", r, line, numbers, tuple(indices), allowed))
    return claims


def _in_order(entry: _Entry) -> _Entry:
    """s1, s2, … may come in any order."""
    if len(entry.indices) != len(entry.values):
        return entry
    places = sorted(range(len(entry.values)), key=entry.indices.__getitem__)
    return entry._replace(values=[entry.values[at] for at in places])
