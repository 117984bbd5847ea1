"""Is this output a legal walk, with every claim right?"""

from aloc_trace.auditor.answer import check_closing_points, judge_answer
from aloc_trace.auditor.claims import check_claims
from aloc_trace.auditor.diagnosis import diagnose
from aloc_trace.auditor.following import Fit, Hints, Walk, follow, hints_in
from aloc_trace.auditor.matching import Matchings, too_few_digits
from aloc_trace.auditor.report import Findings
from aloc_trace.verifier.methods import judge_descent, judge_polygon
from aloc_trace.verifier.report import Fault, contrast

_RULES = "start polygon directions steepest adjacent descent no-repeat step-bound stop digits"


def audit_walk(matchings: Matchings) -> Findings:
    """By the strictest matching that a whole walk fits. If its claims are wrong there, a more
    lenient one may show that the points could be those of another walk."""
    hints = hints_in(matchings.output, matchings.criteria)
    first, named, failed = None, 0, []
    for matching in matchings.in_turn():
        fit = follow(matching, hints)
        if not fit.whole:
            failed.append(fit)
        elif first is None or fit.doubt is not None or fit.named > named:
            findings = _of_whole(fit, matchings)
            if not findings.rejects():
                return findings
            first, named = first or findings, max(named, fit.named)
    return first or _of_broken(_clearest(failed, matchings, hints), matchings)


def _of_whole(fit: Fit, matchings: Matchings) -> Findings:
    output, walk = matchings.output, next(iter(fit.walks), None)
    end = walk.here if walk else matchings.criteria.optimum
    findings = Findings(output, fit.matching, end, _RULES)
    findings.walk, findings.reached = walk, fit.length
    if fit.matching.rounding and walk:
        _doubt_points(findings, walk)
    elif (r := fit.doubt) is not None:
        findings.add(too_few_digits(output.points[r]), output.lines[r], r)
    check_claims(findings, output.series, fit)
    if walk:
        _check_invariants(findings, walk)
        findings.optimal = True
        if not fit.matching.rounding:
            findings.confirm_points(fit.doubt)
    else:
        _judge_last_point(findings, matchings)
    check_closing_points(findings)
    return findings


def _of_broken(fit: Fit, matchings: Matchings) -> Findings:
    output = matchings.output
    findings = Findings(output, matchings.loosest(), matchings.criteria.optimum, _RULES)
    findings.walk, findings.reached = next(iter(fit.walks), None), fit.length
    check_claims(findings, output.series, fit)
    stated = [c for meaning in findings.meanings for c in meaning.claims if c.r == fit.length - 1]
    fault, r, findings.misstep = diagnose(fit, stated)
    findings.violations.insert(0, fault.at(output.lines[r], r))
    _judge_last_point(findings, matchings)
    if findings.optimal and fit.length == len(output.points):
        findings.optimal = None  # it stops early, so its digits fit that point and an optimal one
    return findings


def _judge_last_point(findings: Findings, matchings: Matchings) -> None:
    if findings.output.points[-1]:
        answer = judge_answer(matchings, findings.end)
        findings.optimal, findings.excess = answer.optimal, answer.excess


def _clearest(failed: list[Fit], matchings: Matchings, hints: list[Hints]) -> Fit:
    """The failure that shows best where the walk goes wrong.

    Rounding may explain a first miss and not a later one. Otherwise a strict matching is better
    if the point at fault is an intersection point under it, since a lenient one can take a point
    for its neighbour, and then blames the wrong move.
    """
    plain = [fit for fit in failed if not fit.matching.rounding][-1]
    if failed[-1].length > plain.length + 1:
        return failed[-1]
    for matching in matchings.strict():
        fit = follow(matching, hints)
        near = matching.near(min(fit.length, len(matching.points) - 1))
        if fit.walks and not fit.whole and near and matching.matcher.holds_another(near, []):
            return fit
    return plain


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
