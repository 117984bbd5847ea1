"""The Graphviz views: the path that a log takes, and the graph of every legal descent."""

import os
import textwrap
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import pairwise

import graphviz

from aloc_trace.errors import InputError, printable
from aloc_trace.figures.drawing.scene import BLUE, GREEN, RED
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.log.state import IterationState
from aloc_trace.notation import Ends, Notation, counted, ranks

_NODES_AT_EACH_END = 5
_MOST_REJECTED = 4
_MOST_GRAPH_NODES = 1_000
# Graphviz sets its own scripts so far off the line that they touch the next.
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_FONT = {"fontname": "Helvetica", "fontsize": "11"}
_FAINT = {"color": "#b5b5b5", "fontcolor": "#707070", "fontsize": "9"}


def _text(text: str) -> str:
    """Graphviz reads backslashes and entities in labels."""
    return printable(text).replace("&", "&amp;").replace("\\", "\\\\")


def _label(*lines: str) -> str:
    """Plain labels stay centred whatever font a viewer has, which HTML labels do not."""
    return "".join(f"{line}\\n" for line in lines if line)


def _sub(index: object) -> str:
    return str(index).translate(_SUBSCRIPTS)


def _minus(text: str) -> str:
    return text.replace("-", "−")


def _graph(story: CheckedWalk, *subtitle: str) -> graphviz.Digraph:
    title = _text(story.problem.name[:100])
    return graphviz.Digraph(
        graph_attr={
            "label": _label(title, *map(_text, subtitle), " "),
            "labelloc": "t",
            "ranksep": "0.3",
            "pad": "0.15",
            **_FONT,
        },
        node_attr={"shape": "box", "style": "rounded", "margin": "0.14,0.07", **_FONT},
        edge_attr={"arrowsize": "0.7", **_FONT, "fontsize": "10"},
    )


def path(story: CheckedWalk) -> str:
    size = f"n = {story.problem.n:,}, A: {textwrap.shorten(str(story.problem.orientations), 70)}"
    graph = _graph(story, f"{size}, {story.report.verdict}")
    ends = Ends(_NODES_AT_EACH_END, story.states.values())
    shown = [*ends.head, *ends.tail] if ends.elided > 1 else list(story.states.values())
    notation = Notation.of(story.problem).telling_apart(state.F for state in shown)
    for state in shown:
        name = _text(story.start_name()[:60]) if state.r == 0 else ""
        graph.node(
            f"x{state.r}",
            _label(
                f"x⁽{str(state.r).translate(_SUPERSCRIPTS)}⁾ = {_minus(notation.point(state.x))}",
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
        graph.edge(f"x{state.r}", head, _move(state, notation), **style)
        _rejected(graph, state, story.winners(state), notation)
    _ending(graph, story, notation)
    return str(graph.source)


def _move(state: IterationState, notation: Notation) -> str:
    return _label(f"  a{_sub(state.k)}, slope {_minus(notation.slope(state.u or 0))} ")


def _rejected(
    graph: graphviz.Digraph, state: IterationState, won: set[int], notation: Notation
) -> None:
    losers = [c for c in state.candidates if c.j not in won]
    losers.sort(key=lambda candidate: candidate.distance)
    lines = [
        f"z{_sub(state.k)},{_sub(c.j)} = {_minus(notation.point(c.z))}, "
        f"distance {notation.length(c.distance)}"
        for c in losers[:_MOST_REJECTED]
    ]
    if len(losers) > len(lines):
        lines.append(f"and {len(losers) - len(lines)} farther")
    if lines:
        graph.node(
            f"z{state.r}", _label(*lines), style="rounded,dashed", group="rejected", **_FAINT
        )
        graph.edge(f"x{state.r}", f"z{state.r}", style="dashed", arrowhead="none", **_FAINT)


def _ending(graph: graphviz.Digraph, story: CheckedWalk, notation: Notation) -> None:
    last = f"x{len(story.points) - 1}"

    def attach(name: str, label: str, colour: str, edge: str = "", **look: str) -> None:
        graph.node(name, label, color=colour, penwidth="1.5", **look)
        if story.points:
            dashed = "dashed" if name == "went" else "solid"
            graph.edge(last, name, edge, color=colour, penwidth="1.5", style=dashed, weight="10")

    if end := story.optimum:
        places = [_minus(notation.point(vertex.x)) for vertex in end.vertices]
        places[8:] = [f"and {len(places) - 8} more"] if len(places) > 8 else []
        why = "J is empty" if end.u is None else f"u = {notation.slope(end.u)}"
        label = _label(f"optimal {end.kind}", *places, f"F* = {notation.value(end.value)}")
        attach("end", label, RED, f"  stop: {why}", peripheries="2", group="walk")
    if due := story.misstep.due:
        move = _move(story.states[len(story.points) - 1], notation) if story.points else ""
        attach("due", _label("right", _minus(notation.point(due))), GREEN, move, group="walk")
    if went := story.misstep.went:
        label = _label("wrong", _minus(notation.point(went)))
        attach("went", label, RED, style="rounded,dashed")
    if story.complaint:
        lines = map(_text, textwrap.wrap(story.complaint, 56))
        graph.node("fault", _label(*lines), shape="note", style="", color=RED, group="walk")
        for above in ["due"] * bool(due) + ["went"] * bool(went) or [last] * bool(story.points):
            graph.edge(above, "fault", style="invis")


def descent_graph(story: CheckedWalk) -> str:
    from aloc_trace.verifier import exhaustive

    moves, notation = exhaustive.descent_graph(story.problem), Notation.of(story.problem, 2)
    if len(moves) > _MOST_GRAPH_NODES:
        raise InputError(
            f"the descent graph has {len(moves):,} nodes, past the limit of "
            f"{_MOST_GRAPH_NODES:,} for a drawing; aloc_trace.descent_graph gives it whole"
        )
    longest = set(pairwise(moves.graph["longest_walk"]))
    walked = {state.s for state in story.states.values()}
    graph = _graph(
        story,
        f"Every legal move. Bold: a longest walk ({counted(len(longest), 'step')}). "
        "Shaded: this log.",
        *textwrap.wrap(story.complaint, 80),
    )
    names = {s: f"p{number}" for number, s in enumerate(moves)}
    for s, data in moves.nodes(data=True):
        demand = ", ".join(f"y{_sub(i)}" for i in data["demand"][:3])
        place = f"{demand}{' = ' * bool(demand)}{_minus(notation.point(data['x']))}"
        graph.node(
            names[s],
            _label(place, f"F = {notation.value(data['F'])}"),
            peripheries=str(1 + data["optimal"]),
            style="rounded,filled",
            fillcolor="#d5e8f5" if s in walked else "white",
        )
    for s, following, k in moves.edges(data="k"):
        width = "2.5" if (s, following) in longest else "0.8"
        graph.edge(names[s], names[following], _label(f" a{_sub(k)}"), penwidth=width)
    return str(graph.source)


def drawn(source: str, kind: str) -> bytes:
    """By the Graphviz that comes inside pygraphviz, so that none has to be installed."""
    import pygraphviz

    with warnings.catch_warnings(), _silenced():
        warnings.simplefilter("ignore")
        graph = pygraphviz.AGraph(string=source)
        if kind == "png":
            graph.graph_attr["dpi"] = "144"
        return bytes(graph.draw(format=kind, prog="dot"))


@contextmanager
def _silenced() -> Iterator[None]:
    """The bundled fontconfig complains on standard error about the system's configuration."""
    saved = os.dup(2)
    try:
        with open(os.devnull, "wb") as sink:
            os.dup2(sink.fileno(), 2)
        yield
    finally:
        os.dup2(saved, 2)
        os.close(saved)
