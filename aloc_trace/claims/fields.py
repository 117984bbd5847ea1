"""Every form of output becomes lines of fields. A field is a name with its numbers as printed.

Some fields only make sense together: x with y, and a slope with the k before it. `tidied` joins
them, whatever form they came from.
"""

import re
from functools import lru_cache
from typing import NamedTuple

from aloc_trace.claims.names import UNNAMED, Name, Role, name_of
from aloc_trace.errors import InputError

# The quantities that have a list of values in each iteration.
LISTS = ("s", "J", "slopes", "z", "distance", "sign", "rank", "winners", "vertices")
# So many coordinates may come before the other half of the first.
_MOST_WAITING = 8
_WHOLE = re.compile(r"([0-9]{1,9})(?:\.0?|/1)?")
_OF_A_CANDIDATE = ("z", "distance", "sign", "rank")


class UnclearLayoutError(InputError):
    """The output cannot be read as it stands, but could be if the user gave its layout."""


class Field(NamedTuple):
    """A value is None where the output says that there is none. `indices` are those in the name,
    or else the k or j of each item. A field is `grouped` if brackets, or names of their own, show
    that its values belong together."""

    name: Name
    values: tuple[str | None, ...]
    indices: tuple[int, ...] = ()
    grouped: bool = False

    @property
    def is_pair(self) -> bool:
        return len(self.values) == 2 and self.values != (None, None)

    @property
    def whole_number(self) -> int | None:
        match = len(self.values) == 1 and _WHOLE.fullmatch(str(self.values[0]))
        return int(match[1]) if match else None


class Line(NamedTuple):
    """`words` are in lower case; a record or a row of a table has none. `block` is the heading,
    the table or the key that it stands under. `heading` is the name that it leaves to the lines
    below, as a title or an open list does."""

    number: int
    fields: list[Field]
    words: tuple[str, ...] = ()
    block: Name = UNNAMED
    heading: Name | None = None


def named(text: str, *values: str | None) -> Field:
    """A field that the layout shows to be this quantity of ours."""
    name, indices = name_of(text)
    return Field(name.as_given(), values, indices, len(values) > 1)


def tidied(lines: list[Line]) -> list[Line]:
    tidy = []
    for at, line in enumerate(lines):
        if line.words and any(field.name.means("z", "distance", "slopes") for field in line.fields):
            neighbours = lines[max(at - 1, 0) : at] + lines[at + 1 : at + 2]
            repeated = any(other.words == line.words for other in neighbours)
            line = line._replace(fields=_slopes(_candidates(line.fields), repeated))
        tidy.append(line)
    has_halves = any(field.name.axis for line in tidy for field in line.fields)
    return _with_whole_points(tidy) if has_halves else tidy


def _candidates(fields: list[Field]) -> list[Field]:
    """In `j=2 z=(63, 10) distance=87`, each value is about the j that was last named."""
    if not any(field.name.means("z", "distance") for field in fields):
        return fields
    families = [_family_in(field) for field in fields]
    indices = next((family for family in families if family), ())
    result = []
    for at, field in enumerate(fields):
        if families[at]:
            indices = families[at]
            continue
        if at and families[at - 1] and field.is_pair and not field.name.label:
            field = field._replace(name=name_of("z")[0])
        if field.name.means("z") and field.indices:
            indices = field.indices[-1:]
        elif not field.indices and (
            field.name.means(*_OF_A_CANDIDATE) or field.name.label in ("d", "t")
        ):
            field = field._replace(indices=indices)
        result.append(field)
    return result


def _family_in(field: Field) -> tuple[int, ...]:
    counts = field.name.label == "j" or (field.name.means("z") and len(field.name.label) > 1)
    return (field.whole_number,) if counts and field.whole_number is not None else ()


def _slopes(fields: list[Field], repeated: bool) -> list[Field]:
    """Where `k=1 slope=0.17` comes several times in a row, k is no choice but an index."""
    ks = [field for field in fields if field.name.means("k") and field.whole_number is not None]
    if not ks or not (repeated or len(ks) > 1):
        return fields
    slopes = [field for field in fields if field.name.means("slopes") and not field.indices]
    if len(ks) != len(slopes) or any(field.grouped or field.name.axis for field in fields):
        return fields
    # Whatever else such a line gives is about that direction, and not about the iteration.
    rest = [f._replace(name=f.name.as_other()) for f in fields if f not in ks and f not in slopes]
    pairs = zip(ks, slopes, strict=True)
    return rest + [slope._replace(indices=(k.whole_number or 0,)) for k, slope in pairs]


class _Half(NamedTuple):
    """Field number `at` of a line has one coordinate, or that of each point in a list."""

    line: Line
    at: int

    @property
    def field(self) -> Field:
        return self.line.fields[self.at]


def _with_whole_points(lines: list[Line]) -> list[Line]:
    """With the halves of each point, such as x and y or x1 and x2, as one field."""
    result: list[Line] = []
    waiting: list[_Half] = []
    for number, fields, words, block, _ in lines:
        result.append(line := Line(number, [], words, block))
        for field in fields:
            if not field.name.axis:
                line.fields.append(field)
            elif half := _other_half(field, waiting):
                waiting.remove(half)
                half.line.fields[half.at], *further = _whole(half.field, field)
                half.line.fields.extend(further)
            else:
                if len(field.values) > 1:  # a point, unless a list of y comes before the next one
                    waiting = [half for half in waiting if len(half.field.values) == 1]
                waiting.append(_Half(line, len(line.fields)))
                line.fields.append(field)
                if len(waiting) > _MOST_WAITING:
                    _leave_single(waiting.pop(0))
    for half in waiting:
        _leave_single(half)
    return result


def _other_half(field: Field, waiting: list[_Half]) -> _Half | None:
    """The last that fits and has its role, as x_old has for y_old; or else the last that fits."""
    fitting = [half for half in waiting if _are_halves(half.field, field)]
    alike = [half for half in fitting if half.field.name.role == field.name.role]
    return (alike or fitting)[-1] if fitting else None


def _are_halves(one: Field, other: Field) -> bool:
    if one.name.quantities != other.name.quantities or len(one.values) != len(other.values):
        return False
    if one.name.axis != other.name.axis:
        return True
    return one.indices != other.indices and len(one.values) == 1


def _whole(one: Field, other: Field) -> list[Field]:
    """A point, or one for each item of two lists."""
    is_in_turn = (one.name.axis, one.indices) < (other.name.axis, other.indices)
    x, y = (one, other) if is_in_turn else (other, one)
    name = _name_of_both(one.name, x.name.label, len(x.values) > 1)
    indices = x.indices if x.indices == y.indices else ()
    return [
        Field(name, pair, indices, grouped=True) for pair in zip(x.values, y.values, strict=True)
    ]


@lru_cache(maxsize=256)
def _name_of_both(first: Name, label: str, is_list: bool) -> Name:
    return first._replace(label=label, axis="", role=first.role or (Role.PATH if is_list else None))


def _leave_single(half: _Half) -> None:
    """With no y, `x=63,97` is a point. Any other lone coordinate is a mistake."""
    field = half.field
    if len(field.values) != 1 or not field.name.means("x"):
        return
    values = tuple((field.values[0] or "").split(","))
    if len(values) == 2:
        half.line.fields[half.at] = field._replace(values=values)
    elif not (field.name.qualified or field.name.role or field.name.set_aside):
        missing = "x" if field.name.axis == "y" else "y"
        raise UnclearLayoutError(f"{missing} is missing", line=half.line.number)
