"""A row of units under a header, told from a first point whose numbers are bad."""

import re
from collections.abc import Callable, Sequence
from itertools import zip_longest

_BRACKETED = re.compile(r"[(\[].*[)\]]")
_UNIT = re.compile(rf"{_BRACKETED.pattern}|[^\W\d_]{{1,2}}|.*(?:°|deg|grad).*|met(?:er|re)s?")


def are_units(row: Sequence[str], below: Sequence[str], is_number: Callable[[str], bool]) -> bool:
    """The row has words and no number over the numbers below it. If it has a name as a point
    would, those words must look like units, as "unknown" does not."""
    pairs = [(cell.strip(), under) for cell, under in zip_longest(row, below, fillvalue="")]
    if any(is_number(cell) or cell[:1].isdigit() for cell, _ in pairs):
        return False
    over_numbers = [cell for cell, under in pairs if is_number(under)]
    units = [cell for cell in over_numbers if re.search(r"[^\W_]|[°%]", cell)]
    if len(units) < min(2, len(over_numbers)) or not units:
        return False
    names = [cell for cell, under in pairs if not is_number(under) and re.match(r"\w", cell)]
    return not names or sum(bool(_UNIT.fullmatch(unit.lower())) for unit in units) >= 2


def evidently_units(row: Sequence[str]) -> bool:
    """No header would be so: all is in brackets, or a short word is there twice."""
    cells = [cell.strip().lower() for cell in row if cell.strip()]
    repeated = any(cells.count(cell) > 1 and _UNIT.fullmatch(cell) for cell in cells[:50])
    return repeated or all(map(_BRACKETED.fullmatch, cells))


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
