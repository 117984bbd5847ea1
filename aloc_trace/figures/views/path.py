"""The path that a log takes, as a Graphviz graph: a box for each point, an arrow for each move."""

import textwrap
from itertools import pairwise

import graphviz

from aloc_trace.figures.ball import unit_ball
from aloc_trace.figures.drawing.styles import BLUE, GREEN, RED
from aloc_trace.figures.formats.graphviz import label, quoted_text, sub, sup
from aloc_trace.figures.options import Options
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.state import IterationState
from aloc_trace.notation import Ends, Notation, counted, ranks

_NODES_AT_EACH_END = 5
_MOST_REJECTED = 4
_FONT = {"fontname": "Helvetica", "fontsize": "11"}
_FAINT = {"color": "#a0a0a0", "fontcolor": "#555555", "fontsize": "9"}


def minus(text: str) -> str:
    return text.replace("-", "−")


def graph_of_boxes(walk: CheckedWalk, options: Options, *subtitle: str) -> graphviz.Digraph:
    """An empty graph, with a heading unless the note is hidden, and scaled to any width given."""
    settings = {"labelloc": "t", "ranksep": "0.3", "pad": "0.15", **_FONT}
    if "note" in options.layers:
        settings["label"] = label(*map(quoted_text, (walk.problem.name[:100], *subtitle)), " ")
    if options.width:
        settings["size"] = f"{options.width / 25.4:.4f},10000!"
    return graphviz.Digraph(
        graph_attr=settings,
        node_attr={"shape": "box", "style": "rounded", "margin": "0.14,0.07", **_FONT},
        edge_attr={"arrowsize": "0.7", **_FONT, "fontsize": "10"},
    )


def path(walk: CheckedWalk, options: Options) -> str:
    norm = textwrap.shorten(str(walk.problem.orientations), 70)
    subtitle = f"n = {walk.problem.n:,}, A: {norm}, {walk.report.verdict}"
    graph = graph_of_boxes(walk, options, *textwrap.wrap(subtitle, 56))
    ends = Ends(_NODES_AT_EACH_END, walk.states.values())
    shown = [*ends.head, *ends.tail] if ends.elided > 1 else list(walk.states.values())
    notation = Notation.of(walk.problem).telling_apart(state.F for state in shown)
    for state in shown:
        name = quoted_text(walk.start_name()[:60]) if state.r == 0 else ""
        graph.node(
            f"x{state.r}",
            label(
                f"x⁽{sup(state.r)}⁾ = {minus(notation.point(state.x))}",
                name,
                f"s = {ranks(state.s)}",
                f"F = {notation.value(state.F)}",
            ),
            color=BLUE,
            penwidth="1.5",
            group="walk",
        )
    for state, following in pairwise(shown):
        head, style = f"x{following.r}", {"color": BLUE, "penwidth": "1.5", "weight": "20"}
        if following.r > state.r + 1:
            elided = counted(following.r - state.r - 1, "more point")
            graph.node("gap", f"… {elided} …", shape="plaintext", group="walk")
            graph.edge("gap", head, style="dashed", **style)
            head = "gap"
        graph.edge(f"x{state.r}", head, _move(walk, state, notation), **style)
        _rejected(graph, state, walk.winners(state), notation)
    _ending(graph, walk, notation)
    return str(graph.source)


def _move(walk: CheckedWalk, state: IterationState, notation: Notation) -> str:
    direction = unit_ball(walk.problem).letter + sub(state.k)
    return label(f"  {direction}, slope {minus(notation.slope(state.u or 0))} ")


def _rejected(
    graph: graphviz.Digraph, state: IterationState, won: set[int], notation: Notation
) -> None:
    losers = [c for c in state.candidates if c.j not in won]
    losers.sort(key=lambda candidate: candidate.distance)
    lines = [
        f"z{sub(state.k)},{sub(c.j)} = {minus(notation.point(c.z))}, "
        f"distance {notation.length(c.distance)}"
        for c in losers[:_MOST_REJECTED]
    ]
    if len(losers) > len(lines):
        lines.append(f"and {len(losers) - len(lines)} farther")
    if lines:
        graph.node(f"z{state.r}", label(*lines), style="rounded,dashed", group="rejected", **_FAINT)
        graph.edge(f"x{state.r}", f"z{state.r}", style="dashed", arrowhead="none", **_FAINT)


def _ending(graph: graphviz.Digraph, walk: CheckedWalk, notation: Notation) -> None:
    last = f"x{walk.steps}"

    def attach(name: str, text: str, colour: str, edge: str = "", **look: str) -> None:
        graph.node(name, text, color=colour, penwidth="1.5", **look)
        if walk.points:
            dashed = "dashed" if name == "went" else "solid"
            graph.edge(last, name, edge, color=colour, penwidth="1.5", style=dashed, weight="10")

    if end := walk.optimum:
        places = [minus(notation.point(vertex.x)) for vertex in end.vertices]
        if len(places) > 8:
            places[8:] = [f"and {len(places) - 8} more"]
        why = "J is empty" if end.u is None else f"u = {notation.slope(end.u)}"
        text = label(f"optimal {end.kind}", *places, f"F* = {notation.value(end.value)}")
        attach("end", text, RED, f"  stop: {why}", peripheries="2", group="walk")
    if due := walk.misstep.due:
        move = _move(walk, walk.states[walk.steps], notation) if walk.points else ""
        attach("due", label("right", minus(notation.point(due))), GREEN, move, group="walk")
    if went := walk.misstep.went:
        text = label("wrong", minus(notation.point(went)))
        attach("went", text, RED, style="rounded,dashed")
    if walk.complaint:
        lines = map(quoted_text, textwrap.wrap(walk.complaint, 56))
        graph.node("fault", label(*lines), shape="note", style="", color=RED, group="walk")
        moves = [name for name, point in (("due", due), ("went", went)) if point]
        for above in moves or ([last] if walk.points else []):
            graph.edge(above, "fault", style="invis")
