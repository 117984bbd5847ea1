"""Where a campaign's tasks run: in this process, in a pool of processes, or on a Dask cluster.

Results come in the tasks' order, so the way of running changes only how long it takes.
"""

import logging
import multiprocessing
import signal
import threading
import time
import uuid
from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor, wait
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pkgutil import resolve_name
from typing import Any, Protocol, TypeAlias, TypeVar

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.fuzz.harness import Harness, Subject, is_past
from aloc_trace.fuzz.programs import CalledOffError, end_everything, end_programs_on_sigterm

Task = TypeVar("Task")
Result = TypeVar("Result")
Work: TypeAlias = Callable[[Task, Harness], Result]


class Workers(Protocol):
    def map(self, work: Work[Task, Result], tasks: Iterable[Task]) -> Generator[Result, None, None]:
        """Closing the generator calls off the tasks that have not finished."""


def workers_for(
    subject: Subject, jobs: int, scheduler: str | None, deadline: float | None
) -> AbstractContextManager[Workers]:
    if scheduler is not None:
        return _cluster(subject, scheduler, deadline)
    return _pool(subject, jobs) if jobs > 1 else _this_process(subject)


@contextmanager
def _this_process(subject: Subject) -> Iterator[Workers]:
    with Harness(subject) as harness:
        yield _ThisProcess(harness)


class _ThisProcess:
    def __init__(self, harness: Harness) -> None:
        self._harness = harness

    def map(self, work: Work[Task, Result], tasks: Iterable[Task]) -> Generator[Result, None, None]:
        return (work(task, self._harness) for task in tasks)


class _OutOfTimeError(Exception):
    pass


class _Elsewhere(ABC):
    """Other processes, which can run `width` tasks at once."""

    width: int

    def map(self, work: Work[Task, Result], tasks: Iterable[Task]) -> Generator[Result, None, None]:
        """Twice as many tasks are kept under way, so that no worker waits for its next."""
        futures: deque[Any] = deque()

        def next_result() -> Any:
            self._wait_for(futures[0])
            return futures.popleft().result()

        try:
            for task in tasks:
                futures.append(self._submit(work, task))
                if len(futures) >= 2 * self.width:
                    yield next_result()
            while futures:
                yield next_result()
        except _OutOfTimeError:
            notify("the time is up, and work that the workers have not returned is left out")
        finally:
            self._call_off(list(futures))

    @abstractmethod
    def _submit(self, work: Work[Task, Result], task: Task) -> Any:
        """A future."""

    @abstractmethod
    def _wait_for(self, future: Any) -> None: ...

    @abstractmethod
    def _call_off(self, futures: list[Any]) -> None:
        """A task that has begun cannot be stopped from outside, so it keeps asking."""


# A pool of processes

_MOST_JOBS = 256


@contextmanager
def _pool(subject: Subject, jobs: int) -> Iterator[Workers]:
    if jobs > _MOST_JOBS:
        raise InputError(f"--jobs is past the limit of {_MOST_JOBS}")
    pool = _Pool(subject, jobs)
    try:
        yield pool
    except BrokenExecutor:
        reason = "a worker process was killed, by the program or for want of memory"
        raise InputError(reason) from None
    finally:
        pool.close()


class _Pool(_Elsewhere):
    """Each task has the number of its round, and is wanted while that is the `_current` one.
    Workers are asked to stop, since killing one could leave the pool's queues locked."""

    def __init__(self, subject: Subject, jobs: int) -> None:
        context = multiprocessing.get_context("spawn")
        self._subject, self.width = subject, jobs
        self._current = context.RawValue("q", 0)
        self._executor = ProcessPoolExecutor(jobs, context, _prepare_worker, (self._current,))

    def _submit(self, work: Work[Task, Result], task: Task) -> Any:
        return self._executor.submit(_in_pool, work, task, self._subject, self._current.value)

    def _wait_for(self, future: Any) -> None:
        wait([future])

    def _call_off(self, futures: list[Any]) -> None:
        self._current.value += 1

    def close(self) -> None:
        self._call_off([])
        self._executor.shutdown(cancel_futures=True)


# In a worker process: the pool's current round.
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


def _in_pool(work: Work[Task, Result], task: Task, subject: Subject, round_: int) -> Result:
    with Harness(subject, is_unwanted=lambda: _current.value != round_) as harness:
        return work(task, harness)


# A Dask cluster

_POLL_SECONDS = 0.25
# How long a campaign with no deadline waits for a worker, and any campaign for a connection.
_PATIENCE_SECONDS, _CONNECT_SECONDS = 30, 10
# What a task may need after the deadline to wind up, beyond one run of the program.
_GRACE_SECONDS = 3
# Dask drops a task that it cannot load, so a function of the standard library asks first.
_PROBE = f"{__name__}:_on_cluster.__name__"
_UNLOADABLE = (ImportError, AttributeError)


@contextmanager
def _cluster(subject: Subject, address: str, deadline: float | None) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[dask]" in the checkout') from None
    dask: Any = distributed
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = dask.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TimeoutError) as error:
        raise InputError(f"no Dask scheduler answers at {quoted(address)}: {error}") from None
    with client:
        try:
            cluster = _Cluster(client, subject, deadline)
            cluster.wait_until_ready()
            yield cluster
        except dask.KilledWorker:
            raise InputError(
                "one shard cost every Dask worker that ran it its life: the program kills the "
                "process that runs it, or takes all the memory"
            ) from None
        except (OSError, CancelledError) as error:
            raise InputError(f"the Dask cluster at {quoted(address)} was lost: {error}") from None


class _Cluster(_Elsewhere):
    """The scheduler runs a lost worker's tasks again, and a task gives the same result."""

    def __init__(self, client: Any, subject: Subject, deadline: float | None) -> None:
        self._client, self._subject, self._deadline = client, subject, deadline
        self._probes: dict[str, Any] = {}  # a future for each worker ever seen
        self._last_staffed = time.monotonic()
        self._has_answered = False

    def wait_until_ready(self) -> None:
        """Until the scheduler and some worker have shown that they can load our tasks."""
        try:
            self._client.run_on_scheduler(resolve_name, _PROBE)
        except _UNLOADABLE as error:
            raise _lacks_us("the Dask scheduler", error) from None
        if not self._client.nthreads():
            notify("the scheduler has no workers yet; waiting for one (dask worker ADDRESS)")
        self._look_around()
        while not any(probe.done() and not _error_of(probe) for probe in self._probes.values()):
            if self._is_late(_GRACE_SECONDS):
                self._give_up("no Dask worker was free in the time given")
            time.sleep(_POLL_SECONDS / 10)
            self._look_around()

    def _submit(self, work: Work[Task, Result], task: Task) -> Any:
        name = f"aloc-trace-{uuid.uuid4()}"
        # Dask would take a bare copy of the key for a reference to the task itself.
        job = partial(_on_cluster, work, task, self._subject, name)
        return self._client.submit(job, key=name)

    def _wait_for(self, future: Any) -> None:
        while True:
            self._look_around()
            # Dask's own timeout may leave a warning about an exception that nobody retrieved.
            for _ in range(50):
                if future.done():
                    self._has_answered = True
                    return
                time.sleep(_POLL_SECONDS / 50)
            if self._is_late(self._subject.timeout + _GRACE_SECONDS):
                self._give_up("no Dask worker returned a result in the time given")

    def _call_off(self, futures: list[Any]) -> None:
        with suppress(OSError):
            self._client.cancel(futures)

    def _look_around(self) -> None:
        """Workers come and go."""
        threads = self._client.nthreads()
        self.width = max(1, sum(threads.values()))
        for worker in threads.keys() - self._probes.keys():
            self._probes[worker] = self._client.submit(
                resolve_name, _PROBE, workers=[worker], priority=1, pure=False
            )
        for worker, probe in self._probes.items():
            if isinstance(error := _error_of(probe), _UNLOADABLE):
                raise _lacks_us(f"the Dask worker at {quoted(worker, 80)}", error)
        if threads:
            self._last_staffed = time.monotonic()
            return
        lack = "the Dask scheduler has no workers; start one with dask worker ADDRESS"
        if self._probes:
            lack = "every Dask worker was lost; the program may be killing the process that runs it"
        if is_past(self._deadline):
            self._give_up(lack)
        if not self._deadline and time.monotonic() > self._last_staffed + _PATIENCE_SECONDS:
            raise InputError(lack)

    def _is_late(self, grace: float) -> bool:
        return self._deadline is not None and is_past(self._deadline + grace)

    def _give_up(self, reason: str) -> None:
        raise _OutOfTimeError if self._has_answered else InputError(reason)


def _error_of(future: Any) -> BaseException | None:
    error: BaseException | None = future.exception() if future.done() else None
    return error


def _lacks_us(who: str, error: BaseException) -> InputError:
    return InputError(f"{who} cannot load this version of aloc-trace ({error}); install it there")


def _on_cluster(work: Work[Task, Result], task: Task, subject: Subject, key: str) -> Result:
    """The scheduler drops a task that its client has cancelled, or that has lost its client in
    whatever way. So the task asks now and then whether it is still listed."""
    import distributed

    dask: Any = distributed
    client, address = dask.get_client(), dask.get_worker().address
    ask_at, is_listed = time.monotonic() + _POLL_SECONDS, True

    def is_unwanted() -> bool:
        nonlocal ask_at, is_listed
        if is_listed and time.monotonic() > ask_at:
            try:
                is_listed = key in client.processing([address])[address]
            except Exception:  # this worker is closing, or has lost its scheduler
                is_listed = False
            ask_at = time.monotonic() + _POLL_SECONDS
        return not is_listed

    try:
        with Harness(subject, is_unwanted) as harness:
            return work(task, harness)
    except CalledOffError:
        raise dask.Reschedule from None  # if only this worker is going, another takes the task
