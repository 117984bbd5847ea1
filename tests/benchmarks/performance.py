"""Speed and memory, beside the last release, HiGHS and the limits.

python -m tests.benchmarks.performance CHECKOUT [PUBLIC FILE ...]

CHECKOUT holds the last release. Wherever both do the same work, their results must be equal.
"""

import os
import platform
import sys
import tempfile
from contextlib import closing
from functools import partial
from pathlib import Path
from statistics import median

import numpy as np

from tests.benchmarks.highs import solve_dual
from tests.benchmarks.timing import Checkout, figure, in_turns, missed, row, table, target
from tests.benchmarks.workloads import uniform

ROOT = Path(__file__).parents[2]
WALK = 30_000
# The least speed, as a share of the release's. A trace takes every step through the pure step.
KEPT, KEPT_BY_TRACE = 0.95, 0.8
POWERS = {5: "10⁵", 6: "10⁶", 7: "10⁷"}
SHAPES = [
    "a 300 × 300 grid",
    "all on one line",
    "all on one of the lines",
    "five clusters",
    "two equal clusters",
    "sorted input",
    "one weight outweighs the rest",
    "a far point",
    "Pareto weights",
    "six decimals",
]
NORMS = {
    "the knight's moves": "(2,1),(1,2),(-1,2),(-2,1)",
    "dear diagonals": "octilinear at costs 1,1.25,1,1.25",
    "a ball of 8 vertices": "ball:(3,1),(1,2),(-1,2),(-3,0)",
}


class Benchmark:
    def __init__(self, old, new, folder):
        self.old, self.new, self.folder = old, new, folder
        self.log = folder / "walk.jsonl"

    def compared(self, name, call, turns, least=KEPT):
        sides = (partial(side.call, *call) for side in (self.old, self.new))
        old, new, (theirs, ours) = in_turns(*sides, turns)
        assert theirs == ours, f"the results differ: {name}"
        cells = figure(old, " s"), figure(new, " s"), figure(old / new, "×")
        row(name, *cells, target(name, old / new, least=least))

    def seconds(self, *call, turns=5):
        return median(self.new.call(*call)[0] for _ in range(turns))

    def beside(self, name, first, second, **bound):
        cells = figure(first, " s"), figure(second, " s"), figure(first / second, "×")
        row(name, *cells, target(name, first / second, **bound))

    def as_csv(self, n):
        if not (path := self.folder / f"{n}.csv").exists():
            with path.open("w") as file:
                file.write("x,y,weight\n")
                for rows in np.array_split(np.column_stack(uniform(n)), 100):
                    file.write("%d,%d,%d\n" * len(rows) % tuple(rows.ravel().tolist()))
        return path

    def speed(self):
        table("Speed", "work", "release", "now", "speed-up", "target")
        self.compared("`solve`, n = 10⁶, m = 4", ("solving", "uniform", 10**6, "octilinear"), 7)
        self.compared("`solve`, n = 10⁵, m = 90", ("solving", "uniform", 10**5, "uniform:90"), 5)
        call = "writing", self.log, WALK // 10, "uniform:16", "heaviest"
        self.compared(f"`trace` to a file, n = {WALK // 10:,}, m = 16", call, 3, least=None)
        call = "writing", self.log, WALK, "octilinear", "heaviest"
        self.compared(f"`trace` to a file, n = {WALK:,}, heaviest start", call, 5, KEPT_BY_TRACE)
        self.compared("`verify` of that log", ("verifying", self.log), 5)
        self.compared("`audit` of that walk's points", ("auditing", WALK), 5)

    def awkward(self, files):
        table("Awkward input", "work", "release", "now", "speed-up", "target")
        for shape in SHAPES:
            self.compared(f"`solve`, {shape}", ("solving", shape, 10**5, "octilinear"), 7)
        call = "solving", "100 digits", 20_000, "octilinear"
        self.compared("`solve`, 20,000 points of 100 digits", call, 5)
        for file in files:
            self.compared(f"`solve`, {Path(file).stem}", ("solving_file", file), 9)
        self.compared("300 problems of 2 to 8 points", ("small_problems", 300), 5)
        paper = ROOT / "specs" / "paper.toml"
        sides = (partial(side.command, "run", paper) for side in (self.old, self.new))
        old, new, _ = in_turns(*sides, 11)
        name = "`aloc-trace run specs/paper.toml`, from a cold start"
        cells = figure(old, " s"), figure(new, " s"), figure(old / new, "×")
        row(name, *cells, target(name, old / new, least=KEPT))

    def yardsticks(self):
        table("Against HiGHS and the limits", "measure", "first", "second", "ratio", "target")
        for power in (5, 6):
            value, theirs = solve_dual(*uniform(10**power), np.arange(4) * np.pi / 4)
            call = "solving", "uniform", 10**power, "octilinear"
            assert abs(self.new.call(*call)[1][1] / value - 1) < 1e-7
            name = f"HiGHS against `solve`, n = {POWERS[power]}"
            self.beside(name, theirs, self.seconds(*call), least=25)
        for power, m in ((6, 4), (5, 90)):
            ours = self.seconds("solving", "uniform", 10**power, f"uniform:{m}")
            name = f"`solve` against one pass for each family, n = {POWERS[power]}, m = {m}"
            self.beside(name, ours, self.seconds("passing", 10**power, m))
        ours = self.seconds("verifying", self.log, turns=3)
        self.beside("`verify` against decoding the JSON", ours, self.seconds("decoding", self.log))
        many, few = (self.seconds("stepping", n, 300, turns=11) for n in (10**5, 10**3))
        self.beside("300 steps, n = 10⁵ against n = 10³", many, few, most=1.5)

    def norms(self):
        table("Block norms", "work, n = 10⁶, m = 4", "this norm", "octilinear", "ratio", "target")
        log, times = self.folder / "norm.jsonl", {}
        for name, norm in {"octilinear": "octilinear", **NORMS}.items():
            written = self.seconds("writing", log, 10**6, norm, "best", turns=1)
            times[name] = {
                "`solve`": self.seconds("solving", "uniform", 10**6, norm),
                "`trace` and `verify`": written + self.seconds("verifying", log, turns=1),
            }
        for work, plain in times["octilinear"].items():
            for name in NORMS:
                self.beside(f"{work}, {name}", times[name][work], plain, most=2)

    def sizes(self):
        table("Whole commands", "command", "n", "release", "now", "target")
        log, path = self.folder / "best.jsonl", self.folder / "path.txt"
        for power, n in POWERS.items():
            points = self.as_csv(10**power)
            commands = {
                "solve": [points],
                "run": [points, "--start", "best", "-o", log, "--force"],
                "verify": [log],
                "audit": [points, path],
            }
            for name, words in commands.items():
                if name == "audit":
                    self.new.call("listing", log, path)
                # The old checkout would take minutes over the largest.
                old = self.old.command(name, *words) if power < 7 else None
                new = self.new.command(name, *words)
                cells = [f"{figure(at[0])} s, {at[1]:,.0f} MB" if at else "" for at in (old, new)]
                most = 450 if (name, power) == ("run", 6) else None
                row(f"`{name}`", n, *cells, target(f"memory of {name}", new[1], " MB", most=most))

    def long_steps(self):
        table("Long steps", "`run`, n = 10⁶", "long steps", "the best start", "ratio", "target")
        command = partial(self.new.command, "run", self.as_csv(10**6), "-o", self.log, "--force")
        sides = partial(command, "--method", "long-step"), partial(command, "--start", "best")
        long, best, _ = in_turns(*sides, 3)
        self.beside("`--method long-step`, from the heaviest point", long, best, most=1)

    def long_walks(self):
        table("Memory on a long walk", "n = 10⁵", "heaviest start", "best start", "ratio", "target")
        points, peaks = self.as_csv(10**5), {}
        for start in ("heaviest", "best"):
            peaks[start] = {
                "run": self.new.command("run", points, "--start", start, "-o", self.log, "--force"),
                "verify": self.new.command("verify", self.log),
                "replay": self.new.command("replay", self.log),
            }
        for name, (_, long) in peaks["heaviest"].items():
            short = peaks["best"][name][1]
            cells = f"{long:.0f} MB", f"{short:.0f} MB", figure(long / short, "×")
            row(f"`{name}`", *cells, target(f"memory of {name}", long / short, most=1.2))


def main(checkout, *files):
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {os.cpu_count()} cores.")
    with (
        tempfile.TemporaryDirectory() as name,
        closing(Checkout(checkout, name)) as old,
        closing(Checkout(ROOT, name)) as new,
    ):
        benchmark = Benchmark(old, new, Path(name))
        benchmark.speed()
        benchmark.awkward(files)
        benchmark.yardsticks()
        benchmark.norms()
        benchmark.sizes()
        benchmark.long_steps()
        benchmark.long_walks()
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if sys.argv[1:] else __doc__)
