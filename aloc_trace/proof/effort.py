"""How long Coq will take over a problem, and the refusal of one that would take too long.

Coq computes on numbers bit by bit, so the time is a sum of counts of operations, each times the
lengths of its numbers. The factors are CPU seconds, fitted to runs of coqc 8.16 on problems that
stress each part. tests/benchmarks/proofs.py sets the estimates beside measured times.
"""

from statistics import fmean

from aloc_trace.errors import InputError
from aloc_trace.model.headings import Angles
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Problem
from aloc_trace.model.rationals import largest, rational_text

MOST_MINUTES = 5
_MACHINERY_SECONDS = 12
_SAMPLE = 200


def places(problem: Problem) -> int:
    """The binary places of Coq's first estimates: enough to see the last digit of a coordinate or
    a weight, and some more. Too few would only make the proof slow."""
    scale = problem.lattice.scale
    sizes = [largest(column.units) * (scale // column.scale) for column in (problem.x, problem.y)]
    longest = max(*sizes, scale, largest(problem.w.units))
    return 48 + longest.bit_length() + problem.orientations.spare_bits


def seconds_needed(problem: Problem, vertices: int = 1, ties: int = 0) -> float:
    """The estimate, or an InputError if it is past the limit.

    `ties` counts the demand points on each line through each of the optimal `vertices`. Before
    those are known, the defaults give the least that the problem can need.
    """
    n, m, bits = problem.n, problem.orientations.m, places(problem)
    many_points = f"{n:,} points under {m} orientations; use fewer, or give them with fewer digits"
    many_ways = f"{m} orientations at {bits} binary places; use fewer, or numbers with fewer digits"
    uneven = f"{m} unevenly spaced angles; use fewer, or give them with fewer digits"
    parts = [
        (_for_points(problem, bits, vertices) + 4e-6 * ties * bits, many_points),
        (_for_orientations(m, bits, vertices), many_ways),
        ((3e-7 + 1e-7 * vertices) * m * _terms(problem.orientations) * bits, uneven),
    ]
    seconds = _MACHINERY_SECONDS + sum(part for part, _ in parts)
    if seconds > 60 * MOST_MINUTES:
        _, cause = max(parts)
        raise InputError(
            f"Coq would need {duration(seconds)} for this proof, which is past the limit of "
            f"{MOST_MINUTES} minutes, mainly because of {cause}"
        )
    return seconds


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"about {5 * round(seconds / 5)} seconds"
    if seconds < 2 * 3600:
        return f"about {seconds / 60:.0f} minutes"
    return f"about {seconds / 3600:.0f} hours" if seconds < 2 * 86400 else "days"


def _for_points(problem: Problem, bits: int, vertices: int) -> float:
    """Reading each point's numerals, and placing it beside each line through each vertex."""

    def for_point(index: int) -> float:
        x, y, weight = problem.x[index], problem.y[index], problem.w[index]
        lengths = [len(rational_text(number)) for number in (x, y, weight)]
        reading = sum(7e-5 * length + 1.1e-6 * length**2 for length in lengths)
        size = int(max(abs(x), abs(y)) * problem.lattice.scale).bit_length()
        weight_size = int(weight * problem.w.scale).bit_length()
        placing = 3e-5 + 1.8e-8 * size * (bits + weight_size) + 5e-8 * vertices * bits
        return reading + problem.orientations.m * placing

    return problem.n * fmean(map(for_point, range(0, problem.n, 1 + problem.n // _SAMPLE)))


def _for_orientations(m: int, bits: int, vertices: int) -> float:
    """Estimating the norm's cosines or roots, and adding up m terms for each slope."""
    return m * bits**2 * (3e-6 + 6e-9 * bits) + vertices * m**2 * bits * (2.5e-6 + 1e-8 * bits)


def _terms(norm: OrientationSet) -> int:
    """About how many cosines F* has over a common denominator.

    Each size of gap between orientations brings a divisor, and a second where the costs on its two
    sides differ. Each divisor doubles the terms, until they fill all the ticks of a half turn.
    """
    if not isinstance(norm.headings, Angles):
        return 0
    ticks, costs = norm.headings.ticks, (*norm.kappas, norm.kappas[0])
    gaps = {ticks[j + 1] - ticks[j] for j in range(norm.m)}
    uneven_costs = {ticks[j + 1] - ticks[j] for j in range(norm.m) if costs[j] != costs[j + 1]}
    return min(4 << (len(gaps) + len(uneven_costs)), norm.field.half_turn)
