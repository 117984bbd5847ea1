"""The report of a campaign that stops at its first fault, and of a hunt."""

from aloc_trace.cli.console import aligned
from aloc_trace.cli.fuzz.reports import (
    Report,
    all_clear,
    caveats,
    pace,
    saved,
    summary,
    unjudged_check,
    where_saved,
    witness,
)
from aloc_trace.fuzz.campaign import Outcome
from aloc_trace.fuzz.findings import save_longest
from aloc_trace.fuzz.inputs.census import KINDS
from aloc_trace.fuzz.junit import Check
from aloc_trace.fuzz.ourselves import thorough_among
from aloc_trace.fuzz.programs.shells import shell
from aloc_trace.fuzz.shards import Shard
from aloc_trace.fuzz.subject import Finding, Subject
from aloc_trace.fuzz.survey.causes import EVIDENCE, unrepeated
from aloc_trace.fuzz.tally import Tally
from aloc_trace.notation import counted


def campaign_report(outcome: Outcome, subject: Subject, plan: Shard, folder: str) -> Report:
    tally, seconds = outcome.tally, outcome.seconds
    data = {"seed": plan.seed, **summary(tally, subject, seconds, outcome.findings)}
    lines = [f"Seed {plan.seed}: {pace(tally, seconds)}", "", *_reach_table(tally), ""]
    lines += caveats(tally, subject)
    if not subject.is_foreign:
        data["thorough"] = thorough_among(tally.examples)
        lines.append(
            f"{data['thorough']:,} of them also went to the exhaustive graph and, honest and "
            "forged, to both checkers."
        )
    if not tally.finding:
        lines.append(all_clear(tally, subject))
    for finding in outcome.findings:
        data |= saved(finding, subject, folder)
        lines += _found(finding, tally)
        if data["files"]:
            lines += ["Saved:", *(f"  {path}" for path in data["files"])]
        lines.append(where_saved(data))
    check = Check("campaign", seconds, details=lines)
    if tally.finding:
        (finding,) = outcome.findings
        check = check._replace(outcome="failure", kind=finding.rule, message=witness(finding))
    return Report(data, lines, [check, *unjudged_check(tally, subject)])


def _found(finding: Finding, tally: Tally) -> list[str]:
    size = counted(finding.case.problem.n, "point")
    heading = f"One of them, on {size}:" if finding.undecided else f"FOUND a fault, on {size}:"
    lines = [heading, f"  {witness(finding)}"]
    if not finding.repeats:
        lines.append(f"  Note that {EVIDENCE[unrepeated(finding).name]}.")
    elif finding.rule in ("crash", "output") and tally.examples == 1:
        lines.append("  It failed on the first example, so check the call and the protocol.")
    elif not finding.undecided:
        lines.append("  --survey tells logic from rounding, and on which inputs it fails.")
    return lines


def _reach_table(tally: Tally) -> list[str]:
    rows = [
        [kind, f"{tally.reached[kind]:>8,}", f"{tally.reached[kind] / tally.examples:>6.1%}"]
        for kind in KINDS
    ]
    return aligned([["reached", "examples", " share"], *rows])


def hunt_report(outcome: Outcome, subject: Subject, plan: Shard, folder: str) -> Report:
    tally, seconds = outcome.tally, outcome.seconds
    assert tally.longest
    steps, case = tally.longest
    path = str(save_longest(steps, case, folder))
    data = {"seed": plan.seed, "ok": True, "examples": tally.examples, "seconds": seconds}
    command = shell().join(["aloc-trace", "run", path])
    lines = [
        f"Seed {plan.seed}: {pace(tally, seconds)}",
        f"The longest walk has {counted(steps, 'step')}. See it: {command}",
    ]
    record = {"violations": [], "record": {"steps": steps, "file": path}}
    return Report(data | record, lines, [Check("hunt", seconds, details=lines)])
