"""A method chooses the next point: it is a function from a `Position` to one ahead of it.

It is asked only where some direction descends. All else is the same for every method: J, the
slopes, the stop and the optimal set.
"""

import difflib
import reprlib
from collections.abc import Callable
from functools import partial
from typing import NamedTuple, TypeAlias

from aloc_trace.errors import InputError, quoted
from aloc_trace.log.events import MethodName
from aloc_trace.solver.position import Position, direction_between

Choice: TypeAlias = Callable[[Position], Position]


def paper(here: Position) -> Position:
    """Step 5: the adjacent point along a steepest direction."""
    return next(here.ahead(here.steepest[0]))


def long_step(here: Position) -> Position:
    """Along a steepest direction for as long as F falls."""
    return here.best_along(here.steepest[0])


def first_descent(here: Position) -> Position:
    """The adjacent point along the first direction that descends."""
    return next(here.ahead(here.descending[0]))


class Method(NamedTuple):
    """A way to choose, and the name under which its log is checked."""

    name: MethodName
    choose: Choice


BUILT_IN = {
    "paper": Method("paper", paper),
    "long-step": Method("long-step", long_step),
    "first-descent": Method("first-descent", first_descent),
}

MethodLike: TypeAlias = str | Choice | Method


def method_of(given: MethodLike) -> Method:
    if isinstance(given, Method):
        return given
    if callable(given):
        return Method("descent", partial(_legal_choice, given))
    if isinstance(given, str) and given in BUILT_IN:
        return BUILT_IN[given]
    if given == "descent":
        hint = "a function is logged under that name, so give the function itself"
    elif close := difflib.get_close_matches(str(given), BUILT_IN, 1):
        hint = f"did you mean {close[0]}?"
    else:
        hint = f"give {', '.join(BUILT_IN)} or a function"
    raise InputError(f"method {quoted(given)} cannot be run; {hint}")


def _legal_choice(choose: Choice, here: Position) -> Position:
    """What a user's function returns, held to the rules that the verifier has for `descent`."""
    try:
        there = choose(here)
    except StopIteration:  # which would otherwise pass for the end of the trace
        raise _illegal(here, "polygon", "it asked for a point ahead where there is none") from None
    if not isinstance(there, Position) or there.arrangement is not here.arrangement:
        reason = f"it returned {reprlib.repr(there)}, not a position from `ahead` or `best_along`"
        raise _illegal(here, "position", reason)
    if there.s == here.s:
        raise _illegal(here, "stop", f"it did not move, but a_{here.descending[0]} still descends")
    k = direction_between(here.arrangement, here.s, there.s)
    if k is None:
        raise _illegal(here, "ahead", f"no line through this point leads to {there.x}")
    if k + 1 not in here.descending:
        reason = f"a_{k + 1}, towards {there.x}, has the slope {here.slopes[k + 1]:.6g}"
        raise _illegal(here, "downhill", f"{reason} and does not descend")
    if not there < here:
        reason = f"F is {there.F:.15g} at {there.x}, which is not lower than {here.F:.15g}"
        raise _illegal(here, "descent", reason)
    return Position(here.arrangement, there.s)


def _illegal(here: Position, rule: str, reason: str) -> InputError:
    return InputError(f"the move from {here.x} breaks the rule [{rule}] of a descent: {reason}")
