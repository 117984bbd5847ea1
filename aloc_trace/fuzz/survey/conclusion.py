"""The sentence in which a survey ends."""

from collections.abc import Mapping, Sequence

from aloc_trace.fuzz.inputs.bounds import Bounds
from aloc_trace.fuzz.inputs.census import Census
from aloc_trace.fuzz.inputs.features import SCALES, Features, listed
from aloc_trace.fuzz.survey.ranges import clean_range
from aloc_trace.fuzz.survey.records import Cell, Group
from aloc_trace.notation import counted
from aloc_trace.verifier.geometry.landscape import Landscape


def conclusion(
    cells: Mapping[Features, Cell], groups: Sequence[Group], bounds: Bounds
) -> tuple[Cell | None, str]:
    """The range without a fault, if there is one to name, and the sentence."""
    if logic := sum(group.failures for group in groups if group.cause.kind == "logic"):
        judged = counted(sum(cell.judged for cell in cells.values()), "example")
        return None, f"No range of inputs can be trusted: {logic:,} of {judged} failed by logic."
    # Shrinking finds failures among easier inputs than the search did, and they count too.
    cases = (group.finding.case for group in groups)
    known = [Census(Landscape(problem), start).features() for problem, start in cases]
    clean = clean_range(cells, list(map(bounds.graded, known)))
    if not clean and groups:
        return None, "No range of inputs was free of faults, among those with enough examples."
    if not clean:
        return None, "No example could be judged."
    phrases = {
        name: scale.phrase(limit)
        for (name, scale), limit in zip(SCALES.items(), clean.hardest, strict=True)
        if limit is not True
    }
    if bounds.orientations:
        phrases["gap"] = f"the orientations {bounds.orientations}"
    sentence = f"No fault in {counted(clean.passed, 'example')} with {listed([*phrases.values()])}"
    if clean.unjudged:
        sentence += f"; {clean.unjudged:,} more of that kind could not be judged"
    return clean, sentence + "."
