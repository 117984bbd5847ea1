"""What each of a program's names means, and how it counts: worked out once for the whole output."""

import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeAlias

from aloc_trace.claims.series import Certainty, Series
from aloc_trace.verifier.quantities import QUANTITIES, Claim

# The values from which a name's meaning is judged.
_SAMPLE = 12
# One of our names that fits nowhere is still ours, where these show the paper's notation.
_NOTATION = {"s", "J", "slopes", "u", "k", "z", "winners"}
_COUNTED = ("directions", "families", "ranks")

# Whether a claim can hold: None if the walk does not get far enough to tell.
Test: TypeAlias = Callable[[Claim], bool | None]


class Meaning(NamedTuple):
    """`shift` is added to each value and `index_shift` to each index. A claim is about the
    iteration `lag` before the one that it stands in. It is `unsure` if a single claim would have
    to count otherwise than the rest of the output."""

    quantity: str
    certainty: Certainty
    shift: int = 0
    index_shift: int = 0
    lag: int = 0
    unsure: bool = False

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


def without_count(series: Series) -> Series:
    """A k that stands in only the first of several iterations does not count them."""
    if len(series.claims) > 1 or series.claims[0].r or "k" not in series.meanings:
        return series
    return series._replace(meanings={q: c for q, c in series.meanings.items() if q != "r"})


def settle(
    all_series: Sequence[Series], test: Test, m: int, our_names: bool
) -> list[Meaning | None]:
    """A meaning for each series, or None where it is to stay unread."""
    chosen: dict[int, Meaning | None] = {}
    shifts: dict[str, int] = {}  # how each kind of thing is counted, where that has been seen
    settled: dict[str, int] = {}  # where more than one claim has shown it
    sizes = [sum(len(claim.values) for claim in series.claims) for series in all_series]
    for at in sorted(range(len(all_series)), key=lambda at: -sizes[at]):
        series = all_series[at]
        lone = sum(bool(claim.values) for claim in series.claims) == 1
        if lone:
            meaning = _of_one_claim(series, test, shifts, settled)
        else:
            meaning = _best(series, list(meanings_of(series)), test)
        chosen[at] = meaning
        if meaning and not meaning.unsure:
            shifts = dict(_counting(meaning, series)) | shifts
            settled = settled if lone else dict(_counting(meaning, series)) | settled
    shown = {m.quantity for m in chosen.values() if m and m.certainty >= Certainty.OWN}
    for at, series in enumerate(all_series):
        ours = next(meanings_of(series), None)
        if (
            chosen[at] is None
            and ours
            and _is_ours(series, ours, bool(shown & _NOTATION), our_names, m)
        ):
            quantity, usual = QUANTITIES[ours.quantity], shifts.get("directions", 0)
            chosen[at] = ours._replace(
                shift=shifts.get(quantity.counts, usual) if quantity.counts else 0,
                index_shift=shifts.get(quantity.indexed_by, usual) if quantity.indexed_by else 0,
            )
    return [chosen[at] for at in range(len(all_series))]


def _of_one_claim(
    series: Series, test: Test, shifts: dict[str, int], settled: dict[str, int]
) -> Meaning | None:
    """One claim cannot show a habit against the others. If it needs one, that is unsure, or else
    ruled out where things of its own kind are `settled`."""
    seen = {by for kind, by in shifts.items() if kind in _COUNTED} or {0, 1}
    possible, alike = [], []
    for meaning in meanings_of(series):
        counting = list(_counting(meaning, series))
        if all(settled.get(kind, by) == by for kind, by in counting):
            possible.append(meaning)
            if all(
                by == shifts.get(kind, by) and by in seen
                for kind, by in counting
                if kind in _COUNTED
            ):
                alike.append(meaning)
    if found := _best(series, alike, test):
        return found
    found = _best(series, possible, test)
    return found._replace(unsure=True) if found else None


def _counting(meaning: Meaning, series: Series) -> Iterator[tuple[str, int]]:
    quantity = QUANTITIES[meaning.quantity]
    if quantity.counts:
        yield quantity.counts, meaning.shift
    if quantity.indexed_by and series.claims[0].indices:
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


def _is_ours(series: Series, meaning: Meaning, in_notation: bool, our_names: bool, m: int) -> bool:
    """Whether a name that fits nowhere is refuted all the same: it is ours, and has our shape.

    A lone u or k may be anything, unless it is `in_notation` with others or all are `our_names`.
    Ranks that are wrong at point after point are likelier to be in another order than the paper's.
    """
    if meaning.certainty != Certainty.OWN:
        return meaning.certainty == Certainty.FIRM
    in_notation = in_notation or our_names
    rows = [claim.values for claim in series.claims]
    indexed = all(claim.indices for claim in series.claims)
    values = [value or 0 for row in rows for value in row if meaning.quantity != "kind"]
    whole = all(value % 1 == 0 for value in values)
    single = all(len(row) == 1 for row in rows)
    shapes = {
        "r": our_names,
        "s": (our_names or len(rows) == 1)
        and len(rows[0]) == m
        and all(value % 0.5 == 0 for value in values),
        "J": whole and (not single or (in_notation and series.label == "J")),
        "winners": whole,
        "k": whole and single and in_notation and max(values, default=0) <= 2 * m + 2,
        "u": single and in_notation,
        "slopes": indexed or not single,
        "z": all(len(row) % 2 == 0 for row in rows)
        and (indexed or in_notation or len(rows[0]) > 2),
        **dict.fromkeys(("distance", "sign", "rank"), indexed),
    }
    return shapes.get(meaning.quantity, meaning.quantity in ("kind", "vertices"))
