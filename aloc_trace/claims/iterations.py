"""Which iteration each number is about: one of the walk's, or what comes before or after it.

Each point opens an iteration, unless a name such as "Iteration" comes before every point.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import attrs

from aloc_trace.claims.fields import Field, Line, named
from aloc_trace.claims.listings import Listing, Piece
from aloc_trace.claims.names import Certainty, Role, role_of
from aloc_trace.claims.output import Collector, OtherPoints, Output, Place


@attrs.frozen
class Account:
    """What each point is: one of the `steps`, a step again, an answer, or one of the `others`."""

    steps: list[Piece]
    repeats: list[tuple[Piece, Piece]] = attrs.Factory(list)
    answers: list[Piece] = attrs.Factory(list)
    others: list[tuple[Listing, OtherPoints]] = attrs.Factory(list)


def placings_of(pieces: list[Piece], account: Account) -> Iterator[Output]:
    """An output for each way in which the iterations may open, the likelier first."""
    steps = account.steps
    last, end = steps[-1], len(steps)
    r_of = {piece.at: r for r, piece in enumerate(steps)}
    r_of |= {piece.at: end for piece in account.answers}
    for piece, step in account.repeats:
        r_of[piece.at] = r_of.get(step.at, end)
    later = (piece.at for piece in pieces[last.at + 1 :] if _closes(piece, last, r_of))
    closing = next(later, len(pieces))
    # A start that only a later list of the path gives is out of the order of the lines.
    in_order = [piece for piece, after in pairwise(steps) if piece.at < after.at] + [last]
    for openings in _openings(pieces[:closing], in_order):
        opens = {at: r_of[step.at] for at, step in zip(openings, in_order, strict=True)}
        yield _output(pieces, account, r_of, opens, closing)


def _output(
    pieces: list[Piece], account: Account, r_of: dict[int, int], opens: dict[int, int], closing: int
) -> Output:
    """By the places of pieces: `r_of` has each point's iteration, `opens` the iteration that opens
    there, and at `closing` the last one is over."""
    collector, steps = Collector(), account.steps
    end, current = len(steps), None
    for piece, _ in account.repeats:
        if piece.point and r_of[piece.at] < end:
            again = named("x", piece.point.x.text, piece.point.y.text)
            collector.add(r_of[piece.at], Place.POINT, piece.line, again)
    # The other numbers on a line of the walk are about its point, whatever other points it has.
    on_line = {piece.line.number: r for r, piece in enumerate(steps)}
    for listing, _ in account.others:
        _pass_over(collector, [p.line for p in listing.steps if p.line.number not in on_line])
    for piece in pieces:
        current = opens.get(piece.at, current)
        if piece.name is not None:
            if (r := r_of.get(piece.at, on_line.get(piece.line.number))) is None:
                continue
            place = Place.AFTER if r == end else piece.place
        elif current is None or (
            piece.at > steps[-1].at and role_of(piece.line.words) == Role.START
        ):
            r, place = 0, Place.BEFORE
        else:
            r, place = (current, Place.BETWEEN) if piece.at < closing else (end, Place.AFTER)
        for field in _numbered(piece):
            _collect(collector, piece.line, field, r, place, end)
    series, unread = collector.gathered()
    return Output(
        points=[piece.point for piece in steps],
        lines=[piece.line.number for piece in steps],
        answers=[piece.point for piece in account.answers if piece.point],
        series=series,
        others=[points for _, points in account.others],
        unread=unread,
    )


def _pass_over(collector: Collector, lines: list[Line]) -> None:
    """What stands beside points that are not the walk's, unless it only numbers them."""
    by_name = defaultdict(list)
    for line in lines:
        for field in line.fields:
            by_name[field.name].append((line, field))
    countings = [list(range(first, first + len(lines))) for first in (0, 1)]
    for found in by_name.values():
        if len(lines) == 1 or [field.whole_number for _, field in found] not in countings:
            for line, field in found:
                collector.pass_over(line, field)


def _closes(piece: Piece, last: Piece, r_of: dict[int, int]) -> bool:
    """Whether the last iteration is over: at a word such as "optimal", or at other points."""
    if piece.name is not None:
        return piece.name.role != Role.ASIDE and r_of.get(piece.at) != r_of[last.at]
    is_in_new_block = piece.line.block != last.line.block and piece.line.block.role == Role.END
    return is_in_new_block or role_of(piece.line.words) == Role.END


def _openings(pieces: list[Piece], steps: list[Piece]) -> list[list[int]]:
    """The ways to say where each step's iteration opens: at its point, or at a name that comes
    before every point. The start may stand apart, above the first of them.

    An F that comes after the last point too may as well follow each point. Then the one above the
    first is likely said again below it.
    """
    places = defaultdict(list)
    for piece in pieces:
        fields, block = piece.line.fields, piece.line.block
        is_of_a_summary = block.role == Role.END and block != steps[0].line.block
        if piece.name is None and fields and fields[0].name.label and not is_of_a_summary:
            places[fields[0].name].append(piece.at)
    stands_apart = len(steps) > 1 and steps[0].titles != steps[1].titles
    at_points = [step.at for step in steps]
    ways = [at_points]
    for name, found in places.items():
        if stands_apart and name.means("r") and found[0] > steps[0].at:
            found.insert(0, steps[0].at)
        if openings := _before_each(found, steps):
            if found[-1] < steps[-1].at or name.means("r"):
                return [openings]
            if name.means("F"):
                above, below = (pieces[at].line.fields[0].values for at in found[:2])
                ways = [at_points, openings] if above == below else [openings, at_points]
    return ways


def _before_each(places: list[int], steps: list[Piece]) -> list[int] | None:
    """The first of `places` after each step's predecessor, if it always comes before the step."""
    firsts, previous = [], -1
    for step in steps:
        at = bisect_right(places, previous)
        if at == len(places) or places[at] > step.at:
            return None
        firsts.append(places[at])
        previous = step.at
    return firsts


def _numbered(piece: Piece) -> Iterator[Field]:
    """Numbers with no name are told apart by their places on the line: the first from its start,
    and the others from its end. Beside a point, each is a field of its own."""
    fields = piece.line.fields
    for at, field in enumerate(fields):
        if field.name.label:
            yield field
            continue
        place = at and len(fields) - at
        if piece.name is None or field.grouped:
            yield field._replace(indices=(place,))
        else:
            for further, value in enumerate(field.values):
                yield Field(field.name, (value,), (place, further))


def _collect(
    collector: Collector, line: Line, field: Field, r: int, place: Place, end: int
) -> None:
    """A name may say more of a number's iteration than its place does."""
    name = field.name
    if 0 < r < end - 1 and name.role != Role.START and not name.means("kind", "vertices"):
        collector.add(r, place, line, field)
        return
    is_outside = place in (Place.BEFORE, Place.AFTER) or (place == Place.BETWEEN and r == end - 1)
    if name.means("kind", "vertices", "vertex_ranks") and (
        name.given or is_outside or r == end - 1
    ):
        r, place = end, Place.AFTER
    elif not r and _is_start_number(field, line):
        certainty = max(name.certainty, Certainty.OWN)
        name = name._replace(quantities=("start",), shared=(), certainty=certainty)
        place = Place.POINT
    elif name.role == Role.START or (
        name.means("F") and is_outside and field.indices == (0,) and end > 1
    ):
        name, r, place = name._replace(role=Role.START), 0, Place.POINT
    elif name.role == Role.END and name.means("F") and is_outside:
        r, place = end, Place.AFTER
    elif place == Place.BEFORE and not name.means("F"):  # it may be a setting, such as k=4
        name = name.as_other()._replace(shared=name.quantities + name.shared)
    collector.add(r, place, line, field if name is field.name else field._replace(name=name))


def _is_start_number(field: Field, line: Line) -> bool:
    """As in "start=1" or "Starting at demand point 1"."""
    if field.name.means("start"):
        return True
    is_numbered = field.name.means("x") and field.whole_number is not None
    return is_numbered and Role.START in (field.name.role, role_of(line.words))
