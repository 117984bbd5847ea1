"""The views that are graphs: the path that a log takes, and every legal move.

Both are boxes and arrows in DOT, which the Graphviz inside pygraphviz draws, so that none has to be
installed. A graph of moves that is too large for boxes is drawn at its places in the plane.
"""

import os
import re
import struct
import subprocess
import sys
import textwrap
import zlib
from itertools import pairwise
from typing import Any, TypeAlias

import attrs
from graphviz import Digraph

from aloc_trace.errors import printable
from aloc_trace.figures.drawing.scene import Diagram, Key, Marks, Shape, Window
from aloc_trace.figures.drawing.styles import BLUE, GREEN, ONE_RUN, RED, Series, with_minus
from aloc_trace.figures.options import DOT, LATEX, Options
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.walks import CheckedWalk, unit_ball
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point
from aloc_trace.notation import Ends, Notation, counted, ranks
from aloc_trace.verifier.exhaustive import descent_graph

# What `descent_graph` returns.
Moves: TypeAlias = Any

_NODES_AT_EACH_END = 5
_MOST_REJECTED = 4
_FONT = {"fontname": "Helvetica", "fontsize": "11"}
_FAINT = {"color": "#a0a0a0", "fontcolor": "#555555", "fontsize": "9"}

_MOST_BOXES = 40
# More would only thicken the lines that they lie on.
_MOST_DOTS = 1_500
# Boxes that are scaled to a width need about this many millimetres for each one in a row.
_BOX_MM = 15


# The path


def path(walk: CheckedWalk, options: Options) -> Digraph:
    """A box for each point, and an arrow for each move."""
    norm = textwrap.shorten(str(walk.problem.orientations), 70)
    subtitle = f"n = {walk.problem.n:,}, A: {norm}, {walk.report.verdict}"
    graph = _graph_of_boxes(walk, options, *textwrap.wrap(subtitle, 56))
    ends = Ends(_NODES_AT_EACH_END, walk.states.values())
    shown = [*ends.head, *ends.tail] if ends.elided > 1 else list(walk.states.values())
    notation = Notation.of(walk.problem).telling_apart(state.F for state in shown)
    for state in shown:
        name = _quoted_text(walk.start_name()[:60]) if state.r == 0 else ""
        graph.node(
            f"x{state.r}",
            _label(
                f"x⁽{_sup(state.r)}⁾ = {with_minus(notation.point(state.x))}",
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
    return graph


def _move(walk: CheckedWalk, state: IterationState, notation: Notation) -> str:
    direction = unit_ball(walk.problem).letter + _sub(state.k)
    return _label(f"  {direction}, slope {with_minus(notation.slope(state.u or 0))} ")


def _rejected(graph: Digraph, state: IterationState, won: set[int], notation: Notation) -> None:
    losers = [c for c in state.candidates if c.j not in won]
    losers.sort(key=lambda candidate: candidate.distance)
    lines = [
        f"z{_sub(state.k)},{_sub(c.j)} = {with_minus(notation.point(c.z))}, "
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


def _ending(graph: Digraph, walk: CheckedWalk, notation: Notation) -> None:
    last = f"x{walk.steps}"

    def attach(name: str, text: str, colour: str, edge: str = "", **look: str) -> None:
        graph.node(name, text, color=colour, penwidth="1.5", **look)
        if walk.points:
            dashed = "dashed" if name == "went" else "solid"
            graph.edge(last, name, edge, color=colour, penwidth="1.5", style=dashed, weight="10")

    if end := walk.optimum:
        places = [with_minus(notation.point(vertex.x)) for vertex in end.vertices]
        if len(places) > 8:
            places[8:] = [f"and {len(places) - 8} more"]
        why = "J is empty" if end.u is None else f"u = {notation.slope(end.u)}"
        text = _label(f"optimal {end.kind}", *places, f"F* = {notation.value(end.value)}")
        attach("end", text, RED, f"  stop: {why}", peripheries="2", group="walk")
    if due := walk.misstep.due:
        move = _move(walk, walk.states[walk.steps], notation) if walk.points else ""
        attach("due", _label("right", with_minus(notation.point(due))), GREEN, move, group="walk")
    if went := walk.misstep.went:
        text = _label("wrong", with_minus(notation.point(went)))
        attach("went", text, RED, style="rounded,dashed")
    if walk.complaint:
        lines = map(_quoted_text, textwrap.wrap(walk.complaint, 56))
        graph.node("fault", _label(*lines), shape="note", style="", color=RED, group="walk")
        moves = [name for name, point in (("due", due), ("went", went)) if point]
        for above in moves or ([last] if walk.points else []):
            graph.edge(above, "fault", style="invis")


# Every legal move


def legal_moves(walk: CheckedWalk, options: Options, kind: str) -> Digraph | Diagram:
    moves = descent_graph(walk.problem)
    boxes = _fits_in_boxes(moves, options.width)
    if kind in DOT or (boxes and kind not in LATEX):
        return _moves_in_dot(walk, moves, options, boxes=boxes)
    return _moves_in_plane(walk, moves, options)


def _fits_in_boxes(moves: Moves, width: float | None) -> bool:
    # Each start heads a branch, and ties add about half as many again.
    branches = 1.5 * sum(count == 0 for _, count in moves.in_degree)
    return len(moves) <= _MOST_BOXES and (width is None or width >= _BOX_MM * branches)


def _moves_in_dot(walk: CheckedWalk, moves: Moves, options: Options, *, boxes: bool) -> Digraph:
    """Without boxes, each node is a dot that is pinned to its place."""
    longest = set(pairwise(moves.graph["longest_walk"]))
    key = f"Bold: a longest walk ({counted(len(longest), 'step')}). Shaded: this log."
    heading = [f"Every legal move. {key}", *textwrap.wrap(walk.complaint, 80)]
    graph = _graph_of_boxes(walk, options, *heading)
    if not boxes:
        graph.graph_attr["layout"] = "neato"
        graph.node_attr.update(shape="point", width="0.04")
        graph.edge_attr["arrowsize"] = "0.3"
    names = {s: f"p{number}" for number, s in enumerate(moves)}
    notation, walked = Notation.of(walk.problem, 2), {state.s for state in walk.states.values()}
    bounds = Window.around(x for _, x in moves.nodes(data="x"))
    inches = 10 / (max(bounds.width, bounds.height) or 1)
    for s, data in moves.nodes(data=True):
        place = with_minus(notation.point(data["x"]))
        if data["demand"]:
            place = f"{', '.join(f'y{_sub(i)}' for i in data['demand'][:3])} = {place}"
        text = _label(place, f"F = {notation.value(data['F'])}")
        look = {"peripheries": "2" if data["optimal"] else "1", "style": "rounded,filled"}
        if boxes:
            graph.node(names[s], text, fillcolor="#d5e8f5" if s in walked else "white", **look)
        else:
            x, y = data["x"]
            pinned = f"{(x - bounds.left) * inches:.4f},{(y - bounds.bottom) * inches:.4f}!"
            fill = BLUE if s in walked else "white"
            graph.node(names[s], tooltip=text, pos=pinned, fillcolor=fill, **look)
    letter = unit_ball(walk.problem).letter
    for s, following, k in moves.edges(data="k"):
        width = "2.5" if (s, following) in longest else "0.8"
        direction = _label(f" {letter}{_sub(k)}") if boxes else None
        graph.edge(names[s], names[following], direction, penwidth=width)
    return graph


def _moves_in_plane(walk: CheckedWalk, moves: Moves, options: Options) -> Diagram:
    places = dict(moves.nodes(data="x"))
    longest = [places[s] for s in moves.graph["longest_walk"]]
    dots = list(places.values()) if len(places) <= _MOST_DOTS else []
    extra: list[Shape | Marks] = [
        Shape("move", _straight_runs(moves), heads="along", cover=0.3),
        Marks("move point", dots, [0.9 if len(dots) <= 200 else 0.5] * len(dots), faint=True),
        Shape("longest walk", [longest]),
    ]
    diagram = plane([walk], attrs.evolve(options, hide=(*options.hide, "lines")), extra=extra)
    keys = [
        Key(Series("move", "move point", radius=0.5), f"every legal move ({moves.size():,})"),
        Key(
            Series("longest walk", "", radius=0),
            f"a longest walk ({counted(len(longest) - 1, 'step')})",
        ),
        Key(ONE_RUN, f"this walk ({counted(max(walk.steps, 0), 'step')})"),
    ]
    scene = attrs.evolve(diagram.panels[0], legend=keys if "legend" in options.layers else [])
    return attrs.evolve(diagram, panels=[scene])


def _straight_runs(moves: Moves) -> list[list[Point]]:
    """Moves that go on in one direction are joined, so that there is room for an arrowhead."""
    onward = {(s, k): following for s, following, k in moves.edges(data="k")}
    reached = {(following, k) for (_, k), following in onward.items()}
    runs = []
    for start, k in onward:
        if (start, k) not in reached:
            end = start
            while (end, k) in onward:
                end = onward[end, k]
            runs.append([moves.nodes[start]["x"], moves.nodes[end]["x"]])
    return runs


# DOT, and Graphviz

_PROGRAM = """
import sys, pygraphviz
graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode())
graph.graph_attr.update(setting.split("=") for setting in sys.argv[2:])
sys.stdout.buffer.write(graph.draw(format=sys.argv[1], prog="dot"))
"""
# Graphviz sets its own scripts so far off the line that they touch the next.
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_SCREEN_DPI, _PRINT_DPI = 144, 400
# The length of a PNG file's signature and header.
_PNG_HEAD = 33


def _graph_of_boxes(walk: CheckedWalk, options: Options, *subtitle: str) -> Digraph:
    """An empty graph, with a heading unless the note is hidden, and scaled to any width given."""
    settings = {"labelloc": "t", "ranksep": "0.3", "pad": "0.15", **_FONT}
    if "note" in options.layers:
        settings["label"] = _label(*map(_quoted_text, (walk.problem.name[:100], *subtitle)), " ")
    if options.width:
        settings["size"] = f"{options.width / 25.4:.4f},10000!"
    return Digraph(
        graph_attr=settings,
        node_attr={"shape": "box", "style": "rounded", "margin": "0.14,0.07", **_FONT},
        edge_attr={"arrowsize": "0.7", **_FONT, "fontsize": "10"},
    )


def _quoted_text(text: str) -> str:
    """Graphviz reads backslashes and entities in labels."""
    return printable(text).replace("&", "&amp;").replace("\\", "\\\\")


def _label(*lines: str) -> str:
    """Plain labels stay centred whatever font a viewer has, which HTML labels do not."""
    return "".join(f"{line}\\n" for line in lines if line)


def _sub(index: object) -> str:
    return str(index).translate(_SUBSCRIPTS)


def _sup(index: object) -> str:
    return str(index).translate(_SUPERSCRIPTS)


def by_graphviz(graph: Digraph, kind: str, *, for_print: bool) -> bytes:
    """Graphviz runs in a process of its own. It keeps global state, so threads cannot share it, and
    its fontconfig writes complaints about the system's configuration straight to standard error."""
    source: bytes = graph.source.encode()
    if kind in DOT:
        return source
    dpi = _PRINT_DPI if for_print else _SCREEN_DPI
    settings = {"svg": [], "pdf": ["margin=0"], "png": [f"dpi={dpi}"]}[kind]
    done = subprocess.run(
        [sys.executable, "-P", "-c", _PROGRAM, kind, *settings],
        input=source,
        capture_output=True,
        env=os.environ | {"SOURCE_DATE_EPOCH": "0"},
    )
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise RuntimeError(f"Graphviz ended with status {done.returncode}: {last_words}")
    if kind == "pdf":  # spaces in the date's place keep the file's offsets true
        return re.sub(rb"/CreationDate \(D:[^)]*\)", lambda date: b" " * len(date[0]), done.stdout)
    return _with_resolution(done.stdout, dpi) if kind == "png" else done.stdout


def _with_resolution(png: bytes, dpi: int) -> bytes:
    """Without it, a document would include the picture at one point for each pixel."""
    if b"pHYs" in png[: png.index(b"IDAT")]:
        return png
    chunk = b"pHYs" + struct.pack(">IIB", round(dpi / 0.0254), round(dpi / 0.0254), 1)
    chunk = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    return png[:_PNG_HEAD] + chunk + png[_PNG_HEAD:]
