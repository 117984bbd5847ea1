"""Words with italics and scripts, and the room that they take."""

import unicodedata
from typing import Literal, NamedTuple, TypeAlias

from aloc_trace.errors import printable

# The size of a script, and how far each kind of span is raised, in ems.
SCRIPT = 0.75
RISE = {"plain": 0.0, "math": 0.0, "sup": 0.36, "sub": -0.2}


class Span(NamedTuple):
    """`plain` may be a user's text; `math` is one of our symbols; `sup` and `sub` are scripts."""

    kind: Literal["plain", "math", "sup", "sub"]
    text: str


Text: TypeAlias = tuple[Span, ...]


def plain(text: str, longest: int = 400) -> Text:
    text = printable(text)
    return (Span("plain", text if len(text) <= longest else text[: longest - 1] + "…"),)


def numeral(text: str) -> Text:
    """A number, with a true minus sign."""
    return plain(text.replace("-", "−"))


def symbol(letter: str, sub: object = "", sup: object = "") -> Text:
    spans = (Span("math", letter), Span("sub", str(sub)), Span("sup", str(sup)))
    return tuple(span for span in spans if span.text)


def power_of_ten(exponent: int) -> Text:
    return Span("plain", "10"), Span("sup", str(exponent).replace("-", "−"))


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
    return [shortened(line, size, width) for line in lines]
