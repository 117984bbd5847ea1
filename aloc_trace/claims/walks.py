"""Taking one listing as the walk, and finding what each of the other points is.

Where the layout leaves a doubt, there are several ways to take it, the likeliest first. None of
them lets a point off: one that is not in the walk is checked as something else, or is reported.
"""

from collections.abc import Iterator
from typing import NamedTuple

from aloc_trace.claims.fields import Field, Line, named
from aloc_trace.claims.iterations import Account, placings_of
from aloc_trace.claims.listings import (
    Listing,
    Piece,
    likeliest_first,
    listing_of,
    listings_in,
    pieces_of,
)
from aloc_trace.claims.names import UNNAMED, Certainty, Glossary, Role, name_of, role_of
from aloc_trace.claims.output import OtherPoints, Output, Place

_NOT_STEPS = (Role.INPUT, Role.ASIDE)


def outputs_of(lines: list[Line], glossary: Glossary, m: int) -> Iterator[Output]:
    """With no list of points, the m ranks name the walk; or else some other name has its points."""
    pieces = pieces_of(lines, glossary)
    listings = listings_in(pieces)
    if all(len(each.steps) == 1 or each.role in _NOT_STEPS for each in listings):
        ranked = [
            Piece(at, line, UNNAMED if _has_ranks(line, m) else None)
            for at, line in enumerate(lines)
        ]
        steps = [piece for piece in ranked if piece.name is not None]
        if len(steps) > len(listings):
            yield from placings_of(ranked, Account(steps))
            if listings:
                return
    if not listings:
        pieces = pieces_of(_with_other_pairs(lines), glossary)
        listings = listings_in(pieces)
    if listings:
        for choice in _choices(listings, pieces):
            yield from placings_of(pieces, _account(choice, listings))


def _has_ranks(line: Line, m: int) -> bool:
    return sum(len(field.values) for field in line.fields if field.name.means("s")) == m


def _with_other_pairs(lines: list[Line]) -> list[Line]:
    """A program may call its point z, or give just the vertices of the optimal set."""
    pairs = [
        (line.number, field)
        for line in lines
        for field in line.fields
        if field.is_pair and field.grouped and not field.name.set_aside
    ]
    if not pairs:
        return lines
    number, first = pairs[0]
    if first.name.means("vertices") and first.name.label.lower() != "vertex":
        return [Line(number, [named("x", *first.values)]), *lines]
    point = named("x").name._replace(label=first.name.label)

    def renamed(field: Field) -> Field:
        return field._replace(name=point) if field.name == first.name else field

    return [line._replace(fields=list(map(renamed, line.fields))) for line in lines]


class _Choice(NamedTuple):
    """The listings that make the walk. If it is `framed`, points of no known role may add its
    start or its answer. A likelier listing that it has `displaced` can only be the input."""

    walk: list[Listing]
    framed: bool = True
    displaced: Listing | None = None


def _choices(listings: list[Listing], pieces: list[Piece]) -> Iterator[_Choice]:
    best, *ranked = likeliest_first(listings, pieces)
    yield _Choice([best])
    if any(each.role is None for each in listings if each is not best):
        yield _Choice([best], framed=False)
    # Lines of several wordings may make one walk, below the input or without it.
    others = [each for each in listings if each.may_be_steps and each is not best]
    alike = [each for each in others if each.name.label == best.name.label]
    if alike:
        yield _Choice([best, *alike])
    if len(others) > len(alike):
        yield _Choice([best, *others])
    if len(best.steps) > 1:
        for other in ranked[:2]:
            if other.may_be_steps or len(other.steps) > 1 or best.role == Role.INPUT:
                yield _Choice([other], displaced=best)
        if len(others) > 1:
            yield _Choice(others, displaced=best)


def _account(choice: _Choice, listings: list[Listing]) -> Account:
    walk = choice.walk[0]
    if len(choice.walk) > 1:
        pieces = sorted(piece for listing in choice.walk for piece in listing.pieces)
        walk = listing_of(pieces)._replace(label=walk.label)
    account = Account(list(walk.steps), list(walk.repeats))
    _trim(account)
    first, last = account.steps[0], account.steps[-1]
    chosen = {listing.steps[0].at for listing in choice.walk}
    rest = [listing for listing in listings if listing.steps[0].at not in chosen]
    # The start comes first, so that the others are compared with the whole walk.
    before = [each for each in reversed(rest) if each.steps[-1].at < first.at]
    after = [each for each in rest if each.steps[-1].at > first.at]
    for listing in sorted(before + after, key=lambda each: len(each.steps) > 1):
        piece, role = listing.steps[0], None
        if len(listing.steps) == 1 and listing.role not in _NOT_STEPS:
            is_nearest = bool(before) and listing is before[0]
            role = _role_of_one(listing, account.steps[0], last, choice.framed, is_nearest)
        if role == Role.END:
            account.answers.append(piece)
        elif role != Role.START:
            _take_listing(account, listing, walk, choice)
        elif piece.at < first.at and account.steps[0] is first and not piece.restates(first):
            account.steps.insert(0, piece)
        else:
            account.repeats.append((piece, account.steps[0]))
    account.answers.sort()
    return account


def _trim(account: Account) -> None:
    """A first or a last line with words of its own may only sum up, and be no step."""
    steps = account.steps
    is_twice = len(steps) > 1 and steps[0].restates(steps[1])
    if is_twice and steps[0].iteration is None and _has_own_words(steps[0], steps):
        account.repeats.append((steps.pop(0), steps[0]))
    while len(steps) > 1 and steps[-1].point and steps[-1].place == Place.POINT:
        before, last = steps[-2:]
        closes = role_of(last.line.words) == Role.END != role_of(before.line.words)
        if before.iteration is None or last.iteration is None:
            sums_up = closes or (last.restates(before) and _has_own_words(last, steps))
        elif before.iteration == last.iteration:
            sums_up = closes or last.restates(before)
        else:  # a loop may count the round in which it finds that it cannot move
            sums_up = closes and last.restates(before)
        if not sums_up:
            break
        account.answers.append(steps.pop())


def _has_own_words(piece: Piece, steps: list[Piece]) -> bool:
    """Other than the name of a quantity that only some iterations have."""
    used = {word for other in steps if other is not piece for word in other.line.words}
    own = (name_of(word)[0] for word in piece.line.words if word not in used)
    return any(not name.quantities or name.means("F", "kind") for name in own)


def _role_of_one(
    listing: Listing, first: Piece, last: Piece, framed: bool, is_nearest: bool
) -> Role | None:
    """Of a lone point beside the walk from `first` to `last`. It `is_nearest` above the walk if no
    other points come between."""
    (piece,) = listing.steps
    if listing.role in (Role.START, Role.END):
        return listing.role
    if piece.at > last.at:
        if piece.restates(first) and not piece.restates(last):
            return Role.START if piece.iteration == 0 else None
        return Role.END if framed or listing.is_called_x or piece.restates(last) else None
    if piece.restates(first):
        return Role.START
    if piece.at < first.at and piece.restates(last):
        return Role.END
    return Role.START if is_nearest and (framed or listing.role == Role.BEFORE) else None


def _alignment(pieces: list[Piece], steps: list[Piece]) -> tuple[range, float]:
    """The step that each piece goes with, and the share of them that restate theirs. A place just
    outside the walk is a start or an end that the walk's own lines leave out."""
    size, count = len(pieces), len(steps)
    ways = [range(first, first + size) for first in dict.fromkeys((0, 1, -1, count - size))]
    ways.append(range(count - 1, count - 1 - size, -1))  # from the optimum back to the start
    best, most, share = range(0), 0, 0.0
    for places in ways:
        if min(places) >= -1 and max(places) <= count and most < size:
            pairs = zip(pieces, places, strict=True)
            agree = [piece.restates(steps[at]) for piece, at in pairs if 0 <= at < count]
            if sum(agree) > most and (len(agree) > 1 or count == 1):
                best, most, share = places, sum(agree), sum(agree) / len(agree)
    return best, share


def _take_listing(account: Account, listing: Listing, walk: Listing, choice: _Choice) -> None:
    """As the path again, as a summary, as answers, or else as other points."""
    steps, pieces = list(account.steps), listing.steps
    places, share = _alignment(pieces, steps)
    is_again = share == 1 or (share > 0.5 and listing.is_called_a_walk)
    adds = -1 in places or len(steps) in places
    is_again = is_again and (not adds or choice.framed or listing.is_called_a_walk)
    is_after, is_displaced = pieces[0].at > steps[-1].at, listing is choice.displaced
    if is_again and listing.role not in _NOT_STEPS and not is_displaced:
        for piece, at in zip(pieces, places, strict=True):
            if at < 0:
                account.steps.insert(0, piece)
            elif at == len(steps):
                account.answers.append(piece)
            else:
                account.repeats.append((piece, steps[at]))
        account.repeats.extend(listing.repeats)
    elif is_after and [piece.place for piece in pieces] == [Place.ORIGIN, Place.MOVE]:
        # The last move, or else a summary such as "from (63, 97) to (73, 36)".
        account.repeats.append(
            (pieces[0], steps[-1] if pieces[0].restates(steps[-1]) else steps[0])
        )
        account.answers.append(pieces[1])
    elif is_after and listing.role == Role.END and not is_displaced:
        account.answers.extend(pieces)
    elif listing.role == Role.START and all(piece.restates(steps[0]) for piece in pieces):
        account.repeats.extend((piece, steps[0]) for piece in pieces)
    else:
        is_doubtful = listing.role not in _NOT_STEPS and (
            share > 0.5 or _may_be_steps(listing, walk)
        )
        certainty = Certainty.OWN if is_doubtful else Certainty.OTHER
        certainty = Certainty.SURE if is_displaced else certainty
        points = [piece.point for piece in pieces if piece.point]
        # One more point below the walk is no echo, even if it happens to be a demand point.
        is_below = is_after and (len(pieces) > 1 or certainty == Certainty.OTHER)
        may_be_input = is_below or pieces[-1].at < steps[0].at
        account.others.append(
            (listing, OtherPoints(listing.label, points, certainty, may_be_input))
        )


def _may_be_steps(listing: Listing, walk: Listing) -> bool:
    """Whether points that are not in the walk might be steps all the same: by their name or their
    place, or because nothing in the walk's own name tells them apart."""
    if listing.is_called_x or listing.is_called_a_walk:
        return True
    if walk.role == Role.PATH:
        return len(listing.steps) == 1 or abs(len(listing.steps) - len(walk.steps)) <= 1
    if listing.is_bare and not walk.is_bare and len(walk.steps) > 1:
        return False
    if len(listing.steps) == 1 and listing.steps[0].at > walk.steps[-1].at:
        return True
    return not (walk.is_counted or walk.name.means("x"))
