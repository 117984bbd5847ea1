"""The public step, the built-in methods, and methods that are functions."""

import json
from fractions import Fraction
from functools import reduce
from itertools import islice, pairwise

import attrs
import pytest
from hypothesis import given
from hypothesis.strategies import randoms, sampled_from

from aloc_trace import (
    Arrangement,
    InputError,
    OrientationSet,
    Problem,
    apply,
    begin,
    read_log,
    render,
    replay,
    solve,
    step,
    trace,
    verify,
    write_log,
)
from aloc_trace.solver import methods, steps
from aloc_trace.strategies import problems
from tests.support import DATA, PAPER, SPECS, example, greatest_gain, uniform_problem, visited

KNOWN = json.loads((DATA / "known_methods.json").read_text())
METHODS = {name: name for name in ("paper", "long-step", "first-descent")}
METHODS["greatest-gain"] = greatest_gain
any_problem = problems() | problems(norms=True)


def positions(problem, start="heaviest"):
    """Each position that a method is shown on the paper's walk."""
    seen = []
    list(trace(problem, start, lambda here: seen.append(here) or methods.paper(here)))
    return seen


@given(any_problem, sampled_from(list(METHODS.values())))
def test_the_public_loop_gives_the_events_of_trace(problem, method):
    arrangement = Arrangement.of(problem)
    events = [*begin(arrangement, start="heaviest", method=method)]
    state = reduce(apply, events, None)
    while state.optimum is None:
        events += (new := step(arrangement, state, method=method))
        state = reduce(apply, new, state)
    assert events == list(trace(problem, method=method))
    assert verify(events).ok
    solution = solve(problem, "heaviest", method)
    assert (solution.steps, solution.value) == (state.r, state.optimum.value)
    assert sorted(solution.vertices) == sorted(solve(problem).vertices)


def test_trace_calls_step_for_every_iteration(monkeypatch):
    calls = []
    monkeypatch.setattr(steps, "step", lambda *given: calls.append(given) or step(*given))
    *_, end = trace(uniform_problem(300))
    assert len(calls) == end.r + 1 > 100


def test_step_takes_replayed_states_in_any_order(folder):
    write_log(trace(problem := uniform_problem(60)), "walk.jsonl")
    header, _, *events = read_log("walk.jsonl")
    arrangement = Arrangement.of(header.problem)
    states = list(replay(read_log("walk.jsonl")))
    for state in states[::-1] + states[::3]:
        assert list(step(arrangement, state)) == events[3 * state.r : 3 * state.r + 3]
    assert states == list(replay(trace(problem)))


@pytest.mark.parametrize("other", ["hexagonal", "knight", "region"])
def test_step_refuses_the_state_of_another_problem(other):
    for state in replay(trace(PAPER)):
        with pytest.raises(InputError, match="no point of this arrangement's problem"):
            step(Arrangement.of(example(other)), state)


@pytest.mark.parametrize("s", [(2.5, 3.5, 2.5, 3.5), (4, 3.5, 2.5, 3.5), (0, 4, 2, 4), (5, 4, 2)])
def test_step_refuses_ranks_that_name_no_point(s):
    state = attrs.evolve(next(replay(trace(PAPER))), s=s)
    with pytest.raises(InputError, match=r"no (intersection )?point"):
        step(Arrangement.of(PAPER), state)


def test_wrong_arguments_are_named():
    with pytest.raises(InputError, match=r"expected Arrangement\.of"):
        begin(PAPER)
    with pytest.raises(InputError, match="expected a state"):
        step(Arrangement.of(PAPER), None)
    with pytest.raises(InputError, match="did you mean long-step"):
        trace(PAPER, method="long_step")
    with pytest.raises(InputError, match="give the function itself"):
        solve(PAPER, method="descent")


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", KNOWN)
def test_known_walks(name, method):
    case = KNOWN[name]
    norm = OrientationSet(map(Fraction, case["orientations_over_pi"]))
    problem = Problem.from_points(case["points"], case["weights"], orientations=norm)
    states = replay(trace(problem, method=METHODS[method]))
    assert [list(state.s) for state in states] == case["ranks"][method]


@given(any_problem, sampled_from(list(methods.BUILT_IN.values())))
def test_a_copy_of_a_built_in_method_takes_its_steps(problem, method):
    named, copied = (list(trace(problem, method=given)) for given in (method.name, method.choose))
    assert (named[0].method, copied[0].method, copied[0].format) == (method.name, "descent", 3)
    assert named[1:] == copied[1:]


@given(any_problem)
def test_the_search_ends_where_a_walk_along_the_line_does(problem):
    for here in positions(problem):
        for k in here.slopes:
            line = [here, *here.ahead(k)]
            end = next((at for at, following in pairwise(line) if not following < at), line[-1])
            assert here.best_along(k).s == end.s
            assert (k in here.descending) == (line[1] < here)


@given(any_problem, randoms(use_true_random=True))
def test_any_descent_is_verified_and_ends_at_the_optimum(problem, random):
    def wander(here):
        lower = [at for k in here.descending for at in here.ahead(k) if at < here]
        return random.choice(lower)

    events = list(trace(problem, method=wander))
    assert verify(events).ok
    assert events[-1].value == pytest.approx(solve(problem).value, rel=1e-15)


@pytest.mark.parametrize("norm", ["octilinear", "0, 28.9, 90", "uniform:24", "chebyshev"])
def test_long_steps_are_few(norm):
    events = list(trace(uniform_problem(20_000, orientations=norm), method="long-step"))
    assert events[-1].r < 25
    assert verify(events).ok


def test_a_position():
    here = positions(PAPER)[0]
    assert (here.s, here.x, here.steepest) == ((5, 4, 2, 4), (63, 97), (7,))
    assert here.descending == tuple(k for k, slope in here.slopes.items() if slope < 0)
    assert [at.x for at in islice(here.ahead(7), 2)] == [(63, 90), (63, 57)]
    assert here.best_along(7).x == (63, 46)
    assert here.best_along(7) < next(here.ahead(7)) <= here
    assert (list(here.ahead(3)), here.best_along(3).s) == ([], here.s)
    with pytest.raises(InputError, match="from 1 to 8, not 0"):
        here.ahead(0)
    with pytest.raises(attrs.exceptions.FrozenInstanceError):
        here.s = ()


def test_positions_compare_past_the_digits_of_doubles():
    def two_ways(nudge):
        points = [(0, 0), (10**30, 10**30), (1, 10**31), (10**31, 1 + nudge)]
        here = positions(Problem.from_points(points, orientations="rectilinear"), 1)[0]
        return next(here.ahead(1)), next(here.ahead(2))

    east, north = two_ways(0)
    assert (east == north, east.s == north.s) == (True, False)
    east, north = two_ways(Fraction(1, 10**20))
    assert (east.F == north.F, north < east) == (True, True)


ILLEGAL = {
    "stop": lambda here: here,
    "position": lambda here: (63, 57),
    "polygon": lambda here: next(here.ahead(2)),
    "ahead": lambda here: next(next(here.ahead(7)).ahead(1)),
    "downhill": lambda here: next(here.ahead(3)),
}


@pytest.mark.parametrize("name", ["walk.jsonl", "walk.jsonl.gz"])
@pytest.mark.parametrize("rule", ILLEGAL)
def test_an_illegal_move_names_its_rule_and_the_log_stays(folder, rule, name):
    def method(here):
        if here.x == (63, 97):
            return next(here.ahead(7))
        return ILLEGAL[rule](here)

    with pytest.raises(InputError, match=r"from \(63\.0, 90\.0\) breaks the rule") as caught:
        write_log(trace(PAPER, method=method), name)
    assert f"[{rule}]" in str(caught.value)
    assert [state.x for state in replay(read_log(name))] == [(63, 97), (63, 90)]
    assert verify(read_log(name)).verdict == "unfinished"


def test_a_move_down_and_up_again_must_end_lower():
    problem = Problem.from_points([(0, 0), (1, 0), (2, 0)], [1, 1, 1], orientations="rectilinear")
    with pytest.raises(InputError, match=r"\[descent\].*: F is 3 at \(2\.0, 0\.0\), which is not"):
        list(trace(problem, method=lambda here: list(here.ahead(1))[-1]))


def test_a_trace_says_what_it_is_and_that_it_is_spent(folder):
    events = trace(PAPER)
    assert iter(events) is events
    assert repr(events).startswith("<Trace of <Problem: 5 points, octilinear>, method paper: good")
    assert len(visited(events)) == 5
    assert list(events) == []
    for use in (verify, replay, render, lambda events: write_log(events, "a.jsonl")):
        with pytest.raises(InputError, match="already been read"):
            use(events)


def test_states_as_rows():
    rows = [state.as_dict() for state in replay(trace(PAPER))]
    assert len({tuple(row) for row in rows}) == 1
    assert all(isinstance(cell, int | float | str | None) for row in rows for cell in row.values())
    wanted = {"r": 1, "x": 63, "y": 90, "k": 7, "s_2": 3.5, "slope_7": -1, "slope_2": None}
    assert wanted.items() <= rows[1].items()
    assert (rows[-1]["k"], rows[-1]["optimum"]) == (None, "point")


def test_the_commands_take_a_method_and_a_start(cli, folder):
    spec = SPECS / "paper.toml"
    status, out, _ = cli("run", spec, "--method", "long-step", "-o", "long.jsonl")
    assert (status, "2 steps, by the method long-step" in out) == (0, True)
    assert "by the method long-step" in cli("replay", "long.jsonl").out
    whole = (folder / "long.jsonl").read_bytes()
    (folder / "long.jsonl").write_bytes(whole[:900])
    assert cli("run", spec, "--resume", "-o", "long.jsonl").status == 0
    assert (folder / "long.jsonl").read_bytes() == whole
    answer = json.loads(cli("solve", spec, "--start", 1, "--method", "first-descent", "--json").out)
    assert (answer["steps"], answer["method"]) == (6, "first-descent")
    assert cli("solve", spec, "--start", 0).status == 2
