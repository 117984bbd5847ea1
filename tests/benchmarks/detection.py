"""How many examples the fuzzer needs to catch each faulty program, on ten seeds.

python -m tests.benchmarks.detection
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from statistics import median

import attrs

from aloc_trace.fuzz.campaign import campaign
from aloc_trace.fuzz.inputs.bounds import Bounds
from aloc_trace.fuzz.judge import Judge
from aloc_trace.fuzz.shards import Shard, search
from aloc_trace.fuzz.subject import Subject
from tests.programs.walkers import LOGIC_FAULTS, ROUNDING_FAULTS

SEEDS = range(10)
EXAMPLES = 100
MOST_POINTS = 5


def hunt_down(name, seed, inputs="harsh", examples=EXAMPLES):
    subject = Subject(target=f"tests.programs.walkers:{name}")
    outcome = campaign(subject, Shard(seed=seed, bounds=Bounds(inputs=inputs)), examples)
    return attrs.evolve(outcome.tally, finding=next(iter(outcome.findings), None))


def causes_of(name, seed=0, inputs="harsh", examples=300):
    """What a survey puts its failures down to."""
    with Judge(Subject(target=f"tests.programs.walkers:{name}")) as judge:
        shard = Shard(seed=seed, bounds=Bounds(inputs=inputs), examples=examples, survey=True)
        return {group.cause.kind for group in search(shard, judge).records.by_cause()}


def main(names):
    print("| fault | caught | examples: median | most | points after shrinking: most | cause |")
    print("|---|--:|--:|--:|--:|---|")
    held = True
    with ProcessPoolExecutor(2) as pool:
        for name in names:
            caught = [t for t in pool.map(hunt_down, [name] * len(SEEDS), SEEDS) if t.finding]
            counts = [tally.examples for tally in caught] or [0]
            points = max((tally.finding.case.problem.n for tally in caught), default=0)
            causes = ", ".join(sorted(causes_of(name)))
            held &= len(caught) == len(SEEDS) and (points <= MOST_POINTS or name in ROUNDING_FAULTS)
            cells = f"`{name}`", f"{len(caught)}/{len(SEEDS)}", f"{median(counts):g}", max(counts)
            print("|", " | ".join(map(str, (*cells, points, causes))), "|", flush=True)
    return 0 if held else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:] or ROUNDING_FAULTS + LOGIC_FAULTS))
