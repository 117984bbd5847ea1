"""`run`: trace, verify and show, in one pass over the events."""

import os
from argparse import ArgumentParser, Namespace
from collections import deque
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress
from typing import Any, NamedTuple

from aloc_trace.cli import prose
from aloc_trace.cli.arguments import add_json, add_method, add_start
from aloc_trace.cli.console import Exit, complain, note, progress, say, say_json
from aloc_trace.cli.places import globe_json, globe_lines
from aloc_trace.cli.problems import add_problem, load_problem, problem_path
from aloc_trace.cli.referee import hints_of, opinion_json, opinion_lines, opinion_of
from aloc_trace.errors import InputError, counted
from aloc_trace.log.events import Event, ProblemStated
from aloc_trace.log.files import (
    BATCH_BYTES,
    BLOCK_BYTES,
    Lines,
    blocks_of,
    read_log,
    refuse_existing,
    write_blocks,
)
from aloc_trace.log.state import IterationState, apply
from aloc_trace.model.problem import Problem
from aloc_trace.notation import Ends, Notation
from aloc_trace.readers.loading import Loaded
from aloc_trace.referee.opinion import Excerpt, Hints
from aloc_trace.solver.arrangement import Arrangement
from aloc_trace.solver.fast.shortcut import Ending
from aloc_trace.solver.methods import method_of
from aloc_trace.solver.solution import Solution
from aloc_trace.solver.start import Start, check_start, start_index
from aloc_trace.solver.steps import iterate
from aloc_trace.streams import spare_inputs
from aloc_trace.verifier.report import Report
from aloc_trace.verifier.verification import Verification

# From the heaviest point a walk takes about n steps.
_LONG_WALK = 5_000
# So many blocks of a log are verified at a time.
_BATCH = BATCH_BYTES // BLOCK_BYTES


class _Outcome(NamedTuple):
    """What is kept of a walk. It holds none of the solver's lines."""

    states: Ends[IterationState]
    answer: dict[str, Any]
    excerpt: Excerpt
    hints: Hints
    globe_json: dict[str, Any]
    globe_lines: list[str]


def add_arguments(parser: ArgumentParser) -> None:
    add_problem(parser)
    add = parser.add_argument
    add_start(parser, "heaviest, as in the paper")
    add_method(parser)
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
    start, method = _start_and_method(arguments, loaded)
    check_start(loaded.problem, start)
    if start == "heaviest" and method != "long-step" and loaded.problem.n > _LONG_WALK:
        note(
            f"this walk may take some {loaded.problem.n:,} steps; "
            "--start best or --method long-step gives a far shorter one"
        )
    verifier = _Verifier()
    walk = _walk(arguments, loaded, start, method, verifier)
    report, rows = verifier.report(), [*walk.states.head, *walk.states.tail]
    opinion = opinion_of(loaded, walk.hints, walk.excerpt, walk.answer, rows, report)
    verified = report.ok and opinion.fault is None
    if arguments.json:
        verdict = {"verified": verified, "referee": opinion_json(opinion)}
        say_json(walk.answer | prose.method_json(method) | verdict | walk.globe_json)
    else:
        _show(loaded.problem, walk)
        word = report.verdict if opinion.fault is None else "rejected"
        checked = f"{counted(len(report.rules), 'rule')}, {counted(walk.answer['steps'], 'step')}"
        checked += prose.by_method(method)
        say(f"Verdict: {word}; {checked}, {report.intersections}", *opinion_lines(opinion))
    if not report.ok:
        complain(f"the verifier rejects our own trace; please report this: {report.violations[0]}")
    elif not verified:
        complain(f"the referee rejects our own result; please report this: {opinion.fault}")
    return Exit.HOLDS if verified else Exit.OUR_FAULT


def _walk(
    arguments: Namespace, loaded: Loaded, start: Start, method: str, verifier: "_Verifier"
) -> _Outcome:
    """Take the steps, and pass their bytes by both checkers on the way to the log."""
    problem = loaded.problem
    arrangement = Arrangement.of(problem)
    index = start_index(arrangement, start)
    events = progress(iterate(arrangement, problem.number_of(index), method), "events")
    states: Ends[IterationState] = Ends(prose.ROWS_AT_EACH_END)
    excerpt = Excerpt(problem.n, problem.orientations.m, prose.ROWS_AT_EACH_END)
    with closing(verifier.watch(excerpt.watch(blocks_of(_keeping(events, states))))) as blocks:
        if arguments.output is None:
            deque(blocks, maxlen=0)
        else:
            write_blocks(blocks, arguments.output, force=arguments.force, resume=arguments.resume)
    end = (states.tail or states.head)[-1].optimum
    assert end
    solution = Solution.of(Ending(arrangement, index, end), method_of(method))
    answer = {**solution.as_json(), "start": solution.start}
    on_globe = globe_json(loaded, solution), globe_lines(loaded, solution)
    return _Outcome(states, answer, excerpt, hints_of(arrangement, end), *on_globe)


def _show(problem: Problem, walk: _Outcome) -> None:
    notation, answer = Notation.of(problem), walk.answer
    say(prose.heading(problem), f"Start: demand point {answer['start']}", "")
    say(*prose.walk_table(walk.states, notation), "")
    say(prose.optimal_set(answer["kind"], answer["vertices"], notation))
    say(prose.optimal_value(answer["value"], answer["exact"]), *walk.globe_lines)


def _start_and_method(arguments: Namespace, loaded: Loaded) -> tuple[Start, str]:
    """The flags decide; then the log that is being resumed; then the problem's file."""
    start: Start = loaded.start or "heaviest"
    method = "paper"
    if arguments.resume and (logged := _first_event(arguments.output)):
        start, method = logged.start, logged.method
    return start if arguments.start is None else arguments.start, arguments.method or method


def _first_event(path: str) -> ProblemStated | None:
    if os.path.exists(path):
        with suppress(InputError):  # the writer decides whether the file can be resumed
            for _, event in read_log(path).numbered():
                return event if isinstance(event, ProblemStated) else None
    return None


def _keeping(events: Iterable[Event], states: Ends[IterationState]) -> Iterator[Event]:
    """The same events, with each finished iteration added to `states`."""
    state = None
    for event in events:
        state = apply(state, event)
        if state and (state.candidates or state.optimum):
            states.add(state)
        yield event


class _Verifier:
    """Verifies the very bytes that pass.

    Solver and verifier each sort all lines, which is most of a large run's memory. So the first
    batch waits until its steps are as long as its problem, by when a short walk is over.
    """

    def __init__(self) -> None:
        self._verification = Verification()
        self._waiting: list[bytes] = []
        self._line = 1

    def watch(self, blocks: Iterable[bytes]) -> Generator[bytes, None, None]:
        """Each block is a whole number of lines, and the first is the problem."""
        for block in blocks:
            yield block
            self._waiting.append(block)
            if len(self._waiting) >= max(_BATCH, len(self._waiting[0]) / BLOCK_BYTES):
                self._verify_waiting()

    def report(self) -> Report:
        self._verify_waiting()
        return self._verification.report()

    def _verify_waiting(self) -> None:
        while self._waiting:
            lines = Lines.of(b"".join(self._waiting[:_BATCH]), self._line)
            del self._waiting[:_BATCH]
            self._verification.feed_batch(lines)
            self._line += len(lines.numbers)


def check_log_name(output: str, may_exist: bool, *inputs: str) -> None:
    """Refuse before the work, not after it."""
    if output == "-":
        raise InputError("a log is written to a file; give its name to -o")
    if output.lower().endswith((".svg", ".pdf", ".png", ".dot", ".tex", ".html")):
        raise InputError("-o names a log (.jsonl or .jsonl.gz); render draws one", output)
    spare_inputs(output, *inputs)
    refuse_existing(output, allowed=may_exist)
