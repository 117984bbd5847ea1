"""Another program's list of visited points, in the forms that programs and papers print."""

import re
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any

import attrs

from aloc_trace import limits
from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.model.rationals import pair, rational
from aloc_trace.readers.documents import cell, item_lines, parse_json, records_grid
from aloc_trace.readers.grid import Grid, key, split, with_header
from aloc_trace.readers.numerals import Typed, plain_numbers

_NAMES = {
    "x": {"x", "x1", "px", "lon", "longitude", "easting"},
    "y": {"y", "x2", "py", "lat", "latitude", "northing"},
    "F": {"f", "fx", "value", "objective", "obj", "cost", "fval"},
    "r": {"r", "iter", "iteration", "it", "step"},
}
_NUMBER = r"[-+]?(?:(?:\d++\.?\d*+|\.\d++)(?:[eE][-+]?\d++)?(?:/\d++)?|nan\b|inf(?:inity)?\b)"
_PAIR = re.compile(rf"[(\[{{]\s*+({_NUMBER})(?:\s*+[,;]\s*+|\s++)({_NUMBER})\s*+[)\]}}]", re.I)
_COMMA_PAIR = re.compile(r"[(\[]\s*+-?\d++(?:,\d++)?\s*+;\s*+-?\d++(?:,\d++)?\s*+[)\]]")
_NAMED = re.compile(
    rf'\b([a-z]\w{{0,20}})(?:\([^=:]{{0,20}}?\)|\*)?"?\s*+[=:]\s*+({_NUMBER})', re.I
)
_COUNTER = re.compile(r"\b(?:iter(?:ation)?|step)\s*+#?(\d++)", re.I)
_LABEL = re.compile(
    r"\b[a-z](?:[\^_]?\{?[(\[]\d++[)\]]\}?|[\^_]?\{?\d++\}?)(?=\s*+[=:]\s*+[(\[])", re.I
)
_BARE = re.compile(rf"(?<![\w.]){_NUMBER}", re.I)
_SUMMARY = re.compile(r"optim|final|result|solution|answer|best|minimum", re.I)
_TYPESETTING = re.compile(r"\\\\|\\(?:hline|\w{3,6}rule|left|right|[,; ])|\\(?:begin|end)\{.*|\$")
# Twice the range of a double, so that any program's wildest output is judged, not refused.
_EXPONENT = 700


@attrs.frozen
class Numeral:
    """A number with its digits: the power of ten of the last, and how many are significant."""

    value: Fraction
    last_place: int | None = None  # None where the number is exact
    digits: int = 0

    @classmethod
    def of(cls, text: str) -> "Numeral":
        text = text.strip()
        decimal = re.fullmatch(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,3})?", text)
        if not decimal or len(text) > limits.NUMBER_CHARACTERS:
            return cls(rational(text))
        number = Decimal(text)
        _, digits, exponent = number.as_tuple()
        if number.adjusted() > limits.DIGITS + 30 or int(exponent) < -_EXPONENT:
            return cls(rational(text))
        return cls(Fraction(number), int(exponent), len(digits) if number else 0)


@attrs.frozen
class Visit:
    line: int
    x: Numeral
    y: Numeral
    F: Numeral | None = None
    r: Numeral | None = None


# Whether a point, as written, could be the start; it settles what three bare columns are.
StartTest = Callable[[Visit], bool]


def read_path(
    text: str, could_start: StartTest, columns: str | None = None, decimal: str | None = None
) -> list[Visit]:
    """`columns` names each column, as in `r,x,y,F`; `_` skips one."""
    if re.match(r'\s*\{.{0,40}"event"\s*:', text):
        raise InputError("this is a log, not a list of points; check it with verify")
    grid = _json_grid(text) if re.match(r"\s*[\[{]", text) else None
    if grid is None:
        text = _TYPESETTING.sub(" ", text).replace("−", "-").replace("&", "|")
        named = {key(name) for name, _ in _NAMED.findall(text[:10_000])}
        if _PAIR.search(text) or _COMMA_PAIR.search(text) or named & _NAMES["y"]:
            grid, columns = _prose_grid(text), None
        else:
            grid = with_header(_without_remarks(split(text)), _is_header)
    return _visits(grid, _roles(grid, columns, could_start, decimal), decimal)


def visits_of(points: Iterable[Any]) -> list[Visit]:
    """From Python: pairs (x, y). A float has the digits of its `repr`."""
    visits = []
    for line, point in enumerate(points, 1):
        try:
            x, y = pair(point)
        except InputError as error:
            raise InputError(error.reason, line=line) from None
        texts = [
            f"{v.numerator}/{v.denominator}" if type(v) is Fraction else str(v) for v in (x, y)
        ]
        visits.append(_visit(line, dict(zip("xy", texts, strict=True))))
    if not visits:
        raise InputError("there are no points in the path")
    return visits


def _visit(line: int, cells: dict[str, str]) -> Visit:
    numerals = {}
    for role, text in cells.items():
        try:
            if role in "xy" or text.strip():
                numerals[role] = Numeral.of(text)
        except InputError as error:
            raise InputError(f"{role} {error.reason}", line=line) from None
    return Visit(line, **numerals)


def _visits(grid: Grid, roles: dict[str, int], decimal: str | None) -> list[Visit]:
    cells = plain_numbers(
        list(map(grid.column, roles.values())), grid.lines, grid.delimiter, decimal
    )
    rows = zip(grid.lines, *cells, strict=True)
    return [_visit(line, dict(zip(roles, row, strict=True))) for line, *row in rows]


def _is_header(row: list[str]) -> bool:
    keys = set(map(key, row))
    return bool(keys & _NAMES["x"] and keys & _NAMES["y"])


def _notify_skipped(lines: Sequence[int]) -> None:
    if lines:
        more = f" and {len(lines) - 1} more" if len(lines) > 1 else ""
        notify(f"line {lines[0]}{more} of the path: no point there, so not checked")


def _without_remarks(grid: Grid) -> Grid:
    """Drop closing lines such as "optimal value: 340.22", which cannot be a point."""
    end = len(grid.rows)
    while end > 1 and re.match("[A-Za-z]{4}", remark := " ".join(grid.rows[end - 1])):
        if len(_BARE.findall(remark)) > 1:
            break
        end -= 1
    _notify_skipped(grid.lines[end:])
    return Grid(grid.rows[:end], grid.lines[:end], grid.delimiter)


def _roles(
    grid: Grid, columns: str | None, could_start: StartTest, decimal: str | None
) -> dict[str, int]:
    numeric = [at for at in range(grid.width) if grid.is_numeric(at)]
    if columns is not None:
        names = [
            "F" if name == "f" else name for name in columns.lower().replace(" ", "").split(",")
        ]
        roles = {name: at for at, name in enumerate(names) if name != "_"}
        if (
            not {"x", "y"} <= set(roles) <= set(_NAMES)
            or len(roles) + names.count("_") != grid.width
        ):
            reason = (
                f"--columns needs x and y, and one of r, F or _ for each other of the {grid.width}"
            )
            raise InputError(reason)
        return roles
    if _is_header(list(grid.header)):
        found = {
            role: [at for at, name in enumerate(grid.header) if key(name) in names]
            for role, names in _NAMES.items()
        }
        if any(len(places) > 1 for places in found.values()):
            raise InputError("two columns have names of one meaning; name them with --columns")
        return {role: places[0] for role, places in found.items() if places}
    numeric = numeric if len(numeric) > 1 else list(range(grid.width))
    layouts = {2: ["xy"], 3: ["rxy", "xyF"], 4: ["rxyF"]}.get(len(numeric), [])
    readings = [dict(zip(layout, numeric, strict=True)) for layout in layouts]
    if len(readings) == 2:
        top = attrs.evolve(grid, rows=grid.rows[:50], lines=grid.lines[:50])
        likely = [roles for roles in readings if could_start(_visits(top, roles, decimal)[0])]
        counted = grid.counts_up(numeric[0])
        if len(likely) == 2 and not counted:
            likely = readings[1:]
        readings = likely or [readings[not counted]]
    if len(readings) != 1:
        raise InputError(
            f"it is not clear which of the {len(numeric)} columns of numbers are x and y; "
            "name them, as in --columns r,x,y,F",
            line=grid.lines[0],
        )
    return readings[0]


def _json_grid(text: str) -> Grid | None:
    try:
        documents = parse_json(text)
    except InputError:
        if re.match(r'\s*\[?\s*\{\s*"', text):
            raise
        return None  # such as NumPy's [63. 97.]
    name, first = None, documents[0][1]
    if len(documents) == 1 and isinstance(first, dict):
        lists = [name for name, value in first.items() if isinstance(value, list) and value]
        nested = [name for name in lists if isinstance(first[name][0], list | dict)]
        named = [name for name in nested if key(name) in ("path", "walk", "visited", "trace")]
        if _is_header(lists) and len({len(first[name]) for name in lists}) == 1:
            rows = zip(*(first[name] for name in lists), strict=True)
            first = [dict(zip(lists, row, strict=True)) for row in rows]
        elif len(named or nested) == 1:
            name = (named or nested)[0]
            first = first[name]
        elif nested:
            raise InputError("several lists could be the path; call the right one 'path'")
    if (
        len(documents) == 1
        and isinstance(first, list)
        and not (first and isinstance(first[0], str))
    ):
        documents = list(zip(item_lines(text, name, len(first)), first, strict=True))
    if not documents:
        raise InputError("there are no points in the path")
    lines, items = [line for line, _ in documents], [item for _, item in documents]
    for line, item in documents:
        if not isinstance(item, dict if isinstance(items[0], dict) else list) or not item:
            raise InputError(f"expected a point, but found {quoted(item)}", line=line)
    if isinstance(items[0], dict):
        return records_grid([_flat(item) for item in items], lines)
    return with_header(Grid([list(map(cell, item)) for item in items], lines), _is_header)


def _flat(record: dict[str, Any]) -> dict[str, Any]:
    for name in ("x", "point", "p", "pos", "position", "xy"):
        if isinstance(both := record.get(name), list) and len(both) == 2:
            return {k: v for k, v in record.items() if k != name} | {"x": both[0], "y": both[1]}
    return record


def _prose_grid(text: str) -> Grid:
    """Lines such as `x(2) = (63, 57), F = 347.97` or `iter 2: x=63 y=57`."""
    records: list[dict[str, str]] = []
    lines: list[int] = []
    skipped, ends_with_value = [], True
    for number, line in enumerate(text.split("\n"), 1):
        if line.lstrip().startswith("#"):
            continue
        found = _prose_line(line, number, ends_with_value)
        if not found and _BARE.search(line):
            skipped.append(number)
        elif not found and not records and len(words := re.findall(r"[^\s,;|]+", line)) > 2:
            ends_with_value = key(words[-1]) in _NAMES["F"]  # it may be a header
        for record in found:
            repeated = records and all(record[axis] == records[-1][axis] for axis in "xy")
            if repeated and _SUMMARY.search(line):
                records[-1] = {
                    name: Typed(v) for name, v in record.items() if name == "F"
                } | records[-1]
            else:
                records.append({name: Typed(value) for name, value in record.items()})
                lines.append(number)
    if not records:
        raise InputError("there are no points in the path")
    _notify_skipped(skipped)
    return records_grid(records, lines)


def _prose_line(line: str, number: int, ends_with_value: bool) -> list[dict[str, str]]:
    if _COMMA_PAIR.search(line):
        line = re.sub(r"(?<=\d),(?=\d)", ".", line)
    line = _COUNTER.sub(r"r=\1 ", _LABEL.sub(" ", line))
    pairs = list(_PAIR.finditer(line))
    named = {
        role: value
        for name, value in _NAMED.findall(line)
        for role, names in _NAMES.items()
        if key(name) in names
    }
    if len(pairs) > 1 and not re.search(r"[A-Za-z]\w*\s*[=:]\s*[(\[]", line):
        return [{"x": found[1], "y": found[2]} for found in pairs]
    if pairs:
        before, after = (
            _BARE.findall(_NAMED.sub(" ", part))
            for part in (line[: pairs[0].start()], line[pairs[0].end() :])
        )
        guessed = {"r": before[0]} if len(before) == 1 else {}
        if (
            len(after) == 1
            and ends_with_value
            and not re.search(r"[A-Za-z]{2}", line[pairs[0].end() :])
        ):
            guessed["F"] = after[0]
        return [guessed | named | {"x": pairs[0][1], "y": pairs[0][2]}]
    if "x" in named or "y" in named:
        return [{"x": "", "y": ""} | named]
    if len(_BARE.findall(_NAMED.sub(" ", line))) > 1:
        raise InputError(f"{quoted(line.strip())} has numbers, but no point (x, y)", line=number)
    return []
