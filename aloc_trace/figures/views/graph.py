"""The graph of every legal move: as boxes while they can be read, and else at its places."""

import textwrap
from itertools import pairwise
from typing import Any

import attrs
import graphviz

from aloc_trace.figures.ball import unit_ball
from aloc_trace.figures.drawing.scene import Diagram, Key, Marks, Shape, Window
from aloc_trace.figures.drawing.styles import BLUE, ONE_RUN, Series
from aloc_trace.figures.formats.graphviz import label, sub
from aloc_trace.figures.options import Options
from aloc_trace.figures.views.path import graph_of_boxes, minus
from aloc_trace.figures.views.plane import plane
from aloc_trace.figures.walks import CheckedWalk
from aloc_trace.model.problem import Point
from aloc_trace.notation import Notation, counted
from aloc_trace.verifier.exhaustive import descent_graph

_MOST_BOXES = 40
# More would only thicken the lines that they lie on.
_MOST_DOTS = 1_500
# Boxes that are scaled to a width need about this many millimetres for each one in a row.
_BOX_MM = 15


class DescentGraph:
    def __init__(self, walk: CheckedWalk, options: Options) -> None:
        self._walk, self._options = walk, options
        self._moves = descent_graph(walk.problem)
        self._longest = self._moves.graph["longest_walk"]

    def fits_in_boxes(self) -> bool:
        # Each start heads a branch, and ties add about half as many again.
        branches = 1.5 * sum(not count for _, count in self._moves.in_degree)
        width = self._options.width
        return len(self._moves) <= _MOST_BOXES and not (width and width < _BOX_MM * branches)

    def dot(self) -> str:
        """Without boxes, each node is a dot that is pinned to its place."""
        walk, moves, boxes = self._walk, self._moves, self.fits_in_boxes()
        longest = set(pairwise(self._longest))
        key = f"Bold: a longest walk ({counted(len(longest), 'step')}). Shaded: this log."
        heading = [f"Every legal move. {key}", *textwrap.wrap(walk.complaint, 80)]
        graph = graph_of_boxes(walk, self._options, *heading)
        names = {s: f"p{number}" for number, s in enumerate(moves)}
        self._add_nodes(graph, names, boxes)
        letter = unit_ball(walk.problem).letter
        for s, following, k in moves.edges(data="k"):
            width = "2.5" if (s, following) in longest else "0.8"
            text = label(f" {letter}{sub(k)}") if boxes else None
            graph.edge(names[s], names[following], text, penwidth=width)
        return str(graph.source)

    def _add_nodes(self, graph: graphviz.Digraph, names: dict[Any, str], boxes: bool) -> None:
        notation = Notation.of(self._walk.problem, 2)
        walked = {state.s for state in self._walk.states.values()}
        bounds = Window.around(x for _, x in self._moves.nodes(data="x"))
        inches = 10 / (max(bounds.width, bounds.height) or 1)
        if not boxes:
            graph.graph_attr["layout"] = "neato"
            graph.node_attr.update(shape="point", width="0.04")
            graph.edge_attr["arrowsize"] = "0.3"
        for s, data in self._moves.nodes(data=True):
            place = minus(notation.point(data["x"]))
            if data["demand"]:
                place = f"{', '.join(f'y{sub(i)}' for i in data['demand'][:3])} = {place}"
            text = label(place, f"F = {notation.value(data['F'])}")
            look = {"peripheries": "2" if data["optimal"] else "1", "style": "rounded,filled"}
            if boxes:
                graph.node(names[s], text, fillcolor="#d5e8f5" if s in walked else "white", **look)
            else:
                x, y = (
                    (data["x"][0] - bounds.left) * inches,
                    (data["x"][1] - bounds.bottom) * inches,
                )
                fill = BLUE if s in walked else "white"
                graph.node(names[s], tooltip=text, pos=f"{x:.4f},{y:.4f}!", fillcolor=fill, **look)

    def diagram(self) -> Diagram:
        places = dict(self._moves.nodes(data="x"))
        longest = [places[s] for s in self._longest]
        dots = list(places.values()) if len(places) <= _MOST_DOTS else []
        extra: list[Shape | Marks] = [
            Shape("move", self._straight_runs(places), heads="along", cover=0.3),
            Marks("move point", dots, [0.9 if len(dots) <= 200 else 0.5] * len(dots), faint=True),
            Shape("longest walk", [longest]),
        ]
        options = attrs.evolve(self._options, hide=(*self._options.hide, "lines"))
        diagram = plane([self._walk], options, extra=extra)
        keys = [
            Key(
                Series("move", "move point", radius=0.5),
                f"every legal move ({self._moves.size():,})",
            ),
            Key(
                Series("longest walk", "", radius=0),
                f"a longest walk ({counted(len(longest) - 1, 'step')})",
            ),
            Key(ONE_RUN, f"this walk ({counted(max(self._walk.steps, 0), 'step')})"),
        ]
        scene = attrs.evolve(diagram.panels[0], legend=keys if "legend" in options.layers else [])
        return attrs.evolve(diagram, panels=[scene])

    def _straight_runs(self, places: dict[Any, Point]) -> list[list[Point]]:
        """Moves that go on in one direction are joined, so that there is room for an arrowhead."""
        onward = {(s, k): following for s, following, k in self._moves.edges(data="k")}
        reached = {(following, k) for (_, k), following in onward.items()}
        runs = []
        for start, k in onward:
            if (start, k) not in reached:
                end = start
                while (end, k) in onward:
                    end = onward[end, k]
                runs.append([places[start], places[end]])
        return runs
