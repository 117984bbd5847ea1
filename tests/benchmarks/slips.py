"""Seeds one-token slips, and counts those that get through. It needs `fork`.

    python -m tests.benchmarks.slips answers [COUNT [SEED]]     slips on the way to run's answer
    python -m tests.benchmarks.slips verifier [COUNT [SEED]]    slips in a checker, for its tests
    python -m tests.benchmarks.slips referee [COUNT [SEED]]

A slip changes one operator, whole number or paired name, such as x to y. Slips are found by reading
the source's tokens, so nothing here names a line or a function: only `PARTS` knows the layout.
Mutation tools ask only whether tests fail, and not what a program then prints.

The status is 1 if a wrong answer or log is called verified.
"""

import contextlib
import io
import json
import math
import os
import re
import signal
import sys
import tempfile
from collections import Counter
from functools import partial
from importlib import import_module
from itertools import islice
from pathlib import Path
from random import Random
from typing import NamedTuple

import mpmath
import pytest

from tests.benchmarks.seeding import PACKAGE, compiles, forked, lines_run, slips_in

SPECS = PACKAGE.parent / "specs"


class Part(NamedTuple):
    """Patterns of the files to seed, and the tests that should notice: the quickest first."""

    sources: list[str]
    tests: list[str]

    def paths(self):
        return sorted({path for pattern in self.sources for path in PACKAGE.glob(pattern)})


PARTS = {
    # Judged by what `run` prints, and not by tests.
    "answers": Part(["exact/**/*.py", "model/**/*.py", "log/**/*.py", "solver/**/*.py"], []),
    # What decides a verdict of `verify`, as against its wording or its fast path.
    "verifier": Part(
        [f"verifier/{name}.py" for name in ("geometry", "methods", "tolerances", "verification")],
        [f"verifier/test_{name}.py" for name in ("slips", "rules", "decimals", "methods")]
        + [f"referee/test_{name}.py" for name in ("decimals", "walks")],
    ),
    "referee": Part(
        ["referee/check.py"],
        [f"referee/test_{name}.py" for name in ("decimals", "file", "numbers", "walks", "methods")],
    ),
}
# Each child inherits these, and so imports only the package.
LIBRARIES = ["argparse", "attrs", "flint", "hypothesis", "msgspec", "numpy", "tomllib"]
# Seconds of processor time for one run, some ten times its need; and how many runs may use them up.
PATIENCE, MOST_HUNG = 2, 3
WRONG_ANSWER, WRONG_LOG = "a wrong answer, verified", "a right answer and a wrong log, verified"
STOPPED, HARMLESS = "an error or a rejection", "no effect"
NOTICED, UNNOTICED = "noticed", "passed the tests"


def calls(folder):
    """Arguments of `run`: problems small and large, in many norms and ways of writing."""
    random, files = Random(0), iter(range(100))

    def table(n, number, weights=(1, 2, 3, 7)):
        rows = [f"{number()},{number()},{random.choice(weights)}\n" for _ in range(n)]
        path = folder / f"{next(files)}.csv"
        path.write_text("x,y,weight\n" + "".join(rows))
        return str(path)

    def grid():
        return random.randrange(6)

    def whole():
        return random.randrange(-500, 1000)

    def decimal():
        return f"{5294000 + random.random() * 90:.3f}"

    def awkward():
        return random.choice([f"{whole()}/7", f"{whole()}e-2", f"{whole()}.5e3", f"{whole()}e22"])

    best, long_step = ["--start", "best"], ["--method", "long-step"]
    return [
        *([str(path)] for path in sorted(SPECS.glob("*.toml"))),
        [table(1, whole)],
        [table(6, grid, [1]), "-A", "uniform:5"],
        [table(7, grid, [0, 1, "0.25"]), "-A", "0 60 120", "--costs", "0.75,1,1"],
        [table(5, decimal), "-A", "0,0.001deg,45,pi/2"],
        [table(5, awkward, ["1/3", "1e20", 2]), "-A", "-30;22,5;1.5708rad"],
        [table(6, whole), "-A", "ball:(2,0),(1,2),(-1,1.5)"],
        [table(4, grid, [1]), "-A", "0,atan(1/2),90-atan(1/3)"],
        [table(300, whole), *best],
        [table(300, grid), "-A", "hexagonal", *best],
        [table(140, decimal, [1]), "-A", "28.9,118.9"],
        [table(130, awkward, [0, "2.5", 1]), "-A", "10,3pi/7,135,1rad", *best],
        [table(100, whole, [1]), "-A", "(2,1),(1,2),(-1,1) at costs 1,1.1,0.9", *best],
        [table(150, whole), "-A", "chebyshev", *best],
        [table(9, grid), "--method", "first-descent"],
        [table(12, grid, [1]), "-A", "hexagonal", *long_step],
        [table(300, whole), *long_step],
    ]


def runs(all_calls, folder):
    """For each call, the answer and the log if `run` says verified, and otherwise None."""
    import_module("aloc_trace.cli.run")
    main, log = import_module("aloc_trace.cli").main, folder / "log.jsonl"
    results, hung = [], []

    def give_up(*_):
        hung.append(len(results))
        raise KeyboardInterrupt

    signal.signal(signal.SIGPROF, give_up)
    for call in all_calls:
        with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.suppress(BaseException):
            signal.setitimer(signal.ITIMER_PROF, 0 if sys.gettrace() else PATIENCE)
            if len(hung) < MOST_HUNG:
                main(["run", *call, "--json", "--force", f"-o{log}"])
        signal.setitimer(signal.ITIMER_PROF, 0)
        verified = '"verified": true' in out.getvalue()
        results.append((json.loads(out.getvalue()), log.read_bytes()) if verified else None)
    return results


def same_answer(answer, right):
    def close(a, b):
        return a == pytest.approx(b, rel=1e-14, abs=1e-18)

    def evaluated(text):
        return eval(re.sub(r"\d+", r"mpf(\g<0>)", text), vars(mpmath).copy())

    with mpmath.workdps(150):
        form, true = evaluated(answer["exact"]), evaluated(right["exact"])
        same_form = abs(form - true) <= true / 10**90
    vertices, due = answer["vertices"], right["vertices"]
    turned = [due[at:] + due[:at] for at in range(len(due))]  # another walk may end elsewhere
    same_set = len(vertices) == len(due) and any(all(map(close, vertices, t)) for t in turned)
    same_value = close(answer["value"], right["value"])
    return same_form and same_set and same_value and answer["kind"] == right["kind"]


def logs_hold(logs):
    check = import_module("aloc_trace.referee.check").check
    return all(check(log).status == 0 for log in logs)


def outcome(results, right):
    """A log that differs from the right one may still be legal; the sound checker decides."""
    pairs = [pair for pair in zip(results or [], right, strict=False) if pair[0]]
    if not all(same_answer(found[0], due[0]) for found, due in pairs):
        return WRONG_ANSWER
    logs = [found[1] for found, due in pairs if found[1] != due[1]]
    if logs and not forked(None, partial(logs_hold, logs), 600):
        return WRONG_LOG
    return HARMLESS if len(pairs) == len(right) else STOPPED


def passes_tests(part):
    paths = [str(PACKAGE.parent / "tests" / path) for path in PARTS[part].tests]
    options = ["-x", "-q", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    return pytest.main([*options, *paths]) == 0


def chosen(part, count, seed, work):
    slips = [slip for path in PARTS[part].paths() for slip in slips_in(path)]
    if part == "answers":  # a slip in a line that no run executes could show nothing
        executed = forked(None, partial(lines_run, work), 600)
        slips = [slip for slip in slips if (str(slip.path), slip.line) in executed]
    Random(seed).shuffle(slips)
    print(f"{len(slips):,} slips are possible", flush=True)
    return islice(filter(compiles, slips), count)


def main(part="answers", count=500, seed=0):
    for library in LIBRARIES:
        import_module(library)
    counts = Counter()
    with tempfile.TemporaryDirectory() as name:
        if part == "answers":
            work = partial(runs, calls(Path(name)), Path(name))
        else:
            work = partial(passes_tests, part)
        right = forked(None, work, 600)
        assert all(right) if part == "answers" else right, "this fails with no slip in it"
        # A slip that runs out of time counts as found, so the time must be ample on any machine.
        needed = os.times().children_user + os.times().children_system
        seconds = math.ceil(3 * needed) + PATIENCE * MOST_HUNG
        for slip in chosen(part, int(count), int(seed), work):
            if part == "answers":
                result = outcome(forked(slip, work, seconds), right)
            else:
                result = UNNOTICED if forked(slip, work, seconds) else NOTICED
            counts[result] += 1
            print(counts.total(), end="\r", file=sys.stderr)
            if result in (WRONG_ANSWER, WRONG_LOG, UNNOTICED):
                print(f"{result}: {slip}", flush=True)
    for result, number in counts.most_common():
        print(f"{number:5} {result}")
    return int(counts[WRONG_ANSWER] + counts[WRONG_LOG] > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
