"""How finely a list of numbers was printed."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import zip_longest

from aloc_trace.readers.visits import Numeral


def roundings(
    rows: Sequence[Sequence[Numeral]], apart: Sequence[bool] = ()
) -> list[list[Fraction]]:
    """For each number, half a unit of the last place that it was rounded to.

    A row that stands `apart` is judged alone.
    """
    marked = list(zip_longest(rows, apart))
    pooled = iter(_pooled([row for row, alone in marked if not alone]))
    return [_pooled([row])[0] if alone else next(pooled) for row, alone in marked]


def _pooled(rows: Sequence[Sequence[Numeral]]) -> list[list[Fraction]]:
    """Of rows that were all printed in one way.

    A program prints either so many decimals or so many digits, and may drop trailing zeros. So `63`
    beside `58.9585` means 63.0000, and the coarser of the two readings covers either habit. The
    first row is no evidence of that, as it may just echo the input. But where zeros are seen to be
    kept, or a column has the same decimals throughout, each number has just the decimals it shows.
    """
    sample = [n for row in rows[1:] or rows for n in row if n.last_place is not None]
    finest = min((n.last_place or 0 for n in sample), default=0)
    significant = max((n.digits for n in sample), default=0)
    padded = any(numeral.padded for row in rows for numeral in row)
    fixed = [
        padded or (len(column) > 1 and column[0].decimals > 1 and _all_alike(column))
        for column in zip(*rows, strict=True)
    ]

    def rounding(numeral: Numeral, fixed: bool) -> Fraction:
        if (own := numeral.last_place) is None:
            return Fraction(0)
        place = max(finest, own + numeral.digits - significant) if numeral.value else finest
        return Fraction(10) ** (own if fixed and own < 0 else min(own, place)) / 2

    return [list(map(rounding, row, fixed)) for row in rows]


def _all_alike(column: Sequence[Numeral]) -> bool:
    return len({numeral.decimals for numeral in column}) == 1
