"""`replay`: what a log says, with no algorithm run and nothing but its order checked."""

import json
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

import attrs

from aloc_trace.cli import prose
from aloc_trace.cli.arguments import add_json, whole
from aloc_trace.cli.console import Exit, aligned, note, progress, say, say_json
from aloc_trace.errors import InputError, reading
from aloc_trace.log.files import read_log
from aloc_trace.log.state import IterationState, Replay
from aloc_trace.notation import Ends, Notation, ranks
from aloc_trace.streams import name_of


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("trace", metavar="TRACE")
    parser.add_argument("--at", type=whole(0), metavar="R", help="show iteration R in full")
    add_json(parser)


def main(arguments: Namespace) -> Exit:
    replay = Replay(read_log(arguments.trace))
    states = progress(replay, "iterations")
    with reading(name_of(arguments.trace)):
        if arguments.at is not None:
            state = _iteration(states, arguments.at)
            if arguments.json:
                say_json(_plain(state))
            else:
                say(*_in_full(state, Notation.of(replay.problem)))
            return Exit.HOLDS
        if arguments.json:
            _stream_json(states, replay)
        else:
            _show(Ends(prose.ROWS_AT_EACH_END, states), replay)
    if not replay.finished:
        note("the log is unfinished; run --resume goes on with it")
    return Exit.HOLDS


def _iteration(states: Iterator[IterationState], r: int) -> IterationState:
    last = None
    for last in states:
        if last.r == r:
            return last
    held = f"r = 0 to {last.r}" if last else "none"
    raise InputError(f"there is no iteration {r}: the log has {held}")


def _plain(state: IterationState) -> dict[str, Any]:
    data = attrs.asdict(state)
    del data["seq"]
    if state.optimum:
        data["optimum"] = {name: data["optimum"][name] for name in ("kind", "vertices", "value")}
    return data


def _stream_json(states: Iterator[IterationState], replay: Replay) -> None:
    """One object, written as it is read, so that memory does not grow with the walk."""
    opening = '{"states": ['
    for state in states:
        print(opening, json.dumps(_plain(state)), sep="\n", end="")
        opening = ","
    print("" if opening == "," else opening, f'], "finished": {json.dumps(replay.finished)}}}')


def _show(states: Ends[IterationState], replay: Replay) -> None:
    notation = Notation.of(replay.problem)
    say(
        prose.heading(replay.problem) + prose.by_method(replay.method),
        "",
        *prose.walk_table(states, notation),
    )
    if replay.finished:
        say("", *_ending((states.tail or states.head)[-1], notation))


def _ending(state: IterationState, notation: Notation) -> list[str]:
    if not (end := state.optimum):
        return []
    places = [vertex.x for vertex in end.vertices]
    return [prose.optimal_set(end.kind, places, notation), f"F* = {end.value:.15g}"]


def _in_full(state: IterationState, notation: Notation) -> list[str]:
    lines = [
        f"r = {state.r}",
        f"x = {notation.point(state.x)}",
        f"s = {ranks(state.s, len(state.s))}",
        f"F = {notation.value(state.F)}",
    ]
    if state.winners:
        lines.append(f"reached by crossing j = {', '.join(map(str, state.winners))}")
    if state.u is not None:
        rows = [
            [f"a_{s.k}", notation.slope(s.slope), "chosen" if s.k == state.k else ""]
            for s in state.slopes
        ]
        lines += ["", *aligned([["J", "slope", ""], *rows]), f"u = {notation.slope(state.u)}"]
    if state.candidates:
        rows = [
            [str(c.j), f"{c.sign:+}", str(c.rank), notation.point(c.z), notation.length(c.distance)]
            for c in state.candidates
        ]
        lines += ["", *aligned([["j", "sign t", "rank", "z", "distance"], *rows])]
    ending = _ending(state, notation)
    return [*lines, "", *ending] if ending else lines
