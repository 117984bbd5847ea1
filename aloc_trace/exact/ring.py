"""The operators that follow from addition and multiplication."""

from abc import ABC, abstractmethod
from typing import Any, Self

from flint import fmpq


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
