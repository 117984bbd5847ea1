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
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeAlias

import attrs
from graphviz import Digraph

from aloc_trace.errors import counted, printable
from aloc_trace.figures.drawing.scene import Diagram, Marks, Shape, Window
from aloc_trace.figures.drawing.styles import (
    BLUE,
    GREEN,
    ONE_RUN,
    RED,
    Series,
    subscript,
    superscript,
    with_minus,
)
from aloc_trace.figures.options import DOT, LATEX, Options
from aloc_trace.figures.views import walk_layers
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.walks import CheckedWalk, for_print, slope_taken, unit_ball, verdict
from aloc_trace.log.events import Ranks
from aloc_trace.log.state import IterationState
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, ranks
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
# The side of a graph whose nodes are pinned.
_INCHES = 10


# The path


def path(walks: Sequence[CheckedWalk], options: Options) -> Digraph:
    """A box for each point, and an arrow for each move. Several runs stand side by side."""
    graph = _empty_graph(options)
    for walk, part, tag in _parts(graph, walks):
        norm = textwrap.shorten(str(walk.problem.orientations), 70)
        method = f"method {walk.method}, " if walk.method != "paper" else ""
        facts = f"n = {walk.problem.n:,}, A: {norm}, {method}{verdict(walk.report)}"
        _head(part, walk, options, textwrap.wrap(facts, 56))
        _add_path(part, walk, tag)
    return graph


def _add_path(graph: Digraph, walk: CheckedWalk, tag: str) -> None:
    # A gap is worth its room only if it stands for more than one point.
    shown = walk.ends(_NODES_AT_EACH_END if walk.steps > 2 * _NODES_AT_EACH_END else None)
    notation = Notation.of(walk.problem).telling_apart(state.F for state in shown)
    bold = {"color": BLUE, "penwidth": "1.5"}
    for state in shown:
        text = _label(
            f"x⁽{superscript(state.r)}⁾ = {with_minus(notation.point(state.x))}",
            _quoted_text(walk.start_name()[:60]) if state.r == 0 else "",
            f"s = {ranks(state.s)}",
            f"F = {notation.value(state.F)}",
        )
        graph.node(f"{tag}x{state.r}", text, group=f"{tag}walk", **bold)
    for state, following in pairwise(shown):
        head = f"{tag}x{following.r}"
        if following.r > state.r + 1:
            elided = counted(following.r - state.r - 1, "more point")
            graph.node(f"{tag}gap", f"… {elided} …", shape="plaintext", group=f"{tag}walk")
            graph.edge(f"{tag}gap", head, style="dashed", weight="20", **bold)
            head = f"{tag}gap"
        graph.edge(f"{tag}x{state.r}", head, _move(walk, state, notation), weight="20", **bold)
        _add_rejected(graph, state, walk.winners(state), notation, tag)
    _add_ending(graph, walk, notation, tag)


def _move(walk: CheckedWalk, state: IterationState, notation: Notation) -> str:
    direction = unit_ball(walk.problem.orientations).letter + subscript(state.k)
    text = f"  {direction}, slope {with_minus(notation.slope(slope_taken(state)))}"
    if crossed := walk.lines_crossed(state):
        text += f", across {counted(crossed, 'line')}"
    return _label(f"{text} ")


def _add_rejected(
    graph: Digraph, state: IterationState, won: set[int], notation: Notation, tag: str
) -> None:
    """The candidates where the move does not end, beside the point that they were seen from."""
    losers = [c for c in state.candidates if c.j not in won]
    losers.sort(key=lambda candidate: candidate.distance)
    lines = [
        f"z{subscript(state.k)},{subscript(c.j)} = {with_minus(notation.point(c.z))}, "
        f"distance {notation.length(c.distance)}"
        for c in losers[:_MOST_REJECTED]
    ]
    if len(losers) > len(lines):
        lines.append(f"and {len(losers) - len(lines)} farther")
    if lines:
        here, box = f"{tag}x{state.r}", f"{tag}z{state.r}"
        with graph.subgraph(graph_attr={"rank": "same"}) as row:
            row.node(box, _label(*lines), style="rounded,dashed", **_FAINT)
            row.edge(here, box, style="dashed", arrowhead="none", **_FAINT)


def _add_ending(graph: Digraph, walk: CheckedWalk, notation: Notation, tag: str) -> None:
    """The optimal set; or the right move, the wrong one and the complaint; or an answer alone."""
    last, column = f"{tag}x{walk.steps}", f"{tag}walk"

    def attach(name: str, text: str, colour: str, edge: str = "", **look: str) -> None:
        bold = {"color": colour, "penwidth": "1.5"}
        graph.node(tag + name, text, **bold, **look)
        if walk.points:
            style = "dashed" if name == "went" else "solid"
            graph.edge(last, tag + name, edge, style=style, weight="10", **bold)

    def place(point: Point) -> str:
        return with_minus(notation.point(point))

    if end := walk.optimum:
        places = [place(vertex.x) for vertex in end.vertices]
        if len(places) > 8:
            places[8:] = [f"and {len(places) - 8} more"]
        why = "J is empty" if end.u is None else f"u = {notation.slope(end.u)}"
        text = _label(f"optimal {end.kind}", *places, f"F* = {notation.value(end.value)}")
        attach("end", text, RED, f"  stop: {why}", peripheries="2", group=column)
    if (answer := walk.answer) and walk.report.ok:
        value = f"F = {notation.value(answer.value)}"
        attach("answer", _label("answer", place(answer.x) if answer.x else "", value), BLUE)
    if due := walk.misstep.due:
        state = walk.states.get(walk.steps)
        move = _move(walk, state, notation) if state and state.k else ""
        attach("due", _label("right", place(due)), GREEN, move, group=column)
    if went := walk.misstep.went:
        attach("went", _label("wrong", place(went)), RED, style="rounded,dashed")
    if walk.complaint:
        lines = map(_quoted_text, textwrap.wrap(for_print(walk.complaint), 56))
        graph.node(f"{tag}fault", _label(*lines), shape="note", style="", color=RED, group=column)
        above = [tag + name for name, point in (("due", due), ("went", went)) if point]
        if walk.points and not above:
            above = [last]
        for name in above:
            graph.edge(name, f"{tag}fault", style="invis")


# Every legal move


def legal_moves(walks: Sequence[CheckedWalk], options: Options, kind: str) -> Digraph | Diagram:
    """For each run, those that its method allows. Only one graph has room for boxes on a page."""
    graphs = [descent_graph(walk.problem, walk.method) for walk in walks]
    boxes = all(_fits_in_boxes(moves, options.width) for moves in graphs)
    if kind in DOT or (boxes and len(walks) == 1 and kind not in LATEX):
        return _moves_in_dot(walks, graphs, options, boxes=boxes)
    return _moves_in_plane(walks, graphs, options)


def _fits_in_boxes(moves: Moves, width: float | None) -> bool:
    # Each start heads a branch, and ties add about half as many again.
    branches = 1.5 * sum(count == 0 for _, count in moves.in_degree)
    few = len(moves) <= _MOST_BOXES and moves.size() <= 2 * _MOST_BOXES
    return few and (width is None or width >= _BOX_MM * branches)


def _moves_in_dot(
    walks: Sequence[CheckedWalk], graphs: Sequence[Moves], options: Options, *, boxes: bool
) -> Digraph:
    """Without boxes, each node is a dot that is pinned to its place."""
    graph = _empty_graph(options)
    if not boxes:
        graph.graph_attr["layout"] = "neato"
        graph.node_attr.update(shape="point", width="0.04")
        graph.edge_attr["arrowsize"] = "0.3"
    for at, (walk, part, tag) in enumerate(_parts(graph, walks)):
        moves, letter = graphs[at], unit_ball(walk.problem.orientations).letter
        longest = set(pairwise(moves.graph["longest_walk"]))
        key = f"Bold: a longest walk ({counted(len(longest), 'step')}). Shaded: this log."
        method = f" of {walk.method}" if walk.method != "paper" else ""
        complaint = textwrap.wrap(for_print(walk.complaint), 80)
        _head(part, walk, options, [f"Every legal move{method}. {key}", *complaint])
        names = {s: f"{tag}p{number}" for number, s in enumerate(moves)}
        _add_points(part, walk, moves, names, pinned_at=None if boxes else at * (_INCHES + 1))
        for s, following, k in moves.edges(data="k"):
            width = "2.5" if (s, following) in longest else "0.8"
            direction = _label(f" {letter}{subscript(k)}") if boxes else None
            part.edge(names[s], names[following], direction, penwidth=width)
    return graph


def _add_points(
    graph: Digraph,
    walk: CheckedWalk,
    moves: Moves,
    names: dict[Ranks, str],
    pinned_at: float | None,
) -> None:
    """As boxes, or as dots in a square whose left side is `pinned_at` so many inches."""
    notation, walked = Notation.of(walk.problem, 2), {state.s for state in walk.states.values()}
    bounds = Window.around(x for _, x in moves.nodes(data="x"))
    scale = _INCHES / (max(bounds.width, bounds.height) or 1)
    for s, data in moves.nodes(data=True):
        place = with_minus(notation.point(data["x"]))
        if data["demand"]:
            place = f"{', '.join(f'y{subscript(i)}' for i in data['demand'][:3])} = {place}"
        text = _label(place, f"F = {notation.value(data['F'])}")
        look = {"peripheries": "2" if data["optimal"] else "1", "style": "rounded,filled"}
        if pinned_at is None:
            graph.node(names[s], text, fillcolor="#d5e8f5" if s in walked else "white", **look)
        else:
            x, y = data["x"]
            pin = f"{pinned_at + (x - bounds.left) * scale:.4f},{(y - bounds.bottom) * scale:.4f}!"
            fill = BLUE if s in walked else "white"
            graph.node(names[s], tooltip=text, pos=pin, fillcolor=fill, **look)


def _moves_in_plane(
    walks: Sequence[CheckedWalk], graphs: Sequence[Moves], options: Options
) -> Diagram:
    without_lines = attrs.evolve(options, hide=(*options.hide, "lines"))
    diagram = plane(walks, without_lines, beneath=[list(_move_layer(moves)) for moves in graphs])
    scenes = []
    for scene, walk, moves in zip(diagram.panels, walks, graphs, strict=True):
        longest = counted(len(moves.graph["longest_walk"]) - 1, "step")
        own = "this run" if walk.answer else f"this walk ({counted(walk.steps, 'step')})"
        keys = [
            (Series("move", "move point", radius=0.5), f"every legal move ({moves.size():,})"),
            (Series("longest walk", "", radius=0), f"a longest walk ({longest})"),
            *walk_layers.key(attrs.evolve(walk, series=ONE_RUN), own),
        ]
        legend = keys if "legend" in options.layers else []
        scenes.append(attrs.evolve(scene, heading=walk.name, legend=legend))
    return attrs.evolve(diagram, panels=scenes)


def _move_layer(moves: Moves) -> Iterator[Shape | Marks]:
    places = dict(moves.nodes(data="x"))
    dots = list(places.values()) if len(places) <= _MOST_DOTS else []
    yield Shape("move", _straight_runs(moves), heads="along", cover=0.3)
    yield Marks("move point", dots, [0.9 if len(dots) <= 200 else 0.5] * len(dots), faint=True)
    yield Shape("longest walk", [[places[s] for s in moves.graph["longest_walk"]]])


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
_SCREEN_DPI, _PRINT_DPI = 144, 400
# The length of a PNG file's signature and header.
_PNG_HEAD = 33


def _empty_graph(options: Options) -> Digraph:
    """It is scaled to any width that is given."""
    settings = {"labelloc": "t", "ranksep": "0.3", "pad": "0.15", **_FONT}
    if options.width:
        settings["size"] = f"{options.width / 25.4:.4f},10000!"
    return Digraph(
        graph_attr=settings,
        node_attr={"shape": "box", "style": "rounded", "margin": "0.14,0.07", **_FONT},
        edge_attr={"arrowsize": "0.7", **_FONT, "fontsize": "10"},
    )


def _parts(
    graph: Digraph, walks: Sequence[CheckedWalk]
) -> Iterator[tuple[CheckedWalk, Digraph, str]]:
    """Each run, with the part of the graph to draw it in and a tag for the names of its nodes."""
    if len(walks) == 1:
        yield walks[0], graph, ""
        return
    for number, walk in enumerate(walks, 1):
        with graph.subgraph(name=f"cluster{number}", graph_attr={"color": "#c4c4c4"}) as part:
            yield walk, part, f"run{number}_"


def _head(graph: Digraph, walk: CheckedWalk, options: Options, lines: list[str]) -> None:
    """The name of a run stays when the rest of the heading is hidden."""
    heading = [walk.name[:100]]
    if "note" in options.layers:
        heading += [walk.problem.name[:100], *lines]
    if any(heading):
        graph.graph_attr["label"] = _label(*map(_quoted_text, heading), " ")


def _quoted_text(text: str) -> str:
    """Graphviz reads backslashes and entities in labels."""
    return printable(text).replace("&", "&amp;").replace("\\", "\\\\")


def _label(*lines: str) -> str:
    """Plain labels stay centred whatever font a viewer has, which HTML labels do not.

    Scripts are characters, since Graphviz sets its own so far out that they touch the next line.
    """
    return "".join(f"{line}\\n" for line in lines if line)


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
