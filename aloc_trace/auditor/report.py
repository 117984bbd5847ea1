"""What an audit returns."""

from collections.abc import Iterator
from itertools import islice

import attrs

from aloc_trace.auditor.following import Trail
from aloc_trace.log.events import Event
from aloc_trace.model.problem import Problem
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.steps import walk
from aloc_trace.verifier.report import Report


@attrs.frozen(kw_only=True)
class AuditReport(Report):
    """A report with the largest matching `tolerance` used and where it came from.

    `excess` is how much F at the last point exceeds `optimal_value`.
    """

    tolerance: float
    tolerance_from: str
    excess: float
    optimal_value: float
    _problem: Problem = attrs.field(repr=False, eq=False)
    _trail: Trail | None = attrs.field(repr=False, eq=False)

    def events(self) -> Iterator[Event]:
        """The full log of an accepted path, or the log of a rejected one as far as it is legal."""
        first, *moves = self._trail.from_start() if self._trail else [Trail((), 0)]
        events = walk(Arrangement.of(self._problem), first.via, [move.via + 1 for move in moves])
        if self._trail is None:
            return islice(events, 1)
        return events if self.ok else islice(events, 3 * len(moves) + 2)
