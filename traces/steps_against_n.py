"""How many steps does each method take on n random points?  python steps_against_n.py [FOLDER]

Copy this file and add your own rule to METHODS. It writes the counts as CSV, and their plot.
"""

import csv
import sys
from pathlib import Path
from statistics import median

import matplotlib.pyplot as plt
import numpy as np

from aloc_trace import Problem, solve

SIZES = [10, 30, 100, 300, 1000]
SEEDS = range(9)
METHODS = {
    "paper": "paper",
    "long-step": "long-step",
    "first-descent": "first-descent",
    "greatest-gain": lambda here: min(next(here.ahead(k)) for k in here.descending),
}


def random_problem(n, seed):
    """Points spread evenly over a square, with weights from 1 to 100."""
    random = np.random.RandomState(seed)  # which gives the same numbers in every NumPy
    return Problem.from_points(random.randint(0, 10**6, (n, 2)), random.randint(1, 101, n))


def count_steps(n, method):
    """For each seed, from the heaviest point."""
    return [solve(random_problem(n, seed), "heaviest", method=method).steps for seed in SEEDS]


def main(folder):
    steps = {name: [count_steps(n, method) for n in SIZES] for name, method in METHODS.items()}
    with open(folder / "steps-against-n.csv", "w", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow(["method", "n", *(f"seed {seed}" for seed in SEEDS)])
        for name, rows in steps.items():
            table.writerows([name, n, *row] for n, row in zip(SIZES, rows, strict=True))

    # One column of a journal, and the same bytes each time.
    with plt.rc_context({"font.family": "STIXGeneral", "font.size": 8, "svg.hashsalt": "steps"}):
        figure, axes = plt.subplots(figsize=(84 / 25.4, 66 / 25.4), layout="constrained")
        for at, (name, rows) in enumerate(steps.items()):
            look = "os^Dv"[at % 5] + ["-", "--", ":", "-."][at % 4]
            axes.plot(SIZES, list(map(median, rows)), look, label=name, lw=1, ms=4, mfc="white")
            axes.fill_between(SIZES, *np.percentile(rows, [25, 75], axis=1), alpha=0.15, lw=0)
        axes.set(xscale="log", yscale="log", xlabel="demand points")
        axes.set_ylabel(f"steps (median and quartiles of {len(SEEDS)})")
        axes.legend(frameon=False)
        figure.savefig(folder / "steps-against-n.svg", metadata={"Date": None, "Creator": None})
        plt.close(figure)


if __name__ == "__main__":
    main(Path(sys.argv[1] if len(sys.argv) > 1 else "."))
