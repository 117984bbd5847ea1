"""From what a program printed to the ways of taking it as a walk with claims."""

import re
import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

import attrs

from aloc_trace.claims import bare, records, tables, text
from aloc_trace.claims.digits import Listed
from aloc_trace.claims.fields import Field, Line, UnclearLayoutError, tidied
from aloc_trace.claims.names import glossary_of
from aloc_trace.claims.output import Output
from aloc_trace.claims.records import Document, as_json
from aloc_trace.claims.tables import Column
from aloc_trace.claims.templates import Template, suggestion, templates_of
from aloc_trace.claims.text import Style
from aloc_trace.claims.walks import outputs_of
from aloc_trace.errors import InputError
from aloc_trace.log.events import Event
from aloc_trace.model.rationals import pair
from aloc_trace.readers.numerals import looks_numeric, plain_numbers
from aloc_trace.verifier.report import Unread

_PAIRS = [
    re.compile(rf"[ \t]*+{form}[ \t]*+".format(text.NUMBER, text.NUMBER))
    for form in (r"({})[ \t]++({})", r"({}), ?({})", r"\(({}), ?({})\)")
]
_LOCAL = re.compile(r"[, '’]")
_COMMA_PAIR = r"[(\[] *+-?\d++,\d++ *+; *+-?\d++,\d++ *+[)\]]"
# MATLAB prints a common factor above a matrix.
_FACTOR = r"(?m)^ *+1\.0e[-+]\d++ \*$"
# How pandas, NumPy, polars, R and node say that they leave out rows.
_OMISSION = r"^\W*?(?:\.\.|…|⋮)\W*+$|[\])],? (?:\.\.\.|…),? [\[(]|\d more (?:rows|items)"


@attrs.frozen
class Printout:
    """The `likeliest` way to take an output, and a function that gives any `others`. `text` is
    what was printed, if anything was."""

    likeliest: Output
    others: Callable[[], Iterable[Output]] = lambda: ()
    text: str = ""

    def line(self, number: int) -> str:
        lines = self.text.split("\n", number)
        return lines[number - 1] if number <= len(lines) else ""

    def check_whole(self, first: int, last: int | None = None) -> None:
        """Refuses an output that says, between these lines, that it leaves out rows."""
        for number, line in enumerate(self.text.split("\n")[first - 1 : last], first):
            if re.search(_OMISSION, line):
                reason = "rows are left out here, as they are of a long table; print them all"
                raise InputError(reason, line=number)


@attrs.frozen
class Reader:
    """What the user says of an output's names, columns and lines. `m` ranks make an s."""

    style: Style
    columns: list[Column] | None
    templates: list[Template]
    m: int

    @classmethod
    def of(
        cls,
        names: str | None,
        columns: str | None,
        lines: Sequence[str],
        decimal: str | None,
        m: int,
    ) -> "Reader":
        if columns is not None and lines:
            raise InputError("--columns and --line both state the layout; give just one of them")
        given = None if columns is None else tables.columns_of(columns)
        return cls(Style(glossary_of(names), decimal), given, templates_of(lines, decimal), m)

    def read(self, content: str, handed: bool = False) -> Printout:
        """In output that is `handed` over by Python, a whole number is exact."""
        is_plain = not (self.columns or self.templates or self.style.decimal == ",")
        if is_plain and (output := _just_points(content, handed)):
            return Printout(output, text=content)
        try:
            document = self._document(content)
            if handed:
                document = document._replace(lines=_respelled(document.lines, _as_exact))
            return self._printout(document, handed, content)
        except UnclearLayoutError as error:
            advice = _advice(content, error.line)
            raise InputError(f"{error.reason}; {advice}", line=error.line) from None

    def read_values(self, items: Iterable[Any]) -> Printout:
        """From Python: pairs (x, y), records or events; or rows or lines of a stated layout. A
        float has the digits of its `repr`."""
        items = list(items)
        if not items:
            raise InputError("there are no points in the output")
        if isinstance(items[0], Mapping | Event):
            document = records.read_items(enumerate(map(as_json, items), 1), self.style)
            return self._printout(document, True, "")
        if self.templates and all(isinstance(item, str) for item in items):
            return self.read("\n".join(item.rstrip("\n") for item in items))
        if self.columns and not isinstance(items[0], str):
            document = records.read_items(enumerate(map(as_json, items), 1), self.style)
            return self._printout(self._with_columns(document), True, "")
        points = []
        for line, item in enumerate(items, 1):
            try:
                x, y = map(as_json, pair(item))
            except InputError as error:
                raise InputError(error.reason, line=line) from None
            points.append(Listed.of(line, str(x).strip(), str(y).strip()))
        handed = not isinstance(items[0], Iterator) and not isinstance(pair(items[0])[0], str)
        return Printout(Output(points, range(1, len(points) + 1), handed=handed))

    def _document(self, content: str) -> Document:
        if self.templates:
            return self._by_templates(content)
        found = records.read_json(content, self.style)
        return self._with_columns(found or self._as_text(content))

    def _by_templates(self, content: str) -> Document:
        """A layout may be that of the line as it stands, or without its colours and wrappers."""
        lines, others = [], []
        versions = zip(content.split("\n"), text.unwrapped(content).split("\n"), strict=True)
        for number, (raw, plain) in enumerate(versions, 1):
            found = (each.line(number, one) for one in (raw, plain) for each in self.templates)
            if line := next(filter(None, found), None):
                lines.append(line)
            elif text.has_number(plain):
                others.append(Unread(number, raw.strip(), named=False, reason="no --line fits"))
        if not lines:
            raise UnclearLayoutError("no line has the layout that --line gives")
        return Document(lines, others)

    def _as_text(self, content: str) -> Document:
        if factor := re.search(_FACTOR, content):
            number = content.count("\n", 0, factor.start()) + 1
            raise InputError("the numbers below share a factor; print them in full", line=number)
        texts = text.unwrapped(content).split("\n")
        lines = text.under_headings(tables.parsed_lines(texts, self.style, self.columns))
        remarks = [
            Unread(number, line.strip(), named=False)
            for number, line in enumerate(texts, 1)
            if text.is_remark(line) and text.has_number(line)
        ]
        return Document(bare.checked_rows(list(lines), texts), remarks)

    def _with_columns(self, document: Document) -> Document:
        if not self.columns:
            return document
        lines = [tables.with_columns(line, self.columns) for line in document.lines]
        if not any(f.name.given and f.name.means("x", "s") for line in lines for f in line.fields):
            raise InputError(f"--columns names {len(self.columns)} columns, but no row has so many")
        return document._replace(lines=lines)

    def _printout(self, document: Document, handed: bool, content: str) -> Printout:
        decimal = self.style.decimal or ("," if re.search(_COMMA_PAIR, content) else None)
        lines = _without_commas(tidied(document.lines), decimal)
        unread = _counted(document.unread)

        def outputs() -> Iterator[Output]:
            for named, assumed in bare.layouts_of(lines, self.style.glossary):
                for output in outputs_of(named, self.style.glossary, self.m):
                    yield attrs.evolve(
                        output,
                        unread=[*unread, *output.unread],
                        conventions=[note for n, note in assumed.items() if n in output.lines],
                        problem=document.problem,
                        handed=handed,
                    )

        if likeliest := next(outputs(), None):
            return Printout(likeliest, lambda: islice(outputs(), 1, None), content)
        bare.refuse_wide_rows(lines)
        raise UnclearLayoutError("there are no points in the output")


def _advice(content: str, number: int | None) -> str:
    """Shows a --line for the line at fault, or else for one that has several numbers."""
    lines = text.unwrapped(content).split("\n")
    lines = [lines[number - 1]] if number else lines[:200]
    layout = suggestion(max(lines, key=lambda line: min(3, len(text.values_in(line)))))
    return f"put {{x}}, {{y}} and any {{F}} in their places in --line {shlex.quote(layout)}"


def _just_points(content: str, handed: bool) -> Output | None:
    """The commonest forms, with two numbers and no more on every line, need none of the grammar."""
    lines = content.rstrip().split("\n")
    first = 2 if re.fullmatch(r"x[ \t,]+y", lines[0]) else 1
    for form in _PAIRS:
        if len(lines) >= first and form.fullmatch(lines[-1]):
            found = list(map(form.fullmatch, lines[first - 1 :]))
            pairs = [match.groups() for match in found if match]
            if len(pairs) == len(found):
                if handed:
                    pairs = [(_as_exact(x), _as_exact(y)) for x, y in pairs]
                points = [Listed.of(number, x, y) for number, (x, y) in enumerate(pairs, first)]
                return Output(points, range(first, len(lines) + 1), handed=handed)
    return None


def _counted(notes: list[Unread]) -> list[Unread]:
    """Lines that differ only in their numbers are counted as one."""
    alike: dict[str, list[Unread]] = {}
    for note in notes:
        alike.setdefault(re.sub(r"[-+.\d\s]+", "0", note.text), []).append(note)
    return [attrs.evolve(group[0], count=len(group)) for group in alike.values()]


def _as_exact(value: str) -> str:
    return f"{value}/1" if value.lstrip("-").isdigit() else value


def _without_commas(lines: list[Line], decimal: str | None) -> list[Line]:
    """One decimal mark serves all the names that have a number such as 1,234.5 or 63,5."""
    labels = {
        field.name.label
        for line in lines
        for field in line.fields
        for value in field.values
        if isinstance(value, str) and _LOCAL.search(value) and looks_numeric(value)
    }
    if not labels:
        return lines
    fields = ((line.number, f) for line in lines for f in line.fields if f.name.label in labels)
    printed = [(v, number) for number, field in fields for v in field.values if isinstance(v, str)]
    values, numbers = map(list, zip(*printed, strict=True))
    (plain,) = plain_numbers([values], numbers, ",", decimal)
    spelled = dict(zip(values, plain, strict=True))
    return _respelled(lines, lambda value: spelled.get(value, value))


def _respelled(lines: list[Line], spell: Callable[[str], str]) -> list[Line]:
    def respelled(field: Field) -> Field:
        values = [spell(value) if isinstance(value, str) else value for value in field.values]
        return field._replace(values=tuple(values))

    return [line._replace(fields=list(map(respelled, line.fields))) for line in lines]
