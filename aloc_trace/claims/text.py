"""Lines of text as fields: `r=2 x=(63, 57) s=[3, 3.5, 2, 3.5]`, or `total cost: 347.97`.

Values belong to the words before them, or else to a heading above them. No number is dropped:
one with no name is a field too.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from aloc_trace.claims.fields import LISTS, Field, Line, named
from aloc_trace.claims.names import (
    KINDS,
    UNNAMED,
    Glossary,
    Name,
    Role,
    name_of,
    role_of,
    words_of,
)
from aloc_trace.readers.numerals import looks_numeric

NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?|(?i:nan|infinity|inf)\b)"
_NOTHING = r"(?:None|null|nil|NULL|NA)\b"
_VALUE = rf"(?:\d{{1,3}}(?:\.\d{{3}}){{2,}},\d++|{NUMBER}|{_NOTHING})"
GROUP = rf"[(\[{{]\s*+(?:{_VALUE}(?:[\s,;]++{_VALUE})*+[\s,;]*+)?[)\]}}]"
RUN = rf"{_VALUE}(?:[ \t,;|\"]++{_VALUE}(?!:|-\d\d-))*+"


class Wrapper(NamedTuple):
    """What a language or a library puts around numbers, and what is left when it is taken off.
    It is looked for only in a text that `has` some pattern that is quick to find."""

    has: str
    pattern: str
    left: str | Callable[[re.Match[str]], str] = ""


def _on_one_line(match: re.Match[str]) -> str:
    """The line ends are put after it, so that the lines below keep their numbers."""
    return match[0].replace("\n", " ") + "\n" * match[0].count("\n")


def _as_a_list(match: re.Match[str]) -> str:
    return "- [{}]".format(", ".join(re.findall(NUMBER, match[0]))) + "\n" * match[0].count("\n")


def _one_by_one(match: re.Match[str]) -> str:
    names, values = match[1].split(","), match[2].split(",")
    if len(names) != len(values):
        return match[0]
    return ", ".join(f"{n.strip()}={v.strip()}" for n, v in zip(names, values, strict=True))


_NAMES_IN_TURN = rf"\(?\b([xy], ?[xy](?:, ?\w++)?)\)? ?[=:] ?\(?({NUMBER}(?:, ?{NUMBER})++)\)?"
WRAPPERS = {
    "terminal colours": Wrapper(r"\x1b", r"\x1b\[[0-9;]{0,20}m"),
    "the sides of boxes": Wrapper(r"[^\0-%'-~]", r"[│┃║┆┊╎&]", "|"),
    "the rules of boxes": Wrapper(r"[^\0-~]", r"[\u2500-\u257f]", "-"),
    "LaTeX": Wrapper(
        r"[\\$]",
        r"\\\\|\\(?:hline|\w{3,6}rule|left|right|addlinespace(?:\[\w*\])?|[,; ])"
        r"|\\(?:text|math)\w{0,4}|\\begin\{.*|\\end\{\w*\}|\$",
        " ",
    ),
    "a minus apart from its number": Wrapper("- ", r"([=:] ?-) (?=\d)", r"\1"),
    "Fortran's exponents": Wrapper(r"[dD][-+]", r"(?<=[\d.])[dD](?=[-+]\d\d)", "e"),
    "Python's numbers": Wrapper(
        r"\((?<=\w.)",
        r"""\b(?:(?:np|numpy)\.\w{1,12}|Decimal|mpf)\(['"]?([-+.\w]++)['"]?\)""",
        r"\1",
    ),
    "Python's fractions": Wrapper(
        r"\((?<=\w.)", r"\b(?:Fraction|mpq)\((-?\d++), ?(\d++)\)", r"\1/\2"
    ),
    "arrays": Wrapper(
        r"\((?<=\w.)", r"\b(?:np\.)?(?:array|tensor|c)(?=\([-+\d\[])|,\s*+dtype=[\w.]++"
    ),
    "the size of a table": Wrapper(
        "shape|rows x|tibble|×|-element",
        r"(?m)^(?:shape: \(.*\)|\[\d++ rows x \d++ columns\]|# A tibble.*"
        r"|\d++(?:×\d++|-element) .*:)$",
    ),
    "node's tables": Wrapper(r"\(index", r"\(index\)"),
    "R's rows, columns and items": Wrapper(r"\[", r"\[\d++,\]|\[,\d++\]|(?m:^\[\[\d++\]\]$)"),
    # Where there is also a [0] or a [2], these count the iterations.
    "R's vectors": Wrapper(r"(?s)\A(?=.*?\[1\] )(?!.*\[[02]\] )", r"(?m)^ *+\[\d++\] "),
    "YAML's lists": Wrapper("- - ", rf"(?<!\S)- - {NUMBER}(?:\n ++- {NUMBER})++", _as_a_list),
    "a list over several lines": Wrapper(
        r"[(\[{][^][(){}\n]*+\n", rf"(?=[(\[{{][^][(){{}}\n]*+\n){GROUP}", _on_one_line
    ),
    "names in turn, as in (x, y) = (63, 97)": Wrapper("x, ?y|y, ?x", _NAMES_IN_TURN, _one_by_one),
}
_SIGNS = str.maketrans({"−": "-", "–": "-", "∞": "inf", "≈": "=", "⋮": "..."})


def unwrapped(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text.replace("½", ".5")).translate(_SIGNS)
    for has, pattern, left in WRAPPERS.values():
        if re.search(has, text):
            text = re.sub(pattern, left, text)
    return text


_DECORATION = (
    r"[\^_]?(?:\{[^{}=:]{0,30}+\}|\[[^]=:]{0,30}+\]|\((?:[^()=:]|\([^()]{0,9}+\)){0,60}+\))"
    r"|\^?\*|\^\w++|(?<=\d),\d++|/d\w++| \([^\W\d][^()=:\d]{0,30}+\)| \[[a-z]{1,3}\]"
)
_WORD = (
    rf"(?!{_VALUE})(?:∂\+?)?[^\W\d]\w*+(?:[.-][^\W\d]\w*+)*+(?:'(?=\())?"
    rf"(?:(?:{_DECORATION}){{1,4}}+(?=[\"']?\s*+[=:])|\^?\*|\(x(?:\*|, ?y)?\)"
    r"|[\^_]?\{?[(\[]\d++[)\]]\}?)?"
)
_TOKEN = re.compile(
    rf"(?P<phrase>{_WORD}(?: {_WORD})*+)(?P<sign>[\"']?\s*+(?:=(?!>)|:))?"
    rf"|(?P<group>{GROUP})"
    r"|(?P<stamp>\d{4}[-/]\d\d[-/]\d\dT?|\d\d?:\d\d:\d\d(?:[.,]\d++)?|\d++\.\d++\.\d++(?![.,\d]))"
    rf"|(?<![\w.])(?P<run>{RUN})(?P<percent> ?%)?"
    rf"|(?P<keyed>\{{\s*+(?:['\"]?\d{{1,9}}['\"]?\s*+:\s*+{_VALUE}[\s,]*+)++\}})"
    r"|(?P<arrow>[-=]>|→)|(?P<comparison>[<>≤≥≠]|!=)"
)
_ONE_NUMBER = re.compile(NUMBER)
_VALUES = re.compile(rf"({NUMBER})|{_NOTHING}")
_SEPARATOR = re.compile(r",?[\s;|\"][\s;|\",]*+")
_HAS_NUMBER = re.compile(r"(?<![\w(\[{^])(?<!\d,)\d|(?<!\w)(?<!\^)(?<!\^\{)[(\[{]-?\d")
_ROOTS = re.compile(r"sqrt|√|\\?(?:cos|sin)[({\\]")

# The paper's own ways to write an index, each with the plain field that it stands for.
_NOTATION = [
    (re.compile(rf"\b([Ff])(\( *+{NUMBER} *+, *+{NUMBER} *+\))(?= *+=)"), r"at \2 \1"),
    (re.compile(rf"(?<![(\w])(?<![;,] )a_\{{?(\d++)\}}?(?= *+[=:] *+{NUMBER})"), r"slope_\1"),
    (re.compile(r"\b(iter|iteration|it|r)\[(\d++)\](?! *+= *+[-\d])"), r"\1 \2"),
    (re.compile(r"\bk *+[=:] *+stop"), "k=None"),
    (re.compile(r"\ba_?\{?(\d++)\b\}?(?!\)? *+[=:] *+[-+\d(\[])"), r", direction=\1"),
]
_HAS_NOTATION = re.compile(r"[Ff]\( *+[-+\d]|\ba_?\{?\d|[nrt]\[\d|stop")
_LONGEST_SENTENCE = 100
_FORMULA, _COMPARED = Name("formula"), Name("bound")


class Style(NamedTuple):
    """What the user says of an output: the meanings of its names, and its decimal mark."""

    glossary: Glossary = ()
    decimal: str | None = None


def is_number(text: str) -> bool:
    return _ONE_NUMBER.fullmatch(text) is not None


def has_number(line: str) -> bool:
    """Other than an index in a name."""
    return bool(_HAS_NUMBER.search(line))


def is_remark(line: str) -> bool:
    """But "#3" numbers its line, and a heading such as "## Final cost: 340.2" gives a result."""
    start = line.lstrip()[:2]
    if start == "##" and has_number(line):
        return role_of(words_of(line)) != Role.END
    return start.startswith(("#", "%")) and not start[1:].isdigit()


def values_in(text: str, with_commas: bool = False) -> tuple[str | None, ...]:
    """The numbers of a list. A comma is part of a number only if something else parts the numbers,
    as in `63,5; 97`, or if the caller says that they come `with_commas`."""
    if "," in text and re.search(r"\d,\d", text):
        pieces = _SEPARATOR.split(text.strip("()[]{} ,;"))
        mixed = "." in text and any(re.fullmatch(r"-?\d++,(?!\d{3}$)\d++", p) for p in pieces)
        if (with_commas or len(pieces) > 1) and not mixed and all(map(looks_numeric, pieces)):
            return tuple(pieces)
    return tuple([number or None for number in _VALUES.findall(text)])


def parse(number: int, text: str, style: Style) -> Line:
    formulas = []
    if _ROOTS.search(text):
        parts = re.split(r"([=|,])", text)
        formulas = [Field(_FORMULA, (part.strip(),)) for part in parts if _ROOTS.search(part)]
        text = "".join(part for part in parts if not _ROOTS.search(part))
    if _HAS_NOTATION.search(text):
        for pattern, plain in _NOTATION:
            text = pattern.sub(plain, text)
    scanner = _Scanner(style)
    for token in _TOKEN.finditer(text):
        scanner.take(token)
    fields = _with_kind(scanner) + formulas
    return Line(number, fields, tuple(scanner.words), heading=scanner.heading(text))


class _Scanner:
    """Reads a line from left to right. `phrase` has the words since the last value."""

    def __init__(self, style: Style) -> None:
        self.style = style
        self.fields: list[Field] = []
        self.words: list[str] = []
        # For each word, how many fields come before it.
        self.places: list[int] = []
        self.phrase = ""
        self.signed = self.arrow = self.compared = False

    def take(self, token: re.Match[str]) -> None:
        kind = token.lastgroup
        if kind in ("phrase", "sign"):
            self.phrase, self.signed = token["phrase"], kind == "sign"
            self.arrow, self.compared = self.arrow or self.phrase == "to", False
            words = words_of(self.phrase)
            self.words += words
            self.places += [len(self.fields)] * len(words)
            return
        if kind == "arrow":
            self.arrow = self.signed = True
            return
        if kind == "comparison":  # in `u < 0`, the 0 is not u
            self.compared = bool(self.phrase or self.fields)
            return
        if kind == "stamp":
            self.fields.append(Field(name_of("timestamp", self.style.glossary)[0], (token[0],)))
        elif kind == "keyed":
            entries = re.findall(rf"(\d++)['\"]?\s*+:\s*+({_VALUE})", token[0])
            values = values_in(" ".join(value for _, value in entries))
            self.fields.append(Field(self._name()[0], values, tuple(int(k) for k, _ in entries)))
        elif kind == "group":
            for row in _rows_in(token[0]):
                self._add(*self._name(), values_in(row, self.style.decimal == ","), grouped=True)
                self.phrase = ""
        else:
            self._run(token["run"], is_share=kind == "percent")
        self.phrase, self.arrow, self.compared = "", False, False

    def _name(self) -> tuple[Name, tuple[int, ...]]:
        if self.compared:
            return _COMPARED, ()
        if not self.phrase:
            return UNNAMED, ()
        return name_of(self.phrase, self.style.glossary, in_prose=not self.signed)

    def _run(self, text: str, is_share: bool) -> None:
        """Numbers side by side. A name of one number takes the first, and leaves the rest."""
        name, indices = self._name()
        if is_share:
            name = name.as_other()
        if is_number(text):
            self._add(name, indices, (text,))
            return
        is_single = name.is_a_count or (name.means("F", "u", "k") and not name.means(*LISTS))
        is_decimal = name.axis or name.means("F", "u") or (name.label and not name.quantities)
        with_commas = self.style.decimal == "," or any(
            "," in (value or "") for field in self.fields for value in field.values
        )
        values = values_in(text, with_commas or (bool(is_decimal) and name.role is None))
        if name.means("F") and len(values) == 2 and looks_numeric(text):
            values = (text,)
        if is_single and len(values) > 1 and not self._is_series(name, values):
            self._add(name, indices, values[:1])
            rest = text.partition(values[0] or "")[2] if values[0] else text
            self.fields.append(Field(UNNAMED, values_in(rest.lstrip(' \t,;|"'), with_commas)))
        else:
            self._add(name, indices, values)

    def _is_series(self, name: Name, values: tuple[str | None, ...]) -> bool:
        """Whether a line gives a quantity for every iteration, as `F: 393.8 381.0 348.0` does."""
        if self.fields:
            return False
        if name.may_count:
            counts = [[str(r + first) for r in range(len(values))] for first in (0, 1)]
            return len(values) > 4 and list(values) in counts
        return True

    def _add(
        self,
        name: Name,
        indices: tuple[int, ...],
        values: tuple[str | None, ...],
        grouped: bool = False,
    ) -> None:
        """Values after an arrow, and the further groups of a list, go by the name before them."""
        last = self.fields[-1] if self.fields else None
        is_located = len(values) == 2 and self.phrase.endswith(" at")
        if is_located and not name.means("x", "z", "vertices"):
            name = name._replace(quantities=("x",), shared=(), qualified=True)
        is_nameless = self.phrase in ("", "to") or (len(values) == 2 and not name.quantities)
        if self.arrow and not is_nameless:
            if name.means("x") and any(field.name.means("x") for field in self.fields):
                name = name._replace(role=name.role or Role.AFTER)
        elif self.arrow and (old := self._origin(len(values))) is not None:
            was = self.fields[old].name
            is_list = was.role in (Role.PATH, Role.INPUT, Role.ASIDE)
            name = was if is_list else was._replace(role=Role.AFTER)
            if len(values) == 1:  # one name now has two values in an iteration
                was = was._replace(label=f"the old {was.label}", role=Role.BEFORE)
                self.fields[old] = self.fields[old]._replace(name=was)
        elif grouped and last and last.grouped and not name.label:
            is_list = last.name.means("s", "J", "slopes", "k", "winners")
            if len(last.values) == len(values) and not is_list:
                name = last.name
        self.fields.append(Field(name, values, indices, grouped))

    def _origin(self, size: int) -> int | None:
        """Which field an arrow leads from: the last pair for a pair, or else the last value."""
        reach = 9 if size == 2 else 1
        for at in range(len(self.fields) - 1, max(len(self.fields) - reach, 0) - 1, -1):
            field = self.fields[at]
            is_named = field.name.label and not field.name.may_count
            if len(field.values) == size and (size == 2 or is_named):
                return at
        return None

    def heading(self, text: str) -> Name | None:
        if self.phrase and (self.signed or not self.fields):
            name = self._name()[0]
            if self.signed or len(self.words) == 1:
                return name._replace(role=name.role or role_of(tuple(self.words)))
            return Name(name.label, role=role_of(tuple(self.words)), set_aside=name.set_aside)
        if not (self.words and self.fields):
            return None
        if self.fields[-1].grouped and sum(map(text.count, "([{")) > sum(map(text.count, ")]}")):
            return self.fields[-1].name
        if text.rstrip().endswith(":") and (role := role_of(tuple(self.words))):
            return Name(" ".join(self.words), role=role)  # as "Path (5 points):" is
        return None


def _rows_in(group: str) -> list[str]:
    """`[63 97; 63 90]` and `(63 97, 63 90)` are lists of rows."""
    if ";" in group or ", " in group:
        rows = re.split(";" if ";" in group else ", ", group[1:-1].strip(" ;,"))
        if len(rows) > 1 and all(" " in row.strip() for row in rows):
            return rows
    return [group]


def _with_kind(scanner: _Scanner) -> list[Field]:
    """As in "kind: point", "the optimal set is a point" or "optimal segment". After such a word,
    two or more points are the vertices."""
    words, fields = scanner.words, scanner.fields
    is_said = "kind" in words or (KINDS.keys() & words and role_of(tuple(words)) == Role.END)
    if not is_said:
        return fields
    for at, word in enumerate(words[:_LONGEST_SENTENCE]):
        before = tuple(words[:at])
        closes = word in KINDS and role_of(before) == Role.END
        names_the_set = "kind" in before or (closes and ("set" in before or "s" in before))
        if word in KINDS and (names_the_set or (closes and word in ("segment", "region"))):
            place = scanner.places[at]
            after = fields[place:]
            if KINDS[word] == "point" or sum(field.is_pair for field in after) > 1:
                after = [named("vertices", *f.values) if f.is_pair else f for f in after]
            return [*fields[:place], named("kind", KINDS[word]), *after]
    if words[-2:-1] == ["kind"] and not fields:  # some other kind, which is to be listed as unread
        return [Field(Name("kind"), (words[-1],))]
    return fields


def under_headings(lines: Iterable[Line]) -> Iterator[Line]:
    """Bare values go by the name above them, as MATLAB, R and YAML print them. A heading such as
    "Demand points:" also holds for the lines with words below it."""
    block, heading = UNNAMED, None
    for is_bare, run in groupby(lines, lambda line: not line.words):
        if is_bare:
            for paragraph in _paragraphs(run):
                named_lines = _named(paragraph, heading) if heading else paragraph
                if heading and named_lines is paragraph and paragraph[0].block is UNNAMED:
                    block = heading
                yield from (_within(line, block) for line in named_lines)
                if len(paragraph) > 1:  # what follows a list is another one
                    block = Name(f"the numbers below line {paragraph[-1].number}")
                heading = None
            continue
        for line in run:
            heading = line.heading
            if line.fields and line.fields[-1].name.means("kind"):
                heading = named("vertices").name
            elif heading and heading.role and heading.role not in (Role.BEFORE, Role.AFTER):
                block = heading
            elif heading and block.role and len(line.words) == 1 and not heading.quantities:
                block = heading  # as "steps:" ends what stands under "optimum:"
            yield _within(line, block)


def _within(line: Line, block: Name) -> Line:
    return line._replace(block=block) if line.block is UNNAMED and block is not UNNAMED else line


def _paragraphs(lines: Iterable[Line]) -> Iterator[list[Line]]:
    """Runs of lines with numbers. A blank line parts two, but not if each line has one after it."""
    paragraph: list[Line] = []
    for line in filter(lambda line: line.fields, lines):
        spaced = len(paragraph) > 1 and paragraph[-1].number - paragraph[-2].number == 1
        if spaced and line.number - paragraph[-1].number > 1:
            yield paragraph
            paragraph = []
        paragraph.append(line)
    if paragraph:
        yield paragraph


def _named(lines: list[Line], heading: Name) -> list[Line]:
    """A heading names one value, one list, a column, or the items of a list of points."""
    fields = [field for line in lines for field in line.fields]
    if any(field.name is not UNNAMED for field in fields):
        return lines
    is_of_points = heading.means("z", "vertices", "x") or heading.role == Role.PATH
    if is_of_points and all(field.grouped for field in fields):
        return [
            line._replace(fields=[field._replace(name=heading) for field in line.fields])
            for line in lines
        ]
    is_known = bool(heading.quantities) or heading.role in (Role.START, Role.END)
    is_column = all(len(field.values) == 1 for field in fields)
    if is_column or (len(fields) == 1 and (is_known or len(fields[0].values) > 4)):
        values = tuple(value for field in fields for value in field.values)
        field = Field(heading, values, grouped=fields[0].grouped)
        return [Line(lines[0].number, [field], words_of(heading.label))]
    return lines
