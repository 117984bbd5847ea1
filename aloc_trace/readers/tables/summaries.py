"""Rows that are no points: totals, subtotals, means, and a sheet's own centre of gravity.

A row *adds up* if its x and y are the sum or the mean of rows above it. That alone shows nothing,
since the centre of a square does it too. The row is left out only if a formula or a word marks it,
or if its weight is blank or their sum. With a weight of its own it is a point. `_verdict` is the
whole rule. Doubles serve here, since no number of the problem comes from them.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from enum import Enum, IntEnum, auto
from itertools import islice
from typing import TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from aloc_trace.errors import InputError, notify, quoted
from aloc_trace.readers.cells import Cells, joined
from aloc_trace.readers.numerals import rough_column
from aloc_trace.readers.tables.grid import Table, listed, sample_size
from aloc_trace.readers.tables.names import key
from aloc_trace.readers.tables.roles import Roles

_WORDS = (
    r"(?:sub|grand ?)?tota(?:ls?|le|ux|al)|sum(?:[am]|m[ae])?|somm[ae]|(?:ins)?gesamt\w*|razem"
    r"|celkem|toplam|összesen|yhteensä|итого|всего|[合小総][計计]|总计|합계"
    r"|average|avg|mean|median[ae]?|moyenne|mittelwert|durchschnitt|promedio|gemiddelde|średnia"
    r"|среднее|平均|평균|centroid|cent(?:er|re) ?of ?(?:gravity|mass)|schwerpunkt|barycentre|重心"
)
_WORD = re.compile(rf"\b(?:{_WORDS})\b", re.IGNORECASE)
# In the middle of a long table, a row is tried only if a word in it ends much as these do.
_COMMON_WORDS = ("total", "sum", "gesamt", "average", "avg", "mean", "median", "計", "итого")
# So many rows at the foot are always tried, and so many at the top unless the table is long.
_FOOT, _TOP, _LONG = 10, 1000, 100_000
_MOST_UNLIKE = 20_000
# Subtotals of subtotals may reach back over so many groups.
_GROUPS = 50
# A rounded number shows a match only if the points span so many units of its last digit.
_FINE = 20


class _Verdict(IntEnum):
    POINT = 0
    NOTICE = 1
    QUESTION = 2
    SUMMARY = 3


_Floats: TypeAlias = NDArray[np.float64]
_Found: TypeAlias = dict[int, _Verdict]


class _Mark(IntEnum):
    """How a row stands out from the others, apart from its numbers."""

    ALIKE = 0  # as P4 is among P1, P2, P3
    NONE = 1  # no row has a name
    FREE = 2  # the names share no form, as towns' do not
    UNLIKE = 3
    UNNAMED = 4  # or set apart by a gap
    WORDED = 5  # as "North total" is
    CALLED = 6  # "Total" and no more
    FORMULA = 7


class _Holds(Enum):
    """What a row's place, or its weight, is to the rows above."""

    ITS_OWN = auto()
    NOTHING = auto()
    MEAN = auto()
    SUM = auto()


def _verdict(mark: _Mark, place: _Holds, weight: _Holds | None, size: int) -> _Verdict:
    """`weight` is None in a table that has none, and `size` counts the rows summed."""
    # The sum of one row is only that row again, so there it takes a word.
    adds_up = place in (_Holds.SUM, _Holds.MEAN) and (size > 1 or mark >= _Mark.WORDED)
    has_no_place, stands_out = place is _Holds.NOTHING, mark >= _Mark.UNLIKE
    is_total = weight is _Holds.SUM and (size > 1 or has_no_place)

    # A formula or a word marks it.
    if mark is _Mark.FORMULA or (mark >= _Mark.WORDED and adds_up):
        return _Verdict.SUMMARY
    if mark is _Mark.CALLED:
        lacks_its_own = has_no_place or is_total or weight is _Holds.NOTHING
        return _Verdict.SUMMARY if lacks_its_own else _Verdict.NOTICE

    # It has a place or a weight of its own, or is named as the points are.
    if mark is _Mark.ALIKE or weight is _Holds.ITS_OWN or not (adds_up or has_no_place):
        has_the_total = is_total and size > 2
        is_odd = (stands_out and adds_up) or (has_the_total and (stands_out or adds_up))
        return _Verdict.NOTICE if is_odd else _Verdict.POINT

    # It adds up, and has no weight of its own. But so it is with a depot that lies at the mean and
    # supplies the whole demand. No depot lies at the sum.
    is_no_depot = has_no_place or (place is _Holds.SUM and size > 2)
    if is_total and (stands_out or is_no_depot):
        return _Verdict.SUMMARY
    if has_no_place:
        return _Verdict.POINT  # and so an error, which says what is missing
    if weight is _Holds.NOTHING or (mark is _Mark.UNNAMED and is_no_depot):
        return _Verdict.SUMMARY
    if stands_out or (mark is _Mark.FREE and (weight or is_no_depot)):
        return _Verdict.QUESTION
    return _Verdict.NOTICE if weight or size > 2 or mark is _Mark.FREE else _Verdict.POINT


def summary_rows(
    roles: Roles, numbers: Sequence[Cells], amounts: Sequence[int], choice: str | None
) -> list[int]:
    """The rows to leave out, from 0. `numbers` are the cells of x, y and any weights, `amounts`
    the other columns that a sheet may weight by, and `choice` is `--summaries`."""
    table = roles.table
    if choice == "keep" or len(table.lines) < 2:
        return []
    marks = _Marks.found_in(roles)
    rows = marks.rows_to_try(weighted=len(numbers) > 2)
    if _has_no_summary(marks, rows, numbers[2:]):
        return []
    others = [table.columns[at] for at in amounts if marks.names and not table.counts_up(at)]
    sums = _Sums.of(numbers, others[:2], rows)
    least = _Verdict.NOTICE if choice == "drop" else _Verdict.QUESTION
    found = _scan(marks, sums, least, suppose=True) or _first_row(marks, sums)
    left_out = [row for row in found if found[row] >= least]
    if choice is None and _Verdict.QUESTION in found.values():
        raise InputError(
            f"{marks.describe(left_out)} may hold the sum or the mean of other rows, and be no "
            "demand point; give --summaries drop or --summaries keep"
        )
    if left_out:
        notify(
            f"left out {marks.describe(left_out)} as totals or means; if that is wrong, "
            "give --summaries keep"
        )
    if doubted := [row for row in found if found[row] < least]:
        row = marks.describe(doubted[:1])
        notify(f"{row} is read as a point; if it holds totals or means, give --summaries drop")
    if marks.apart and all(marks.of(at) is _Mark.UNLIKE and at not in found for at in marks.apart):
        row = marks.describe(marks.apart[:1])
        notify(f"{row} stands apart, but is read as a point; if it is none, remove it")
    return left_out


def _has_no_summary(marks: "_Marks", rows: list[int], weights: Sequence[Cells]) -> bool:
    """Summing a long table is spared if no row is marked, and the weights at the top already
    outweigh each at the foot, which are then no sums."""
    size = len(marks.table.lines)
    plain = _Mark.FREE if weights and size > _LONG else _Mark.NONE
    if size <= _TOP or any(marks.of(row) > plain for row in rows):
        return False
    return all(rough_column(w[-_FOOT:]).max() < rough_column(w[:_TOP]).sum() for w in weights)


def _scan(marks: "_Marks", sums: "_Sums", least: _Verdict, *, suppose: bool) -> _Found:
    """Try rows from the top against the points above them: all, and those since a summary.

    The subtotal of a row or two shows little by itself, but the grand total adds up only without
    it. So we may `suppose` such rows to be summaries, if the last row then bears that out.
    """
    found: _Found = {}
    skipped, supposed, borne_out = sums.above[0], False, False
    groups = [(0, skipped)]  # where each group of points starts, and the sums of those before it
    _, *rows, end = sums.above
    for row in rows:
        mark, total = marks.of(row), sums.above[row] - skipped
        follows_summary = row == groups[-1][0]
        reach = dict([groups[0], *(groups[-_GROUPS:] if follows_summary else groups[-1:])])
        evidence = [sums.evidence(row, total - before, mark) for before in reach.values()]
        verdict = max(_verdict(mark, *each) for each in evidence)
        borne_out = verdict >= least and evidence[0][0] in (_Holds.SUM, _Holds.MEAN)
        place, weight, _ = evidence[-1]
        if suppose and mark and place is _Holds.SUM and weight in (_Holds.SUM, None):
            supposed, verdict = True, _Verdict.SUMMARY if row < end - 1 else verdict
        elif follows_summary and mark >= _Mark.UNLIKE:  # it may be a median or a maximum
            verdict = max(verdict, _Verdict.QUESTION if mark is _Mark.CALLED else _Verdict.NOTICE)
        if verdict:
            found[row] = verdict
        if verdict >= least:
            skipped = skipped + sums.own(row)
            groups.append((row + 1, total))
    return _scan(marks, sums, least, suppose=False) if supposed and not borne_out else found


def _first_row(marks: "_Marks", sums: "_Sums") -> _Found:
    """Totals may stand first. But so does a depot, often with the whole demand as its supply."""
    mark = marks.of(0)
    place, weight, size = sums.evidence(0, sums.above[len(marks.table.lines)] - sums.own(0), mark)
    if mark is _Mark.CALLED:
        verdict = _verdict(mark, place, weight, size)
        return {0: min(verdict, _Verdict.QUESTION) if place is _Holds.ITS_OWN else verdict}
    all_sums = place is _Holds.SUM and weight is _Holds.SUM and size > 2
    return {0: _Verdict.QUESTION} if all_sums and mark >= _Mark.FREE else {}


@attrs.frozen
class _Marks:
    """`texts` are the columns that may name a row, and `form` is a pattern for the `names`, if half
    of them share one. `apart` are the last few rows, if the table's only gap is above them.
    `formulas` are lines."""

    table: Table
    texts: list[Cells]
    names: Cells
    form: str | None
    apart: range
    formulas: set[int]

    @classmethod
    def found_in(cls, roles: Roles) -> "_Marks":
        table, lines = roles.table, roles.table.lines
        columns = [at for at in roles.free if not table.is_numeric(at)]
        columns.sort(key=lambda at: -len(set(table.sample(at))))
        if "label" in roles.chosen:
            columns.insert(0, roles.chosen["label"])
        if 0 in roles.free and table.is_numeric(0) and table.sample(0)[0].isdigit():
            columns.append(0)  # row numbers, among which a word or a gap stands out
        texts = [table.columns[at] for at in columns[:6]]
        names, apart = texts[0] if texts else (), range(0)
        for row in range(max(2, len(lines) - 5), len(lines)):
            if lines[row] - lines[row - 1] > 1 and lines[row - 1] - lines[0] == row - 1:
                apart = range(row, len(lines))
        axes = roles.chosen["x"], roles.chosen["y"]
        formulas = {line for line, at in table.formulas if at in axes}
        if 2 * len(formulas) > len(lines):  # then that is how the points were made
            formulas = set()
        return cls(table, texts, names, _common_form(names[: sample_size(1)]), apart, formulas)

    def rows_to_try(self, *, weighted: bool) -> list[int]:
        lines = self.table.lines
        rows = {0, *range(len(lines))[-_FOOT:]}
        if self.formulas:
            rows.update(row for row, line in enumerate(lines) if line in self.formulas)
        if self.form is not None:
            unlike = rf"\0(?! *(?:{self.form}) *(?:\0|$))"
            rows.update(islice(_rows_with(joined(self.names), unlike), _MOST_UNLIKE))
        elif (self.names or weighted) and len(lines) <= _LONG:
            rows.update(range(len(lines))[:_TOP])
        free_texts = self.texts if self.form is None else self.texts[1:]
        for cells in free_texts:
            text = joined(cells)  # a copy in lower case would take more memory than the table
            for word in _COMMON_WORDS:
                for spelt in {word, word.title(), word.upper()}:
                    if spelt in text:
                        rows.update(_rows_with(text, rf"{spelt}\w?\w?\b"))
        return sorted(rows)

    def of(self, row: int) -> _Mark:
        name = self.names[row].strip() if self.names else ""
        is_alike = bool(self.form and re.fullmatch(self.form, name))
        worded = [cells[row] for cells in self.texts if _WORD.search(cells[row])]
        is_called = any(_WORD.fullmatch(key(cell)) for cell in worded)
        if is_alike and not is_called:
            return _Mark.ALIKE
        if self.table.lines[row] in self.formulas:
            return _Mark.FORMULA
        if worded:
            return _Mark.CALLED if is_called else _Mark.WORDED
        if name and self.form is not None:
            return _Mark.UNLIKE
        if row in self.apart or (self.names and self.form != "" and not name):
            return _Mark.UNNAMED
        in_capitals = len(name) > 2 and name.isupper() and not self.names[row - 1].isupper()
        if name.endswith(":") or in_capitals:
            return _Mark.UNLIKE  # a caption among free names
        return _Mark.FREE if name else _Mark.NONE

    def describe(self, rows: Sequence[int]) -> str:
        def one(row: int) -> str:
            line, cells = self.table.lines[row], [each[row].strip() for each in self.texts]
            name = next(filter(_WORD.search, cells), cells[0] if cells else "")
            return f"{line} ({quoted(name)})" if name else str(line)

        plural = "s" if len(rows) > 1 else ""
        return f"{self.table.row_word}{plural} {listed(map(one, rows))}"


def _common_form(sample: Cells) -> str | None:
    """Such as "Store" and a number. It is empty if most names are."""

    def general(token: str) -> str:
        if token.isalpha() and (len(token) == 1 or (token.isupper() and len(token) == 2)):
            return rf"[^\W\d_]{{{len(token)}}}"
        return r"\d+" if token.isdecimal() else re.escape(token)

    tokens = (re.findall(r"\d+|[^\W\d_]+|.", name.strip()[:200], re.DOTALL) for name in sample)
    forms = Counter("".join(map(general, parts)) for parts in tokens)
    # One name that is merely repeated, as a kind or a street is, sets no form.
    general_forms = (form for form, _ in forms.most_common(1) if not form or r"\d" in form)
    return next((form for form in general_forms if forms[form] >= max(2, len(sample) / 2)), None)


def _rows_with(text: str, pattern: str) -> Iterator[int]:
    """The rows of a joined column in which a match ends."""
    row, counted = 0, 0
    for found in re.finditer(pattern, text):
        row, counted = row + text.count("\0", counted, found.end()), found.end()
        yield row


@attrs.frozen
class _Sums:
    """Σu, Σux and Σuy over rows, for each of the `ways` u of weighting them: by 1, by each amount,
    and by the product of the first two, as a centre of gravity is by volume times rate.

    `cells` are those of x, y and any weights. `values` are theirs and the other amounts', with NaN
    for what is no number. `above` has the sums above each row that is tried, and above the end.
    """

    cells: Sequence[Cells]
    values: list[_Floats]
    ways: list[_Floats]
    extents: list[float]
    above: dict[int, _Floats]

    @classmethod
    def of(cls, numbers: Sequence[Cells], others: Sequence[Cells], rows: list[int]) -> "_Sums":
        values = [rough_column(cells) for cells in (*numbers, *others)]
        x, y, *amounts = (np.nan_to_num(v) if np.isnan(v).any() else v for v in values)
        ways = [np.broadcast_to(1.0, len(x)), *amounts]
        if len(amounts) > 1:
            ways.append(amounts[0] * amounts[1])
        between = [[np.add.reduceat(u * v, rows) for v in (1, x, y)] for u in ways]
        running: _Floats = np.cumsum(between, axis=-1).transpose(2, 0, 1)
        above = dict(zip([*rows, len(x)], [0 * running[0], *running], strict=True))
        return cls(numbers, values, ways, [float(np.ptp(x)), float(np.ptp(y))], above)

    def own(self, row: int) -> _Floats:
        place = np.nan_to_num([1, self.values[0][row], self.values[1][row]])
        return np.outer([u[row] for u in self.ways], place)

    def evidence(self, row: int, block: _Floats, mark: _Mark) -> tuple[_Holds, _Holds | None, int]:
        """What the row's place and its weight hold, and the number of points in the block."""
        sums = block.tolist()
        x, y, *amounts = (values.item(row) for values in self.values)
        size, totals = round(sums[0][0]), [u for u, _, _ in sums[1:]]
        place = _Holds.NOTHING if math.isnan(x) and math.isnan(y) else _Holds.ITS_OWN
        if size > 1 and any(u and self._is_at(row, ux / u, uy / u) for u, ux, uy in sums):
            place = _Holds.MEAN
        elif size and any(self._is_at(row, ux, uy) for _, ux, uy in sums):
            # The far corner of a square at 0, 0 is a sum too. It shows no more than a mean does.
            is_corner = size == 3 and x in self.values[0][:row] and y in self.values[1][:row]
            place = _Holds.MEAN if is_corner else _Holds.SUM
        is_weighted = len(self.cells) > 2
        amounts = amounts[:1] if is_weighted else amounts
        if all(map(math.isnan, amounts)):
            return place, _Holds.NOTHING if is_weighted else None, size
        if any(a and abs(a - b) < 1e-6 * a for a, b in zip(amounts, totals, strict=False)):
            return place, _Holds.SUM, size
        if is_weighted and size > 1 and abs(amounts[0] - totals[0] / size) < 0.1:
            # That is no sign by itself, as all weights may be 1.
            new_decimals = "." in self.cells[2][row] and "." not in self.cells[2][row - 1]
            if new_decimals or mark is _Mark.UNNAMED:
                return place, _Holds.MEAN, size
        return place, _Holds.ITS_OWN, size

    def _is_at(self, row: int, x: float, y: float) -> bool:
        return self._shows(0, row, x) and self._shows(1, row, y)

    def _shows(self, axis: int, row: int, true: float) -> bool:
        """Whether the cell is the true value, to its digits. Decimals may have been cut off."""
        error = abs(self.values[axis].item(row) - true) - 1e-10 * abs(true)
        if math.isnan(error) or error >= 1:
            return False
        digits = re.search(r"(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]{1,3}))?$", self.cells[axis][row])
        places = max(0, len(digits[1] or "") - int(digits[2] or 0)) if digits else 0
        unit = 10.0**-places
        is_rounded = error <= (unit if places else unit / 2) and _FINE * unit <= self.extents[axis]
        return bool(error <= 1e-12 or is_rounded)
