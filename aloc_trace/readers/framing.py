"""The lines around a walk that state its start or its end again, as "optimal: (73, 36)" does.

They are known by their wording, which no other line shares. A walk's own lines are all alike.
"""

import re
from collections import Counter
from fractions import Fraction
from typing import TypeAlias

import attrs

from aloc_trace.errors import InputError
from aloc_trace.readers import sentences
from aloc_trace.readers.sentences import NUMBER, has_point, is_row
from aloc_trace.readers.visits import Visit

Lines: TypeAlias = list[tuple[int, str]]

_WORDING = re.compile(rf"{NUMBER}|([^\W\d_]++\*?)", re.I)
_BARE_ANSWER = re.compile(
    r"(\W*+(?:optimum|optimal|result|answer|solution|final)(?: point| solution| location)?[\s:=]++)"
    rf"({NUMBER})[\s,;]++({NUMBER})\s*+",
    re.I,
)
_MOST_CLOSING = 20


def _wording(line: str) -> frozenset[str]:
    return frozenset(filter(None, _WORDING.findall(line.lower())))


def without_closing(lines: Lines) -> tuple[Lines, Lines]:
    """The walk, and the lines after it."""
    lines = lines[:-_MOST_CLOSING] + [
        (number, "{}({}, {})".format(*bare.groups()) if bare else line)
        for number, line in lines[-_MOST_CLOSING:]
        for bare in [_BARE_ANSWER.fullmatch(line)]
    ]
    wordings = {at: _wording(line) for at, (_, line) in enumerate(lines) if is_row(line)}
    uses = Counter(word for wording in wordings.values() for word in wording)
    first, end = min(wordings, default=len(lines)), len(lines)
    while end - 1 > first and len(lines) - end < _MOST_CLOSING:
        line = lines[end - 1][1]
        if end - 1 in wordings:
            closes = has_point(line) and any(uses[word] == 1 for word in wordings[end - 1])
        else:
            closes = bool(re.match(r"\s*+(?:[A-Za-z]{4}|\w++\*? ?[=:])", line))
        if not closes:
            break
        end -= 1
    return lines[:end], lines[end:]


def without_opening(visits: list[Visit], lines: Lines) -> list[Visit]:
    """Drop a line such as "Start: (63, 97)" if the walk then lists that point itself."""
    if len(visits) > 1:
        (first, second), texts = visits[:2], dict(lines)
        same = (first.x.value, first.y.value) == (second.x.value, second.y.value)
        own_words = _wording(texts[first.line]) - _wording(texts[second.line])
        if same and own_words and first.r is None and first.F in (None, second.F):
            return visits[1:]
    return visits


def closers_in(lines: Lines, last: Visit, decimal: str | None) -> list[Visit]:
    """A line that gives only F is about the point before it."""
    closers: list[Visit] = []
    for number, line in lines:
        if value := sentences.lone_value(line):
            (stated,) = sentences.spelt([["0", "0", "", value]], [number], decimal)
            about = closers[-1] if closers else last
            found = [Visit(number, about.x, about.y, stated.F)]
        elif len(found := sentences.read([(number, line)], decimal)) > 1:
            reason = "this closing line has several points, which cannot all end the walk"
            raise InputError(f"{reason}; leave it out", line=number)
        closers += found
    return closers


def closed(visits: list[Visit], closers: list[Visit]) -> list[Visit]:
    """Each of `closers` is one more step, or else echoes the walk's last point."""
    visits = list(visits)
    for closer in closers:
        last, closer = visits[-1], attrs.evolve(closer, closing=True)
        if _restates(closer, last):
            visits[-1] = attrs.evolve(last, echoes=(*last.echoes, closer))
        else:  # the walk goes on, so what seemed to be echoes were visits
            visits[-1:] = [*last.unfolded(), closer]
    return visits


def _restates(closer: Visit, last: Visit) -> bool:
    """Whether the two can be one point, perhaps to different numbers of decimals."""
    if closer.r and last.r and closer.r.value != last.r.value:
        return False
    places = min(max(visit.x.decimals, visit.y.decimals) for visit in (closer, last))
    apart = max(abs(closer.x.value - last.x.value), abs(closer.y.value - last.y.value))
    return apart <= Fraction(1, 2 * 10**places)
