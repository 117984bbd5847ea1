"""Examples a second, as ratios to an older checkout that runs the same programs in the same run.

python -m tests.benchmarks.fuzzing OLDER_CHECKOUT [EXAMPLES]

Each figure is of the whole command, with its start and the program under test.
"""

import os
import resource
import subprocess
import sys
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support import COMMAND, ROOT

WALKERS = ROOT / "tests" / "programs" / "walkers.py"
MILD = ["--inputs", "mild"]
# The flags of both, and those of this checkout alone.
WORK = {
    "`--target`, in 60 digits, harsh inputs": (["--target", f"{WALKERS}:sound"], []),
    "`--target`, in doubles, mild inputs": (["--target", f"{WALKERS}:fixed_epsilon", *MILD], []),
    "walk.c, mild inputs": (["--command", "./walk", *MILD], []),
    "walk.c with `--persistent`": (["--command", "./walk", *MILD], ["--persistent"]),
}


def seconds(checkout, words, folder):
    """Of CPU, and on the clock."""

    def now():
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime, time.monotonic()

    began, env = now(), os.environ | {"PYTHONPATH": str(checkout)}
    subprocess.run([*COMMAND, "fuzz", *words], cwd=folder, env=env, check=True, capture_output=True)
    return [after - before for before, after in zip(began, now(), strict=True)]


def main(older, examples="2000"):
    print("| program | examples a CPU second | older | ratio | ratio by the clock |")
    print("|---|--:|--:|--:|--:|")
    with TemporaryDirectory() as folder:
        source = ROOT / "tests" / "programs" / "walk.c"
        subprocess.run(["cc", "-O2", "-o", "walk", source, "-lm"], cwd=folder, check=True)
        before = {}
        for name, (both, ours) in WORK.items():
            words = (*both, "--seed", "1", "--examples", examples)
            if words not in before:
                before[words] = seconds(Path(older).resolve(), words, folder)
            (old_cpu, old_clock), (cpu, clock) = (
                before[words],
                seconds(ROOT, [*words, *ours], folder),
            )
            rates = f"{int(examples) / cpu:.0f} | {int(examples) / old_cpu:.0f}"
            print(
                f"| {name} | {rates} | {old_cpu / cpu:.1f} | {old_clock / clock:.1f} |", flush=True
            )


if __name__ == "__main__":
    main(*sys.argv[1:])
