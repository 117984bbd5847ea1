"""Verifying a log, in one pass and in constant memory. Start reading here.

`Checker` takes the events of the walk one at a time, and holds each number in them to the truth.
`Verification` sees to the lines' shape and order, lets `bulk` pass the runs of steps that surely
hold, and makes the report. The indices j and k count from 0 here, and from 1 in the events.
"""

import math
from collections import deque
from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NamedTuple

from aloc_trace.errors import InputError, quoted
from aloc_trace.log.codec import Decoded, Entry, Malformed, Torn
from aloc_trace.log.events import (
    METHODS,
    SUCCESSORS,
    CandidatesComputed,
    DirectionChosen,
    Event,
    MethodName,
    OptimumFound,
    PointReached,
    ProblemStated,
    Ranks,
    misplaced,
)
from aloc_trace.log.files import Batch, batches
from aloc_trace.model.problem import Point, Problem, checked_problem
from aloc_trace.model.rationals import rational_text
from aloc_trace.verifier import methods
from aloc_trace.verifier.bulk.runs import Filter, Run
from aloc_trace.verifier.geometry import Landscape
from aloc_trace.verifier.intersections import count_intersections
from aloc_trace.verifier.judge import Miss, Tally, misses, refutation
from aloc_trace.verifier.quantities import QUANTITIES, Claim, Iteration, Values
from aloc_trace.verifier.report import (
    Fault,
    Misstep,
    Report,
    Violation,
    contrast,
    rule_under,
    rules_of,
    shown,
)
from aloc_trace.verifier.tolerances import (
    Tolerances,
    can_be_single,
    is_full_double,
    rounding_explains,
)

if TYPE_CHECKING:
    from aloc_trace.verifier.exhaustive import SecondOpinion

# Fewer lines than this are quicker to judge singly.
FEWEST_FILTERED = 36
# Strict descent already rules out every repeat. Recent points are kept only to name one.
_REMEMBERED = 4096
_DECIMALS = frozenset(name for name, quantity in QUANTITIES.items() if quantity.measure != "exact")


def verify(
    events: Iterable[Entry],
    *,
    problem: Problem | None = None,
    start: int | None = None,
    exhaustive: bool = False,
) -> Report:
    """Check every number of a log. `events` come from `trace` or `read_log`, or are JSON objects.

    The walk is held to the method that the log names. With `problem`, the log must be about that
    problem, and with `start` begin at that demand point. With `exhaustive`, which is for small
    problems, it is also held against the graph of all intersection points.
    """
    verification = Verification(problem, exhaustive, start)
    for batch in batches(events):
        verification.feed_batch(batch)
        if verification.refusal:
            raise verification.refusal
    return verification.report()


class Faults:
    """The first witness against each rule, and whether rounding would explain every fault so far.

    `line` and `r` are the place of the event in hand. `short` has the quantities that the log has
    not yet given rightly in a full double.
    """

    def __init__(self) -> None:
        self.violations: dict[str, Violation] = {}
        self.line = 0
        self.r: int | None = None
        self.short = set(_DECIMALS)
        self.beyond_rounding = False
        self._headings: set[str | None] = set()

    def add(self, fault: Fault | None, rounded: bool = False) -> None:
        if fault:
            self.violations.setdefault(fault.rule, fault.at(self.line, self.r))
            self.count(fault.quantity, rounded)

    def count(self, heading: str | None, rounded: bool) -> None:
        """A fault, whether or not it is a rule's first witness."""
        self._headings.add(heading)
        self.beyond_rounding |= not rounded

    def note_digits(self, name: str, values: Iterable[float | None]) -> None:
        """Of values that hold."""
        if any(map(is_full_double, filter(None, values))):
            self.short.discard(name)

    def are_rounding(self) -> bool:
        """A quantity that the log gives in full elsewhere was not rounded."""
        full = {QUANTITIES[name].heading for name in _DECIMALS - self.short}
        return bool(self._headings) and not self.beyond_rounding and not self._headings & full


class Level(NamedTuple):
    """An F as the log gives it, and the true F at the first of the points in a row that have it."""

    logged: float = math.inf
    true: float = math.inf


class Checker:
    """A log as the strict case of the judge: every claim must be there, in its place, and in full.

    It follows the walk that the log claims, by its exact ranks, so that one wrong move does not
    make every later line wrong.
    """

    def __init__(self, header: ProblemStated, faults: Faults) -> None:
        self.landscape = Landscape(header.problem)
        self.tolerances = Tolerances(header.problem)
        self.method, self.start = header.method, header.start
        self.faults, self.tally = faults, Tally()
        self.here: Iteration | None = None  # the current point, unless the log named none
        self._leaving: Iteration | None = None  # that point with its direction, if it has a line
        self._descends = False  # whether the method allows that direction
        self.levels = Level(), Level()  # at the point before the current one, and at that one
        self.recent: deque[Ranks] = deque(maxlen=_REMEMBERED)
        self.first: Ranks | None = None
        try:
            self.first = self.landscape.demand_point(header.problem.index_of(header.start))
        except InputError as error:
            faults.add(Fault("start", error.reason, header.start))

    def point_reached(self, event: PointReached) -> None:
        s, before = tuple(event.s), self.here
        arrived = self._move(event) if event.r else self._start(event)
        self.here = self._leaving = None
        if arrived:
            self.tally.counts["s"] += 1
            self._holds(arrived, "winners", event.winners, rule=None if event.r else "start")
        elif not self.landscape.exists(s):
            reason = f"s = {shown(list(s))} names no intersection point"
            self.faults.add(Fault("position", reason, list(s), None, "s"))
            return
        here = self.here = arrived or Iteration(self.landscape, s)
        self._holds(here, "x", event.x)
        self._holds(here, "F", (event.F,))
        self.faults.add(methods.judge_polygon(here))
        # Every other method ends its move while F is falling, so a legal one descends.
        surely_lower = arrived and self._descends and self.method != "descent"
        if before and not surely_lower and (fault := methods.judge_descent(here, before)):
            self.faults.add(fault)
            if s in self.recent:
                self.faults.add(Fault("no-repeat", f"{shown(event.x)} was visited before", s))
        level = self.levels[1]
        self._falls(here, "F", event.F, level)
        self.levels = level, level if level.logged == event.F else Level(event.F, here.value)
        self.recent.append(s)

    def direction_chosen(self, event: DirectionChosen) -> None:
        if (here := self.here) is None:
            return
        k, m = event.k - 1, self.landscape.m
        self._slopes(here, event)
        fault = methods.judge_direction(here, k, self.method)
        self.faults.add(fault)
        self._descends = fault is None
        if self._descends:
            self.tally.counts["k"] += 1
        # A wrong direction is followed too, as long as it leads to some intersection point.
        if 0 <= k < 2 * m and here.ranks[k % m] % 1 == 0 and (leaving := here.leaving(k)).ahead:
            self._leaving = leaving

    def candidates_computed(self, event: CandidatesComputed) -> None:
        if (here := self._leaving) is None:
            return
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
        self._falls(here, "optimal_value", event.value, self.levels[0])
        if fault := methods.judge_stop(here):
            self.faults.add(fault)
            return
        self._holds(here, "kind", (event.kind,))
        if self._holds(here, "vertex_ranks", [vertex.s for vertex in event.vertices]):
            for vertex in event.vertices:  # each is held to its own ranks, at its own scale
                corner = Iteration(self.landscape, vertex.s)
                self._holds(corner, "vertices", vertex.x, true=corner.position)

    def pass_over(self, run: Run) -> bool:
        """Take the state that judging these steps would lead to, and say whether that was done.

        The filter takes a run's first point on trust, and does not know the F before it.
        """
        level = self.levels[1]
        if self.here is None or run.hidden_fall(level.true) >= self.tolerances.summation:
            return False

        def level_at(point: int) -> Level:
            first = run.first_with_same_value(point)
            if first == run.start:
                return level
            return Level(run.said.F.item(first), self.landscape.value(run.ranks_at(first)))

        self.here = Iteration(self.landscape, run.ranks_at(run.stop))
        self.levels = level_at(run.stop - 1), level_at(run.stop)
        self.recent.extend(run.ranks())
        self.tally.counts.update(run.counts())
        for name in self.faults.short.intersection(run.decimals()):
            self.faults.note_digits(name, run.long_decimals(name))
        return True

    def stands_for(self, point: Point, s: Ranks) -> bool:
        """Whether `s` is an intersection point, and `point` is its place."""
        if not self.landscape.exists(s):
            return False
        claim = Claim("x", 0, 0, tuple(point))
        return not misses(claim, Iteration(self.landscape, s), self.tolerances)

    def _start(self, event: PointReached) -> Iteration | None:
        """The first point, if it is the one that was due."""
        if self.first is None:
            return None
        s, due = tuple(event.s), Iteration(self.landscape, self.first)
        if s == due.ranks:
            return due
        self.faults.add(methods.wrong_point("start", s, event.x, f"demand point {self.start}", due))
        return None

    def _move(self, event: PointReached) -> Iteration | None:
        """A later point, if the method goes there along the direction that was taken."""
        here = self._leaving
        if here is None or here.direction is None:
            return None
        s, k = tuple(event.s), here.direction
        arrived = methods.arrival(here, k, s, self.method)
        if arrived is None:
            self.faults.add(methods.wrong_move(here, k, s, event.x, self.method))
        return arrived

    def _slopes(self, here: Iteration, event: DirectionChosen | OptimumFound) -> None:
        directions = tuple([entry.k for entry in event.slopes])
        self._holds(here, "J", directions)
        if directions:
            self._holds(here, "slopes", [entry.slope for entry in event.slopes], directions)
        self._holds(here, "u", (event.u,))

    def _holds(
        self,
        here: Iteration,
        name: str,
        values: Iterable[Any],
        indices: tuple[int, ...] = (),
        *,
        rule: str | None = None,
        true: Values | None = None,
    ) -> bool:
        """Judge one claim, and count it or note its fault."""
        claim = Claim(name, 0, 0, tuple(values), indices)
        missed = misses(claim, here, self.tolerances, true)
        if not missed:
            self.tally.confirm(claim)
            if name in self.faults.short:
                self.faults.note_digits(name, claim.values)
            return True
        rounded = all(self._is_rounding(claim, miss, here) for miss in missed)
        rule = rule or rule_under(self.method, QUANTITIES[name].rule)
        if rule in self.faults.violations:  # only its first witness is worded
            self.faults.count(QUANTITIES[name].heading, rounded)
        else:
            self.faults.add(refutation(claim, missed[0], here, None)._replace(rule=rule), rounded)
        return False

    def _falls(self, here: Iteration, name: str, value: float, before: Level) -> None:
        """F as it is given must show the invariants too, as far as doubles can."""
        what = QUANTITIES[name].heading
        if value < 0:
            self.faults.add(
                Fault("value", f"{what} is negative: {shown(value)}", value, None, what)
            )
        elif value > before.logged:
            reason = "{} rises to {} from {}".format(what, *contrast(value, before.logged))
            rounded = "F" in self.faults.short and can_be_single([value, before.logged], [0.0, 0.0])
            self.faults.add(Fault("descent", reason, value, before.logged, what), rounded)
        elif value == before.logged:
            if before.true - here.value <= self.tolerances.invisible_fall(before.true, here):
                return
            high, low = contrast(before.true, here.value)
            reason = f"{what} stays at {shown(value, 17)}, but truly falls from {high} to {low}"
            claim = Claim(name, 0, 0, (value,))
            ends = (Miss((true,), 0, abs(value - true)) for true in (before.true, here.value))
            rounded = all(self._is_rounding(claim, miss, here) for miss in ends)
            self.faults.add(Fault("descent", reason, value, here.value, what), rounded)

    def _is_rounding(self, claim: Claim, miss: Miss, here: Iteration) -> bool:
        """Whether few digits or float32 would explain this miss, and all faults before it."""
        if self.faults.beyond_rounding or miss.at is None or miss.by == math.inf:
            return False
        said, measure = claim.values[miss.at], QUANTITIES[claim.quantity].measure
        if said % 1 == 0 and claim.quantity not in self.faults.short:
            return False
        return rounding_explains(said, miss.true[miss.at], measure, here, len(self.recent))


class Verification:
    """Feed it every line of a log, singly or in batches, and then ask for the report.

    If the problem is too large to be `exhaustive`, `refusal` says so, and the other checks go on.
    """

    def __init__(
        self, problem: Problem | None = None, exhaustive: bool = False, start: int | None = None
    ) -> None:
        self._problem = None if problem is None else checked_problem(problem)
        self._exhaustive, self._start = exhaustive, start
        self._faults = Faults()
        self.checker: Checker | None = None
        self.refusal: InputError | None = None
        self._second: SecondOpinion | None = None
        self._filter: Filter | None = None
        self._previous: Event | None = None
        self._out_of_order = False  # from then on, events cannot be matched to a point
        self._last: PointReached | None = None
        self._last_sound: PointReached | None = None  # the last point before the first violation
        self._first_unsound: PointReached | None = None  # and the point after that

    @property
    def sound(self) -> bool:
        """Whether every line so far holds."""
        return not self._faults.violations

    @property
    def landscape(self) -> Landscape | None:
        return self.checker.landscape if self.checker else None

    @property
    def start(self) -> int:
        return self.checker.start if self.checker else 0

    @property
    def method(self) -> MethodName | None:
        return self.checker.method if self.checker else None

    def feed(self, line: int, event: Decoded) -> None:
        self._faults.line = line
        if isinstance(event, Torn):
            self._lose_order(Fault("finished", "the log is unfinished: its last line breaks off"))
        elif isinstance(event, Malformed):
            self._lose_order(Fault("shape", event.reason))
        else:
            if not self._out_of_order:
                self._check(event)
            if isinstance(event, PointReached):
                self._reach(event)

    def feed_batch(self, batch: Batch) -> None:
        """The same as to feed each line, but runs of steps that surely hold are passed at once."""
        done = 0
        if batch.numbers and self.checker is None:
            self._feed_lines(batch, 0, 1)
            done = 1
        batch, runs = self._runs(batch, done)
        for run in runs:
            first, last = run.lines()
            self._feed_lines(batch, done, first + 1)
            done = first + 1
            if not self._out_of_order and self.checker and self.checker.pass_over(run):
                end = batch.event(last)
                assert isinstance(end, PointReached)
                self._faults.line, self._previous = batch.numbers[last], end
                self._reach(end)
                done = last + 1
        self._feed_lines(batch, done, len(batch.numbers))

    def _feed_lines(self, batch: Batch, start: int, stop: int) -> None:
        for at in range(start, stop):
            self.feed(batch.numbers[at], batch.event(at))

    def _runs(self, batch: Batch, done: int) -> tuple[Batch, list[Run]]:
        checker, previous = self.checker, self._previous
        if self._second or self._out_of_order or checker is None or previous is None:
            return batch, []
        if len(batch.numbers) < FEWEST_FILTERED:
            return batch, []
        if self._filter is None:
            self._filter = Filter(checker.landscape, checker.tolerances, checker.method)
        lines_before_a_point = {"point_reached": 2, "direction_chosen": 1}.get(previous.event, 0)
        return self._filter.runs(batch, done + lines_before_a_point)

    def _check(self, event: Event) -> None:
        if wrong := misplaced(self._previous, event):
            field, said, due = wrong
            self._lose_order(Fault("order", f"{field} is {said}, but should be {due}", said, due))
            return
        self._previous = event
        if isinstance(event, ProblemStated):
            self._open(event)
            return
        assert self.checker
        self._faults.r = event.r
        match event:
            case PointReached():
                self.checker.point_reached(event)
            case DirectionChosen():
                self.checker.direction_chosen(event)
            case CandidatesComputed():
                self.checker.candidates_computed(event)
            case OptimumFound():
                self.checker.optimum_found(event)
        if self._second:
            self._faults.add(self._second.judge(event))

    def _open(self, header: ProblemStated) -> None:
        if header.method not in METHODS:  # only in an event that was made in Python
            self._lose_order(Fault("shape", f"there is no method called {quoted(header.method)}"))
            return
        if self._problem:
            self._faults.add(_other_problem(header.problem, self._problem))
        checker = self.checker = Checker(header, self._faults)
        if self._start is not None and "problem" not in self._faults.violations:
            # Demand points in one place are one start.
            wanted = checker.landscape.demand_point(header.problem.index_of(self._start))
            if checker.first != wanted:
                reason = (
                    f"the log starts at demand point {header.start}, but should at {self._start}"
                )
                self._faults.add(Fault("start", reason, header.start, self._start, "start"))
        if self._exhaustive:
            from aloc_trace.verifier.exhaustive import SecondOpinion  # networkx is slow to load

            try:
                self._second = SecondOpinion(checker.landscape, checker.method)
            except InputError as error:
                self.refusal = error

    def _reach(self, event: PointReached) -> None:
        self._last = event
        if self.sound:
            self._last_sound = event
        elif self._first_unsound is None:
            self._first_unsound = event

    def _lose_order(self, fault: Fault) -> None:
        if not self._out_of_order:
            self._faults.r = self._last.r if self._last else None
            self._faults.add(fault)
        self._out_of_order = True

    def report(self) -> Report:
        """To be called once, after the last line."""
        checker, faults, last = self.checker, self._faults, self._last
        steps = last.r if last else 0
        points = None
        if checker and not self._out_of_order:
            points = count_intersections(checker.landscape, steps)
            faults.add(methods.judge_length(steps, points))
        if due := SUCCESSORS[self._previous.event if self._previous else None]:
            faults.line += 1
            reason = f"the log is unfinished: it ends where {' or '.join(due)} is due"
            self._lose_order(Fault("finished", reason))
        rules = rules_of(self.method or "paper")
        if self._problem is not None:
            rules.append("problem")
        if self._exhaustive and not self.refusal:
            rules += "graph-path", "graph-optimum"
        rounded, end = faults.are_rounding(), self._end()
        return Report(
            violations=tuple(faults.violations.values()),
            rules=tuple(rules),
            steps=steps,
            method=self.method,
            answer=last.x if last else None,
            answer_optimal=end.full_survey.sign >= 0 if end else None,
            final_slopes=methods.final_slopes(end) if end else (),
            intersections=points,
            misstep=None if rounded else self._misstep(),
            confirmed=checker.tally.by_heading() if checker else {},
            rounded=rounded,
            problem=checker.landscape.problem if checker else None,
            last_sound=self._last_sound,
        )

    def _end(self) -> Iteration | None:
        """The log's last point, if it is a true point of the right problem."""
        checker, last = self.checker, self._last
        if checker is None or last is None or "problem" in self._faults.violations:
            return None
        if self.sound or self._faults.are_rounding():
            return checker.here
        return Iteration(checker.landscape, last.s) if checker.stands_for(last.x, last.s) else None

    def _misstep(self) -> Misstep | None:
        checker, sound, unsound = self.checker, self._last_sound, self._first_unsound
        if self.sound or checker is None:
            return None
        went = unsound.x if unsound else None
        if sound is None:
            return Misstep(-1, went, None)
        here = Iteration(checker.landscape, tuple(sound.s))
        moves = _legal_moves(here, checker.method, unsound)
        if not moves:
            return Misstep(sound.r, went, None)
        # Where only a number is wrong, the move itself may be a legal one.
        if went and any(checker.stands_for(went, move.ranks) for move in moves):
            return Misstep(sound.r, went, went)
        return Misstep(sound.r, went, moves[0].position)


def _legal_moves(
    here: Iteration, method: MethodName, logged: PointReached | None
) -> list[Iteration]:
    """One along each direction that the method allows. The one most like the log's comes first."""
    directions = methods.allowed_directions(here, method)
    moves = {k: methods.destination(here, k, method) for k in directions}
    if logged is None or not here.landscape.exists(s := tuple(logged.s)):
        return list(moves.values())
    taken = here.direction_to(s)
    if taken in moves and not methods.judge_move(here, taken, here.moved_to(s), method):
        moves[taken] = here.moved_to(s)
    return [moves[k] for k in sorted(moves, key=lambda k: k != taken)]


def _other_problem(stated: Problem, wanted: Problem) -> Fault | None:
    """Names and labels do not count; everything that F and the numbers i depend on does."""
    pairs: list[tuple[str, object, object]] = [
        ("the set of orientations", stated.orientations, wanted.orientations),
        ("the number of demand points", stated.n, wanted.n),
        ("the list of points left out", list(stated.left_out), list(wanted.left_out)),
    ]
    for what in ("x", "y", "w"):
        ours, theirs = getattr(stated, what), getattr(wanted, what)
        if ours != theirs and stated.n == wanted.n:
            at = next(index for index in range(stated.n) if ours[index] != theirs[index])
            name = f"{'the weight' if what == 'w' else what} of point {stated.number_of(at)}"
            pairs.append((name, rational_text(ours[at]), rational_text(theirs[at])))
    for what, claimed, true in pairs:
        if claimed != true:
            reason = f"{what} is {claimed} in the log, but {true} in the problem"
            return Fault("problem", reason, str(claimed), str(true))
    return None
