"""The two questions of an audit: is this a legal walk, and is this an optimal point?"""

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

import attrs

from aloc_trace.auditor.answer import MOST_EXCUSED, Answer, judge_answer
from aloc_trace.auditor.boxes import Matcher
from aloc_trace.auditor.diagnosis import diagnose
from aloc_trace.auditor.findings import Findings
from aloc_trace.auditor.following import Trail, Walks, follow
from aloc_trace.auditor.hearing import Hearing
from aloc_trace.auditor.hints import hints_in
from aloc_trace.auditor.matching import Matching, Matchings
from aloc_trace.auditor.statement import judge_statement
from aloc_trace.claims.fields import means
from aloc_trace.claims.output import Certainty, Listed, Output, Series
from aloc_trace.errors import InputError
from aloc_trace.verifier.allowances import Allowances
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.moves import judge_descent, judge_polygon
from aloc_trace.verifier.report import Fault, Misstep, Unread, contrast, shown
from aloc_trace.verifier.rounding import strays_along, stretch

_WALK_RULES = "start polygon directions steepest adjacent descent no-repeat step-bound stop digits"
_OF_AN_ANSWER = ("F", "optimal_value", "kind", "vertices", "vertex_ranks")


class Terms(NamedTuple):
    """What an output is judged by. `start` is the index of the demand point that is required."""

    matcher: Matcher
    allowances: Allowances
    tolerance: Fraction | None
    start: int | None
    gap: Fraction | None
    optimum: Callable[[], Iteration]

    def matchings(self, points: list[Listed | None], output: Output) -> Matchings:
        return Matchings(
            self.matcher, self.allowances, points, self.tolerance, output.handed, output.closes
        )


def on_walk(output: Output, terms: Terms) -> Findings:
    ways = terms.matchings(list(output.points), output)
    walks, matching = _best_walks(ways, output, terms)
    stated = matching if walks.whole else ways.passing[-1]
    findings = Findings(output, stated, _WALK_RULES.split(), terms.tolerance)
    findings.trail = trail = walks.trails[0] if walks.trails else None
    if not walks.whole:
        fault, r, findings.misstep = diagnose(matching, walks, terms.start)
        findings.add(fault, output.lines[r], r)
    elif matching.stray and trail:
        _doubt_points(findings, trail, output)
    elif walks.doubt is not None:
        findings.add(
            _too_few_digits(output.points[walks.doubt]), output.lines[walks.doubt], walks.doubt
        )
    hearing = Hearing(walks, matching, terms.allowances, terms.tolerance)
    hearing.hear(list(output.series))
    findings.take(hearing)
    judge_statement(findings, terms.matcher.landscape.problem)
    if walks.whole and trail:
        _check_invariants(findings, trail, output)
        findings.end, findings.optimal = trail.here, True
        findings.count_points(walks.doubt)
    else:
        findings.end = terms.optimum()
        if last := output.points[-1]:
            answer = judge_answer(last, ways, findings.end)
            early = walks.length == len(output.points) and not walks.whole
            findings.optimal = None if answer.optimal and early else answer.optimal
            findings.excess = answer.excess
    _check_echoes(findings, output, terms)
    return findings


def on_answer(output: Output, terms: Terms) -> Findings:
    point, r = output.points[-1], len(output.points) - 1
    if point is None:
        raise InputError("--answer-only needs the last point's x", line=output.lines[-1])
    optimum = terms.optimum()
    ways = terms.matchings(list(output.points), output)
    answer = judge_answer(point, ways, optimum)
    findings = Findings(output, answer.matching, ("answer", "digits"), terms.tolerance, first=r)
    findings.end, findings.optimal, findings.excess = optimum, answer.optimal, answer.excess
    # How much F can differ among the points that round to the answer.
    blur = (
        max(ways.passing[-1].radii[-1]) * 2 * stretch(optimum.landscape) * terms.allowances.weight
    )
    gap = None if terms.gap is None else float(terms.gap) * optimum.value
    if answer.optimal or (gap is not None and answer.excess <= gap):
        findings.count_points(None)
    elif gap is not None and answer.excess - float(blur) <= gap:
        reason = (
            f"{answer.worse_than(optimum.value)}, but its digits are too few to hold it to --gap"
        )
        findings.add(Fault("digits", reason, point.point), point.line, r)
    elif answer.optimal is None:
        _doubt_answer(findings, answer, point, optimum)
    else:
        findings.add(_not_optimal(answer, point, optimum), point.line, r)
        findings.misstep = Misstep(
            -1, point.point if answer.matching.box(-1) else None, optimum.position
        )
        return findings
    last = Matching(terms.matcher, [point], answer.matching.radii[-1:], "", terms.allowances)
    hearing = Hearing(Walks([Trail(optimum, 0)], 1, True), last, terms.allowances, terms.tolerance)
    hearing.hear(_about_the_answer(findings, r, 0.0 if answer.optimal else float(blur)))
    findings.take(hearing, r)
    judge_statement(findings, optimum.landscape.problem)
    _check_echoes(findings, output, terms)
    return findings


def _best_walks(ways: Matchings, output: Output, terms: Terms) -> tuple[Walks, Matching]:
    """By the first matching that a whole walk fits, or else the one that shows the fault best."""
    hints = hints_in(output, terms.matcher, terms.allowances)
    for matching in ways.passing:
        walks = follow(matching, terms.start, hints)
        if walks.whole and walks.doubt is None:
            break
    if walks.whole:
        return walks, matching
    if ways.doubtful and (strayed := follow(ways.doubtful, terms.start, hints)).whole:
        return strayed, ways.doubtful
    if ways.doubtful and strayed.length > walks.length + 1:
        return strayed, ways.doubtful  # rounding explains the first miss, but not a later one
    # A lenient matching can take a point for its neighbour, and then blames the wrong move.
    for strict in ways.strict:
        found = follow(strict, terms.start, hints)
        if (
            found.trails
            and not found.whole
            and (box := strict.box(min(found.length, len(output.points) - 1)))
        ):
            noise = terms.matcher.length(strict.noise(min(found.length, len(output.points) - 1)))
            if terms.matcher.holds_another(box.grown(noise), []):
                return found, strict
    return walks, matching


def _too_few_digits(point: Listed | None) -> Fault:
    if point is None:
        return Fault("digits", "more than one legal walk fits this iteration; print its x or its s")
    reason = (
        f"the digits are too few to tell: {shown(point.point, 17)} may stand for more than "
        "one intersection point, so print more of them or give --tolerance"
    )
    return Fault("digits", reason, point.point, None, "x")


def _doubt_points(findings: Findings, trail: Trail, output: Output) -> None:
    """The point that is farthest from its place shows the tolerance that the walk needs."""
    misses = [
        (max(abs(a - b) for a, b in zip(point.point, step.here.position, strict=True)), r)
        for r, (point, step) in enumerate(zip(output.points, trail.from_start(), strict=True))
        if point
    ]
    distance, r = max(misses)
    listed, true = output.points[r].point, trail.from_start()[r].here.position  # type: ignore[union-attr]
    reason = "x is {}, but should be {}".format(*contrast(listed, true))
    findings.doubt(Fault("digits", reason, listed, true, "x").at(output.lines[r], r), distance)


def _doubt_answer(findings: Findings, answer: Answer, point: Listed, optimum: Iteration) -> None:
    r = len(findings.output.points) - 1
    if answer.matching.stray:
        reason = f"{shown(point.point, 17)} is {shown(answer.distance)} from the optimal set"
        findings.doubt(
            Fault("digits", reason, point.point, None, "x").at(point.line, r), answer.distance
        )
    elif answer.excess > MOST_EXCUSED * optimum.value:
        reason = (
            f"the digits are too few to tell: {shown(point.point, 17)} may be an optimal point "
            f"rounded, but as it is written {answer.worse_than(optimum.value)}"
        )
        findings.add(Fault("digits", reason, point.point, None, "x"), point.line, r)
    else:
        findings.add(_too_few_digits(point), point.line, r)


def _not_optimal(answer: Answer, point: Listed, optimum: Iteration) -> Fault:
    reason = f"{shown(point.point, 17)} is not in the optimal set"
    if answer.matching.box(-1):
        reason += f": {answer.worse_than(optimum.value)}"
    return Fault("answer", reason, point.point, optimum.position, "x")


def _check_invariants(findings: Findings, trail: Trail, output: Output) -> None:
    """They are theorems about legal walks; checking them guards against a fault of our own."""
    for r, step in enumerate(trail.from_start()):
        if not step.in_bulk:
            fault = judge_polygon(step.here)
            if fault := fault or (step.before and judge_descent(step.here, step.before.here)):
                findings.add(fault, output.lines[r], r)


def _check_echoes(findings: Findings, output: Output, terms: Terms) -> None:
    """A closing line may be less exact than the walk's last point, but it may not be wrong."""
    if output.answers:
        findings.rules.add("answer")
    if not (findings.optimal and findings.end):
        return
    for point in output.answers:
        own = Matchings(terms.matcher, terms.allowances, [point], None)
        if terms.tolerance is not None:
            own.passing += terms.matchings([point], output).passing
        answer = judge_answer(point, own, findings.end)
        if answer.optimal is False and findings.trail and own.doubtful:  # it strays with the walk
            stray = strays_along(findings.trail.iterations())[-1]
            own.doubtful = attrs.evolve(own.doubtful, stray=stray)
            answer = judge_answer(point, own, findings.end)
        r = len(output.points) - 1
        if answer.optimal is False:
            findings.add(_not_optimal(answer, point, findings.end), point.line, r)
        elif answer.matching.stray:
            _doubt_answer(findings, answer, point, findings.end)


def _about_the_answer(findings: Findings, r: int, blur: float) -> list[Series]:
    """The claims of the last iteration and of the closing lines. Any F among them is F*."""
    kept = []
    for label, meanings, claims in findings.output.series:
        claims = [claim._replace(r=0) for claim in claims if claim.r >= r]
        about = {name: meanings[name] for name in _OF_AN_ANSWER if name in meanings}
        if "F" in about:
            firm = means(label.lower(), "F")
            about = {"optimal_value": Certainty.FIRM if firm else about["F"]}
        if "optimal_value" in about:
            claims = [c._replace(radii=tuple(radius + blur for radius in c.radii)) for c in claims]
        if claims and about:
            kept.append(Series(label, about, claims))
        elif claims and "r" not in meanings:
            findings.unread.append(
                Unread(claims[0].line, label, len(claims), True, "it is about the walk")
            )
    return kept
