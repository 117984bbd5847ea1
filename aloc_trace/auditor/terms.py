"""What an output is judged by."""

from collections import deque
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import attrs

from aloc_trace.auditor.boxes import Matcher
from aloc_trace.auditor.matching import Matchings
from aloc_trace.claims.output import Listed, Output
from aloc_trace.log.events import OptimumFound
from aloc_trace.solver.solution import Run
from aloc_trace.verifier.allowances import Allowances
from aloc_trace.verifier.iteration import Iteration


@attrs.frozen
class Terms:
    """`start` is the index of the demand point where the walk must begin, if one is required."""

    matcher: Matcher
    allowances: Allowances
    tolerance: Fraction | None
    start: int | None
    gap: Fraction | None

    def matchings(self, points: Sequence[Listed | None], output: Output) -> Matchings:
        return Matchings(
            self.matcher, self.allowances, points, self.tolerance, output.handed, output.closes
        )

    @cached_property
    def optimum(self) -> Iteration:
        """The solver only proposes a point; the landscape's slopes prove it optimal."""
        landscape = self.matcher.landscape
        end = deque(Run.of(landscape.problem, "best"), maxlen=1)[0]
        assert isinstance(end, OptimumFound)
        s = end.vertices[0].s
        if not (landscape.exists(s) and landscape.is_optimal(s)):
            raise RuntimeError("the verifier rejects the solver's optimum")
        return Iteration(landscape, s)
