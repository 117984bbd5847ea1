"""The rules, and what a check returns: a witness for no, and a witness for yes."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import attrs

from aloc_trace.display import Displayed
from aloc_trace.errors import quoted
from aloc_trace.log.events import MethodName, PointReached, Slope
from aloc_trace.model.problem import Point, Problem
from aloc_trace.verifier.intersections import IntersectionCount

# A sentence shows no more of a list.
_MOST_ITEMS = 12


class Rule(NamedTuple):
    reference: str
    statement: str


# These lists drive the reports, and a test holds docs/rules.md to them. First, the paper's rules.
LOG_RULES = {
    "shape": Rule("the log format", "Each line is an event, with just its fields."),
    "order": Rule("Steps 1 to 5", "Events, `seq` and `r` come in order."),
    "finished": Rule("Steps 3 and 4", "The log ends with the optimal set."),
    "start": Rule("Step 1", "The walk starts at the stated demand point."),
    "position": Rule("(3.6)", "`s` names an intersection point, and `x` is that point."),
    "polygon": Rule("condition (Q), Theorem 4", "Each point lies in P."),
    "value": Rule("(2.1), (3.1)", "Each F is the weighted sum of A-distances."),
    "directions": Rule("condition (Q)", "J is the set that (Q) gives, and k belongs to it."),
    "slopes": Rule("(3.2)", "Each slope is right, and u is the least."),
    "steepest": Rule("Step 5", "The direction taken has the slope u."),
    "candidates": Rule("(3.4)", "Each candidate's numbers are right."),
    "adjacent": Rule("Step 5, (3.5)", "The next point is the nearest candidate."),
    "descent": Rule("Step 5", "F strictly falls, and the logged F shows it wherever doubles can."),
    "no-repeat": Rule("the proof of convergence", "No point is visited twice."),
    "step-bound": Rule("the proof of convergence", "There are fewer steps than points in I."),
    "stop": Rule("Steps 3 and 4", "The walk stops exactly when no direction descends."),
    "optimal-set": Rule("Step 4", "The optimal set is whole, with nothing added."),
}

# Another method has these in place of `steepest` or `adjacent`.
METHOD_RULES = {
    "downhill": Rule("the method", "F falls along the direction taken."),
    "long-step": Rule("the method", "The move ends where F first stops falling, or P ends."),
    "ahead": Rule("the method", "The next point lies ahead along the direction taken."),
}

OTHER_RULES = {
    "problem": Rule("(3.1)", "With `--problem`, or in an audit: the problems match."),
    "graph-path": Rule("Step 5", "With `--exhaustive`: brute force confirms each move."),
    "graph-optimum": Rule("Theorem 2", "With `--exhaustive`: brute force finds the same optimum."),
    "referee": Rule("a second checker", "With `--independent`: the referee's checker agrees."),
    "digits": Rule(
        "the matching tolerance",
        "In an audit: the digits given settle every point and number.",
    ),
    "names": Rule("--names", "In an audit: it is clear what each name, and each point, is."),
    "unread": Rule("--strict", "In an audit with `--strict`: no number is left unread."),
    "answer": Rule(
        "Theorem 2",
        "With `--answer-only`, or in a closing line: the last point is optimal.",
    ),
}

RULES = LOG_RULES | METHOD_RULES | OTHER_RULES
# To break one of these is to break no step of the paper: it only leaves the verdict undecided.
DOUBTS = ("digits", "names")


class MethodRules(NamedTuple):
    """The rule for a method's direction, and the rule for its move."""

    direction: str
    move: str


RULES_BY_METHOD: dict[MethodName, MethodRules] = {
    "paper": MethodRules("steepest", "adjacent"),
    "long-step": MethodRules("steepest", "long-step"),
    "first-descent": MethodRules("downhill", "adjacent"),
    "descent": MethodRules("downhill", "ahead"),
}


def rule_under(method: MethodName, rule: str) -> str:
    """What a method has in place of one of the paper's rules."""
    own = RULES_BY_METHOD[method]
    return {"steepest": own.direction, "adjacent": own.move}.get(rule, rule)


def rules_of(method: MethodName) -> list[str]:
    """The rules that a log of this method is held to."""
    return [rule_under(method, rule) for rule in LOG_RULES]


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
        if self.rule in DOUBTS:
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

    `method` is the one that the walk was held to, and is None if no walk was judged.

    `answer_optimal` says whether the last point is optimal whatever else is wrong, and is None
    where that cannot be told. `final_slopes` gives all 2m slopes there: none negative is the proof.

    `confirmed` counts the claims of each quantity that hold. `unread` is what was not checked, and
    `conventions` are the program's habits that were worked out; a log has neither.
    """

    violations: tuple[Violation, ...]
    rules: tuple[str, ...]
    steps: int
    method: MethodName | None = None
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
        return "undecided" if self._rounded or broken <= {*DOUBTS, "unread"} else "rejected"

    def as_json(self) -> dict[str, Any]:
        data = attrs.asdict(self, filter=lambda field, _: not field.name.startswith("_"))
        for violation, entry in zip(self.violations, data["violations"], strict=True):
            entry |= {"reference": violation.reference, "message": str(violation)}
        return {"ok": self.ok, "verdict": self.verdict, **data}


def contrast(claimed: Any, true: Any) -> tuple[str, str]:
    """Two values for a sentence, with as few digits as tell them apart."""
    for places in range(4, 21):
        texts = shown(claimed, places), shown(true, places)
        if texts[0] != texts[1]:
            break
    return texts


def shown(value: Any, places: int = 4) -> str:
    """A value for a sentence: a point in round brackets, and a list in square ones."""
    if isinstance(value, float):
        return _decimal(value, places)
    if isinstance(value, Sequence) and not isinstance(value, str):
        items = [shown(item, places) for item in value[:_MOST_ITEMS]]
        if len(value) > _MOST_ITEMS:
            items.append("…")
        text = ", ".join(items)
        return f"({text})" if isinstance(value, tuple) else f"[{text}]"
    return "nothing" if value is None else str(value)


def _decimal(value: float, places: int) -> str:
    if not math.isfinite(value):
        return str(value)
    if value == 0 or 0.1 <= abs(value) < 1e15:
        rounded = f"{value:.{places}f}".rstrip("0").rstrip(".")
    else:
        rounded = f"{value:.{min(places, 17)}g}"
    text = min(rounded, repr(value), key=len)
    return "−" + text[1:] if text.startswith("-") else text
