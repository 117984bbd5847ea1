"""What each kind of run reports: as JSON, as lines for the terminal, and as checks for CI."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from aloc_trace.cli.console import aligned
from aloc_trace.cli.fuzz.junit import Check
from aloc_trace.errors import InputError, counted, notify, quoted
from aloc_trace.fuzz.campaign import Outcome, Plan, Tally
from aloc_trace.fuzz.causes import Group, unrepeated
from aloc_trace.fuzz.features import DEGENERACIES, SCALES, Bounds, Features, described
from aloc_trace.fuzz.findings import SavedCase, reproducing, save_finding, save_longest, stem_in
from aloc_trace.fuzz.harness import Finding, Subject, Trial, audited
from aloc_trace.fuzz.ourselves import thorough_among
from aloc_trace.fuzz.programs import request
from aloc_trace.fuzz.shells import shell
from aloc_trace.fuzz.survey import Rate, conclusion, picture, rates
from aloc_trace.streams import save


class Report(NamedTuple):
    data: dict[str, Any]
    lines: list[str]
    checks: list[Check]


# A campaign that stops at its first fault, and a hunt


def campaign_report(outcome: Outcome, subject: Subject, plan: Plan, folder: str) -> Report:
    tally, seconds = outcome.tally, outcome.seconds
    data = {"seed": plan.seed, **_summary(tally, subject, seconds, outcome.findings)}
    lines = [f"Seed {plan.seed}: {_pace(tally, seconds)}", "", *_reach_table(tally), ""]
    lines += _caveats(tally, subject)
    if not subject.is_foreign:
        data["thorough"] = thorough_among(tally.examples)
        lines.append(
            f"{data['thorough']:,} of them also went to the exhaustive graph and, honest and "
            "forged, to both checkers."
        )
    if not tally.finding:
        lines.append(_all_clear(tally, subject))
    for finding in outcome.findings:
        data |= _saved(finding, subject, folder)
        size = counted(finding.case.problem.n, "point")
        what = "One of them" if finding.undecided else "FOUND a fault"
        lines += _indented(
            f"{what}, on {size}:", *_witnesses(finding, subject), *_tips(finding, tally)
        )
        if data["files"]:
            lines += _indented("Saved:", *data["files"])
        lines.append(_where_saved(data))
    check = Check("campaign", seconds, details=lines)
    if tally.finding:
        first = outcome.findings[0].failures[0]
        check = check._replace(outcome="failure", kind=first.rule, message=str(first))
    return Report(data, lines, [check, *_unjudged_checks(tally, subject)])


def _tips(finding: Finding, tally: Tally) -> list[str]:
    if not finding.repeats:
        return [f"Note that {unrepeated(finding).evidence}."]
    if finding.rule in ("crash", "output") and tally.examples == 1:
        return ["It failed on the first example, so check the call and the protocol."]
    if finding.undecided:
        return []
    return ["--survey tells logic from rounding, and on which inputs it fails."]


def _reach_table(tally: Tally) -> list[str]:
    rows = [
        [kind, f"{tally.reached[kind]:>8,}", f"{tally.reached[kind] / tally.examples:>6.1%}"]
        for kind in DEGENERACIES
    ]
    return aligned([["reached", "examples", " share"], *rows])


def hunt_report(outcome: Outcome, plan: Plan, folder: str) -> Report:
    tally, seconds = outcome.tally, outcome.seconds
    assert tally.longest
    steps, path = tally.longest.steps, str(save_longest(tally.longest, folder))
    words = ["aloc-trace", "run", path]
    if plan.bounds.method != "paper":
        words += ["--method", plan.bounds.method]
    lines = [
        f"Seed {plan.seed}: {_pace(tally, seconds)}",
        f"The longest walk has {counted(steps, 'step')}. See it: {shell().join(words)}",
    ]
    data = {"seed": plan.seed, "ok": True, "examples": tally.examples, "seconds": seconds}
    record = {"violations": [], "record": {"steps": steps, "file": path}}
    return Report(data | record, lines, [Check("hunt", seconds, details=lines)])


# Saved cases


class CaseRun(NamedTuple):
    saved: SavedCase
    trial: Trial
    seconds: float


def cases_report(runs: Sequence[CaseRun], subject: Subject) -> Report:
    tally, lines, checks, entries, violations = Tally(), [], [], [], []
    for run in runs:
        (saved, trial, _), census = run, tally.count(run.trial, subject.options.method)
        features = census.features()._asdict() if census else None
        entries.append({"file": saved.path, "verdict": trial.verdict, "features": features})
        if census and len(runs) == 1:
            lines.append(f"It has {described(saved.problem, census.features())}.")
        if not trial.finding:
            checks.append(Check(saved.path, run.seconds))
            continue
        fails = subject.options.strict or not trial.finding.undecided
        found = _found_in(saved, trial.finding, subject)
        lines += found
        checks.append(_case_check(run, trial.finding, found, "failure" if fails else "skipped"))
        if fails:
            violations += [{"file": saved.path, **each} for each in _as_json([trial.finding])]
    seconds = sum(run.seconds for run in runs)
    data = _summary(tally, subject, seconds, []) | {"violations": violations, "cases": entries}
    if not runs:
        return Report(data, ["There is no case to run yet: no .toml file was found."], [])
    lines = [_pace(tally, seconds, "case"), *lines, *_caveats(Tally(unread=tally.unread), subject)]
    failed = sum(run.trial.verdict == "rejected" for run in runs)
    if not failed:
        lines.append(_all_clear(tally, subject, "case"))
    elif len(runs) > 1:
        lines.append(f"{failed:,} of {counted(len(runs), 'case')} failed.")
    if _is_too_unsure(tally, subject):
        checks = [check._replace(outcome="failure") if check.outcome else check for check in checks]
    return Report(data, lines, checks)


def _found_in(saved: SavedCase, finding: Finding, subject: Subject) -> list[str]:
    what = "Unjudged" if finding.undecided else "FOUND a fault"
    details = _witnesses(finding, subject)
    if finding.rule in ("crash", "output") and not saved.problem.orientations.is_plain:
        details.append("This case has `norm` and `vertices` in place of `orientations`.")
    return _indented(f"{what}, on {counted(saved.problem.n, 'point')}, in {saved}:", *details)


def _case_check(run: CaseRun, finding: Finding, found: list[str], outcome: str) -> Check:
    printed = finding.reply.output.decode(errors="replace").splitlines()[:50]
    details = [*found, "The program printed:", *printed]
    message = str(finding.failures[0])
    return Check(run.saved.path, run.seconds, outcome, finding.rule, message, details)


# A survey


def survey_report(outcome: Outcome, subject: Subject, plan: Plan, folder: str) -> Report:
    tally, seconds = outcome.tally, outcome.seconds
    table = rates(tally.records.cells)
    data = {"seed": plan.seed, **_summary(tally, subject, seconds, outcome.findings)}
    lines = [f"Seed {plan.seed}: {_pace(tally, seconds)}", "", *_rate_table(table), ""]
    entries, checks = [], []
    for group in outcome.groups:
        entries.append(entry := _group_json(group) | _saved(group.finding, subject, folder))
        found = _indented(_heading(group), *_shown(group.finding, subject, entry))
        lines += [*found, ""]
        name, message = f"{group.cause.kind}: {group.cause.name}", str(group.finding.failures[0])
        checks.append(Check(name, 0, "failure", group.cause.kind, message, found))
    lines += _caveats(tally, subject)
    if _is_misnamed(tally):
        lines.append(_all_clear(tally, subject))
    for doubt in outcome.findings[len(outcome.groups) :]:
        data |= _saved(doubt, subject, folder)
        heading = f"UNDECIDED: --strict does not allow the {tally.unjudged:,} unjudged."
        lines += _indented(heading, *_shown(doubt, subject, data))

    clean, sentence = conclusion(tally.records.cells, outcome.groups, plan.bounds)
    sentence += f"; {excused}." if clean and (excused := _leniency(subject)) else "."
    name = subject.command or subject.target or "aloc-trace"
    svg = picture(table, f"{counted(tally.examples, 'example')} of {name}", sentence)
    if path := _saved_picture(svg, folder):
        lines.append(f"Picture: {path}")
    data |= {"findings": entries, "rates": _rates_json(table), "range": None}
    if clean:
        limits = _limits(clean.hardest, plan.bounds)
        data["range"] = {"examples": clean.passed, "unjudged": clean.unjudged, "bounds": limits}
        data["range"] |= {"points": clean.points, "orientations": clean.orientations}
        if tally.finding:
            advice = "The range below was chosen after the fact. Confirm it with a new seed, adding"
            lines += _indented(advice, _flags(limits))
    data |= {"conclusion": sentence, "picture": path}
    lines.append(sentence)
    whole = Check("survey", seconds, details=lines)
    return Report(data, lines, [whole, *checks, *_unjudged_checks(tally, subject)])


def _heading(group: Group) -> str:
    kind, name = group.cause.kind, group.cause.name
    cause = "undecided cause" if kind == "undecided" else kind
    presumed = f" ({group.presumed:,} of them presumed)" if group.presumed else ""
    count = counted(group.failures, "example")
    return f"FOUND a fault of {cause} ({name}) in {count}{presumed}: {group.cause.evidence}."


def _shown(finding: Finding, subject: Subject, saved: dict[str, Any]) -> list[str]:
    first, *others = _witnesses(finding, subject)
    return [f"On {counted(finding.case.problem.n, 'point')}: {first}", *others, _where_saved(saved)]


def _group_json(group: Group) -> dict[str, Any]:
    every = _as_json([group.finding])
    return {
        "cause": group.cause.kind,
        "name": group.cause.name,
        "evidence": group.cause.evidence,
        "count": group.failures,
        "presumed": group.presumed,
        "points": group.finding.case.problem.n,
        **every[0],
        "violations": every,
    }


def _saved_picture(svg: bytes, folder: str) -> str | None:
    try:
        save(path := f"{stem_in(folder, 'survey', svg)}.svg", svg)
    except InputError as error:
        notify(f"the picture is not saved ({error})")
        return None
    return path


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
    if bounds.min_points > 1:
        limits["min_points"] = bounds.min_points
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


# What they share


def _summary(
    tally: Tally, subject: Subject, seconds: float, findings: list[Finding]
) -> dict[str, Any]:
    reached = {kind: tally.reached[kind] for kind in DEGENERACIES}
    return {
        "ok": not (tally.finding or _is_too_unsure(tally, subject)),
        "examples": tally.examples,
        "unjudged": tally.unjudged,
        "unread": dict(tally.unread),
        "seconds": seconds,
        "violations": _as_json(findings),
        "reached": reached | {"too few digits to tell": tally.unjudged},
    }


def _is_too_unsure(tally: Tally, subject: Subject) -> bool:
    """A program whose output can never be judged has not been shown to be right."""
    if not tally.unjudged:
        return False
    return subject.options.strict or tally.unjudged == tally.examples or _is_misnamed(tally)


def _is_misnamed(tally: Tally) -> bool:
    """A name that is in doubt only now and then may be chance, as small numbers often agree."""
    return 2 * tally.misnamed > tally.examples


def _as_json(findings: list[Finding]) -> list[dict[str, Any]]:
    return [failure.as_json() for finding in findings for failure in finding.failures]


def _witnesses(finding: Finding, subject: Subject) -> list[str]:
    """Every rule that is broken, and what may show that the output was misunderstood."""
    lines = list(map(str, finding.failures))
    if (report := audited(subject, finding)) is None:
        return lines
    if not finding.reply.handed:
        lines += [
            f"Line {quote.line} is {quoted(quote.text, 160)}, read as {', '.join(quote.taken)}."
            for quote in report.quotes
            if quote.taken
        ]
    if report.other_method:
        lines.append(f"This walk is a sound descent: --method {report.other_method} accepts it.")
    return lines


def _indented(heading: str, *details: str) -> list[str]:
    return [heading, *(f"  {line}" for line in details)]


def _pace(tally: Tally, seconds: float, noun: str = "example") -> str:
    text = f"{counted(tally.examples, noun)} in {seconds:.1f} s"
    # A campaign that ends early spends its time on shrinking, so its rate would mean nothing.
    if tally.examples >= 100 and 0 < seconds < tally.examples:
        text += f" ({tally.examples / seconds:,.0f} a second)"
    return text + (f", {tally.unjudged:,} of them unjudged" if tally.unjudged else "")


def _all_clear(tally: Tally, subject: Subject, noun: str = "example") -> str:
    """The verdict where no fault was found."""
    if not tally.unjudged:
        return "No fault found."
    if tally.unjudged == tally.examples:
        return f"No example could be judged, of {tally.examples:,}."
    share = f"{tally.unjudged:,} of {counted(tally.examples, noun)} could not be judged"
    if _is_misnamed(tally):
        return f"UNDECIDED: {share}. Mend the number in doubt, or say with --names what it is."
    if subject.options.strict:
        return f"UNDECIDED: {share}, which --strict does not allow."
    return f"{share}, and the others show no fault; --strict fails on this."


def _caveats(tally: Tally, subject: Subject) -> list[str]:
    lines = [f"As asked, {excused}."] if (excused := _leniency(subject)) else []
    if tally.doubt:
        lines.append(f"The first unjudged: {tally.doubt.failures[0]}")
    if tally.unread:
        names = ", ".join(name for name, _ in tally.unread.most_common(12))
        lines.append(f"Printed but not checked: {names}")
    return lines


def _leniency(subject: Subject) -> str:
    """How the flags changed what was checked, if they did, as clauses."""
    options, phrases = subject.options, []
    if options.answer_only:
        phrases.append("only the answer was judged")
    elif options.method != "paper":
        phrases.append(f"the moves were held to the method {options.method}")
    if options.gap is not None:
        phrases.append(f"its F could be above F* by the share {float(options.gap):.15g}")
    if options.tolerance is not None:
        phrases.append(f"coordinates could be off by {float(options.tolerance):.15g}")
    return ", and ".join(phrases)


def _unjudged_checks(tally: Tally, subject: Subject) -> list[Check]:
    if not tally.unjudged:
        return []
    outcome = "failure" if _is_too_unsure(tally, subject) else "skipped"
    message = f"{tally.unjudged:,} of {counted(tally.examples, 'example')} could not be judged"
    details = _caveats(tally, subject)
    return [Check("every example is judged", 0, outcome, "unjudged", message, details)]


def _saved(finding: Finding, subject: Subject, folder: str) -> dict[str, Any]:
    try:
        paths = save_finding(finding, subject, folder)
    except InputError as error:
        notify(f"the finding is not saved ({error}), so here is its input")
        return {"files": [], "reproduce": None, "input": request(*finding.case).strip()}
    command = shell().join(reproducing(subject, paths[0]))
    return {"files": list(map(str, paths)), "reproduce": command}


def _where_saved(saved: dict[str, Any]) -> str:
    return f"Reproduce: {saved['reproduce']}" if saved["files"] else f"Input: {saved['input']}"
