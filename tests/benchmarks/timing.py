"""Timing two checkouts in turns, each in processes of its own, and printing Markdown tables."""

import json
import os
import subprocess
import sys
from pathlib import Path
from statistics import median

WORKLOADS = Path(__file__).with_name("workloads.py")
# A child's peak memory starts at its parent's, so a small process stands between.
RELAY = (
    "import resource, subprocess as s, sys;"
    "s.run(sys.argv[1:], check=True, stdout=s.DEVNULL, stderr=s.DEVNULL);"
    "used = resource.getrusage(resource.RUSAGE_CHILDREN);"
    "print(used.ru_utime + used.ru_stime, used.ru_maxrss)"
)
LEAST_SECONDS = 1
missed = []


class Checkout:
    def __init__(self, root, folder):
        if not Path(root, "aloc_trace").is_dir():
            sys.exit(f"{root} is no checkout of aloc-trace")
        # As after an install, every process but the first starts from compiled modules.
        compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(folder)}
        self._environment = os.environ | compiled | {"PYTHONPATH": str(Path(root).resolve())}
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        self._worker = subprocess.Popen(
            [sys.executable, "-P", WORKLOADS], env=self._environment, **pipes
        )

    def close(self):
        self._worker.communicate()

    def call(self, *call):
        """The seconds and the result of a function of `workloads`."""
        print(json.dumps(call, default=str), file=self._worker.stdin, flush=True)
        return json.loads(self._worker.stdout.readline())

    def command(self, *words):
        """The seconds and the peak memory in MB of a whole `aloc-trace` process."""
        command = [sys.executable, "-c", RELAY, sys.executable, "-P", "-m", "aloc_trace", *words]
        output = subprocess.check_output(list(map(str, command)), env=self._environment)
        seconds, peak = map(float, output.split())
        return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


def in_turns(first, second, turns):
    """The median seconds of each side, and the last results of both.

    Short work gets more than `turns`, since a few runs of a millisecond measure only the machine.
    """
    pairs, spent = [], 0
    while len(pairs) < turns or spent < LEAST_SECONDS:
        pairs.append((first(), second()))
        spent += sum(outcome[0] for outcome in pairs[-1])
    seconds = [median(outcome[0] for outcome in side) for side in zip(*pairs, strict=True)]
    return *seconds, [outcome[1] for outcome in pairs[-1]]


def figure(number, unit=""):
    return f"{number:,.0f}{unit}" if number >= 100 else f"{number:#.3g}{unit}"


def table(title, *columns):
    print(f"\n## {title}\n\n| {' | '.join(columns)} |\n|---|{'--:|' * (len(columns) - 1)}")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def target(name, value, unit="×", least=None, most=None):
    """The cell that states a target, and says so if it is missed."""
    if least is None and most is None:
        return ""
    text = f"≥ {least:,}{unit}" if most is None else f"≤ {most:,}{unit}"
    if value < least if most is None else value > most:
        missed.append(name)
        return f"{text}, **missed**"
    return text
