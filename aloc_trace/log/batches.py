"""A log in pieces of many lines, for a reader that can deal with them in bulk."""

import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from typing import NamedTuple, TypeAlias

from aloc_trace.errors import InputError
from aloc_trace.log.codec import Decoded, Entry, decode, numbered

# The size of a batch.
BYTES = 1 << 20
EVENTS = 1 << 10


class Events(NamedTuple):
    """Events, and the number of each one's line."""

    numbers: Sequence[int]
    events: Sequence[Decoded]

    @classmethod
    def of(cls, pairs: Iterable[tuple[int, Decoded]]) -> "Events":
        listed = list(pairs)
        return cls([number for number, _ in listed], [event for _, event in listed])

    def event(self, at: int) -> Decoded:
        return self.events[at]


class Lines(NamedTuple):
    """Whole lines, none of them blank, that are yet to be decoded. `source` names their file."""

    numbers: Sequence[int]
    texts: Sequence[bytes]
    source: str | None = None

    @classmethod
    def of(cls, data: bytes, first: int, source: str | None = None) -> "Lines":
        texts = io.BytesIO(data).readlines()
        return cls(range(first, first + len(texts)), texts, source)

    def event(self, at: int) -> Decoded:
        try:
            return decode(self.texts[at])
        except InputError as error:
            raise InputError(error.reason, self.source, self.numbers[at]) from None

    def decoded(self) -> Events:
        return Events(self.numbers, list(map(self.event, range(len(self.texts)))))


Batch: TypeAlias = Events | Lines


def batches(entries: Iterable[Entry]) -> Iterator[Batch]:
    """What `numbered` gives, in batches."""
    if hasattr(entries, "batches"):
        yield from entries.batches()
        return
    pairs = numbered(entries)
    while (batch := Events.of(islice(pairs, EVENTS))).numbers:
        yield batch
