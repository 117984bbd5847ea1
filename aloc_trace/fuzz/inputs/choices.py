"""The generator's only source of variety: a run of small whole numbers, of which 0 is the simplest.

A search takes them from a seeded random generator, which is quick, and keeps them. Hypothesis
supplies them for the public strategies, and shrinks those that a search has kept.
"""

from collections.abc import Callable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")

# Hypothesis mixes the larger literals of whatever modules happen to be imported into its draws,
# which would make a seed mean different problems in different processes.
_MOST = 100


class Choices:
    """`source(k)` gives a number from 0 to k − 1. `made` has a byte for each that it gave."""

    def __init__(self, source: Callable[[int], int]) -> None:
        self._source = source
        self.made = bytearray()

    @classmethod
    def at_random(cls, random: Random) -> "Choices":
        # Of its methods, Python promises only of random() that a seed keeps its meaning.
        return cls(lambda count: int(random.random() * count))

    def below(self, count: int) -> int:
        if count > _MOST:
            return (self.below(-(-count // _MOST)) * _MOST + self.below(_MOST)) % count
        if count == 1:
            return 0
        self.made.append(choice := self._source(count))
        return choice

    def between(self, least: int, most: int) -> int:
        return least + self.below(most - least + 1)

    def one_of(self, options: Sequence[T]) -> T:
        return options[self.below(len(options))]

    def some_of(self, options: Sequence[T], least: int, most: int) -> list[T]:
        """Different ones."""
        left = list(options)
        count = self.between(least, min(most, len(left)))
        return [left.pop(self.below(len(left))) for _ in range(count)]
