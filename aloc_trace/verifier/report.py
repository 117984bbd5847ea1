"""What a check returns: a witness for no, and a witness for yes."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from aloc_trace.display import Displayed
from aloc_trace.errors import quoted
from aloc_trace.log.events import PointReached, Slope
from aloc_trace.model.problem import Point, Problem
from aloc_trace.verifier.geometry.intersections import IntersectionCount
from aloc_trace.verifier.rules import RULES


@attrs.frozen
class Violation:
    """One broken rule. `line` is the line of the file, from 1; `r` is None outside the walk.

    `quantity` is that of a claim which does not hold; `cause` is a slip that would give this fault.
    """

    rule: str
    line: int
    r: int | None
    reason: str
    claimed: Any = None
    true: Any = None
    quantity: str | None = None
    cause: str | None = None

    @property
    def reference(self) -> str:
        """The step or equation of the paper."""
        return RULES[self.rule].reference

    def __str__(self) -> str:
        place = f"line {self.line}" if self.r is None else f"r={self.r}, line {self.line}"
        cause = f"; likely cause: {self.cause}" if self.cause else ""
        if self.rule == "digits":  # it breaks no step of the paper
            return f"{place}: {self.reason}"
        return f"{place}: {self.reason}; {self.reference}{cause}"


class Fault(NamedTuple):
    """A violation that has yet to be given its place."""

    rule: str
    reason: str
    claimed: Any = None
    true: Any = None
    quantity: str | None = None
    cause: str | None = None

    def at(self, line: int, r: int | None) -> Violation:
        return Violation(self.rule, line, r, *self[1:])


@attrs.frozen
class Unread:
    """What was not checked: a name if it is `named`, and otherwise numbers. It stands first on
    `line`, and `count` times in all."""

    line: int
    text: str
    count: int = 1
    named: bool = True
    reason: str = ""

    @property
    def what(self) -> str:
        return f"{quoted(self.text)} ({self.reason})" if self.reason else quoted(self.text)

    def __str__(self) -> str:
        more = f" and {self.count - 1:,} more" if self.count > 1 else ""
        return f"{self.what} on line {self.line}{more}"


@attrs.frozen
class Misstep:
    """Where a walk first goes wrong: after x⁽ʳ⁾ it `went` to one point while another was `due`.

    r is −1 if the start is wrong. `went` is None if the walk ends there, `due` if it ought to.
    """

    r: int
    went: Point | None
    due: Point | None


@attrs.frozen(kw_only=True)
class Report(Displayed):
    """`violations` holds the first witness against each broken rule, in the order of the file.

    `answer_optimal` says whether the last point is optimal whatever else is wrong, and is None
    where that cannot be told. `final_slopes` gives all 2m slopes there: none negative is the proof.

    `confirmed` counts the claims of each quantity that hold. `unread` is what was not checked, and
    `conventions` are the program's habits that were worked out; a log has neither.
    """

    violations: tuple[Violation, ...]
    rules: tuple[str, ...]
    steps: int
    answer: Point | None = None
    answer_optimal: bool | None = None
    final_slopes: tuple[Slope, ...] = ()
    intersections: IntersectionCount | None = None
    misstep: Misstep | None = None
    confirmed: dict[str, int] = attrs.field(factory=dict, hash=False)
    unread: tuple[Unread, ...] = ()
    conventions: tuple[str, ...] = ()
    # Whether rounding explains every violation.
    _rounded: bool = attrs.field(default=False, repr=False)
    # For drawing: the problem, and the last point of a log before its first violation.
    _problem: Problem | None = attrs.field(default=None, repr=False, eq=False)
    _last_sound: PointReached | None = attrs.field(default=None, repr=False, eq=False)

    @property
    def ok(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        """So that `assert verify(events)` means what it seems to."""
        return self.ok

    @property
    def verdict(self) -> str:
        """verified, rejected, unfinished (sound so far) or undecided (too coarse to tell)."""
        broken = {violation.rule for violation in self.violations}
        if broken <= {"finished"}:
            return "unfinished" if broken else "verified"
        return "undecided" if self._rounded or broken <= {"digits", "unread"} else "rejected"

    def as_json(self) -> dict[str, Any]:
        data = attrs.asdict(self, filter=lambda field, _: not field.name.startswith("_"))
        for violation, entry in zip(self.violations, data["violations"], strict=True):
            entry |= {"reference": violation.reference, "message": str(violation)}
        return {"ok": self.ok, "verdict": self.verdict, **data}


def contrast(claimed: Any, true: Any) -> tuple[str, str]:
    """Two values for a sentence, with as few digits as tell them apart."""
    return next(
        pair
        for places in range(4, 21)
        if (pair := (shown(claimed, places), shown(true, places)))[0] != pair[1] or places == 20
    )


def shown(value: Any, places: int = 4) -> str:
    if isinstance(value, float):
        if not math.isfinite(value):
            return str(value)
        if value and not 0.1 <= abs(value) < 1e15:
            text = min(f"{value:.{min(places, 17)}g}", repr(value), key=len)
        else:
            text = min(f"{value:.{places}f}".rstrip("0").rstrip("."), repr(value), key=len)
        return "−" + text[1:] if text.startswith("-") else text
    if isinstance(value, Sequence) and not isinstance(value, str):
        items = [shown(item, places) for item in value[:12]] + ["…"] * (len(value) > 12)
        return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(items))
    return "nothing" if value is None else str(value)
