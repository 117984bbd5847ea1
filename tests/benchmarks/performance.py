"""Speed and memory against their targets, side by side in one run. It takes a few minutes.

python -m tests.benchmarks.performance [pla85900.tsp]

The two sides of a ratio are timed in turns, and the ratio is the median over those turns.
"""

import os
import platform
import subprocess
import sys
import tempfile
import time
from collections import deque
from functools import partial
from itertools import islice
from pathlib import Path
from statistics import median

import numpy as np

from aloc_trace import Problem, load, read_log, solve, trace, verify, write_log
from tests.benchmarks.highs import solve_dual

ANGLES = np.arange(4) * np.pi / 4
PAPER = Path(__file__).parents[2] / "specs" / "paper.toml"
missed = []


def uniform(n, side=10**6):
    generator = np.random.default_rng(n)
    return generator.integers(0, side, (n, 2)), generator.integers(1, 100, n)


def seconds(work):
    began = time.perf_counter()
    work()
    return time.perf_counter() - began


def in_turns(first, second, turns):
    """The median time of each, and the median ratio of the first to the second."""
    pairs = [(seconds(first), seconds(second)) for _ in range(turns)]
    return *map(median, zip(*pairs, strict=True)), median(a / b for a, b in pairs)


def row(measure, detail, figure, unit="×", most=None, least=None):
    target = f"≤ {most:,}{unit}" if most else f"≥ {least:,}{unit}" if least else ""
    if (most and figure > most) or (least and figure < least):
        missed.append(measure)
        target += ", **missed**"
    shown = f"{figure:,.0f}" if figure >= 100 else f"{figure:.3g}"
    print(f"| {measure} | {detail} | {shown}{unit} | {target} |", flush=True)


def compared(measure, first, second, turns, most=None):
    ours, theirs, ratio = in_turns(first, second, turns)
    row(measure, f"{ours:.3g} s, {theirs:.3g} s", ratio, most=most)


def solving(points, weights, orientations="octilinear"):
    return lambda: solve(Problem.from_points(points, weights, orientations=orientations))


def command(*words):
    """Run a whole process, and return its peak memory in MB."""
    # A child's peak starts at its parent's, so a small process stands between.
    relay = (
        "import resource, subprocess as s, sys;"
        "s.run(sys.argv[1:], check=True, stdout=s.DEVNULL, stderr=s.DEVNULL);"
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    words = [sys.executable, "-c", relay, sys.executable, "-m", "aloc_trace", *map(str, words)]
    return int(subprocess.check_output(words)) / (2**20 if sys.platform == "darwin" else 2**10)


def process(*words):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    return lambda: subprocess.run([sys.executable, *map(str, words)], check=True, **quiet)


def as_csv(folder, n):
    path = folder / f"{n}.csv"
    np.savetxt(path, np.column_stack(uniform(n)), "%d", ",", header="x,y,weight", comments="")
    return path


def against_highs(folder):
    for power in (5, 6):
        points, weights = uniform(10**power)
        value, theirs = solve_dual(points, weights, ANGLES)
        work = solving(points, weights)
        assert abs(work().value / value - 1) < 1e-7
        ours = median(seconds(work) for _ in range(5))
        detail = f"{theirs:.3g} s, {ours:.3g} s"
        row(f"HiGHS against `solve`, n = 10^{power}", detail, theirs / ours, least=25)
    intercepts = [points @ (-np.sin(angle), np.cos(angle)) for angle in ANGLES]
    measure = "`solve` against 4 bare `argsort`s, n = 10^6"
    compared(measure, work, lambda: list(map(np.argsort, intercepts)), 5, most=5)
    table = as_csv(folder, 10**6)
    ours = median(seconds(process("-m", "aloc_trace", "solve", table)) for _ in range(3))
    measure = "`aloc-trace solve` on a CSV of 10^6 rows"
    row(f"HiGHS against {measure}", f"{theirs:.3g} s, {ours:.3g} s", theirs / ours, least=10)
    row(f"memory of {measure}", "", command("solve", table), " MB", most=1000)


def harder_inputs(files):
    points, weights = uniform(10**5)
    cases = {
        "six decimals": solving(uniform(10**5, 10**9)[0] / 10**6, weights),
        "a 300 × 300 grid": solving(uniform(10**5, 300)[0], weights),
        "hexagonal": solving(points, weights, "hexagonal"),
        "a 28.9° grid": solving(points, weights, "28.9,118.9"),
    }
    for file in files:
        problem = load(file)
        cases[Path(file).stem] = solving(np.c_[problem.x.floats(), problem.y.floats()], None)
    for name, work in cases.items():
        compared(f"{name} against the plain case", work, solving(points, weights), 7, most=4)
    for m in (32, 180):
        work = solving(points, weights, f"uniform:{m}")
        compared(f"m = {m} against m = 4, n = 10^5", work, solving(points, weights), 3)


def steps_of(n):
    """Work that takes 300 steps, with the lines sorted beforehand."""
    problem = Problem.from_points(*uniform(n))
    runs = [trace(problem, start=1 + int(np.argmin(uniform(n)[0].sum(1)))) for _ in range(9)]
    for run in runs:
        deque(islice(run, 2), maxlen=0)
    return lambda: list(islice(runs.pop(), 900))[899]


def tracing(folder):
    compared("300 steps, n = 10^5 against n = 10^3", steps_of(10**5), steps_of(10**3), 9, most=1.5)
    log = folder / "walk.jsonl"

    def write(n, start):
        write_log(trace(Problem.from_points(*uniform(n)), start), log, force=True)

    def check():
        assert verify(read_log(log)).ok

    for power, start in ((5, "heaviest"), (6, "best")):
        written, checked, ratio = in_turns(partial(write, 10**power, start), check, 3)
        measure = f"`verify` against writing, n = 10^{power}, {start} start"
        row(measure, f"{checked:.3g} s, {written:.3g} s", 1 / ratio, most=1.5)
        if start == "heaviest":
            steps = verify(read_log(log)).steps
            run = process("-m", "aloc_trace", "run", as_csv(folder, 10**5), "-o", log, "--force")
            whole = median(seconds(run) for _ in range(3))
            detail = f"{steps:,} steps"
            row("tracing to a file, n = 10^5", detail, steps / written, " steps/s", least=10_000)
            row(
                "`aloc-trace run -o`, which also reads and verifies",
                detail,
                steps / whole,
                " steps/s",
            )


def memory(folder):
    table, peaks = as_csv(folder, 10**5), {}
    for start in ("heaviest", "best"):
        log = folder / f"{start}.jsonl"
        peaks[start] = {
            "run": command("run", table, "--start", start, "-o", log),
            "verify": command("verify", log),
            "replay": command("replay", log),
        }
    for name, long in peaks["heaviest"].items():
        short = peaks["best"][name]
        measure = f"memory of `{name}`, heaviest against best start, n = 10^5"
        row(measure, f"{long:.0f} MB, {short:.0f} MB", long / short, most=1.2)


def main(files):
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {os.cpu_count()} cores\n")
    print("| measure | the two sides | result | target |\n|---|---|--:|---|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # As after an install, both sides start from compiled modules.
        os.environ |= {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": name}
        ours, theirs = process("-m", "aloc_trace", "run", PAPER), process("-c", "import numpy")
        compared("`aloc-trace run specs/paper.toml` against `import numpy`", ours, theirs, 11, 3)
        against_highs(folder)
        harder_inputs(files)
        tracing(folder)
        memory(folder)
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
