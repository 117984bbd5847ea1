"""No change to a derived value, and no change to the lines, survives."""

import copy
import json
from functools import reduce
from operator import getitem

import pytest

from aloc_trace import InputError, Problem, limits, read_log, verify
from tests.support import PAPER, example, log_of

PROBLEMS = {
    "point": PAPER,
    "segment": example("segment"),
    "region": example("region"),
    "uneven": example("uneven"),
    "one point": Problem.from_points([(2, 3)]),
    "far": Problem.from_points([(5e6, 2e7), (5000000.3, 20000000.1), (5000000.1, 20000000.4)]),
}
GONE = object()
each_log = pytest.mark.parametrize("problem", PROBLEMS.values(), ids=PROBLEMS)


def places(value, path=()):
    keys = value if isinstance(value, dict) else range(len(value) if isinstance(value, list) else 0)
    for key in keys:
        yield (*path, key)
        yield from places(value[key], (*path, key))


def replacements(value):
    yield from (GONE, None, True, "point", "segment", "region", "2", [], {}, 0)
    if isinstance(value, int | float):
        yield from (
            value + 1,
            value - 1,
            value + 0.5,
            value - 0.5,
            -value,
            1e300,
            10**30,
            str(value),
        )
        yield from (value + 1e-6 * max(1, abs(value) / 100), float("nan"), float("inf"))
    elif isinstance(value, list):
        yield from (value[::-1], value + value[-1:], value[1:] + value[:1], [*value, 1])
    elif isinstance(value, dict):
        yield value | {"extra": 1}


def changed(entries, path, new):
    entries = [*entries[: path[0]], copy.deepcopy(entries[path[0]]), *entries[path[0] + 1 :]]
    parent = reduce(getitem, path[:-1], entries)
    if new is GONE:
        del parent[path[-1]]
    else:
        parent[path[-1]] = new
    return entries


def passes(entries, **settings):
    try:
        return verify(entries, **settings).ok
    except InputError:
        return False


@each_log
def test_every_field_of_every_line(problem, monkeypatch):
    monkeypatch.setattr(limits, "COUNTED_CROSSINGS", 0)  # counting would take most of the time
    entries, tried = log_of(problem), 0
    assert passes(entries)
    for path in places(entries):
        old = reduce(getitem, path, entries)
        if path[:3] in ((0, "problem", "name"), (0, "problem", "labels")):
            continue  # these are the user's words, and no number depends on them
        for new in replacements(old):
            if new != old or (new is True) != (old is True):
                # What is part of the problem is checked against the problem.
                settings = {"problem": problem} if path[:2] == (0, "problem") else {}
                if not (settings and new == "2" == str(old)):
                    assert not passes(changed(entries, path, new), **settings), (path, new)
                    tried += 1
    assert tried > 500


@each_log
def test_every_line_dropped_repeated_swapped_or_cut(problem):
    entries = log_of(problem)
    size = len(entries)
    orders = [list(range(cut)) for cut in range(size)]
    orders += [[*range(a), *range(b, size)] for a in range(size) for b in range(a + 1, size + 1)]
    orders += [[*range(b + 1), *range(a, size)] for a in range(size) for b in range(a, size)]
    orders += [
        [{a: b, b: a}.get(at, at) for at in range(size)] for a in range(size) for b in range(a)
    ]
    for order in orders:
        lines = [entries[at] for at in order]
        assert not passes(lines), order
        recounted = [
            entry | {"seq": seq} | ({"r": (seq - 1) // 3} if "r" in entry else {})
            for seq, entry in enumerate(lines)
        ]
        assert recounted == entries or not passes(recounted), order


def test_a_key_given_twice_cannot_hide_a_value(folder):
    lines = [json.dumps(entry, separators=(",", ":")) for entry in log_of(PAPER)]
    for at, line in enumerate(lines):
        for hidden in ('"r":9,', '"seq":9,', '"event":"point_reached",', '"start":2,', '"F":0,'):
            for place in (1, line.index(',"', line.index("event")) + 1):
                forged = [*lines[:at], line[:place] + hidden + line[place:], *lines[at + 1 :]]
                (folder / "a.jsonl").write_text("\n".join(forged) + "\n")
                assert not passes(read_log("a.jsonl")), forged[at]
