"""Running the generator under Hypothesis: as a strategy, to shrink, and to climb."""

import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any, TypeVar

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis import strategies as st
from hypothesis.configuration import set_hypothesis_home_dir
from hypothesis.database import InMemoryExampleDatabase

from aloc_trace.fuzz.inputs.choices import Choices

T = TypeVar("T")


@cache
def _below(count: int) -> st.SearchStrategy[int]:
    return st.integers(0, count - 1)


def strategy(generate: Callable[[Choices], T]) -> st.SearchStrategy[T]:
    @st.composite
    def generated(draw: st.DrawFn) -> T:
        return generate(Choices(lambda count: draw(_below(count))))

    return generated()


def shrink(generate: Callable[[Choices], T], made: bytes, fails: Callable[[T], bool]) -> None:
    """Put ever simpler examples to `fails`, from the one that the choices `made` give.

    `fuzz_one_input` takes a byte for each choice and stores a failing example; a run then reuses
    and shrinks what is stored.
    """
    database = InMemoryExampleDatabase()
    test = _test(generate, fails, "shrink", database=database, phases=[Phase.reuse, Phase.shrink])
    with _running():
        with suppress(_FoundError):
            test.hypothesis.fuzz_one_input(made)
        if any(database.data.values()):
            test()


def climb(
    generate: Callable[[Choices], T], score: Callable[[T], int], seed: str, examples: int
) -> None:
    """Put examples to `score`, steering towards high ones."""

    def fails(example: T) -> bool:
        hypothesis.target(score(example))
        return False

    phases = [Phase.generate, Phase.target]
    with _running():
        _test(generate, fails, seed, database=None, phases=phases, max_examples=examples)()


class _FoundError(Exception):
    pass


class _Escape(BaseException):
    """Carries an exception past Hypothesis, which would take it for a failure to shrink."""


def _test(
    generate: Callable[[Choices], T], fails: Callable[[T], bool], seed: str, **settings: Any
) -> Any:
    def test(example: T) -> None:
        try:
            failed = fails(example)
        except Exception as error:
            raise _Escape(error) from None
        if failed:
            raise _FoundError

    # The seed goes on first, since it would clear the settings' database.
    seeded = hypothesis.seed(seed)(hypothesis.given(strategy(generate))(test))
    return hypothesis.settings(
        derandomize=False,
        deadline=None,
        verbosity=Verbosity.quiet,
        report_multiple_bugs=False,
        suppress_health_check=list(HealthCheck),
        **settings,
    )(seeded)


@contextmanager
def _running() -> Iterator[None]:
    # Hypothesis would otherwise leave its caches in the user's folder.
    set_hypothesis_home_dir(os.devnull)
    escaped = None
    try:
        with suppress(_FoundError):
            yield
    except _Escape as escape:
        escaped = escape.args[0]
    finally:
        set_hypothesis_home_dir(None)
    # Raised in the handler, it would be its own context, and could not be sent between processes.
    if escaped:
        raise escaped
