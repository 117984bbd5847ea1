"""How things look: each kind of mark, by name, and type, with the room that it takes.

No two things differ by colour alone.
"""

import re
import unicodedata
from typing import Literal, NamedTuple, TypeAlias

import attrs

from aloc_trace.errors import printable

Form: TypeAlias = Literal["dot", "square", "triangle", "diamond", "wedge", "plus", "cross"]


@attrs.frozen
class Style:
    """Lengths are in points. `size` is that of type, whose colour is `fill`."""

    stroke: str | None = None
    width: float = 0.5
    dash: tuple[float, ...] = ()
    fill: str | None = None
    size: float = 0


# Okabe and Ito's blue, vermilion and green.
BLUE, RED, GREEN = "#0072b2", "#c24700", "#007a5a"
STYLES = {
    "frame": Style("#555555", 0.4),
    "inset": Style("#222222", 0.6),
    "inset fill": Style(fill="#ffffff"),
    "inset link": Style("#222222", 0.5, (0.5, 1.3)),
    "line": Style("#c4c4c4", 0.3),
    "line met": Style("#777777", 0.45),
    "polygon": Style("#333333", 0.7, (3.5, 1.8)),
    "polygon fill": Style(fill="#f4f4f4"),
    "region": Style("#555555", 0.5, fill="#c8c8c8"),
    "intersection": Style(fill="#8a8a8a"),
    "level": Style("#8a6a9e", 0.5, (0.6, 1.2)),
    "circle": Style("#222222", 0.55),
    "centre": Style(fill="#444444"),
    "route": Style("#b97f00", 1.1),
    "demand": Style("#ffffff", 0.2, fill="#000000"),
    "crowd": Style(fill="#8f8f8f"),
    "move": Style("#707070", 0.4),
    "move point": Style(fill="#707070"),
    "longest walk": Style("#d98200", 1.5, (3, 1)),
    "walk": Style(BLUE, 1.2),
    "walk point": Style(BLUE, 0.7, fill="#ffffff"),
    "long move": Style(BLUE, 0.9, (2.5, 1.5)),
    "last step": Style("#555555", 0.6, (0.6, 1.3)),
    "optimal set": Style(RED, 0.9, fill="#f3c9a9"),
    "optimal segment": Style("#dd8452", 2.8),
    "optimum": Style(RED, 0.9),
    "direction": Style("#444444", 0.7),
    "chosen": Style(BLUE, 1.5),
    "candidate": Style("#333333", 0.7, fill="#ffffff"),
    "winner": Style(BLUE, 0.7, fill=BLUE),
    "wrong": Style(RED, 1.3, (2.5, 1.5)),
    "wrong point": Style(RED, 1.3),
    "right": Style(GREEN, 1.5),
    "leader": Style("#000000", 0.4),
    "label": Style(fill="#000000", size=8),
    "walk label": Style(fill="#005a8d", size=8),
    "optimum label": Style(fill="#a03a00", size=8),
    "right label": Style(fill=GREEN, size=8),
    "small label": Style(fill="#222222", size=7),
    "region name": Style(fill="#000000", size=8),
    "heading": Style(fill="#000000", size=8),
    "legend": Style(fill="#000000", size=8),
    "tick": Style(fill="#333333", size=7),
    "note": Style(fill="#333333", size=7),
}


def has_halo(style: str) -> bool:
    """Labels may lie over lines, so they are set off from them in white."""
    return style.endswith("label")


class Series(NamedTuple):
    """How one run among several is drawn: the styles of its line and of its marks.

    In a legend, one with no `line` shows only its mark, and one with no `radius` only its line.
    """

    line: str
    point: str
    form: Form = "dot"
    radius: float = 1.5


_COLOURS = (BLUE, "#d98200", "#a8457f", GREEN, "#3aa0d8", "#6b4a1f", "#5548c8")
_DASHES = ((), (3.6, 1.8), (1.2, 1.1), (5.0, 1.3, 1.0, 1.3), (2.0, 2.8))
# Marks are hollow and of unlike sizes, and the first line is the widest, so that a run still shows
# where another lies on it.
_FORMS: tuple[tuple[Form, float], ...] = (
    ("dot", 1.4),
    ("square", 2.1),
    ("triangle", 2.4),
    ("diamond", 2.2),
    ("wedge", 2.4),
    ("plus", 2.4),
)
ONE_RUN = Series("walk", "walk point")


def _series(at: int) -> Series:
    """Its styles join the others. Five dashes and six forms make thirty different pairs."""
    series = Series(f"run {at + 1}", f"run {at + 1} point", *_FORMS[at % len(_FORMS)])
    colour, dash = _COLOURS[at % len(_COLOURS)], _DASHES[at % len(_DASHES)]
    STYLES[series.line] = Style(colour, 1.1 if at else 1.5, dash)
    STYLES[series.point] = Style(colour, 0.7, fill=None if at else "#ffffff")
    return series


SERIES = tuple(map(_series, range(30)))


# Type

# The size of a script, and how far each kind of span is raised, in ems.
SCRIPT = 0.75
RISE = {"plain": 0.0, "math": 0.0, "sup": 0.36, "sub": -0.2}
_DIGITS, _LOWERED, _RAISED = "0123456789", "₀₁₂₃₄₅₆₇₈₉", "⁰¹²³⁴⁵⁶⁷⁸⁹"


class Span(NamedTuple):
    """`plain` may be a user's text; `math` is one of our symbols; `sup` and `sub` are scripts."""

    kind: Literal["plain", "math", "sup", "sub"]
    text: str


Text: TypeAlias = tuple[Span, ...]


def plain(text: str, longest: int = 400) -> Text:
    text = printable(text)
    return (Span("plain", text if len(text) <= longest else text[: longest - 1] + "…"),)


def with_minus(number: str) -> str:
    """With a true minus sign in place of a hyphen."""
    return number.replace("-", "−")


def numeral(number: str) -> Text:
    return plain(with_minus(number))


def symbol(letter: str, sub: object = "", sup: object = "") -> Text:
    spans = (Span("math", letter), Span("sub", str(sub)), Span("sup", str(sup)))
    return tuple(span for span in spans if span.text)


def subscript(index: object) -> str:
    """For where only plain text will do."""
    return str(index).translate(str.maketrans(_DIGITS, _LOWERED))


def superscript(index: object) -> str:
    return str(index).translate(str.maketrans(_DIGITS, _RAISED))


def with_symbols(sentence: str) -> Text:
    """Each a₇ in it is set as the symbol that it is in a label."""
    words, *rest = re.split(rf"\ba([{_LOWERED}]+)", sentence)
    text: Text = (Span("plain", words),)
    for index, words in zip(rest[::2], rest[1::2], strict=True):
        text += (*symbol("a", int(unicodedata.normalize("NFKC", index))), Span("plain", words))
    return tuple(span for span in text if span.text)


def power_of_ten(exponent: int) -> Text:
    return Span("plain", "10"), Span("sup", with_minus(str(exponent)))


def _ems(char: str) -> float:
    if unicodedata.east_asian_width(char) in "WF" or char == "…":
        return 1.0
    if char in "mwMW%&@−=+<>×":
        return 0.84
    if char in " .,:;'()[]|!ijlft":
        return 0.34
    if char.isdigit():
        return 0.6
    return 0.75 if char.isupper() else 0.56


def text_width(text: Text, size: float) -> float:
    """A generous guess, since each format has its own serif face."""
    return size * sum(
        sum(map(_ems, span.text)) * (SCRIPT * 1.05 if RISE[span.kind] else 1) for span in text
    )


def text_depths(text: Text, size: float) -> tuple[float, float]:
    """How far the text reaches below its baseline, and above it."""
    kinds = {span.kind for span in text}
    return size * (0.32 if "sub" in kinds else 0.2), size * (0.93 if "sup" in kinds else 0.76)


def shortened(text: str, size: float, width: float) -> Text:
    """A user's text, cut so that it fits."""
    longest = 200
    while longest > 2 and text_width(plain(text, longest), size) > width:
        longest = min(longest, len(printable(text))) - 1
    return plain(text, longest)


def wrapped(text: str, size: float, width: float) -> list[Text]:
    lines: list[str] = []
    for word in text.split():
        if lines and text_width(plain(f"{lines[-1]} {word}"), size) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return [with_symbols(span.text) for line in lines for span in shortened(line, size, width)]
