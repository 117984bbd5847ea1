"""Which degeneracies a problem and its true walk reach. These are counted, never judged."""

from collections.abc import Sequence
from itertools import pairwise

from aloc_trace.log.events import DirectionChosen, Event, OptimumFound, PointReached
from aloc_trace.verifier.geometry.landscape import Landscape
from aloc_trace.verifier.tolerance import magnitude

KINDS = (
    "repeated points",
    "two points on one line",
    "three lines meet on the walk",
    "tied steepest slopes",
    "P is a segment or a point",
    "no 0 or no π/2",
    "very uneven gaps",
    "decimal weights that tie",
    "far from the origin",
    "near miss",
    "ends at a point",
    "ends in a segment (u = 0)",
    "ends in a region (u = 0)",
)


def census(landscape: Landscape, events: Sequence[Event]) -> list[str]:
    problem, lattice, end = landscape.problem, landscape.lattice, events[-1]
    assert isinstance(end, OptimumFound)
    distinct = len(set(map(lattice.point, range(problem.n))))
    fewest_lines = min(family.lines for family in landscape.families)
    gaps = [b - a for a, b in pairwise(problem.orientations.ticks)]
    tied = any(
        sum(slope.slope == event.u for slope in event.slopes) > 1
        for event in events
        if isinstance(event, DirectionChosen)
    )
    heights = (
        [landscape.compass.height(j).estimate(point) for point in zip(f.x, f.y, strict=True)][1:]
        for j, f in enumerate(landscape.families)
    )
    reached = (
        distinct < problem.n,
        fewest_lines < distinct,
        any(isinstance(event, PointReached) and len(event.winners) > 1 for event in events),
        tied,
        fewest_lines == 1,
        not {0, 0.5} <= set(problem.orientations.angles),
        max(gaps) > 20 * min(gaps),
        lattice.weight_scale > 1 and (tied or end.kind != "point"),
        magnitude(problem) > 1e4 * lattice.extent / lattice.scale > 0,
        any(
            10**9 * (b - a) < lattice.extent << landscape.bits
            for family in heights
            for a, b in pairwise(family)
        ),
        end.kind == "point",
        end.kind == "segment",
        end.kind == "region",
    )
    return [kind for kind, found in zip(KINDS, reached, strict=True) if found]
