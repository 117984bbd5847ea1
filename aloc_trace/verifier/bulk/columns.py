"""What many steps of a log say, as arrays. It takes only lines that `decode` reads the same way."""

import struct
from collections.abc import Sequence
from itertools import chain
from typing import Any, Literal, NamedTuple

import msgspec
import numpy as np

from aloc_trace.log.codec import Decoded
from aloc_trace.log.events import Ranks
from aloc_trace.verifier.bulk.geometry import Doubles
from aloc_trace.verifier.geometry import Indices


# The events again, in records that are several times quicker to make.
class _Pair(msgspec.Struct, gc=False, array_like=True, forbid_unknown_fields=True):
    x: float
    y: float


class _Point(msgspec.Struct, gc=False):
    seq: int
    event: Literal["point_reached"]
    r: int
    s: tuple[float, ...]
    x: _Pair
    F: float
    winners: tuple[int, ...]


class _Slope(msgspec.Struct, gc=False):
    k: int
    slope: float


class _Choice(msgspec.Struct, gc=False):
    seq: int
    event: Literal["direction_chosen"]
    r: int
    slopes: tuple[_Slope, ...]
    u: float
    k: int


class _Candidate(msgspec.Struct, gc=False):
    j: int
    sign: int
    rank: int
    z: _Pair
    distance: float


class _Candidates(msgspec.Struct, gc=False):
    seq: int
    event: Literal["candidates_computed"]
    r: int
    candidates: tuple[_Candidate, ...]


_DECODERS = [msgspec.json.Decoder(record) for record in (_Point, _Choice, _Candidates)]


class Lists(NamedTuple):
    """A list for each step, end to end: `items[i]` belongs to step `steps[i]`."""

    steps: Indices
    items: Doubles


class Irregular(Exception):
    """The lines are not all steps of the usual shape."""


class Columns:
    """The lines of n steps, from a point to a point. Point i comes before step i.

    Whole numbers are doubles too. One that this rounds is far too large to be right.
    """

    def __init__(self, texts: Sequence[bytes], m: int) -> None:
        points, choices, listings = _records(texts)
        slopes = [slope for choice in choices for slope in choice.slopes]
        candidates = [candidate for listing in listings for candidate in listing.candidates]
        # Typed decoding passes over unknown and repeated keys, but each of those adds a colon.
        keys = 7 * len(points) + 10 * len(choices) + 2 * len(slopes) + 5 * len(candidates)
        colons = np.count_nonzero(np.frombuffer(b"".join(texts), np.uint8) == ord(":"))
        self.ranks: list[Ranks] = [point.s for point in points]
        lengths = set(map(len, self.ranks)), {len(listing.candidates) for listing in listings}
        if colons != keys or lengths != ({m}, {m - 1}):
            raise Irregular
        n, kinds = len(choices), (points, choices, listings)
        self.seq = [_integers([record.seq for record in records]) for records in kinds]
        self.r = [_integers([record.r for record in records]) for records in kinds]

        self.s = _doubles([*chain(*self.ranks)]).reshape(n + 1, m)
        self.x = _pairs([point.x for point in points])
        self.F = _doubles([point.F for point in points])
        winners = [point.winners for point in points[1:]]
        self.winners = Lists(_owners(winners), _integers([*chain(*winners)]))

        owners = _owners([choice.slopes for choice in choices])
        self.J = Lists(owners, _integers([slope.k for slope in slopes]))
        self.slopes = Lists(owners, _doubles([slope.slope for slope in slopes]))
        self.u = _doubles([choice.u for choice in choices])
        self.k = _integers([choice.k for choice in choices])

        self.j = _integers([c.j for c in candidates]).reshape(n, m - 1)
        self.sign = _integers([c.sign for c in candidates]).reshape(n, m - 1)
        self.rank = _integers([c.rank for c in candidates]).reshape(n, m - 1)
        self.z = _pairs([c.z for c in candidates]).reshape(n, m - 1, 2)
        self.distance = _doubles([c.distance for c in candidates]).reshape(n, m - 1)


def as_lines(events: Sequence[Decoded]) -> list[bytes]:
    """A caller's events may hold anything; as JSON, they are held to the types of a log."""
    try:
        return list(map(msgspec.json.Encoder().encode, events))
    except (TypeError, ValueError, OverflowError, RecursionError):
        raise Irregular from None


def _records(texts: Sequence[bytes]) -> list[list[Any]]:
    try:
        return [list(map(decoder.decode, texts[at::3])) for at, decoder in enumerate(_DECODERS)]
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
        raise Irregular from None


def _doubles(values: Sequence[float]) -> Doubles:
    # `struct` is twice as quick as NumPy.
    return np.frombuffer(struct.Struct(f"{len(values)}d").pack(*values))


def _integers(values: Sequence[int]) -> Doubles:
    try:
        packed = struct.Struct(f"{len(values)}q").pack(*values)
    except struct.error:
        raise Irregular from None
    return np.frombuffer(packed, np.int64).astype(np.float64)


def _pairs(pairs: Sequence[_Pair]) -> Doubles:
    columns = _doubles([pair.x for pair in pairs]), _doubles([pair.y for pair in pairs])
    return np.stack(columns, axis=1)


def _owners(lists: Sequence[Sequence[object]]) -> Indices:
    return np.repeat(np.arange(len(lists)), np.fromiter(map(len, lists), np.int64))
