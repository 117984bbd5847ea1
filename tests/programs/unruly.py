"""Programs that misbehave in other ways than a wrong move."""

import os
import subprocess
import sys
import time
from pathlib import Path

from tests.programs.walkers import sound


def raises(given):
    return sound(given) if len(given["points"]) < 3 else 1 / 0


def dies(given):
    return sound(given) if len(given["points"]) < 3 else os.abort()


def babbles(given):
    print("chatter that is no part of the answer")
    return "segmentation fault (not really)"


def hangs(given):
    """And so does its child. Both leave their process ids in the working directory."""
    child = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
    for pid in (os.getpid(), child.pid):
        Path(f"{pid}.pid").touch()
    time.sleep(600)


def costs_a_worker(given):
    """Sound, but its first call kills the process that runs its shard."""
    try:
        Path("worker-lost").touch(exist_ok=False)
    except FileExistsError:
        return sound(given)
    os.kill(os.getppid(), 9)
    os._exit(0)


_answered = []


def remembers(given):
    """Sound once in each process."""
    _answered.append(sound(given))
    return _answered[0]


def stalls_once(given):
    """Sound, but its first call hangs, as on a busy machine."""
    if not Path("stalled").exists():
        Path("stalled").touch()
        time.sleep(600)
    return sound(given)
