"""Where a campaign's tasks run: in this process or in a pool. cluster.py adds Dask.

Results come in the tasks' order, so the way of running changes only how long it takes.
"""

import multiprocessing
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from aloc_trace.errors import InputError
from aloc_trace.fuzz.judge import Judge
from aloc_trace.fuzz.programs.processes import (
    CalledOffError,
    end_everything,
    end_programs_on_sigterm,
)
from aloc_trace.fuzz.subject import Subject

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_JOBS = 256


class Workers(Protocol):
    def __call__(
        self, work: Callable[[Task, Judge], Result], tasks: Iterable[Task]
    ) -> Generator[Result, None, None]:
        """Closing the generator calls off the tasks that have not finished."""


def perform(
    work: Callable[[Task, Judge], Result], task: Task, subject: Subject, stop: Callable[[], bool]
) -> Result | None:
    try:
        with Judge(subject, stop) as judge:
            return work(task, judge)
    except CalledOffError:
        return None


@contextmanager
def this_process(subject: Subject) -> Iterator[Workers]:
    with Judge(subject) as judge:

        def run(
            work: Callable[[Task, Judge], Result], tasks: Iterable[Task]
        ) -> Generator[Result, None, None]:
            return (work(task, judge) for task in tasks)

        yield run


@contextmanager
def local_pool(subject: Subject, jobs: int) -> Iterator[Workers]:
    if jobs > _MOST_JOBS:
        raise InputError(f"--jobs is past the limit of {_MOST_JOBS}")
    context = multiprocessing.get_context("spawn")
    current = context.RawValue("q", 0)
    pool = ProcessPoolExecutor(jobs, context, _prepare_worker, (current,))

    def run(
        work: Callable[[Task, Judge], Result], tasks: Iterable[Task]
    ) -> Generator[Result, None, None]:
        running: deque[Future[Any]] = deque()
        try:
            for task in tasks:
                running.append(pool.submit(_in_worker, work, task, subject, current.value))
                if len(running) >= 2 * jobs:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        except BrokenExecutor:
            raise InputError(
                "a worker process was killed, by the program or for want of memory"
            ) from None
        finally:
            current.value += 1

    try:
        yield run
    finally:
        current.value += 1
        pool.shutdown(cancel_futures=True)


# In a worker process: the number of the round of tasks that the parent still wants. Workers are
# asked to stop, since killing one could leave the pool's queues locked.
_current: Any = None


def _prepare_worker(current: Any) -> None:
    global _current
    _current = current
    signal.signal(signal.SIGINT, lambda *_: None)  # Ctrl-C is for the parent to handle
    end_programs_on_sigterm()
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    """One that is killed outright cannot tell its workers."""
    if parent := multiprocessing.parent_process():
        parent.join()
        end_everything()


def _in_worker(
    work: Callable[[Task, Judge], Result], task: Task, subject: Subject, round_: int
) -> Result | None:
    return perform(work, task, subject, lambda: _current.value != round_)
