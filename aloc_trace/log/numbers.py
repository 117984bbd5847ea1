"""Numbers in a line as other programs write them: `7e0` for 7, and `NaN`, which JSON lacks."""

import re
from decimal import Decimal

import msgspec

from aloc_trace.errors import quoted

STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"')
_DECIMAL = re.compile(
    rb"%b|(-?[0-9]++(?=[.eE])(?:\.[0-9]++)?(?:[eE][+-]?[0-9]{1,4}(?![0-9]))?)" % STRING.pattern
)
_NOT_FINITE = re.compile(
    rb"(%b)(\s*:)?|([+-]?(?:nan|inf(?:inity)?))" % STRING.pattern, re.IGNORECASE
)


def with_integers(line: bytes) -> bytes:
    """The line with each decimal that is a whole number written as one."""
    return _DECIMAL.sub(_as_integer, line)


def _as_integer(match: re.Match[bytes]) -> bytes:
    """A string as it is, and a decimal as an integer if it is one of a size that counts."""
    if match[1] is None:
        return match[0]
    number = Decimal(match[1].decode())
    return b"%d" % int(number) if number.adjusted() < 18 and number == int(number) else match[0]


def not_finite(line: bytes) -> str | None:
    """The fault of an object that would be JSON, but for a NaN or an infinity."""
    if not line.lstrip().startswith(b"{"):
        return None
    key = b""
    for match in _NOT_FINITE.finditer(line):
        if match[2]:
            key = match[1][1:-1]
        elif match[3]:
            try:
                finite = _NOT_FINITE.sub(lambda found: b"0" if found[3] else found[0], line)
                msgspec.json.decode(finite, type=msgspec.Raw)
            except (msgspec.DecodeError, UnicodeDecodeError, RecursionError):
                return None
            name = quoted(key.decode(errors="replace"))
            return f"{name} holds {match[3].decode()}, which is not a finite number"
    return None
