"""Lines whose layout the user states, as in `--line '<{r}> north {y} east {x} ~~ {F}'`."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from aloc_trace.claims import text
from aloc_trace.claims.fields import LISTS, Field, Line
from aloc_trace.claims.names import KINDS, Name, given_name, words_of
from aloc_trace.errors import InputError, quoted

_PART = re.compile(r"""\{([^\s{}"':,]++)\}|(\{\{|\}\}|\s++|.)""", re.DOTALL)
_NUMBER = rf"{text.NUMBER}|None|null|NA|-"
_WITH_COMMA = rf"[-+]?\d++(?:,\d++)++(?:\.\d++)?|{_NUMBER}"
_LIST = rf"\[(?:[\s,]*+{text.GROUP})++[\s,]*+\]|{text.GROUP}|{text.RUN}"


class Template(NamedTuple):
    """The pattern has a group for each name. `words` are those that stand between them."""

    pattern: re.Pattern[str]
    names: list[tuple[Name, tuple[int, ...]]]
    words: tuple[str, ...]

    def line(self, number: int, content: str) -> Line | None:
        """None if the line has another layout."""
        if not (match := self.pattern.fullmatch(content.strip())):
            return None
        fields = []
        for (name, indices), found in zip(self.names, match.groups(), strict=True):
            if name.means("kind"):
                fields.append(Field(name, (KINDS.get(found.lower(), found),)))
            elif found and found != "-":
                is_one = re.fullmatch(_WITH_COMMA, found) and not name.means(*LISTS)
                values = text.values_in(found, with_commas=bool(is_one))
                fields.append(Field(name, values, indices, grouped=len(values) > 1))
        return Line(number, fields, self.words)


def templates_of(layouts: Sequence[str], decimal: str | None = None) -> list[Template]:
    placeholders = {name for layout in layouts for name, _ in _PART.findall(layout) if name}
    names = [given_name(placeholder, "--line")[0] for placeholder in sorted(placeholders)]
    if layouts and not any(name.means("x", "s") or name.role for name in names):
        raise InputError(f"--line needs {{x}} and {{y}} in a layout, but has {quoted(layouts[0])}")
    in_halves = sum(bool(name.axis) for name in names) > 1
    return [_template(layout.strip(), in_halves, decimal) for layout in layouts]


def _template(layout: str, in_halves: bool, decimal: str | None) -> Template:
    """Any run of spaces stands for any other, and may pad a value."""
    parts = _PART.findall(layout)
    pattern, names = "", []
    for at, (placeholder, literal) in enumerate(parts):
        following = parts[at + 1][1][:1] if at + 1 < len(parts) else ""
        if literal.isspace():
            pattern += r"\s*+"
        elif literal:
            pattern += re.escape(literal[0]) + ("{1,2}" if len(literal) == 2 else "")
        elif placeholder == "_":
            pattern += rf"\s*+(?>{text.GROUP}|[^\s{re.escape(following)}]*+)\s*+"
        else:
            name, indices = given_name(placeholder, "--line")
            with_comma = decimal == "," or following != ","
            value = _value(name, indices, in_halves, with_comma)
            if following == "/":  # which is then no fraction's
                value = r"[-+]?[\d.]++"
            pattern += rf"\s*+((?>{value}))\s*+"
            names.append((name, indices))
    words = words_of(" ".join(_PART.sub(lambda part: part[2] or " ", layout).split()))
    return Template(re.compile(pattern), names, words)


def _value(name: Name, indices: tuple[int, ...], in_halves: bool, with_comma: bool) -> str:
    if name.means("kind"):
        return r"\w++"
    number = _WITH_COMMA if with_comma else _NUMBER
    if name.means("k"):
        return rf"(?:a_?)?(?:{number})|stop|"
    if name.means("s", "J", "slopes", "z", "winners", "vertices") and not (indices or name.axis):
        return _LIST
    if (name.means("x") or not name.quantities) and not (name.axis and in_halves):
        return rf"{text.GROUP}|{text.NUMBER}[\s,;]++{text.NUMBER}"
    return number


def suggestion(line: str) -> str:
    """A layout for this line, for a message to show. Its x and y are only a first guess."""
    line = " ".join(line.split())
    number = re.compile(rf"(?<![\w.])(?:-?\d{{1,3}}(?:,\d{{3}})++\.\d++|{text.NUMBER})")
    count = len(number.findall(line))
    if count < 2 or len(line) > 100:
        return "{r}: {x} {y} {F}"
    names = iter(["_"] * (count > 2) + ["x", "y"] + ["_"] * count)
    return number.sub(lambda _: f"{{{next(names)}}}", line)
