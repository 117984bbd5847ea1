"""Coordinates that are angles. Their minutes and seconds, and the mark of their hemisphere, may
stand in the same cell or in columns of their own. The mark may also be in the column's name."""

import re
from collections.abc import Collection, Sequence
from collections.abc import Set as AbstractSet
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.cells import Cells, Typed, joined, numbers_of
from aloc_trace.readers.numerals import rough, rough_column
from aloc_trace.readers.options import Options
from aloc_trace.readers.tables import names
from aloc_trace.readers.tables.grid import Table, listed

_NORTH_SOUTH = frozenset({"N", "S", "NORTH", "SOUTH"})
_EAST_WEST = frozenset({"E", "W", "EAST", "WEST"})
_SOUTH_WEST = frozenset({"S", "W", "SOUTH", "WEST"})
_QUADRANTS = {"NE", "NW", "SE", "SW"}
# Degrees within which points are of one region, and not on two sides of the globe.
_REGION = 10

_SYMBOLS = str.maketrans("º˚度′’‘´`分″”“秒−–", "°°°''''''\"\"\"\"--")
_LETTERED = re.compile(r"(?<=\d)d\s*([\d.,]+)m(?:\s*([\d.,]+)s)?")
_DEGREE_WORD = re.compile(r"(?<=[\d\s])deg(?:rees?)?\b\.?", re.IGNORECASE)
_MARK = r"[^\W\d_]{1,9}(?:\.\s?[^\W\d_]{1,3})?\.?"
_NUMBER = r"[0-9]{1,12}(?:[.,][0-9]{1,30})?"
_ANGLE = re.compile(
    rf"""(?:(?P<before>{_MARK})\s*)? (?P<sign>[+-]?) (?P<degrees>{_NUMBER})
    (?: (?:\s*°\s*|[\s:-]+) (?P<minutes>{_NUMBER})
        (?: (?:\s*'\s*|[\s:-]+) (?P<seconds>{_NUMBER}) (?:\s*(?:"|''))? | \s*' )?
      | \s*° )?
    (?:\s*(?P<after>{_MARK}))?""",
    re.VERBOSE,
)
_NOT_OF_A_NUMBER = re.compile(r"[^0-9.,+ eE-]|^[eE]|[eE]$")
_NOT_OF_NUMBERS = re.compile(r"[^0-9.,+ \0-]")
# How the names of minutes and of seconds end. Under a merged heading they have none.
_SIXTIETHS = [
    re.compile(r"^$|(?:m|min\w*|мин\w*|分|['′])\W*$", re.IGNORECASE),
    re.compile(r"^$|(?:s|se[ckg]\w*|сек\w*|秒|[\"″]|'')\W*$", re.IGNORECASE),
]
_SIGN = re.compile(r"^\s*[+-]?(?=[0-9.])")
# For each column that may hold hemispheres, its marks.
_Marks = dict[int, set[str]]


class Angle(NamedTuple):
    """`number` is a table's cell, with no regard to `mark`. `in_degrees` says that the cell has
    the degree's symbol, and `in_minutes` that it has minutes."""

    number: str
    mark: str
    in_degrees: bool
    in_minutes: bool

    @property
    def is_evident(self) -> bool:
        """Unlike "100 km" or "12:30", this is an angle whatever its column is called."""
        return self.in_degrees or self.mark in _NORTH_SOUTH | _EAST_WEST


def read_angle(cell: str) -> Angle | None:
    """None for a bare number, and for what is no angle.

    >>> read_angle("33°52′30″ S")[:2]
    ('271/8', 'S')
    """
    if len(cell) > 80:
        return None
    text = _DEGREE_WORD.sub("°", cell.strip().translate(_SYMBOLS))
    text = _LETTERED.sub(lambda found: f"°{found[1]}'{found[2] or ''}", text)
    if not (found := _ANGLE.fullmatch(text)) or (found["before"] and found["after"]):
        return None
    mark = _plain_mark(found["before"] or found["after"] or "")
    parts = [part for part in found.group("degrees", "minutes", "seconds") if part]
    if not (mark or "°" in text or ":" in text or len(parts) == 3):
        return None
    number: str | None = found["sign"] + parts[0]
    if len(parts) > 1 or "°" in text:  # degrees have no thousands, so any mark is the decimal one
        number = _sexagesimal(found["sign"], parts)
    return None if number is None else Angle(number, mark, "°" in text, len(parts) > 1)


def _sexagesimal(sign: str, parts: list[str]) -> str | None:
    """Degrees, minutes and perhaps seconds as one exact number, if they can be those."""
    if not all(re.fullmatch(_NUMBER, part) for part in parts):
        return None
    if len(parts) == 1:
        return Typed(sign + parts[0].replace(",", "."))
    values = [Fraction(part.replace(",", ".")) for part in parts]
    if any(value.denominator > 1 for value in values[:-1]) or max(values[1:]) > 60:
        return None
    return Typed(f"{sign}{sum(value / 60**place for place, value in enumerate(values))}")


def _plain_mark(text: str) -> str:
    return re.sub(r"[\W_]", "", text).upper()


def x_comes_first(first: AbstractSet[str], second: AbstractSet[str]) -> bool | None:
    """What the marks of two coordinates say about their order, if anything."""
    if first & _NORTH_SOUTH or second & _EAST_WEST:
        return False
    return True if first & _EAST_WEST or second & _NORTH_SOUTH else None


def can_be_degrees(longitudes: Cells, latitudes: Cells) -> bool:
    lon, lat = np.abs(rough_column(longitudes)), np.abs(rough_column(latitudes))
    return not ((lon > 360).any() or (lat > 90).any())


def angle_columns(table: Table, columns: Sequence[int]) -> dict[int, bool]:
    """Those in which half the cells are angles, and whether they must be places. Those have
    minutes, or hemispheres and more than whole numbers; a slope of 12° or a gate 12E has not."""
    found = {}
    for at in columns:
        cells = table.sample(at)
        angles = [a for a in map(read_angle, cells) if a and (a.is_evident or a.mark == "O")]
        marks = {angle.mark for angle in angles} - {""}
        lettered = bool(marks) and (marks <= _NORTH_SOUTH or marks <= _EAST_WEST | {"O"})
        if 2 * len(angles) >= len(cells) and (lettered or any(a.in_degrees for a in angles)):
            fine = any(angle.in_degrees or not angle.number.isdigit() for angle in angles)
            found[at] = (lettered and fine) or any(angle.in_minutes for angle in angles)
    return found


def order_by_marks(table: Table, first: int, second: int, free: Sequence[int]) -> bool | None:
    """Whether x comes first, if hemispheres in these two columns or in `free` ones show that."""
    cells = ([*map(read_angle, table.sample(at))] for at in (first, second))
    order = x_comes_first(*({angle.mark for angle in angles if angle} for angles in cells))
    if order is None and (pair := _pair(_mark_columns(table, free), first, second)):
        return pair[0] < pair[1]
    return order


def minute_columns(table: Table, degrees: int) -> list[int]:
    """The columns of minutes and seconds that follow a column of whole degrees."""
    found = []
    for at, name in zip(range(degrees + 1, len(table.header)), _SIXTIETHS, strict=False):
        if not name.search(table.name(at)[-40:]):
            break
        whole = all(rough(cell).is_integer() for cell in table.sample(at - 1))
        cells = table.sample(at)
        if not (whole and cells and all(0 <= rough(cell) <= 60 for cell in cells)):
            break
        found.append(at)
    if found and any("max" in names.words(name) for name in table.header):
        return []  # beside a maximum, "min" is no minute
    return found


class Axis(NamedTuple):
    """x or y, and the columns that it is made from. `cells` take no account of `marks`, which has
    each row's hemisphere or is empty. `in_degrees` says that the cells showed them to be angles."""

    cells: Cells
    columns: list[int]
    title: str
    marks: Sequence[str] = ()
    in_degrees: bool = False


def with_minutes(table: Table, axes: list[Axis], free: Collection[int]) -> list[Axis]:
    """Join the columns of minutes and seconds, as far as both axes have them."""
    runs = [[at for at in minute_columns(table, axis.columns[0]) if at in free] for axis in axes]
    if not (places := min(map(len, runs))):
        return axes

    def joined_up(columns: list[int]) -> Axis:
        rows = zip(table.lines, *(table.columns[at] for at in columns), strict=True)
        title = f"{', '.join(map(table.title, columns[:-1]))} and {table.title(columns[-1])}"
        return Axis([_from_parts(row, line) for line, *row in rows], columns, title, (), True)

    return [joined_up(axis.columns + run[:places]) for axis, run in zip(axes, runs, strict=True)]


def _from_parts(parts: list[str], line: int) -> str:
    whole, *rest = (part.strip() for part in parts)
    if not whole:
        return ""
    sign = "-" if whole.startswith(("-", "−")) else ""
    number = _sexagesimal(sign, [whole.lstrip("+-−"), *(part or "0" for part in rest)])
    if number is None:
        raise InputError(f"{quoted(' '.join(parts))} is not degrees and minutes", line=line)
    return number


def with_angles_read(axis: Axis, expected: bool) -> Axis:
    """Turn the cells that are angles into numbers and marks. Where angles are `expected`, by the
    column's name or the user's word, any word is a mark."""
    if numbers_of(axis.cells) is not None or not _NOT_OF_NUMBERS.search(joined(axis.cells)):
        return axis
    cells, marks, in_degrees = list(axis.cells), [""] * len(axis.cells), axis.in_degrees
    rows = [row for row, cell in enumerate(cells) if _NOT_OF_A_NUMBER.search(cell)]
    expected = expected and 2 * len(rows) >= len(cells)  # one word among numbers is a bad value
    for row in rows:
        angle = read_angle(cells[row])
        if angle and (expected or angle.is_evident or angle.mark == "O"):
            cells[row], marks[row] = angle.number, angle.mark
            in_degrees |= angle.in_degrees or angle.in_minutes
    return axis._replace(cells=cells, marks=marks if any(marks) else (), in_degrees=in_degrees)


def _mark_columns(table: Table, free: Sequence[int]) -> _Marks:
    """The columns that hold a few short words and nothing else, with those words."""

    def few(cells: Cells) -> set[str]:
        marks = set(map(_plain_mark, set(cells))) - {""}
        short = all(mark.isalpha() and len(mark) <= 8 for mark in marks)
        return marks if short and len(marks) <= 4 else set()

    likely = [at for at in free if table.is_text(at) and few(table.sample(at))]
    english = _NORTH_SOUTH | _EAST_WEST | _QUADRANTS
    if len(likely) == 1 and not few(table.sample(likely[0])) <= english:
        return {}  # other languages are known only by a pair of columns
    return {at: marks for at in likely if (marks := few(table.columns[at]))}


def _pair(marks: _Marks, x: int, y: int) -> tuple[int, int] | None:
    """A column of E and W and one of N and S, both in initials or both in words. Of each kind we
    take the nearest after its coordinate."""
    of_x = [at for at in marks if marks[at] <= _EAST_WEST]
    of_y = [at for at in marks if marks[at] <= _NORTH_SOUTH]
    if not (of_x and of_y):
        return None
    a, b = min(of_x, key=lambda at: abs(at - x - 0.5)), min(of_y, key=lambda at: abs(at - y - 0.5))
    return (a, b) if _are_initials(marks[a]) == _are_initials(marks[b]) else None


def _are_initials(marks: set[str]) -> bool:
    return all(len(mark) == 1 or (len(mark) == 2 and not mark.isascii()) for mark in marks)


def with_hemispheres(
    table: Table, x: Axis, y: Axis, free: Sequence[int], in_degrees: bool, options: Options
) -> list[Axis]:
    """Give the axes the marks of other columns, or of names such as "longitude (°W)"."""
    free = [at for at in free if at not in x.columns + y.columns]
    marks = {} if x.marks or y.marks else _mark_columns(table, free)
    pair = _sure_pair(table, marks, x, y, in_degrees) if marks else None
    may_give_signs = in_degrees or _pair(marks, x.columns[-1], y.columns[-1])

    def words(axis: Axis) -> set[str]:
        return set(map(str.upper, names.words(table.name(axis.columns[0]))))

    axes = []
    for which, (axis, other, letters) in enumerate([(x, y, _EAST_WEST), (y, x, _NORTH_SOUTH)]):
        at = pair[which] if pair else None
        if may_give_signs and not pair:
            at = _doubtful_column(table, marks, axis, other, letters, options)
        named = letters & (words(axis) - words(other))
        if at is not None:
            own = [_own_mark(_plain_mark(cell), letters) for cell in table.columns[at]]
            if "" in own and len(set(own)) > 2:
                notify(f"rows with no mark in {table.title(at)} count as positive")
            title = f"{axis.title} with {table.title(at)}"
            axis = Axis(axis.cells, [*axis.columns, at], title, own)
        elif in_degrees and named and named <= _SOUTH_WEST and not (axis.marks or _has_signs(axis)):
            notify(f"{axis.title} is read as negative, by its name; if not, give --negative none")
            axis = axis._replace(marks=[min(named)[0]] * len(axis.cells))
        axes.append(axis)
    return axes


def _sure_pair(
    table: Table, marks: _Marks, x: Axis, y: Axis, in_degrees: bool
) -> tuple[int, int] | None:
    """Columns of E and W and of N and S give signs if each adjoins its coordinate, or if those are
    places with no signs. So do other words where hemispheres would stand, and then `signed` asks
    what they mean."""
    beside = [(x.columns[-1] + 1, y.columns[-1] + 1), (x.columns[0] - 1, y.columns[0] - 1)]
    english = _pair(marks, x.columns[-1], y.columns[-1])
    is_plane = names.say_plane(table.name(x.columns[0]), table.name(y.columns[0]))
    if english not in beside and (is_plane or _has_signs(x) or _has_signs(y)):
        return None
    end = max(beside[0])
    for a, b in [*beside, (end, end + 1) if x.columns < y.columns else (end + 1, end)]:
        if all(0 < len(marks.get(at, ())) <= 2 for at in (a, b)) and marks[a] != marks[b]:
            both = marks[a] | marks[b]
            if (a, b) in beside and (in_degrees or _are_initials(both)):
                return english or (a, b)
            is_foreign = in_degrees and not "".join(both).isascii()
            if _are_initials(both) and (is_foreign or ("O" in both and marks[b] <= _NORTH_SOUTH)):
                return english or (a, b)
    return english


def _doubtful_column(
    table: Table, marks: _Marks, axis: Axis, other: Axis, letters: frozenset[str], options: Options
) -> int | None:
    """Any other column of N and S gives signs only if its name or the user says so. It may as well
    be a district, or the way that a bus goes."""
    for at in marks:
        own = {_own_mark(mark, letters) for mark in marks[at]}
        if own <= letters and own & _SOUTH_WEST:
            if options.negative is not None or names.is_hemisphere(table.name(at)):
                return at
            if _has_signs(axis) or _has_signs(other):
                continue
            cure = f"give --negative {'S,W' if _are_initials(own) else 'South,West'}"
            doubt = f"{table.title(at)} may give the hemisphere; if so {cure}"
            is_in_place = _are_initials(own) or at == axis.columns[-1] + 1
            if is_in_place and not (len(own) > 1 and _one_region(axis, other)):
                raise InputError(f"{doubt}, and if not, --negative none")
            notify(doubt)
    return None


def _one_region(axis: Axis, other: Axis) -> bool:
    """Whether the points lie together, far from where `axis` would change its sign."""
    own, others = (np.nan_to_num(rough_column(each.cells)) for each in (axis, other))
    return bool(max(np.ptp(own), np.ptp(others)) < min(_REGION, own.min(), 180 - own.max()))


def _own_mark(mark: str, letters: frozenset[str]) -> str:
    """The mark for one axis: of SW, that is S or W."""
    return min(letters.intersection(mark)) if mark in _QUADRANTS else mark


def _has_signs(axis: Axis) -> bool:
    return bool(re.search("\0 *[-−–]", "\0" + joined(axis.cells)))


def signed(table: Table, x: Axis, y: Axis, numbers: list[Cells], options: Options) -> list[Cells]:
    """The `numbers` of x and y, negative where their marks mean south or west. Only English says
    which do: O is east in German and west in Spanish, and S is north in Czech."""
    if not (found := {*x.marks, *y.marks} - {""}):
        return numbers
    where = " and ".join(sorted({table.title(axis.columns[-1]) for axis in (x, y) if axis.marks}))
    negative: AbstractSet[str] = _SOUTH_WEST
    if options.negative is not None:
        negative = set(map(_plain_mark, options.negative.split(","))) - {"NONE", ""}
        if negative and (unlisted := (_SOUTH_WEST & found) - negative):
            notify(f"{quoted(min(unlisted))} in {where} is positive, as --negative leaves it out")
    elif not found <= _NORTH_SOUTH | _EAST_WEST:
        raise InputError(
            f"the marks {listed(map(quoted, sorted(found)))} in {where} may be hemispheres; list "
            "all that mean south or west, as in --negative S,O, or give --negative none"
        )
    elif x_comes_first({*x.marks}, {*y.marks}) is False and (options.x is None or options.project):
        raise InputError(
            f"a mark in {where} is a hemisphere of the other axis; if the columns are the other "
            f"way round, give {table.flags(y.columns[0], x.columns[0])}"
        )
    result = list(numbers)
    for at, axis in enumerate((x, y)):
        if axis.marks:  # a minus beside the mark says the same again
            rows = zip(numbers[at], axis.marks, strict=True)
            result[at] = [_SIGN.sub("-", cell) if mark in negative else cell for cell, mark in rows]
    return result
