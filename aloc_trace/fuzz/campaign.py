"""A campaign from end to end: search in shards, then shrink what was found."""

import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, closing
from functools import partial

import attrs

from aloc_trace.fuzz.hunt import hunt
from aloc_trace.fuzz.judge import is_past
from aloc_trace.fuzz.shards import BLOCK, Shard, search
from aloc_trace.fuzz.shrinking import Shrinking, shrunk
from aloc_trace.fuzz.subject import Finding, Subject
from aloc_trace.fuzz.survey.causes import unrepeated
from aloc_trace.fuzz.survey.records import Group
from aloc_trace.fuzz.tally import Tally
from aloc_trace.fuzz.workers import Workers, local_pool, this_process

# Targeting climbs within one shard, so a hunt needs long ones.
_LONG_SHARD = 10 * BLOCK
# The share of a survey's time that is kept for its last experiments and for shrinking.
_FOR_SHRINKING = 0.2


@attrs.frozen
class Outcome:
    """`findings` are shrunk, unless it was `interrupted`. In a survey they begin with those of the
    `groups`. A strict campaign adds output that could not be judged."""

    tally: Tally
    seconds: float
    findings: list[Finding]
    groups: list[Group] = attrs.field(factory=list)
    interrupted: bool = False


def campaign(
    subject: Subject,
    plan: Shard,
    examples: int | None,
    jobs: int = 1,
    scheduler: str | None = None,
    on_progress: Callable[[int], object] = bool,
) -> Outcome:
    """With `examples` None it runs until the plan's deadline, which bounds shrinking too."""
    began, tally = time.monotonic(), Tally()
    findings: list[Finding] = []
    interrupted = False
    try:
        with _workers(subject, jobs, scheduler, plan.deadline) as workers:
            shards = _shards(_keeping_time(plan), examples, jobs > 1 or scheduler is not None)
            with closing(workers(hunt if plan.hunt else search, shards)) as parts:
                for part in parts:
                    tally.add(part)
                    on_progress(part.examples)
                    if tally.finding and not plan.survey:
                        break
            findings.extend(workers(shrunk, _sharing_the_time(_to_shrink(tally, subject, plan))))
    except KeyboardInterrupt:
        if not tally.examples:
            raise
        interrupted = True
    # Those that Ctrl-C, or a cluster out of time, has left unshrunk.
    findings += [task.finding for task in _to_shrink(tally, subject, plan)[len(findings) :]]
    groups = list(map(_explained, tally.records.by_cause(), findings))
    return Outcome(tally, time.monotonic() - began, findings, groups, interrupted)


def _keeping_time(plan: Shard) -> Shard:
    if not (plan.survey and plan.deadline):
        return plan
    kept = _FOR_SHRINKING * (plan.deadline - time.time())
    return attrs.evolve(
        plan, deadline=plan.deadline - kept, experiments_deadline=plan.deadline - kept / 2
    )


def _to_shrink(tally: Tally, subject: Subject, plan: Shard) -> list[Shrinking]:
    task = partial(Shrinking, bounds=plan.bounds, deadline=plan.deadline)
    tasks = [task(group.finding, cause=group.cause) for group in tally.records.by_cause()]
    if tally.finding and not plan.survey:
        return [task(tally.finding)]
    return [*tasks, task(tally.doubt)] if subject.strict and tally.doubt else tasks


def _explained(group: Group, finding: Finding) -> Group:
    cause = group.cause if finding.repeats else unrepeated(finding)
    return group._replace(cause=cause, finding=finding)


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
