"""A shard: a run of a campaign's examples. Each depends only on the seed and its own number."""

from collections.abc import Iterator
from itertools import islice

import attrs

from aloc_trace.fuzz.inputs.bounds import Bounds
from aloc_trace.fuzz.inputs.census import Census
from aloc_trace.fuzz.inputs.seeded import seeded_cases
from aloc_trace.fuzz.judge import Judge, Trial, is_past
from aloc_trace.fuzz.survey.causes import UNTRIED, Experiments
from aloc_trace.fuzz.survey.records import Cell, Group
from aloc_trace.fuzz.tally import Tally
from aloc_trace.verifier.geometry.landscape import Landscape

# So many examples come from one run of the random generator. A shard is made of whole blocks.
BLOCK = 100
# For an era of so many blocks, the same few runs of orientations take turns.
_ERA, _TURNS = 20, 2


@attrs.frozen(kw_only=True)
class Shard:
    """So many `examples`, from number `first`. `hunt` is the n of a hunt for long walks.

    No example is begun after the `deadline`, but a campaign's first.
    """

    seed: int
    bounds: Bounds = attrs.field(factory=Bounds)
    first: int = 0
    examples: int = 0
    survey: bool = False
    hunt: int | None = None
    deadline: float | None = None
    experiments_deadline: float | None = None


def search(shard: Shard, judge: Judge) -> Tally:
    """Up to and including the first fault, unless this is a survey."""
    tally = Tally()
    for first in range(shard.first, shard.first + shard.examples, BLOCK):
        experiments = Experiments(judge, shard.bounds)
        for trial in _trials(shard, first, judge):
            census = tally.count(trial)
            if shard.survey:
                census = census or Census(Landscape(trial.case.problem), trial.case.start)
                _note_features(tally, shard.bounds, census, trial)
            if trial.finding and not trial.finding.undecided:
                if not shard.survey:
                    return tally
                cause = UNTRIED
                with judge.until(shard.experiments_deadline):
                    cause = experiments.cause_of(trial.finding)
                tally.records.note_group(Group(cause, 1, trial.finding))
    return tally


def _trials(shard: Shard, first: int, judge: Judge) -> Iterator[Trial]:
    """Of one block. A finding is given the choices that made its case."""
    if first and is_past(shard.deadline):
        return
    block, left = first // BLOCK, shard.first + shard.examples - first
    # A survey charts the gaps, so it pays for new orientations in every block.
    sets = block if shard.survey else (block // _ERA, block % _TURNS)
    drawn = seeded_cases(f"{shard.seed}/{block}", shard.bounds, f"{shard.seed}/{sets}")
    cases, made = zip(*islice(drawn, min(BLOCK, left)), strict=True)
    for at, trial in enumerate(judge.trials(iter(cases), first, shard.deadline)):
        if trial.finding:
            trial = trial._replace(finding=attrs.evolve(trial.finding, choices=made[at]))
        yield trial


def _note_features(tally: Tally, bounds: Bounds, census: Census, trial: Trial) -> None:
    features, problem = census.features(), trial.case.problem
    if not trial.finding:
        cell = Cell(features, passed=1, points=problem.n, orientations=problem.orientations.m)
    elif trial.finding.undecided:
        cell = Cell(features, unjudged=1)
    else:
        cell = Cell(features, failed=1)
    tally.records.note_cell(bounds.graded(features), cell)
