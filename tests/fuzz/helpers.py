import json
import time
from pathlib import Path

FAULTY = [
    "fuzz",
    "--target",
    "tests.programs.walkers:repeats_merged",
    "--seed",
    3,
    "--max-points",
    4,
]


def result_of(outcome):
    result = json.loads(outcome.out)
    del result["seconds"]
    return result


def eventually(holds):
    deadline = time.monotonic() + 60
    while not holds() and time.monotonic() < deadline:
        time.sleep(0.05)
    return holds()


def all_end(folder):
    """Whether some processes have left their ids here, and all of them end."""

    def is_running(pid):
        try:
            return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
        except (FileNotFoundError, ProcessLookupError):
            return False

    pids = [path.stem for path in folder.glob("*.pid")]
    return bool(pids) and eventually(lambda: not any(map(is_running, pids)))
