"""Holds each event of a log against the landscape.

The checker follows the walk that the log claims, by its exact ranks, so one wrong move does not
make every later line wrong. Indices count from 0 here and from 1 in the events.
"""

from collections import deque
from typing import Any

from aloc_trace.errors import InputError
from aloc_trace.log.events import (
    CandidatesComputed,
    DirectionChosen,
    OptimumFound,
    PointReached,
    ProblemStated,
    Ranks,
    kind_of,
)
from aloc_trace.model.problem import Point
from aloc_trace.verifier.geometry.intersections import IntersectionCount, count_intersections
from aloc_trace.verifier.geometry.landscape import Crossing, Landscape, Survey
from aloc_trace.verifier.moves import Fault, judge_direction, judge_stop
from aloc_trace.verifier.report import contrast, shown
from aloc_trace.verifier.tolerance import RELATIVE, Tolerance

# Strict descent already rules out every repeat. Recent points are kept only to name one.
_REMEMBERED = 4096


class Checker:
    """Each method takes one event and adds what is wrong with it to `faults`."""

    def __init__(self, header: ProblemStated) -> None:
        self.landscape = Landscape(header.problem)
        self.tolerance = Tolerance.of(header.problem)
        self.faults: list[Fault] = []
        self.start = header.start
        self.s: Ranks | None = None  # the current point, unless the log named none
        self.k: int | None = None  # the direction taken, if a line lies ahead on it
        self.legal = False  # whether Step 5 allows that direction
        self.due: tuple[Ranks, list[Crossing]] | None = None
        self.recent: deque[Ranks] = deque(maxlen=_REMEMBERED)
        try:
            self.due = self.landscape.demand_point(header.problem.index_of(header.start)), []
        except InputError as error:
            self.faults.append(Fault("start", error.reason, header.start))

    def differ(self, rule: str, what: str, claimed: Any, true: Any) -> None:
        said, actual = contrast(claimed, true)
        self.faults.append(Fault(rule, f"{what} is {said}, but should be {actual}", claimed, true))

    def same(self, rule: str, what: str, claimed: list[Any], true: list[Any]) -> bool:
        if claimed != true:
            self.differ(rule, what, claimed, true)
            return False
        return True

    def near(self, rule: str, what: str, claimed: float, true: float, allowed: float) -> None:
        if not abs(claimed - true) <= allowed:  # written so that NaN fails
            self.differ(rule, what, claimed, true)

    def within(self, claimed: Point, true: Point, allowed: float = 0) -> bool:
        (x, y), allowed = claimed, max(allowed, self.tolerance.at(true))
        return abs(x - true[0]) <= allowed and abs(y - true[1]) <= allowed

    def at(self, rule: str, what: str, claimed: Point, true: Point, allowed: float = 0) -> None:
        if claimed != true and not self.within(claimed, true, allowed):
            self.differ(rule, what, tuple(claimed), true)

    def value(self, what: str, claimed: float, true: float) -> None:
        self.near("value", what, claimed, true, max(RELATIVE * true, self.tolerance.value))

    def point_reached(self, event: PointReached) -> None:
        landscape, s, before, due = self.landscape, event.s, self.s, self.due
        as_due = due is not None and s == due[0]
        if due:
            rule = "adjacent" if event.r else "start"
            if as_due:
                self.same(rule, "winners", [*event.winners], [c.j + 1 for c in due[1]])
            else:
                self._strayed(rule, event, due[0])
        descends = as_due and self.legal  # F is linear up to the adjacent point, with slope u < 0
        self.s = self.k = self.due = None
        if not (as_due or landscape.exists(s)):
            reason = f"s = {shown(list(s))} names no intersection point"
            self.faults.append(Fault("position", reason, list(s)))
            return
        self.s, fixed = s, landscape.fixed_position(s)
        self.at("position", "x", event.x, landscape.in_plane(fixed))
        self.value("F", event.F, landscape.value(s, fixed))
        if not landscape.in_polygon(s):
            self.faults.append(Fault("polygon", f"{shown(event.x)} lies outside P", event.x))
        if before and not descends and not landscape.is_lower(s, than=before):
            values = landscape.value(s), landscape.value(before)
            self.faults.append(
                Fault("descent", "F is {}, not below {}".format(*map(shown, values)), *values)
            )
            if s in self.recent:
                self.faults.append(Fault("no-repeat", f"{shown(event.x)} was visited before", s))
        self.recent.append(s)

    def _strayed(self, rule: str, event: PointReached, due: Ranks) -> None:
        what = "the adjacent point" if event.r else f"demand point {self.start}"
        reason = (
            f"reached {shown(event.x)} with s = {shown(list(event.s))}, "
            f"but {what} is {shown(self.landscape.position(due))} with s = {shown(list(due))}"
        )
        self.faults.append(Fault(rule, reason, list(event.s), list(due)))

    def _slopes(self, s: Ranks, event: DirectionChosen | OptimumFound) -> Survey:
        directions, allowed = self.landscape.feasible(s), self.tolerance.slope
        survey = self.landscape.survey(s, directions)
        self.same("directions", "J", [e.k for e in event.slopes], [k + 1 for k in directions])
        for claim in event.slopes:
            true = survey.slopes.get(claim.k - 1)
            if true is not None and not abs(claim.slope - true) <= allowed:
                self.differ("slopes", f"the slope along a_{claim.k}", claim.slope, true)
        u = survey.slopes[survey.steepest[0]] if directions else None
        if u is not None and event.u is not None:
            self.near("slopes", "u", event.u, u, allowed)
        elif u != event.u:
            self.differ("slopes", "u", event.u, u)
        return survey

    def direction_chosen(self, event: DirectionChosen) -> None:
        if (s := self.s) is None:
            return
        k, m = event.k - 1, self.landscape.m
        fault = judge_direction(self.landscape, s, self._slopes(s, event), k)
        self.legal = fault is None
        if fault:
            self.faults.append(fault)
        if self.legal or (0 <= k < 2 * m and s[k % m] % 1 == 0 and self.landscape.ahead(s, k)):
            self.k = k

    def candidates_computed(self, event: CandidatesComputed) -> None:
        landscape, s, k = self.landscape, self.s, self.k
        if s is None or k is None:
            return
        ahead, turns = landscape.ahead(s, k), landscape.compass.turns[k]
        self.due = landscape.arrive(s, k, ahead)
        claimed = [(c.j, c.sign, c.rank) for c in event.candidates]
        true = [(c.j + 1, turns[c.j], c.rank) for c in ahead]
        if not self.same("candidates", "the list of (j, sign, rank)", claimed, true):
            return
        here, own_rank = landscape.here(s, k).t, s[k % landscape.m]
        for claim, crossing in zip(event.candidates, ahead, strict=True):
            z = landscape.in_plane(landscape.fixed_point(k, own_rank, crossing.t))
            distance = (crossing.t - here) / landscape.length_unit
            if claim.z == z and claim.distance == distance:
                continue
            allowed = max(self.tolerance.length, RELATIVE * distance)
            self.at("candidates", "a candidate's z", claim.z, z, allowed)
            self.near("candidates", "a candidate's distance", claim.distance, distance, allowed)

    def optimum_found(self, event: OptimumFound) -> None:
        landscape, s = self.landscape, self.s
        if s is None:
            return
        survey = self._slopes(s, event)
        self.value("the final value", event.value, landscape.value(s))
        if fault := judge_stop(landscape, s, survey):
            self.faults.append(fault)
            return
        vertices = landscape.optimal_set(s)
        places = [landscape.position(vertex) for vertex in vertices]
        if event.kind != (kind := kind_of(len(vertices))):
            reason = (
                f"the optimal set is given as a {event.kind}, but is the {kind} {shown(places)}"
            )
            self.faults.append(Fault("optimal-set", reason, event.kind, kind))
        claimed = [vertex.s for vertex in event.vertices]
        if self.same("optimal-set", "the list of the vertices' s", claimed, vertices):
            for vertex, place in zip(event.vertices, places, strict=True):
                self.at("optimal-set", "a vertex", vertex.x, place)

    def names_a_point(self, event: PointReached) -> bool:
        landscape = self.landscape
        return landscape.exists(event.s) and self.within(event.x, landscape.position(event.s))

    def step_bound(self, steps: int) -> IntersectionCount:
        points = count_intersections(self.landscape, steps)
        if steps >= points.count:
            reason = f"the walk takes {steps} steps, but there are only {points}"
            self.faults.append(Fault("step-bound", reason, steps, points.count - 1))
        return points
