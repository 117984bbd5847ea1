"""Rows that sum up other rows: totals, subtotals, means, and a sheet's own centre of gravity.

Two kinds of evidence count: the row's numbers (`odds`) and its name (`row_names`). A row that both
speak against is left out. Where the evidence is less, the user is asked, and where it is slight,
told.
"""

import math
from collections.abc import Collection, Sequence
from enum import IntEnum

import attrs
import numpy as np

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.numerals import rough
from aloc_trace.readers.tables.grid import SAMPLE, Grid, listed
from aloc_trace.readers.tables.odds import Block, Numbers
from aloc_trace.readers.tables.row_names import RowNames


class _Summary(IntEnum):
    NO = 0
    POSSIBLY = 1
    LIKELY = 2
    SURELY = 3


# The odds from which a row is likely a summary, by its name; and from which it surely is.
_ODDS_IF_UNLIKE, _ODDS_IF_FREE, _SURE_ODDS = 10, 200, 1000
# After so many rows in which none was found, only a table's last rows are tried.
_PATIENCE, _FOOT = 1000, 10
# Subtotals of subtotals may reach back over so many groups.
_GROUPS = 50


def summary_rows(
    columns: Sequence[Sequence[str]],
    names: RowNames,
    grid: Grid,
    computed: Collection[int],
    choice: str | None,
) -> list[int]:
    """The rows to leave out, from 0. `columns` are x, y and the quantities, the weight first.
    The rows in `computed` have a formula over other rows. `choice` is `--summaries`."""
    lines, word = grid.lines, grid.row_word
    if choice == "keep" or len(lines) < 2:
        return []
    found = dict.fromkeys(names.called, _Summary.POSSIBLY)
    if names.free or names.unlike or len(lines) <= _PATIENCE or _ends_heavily(columns):
        found |= _found(Numbers(columns[0], columns[1], columns[2:]), names)
    if not (names.names or names.unlike) and len(columns) > 2 and len(lines) <= _PATIENCE:
        # With no names to go by, even subtotals that add up get only a notice.
        rows = _found(Numbers(columns[0], columns[1], columns[2:]), attrs.evolve(names, free=True))
        found |= {row: _Summary.POSSIBLY for row in rows if rows[row] >= _Summary.LIKELY}
    found |= {row: _Summary.SURELY for row in computed if names.may_differ(row) or not names.names}
    _add_neighbours(found, names, len(lines))

    def named(rows: Sequence[int]) -> str:
        def one(row: int) -> str:
            name = names.called.get(row) or (names.names[row] if names.names else "")
            return f"{lines[row]} ({quoted(name)})" if name else str(lines[row])

        return f"{word}s {listed(rows, one)}" if len(rows) > 1 else f"{word} {one(rows[0])}"

    least = _Summary.POSSIBLY if choice == "drop" else _Summary.LIKELY
    left_out = sorted(row for row in found if found[row] >= least)
    if choice is None and _Summary.LIKELY in found.values():
        raise InputError(
            f"{named(left_out)} may hold the sum or the mean of other rows, and be no demand "
            "point; give --summaries drop or --summaries keep"
        )
    if left_out:
        notify(_left_out(left_out, grid, names, named(left_out)))
    for row in sorted(found.keys() - left_out)[:1]:
        name = f", {quoted(names.called[row])}," if row in names.called else ""
        notify(
            f"{word} {lines[row]}{name} is read as a point; "
            "if it holds totals or means, give --summaries drop"
        )
    for row in [row for row in names.apart if row not in found][:1]:
        notify(f"{named([row])} stands apart, but is read as a point; if it is none, remove it")
    return left_out


def _left_out(rows: Sequence[int], grid: Grid, names: RowNames, named: str) -> str:
    if len(rows) > 1:
        return f"{named} hold totals or means, and are left out; --summaries keep counts them"
    if rows[0] in names.called and rows[0] == len(grid.lines) - 1:
        name = quoted(names.called[rows[0]])
        last = f"{grid.row_word} {grid.lines[-1]}"
        return f"{last} holds totals, and is left out; --summaries keep counts {name}"
    return f"{named} holds totals or means, and is left out; --summaries keep counts it"


def _ends_heavily(columns: Sequence[Sequence[str]]) -> bool:
    """A long table shows by its top rows alone that its last weight is no sum."""
    return len(columns) > 2 and rough(columns[2][-1]) >= sum(map(rough, columns[2][:SAMPLE]))


def _found(numbers: Numbers, names: RowNames) -> dict[int, _Summary]:
    found, supposed = _scan(numbers, names, suppose=True)
    if supposed and not any(found[row] >= _Summary.LIKELY for row in found.keys() - supposed):
        found, _ = _scan(numbers, names, suppose=False)  # nothing bore them out
    if numbers.size > 3 and names.may_differ(0) and not found:
        rest = Block(1, numbers.size, numbers.sums(1, numbers.size).tolist())
        # A depot often comes first, in the middle, with the whole demand as its supply.
        evident = 0 in names.called or numbers.place_odds(0, rest) >= 10 * _SURE_ODDS
        if evident and numbers.weight_odds(0, rest):
            found[0] = _Summary.LIKELY
    return found


def _scan(numbers: Numbers, names: RowNames, suppose: bool) -> tuple[dict[int, _Summary], set[int]]:
    """Try rows from the top against the points above them: all, and those since a summary.

    A small group's subtotal shows little by itself, but the totals below add up only without it.
    So we may `suppose` such rows to be summaries. They are returned too.
    """
    last = numbers.size - 1
    rows = range(1, last + 1) if names.free else sorted((names.unlike | {last}) - {0})
    found: dict[int, _Summary] = {}
    supposed: set[int] = set()
    total, counted, tried = numbers.sums(0, 0), 0, 0
    # Where each group starts, and the sums of the points before it.
    groups = [(0, total)]
    for place, row in enumerate(rows):
        if tried > _PATIENCE and row < last - _FOOT and row not in names.called:
            continue
        total, counted, tried = total + numbers.sums(counted, row), row, tried + 1
        start = groups[-1][0]
        reach = groups[-_GROUPS:] if start == row else groups[-1:]
        blocks = [
            Block(first, row, (total - before).tolist())
            for first, before in dict([groups[0], *reach]).items()
        ]
        rivals = len(rows) - place
        verdict = max(_judged(numbers, names, row, block, rivals) for block in blocks)
        repeated = row == start + 1 and np.array_equal(numbers.row(row), numbers.row(start))
        if suppose and names.may_differ(row) and verdict < _Summary.LIKELY:
            odds = numbers.place_odds(row, blocks[-1]) if blocks[-1].size > 1 else 0
            if repeated or odds >= _ODDS_IF_UNLIKE * rivals:
                verdict = _Summary.SURELY if row in names.unlike else _Summary.LIKELY
                supposed.add(row)
        if verdict:
            found[row] = verdict
        if verdict >= _Summary.LIKELY:
            groups.append((row + 1, total))
            counted, tried = row + 1, 0
    return found, supposed


def _judged(numbers: Numbers, names: RowNames, row: int, block: Block, rivals: int) -> _Summary:
    """Among many `rivals`, the rows that are tried from here on, some will match by chance."""
    is_last = row == numbers.size - 1
    if block.size < (1 if is_last and row in names.called else 2):
        return _Summary.NO
    summed = numbers.summed(row, block)
    if row in names.called and any(summed[:3]):
        return _Summary.SURELY
    place = numbers.place_odds(row, block)
    if not names.may_differ(row):
        all_sums = len(summed) > 2 and all(summed[:3]) and block.size > 2
        return _Summary.POSSIBLY if all_sums or place >= 10 * _SURE_ODDS else _Summary.NO
    if any(summed[2:]) and all(map(math.isnan, numbers.row(row)[:2])):
        return _Summary.SURELY
    weight = numbers.weight_odds(row, block)
    unlike = row in names.unlike
    if unlike and (place >= _SURE_ODDS * rivals or (place and row in names.called)):
        return _Summary.SURELY
    at_foot = numbers.size - row <= rivals
    least = rivals * (_ODDS_IF_UNLIKE if unlike else _ODDS_IF_FREE)
    if place >= least or weight >= _SURE_ODDS * rivals:
        return _Summary.LIKELY
    # A sheet's own optimum is no mean, but may have the total weight beside it.
    if weight and unlike and at_foot and block.size > 2 and numbers.looks_derived(row, block):
        return _Summary.LIKELY
    slight = place > _ODDS_IF_UNLIKE * rivals or (weight and block.size > 2)
    return _Summary.POSSIBLY if slight and rivals <= 3 else _Summary.NO


def _add_neighbours(found: dict[int, _Summary], names: RowNames, size: int) -> None:
    """Beside the totals at a table's foot stand a median or a maximum, which are no points."""
    foot = []
    for row in reversed(range(max(2, size - _FOOT), size)):
        if row not in names.unlike and row not in found:
            break
        foot.append(row)
    sure = [row for row in foot if found.get(row, _Summary.NO) >= _Summary.LIKELY]
    for row in foot if sure else ():
        if row > min(sure) or row in names.called:
            found[row] = max(found.get(row, _Summary.NO), _Summary.LIKELY)
