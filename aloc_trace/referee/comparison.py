"""Forging logs at random, and comparing the two checkers on them. A log is a list of objects."""

import json
from collections.abc import Callable, Iterator
from random import Random
from typing import Any, TypeAlias

from aloc_trace.referee.check import check

Events: TypeAlias = list[dict[str, Any]]
# A list or an object, and one of its keys.
_Place: TypeAlias = tuple[Any, Any]


def disagreement(events: Events, verify: Callable[[Events], Any]) -> str | None:
    """How the referee's checker differs from `verify` in status or first fault, if it does."""
    referee = check("".join(json.dumps(event) + "\n" for event in events).encode())
    try:
        violations = verify(events).violations
    except ValueError as error:  # an InputError
        return None if referee.status == 2 else f"verify refuses ({error}); the referee: {referee}"
    if not violations:
        return None if referee.status == 0 else f"verify passes; the referee: {referee}"
    first = violations[0]
    # Of two faults on one line, either may be named.
    rules = [violation.rule for violation in violations if violation.line == first.line]
    if referee.status == 1 and referee.line == first.line and referee.rule in rules:
        return None
    return f"verify finds [{first.rule}] {first}; the referee: {referee}"


def forged(events: Events, random: Random) -> Events:
    """A copy of a finished log with one change. A change may be too slight to break a rule."""
    copy: Events = json.loads(json.dumps(events))
    forgeries = [_decimal, _whole_number, _problem, _structure, _lines, _early_stop, _optimal_set]
    (forge,) = random.choices(forgeries, weights=[6, 4, 3, 2, 2, 1, 1])
    forge(copy, random)
    return copy


def _places(value: Any) -> Iterator[_Place]:
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from _places(value[key])


def _place_of(kind: type, events: Events, random: Random) -> _Place:
    return random.choice([(part, key) for part, key in _places(events) if type(part[key]) is kind])


def _decimal(events: Events, random: Random) -> None:
    """Errors of every size, so that some fall on either side of each allowance."""
    part, key = _place_of(float, events, random)
    size = random.choice([abs(part[key]), 1.0])
    part[key] += random.choice([-1, 1]) * size * 10 ** random.uniform(-13, 0.5)


def _whole_number(events: Events, random: Random) -> None:
    part, key = _place_of(int, events[1:] if random.random() < 0.9 else events, random)
    part[key] += random.choice([-2, -1, -1, -0.5, 0.5, 1, 1, 2])


def _problem(events: Events, random: Random) -> None:
    """The walk of one problem under the header of another."""
    problem = events[0]["problem"]
    column = problem[random.choice(["x", "y", "weights"])]
    at = random.randrange(len(column))
    barely = column[at] + ("" if "." in column[at] else ".") + "0" * 20 + "1"
    column[at] = random.choice([barely, barely, random.choice(column), str(random.randrange(9))])


def _structure(events: Events, random: Random) -> None:
    part, key = random.choice(list(_places(random.choice(events[1:]))))
    change = random.choice(["drop", "replace", "add"])
    if change == "drop":
        del part[key]
    elif change == "replace":
        part[key] = random.choice([None, True, "1", [], {}, 0, 1e300])
    elif isinstance(part, list):
        part.append(part[key])
    else:
        part["note"] = 1


def _lines(events: Events, random: Random) -> None:
    """Drop or repeat a run of lines, or cut the log off."""
    first, last = random.randrange(1, len(events)), random.randrange(1, len(events) + 1)
    events[first:] = events[last:]
    if random.random() < 0.7:
        for seq, event in enumerate(events[1:], 1):
            events[seq] = event | {"seq": seq, "r": (seq - 1) // 3}


def _early_stop(events: Events, random: Random) -> None:
    """Stop at some point of the walk, with honest numbers."""
    at = random.randrange(1, len(events), 3)
    point, following = events[at : at + 2]
    end = {key: following[key] for key in ("seq", "r", "slopes", "u")}
    end |= {"event": "optimum_found", "kind": "point", "value": point["F"]}
    events[at + 1 :] = [end | {"vertices": [{"s": point["s"], "x": point["x"]}]}]


def _optimal_set(events: Events, random: Random) -> None:
    end, point = events[-1], random.choice(events[1::3])
    first, *others = end["vertices"]
    visited = {"s": point["s"], "x": point["x"]}
    choices = [others[:-1], others[::-1], [*others, visited]]
    end["vertices"] = [first, *random.choice(choices)]
    end["kind"] = {1: "point", 2: "segment"}.get(len(end["vertices"]), "region")
