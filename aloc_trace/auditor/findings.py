"""What an audit has found so far, and the report that it makes of that."""

import math
from collections.abc import Iterable
from decimal import ROUND_UP, Context

import attrs

from aloc_trace.auditor.claims import ClaimCheck
from aloc_trace.auditor.following import Trail
from aloc_trace.auditor.matching import Matching
from aloc_trace.auditor.report import AuditReport
from aloc_trace.claims.output import Output
from aloc_trace.verifier.geometry.intersections import count_intersections
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.judge import Tally
from aloc_trace.verifier.moves import all_slopes, judge_length
from aloc_trace.verifier.quantities import QUANTITIES
from aloc_trace.verifier.report import Fault, Misstep, Violation
from aloc_trace.verifier.rules import RULES


class Findings:
    """About the points of `output` from the `first` on.

    `end` is an optimal point, and `optimal` says whether the last point listed is one.
    """

    def __init__(
        self,
        output: Output,
        matching: Matching,
        rules: Iterable[str],
        first: int = 0,
    ) -> None:
        self.output, self.rules = output, set(rules)
        self._matching, self._first = matching, first
        self.violations: list[Violation] = []
        self.tally = Tally()
        self.unread = [
            found for found in output.unread if found.line >= output.lines[first] or not first
        ]
        self.conventions = list(output.conventions)
        self.trail: Trail | None = None
        self.misstep: Misstep | None = None
        self.end: Iteration | None = None
        self.optimal: bool | None = None
        self.excess = 0.0
        # The first miss that rounding can explain, and the tolerance that all of them need.
        self._doubt: Violation | None = None
        self.needed = 0.0
        self.settled_by_tolerance = True

    def add(self, fault: Fault, line: int, r: int | None) -> None:
        self.violations.append(fault.at(line, r))

    def doubt(self, violation: Violation, needed: float) -> None:
        self.needed = max(self.needed, needed, math.ulp(0.0))
        if self._doubt is None:
            self._doubt = violation
            self.violations.append(violation)

    def take(self, check: ClaimCheck, r: int = 0) -> None:
        """What was made of the claims of the iterations from `r` on."""
        self.violations += [attrs.evolve(v, r=(v.r or 0) + r) for v in check.violations]
        if check.doubt:
            self.doubt(attrs.evolve(check.doubt, r=(check.doubt.r or 0) + r), check.needed)
        self.tally.counts += check.tally.counts
        self.unread += check.unread
        self.conventions += check.conventions
        self.rules |= {QUANTITIES[name].rule for name in check.tally.counts}

    def count_points(self, doubt: int | None) -> None:
        """As confirmed, up to the first that is in doubt."""
        if not self._matching.stray:
            self.tally.counts["x"] += sum(map(bool, self.output.points[self._first : doubt]))

    def rejects(self, *rules: str) -> bool:
        """By one of these rules, or by any."""
        broken = {violation.rule for violation in self.violations} - {"digits"}
        return bool(broken.intersection(rules) if rules else broken)

    @property
    def suggested_tolerance(self) -> float:
        """It replaces what the digits allow, so it covers the points' own rounding too."""
        needed = max(
            self.needed, self._matching.widest(self._first) if not self._matching.stray else 0.0
        )
        return float(Context(2, ROUND_UP).create_decimal(max(needed * 1.01, 1e-99)))

    def report(self, strict: bool, brief: bool) -> AuditReport:
        assert self.end
        landscape, points = self.end.landscape, self.output.points
        steps = len(points) - 1
        intersections = None
        if "step-bound" in self.rules and not self.rejects():
            intersections = count_intersections(landscape, steps, brief)
            if fault := judge_length(steps, intersections):
                self.add(fault, self.output.lines[-1], steps)
        unread = sorted(self.unread, key=lambda found: found.line)
        if strict:
            self.rules.add("unread")
            if unread and not self.rejects():
                self.add(
                    Fault("unread", f"{unread[0].what} is not read", unread[0].text),
                    unread[0].line,
                    None,
                )
        tolerance, basis = self._matching.widest(self._first), self._matching.basis
        if self.needed and not self.rejects():
            tolerance, basis = self.suggested_tolerance, "what rounding has made it need"
        violations = self._witnesses()
        trail, misstep = self.trail, self.misstep
        r = next((v.r for v in violations if v.rule != "digits"), None)
        if trail and r is not None and (misstep is None or r < misstep.r):
            trail, misstep = trail.from_start()[r], Misstep(r, None, None)
        self.rules |= {violation.rule for violation in violations}
        last = points[-1].point if points[-1] else self.end.position if self.optimal else None
        return AuditReport(
            violations=violations,
            rules=tuple(rule for rule in RULES if rule in self.rules),
            steps=steps,
            answer=last,
            answer_optimal=self.optimal,
            final_slopes=all_slopes(landscape, self.end.ranks)
            if self.optimal and not brief
            else (),
            intersections=intersections,
            misstep=misstep,
            confirmed=self.tally.by_heading(),
            unread=tuple(unread),
            conventions=tuple(dict.fromkeys(self.conventions)),
            tolerance=tolerance,
            tolerance_from=basis,
            excess=self.excess,
            optimal_value=self.end.value,
            problem=landscape.problem,
            trail=trail,
        )

    def _witnesses(self) -> tuple[Violation, ...]:
        """The first against each rule, up to the first iteration that is wrong. Later claims may
        only follow from that one, and a doubt is moot beside it."""
        wrong = [v for v in self.violations if v.rule not in ("digits", "unread")]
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
        advice = f"--tolerance {self.suggested_tolerance:g} would pass"
        if not self.settled_by_tolerance:
            advice = (
                f"it needs --tolerance {self.suggested_tolerance:g}, too wide to tell points apart"
            )
        reason = f"{violation.reason}, which rounding in float32 or doubles can explain: {advice}"
        return attrs.evolve(violation, reason=reason)
