"""The sentence in which a survey ends."""

from collections.abc import Sequence

from aloc_trace.fuzz.inputs.bounds import Bounds
from aloc_trace.fuzz.inputs.census import Census
from aloc_trace.fuzz.inputs.features import SCALES, listed, sizes_phrases
from aloc_trace.fuzz.survey.ranges import clean_range
from aloc_trace.fuzz.survey.records import Cell, Group, Records
from aloc_trace.notation import counted
from aloc_trace.verifier.geometry.landscape import Landscape


def conclusion(
    records: Records, groups: Sequence[Group], bounds: Bounds
) -> tuple[Cell | None, str]:
    """The range without a fault, if there is one to name, and the sentence, with no full stop."""
    cells = records.cells
    judged = counted(sum(cell.judged for cell in cells.values()), "example")
    unjudged = sum(cell.unjudged for cell in cells.values())
    doubt = f"; {unjudged:,} more could not be judged" if unjudged else ""
    if logic := [group for group in groups if group.cause.kind == "logic"]:
        shown = sum(group.failures - group.presumed for group in logic)
        share = f"{shown:,} of {judged}"
        if any(group.presumed for group in logic):
            share = f"at least {share}"
        return None, f"No range of inputs can be trusted: {share} failed by logic{doubt}"
    # Shrinking finds failures among easier inputs than the search did, and they count too.
    cases = (group.finding.case for group in groups)
    known = [Census(Landscape(problem), start).features() for problem, start in cases]
    clean = clean_range(cells, list(map(bounds.graded, known)))
    if not clean and groups:
        return None, f"No range of inputs was free of faults, among those with enough judged{doubt}"
    if not clean:
        return None, f"No range can be named: {judged} passed, but {unjudged:,} could not be judged"
    sizes = sizes_phrases(clean.points, clean.orientations)
    points, orientations = (f"at most {size}" for size in sizes)
    phrases = {
        name: scale.phrase(limit)
        for (name, scale), limit in zip(SCALES.items(), clean.hardest, strict=True)
        if limit is not True
    }
    limits = [*phrases.values(), orientations, points]
    if bounds.orientations:
        del phrases["gap"]
        limits = [*phrases.values(), f"the orientations {bounds.orientations}", points]
    sentence = f"No fault in {counted(clean.passed, 'example')} with {listed(limits)}"
    if unjudged:
        sentence += f"; {unjudged:,} could not be judged, {clean.unjudged:,} of them in that range"
    return clean, sentence
