"""Steps 1 to 5 of the Iterative Algorithm, as pure functions from a state to events.

Indices count from 0 here and from 1 in the events.
"""

from collections.abc import Iterable, Iterator
from operator import mul
from typing import NamedTuple

from aloc_trace.exact.signs import Combination
from aloc_trace.log.events import (
    FORMAT,
    Candidate,
    CandidatesComputed,
    DirectionChosen,
    Event,
    OptimumFound,
    PointReached,
    ProblemStated,
    Ranks,
    Slope,
    Vertex,
    kind_of,
)
from aloc_trace.log.state import IterationState, apply
from aloc_trace.solver.arrangement import Arrangement, Bearing


class Steepest(NamedTuple):
    """Step 2: the slopes over J, the directions that attain u (3.2), and u with its sign."""

    slopes: tuple[Slope, ...]
    directions: list[int]
    u: float | None
    sign: int


class Move(NamedTuple):
    """The candidates z_kj with their ranks, the set J⁽ʳ⁾ (3.5), and s_r+1 (3.6)."""

    candidates: list[tuple[Bearing, int]]
    winners: list[Bearing]
    s: Ranks


def walk(arrangement: Arrangement, index: int, choices: Iterable[int] = ()) -> Iterator[Event]:
    """The run from demand point `index`, along the directions `choices` (from 1), if any."""
    events: tuple[Event, ...] = begin(arrangement, index)
    state = None
    choices = iter(choices)
    while True:
        for event in events:
            state = apply(state, event)
            yield event
        if state is None or state.optimum:
            return
        events = step(arrangement, state, next(choices, None))


def begin(arrangement: Arrangement, index: int) -> tuple[ProblemStated, PointReached]:
    """Step 1."""
    problem, s = arrangement.problem, arrangement.ranks_of(index)
    return (
        ProblemStated(0, FORMAT, problem.number_of(index), problem),
        _reached(arrangement, 1, 0, s, arrangement.locate(s), ()),
    )


def step(
    arrangement: Arrangement, state: IterationState, choice: int | None = None
) -> tuple[Event, ...]:
    """Steps 2 to 5. Of several steepest directions it takes `choice`, or else the lowest."""
    seq, r, s = state.seq, state.r, state.s
    slopes, directions, u, sign = steepest(arrangement, s)
    if u is None or sign >= 0:
        corners = optimal_set(arrangement, s, directions if sign == 0 else [])
        vertices = tuple(Vertex(v, arrangement.coordinates(arrangement.locate(v))) for v in corners)
        return (OptimumFound(seq + 1, r, slopes, u, kind_of(len(corners)), vertices, state.F),)

    k = directions[0] if choice is None else choice - 1
    move = adjacent(arrangement, s, k)
    signs, here = arrangement.constants.signs(k), arrangement.locate(s, k).reach
    unit = arrangement.lattice.scale << arrangement.precision.bits
    candidates = [
        Candidate(z.j + 1, signs[z.j], rank, arrangement.coordinates(z), abs(z.reach - here) / unit)
        for z, rank in move.candidates
    ]
    winners = tuple([z.j + 1 for z in move.winners])
    return (
        DirectionChosen(seq + 1, r, slopes, u, k + 1),
        CandidatesComputed(seq + 2, r, tuple(candidates)),
        _reached(arrangement, seq + 3, r + 1, move.s, move.winners[0], winners),
    )


def _reached(
    arrangement: Arrangement, seq: int, r: int, s: Ranks, at: Bearing, winners: tuple[int, ...]
) -> PointReached:
    return PointReached(seq, r, s, arrangement.coordinates(at), arrangement.value(s, at), winners)


def feasible(arrangement: Arrangement, s: Ranks) -> list[int]:
    """J: the directions along a line through the point that stay in P, which is condition (Q)."""
    m, counts, signs = len(s), arrangement.counts, arrangement.constants.signs
    whole = [j for j, rank in enumerate(s) if not rank % 1]
    exits = [(j, -1) for j in whole if s[j] == 1] + [(j, 1) for j in whole if s[j] == counts[j]]
    along = whole + [j + m for j in whole]
    return [k for k in along if all(signs(k)[j] != out for j, out in exits)] if exits else along


def steepest(arrangement: Arrangement, s: Ranks) -> Steepest:
    """Step 2."""
    directions = feasible(arrangement, s)
    if not directions:
        return Steepest((), [], None, 1)
    constants, precision = arrangement.constants, arrangement.precision
    balance, on = arrangement.weights_around(s)
    # Whichever way the point leaves a line, that line's weight is then behind it.
    exact: list[Combination] = [
        (
            constants.slope(k % constants.m),
            [*map(int.__add__, map(mul, constants.signs(k), balance), on)],
        )
        for k in directions
    ]
    estimates = [form.estimate(weights) for form, weights in exact]
    least = precision.least(estimates, exact.__getitem__)
    unit, slack = arrangement.lattice.weight_scale << precision.bits, precision.slack
    slopes = [
        Slope(k + 1, estimate / unit if abs(estimate) > slack else 0.0)
        for k, estimate in zip(directions, estimates, strict=True)
    ]
    sign = precision.sign(estimates[least[0]], lambda: exact[least[0]])
    return Steepest(tuple(slopes), [directions[at] for at in least], slopes[least[0]].slope, sign)


def adjacent(arrangement: Arrangement, s: Ranks, k: int) -> Move:
    """The a_k-oriented adjacent intersection point, for k in J: (3.4) to (3.6)."""
    along = k % len(s)
    base = arrangement.point_on(along, s[along])
    candidates = []
    after = list(s)
    for j, sign in enumerate(arrangement.constants.signs(k)):
        if sign:
            rank = int(s[j] + 1 if sign > 0 else s[j] - 0.5)
            candidates.append((arrangement.bearing(base, k, j, rank), rank))
            after[j] = rank - sign / 2
    reach = arrangement.constants.reach
    nearest = arrangement.precision.least(
        [z.reach for z, _ in candidates],
        lambda at: (reach(k, candidates[at][0].j), candidates[at][0].towards),
    )
    winners = []
    for at in nearest:
        z, after[z.j] = candidates[at]
        winners.append(z)
    return Move(candidates, winners, tuple(after))


def optimal_set(arrangement: Arrangement, s: Ranks, level: list[int]) -> list[Ranks]:
    """Steps 3 and 4: the vertices, counter-clockwise from `s`, given the directions of slope 0."""
    if len(level) < 2:
        return [s] + [adjacent(arrangement, s, k).s for k in level]
    corners = [s]
    while True:
        # The region lies between the two level directions; keep it on the left.
        k = level[0] if level[1] - level[0] < len(s) else level[1]
        corner = adjacent(arrangement, corners[-1], k).s
        if corner == s:
            return corners
        corners.append(corner)
        level = steepest(arrangement, corner).directions
