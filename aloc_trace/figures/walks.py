"""What there is to draw: the part of each log that holds, and the verdict on the rest."""

import math
import os
import re
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, Protocol, TypeAlias, runtime_checkable

import attrs

from aloc_trace.errors import InputError, counted
from aloc_trace.exact.signs import decimal
from aloc_trace.figures.drawing.scene import Diagram
from aloc_trace.figures.drawing.styles import ONE_RUN, Series, subscript, with_minus
from aloc_trace.log.codec import Decoded, Entry
from aloc_trace.log.events import Event, MethodName, OptimumFound, PointReached, Ranks, Slope
from aloc_trace.log.files import batches
from aloc_trace.log.state import IterationState, apply
from aloc_trace.model.metric import a_circle
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.model.problem import Point, Problem
from aloc_trace.notation import Notation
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


Source: TypeAlias = Iterable[Entry] | Audited | Problem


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

    def __iter__(self) -> Iterator[Decoded]:
        failing = None
        for batch in batches(self._entries):
            self.verification.feed_batch(batch)
            if self.verification.sound:
                yield from map(batch.event, range(len(batch.numbers)))
            elif failing is None:
                failing = batch
        self.report = self.verification.report()
        if failing is not None:
            first_fault = self.report.violations[0].line
            yield from map(failing.event, range(bisect_left(failing.numbers, first_fault)))


def states_kept(m: int) -> int:
    """How many whole states a picture or the page has at each end of a long walk."""
    return 10_000 // m


@attrs.frozen
class CheckedWalk:
    """`points` and `values` hold x and F for every sound point, `states` perhaps only for some.

    `arrivals` holds the ranks of the point that follows each of those states. `falls` holds how
    much F falls at each move, free of the cancellation in a difference of two values. `start` is
    the number of a demand point. Among several runs, each has a `name` and a `series` of its own.
    """

    landscape: Landscape
    report: Report
    points: list[Point] = attrs.Factory(list)
    values: list[float] = attrs.Factory(list)
    falls: list[float] = attrs.Factory(list)
    states: dict[int, IterationState] = attrs.Factory(dict)
    arrivals: dict[int, Ranks] = attrs.Factory(dict)
    start: int = 0
    name: str = ""
    series: Series = ONE_RUN

    @classmethod
    def of(cls, source: Source, *, at: int | None = None, keep: int | None = None) -> "CheckedWalk":
        """Of the states, `keep` at each end stay, and that of iteration `at`."""
        if isinstance(source, Problem):
            if at is not None:
                raise InputError(f"a problem has no iteration {at} to show; give its trace")
            return cls(Landscape(source), Report(violations=(), rules=(), steps=0))
        log = _SoundPart(source.events() if isinstance(source, Audited) else source)
        verification = log.verification
        points: list[Point] = []
        values: list[float] = []
        falls: list[float] = []
        states: dict[int, IterationState] = {}
        arrivals: dict[int, Ranks] = {}
        state = None
        for event in log:
            assert isinstance(event, Event)
            if isinstance(event, PointReached):
                points.append(event.x)
                values.append(event.F)
                if state and (landscape := verification.landscape):
                    falls.append(_fall(landscape, state, event.s))
                    states[state.r], arrivals[state.r] = state, event.s
                    each = keep or states_kept(landscape.m)
                    if (old := state.r - each) >= each and old != at:
                        del states[old], arrivals[old]
            state = apply(state, event)
        report, landscape = log.report, verification.landscape
        if landscape is None:
            raise InputError(f"there is nothing to draw: {report.violations[0]}")
        if at is not None and not 0 <= at < len(points):
            held = f"r = 0 to {len(points) - 1}" if points else "none"
            raise InputError(f"there is no iteration {at} to show: the log's sound part has {held}")
        if isinstance(source, Report):
            report = source
        walk = cls(landscape, report, points, values, falls, states, arrivals, verification.start)
        return walk._ending_in(state) if state else walk

    @classmethod
    def of_report(cls, problem: Problem, report: Report) -> "CheckedWalk":
        """An audit can give its whole legal walk. `verify` keeps only the last sound point."""
        if isinstance(report, Audited):
            return cls.of(report)
        if (last := report._last_sound) and (state := apply(None, last)):
            return cls(Landscape(problem), report, [last.x], [last.F])._ending_in(state)
        return cls(Landscape(problem), report)

    def _ending_in(self, last: IterationState) -> "CheckedWalk":
        """Where the log's last slopes or move are missing or wrong, true ones explain the fault."""
        here, arrivals = Iteration(self.landscape, last.s), self.arrivals
        if last.k and last.candidates:
            arrivals = arrivals | {last.r: destination(here, last.k - 1, self.method).ranks}
        elif not (last.slopes or last.optimum):
            slopes, allowed = here.survey.slopes, allowed_directions(here, self.method)
            # Of several, the one that leads to the point that the report calls right.
            due = self.misstep.due
            right = [k for k in allowed if destination(here, k, self.method).position == due]
            taken = (right or allowed)[0] + 1 if allowed else None
            true = tuple(Slope(k + 1, slope) for k, slope in slopes.items())
            last = attrs.evolve(last, slopes=true, u=min(slopes.values(), default=None), k=taken)
        return attrs.evolve(self, states=self.states | {last.r: last}, arrivals=arrivals)

    @property
    def problem(self) -> Problem:
        return self.landscape.problem

    @property
    def steps(self) -> int:
        """The r of the last sound point; −1 if there is none."""
        return next(reversed(self.states), -1)

    @property
    def method(self) -> MethodName:
        return self.report.method or "paper"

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

    def ends(self, each: int | None) -> list[IterationState]:
        """The first and last `each` states, or all."""
        return [s for r, s in self.states.items() if not each or min(r, self.steps - r) < each]

    def winners(self, state: IterationState) -> set[int]:
        """The j of each candidate at which the move from `state` ends. A long one may pass all."""
        return {c.j for c in state.candidates if self.arrivals[state.r][c.j - 1] == c.rank}

    def lines_crossed(self, state: IterationState) -> int:
        """By the move from `state`, before it ends. A move to the adjacent point crosses none."""
        if state.r == self.steps:
            return 0
        pairs = map(sorted, zip(state.s, self.arrivals[state.r], strict=True))
        return sum(math.ceil(high) - math.floor(low) - 1 for low, high in pairs if low < high)

    def start_name(self) -> str:
        """The start's label, where the points have any."""
        labels = self.problem.labels
        return labels[self.problem.index_of(self.start)] if labels and self.points else ""

    def gaps(self) -> list[float]:
        """F − F* at each point. Where the log stops short, this walks on to find F*."""
        last = end = Iteration(self.landscape, self.states[self.steps].s)
        while allowed := allowed_directions(end, "long-step"):
            end = destination(end, allowed[0], "long-step")
        gap = 0.0 if end is last else _exact_fall(self.landscape, last.ranks, end.ranks)
        return list(accumulate(reversed(self.falls), initial=gap))[::-1]


def slope_taken(state: IterationState) -> float:
    """Along k. Only where k is a steepest direction is that u."""
    return next(slope.slope for slope in state.slopes if slope.k == state.k)


def _fall(landscape: Landscape, state: IterationState, arrival: Ranks) -> float:
    """Up to the nearest candidate F is linear, which is much quicker than its exact values."""
    assert state.k is not None
    nearest = min(state.candidates, key=lambda candidate: candidate.distance)
    if arrival[nearest.j - 1] != nearest.rank:
        return _exact_fall(landscape, state.s, arrival)
    vertex = unit_ball(landscape.problem.orientations).vertices[state.k - 1]
    return -slope_taken(state) * nearest.distance / math.hypot(*vertex)


def _exact_fall(landscape: Landscape, high: Ranks, low: Ranks) -> float:
    field, value = landscape.problem.orientations.field, landscape.exact_value
    return decimal(field, lambda trig: value(high, trig) - value(low, trig))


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
    scene = attrs.evolve(scene, things=[*remarks(walks), *scene.things])
    return attrs.evolve(diagram, panels=[scene])


def for_print(message: str) -> str:
    """A message for the terminal has a_7 for a₇."""
    return re.sub(r"\ba_([0-9]+)\b", lambda found: f"a{subscript(found[1])}", message)


# The norm, in doubles, which are enough for drawing


class Ball(NamedTuple):
    """The unit ball's 2m `vertices` v_k, and their `directions` a_k, with k from 0.

    Slopes are along v_k. Under an A-distance that is a_k, and then the `letter` for it is a.
    """

    vertices: tuple[Point, ...]
    directions: list[Point]
    letter: str


@lru_cache(maxsize=32)
def unit_ball(orientations: OrientationSet) -> Ball:
    vertices = a_circle((0, 0), 1, orientations=orientations)
    directions = [(x / math.hypot(x, y), y / math.hypot(x, y)) for x, y in vertices]
    unit = all(math.isclose(math.hypot(*vertex), 1) for vertex in vertices)
    return Ball(vertices, directions, "a" if unit else "v")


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
    return next(names for names in choices if all(names) and len(set(names)) == len(names))


def _joined(*columns: Sequence[str]) -> list[str]:
    return [", ".join(filter(None, parts)) for parts in zip(*columns, strict=True)]
