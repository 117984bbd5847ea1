"""Is a rounded point in the optimal set? This judges an answer alone, whatever method found it,
and the closing lines of a walk."""

import math
from fractions import Fraction
from typing import NamedTuple

from aloc_trace.auditor.claims import check_claims
from aloc_trace.auditor.following import Fit, Walk
from aloc_trace.auditor.matching import Box, Matcher, Matching, Matchings, too_few_digits
from aloc_trace.auditor.report import Findings
from aloc_trace.claims.digits import Listed
from aloc_trace.claims.names import Certainty, Name, Role
from aloc_trace.claims.output import Output, Place, Series
from aloc_trace.errors import InputError
from aloc_trace.verifier.quantities import Claim, Iteration
from aloc_trace.verifier.report import Fault, Misstep, Unread, shown
from aloc_trace.verifier.tolerances import RoundingBound, bounds_along, largest_gradient

# The share of F* that digits alone can excuse.
_MOST_EXCUSED = 1e-3
_TOO_FEW = "the digits are too few to tell"


class Answer(NamedTuple):
    """`optimal` is None where rounding leaves that open. `excess` is F − F* at the point as it is
    written, and `distance` how far that lies from the optimal set, in its worse coordinate."""

    point: Listed
    optimum: Iteration
    optimal: bool | None
    excess: float
    distance: float
    matching: Matching

    @property
    def how_much_worse(self) -> str:
        best = self.optimum.value
        share = f" ({100 * self.excess / best:.3g}%)" if best else ""
        return f"F is worse than F* = {shown(best)} by {shown(self.excess)}{share}"

    def fault(self) -> Fault:
        reason = f"{shown(self.point.point, 17)} is not in the optimal set"
        if self.point.is_finite:
            reason += f": {self.how_much_worse}"
        return Fault("answer", reason, self.point.point, self.optimum.position, "x")


def judge_answer(
    matchings: Matchings, optimum: Iteration, walked: RoundingBound | None = None
) -> Answer:
    """Of the last point, by the first matching under which it meets the optimal set. `walked` is
    how far floating point may have strayed on the way there, if that is known."""
    matcher, landscape = matchings.criteria.matcher, optimum.landscape
    point = matchings.output.points[-1]
    if point is None:
        raise InputError("--answer-only needs the last point's x", line=matchings.output.lines[-1])
    if not point.is_finite:
        return Answer(point, optimum, False, math.inf, math.inf, next(matchings.in_turn()))
    corners = [Iteration(landscape, s) for s in optimum.corners]
    written = matcher.box(point, (0.0, 0.0))
    apart = _shortfall(matcher, corners, written)
    excess = max(0.0, matcher.value(written.centre) - optimum.value) if apart else 0.0
    answer = Answer(
        point, optimum, False, excess, apart / landscape.length_unit, matchings.loosest()
    )
    nearest = min(corners, key=lambda corner: max(written.beyond(corner.fixed)))
    for matching in matchings.in_turn():
        noise = strayed = 0.0
        if matching.tolerances:
            noise = max(matching.tolerances.of("point", point.point, at, nearest) for at in (0, 1))
        if matching.rounding:
            bound = (walked or matching.rounding._replace(r=0)).after(nearest)
            strayed = bound.of("point", 0.0, nearest, matching.single)
        box = matcher.box(point, matching.radii[-1])
        if (shortfall := _shortfall(matcher, corners, box)) <= matcher.length(noise + strayed):
            by_digits = matching.tolerances is not None and answer.distance > noise
            is_open = (
                matching.rounding
                or (by_digits and excess > _MOST_EXCUSED * optimum.value)
                or matcher.holds_another(box.grown(2 * shortfall), optimum.corners)
            )
            return answer._replace(optimal=None if is_open else True, matching=matching)
    return answer


def _shortfall(matcher: Matcher, vertices: list[Iteration], box: Box) -> int:
    """How much the box must grow to meet the optimal set.

    Two convex polygons are apart iff a side of one separates them, and the optimal set's sides are
    A-oriented.
    """
    one, (u, v) = 1 << matcher.landscape.bits, box.centre
    growth = Fraction(0)
    for nx, ny in [(one, 0), (0, one), *matcher.normals]:
        heights = [nx * (x - u) + ny * (y - v) for x, y in (vertex.fixed for vertex in vertices)]
        gap = max(min(heights), -max(heights)) - abs(nx) * box.radii[0] - abs(ny) * box.radii[1]
        growth = max(growth, Fraction(gap, abs(nx) + abs(ny)))
    return round(growth)


def audit_answer(matchings: Matchings) -> Findings:
    output, criteria = matchings.output, matchings.criteria
    r, optimum = len(output.points) - 1, criteria.optimum
    answer = judge_answer(matchings, optimum)
    point = answer.point
    findings = Findings(output, answer.matching, optimum, "answer digits", first=r)
    findings.optimal, findings.excess = answer.optimal, answer.excess
    # How much F can differ among the points that round to the answer.
    radius = float(max(matchings.loosest().radii[-1]))
    spread = 2 * radius * largest_gradient(optimum.landscape) * criteria.tolerances.weight
    gap = -math.inf if criteria.options.gap is None else float(criteria.options.gap) * optimum.value
    if answer.optimal or answer.excess <= gap:
        findings.confirm_points()
    elif answer.excess - spread <= gap:
        reason = f"{answer.how_much_worse}, but there are too few digits for --gap"
        findings.add(Fault("digits", reason, point.point, None, "x"), point.line, r)
    elif answer.optimal is None:
        _doubt(findings, answer)
    else:
        findings.add(answer.fault(), point.line, r)
        findings.misstep = Misstep(-1, point.point if point.is_finite else None, optimum.position)
        return findings
    findings.reached = 1
    alone = Matching(criteria, [point], answer.matching.radii[-1:], "", criteria.tolerances)
    every = _about_the_answer(findings, 0.0 if answer.optimal else spread)
    check_claims(findings, every, Fit(alone, [Walk(optimum, 0)], 1, whole=True))
    if not findings.violations:
        _doubt_coarse_values(findings)
    check_closing_points(findings)
    return findings


def _about_the_answer(findings: Findings, spread: float) -> list[Series]:
    """The claims of the last iteration and around the walk. Any F among them is F*, or that of a
    point that rounds to the answer, which may differ by `spread` but is never below F*."""
    kept, lines, best = [], findings.output.lines, findings.end.value
    for name, place, every in findings.output.series:
        is_above = place == Place.BEFORE
        claims = [claim._replace(r=0) for claim in every if claim.r >= findings.first or is_above]
        if not claims or name.means("r", "x") or (not name.quantities and "r" in name.shared):
            continue
        may_be_f = not name.quantities or "F" in name.quantities + name.shared
        is_earlier = name.role in (Role.START, Role.BEFORE) or place == Place.ORIGIN
        is_earlier |= is_above and lines[0] < lines[-1]  # other points come before the answer
        if name.means("kind", "vertices", "vertex_ranks"):
            kept.append(Series(name, Place.AFTER, claims))
        elif may_be_f and not is_earlier:
            if name.means("F"):  # a list has one for each iteration
                claims = [c._replace(values=c.values[-1:], radii=c.radii[-1:]) for c in claims]
            # A distance that comes in every iteration may be that of the step.
            is_f = name.means("F") or (name.quantities and len(every) == 1)
            name = name._replace(quantities=("F",), shared=()) if is_f else Name(name.label)
            kept.append(Series(name, Place.AFTER, [_widened(c, best, spread) for c in claims]))
        else:
            unread = Unread(claims[0].line, name.label, len(claims), reason="it is about the walk")
            findings.unread.append(unread)
    return kept


def _widened(claim: Claim, best: float, spread: float) -> Claim:
    if len(claim.values) != 1 or not (claim.values[0] or 0.0) >= best:
        return claim
    return claim._replace(radii=(claim.radii[0] + spread,))


def _doubt_coarse_values(findings: Findings) -> None:
    """The digits of an F excuse no more than those of the point."""
    best, own = findings.end.value, findings.end.value + findings.excess
    for meaning in findings.meanings:
        name = meaning.series.name
        if name.means("F") and name.certainty == Certainty.SURE:
            for claim in meaning.claims:
                (value,) = claim.values
                if min(abs(value - best), abs(value - own)) > _MOST_EXCUSED * best > 0:
                    reason = f"{_TOO_FEW}: F is {shown(value)}, and F* {shown(best)}"
                    fault = Fault("digits", reason, value, best, "F*")
                    findings.add(fault, claim.line, findings.first)


def check_closing_points(findings: Findings) -> None:
    """A closing line may be less exact than the walk's last point, but it may not be wrong."""
    output, optimum, criteria = findings.output, findings.end, findings.criteria
    for point in output.answers:
        findings.rules.add("answer")
        if not findings.optimal:
            findings.unread.append(Unread(point.line, f"{point.x.text} {point.y.text}", 1, False))
            continue
        own = Matchings(Output([point], [point.line]), criteria, closing=True)
        answer = judge_answer(own, optimum)
        if answer.optimal is False and findings.walk:  # it has come the whole way
            answer = judge_answer(own, optimum, bounds_along(findings.walk.iterations())[-1])
        if answer.optimal is False:
            findings.add(answer.fault(), point.line, len(output.points) - 1)
        elif answer.matching.rounding:
            _doubt(findings, answer)


def _doubt(findings: Findings, answer: Answer) -> None:
    point, optimum = answer.point, answer.optimum
    r, listed = len(findings.output.points) - 1, shown(point.point, 17)
    fault = too_few_digits(point)
    if answer.matching.rounding:
        reason = f"{listed} is {shown(answer.distance)} from the optimal set"
        findings.doubt(fault._replace(reason=reason).at(point.line, r), answer.distance)
        return
    if answer.excess > _MOST_EXCUSED * optimum.value:
        reason = (
            f"{_TOO_FEW}: {listed} may be an optimal point rounded, "
            f"but as it is written {answer.how_much_worse}"
        )
        fault = fault._replace(reason=reason)
    findings.add(fault, point.line, r)
