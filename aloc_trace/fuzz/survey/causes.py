"""Telling a fault of logic from a fault of rounding, by experiment.

Moving a problem, or scaling its points or its weights, changes nothing in exact arithmetic. So a
fault of logic shows in every such copy alike, in small whole numbers too, while a fault of rounding
comes and goes. A failing case is made plainer step by step, and the step that cures it names the
cause. What still fails at the end is copied many times.
"""

from collections.abc import Callable, Iterator
from itertools import islice
from random import Random
from typing import NamedTuple

from aloc_trace.fuzz.inputs import variants
from aloc_trace.fuzz.inputs.bounds import Bounds, Case
from aloc_trace.fuzz.inputs.census import Census
from aloc_trace.fuzz.inputs.features import gap_of
from aloc_trace.fuzz.judge import Judge
from aloc_trace.fuzz.subject import Finding
from aloc_trace.verifier.allowances import magnitude
from aloc_trace.verifier.geometry.landscape import Landscape

# The largest small whole number, and the narrowest wide gap in degrees.
_SMALL, _WIDE = 1_000, 5
# So many copies prove a fault of logic. Once one is proved, a few show that it is the same again.
_COPIES, _FEW_COPIES = 32, 2


class Cause(NamedTuple):
    """`kind` is "logic", "rounding" or "undecided". `name` is the symptom of a fault of logic, or a
    key of EVIDENCE.

    Rounding is not `certain` if the experiment had to change the problem's shape, which may hide a
    fault of logic as well. Logic is not if the case has an exact tie, which doubles that are
    compared with no epsilon may miss in every copy. records.py settles both over a whole survey.
    """

    kind: str
    name: str
    certain: bool = True


NOISE = Cause("rounding", "noise")
UNTRIED = Cause("undecided", "untried", certain=False)
EVIDENCE = {
    "logic": "it fails alike in small whole numbers, however they are moved and scaled",
    "state": "it passes when run again by itself, so it depends on earlier problems or on chance",
    "far origin": "the same problem passes when it is moved to the origin",
    "scale of coordinates": "the same problem passes in small whole numbers",
    "scale of weights": "the same problem passes with its weights in small whole numbers",
    "noise": "the outcome changes when the same problem is moved and scaled",
    "spread of weights": "it passes once the weights are close to each other",
    "narrow gap": "it passes once the orientations are evenly spaced",
    "near tie": "it passes once the points are rounded to a coarse grid",
    "stall": "it ends in time when run again, so the machine was busy, or earlier problems matter",
    "untried": "the time ran out before the experiments",
    "unexplained": "no experiment made it pass, but none showed it in small whole numbers",
}


def symptom(finding: Finding) -> str:
    """The rule that is broken, and for a crash what kind of crash."""
    if finding.rule == "crash":
        return f"crash: {finding.message.partition(': ')[0]}"
    return finding.rule


def unrepeated(finding: Finding) -> Cause:
    """Of a finding that passed when it was run again."""
    return Cause("undecided", "stall") if finding.rule == "timeout" else Cause("logic", "state")


class Experiments:
    def __init__(self, judge: Judge, bounds: Bounds) -> None:
        self._judge, self._may_turn = judge, bounds.orientations is None
        self._steady: set[str] = set()  # symptoms that have survived many copies
        self._noisy: set[str] = set()

    def cause_of(self, finding: Finding) -> Cause:
        if finding.rule == "timeout" and not self._judge.trial(finding.case).finding:
            return unrepeated(finding)
        for name, applies, change, same_shape in _STEPS:
            if applies(finding.case) and (self._may_turn or name != "narrow gap"):
                found = self._judge.trial(
                    _with_signs_of(finding.case, change(finding.case))
                ).finding
                if not found or found.undecided:
                    return Cause("rounding", name, certain=same_shape and not found)
                finding = found
        return self._of_copies(finding)

    def _of_copies(self, finding: Finding) -> Cause:
        name, alike = symptom(finding), 0
        few = name in self._steady - self._noisy or finding.rule == "timeout"
        for copy in islice(_copies(finding.case), _FEW_COPIES if few else _COPIES):
            found = self._judge.trial(copy).finding
            if found and found.undecided:
                continue
            if not found or (symptom(found), found.r) != (name, finding.r):
                self._noisy.add(name)
                return NOISE._replace(certain=not found)
            alike += 1
        features = Census(Landscape(finding.case.problem), finding.case.start).features()
        if not alike or features.gap < _WIDE or features.near_ties:
            return Cause("undecided", "unexplained", certain=False)
        self._steady.add(name)
        return Cause("logic", name, certain=not features.ties)


def _extent(case: Case) -> int:
    return max(map(max, variants.grid_of(case.problem)))


def _heaviest(case: Case) -> int:
    return int(max(variants.with_whole_weights(case).problem.weights))


def _is_far(case: Case) -> bool:
    lattice = case.problem.lattice
    return magnitude(case.problem) > max(_SMALL, 100 * lattice.extent / lattice.scale)


def _has_odd_unit(case: Case) -> bool:
    whole = case.problem.lattice.scale == 1 and magnitude(case.problem) <= _SMALL
    return not whole and _extent(case) <= _SMALL


def _has_odd_weights(case: Case) -> bool:
    whole = case.problem.w.scale == 1 and max(case.problem.weights) <= _SMALL
    return not whole and _heaviest(case) <= _SMALL


def _is_narrow(case: Case) -> bool:
    return gap_of(case.problem.orientations) < _WIDE


# The cause that a step names, when it applies, what it does, and whether the shape stays the same.
_STEPS: list[tuple[str, Callable[[Case], bool], Callable[[Case], Case], bool]] = [
    ("far origin", _is_far, variants.at_origin, True),
    ("scale of coordinates", _has_odd_unit, variants.in_whole_numbers, True),
    ("scale of weights", _has_odd_weights, variants.with_whole_weights, True),
    ("spread of weights", lambda c: _heaviest(c) > _SMALL, variants.with_ranked_weights, False),
    ("narrow gap", _is_narrow, variants.with_even_gaps, False),
    ("near tie", lambda c: _extent(c) > _SMALL, variants.on_a_coarse_grid, False),
]


def _with_signs_of(model: Case, case: Case) -> Case:
    """Negative coordinates stay negative, since logic may depend on a sign."""
    columns = []
    for values, least in zip(
        zip(*case.problem.points, strict=True), model.problem.lattice.origin, strict=True
    ):
        low, high = min(values), max(values)
        shift = high + (high - low or 1) if least < 0 <= low else 0
        columns.append([value - shift for value in values])
    return variants.changed(case, *columns)


def _copies(case: Case) -> Iterator[Case]:
    """Many touch the axes, where doubles are often exact."""
    random = Random(0)

    def up_to(most: int) -> int:
        return 1 + int(random.random() * most)

    grid, corner = variants.grid_of(case.problem), case.problem.lattice.origin
    while True:
        scale, factor, reach, columns = up_to(29), up_to(97), [1, 1, 10, 1000][up_to(4) - 1], []
        for values, least in zip(grid, corner, strict=True):
            shift = up_to(reach) - 1
            shift = shift if least >= 0 else -1 - shift - scale * max(values)
            columns.append([shift + scale * value for value in values])
        x, y = columns
        yield variants.changed(case, x, y, [factor * w for w in case.problem.weights])
