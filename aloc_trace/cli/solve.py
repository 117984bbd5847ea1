"""`solve`: the optimal set alone."""

from argparse import ArgumentParser, Namespace

from aloc_trace.cli import prose
from aloc_trace.cli.arguments import add_json, add_method, add_start
from aloc_trace.cli.console import Exit, say, say_json
from aloc_trace.cli.places import add_geojson, check_geojson, globe_json, globe_lines, save_geojson
from aloc_trace.cli.problems import add_problem, load_problem, problem_path
from aloc_trace.errors import counted
from aloc_trace.notation import Notation
from aloc_trace.solver.solution import solve
from aloc_trace.solver.start import Start


def add_arguments(parser: ArgumentParser) -> None:
    add_problem(parser)
    add_start(parser, "best")
    add_method(parser)
    add_geojson(parser)
    add_json(parser)


def main(arguments: Namespace) -> Exit:
    loaded = load_problem(arguments)
    problem, geojson = loaded.problem, arguments.geojson
    if geojson is not None:
        check_geojson(geojson, loaded, problem_path(arguments), arguments.force)
    start: Start = "best" if arguments.start is None else arguments.start
    method = arguments.method or "paper"
    solution = solve(problem, start, method)
    if geojson is not None:
        save_geojson(geojson, loaded, solution)
    if arguments.json:
        say_json(solution.as_json() | prose.method_json(method) | globe_json(loaded, solution))
    else:
        say(
            prose.heading(problem),
            prose.optimal_set(solution.kind, solution.vertices, Notation.of(problem)),
            prose.optimal_value(solution.value, solution.exact),
            f"{counted(solution.steps, 'step')} from demand point {solution.start}"
            + prose.by_method(method),
            *globe_lines(loaded, solution),
        )
    return Exit.HOLDS
