"""Events to and from lines of JSON. Decoding is strict: nothing in a line goes unread."""

import json
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal, TypeAlias

import attrs
import msgspec

from aloc_trace import limits
from aloc_trace.errors import InputError, printable, quoted
from aloc_trace.log.events import (
    FORMAT,
    CandidatesComputed,
    DirectionChosen,
    Event,
    OptimumFound,
    PointReached,
    ProblemStated,
)
from aloc_trace.model.angles import too_many
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem, check_size, named_column
from aloc_trace.model.rationals import rational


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


class _Problem(msgspec.Struct):
    name: str
    orientations: list[str]
    x: list[str]
    y: list[str]
    weights: list[str]
    labels: list[str] | None
    left_out: list[int]


class _Header(msgspec.Struct):
    seq: int
    event: Literal["problem_stated"]
    format: int
    start: int
    problem: _Problem


_RECORDS: dict[str, type[Any]] = {
    "problem_stated": _Header,
    "point_reached": PointReached,
    "direction_chosen": DirectionChosen,
    "candidates_computed": CandidatesComputed,
    "optimum_found": OptimumFound,
}
_DECODERS = {name: msgspec.json.Decoder(record) for name, record in _RECORDS.items()}
_TAG = msgspec.json.Decoder(_Tag)
# A line after the first, as we write it, shows its event without being parsed twice.
_USUAL_OPENING = re.compile(rb'{"seq":[1-9][0-9]*,"event":"([a-z_]+)","r":')
_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_POINT_ZERO = re.compile(rb"(%b)|\.0++(?![0-9eE])" % _STRING.pattern)
_encode = msgspec.json.Encoder().encode


def plain(event: Event) -> dict[str, Any]:
    """The event's JSON object. The keys are listed here because their order fixes the bytes."""
    data: dict[str, Any] = {"seq": event.seq, "event": event.event}
    if isinstance(event, ProblemStated):
        problem = event.problem
        data["format"], data["start"] = event.format, event.start
        data["problem"] = {
            "name": problem.name,
            "orientations": [str(angle) for angle in problem.orientations.angles],
            "x": problem.x.texts(),
            "y": problem.y.texts(),
            "weights": problem.w.texts(),
            "labels": problem.labels,
            "left_out": problem.left_out,
        }
        return data
    data["r"] = event.r
    if isinstance(event, PointReached):
        data["s"], data["x"], data["F"], data["winners"] = event.s, event.x, event.F, event.winners
    elif isinstance(event, CandidatesComputed):
        data["candidates"] = [
            {"j": c.j, "sign": c.sign, "rank": c.rank, "z": c.z, "distance": c.distance}
            for c in event.candidates
        ]
    else:
        data["slopes"] = [{"k": slope.k, "slope": slope.slope} for slope in event.slopes]
        data["u"] = event.u
        if isinstance(event, DirectionChosen):
            data["k"] = event.k
        else:
            data["kind"] = event.kind
            data["vertices"] = [{"s": vertex.s, "x": vertex.x} for vertex in event.vertices]
            data["value"] = event.value
    return data


def encode(event: Event) -> bytes:
    return _encode(plain(event)) + b"\n"


def decode(line: bytes) -> Event | Malformed:
    """Raises InputError where the line is not JSON, or states an unusable problem or format."""
    try:
        name = usual[1].decode() if (usual := _USUAL_OPENING.match(line)) else _event_name(line)
        if name not in _DECODERS:
            return Malformed(f"there is no event called {quoted(name)}")
        record = _DECODERS[name].decode(line)
        # Typed decoding passes over unknown and repeated keys, but each of those adds a colon.
        if line.count(b":") != _colons(record) and (reason := _stray_key(line, record)):
            return Malformed(reason)
    except msgspec.ValidationError as error:
        # JSON has one kind of number, so another program may well write 7 as 7.0.
        if "got `float`" in str(error) and (tidied := _POINT_ZERO.sub(rb"\1", line)) != line:
            return decode(tidied)
        return Malformed(printable(str(error).replace("`$.", "`"))[:200])
    except (msgspec.DecodeError, UnicodeDecodeError, RecursionError) as error:
        cause = "it is nested too deeply" if isinstance(error, RecursionError) else error
        raise NotJson(f"this is not a line of a log ({cause})") from None
    if isinstance(record, _Header):
        return ProblemStated(record.seq, record.format, record.start, _problem(record.problem))
    event: Event = record
    return event


def _event_name(line: bytes) -> str:
    tag = _TAG.decode(line)
    if type(tag.format) is int and tag.format > FORMAT:
        raise InputError(
            f"this log has format {quoted(tag.format)}, which is newer than format {FORMAT}; "
            "upgrade aloc-trace to read it"
        )
    return tag.event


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
    return 12


def _stray_key(line: bytes, record: Any) -> str | None:
    if _STRING.sub(b"", line).count(b":") == _colons(record):
        return None  # the other colons are in names and labels
    keys: Counter[str] = Counter()
    json.loads(
        line, object_pairs_hook=lambda pairs: keys.update(k for k, _ in pairs), parse_int=len
    )
    json.loads(_encode(record), object_hook=lambda data: keys.subtract(data.keys()))
    return f"the key {quoted(keys.most_common(1)[0][0])} is unknown here, or repeated"


def _problem(data: _Problem) -> Problem:
    if len(data.orientations) > limits.ORIENTATIONS:
        raise too_many(len(data.orientations))
    angles = tuple(map(rational, data.orientations))
    orientations = OrientationSet(angles)
    if orientations.angles != angles:
        raise InputError("the orientations must be distinct, ascending and in [0, 1)")
    check_size(len(data.x), orientations.m)
    return Problem(
        orientations,
        named_column("x", data.x),
        named_column("y", data.y),
        named_column("weight", data.weights),
        None if data.labels is None else tuple(data.labels),
        data.name,
        tuple(data.left_out),
    )


def numbered(entries: Iterable[Entry]) -> Iterator[tuple[int, Decoded]]:
    """Each entry as an event with its line; entries that come from no file count from 1."""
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
        return decode(_encode(entry))
    except (TypeError, OverflowError) as error:
        return Malformed(str(error))
