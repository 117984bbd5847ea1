"""Numbers and walks as people read them, for the terminal and for figures alike."""

import math
from collections import deque
from collections.abc import Iterable
from itertools import pairwise
from typing import Generic, TypeVar

import attrs

from aloc_trace.log.events import Ranks
from aloc_trace.model.problem import Point, Problem

T = TypeVar("T")


def number(value: float, places: int = 4) -> str:
    """Rounded to so many places, without trailing zeros. What is not zero never shows as zero."""
    text = f"{value:.{max(places, 0)}f}"
    if value and (abs(value) >= 1e15 or places > 12 or not text.strip("-0.")):
        digits = places + 1 + math.floor(math.log10(abs(value))) if math.isfinite(value) else 1
        return min(f"{value:.{min(max(digits, 2), 17)}g}", repr(value), key=len)
    text = text.rstrip("0").rstrip(".") if "." in text else text
    return min(text, repr(value), key=len) if value else "0"


def ranks(s: Ranks, most: int = 12) -> str:
    more = ", …" if len(s) > most else ""
    return f"[{', '.join(map(number, s[:most]))}{more}]"


@attrs.frozen
class Notation:
    """Decimal places that suit the scale of one problem."""

    length_places: int
    slope_places: int
    value_places: int

    @classmethod
    def of(cls, problem: Problem, places: int = 4) -> "Notation":
        lattice = problem.lattice
        extent = (lattice.extent or 1) / lattice.scale
        weight = lattice.total_weight / lattice.weight_scale

        def suited(size: float) -> int:
            return places + max(0, -math.floor(math.log10(size)))

        return cls(suited(extent / problem.n**0.5), suited(weight), suited(extent * weight))

    def telling_apart(self, values: Iterable[float]) -> "Notation":
        """With enough places to show that F falls through `values`, as far as doubles can."""
        places = self.value_places
        for high, low in pairwise(values):
            if high - low > 1e-13 * high:
                places = max(places, -math.floor(math.log10(high - low)))
        return attrs.evolve(self, value_places=places)

    def length(self, length: float) -> str:
        return number(length, self.length_places)

    def point(self, point: Point) -> str:
        return f"({self.length(point[0])}, {self.length(point[1])})"

    def slope(self, slope: float) -> str:
        return number(slope, self.slope_places)

    def value(self, value: float) -> str:
        return number(value, self.value_places)


class Ends(Generic[T]):
    """The first and last few items of a stream of any length."""

    def __init__(self, each: int, items: Iterable[T] = ()) -> None:
        self.head: list[T] = []
        self.tail: deque[T] = deque(maxlen=each)
        self.count, self._each = 0, each
        for item in items:
            self.add(item)

    def add(self, item: T) -> None:
        (self.head if self.count < self._each else self.tail).append(item)
        self.count += 1

    @property
    def elided(self) -> int:
        return self.count - len(self.head) - len(self.tail)
