"""Where digits leave the point open, or none is listed, a program's s, F and k may show which."""

from aloc_trace.auditor.boxes import Matcher
from aloc_trace.auditor.following import Hints, Trail
from aloc_trace.auditor.habits import Meaning
from aloc_trace.claims.output import Output
from aloc_trace.claims.series import Certainty, Series
from aloc_trace.verifier.allowances import Allowances
from aloc_trace.verifier.judge import misses
from aloc_trace.verifier.quantities import Claim


def hints_in(output: Output, matcher: Matcher, allowances: Allowances) -> list[Hints]:
    """One set for each way of counting that the first s allows, from 1 or from 0."""
    ours = [
        (name, series)
        for series in output.series
        for name, certainty in series.meanings.items()
        if name in ("s", "F", "k", "u", "start") and certainty >= Certainty.OWN
    ]
    every = [_hints(ours, shift, allowances) for shift in (0, 1)]
    if not every[0].ranks:
        return every[:1] if all(output.points) else every
    r = min(every[0].ranks)
    return [hints for hints in every if matcher.landscape.exists(hints.ranks[r])] or every[:1]


def _hints(ours: list[tuple[str, Series]], shift: int, allowances: Allowances) -> Hints:
    claims: dict[int, list[Claim]] = {}
    ranks = {}
    for name, series in ours:
        for claim in map(Meaning(name, Certainty.OWN, shift).applied, series.claims):
            if name != "s":
                claims.setdefault(claim.r + (name == "k"), []).append(claim)
            elif None not in claim.values:
                ranks[claim.r] = claim.values

    def agreement(r: int, trail: Trail) -> int:
        return sum(
            claim.values == (trail.via + 1,)
            if claim.quantity == "k"
            else not misses(claim, trail.here, allowances)
            for claim in claims.get(r, ())
        )

    return Hints(ranks, agreement)
