"""What there is to draw: the part of a log that holds, and the verdict on the rest."""

from collections.abc import Iterable

import attrs

from aloc_trace.errors import InputError
from aloc_trace.log.codec import Entry, numbered
from aloc_trace.log.events import Event, OptimumFound, PointReached, Slope
from aloc_trace.log.state import IterationState, apply
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import Ends
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.report import Misstep, Report
from aloc_trace.verifier.verification import Verification

# Of a long walk, whole states are kept only at its ends: this many over m at each.
_KEPT = 10_000


@attrs.frozen
class CheckedWalk:
    """`walk` and `values` hold x and F for every sound point, `states` perhaps only for some."""

    landscape: Landscape
    start: int
    report: Report
    points: list[Point]
    values: list[float]
    states: dict[int, IterationState]

    @classmethod
    def of(
        cls,
        events: Iterable[Entry],
        report: Report | None = None,
        at: int | None = None,
        whole: bool = False,
    ) -> "CheckedWalk":
        """`report` replaces the log's own verdict. `whole` keeps every state, `at` one for sure."""
        verification = Verification()
        walk: list[Point] = []
        values: list[float] = []
        kept: Ends[IterationState] = Ends(0)
        states: dict[int, IterationState] = {}
        state = None
        for line, event in numbered(events):
            verification.feed(line, event)
            if not (verification.sound and isinstance(event, Event)):
                continue
            if isinstance(event, PointReached):
                if state is None:
                    kept = Ends(_KEPT // len(event.s))
                elif whole or state.r == at:
                    states[state.r] = state
                else:
                    kept.add(state)
                walk.append(event.x)
                values.append(event.F)
            state = apply(state, event)
        own, landscape = verification.report(), verification.landscape
        if landscape is None:
            raise InputError(f"there is nothing to draw: {own.violations[0]}")
        if at is not None and not 0 <= at < len(walk):
            held = f"r = 0 to {len(walk) - 1}" if walk else "none"
            raise InputError(f"there is no iteration {at} to show: the log's sound part has {held}")
        states |= {other.r: other for other in (*kept.head, *kept.tail)}
        if state:
            states[state.r] = _completed(landscape, state)
        verdict = own if report is None else report
        return cls(
            landscape, verification.start, verdict, walk, values, dict(sorted(states.items()))
        )

    @property
    def problem(self) -> Problem:
        return self.landscape.problem

    @property
    def optimum(self) -> OptimumFound | None:
        return self.states[len(self.points) - 1].optimum if self.points else None

    @property
    def misstep(self) -> Misstep:
        """The wrong and the right move, either or both of which may be missing."""
        misstep = self.report.misstep or Misstep(len(self.points) - 1, None, None)
        return attrs.evolve(misstep, went=None) if misstep.went == misstep.due else misstep

    @property
    def complaint(self) -> str:
        """Why the verdict is not "verified", or nothing."""
        report = self.report
        return "" if report.ok else f"{report.verdict.capitalize()}: {report.violations[0]}"

    def winners(self, state: IterationState) -> set[int]:
        """J⁽ʳ⁾ of the move that leaves `state`, whose next state may not have been kept."""
        if not (state.candidates and state.k):
            return set()
        ahead = self.landscape.ahead(state.s, state.k - 1)
        return {c.j + 1 for c in self.landscape.arrive(state.s, state.k - 1, ahead)[1]}

    def start_name(self) -> str:
        """The start's label, where the points have any."""
        labels = self.problem.labels
        return labels[self.problem.index_of(self.start)] if labels and self.points else ""


def _completed(landscape: Landscape, state: IterationState) -> IterationState:
    """Where the log's own slopes are missing or wrong, the true ones explain the fault."""
    if state.slopes or state.optimum:
        return state
    survey = landscape.survey(state.s, landscape.feasible(state.s))
    return attrs.evolve(
        state,
        slopes=tuple(Slope(k + 1, slope) for k, slope in survey.slopes.items()),
        u=min(survey.slopes.values(), default=None),
        k=survey.steepest[0] + 1 if survey.sign < 0 else None,
    )
