"""Is this output a legal walk, with every claim right?"""

from collections.abc import Iterator
from typing import TypeAlias

from aloc_trace.auditor.answer import check_closing_points, judge_answer
from aloc_trace.auditor.claims import check_claims
from aloc_trace.auditor.diagnosis import diagnose
from aloc_trace.auditor.following import Fit, Hints, Walk, follow, hints_in
from aloc_trace.auditor.matching import Criteria, Matching, Matchings, too_few_digits
from aloc_trace.auditor.report import Findings
from aloc_trace.claims.output import Output
from aloc_trace.verifier.methods import judge_descent, judge_polygon
from aloc_trace.verifier.report import Fault, contrast

_RULES = (
    "start position polygon directions steepest adjacent descent no-repeat step-bound stop digits"
)

Failure: TypeAlias = tuple[Fit, Matching]


def audit_walk(output: Output, criteria: Criteria) -> Findings:
    """By the strictest matching that a whole walk fits. If its claims are wrong there, a more
    lenient one may show that the points could be those of another walk."""
    matchings, hints = criteria.matchings(output), hints_in(output, criteria)
    first, named, failed = None, 0, []
    for matching in matchings.in_turn():
        fit = follow(matching, criteria, hints)
        if not fit.whole:
            failed.append((fit, matching))
        elif first is None or fit.doubt is not None or fit.named > named:
            findings = _of_whole(fit, matching, matchings, output, criteria)
            if not findings.rejects():
                return findings
            first, named = first or findings, max(named, fit.named)
    if first:
        return first
    fit, matching = _clearest(failed, _strict_failures(matchings, hints, criteria))
    return _of_broken(fit, matching, matchings, output, criteria)


def _of_whole(
    fit: Fit, matching: Matching, matchings: Matchings, output: Output, criteria: Criteria
) -> Findings:
    findings = _begun(fit, matching, output, criteria)
    if matching.rounding and findings.walk:
        _doubt_points(findings, findings.walk)
    elif (r := fit.doubt) is not None:
        findings.add(too_few_digits(output.points[r]), output.lines[r], r)
    check_claims(findings, output.series, fit, matching)
    if findings.walk:
        _check_invariants(findings, findings.walk)
        findings.end, findings.optimal = findings.walk.here, True
        findings.count_points(fit.doubt)
    else:
        _judge_last_point(findings, matchings)
    check_closing_points(findings)
    return findings


def _of_broken(
    fit: Fit, matching: Matching, matchings: Matchings, output: Output, criteria: Criteria
) -> Findings:
    findings = _begun(fit, matchings.passing[-1], output, criteria)
    check_claims(findings, output.series, fit, matching)
    stated = [c for meaning in findings.meanings for c in meaning.claims if c.r == fit.length - 1]
    fault, r, findings.misstep = diagnose(matching, fit, criteria, stated)
    findings.violations.insert(0, fault.at(output.lines[r], r))
    _judge_last_point(findings, matchings)
    if findings.optimal and fit.length == len(output.points):
        findings.optimal = None  # it stops early, so its digits fit that point and an optimal one
    return findings


def _begun(fit: Fit, matching: Matching, output: Output, criteria: Criteria) -> Findings:
    rules = set(_RULES.split())
    if not (fit.whole and fit.walks and not matching.rounding):  # no point will be confirmed
        rules.discard("position")
    findings = Findings(output, criteria, matching, rules)
    findings.walk, findings.reached = next(iter(fit.walks), None), fit.length
    return findings


def _judge_last_point(findings: Findings, matchings: Matchings) -> None:
    findings.end = findings.criteria.optimum
    if last := findings.output.points[-1]:
        answer = judge_answer(last, matchings, findings.end)
        findings.optimal, findings.excess = answer.optimal, answer.excess


def _strict_failures(
    matchings: Matchings, hints: list[Hints], criteria: Criteria
) -> Iterator[Failure]:
    """Failures under strict matchings, where the point at fault is an intersection point."""
    for matching in matchings.strict():
        fit = follow(matching, criteria, hints)
        r = min(fit.length, len(matching.points) - 1)
        if fit.walks and not fit.whole and (box := matching.box(r)):
            near = box.grown(criteria.matcher.length(matching.noise(r)))
            if criteria.matcher.holds_another(near, []):
                yield fit, matching


def _clearest(failed: list[Failure], strict: Iterator[Failure]) -> Failure:
    """The failure that shows best where the walk goes wrong.

    Rounding may explain a first miss and not a later one. Otherwise a strict matching is better,
    since a lenient one can take a point for its neighbour, and then blames the wrong move.
    """
    plain = [(fit, matching) for fit, matching in failed if not matching.rounding][-1]
    if failed[-1][0].length > plain[0].length + 1:
        return failed[-1]
    return next(strict, plain)


def _doubt_points(findings: Findings, walk: Walk) -> None:
    """The point that is farthest from its place shows the tolerance that the walk needs."""
    output, misses = findings.output, []
    for r, (point, step) in enumerate(zip(output.points, walk.from_start(), strict=True)):
        if point:
            listed, true = point.point, step.here.position
            distance = max(abs(listed[0] - true[0]), abs(listed[1] - true[1]))
            misses.append((distance, r, listed, true))
    distance, r, listed, true = max(misses)
    reason = "x is {}, but should be {}".format(*contrast(listed, true))
    findings.doubt(Fault("digits", reason, listed, true, "x").at(output.lines[r], r), distance)


def _check_invariants(findings: Findings, walk: Walk) -> None:
    """They are theorems about legal walks; checking them guards against a fault of our own."""
    for r, step in enumerate(walk.from_start()):
        if not step.in_bulk:
            fault = judge_polygon(step.here)
            if step.before and not fault:
                fault = judge_descent(step.here, step.before.here)
            if fault:
                findings.add(fault, findings.output.lines[r], r)
