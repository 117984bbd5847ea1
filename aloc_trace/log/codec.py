"""Events to and from lines of JSON. Decoding is strict: nothing in a line goes unread."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any, TypeAlias

import attrs
import msgspec
import numpy as np

from aloc_trace.errors import InputError, printable, quoted
from aloc_trace.log.events import (
    FORMAT,
    CandidatesComputed,
    DirectionChosen,
    Event,
    OptimumFound,
    PointReached,
    ProblemStated,
    refuse_spent,
)
from aloc_trace.log.header import (
    Header1,
    Header2,
    Header3,
    columns_of,
    in_json,
    key_count,
    plain_header,
    stated,
)
from aloc_trace.model.rationals import Column


@attrs.frozen
class Malformed:
    """In place of an event: JSON that does not have an event's shape."""

    reason: str


@attrs.frozen
class Torn:
    """In place of an event: a last line that breaks off."""


Decoded: TypeAlias = Event | Malformed | Torn
Entry: TypeAlias = Event | Mapping[str, Any]


class NotJson(InputError):
    pass


class _Tag(msgspec.Struct):
    event: str = ""
    format: Any = None


_RECORDS: dict[str, type[Any]] = {
    "problem_stated": Header1,
    "point_reached": PointReached,
    "direction_chosen": DirectionChosen,
    "candidates_computed": CandidatesComputed,
    "optimum_found": OptimumFound,
}
_DECODERS = {name: msgspec.json.Decoder(record) for name, record in _RECORDS.items()}
_HEADERS: dict[int, msgspec.json.Decoder[Any]] = {
    2: msgspec.json.Decoder(Header2),
    3: msgspec.json.Decoder(Header3),
}
_SYNTAX = msgspec.json.Decoder(msgspec.Raw)
_TAG = msgspec.json.Decoder(_Tag)
# A line as we write it shows its event, and a header its format, without being parsed twice.
_USUAL_OPENING = re.compile(rb'{"seq":[0-9]+,"event":"([a-z_]+)",(?:"r":|"format":([123]),)')
_encode = msgspec.json.Encoder().encode


def plain(event: Event, column: Callable[[Column], object] = Column.texts) -> dict[str, Any]:
    """The event's JSON object. The keys are listed here because their order fixes the bytes."""
    seq, name = event.seq, event.event
    if isinstance(event, PointReached):
        r, s, x, winners = event.r, event.s, event.x, event.winners
        return {"seq": seq, "event": name, "r": r, "s": s, "x": x, "F": event.F, "winners": winners}
    if isinstance(event, CandidatesComputed):
        candidates = [
            {"j": c.j, "sign": c.sign, "rank": c.rank, "z": c.z, "distance": c.distance}
            for c in event.candidates
        ]
        return {"seq": seq, "event": name, "r": event.r, "candidates": candidates}
    if isinstance(event, ProblemStated):
        return plain_header(event, column)
    slopes = [{"k": slope.k, "slope": slope.slope} for slope in event.slopes]
    r, u = event.r, event.u
    if isinstance(event, DirectionChosen):
        return {"seq": seq, "event": name, "r": r, "slopes": slopes, "u": u, "k": event.k}
    vertices = [{"s": vertex.s, "x": vertex.x} for vertex in event.vertices]
    ending = {"kind": event.kind, "vertices": vertices, "value": event.value}
    return {"seq": seq, "event": name, "r": r, "slopes": slopes, "u": u, **ending}


def encode(event: Event) -> bytes:
    return _encode(plain(event, in_json)) + b"\n"


def decode(line: bytes) -> Event | Malformed:
    """Raises InputError where the line is not JSON, or states an unusable problem or format."""
    try:
        event = _typed(line)
        if isinstance(event, Malformed):
            _SYNTAX.decode(line)  # a fault of shape may have come before one of syntax
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        if reason := not_finite(line):
            return Malformed(reason)
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise NotJson(f"this is not a line of a log ({cause})") from None
    return event


def _typed(line: bytes) -> Event | Malformed:
    try:
        if usual := _USUAL_OPENING.match(line):
            name, version = usual[1].decode(), int(usual[2] or 0)
        else:
            name, version = _name_and_format(line)
        if name not in _DECODERS:
            return Malformed(f"there is no event called {quoted(name)}")
        heads = name == "problem_stated"
        decoder = _HEADERS[version] if heads and version in (2, 3) else _DECODERS[name]
        record: Any = decoder.decode(line)
        columns = columns_of(record) if heads else []
    except msgspec.ValidationError as error:
        # JSON has one kind of number, so another program may well write 7 as 7.0 or 7e0.
        if (tidied := with_integers(line)) != line:
            return _typed(tidied)
        return Malformed(printable(str(error).replace("`$.", "`"))[:200])
    # Typed decoding passes over unknown and repeated keys, but each of those adds a colon.
    if line.count(b":") != _colons(record) and (reason := _unknown_key(line, record)):
        return Malformed(reason)
    event: Event = stated(record, columns) if heads else record
    return event


def _name_and_format(line: bytes) -> tuple[str, Any]:
    tag = _TAG.decode(line)
    if type(tag.format) is int and tag.format > FORMAT:
        raise InputError(
            f"this log has format {quoted(tag.format)}, which is newer than format {FORMAT}; "
            "upgrade aloc-trace to read it"
        )
    return tag.event, tag.format


def _colons(record: Any) -> int:
    """How many keys the record's line has."""
    if isinstance(record, PointReached):
        return 7
    if isinstance(record, DirectionChosen):
        return 6 + 2 * len(record.slopes)
    if isinstance(record, CandidatesComputed):
        return 4 + 5 * len(record.candidates)
    if isinstance(record, OptimumFound):
        return 8 + 2 * len(record.slopes) + 2 * len(record.vertices)
    return key_count(record)


def _unknown_key(line: bytes, record: Any) -> str | None:
    if STRING.sub(b"", line).count(b":") == _colons(record):
        return None  # the other colons are in names and labels
    keys: Counter[str] = Counter()
    json.loads(
        line, object_pairs_hook=lambda pairs: keys.update(k for k, _ in pairs), parse_int=len
    )
    json.loads(_encode(record), object_hook=lambda data: keys.subtract(data.keys()))
    return f"the key {quoted(keys.most_common(1)[0][0])} is unknown here, or repeated"


def numbered(entries: Iterable[Entry]) -> Iterator[tuple[int, Decoded]]:
    """Each entry as an event with its line; entries that come from no file count from 1."""
    refuse_spent(entries)
    if hasattr(entries, "numbered"):
        lines: Iterator[tuple[int, Decoded]] = entries.numbered()
        return lines
    if isinstance(entries, str | bytes) or not isinstance(entries, Iterable):
        raise InputError(f"expected events, not {quoted(entries)}; open a file with read_log")
    return enumerate(map(_decoded, entries), 1)


def _decoded(entry: Entry) -> Decoded:
    if isinstance(entry, Event):
        return entry
    try:
        line = msgspec.json.encode(entry, enc_hook=_builtin)
        if b"null" in line:  # which is how msgspec writes a NaN too
            line = json.dumps(msgspec.to_builtins(entry, enc_hook=_builtin)).encode()
    except (TypeError, ValueError, OverflowError, RecursionError) as error:
        return Malformed(printable(str(error)))
    return decode(line)


def _builtin(value: object) -> object:
    if isinstance(value, np.floating):
        return float(value)
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    raise TypeError(f"an object of type {type(value).__name__} has no place in an event")


STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_DECIMAL = re.compile(
    rb"%b|(-?[0-9]++(?=[.eE])(?:\.[0-9]++)?(?:[eE][+-]?[0-9]{1,4}(?![0-9]))?)" % STRING.pattern
)
_NOT_FINITE = re.compile(
    rb"(%b)(\s*:)?|([+-]?(?:nan|inf(?:inity)?))" % STRING.pattern, re.IGNORECASE
)


def with_integers(line: bytes) -> bytes:
    """The line with each decimal that is a whole number written as one."""
    return _DECIMAL.sub(_as_integer, line)


def _as_integer(match: re.Match[bytes]) -> bytes:
    """A string as it is, and a decimal as an integer if it is one of a size that counts."""
    if match[1] is None:
        return match[0]
    number = Decimal(match[1].decode())
    return b"%d" % int(number) if number.adjusted() < 18 and number == int(number) else match[0]


def not_finite(line: bytes) -> str | None:
    """The fault of an object that would be JSON, but for a NaN or an infinity."""
    if not line.lstrip().startswith(b"{"):
        return None
    key = b""
    for match in _NOT_FINITE.finditer(line):
        if match[2]:
            key = match[1][1:-1]
        elif match[3]:
            try:
                finite = _NOT_FINITE.sub(lambda found: b"0" if found[3] else found[0], line)
                msgspec.json.decode(finite, type=msgspec.Raw)
            except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
                return None
            name = quoted(key.decode(errors="replace"))
            return f"{name} holds {match[3].decode()}, which is not a finite number"
    return None
