"""How many examples the fuzzer needs to catch each faulty program, and what cause it gives.

python -m tests.benchmarks.detection
"""

import sys
from statistics import median

import attrs

from aloc_trace.fuzz.campaign import campaign
from aloc_trace.fuzz.inputs.bounds import Bounds
from aloc_trace.fuzz.judge import Judge
from aloc_trace.fuzz.shards import Shard, search
from aloc_trace.fuzz.shrinking import Shrinking, shrunk
from aloc_trace.fuzz.subject import Subject
from tests.programs.walkers import LOGIC_FAULTS, ROUNDING_FAULTS

SEEDS = range(10)
EXAMPLES = 100
MOST_POINTS = 5


def subject_of(name):
    return Subject(target=f"tests.programs.walkers:{name}")


def hunt_down(name, seed, inputs="harsh", examples=EXAMPLES):
    outcome = campaign(subject_of(name), Shard(seed=seed, bounds=Bounds(inputs=inputs)), examples)
    return attrs.evolve(outcome.tally, finding=next(iter(outcome.findings), None))


def causes_of(name, seed=0, inputs="harsh", examples=200):
    """What a survey puts its failures down to."""
    with Judge(subject_of(name)) as judge:
        shard = Shard(seed=seed, bounds=Bounds(inputs=inputs), examples=examples, survey=True)
        return {group.cause.kind for group in search(shard, judge).records.by_cause()}


def main(names):
    print("| fault | caught | examples: median | most | points after shrinking | cause |")
    print("|---|--:|--:|--:|--:|---|")
    held = True
    for name in names:
        with Judge(subject_of(name)) as judge:
            tallies = [search(Shard(seed=seed, examples=EXAMPLES), judge) for seed in SEEDS]
            caught = [tally for tally in tallies if tally.finding]
            largest = max((tally.finding for tally in caught), key=lambda f: f.case.problem.n)
            points = shrunk(Shrinking(largest, Bounds()), judge).case.problem.n
        counts, causes = [tally.examples for tally in caught], causes_of(name)
        held &= len(caught) == len(SEEDS) and points <= MOST_POINTS
        held &= ("logic" in causes) == (name in LOGIC_FAULTS)
        cells = f"`{name}`", f"{len(caught)}/{len(SEEDS)}", f"{median(counts):g}", max(counts)
        print(
            "|", " | ".join(map(str, (*cells, points, ", ".join(sorted(causes))))), "|", flush=True
        )
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ROUNDING_FAULTS + LOGIC_FAULTS))
