"""Is this output's answer optimal, whatever method found it?"""

import attrs

from aloc_trace.auditor.claims import ClaimCheck
from aloc_trace.auditor.findings import Findings
from aloc_trace.auditor.following import Trail, Walks
from aloc_trace.auditor.matching import Matching, Matchings, is_finite, too_few_digits
from aloc_trace.auditor.optimality import MOST_EXCUSED, Answer, judge_answer
from aloc_trace.auditor.statement import judge_statement
from aloc_trace.auditor.terms import Terms
from aloc_trace.claims.fields import means
from aloc_trace.claims.output import Listed, Output
from aloc_trace.claims.series import Certainty, Series
from aloc_trace.errors import InputError
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.quantities import Claim
from aloc_trace.verifier.report import Fault, Misstep, Unread, shown
from aloc_trace.verifier.rounding import strays_along, stretch

_OF_AN_ANSWER = ("F", "optimal_value", "kind", "vertices", "vertex_ranks")


def audit_answer(output: Output, terms: Terms) -> Findings:
    point, r, optimum = output.points[-1], len(output.points) - 1, terms.optimum
    if point is None:
        raise InputError("--answer-only needs the last point's x", line=output.lines[-1])
    matchings = terms.matchings(output.points, output)
    answer = judge_answer(point, matchings, optimum)
    findings = Findings(output, answer.matching, ("answer", "digits"), first=r)
    findings.end, findings.optimal, findings.excess = optimum, answer.optimal, answer.excess
    # How much F can differ among the points that round to the answer.
    radius = float(max(matchings.passing[-1].radii[-1]))
    spread = 2 * radius * stretch(optimum.landscape) * terms.allowances.weight
    gap = -1.0 if terms.gap is None else float(terms.gap) * optimum.value
    if answer.optimal or answer.excess <= gap:
        findings.count_points(None)
    elif gap >= 0 and answer.excess - spread <= gap:
        reason = f"{answer.worse_than(optimum.value)}, but there are too few digits for --gap"
        findings.add(Fault("digits", reason, point.point, None, "x"), point.line, r)
    elif answer.optimal is None:
        _doubt(findings, answer, point, optimum)
    else:
        findings.add(_not_optimal(answer, point, optimum), point.line, r)
        findings.misstep = Misstep(-1, point.point if is_finite(point) else None, optimum.position)
        return findings
    alone = Matching(terms.matcher, [point], answer.matching.radii[-1:], "", terms.allowances)
    series = _about_the_answer(findings, r, optimum.value, 0.0 if answer.optimal else spread)
    stated = attrs.evolve(output, series=series)
    findings.take(ClaimCheck(Walks([Trail(optimum, 0)], 1, True), alone, terms, stated), r)
    if not findings.violations:
        _doubt_coarse_values(findings, series, optimum.value)
    judge_statement(findings, optimum.landscape.problem)
    check_closing_points(findings, terms)
    return findings


def check_closing_points(findings: Findings, terms: Terms) -> None:
    """A closing line may be less exact than the walk's last point, but it may not be wrong."""
    output, optimum = findings.output, findings.end
    for point in output.answers:
        findings.rules.add("answer")
        if optimum is None or not findings.optimal:
            findings.unread.append(Unread(point.line, f"{point.x.text} {point.y.text}", 1, False))
            continue
        own = Matchings(terms.matcher, terms.allowances, [point], None)
        if terms.tolerance is not None:
            own.passing += terms.matchings([point], output).passing
        answer = judge_answer(point, own, optimum)
        if answer.optimal is False and findings.trail and own.with_rounding:
            stray = strays_along(findings.trail.iterations())[-1]  # it has come the whole way
            own.with_rounding = attrs.evolve(own.with_rounding, stray=stray)
            answer = judge_answer(point, own, optimum)
        if answer.optimal is False:
            findings.add(_not_optimal(answer, point, optimum), point.line, len(output.points) - 1)
        elif answer.matching.stray:
            _doubt(findings, answer, point, optimum)


def _doubt(findings: Findings, answer: Answer, point: Listed, optimum: Iteration) -> None:
    r, listed = len(findings.output.points) - 1, shown(point.point, 17)
    fault = too_few_digits(point)
    if answer.matching.stray:
        reason = f"{listed} is {shown(answer.distance)} from the optimal set"
        findings.doubt(fault._replace(reason=reason).at(point.line, r), answer.distance)
        return
    if answer.excess > MOST_EXCUSED * optimum.value:
        reason = (
            f"the digits are too few to tell: {listed} may be an optimal point rounded, "
            f"but as it is written {answer.worse_than(optimum.value)}"
        )
        fault = fault._replace(reason=reason)
    findings.add(fault, point.line, r)


def _not_optimal(answer: Answer, point: Listed, optimum: Iteration) -> Fault:
    reason = f"{shown(point.point, 17)} is not in the optimal set"
    if is_finite(point):
        reason += f": {answer.worse_than(optimum.value)}"
    return Fault("answer", reason, point.point, optimum.position, "x")


def _about_the_answer(findings: Findings, r: int, best: float, spread: float) -> list[Series]:
    """The claims of the last iteration and of the closing lines. Any F among them is F*, or that
    of a point that rounds to the answer, which may differ by `spread` but is never below F*."""
    kept = []
    for label, meanings, claims in findings.output.series:
        claims = [claim._replace(r=0) for claim in claims if claim.r >= r]
        about = {name: meanings[name] for name in _OF_AN_ANSWER if name in meanings}
        if "F" in about:
            about = {"optimal_value": Certainty.FIRM if means(label.lower(), "F") else about["F"]}
        if "optimal_value" in about:
            claims = [_widened(claim, best, spread) for claim in claims]
        if claims and about:
            kept.append(Series(label, about, claims))
        elif claims and "r" not in meanings:
            unread = Unread(claims[0].line, label, len(claims), reason="it is about the walk")
            findings.unread.append(unread)
    return kept


def _widened(claim: Claim, best: float, spread: float) -> Claim:
    if len(claim.values) != 1 or not (claim.values[0] or 0.0) >= best:
        return claim
    return claim._replace(radii=(claim.radii[0] + spread,))


def _doubt_coarse_values(findings: Findings, every: list[Series], best: float) -> None:
    """The digits of an F excuse no more than those of the point."""
    own, r = best + findings.excess, len(findings.output.points) - 1
    firm = [series for series in every if series.meanings.get("optimal_value") == Certainty.FIRM]
    for claim in (claim for series in firm for claim in series.claims):
        (value,) = claim.values
        if min(abs(value - best), abs(value - own)) > MOST_EXCUSED * best > 0:
            reason = f"the digits are too few to tell: F is {shown(value)}, and F* {shown(best)}"
            findings.add(Fault("digits", reason, value, best, "F*"), claim.line, r)
