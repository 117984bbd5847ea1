"""The work that `performance` times. It uses the public interface alone, so any release can run it.

As a program it reads calls such as `["solving", "uniform", 1000, "octilinear"]`, one a line, and
answers each with its CPU seconds and its result. What a call sets up is not timed, and is kept for
as long as the call is repeated.
"""

import hashlib
import json
import sys
import time
import warnings
from collections import deque
from itertools import islice
from pathlib import Path

import msgspec
import numpy as np

from aloc_trace import Problem, audit, load, read_log, solve, trace, verify, write_log


def uniform(n, side=10**6):
    generator = np.random.default_rng(n)
    return generator.integers(0, side, (n, 2)), generator.integers(1, 100, n)


def demand(shape, n):
    points, weights = uniform(n)
    if shape == "a 300 × 300 grid":
        return uniform(n, 300)[0], weights
    if shape == "all on one line":
        return points[:, :1] * [3, 1], weights
    if shape == "all on one of the lines":
        return points[:, :1] * [1, 0], weights
    if shape == "five clusters":
        return points // 1000 + 1000 * uniform(5)[0][weights % 5], weights
    if shape == "two equal clusters":
        return points // 1000 + 10**6 * (np.arange(n)[:, None] % 2), None
    if shape == "sorted input":
        return points[np.lexsort(points.T)], weights
    if shape == "one weight outweighs the rest":
        return points, np.r_[weights[1:], 100 * n]
    if shape == "a far point":
        return np.r_[points[1:], [[-(10**12), 10**11]]], weights
    if shape == "Pareto weights":
        return points, np.random.default_rng(n).pareto(2, n).astype(int) + 1
    if shape == "six decimals":
        return uniform(n, 10**9)[0] / 10**6, weights
    if shape == "100 digits":
        return points.astype(object) * 10**93 + points[::-1], weights
    return points, weights


def answer(solution):
    return [solution.vertices, solution.value, solution.steps]


def solving(shape, n, norm):
    points, weights = demand(shape, n)
    return lambda: answer(solve(Problem.from_points(points, weights, orientations=norm)))


def solving_file(path):
    problem = load(path)
    points = np.array(problem.points, float)
    return lambda: answer(solve(Problem.from_points(points)))


def writing(path, n, norm, start):
    points, weights = uniform(n)

    def work():
        problem = Problem.from_points(points, weights, orientations=norm)
        write_log(trace(problem, start), path, force=True)
        return Path(path)

    return work


def verifying(path):
    def work():
        report = verify(read_log(path))
        return [report.verdict, report.steps]

    return work


def auditing(n):
    points, weights = uniform(n)
    events = trace(Problem.from_points(points, weights))
    walk = [event.x for event in events if event.event == "point_reached"]
    return lambda: audit(Problem.from_points(points, weights), walk).verdict


def listing(log, path):
    """Save the points of a log's walk, as another program would print them."""

    def work():
        points = [event.x for event in read_log(log) if event.event == "point_reached"]
        Path(path).write_text("".join(f"{x!r} {y!r}\n" for x, y in points))

    return work


def small_problems(count):
    """As the fuzzer tests us: up to eight points on a small grid, traced, verified and solved."""
    generator, norms = np.random.default_rng(0), ["octilinear", "hexagonal", "0,28.9,90"]
    cases = [generator.integers(0, 12, (2 + at % 7, 2)).tolist() for at in range(count)]

    def work():
        problems = [Problem.from_points(c, orientations=norms[len(c) % 3]) for c in cases]
        return [[verify(trace(problem)).ok, answer(solve(problem))] for problem in problems]

    return work


def stepping(n, steps):
    """The lines are sorted beforehand, and the walk starts in a corner."""
    points, weights = uniform(n)
    problem, start = Problem.from_points(points, weights), 1 + int(points.sum(axis=1).argmin())
    runs = [trace(problem, start) for _ in range(12)]
    for run in runs:
        deque(islice(run, 2), maxlen=0)
    return lambda: len(list(islice(runs.pop(), 3 * steps)))


def passing(n, m):
    """The least that any method must do: each point's offset in each family, and a weighted sum."""
    points, weights = uniform(n)
    x, y, weights = (np.array(column, float) for column in (*points.T, weights))
    angles = np.arange(m) * np.pi / m

    def work():
        for at in range(0, n, 1 << 14):
            part = slice(at, at + (1 << 14))
            for cos, sin in zip(np.cos(angles), np.sin(angles), strict=True):
                np.abs(cos * y[part] - sin * x[part]).dot(weights[part])

    return work


def decoding(path):
    def work():
        with open(path, "rb") as lines:
            deque(map(msgspec.json.decode, lines), maxlen=0)

    return work


def serve():
    warnings.simplefilter("ignore")
    last = None
    for line in sys.stdin:
        if line != last:
            name, *arguments = json.loads(line)
            last, work = line, globals()[name](*arguments)
        began = time.process_time()
        result = work()
        seconds = time.process_time() - began
        if isinstance(result, Path):
            result = hashlib.sha256(result.read_bytes()).hexdigest()
        print(json.dumps([seconds, result]), flush=True)


if __name__ == "__main__":
    serve()
