"""What Coq will need for a problem, and the refusal of one that would need too much.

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
MOST_GIGABYTES = 4
_MACHINERY_SECONDS = 12
_MACHINERY_GIGABYTES = 0.5
_POINTS_SAMPLED = 200


def places(problem: Problem) -> int:
    """The binary places of Coq's first estimates: enough to see the last digit of a coordinate or
    a weight, and some more. Too few would only make the proof slow."""
    scale = problem.lattice.scale
    sizes = [largest(column.units) * (scale // column.scale) for column in (problem.x, problem.y)]
    longest = max(*sizes, scale, largest(problem.w.units))
    return 48 + longest.bit_length() + problem.orientations.spare_bits


def seconds_needed(problem: Problem, vertices: int = 1, ties: int = 0) -> float:
    """The estimate, or an InputError if the time or the memory is past its limit.

    `ties` counts the demand points on each line through each of the optimal `vertices`. Before
    those are known, the defaults give the least that the problem can need.
    """
    norm, n, bits = problem.orientations, problem.n, places(problem)
    sample = range(0, n, 1 + n // _POINTS_SAMPLED)
    each_point = fmean(_point_seconds(problem, index, bits, vertices) for index in sample)
    each_term = (3e-7 + 1e-7 * vertices) * norm.m * bits
    points = f"{n:,} points under {norm.m} orientations"
    parts = [
        (n * each_point + 4e-6 * ties * bits, points),
        (_norm_seconds(norm, bits, vertices), f"{norm.m} orientations"),
        (_terms(norm) * each_term, f"{norm.m} unevenly spaced angles"),
    ]
    seconds = _MACHINERY_SECONDS + sum(part for part, _ in parts)
    if seconds > 60 * MOST_MINUTES:
        _, cause = max(parts)
        raise _refusal(duration(seconds), f"{MOST_MINUTES} minutes", cause)
    characters = n * fmean(sum(_lengths(problem, index)) for index in sample)
    gigabytes = _MACHINERY_GIGABYTES + 1.6e-6 * characters
    if gigabytes > MOST_GIGABYTES:
        raise _refusal(f"about {gigabytes:.1f} GB of memory", f"{MOST_GIGABYTES} GB", points)
    return seconds


def _refusal(needed: str, limit: str, cause: str) -> InputError:
    return InputError(
        f"Coq would need {needed} for this proof, past the limit of {limit}, mainly because of "
        f"its {cause}; use fewer, or numbers with fewer digits"
    )


def duration(seconds: float) -> str:
    if seconds < 90:
        return f"about {5 * round(seconds / 5)} seconds"
    if seconds < 2 * 3600:
        return f"about {seconds / 60:.0f} minutes"
    return f"about {seconds / 3600:.0f} hours" if seconds < 2 * 86400 else "days"


def _lengths(problem: Problem, index: int) -> list[int]:
    """The characters of a point's three numerals, each with its punctuation."""
    return [len(rational_text(column[index])) + 2 for column in (problem.x, problem.y, problem.w)]


def _point_seconds(problem: Problem, index: int, bits: int, vertices: int) -> float:
    """Reading a point, and placing it beside each line through each vertex."""
    reading = sum(4e-5 * length + 1.8e-6 * length**2 for length in _lengths(problem, index))
    coordinate = max(abs(problem.x[index]), abs(problem.y[index]))
    size = int(coordinate * problem.lattice.scale).bit_length()
    weight_size = int(problem.w.units[index]).bit_length()
    placing = 3e-5 + 1.8e-8 * size * (bits + weight_size) + 5e-8 * vertices * bits
    return reading + problem.orientations.m * placing


def _norm_seconds(norm: OrientationSet, bits: int, vertices: int) -> float:
    """Estimating the norm's cosines or roots, and adding up m terms for each of the slopes."""
    if isinstance(norm.headings, Angles):
        each_way, each_term = 3e-6 + 6e-9 * bits, 1.4e-7
    else:  # a root needs no series, and a rational vector has few bits to multiply by
        each_way, each_term = 2e-6, 4e-8
    return bits**2 * (norm.m * each_way + vertices * norm.m**2 * each_term)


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
