"""The answer to a problem in closed form, and the few hints that Coq needs to check it."""

from collections import deque
from functools import partial

import attrs
from flint import fmpz

from aloc_trace.exact.closed_form import closed_form
from aloc_trace.exact.formulas import Real, Trig
from aloc_trace.log.events import OptimumFound, Ranks
from aloc_trace.model.headings import Angles
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.proof.effort import seconds_needed
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.solution import Solution, solve, trace


@attrs.frozen
class Certificate:
    """Closed forms are written as `Solution.exact` writes them.

    `vertices` go counter-clockwise, and `strengths` are those of Distance.v. `seconds` is about
    how long Coq will take.
    """

    problem: Problem
    solution: Solution
    vertices: tuple[tuple[str, str], ...]
    strengths: tuple[str, ...]
    seconds: float


def certify(problem: Problem) -> Certificate:
    """Raises InputError, before any long work, if Coq would take too long."""
    seconds_needed(problem)
    norm, arrangement = problem.orientations, Arrangement.of(problem)
    solution = solve(problem)
    # The same walk again, for the ranks of its vertices, in the same order.
    (end,) = deque(trace(problem, solution.start), maxlen=1)
    assert isinstance(end, OptimumFound)
    corners = [vertex.s for vertex in end.vertices]
    seconds = seconds_needed(problem, len(corners), sum(_ties(arrangement, s) for s in corners))
    strengths = [partial(_strength, norm, k) for k in range(1, norm.m + 1)]
    return Certificate(
        problem,
        solution,
        tuple(_vertex(arrangement, s) for s in corners),
        tuple(closed_form(norm.field, strength).text for strength in strengths),
        seconds,
    )


def _lines_through(s: Ranks) -> list[tuple[int, int]]:
    """The family and the rank of each line through the point."""
    return [(j, int(rank)) for j, rank in enumerate(s) if rank == int(rank)]


def _ties(arrangement: Arrangement, s: Ranks) -> int:
    """How many demand points lie on the lines through the point. Coq proves a zero for each."""
    ends = [(arrangement.families[j].ends, rank) for j, rank in _lines_through(s)]
    return sum(int(end[rank] - end[rank - 1]) for end, rank in ends)


def _vertex(arrangement: Arrangement, s: Ranks) -> tuple[str, str]:
    """From a demand point on one line through the vertex, go along it to another such line."""
    norm, lattice = arrangement.problem.orientations, arrangement.problem.lattice
    (k, rank), (j, other_rank) = _lines_through(s)[:2]
    along, across = arrangement.families[k], arrangement.families[j]
    base = along.x[rank - 1], along.y[rank - 1]
    gap = across.x[other_rank - 1] - base[0], across.y[other_rank - 1] - base[1]

    def coordinate(axis: int, trig: Trig) -> Real:
        moved = norm.unit(trig, k)[axis] * norm.travel(trig, k, j, *gap)
        return (moved + base[axis] + lattice.origin[axis]) / lattice.scale

    x, y = (closed_form(norm.field, partial(coordinate, axis)).text for axis in (0, 1))
    return x, y


def _strength(norm: OrientationSet, k: int, trig: Trig) -> Real:
    """Half the jump of the distance's gradient across a_k, over the length of the way's vector."""
    (x, y), (next_x, next_y) = norm.gradient(trig, k - 1), norm.gradient(trig, k)
    jump = norm.cross(trig, k, next_x - x, next_y - y) / 2
    if isinstance(norm.headings, Angles):
        return jump
    if norm.ball:
        return jump * norm.cost(trig, k)
    square = radicands(norm)[k % norm.m]
    return jump * trig.root(square) / square


def radicands(norm: OrientationSet) -> list[int]:
    """The squared length of each direction."""
    return [p * p + q * q for p, q in norm.directions or ()]


def odd_primes(norm: OrientationSet) -> list[int]:
    """Those that divide the number of ticks in π, for the test for zero in Sums.v.

    Each prime doubles the terms of a sum until they cancel, which is nearly always at a small one.
    Coq takes the last first, so the smallest comes last.
    """
    primes = [int(prime) for prime, _ in fmpz(norm.field.half_turn).factor() if prime > 2]
    return sorted(primes, reverse=True)
