"""Which iteration each number is about: one of the walk's, or what comes before or after it.

Each point opens an iteration, unless a name such as "Iteration" comes before every point.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import attrs

from aloc_trace.claims.fields import Field, Line, named
from aloc_trace.claims.listings import Listing, Part, Piece
from aloc_trace.claims.names import Certainty, Role, role_of
from aloc_trace.claims.output import Collector, OtherPoints, Output, Place

_PLACES = {Part.ALONE: Place.POINT, Part.ORIGIN: Place.ORIGIN, Part.DESTINATION: Place.MOVE}


@attrs.frozen
class Account:
    """What each point is: one of the `steps`, a step again, an answer, or one of the `others`."""

    steps: list[Piece]
    repeats: list[tuple[Piece, Piece]] = attrs.Factory(list)
    answers: list[Piece] = attrs.Factory(list)
    others: list[tuple[Listing, OtherPoints]] = attrs.Factory(list)


def output_of(pieces: list[Piece], account: Account) -> Output:
    collector, steps = Collector(), account.steps
    r_of = {piece.at: r for r, piece in enumerate(steps)}
    r_of |= {piece.at: len(steps) for piece in account.answers}
    for piece, step in account.repeats:
        r_of[piece.at] = r = r_of.get(step.at, len(steps))
        if piece.point and r < len(steps):
            again = named("x", piece.point.x.text, piece.point.y.text)
            collector.add(r, Place.POINT, piece.line, again)
    # The other numbers on a line of the walk are about its point, whatever other points it has.
    on_line = {piece.line.number: r for r, piece in enumerate(steps)}
    for listing, _ in account.others:
        _pass_over(collector, [p.line for p in listing.steps if p.line.number not in on_line])
    for piece, r, place in _placed(pieces, steps, r_of, on_line):
        for field in _numbered(piece):
            _collect(collector, piece.line, field, r, place, len(steps))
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


def _placed(
    pieces: list[Piece], steps: list[Piece], r_of: dict[int, int], on_line: dict[int, int]
) -> Iterator[tuple[Piece, int, Place]]:
    # A start that only a later list of the path gives is out of the order of the lines.
    in_order = [piece for piece, after in pairwise(steps) if piece.at < after.at] + steps[-1:]
    last, end = steps[-1], len(steps)
    later = (piece.at for piece in pieces[last.at + 1 :] if _closes(piece, last, r_of))
    closing = next(later, len(pieces))
    openings, current = _openings(pieces[:closing], in_order), None
    for piece in pieces:
        if piece.at in openings:
            current = r_of[openings[piece.at].at]
        if piece.name is not None:
            if (r := r_of.get(piece.at, on_line.get(piece.line.number))) is not None:
                yield piece, r, Place.AFTER if r == end else _PLACES[piece.part]
        elif current is None or (piece.at > last.at and role_of(piece.line.words) == Role.START):
            yield piece, 0, Place.BEFORE
        elif piece.at >= closing:
            yield piece, end, Place.AFTER
        else:
            yield piece, current, Place.BETWEEN


def _closes(piece: Piece, last: Piece, r_of: dict[int, int]) -> bool:
    """Whether the last iteration is over: at a word such as "optimal", or at other points."""
    if piece.name is not None:
        return piece.name.role != Role.ASIDE and r_of.get(piece.at) != r_of[last.at]
    is_in_new_block = piece.line.block != last.line.block and piece.line.block.role == Role.END
    return is_in_new_block or role_of(piece.line.words) == Role.END


def _openings(pieces: list[Piece], steps: list[Piece]) -> dict[int, Piece]:
    """Where each step's iteration opens. A name that opens them all comes after the last point
    only if it is the iteration's own. The start may stand apart, above the first of them."""
    places = defaultdict(list)
    for piece in pieces:
        _, fields, _, block = piece.line
        is_of_a_summary = block.role == Role.END and block != steps[0].line.block
        if piece.name is None and fields and fields[0].name.label and not is_of_a_summary:
            places[fields[0].name].append(piece.at)
    stands_apart = len(steps) > 1 and steps[0].titles != steps[1].titles
    for name, found in places.items():
        if found[-1] < steps[-1].at or name.means("r"):
            if openings := _before_each(found, steps):
                return openings
            follows_start = stands_apart and name.means("r") and found[0] > steps[0].at
            if follows_start and (openings := _before_each(found, steps[1:])):
                return {steps[0].at: steps[0]} | openings
    return {piece.at: piece for piece in steps}


def _before_each(places: list[int], steps: list[Piece]) -> dict[int, Piece] | None:
    """The first of `places` after each step's predecessor, if it always comes before the step."""
    firsts: list[int] = []
    for at in places:
        if len(firsts) < len(steps) and (not firsts or at > steps[len(firsts) - 1].at):
            firsts.append(at)
    if len(firsts) < len(steps) or any(
        at > step.at for at, step in zip(firsts, steps, strict=True)
    ):
        return None
    return dict(zip(firsts, steps, strict=True))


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
