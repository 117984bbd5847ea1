"""The number of intersection points, for a small problem."""

from bisect import bisect_left, bisect_right
from itertools import combinations, product

from aloc_trace.referee.check import DIGITS, Plane, cross


def count_intersections(plane: Plane) -> int:
    """Each point is counted for the first two families that have a line through it."""
    v, lines, digits = [plane.norm.v[k] for k in plane.along], plane.lines, DIGITS[0]
    # Sorting keeps these two lists fit for bisection even where neighbours' bounds overlap.
    lows = [sorted(line.bounds(digits)[0] for line in family) for family in lines]
    highs = [sorted(line.bounds(digits)[1] for line in family) for family in lines]
    count = 0
    for j, k in combinations(range(plane.m), 2):
        crossings = list(product(range(len(lines[j])), range(len(lines[k]))))
        sine = cross(v[j], v[k])
        for other in set(range(k)) - {j}:
            # v_other is a combination of v_j and v_k, so a crossing's height is the same of theirs.
            of_j, of_k = cross(v[other], v[k]) / sine, cross(v[j], v[other]) / sine
            from_j, from_k = [of_j * h for h in lines[j]], [of_k * h for h in lines[k]]
            kept = []
            for a, b in crossings:
                height = from_j[a] + from_k[b]
                low, high = height.bounds(digits)
                close = slice(bisect_left(highs[other], low), bisect_right(lows[other], high))
                if all((height - line).value() for line in lines[other][close]):
                    kept.append((a, b))
            crossings = kept
        count += len(crossings)
    return count
