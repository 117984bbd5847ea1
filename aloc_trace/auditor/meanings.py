"""What each of a program's names stands for. Names decide; values only raise a doubt.

A name offers a short fixed list of readings: a quantity, counted from 1 or from 0, and about this
move or the last. One reading serves the whole output. `OUTCOMES` says what follows from how well
the best of them fits, and docs/output.md prints that table.
"""

import math
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from enum import Enum
from itertools import product
from typing import Any, NamedTuple, TypeAlias

from aloc_trace.claims.names import Certainty, Name, Role, extends
from aloc_trace.claims.output import Place, Series
from aloc_trace.verifier.quantities import QUANTITIES, Claim


class Share(Enum):
    """How many of a name's values fit one reading."""

    ALL = "all"
    MOST = "most"
    FEW = "few or none"


class Outcome(Enum):
    CONFIRMED = "confirmed"
    REJECTED = "rejected"
    UNDECIDED = "undecided"
    UNDECIDED_IF_F = "undecided if that is F, or else unread"
    UNREAD = "unread"


OUTCOMES = {
    Certainty.SURE: (Outcome.CONFIRMED, Outcome.REJECTED, Outcome.REJECTED),
    Certainty.OWN: (Outcome.CONFIRMED, Outcome.REJECTED, Outcome.UNDECIDED),
    Certainty.OTHER: (Outcome.CONFIRMED, Outcome.UNDECIDED_IF_F, Outcome.UNREAD),
}

# What a name that we do not know is tried as, beside F, if it comes in every iteration.
_IN_EVERY_ITERATION = ("r", "u", "k", "distance", "s")
# These have one value in an iteration, and so one list may give them for the whole walk.
_SINGLE = ("F", "u", "k", "distance", "r")
_COUNTED = ("directions", "families", "ranks")
_SAMPLE = 24

# The tolerance that a claim needs: 0 if it holds, infinite if it is wrong, and None if the walk
# does not get far enough to tell, or the claim only fills a gap.
Test: TypeAlias = Callable[[Claim], float | None]


class Reading(NamedTuple):
    """`shift` is added to each value and `index_shift` to each index. A claim is about the
    iteration `lag` before its own. A list that is `spread` has a value for each iteration."""

    quantity: str
    shift: int = 0
    index_shift: int = 0
    lag: int = 0
    spread: bool = False

    def applied_to(self, claims: Sequence[Claim], count: int) -> Iterator[Claim]:
        """As claims of this quantity, on a walk of `count` points."""
        if self.spread:
            each = [(c.line, *pair) for c in claims for pair in zip(c.values, c.radii, strict=True)]
            claims = [Claim("", r, line, (v,), (), (by,)) for r, (line, v, by) in enumerate(each)]
        quantity = QUANTITIES.get(self.quantity)
        counts = quantity is not None and bool(quantity.counts)
        is_indexed = quantity is not None and bool(quantity.indexed_by)
        for _, r, line, values, indices, radii in claims:
            if counts or self.quantity == "sign":
                values = tuple([_shifted(value, self.shift) for value in values])
            if self.quantity in ("J", "winners") and None not in values:
                values = tuple(sorted(values))
            indices = tuple([at + self.index_shift for at in indices]) if is_indexed else ()
            yield Claim(self.quantity, min(r, count - 1) - self.lag, line, values, indices, radii)

    def counting(self, series: Series) -> dict[str, int]:
        """What it takes the program to count from: 1 less the shift, for each kind of thing."""
        quantity = QUANTITIES.get(self.quantity)
        if quantity is None:
            return {}
        kinds = {quantity.counts: self.shift}
        if series.claims[0].indices:
            kinds[quantity.indexed_by] = self.index_shift
        return {kind: by for kind, by in kinds.items() if kind in _COUNTED}


def _shifted(value: Any, shift: int) -> Any:
    """A whole number becomes an int, so that a message shows it as one."""
    if isinstance(value, float):
        return int(value) + shift if value.is_integer() and abs(value) < 1e15 else value + shift
    return value and tuple([_shifted(item, shift) for item in value])


class Meaning(NamedTuple):
    """A series under its best reading, with the tolerance that each of its claims needs."""

    series: Series
    outcome: Outcome
    reading: Reading | None = None
    claims: Sequence[Claim] = ()
    needs: Sequence[float | None] = ()

    @property
    def fitting(self) -> int:
        return sum(need is not None and need < math.inf for need in self.needs)

    @property
    def wrong(self) -> int:
        return self.needs.count(math.inf)

    @property
    def score(self) -> int:
        return self.fitting - self.wrong

    def conventions(self) -> Iterator[str]:
        """What a report says of it, where it is not what our log would mean."""
        assert self.reading
        quantity, shift, index_shift, lag, _ = self.reading
        name = self.series.name
        label = name.label or "a number with no name"
        is_own = quantity in name.quantities[:1]
        is_own |= quantity == "optimal_value" and name.means("F")
        if quantity == "fall":
            yield f"{label} is the change in F"
        elif quantity == "r" and not is_own:
            yield f"{label} is the iteration"
        elif not is_own:
            yield f"{label} is taken as {QUANTITIES[quantity].heading}"
        if shift and quantity == "r":
            if self.series.place != Place.AFTER:
                yield f"iterations count from {-shift}"
        elif shift:
            yield f"{label} counts from 0"
        if index_shift:
            yield f"the index of {label} counts from 0"
        if lag and quantity == "F":
            yield f"{label} is about {'an earlier' if lag > 0 else 'the next'} point"
        elif lag:
            yield f"{label} is about the move that {'led to' if lag > 0 else 'leaves'} the point"


def settle(every: Sequence[Series], test: Test, count: int, m: int) -> list[Meaning]:
    """For a walk of `count` points and m orientations. The longest series come first, since they
    show how the program counts, and what it calls F."""
    counting: dict[str, int] = {}
    names_of_f: list[Name] = []
    found = {}
    sizes = [sum(len(claim.values) for claim in series.claims) for series in every]
    for at in sorted(range(len(every)), key=lambda at: -sizes[at]):
        series = every[at]
        is_unknown_and_lone = not series.name.quantities and len(series.claims) == 1
        if is_unknown_and_lone and any(extends(series.name, name) for name in names_of_f):
            name = series.name._replace(quantities=("F",), certainty=Certainty.OWN)
            series = series._replace(name=name)
        found[at] = meaning = _meaning(series, test, count, m, counting)
        if meaning.outcome == Outcome.CONFIRMED and meaning.claims[0].quantity == "F":
            names_of_f.append(series.name)
        if meaning.reading and meaning.fitting:
            counting = meaning.reading.counting(meaning.series) | counting
    return [found[at] for at in range(len(every))]


def _meaning(series: Series, test: Test, count: int, m: int, counting: dict[str, int]) -> Meaning:
    name = series.name
    own = name.quantities
    if own and "F" in name.shared:
        own += ("F",)
    shaped = [each for each in own if name.given or _has_shape(series, each, count, m)]
    certainty = name.certainty if shaped else Certainty.OTHER
    quantities = [*shaped, *name.quantities, *name.shared]
    if certainty == Certainty.OTHER:
        quantities += _tried_as(series, count)
    readings = [r for each in dict.fromkeys(quantities) for r in _readings(series, each, count)]
    usual = [reading for reading in readings if _is_usual(reading.counting(series), counting)]
    unusual = [reading for reading in readings if reading not in usual]
    # One claim cannot show a habit against the rest of the output.
    is_lone = sum(bool(claim.values) for claim in series.claims) == 1
    best = _best(series, usual if is_lone else usual + unusual, test, count)
    share = _share(best, certainty) if best else Share.FEW
    if share == Share.FEW:  # those that fit may do so by chance, so it is read as we would mean it
        if certainty == Certainty.OTHER or not readings:
            return Meaning(series, Outcome.UNREAD)
        best = _under(series, (usual + unusual)[0], test, count)
        if not best.wrong:  # nothing of it could be judged
            share = Share.ALL
    assert best
    outcome = OUTCOMES[certainty][list(Share).index(share)]
    if is_lone and outcome == Outcome.REJECTED and _best(series, unusual, test, count):
        outcome = Outcome.UNDECIDED
    if outcome == Outcome.UNDECIDED_IF_F:
        is_f = best.claims[0].quantity in ("F", "optimal_value")
        outcome = Outcome.UNDECIDED if is_f else Outcome.UNREAD
    return best._replace(outcome=outcome)


def _share(meaning: Meaning, certainty: Certainty) -> Share:
    """A half counts as most, but for whole numbers under any other name, where it may be chance."""
    fitting, wrong = meaning.fitting, meaning.wrong
    if not wrong:
        return Share.ALL
    if fitting == wrong and certainty == Certainty.OTHER:
        is_whole = all((value or 0) % 1 == 0 for claim in meaning.claims for value in claim.values)
        return Share.FEW if is_whole else Share.MOST
    return Share.MOST if fitting >= wrong else Share.FEW


def _is_usual(own: dict[str, int], counting: dict[str, int]) -> bool:
    """Whether a reading counts as the program does that kind of thing, or else some other kind."""
    seen = set(counting.values()) or {0, 1}
    return all(by == counting[kind] if kind in counting else by in seen for kind, by in own.items())


def _best(series: Series, readings: list[Reading], test: Test, count: int) -> Meaning | None:
    """The first reading that every value fits, or else the one with the best score; None if no
    value fits any. In a long series, a sample first shows which are worth trying."""
    if len(series.claims) > 2 * _SAMPLE and not any(reading.spread for reading in readings):
        sample = series._replace(claims=series.claims[:: len(series.claims) // _SAMPLE])
        tried = [_under(sample, reading, test, count) for reading in readings]
        readings = [
            each.reading for each in tried if each.reading and 3 * each.fitting > each.wrong
        ]
    best = None
    for reading in readings:
        meaning = _under(series, reading, test, count)
        # A walk of one point has no change in F, and nothing can bear that reading out.
        if not meaning.wrong and (meaning.fitting or (reading.quantity == "fall" and count == 1)):
            return meaning
        if meaning.fitting and (best is None or meaning.score > best.score):
            best = meaning
    return best


def _under(series: Series, reading: Reading, test: Test, count: int) -> Meaning:
    claims = list(reading.applied_to(series.claims, count))

    def need(claim: Claim) -> float | None:
        if claim.r >= 0:
            return test(claim)
        return None if series.name.role == Role.BEFORE or _is_blank(claim) else math.inf

    return Meaning(series, Outcome.UNREAD, reading, claims, list(map(need, claims)))


def _is_blank(claim: Claim) -> bool:
    """What programs print for the move to the start, which there is not."""
    return all(not value or value == -1 or not math.isfinite(value) for value in claim.values)


def _tried_as(series: Series, count: int) -> list[str]:
    iterations = {claim.r for claim in series.claims}
    if series.place in (Place.BEFORE, Place.AFTER) or len(iterations) < count - 1:
        return ["F"]
    if len({claim.values for claim in series.claims}) == 1:  # a constant says little
        return ["F", "r"] if len(iterations) == count else ["F"]
    return ["F", *_IN_EVERY_ITERATION]


def _readings(series: Series, quantity: str, count: int) -> Iterator[Reading]:
    """Ours comes first, so that it wins a tie."""
    name, place, claims = series
    row = QUANTITIES.get(quantity)
    shifts = [0, -1, 1] if quantity == "r" else [0, 1] if row and row.counts else [0]
    if quantity in _SINGLE and _is_a_list(series, count):
        lags = [0] if sum(len(claim.values) for claim in claims) == count else [0, -1]
        yield from (Reading(quantity, by, 0, lag, True) for lag, by in product(lags, shifts))
        if quantity != "distance":
            return
    if quantity == "F":
        if place == Place.BEFORE:  # a summary may come first
            yield Reading("optimal_value")
        if place != Place.AFTER:
            yield from (Reading("F", lag=lag) for lag in _lags_of_f(series, count))
        elif name.role == Role.BEFORE:
            yield from (Reading("F", lag=lag) for lag in (1, count - 1))
        if place == Place.AFTER or name.role == Role.END:
            yield Reading("optimal_value")
    elif place != Place.BEFORE and not (quantity == "r" and _is_only_first(series, count)):
        index_shifts = [0, 1] if row and row.indexed_by and claims[0].indices else [0]
        lags = _lags(series, quantity, count)
        for lag, index_shift, shift in product(lags, index_shifts, shifts):
            yield Reading(quantity, shift, index_shift, lag)


def _is_only_first(series: Series, count: int) -> bool:
    """A k that stands in only the first of several iterations does not count them."""
    return series.name.means("k") and count > 1 and [c.r for c in series.claims] == [0]


def _lags(series: Series, quantity: str, count: int) -> list[int]:
    if quantity in ("winners", "fall"):
        return [0, -1]
    if quantity in ("r", "x", "s", "start", "kind", "vertices", "vertex_ranks"):
        return [0, 1] if quantity == "s" and series.place == Place.MOVE else [0]
    is_lone = len({claim.r for claim in series.claims}) == 1
    return [0] if is_lone and count > 2 and series.place != Place.AFTER else [0, 1]


def _lags_of_f(series: Series, count: int) -> list[int]:
    """F itself is about the point that it stands beside. Words such as "old" say otherwise."""
    name, place, claims = series
    if name.role == Role.BEFORE:
        return [1, 0] if len(claims) > 1 else [1, 0, min(claims[0].r, count - 1)]
    if name.role == Role.AFTER:
        return [0, -1]
    is_fixed = name.given or name.label.lower() == "f" or name.role == Role.START
    is_lone = len(claims) == 1 and (count > 2 or place != Place.POINT)
    return [0, 1] if place == Place.MOVE or not (is_fixed or is_lone) else [0]


def _is_a_list(series: Series, count: int) -> bool:
    """Whether it stands in one place, and has a value for each point or for each move."""
    size = sum(len(claim.values) for claim in series.claims)
    in_one_place = series.claims[0].r == series.claims[-1].r and not series.claims[0].indices
    if not (in_one_place and size > 1 and size in (count, count - 1)):
        return False
    return len(series.claims) == 1 or len({claim.values for claim in series.claims}) > 1


def _has_shape(series: Series, quantity: str, count: int, m: int) -> bool:
    """Whether most of its values look like that quantity's, be they right or wrong."""
    claims = series.claims
    if quantity in ("kind", "vertices"):
        return len({claim.r for claim in claims}) == 1
    if quantity in _SINGLE and _is_a_list(series, count):
        claims = list(Reading("F", spread=True).applied_to(claims, count))
    elif quantity in ("F", "u", "k"):
        # Several in each iteration are about something else, such as the moves that are tried.
        different = Counter(r for r, _ in {(c.r, c.values) for c in claims[: 20 * _SAMPLE]})
        several = sum(n for n in different.values() if n > 1)
        if series.place != Place.AFTER and several > max(2, different.total() / 2):
            return False
    sample = claims[:_SAMPLE]
    values = [value for claim in sample for value in claim.values if value]
    if quantity == "F" and not series.name.means("F"):
        return bool(values) and all(len(claim.values) == 1 for claim in sample)  # z may be a 0
    if quantity == "k" and max(values, default=0) > 2 * m and all(v % 15 == 0 for v in values):
        return False  # they are degrees
    if quantity == "J" and series.name.label.lower() != "j" and len(values) <= len(sample):
        return False  # they are counts
    return 2 * sum(_looks_like(claim, quantity, m) for claim in sample) > len(sample)


def _looks_like(claim: Claim, quantity: str, m: int) -> bool:
    values = [value for value in claim.values if value is not None and math.isfinite(value)]
    is_single, is_whole = len(claim.values) == 1, all(value % 1 == 0 for value in values)
    is_small = is_whole and max(map(abs, values), default=0) <= 2 * m + 4
    match quantity:
        case "F" | "u":
            return is_single
        case "r":
            return is_single and is_whole
        case "start":
            return is_single and is_whole and all(0 <= value < 10**8 for value in values)
        case "k":
            return is_single and is_small
        case "J" | "winners":
            return is_small
        case "s":
            return len(claim.values) == m and all(value % 0.5 == 0 for value in values)
        case "x":
            return len(claim.values) == 2
        case "z":
            return len(claim.values) % 2 == 0
        case "slopes" | "rank" | "sign":
            return bool(claim.indices) or not is_single
    return quantity == "distance"
