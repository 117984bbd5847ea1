"""`fuzz --case`: every saved problem is run, whatever the others do."""

import time
from argparse import Namespace
from typing import Any

from aloc_trace.cli.fuzz.reports import Report, all_clear, caveats, pace, summary, witness
from aloc_trace.errors import notify, reading
from aloc_trace.fuzz.corpus import SavedCase, read_corpus
from aloc_trace.fuzz.findings import violation_json
from aloc_trace.fuzz.inputs.features import Features, described
from aloc_trace.fuzz.judge import Judge
from aloc_trace.fuzz.junit import Check
from aloc_trace.fuzz.programs.protocol import request
from aloc_trace.fuzz.subject import Finding, Subject
from aloc_trace.fuzz.tally import Tally
from aloc_trace.notation import counted
from aloc_trace.readers.options import Options


def run_cases(arguments: Namespace, subject: Subject) -> Report:
    options = Options(orientations=arguments.orientations, costs=arguments.costs)
    corpus = read_corpus(arguments.case, options)
    if arguments.time:
        notify("--time does not cut the cases short; --timeout bounds each of them")
    for saved in corpus if subject.is_foreign else ():
        with reading(saved.path):
            request(*saved.case)
    tally, lines, checks, cases, violations = Tally(), [], [], [], []
    with Judge(subject) as judge:
        for saved in corpus:
            began = time.monotonic()
            census = tally.count(trial := judge.trial(saved.case))
            features, finding = census.features() if census else None, trial.finding
            checks.append(_check(saved, finding, subject, time.monotonic() - began))
            cases.append(_entry(saved, finding, features))
            if finding:
                lines += _found(saved, finding)
                if subject.strict or not finding.undecided:
                    violations.append({"file": saved.path, **violation_json(finding)})
    seconds = sum(check.seconds for check in checks)
    if len(corpus) == 1 and features:
        lines.insert(0, f"It has {described(corpus[0].problem, features)}.")
    lines = [pace(tally, seconds, "case"), *lines, *caveats(Tally(unread=tally.unread), subject)]
    failed = sum(entry["verdict"] == "rejected" for entry in cases)
    if not failed:
        lines.append(all_clear(tally, subject, "case"))
    elif len(corpus) > 1:
        lines.append(f"{failed:,} of {counted(len(corpus), 'case')} failed.")
    data = summary(tally, subject, seconds, []) | {"violations": violations, "cases": cases}
    if tally.unjudged == tally.examples:
        checks = [check._replace(outcome="failure") for check in checks]
    return Report(data, lines, checks)


def _found(saved: SavedCase, finding: Finding) -> list[str]:
    what = "Unjudged" if finding.undecided else "FOUND a fault"
    size = counted(saved.problem.n, "point")
    lines = [f"{what}, on {size}, in {saved}:", f"  {witness(finding)}"]
    if finding.rule in ("crash", "output") and not saved.problem.orientations.is_plain:
        lines.append("  This case has `norm` and `vertices` in place of `orientations`.")
    return lines


def _entry(saved: SavedCase, finding: Finding | None, features: Features | None) -> dict[str, Any]:
    verdict = "verified" if not finding else "undecided" if finding.undecided else "rejected"
    return {"file": saved.path, "verdict": verdict, "features": features and features._asdict()}


def _check(saved: SavedCase, finding: Finding | None, subject: Subject, seconds: float) -> Check:
    if not finding:
        return Check(saved.path, seconds)
    outcome = "skipped" if finding.undecided and not subject.strict else "failure"
    printed = finding.output.decode(errors="replace").splitlines()[:50]
    details = [witness(finding), "The program printed:", *printed]
    return Check(saved.path, seconds, outcome, finding.rule, witness(finding), details)
