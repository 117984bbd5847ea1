"""Formulas: functions of a `Trig`, which supplies cosines and square roots.

One formula is evaluated in two ways: on rigorous balls, for its size, and on the symbols of a
`Field`, for the exact test for zero.
"""

import threading
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import chain, count
from typing import Any, Self, TypeAlias

from flint import arb, ctx, fmpq

# A ball, a symbol or a rational: anything with +, − and ×, and division by an integer.
Real: TypeAlias = Any

# python-flint has one working precision for all threads.
_PRECISION_LOCK = threading.RLock()


class Trig:
    """The cosines of ticks, and the square roots that make the cosines of integer vectors.

    Balls have both. Symbols have just the kind that their field is made of.
    """

    half_turn: int
    one: Real

    def cos(self, ticks: int) -> Real:
        raise NotImplementedError

    def sec(self, ticks: int) -> Real:
        raise NotImplementedError

    def root(self, radicand: int) -> Real:
        raise NotImplementedError

    def sin(self, ticks: int) -> Real:
        return self.cos(ticks - self.half_turn // 2)

    def csc(self, ticks: int) -> Real:
        return self.sec(ticks - self.half_turn // 2)


Expression: TypeAlias = Callable[[Trig], Real]


class Field(ABC):
    """The numbers that one norm leads to, with their exact test for zero."""

    half_turn: int

    @abstractmethod
    def is_zero(self, expression: Expression) -> bool: ...

    @abstractmethod
    def relations(self, formula: Callable[[Trig], list[Real]]) -> list[tuple[int, ...]] | None:
        """Integer rows such that Σ n_i·formula[i] = 0 iff every row is orthogonal to n.

        None where they would cost more than they save.
        """


class _Balls(Trig):
    def __init__(self, half_turn: int) -> None:
        self.half_turn, self.one = half_turn, arb(1)
        self._known: dict[int, arb] = {}

    def cos(self, ticks: int) -> Real:
        if (ball := self._known.get(ticks)) is None:
            ball = self._known[ticks] = arb.cos_pi_fmpq(fmpq(ticks, self.half_turn))
        return ball

    def sec(self, ticks: int) -> Real:
        return 1 / self.cos(ticks)

    def root(self, radicand: int) -> Real:
        return arb(radicand).sqrt()


@lru_cache(maxsize=256)
def _balls(half_turn: int, bits: int) -> _Balls:
    return _Balls(half_turn)


def refinements(field: Field, formula: Expression, bits: int = 128) -> Iterator[Any]:
    """The formula's result as ever smaller balls, each of which contains the true value."""
    for doubling in chain([0], count(4)):  # what the first try leaves open is usually far finer
        with _PRECISION_LOCK, ctx.workprec(bits << doubling):
            result = formula(_balls(field.half_turn, bits << doubling))
        yield result


class Ring(ABC):
    """A number of a commutative ring that holds the rationals."""

    __slots__ = ()

    @abstractmethod
    def __add__(self, other: Any) -> Self: ...

    @abstractmethod
    def __mul__(self, other: Any) -> Self: ...

    def __radd__(self, other: Any) -> Self:
        return self.__add__(other)

    def __rmul__(self, other: Any) -> Self:
        return self.__mul__(other)

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: Any) -> Self:
        return self.__add__(-other)

    def __rsub__(self, other: Any) -> Self:
        return (-self).__add__(other)

    def __truediv__(self, divisor: int) -> Self:
        return self * fmpq(1, divisor)
