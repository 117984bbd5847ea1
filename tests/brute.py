"""The paper by brute force, in 120 digits. It shares no code with the product."""

from fractions import Fraction
from functools import cached_property
from itertools import combinations

import mpmath

mp = mpmath.mp.clone()
mp.dps = 120
TINY = mp.mpf(10) ** -90
# Far shorter than the distance between any two intersection points of a test's problem.
NUDGE = mp.mpf(10) ** -45


def real(number):
    return mp.mpf(number.numerator) / number.denominator


def cross(a, b):
    return a.real * b.imag - a.imag * b.real


def units(orientations):
    """a_1 to a_2m, as complex numbers."""
    return [v / abs(v) for v in ball(orientations)]


def ball(orientations):
    """v_1 to v_2m, from the norm as a log states it."""
    data = orientations.as_json()
    if "angles" in data:
        first = [mp.expjpi(real(Fraction(angle))) for angle in data["angles"]]
    else:
        pairs = data.get("ball") or data["directions"]
        first = [mp.mpc(real(Fraction(x)), real(Fraction(y))) for x, y in pairs]
    if "costs" in data:
        first = [v / abs(v) / real(Fraction(c)) for v, c in zip(first, data["costs"], strict=True)]
    return first + [-v for v in first]


def distance(vertices, vector):
    """The cheapest route of two legs, over every pair of orientations."""
    pairs = combinations(vertices[: len(vertices) // 2], 2)
    return min((abs(cross(vector, b)) + abs(cross(a, vector))) / abs(cross(a, b)) for a, b in pairs)


def distinct(values):
    kept = []
    for value in sorted(values):
        if not kept or value - kept[-1] > TINY:
            kept.append(value)
    return kept


class Brute:
    def __init__(self, problem):
        self.m, self.headings = problem.orientations.m, units(problem.orientations)
        self.ball = ball(problem.orientations)
        self.points = [mp.mpc(real(x), real(y)) for x, y in problem.points]
        self.weights = list(map(real, problem.weights))
        self.lines = [
            distinct(self.intercept(j, point) for point in self.points) for j in range(self.m)
        ]

    def intercept(self, j, point):
        """b_ij: where the line meets the y axis, or the x axis if it is vertical."""
        a = self.headings[j]
        return point.real if abs(a.real) < TINY else cross(a, point) / a.real

    def value(self, x):
        terms = zip(self.weights, self.points, strict=True)
        return sum(weight * distance(self.ball, x - point) for weight, point in terms)

    def ranks(self, x):
        def rank(j):
            gaps = [self.intercept(j, x) - line for line in self.lines[j]]
            return sum(gap > TINY for gap in gaps) + (1 if min(map(abs, gaps)) <= TINY else 0.5)

        return tuple(map(rank, range(self.m)))

    def in_polygon(self, x):
        return all(1 <= s <= len(lines) for s, lines in zip(self.ranks(x), self.lines, strict=True))

    def reaches(self, x, k):
        """The signed distances along a_k to all the lines that it crosses."""
        others = [a for j, a in enumerate(self.headings[: self.m]) if j != k % self.m]
        return [cross(a, p - x) / cross(a, self.headings[k]) for a in others for p in self.points]

    @cached_property
    def intersections(self):
        """Each point of I, by its ranks."""
        found = (
            point + t * self.headings[j]
            for j in range(self.m - 1)
            for point in self.points
            for t in distinct(self.reaches(point, j))
        )
        return {self.ranks(x): x for x in found}

    @cached_property
    def optimum(self):
        """The least F over I, and the ranks of the points that attain it."""
        values = {s: self.value(x) for s, x in self.intersections.items()}
        least = min(values.values())
        return least, {s for s, value in values.items() if value - least < TINY * (1 + least)}

    def slopes(self, x):
        """Over J, by difference quotients."""
        s, here = self.ranks(x), self.value(x)
        return {
            k: (self.value(x + NUDGE * a) - here) / NUDGE * abs(self.ball[k])
            for k, a in enumerate(self.headings)
            if s[k % self.m] % 1 == 0 and self.in_polygon(x + NUDGE * a)
        }

    def walk(self, index):
        """The points and their slopes, with ties going to the lowest k."""
        x = self.points[index]
        while True:
            yield x, (slopes := self.slopes(x))
            if (u := min(slopes.values(), default=0)) > -NUDGE:
                return
            k = next(k for k, slope in slopes.items() if slope < u + NUDGE)
            x += min(t for t in self.reaches(x, k) if t > TINY) * self.headings[k]
