"""`solve`: the optimal set alone."""

from argparse import Namespace
from collections import deque

from aloc_trace.cli import prose
from aloc_trace.cli.console import Exit, progress, say, say_json
from aloc_trace.cli.places import check_geojson, globe_json, globe_lines, save_geojson
from aloc_trace.cli.problems import load_problem, problem_path
from aloc_trace.notation import Notation, counted
from aloc_trace.solution import Run


def main(arguments: Namespace) -> Exit:
    loaded = load_problem(arguments)
    problem, geojson = loaded.problem, getattr(arguments, "geojson", None)
    if geojson is not None:
        check_geojson(geojson, loaded, problem_path(arguments), arguments.force)
    run = Run.of(problem, "best")
    solution = run.solution(deque(progress(run, "events"), maxlen=1)[0])
    if geojson is not None:
        save_geojson(geojson, loaded, solution)
    if arguments.json:
        say_json(solution.as_json() | globe_json(loaded, solution))
    else:
        say(
            prose.heading(problem),
            prose.optimal_set(solution.kind, solution.vertices, Notation.of(problem)),
            prose.optimal_value(solution.value, solution.exact),
            f"{counted(solution.steps, 'step')} from demand point {problem.number_of(run.index)}",
            *globe_lines(loaded, solution),
        )
    return Exit.HOLDS
