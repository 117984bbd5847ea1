"""What there is to draw: the part of each log that holds, and the verdict on the rest."""

import math
import os
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol, runtime_checkable

import attrs

from aloc_trace.errors import InputError
from aloc_trace.exact.signs import decimal
from aloc_trace.figures.drawing.scene import Diagram
from aloc_trace.figures.drawing.styles import ONE_RUN, SERIES, Series, subscript, with_minus
from aloc_trace.log.codec import Entry
from aloc_trace.log.events import Event, MethodName, OptimumFound, PointReached, Ranks, Slope
from aloc_trace.log.files import Batch, batches
from aloc_trace.log.state import IterationState, apply
from aloc_trace.model.metric import a_circle
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import Ends, Notation, counted
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.methods import allowed_directions, destination
from aloc_trace.verifier.quantities import Iteration
from aloc_trace.verifier.report import Misstep, Report
from aloc_trace.verifier.verification import Verification


@runtime_checkable
class Audited(Protocol):
    """What the report of an audit has beyond that of `verify`."""

    @property
    def answer_only(self) -> bool: ...

    @property
    def optimal_value(self) -> float: ...

    @property
    def excess(self) -> float: ...

    def events(self) -> Iterable[Event]:
        """The log of the path's legal part."""


class Answer(NamedTuple):
    """All that a program said, where no walk was judged. It may have given no coordinates."""

    x: Point | None
    value: float


def _answer(report: Report) -> Answer | None:
    if isinstance(report, Audited) and report.answer_only:
        return Answer(report.answer, report.optimal_value + report.excess)
    return None


class _SoundPart:
    """The events of a log as far as its first fault. When they run out, it has a `report`."""

    report: Report

    def __init__(self, entries: Iterable[Entry]) -> None:
        self._entries, self.verification = entries, Verification()

    def __iter__(self) -> Iterator[Event]:
        failing = None
        for batch in batches(self._entries):
            self.verification.feed_batch(batch)
            if self.verification.sound:
                yield from _events(batch, len(batch.numbers))
            elif failing is None:
                failing = batch
        self.report = self.verification.report()
        if failing is not None:
            first_fault = self.report.violations[0].line
            yield from _events(failing, bisect_left(failing.numbers, first_fault))


def _events(batch: Batch, count: int) -> Iterator[Event]:
    return (event for event in map(batch.event, range(count)) if isinstance(event, Event))


def states_kept(m: int) -> int:
    """How many whole states a picture or the page has at each end of a long walk."""
    return 10_000 // m


@attrs.frozen
class CheckedWalk:
    """`points` and `values` hold x and F for every sound point, `states` perhaps only for some.

    `arrivals` holds the ranks of the point that follows each of those states. `falls` holds how
    much F falls at each move, free of the cancellation in a difference of two values. The first
    point is iteration `first`, and `start` is the number of its demand point.
    """

    landscape: Landscape
    report: Report
    method: MethodName = "paper"
    points: list[Point] = attrs.Factory(list)
    values: list[float] = attrs.Factory(list)
    falls: list[float] = attrs.Factory(list)
    states: dict[int, IterationState] = attrs.Factory(dict)
    arrivals: dict[int, Ranks] = attrs.Factory(dict)
    start: int = 0
    first: int = 0
    name: str = ""

    @classmethod
    def of(
        cls, source: Iterable[Entry] | Audited, *, at: int | None = None, keep: int | None = None
    ) -> "CheckedWalk":
        """Of the states, `keep` at each end stay, and that of iteration `at`."""
        log = _SoundPart(source.events() if isinstance(source, Audited) else source)
        verification = log.verification
        points: list[Point] = []
        values: list[float] = []
        falls: list[float] = []
        ends: Ends[tuple[IterationState, Ranks]] = Ends(0)
        asked_for, state = [], None
        for event in log:
            if isinstance(event, PointReached) and (landscape := verification.landscape):
                if state is None:
                    ends = Ends(keep or states_kept(landscape.m))
                else:
                    ends.add((state, event.s))
                    falls.append(_fall(landscape, state, event.s))
                    if state.r == at:
                        asked_for.append((state, event.s))
                points.append(event.x)
                values.append(event.F)
            state = apply(state, event)
        report, landscape = log.report, verification.landscape
        if landscape is None:
            raise InputError(f"there is nothing to draw: {report.violations[0]}")
        if at is not None and not 0 <= at < len(points):
            held = f"r = 0 to {len(points) - 1}" if points else "none"
            raise InputError(f"there is no iteration {at} to show: the log's sound part has {held}")
        moves = sorted([*ends.head, *asked_for, *ends.tail], key=lambda move: move[0].r)
        walk = cls(
            landscape,
            source if isinstance(source, Report) else report,
            verification.method or "paper",
            points,
            values,
            falls,
            states={left.r: left for left, _ in moves},
            arrivals={left.r: s for left, s in moves},
            start=verification.start,
        )
        return walk._ending_in(state) if state else walk

    @classmethod
    def of_problem(cls, problem: Problem) -> "CheckedWalk":
        """No walk at all, for a picture of the problem alone."""
        return cls(Landscape(problem), Report(violations=(), rules=(), steps=0))

    @classmethod
    def at_fault(cls, problem: Problem, report: Report, last: PointReached | None) -> "CheckedWalk":
        """Only the last sound point, which is all that a report of `verify` keeps of its log."""
        walk = cls(Landscape(problem), report, report.method or "paper")
        if not (last and (state := apply(None, last))):
            return walk
        return attrs.evolve(walk, points=[last.x], values=[last.F], first=last.r)._ending_in(state)

    def _ending_in(self, last: IterationState) -> "CheckedWalk":
        """Where the log's last slopes or move are missing or wrong, true ones explain the fault."""
        here, arrivals = Iteration(self.landscape, last.s), self.arrivals
        if last.k and last.candidates:
            arrivals = arrivals | {last.r: destination(here, last.k - 1, self.method).ranks}
        elif not (last.slopes or last.optimum):
            slopes, allowed = here.survey.slopes, allowed_directions(here, self.method)
            # Of several, the one that leads to the point that the report calls right.
            allowed = sorted(
                allowed,
                key=lambda k: destination(here, k, self.method).position != self.misstep.due,
            )
            last = attrs.evolve(
                last,
                slopes=tuple(Slope(k + 1, slope) for k, slope in slopes.items()),
                u=min(slopes.values(), default=None),
                k=allowed[0] + 1 if allowed else None,
            )
        return attrs.evolve(self, states=self.states | {last.r: last}, arrivals=arrivals)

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
    def answer(self) -> Answer | None:
        return _answer(self.report)

    @property
    def complaint(self) -> str:
        """Why the verdict is not "verified", or nothing."""
        report = self.report
        return "" if report.ok else f"{report.verdict.capitalize()}: {report.violations[0]}"

    def ends(self, each: int) -> list[IterationState]:
        """The first and last `each` states."""
        return [s for r, s in self.states.items() if r < each or r > self.steps - each]

    def winners(self, state: IterationState) -> set[int]:
        """The j of each candidate at which the move from `state` ends. A long one may pass all."""
        return {c.j for c in state.candidates if self.arrivals[state.r][c.j - 1] == c.rank}

    def lines_crossed(self, state: IterationState) -> int:
        """By the move from `state`, before it ends. A move to the adjacent point crosses none."""
        return _lines_between(state.s, self.arrivals[state.r]) if state.r < self.steps else 0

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


def slope_taken(state: IterationState) -> float:
    """Along k. Only where k is a steepest direction is that u."""
    return next(slope.slope for slope in state.slopes if slope.k == state.k)


def _lines_between(s: Ranks, other: Ranks) -> int:
    ranges = ((min(pair), max(pair)) for pair in zip(s, other, strict=True) if pair[0] != pair[1])
    return sum(math.ceil(high) - math.floor(low) - 1 for low, high in ranges)


def _fall(landscape: Landscape, state: IterationState, arrival: Ranks) -> float:
    """Up to the nearest candidate F is linear, which is much quicker than its exact values."""
    assert state.k is not None
    nearest = min(state.candidates, key=lambda candidate: candidate.distance)
    if arrival[nearest.j - 1] == nearest.rank:
        return (
            -slope_taken(state) * nearest.distance / unit_ball(landscape.problem).reach(state.k - 1)
        )
    return decimal(
        landscape.problem.orientations.field,
        lambda trig: landscape.exact_value(state.s, trig) - landscape.exact_value(arrival, trig),
    )


# Verdicts in words


def verdict(report: Report) -> str:
    """Plain "verified" is only for a whole walk of which everything was read."""
    limits = []
    if _answer(report):
        limits.append("answer only")
    if report.ok and report.unread:
        limits.append("not all read")
    return ", ".join([report.verdict, *limits])


def rules_checked(report: Report) -> str:
    """What the verdict rests on, as a sentence."""
    rules, steps = counted(len(report.rules), "rule"), counted(report.steps, "step")
    if report.ok:
        return f"{rules} checked." if _answer(report) else f"{rules} hold over {steps}."
    if report.verdict == "unfinished":
        return f"no rule is broken in the {steps} so far."
    failing = counted(len({violation.rule for violation in report.violations}), "rule")
    how = "broken" if report.verdict == "rejected" else "in doubt"
    return f"{failing} {how}, of {len(report.rules)} checked."


def remarks(walks: Sequence[CheckedWalk]) -> list[str]:
    """What has to be said under a figure of these runs: a sentence or two for each, or none."""
    found = []
    for walk in walks:
        parts = []
        if walk.method != "paper" and not walk.name:
            parts.append(f"Method: {walk.method}.")
        if walk.complaint:
            parts.append(f"{for_print(walk.complaint)}.")
        elif answer := walk.answer:
            notation = Notation.of(walk.problem)
            place = f"{with_minus(notation.point(answer.x))} with " if answer.x else ""
            parts.append(f"Only the answer was judged: {place}F = {notation.value(answer.value)}.")
        if parts:
            found.append(" ".join([f"{walk.name}:", *parts] if walk.name else parts))
    return found


def with_remarks(diagram: Diagram, walks: Sequence[CheckedWalk]) -> Diagram:
    """Each of several runs has lines of its own. What is said of a lone run opens the note."""
    if len(walks) > 1:
        return attrs.evolve(diagram, remarks=remarks(walks))
    (scene,) = diagram.panels
    return attrs.evolve(
        diagram, panels=[attrs.evolve(scene, notes=[*remarks(walks), *scene.notes])]
    )


def for_print(message: str) -> str:
    """A message for the terminal has a_7 for a₇."""
    return re.sub(r"\ba_([0-9]+)\b", lambda found: f"a{subscript(found[1])}", message)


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
    return _joined(data, norms)


def default_names(walks: Sequence[CheckedWalk], files: Sequence[str]) -> list[str]:
    """The names of the files; failing those, what differs between the runs; or else numbers."""
    bare = [os.path.splitext(file.removesuffix(".gz"))[0] for file in files]
    apart = differences([walk.problem for walk in walks])
    if len({walk.method for walk in walks if walk.points}) > 1:
        apart = _joined(apart, [walk.method if walk.points else "" for walk in walks])
    starts = [
        f"from {walk.start_name() or f'point {walk.start}'}" if walk.points else "no walk"
        for walk in walks
    ]
    numbers = [f"run {at}" for at in range(1, len(walks) + 1)]
    choices = [list(map(os.path.basename, bare)), bare, apart, _joined(apart, starts), numbers]
    return next(filter(_distinct, choices))


def _joined(*columns: Sequence[str]) -> list[str]:
    return [", ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]


def _distinct(names: Sequence[str]) -> bool:
    return all(names) and len(set(names)) == len(names)


def check_count(walks: Sequence[CheckedWalk]) -> None:
    if len(walks) > len(SERIES):
        raise InputError(
            f"{len(walks)} runs are past the limit of {len(SERIES)} for a picture; "
            "--view table takes any number"
        )


def series_of(walks: Sequence[CheckedWalk]) -> Sequence[Series]:
    check_count(walks)
    return SERIES[: len(walks)] if len(walks) > 1 else [ONE_RUN]
