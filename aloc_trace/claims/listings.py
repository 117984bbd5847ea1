"""Points under different names are different listings. One of them is the walk.

Another may be the input, the start, the answer or the path again. Names and layout rank them here;
`walks` then takes one as the walk, and finds what each of the others is.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from itertools import pairwise
from operator import gt
from typing import NamedTuple

from aloc_trace.claims.digits import Listed
from aloc_trace.claims.fields import Field, Line
from aloc_trace.claims.names import UNNAMED, Glossary, Name, Role, name_of, role_of, words_of
from aloc_trace.claims.output import Place

_MOST_RANKED = 20
# A title that keeps x0 apart from x.
_INDEXED = Name(axis="index")


class Piece(NamedTuple):
    """A line, or the part of one that belongs to one point. `at` is its place among all pieces.

    The point is no longer among the line's fields. Where a walk has no x, a piece that opens an
    iteration has a `name` and no `point`. `titles` are the names that it is listed under. In
    `a -> b`, the `place` of a is ORIGIN and that of b is MOVE.
    """

    at: int
    line: Line
    name: Name | None = None
    point: Listed | None = None
    titles: tuple[Name, ...] = ()
    place: Place = Place.POINT

    @property
    def iteration(self) -> int | None:
        """The iteration's number, if the line gives one."""
        for field in self.line.fields:
            if field.name.is_a_count:
                return field.whole_number
        return None

    def restates(self, other: "Piece") -> bool:
        return bool(self.point and other.point and self.point.restates(other.point))


class Listing(NamedTuple):
    """`steps` are its points in turn, and `repeats` those that only say again where a move begins
    or ends, each with its step. `label` is the name by which the user can speak of it."""

    steps: list[Piece]
    repeats: list[tuple[Piece, Piece]]
    label: str = ""
    role: Role | None = None

    @property
    def name(self) -> Name:
        return self.steps[0].name or UNNAMED

    @property
    def is_counted(self) -> bool:
        """Whether its lines are called iterations or steps."""
        titles = self.steps[0].titles
        is_called = any(t.means("r") or t.label.lower().endswith("step") for t in titles)
        return is_called and not self.is_bare

    @property
    def is_called_a_walk(self) -> bool:
        return self.is_counted or self.role == Role.PATH

    @property
    def is_called_x(self) -> bool:
        return self.name.means("x") and not self.name.qualified

    @property
    def may_be_steps(self) -> bool:
        return self.role not in (Role.INPUT, Role.ASIDE, Role.START, Role.END)

    @property
    def is_bare(self) -> bool:
        """Whether only the layout makes points of its numbers."""
        return "x" in self.name.shared

    @property
    def pieces(self) -> list[Piece]:
        return sorted([*self.steps, *(piece for piece, _ in self.repeats)])


def _is_point(field: Field) -> bool:
    """Two numbers that belong together, under no name of another quantity."""
    name = field.name
    if name.means("x") and not field.values:
        return True  # it stands for a point that is not given
    if not field.is_pair:
        return False
    if name.means("x", "start") or name.role in (Role.START, Role.END):
        return not name.means("vertices", "s", "z", "k", "slopes")
    return field.grouped and not name.quantities and "slopes" not in name.shared


def pieces_of(lines: list[Line], glossary: Glossary) -> list[Piece]:
    pieces: list[Piece] = []
    for line in lines:
        fields = line.fields
        places = [at for at, field in enumerate(fields) if _is_point(field)]
        if len(places) > 1:  # a pair such as a gradient does not cut the line
            places = [at for at in places if not fields[at].name.is_aside] or places
        if len(places) > 1:
            pieces += _cut(line, places, len(pieces), glossary)
        elif places:
            before, (point, *after) = fields[: places[0]], fields[places[0] :]
            lead = _lead(line, before, point.name, glossary)
            own = Line(line.number, before + after, line.words, line.block)
            pieces.append(_piece(len(pieces), own, point, _titles(lead, point.name, is_first=True)))
        else:
            pieces.append(Piece(len(pieces), line))
    return pieces


def _piece(
    at: int, line: Line, point: Field, titles: tuple[Name, ...], place: Place = Place.POINT
) -> Piece:
    name, values, indices, _ = point
    titles = line.block, *titles
    if len(indices) == 1:  # the 2 of x^(2)
        index = Name(f"the index of {name.label}", shared=("r",))
        line.fields.append(Field(index, (str(indices[0]),)))
        titles += (_INDEXED,)
    return Piece(at, line, name, Listed.of(line.number, *values) if values else None, titles, place)


def _cut(line: Line, places: list[int], at: int, glossary: Glossary) -> Iterator[Piece]:
    """A piece for each of several points, from number `at`. Fields go with the point before them,
    unless the line's first names come again before each point."""
    fields, first = line.fields, line.fields[places[0]]
    is_list = first.name.label == fields[places[-1]].name.label
    roles = first.name.role, fields[places[1]].name.role
    if len(places) == 2 and (roles[0] == Role.BEFORE or roles[1] == Role.AFTER):
        yield from _move(line, places[0], places[1], at, glossary)
        return
    cuts = [place - places[0] for place in places]
    is_regular = all(fields[cut].name == fields[0].name for cut in cuts)
    if not (is_list and is_regular and all(map(gt, cuts[1:], places))):
        cuts = places if is_list else [0, *places[1:]]
    if cuts[0]:  # what stands before a list is about no one point of it
        yield Piece(at, line._replace(fields=fields[: cuts[0]]))
        at += 1
    lead = _lead(line, fields[cuts[0] : places[0]], first.name, glossary)
    for start, place, end in zip(cuts, places, [*cuts[1:], None], strict=True):
        point, own = fields[place], fields[start:place] + fields[place + 1 : end]
        is_first = point is first or (is_list and point.name.label == first.name.label)
        titles = _titles(lead, first.name if is_first else point.name, is_first)
        yield _piece(at, line._replace(fields=own, words=words_of(point.name.label)), point, titles)
        at += 1


def _move(line: Line, origin: int, destination: int, at: int, glossary: Glossary) -> list[Piece]:
    """The fields between its two points go with the origin, and the others with the destination."""
    fields, name = line.fields, line.fields[origin].name
    titles = _titles(_lead(line, fields[:origin], name, glossary), name, is_first=True)
    between = line._replace(fields=fields[origin + 1 : destination])
    around = line._replace(fields=fields[:origin] + fields[destination + 1 :])
    return [
        _piece(at, between, fields[origin], titles, Place.ORIGIN),
        _piece(at + 1, around, fields[destination], titles, Place.MOVE),
    ]


def _lead(line: Line, before: list[Field], point: Name, glossary: Glossary) -> Name:
    """What a line is called: by the first name of a whole number before its point, or else by its
    first word there."""
    for field in before:
        if field.name.label and field.whole_number is not None:
            return field.name if field.name.quantities else field.name._replace(shared=("r",))
    if not (line.words and (point.label or any(field.name.label for field in before))):
        return UNNAMED
    word = name_of(line.words[0], glossary)[0]
    return Name(word.label, role=word.role, set_aside=word.set_aside)


@lru_cache(maxsize=1024)
def _titles(lead: Name, name: Name, is_first: bool) -> tuple[Name, ...]:
    """After "iter 3:", the words before a line's first point are a sentence and not its name."""
    is_numbered = lead.shared or lead.quantities
    if is_first and is_numbered and not name.means("x") and not name.is_aside:
        return (lead,)
    return lead, name._replace(axis="")


def listing_of(pieces: list[Piece]) -> Listing:
    """A move begins where the walk already is, and the line after it may say so again."""
    steps, repeats = pieces[:1], []
    for before, piece in pairwise(pieces):
        follows_move = before.place == Place.MOVE and piece.place != Place.MOVE
        if (piece.place == Place.ORIGIN or follows_move) and piece.restates(steps[-1]):
            repeats.append((piece, steps[-1]))
        else:
            steps.append(piece)
    return Listing(steps, repeats)


def listings_in(pieces: list[Piece]) -> list[Listing]:
    """In the order of the output, less those that the user sets aside."""
    by_titles = defaultdict(list)
    for piece in pieces:
        if piece.name is not None:
            by_titles[piece.titles].append(piece)
    listings, blocks = [], set()
    for run in sorted(run for titled in by_titles.values() for run in _runs(titled)):
        block = run[0].line.block
        if listing := _titled(listing_of(run), under_heading=block not in blocks):
            is_a_bound = len(run) == 1 and _is_a_lower_bound(run[0], pieces)
            listings.append(listing._replace(role=Role.ASIDE) if is_a_bound else listing)
        blocks.add(block)
    return listings


def _runs(pieces: list[Piece]) -> Iterator[list[Piece]]:
    """A run ends where a count from 0 or 1, without a gap, begins again."""
    counts, start = [piece.iteration for piece in pieces], 0
    for at, count in enumerate(counts):
        length = at - start
        if length > 1 and counts[start] == count in (0, 1) and counts[at - 1] == count + length - 1:
            yield pieces[start:at]
            start = at
    yield pieces[start:]


def _is_a_lower_bound(piece: Piece, pieces: list[Piece]) -> bool:
    """`min x` is the minimizer, unless it stands beside a `max x`."""

    def is_called(name: Name | None, word: str) -> bool:
        return bool(name and name.means("x") and word in words_of(name.label))

    near = pieces[max(piece.at - 1, 0) : piece.at + 2]
    names = [each.name for each in near] + [f.name for each in near for f in each.line.fields]
    return is_called(piece.name, "min") and any(is_called(name, "max") for name in names)


def _titled(listing: Listing, under_heading: bool) -> Listing | None:
    """With the role that its names give it, or None if the user sets one aside. A heading speaks
    only of the first listing below it."""
    first = listing.steps[0]
    block, *titles = first.titles
    names = titles[::-1]
    roles = [name.role for name in names]
    if len(listing.steps) == 1:
        ends = [word for word in first.line.words if role_of((word,)) in (Role.START, Role.END)]
        roles += [listing.name.role, role_of(tuple(ends))]
        if _INDEXED in titles and first.iteration == 0:
            roles.append(Role.START)
    if any(field.name.role == Role.INPUT for field in first.line.fields):
        roles.append(Role.INPUT)
    if under_heading:
        names.append(block)
        roles.append(block.role)
    if any(name.set_aside for name in names if not name.is_a_count):
        return None
    telling = (role for role in roles if role not in (None, Role.BEFORE, Role.AFTER))
    label = next((name.label for name in names if name.label), "")
    return listing._replace(label=label, role=next(telling, listing.name.role))


def likeliest_first(listings: list[Listing], pieces: list[Piece]) -> list[Listing]:
    """By how much each looks like the walk. Of two lists that look alike, one among the other's
    lines is a detail of it, and one above it is likelier the input."""
    if len(listings) < 2:
        return listings
    with_claims = [piece.at for piece in pieces if any(map(_is_claim, piece.line.fields))]
    longest = sorted(listings, key=lambda each: -len(each.steps))[:_MOST_RANKED]
    spans = [(each.steps[0].at, each.steps[-1].at) for each in longest]

    def likeness(listing: Listing) -> tuple[object, ...]:
        first, last = listing.steps[0].at, listing.steps[-1].at
        is_list = len(listing.steps) > 1
        claims = bisect_right(with_claims, last) - bisect_left(with_claims, first)
        return (
            listing.role != Role.ASIDE,
            is_list or listing.role not in (Role.INPUT, Role.END),
            is_list and listing.is_counted,
            is_list and not listing.is_bare and 2 * claims >= len(listing.steps),
            listing.role != Role.INPUT,
            is_list,
            listing.may_be_steps,
            listing.is_counted,
            not any(start < first < end for start, end in spans),
            (is_list and listing.role == Role.PATH) or listing.is_called_x,
            not listing.name.qualified,
            first if is_list else -first,
        )

    return sorted(listings, key=likeness, reverse=True)


def _is_claim(field: Field) -> bool:
    return field.name.means("r", "F", "s", "u", "k", "slopes")
