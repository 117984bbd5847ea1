"""The report of a survey: the rates, a finding for each cause, and the range without a fault."""

from typing import Any

from aloc_trace.cli.console import aligned
from aloc_trace.cli.fuzz.reports import (
    Report,
    caveats,
    leniency,
    pace,
    saved,
    summary,
    unjudged_check,
    where_saved,
    witness,
)
from aloc_trace.errors import InputError, notify
from aloc_trace.fuzz.campaign import Outcome
from aloc_trace.fuzz.findings import stem_in, violation_json
from aloc_trace.fuzz.inputs.bounds import Bounds
from aloc_trace.fuzz.inputs.features import SCALES, Features
from aloc_trace.fuzz.junit import Check
from aloc_trace.fuzz.shards import Shard
from aloc_trace.fuzz.subject import Subject
from aloc_trace.fuzz.survey.causes import EVIDENCE
from aloc_trace.fuzz.survey.conclusion import conclusion
from aloc_trace.fuzz.survey.ranges import Rate, rates
from aloc_trace.fuzz.survey.records import Group
from aloc_trace.notation import counted
from aloc_trace.streams import save


def survey_report(outcome: Outcome, subject: Subject, plan: Shard, folder: str) -> Report:
    tally, seconds = outcome.tally, outcome.seconds
    table = rates(tally.records.cells)
    clean, sentence = conclusion(tally.records, outcome.groups, plan.bounds)
    sentence += f"; {excused}." if clean and (excused := leniency(subject)) else "."
    lines = [f"Seed {plan.seed}: {pace(tally, seconds)}", "", *_rate_table(table), ""]
    findings, checks = [], []
    for group in outcome.groups:
        findings.append(entry := _entry(group) | saved(group.finding, subject, folder))
        lines += [*(found := _found(group, entry)), ""]
        name, message = f"{group.cause.kind}: {group.cause.name}", witness(group.finding)
        checks.append(Check(name, 0, "failure", group.cause.kind, message, found))
    lines += caveats(tally, subject)
    data = {"seed": plan.seed, **summary(tally, subject, seconds, outcome.findings)}
    for doubt in outcome.findings[len(outcome.groups) :]:
        data |= saved(doubt, subject, folder)
        lines += [
            f"UNDECIDED: --strict does not allow the {tally.unjudged:,} unjudged.",
            f"  On {counted(doubt.case.problem.n, 'point')}: {witness(doubt)}",
            f"  {where_saved(data)}",
        ]
    name = subject.command or subject.target or "aloc-trace"
    title = f"{counted(tally.examples, 'example')} of {name}"
    if path := _saved_picture(table, title, sentence, folder):
        lines.append(f"Picture: {path}")
    data |= {"findings": findings, "rates": _rates_json(table), "range": None}
    if clean:
        limits = _limits(clean.hardest, plan.bounds)
        data["range"] = {"examples": clean.passed, "unjudged": clean.unjudged, "bounds": limits}
        data["range"] |= {"points": clean.points, "orientations": clean.orientations}
        if tally.finding:
            lines += [
                "The range below was chosen after the fact. Confirm it with a new seed, adding",
                f"  {_flags(limits)}",
            ]
    data |= {"conclusion": sentence, "picture": path}
    lines.append(sentence)
    whole = Check("survey", seconds, details=lines)
    return Report(data, lines, [whole, *checks, *unjudged_check(tally, subject)])


def _saved_picture(
    table: dict[str, list[Rate]], title: str, sentence: str, folder: str
) -> str | None:
    from aloc_trace.fuzz.survey.picture import picture

    svg = picture(table, title, sentence)
    try:
        save(path := f"{stem_in(folder, 'survey', svg)}.svg", svg)
    except InputError as error:
        notify(f"the picture is not saved ({error})")
        return None
    return path


def _entry(group: Group) -> dict[str, Any]:
    kind, name, _ = group.cause
    return {
        "cause": kind,
        "name": name,
        "evidence": EVIDENCE.get(name, EVIDENCE["logic"]),
        "count": group.failures,
        "presumed": group.presumed,
        "points": group.finding.case.problem.n,
        **violation_json(group.finding),
    }


def _found(group: Group, entry: dict[str, Any]) -> list[str]:
    cause = "undecided cause" if entry["cause"] == "undecided" else entry["cause"]
    presumed = f" ({group.presumed:,} of them presumed)" if group.presumed else ""
    return [
        f"FOUND a fault of {cause} ({entry['name']}) in "
        f"{counted(group.failures, 'example')}{presumed}: {entry['evidence']}.",
        f"  On {counted(entry['points'], 'point')}: {witness(group.finding)}",
        f"  {where_saved(entry)}",
    ]


def _rate_table(table: dict[str, list[Rate]]) -> list[str]:
    rows = [["", "", "  failed", "  judged", "  rate", "unjudged"]]
    for name, feature_rates in table.items():
        for place, rate in enumerate(feature_rates):
            cell, share = rate.cell, "" if rate.share is None else f"{rate.share:>6.1%}"
            counts = f"{cell.failed:>8,}", f"{cell.judged:>8,}", share, f"{cell.unjudged:>8,}"
            rows.append(["" if place else SCALES[name].title, rate.label, *counts])
    if not any(rate.cell.unjudged for rate in table["ties"]):
        rows = [row[:-1] for row in rows]
    return aligned(rows)


def _rates_json(table: dict[str, list[Rate]]) -> dict[str, list[dict[str, Any]]]:
    return {
        name: [
            {
                "level": rate.level,
                "label": rate.label,
                "failed": rate.cell.failed,
                "judged": rate.cell.judged,
                "unjudged": rate.cell.unjudged,
                "rate": rate.share,
            }
            for rate in feature_rates
        ]
        for name, feature_rates in table.items()
    }


def _limits(hardest: Features, bounds: Bounds) -> dict[str, Any]:
    """As the arguments of `strategies.problems`."""
    limits = {scale.bound: value for scale, value in zip(SCALES.values(), hardest, strict=True)}
    if bounds.orientations:
        del limits["min_gap"]
    return limits


def _flags(limits: dict[str, Any]) -> str:
    flags = []
    for name, value in limits.items():
        flag = name.replace("_", "-")
        if value is False:
            flags.append(f"--no-{flag}")
        elif value is not True:
            flags.append(f"--{flag} {value:.15g}")
    return " ".join(flags)
