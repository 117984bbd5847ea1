"""Reading large tables, beside an older checkout: python -m tests.benchmarks.reading OLDER

Times are of the processor, for the whole command. `--large` adds 10⁷ rows, which takes 2 GB.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from contextlib import closing
from pathlib import Path

import numpy as np

from tests.benchmarks.timing import Checkout, figure, in_turns, missed, row, table, target

HERE = Path(__file__).parent.parent.parent
TURNS = 3
TOWNS = ["Leeds", "Köln", "São Paulo", "Summerville", "Le Mans", "Borås", '"Washington, D.C."']


def write_table(path, size, *, names=False, towns=False, quoted=False):
    """Coordinates with three decimals, and whole weights."""
    generator = np.random.default_rng(1)
    with open(path, "w", encoding="utf-8") as file:
        file.write("name,x,y,weight\n" if names or towns else "x,y,weight\n")
        for first in range(0, size, 10**5):
            x, y = (generator.integers(0, 10**6, (2, 10**5)) / 1000).tolist()
            lines = list(map("{:.3f},{:.3f},{}\n".format, x, y, generator.integers(1, 100, 10**5)))
            if names:
                lines = [f"Shop {number},{line}" for number, line in enumerate(lines, first)]
            if towns:
                lines = list(map("{},{}".format, generator.choice(TOWNS, len(lines)), lines))
            if quoted and first == size // 2:
                lines[0] = '"' + lines[0].replace(",", '",', 1)
            file.writelines(lines)
    return path


def write_wide(path):
    names = ",".join(f"c{at}" for at in range(9000))
    cells = np.random.default_rng(1).integers(0, 1000, (50, 9000))
    np.savetxt(path, cells, "%d", ",", header=names, comments="")
    return path


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("older", help="a checkout to compare with")
    parser.add_argument("--large", action="store_true")
    arguments = parser.parse_args()
    with (
        tempfile.TemporaryDirectory() as name,
        closing(Checkout(arguments.older, Path(name, "older"))) as older,
        closing(Checkout(HERE, Path(name, "now"))) as now,
    ):
        folder = Path(name)
        for checkout in (older, now):  # compiles the modules
            checkout.command("run", write_table(folder / "warm.csv", 1), "--start", "best")

        def compared(title, *words, faster=None, memory=None):
            before, after, (old, new) = in_turns(
                lambda: older.command(*words), lambda: now.command(*words), TURNS
            )
            cells = figure(before, " s"), figure(after, " s"), figure(before / after, "×")
            cells += target(title, before / after, least=faster), figure(old, " MB")
            row(title, *cells, figure(new, " MB"), target(title, new, " MB", most=memory))
            return after, new

        columns = "older", "now", "faster", "target", "older", "now", "target"
        table("A table of 10⁶ rows", "command", *columns)
        plain = write_table(folder / "plain.csv", 10**6)
        base = compared("`solve`", "solve", plain, faster=1.6, memory=220)
        compared("`run --start best`", "run", plain, "--start", "best", memory=450)
        others = []
        kinds = {"quoted": "one quoted cell", "names": "a column of names", "towns": "towns' names"}
        for kind, title in kinds.items():
            path = write_table(folder / "other.csv", 10**6, **{kind: True})
            others.append((title, compared(f"`solve`, with {title}", "solve", path), 1.5))
        if arguments.large:
            path = write_table(folder / "other.csv", 10**7)
            others.append(("10⁷ rows", now.command("solve", path), 10))

        table("Against `solve` on the plain table", "with", "time", "target", "memory", "target")
        for title, measured, most in others:
            ratios = [value / usual for value, usual in zip(measured, base, strict=True)]
            row(title, *(c for r in ratios for c in (figure(r, "×"), target(title, r, most=most))))

        table("Refusing a table of 9,000 columns", "checkout", "time")
        wide = write_wide(folder / "wide.csv")
        for title, root in (("older", arguments.older), ("now", HERE)):
            row(title, figure(refusing(root, wide), " s"))
    return 1 if missed else 0


def refusing(root, path):
    command = [sys.executable, "-m", "aloc_trace", "solve", path]
    before = os.times()
    assert subprocess.run(command, cwd=root, capture_output=True).returncode == 2
    after = os.times()
    return sum(after[2:4]) - sum(before[2:4])


if __name__ == "__main__":
    sys.exit(main())
