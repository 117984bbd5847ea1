"""Steps 1 to 5 of the Iterative Algorithm, as pure functions from a state to events.

Indices count from 0 here and from 1 in the events.
"""

from collections.abc import Iterable, Iterator
from operator import add, mul
from typing import NamedTuple

from aloc_trace.exact.signs import Combination, dot
from aloc_trace.log.events import (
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
    format_of,
    kind_of,
)
from aloc_trace.log.state import IterationState, apply
from aloc_trace.solver.arrangement import Arrangement, Base
from aloc_trace.solver.stride_events import stride_events

# From this iteration on, it pays to look for steps that the fast path can take.
LONG = 3


class Steepest(NamedTuple):
    """Step 2: the slopes over J, the directions that attain u (3.2), and u with its sign."""

    slopes: tuple[Slope, ...]
    directions: list[int]
    u: float | None
    sign: int


class Move(NamedTuple):
    """The candidates z_kj as (j, rank) with their reaches from `base`, the places among them of
    the set J⁽ʳ⁾ (3.5), and s_r+1 (3.6)."""

    base: Base
    lines: list[tuple[int, int]]
    reaches: list[int]
    nearest: list[int]
    s: Ranks


def walk(
    arrangement: Arrangement, index: int, choices: Iterable[int] | None = None
) -> Iterator[Event]:
    """The run from demand point `index`, along the directions `choices` (from 1), if any."""
    events: tuple[Event, ...] = begin(arrangement, index)
    given = iter(choices or ())
    while True:
        yield from events
        last = events[-1]
        if isinstance(last, PointReached) and last.r >= LONG and choices is None:
            last = yield from stride_events(arrangement, last)
        if (state := apply(None, last)) is None:  # no point was reached: the walk has stopped
            return
        events = step(arrangement, state, next(given, None))


def begin(arrangement: Arrangement, index: int) -> tuple[ProblemStated, PointReached]:
    """Step 1."""
    problem, s = arrangement.problem, arrangement.ranks_of(index)
    at = arrangement.locate(s)
    return (
        ProblemStated(0, format_of(problem, "paper"), problem.number_of(index), problem),
        PointReached(1, 0, s, arrangement.coordinates(*at), arrangement.value(s, *at), ()),
    )


def step(
    arrangement: Arrangement, state: IterationState, choice: int | None = None
) -> tuple[Event, ...]:
    """Steps 2 to 5. Of several steepest directions it takes `choice`, or else the lowest."""
    seq, r, s = state.seq, state.r, state.s
    slopes, directions, u, sign = steepest(arrangement, s)
    if u is None or sign >= 0:
        corners = optimal_set(arrangement, s, directions if sign == 0 else [])
        vertices = [Vertex(v, arrangement.coordinates(*arrangement.locate(v))) for v in corners]
        kind = kind_of(len(corners))
        return (OptimumFound(seq + 1, r, slopes, u, kind, tuple(vertices), state.F),)

    k = directions[0] if choice is None else choice - 1
    base, lines, reaches, nearest, following = adjacent(arrangement, s, k)
    signs, here = arrangement.constants.signs(k), arrangement.locate(s, k)[2]
    places = list(map(arrangement.placing(base, k), reaches))
    unit = arrangement.lattice.scale << arrangement.precision.bits
    candidates = [
        Candidate(j + 1, signs[j], rank, z, abs(reach - here) / unit)
        for (j, rank), z, reach in zip(lines, places, reaches, strict=True)
    ]
    winners = tuple([lines[at][0] + 1 for at in nearest])
    value = arrangement.value(following, base, k, reaches[nearest[0]])
    return (
        DirectionChosen(seq + 1, r, slopes, u, k + 1),
        CandidatesComputed(seq + 2, r, tuple(candidates)),
        PointReached(seq + 3, r + 1, following, places[nearest[0]], value, winners),
    )


def feasible(arrangement: Arrangement, s: Ranks) -> list[int]:
    """J: the directions along a line through the point that stay in P, which is condition (Q)."""
    m, counts, signs = len(s), arrangement.counts, arrangement.constants.signs
    along = [j for j, rank in enumerate(s) if not rank % 1]
    directions = along + [j + m for j in along]
    for j in along:
        if s[j] == 1:
            directions = [k for k in directions if signs(k)[j] >= 0]
        if s[j] == counts[j]:
            directions = [k for k in directions if signs(k)[j] <= 0]
    return directions


def steepest(arrangement: Arrangement, s: Ranks) -> Steepest:
    """Step 2."""
    directions = feasible(arrangement, s)
    if not directions:
        return Steepest((), [], None, 1)
    constants, precision, m = arrangement.constants, arrangement.precision, len(s)
    balance, on = arrangement.weights_around(s)

    def exact(at: int) -> Combination:
        # Whichever way the point leaves a line, that line's weight is then behind it.
        behind = map(mul, constants.signs(directions[at]), balance)
        return constants.slope(directions[at] % m), list(map(add, behind, on))

    # The estimates of those combinations; opposite directions share both sums.
    estimates = []
    backwards: dict[int, int] = {}
    for k in directions:
        if k in backwards:
            estimates.append(backwards[k])
        else:
            kink = constants.slope(k % m).estimate(on)
            rate = dot(constants.signed_slope(k), balance)
            estimates.append(kink + rate)
            backwards[k + m] = kink - rate
    least = precision.least(estimates, exact)
    unit, slack = arrangement.lattice.weight_scale << precision.bits, precision.slack
    slopes = [
        Slope(k + 1, estimate / unit if abs(estimate) > slack else 0.0)
        for k, estimate in zip(directions, estimates, strict=True)
    ]
    sign = precision.sign(estimates[least[0]], lambda: exact(least[0]))
    return Steepest(tuple(slopes), [directions[at] for at in least], slopes[least[0]].slope, sign)


def adjacent(arrangement: Arrangement, s: Ranks, k: int) -> Move:
    """The a_k-oriented adjacent intersection point, for k in J: (3.4) to (3.6)."""
    base, after = arrangement.base(s, k), list(s)
    lines, reaches = [], []
    for j, sign in enumerate(arrangement.constants.signs(k)):
        if sign:
            rank = int(s[j] + 1 if sign > 0 else s[j] - 0.5)
            lines.append((j, rank))
            reaches.append(arrangement.reach(base, k, j, rank))
            after[j] = rank - sign / 2

    def exact(at: int) -> Combination:
        return arrangement.exact_reach(base, k, *lines[at])

    nearest = arrangement.precision.least(reaches, exact)
    for at in nearest:
        j, after[j] = lines[at]
    return Move(base, lines, reaches, nearest, tuple(after))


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
