"""Which steps of a log surely break no rule. A step is a direction, candidates and the next point.

A decimal passes if its distance from the estimate, and the estimate's error, are together below a
lower bound on its allowance. Every comparison is strict, so that NaN and infinity fail.
"""

import numpy as np

from aloc_trace.verifier.allowances import LOCAL, RELATIVE, Allowances
from aloc_trace.verifier.batches.columns import Columns, Lists
from aloc_trace.verifier.batches.moves import Moves
from aloc_trace.verifier.batches.tables import Doubles, Estimate, Flags

# Far more than the few roundings in a comparison and in an allowance.
_MARGIN = 1 - 2.0**-30


def sure_steps(said: Columns, moves: Moves, allowances: Allowances) -> Flags:
    """For each step: if the point before it is in its place and exists, then all of it holds."""
    scale = _least_scale(moves)
    return (
        _in_order(said)
        & moves.legal
        & _directions_hold(said, moves, allowances)
        & _candidates_hold(said, moves, allowances, scale[:-1])
        & _lists_equal(said.winners, moves.winners)
        & _points_hold(said, moves, allowances, scale)[1:]
        & (said.F[1:] <= said.F[:-1])
    )


def _in_order(said: Columns) -> Flags:
    (seq, choice_seq, listing_seq), (r, choice_r, listing_r) = said.seq, said.r
    counted = (choice_seq == seq[:-1] + 1) & (listing_seq == seq[:-1] + 2) & (np.diff(seq) == 3)
    return np.asarray(counted & (choice_r == r[:-1]) & (listing_r == r[:-1]) & (np.diff(r) == 1))


def _points_hold(said: Columns, moves: Moves, allowances: Allowances, scale: Doubles) -> Flags:
    """An F that is within a millionth of the true one is not negative."""
    position, value = moves.points.position, moves.points.value
    placed = _is_within(said.x, position, _for_length(position, allowances, scale[:, None]))
    size = _least_size(value)
    whole = np.maximum(RELATIVE * size, allowances.rounding * allowances.weight)
    return placed.all(axis=1) & _is_within(said.F, value, np.minimum(whole, LOCAL * size))


def _directions_hold(said: Columns, moves: Moves, allowances: Allowances) -> Flags:
    slopes, count = moves.points.slopes, len(said.k)

    def holds(values: Doubles, true: Estimate) -> Flags:
        local = LOCAL * np.maximum(_least_size(true), allowances.least_weight)
        return _is_within(values, true, np.minimum(RELATIVE * allowances.weight, local))

    # Where J is wrong, any direction will do here.
    listed = np.clip(said.J.items - 1, 0, 2 * moves.tables.m - 1).astype(np.int64)
    each = holds(said.slopes.items, slopes.at((said.slopes.steps, listed)))
    return np.asarray(
        _lists_equal(said.J, moves.points.feasible[:-1])
        & (np.bincount(said.slopes.steps[~each], minlength=count) == 0)
        & holds(said.u, slopes.at((np.arange(count), moves.direction)))
        & (said.k == moves.direction + 1)
    )


def _candidates_hold(said: Columns, moves: Moves, allowances: Allowances, scale: Doubles) -> Flags:
    z, distance, scale = moves.z, moves.distance, scale[:, None]
    each = (
        (said.j == moves.families + 1)
        & (said.sign == moves.signs)
        & (said.rank == moves.ranks)
        & _is_within(said.z, z, _for_length(z, allowances, scale[:, None])).all(axis=2)
        & _is_within(said.distance, distance, _for_length(distance, allowances, scale))
    )
    return np.asarray(each.all(axis=1))


def _lists_equal(said: Lists, true: Flags) -> Flags:
    """Whether each step lists, in order and counting from 1, the places that its row marks."""
    steps, items = said
    count, width = true.shape
    places = np.clip(items - 1, 0, width - 1).astype(np.int64)
    right = (places + 1 == items) & true[steps, places]
    right[1:] &= (steps[1:] != steps[:-1]) | (items[1:] > items[:-1])
    complete = np.bincount(steps, minlength=count) == true @ np.ones(width)
    return np.asarray(complete & (np.bincount(steps[~right], minlength=count) == 0))


def _is_within(said: Doubles, true: Estimate, allowed: Doubles) -> Flags:
    return abs(said - true.value) + true.error < _MARGIN * allowed


def _least_size(true: Estimate) -> Doubles:
    return abs(true.value) - true.error


def _for_length(true: Estimate, allowances: Allowances, scale: Doubles) -> Doubles:
    """No more than the allowance for a coordinate or a distance."""
    return np.minimum(allowances.length, LOCAL * np.maximum(_least_size(true), scale))


def _least_scale(moves: Moves) -> Doubles:
    """No more than `scale_at` each point, whose neighbouring lines include the candidates'."""
    points = moves.points
    # Halving allows for all rounding here and there, in a length that counts only above 2⁻⁴⁰.
    wide = (_least_size(moves.distance) * moves.sines).max(axis=1) / 2
    wide = np.append(np.where(moves.legal, wide, 0.0), 0.0)
    size = _least_size(points.position)
    resolved = np.minimum(wide, 2.0**-24 * np.maximum(size[:, 0], size[:, 1]))
    return np.asarray(np.maximum(resolved, 2.0**-40 / points.lattice.scale))
