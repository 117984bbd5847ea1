"""What an audit returns."""

from collections.abc import Iterator
from itertools import islice

import attrs

from aloc_trace.auditor.following import Trail
from aloc_trace.errors import quoted
from aloc_trace.log.events import Event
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
    _trail: Trail | None = attrs.field(repr=False, eq=False)

    def events(self) -> Iterator[Event]:
        """The full log of an accepted path, or the log of a rejected one as far as it is legal."""
        assert self._problem
        arrangement = Arrangement.of(self._problem)
        if self._trail is None:
            return islice(walk(arrangement, 0), 1)
        first, *moves = self._trail.from_start()
        events = walk(arrangement, first.via, [move.via + 1 for move in moves])
        return events if self.ok else islice(events, 3 * len(moves) + 2)

    def notices(self) -> Iterator[str]:
        """What was guessed or not read, for a caller who may look at nothing but `ok`."""
        yield from (text for text in self.conventions if "--columns" in text)
        if names := [found.what for found in self.unread if found.named]:
            yield f"not checked in the path: {', '.join(names[:12])}"
        for found in [found for found in self.unread if not found.named][:12]:
            why = f" ({found.reason})" if found.reason else ""
            more = f"; lines like it: {found.count - 1} more" if found.count > 1 else ""
            yield f"line {found.line} of the path: {quoted(found.text)} is not checked{why}{more}"
