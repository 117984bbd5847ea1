"""Follows every legal walk that fits a list of points.

The list is rejected only when none fits, and accepted only when each point stands for just one
intersection point. Between the two, its digits are too few to tell.
"""

from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from itertools import islice
from typing import NamedTuple

from aloc_trace.auditor.boxes import Box, Matcher
from aloc_trace.auditor.diagnosis import diagnose
from aloc_trace.auditor.digits import roundings
from aloc_trace.auditor.readings import Reading, Readings
from aloc_trace.log.events import Ranks
from aloc_trace.model.problem import Point
from aloc_trace.readers.visits import Visit
from aloc_trace.verifier.moves import Fault, judge_stop
from aloc_trace.verifier.report import Misstep, Violation, contrast, shown
from aloc_trace.verifier.tolerance import RELATIVE

# With more legal walks than this fitting at once, the digits plainly tell nothing.
_MOST_READINGS = 64


class Trail(NamedTuple):
    """A legal walk, from its end: the point, and the direction (from 0) that led there. At the
    start `before` is None and `via` is the demand point's index."""

    s: Ranks
    via: int
    before: "Trail | None" = None

    def from_start(self) -> list["Trail"]:
        trails = [self]
        while before := trails[-1].before:
            trails.append(before)
        return trails[::-1]


class Outcome(NamedTuple):
    trail: Trail | None
    violation: Violation | None = None
    misstep: Misstep | None = None


def face_value(visit: Visit) -> Point:
    return float(visit.x.value), float(visit.y.value)


def judge_walk(
    matcher: Matcher, visits: Sequence[Visit], readings: Readings, start: int | None
) -> tuple[Outcome, Reading]:
    """`start` is the index of the demand point where the walk must begin, if one is required."""
    follow = partial(_follow, matcher, visits, _value_roundings(visits), start)
    for reading in readings.fair:
        outcome = follow(reading)
        if not outcome.violation:
            break
    if not outcome.misstep:
        return outcome, reading
    r = min(outcome.misstep.r + 1, len(visits) - 1)
    for reading in readings.doubtful:
        outcome = follow(reading)
        if not outcome.misstep:
            return outcome._replace(violation=too_narrow(visits[r], r)), reading
    # A lenient reading can take a point for its neighbour, and then blames the wrong move.
    for sharp in readings.sharp:
        strict = follow(sharp)
        if strict.misstep and strict.misstep.r >= 0:
            box = sharp.boxes[strict.misstep.r + bool(strict.misstep.went)]
            if matcher.holds_another(box.grown(box.noise), []):
                return strict, reading
    return outcome, reading


def _value_roundings(visits: Sequence[Visit]) -> list[Fraction]:
    apart = [visit.closing for visit in visits if visit.F]
    listed = iter(roundings([[visit.F] for visit in visits if visit.F], apart))
    return [next(listed)[0] if visit.F else Fraction(0) for visit in visits]


def _follow(
    matcher: Matcher,
    visits: Sequence[Visit],
    value_roundings: Sequence[Fraction],
    start: int | None,
    reading: Reading,
) -> Outcome:
    landscape = matcher.landscape
    trails: list[Trail] = []
    doubt = None
    for r, (visit, box) in enumerate(zip(visits, reading.boxes, strict=True)):
        fitting = _moves(matcher, trails, box) if r else _starts(matcher, box, start)
        if not fitting:
            return _rejected(matcher, trails[0] if r else None, visits[: r + 1], box, start)
        reach = box.reaching(landscape.fixed_position(fitting[0].s))
        if not doubt and (len(fitting) > 1 or matcher.holds_another(reach, [fitting[0].s])):
            doubt = too_few_digits(visit, r)
        if len(fitting) > _MOST_READINGS:
            return Outcome(None, doubt)
        rounding = value_roundings[r]
        faults = [judge_value(matcher, t.s, visit, box, rounding, reading.drift) for t in fitting]
        trails = [trail for trail, fault in zip(fitting, faults, strict=True) if not fault]
        if faults[0] and not trails:
            return Outcome(fitting[0], placed(faults[0], visit, r), Misstep(r, None, None))
    surveys = [landscape.survey(trail.s, landscape.feasible(trail.s)) for trail in trails]
    faults = [judge_stop(landscape, t.s, survey) for t, survey in zip(trails, surveys, strict=True)]
    if faults[0] and all(faults):
        r = len(visits) - 1
        due = landscape.position(landscape.neighbour(trails[0].s, surveys[0].steepest[0]))
        return Outcome(trails[0], placed(faults[0], visits[-1], r), Misstep(r, None, due))
    return Outcome(trails[faults.index(None)], doubt)


def too_few_digits(visit: Visit, r: int) -> Violation:
    reason = (
        f"the digits are too few to tell: {shown(face_value(visit), 17)} may stand for more than "
        "one intersection point, so print more of them or give --tolerance"
    )
    return Violation("digits", visit.line, r, reason, face_value(visit))


def too_narrow(visit: Visit, r: int) -> Violation:
    reason = (
        f"there is no telling whether {shown(face_value(visit), 17)} is a wrong point, or the "
        "right one as doubles place it where orientations are so close; give --tolerance"
    )
    return Violation("digits", visit.line, r, reason, face_value(visit))


def placed(fault: Fault, visit: Visit, r: int) -> Violation:
    return Violation(fault.rule, visit.line, r, fault.reason, fault.claimed, fault.true)


def _starts(matcher: Matcher, box: Box, start: int | None) -> list[Trail]:
    if start is None:
        return [Trail(*found) for found in islice(matcher.demand_points(box), _MOST_READINGS + 1)]
    s = matcher.landscape.demand_point(start)
    return [Trail(s, start)] if box.holds(matcher.landscape.fixed_position(s)) else []


def _moves(matcher: Matcher, trails: list[Trail], box: Box) -> list[Trail]:
    landscape = matcher.landscape
    reached: dict[Ranks, Trail] = {}
    for trail in trails:
        survey = landscape.survey(trail.s, landscape.feasible(trail.s))
        for k in survey.steepest if survey.sign < 0 else ():
            if box.holds(landscape.fixed_position(s := landscape.neighbour(trail.s, k))):
                reached.setdefault(s, Trail(s, k, trail))
    return list(reached.values())


def judge_value(
    matcher: Matcher, s: Ranks, visit: Visit, box: Box, rounding: Fraction, drift: float
) -> Fault | None:
    """A listed F may be that of the true point, or of the point as it was printed."""
    if visit.F is None:
        return None
    landscape, lattice = matcher.landscape, matcher.landscape.lattice
    claimed, true = float(visit.F.value), landscape.value(s)
    weight = lattice.total_weight / lattice.weight_scale
    allowed = float(rounding) * (1 + RELATIVE) + max(RELATIVE * true, drift * weight)
    if abs(claimed - true) <= allowed:
        return None
    if abs(claimed - matcher.value(box.centre)) <= allowed:
        return None
    return Fault(
        "value", "F is {}, but should be {}".format(*contrast(claimed, true)), claimed, true
    )


def _rejected(
    matcher: Matcher, trail: Trail | None, visits: Sequence[Visit], box: Box, start: int | None
) -> Outcome:
    """No legal move from `trail` reaches the last of `visits`."""
    landscape, went = matcher.landscape, face_value(visits[-1])
    if trail is None:
        due, why = None, "which is no demand point"
        if start is not None:
            due = landscape.position(landscape.demand_point(start))
            why = f"not at demand point {landscape.problem.number_of(start)}, {shown(due)}"
        fault = Fault("start", f"starts at {shown(went, 17)}, {why}", went, due)
        return Outcome(None, placed(fault, visits[0], 0), Misstep(-1, went, due))
    walked = [step.s for step in trail.from_start()]
    survey = landscape.survey(trail.s, landscape.feasible(trail.s))
    fault = diagnose(matcher, walked, survey, box, went)
    due = fault.true if fault.rule == "adjacent" else None
    if not due and survey.sign < 0:
        due = landscape.position(landscape.neighbour(trail.s, survey.steepest[0]))
    r = len(walked) - 1
    # As in a log, a wrong direction belongs to the point left, a wrong point to its own line.
    at = r + (fault.rule in ("adjacent", "no-repeat"))
    return Outcome(trail, placed(fault, visits[at], at), Misstep(r, went, due))
