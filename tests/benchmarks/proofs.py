"""How long Coq takes over a proof, and whether it accepts the proofs of random problems.

python -m tests.benchmarks.proofs times           prints the table of docs/proofs.md
python -m tests.benchmarks.proofs limit           does the same for problems near the limit
python -m tests.benchmarks.proofs random [COUNT [SEED]]
"""

import random
import resource
import sys
from collections import Counter
from contextlib import suppress
from fractions import Fraction
from pathlib import Path
from tempfile import TemporaryDirectory

from aloc_trace import InputError, OrientationSet, Problem, solve
from aloc_trace.proof.certificate import certify
from tests.proof.coq import check_together, coqc, text_of
from tests.support import PAPER

BATCH = 25


def scattered(n, orientations, digits=5):
    chance = random.Random(n)
    points = [(chance.randrange(10**digits), chance.randrange(10**digits)) for _ in range(n)]
    weights = [chance.randint(1, 9) for _ in points]
    return Problem.from_points(points, weights, orientations=orientations)


def doubles(n):
    """Each point has its opposite, so the optimum is a region, which costs the most."""
    chance = random.Random(n)
    half = [(chance.gauss(0, 1), chance.gauss(0, 1)) for _ in range(n // 2)]
    return Problem.from_points([*half, *((-x, -y) for x, y in half)])


def uneven(m, places, chance):
    return ",".join(f"{180 * (j + 0.8 * chance.random()) / m:.{places}f}" for j in range(m))


def common():
    yield "the paper's example", PAPER
    yield "10,000 points of 5 digits, octilinear", scattered(10_000, "octilinear")
    yield "the same under 0°, 28.9°, 90°", scattered(10_000, "0,28.9,90")
    yield "10,000 points of 17 digits, octilinear", doubles(10_000)
    yield "60 points, `uniform:60`", scattered(60, "uniform:60")
    yield "60 points, 12 angles with 6 decimals", scattered(60, uneven(12, 6, random.Random(0)))


def near_the_limit():
    yield "100,000 points of 5 digits", scattered(100_000, "octilinear")
    yield "4,000 points of 99 digits", scattered(4_000, "octilinear", 99)
    yield "`uniform:360`", scattered(61, "uniform:360")
    yield "16 angles with 6 decimals", scattered(60, uneven(16, 6, random.Random(0)))


def cpu_seconds():
    used = resource.getrusage(resource.RUSAGE_CHILDREN)
    return used.ru_utime + used.ru_stime


def times(path, problems):
    print("| problem | CPU seconds | estimate |\n|---|--:|--:|")
    for title, problem in problems:
        path.write_text(text_of(problem), "utf-8")
        before = cpu_seconds()
        if (done := coqc(path)).returncode:
            sys.exit(f"{title}: {done.stderr}")
        spent = cpu_seconds() - before
        print(f"| {title} | {spent:.0f} | {certify(problem).seconds:.0f} |", flush=True)


def random_norm(chance):
    def vectors(count):
        return [(chance.randint(-7, 7), chance.randint(1, 7)) for _ in range(count)]

    while True:
        m, parts = chance.randint(2, 6), chance.choice([4, 6, 7, 8, 9, 10, 12, 15, 21, 24, 35, 180])
        spec = chance.choice(
            [
                chance.choice(["rectilinear", "hexagonal", "octilinear", "chebyshev"]),
                f"uniform:{chance.randint(2, 16)}",
                ",".join(f"{chance.randrange(parts)}pi/{parts}" for _ in range(m)),
                uneven(m, chance.choice([0, 1, 3, 9]), chance),
                f"0,{10 ** -chance.randint(1, 12):.12f},{chance.randint(1, 179)}",
                [(1, 0), *vectors(m - 1)],
                "ball:" + ",".join(f"({x}/3,{y})" for x, y in vectors(m)),
            ]
        )
        with suppress(InputError):  # too few orientations, or one that no route needs
            norm = OrientationSet.parse(spec)
            if chance.random() < 0.3:
                costs = [1 + Fraction(chance.randrange(4), 30) for _ in range(norm.m)]
                return OrientationSet.parse(norm.spec, costs)
            return norm


def random_problem(chance):
    """Small grids are full of ties. Some are then scaled, moved far off, or very nearly tied."""

    def rarely(unusual, usual):
        return unusual if chance.random() < 0.15 else usual

    def power():
        return Fraction(10) ** chance.randint(-30, 30)

    n, side = chance.choice([1, 2, 2, 3, 4, 4, 5, 6, 8, 12]), chance.choice([1, 2, 4, 100])
    points = [(chance.randint(-side, side), chance.randint(-side, side)) for _ in range(n)]
    points = rarely([(x, x * n // 2) for x, _ in points], points)
    points += rarely([(-x, -y) for x, y in points], [])
    scale, shift = rarely(power(), rarely(Fraction(1, 7), 1)), rarely(power(), 0)
    nudge = Fraction(1, 10 ** chance.randint(10, 30))
    points = [((x + rarely(rarely(nudge, 0), 0)) * scale + shift, y * scale) for x, y in points]
    unit, heaviest = rarely(power(), 1), chance.choice([1, 1, 3])
    weights = [(chance.randint(1, heaviest) + rarely(rarely(nudge, 0), 0)) * unit for _ in points]
    return Problem.from_points(points, weights, orientations=random_norm(chance))


def campaign(library, count=1000, seed=0):
    library.write_text(text_of(PAPER), "utf-8")
    assert coqc(library).returncode == 0
    chance, outcomes = random.Random(seed), Counter()
    for _ in range(0, count, BATCH):
        batch = []
        for problem in (random_problem(chance) for _ in range(BATCH)):
            try:
                batch.append((problem, text_of(problem)))
            except InputError:
                outcomes["past the limit"] += 1
        while batch:
            done = check_together(library, [text for _, text in batch])
            passed = done.stdout.count("passed")
            outcomes.update(f"proved a {solve(problem).kind}" for problem, _ in batch[:passed])
            if done.returncode:
                problem, _ = batch[passed]
                print(problem.orientations, problem.points, problem.weights, done.stderr)
                outcomes["REFUSED"] += 1
            batch = batch[passed + 1 :]
        print(dict(outcomes), flush=True)
    return int(outcomes["REFUSED"] > 0)


def main(what="times", *numbers):
    with TemporaryDirectory() as folder:
        path = Path(folder, "proof.v")
        if what == "random":
            return campaign(path, *map(int, numbers))
        return times(path, {"times": common, "limit": near_the_limit}[what]())


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
