"""A row of units under a header, told from a first point whose numbers are bad."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest

from aloc_trace.readers.tables import names

_BRACKETED = re.compile(r"[(\[].*[)\]]")
_UNIT = re.compile(
    rf"{_BRACKETED.pattern}|[^\W\d_]{{1,2}}|.*(?:°|deg|grad).*|.*met(?:er|re)s?|miles|feet"
)
_COUNT = re.compile(r"1|10+ ?[^\W\d_]+")


def are_units(row: Sequence[str], below: Sequence[str], is_number: Callable[[str], bool]) -> bool:
    """The row has words and no number over the numbers below it. If it has a name as a point
    would, those words must look like units, as "unknown" does not."""
    pairs = [(cell.strip(), under) for cell, under in zip_longest(row, below, fillvalue="")]
    over_numbers = [cell for cell, under in pairs if is_number(under)]
    evident = sum(bool(_UNIT.fullmatch(cell.lower())) for cell in over_numbers) >= 2
    # Beside evident units, "1" and "1000 t" are units too.
    numbers = [cell for cell, _ in pairs if is_number(cell) or cell[:1].isdigit()]
    if numbers and not (evident and all(_COUNT.fullmatch(cell) for cell in numbers)):
        return False
    units = [cell for cell in over_numbers if re.search(r"[^\W_]|[°%]", cell)]
    labels = [cell for cell, under in pairs if not is_number(under) and re.match(r"\w", cell)]
    dashes = all(cell.strip("()[]") in ("", "-", "–") for cell in over_numbers)
    return evident or (not labels and bool(over_numbers) and (dashes or bool(units)))


def evidently_units(row: Sequence[str]) -> bool:
    """No header would be so: all is in brackets, or a short word is there twice, or there are only
    short words and a gap."""
    cells = [cell.strip().lower() for cell in row if cell.strip()]
    repeated = any(cells.count(cell) > 1 and _UNIT.fullmatch(cell) for cell in cells[:50])
    sparse = len(cells) < len(row) and not names.WEIGHTS[0].intersection(cells)
    return (
        repeated
        or (sparse and all(map(_UNIT.fullmatch, cells)))
        or all(map(_BRACKETED.fullmatch, cells))
    )


def with_units(header: Sequence[str], units: Sequence[str]) -> list[str]:
    """Names such as "x (km)", so that the user sees them. Between spaces a cell can be left out,
    and then nothing shows which unit is whose."""
    if len(units) != len(header):
        return list(header)
    bare = [unit.strip(" ()[]-") for unit in units]
    return [
        f"{name.strip()} ({unit})" if unit and name.strip() else name
        for name, unit in zip(header, bare, strict=True)
    ]
