"""What each of a program's names means, and how it counts: worked out once for the whole output."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, TypeAlias

from aloc_trace.claims.output import Certainty, Series
from aloc_trace.verifier.quantities import QUANTITIES, Claim

# The values from which a name's meaning is judged.
_SAMPLE = 12
# One of our names that fits nowhere is still ours, where these show the paper's notation.
_NOTATION = {"s", "J", "slopes", "u", "k", "z", "winners"}

# Whether a claim can hold: None if the walk does not get far enough to tell.
Test: TypeAlias = Callable[[Claim], bool | None]


class Meaning(NamedTuple):
    """`shift` is added to each value and `index_shift` to each index. A claim is about the
    iteration `lag` before the one that it stands in."""

    quantity: str
    certainty: Certainty
    shift: int = 0
    index_shift: int = 0
    lag: int = 0

    def applied(self, claim: Claim) -> Claim:
        quantity = QUANTITIES[self.quantity]
        values = claim.values
        if quantity.measure == "exact" and self.quantity != "kind":
            values = tuple([_shifted(value, self.shift) for value in values])
            if self.quantity in ("J", "winners") and None not in values:
                values = tuple(sorted(values))
        index = (
            tuple([at + self.index_shift for at in claim.indices]) if quantity.indexed_by else ()
        )
        return Claim(self.quantity, claim.r - self.lag, claim.line, values, index, claim.radii)

    def conventions(self, series: Series) -> Iterator[str]:
        """What a report says of it, where it is not what our log would mean."""
        quantity = QUANTITIES[self.quantity]
        label = series.label
        guessed = self.quantity != next(iter(series.meanings)) or self.certainty == Certainty.VAGUE
        guessed = guessed or label.endswith(" number")
        if self.quantity == "r":
            if guessed:
                yield f"{label} is the iteration"
            if self.shift:
                yield f"iterations count from {-self.shift}"
            return
        if guessed:
            yield f"{label} is taken as {quantity.heading}"
        if self.shift:
            yield f"{label} counts from 0"
        if self.index_shift:
            yield f"the index of {label} counts from 0"
        if self.lag:
            which = "led to the point" if self.lag > 0 else "leaves the point"
            yield f"{label} is about the move that {which}"


def _shifted(value: Any, shift: int) -> Any:
    if isinstance(value, tuple):
        return tuple([_shifted(item, shift) for item in value])
    if value is None or not math.isfinite(value):
        return value
    return int(value) + shift if value % 1 == 0 and abs(value) < 1e15 else value + shift


def meanings_of(series: Series) -> Iterator[Meaning]:
    """Ours comes first, so that it wins a tie."""
    for name, certainty in series.meanings.items():
        quantity = QUANTITIES[name]
        shifts = [0, -1, 1] if name == "r" else [0, 1] if quantity.counts else [0]
        index_shifts = [0, 1] if quantity.indexed_by and series.claims[0].indices else [0]
        lags = [0]
        if name == "winners" or (name == "x" and certainty != Certainty.FIRM):
            lags = [0, -1]
        if certainty != Certainty.FIRM and name not in ("r", "s", "winners", "start"):
            lags.append(1)
        for lag in lags:
            for index_shift in index_shifts:
                for shift in shifts:
                    if not (name == "r" and shift == 1 and certainty > Certainty.USUAL):
                        yield Meaning(name, certainty, shift, index_shift, lag)


def settle(all_series: list[Series], test: Test, m: int) -> list[Meaning | None]:
    """A meaning for each series, or None where it is to stay unread."""
    chosen: dict[int, Meaning | None] = {}
    shifts: dict[str, int] = {}  # how each kind of thing is counted, where that has been seen
    for at in sorted(range(len(all_series)), key=lambda at: -len(all_series[at].claims)):
        series = all_series[at]
        options = list(meanings_of(series))
        if sum(len(claim.values) for claim in series.claims) == 1:  # too little to show a habit
            options = [o for o in options if all(shifts.get(k, v) == v for k, v in _counting(o))]
        chosen[at] = meaning = _best(series, options, test)
        for counted, shift in _counting(meaning) if meaning else ():
            shifts.setdefault(counted, shift)
    shown = {m.quantity for m in chosen.values() if m and m.certainty >= Certainty.OWN} & _NOTATION
    for at, series in enumerate(all_series):
        ours = next(meanings_of(series), None)
        if chosen[at] is None and ours and _is_ours(series, ours, bool(shown), m):
            quantity = QUANTITIES[ours.quantity]
            chosen[at] = ours._replace(
                shift=shifts.get(quantity.counts, 0), index_shift=shifts.get(quantity.indexed_by, 0)
            )
    return [chosen[at] for at in range(len(all_series))]


def _counting(meaning: Meaning) -> Iterator[tuple[str, int]]:
    quantity = QUANTITIES[meaning.quantity]
    if quantity.counts:
        yield quantity.counts, meaning.shift
    if quantity.indexed_by:
        yield quantity.indexed_by, meaning.index_shift


def _best(series: Series, options: list[Meaning], test: Test) -> Meaning | None:
    """Of the meanings that the first values bear out, the one that most of them fit."""
    best, most = None, 0
    for meaning in options:
        vague = meaning.certainty == Certainty.VAGUE
        fits = []
        for claim in series.claims if vague else series.claims[:_SAMPLE]:
            if claim.r >= meaning.lag and (fit := test(meaning.applied(claim))) is not None:
                fits.append(fit)
                if vague and not fit:
                    break
        first = fits[: 1 if meaning.certainty >= Certainty.OWN and not meaning.lag else 2]
        borne_out = all(fits) if vague else all(first) or 2 * sum(fits) >= len(fits)
        if meaning.lag > 0 and len(fits) < 2:
            borne_out = borne_out and len(fits) == len(series.claims)
        if borne_out and sum(fits) > most:
            best, most = meaning, sum(fits)
            if most == len(fits) and not meaning.lag:
                break
    return best


def _is_ours(series: Series, meaning: Meaning, in_notation: bool, m: int) -> bool:
    """Whether a name that fits nowhere is to be refuted all the same."""
    if meaning.certainty != Certainty.OWN or not in_notation:
        return meaning.certainty == Certainty.FIRM
    rows = [claim.values for claim in series.claims]
    if meaning.quantity == "k":
        return all(len(row) == 1 and row[0] in (None, *range(2 * m + 1)) for row in rows)
    if meaning.quantity == "u":
        return all(len(row) == 1 for row in rows)
    indexed = all(claim.indices for claim in series.claims)
    return meaning.quantity in ("slopes", "z") and indexed
