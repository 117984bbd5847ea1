"""Running a campaign's tasks on Dask, and saying what is wrong with a cluster that cannot."""

import logging
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pkgutil import resolve_name
from typing import Any

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.fuzz.judge import Judge, is_past
from aloc_trace.fuzz.programs.processes import polls
from aloc_trace.fuzz.subject import Subject
from aloc_trace.fuzz.workers import Result, Task, Workers, perform

_POLL_SECONDS = 0.25
# How long a campaign with no deadline waits for a worker, and any campaign for a connection.
_PATIENCE_SECONDS, _CONNECT_SECONDS = 30, 10
# What a task may need after the deadline to wind up, beyond one run of the program.
_GRACE_SECONDS = 3
# Dask drops a task that it cannot load, so a function of the standard library asks first.
_PROBE = f"{__name__}:__name__"


@contextmanager
def dask_cluster(subject: Subject, address: str, deadline: float | None) -> Iterator[Workers]:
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
            yield _Cluster(client, subject, deadline).run
        except dask.KilledWorker as error:
            raise InputError(
                f"one shard cost {error.allowed_failures + 1} Dask workers their lives: the "
                "program kills the process that runs it, or takes all the memory"
            ) from None
        except (OSError, CancelledError) as error:
            raise InputError(f"the Dask cluster at {quoted(address)} was lost: {error}") from None


class _OutOfTimeError(Exception):
    pass


class _Cluster:
    def __init__(self, client: Any, subject: Subject, deadline: float | None) -> None:
        self._client, self._subject, self._deadline = client, subject, deadline
        self._probes: dict[str, Any] = {}  # a future for each worker ever seen
        self._threads = 0
        self._last_staffed = time.monotonic()
        self._has_answered = False
        try:
            client.run_on_scheduler(resolve_name, _PROBE)
        except (ImportError, AttributeError) as error:
            raise _lacks_us("the Dask scheduler", error) from None
        if not client.nthreads():
            notify("the scheduler has no workers yet; waiting for one (dask worker ADDRESS)")

    def run(
        self, work: Callable[[Task, Judge], Result], tasks: Iterable[Task]
    ) -> Generator[Result, None, None]:
        """The scheduler runs a lost worker's tasks again, and a task gives the same result."""
        running: deque[Any] = deque()
        try:
            while not any(probe.status == "finished" for probe in self._probes.values()):
                self._look_around()
                time.sleep(_POLL_SECONDS / 10)
            for task in tasks:
                running.append(
                    self._client.submit(_on_worker, work, task, self._subject, pure=False)
                )
                if len(running) >= 2 * max(1, self._threads):
                    yield self._next_result(running)
            while running:
                yield self._next_result(running)
        except _OutOfTimeError:
            notify("the time is up, and work that the Dask cluster has not returned is left out")
        finally:
            with suppress(OSError):
                self._client.cancel(list(running))

    def _next_result(self, running: deque[Any]) -> Any:
        while True:
            self._look_around()
            # Dask's own timeout may leave a warning about an exception that nobody retrieved.
            for _ in polls(_POLL_SECONDS, bool):
                if running[0].done():
                    self._has_answered = True
                    return running.popleft().result()
                time.sleep(_POLL_SECONDS / 50)
            if self._deadline and is_past(self._deadline + self._subject.timeout + _GRACE_SECONDS):
                self._give_up("no Dask worker returned a result in the time given")

    def _look_around(self) -> None:
        """Workers come and go."""
        threads = self._client.nthreads()
        self._threads = sum(threads.values())
        for worker in threads.keys() - self._probes.keys():
            self._probes[worker] = self._client.submit(
                resolve_name, _PROBE, workers=[worker], priority=1, pure=False
            )
        for worker, probe in self._probes.items():
            if probe.status == "error" and isinstance(error := probe.exception(), _UNLOADABLE):
                raise _lacks_us(f"the Dask worker at {quoted(worker, 80)}", error)
        is_ready = any(probe.status == "finished" for probe in self._probes.values())
        if threads and not is_ready and self._deadline and is_past(self._deadline + _GRACE_SECONDS):
            self._give_up("no Dask worker was free in the time given")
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

    def _give_up(self, reason: str) -> None:
        raise _OutOfTimeError if self._has_answered else InputError(reason)


_UNLOADABLE = (ImportError, AttributeError)


def _lacks_us(who: str, error: BaseException) -> InputError:
    return InputError(f"{who} cannot load this version of aloc-trace ({error}); install it there")


def _on_worker(work: Callable[[Task, Judge], Result], task: Task, subject: Subject) -> Any:
    """Dask cannot stop a thread. But it marks a task that the client has cancelled, or that has
    lost its client in whatever way, and the task watches for that."""
    from distributed import Reschedule, get_worker

    worker: Any = get_worker()
    state = worker.state.tasks[worker.get_current_task()]

    def called_off() -> bool:
        return state.state != "executing" or worker.status.name in ("closing", "closed")

    if (result := perform(work, task, subject, called_off)) is None:
        raise Reschedule  # if only this worker is going, another takes the task
    return result
