"""`fuzz`: run a campaign, save what it finds, and say what it reached."""

import os
import secrets
import time
from argparse import Namespace
from collections import Counter
from contextlib import closing
from typing import Any

import attrs

from aloc_trace.auditor.auditing import checked_tolerance
from aloc_trace.cli.console import Exit, aligned, meter, note, say, say_json
from aloc_trace.errors import InputError
from aloc_trace.fuzz.campaign import campaign
from aloc_trace.fuzz.census import KINDS
from aloc_trace.fuzz.findings import reproducing, save_finding, save_record, violation_json
from aloc_trace.fuzz.judge import UNDECIDED, Case, Judge, Subject
from aloc_trace.fuzz.programs import end_programs_on_sigterm
from aloc_trace.fuzz.shards import Shard, Tally
from aloc_trace.model.orientations import OrientationSet
from aloc_trace.notation import counted
from aloc_trace.readers.loading import load_file
from aloc_trace.readers.options import Options

_EXAMPLES = 1_000
# Hypothesis can hold only so many choices in one example.
_MOST_HUNTED = 200


def main(arguments: Namespace) -> Exit:
    _check(arguments)
    end_programs_on_sigterm()
    subject = Subject(
        command=arguments.program,
        target=arguments.target,
        answer_only=arguments.answer_only,
        tolerance=arguments.tolerance,
        timeout=arguments.timeout,
    )
    began = time.monotonic()
    result: dict[str, Any] = {}
    if arguments.case is not None:
        tally = _one_case(arguments, subject)
    else:
        result["seed"] = secrets.randbelow(10**6) if arguments.seed is None else arguments.seed
        if arguments.seed is None:
            note(f"the seed is {result['seed']}")
        tally = _campaign(arguments, subject, result["seed"])
    seconds, finding = time.monotonic() - began, tally.finding
    # A program that never prints enough digits to be judged has not been shown to be right.
    judged = tally.examples > tally.reached[UNDECIDED]
    result |= {"ok": judged and not finding, "examples": tally.examples, "seconds": seconds}
    result["violations"] = [violation_json(finding)] if finding else []
    rate = tally.examples / seconds
    pace = f"{counted(tally.examples, 'example')} in {seconds:.1f} s ({rate:.0f} a second)"
    lines = [f"Seed {result['seed']}: {pace}" if "seed" in result else pace]
    if tally.record:
        steps, case = tally.record
        path = save_record(steps, case, arguments.out)
        result["record"] = {"steps": steps, "file": str(path)}
        lines.append(
            f"The longest walk has {counted(steps, 'step')}. See it: aloc-trace run {path}"
        )
    else:
        result["reached"] = {kind: tally.reached[kind] for kind in (*KINDS, UNDECIDED)}
        lines += _reach_table(result["reached"], tally.examples) if "seed" in result else []
        lines += [] if finding else ["No fault found." if judged else "No example could be judged."]
    if finding:
        size = counted(finding.case.problem.n, "point")
        lines += [f"FOUND a fault, on {size}:", f"  [{finding.rule}] {finding.message}"]
        if finding.rule in ("crash", "output") and tally.examples == 1 and "seed" in result:
            lines.append("  It failed on the first example, so check the call and the protocol.")
    if finding and arguments.case is None:
        paths = save_finding(finding, subject, arguments.out)
        result |= {"files": list(map(str, paths)), "reproduce": reproducing(subject, paths[0])}
        lines += ["Saved:", *(f"  {path}" for path in paths), f"Reproduce: {result['reproduce']}"]
    say_json(result) if arguments.json else say(*lines)
    return Exit.HOLDS if result["ok"] else Exit.VIOLATED


def _check(arguments: Namespace) -> None:
    checked_tolerance(arguments.tolerance)
    foreign = arguments.program is not None or arguments.target is not None
    if not foreign and (arguments.answer_only or arguments.tolerance is not None):
        raise InputError("--answer-only and --tolerance need a --command or a --target")
    if arguments.hunt and (arguments.hunt > _MOST_HUNTED or arguments.case):
        raise InputError(f"--hunt takes at most {_MOST_HUNTED} points, and no --case")
    folder = os.path.abspath(arguments.out)
    while not os.path.lexists(folder):
        folder = os.path.dirname(folder)
    if not (os.path.isdir(folder) and os.access(folder, os.W_OK)):
        raise InputError("a finding could not be saved here; give another --out", arguments.out)


def _one_case(arguments: Namespace, subject: Subject) -> Tally:
    loaded = load_file(arguments.case, Options(orientations=arguments.orientations))
    # The protocol knows nothing of points left out, so the others are numbered anew.
    start = 1 + (loaded.problem.index_of(loaded.start) if loaded.start else 0)
    with Judge(subject) as judge:
        finding, reached = judge.trial(Case(attrs.evolve(loaded.problem, left_out=()), start))
    return Tally(1, Counter(reached), finding)


def _campaign(arguments: Namespace, subject: Subject, seed: int) -> Tally:
    allowed = arguments.orientations
    plan = Shard(
        subject=subject,
        seed=seed,
        inputs=arguments.inputs,
        orientations=None if allowed is None else OrientationSet.parse(allowed),
        hunt=arguments.hunt,
        deadline=arguments.time and time.time() + arguments.time,
    )
    examples = arguments.examples or (None if arguments.time else _EXAMPLES)
    total = Tally()
    tallies = campaign(plan, examples, arguments.jobs, arguments.scheduler)
    with closing(tallies), meter("examples", examples) as bar:
        for tally in tallies:
            total.add(tally)
            bar.update(tally.examples)
    return total


def _reach_table(reached: dict[str, int], examples: int) -> list[str]:
    rows = [
        [kind, f"{times:>8,}", f"{times / max(examples, 1):>6.1%}"]
        for kind, times in reached.items()
        if times or kind != UNDECIDED
    ]
    return ["", *aligned([["reached", "examples", " share"], *rows]), ""]
