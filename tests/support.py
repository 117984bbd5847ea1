"""Problems and small helpers that many tests share."""

import json
import sys
from pathlib import Path

import numpy as np
import pytest

from aloc_trace import Problem, load, trace
from aloc_trace.log.codec import encode
from aloc_trace.log.events import DirectionChosen, PointReached
from aloc_trace.solver.methods import Method

ROOT = Path(__file__).parent.parent
SPECS = ROOT / "specs"
DATA = ROOT / "tests" / "data"
COMMAND = [sys.executable, "-m", "aloc_trace"]
KNOWN = json.loads((DATA / "known_answers.json").read_text())
PAPER = load(SPECS / "paper.toml")
PAPER_WALK = [(63, 97), (63, 90), (63, 57), (73, 57), (73, 36)]
AWKWARD_NAMES = ["a:b", "\\", "<b>", "50% & $x_1$", "</script>", "=1+1", "金沢", '"\\N', "\x1b[2J"]
AWKWARD = Problem.from_points(
    [(40 * (at % 3) + at, 30 * (at // 3) + at * at % 5) for at in range(len(AWKWARD_NAMES))],
    labels=AWKWARD_NAMES,
    name=" ".join(AWKWARD_NAMES),
)

posix_only = pytest.mark.skipif(sys.platform != "linux", reason="it needs Linux's processes")


def public_file(name):
    """A file of the public data sets, which are not part of the repository."""
    path = ROOT.parent / "shared" / "data" / name
    if not path.exists():
        pytest.skip("the public data sets are not beside the checkout")
    return path


def example(name):
    return load(SPECS / f"{name}.toml")


def uniform_problem(n, **settings):
    """The heaviest point is in a corner, so the walk from it is long."""
    generator = np.random.default_rng(n)
    points, weights = generator.integers(1, 10**6, (n, 2)), generator.integers(1, 99, n)
    points[0], weights[0] = (0, 0), 99
    return Problem.from_points(points, weights, **settings)


def as_objects(events):
    return [json.loads(encode(event)) for event in events]


def log_of(problem, start="heaviest", method="paper"):
    return as_objects(trace(problem, start, method))


def greatest_gain(here):
    """A method of an author's own: the adjacent point of least F."""
    return min(next(here.ahead(k)) for k in here.descending)


def steered(problem, *ks):
    """Honest numbers along directions of the forger's choosing, under the paper's name."""
    given = iter(ks)
    forged = Method("paper", lambda here: next(here.ahead(next(given, None) or here.steepest[0])))
    return as_objects(trace(problem, problem.number_of(0), forged))


def save_log(path, objects):
    Path(path).write_text("".join(json.dumps(entry) + "\n" for entry in objects))
    return path


def visited(events):
    return [event.x for event in events if isinstance(event, PointReached)]


def rules_broken(report):
    return {violation.rule for violation in report.violations}


def any_legal_walk(problem, index, choose):
    """The events of a run in which `choose` picks one from each list of steepest directions."""
    tied = Method("paper", lambda here: next(here.ahead(choose(here.steepest))))
    return list(trace(problem, problem.number_of(index), tied))


def directions(events):
    return [event.k for event in events if isinstance(event, DirectionChosen)]
