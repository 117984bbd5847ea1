"""What a check returns: a witness for no, and a witness for yes."""

from collections.abc import Sequence
from typing import Any

import attrs

from aloc_trace.log.events import Slope
from aloc_trace.model.problem import Point
from aloc_trace.verifier.geometry.intersections import IntersectionCount
from aloc_trace.verifier.rules import RULES


@attrs.frozen
class Violation:
    """One broken rule. `line` is the line of the file, from 1; `r` is None outside the walk."""

    rule: str
    line: int
    r: int | None
    reason: str
    claimed: Any = None
    true: Any = None

    @property
    def reference(self) -> str:
        """The step or equation of the paper."""
        return RULES[self.rule].reference

    def __str__(self) -> str:
        place = f"line {self.line}" if self.r is None else f"r={self.r}, line {self.line}"
        return f"{place}: {self.reason}; {self.reference}"


@attrs.frozen
class Misstep:
    """Where a walk first goes wrong: after x⁽ʳ⁾ it `went` to one point while another was `due`.

    r is −1 if the start is wrong. `went` is None if the walk ends there, `due` if it ought to.
    """

    r: int
    went: Point | None
    due: Point | None


@attrs.frozen(kw_only=True)
class Report:
    """`violations` holds the first witness against each broken rule, in the order of the file.

    `answer_optimal` says whether the last point is optimal whatever else is wrong, and is None
    where that cannot be told. `final_slopes` gives all 2m slopes there: none negative is the proof.
    """

    violations: tuple[Violation, ...]
    rules: tuple[str, ...]
    steps: int
    answer: Point | None = None
    answer_optimal: bool | None = None
    final_slopes: tuple[Slope, ...] = ()
    intersections: IntersectionCount | None = None
    misstep: Misstep | None = None

    @property
    def ok(self) -> bool:
        return not self.violations

    def __bool__(self) -> bool:
        """So that `assert verify(events)` means what it seems to."""
        return self.ok

    @property
    def verdict(self) -> str:
        """verified, rejected, unfinished (sound so far) or undecided (too few digits)."""
        broken = {violation.rule for violation in self.violations}
        if broken <= {"finished"}:
            return "unfinished" if broken else "verified"
        return "undecided" if broken == {"digits"} else "rejected"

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
        if value and not 0.1 <= abs(value) < 1e15:
            text = min(f"{value:.{min(places, 17)}g}", repr(value), key=len)
        else:
            text = min(f"{value:.{places}f}".rstrip("0").rstrip("."), repr(value), key=len)
        return "−" + text[1:] if text.startswith("-") else text
    if isinstance(value, Sequence) and not isinstance(value, str):
        items = [shown(item, places) for item in value[:12]] + ["…"] * (len(value) > 12)
        return ("({})" if isinstance(value, tuple) else "[{}]").format(", ".join(items))
    return "nothing" if value is None else str(value)
