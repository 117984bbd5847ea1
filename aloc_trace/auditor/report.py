"""What an audit has found so far, and the report that it makes of that."""

import math
from collections.abc import Callable, Iterator
from decimal import ROUND_UP, Context
from itertools import islice

import attrs

from aloc_trace.auditor.following import Walk
from aloc_trace.auditor.matching import Matching
from aloc_trace.auditor.meanings import Meaning
from aloc_trace.claims.output import Output
from aloc_trace.errors import quoted
from aloc_trace.log.events import Event, MethodName
from aloc_trace.solver.solution import retrace
from aloc_trace.verifier.intersections import IntersectionCount, count_intersections
from aloc_trace.verifier.judge import Tally
from aloc_trace.verifier.methods import final_slopes, judge_length
from aloc_trace.verifier.quantities import QUANTITIES, Claim, Iteration
from aloc_trace.verifier.report import (
    DOUBTS,
    RULES,
    Fault,
    Misstep,
    Report,
    Unread,
    Violation,
    rule_under,
    shown,
)

# What breaks only these rules is undecided, and not wrong.
_DOUBTS = (*DOUBTS, "unread")
_MOST_TAKEN = 12
_LONGEST_QUOTE = 160


@attrs.frozen
class Quote:
    """The `text` of a line that a violation is about, and the values that were `taken` from it."""

    line: int
    text: str
    taken: tuple[str, ...]


@attrs.frozen(kw_only=True)
class AuditReport(Report):
    """A report with the largest matching `tolerance` used and where it came from.

    `excess` is how much F at the last point exceeds `optimal_value`. `other_method` is one under
    which a rejected walk would pass. `absent_names` were given a meaning, but are not printed.
    """

    tolerance: float
    tolerance_from: str
    excess: float
    optimal_value: float
    answer_only: bool = False
    other_method: MethodName | None = None
    quotes: tuple[Quote, ...] = ()
    absent_names: tuple[str, ...] = ()
    _walk: Walk | None = attrs.field(repr=False, eq=False)

    def events(self) -> Iterator[Event]:
        """The full log of an accepted path, or the log of a rejected one as far as it is legal."""
        assert self._problem
        problem, method = self._problem, self.method or "paper"
        if self._walk is None:
            return islice(retrace(problem, problem.number_of(0), [], method), 1)
        first, *moves = self._walk.from_start()
        path = [move.here.ranks for move in moves]
        events = retrace(problem, problem.number_of(first.via), path, method)
        return events if self.ok else islice(events, 3 * len(moves) + 2)

    def notices(self) -> Iterator[str]:
        """What was guessed or not read, for a caller who may look at nothing but `ok`."""
        yield from (text for text in self.conventions if "--" in text)
        yield from map(absence, self.absent_names)
        if names := [found.what for found in self.unread if found.named]:
            yield f"not checked in the path: {', '.join(names[:12])}"
        for found in [found for found in self.unread if not found.named][:12]:
            why = f" ({found.reason})" if found.reason else ""
            more = f"; lines like it: {found.count - 1} more" if found.count > 1 else ""
            yield f"line {found.line} of the path: {quoted(found.text)} is not checked{why}{more}"


def absence(name: str) -> str:
    return f"--names gives {quoted(name)}, but no such name is printed"


class Findings:
    """About the points of `output` from the `first` on, of which `reached` are on a legal walk.

    `end` is an optimal point, and `optimal` says whether the last point listed is one.
    """

    def __init__(
        self, output: Output, matching: Matching, end: Iteration, rules: str, first: int = 0
    ) -> None:
        self.output, self.criteria, self.end, self.first = output, matching.criteria, end, first
        self.rules = set(rules.split())
        self._matching = matching
        self.violations: list[Violation] = []
        self.unread = [u for u in output.unread if u.line >= output.lines[first] or not first]
        self.conventions = list(output.conventions)
        self.meanings: list[Meaning] = []
        self.walk: Walk | None = None
        self.reached = 0
        self.misstep: Misstep | None = None
        self.optimal: bool | None = None
        self.excess = 0.0
        self._tally = Tally()
        self._confirmed: set[object] = set()
        # The first miss that rounding can explain, and the tolerance that all of them need.
        self._doubt: Violation | None = None
        self.needed = 0.0
        self.settled_by_tolerance = True

    def add(self, fault: Fault, line: int, r: int | None) -> None:
        self.violations.append(fault.at(line, r))

    def doubt(self, violation: Violation, needed: float) -> None:
        self.needed = max(self.needed, needed, math.ulp(0.0))
        if self._doubt is None or violation.line < self._doubt.line:
            self.violations = [v for v in self.violations if v is not self._doubt] + [violation]
            self._doubt = violation

    def confirm(self, claim: Claim, r: int) -> None:
        """A number that is said twice counts once."""
        about = claim.quantity, r, claim.indices
        is_point_again = claim.quantity == "x" and self.output.points[self.first + r]
        if about not in self._confirmed and not is_point_again:
            self._confirmed.add(about)
            self._tally.confirm(claim)

    def confirm_points(self, doubt: int | None = None) -> None:
        """Up to the first that is in doubt."""
        self.rules.add("position")
        if not self._matching.rounding:
            self._tally.counts["x"] += sum(map(bool, self.output.points[self.first : doubt]))

    def rejects(self, *rules: str) -> bool:
        """By one of these rules, or by any."""
        broken = [v.rule for v in self.violations if v.rule not in _DOUBTS]
        return any(rule in rules for rule in broken) if rules else bool(broken)

    @property
    def standing(self) -> tuple[bool, bool, int]:
        """The better one of two ways to take an output passes, or is not wrong, or gets farther."""
        return not self.violations, not self.rejects(), self.reached

    @property
    def suggested_tolerance(self) -> float:
        """It replaces what the digits allow, so it covers the points' own rounding too."""
        own = 0.0 if self._matching.rounding else self._matching.widest(self.first)
        return float(Context(2, ROUND_UP).create_decimal(max(1.01 * max(self.needed, own), 1e-99)))

    def report(self, text_of: Callable[[int], str], brief: bool) -> AuditReport:
        """`text_of` gives a line of the output by its number."""
        options, points = self.criteria.options, self.output.points
        intersections, unread = self._check_length(brief), self._check_unread()
        tolerance, basis = self._matching.widest(self.first), self._matching.basis
        if self.needed and not self.rejects():
            tolerance, basis = self.suggested_tolerance, "what rounding has made it need"
        violations = self._witnesses() if self.violations else ()
        walk, misstep = self.walk, self.misstep
        r = next((v.r for v in violations if v.rule != "digits"), None)
        if walk and r is not None and (misstep is None or r < misstep.r):
            walk, misstep = walk.from_start()[r], Misstep(r, None, None)
        rules = {QUANTITIES[quantity].rule for quantity in self._tally.counts if quantity != "x"}
        rules = {rule_under(options.method, rule) for rule in self.rules | rules}
        rules |= {violation.rule for violation in violations}
        last = points[-1].point if points[-1] else self.end.position if self.optimal else None
        lines = dict.fromkeys(violation.line for violation in violations)
        return AuditReport(
            violations=violations,
            rules=tuple([rule for rule in RULES if rule in rules]),
            steps=len(points) - 1,
            method=None if options.answer_only else options.method,
            answer=last,
            answer_optimal=self.optimal,
            final_slopes=final_slopes(self.end) if self.optimal and not brief else (),
            intersections=intersections,
            misstep=misstep,
            confirmed=self._tally.by_heading(),
            unread=tuple(unread),
            conventions=tuple(dict.fromkeys(self.conventions)),
            tolerance=tolerance,
            tolerance_from=basis,
            excess=self.excess,
            optimal_value=self.end.value,
            answer_only=options.answer_only,
            quotes=tuple(self._quote(line, text) for line in lines if (text := text_of(line))),
            problem=self.criteria.landscape.problem,
            walk=walk,
        )

    def _check_length(self, brief: bool) -> IntersectionCount | None:
        """A walk has fewer steps than there are intersection points."""
        if self.criteria.options.answer_only or self.rejects():
            return None
        steps = len(self.output.points) - 1
        intersections = count_intersections(self.criteria.landscape, steps, brief)
        if fault := judge_length(steps, intersections):
            self.add(fault, self.output.lines[-1], steps)
        return intersections

    def _check_unread(self) -> list[Unread]:
        """In the order of the output, with each name just once. Under --strict it is a fault."""
        firsts: dict[object, Unread] = {}
        for found in sorted(self.unread, key=lambda found: found.line):
            key = found.text if found.named else found
            first = firsts.get(key)
            firsts[key] = attrs.evolve(first, count=first.count + found.count) if first else found
        unread = list(firsts.values())
        if self.criteria.options.strict:
            self.rules.add("unread")
            if unread and not self.rejects():
                fault = Fault("unread", f"{unread[0].what} is not read", unread[0].text)
                self.add(fault, unread[0].line, None)
        return unread

    def _witnesses(self) -> tuple[Violation, ...]:
        """The first against each rule, up to the first iteration that is wrong. Later claims may
        only follow from that one, and a doubt is moot beside it."""
        wrong = [v for v in self.violations if v.rule not in _DOUBTS]
        first = min((v.r for v in wrong if v.r is not None), default=0)
        kept = [v for v in wrong if v.r is None or v.r == first] or self.violations
        if any(v.rule == "problem" for v in kept):
            kept = [v for v in kept if v.rule == "problem"]
        firsts: dict[str, Violation] = {}
        for violation in sorted(kept, key=lambda v: (v is not self._doubt, v.line)):
            firsts.setdefault(violation.rule, self._explained(violation))
        return tuple(sorted(firsts.values(), key=lambda violation: violation.line))

    def _explained(self, violation: Violation) -> Violation:
        if violation is not self._doubt:
            return violation
        flag = f"--tolerance {self.suggested_tolerance:g}"
        advice = f"{flag} would pass"
        if not self.settled_by_tolerance:
            advice = f"it needs {flag}, too wide to tell points apart"
        reason = f"{violation.reason}, which rounding in float32 or doubles can explain: {advice}"
        return attrs.evolve(violation, reason=reason)

    def _quote(self, line: int, text: str) -> Quote:
        output = self.output
        taken = [f"x = {shown(p.point, 17)}" for p in output.points if p and p.line == line]
        taken += [f"the answer {shown(p.point, 17)}" for p in output.answers if p.line == line]
        for meaning in self.meanings:
            assert meaning.reading
            heading = QUANTITIES.get(meaning.reading.quantity, QUANTITIES["F"]).heading
            for claim in meaning.series.claims:
                if claim.line == line:
                    values = claim.values[0] if len(claim.values) == 1 else claim.values
                    taken.append(f"{heading} = {shown(values, 17)}")
        if len(taken) > _MOST_TAKEN:
            taken[_MOST_TAKEN:] = ["…"]
        text = text.strip()
        if len(text) > _LONGEST_QUOTE:
            text = text[: _LONGEST_QUOTE - 1] + "…"
        return Quote(line, text, tuple(taken))
