"""Columns that give the hemispheres of two unsigned coordinates."""

import re
from collections.abc import Sequence

from aloc_trace.errors import InputError, notify
from aloc_trace.readers.numerals import rough
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.degrees import EAST_WEST, NORTH_SOUTH, SOUTH_WEST, plain_mark
from aloc_trace.readers.tables.grid import Grid

_QUADRANTS = {"NE", "NW", "SE", "SW"}
_ENGLISH = NORTH_SOUTH | EAST_WEST | _QUADRANTS
# Degrees within which points are of one region, and not on two sides of the globe.
_REGION = 10
_Marks = dict[int, set[str]]


def mark_columns(grid: Grid, free: Sequence[int]) -> _Marks:
    """The columns that hold a few short words and nothing else, with those words."""

    def few(cells: Sequence[str]) -> set[str]:
        marks = set(map(plain_mark, set(cells))) - {""}
        short = all(mark.isalpha() and len(mark) <= 8 for mark in marks)
        return marks if short and len(marks) <= 4 else set()

    likely = [at for at in free if few(grid.sample(at))]
    if len(likely) == 1 and not few(grid.sample(likely[0])) <= _ENGLISH:
        return {}  # other languages are known only by a pair of columns
    return {at: marks for at in likely if (marks := few(grid.column(at)))}


def english_pair(marks: _Marks, x: int, y: int) -> tuple[int, int] | None:
    """A column of E and W and one of N and S: of each kind, the nearest after its coordinate."""
    pair = []
    for axis, letters in ((x, EAST_WEST), (y, NORTH_SOUTH)):
        found = [at for at in marks if marks[at] <= letters]
        if not found:
            return None
        pair.append(min((abs(at - axis - 0.5), at) for at in found)[1])
    alike = _are_initials(marks[pair[0]]) == _are_initials(marks[pair[1]])
    return (pair[0], pair[1]) if alike else None


def hemisphere_columns(
    grid: Grid, marks: _Marks, x: Sequence[int], y: Sequence[int], settled: bool, degrees: bool
) -> tuple[int | None, int | None]:
    """The columns of marks for x and for y, which are each made from a run of columns.

    `settled` says that `--negative` is given, and `degrees` that x and y are known to be angles.
    """
    signed = any(has_signs(grid.column(run[0])) for run in (x, y))
    beside = [(x[-1] + 1, y[-1] + 1), (x[0] - 1, y[0] - 1)]
    planar = names.say_plane(grid.name(x[0]), grid.name(y[0]))
    english = english_pair(marks, x[-1], y[-1])
    if english and (english in beside or not signed):
        if planar and english not in beside and not settled:
            _ask(grid, marks, english)
        return english
    for a, b in () if signed else beside:
        if a in marks and b in marks and _may_be_hemispheres(marks[a], marks[b], degrees, planar):
            return a, b
    end = max(x[-1], y[-1])
    after = (end + 1, end + 2) if x[0] < y[0] else (end + 2, end + 1)
    if all(at in marks and _are_initials(marks[at]) for at in after) and not signed:
        foreign = not "".join(marks[after[0]] | marks[after[1]]).isascii()
        if (degrees and foreign) or (marks[after[1]] <= NORTH_SOUTH and "O" in marks[after[0]]):
            return after
    if not degrees:
        return None, None
    lone = [
        _lone(grid, marks, own, other, letters, settled, signed)
        for own, other, letters in ((x, y, EAST_WEST), (y, x, NORTH_SOUTH))
    ]
    return lone[0], lone[1]


def has_signs(cells: Sequence[str]) -> bool:
    joined = "\n".join(["", *cells]).replace(" ", "")
    return any(f"\n{minus}" in joined for minus in "-−–")


def _may_be_hemispheres(first: set[str], second: set[str], degrees: bool, planar: bool) -> bool:
    """Whether two columns that stand each beside its coordinate are marks in some language."""
    english = [marks for marks in (first, second) if marks <= NORTH_SOUTH or marks <= EAST_WEST]
    if any(marks & SOUTH_WEST for marks in english) and _are_initials(first | second):
        return not planar or any(len(marks) == 2 for marks in english)
    if planar or first == second or max(len(first), len(second)) > 2:
        return False
    return degrees or _are_initials(first | second)


def _are_initials(marks: set[str]) -> bool:
    return all(len(mark) == 1 or (len(mark) == 2 and not mark.isascii()) for mark in marks)


def own_mark(cell: str, letters: frozenset[str]) -> str:
    """A cell's mark for one axis: of SW, that is S or W."""
    mark = plain_mark(cell)
    return next(letter for letter in mark if letter in letters) if mark in _QUADRANTS else mark


def _lone(
    grid: Grid,
    marks: _Marks,
    own: Sequence[int],
    other: Sequence[int],
    letters: frozenset[str],
    settled: bool,
    signed: bool,
) -> int | None:
    """One column of N and S may as well be a district, or the way that a bus goes."""
    for at, found in marks.items():
        found = {own_mark(mark, letters) for mark in found}
        if not (found <= letters and found & SOUTH_WEST):
            continue
        name = grid.name(at)
        if settled or re.search("hemi", name, re.IGNORECASE) or _is_named_for_axis(name):
            return at
        if signed:
            continue
        spelt_out = len(min(found, key=len)) > 1 and at != own[-1] + 1
        if not (spelt_out or (len(found) > 1 and _one_region(grid, own[0], other[0]))):
            _ask(grid, marks, [at])
        notify(f"{grid.title(at)} is not read as a hemisphere; if it is one, give --negative")
    return None


def _is_named_for_axis(name: str) -> bool:
    held = names.has_word(name, names.LATITUDE) or names.has_word(name, names.LONGITUDE)
    return held or plain_mark(name) in ("NS", "EW", "WE")


def _one_region(grid: Grid, own: int, other: int) -> bool:
    """Whether the points lie together, far from where `own` would change its sign."""
    values, others = (
        sorted(v for v in map(rough, grid.column(at)) if v >= 0) for at in (own, other)
    )
    if not (values and others):
        return False
    spread = max(values[-1] - values[0], others[-1] - others[0])
    return spread < min(_REGION, values[0], 180 - values[-1])


def _ask(grid: Grid, marks: _Marks, columns: Sequence[int]) -> None:
    negative = {mark for at in columns for mark in marks[at] if set(mark) & {"S", "W"}} - {"EAST"}
    if negative:
        listed = "S,W" if negative & _QUADRANTS else ",".join(sorted(negative))
        titles = " and ".join(map(grid.title, columns))
        raise InputError(
            f"{titles} may give the hemisphere; if so give --negative {listed}, "
            "and if not, --negative none"
        )
