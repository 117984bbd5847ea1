"""What a program's names mean. A name is known by its words: `total cost`, `obj_val`, `f_opt`.

One word says which quantity it is. Others may give it a role, as `best` and `old` do, or make it
something else, as `change` does. docs/output.md prints these tables.
"""

import re
from enum import IntEnum, StrEnum
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from aloc_trace.errors import InputError, quoted


class Certainty(IntEnum):
    """How much a name alone says about its values."""

    OTHER = 0  # any name that is not one of the following
    OWN = 1  # a quantity's own
    SURE = 2  # F's or the optimal set's, a field of our events, or one that the user explains


class Role(StrEnum):
    """What a point or a value is to the walk. Of two roles in one name, the earlier counts."""

    ASIDE = "aside"
    PATH = "path"
    START = "start"
    END = "answer"
    INPUT = "input"
    BEFORE = "old"
    AFTER = "new"


class Names(NamedTuple):
    """A quantity's `own` names, and `shared` ones, which it takes only where the values fit."""

    own: str
    shared: str = ""


NAMES = {
    "r": Names("r iter iteration it", "k j step i n t rank"),
    "start": Names("start"),
    "x": Names("x y point p pos position xy location site par at"),
    "s": Names("s ranks"),
    "F": Names(
        "f fx fun objective obj cost value val minimum optimum", "j z distance distances dist"
    ),
    "J": Names("j directions feasible"),
    "slopes": Names("slopes slope df ∂f f' derivative", "a d g"),
    "u": Names("u slope df ∂f derivative"),
    "fall": Names("", "df"),
    "k": Names("k direction dir", "a directions"),
    "z": Names("z candidate candidates"),
    "distance": Names("distance distances dist", "d t step length"),
    "sign": Names("sign signs"),
    "rank": Names("rank"),
    "winners": Names("winners winner j jr"),
    "kind": Names("kind"),
    "vertices": Names("vertices vertex"),
}
ROLES = {
    Role.ASIDE: "trying trial neighbour gradient try test testing probe check checking "
    "neighbor rejected heading grad delta offset displacement max centroid hull polygon bounds box "
    "orientations angles",
    Role.PATH: "path walk route trace trajectory history visited linestring",
    Role.START: "start initial starting started init begin",
    Role.END: "best optimal final result * star opt optimum minimum minimal minimizer argmin "
    "answer solution sol summary converged done finished end stop stopped",
    Role.INPUT: "demand customer client input given weight",
    Role.BEFORE: "from old prev previous before",
    Role.AFTER: "to new next after",
}
# Beside a quantity's name these make it something else, as in "cost change" or "step cost".
CHANGES = (
    "change delta diff difference decrease increase drop gain improvement reduction saving per "
    "step move moved travel traveled travelled walked mean average avg max relative rel ratio "
    "error gap tolerance tol bound count index evaluations evals calls time unit trial"
)
KINDS = {"point": "point"}
KINDS |= dict.fromkeys(["segment", "line", "edge"], "segment")
KINDS |= dict.fromkeys(["region", "polygon", "area"], "region")

_FILLERS = "the an is at of now current cur curr found number no coordinate coordinates coord"
_ABOUT_F = "total sum weighted function func min lowest"
# In prose, a number belongs to a name that is followed by nothing else but these.
_LINKS = {"is", "was", "of", "to", "from", "at", "now", "equals", "becomes"}
_CONNECTIVES = {"with", "and", "has", "having", "where", "gives", "giving", "so", "then"}
_SPELLINGS = {
    "lon": "x", "longitude": "x", "easting": "x", "px": "x", "xs": "x",
    "lat": "y", "latitude": "y", "northing": "y", "py": "y", "ys": "y",
    "fs": "f", "zkj": "z", "dfa": "df", "itr": "iter", "loc": "location",
}  # fmt: skip

_BRACKETS = re.compile(r"(?<=[\w'*])\^?\{? ?(?:\((?:[^()]|\([^()]*+\))*+\)|\[[^]]*+\])\}?")
_WORD = re.compile(r"∂?[^\W\d_]++'?|\*")
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z])")
_SUBSCRIPT = re.compile(
    r"(?<=[^\W_])[_^]\{?(?:[kr],?j?|[ijnt])\}?(?![^\W\d_])|(?<=\b[xyFfsu])[kr]\b"
)
_INDEX = re.compile(r"[\^_]*+[({\[]*+\d[\d,]*+(?![^\W\d_])[)}\]]*+")


def _by_word(column: str) -> dict[str, tuple[str, ...]]:
    meanings: dict[str, tuple[str, ...]] = {}
    for quantity, names in NAMES.items():
        for word in getattr(names, column).split():
            meanings[word] = (*meanings.get(word, ()), quantity)
    return meanings


_OWN, _SHARED = _by_word("own"), _by_word("shared")
_ROLE_OF = {word: role for role, words in ROLES.items() for word in words.split()}
_CHANGING, _FILLING, _OF_F = set(CHANGES.split()), set(_FILLERS.split()), set(_ABOUT_F.split())
_KNOWN = {*_OWN, *_SHARED, *_ROLE_OF, *_OF_F, *_CHANGING}
# These name a quantity only where no other word does: "slope value", "optimum point".
_WEAK = {"value", "val", "minimum", "optimum", "at"}


class Name(NamedTuple):
    """`label` is the name as it is shown, `quantities` those whose own name it is, and `shared`
    those that it may stand for too.

    `axis` is "x" or "y" where it names half a point. It is `qualified` if it has words that we do
    not know, `given` if the user or our log format says what it is, and `set_aside` if the user
    says that it is nothing.
    """

    label: str = ""
    quantities: tuple[str, ...] = ()
    shared: tuple[str, ...] = ()
    certainty: Certainty = Certainty.OTHER
    role: Role | None = None
    axis: str = ""
    qualified: bool = False
    given: bool = False
    set_aside: bool = False

    def means(self, *quantities: str) -> bool:
        for quantity in self.quantities:  # noqa: SIM110, as this is called for every number
            if quantity in quantities:
                return True
        return False

    @property
    def is_a_count(self) -> bool:
        """Whether it is taken to count the iterations, as "iter" and "step" are, but not "k"."""
        return "r" in (self.quantities or self.shared)

    @property
    def may_count(self) -> bool:
        return "r" in self.quantities + self.shared

    @property
    def is_aside(self) -> bool:
        return self.role == Role.ASIDE or self.set_aside

    def as_other(self) -> "Name":
        """The same name, where its place shows that it is not the quantity's."""
        return Name(self.label, shared=self.shared, role=self.role, set_aside=self.set_aside)

    def as_given(self) -> "Name":
        return self._replace(certainty=Certainty.SURE, qualified=False, given=True)


UNNAMED = Name()
# What --names says: each name's words, and the name of ours that it stands for.
Glossary: TypeAlias = tuple[tuple[tuple[str, ...], str], ...]


def glossary_of(names: str | None) -> Glossary:
    """From the text of --names, such as `koszt=F,id=_`."""
    entries = []
    for entry in names.split(",") if names else ():
        name, _, meaning = (part.strip() for part in entry.rpartition("="))
        if not (_spelled(name) and meaning):
            raise InputError(f"--names takes pairs such as koszt=F,id=_, not {quoted(entry)}")
        given_name(meaning, "--names")
        entries.append((_spelled(name), meaning))
    return tuple(entries)


def given_name(text: str, flag: str) -> tuple[Name, tuple[int, ...]]:
    """A name of ours that the user gives with `flag`, with its indices."""
    if text == "_":
        return Name(text, set_aside=True), ()
    name, indices = name_of(text)
    if name.qualified or not (name.quantities or name.shared or name.role):
        raise InputError(
            f"{flag} does not know {quoted(text)}; it takes r, x, y, s, s1, F, J, slopes, u, k, z, "
            "distance, winners, start, answer, path, input, or _ for what is not to be checked"
        )
    if not name.quantities:
        name = name._replace(quantities=name.shared)
    return name.as_given(), indices


@lru_cache(maxsize=4096)
def name_of(
    text: str, glossary: Glossary = (), *, in_prose: bool = False
) -> tuple[Name, tuple[int, ...]]:
    """A name such as `x^(2)`, `dF(a_7)`, `z_{7,1}` or `Cost (km)`, and the indices in it.

    A name `in_prose` has no = or : after it, so it may only happen to stand before a number.
    """
    text = text.strip()[-200:]
    if glossary and (meaning := _given_meaning(text, glossary)):
        name, indices = given_name(meaning, "--names")
        return name._replace(label=text), indices or _indices(text) * (not name.axis)
    if text.isalpha() or not (indices := _indices(text)):
        return _name(text, in_prose), ()
    return _name(_INDEX.sub("", _BRACKETS.sub("", text)).strip() or text, in_prose), indices


def _indices(text: str) -> tuple[int, ...]:
    direction = re.search(r"(?<![^\W\d_])a[_{(\[]*+(\d{1,9})", text)
    return tuple(
        map(int, direction.groups() if direction else re.findall(r"\d{1,9}+(?![^\W_])", text))
    )


def _spelled(text: str) -> tuple[str, ...]:
    return tuple(re.findall(r"[^\W_]+|\*", text.casefold()))


@lru_cache(maxsize=1024)
def _given_meaning(text: str, glossary: Glossary) -> str | None:
    """A given name may leave out the first words of the printed one, and its index or unit."""
    spellings = _spelled(text), _spelled(_INDEX.sub("", _BRACKETS.sub("", text)))
    for words, meaning in sorted(glossary, key=lambda entry: -len(entry[0])):
        if any(spelling[-len(words) :] == words for spelling in spellings):
            return meaning
    return None


@lru_cache(maxsize=4096)
def words_of(text: str) -> tuple[str, ...]:
    """In lower case and in the singular, less any index, argument or unit."""
    starred = ["*"] * ("*" in text)
    text = _CAMEL.sub(" ", _SUBSCRIPT.sub("", _BRACKETS.sub("", text))).replace("∂+", "∂")
    found = [word for word in _WORD.findall(text.casefold()) if word != "*"]
    return tuple([part for word in found for part in _parts(word)] + starred)


def _parts(word: str) -> tuple[str, ...]:
    """A word as the one or two that we know: `costs`, `fval`, `xopt`, `totalcost`."""
    if word in _SPELLINGS:
        return (_SPELLINGS[word],)
    if word in _KNOWN or len(word) < 4:
        return (word,)
    for stem in (word, word.removesuffix("s")):
        if stem in _KNOWN and "r" not in _OWN.get(stem, ()) + _SHARED.get(stem, ()):
            return (stem,)  # but "iterations" and "steps" are counts, and no one iteration
        for at in range(1, len(stem)):
            parts = stem[:at], stem[at:]
            if all(
                part in ("x", "y", "z", "f") or (len(part) > 2 and part in _KNOWN) for part in parts
            ):
                return parts
    return (word,)


@lru_cache(maxsize=4096)
def role_of(words: tuple[str, ...]) -> Role | None:
    roles = {_ROLE_OF[word] for word in words if word in _ROLE_OF}
    return next(role for role in Role if role in roles) if roles else None


@lru_cache(maxsize=4096)
def _name(text: str, in_prose: bool) -> Name:
    spoken = text.removesuffix(" so far").split(" ")
    ends = [at for at, word in enumerate(spoken[:-1], 1) if word.casefold() in _CONNECTIVES]
    label = " ".join(spoken[max(ends, default=0) :][-6:])
    if re.fullmatch(r"\W*+x\s*+,\s*+y\W*+", label, re.IGNORECASE):
        return Name(label, ("x",), certainty=Certainty.OWN)
    words = words_of(label)
    other = Name(label, role=role_of(words))
    head = _head(words)
    if in_prose and words and _OWN.get(words[-1]) == ("r",):  # "cost at iteration 3"
        return Name(spoken[-1], ("r",), certainty=Certainty.OWN)
    if head is None:
        if words == ("start",):
            return other._replace(quantities=words, certainty=Certainty.OWN)
        return other._replace(shared=_SHARED.get(words[-1], ())) if words else other
    quantities, shared = _OWN[words[head]], _SHARED.get(words[head], ())
    fillers = _FILLING | _LINKS | (_OF_F if "F" in quantities + shared else set())
    rest = [word for word in words if word not in _OWN and word not in fillers]
    unknown = [word for word in rest if word not in _ROLE_OF and word != "a"]
    if "x" in quantities:
        axis = words[head] if words[head] in ("x", "y") else ""
        whose = ("z",) if axis and "z" in words else quantities
        return Name(label, whose, (), Certainty.OWN, other.role, axis, qualified=bool(unknown))
    strays = words[-1] == "by" or (in_prose and words[-1] in rest and head < len(words) - 1)
    changed = _CHANGING.intersection(rest) or other.role in (Role.ASIDE, Role.INPUT)
    if strays or changed or (unknown and words[head] in _WEAK):
        return other._replace(shared=quantities + shared)
    if "F" in shared and _OF_F.intersection(words):  # "total distance", "z min"
        return Name(label, ("F",), quantities, Certainty.OWN, other.role, qualified=True)
    is_sure = not unknown and not {"F", "kind", "vertices"}.isdisjoint(quantities)
    certainty = Certainty.SURE if is_sure else Certainty.OWN
    return Name(label, quantities, shared, certainty, other.role, qualified=bool(unknown))


def extends(name: Name, known: Name) -> bool:
    """Whether a name is a known one with one more word, as "best loss" is to "loss"."""
    words, own = words_of(name.label), set(words_of(known.label))
    adds_one = own < set(words) and len(words) == len(own) + 1
    return bool(own) and adds_one and _CHANGING.isdisjoint(words)


def _head(words: tuple[str, ...]) -> int | None:
    """Which word says what the quantity is: F's, as in "cost at x"; or else an axis, as in
    "x position"; or else the last, as in "direction k"."""
    own = [at for at, word in enumerate(words) if word in _OWN and word != "start"]
    strong = [at for at in own if words[at] not in _WEAK]
    of_f = [at for at in strong if "F" in _OWN[words[at]]]
    axes = [at for at in strong if words[at] in ("x", "y")]
    located = axes and _OWN[words[strong[-1]]][0] in ("x", "z")
    weak = [at for at in own if words[at] in ("value", "val")]
    found = of_f or (axes if located else strong) or weak or own
    return found[-1] if found else None
