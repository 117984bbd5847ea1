"""One line of text as fields: `r=2 x=(63, 57) s=[3, 3.5, 2, 3.5]`, or `dF(a_1) = -0.41`.

A value belongs to the word before it. No number is dropped: one with no name is a field too.
"""

import re
import unicodedata

from aloc_trace.claims.fields import CLOSING, KINDS, Field, Line, means, name_of, qualifies
from aloc_trace.readers.numerals import looks_numeric, plain_numbers

NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?|(?i:nan|infinity|inf)\b)"
_NOTHING = r"(?:None|null|nil|NA)\b"
_VALUE = rf"(?:{NUMBER}|{_NOTHING})"
GROUP = rf"[(\[{{]\s*+(?:{_VALUE}(?:(?:\s*+[,;]\s*+|\s++){_VALUE})*+[\s,]*+)?[)\]}}]"
_DECORATION = (
    r"[\^_]?(?:\{[^{}=:]{0,30}+\}|\[[^]=:]{0,30}+\]|\((?:[^()=:]|\([^()]{0,9}+\)){0,60}+\))"
    r"|\^?\*|\^\w++|(?<=\d),\d++|/d\w++| \([a-z]{1,2}\)"
)
_TOKEN = re.compile(
    rf"(?P<group>{GROUP})|(?<![\w.])(?P<number>{_VALUE})|(?P<arrow>[-=]>|→)|(?P<comparison>[<>≤≥≠]|!=)"
    r"|(?P<name>(?:∂\+?)?[^\W\d]\w*+(?:'(?=\())?"
    rf"(?:(?:{_DECORATION}){{1,4}}+(?=[\"']?\s*+[=:])|\^?\*|[\^_]?\{{?[(\[]\d++[)\]]\}}?)?)"
)
_SIGN = re.compile(r"[\"']?\s*+[=:]")
_ONE_NUMBER = re.compile(NUMBER)
_WITH_COMMAS = re.compile(r"[-+]?\d[\d.]*+(?:,\d[\d.]*+)++(?<!\.)")
_COMMA_PAIR = re.compile(r"[(\[]\s*+-?\d++(?:,\d++)?\s*+;\s*+-?\d++(?:,\d++)?\s*+[)\]]")
_BY_DIRECTION = re.compile(rf"(\d{{1,9}})['\"]?\s*+:\s*+({_VALUE})")
_AT_POINT = re.compile(rf"\b([Ff])(\(\s*+{NUMBER}\s*+,\s*+{NUMBER}\s*+\))(?=\s*+=)")
_ROOTS = re.compile(r"sqrt|√|\\?(?:cos|sin)[({\\]")
_DECIMALS = ("x", "F", "u", "optimal_value")
_LISTS = ("s", "J", "winners", "slopes", "distance", "sign", "rank", "z")

_SIGNS = str.maketrans({"−": "-", "–": "-", "∞": "inf"})
_SPACED_MINUS = re.compile(r"([=:] ?-) (?=\d)")
_ESCAPES = re.compile(r"\x1b\[[0-9;]{0,20}m")
_TYPESETTING = re.compile(
    r"\\\\|\\(?:hline|\w{3,6}rule|left|right|addlinespace(?:\[\w*\])?|[,; ])"
    r"|\\begin\{.*|\\end\{\w*\}|\$"
)
_WRAPPED = re.compile(r"""\b(?:(?:np|numpy)\.\w{1,12}|Decimal|mpf)\(['"]?([-+.\w]++)['"]?\)""")
_FRACTION = re.compile(r"\b(?:Fraction|mpq)\((-?\d++), ?(\d++)\)")
_ARRAY = re.compile(r"\b(?:np\.)?(?:array|tensor)(?=\()|,\s*+dtype=[\w.]++")


def plain(text: str) -> str:
    """Without colours, LaTeX's markup, and the types that Python prints around numbers."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("½", ".5")).translate(_SIGNS)
    if "(" in text:
        text = _ARRAY.sub("", _FRACTION.sub(r"\1/\2", _WRAPPED.sub(r"\1", text)))
    text = _SPACED_MINUS.sub(r"\1", _ESCAPES.sub("", text))
    return _TYPESETTING.sub(" ", text).replace("&", "|")


def values_in(text: str) -> tuple[str | None, ...]:
    found = re.findall(rf"({NUMBER})|{_NOTHING}", text)
    return tuple([number or None for number in found])


def is_number(text: str) -> bool:
    return bool(_ONE_NUMBER.fullmatch(text))


def is_formula(text: str) -> bool:
    return bool(_ROOTS.search(text))


def parse(number: int, text: str, decimal: str | None = None) -> Line:
    if decimal == "," or _COMMA_PAIR.search(text):
        text = re.sub(r"(?<=\d),(?=\d)", ".", text)
    formulas = []
    if is_formula(text):
        parts = re.split(r"([=|,≈])", text)
        formulas = [Field("", "formula", (part.strip(),)) for part in parts if is_formula(part)]
        text = "".join(part for part in parts if not is_formula(part))
    reader = _Reader(_AT_POINT.sub(r"at \2 \1", text))
    return Line(number, _with_kind(reader) + formulas, tuple(reader.words))


class _Reader:
    """Reads tokens from left to right. `phrase` has the words since the last value."""

    def __init__(self, text: str) -> None:
        self.text, self.at = text, 0
        self.fields: list[Field] = []
        self.words: list[str] = []
        self.kind: tuple[str, int] | None = None  # and how many fields come before it
        self.phrase: list[str] = []
        self.arrow = self.signed = self.closes = self.names_the_set = False
        while token := _TOKEN.search(text, self.at):
            self.at = token.end()
            getattr(self, f"_{token.lastgroup}")(token)
        self._end_phrase()

    def _arrow(self, token: re.Match[str]) -> None:
        self.arrow = True

    def _comparison(self, token: re.Match[str]) -> None:
        """In `u < 0`, the 0 is not u."""
        self._end_phrase()
        self.phrase = ["compared"] if self.phrase else []

    def _name(self, token: re.Match[str]) -> None:
        self._end_phrase()
        word = name_of(token[0]).key + "*" * token[0].endswith("*")
        word = word.replace("**", "*")
        self.arrow = word == "to" or (self.arrow and word == "x")
        self._note_kind(word)
        self.signed = bool(_SIGN.match(self.text, self.at))
        self.words.append(word)
        self.phrase.append(token[0])
        if means(word, "slopes") and re.match(r"['\"]?\s*+[=:]\s*+\{?['\"]?\d++['\"]?:", self.rest):
            self._slopes_by_direction()
        elif word == "k" and re.match(r"\s*+[=:]\s*+stop", self.rest):
            self._add((None,))

    @property
    def rest(self) -> str:
        return self.text[self.at : self.at + 40]

    def _note_kind(self, word: str) -> None:
        """As in "kind: point", "the optimal set is a point" or "optimal segment"."""
        if word in KINDS and not self.kind:
            if self.names_the_set or (self.closes and word in ("segment", "region")):
                self.kind = KINDS[word], len(self.fields)
        elif self.words[-1:] == ["kind"] and self.signed and word not in ("a", "the"):
            self.fields.append(Field("?", "kind", ()))
        self.names_the_set |= word in ("kind", "s*") or (word == "set" and self.closes)
        self.closes |= bool(CLOSING.match(word))

    def _end_phrase(self) -> None:
        """In "along a_7" or "k = a_7" the index is the value, and so it is in "iter[2]"."""
        name = name_of(self.phrase[-1] if self.phrase else "")
        if name.indices and (name.key == "a" or means(name.key, "r")):
            *before, _ = self.phrase
            self.phrase = before if before and means(name_of(before[-1]).key, "k") else [name.key]
            self._add((str(name.indices[-1]),))

    def _slopes_by_direction(self) -> None:
        """Such as {1: 0.17, 5: 1.83}."""
        found = []
        while (entry := _BY_DIRECTION.search(self.text, self.at)) and not re.search(
            r"\w", self.text[self.at : entry.start()]
        ):
            found.append(entry)
            self.at = entry.end()
        values = values_in(" ".join(entry[2] for entry in found))
        self._add(values, indices=tuple(int(entry[1]) for entry in found))

    def _number(self, token: re.Match[str]) -> None:
        values = values_in(token[0])
        key = name_of(self.phrase[-1]).key if self.phrase else ""
        # Only a single decimal can hold commas, as 1,234.5 and 63,5 do.
        commas = _WITH_COMMAS.match(self.text, token.start())
        if commas and means(key, *_DECIMALS) and looks_numeric(commas[0]):
            values, self.at = (commas[0],), commas.end()
        last = self.fields[-1] if self.fields and not self.phrase else None
        if last and self.arrow:  # from one value to another: the name is about neither
            self.fields[-1] = last._replace(qualified=True)
            self._add(values)
        elif last and not last.pairs and (self._takes_more(last) or not last.key):
            self.fields[-1] = last._replace(values=last.values + values)
        else:
            self._add(values)

    def _takes_more(self, last: Field) -> bool:
        """Whether bare numbers side by side are one list, or one point."""
        if means(last.key, *_LISTS):
            return (
                not self.text[max(0, self.at - 500) : self.at]
                .rstrip("0123456789.+-eE ,")
                .endswith(("]", ")", "}"))
            )
        ends = means(last.key, "x") or CLOSING.match(last.key) or last.key == "start"
        return bool(ends) and len(last.values) == 1 and not means(last.key, "optimal_value")

    def _group(self, token: re.Match[str]) -> None:
        """A pair that follows another, or an arrow from another, goes by that one's name."""
        values = values_in(token[0])
        earlier = self.fields[-9:] if self.arrow else [] if self.phrase else self.fields[-1:]
        earlier = [field for field in earlier if field.pairs]
        if len(values) == 2 and earlier:
            self.fields.append(earlier[-1]._replace(values=values, indices=(), move=self.arrow))
            self.phrase, self.arrow = [], False
        else:
            self._add(values, pairs=len(values) == 2)

    def _add(
        self, values: tuple[str | None, ...], indices: tuple[int, ...] = (), pairs: bool = False
    ) -> None:
        *before, last = self.phrase or [""]
        name = name_of(last)
        others = [word for word in before[-2:] if qualifies(word.lower())]
        label = " ".join([*others, re.sub(r"(?<=.)[\^_]*[\d(\[{].*", "", last)])
        key = "demand" if "demand" in map(str.lower, before) else name.key
        indices = indices or name.indices
        field = Field(key, label, values, indices, name.axis, pairs)
        self.fields.append(field._replace(qualified=bool(others), signed=self.signed))
        self.phrase, self.arrow = [], False


def _with_kind(reader: _Reader) -> list[Field]:
    """After a word such as "segment", two or more points are its vertices."""
    if reader.kind is None:
        return reader.fields
    kind, at = reader.kind
    before, after = reader.fields[:at], reader.fields[at:]
    if kind == "point" or sum(field.pairs for field in after) > 1:
        vertex = Field("vertices", "vertices", (), pairs=True, firm=True)
        after = [vertex._replace(values=f.values) if f.pairs else f for f in after]
    return [*before, Field("kind", "kind", (kind,), firm=True), *after]


def without_commas(lines: list[Line], decimal: str | None) -> list[Line]:
    """One decimal mark serves all single numbers that have names, as in F = 1,234.5 or x = 63,5.

    But x = 63,97 is a point where no y is given.
    """
    places = [
        (line, at, field)
        for line in lines
        for at, field in enumerate(line.fields if line.words else ())
        if len(field.values) == 1 and means(field.key, *_DECIMALS)
    ]
    cells = [field.values[0] or "" for _, _, field in places]
    if any("," in cell for cell in cells):
        whole = len({(field.axis, field.indices) for _, _, field in places if field.axis}) == 1
        for (line, at, field), cell in zip(places, cells, strict=True):
            if whole and field.axis:
                line.fields[at] = field._replace(values=values_in(cell))
        places = [(line, at, field) for line, at, field in places if line.fields[at] is field]
        cells = [field.values[0] or "" for _, _, field in places]
        (numbers,) = plain_numbers([cells], [line.number for line, _, _ in places], "", decimal)
        for (line, at, field), number in zip(places, numbers, strict=True):
            line.fields[at] = field._replace(values=(number or None,))
    return lines
