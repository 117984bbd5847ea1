"""What every kind of run reports: as JSON, as lines for the terminal, and as checks for CI."""

from typing import Any, NamedTuple

from aloc_trace.errors import InputError, notify
from aloc_trace.fuzz.findings import reproducing, save_finding, violation_json
from aloc_trace.fuzz.inputs.census import KINDS
from aloc_trace.fuzz.junit import Check
from aloc_trace.fuzz.programs.protocol import request
from aloc_trace.fuzz.programs.shells import shell
from aloc_trace.fuzz.subject import Finding, Subject
from aloc_trace.fuzz.tally import Tally
from aloc_trace.notation import counted


class Report(NamedTuple):
    data: dict[str, Any]
    lines: list[str]
    checks: list[Check]


def summary(
    tally: Tally, subject: Subject, seconds: float, findings: list[Finding]
) -> dict[str, Any]:
    # A program whose output can never be judged has not been shown to be right.
    too_unsure = tally.unjudged and (subject.strict or tally.unjudged == tally.examples)
    return {
        "ok": not (tally.finding or too_unsure),
        "examples": tally.examples,
        "unjudged": tally.unjudged,
        "unread": dict(tally.unread),
        "seconds": seconds,
        "violations": list(map(violation_json, findings)),
        "reached": {kind: tally.reached[kind] for kind in KINDS}
        | {"too few digits to tell": tally.unjudged},
    }


def pace(tally: Tally, seconds: float, noun: str = "example") -> str:
    rate = tally.examples / max(seconds, 1e-9)
    text = f"{counted(tally.examples, noun)} in {seconds:.1f} s ({rate:,.0f} a second)"
    return text + (f", {tally.unjudged:,} of them unjudged" if tally.unjudged else "")


def all_clear(tally: Tally, subject: Subject, noun: str = "example") -> str:
    """The verdict where no fault was found."""
    if not tally.unjudged:
        return "No fault found."
    if tally.unjudged == tally.examples:
        return f"No example could be judged, of {tally.examples:,}."
    share = f"{tally.unjudged:,} of {counted(tally.examples, noun)} could not be judged"
    if subject.strict:
        return f"UNDECIDED: {share}, which --strict does not allow."
    return f"{share}, and the others show no fault; --strict fails on this."


def caveats(tally: Tally, subject: Subject) -> list[str]:
    lines = [f"As asked, {excused}."] if (excused := leniency(subject)) else []
    if tally.doubt:
        lines.append(f"The first unjudged: {witness(tally.doubt)}")
    if tally.unread:
        names = ", ".join(name for name, _ in tally.unread.most_common(12))
        lines.append(f"Printed but not checked: {names}")
    return lines


def leniency(subject: Subject) -> str:
    """What the flags kept from being checked, if anything, as clauses."""
    phrases = []
    if subject.answer_only:
        phrases.append("only the answer was judged")
    if subject.gap is not None:
        phrases.append(f"its F could be above F* by the share {subject.gap}")
    if subject.tolerance is not None:
        phrases.append(f"coordinates could be off by {subject.tolerance}")
    return ", and ".join(phrases)


def witness(finding: Finding) -> str:
    return f"[{finding.rule}] {finding.message}"


def saved(finding: Finding, subject: Subject, folder: str) -> dict[str, Any]:
    try:
        paths = save_finding(finding, subject, folder)
    except InputError as error:
        notify(f"the finding is not saved ({error}), so here is its input")
        return {"files": [], "reproduce": None, "input": request(*finding.case).strip()}
    command = shell().join(reproducing(subject, paths[0]))
    return {"files": list(map(str, paths)), "reproduce": command}


def where_saved(entry: dict[str, Any]) -> str:
    """The last line about what `saved` returned."""
    return f"Reproduce: {entry['reproduce']}" if entry["files"] else f"Input: {entry['input']}"


def unjudged_check(tally: Tally, subject: Subject) -> list[Check]:
    if not tally.unjudged:
        return []
    fails = subject.strict or tally.unjudged == tally.examples
    message = f"{tally.unjudged:,} of {counted(tally.examples, 'example')} could not be judged"
    outcome = "failure" if fails else "skipped"
    return [
        Check("every example is judged", 0, outcome, "unjudged", message, caveats(tally, subject))
    ]
