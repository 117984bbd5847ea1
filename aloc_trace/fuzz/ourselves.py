"""The test of this product: the solver against the verifier, and that against the referee."""

import json
from collections.abc import Callable, Iterator
from itertools import takewhile
from random import Random
from typing import Any, NamedTuple, TypeAlias

from aloc_trace.errors import InputError
from aloc_trace.fuzz.features import Case
from aloc_trace.fuzz.programs import Failure
from aloc_trace.log.codec import decode, encode
from aloc_trace.log.events import METHODS, MethodName, ProblemStated
from aloc_trace.referee.check import check
from aloc_trace.solver.methods import MethodLike
from aloc_trace.solver.position import Position
from aloc_trace.solver.solution import solve, trace
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.verification import Verification, verify

# A log as its JSON objects.
Events: TypeAlias = list[dict[str, Any]]

# The thorough checks cost some twenty times the others, so after the first examples only a share of
# them get these. A prime falls on each set of orientations in turn.
_ALL_THOROUGH, _ONE_IN = 200, 47


def is_thorough(number: int) -> bool:
    """Whether a campaign's example of this number, from 0, gets every check."""
    return number < _ALL_THOROUGH or (number - _ALL_THOROUGH) % _ONE_IN == 0


def thorough_among(examples: int) -> int:
    return min(examples, _ALL_THOROUGH) + len(range(_ALL_THOROUGH, examples, _ONE_IN))


def our_method(name: MethodName) -> MethodLike:
    """As `trace` takes it. `descent` has no one walk, so it is tested on any legal move."""
    return _any_lower_point if name == "descent" else name


def _any_lower_point(here: Position) -> Position:
    random = Random(repr(here.s))  # so that a saved finding repeats
    ahead = here.ahead(random.choice(here.descending))
    return random.choice(list(takewhile(lambda there: there < here, ahead)))


class Checked(NamedTuple):
    """What is wrong, if anything, and the log that shows it."""

    failures: tuple[Failure, ...] = ()
    log: bytes = b""
    landscape: Landscape | None = None


def check_ourselves(case: Case, method: MethodName, thorough: bool) -> Checked:
    """The solver's log, as bytes, goes to the verifier.

    A thorough check adds the step bound, the exhaustive graph, the best start, `solve`, and the
    referee's checker on that log and on a forgery of it.
    """
    try:
        return _check(case, method, thorough)
    except (InputError, MemoryError):
        raise
    except Exception as error:
        kind = type(error).__name__
        return Checked((Failure("crash", f"{kind}: {error}", kind=kind),))


def _check(case: Case, method: MethodName, thorough: bool) -> Checked:
    log = list(map(encode, trace(*case, method=our_method(method))))
    verification = Verification(case.problem, exhaustive=thorough)
    for number, line in enumerate(log, 1):
        verification.feed(number, decode(line))
    landscape = verification.landscape
    if not thorough and verification.sound and json.loads(log[-1])["event"] == "optimum_found":
        return Checked(landscape=landscape)
    report = verification.report()
    if not (report.ok and landscape):
        return Checked(tuple(map(Failure.of, report.violations)), b"".join(log))
    honest = list(map(json.loads, log))
    if failure := _best_start(case, landscape) or _solution(case, method, honest[-1]):
        return Checked((failure,), b"".join(log), landscape)
    # The forgery depends on the case alone, so that a saved finding repeats.
    for kind, events in (("an honest", honest), ("a forged", forged(honest, Random(log[0])))):
        if difference := disagreement(events):
            failure = Failure("checkers", f"on {kind} log, {difference}")
            return Checked((failure,), _lines_of(events), landscape)
    return Checked(landscape=landscape)


def _best_start(case: Case, landscape: Landscape) -> Failure | None:
    header = next(trace(case.problem, "best"))
    assert isinstance(header, ProblemStated)
    best = landscape.demand_point(header.start - 1)
    for index in range(case.problem.n):
        if (s := landscape.demand_point(index)) != best and landscape.is_lower(s, than=best):
            return Failure("start", f"demand point {index + 1} has a lower F than the best start")
    return None


def _solution(case: Case, method: MethodName, end: dict[str, Any]) -> Failure | None:
    solution = solve(*case, method=our_method(method))
    solved = list(solution.vertices), solution.value, solution.steps
    traced = [tuple(vertex["x"]) for vertex in end["vertices"]], end["value"], end["r"]
    if solved != traced:
        return Failure("optimal-set", f"solve gives {solved}, but the log has {traced}")
    return None


def disagreement(events: Events, verify: Callable[[Events], Any] = verify) -> str | None:
    """How the referee's checker differs from `verify` in status or first fault, if it does."""
    referee = check(_lines_of(events))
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


def _lines_of(events: Events) -> bytes:
    return "".join(json.dumps(event) + "\n" for event in events).encode()


# Forgeries

# A list or an object, and one of its keys.
_Place: TypeAlias = tuple[Any, Any]


def forged(events: Events, random: Random) -> Events:
    """A copy of a finished log with one change. A change may be too slight to break a rule."""
    copy: Events = json.loads(json.dumps(events))
    odds = {_decimal: 6, _whole_number: 4, _problem: 3, _structure: 2, _lines: 2}
    odds |= {_early_stop: 1, _optimal_set: 1}
    if "method" in copy[0]:
        odds[_method] = 2
    (forge,) = random.choices(list(odds), list(odds.values()))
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


def _method(events: Events, random: Random) -> None:
    events[0]["method"] = random.choice(METHODS)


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
