"""Examples a second, and the ratio to an older checkout that runs the same in the same run.

python -m tests.benchmarks.fuzzing [OLDER_CHECKOUT [EXAMPLES]]

Each figure is the CPU time of the whole command, with its start and the program under test.
"""

import os
import resource
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support import COMMAND, ROOT

WALKERS = ROOT / "tests" / "programs" / "walkers.py"
MILD = ["--inputs", "mild"]
WORK = {
    "`--target`, in 60 digits, harsh inputs": ["--target", f"{WALKERS}:sound"],
    "`--target`, in doubles, mild inputs": ["--target", f"{WALKERS}:fixed_epsilon", *MILD],
    "walk.c, mild inputs": ["--command", "./walk", *MILD],
    "walk.c with `--persistent`": ["--command", "./walk", *MILD, "--persistent"],
    "a survey of that, harsh inputs": ["--command", "./walk", "--persistent", "--survey"],
    "ourselves": [],
}


def cpu_seconds(checkout, words, folder):
    def so_far():
        used = resource.getrusage(resource.RUSAGE_CHILDREN)
        return used.ru_utime + used.ru_stime

    began, env = so_far(), os.environ | {"PYTHONPATH": str(Path(checkout).resolve())}
    done = subprocess.run([*COMMAND, "fuzz", *words], cwd=folder, env=env, capture_output=True)
    assert done.returncode == ("--survey" in words), done
    return so_far() - began


def main(older=None, examples="2000"):
    print("| program | examples a CPU second | ratio to the older |")
    print("|---|--:|--:|")
    with TemporaryDirectory() as folder:
        source = ROOT / "tests" / "programs" / "walk.c"
        subprocess.run(["cc", "-O2", "-o", "walk", source, "-lm"], cwd=folder, check=True)
        for name, flags in WORK.items():
            words = [*flags, "--seed", "1", "--examples", examples]
            seconds = cpu_seconds(ROOT, words, folder)
            ratio = f"{cpu_seconds(older, words, folder) / seconds:.2f}" if older else ""
            print(f"| {name} | {int(examples) / seconds:.0f} | {ratio} |", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
