"""The landscape for many points at once, in doubles, and how far those may err.

Each decimal of the landscape is a sum of products of integers and fixed-point constants, divided by
a unit and rounded once. The arrays here form the same sums. Integers are subtracted as integers.
After that, each conversion and operation multiplies a term by some 1 + δ with |δ| ≤ 2⁻⁵³. So if no
term passes through more than c of them, in whatever order the terms are added, the sum is off by
at most c·2⁻⁵³·(1 + 2⁻⁴⁰) times its *size*, the sum of its terms' absolute values. Every bound
counts at least four roundings too many, which covers that last factor and the roundings in
computing and using the bound.

Fixed point itself is off by less than the *slack*, which is `Precision.slack` on the lattice.

Work is done in the lattice's units, and `MOST_BITS` keeps it in the range of doubles: no constant
is subnormal, and what an underflow loses, even times the largest integer, is far below the slack.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from aloc_trace.exact.signs import Form
from aloc_trace.log.events import MethodName, Ranks
from aloc_trace.model.rationals import Integers, widened
from aloc_trace.verifier.geometry import Indices, Landscape
from aloc_trace.verifier.methods import allowed_directions
from aloc_trace.verifier.quantities import Iteration
from aloc_trace.verifier.report import RULES_BY_METHOD

Doubles: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]

ROUNDING = 2.0**-53
MOST_BITS = 900
# Dividing by a unit may underflow.
UNDERFLOW = 2.0**-1000
# The landscape gives as zero a coordinate that is within this much of it, in the lattice's units.
_NOISE = 2.0**-64
# A slope with a greater relative error is of no use.
_ROUGH = 2.0**-22


class Estimate(NamedTuple):
    """The double that the landscape gives is within `error` of `value`."""

    value: Doubles
    error: Doubles

    def at(self, places: tuple[Indices, ...] | slice) -> "Estimate":
        return Estimate(self.value[places], self.error[places])

    def over(self, unit: int) -> "Estimate":
        """`error` must already allow for this: two roundings here, and one in the landscape."""
        return Estimate(self.value / float(unit), self.error / float(unit) + UNDERFLOW)


def in_range(landscape: Landscape) -> bool:
    """Whether `Tables` can be made of it."""
    return landscape.bits <= MOST_BITS


class Tables:
    """Rows of `turns`, `units` and `slopes` are directions; the other axis is families or cones."""

    def __init__(self, landscape: Landscape) -> None:
        assert in_range(landscape)
        constants, m = landscape.constants, landscape.m
        self.landscape, self.m = landscape, m
        self.slack = landscape.precision.slack / (1 << landscape.bits)
        self.lines = np.array([family.lines for family in landscape.families])
        self.turns = np.array(constants.turns)
        self.units = _doubles(map(constants.unit, range(2 * m)))
        self.slopes = _doubles(map(constants.slope, range(2 * m)))
        self.gradients = _doubles([constants.gx, constants.gy])
        self._columns = {
            name: [_viewed(getattr(family, name)) for family in landscape.families]
            for name in ("x", "y", "balance", "moment_x", "moment_y")
        }
        self._travel = np.full((2 * m * m, 2), np.nan)

    def travel(self, k: Indices, j: Indices) -> Doubles:
        """`Constants.travel` for each k and j. They are dear, and a walk uses few of them."""
        pairs, table = k * self.m + j, self._travel
        for pair in set(pairs[np.isnan(table[:, 0][pairs])].tolist()):
            table[pair] = _doubles([self.landscape.constants.travel(*divmod(pair, self.m))])[0]
        return table.take(pairs, axis=0)

    def column(self, name: str, ranks: Indices, room: int) -> Integers:
        """Entry (i, j) is `name[ranks[i, j]]` of family j, in a type that holds `room`."""
        found = widened(np.zeros(ranks.shape, np.int64), room)
        for j, values in enumerate(self._columns[name]):
            at = ranks[:, j]
            if isinstance(values, np.ndarray):
                found[:, j] = values[at]
            else:
                found[:, j] = [values[rank] for rank in at.tolist()]
        return found


class Points:
    """One point for each row s of `ranks`, which may hold any doubles.

    What is said of a row is true if it is `usable` and names an intersection point. The second is
    not looked into here: it follows for a row that a legal move leads to.
    """

    def __init__(self, tables: Tables, ranks: Doubles) -> None:
        self.tables, self.lattice = tables, tables.landscape.lattice
        in_polygon = (ranks >= 1) & (ranks <= tables.lines)
        ranks = np.where(in_polygon, ranks, 1.0)
        self.gaps = ranks.astype(np.int64)
        fractions = ranks - self.gaps
        whole = fractions == 0
        halves = in_polygon & (whole | (fractions == 0.5))
        self.usable: Flags = halves.all(axis=1) & (np.count_nonzero(whole, axis=1) >= 2)
        ranks[~self.usable], self.gaps[~self.usable], whole[~self.usable] = 1, 1, True
        self.ranks, self.whole = ranks, whole

        # As in the landscape, a point is on the first line through it, where the second crosses.
        rows = np.arange(len(ranks))
        self.first = whole.argmax(axis=1)
        self.second = (whole & (np.arange(tables.m) != self.first[:, None])).argmax(axis=1)
        self.on_lines = self.through(self.gaps)
        self._base = self.on_lines[rows, self.first]
        vectors = self.on_lines[rows, self.second] - self._base
        self._t, self._t_size = self.travelled(self.first, self.second, vectors)

    def through(self, ranks: Indices) -> Integers:
        """A demand point on each of these lines; its coordinates are the last axis."""
        room = self.lattice.extent + max(map(abs, self.lattice.origin))
        return np.stack([self.tables.column(axis, ranks, room) for axis in "xy"], axis=-1)

    def travelled(self, k: Indices, j: Indices, vectors: Integers) -> tuple[Doubles, Doubles]:
        """`Crossing.t` and its size. Four roundings: two conversions, a product and a sum."""
        terms = self.tables.travel(k, j) * vectors.astype(np.float64)
        x, y = terms[..., 0], terms[..., 1]
        return x + y, abs(x) + abs(y)

    def in_plane(self, base: Integers, k: Indices, t: Doubles, t_size: Doubles) -> Estimate:
        """base + t·a_k. Ten roundings: t's, a_k, a product, a sum and the three of `over`."""
        start = (base + np.array(self.lattice.origin, base.dtype)).astype(np.float64)
        unit = self.tables.units.take(k, axis=0)
        size = abs(start) + t_size[..., None] * abs(unit)
        error = 14 * ROUNDING * size + 2 * _NOISE
        return Estimate(start + t[..., None] * unit, error).over(self.lattice.scale)

    @cached_property
    def position(self) -> Estimate:
        """x and y."""
        return self.in_plane(self._base, self.first, self._t, self._t_size)

    @cached_property
    def value(self) -> Estimate:
        """F. Moments are taken about the base point while they are integers, so little cancels.

        A cone's weight times its constant has m + 2 roundings once it is summed, and t·a_k has six.
        Their product, three sums and `over` bring that to m + 15. Fixed point cuts t·a_k short by
        less than the slack, and gives as zero an F below the slack.
        """
        tables, lattice = self.tables, self.lattice
        room = 4 * lattice.total_weight * (lattice.extent + 1)
        exact_weights = _cones(self._balances)
        weights = exact_weights.astype(np.float64)
        value, size, cut = np.zeros((3, len(weights)))
        for axis, name in enumerate(("moment_x", "moment_y")):
            sums = _cones(tables.column(name, self.gaps, room))
            base = self._base[:, axis, None].astype(sums.dtype)
            moments = (sums - exact_weights * base).astype(np.float64)
            gradient, unit = tables.gradients[axis], tables.units[self.first, axis]
            pull = abs(weights) @ abs(gradient)
            value += (weights @ gradient) * (self._t * unit) - moments @ gradient
            size += pull * (self._t_size * abs(unit)) + abs(moments) @ abs(gradient)
            cut += pull
        error = (tables.m + 20) * ROUNDING * size + (cut + 2) * tables.slack
        return Estimate(value, error).over(lattice.scale * lattice.weight_scale)

    @cached_property
    def feasible(self) -> Flags:
        """Whether each of the 2m directions is in J: it follows a line, and stays in P."""
        tables = self.tables
        at_edge = np.concatenate([self.ranks == tables.lines, self.ranks == 1], axis=1)
        outward = np.concatenate([tables.turns > 0, tables.turns < 0], axis=1)
        blocked = at_edge.astype(np.float64) @ outward.T > 0
        return np.asarray(np.tile(self.whole, 2) & ~blocked)

    @cached_property
    def slopes(self) -> Estimate:
        """∂₊F along each of the 2m directions. The true slope is within the error too.

        It is that of the gaps above the point, changed for each line that a_k leaves downward: that
        balance is in cone j, and with the other sign in cone j − 1. A term has at most m + 7
        roundings: two conversions, a difference, a product, m sums and `over`. The slack counts
        once for fixed point, once for a slope given as zero, and once to stand for a tied slope.
        """
        tables, lattice = self.tables, self.lattice
        below = tables.column("balance", self.gaps - self.whole, 2 * lattice.total_weight)
        weights = _cones(self._balances).astype(np.float64)
        changes = (below - self._balances).astype(np.float64)
        own, falls = tables.slopes, tables.turns < 0
        before = np.concatenate([-own[:, -1:], own[:, :-1]], axis=1)
        value = weights @ own.T + changes @ ((own - before) * falls).T
        size = abs(weights) @ abs(own).T + abs(changes) @ ((abs(own) + abs(before)) * falls).T
        error = (tables.m + 12) * ROUNDING * size + 3 * tables.slack
        slopes = Estimate(value, error).over(lattice.weight_scale)
        # Where huge weights cancel, too few digits are left, and the landscape is asked.
        is_rough = self.feasible & (error > _ROUGH * np.maximum(abs(value), 1.0))
        for row in np.flatnonzero(is_rough.any(axis=1)).tolist():
            along = np.flatnonzero(self.feasible[row])
            survey = tables.landscape.survey(as_ranks(self.ranks[row]), along.tolist())
            slopes.value[row, along] = found = np.array(list(survey.slopes.values()))
            slack = tables.slack / float(lattice.weight_scale)
            slopes.error[row, along] = 8 * ROUNDING * abs(found) + 3 * slack + UNDERFLOW
        return slopes

    @cached_property
    def least_slope(self) -> Estimate:
        """u. Its error is the greatest among the directions of J that may be steepest."""
        value, error = self.slopes
        value = np.where(self.feasible, value, np.inf)
        rivals = value - error <= (value + error).min(axis=1, keepdims=True)
        return Estimate(value.min(axis=1), np.where(rivals, error, 0.0).max(axis=1))

    @cached_property
    def _balances(self) -> Integers:
        return self.tables.column("balance", self.gaps, 2 * self.lattice.total_weight)


class Moves:
    """Row i is about the move from point i to point i + 1. Indices count from 0.

    `direction[i]` is the only one that could lead from the one to the other, and `winners[i]` marks
    the other families through the second. What is said of candidates holds for a `legal` move.
    `families`, `signs`, `ranks`, `z` and `distance` have a column for each of the m − 1 candidates.
    """

    def __init__(self, points: Points, method: MethodName = "paper") -> None:
        self.points, self.tables, self.method = points, points.tables, method
        tables, m = self.tables, self.tables.m
        here, there, whole = points.ranks[:-1], points.ranks[1:], points.whole[:-1]
        self._rows = rows = np.arange(len(here))

        own = (whole & (here == there)).argmax(axis=1)
        other = np.where(own == points.first[:-1], points.second[:-1], points.first[:-1])
        forward = (there[rows, other] - here[rows, other]) * tables.turns[own, other] > 0
        self.direction: Indices = np.where(forward, own, own + m)
        self._turns = turns = tables.turns.take(self.direction, axis=0)
        self.winners: Flags = points.whole[1:] & (turns != 0)

        # By condition (Q), a direction in J has a line ahead in every other family.
        self._ahead = points.gaps[:-1] + (turns > 0) - (whole & (turns < 0))
        self.families: Indices = np.arange(m - 1) + (np.arange(m - 1) >= own[:, None])
        self._listed = m * rows[:, None] + self.families
        self.signs: Indices = turns.take(self._listed)
        self.ranks: Indices = self._ahead.take(self._listed)

        self._base = points.on_lines[rows, own]
        self._t, self._t_size = self._travelled_to(self._ahead)
        vectors = points.on_lines[rows, other] - self._base
        self._start, self._start_size = points.travelled(self.direction, other, vectors)

    @cached_property
    def legal(self) -> Flags:
        """Where this is true, and the first point exists, the second does and the method allows the
        move. Where doubles cannot decide, the landscape does, unless it is F that is in doubt."""
        points, rule = self.points, RULES_BY_METHOD[self.method].move
        if rule == "long-step":  # such walks are short, so they are left to be judged singly
            return np.zeros(len(self._rows), bool)
        possible = points.usable[:-1] & points.usable[1:]
        possible &= points.feasible[self._rows, self.direction]
        possible = self._allowed_direction(possible)
        adjacent = self._to_adjacent_point(possible)
        if rule == "adjacent":
            return adjacent
        value, error = points.value
        lower = (value + error)[1:] < (value - error)[:-1]
        return adjacent | self._to_point_ahead(possible & ~adjacent & lower)

    @cached_property
    def z(self) -> Estimate:
        """The candidates (3.4); x and y are the last axis."""
        base, k = self._base[:, None], self.direction[:, None]
        return self.points.in_plane(base, k, self._t, self._t_size)

    @cached_property
    def distance(self) -> Estimate:
        """To each candidate. Eight roundings: those of t, a difference, and `over`."""
        error = 12 * ROUNDING * (self._t_size + self._start_size[:, None]) + self.tables.slack
        return Estimate(self._t - self._start[:, None], error).over(self.points.lattice.scale)

    @cached_property
    def sines(self) -> Doubles:
        """Of the angle at which each candidate's line is met, to some five roundings."""
        travel = self.tables.travel(self.direction[:, None], self.families)
        return np.asarray(1 / np.sqrt(travel[..., 0] ** 2 + travel[..., 1] ** 2))

    def _travelled_to(self, lines: Indices) -> tuple[Doubles, Doubles]:
        """t and its size, where the move's line meets this line of each other family."""
        on_lines = self.points.through(np.clip(lines, 1, self.tables.lines)).reshape(-1, 2)
        vectors = on_lines.take(self._listed, axis=0) - self._base[:, None]
        return self.points.travelled(self.direction[:, None], self.families, vectors)

    def _allowed_direction(self, asked: Flags) -> Flags:
        """Of the rows `asked` about, whose directions are in J."""
        (value, error), taken = self.points.slopes, (self._rows, self.direction)
        highest = value[taken] + error[taken]
        found = asked & (highest < 0)
        if RULES_BY_METHOD[self.method].direction == "steepest":
            rivals = np.where(self.points.feasible, value - error, np.inf)[:-1]
            rivals[taken] = np.inf
            found &= (highest[:, None] < rivals).all(axis=1)
        for row in np.flatnonzero(asked & ~found).tolist():
            here = Iteration(self.tables.landscape, as_ranks(self.points.ranks[row]))
            found[row] = int(self.direction[row]) in allowed_directions(here, self.method)
        return found

    def _to_adjacent_point(self, asked: Flags) -> Flags:
        landscape, ranks = self.tables.landscape, self.points.ranks
        just_past = ranks[:-1] + self.points.whole[:-1] * self._turns / 2
        found = asked & (np.where(self.winners, self._ahead, just_past) == ranks[1:]).all(axis=1)
        for row in np.flatnonzero(found & ~self._winner_is_first(self._t, self._t_size)).tolist():
            adjacent = landscape.neighbour(as_ranks(ranks[row]), int(self.direction[row]))
            found[row] = adjacent == tuple(ranks[row + 1].tolist())
        return np.asarray(found)

    def _to_point_ahead(self, asked: Flags) -> Flags:
        """The second point exists if its own line is met before the lines ahead of it, and after
        those behind. It is then ahead if it is on the line and has passed some other."""
        points, turns = self.points, self._turns
        here, there = points.ranks[:-1], points.ranks[1:]
        on_line = ((here == there) | (turns != 0)).all(axis=1)
        found = asked & on_line & ((there - here) * turns > 0).any(axis=1)
        if not found.any():
            return np.asarray(found)
        gaps, between = points.gaps[1:], ~points.whole[1:]
        to_next, next_size = self._travelled_to(gaps + (between & (turns > 0)))
        to_last, last_size = self._travelled_to(gaps + (between & (turns < 0)))
        clear = self._winner_is_first(to_next, next_size)
        clear &= self._winner_is_first(-to_last, last_size)
        for row in np.flatnonzero(found & ~clear).tolist():
            found[row] = self.tables.landscape.exists(as_ranks(there[row]))
        return np.asarray(found)

    def _winner_is_first(self, t: Doubles, t_size: Doubles) -> Flags:
        """Clearly so: the true t is within four roundings and the slack. Two winners never are."""
        error = 8 * ROUNDING * t_size + self.tables.slack
        winner = self._rows, self.winners.take(self._listed).argmax(axis=1)
        rivals = t - error
        rivals[winner] = np.inf
        is_first = ((t[winner] + error[winner])[:, None] < rivals).all(axis=1)
        return np.asarray(is_first & (np.count_nonzero(self.winners, axis=1) == 1))


def as_ranks(row: Doubles) -> Ranks:
    """s as the landscape gives it, with whole ranks as integers."""
    return tuple([rank if rank % 1 else int(rank) for rank in row.tolist()])


def _cones(balances: Integers) -> Integers:
    """The landscape's `_cones`, for each row."""
    return np.diff(-balances, append=balances[:, :1], axis=1)


def _doubles(forms: Iterable[Form]) -> Doubles:
    """Each constant is rounded once."""
    rows = []
    for form in forms:
        one = 1 << form.bits
        rows.append([constant / one for constant in form.fixed])
    return np.array(rows)


def _viewed(values: Sequence[int]) -> Integers | Sequence[int]:
    """As an array, where that takes no copy."""
    return np.asarray(values) if isinstance(values, memoryview) else values
