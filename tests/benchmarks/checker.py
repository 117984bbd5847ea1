"""The referee's checker beside that of another checkout: their speed, and their verdicts.

    python -m tests.benchmarks.checker OLDER [STEPS [FORGERIES]]

An older checker may need minutes for a walk, so it is timed on the first STEPS steps (default 40)
and on none, and the whole is worked out from those. With STEPS = 0 it runs to the end. The status
is 1 if the target is missed, or if verdicts differ other than as `expected` allows.
"""

import importlib.util
import sys
import time
import warnings
from collections import Counter
from pathlib import Path
from random import Random

from aloc_trace import Notice, Problem
from aloc_trace.fuzz.ourselves import forged
from aloc_trace.referee.check import check
from tests.benchmarks import timing
from tests.referee.problems import as_bytes, random_problem
from tests.support import log_of, uniform_problem

LEAST_RATIO = 15


def checker_of(root):
    path = Path(root, "aloc_trace", "referee", "check.py")
    if not path.exists():
        sys.exit(f"{root} is no checkout of aloc-trace with a referee's checker")
    spec = importlib.util.spec_from_file_location("older_check", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module.check


def problems():
    random = Random(0)
    grid = [(0, 0)] + [(random.randrange(60), random.randrange(60)) for _ in range(999)]
    yield "1,000 points, octilinear", uniform_problem(1000), LEAST_RATIO
    yield "1,000 points of a 60 × 60 grid", Problem.from_points(grid), None
    yield "300 points, uneven angles", uniform_problem(300, orientations="28.9,70,118.9"), None
    yield "100 points, 12 orientations", uniform_problem(100, orientations="uniform:12"), None


def seconds(checker, events, due):
    data, before = as_bytes(events), time.process_time()
    verdict = checker(data)
    assert verdict.rule == due, verdict
    return time.process_time() - before


def older_seconds(older, events, most_steps):
    steps = events[-1]["r"]
    if not 0 < most_steps < steps:
        return seconds(older, events, due="")
    sorting = seconds(older, events[:1], due="finished")
    part = seconds(older, events[: 1 + 3 * most_steps], due="finished")
    return sorting + (part - sorting) * steps / most_steps


def speed(older, most_steps):
    timing.table("Processor time", "log", "steps", "older", "this", "ratio", "target")
    for name, problem, least in problems():
        events = log_of(problem)
        then, now = older_seconds(older, events, most_steps), seconds(check, events, due="")
        times = timing.figure(then, " s"), timing.figure(now, " s"), timing.figure(then / now, "×")
        target = timing.target(name, then / now, least=least)
        timing.row(name, f"{events[-1]['r']:,}", *times, target)


def expected(then, now):
    """An older checker may pass a logged F that stays level, and refuse a format of 3."""
    return "stays at" in now.reason or "newer than" in then.reason


def verdicts(older, count):
    """Returns how many verdicts differ for no known cause."""
    counts = Counter()
    for seed in range(count // 10):
        random = Random(seed)
        honest = log_of(random_problem(random))
        for events in [honest, *(forged(honest, random) for _ in range(10))]:
            then, now = older(as_bytes(events)), check(as_bytes(events))
            if (then.status, then.line) == (now.status, now.line):
                counts[f"the same: {('verified', 'rejected', 'refused')[now.status]}"] += 1
            elif expected(then, now):
                counts["stricter, or of a newer format"] += 1
            else:
                counts["different"] += 1
                print(f"seed {seed}: {then} | {now}")
    timing.table("Verdicts on honest and forged logs", "status and line", "logs")
    for name, number in sorted(counts.items()):
        timing.row(name, f"{number:,}")
    return counts["different"]


def main(root, most_steps=40, forgeries=1000):
    warnings.simplefilter("ignore", Notice)
    older = checker_of(root)
    speed(older, int(most_steps))
    return int(verdicts(older, int(forgeries)) > 0 or bool(timing.missed))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if 2 <= len(sys.argv) <= 4 else __doc__)
