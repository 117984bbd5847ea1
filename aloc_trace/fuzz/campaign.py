"""A campaign from end to end: search in shards, then shrink what was found."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing

import attrs

from aloc_trace.fuzz.hunt import hunt
from aloc_trace.fuzz.judge import is_past
from aloc_trace.fuzz.shards import BLOCK, Shard, search
from aloc_trace.fuzz.shrinking import Shrinking, shrunk
from aloc_trace.fuzz.subject import Finding, Subject
from aloc_trace.fuzz.survey.causes import Cause
from aloc_trace.fuzz.survey.records import Group
from aloc_trace.fuzz.tally import Tally
from aloc_trace.fuzz.workers import Workers, local_pool, this_process

# Targeting climbs within one shard, so a hunt needs long ones.
_LONG_SHARD = 10 * BLOCK
# The share of a survey's time that is kept for its last experiments and for shrinking.
_FOR_SHRINKING = 0.2


@attrs.frozen
class Outcome:
    """`findings` are shrunk. In a survey they are those of the `groups`."""

    tally: Tally
    seconds: float
    findings: list[Finding]
    groups: list[Group] = attrs.field(factory=list)


def campaign(
    subject: Subject,
    plan: Shard,
    examples: int | None,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int], object] = bool,
) -> Outcome:
    """With `examples` None it runs until the plan's deadline, which bounds shrinking too."""
    began, deadline, tally = time.monotonic(), plan.deadline, Tally()
    with _workers(subject, jobs, scheduler, deadline) as workers:
        if plan.survey and deadline:
            kept = _FOR_SHRINKING * (deadline - time.time())
            plan = attrs.evolve(
                plan, deadline=deadline - kept, experiments_deadline=deadline - kept / 2
            )
        shards = _shards(plan, examples, growing=jobs > 1 or scheduler is not None)
        with closing(workers(hunt if plan.hunt else search, shards)) as parts:
            for part in parts:
                tally.add(part)
                on_progress(part.examples)
                if tally.finding and not plan.survey:
                    break
        groups = tally.records.by_cause()
        tasks = [Shrinking(g.finding, plan.bounds, deadline, g.cause) for g in groups]
        if not tasks and (first := tally.finding or (tally.doubt if subject.strict else None)):
            tasks = [Shrinking(first, plan.bounds, deadline)]
        findings = list(workers(shrunk, _sharing_the_time(tasks)))
    findings += [task.finding for task in tasks[len(findings) :]]  # a cluster ran out of time
    groups = list(map(_explained, groups, findings))
    return Outcome(tally, time.monotonic() - began, findings, groups)


def _explained(group: Group, finding: Finding) -> Group:
    cause = group.cause if finding.repeats else Cause("logic", "state")
    return Group(cause, group.failures, finding)


def _sharing_the_time(tasks: list[Shrinking]) -> Iterator[Shrinking]:
    """So that the first does not leave none to the others."""
    began = time.time()
    for done, task in enumerate(tasks, 1):
        share = task.deadline and began + (task.deadline - began) * done / len(tasks)
        yield attrs.evolve(task, deadline=share)


def _workers(
    subject: Subject, jobs: int, scheduler: str | None, deadline: float | None
) -> AbstractContextManager[Workers]:
    if scheduler is not None:
        from aloc_trace.fuzz.cluster import dask_cluster

        return dask_cluster(subject, scheduler, deadline)
    return local_pool(subject, jobs) if jobs > 1 else this_process(subject)


def _shards(plan: Shard, examples: int | None, growing: bool) -> Iterator[Shard]:
    """On a worker each shard starts the program anew, so there they are `growing`."""
    first = 0
    while (examples is None or first < examples) and not (first and is_past(plan.deadline)):
        size = BLOCK
        if plan.hunt:
            size = _LONG_SHARD
        elif growing:
            size = min(_LONG_SHARD, BLOCK * (1 + first // (5 * BLOCK)))
        yield attrs.evolve(
            plan, first=first, examples=min(size, (examples or first + size) - first)
        )
        first += size
