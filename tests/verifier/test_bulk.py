"""The filter passes only what the exact path passes, and no report shows that it was there."""

import gzip
import json
import math
import random
from functools import cache, reduce
from itertools import islice
from operator import getitem

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aloc_trace import InputError, Problem, limits, read_log, trace, verify
from aloc_trace.log import files
from aloc_trace.log.codec import encode, numbered
from aloc_trace.log.events import (
    METHODS,
    Candidate,
    CandidatesComputed,
    DirectionChosen,
    PointReached,
    Slope,
)
from aloc_trace.verifier import verification
from aloc_trace.verifier.bulk import runs
from aloc_trace.verifier.bulk.columns import Columns
from aloc_trace.verifier.bulk.geometry import Moves, Points, Tables
from aloc_trace.verifier.bulk.runs import sure_steps
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.methods import judge_direction, judge_move
from aloc_trace.verifier.quantities import Iteration
from aloc_trace.verifier.tolerances import Tolerances
from aloc_trace.verifier.verification import Checker, Verification
from tests.support import (
    any_legal_walk,
    as_objects,
    log_of,
    rules_broken,
    save_log,
    steered,
    uniform_problem,
)
from tests.verifier.test_decimals import with_values
from tests.verifier.test_methods import relabelled
from tests.verifier.test_mutations import changed, places, replacements

NORMS = [
    "rectilinear",
    "octilinear",
    "hexagonal",
    "uniform:8",
    "28.9,118.9,pi/7",
    "0,0.0000001,90",
    "(2, 1), (-1, 3), (1, 0) at costs 1, 1, 1.1",
    "ball: (3, 0), (2, 2), (-1, 2)",
]


def _problems():
    draw = random.Random(14)

    def cloud(size, n=40):
        return [(draw.randrange(size), draw.randrange(size)) for _ in range(n)]

    def weights(size, n=40):
        return [draw.randrange(1, size) for _ in range(n)]

    grid = [(a, b) for a in range(-3, 4) for b in range(-3, 4)]
    for norm in NORMS:
        yield norm, cloud(1000), weights(99), norm
    for norm in NORMS[:4]:
        yield f"grid, {norm}", grid, None, norm
    for big in (10**8, 10**15, 10**17, 10**40):
        nudged = [(big * a + draw.randrange(2), big * b + draw.randrange(2)) for a, b in grid]
        yield f"nearly a grid, {big:.0e}", nudged, None, "octilinear"
        yield f"nearly equal weights, {big:.0e}", grid, [big + w for w in weights(3, 49)], NORMS[1]
    # 708158977 / 408855776 is √3 to 18 digits.
    lattice = [(408855776 * a, 708158977 * b) for a, b in grid]
    yield "nearly hexagonal", lattice, None, "hexagonal"
    yield "one line", [(a * a, 0) for a in range(-15, 25)], weights(9), "octilinear"
    yield "one line, nearly two", [(a, 0) for a in range(-5, 6)], None, "0,0.0000001,90"
    clusters = [(x + 10**12 * (at % 2), y) for at, (x, y) in enumerate(cloud(99))]
    yield "clusters", clusters, weights(9), "hexagonal"
    yield "one huge weight", cloud(1000), [*weights(9, 39), 10**18], "octilinear"
    yield "two huge weights", cloud(1000), [*weights(9, 38), 10**30, 10**30], "octilinear"
    yield "100 digits", cloud(10**99), weights(10**99), "octilinear"
    yield "tiny", [(f"{x}e-99", f"{y}e-99") for x, y in cloud(999)], ["1e-99"] * 40, "hexagonal"
    far = [(f"5000000.{x:03}", f"-20000000.{y:03}") for x, y in cloud(1000)]
    yield "far away", far, weights(99), "octilinear"
    yield "few points", cloud(99, 20), weights(9, 20), "uniform:8"


PROBLEMS = {name: Problem.from_points(p, w, orientations=a) for name, p, w, a in _problems()}
each_problem = pytest.mark.parametrize("name", PROBLEMS)


@cache
def honest(name):
    """The log from a point at the edge."""
    problem = PROBLEMS[name]
    return log_of(problem, 1 + problem.points.index(min(problem.points)))


@pytest.fixture
def small_batches(monkeypatch):
    """Every step that can be is put to the filter. The list gains the length of each run."""
    monkeypatch.setattr(verification, "FEWEST_FILTERED", 0)
    monkeypatch.setattr(runs, "SHORTEST", 1)
    monkeypatch.setattr(runs, "_LONGEST_PAUSE", 0)
    monkeypatch.setattr(limits, "COUNTED_CROSSINGS", 0)  # counting would take most of the time
    monkeypatch.setattr(files, "BATCH_EVENTS", 17)
    monkeypatch.setattr(files, "BATCH_BYTES", 4000)
    passed, pass_over = [], Checker.pass_over

    def counted(checker, run):
        if taken := pass_over(checker, run):
            passed.append(run.stop - run.start)
        return taken

    monkeypatch.setattr(Checker, "pass_over", counted)
    return passed


def outcome(entries, in_batches):
    """All that a caller can see, and all that would bear on a later line."""
    checking = Verification()
    try:
        if in_batches:
            for batch in files.batches(entries):
                checking.feed_batch(batch)
        else:
            for line, event in numbered(entries):
                checking.feed(line, event)
    except InputError as error:
        return str(error)
    report, checker = checking.report(), checking.checker
    state = checker and (
        checker.faults.short,
        checker.faults.beyond_rounding,
        +checker.tally.counts,
        checker.levels,
        checker.recent,
    )
    return repr(report), report.verdict, report._last_sound, state


def same_either_way(entries):
    singly = outcome(entries, in_batches=False)
    assert outcome(entries, in_batches=True) == singly
    return singly[1]


def ramble(landscape, seed, steps=120):
    """Points in P, each adjacent to the one before, or next but one, or anywhere."""
    draw, walk = random.Random(seed), []
    while len(walk) < steps:
        s = landscape.demand_point(draw.randrange(landscape.problem.n))
        for _ in range(30):
            if draw.random() < 0.9:
                walk.append(s)
            if not (feasible := landscape.feasible(s)):
                break
            steepest = landscape.survey(s, feasible).steepest
            s = landscape.neighbour(s, draw.choice(draw.choice([feasible, steepest, steepest])))
    return walk


def moves_along(landscape, walk, method="paper"):
    return Moves(Points(Tables(landscape), np.array(walk, float)), method)


def assert_within(estimate, place, true):
    assert np.all(abs(estimate.value[place] - true) <= estimate.error[place])


def assert_agrees_with_the_landscape(landscape, walk):
    moves = moves_along(landscape, walk)
    points = moves.points
    for row, s in enumerate(walk[:-1]):
        here = Iteration(landscape, s)
        assert_within(points.position, row, here.position)
        assert_within(points.value, row, here.value)
        slopes = landscape.survey(s, range(2 * landscape.m)).slopes
        assert_within(points.slopes, row, list(slopes.values()))
        if here.survey.slopes:
            assert_within(points.least_slope, row, min(here.survey.slopes.values()))
        assert np.flatnonzero(points.feasible[row]).tolist() == landscape.feasible(s)
        legal = [k for k in here.survey.slopes if not judge_direction(here, k, "paper")]
        taken = [k for k in legal if landscape.neighbour(s, k) == walk[row + 1]]
        assert moves.legal[row] == bool(taken)
        for k in taken:
            assert moves.direction[row] == k
            assert tuple(np.flatnonzero(moves.winners[row])) == here.following(k).crossed
            ahead, start = landscape.ahead(s, k), landscape.here(s, k).t
            z = [landscape.fixed_point(k, s[k % landscape.m], c.t) for c in ahead]
            assert_within(moves.z, row, list(map(landscape.in_plane, z)))
            distances = [(c.t - start) / landscape.length_unit for c in ahead]
            assert_within(moves.distance, row, distances)
    return moves


@each_problem
def test_moves_and_error_bounds(name):
    landscape = Landscape(PROBLEMS[name])
    moves = assert_agrees_with_the_landscape(landscape, ramble(landscape, name))
    assert 0 < moves.legal.sum() < len(moves.legal)


@each_problem
def test_far_moves_pass_only_as_each_method_allows(name):
    """From some points, to others along their lines, and to ranks just beside those."""
    landscape, draw, pairs = Landscape(PROBLEMS[name]), random.Random(name), []
    for s in draw.sample(ramble(landscape, name, 30), 5):
        here = Iteration(landscape, s)
        for k in here.survey.slopes:
            end = landscape.first_along(s, k, lambda at, k=k: landscape.slope_sign(at, k) >= 0)
            anywhere = landscape.first_along(s, k, lambda _: draw.random() < 0.6)
            for there in (landscape.neighbour(s, k), end, anywhere):
                j, shift = draw.randrange(landscape.m), draw.choice([-1, -0.5, 0.5, 1])
                pairs += s, there, s, (*there[:j], there[j] + shift, *there[j + 1 :])
    for method in ("paper", "first-descent", "descent"):
        legal = moves_along(landscape, pairs, method).legal[::2]
        for s, there, passed in zip(pairs[::2], pairs[1::2], legal, strict=True):
            if passed:
                here = Iteration(landscape, s)
                assert landscape.exists(there)
                k = here.direction_to(there)
                assert not judge_direction(here, k, method)
                assert not judge_move(here, k, here.moved_to(there), method)
        assert legal.any() or name not in NORMS[:5]


_NEARLY = st.tuples(st.integers(-2, 2), st.integers(-1, 1))


@given(
    st.lists(st.tuples(_NEARLY, _NEARLY, st.integers(0, 2)), min_size=2, max_size=9),
    st.sampled_from([1, 10**7, 10**14, 2**53, 10**30]),
    st.sampled_from([1, 10**14, 2**53, 10**30]),
    st.sampled_from(NORMS),
)
def test_near_ties(rows, spacing, weight, norm):
    points = [(spacing * a + da, spacing * b + db) for (a, da), (b, db), _ in rows]
    problem = Problem.from_points(points, [weight + row[2] for row in rows], orientations=norm)
    landscape = Landscape(problem)
    assert_agrees_with_the_landscape(landscape, ramble(landscape, len(rows), 40))


@each_problem
def test_no_wrong_winners_make_a_legal_move(name):
    """Each other set of the lines ahead is claimed to be met first."""
    landscape = Landscape(PROBLEMS[name])
    log, pairs, truths = honest(name), [], []
    for point, choice in list(zip(log[1:-2:3], log[2:-2:3], strict=True))[:12]:
        s, k = tuple(point["s"]), choice["k"] - 1
        ahead = landscape.ahead(s, k)
        adjacent, winners = landscape.arrive(s, k, ahead)
        passed = [
            rank + (rank % 1 == 0) * turn / 2
            for rank, turn in zip(s, landscape.constants.turns[k], strict=True)
        ]
        for other in ahead:
            for claimed in ({other}, set(winners) ^ {other}):
                ranks = {crossing.j: crossing.rank for crossing in claimed}
                pairs += s, tuple(ranks.get(j, rank) for j, rank in enumerate(passed))
                truths.append(pairs[-1] == adjacent)
    assert moves_along(landscape, pairs).legal[::2].tolist() == truths


def test_rows_that_are_no_ranks():
    landscape, log = Landscape(PROBLEMS["octilinear"]), honest("octilinear")
    first, second = log[4]["s"], log[7]["s"]
    assert moves_along(landscape, [first, second]).legal.all()
    for bad in (0, 0.5, -1, 40.5, 1e300, math.inf, math.nan, second[0] + 0.25):
        row = [bad, *second[1:]]
        moves = moves_along(landscape, [first, row, row, second])
        assert moves.points.usable.tolist() == [True, False, False, True]
        assert not moves.legal.any()


def _decimals(landscape, point, choice, listing, reached):
    """Each decimal of a step: its holder and key, its measure, and what its tolerance goes by."""
    here, there = (Iteration(landscape, tuple(entry["s"])) for entry in (point, reached))
    yield reached, "F", "value", (reached["F"],), 0, there
    yield choice, "u", "slope", (choice["u"],), 0, here
    for slope in choice["slopes"]:
        yield slope, "slope", "slope", (slope["slope"],), 0, here
    for axis in (0, 1):
        yield reached["x"], axis, "point", tuple(reached["x"]), axis, there
    for candidate in listing["candidates"]:
        yield candidate, "distance", "length", (candidate["distance"],), 0, here
        for axis in (0, 1):
            yield candidate["z"], axis, "candidate", tuple(candidate["z"]), axis, here


@each_problem
def test_no_decimal_passes_just_beyond_its_tolerance(name):
    landscape, tolerances = Landscape(PROBLEMS[name]), Tolerances(PROBLEMS[name])
    log, lines = honest(name), []
    steps = len(log) // 3 - 1
    for r in {0, steps // 2, steps - 1}:
        # The line after a step is part of it here, since a point's scale comes from its candidates.
        step = json.loads(json.dumps(log[1 + 3 * r : 5 + 3 * r]))
        after = log[5 + 3 * r : 8 + 3 * r] if r + 1 < steps else log[2:5]
        for holder, key, measure, true, at, here in _decimals(landscape, *step):
            allowed = tolerances.of(measure, true, at, here)
            for side in (-math.inf, math.inf):
                holder[key] = true[at] + math.copysign(allowed, side)
                while abs(holder[key] - true[at]) <= allowed:
                    holder[key] = math.nextafter(holder[key], side)
                    holder[key] += math.copysign(allowed, side) * 2.0**-52
                lines += [json.dumps(entry).encode() for entry in step + after + log[2:4]]
            holder[key] = true[at]
    said = Columns(lines[:-2], landscape.m)
    moves = moves_along(landscape, said.s)
    assert moves.legal[::3].all()
    assert not sure_steps(said, moves, tolerances)[::3].any()


@each_problem
def test_honest_logs(name, small_batches):
    problem, draw = PROBLEMS[name], random.Random(name)
    assert same_either_way(honest(name)) == "verified"
    assert same_either_way(any_legal_walk(problem, 0, draw.choice)) == "verified"
    assert small_batches or name == "0,0.0000001,90"


def skipping(here):
    """A descent that goes two points at a time where it can."""
    first, *second = islice(here.ahead(here.descending[-1]), 2)
    return second[0] if second and second[0] < here else first


@pytest.mark.parametrize("name", ["hexagonal", "grid, octilinear", "two huge weights", NORMS[-1]])
def test_logs_of_each_method_under_each_label(name, small_batches):
    for method in ("long-step", "first-descent", skipping):
        log = log_of(PROBLEMS[name], honest(name)[0]["start"], method)
        verdicts = {label: same_either_way(relabelled(log, label)) for label in METHODS}
        assert verdicts[log[0]["method"]] == verdicts["descent"] == "verified"
    assert small_batches


@pytest.mark.parametrize(
    ("distance", "due"),
    [(10**13, {"rejected"}), (10**15, {"verified", "rejected"}), (10**20, {"verified"})],
)
def test_F_that_stays_level(distance, due, small_batches):
    points = [*((x, 0) for x in range(0, 120, 2)), (distance, 1)]
    problem = Problem.from_points(points, [0.25] * 60 + [14.9], orientations="0,90")
    log, verdicts = log_of(problem, 1), set()
    assert same_either_way(log) == "verified"
    assert sum(small_batches) > 30
    values = [entry["F"] for entry in log[1::3]]
    for length in (2, 5, 9, 30, 99):
        forged = with_values(log, lambda entry, n=length: values[entry["r"] // n * n])
        verdicts.add(same_either_way(forged))
    assert verdicts == due


def _rewritten(value, change):
    if isinstance(value, dict):
        return {
            key: item if key == "s" else _rewritten(item, change) for key, item in value.items()
        }
    if isinstance(value, list):
        return [_rewritten(item, change) for item in value]
    return change(value) if isinstance(value, float) else value


@pytest.mark.parametrize("name", ["octilinear", "hexagonal", "far away"])
def test_other_last_digits(name, small_batches):
    log, verdicts = honest(name), set()
    changes = [
        lambda value, digits=digits: float(f"{value:.{digits}g}") for digits in (7, 10, 13, 14)
    ]
    for change in [*changes, lambda value: float(np.float32(value))]:
        verdicts.add(same_either_way(_rewritten(log, change)))
        # Whether the end is excused depends on the digits of the steps that were passed.
        verdicts.add(same_either_way([*_rewritten(log[:-1], change), _rewritten(log[-1], round)]))
    assert len(verdicts) > 1
    assert small_batches


@pytest.mark.parametrize("name", ["grid, octilinear", "ball: (3, 0), (2, 2), (-1, 2)"])
def test_every_field_of_a_step(name, small_batches):
    log = honest(name)[:14]
    assert same_either_way(log) == "unfinished"
    assert small_batches == [4]
    for path in places(log):
        if path[0] in (5, 6, 7):
            old = reduce(getitem, path, log)
            for new in replacements(old):
                if new != old or (new is True) != (old is True):
                    assert same_either_way(changed(log, path, new)) != "unfinished", (path, new)


def test_F_that_rises_within_its_tolerance(small_batches):
    points = [(0, 0), (1, 1), (2, 2), (10**12, 10**12)]
    log = log_of(Problem.from_points(points, [1, 1, 1, 9], orientations="rectilinear"), 1)[:11]
    assert same_either_way(log) == "unfinished"
    assert small_batches == [3]
    log[7]["F"] = log[4]["F"] + 1
    assert rules_broken(verify(log)) == {"descent", "finished"}
    assert same_either_way(log) == "rejected"


def _consistent_steps(landscape, s, r, count):
    """Events with just the numbers that the ranks give, whether or not these name a point."""
    here, entries = Iteration(landscape, s), []
    for _ in range(count):
        slopes, (k, *_), _ = here.survey
        start, turns = landscape.here(here.ranks, k).t, landscape.constants.turns[k]
        own = here.ranks[k % landscape.m]
        candidates = [
            Candidate(
                c.j + 1,
                turns[c.j],
                c.rank,
                landscape.in_plane(landscape.fixed_point(k, own, c.t)),
                (c.t - start) / landscape.length_unit,
            )
            for c in landscape.ahead(here.ranks, k)
        ]
        winners, listed = [j + 1 for j in here.crossed], [Slope(j + 1, slopes[j]) for j in slopes]
        entries += [
            PointReached(3 * r + 1, r, here.ranks, here.position, here.value, tuple(winners)),
            DirectionChosen(3 * r + 2, r, tuple(listed), slopes[k], k + 1),
            CandidatesComputed(3 * r + 3, r, tuple(candidates)),
        ]
        here, r = here.following(k), r + 1
    return entries


def test_a_walk_from_a_point_that_does_not_exist(small_batches):
    """Its s claims to have passed a line that still lies ahead."""
    landscape, log = Landscape(PROBLEMS["octilinear"]), honest("octilinear")
    point, _, listing = log[4:7]
    s, tried = point["s"], 0
    for candidate in listing["candidates"]:
        if s[j := candidate["j"] - 1] % 1:
            ranks = (*s[:j], s[j] + candidate["sign"], *s[j + 1 :])
            walk = _consistent_steps(landscape, ranks, 1, 4)
            said = Columns(list(map(encode, walk[:-2])), 4)
            moves = moves_along(landscape, said.s)
            tried += sure_steps(said, moves, Tolerances(landscape.problem))[0]
            assert same_either_way(log[:4] + walk) == "rejected"
    assert tried


@pytest.mark.parametrize("name", ["hexagonal", "nearly equal weights, 1e+17"])
def test_wrong_directions_with_honest_numbers(name, small_batches):
    problem, landscape = PROBLEMS[name], Landscape(PROBLEMS[name])
    log, verdicts = log_of(problem, 1), set()
    taken = [choice["k"] for choice in log[2:-1:3]]
    for r in range(min(len(taken), 4)):
        for k in landscape.feasible(tuple(log[1 + 3 * r]["s"])):
            verdicts.add(same_either_way(steered(problem, *taken[:r], k + 1)))
    assert verdicts == {"verified", "rejected"}
    assert small_batches


def test_lines_dropped_repeated_or_swapped(small_batches):
    log = honest("hexagonal")[:24]
    for at in (0, 1, *range(13, 20)):
        for count in (1, 3):
            before, these, after = log[:at], log[at : at + count], log[at + count :]
            for lines in (
                before + after,
                before + these * 2 + after,
                before + after[:count] + these + after[count:],
            ):
                same_either_way(lines)
                counts = ({"seq": seq, "r": (seq - 1) // 3} for seq in range(1, len(lines)))
                same_either_way(lines[:1] + [a | b for a, b in zip(lines[1:], counts, strict=True)])
    assert small_batches


def test_events_that_a_caller_made(small_batches):
    events = list(trace(PROBLEMS["octilinear"], honest("octilinear")[0]["start"]))
    point = events[7]
    for change in (
        {"s": list(point.s)},
        {"F": np.float64(point.F)},
        {"F": np.float32(point.F)},
        {"F": math.nan},
        {"r": str(point.r)},
        {"winners": tuple(map(str, point.winners))},
        {"x": (*point.x, 0.0)},
    ):
        same_either_way([*events[:7], attrs.evolve(point, **change), *events[8:]])
    assert small_batches


def _files():
    lines = [json.dumps(entry).encode() + b"\n" for entry in honest("octilinear")]
    whole = b"".join(lines)
    yield from (whole, whole[:-1], whole + b"\x1a", whole + b"\n\n", whole + whole, whole[:-999])
    yield from (whole.replace(b"\n", end) for end in (b"\r\n", b"\r", b"\n\n", b" \n\t", b"\n \n"))
    yield from (whole.decode().encode(encoding) for encoding in ("utf-16", "utf-8-sig"))
    yield from (gzip.compress(whole), gzip.compress(whole)[:-500], b"{}\n" + whole)
    yield whole.replace(b', "x": [', b', "x" :[').replace(b'"sign": 1', b'"sign": 1.0')
    yield b"".join(
        json.dumps(entry, sort_keys=True).encode() + b"\n" for entry in honest("octilinear")
    )
    for at in (13, 14, 15):
        line = lines[at]
        for forged in (
            line.replace(b"{", b'{"r": 0, ', 1),
            line.replace(b"{", b'{"note": 0, ', 1),
            line.replace(b'"r": 4', b'"r": 4.000000000000000000001'),
            line.replace(b'"r": 4', b'"r": 4' + b"0" * 400),
            line.replace(b'"event"', b'"\xc3\xa9vent"'),
            line.replace(b", ", b",\n", 1),
            line.replace(b", ", b"," + b" " * limits.EVENT_BYTES, 1),
            line[:-1],
            line[:40] + b"\n",
            b"\n" * (limits.BLANK_LINES + 1) + line,
            b"\xff" + line,
        ):
            yield b"".join([*lines[:at], forged, *lines[at + 1 :]])


def test_files_of_every_form(folder, small_batches):
    for data in _files():
        (folder / "log").write_bytes(data)
        same_either_way(read_log("log"))
    assert small_batches


@pytest.mark.parametrize(
    ("norm", "method"),
    [
        ("octilinear", "paper"),
        ("hexagonal", "paper"),
        (NORMS[-2], "paper"),
        ("octilinear", "first-descent"),
        ("hexagonal", skipping),
    ],
)
def test_nearly_all_of_a_long_log_is_passed(norm, method, cli, monkeypatch):
    events = list(trace(uniform_problem(600, orientations=norm), method=method))
    fed, feed = [], Verification.feed
    monkeypatch.setattr(Verification, "feed", lambda *given: fed.append(feed(*given)))
    theirs = _rewritten(as_objects(events), lambda value: value * (1 + 1e-13))
    with open("ours.jsonl", "wb") as file:
        file.writelines(map(encode, events))
    for check in (
        lambda: verify(events).ok,
        lambda: verify(read_log(save_log("theirs.jsonl", theirs))).ok,
        lambda: cli("verify", "ours.jsonl").status == 0,
    ):
        fed.clear()
        assert check()
        assert len(fed) < len(events) / 20


def test_numbers_beyond_doubles_are_judged_singly(small_batches):
    draw = random.Random(1)
    points = [
        (f"{draw.randrange(10**99)}.{draw.randrange(10**99)}", at * 10**98) for at in range(9)
    ]
    weights = [f"{draw.randrange(10**99)}.{draw.randrange(10**99)}" for _ in points]
    assert same_either_way(log_of(Problem.from_points(points, weights), 1)) == "verified"
    assert not small_batches
