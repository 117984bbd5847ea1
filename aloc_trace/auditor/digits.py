"""How finely a list of numbers was printed."""

from collections.abc import Sequence
from fractions import Fraction

import attrs

from aloc_trace.readers.paths import Numeral


@attrs.frozen
class Digits:
    """The finest place and the most significant digits among some numbers.

    A program prints either so many decimals or so many digits, and may drop trailing zeros. So `63`
    beside `58.9585` means 63.0000, and the coarser of the two readings covers either habit.
    """

    last_place: int | None
    significant: int

    @classmethod
    def of(cls, numerals: Sequence[Numeral]) -> "Digits":
        places = [numeral.last_place for numeral in numerals if numeral.last_place is not None]
        return cls(min(places, default=None), max((n.digits for n in numerals), default=0))

    def rounding(self, numeral: Numeral) -> Fraction:
        """Half a unit of the last place that `numeral` was rounded to."""
        if numeral.last_place is None or self.last_place is None:
            return Fraction(0)
        place = self.last_place
        if numeral.value:
            place = max(place, numeral.last_place + numeral.digits - self.significant)
        return Fraction(10) ** place / 2


def roundings(rows: Sequence[Sequence[Numeral]]) -> list[list[Fraction]]:
    """For each number. The first row is not counted, as it may just echo the input."""
    digits = Digits.of([numeral for row in rows[1:] or rows for numeral in row])
    return [[digits.rounding(numeral) for numeral in row] for row in rows]
