"""Angles as people write them, read as exact multiples of π."""

import difflib
import math
import re
from decimal import Decimal
from fractions import Fraction

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.rationals import rational, rational_text

NAMED = {"rectilinear": 2, "hexagonal": 3, "octilinear": 4}

_PI = Fraction("3.14159265358979323846264338327950288419716939937510582097494459")
_NUMBER = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_OF_PI = re.compile(
    rf"([+-]?)(?:({_NUMBER}(?:/[0-9]+)?)[*·×]?)?(?:pi|π)(?:[*·×]({_NUMBER}))?(?:/({_NUMBER}))?"
    r"(?:rad|radians?)?"
)
_WITH_UNIT = re.compile(rf"([+-]?{_NUMBER}(?:/[0-9]+)?)(°|º|˚|deg|degrees?|rad|radians?)?")
_DEGREE_PLACES = 12
FORMS = (
    "rectilinear, hexagonal, octilinear, chebyshev, uniform:M, angles such as 0,45,90 or 0,pi/3, "
    "directions such as (1,0),(2,1), or ball: and its vertices"
)


def read_angles(items: list[object]) -> list[Fraction]:
    """The angles as multiples of π, in the order given. A list's unit is told from all of it."""
    fractions = [item for item in items if type(item) is Fraction and 0 <= item < 1]
    if len(fractions) == len(items):  # such as another set's `angles`
        return fractions
    if (snapped := _float_radians(items)) is not None:
        return snapped
    read = [angle_of(item) for item in items]
    if not any(unit == "degrees" for _, unit in read):
        _refuse_bare_radians([angle * 180 for angle, unit in read if not unit])
    return [angle for angle, _ in read]


def too_many(count: int) -> InputError:
    return InputError(f"{count} orientations are past the limit of {limits.ORIENTATIONS}")


def uniform(text: str) -> list[Fraction]:
    match = re.fullmatch(r"uniform\s*:\s*([0-9]{1,18})", text)
    if text not in NAMED and not match:
        raise InputError(f"orientations {quoted(text)}: write uniform:M with a whole number M")
    count = int(match[1]) if match else NAMED[text]
    if count > limits.ORIENTATIONS:
        raise too_many(count)
    return [Fraction(j, count) for j in range(count)]


def angle_of(item: object) -> tuple[Fraction, str]:
    """An angle as a multiple of π, and its unit: degrees, radians, or none."""
    try:
        if not isinstance(item, str):
            return rational(item) / 180, ""
        if len(item) > limits.NUMBER_CHARACTERS:
            raise InputError(f"{quoted(item)} is past the limit on a number's length")
        text = item.lower().replace("−", "-").strip()
        if not re.search(r"[0-9.]\s+[0-9.]", text):
            text = "".join(text.split())
        if match := _OF_PI.fullmatch(text):
            before, after, divisor = (rational(part or 1) for part in match.groups()[1:])
            if divisor:
                return (-1 if match[1] == "-" else 1) * before * after / divisor, "radians"
        elif match := _WITH_UNIT.fullmatch(text):
            if match[2] and match[2].startswith("rad"):
                return _radians(match[1]), "radians"
            return rational(match[1]) / 180, "degrees" if match[2] else ""
    except InputError as error:
        raise InputError(f"an orientation {error.reason}") from None
    close = difflib.get_close_matches(text, [*NAMED, "chebyshev"], 1)
    hint = f"did you mean {close[0]}?" if close else f"give {FORMS}"
    raise InputError(f"orientation {quoted(item.strip())} is not an angle; {hint}")


def _snap(radians: Fraction, rounding: Fraction) -> Fraction | None:
    """The simple multiple of π within `rounding`, if chance is unlikely to have put one there."""
    rounding = max(rounding, abs(radians) / 2**50)
    simplest = min(3600, math.isqrt(int(1 / (40 * rounding))))
    if simplest:
        multiple = (radians / _PI).limit_denominator(simplest)
        if multiple and abs(multiple * _PI - radians) <= rounding:
            return multiple
    return None


def _radians(text: str) -> Fraction:
    radians = rational(text)
    if not radians:
        return radians
    last_place = -limits.DIGITS if "/" in text else int(Decimal(text).as_tuple().exponent)
    if (multiple := _snap(radians, Fraction(10) ** last_place / 2)) is not None:
        notify(f"{text} rad is taken as {pi_text(multiple)}, which it rounds")
        return multiple
    if abs(radians) > 10**6:
        raise InputError(f"{quoted(text)} is past the limit of 1e6 radians")
    degrees = round(radians * 180 / _PI, _DEGREE_PLACES)
    notify(f"{text} rad is no simple multiple of π; it is taken as {rational_text(degrees)}°")
    return degrees / 180


def _float_radians(items: list[object]) -> list[Fraction] | None:
    """A list such as `[0, math.pi / 4]`: floats that are multiples of π in every digit."""
    multiples = []
    for item in items:
        if isinstance(item, float) and 1e-9 < abs(item) < 1e3:
            multiple = _snap(Fraction(item), Fraction(0))
        else:
            multiple = Fraction(0) if type(item) is not bool and str(item) in {"0", "0.0"} else None
        if multiple is None:
            return None
        multiples.append(multiple)
    return multiples


def _refuse_bare_radians(numbers: list[Fraction]) -> None:
    broken = [number for number in numbers if number.denominator > 1]
    if broken and Fraction(1, 10) < max(map(abs, numbers)) <= Fraction(63, 10):
        text = rational_text(broken[0])
        multiple = pi_text(broken[0] if broken[0].denominator <= 24 else Fraction(1, 4))
        raise InputError(
            f"orientation {text} has no unit and looks like radians, but bare numbers are degrees; "
            f"write {text}rad, {text}deg, or a multiple of π such as {multiple}"
        )


def pi_text(angle: Fraction) -> str:
    """A multiple of π as `read_angles` reads it back."""
    if not angle:
        return "0"
    top = {1: "", -1: "-"}.get(angle.numerator, str(angle.numerator))
    return f"{top}pi" + (f"/{angle.denominator}" if angle.denominator > 1 else "")
