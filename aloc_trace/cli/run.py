"""`run`: trace, verify and show, in one pass over the events."""

import os
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Iterator
from contextlib import closing, suppress

from aloc_trace.cli import prose
from aloc_trace.cli.arguments import add_json, start
from aloc_trace.cli.console import Exit, complain, note, progress, say, say_json
from aloc_trace.cli.places import globe_json, globe_lines
from aloc_trace.cli.problems import add_problem, load_problem, problem_path
from aloc_trace.cli.referee import opinion_json, opinion_lines, opinion_of
from aloc_trace.cli.witness import Witness
from aloc_trace.errors import InputError
from aloc_trace.log.events import Event, ProblemStated
from aloc_trace.log.files import blocks_of, read_log, refuse_existing, write_blocks
from aloc_trace.log.state import IterationState, apply
from aloc_trace.notation import Ends, Notation, counted
from aloc_trace.referee.opinion import Excerpt
from aloc_trace.solver.solution import Run
from aloc_trace.streams import spare_inputs

# From the heaviest point a walk takes about n steps.
_LONG_WALK = 5_000


def add_arguments(parser: ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument
    add("--start", type=start, metavar="heaviest|best|I", help="default: heaviest, as in the paper")
    add("-o", "--output", metavar="TRACE", help="the log to write: .jsonl or .jsonl.gz")
    existing = parser.add_mutually_exclusive_group()
    existing.add_argument("--force", action="store_true", help="replace an existing log")
    existing.add_argument("--resume", action="store_true", help="go on with an unfinished log")
    add_json(parser)


def main(arguments: Namespace) -> Exit:
    output = arguments.output
    if output is not None:
        check_log_name(output, arguments.force or arguments.resume, problem_path(arguments))
    elif arguments.resume:
        raise InputError("--resume needs the log to go on with: give -o TRACE")
    loaded = load_problem(arguments)
    problem, start = loaded.problem, arguments.start
    if start is None:
        start = (arguments.resume and _logged_start(output)) or loaded.start or "heaviest"
    if start == "heaviest" and problem.n > _LONG_WALK:
        note(f"this walk may take some {problem.n:,} steps; --start best gives a far shorter one")
    run = Run.of(problem, start)
    witness = Witness()
    excerpt = Excerpt(problem.n, problem.orientations.m, prose.ROWS_AT_EACH_END)
    states: Ends[IterationState] = Ends(prose.ROWS_AT_EACH_END)

    def watched() -> Iterator[Event]:
        state = None
        for event in progress(run, "events"):
            state = apply(state, event)
            if state and (state.candidates or state.optimum):
                states.add(state)
            yield event

    with closing(witness.watch(excerpt.watch(blocks_of(watched())))) as blocks:
        if output is None:
            deque(blocks, maxlen=0)
        else:
            write_blocks(blocks, output, force=arguments.force, resume=arguments.resume)
    report, end = witness.report, (states.tail or states.head)[-1].optimum
    assert end
    solution = run.solution(end)
    answer = {**solution.as_json(), "start": problem.number_of(run.index)}
    opinion = opinion_of(loaded, run, excerpt, answer, [*states.head, *states.tail], report)
    verified = report.ok and opinion.fault is None
    if arguments.json:
        verdict = {"verified": verified, "referee": opinion_json(opinion)}
        say_json({**answer, **verdict, **globe_json(loaded, solution)})
    else:
        notation = Notation.of(problem)
        say(prose.heading(problem), f"Start: demand point {answer['start']}", "")
        say(*prose.walk_table(states, notation), "")
        say(prose.optimal_set(answer["kind"], answer["vertices"], notation))
        say(prose.optimal_value(answer["value"], answer["exact"]), *globe_lines(loaded, solution))
        word = report.verdict if opinion.fault is None else "rejected"
        checked = f"{counted(len(report.rules), 'rule')}, {counted(answer['steps'], 'step')}"
        say(f"Verdict: {word}; {checked}, {report.intersections}", *opinion_lines(opinion))
    if not report.ok:
        complain(f"the verifier rejects our own trace; please report this: {report.violations[0]}")
        return Exit.OUR_FAULT
    if not verified:
        complain(f"the referee rejects our own result; please report this: {opinion.fault}")
        return Exit.OUR_FAULT
    return Exit.HOLDS


def check_log_name(output: str, may_exist: bool, *inputs: str) -> None:
    """Refuse before the work, not after it."""
    if output == "-":
        raise InputError("a log is written to a file; give its name to -o")
    if output.lower().endswith((".svg", ".pdf", ".png", ".dot", ".tex", ".html")):
        raise InputError("-o names a log (.jsonl or .jsonl.gz); render draws one", output)
    spare_inputs(output, *inputs)
    refuse_existing(output, allowed=may_exist)


def _logged_start(path: str) -> int | None:
    if os.path.exists(path):
        with suppress(InputError):  # the writer decides whether the file can be resumed
            for _, event in read_log(path).numbered():
                return event.start if isinstance(event, ProblemStated) else None
    return None
