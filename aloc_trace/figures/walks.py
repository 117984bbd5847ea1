"""What there is to draw: the part of each log that holds, and the verdict on the rest."""

import math
import os
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Protocol, runtime_checkable

import attrs

from aloc_trace.errors import InputError
from aloc_trace.figures.drawing.styles import ONE_RUN, SERIES, Series
from aloc_trace.log.codec import Entry, numbered
from aloc_trace.log.events import Event, OptimumFound, PointReached, Slope
from aloc_trace.log.state import IterationState, apply
from aloc_trace.model.metric import a_circle
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import Ends, counted
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.report import Misstep, Report
from aloc_trace.verifier.verification import Verification


@runtime_checkable
class Audited(Protocol):
    """The report of an audit, which can give the log of the path's legal part."""

    def events(self) -> Iterable[Event]: ...


def states_kept(m: int) -> int:
    """How many whole states a picture or the page has at each end of a long walk."""
    return 10_000 // m


@attrs.frozen
class CheckedWalk:
    """`points` and `values` hold x and F for every sound point, `states` perhaps only for some.

    `falls` holds how much F falls at each move, free of the cancellation in a difference of two
    values. The first point is iteration `first`, and `start` is the number of its demand point.
    """

    landscape: Landscape
    report: Report
    points: list[Point] = attrs.Factory(list)
    values: list[float] = attrs.Factory(list)
    falls: list[float] = attrs.Factory(list)
    states: dict[int, IterationState] = attrs.Factory(dict)
    start: int = 0
    first: int = 0
    name: str = ""

    @classmethod
    def of(
        cls,
        events: Iterable[Entry],
        report: Report | None = None,
        *,
        at: int | None = None,
        keep: int | None = None,
    ) -> "CheckedWalk":
        """`report` replaces the log's own verdict. State `at` stays, and `keep` at each end."""
        verification = Verification()
        points: list[Point] = []
        values: list[float] = []
        falls: list[float] = []
        kept: Ends[IterationState] = Ends(0)
        states: dict[int, IterationState] = {}
        state = None
        for line, event in numbered(events):
            verification.feed(line, event)
            landscape = verification.landscape
            if not (verification.sound and landscape and isinstance(event, Event)):
                continue
            if isinstance(event, PointReached):
                if state is None:
                    kept = Ends(keep or states_kept(len(event.s)))
                else:
                    kept.add(state)
                    falls.append(_fall(landscape.problem, state))
                    if state.r == at:
                        states[state.r] = state
                points.append(event.x)
                values.append(event.F)
            state = apply(state, event)
        own, landscape = verification.report(), verification.landscape
        if landscape is None:
            raise InputError(f"there is nothing to draw: {own.violations[0]}")
        if at is not None and not 0 <= at < len(points):
            held = f"r = 0 to {len(points) - 1}" if points else "none"
            raise InputError(f"there is no iteration {at} to show: the log's sound part has {held}")
        states |= {other.r: other for other in (*kept.head, *kept.tail)}
        if state:
            states[state.r] = _completed(landscape, state)
        states = dict(sorted(states.items()))
        verdict = own if report is None else report
        return cls(landscape, verdict, points, values, falls, states, verification.start)

    @classmethod
    def of_problem(cls, problem: Problem) -> "CheckedWalk":
        """No walk at all, for a picture of the problem alone."""
        return cls(Landscape(problem), Report(violations=(), rules=(), steps=0))

    @classmethod
    def at_fault(cls, problem: Problem, report: Report, last: PointReached | None) -> "CheckedWalk":
        """Only the last sound point, which is all that a report of `verify` keeps of its log."""
        landscape, state = Landscape(problem), last and apply(None, last)
        if not state:
            return cls(landscape, report)
        states = {state.r: _completed(landscape, state)}
        return cls(landscape, report, [state.x], [state.F], [], states, first=state.r)

    @property
    def problem(self) -> Problem:
        return self.landscape.problem

    @property
    def steps(self) -> int:
        """The r of the last sound point; −1 if there is none."""
        return self.first + len(self.points) - 1

    @property
    def optimum(self) -> OptimumFound | None:
        return self.states[self.steps].optimum if self.points else None

    @property
    def misstep(self) -> Misstep:
        """The wrong and the right move, either or both of which may be missing."""
        misstep = self.report.misstep or Misstep(self.steps, None, None)
        if misstep.went == misstep.due or self.report.verdict != "rejected":
            return attrs.evolve(misstep, went=None)
        return misstep

    @property
    def complaint(self) -> str:
        """Why the verdict is not "verified", or nothing."""
        report = self.report
        return "" if report.ok else f"{report.verdict.capitalize()}: {report.violations[0]}"

    def ends(self, each: int) -> list[IterationState]:
        """The first and last `each` states."""
        return [s for r, s in self.states.items() if r < each or r > self.steps - each]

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

    def gaps(self) -> list[float]:
        """F − F* at each point. Where the log stops short, this walks on to find F*."""
        landscape, s = self.landscape, self.states[self.steps].s
        ball, gaps = unit_ball(self.problem), [0.0]
        while (survey := landscape.survey(s, landscape.feasible(s))).sign < 0:
            k = survey.steepest[0]
            s, here = landscape.neighbour(s, k), landscape.position(s)
            gaps[0] -= survey.slopes[k] * math.dist(here, landscape.position(s)) / ball.reach(k)
        for fall in reversed(self.falls):
            gaps.append(gaps[-1] + fall)
        return gaps[::-1]


def _fall(problem: Problem, state: IterationState) -> float:
    assert state.u is not None
    assert state.k is not None
    distance = min(candidate.distance for candidate in state.candidates)
    return -state.u * distance / unit_ball(problem).reach(state.k - 1)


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


# The norm, in doubles, which are enough for drawing


@attrs.frozen
class Ball:
    """The unit ball, by its 2m vertices v_k. Under an A-distance they are the a_k; k is from 0."""

    vertices: tuple[Point, ...]

    @property
    def letter(self) -> str:
        """What a direction is called: slopes are along v_k, which only sometimes is a_k."""
        unit = all(math.isclose(math.hypot(*vertex), 1) for vertex in self.vertices)
        return "a" if unit else "v"

    def reach(self, k: int) -> float:
        """The length that one unit of cost buys in direction k."""
        return math.hypot(*self.vertices[k])

    def direction(self, k: int) -> Point:
        x, y = self.vertices[k]
        return x / self.reach(k), y / self.reach(k)

    def normals(self) -> list[Point]:
        """The vectors n_j with d(x, y) = Σ |⟨n_j, x − y⟩|: half the jumps in Lemma 1's gradient."""
        gradients = []
        for k in range(len(self.vertices) // 2):
            (x, y), (u, v) = self.vertices[k : k + 2]
            cross = x * v - y * u
            # Doubles cannot resolve a narrower cone, and nothing that shows lies in one.
            if cross > 1e-9 * self.reach(k) * self.reach(k + 1):
                gradients.append(((v - y) / cross, (x - u) / cross))
        before = [(-x, -y) for x, y in gradients[-1:]] + gradients[:-1]
        pairs = zip(gradients, before, strict=True)
        return [((x - u) / 2, (y - v) / 2) for (x, y), (u, v) in pairs]


def unit_ball(problem: Problem) -> Ball:
    return _ball(problem.orientations)


@lru_cache(maxsize=32)
def _ball(orientations: OrientationSet) -> Ball:
    return Ball(a_circle((0, 0), 1, orientations=orientations))


# Several runs


def differences(problems: Sequence[Problem]) -> list[str]:
    """For each problem, what sets it apart from the others; nothing if they are all alike."""
    norms = [str(problem.orientations) for problem in problems]
    data = [""] * len(problems)
    first = problems[0]
    if any((p.x, p.y, p.w) != (first.x, first.y, first.w) for p in problems):
        data = [problem.name or counted(problem.n, "point") for problem in problems]
    if len(set(norms)) == 1:
        return data
    return [", ".join(filter(None, parts)) for parts in zip(data, norms, strict=True)]


def default_names(walks: Sequence[CheckedWalk], files: Sequence[str]) -> list[str]:
    """The names of the files; failing those, what differs between the runs; or else numbers."""
    bare = [os.path.splitext(file.removesuffix(".gz"))[0] for file in files]
    apart = differences([walk.problem for walk in walks])
    starts = [f"from {walk.start_name() or f'point {walk.start}'}" for walk in walks]
    both = [", ".join(filter(None, parts)) for parts in zip(apart, starts, strict=True)]
    numbers = [f"run {at}" for at in range(1, len(walks) + 1)]
    choices = [list(map(os.path.basename, bare)), bare, apart, both, numbers]
    return next(filter(_distinct, choices))


def _distinct(names: Sequence[str]) -> bool:
    return all(names) and len(set(names)) == len(names)


def series_of(walks: Sequence[CheckedWalk]) -> Sequence[Series]:
    if len(walks) > len(SERIES):
        raise InputError(
            f"{len(walks)} runs are past the limit of {len(SERIES)} for a picture; "
            "--view table takes any number"
        )
    return SERIES[: len(walks)] if len(walks) > 1 else [ONE_RUN]


def complaints(walks: Sequence[CheckedWalk]) -> list[str]:
    failing = [walk for walk in walks if walk.complaint]
    return [f"{w.name}: {w.complaint}." if w.name else f"{w.complaint}." for w in failing]
