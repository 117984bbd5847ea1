"""A campaign from end to end: search in shards, then shrink what was found.

Each example depends only on the seed and its own number, and the shards' tallies are added in
order. So the result is the same however the work is shared out.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing, suppress
from itertools import islice

import attrs

from aloc_trace.fuzz.causes import UNTRIED, Experiments, Group, settled, unrepeated
from aloc_trace.fuzz.features import Bounds, Census
from aloc_trace.fuzz.generation import seeded_cases
from aloc_trace.fuzz.harness import Finding, Harness, Subject, Trial, is_past
from aloc_trace.fuzz.hunt import Walk, hunt
from aloc_trace.fuzz.programs import CalledOffError
from aloc_trace.fuzz.shrinking import Shrinking, shrunk
from aloc_trace.fuzz.survey import Cell, Records
from aloc_trace.fuzz.workers import workers_for
from aloc_trace.log.events import MethodName

# So many examples come from one run of the random generator. A shard is made of whole blocks.
_BLOCK = 100
# Targeting climbs within one shard, so a hunt needs long ones.
_LONG_SHARD = 10 * _BLOCK
# For an era of so many blocks, the same few runs of orientations take turns.
_ERA, _TURNS = 20, 2
# The share of a survey's time that is kept for its last experiments and for shrinking.
_FOR_SHRINKING = 0.2


@attrs.frozen(kw_only=True)
class Plan:
    """So many `examples`, or with None as many as the `deadline` allows; it bounds shrinking too.

    A `survey` goes on past faults. `hunt` is the n of a hunt for long walks.
    """

    seed: int
    examples: int | None
    bounds: Bounds = attrs.field(factory=Bounds)
    deadline: float | None = None
    survey: bool = False
    hunt: int | None = None


@attrs.frozen
class Shard:
    """The examples of these `numbers`. None begins after the `deadline`, but a campaign's first."""

    plan: Plan
    numbers: range
    deadline: float | None = None
    experiments_deadline: float | None = None


@attrs.define
class Tally:
    """What a run of examples adds up to.

    `finding` is the first fault, and `doubt` the first output that could not be judged. Of those
    `unjudged`, the `misnamed` have a name in doubt. `unread` counts what was printed but not
    checked, by name. `records` are a survey's, and `longest` is a hunt's.
    """

    examples: int = 0
    unjudged: int = 0
    misnamed: int = 0
    reached: Counter[str] = attrs.field(factory=Counter)
    unread: Counter[str] = attrs.field(factory=Counter)
    finding: Finding | None = None
    doubt: Finding | None = None
    records: Records = attrs.field(factory=Records)
    longest: Walk | None = None

    def count(self, trial: Trial, method: MethodName) -> Census | None:
        """There is no census where this product itself failed."""
        self.examples += 1
        self.unread.update(dict.fromkeys(trial.unread, 1))
        if trial.finding and trial.finding.undecided:
            self.unjudged += 1
            self.misnamed += trial.finding.is_misnamed
            self._note_doubt(trial.finding)
        else:
            self.finding = self.finding or trial.finding
        if not trial.landscape:
            return None
        census = Census.of(trial.landscape, trial.case.start, method)
        self.reached.update(census.reached())
        return census

    def add(self, later: "Tally") -> None:
        self.examples += later.examples
        self.unjudged += later.unjudged
        self.misnamed += later.misnamed
        self.reached += later.reached
        self.unread += later.unread
        self.finding = self.finding or later.finding
        if later.doubt:
            self._note_doubt(later.doubt)
        self.records.add(later.records)
        if later.longest and (not self.longest or later.longest.steps > self.longest.steps):
            self.longest = later.longest

    def _note_doubt(self, doubt: Finding) -> None:
        """One about a name goes first, since it may be a wrong number."""
        if not self.doubt or (doubt.is_misnamed and not self.doubt.is_misnamed):
            self.doubt = doubt


@attrs.frozen
class Outcome:
    """`findings` are shrunk, unless it was `interrupted`. In a survey they begin with those of the
    `groups`. A strict campaign adds output that could not be judged."""

    tally: Tally
    seconds: float
    findings: list[Finding]
    groups: list[Group]
    interrupted: bool


def campaign(
    subject: Subject,
    plan: Plan,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int], object] = lambda examples: None,
) -> Outcome:
    began, tally, interrupted = time.monotonic(), Tally(), False
    findings: list[Finding] = []
    try:
        with workers_for(subject, jobs, scheduler, plan.deadline) as workers:
            shards = _shards(plan, growing=jobs > 1 or scheduler is not None)
            with closing(workers.map(_hunt if plan.hunt else search, shards)) as parts:
                for part in parts:
                    tally.add(part)
                    on_progress(part.examples)
                    if tally.finding and not plan.survey:
                        break
            tasks = _sharing_the_time(_to_shrink(tally, subject, plan))
            findings.extend(workers.map(shrunk, tasks))
    except KeyboardInterrupt:
        if not tally.examples:
            raise
        interrupted = True
    # Those that Ctrl-C, or a cluster out of time, has left unshrunk.
    findings += [task.finding for task in _to_shrink(tally, subject, plan)[len(findings) :]]
    groups = list(map(_with_finding, settled(tally.records.groups.values()), findings))
    findings[: len(groups)] = [group.finding for group in groups]
    return Outcome(tally, time.monotonic() - began, findings, groups, interrupted)


def _shards(plan: Plan, growing: bool) -> Iterator[Shard]:
    """On a worker each shard starts the program anew, so there they are `growing`."""
    deadline = experiments_deadline = plan.deadline
    if plan.survey and plan.deadline:
        kept = _FOR_SHRINKING * (plan.deadline - time.time())
        deadline, experiments_deadline = plan.deadline - kept, plan.deadline - kept / 2
    first = 0
    while first == 0 or (first != plan.examples and not is_past(deadline)):
        size = _BLOCK
        if plan.hunt:
            size = _LONG_SHARD
        elif growing:
            size = min(_LONG_SHARD, _BLOCK * (1 + first // (5 * _BLOCK)))
        end = first + size if plan.examples is None else min(first + size, plan.examples)
        yield Shard(plan, range(first, end), deadline, experiments_deadline)
        first = end


def search(shard: Shard, harness: Harness) -> Tally:
    """Up to and including the first fault, unless this is a survey."""
    plan, bounds, tally = shard.plan, shard.plan.bounds, Tally()
    for first in shard.numbers[::_BLOCK]:
        if first > 0 and is_past(shard.deadline):
            break
        experiments = Experiments(harness, bounds)
        for trial in _block(shard, first, harness):
            census = tally.count(trial, bounds.method)
            if not plan.survey:
                if tally.finding:
                    return tally
                continue
            features = census.features() if census else bounds.features_of(trial.case)
            tally.records.note_cell(bounds.graded(features), Cell.of(trial, features))
            if trial.finding and not trial.finding.undecided:
                cause = UNTRIED
                with harness.until(shard.experiments_deadline):
                    cause = experiments.cause_of(trial.finding)
                tally.records.note_group(Group(cause, 1, trial.finding))
    return tally


def _block(shard: Shard, first: int, harness: Harness) -> Iterator[Trial]:
    plan, block = shard.plan, first // _BLOCK
    # A survey charts the gaps, so it pays for new orientations in every block.
    sets = block if plan.survey else (block // _ERA, block % _TURNS)
    drawn = seeded_cases(f"{plan.seed}/{block}", plan.bounds, f"{plan.seed}/{sets}")
    # Drawing them all at once is quicker than taking turns with the program.
    cases = list(islice(drawn, min(_BLOCK, shard.numbers.stop - first)))
    return harness.trials(iter(cases), first, shard.deadline)


def _hunt(shard: Shard, harness: Harness) -> Tally:
    plan, tally = shard.plan, Tally()
    assert plan.hunt

    def note(walk: Walk) -> None:
        if harness.called_off() or (tally.examples and is_past(shard.deadline)):
            raise CalledOffError
        tally.add(Tally(examples=1, longest=walk))

    with suppress(CalledOffError):
        hunt(plan.hunt, plan.bounds, f"{plan.seed}/{shard.numbers.start}", len(shard.numbers), note)
    return tally


def _to_shrink(tally: Tally, subject: Subject, plan: Plan) -> list[Shrinking]:
    if tally.finding and not plan.survey:
        return [Shrinking(tally.finding, plan.bounds, plan.deadline)]
    tasks = [
        Shrinking(group.finding, plan.bounds, plan.deadline, group.cause)
        for group in settled(tally.records.groups.values())
    ]
    if subject.options.strict and tally.doubt:
        tasks.append(Shrinking(tally.doubt, plan.bounds, plan.deadline))
    return tasks


def _sharing_the_time(tasks: list[Shrinking]) -> Iterator[Shrinking]:
    """So that the first does not leave none to the others."""
    began = time.time()
    for done, task in enumerate(tasks, 1):
        if task.deadline:
            task = attrs.evolve(task, deadline=began + (task.deadline - began) * done / len(tasks))
        yield task


def _with_finding(group: Group, finding: Finding) -> Group:
    cause = group.cause if finding.repeats else unrepeated(finding)
    if cause.kind == "rounding":
        finding = finding.with_no_likely_cause()
    return group._replace(cause=cause, finding=finding)
