"""All the numbers under one name: what the name may mean, and the claims that they make."""

from collections import Counter, defaultdict
from enum import IntEnum
from typing import Any, NamedTuple

from aloc_trace.claims.digits import Numeral, radii_in_series
from aloc_trace.claims.fields import OWN, USUAL, VAGUE, Field, means
from aloc_trace.errors import InputError
from aloc_trace.verifier.quantities import Claim


class Certainty(IntEnum):
    """How much a name alone says about what its values are."""

    VAGUE = 0  # such as "step"
    USUAL = 1  # such as "cost"
    OWN = 2  # a field of our log
    FIRM = 3  # that in one of our events, or a name that the user gave


class Series(NamedTuple):
    """Which quantity its claims are about is still open."""

    label: str
    meanings: dict[str, Certainty]
    claims: list[Claim]


class Entry(NamedTuple):
    """One iteration's values. Lines of one `style` begin alike, and were printed alike."""

    r: int
    line: int
    style: str
    values: list[Any]
    indices: list[int]


def series_of(field: Field, entries: list[Entry], closing: bool) -> Series:
    """`field` is the first under this name."""
    if means(field.key, "s"):
        entries = list(map(_in_order, entries))
    if field.key == "kind" and len({entry.r for entry in entries}) > 1 and not field.firm:
        return Series(field.label, {}, _claims(field, entries))  # it is the kind of each record
    return Series(field.label, _meanings(field, closing), _claims(field, entries))


def _in_order(entry: Entry) -> Entry:
    """s1, s2, … may come in any order."""
    if len(entry.indices) != len(entry.values):
        return entry
    places = sorted(range(len(entry.values)), key=entry.indices.__getitem__)
    return entry._replace(values=[entry.values[at] for at in places])


def _meanings(field: Field, closing: bool) -> dict[str, Certainty]:
    key = "f" if field.key == "f*" and not closing else field.key  # the best value so far
    if means(key, "F", "optimal_value") and (closing or key == "f") and not field.qualified:
        return {"optimal_value" if closing else "F": Certainty.FIRM}
    if field.firm:
        meanings = {OWN.get(key) or USUAL.get(key, (key,))[0]: Certainty.FIRM}
    else:
        own = Certainty.USUAL if field.qualified else Certainty.OWN
        meanings = {OWN[key]: own} if key in OWN else {}
    if not field.firm or key in ("k", "slope", "df"):
        for quantity in USUAL.get(key, ()):
            meanings.setdefault(quantity, Certainty.USUAL)
        for quantity in VAGUE.get(key, ()):
            meanings.setdefault(quantity, Certainty.VAGUE)
    if closing and "r" in meanings and not field.firm:
        return {"r": Certainty.VAGUE}
    return meanings


def _claims(field: Field, entries: list[Entry]) -> list[Claim]:
    if field.key in ("kind", "vertex_ranks"):  # their values are no decimals
        return [Claim("", entry.r, entry.line, tuple(entry.values)) for entry in entries]
    rows = [[_numeral(field, entry, text) for text in entry.values] for entry in entries]
    # A line of another style has a format of its own, if it shows one.
    ((usual, _),) = Counter(entry.style for entry in entries).most_common(1)
    styles = [
        entry.style if any(numeral and numeral.decimals for numeral in row) else usual
        for entry, row in zip(entries, rows, strict=True)
    ]
    pools: dict[str, list[Numeral]] = defaultdict(list)
    for style, row in zip(styles, rows, strict=True):
        pools[style] += filter(None, row)
    radii = {style: iter(radii_in_series(pool)) for style, pool in pools.items()}
    return [
        Claim(
            "",
            entry.r,
            entry.line,
            tuple([numeral and numeral.value for numeral in row]),
            tuple(entry.indices),
            tuple([next(radii[style]) if numeral else 0.0 for numeral in row]),
        )
        for entry, style, row in zip(entries, styles, rows, strict=True)
    ]


def _numeral(field: Field, entry: Entry, text: str | None) -> Numeral | None:
    try:
        return None if text is None else Numeral.of(text)
    except InputError as error:
        raise InputError(f"{field.label} {error.reason}", line=entry.line) from None
