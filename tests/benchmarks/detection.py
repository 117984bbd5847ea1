"""How many examples the fuzzer needs to catch each faulty program, and what cause it gives.

python -m tests.benchmarks.detection [NAME...]
"""

import io
import json
import sys
from contextlib import redirect_stdout
from statistics import median
from tempfile import TemporaryDirectory

from aloc_trace import load
from aloc_trace.cli import main as aloc_trace
from tests.programs.walkers import LOGIC_FAULTS, ROUNDING_FAULTS

SEEDS = range(10)
MOST_POINTS = 5


def fuzzed(name, *words):
    """The JSON of `fuzz` on a walker, with the `points` of its finding."""
    with TemporaryDirectory() as out, redirect_stdout(io.StringIO()) as printed:
        target = f"tests.programs.walkers:{name}"
        aloc_trace(["fuzz", "--target", target, "--out", out, "--json", *map(str, words)])
        result = json.loads(printed.getvalue())
        return result | {"points": load(result["files"][0]).n if "files" in result else None}


def causes_of(name, *words):
    """What a survey puts its failures down to."""
    return {finding["cause"] for finding in fuzzed(name, "--survey", *words)["findings"]}


def main(names):
    print("| fault | caught | examples: median | most | most points after shrinking | cause |")
    print("|---|--:|--:|--:|--:|---|")
    held = True
    for name in names:
        results = [fuzzed(name, "--seed", seed, "--examples", 100) for seed in SEEDS]
        caught = [result for result in results if not result["ok"]]
        counts = [result["examples"] for result in caught]
        points = max(result["points"] for result in caught)
        causes = causes_of(name, "--seed", 0, "--examples", 200)
        held &= len(caught) == len(SEEDS) and points <= MOST_POINTS
        held &= ("logic" in causes) == (name in LOGIC_FAULTS)
        row = f"`{name}` | {len(caught)}/{len(SEEDS)} | {median(counts):g} | {max(counts)}"
        print(f"| {row} | {points} | {', '.join(sorted(causes))} |", flush=True)
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ROUNDING_FAULTS + LOGIC_FAULTS))
