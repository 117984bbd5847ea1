"""JSON and TOML as plain values, with numbers kept as their text, and the line of a list's item."""

import json
import re
import tomllib
from collections import Counter
from itertools import accumulate
from typing import Any

from aloc_trace import limits
from aloc_trace.errors import InputError, quoted
from aloc_trace.readers.cells import Typed
from aloc_trace.readers.text import line_at

_TEXT = r'"(?:[^"\\\n]++|\\.)*+"?|\'[^\'\n]*+\'?|#.*+'
_NOT_BRACKETS = re.compile(rf"""(?:{_TEXT}|[^][{{}}"'#]++)++""")
_TOKEN = re.compile(rf"""{_TEXT}|[][{{}},]|[^][{{}},"'#\s]+""")
_DOTTED_KEY = re.compile(
    rf"""(?:\.[ \t]*+(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+){{{limits.NESTING}}}"""
)
_SPACE = re.compile(r"\s*")
_TOML_SLIPS = {
    "[“”]": "; use straight quotation marks",
    "[=,\\[] *[\u00a0\u3000]|[\u00a0\u3000] *=": "; use ordinary spaces, not no-break or wide ones",
    r"[\[, *]pi\b|°[,\]]": '; write angles in quotes, as "pi/4"',
}


def _check_nesting(text: str, *, dotted: bool = False) -> None:
    depths = accumulate(1 if mark in "[{" else -1 for mark in _NOT_BRACKETS.sub("", text))
    if any(depth > limits.NESTING for depth in depths) or (dotted and _DOTTED_KEY.search(text)):
        raise InputError(f"the nesting is past the limit of {limits.NESTING} levels")


def parse_toml(text: str) -> dict[str, Any]:
    _check_nesting(text, dotted=True)
    try:
        return tomllib.loads(text, parse_float=lambda number: Typed(number.replace("_", "")))
    except tomllib.TOMLDecodeError as error:
        match = re.fullmatch(r"(.*) \(at line (\d+), column (\d+)\)", str(error), re.DOTALL)
        reason = f"{match[1][:200]}, at column {match[3]}" if match else str(error)[:200]
        hint = next((hint for slip, hint in _TOML_SLIPS.items() if re.search(slip, text)), "")
        line = int(match[2]) if match else None
        raise InputError(f"this is not TOML: {reason}{hint}", line=line) from None
    except (ValueError, RecursionError):
        raise InputError("a number's length or the nesting is past the limit") from None


def _unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(entries := dict(pairs)) < len(pairs):
        twice = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise InputError(f"the key {quoted(twice)} is given twice")
    return entries


def parse_json(text: str) -> list[tuple[int, Any]]:
    """The documents in the text, each with its line: one for JSON, several for JSON Lines."""
    _check_nesting(text)
    decoder = json.JSONDecoder(
        parse_float=Typed, parse_int=Typed, parse_constant=Typed, object_pairs_hook=_unique
    )
    documents = []
    line, counted, end = 1, 0, 0
    while (space := _SPACE.match(text, end)) and (start := space.end()) < len(text):
        line, counted = line + text.count("\n", counted, start), start
        try:
            document, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as error:
            reason = f"this is not JSON: {error.msg}, at column {error.colno}"
            raise InputError(reason, line=error.lineno) from None
        documents.append((line, document))
    return documents


def item_lines(text: str, name: str | None, count: int) -> list[int]:
    """The line of each of the `count` items of the list under the key `name`, or of the top list.

    Neither parser reports lines, so the text is scanned again. Where that fails, all get the line
    on which the list opens.
    """
    word = re.escape(name or "")
    tables = re.finditer(rf"^[ \t]*\[\[[ \t]*{word}[ \t]*\]\]", text, re.MULTILINE) if name else ()
    starts = [match.start() for match in tables]
    opening = re.search(rf"""^[^#\n]*?\b{word}["']?\s*[=:]\s*\[""" if name else r"\[", text, re.M)
    if opening and not starts:
        depth, expecting = 0, True
        for token in _TOKEN.finditer(text, opening.end()):
            mark = token[0][0]
            if mark == "#":
                continue
            if depth == 0 and mark == "]":
                break
            if expecting:
                starts.append(token.start())
            depth += (mark in "[{") - (mark in "]}")
            expecting = depth == 0 and mark == ","
    if len(starts) != count:
        return [line_at(text, opening.end()) if opening else 1] * count
    gaps = (text.count("\n", a, b) for a, b in zip([0, *starts], starts, strict=False))
    return list(accumulate(gaps, initial=1))[1:]
