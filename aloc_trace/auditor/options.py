"""How an output is to be read and judged: the options that `audit` and `fuzz` share."""

import json
import re
from collections.abc import Iterable, Mapping
from fractions import Fraction

import attrs

from aloc_trace.claims.reading import Reader
from aloc_trace.errors import InputError, quoted
from aloc_trace.log.events import METHODS, MethodName
from aloc_trace.model.rationals import Number, rational


def _size(value: Number | None, name: str) -> Fraction | None:
    try:
        size = None if value is None else rational(value)
    except InputError as error:
        raise InputError(f"the {name} {error.reason}") from None
    if size and size < 0:
        raise InputError(f"the {name} {quoted(value)} is negative")
    return size


def _tolerance(value: Number | None) -> Fraction | None:
    return _size(value, "tolerance")


def _gap(value: Number | None) -> Fraction | None:
    return _size(value, "gap")


def _names(names: str | Mapping[str, str] | None) -> str | None:
    if isinstance(names, Mapping):
        return ",".join(f"{name}={meaning}" for name, meaning in names.items()) or None
    return names


def _lines(lines: str | Iterable[str] | None) -> tuple[str, ...]:
    return (lines,) if isinstance(lines, str) else tuple(lines or ())


@attrs.frozen(kw_only=True)
class AuditOptions:
    """Each field is the flag of its name; `lines` has every `--line`. A mistake in any of them is
    an InputError at once, before there is an output to read."""

    method: MethodName = "paper"
    answer_only: bool = False
    gap: Fraction | None = attrs.field(default=None, converter=_gap)
    tolerance: Fraction | None = attrs.field(default=None, converter=_tolerance)
    strict: bool = False
    names: str | None = attrs.field(default=None, converter=_names)
    columns: str | None = None
    lines: tuple[str, ...] = attrs.field(default=(), converter=_lines)

    def __attrs_post_init__(self) -> None:
        if self.method not in METHODS:
            known = ", ".join(METHODS)
            raise InputError(f"there is no method {quoted(self.method)}; there are {known}")
        if self.gap is not None and not self.answer_only:
            raise InputError("--gap is about the answer alone, so it needs --answer-only")
        Reader.of(self.names, self.columns, self.lines, None, 0)  # for its errors

    def names_absent_from(self, text: str) -> tuple[str, ...]:
        """Those of `names` with a word that the text lacks, even in JSON's escapes."""

        def is_printed(word: str) -> bool:
            escaped = re.escape(json.dumps(word)[1:-1])
            return bool(re.search(rf"(?i)({word}|{escaped})(?![^\W\d_])", text))

        given = [entry.rpartition("=")[0].strip() for entry in (self.names or "").split(",")]
        return tuple(n for n in given if not all(map(is_printed, re.findall(r"[^\W_]+", n))))

    def flags(self) -> list[str]:
        """The words of a command line that gives these options."""
        words = []
        for field in attrs.fields(AuditOptions):
            flag, value = "--" + field.name.replace("_", "-"), getattr(self, field.name)
            if field.name == "lines":
                words += [f"--line={line}" for line in self.lines]
            elif value is True:
                words.append(flag)
            elif value != field.default:
                words += [flag, _in_digits(value) if isinstance(value, Fraction) else value]
        return words


def _in_digits(size: Fraction) -> str:
    short = f"{float(size):.15g}"
    return short if Fraction(short) == size else str(size)
