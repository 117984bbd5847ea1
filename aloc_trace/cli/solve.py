"""`solve`: the optimal set alone."""

from argparse import Namespace
from collections import deque

from aloc_trace.cli import prose
from aloc_trace.cli.console import Exit, progress, say, say_json
from aloc_trace.cli.problems import load_problem
from aloc_trace.notation import Notation, counted
from aloc_trace.solution import Run


def main(arguments: Namespace) -> Exit:
    problem = load_problem(arguments).problem
    run = Run.of(problem, "best")
    solution = run.solution(deque(progress(run, "events"), maxlen=1)[0])
    if arguments.json:
        say_json(solution.as_json())
    else:
        say(
            prose.heading(problem),
            prose.optimal_set(solution.kind, solution.vertices, Notation.of(problem)),
            prose.optimal_value(solution.value, solution.exact),
            f"{counted(solution.steps, 'step')} from demand point {problem.number_of(run.index)}",
        )
    return Exit.HOLDS
