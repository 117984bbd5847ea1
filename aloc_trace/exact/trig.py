"""Sines and cosines of ticks, as an interface and as rigorous balls."""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain, count
from typing import Any, TypeAlias

from flint import arb, ctx, fmpq

# A ball, a `Symbolic` or an integer: anything with +, − and ×, and division by an integer.
Real: TypeAlias = Any

# python-flint has one working precision for all threads.
_PRECISION_LOCK = threading.RLock()


class Trig(ABC):
    def __init__(self, half_turn: int) -> None:
        self.half_turn = half_turn

    @abstractmethod
    def cos(self, ticks: int) -> Real: ...

    @abstractmethod
    def sec(self, ticks: int) -> Real: ...

    def sin(self, ticks: int) -> Real:
        return self.cos(ticks - self.half_turn // 2)

    def csc(self, ticks: int) -> Real:
        return self.sec(ticks - self.half_turn // 2)


Expression: TypeAlias = Callable[[Trig], Real]


class _Balls(Trig):
    def __init__(self, half_turn: int) -> None:
        super().__init__(half_turn)
        self._known: dict[int, arb] = {}

    def cos(self, ticks: int) -> Real:
        if (ball := self._known.get(ticks)) is None:
            ball = self._known[ticks] = arb.cos_pi_fmpq(fmpq(ticks, self.half_turn))
        return ball

    def sec(self, ticks: int) -> Real:
        return 1 / self.cos(ticks)


@lru_cache(maxsize=32)
def _balls(half_turn: int, bits: int) -> _Balls:
    return _Balls(half_turn)


def refinements(half_turn: int, formula: Expression, bits: int = 128) -> Iterator[Any]:
    """The formula's result as ever smaller balls, each of which contains the true value."""
    for doubling in chain([0], count(4)):  # what the first try leaves open is usually far finer
        with _PRECISION_LOCK, ctx.workprec(bits << doubling):
            result = formula(_balls(half_turn, bits << doubling))
        yield result
