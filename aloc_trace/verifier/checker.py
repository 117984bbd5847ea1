"""A log as the strict case of the judge: every claim must be there, in its place, and in full.

The checker follows the walk that the log claims, by its exact ranks, so one wrong move does not
make every later line wrong. Indices count from 0 here and from 1 in the events.
"""

import math
from collections import deque
from typing import TYPE_CHECKING, Any

from aloc_trace.errors import InputError
from aloc_trace.log.events import (
    CandidatesComputed,
    DirectionChosen,
    OptimumFound,
    PointReached,
    ProblemStated,
    Ranks,
)
from aloc_trace.model.problem import Point
from aloc_trace.verifier.allowances import Allowances
from aloc_trace.verifier.causes import likely_cause
from aloc_trace.verifier.excuses import Excuses
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.iteration import Iteration
from aloc_trace.verifier.judge import Tally, misses, refutation
from aloc_trace.verifier.moves import judge_descent, judge_direction, judge_polygon, judge_stop
from aloc_trace.verifier.quantities import QUANTITIES, Claim
from aloc_trace.verifier.report import Fault, contrast, shown
from aloc_trace.verifier.rounding import can_be_single

if TYPE_CHECKING:
    from aloc_trace.verifier.batches.runs import Run

# Strict descent already rules out every repeat. Recent points are kept only to name one.
_REMEMBERED = 4096


class Checker:
    """Each method takes one event and adds what is wrong with it to `faults`."""

    def __init__(self, header: ProblemStated) -> None:
        self.landscape = Landscape(header.problem)
        self.allowances = Allowances(header.problem)
        self.faults: list[Fault] = []
        self._broken: set[str] = set()
        self.excuses = Excuses()
        self.tally = Tally()
        self.start = header.start
        self.here: Iteration | None = None  # the current point, unless the log named none
        self.legal = False  # whether Step 5 allows the direction taken from it
        self.due: tuple[Ranks, tuple[int, ...]] | None = None  # the next point, and its winners
        self.values = math.inf, math.inf  # the last two F, as the log gives them
        self.recent: deque[Ranks] = deque(maxlen=_REMEMBERED)
        try:
            self.due = self.landscape.demand_point(header.problem.index_of(header.start)), ()
        except InputError as error:
            self._add(Fault("start", error.reason, header.start))

    def point_reached(self, event: PointReached) -> None:
        s, before, due = tuple(event.s), self.here, self.due
        self.here = self.due = None
        if due and s == due[0]:
            here = self.here = Iteration(self.landscape, *due)
            self.tally.counts["s"] += 1
            self._holds(here, "winners", event.winners, rule="" if event.r else "start")
        else:
            if due:
                self._strayed(event, Iteration(self.landscape, *due), before)
            if not self.landscape.exists(s):
                reason = f"s = {shown(list(s))} names no intersection point"
                self._add(Fault("position", reason, list(s), None, "s"))
                return
            here = self.here = Iteration(self.landscape, s)
        self._holds(here, "x", event.x)
        self._holds(here, "F", (event.F,))
        self._add(judge_polygon(here))
        # F is linear up to the adjacent point, so a legal move, of slope u < 0, descends.
        descends = self.legal and due and s == due[0]
        if before and not descends and self._add(judge_descent(here, before)) and s in self.recent:
            self._add(Fault("no-repeat", f"{shown(event.x)} was visited before", s))
        self._falls("F", event.F, self.values[1])
        self.values = self.values[1], event.F
        self.recent.append(s)

    def direction_chosen(self, event: DirectionChosen) -> None:
        if (here := self.here) is None:
            return
        landscape, s, k = self.landscape, here.ranks, event.k - 1
        self._slopes(here, event)
        self.legal = not self._add(judge_direction(landscape, s, here.survey, k))
        self.tally.counts["k"] += self.legal
        on_line = 0 <= k < 2 * landscape.m and s[k % landscape.m] % 1 == 0
        if self.legal or (on_line and landscape.ahead(s, k)):
            here.direction = k

    def candidates_computed(self, event: CandidatesComputed) -> None:
        if (here := self.here) is None or here.direction is None:
            return
        s, winners = self.landscape.arrive(here.ranks, here.direction, list(here.ahead.values()))
        self.due = s, tuple([crossing.j for crossing in winners])
        listed = event.candidates
        families = tuple([c.j for c in listed])
        if self._holds(here, "families", families):
            self._holds(here, "sign", [c.sign for c in listed], families)
            self._holds(here, "rank", [c.rank for c in listed], families)
            self._holds(here, "z", [value for c in listed for value in c.z], families)
            self._holds(here, "distance", [c.distance for c in listed], families)

    def optimum_found(self, event: OptimumFound) -> None:
        if (here := self.here) is None:
            return
        self._slopes(here, event)
        self._holds(here, "optimal_value", (event.value,))
        self._falls("F*", event.value, self.values[0])
        if self._add(judge_stop(self.landscape, here.ranks, here.survey)):
            return
        self._holds(here, "kind", (event.kind,))
        if self._holds(here, "vertex_ranks", [vertex.s for vertex in event.vertices]):
            for vertex in event.vertices:
                corner = Iteration(self.landscape, vertex.s)
                corner.corners = [vertex.s]  # each is held to its own ranks, at its own scale
                self._holds(corner, "vertices", vertex.x)

    def pass_over(self, run: "Run") -> None:
        """Take the state that judging these steps from the current point would lead to."""
        self.here, self.due, self.legal = Iteration(self.landscape, *run.end()), None, True
        self.values = run.last_values()
        self.recent.extend(run.ranks())
        self.tally.counts.update(run.counts())
        for name in self.excuses.short.intersection(run.decimals()):
            self.excuses.confirm(name, run.long_decimals(name))

    def stands_for(self, point: Point, s: Ranks) -> bool:
        """Whether `s` is an intersection point, and `point` is its place."""
        if not self.landscape.exists(s):
            return False
        claim = Claim("x", 0, 0, tuple(point))
        return not misses(claim, Iteration(self.landscape, s), self.allowances)

    def _add(self, fault: Fault | None, coarse: bool = False) -> bool:
        if fault:
            self.faults.append(fault)
            self._broken.add(fault.rule)
            self.excuses.note(fault.quantity, coarse)
        return fault is not None

    def _holds(
        self, here: Iteration, name: str, values: Any, index: tuple[int, ...] = (), rule: str = ""
    ) -> bool:
        claim = Claim(name, 0, 0, tuple(values), index)
        if not (missed := misses(claim, here, self.allowances)):
            self.tally.confirm(claim)
            if name in self.excuses.short:
                self.excuses.confirm(name, claim.values)
            return True
        coarse = self.excuses.explain(claim, missed, here, len(self.recent))
        rule = rule or QUANTITIES[name].rule
        if rule in self._broken:  # only its first witness is reported
            self.excuses.note(QUANTITIES[name].heading, coarse)
        else:
            self._add(refutation(claim, missed[0], here, None)._replace(rule=rule), coarse)
        return False

    def _slopes(self, here: Iteration, event: DirectionChosen | OptimumFound) -> None:
        directions = tuple([entry.k for entry in event.slopes])
        self._holds(here, "J", directions)
        if directions:
            self._holds(here, "slopes", [entry.slope for entry in event.slopes], directions)
        self._holds(here, "u", (event.u,))

    def _falls(self, what: str, value: float, before: float) -> None:
        """The numbers as they are given must show the invariants too."""
        if value < 0:
            self._add(Fault("value", f"{what} is negative: {shown(value)}", value, None, what))
        elif value > before:
            reason = "{} rises to {} from {}".format(what, *contrast(value, before))
            coarse = "F" in self.excuses.short and can_be_single([value, before], [0.0, 0.0])
            self._add(Fault("descent", reason, value, before, what), coarse)

    def _strayed(self, event: PointReached, due: Iteration, before: Iteration | None) -> None:
        what = "the adjacent point" if event.r else f"demand point {self.start}"
        reason = (
            f"reached {shown(event.x)} with s = {shown(list(event.s))}, "
            f"but {what} is {shown(due.position)} with s = {shown(list(due.ranks))}"
        )
        cause = likely_cause(Claim("s", event.r, 0, tuple(event.s)), due, before)
        rule = "adjacent" if event.r else "start"
        self._add(Fault(rule, reason, list(event.s), list(due.ranks), "s", cause))
