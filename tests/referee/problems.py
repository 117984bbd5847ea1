"""Seeded problems of many kinds, as text that `run` can read."""

import json
from fractions import Fraction

from aloc_trace import Problem

NORMS = [
    "rectilinear",
    "hexagonal",
    "octilinear",
    "uniform:5",
    "uniform:6",
    "28.9,118.9",
    "28.9°,3pi/7,150°",
    "0,0.001,45,90,135",
    "30,30.0000001",
    "10,33.3,71,100.25,140",
    "(2,1),(1,2),(-1,2),(-2,1)",
    "0,atan(1/2),90",
    "(1000,1),(999,1),(0,1)",
    "0,45,90,135 at costs 1,1.25,1,1.25",
    "120,0,60 at costs 1,0.75,1",
    "(1,0),(1,1),(-1,3) at costs 2000,2500,3000",
    "chebyshev",
    "ball:(1,0),(0,1),(-1,1)",
    "ball:(0.002,0),(0.001,0.002),(-0.001,0.0015)",
]


def farthest_lower(here):
    """A descent that goes past the least F on its line, as far as it may."""
    return [there for there in here.ahead(here.descending[-1]) if there < here][-1]


# For each name in a log, a method that is logged under it.
METHODS = {name: name for name in ("paper", "long-step", "first-descent")}
METHODS["descent"] = farthest_lower


def points_and_weights(random, n):
    """Small grids for ties; and scales, origins and weights that doubles cannot hold."""
    size = random.choice([3, 6, 20, 1000])
    unit = Fraction(random.choice(["1", "1", "1", "0.1", "1e-9", "1e12", "1/3"]))
    left, bottom = random.choice([(0, 0), (0, 0), (-7, -3), (5294000, 18100000), (10**30, 1)])
    points = [(random.randrange(size), random.randrange(size)) for _ in range(n)]
    layout = random.choice(["scattered"] * 5 + ["mirrored", "on a line", "outlier"])
    if layout == "mirrored":
        points[n // 2 :] = [(y, x) for x, y in points[: n - n // 2]]
    elif layout == "on a line":
        dx, dy = random.choice([(1, 0), (0, 1), (1, 1), (2, 1)])
        points = [(x * dx, x * dy) for x, _ in points]
    elif layout == "outlier":
        points[-1] = (10**15, -(10**14))
    choices = random.choice([[1], [1], [1, 2, 3], ["0.11", "2.5"], [1, 1, "1e15"], [1, 2, 0]])
    weights = [1] + [random.choice(choices) for _ in range(n - 1)]
    return [(left + unit * x, bottom + unit * y) for x, y in points], weights


def random_problem(random, most=7):
    points, weights = points_and_weights(random, random.randint(1, most))
    return Problem.from_points(points, weights, orientations=random.choice(NORMS))


def problem_file(path, points, weights):
    rows = [[str(x), str(y)] for x, y in points]
    path.write_text(json.dumps({"points": rows, "weights": list(map(str, weights))}))
    return path


def as_bytes(events):
    return "".join(json.dumps(event) + "\n" for event in events).encode()
