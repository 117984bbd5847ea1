"""A field is a name with its numbers as they were printed. Names are looked up as quantities."""

import re
from functools import lru_cache
from typing import NamedTuple

from aloc_trace.verifier.quantities import QUANTITIES


def _by_name(column: str) -> dict[str, tuple[str, ...]]:
    meanings: dict[str, tuple[str, ...]] = {}
    for quantity, row in QUANTITIES.items():
        for name in getattr(row, column).split():
            meanings[name] = (*meanings.get(name, ()), quantity)
    return meanings


USUAL, VAGUE = _by_name("names"), _by_name("vague")
# What a log calls each quantity. Where the format is ours, these names leave no doubt.
OWN = {
    "r": "r", "start": "start", "x": "x", "s": "s", "f": "F", "j": "J", "slopes": "slopes",
    "slope": "slopes", "df": "slopes", "u": "u", "k": "k", "z": "z", "candidates": "z",
    "distance": "distance", "sign": "sign", "rank": "rank", "winners": "winners", "kind": "kind",
    "vertices": "vertices", "f*": "optimal_value",
}  # fmt: skip
KINDS = dict.fromkeys(["segment", "line", "edge"], "segment") | {"point": "point"}
KINDS |= dict.fromkeys(["region", "polygon", "area"], "region")
# Words that show a line to be about the end of the walk, or its beginning.
CLOSING = re.compile(r"optim|x?opt$|final|result|answer|solution|converge|done|end$|minimum|.*\*")
OPENING = {"start", "starting", "initial"}
_FILLERS = re.compile(rf"{CLOSING.pattern}|(?:the|with|and|at|is|total|best|min|function)$")
_SPELLINGS = {
    "px": "x", "lon": "x", "longitude": "x", "easting": "x",
    "py": "y", "lat": "y", "latitude": "y", "northing": "y",
    "fmin": "f", "fbest": "f", "fk": "f", "fr": "f", "fstar": "f*", "fopt": "f*",
    "xr": "x", "xk": "x", "sr": "s", "ur": "u", "zkj": "z", "dfa": "df",
}  # fmt: skip
_LETTERS = re.compile(r"[\s$\\(\[{\"']*+(∂?)\+?([^\W\d]*+'?)")


class Name(NamedTuple):
    """`key` is the name in lower case, less its decoration; `indices` has the numbers in that.

    `axis` is "x" or "y" where it names half a point, as `z1_x` does.
    """

    key: str
    indices: tuple[int, ...] = ()
    axis: str = ""


class Field(NamedTuple):
    """`label` is the name as it is shown. `pairs` says whether the values were bracketed in twos.

    A field is `firm` if its format, or the user, says what it is, and `qualified` if other words
    may change its sense, as in "change in F". A `move` is a point after an arrow. In an `optional`
    list, None is an item that is not given. A name is `signed` if = or : follows it.
    """

    key: str
    label: str
    values: tuple[str | None, ...]
    indices: tuple[int, ...] = ()
    axis: str = ""
    pairs: bool = False
    firm: bool = False
    qualified: bool = False
    move: bool = False
    optional: bool = False
    signed: bool = True


class Line(NamedTuple):
    """`words` are in lower case; a row of a table has none."""

    number: int
    fields: list[Field]
    words: tuple[str, ...] = ()

    @property
    def closes(self) -> bool:
        return any(map(CLOSING.match, self.words))


@lru_cache(maxsize=1024)
def name_of(text: str) -> Name:
    """Such as `x^(2)`, `F(x*)`, `dF(a_7)`, `z_{7,1}`, `s1` or `Cost (km)`."""
    text = text[:200].casefold()
    match = _LETTERS.match(text)
    assert match
    key, rest = match[1] + match[2].replace("_", ""), text[match.end() :]
    if re.match(r"\s*,\s*y\b", rest):  # (x, y)
        return Name("xy")
    if rest[:1] in (" ", "-") and (more := re.match(r"[ -]+([a-z]+)", rest)):
        key = more[1] if more[1] in USUAL and not qualifies(key) else key + more[1]
    key = _SPELLINGS.get(key, key)
    if key == "f" and re.match(r"(?:\(x)?[\^{]*\*", rest):
        key = "f*"
    direction = re.search(r"a[_{(\[]*(\d+)", rest)
    numbers = direction.groups() if direction else re.findall(r"\d{1,9}", rest)
    index = tuple(int(number[:9]) for number in numbers)
    if key in ("x", "y"):
        return Name("x", index, key)
    if half := re.fullmatch(r"z[\W\d_]*([xy])[\W\d_]*", text):
        return Name("z", index, half[1])
    return Name(key, index)


def is_known(key: str) -> bool:
    return key in USUAL or key in VAGUE


@lru_cache(maxsize=4096)
def means(key: str, *quantities: str) -> bool:
    """Whether this is a usual name for one of these."""
    return any(quantity in quantities for quantity in USUAL.get(key, ()))


def qualifies(word: str) -> bool:
    """Whether a word before a name may change what the name means."""
    return not (_FILLERS.match(word) or word in USUAL)
