"""Is this output a legal walk, with every claim right?"""

from collections.abc import Iterator

from aloc_trace.auditor.answer import check_closing_points
from aloc_trace.auditor.claims import ClaimCheck
from aloc_trace.auditor.diagnosis import diagnose
from aloc_trace.auditor.findings import Findings
from aloc_trace.auditor.following import Hints, Trail, Walks, follow
from aloc_trace.auditor.hints import hints_in
from aloc_trace.auditor.matching import Matching, Matchings, too_few_digits
from aloc_trace.auditor.optimality import judge_answer
from aloc_trace.auditor.statement import judge_statement
from aloc_trace.auditor.terms import Terms
from aloc_trace.claims.output import Output
from aloc_trace.verifier.moves import judge_descent, judge_polygon
from aloc_trace.verifier.report import Fault, contrast

_RULES = "start polygon directions steepest adjacent descent no-repeat step-bound stop digits"


def audit_walk(output: Output, terms: Terms) -> Findings:
    """By the strictest matching that a whole walk fits. If its claims are wrong there, a more
    lenient one may show that the points could be those of another walk."""
    matchings = terms.matchings(output.points, output)
    hints = hints_in(output, terms.matcher, terms.allowances)
    first, named, failed = None, 0, []
    for matching in matchings:
        walks = follow(matching, terms.start, hints)
        if not walks.whole:
            failed.append((walks, matching))
        elif first is None or walks.doubt is not None or walks.named > named:
            findings = _of_whole(walks, matching, output, terms)
            if not findings.rejects():
                return findings
            first, named = first or findings, max(named, walks.named)
    if first:
        return first
    walks, matching = _clearest(failed, _strictly(matchings, hints, terms))
    return _of_broken(walks, matching, matchings, output, terms)


def _of_whole(walks: Walks, matching: Matching, output: Output, terms: Terms) -> Findings:
    findings = _with_claims(walks, matching, matching, output, terms)
    if matching.stray and findings.trail:
        _doubt_points(findings, findings.trail)
    elif (r := walks.doubt) is not None:
        findings.add(too_few_digits(output.points[r]), output.lines[r], r)
    if findings.trail:
        _check_invariants(findings, findings.trail)
        findings.end, findings.optimal = findings.trail.here, True
        findings.count_points(walks.doubt)
    else:
        _judge_last_point(findings, terms.matchings(output.points, output), terms)
    check_closing_points(findings, terms)
    return findings


def _of_broken(
    walks: Walks, matching: Matching, matchings: Matchings, output: Output, terms: Terms
) -> Findings:
    findings = _with_claims(walks, matching, matchings.passing[-1], output, terms)
    ranks_hold = findings.tally.counts["s"] >= walks.length
    fault, r, findings.misstep = diagnose(matching, walks, terms.start, ranks_hold)
    findings.violations.insert(0, fault.at(output.lines[r], r))
    _judge_last_point(findings, matchings, terms)
    if findings.optimal and walks.length == len(output.points):
        findings.optimal = None  # it stops early, so its digits fit that point and an optimal one
    return findings


def _with_claims(
    walks: Walks, matching: Matching, stated: Matching, output: Output, terms: Terms
) -> Findings:
    findings = Findings(output, stated, _RULES.split())
    findings.trail = walks.trails[0] if walks.trails else None
    findings.take(ClaimCheck(walks, matching, terms, output))
    judge_statement(findings, terms.matcher.landscape.problem)
    return findings


def _judge_last_point(findings: Findings, matchings: Matchings, terms: Terms) -> None:
    findings.end = terms.optimum
    if last := findings.output.points[-1]:
        answer = judge_answer(last, matchings, terms.optimum)
        findings.optimal, findings.excess = answer.optimal, answer.excess


def _strictly(
    matchings: Matchings, hints: list[Hints], terms: Terms
) -> Iterator[tuple[Walks, Matching]]:
    """Failures under strict matchings, where the point at fault is an intersection point."""
    for matching in matchings.strict:
        walks = follow(matching, terms.start, hints)
        r = min(walks.length, len(matching.points) - 1)
        if walks.trails and not walks.whole and (box := matching.box(r)):
            near = box.grown(terms.matcher.length(matching.noise(r)))
            if terms.matcher.holds_another(near, []):
                yield walks, matching


def _clearest(
    failed: list[tuple[Walks, Matching]], strict: Iterator[tuple[Walks, Matching]]
) -> tuple[Walks, Matching]:
    """The failure that shows best where the walk goes wrong.

    Rounding may explain a first miss and not a later one. Otherwise a strict matching is better,
    since a lenient one can take a point for its neighbour, and then blames the wrong move.
    """
    plain = [failure for failure in failed if not failure[1].stray][-1]
    if failed[-1][0].length > plain[0].length + 1:
        return failed[-1]
    return next(strict, plain)


def _doubt_points(findings: Findings, trail: Trail) -> None:
    """The point that is farthest from its place shows the tolerance that the walk needs."""
    output, misses = findings.output, []
    for r, (point, step) in enumerate(zip(output.points, trail.from_start(), strict=True)):
        if point:
            listed, true = point.point, step.here.position
            misses.append(
                (max(abs(listed[0] - true[0]), abs(listed[1] - true[1])), r, listed, true)
            )
    distance, r, listed, true = max(misses)
    reason = "x is {}, but should be {}".format(*contrast(listed, true))
    findings.doubt(Fault("digits", reason, listed, true, "x").at(output.lines[r], r), distance)


def _check_invariants(findings: Findings, trail: Trail) -> None:
    """They are theorems about legal walks; checking them guards against a fault of our own."""
    for r, step in enumerate(trail.from_start()):
        if not step.in_bulk:
            fault = judge_polygon(step.here)
            if step.before and not fault:
                fault = judge_descent(step.here, step.before.here)
            if fault:
                findings.add(fault, findings.output.lines[r], r)
