"""Running shards here, in local processes or on Dask.

Results are read in the shards' order and the first finding ends the campaign, so the way of running
changes only how long it takes.
"""

import multiprocessing
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
from contextlib import closing
from functools import partial
from itertools import count
from typing import Any

import attrs

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.fuzz.programs import end_programs_on_sigterm
from aloc_trace.fuzz.shards import Shard, Tally, run_shard

_SHARD = 100
# Targeting climbs within one shard, so a hunt needs long ones.
_HUNT_SHARD = 1_000
_MOST_JOBS = 256


def campaign(
    plan: Shard, examples: int | None, jobs: int = 1, scheduler: str | None = None
) -> Generator[Tally, None, None]:
    """Each shard's tally, up to the first finding. With `examples` None, until the deadline."""
    if jobs > _MOST_JOBS:
        raise InputError(f"--jobs is past the limit of {_MOST_JOBS}")
    shards = _shards(plan, examples)
    if scheduler is not None:
        tallies = _on_dask(shards, scheduler)
    else:
        tallies = _in_processes(shards, jobs) if jobs > 1 else (run_shard(s) for s in shards)
    with closing(tallies):
        for tally in tallies:
            yield tally
            if tally.finding:
                return


def _shards(plan: Shard, examples: int | None) -> Iterator[Shard]:
    size = _HUNT_SHARD if plan.hunt else _SHARD
    for number in count():
        left = size if examples is None else examples - number * size
        if left <= 0 or (number and plan.overdue):
            return
        yield attrs.evolve(plan, number=number, examples=min(size, left))


def _in_order(
    shards: Iterator[Shard], submit: Callable[..., Any], ahead: Callable[[], int]
) -> Iterator[Tally]:
    running: deque[Any] = deque()
    for shard in shards:
        running.append(submit(shard))
        if len(running) >= ahead():
            yield running.popleft().result()
    while running:
        yield running.popleft().result()


# In a worker process: the event by which the parent calls the work off. Workers are asked to stop
# between examples, since killing one could leave the pool's queues locked.
_called_off: Any = None


def _prepare_worker(called_off: Any) -> None:
    global _called_off
    _called_off = called_off
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the parent to handle
    end_programs_on_sigterm()


def _in_worker(shard: Shard) -> Tally:
    return run_shard(shard, _called_off.is_set)


def _in_processes(shards: Iterator[Shard], jobs: int) -> Generator[Tally, None, None]:
    context = multiprocessing.get_context("spawn")
    called_off = context.Event()
    pool = ProcessPoolExecutor(jobs, context, _prepare_worker, (called_off,))
    try:
        yield from _in_order(shards, lambda s: pool.submit(_in_worker, s), lambda: 2 * jobs)
    except BrokenExecutor:
        raise InputError("a worker process was killed, perhaps for want of memory") from None
    finally:
        called_off.set()
        pool.shutdown(cancel_futures=True)


def _on_dask(shards: Iterator[Shard], address: str) -> Generator[Tally, None, None]:
    try:
        from distributed import Client
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[dask]" in the checkout') from None
    connect: Any = Client
    try:
        client = connect(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, TimeoutError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None

    def ahead() -> int:
        return 2 * max(1, sum(client.nthreads().values()))

    with client:
        if not client.nthreads():
            notify("the scheduler has no workers yet; waiting for one (dask worker ADDRESS)")
        try:
            # The scheduler runs a lost worker's shards again, and a shard gives the same result.
            yield from _in_order(shards, partial(client.submit, run_shard, pure=False), ahead)
        except (OSError, CancelledError) as error:
            raise InputError(f"the Dask cluster at {quoted(address)} was lost: {error}") from None
